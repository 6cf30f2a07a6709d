"""The parts of JPEG XL (ISO/IEC 18181) that OpenImageIO does not offer."""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

__all__ = ["JXL_SIGNATURES", "add_metadata", "jxl_size", "read_metadata"]

_STREAM = b"\xff\x0a"
_CONTAINER = b"\0\0\0\x0cJXL \r\n\x87\n"
JXL_SIGNATURES = (_STREAM, _CONTAINER)

_METADATA = (b"Exif", b"xml ", b"brob")  # the last is either of the others, compressed
_RATIOS = ((1, 1), (12, 10), (4, 3), (3, 2), (16, 9), (5, 4), (2, 1))


def jxl_size(file: BinaryIO) -> tuple[int, int]:
    """Return the width and height, without decoding as OpenImageIO does on opening."""
    for kind, _ in _boxes(file):
        if kind in (b"jxlc", b"jxlp"):
            file.read(len(_STREAM) + 4 * (kind == b"jxlp"))
            break
    stream = int.from_bytes(file.read(12), "little")

    def take(count: int) -> int:
        nonlocal stream
        stream, value = divmod(stream, 1 << count)
        return value

    def side() -> int:
        return 8 * (take(5) + 1) if small else take((9, 13, 18, 30)[take(2)]) + 1

    small = take(1)
    height = side()
    if not (ratio := take(3)):
        return side(), height
    across, down = _RATIOS[ratio - 1]
    return height * across // down, height


def read_metadata(path: Path) -> bytes:
    """Return a file's Exif and XMP boxes."""
    with path.open("rb") as file:
        return b"".join(_box(kind, file.read(n)) for kind, n in _boxes(file) if kind in _METADATA)


def add_metadata(path: Path, boxes: bytes) -> None:
    """Add what `read_metadata` returned to a file."""
    data = path.read_bytes()
    if data.startswith(_STREAM):
        data = _CONTAINER + _box(b"ftyp", b"jxl \0\0\0\0jxl ") + _box(b"jxlc", data)
    at = len(_CONTAINER) + int.from_bytes(data[len(_CONTAINER) :][:4])  # after ftyp
    if data[at + 4 : at + 8] == b"jxll":  # which must come next
        at += int.from_bytes(data[at : at + 4])
    path.write_bytes(data[:at] + boxes + data[at:])


def _box(kind: bytes, body: bytes) -> bytes:
    return struct.pack(">I4s", 8 + len(body), kind) + body


def _boxes(file: BinaryIO) -> Iterator[tuple[bytes, int]]:
    """Yield each box's type and length, with the file at its body. A bare stream has none."""
    size, start = file.seek(0, 2), 0
    file.seek(0)
    if file.read(len(_STREAM)) == _STREAM:
        return
    while start + 16 <= size:
        file.seek(start)
        length, kind = struct.unpack(">I4s", file.read(8))
        if length == 1:
            (length,) = struct.unpack(">Q", file.read(8))
        start = min(max(start + length, file.tell()), size) if length else size
        yield kind, start - file.tell()
