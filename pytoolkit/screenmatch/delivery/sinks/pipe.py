"""Y4M on standard output."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from screenmatch.delivery.resume.journal import Journal
from screenmatch.delivery.sinks.base import Commit
from screenmatch.delivery.sinks.video import VideoSink
from screenmatch.media.frame_list import Frames
from screenmatch.media.source import Source
from screenmatch.media.video.y4m import write_pipe

__all__ = ["PipeSink"]


class PipeSink(VideoSink):
    @contextmanager
    def claim(self, journal: Journal) -> Iterator[Frames]:
        yield Frames()

    @contextmanager
    def writing(self, source: Source) -> Iterator[Commit]:
        sys.stdout.flush()
        with write_pipe(sys.stdout.buffer, self.video) as writer:
            yield lambda prepared: writer.write(*prepared)
