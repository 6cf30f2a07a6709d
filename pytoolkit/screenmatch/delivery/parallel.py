"""Several frames at once on this machine, in memory that does not grow with their number."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from screenmatch.errors import ScreenmatchError

__all__ = ["in_order"]

T = TypeVar("T")
R = TypeVar("R")


def in_order(work: Callable[[T], R], items: Iterable[T], workers: int) -> Generator[R]:
    """Yield `work(item)` for each item in turn, with threads running a few items ahead.

    Close the iterator to stop: the items in hand are finished, and no more are begun.
    """
    pending: deque[Future[R]] = deque()
    pool = ThreadPoolExecutor(workers, "screenmatch")
    try:
        remaining = iter(items)
        while True:
            try:
                pending.append(pool.submit(copy_context().run, work, next(remaining)))
            except StopIteration:
                break
            except ScreenmatchError:  # the items that came before are good
                yield from (each.result() for each in pending)
                raise
            if len(pending) > 2 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
