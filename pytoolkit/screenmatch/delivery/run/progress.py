"""How far a job has come: a bar on a terminal, and a line now and then in a log."""

import io
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

__all__ = ["Say", "Voice", "progress"]

_LOG_INTERVAL = 10.0  # seconds between reports when they go to a file
_BAR = "{percentage:3.0f}% |{bar}| {n_fmt}/{total_fmt} frames, {rate_noinv_fmt}, {remaining} left"

Say = Callable[[str], None]


def _silence(_: str) -> None:
    pass


@dataclass(frozen=True)
class Voice:
    """Where a job's lines go."""

    say: Say = _silence  # what is decided, and the progress
    complain: Say = _silence  # the failures that do not stop it
    announce: Say = _silence  # each output, as it is finished


@contextmanager
def progress(total: int, voice: Voice) -> Iterator[Callable[[str | None], None]]:
    """Yield the function that counts a frame, given its error. `total` is 0 if it is unknown."""

    def report(error: str | None) -> None:
        if error:
            voice.complain(error)

    if voice.say is _silence or total == 1:
        yield report
        return
    from tqdm import tqdm

    # tqdm draws nothing on a terminal of no size, which is what some job runners provide.
    live = sys.stderr.isatty() and os.get_terminal_size(sys.stderr.fileno()).lines > 0
    bar = tqdm(
        total=total or None,
        unit=" frames",
        bar_format=_BAR if total else "{n_fmt} frames, {rate_noinv_fmt}",
        file=sys.stderr if live else _Log(voice.say),
        mininterval=0.2 if live else _LOG_INTERVAL,
        miniters=1,
        smoothing=0.05,
    )
    show_warning = warnings.showwarning

    def show_above_bar(*arguments: Any) -> None:
        with bar.external_write_mode(sys.stderr):
            show_warning(*arguments)

    def count(error: str | None) -> None:
        if error:
            with bar.external_write_mode(sys.stderr):
                report(error)
        if total:  # which is only an estimate for some videos
            bar.total = max(total, bar.n + 1)
        bar.update()

    with bar, warnings.catch_warnings():
        warnings.showwarning = show_above_bar  # type: ignore[assignment]
        yield count
        bar.total = bar.n


class _Log(io.StringIO):
    """Turns each drawing of the bar into a line of its own, for a log file."""

    def __init__(self, say: Say) -> None:
        super().__init__()
        self._say = say

    def write(self, text: str) -> int:
        if text.strip():
            self._say(text.strip())
        return len(text)
