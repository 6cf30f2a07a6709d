"""The boxes that JPEG XL, JPEG 2000 and HEIF files are made of (ISO/IEC 14496-12)."""

import os
import struct
from collections.abc import Iterator
from typing import BinaryIO

__all__ = ["box", "boxes", "exif_in"]


def boxes(file: BinaryIO, start: int = 0) -> Iterator[tuple[bytes, int]]:
    """Yield each box's type and length, with the file at its body."""
    size = file.seek(0, os.SEEK_END)
    while start + 8 <= size:
        file.seek(start)
        length, kind = struct.unpack(">I4s", file.read(8))
        if length == 1:
            (length,) = struct.unpack(">Q", file.read(8))
        start = min(max(start + length, file.tell()), size) if length else size
        yield kind, start - file.tell()


def box(kind: bytes, body: bytes) -> bytes:
    """Return a whole box."""
    return struct.pack(">I4s", 8 + len(body), kind) + body


def exif_in(body: bytes) -> bytes:
    """Return the Exif block of a box or an item, which starts with the block's offset."""
    return body[4 + int.from_bytes(body[:4]) :]
