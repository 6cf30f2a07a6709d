"""Write Y4M, whose frames all last equally long."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import BinaryIO

import av
import numpy as np

from screenmatch.errors import warn
from screenmatch.media.video.pictures import Decoded
from screenmatch.media.video.plan import VideoPlan
from screenmatch.media.video.planes import plane_views
from screenmatch.media.video.y4m.buffers import hand_over, widen
from screenmatch.media.video.y4m.header import header_line

__all__ = ["write_pipe"]

_ASTRAY = 0.75  # frames by which one may be shown before or after its time


class _Writer:
    def __init__(self, stream: BinaryIO, plan: VideoPlan) -> None:
        self._stream, self._rate = stream, plan.rate
        self._due = Fraction(0)  # the time in the source at which the next frame will be shown
        self._last: av.VideoFrame | None = None
        size, corrected = (plan.width, plan.height), bool(plan.record)
        self._put(
            header_line(size, plan.rate, plan.sample_aspect, plan.signal, corrected=corrected)
        )

    def write(self, frame: av.VideoFrame, timecode: str | None, decoded: Decoded | None) -> None:
        last, self._last = self._last, frame
        if decoded and last is None:
            self._due = decoded.time
        elif decoded and last and abs(late := (decoded.time - self._due) * self._rate) > _ASTRAY:
            warn(
                "the video's rate varies and Y4M's cannot, so frames are repeated or left out to "
                f"keep time at {float(self._rate):.5g} a second."
            )
            if late < 0:
                return
            for _ in range(round(late)):
                self._show(last)
        self._show(frame)

    def _show(self, frame: av.VideoFrame) -> None:
        self._put(b"FRAME\n")
        done = hand_over(frame, self._stream)
        for plane in plane_views(frame):
            self._put(np.ascontiguousarray(plane).data.cast("B")[done:])
            done = max(done - plane.nbytes, 0)
        self._stream.flush()
        self._due += 1 / self._rate

    def _put(self, data: bytes | memoryview) -> None:
        rest = memoryview(data).cast("B")
        while rest:  # a stream with no buffer may take only a part
            rest = rest[self._stream.write(rest) :]


@contextmanager
def write_pipe(stream: BinaryIO, plan: VideoPlan) -> Iterator[_Writer]:
    """Yield a writer, whose frames go out at once."""
    widen(stream)
    yield _Writer(stream, plan)
