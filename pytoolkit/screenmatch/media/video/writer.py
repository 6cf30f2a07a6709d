"""Write a video file in one pass, whole or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

import av

from screenmatch.files import atomic_output
from screenmatch.media.video.encoder import Encoder, make_canvas, make_frame
from screenmatch.media.video.muxer import open_muxer
from screenmatch.media.video.pictures import Decoded, VideoSource
from screenmatch.media.video.plan import VideoPlan
from screenmatch.media.video.y4m import write_pipe

__all__ = ["VideoWriter", "make_canvas", "make_frame", "write_video"]


class VideoWriter(Protocol):
    """Takes the frames that `make_frame` made, in order."""

    def write(self, frame: av.VideoFrame, timecode: str | None, decoded: Decoded | None) -> None:
        """Write the next frame. `decoded` gives its time, if it came from a video."""


@contextmanager
def write_video(
    path: Path,
    plan: VideoPlan,
    source: VideoSource | None,
    *,
    cut: bool,
    overwrite: bool,
    threads: int | None,
) -> Iterator[VideoWriter]:
    """Yield a writer. `cut` says that only a part of `source` will be written."""
    if plan.container.bare:
        with (
            atomic_output(path, overwrite=overwrite) as partial,
            partial.open("wb") as file,
            write_pipe(file, plan) as writer,
        ):
            yield writer
        return
    with open_muxer(path, plan, source, cut=cut, overwrite=overwrite, threads=threads) as muxer:
        encoder = Encoder(muxer.context, plan, source, muxer.add)
        yield encoder
        encoder.finish()
        muxer.light = encoder.light
