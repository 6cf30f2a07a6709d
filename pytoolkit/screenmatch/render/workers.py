"""Several frames at once on this machine, in memory that does not grow with their number."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Self, TypeVar

from screenmatch.compensator import Compensator
from screenmatch.errors import ScreenmatchError
from screenmatch.fast_engine import available_cores
from screenmatch.media.picture import TaggedPicture
from screenmatch.method.matte import Area
from screenmatch.method.settings import Settings

__all__ = ["Treatment", "count_workers", "in_order"]

T = TypeVar("T")
R = TypeVar("R")

MAX_WORKERS = 16
PIXELS_IN_FLIGHT = 80_000_000  # about ten UHD frames


@dataclass(frozen=True)
class Treatment:
    """What is done to every frame of a job."""

    settings: Settings
    area: Area | None = None  # the film's matte
    size: tuple[int, int] = (0, 0)  # the width and height that `area` is for

    def shared_by(self, workers: int) -> Self:
        """Return the same, with the threads divided among frames that are treated at once."""
        threads = max((self.settings.threads or available_cores()) // workers, 1)
        return replace(self, settings=replace(self.settings, threads=threads))

    def __call__(self, still: TaggedPicture) -> None:
        """Compensate a frame in place."""
        settings, pixels = self.settings, still.pixels
        height, width, _ = pixels.shape
        if still.display != settings.display:
            raise ScreenmatchError(
                f"{still.label}: is {still.display.name}, but the first frame is "
                f"{settings.display.name}. Replace it, or overrule the tags with --display."
            )
        if self.area and (width, height) != self.size:
            raise ScreenmatchError(
                f"{still.label}: is {width} x {height}, but the matte is for "
                f"{self.size[0]} x {self.size[1]}. Replace it, or pass --matte none."
            )
        # With the matte on auto, no frame may look for bars of its own.
        area = self.area or (Area(0, 0, width, height) if settings.matte == "auto" else None)
        Compensator(settings)(
            pixels,
            out=pixels,
            pixel_aspect=still.pixel_aspect,
            premultiplied=still.premultiplied,
            area=area,
        )
        still.display = settings.output_display


def count_workers(settings: Settings, frame: TaggedPicture, frames: int) -> int:
    """Return how many frames like this one to work on at once."""
    height, width, _ = frame.pixels.shape
    room = PIXELS_IN_FLIGHT // (width * height)
    return max(min(settings.threads or available_cores(), MAX_WORKERS, room, frames), 1)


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
                pending.append(pool.submit(work, next(remaining)))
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
