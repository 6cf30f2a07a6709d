"""What screenmatch raises and warns with."""

import warnings

__all__ = ["ScreenmatchError", "ScreenmatchWarning", "warn"]


class ScreenmatchError(ValueError):
    """Bad input. The message is one line that gives the cause and, where there is one, the cure."""


class ScreenmatchWarning(UserWarning):
    """The job can go on, but the user should know something about it."""


def warn(message: str) -> None:
    """Warn. The command line shows each message once, however many frames it is true of."""
    warnings.warn(message, ScreenmatchWarning, stacklevel=2)
