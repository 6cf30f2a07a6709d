"""Checks made on a picture file before a decoder sees it.

Some decoders allocate as they open a file, and libpng prints its complaints itself.
"""

import stat
import struct
import zlib
from pathlib import Path
from typing import BinaryIO

from screenmatch.errors import ScreenmatchError
from screenmatch.media.stills.dpx import DpxHeader
from screenmatch.media.stills.jxl import JXL_SIGNATURES, jxl_size
from screenmatch.media.video import ebml
from screenmatch.method.arrays import check_size

__all__ = [
    "check_file",
    "check_picture_file",
    "check_video_file",
    "damaged",
    "ends_early",
]

_PNG = b"\x89PNG\r\n\x1a\n"
_BLOCK = 1 << 20


def check_file(path: Path) -> int:
    """Return the size of an ordinary file that can be read and is not empty."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise ScreenmatchError(f"{path}: is not an ordinary file. Name a picture or a video.")
        path.open("rb").close()
    except OSError as error:
        raise ScreenmatchError(
            f"{path}: cannot read it ({error.strerror}). Check the path."
        ) from error
    if not status.st_size:
        raise ScreenmatchError(f"{path}: the file is empty. Copy it again.")
    return status.st_size


def check_picture_file(path: Path) -> None:
    """Refuse a file that is plainly missing, cut short, damaged or too large."""
    size = check_file(path)
    with path.open("rb") as file:
        head = file.read(1024)
        try:
            if head.startswith(_PNG):
                width, height = struct.unpack_from(">2I", head, 16)
                check_size(width, height, str(path))
                _check_png(path, file)
            elif head.startswith(JXL_SIGNATURES):
                check_size(*jxl_size(file), what=str(path))
            elif dpx := DpxHeader.parse(head):
                check_size(dpx.width, dpx.height, str(path))
                if size < dpx.least_size:
                    raise ends_early(path, size, dpx.least_size)
        except struct.error:
            raise ends_early(path) from None


def check_video_file(path: Path) -> int:
    """Return a video's size. FFmpeg would play a Matroska file that was cut short, and not say."""
    size = check_file(path)
    with path.open("rb") as file:
        head = file.read(256)
    if head.startswith(ebml.HEADER.to_bytes(4)):
        expected = ebml.find(head, ebml.SEGMENT).stop
        if size < expected:
            raise ends_early(path, size, expected)
    return size


def ends_early(path: Path, size: int = 0, expected: int = 0) -> ScreenmatchError:
    """Return the refusal of a file that was cut short."""
    share = f" ({size / 1e6:.3g} of {expected / 1e6:.3g} MB)" if expected else ""
    return ScreenmatchError(f"{path}: the file ends early{share}. Copy it again.")


def damaged(path: Path, detail: str) -> ScreenmatchError:
    """Return the refusal of a file that a decoder gave up on."""
    detail = detail.strip().partition("\n")[0].rstrip(".") or "no reason given"
    return ScreenmatchError(f"{path}: the file is damaged or ends early ({detail}). Copy it again.")


def _check_png(path: Path, file: BinaryIO) -> None:
    file.seek(len(_PNG))
    kind = b""
    while kind != b"IEND":
        left, kind = struct.unpack(">I4s", file.read(8))
        checksum = zlib.crc32(kind)
        while left and (block := file.read(min(left, _BLOCK))):
            checksum, left = zlib.crc32(block, checksum), left - len(block)
        # A capital marks a chunk that the picture cannot do without.
        if struct.unpack(">I", file.read(4)) != (checksum,) and kind[:1].isupper():
            raise damaged(path, "a checksum is wrong")
