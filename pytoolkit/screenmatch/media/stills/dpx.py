"""The parts of DPX (SMPTE ST 268) that OpenImageIO leaves out, gets wrong or is slow at."""

import os
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Literal, Self

import numpy as np

from screenmatch.method.arrays import Image

__all__ = ["DpxHeader", "name_dpx", "write_plain"]

_ORDERS: dict[bytes, Literal["big", "little"]] = {b"SDPX": "big", b"XPDS": "little"}
_CHANNELS = {6: 1, 50: 3, 51: 4}  # by descriptor: luma, RGB and RGBA
_NAME_START, _NAME_SIZE = 36, 100
_SIZE_START = 16
_GENERIC_SIZE = 1664  # bytes of header that every file has
_SHIFTS = (22, 12, 2)  # of red, green and blue in a word of plain DPX
_STRIP = 32  # rows at a time, so that the intermediate arrays stay in the cache


@dataclass(frozen=True)
class DpxHeader:
    """How the first element's samples are stored."""

    endian: Literal["big", "little"]
    start: int
    width: int
    height: int
    channels: int  # 0 for encoded or unusual elements, which are left to OpenImageIO
    bits: int
    filled: bool  # samples are padded so that none straddles two words
    plain: bool  # 10-bit RGB, a word to a pixel, from the top left: what most films are kept as

    @classmethod
    def parse(cls, head: bytes) -> Self | None:
        """Read a file's first kilobyte, if it is DPX."""
        if not (endian := _ORDERS.get(head[:4])):
            return None
        order = ">" if endian == "big" else "<"
        (start,) = struct.unpack_from(order + "I", head, 4)
        width, height = struct.unpack_from(order + "2I", head, 772)
        descriptor, bits, packing, encoding = struct.unpack_from(order + "B2xB2H", head, 800)
        channels = 0 if encoding else _CHANNELS.get(descriptor, 0)
        orientation, elements, signed = struct.unpack_from(order + "2H8xI", head, 768)
        offset, gap = struct.unpack_from(order + "2I", head, 808)
        plain = (
            (channels, bits, packing, orientation, elements, signed) == (3, 10, 1, 0, 1, 0)
            and offset == start >= _GENERIC_SIZE
            and gap in (0, 0xFFFFFFFF)  # after each row; all ones is "undefined"
        )
        return cls(endian, start, width, height, channels, bits, packing == 1, plain)

    @property
    def row_bytes(self) -> int:
        stored = {10: 32 / 3, 12: 16}.get(self.bits, self.bits) if self.filled else self.bits
        return int(self.width * self.channels * stored / 8)

    @property
    def least_size(self) -> int:
        """The bytes that the file must have. The header's own figure is too often wrong."""
        return self.start + self.height * self.row_bytes

    def read_plain(self, file: BinaryIO) -> tuple[bytes, Image]:
        """Return a plain file's whole header, and its samples as OpenImageIO would give them."""
        file.seek(0)
        header, pixels = file.read(self.start), np.empty((self.height, self.width, 3), np.uint16)
        word = np.dtype("u4").newbyteorder(self.endian)
        for start in range(0, self.height, _STRIP):
            rows = pixels[start : start + _STRIP]
            data = file.read(4 * len(rows) * self.width)
            if len(data) < 4 * len(rows) * self.width:
                raise EOFError
            words = np.frombuffer(data, word).astype(np.uint32).reshape(len(rows), -1)
            for channel, shift in enumerate(_SHIFTS):
                codes = (words >> shift).astype(np.uint16) << 6
                np.bitwise_or(codes, codes >> 10, out=rows[..., channel])
        return header, pixels

    def mend(self, path: Path, data: Image) -> None:
        """Correct, in place, the samples that OpenImageIO has read."""
        if self.bits not in (8, 12, 16) or (self.bits == 12 and not self.filled):
            return
        # Rows should be padded to 32 bits. FFmpeg pads them; OpenImageIO reads them askew.
        stride = -(-self.row_bytes // 4) * 4
        padded = path.stat().st_size >= self.start + self.height * stride
        if padded and stride != self.row_bytes and data.shape[:2] == (self.height, self.width):
            dtype = data.dtype.newbyteorder(self.endian)
            rows = np.fromfile(path, np.uint8, self.height * stride, offset=self.start)
            data[...] = (
                rows.reshape(-1, stride)[:, : self.row_bytes].view(dtype).reshape(data.shape)
            )
        if self.bits == 12:  # it leaves white at 65520
            data &= 0xFFF0
            data |= data >> 12


def write_plain(path: Path, header: bytes, pixels: Image) -> None:
    """Write 16-bit samples, less their low bits, under the header that `read_plain` returned."""
    endian = _ORDERS[header[:4]]
    size = min(len(header) + 4 * pixels[..., 0].size, 0xFFFFFFFF)
    with path.open("wb") as file:
        file.write(header[:_SIZE_START] + size.to_bytes(4, endian) + header[_SIZE_START + 4 :])
        for start in range(0, len(pixels), _STRIP):
            codes = pixels[start : start + _STRIP] >> 6
            red, green, blue = (
                codes[..., channel].astype(np.uint32) << shift
                for channel, shift in enumerate(_SHIFTS)
            )
            file.write((red | green | blue).astype(red.dtype.newbyteorder(endian)).data)


def name_dpx(path: Path, name: str) -> None:
    """Put `name` in the header, in place of that of the scratch file or the source."""
    with path.open("r+b") as file:
        file.seek(_NAME_START)
        file.write(os.fsencode(name)[: _NAME_SIZE - 1].ljust(_NAME_SIZE, b"\0"))
