"""Lets a caller watch long work without every function in between knowing of it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
T = TypeVar("T")

_listener: ContextVar[Callable[[float], None]] = ContextVar("listener", default=lambda share: None)


@contextmanager
def watching_progress(listener: Callable[[float], None]) -> Iterator[None]:
    """`listener` is told what share of the work is done."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report_progress(share: float) -> None:
    _listener.get()(share)


@contextmanager
def progress_within(start: float, end: float) -> Iterator[None]:
    """For one step of the work, which runs between these shares of the whole."""
    outer = _listener.get()
    with watching_progress(lambda share: outer(start + share * (end - start))):
        yield
    outer(end)


def in_steps(function: Callable[[Item], T], items: Sequence[Item]) -> list[T]:
    """Each item is an equal step of the work, of which `function` may report shares."""
    results = []
    for done, item in enumerate(items):
        with progress_within(done / len(items), (done + 1) / len(items)):
            results.append(function(item))
    return results
