"""What `screenmatch apply` is asked to do, and what it has done."""

import io
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from screenmatch.media.frame_list import format_frames
from screenmatch.media.reading import Reading
from screenmatch.media.video.codecs import Encoding
from screenmatch.method.settings import Options
from screenmatch.render.workers import Treatment

__all__ = ["Job", "Summary", "progress"]

SUMMARY_FORMAT = 1
_LOG_INTERVAL = 10.0  # seconds between progress reports when they go to a file
_BAR = "{percentage:3.0f}% |{bar}| {n_fmt}/{total_fmt} frames, {rate_noinv_fmt}, {remaining} left"


@dataclass(frozen=True)
class Job:
    """`say` takes the lines that tell the user what is being decided."""

    source: Path
    output: Path
    options: Options
    say: Callable[[str], None]
    reading: Reading = field(default_factory=Reading)
    encoding: Encoding = field(default_factory=Encoding)
    frames: list[int] | None = None
    overwrite: bool = False
    resume: bool = False
    scheduler: str | None = None
    to_folder: bool = False  # the output was written with a slash at its end


@dataclass
class Summary:
    """The outcome of a job."""

    source: str
    output: str
    treatment: Treatment
    written: int = 0
    kept: int = 0  # frames that were there already
    missing: list[int] = field(default_factory=list)  # gaps in the source
    failed: dict[int, str] = field(default_factory=dict)
    started: float = field(default_factory=time.monotonic)

    def to_json(self) -> dict[str, Any]:
        seconds, area = time.monotonic() - self.started, self.treatment.area
        return {
            "format": SUMMARY_FORMAT,
            "ok": not self.failed,
            "input": self.source,
            "output": self.output,
            "written": self.written,
            "kept": self.kept,
            "missing": format_frames(self.missing),
            "failed": [{"frame": each, "error": self.failed[each]} for each in sorted(self.failed)],
            "seconds": round(seconds, 3),
            "frames_per_second": round(self.written / seconds, 3) if seconds else 0,
            "area": area and area._asdict(),
            "settings": self.treatment.settings.describe(),
        }


@contextmanager
def progress(job: Job, summary: Summary, total: int) -> Iterator[Callable[..., None]]:
    """Show a bar, and yield the function that counts a frame: `count()` or `count(n, error)`."""
    from tqdm import tqdm

    # tqdm draws nothing on a terminal of no size, which is what some job runners provide.
    live = sys.stderr.isatty() and os.get_terminal_size(sys.stderr.fileno()).lines > 0
    bar = tqdm(
        total=total or None,
        unit=" frames",
        bar_format=_BAR if total else "{n_fmt} frames, {rate_noinv_fmt}",
        file=sys.stderr if live else _Log(job.say),
        mininterval=0.2 if live else _LOG_INTERVAL,
        miniters=1,
        smoothing=0.05,
        disable=total == 1,
    )
    show_warning = warnings.showwarning

    def show_above_bar(*arguments: Any) -> None:
        with bar.external_write_mode(sys.stderr):
            show_warning(*arguments)

    def count(number: int = 0, error: str | None = None) -> None:
        if error is None:
            summary.written += 1
        else:
            summary.failed[number] = error
            with bar.external_write_mode(sys.stderr):
                job.say(error)
        if total:  # which is only an estimate for some videos
            bar.total = max(total, bar.n + 1)
        bar.update()

    with bar, warnings.catch_warnings():
        warnings.showwarning = show_above_bar  # type: ignore[assignment]
        yield count
        bar.total = bar.n


class _Log(io.StringIO):
    """Turns each drawing of the bar into a line of its own, for a log file."""

    def __init__(self, say: Callable[[str], None]) -> None:
        super().__init__()
        self._say = say

    def write(self, text: str) -> int:
        if text.strip():
            self._say(text.strip())
        return len(text)
