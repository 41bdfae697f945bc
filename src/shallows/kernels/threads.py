"""Threads for compiled kernels, which release the interpreter's lock."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_limit: ContextVar[int | None] = ContextVar("threads", default=None)


def thread_count() -> int:
    """How many threads the caller may use."""
    if hasattr(os, "sched_getaffinity"):
        return _limit.get() or len(os.sched_getaffinity(0))
    return _limit.get() or os.cpu_count() or 1


@contextmanager
def using_threads(count: int | None) -> Iterator[None]:
    token = _limit.set(count or _limit.get())
    try:
        yield
    finally:
        _limit.reset(token)


def in_threads(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """Results in the order of their items. Work that asks for threads itself gets just one."""
    count = min(thread_count(), len(items))
    if count <= 1:
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(count, initializer=_limit.set, initargs=(1,))
    pending: deque[Future[Result]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > 4 * count:  # so that results do not pile up in memory
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def standing_threads(most: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """A `map` whose threads stay, for work that comes in many short rounds."""
    if (count := min(thread_count(), most)) <= 1:
        yield map
        return
    with ThreadPoolExecutor(count, initializer=_limit.set, initargs=(1,)) as pool:
        yield pool.map


def slices(count: int, most: int) -> list[slice]:
    """`count` items in as few near-equal slices as hold at most `most` each."""
    parts = max(1, -(-count // most))
    return [slice(count * part // parts, count * (part + 1) // parts) for part in range(parts)]
