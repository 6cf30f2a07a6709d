"""Frames whose planes lie in one piece, as Y4M has them, and their quickest way through pipes."""

import ctypes
import mmap
import sys
from contextlib import suppress
from typing import BinaryIO
from weakref import WeakValueDictionary

import av
import numpy as np
from numpy.typing import NDArray

__all__ = ["frame_bytes", "frame_over", "hand_over", "new_memory", "widen"]

_PIPE = 1 << 20  # bytes, the most that Linux gives by default
_HUGE_PAGE = 1 << 21

_mapped: WeakValueDictionary[int, NDArray[np.uint8]] = WeakValueDictionary()  # by address


def frame_bytes(size: tuple[int, int], pixel_format: str) -> int:
    """Return the length of a planar frame that has no padding."""
    form = av.VideoFormat(pixel_format, *size)
    return sum(each.width * each.height * -(-each.bits // 8) for each in form.components)


def new_memory(length: int) -> NDArray[np.uint8]:
    """Return room for one frame. On Linux it is pages of its own, which nothing will use again."""
    if sys.platform != "linux":
        return np.empty(length, np.uint8)
    spare = -length % _HUGE_PAGE if length > _HUGE_PAGE else 0
    pages = mmap.mmap(-1, length + spare, mmap.MAP_PRIVATE)
    with suppress(OSError):  # small ones cost more to get than to fill
        pages.madvise(mmap.MADV_HUGEPAGE)
    data = np.frombuffer(pages, np.uint8, length)
    _mapped[data.ctypes.data] = data
    return data


def frame_over(data: NDArray[np.uint8], size: tuple[int, int], pixel_format: str) -> av.VideoFrame:
    """Return a frame whose planes are this memory. One of FFmpeg's own has padded rows."""
    decoder = av.CodecContext.create("rawvideo", "r")
    assert isinstance(decoder, av.VideoCodecContext)
    (decoder.width, decoder.height), decoder.pix_fmt = size, pixel_format
    (frame,) = decoder.decode(av.Packet(data.data))
    return frame


def hand_over(frame: av.VideoFrame, stream: BinaryIO) -> int:
    """Give a pipe a finished frame's pages uncopied, if it can. Return the bytes that it took.

    The pipe's reader would see any later change to them, so only `new_memory` will do.
    """
    address, done = frame.planes[0].buffer_ptr, 0
    if (data := _mapped.get(address)) is None:
        return 0
    with suppress(OSError):  # whatever is wrong, writing the rest will say so
        stream.flush()
        descriptor, splice = stream.fileno(), ctypes.CDLL(None).vmsplice
        while done < len(data):
            rest = (ctypes.c_size_t * 2)(address + done, len(data) - done)
            if (taken := splice(descriptor, rest, ctypes.c_size_t(1), 0)) <= 0:
                break
            done += taken
    return done


def widen(stream: BinaryIO) -> None:
    """Let a pipe hold more, so that the programs at its ends take turns less often."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):  # it is no pipe, or the user has too many
            fcntl.fcntl(stream.fileno(), fcntl.F_SETPIPE_SZ, _PIPE)
