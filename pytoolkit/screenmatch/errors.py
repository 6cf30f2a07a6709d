"""What screenmatch raises and warns with."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

__all__ = ["ScreenmatchError", "ScreenmatchWarning", "collecting_warnings", "warn"]

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class ScreenmatchError(ValueError):
    """Bad input. The message is one line that gives the cause and, where there is one, the cure."""


class ScreenmatchWarning(UserWarning):
    """The job can go on, but the user should know something about it."""


def warn(message: str) -> None:
    """Warn. The command line shows each message once, however many frames it is true of."""
    if (collected := _collected.get()) is None:
        warnings.warn(message, ScreenmatchWarning, stacklevel=2)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """Gather what `warn` is told in this thread, in place of showing it."""
    collected: list[str] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)
