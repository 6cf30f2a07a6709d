"""Frames whose planes lie in one piece, as Y4M has them, and pipes wide enough for them."""

import sys
from contextlib import suppress
from typing import BinaryIO

import av
import numpy as np
from numpy.typing import NDArray

__all__ = ["frame_bytes", "frame_over", "widen"]

_PIPE = 1 << 20  # bytes, the most that Linux gives by default


def frame_bytes(size: tuple[int, int], pixel_format: str) -> int:
    """Return the length of a planar frame that has no padding."""
    form = av.VideoFormat(pixel_format, *size)
    return sum(each.width * each.height * -(-each.bits // 8) for each in form.components)


def frame_over(data: NDArray[np.uint8], size: tuple[int, int], pixel_format: str) -> av.VideoFrame:
    """Return a frame whose planes are this memory.

    A frame of FFmpeg's own would have padded rows, and its new pages would cost more than filling
    them does. NumPy asks for huge ones.
    """
    decoder = av.CodecContext.create("rawvideo", "r")
    assert isinstance(decoder, av.VideoCodecContext)
    (decoder.width, decoder.height), decoder.pix_fmt = size, pixel_format
    (frame,) = decoder.decode(av.Packet(data.data))
    return frame


def widen(stream: BinaryIO) -> None:
    """Let a pipe hold more, so that the programs at its ends take turns less often."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):  # it is no pipe, or the user has too many
            fcntl.fcntl(stream.fileno(), fcntl.F_SETPIPE_SZ, _PIPE)
