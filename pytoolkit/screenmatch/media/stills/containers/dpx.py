"""The parts of DPX (SMPTE ST 268) that OpenImageIO leaves out, gets wrong or is slow at."""

import os
import re
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Literal, Self

import numpy as np

from screenmatch.media.colour_tags.stated import ColourTags
from screenmatch.media.stills.containers.header import Header, read_block
from screenmatch.method.arrays import Image

__all__ = ["SIGNATURES", "DpxHeader", "embed", "read", "write_plain"]

_ORDERS: dict[bytes, Literal["big", "little"]] = {b"SDPX": "big", b"XPDS": "little"}
SIGNATURES = tuple(_ORDERS)
_RGB = 50
_YCBCR = {100: 2, 101: 3, 102: 3, 103: 4}  # 4:2:2 and 4:4:4, each without alpha and with it
_CHANNELS = {6: 1, _RGB: 3, 51: 4} | _YCBCR  # a pixel's samples, by descriptor
_ORIENTATION, _ORIENTATIONS = slice(768, 770), {1: 0, 2: 1, 4: 2, 3: 3}  # codes, by Exif's
_PLANES, _REORDERED = (1, 2, 3, 7, 10, 11), range(53, 59)  # descriptors that OpenImageIO misreads
_NAME, _CODES, _DESCRIPTION = slice(36, 136), slice(801, 803), slice(820, 852)
_START, _SIZE, _INDUSTRY_SIZE, _USER_SIZE, _LOW, _HIGH = 4, 16, 28, 32, 784, 792  # of words
_ELEMENT_STARTS = range(808, 1384, 72)
_GENERIC_SIZE, _USER_START = 1664, 2048  # every file has the first; the industry's part follows
_UNDEFINED = 0xFFFFFFFF
_LABEL = b"screenmatch:"  # in the description, before a display that has no code
_RECORD = b"screenmatch".ljust(32, b"\0")  # starts the record, in the manner of user data
_ALIGNMENT = 4096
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
            (descriptor, bits, packing, orientation, elements) == (_RGB, 10, 1, 0, 1)
            and not (encoding or signed)
            and offset == start >= _GENERIC_SIZE
            and gap in (0, _UNDEFINED)  # after each row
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


def read(file: BinaryIO) -> Header:
    """Return what the header says about colour, and the record."""
    file.seek(0)
    dpx = DpxHeader.parse(head := read_block(file, 1024))
    assert dpx
    head += read_block(file, max(dpx.start - len(head), 0))
    low, high = (int.from_bytes(head[at : at + 4], dpx.endian) for at in (_LOW, _HIGH))
    description = head[_DESCRIPTION].partition(b"\0")[0]
    label = description.removeprefix(_LABEL) if description.startswith(_LABEL) else b""
    transfer, colorimetric = head[_CODES]
    ycbcr = head[800] in _YCBCR  # which is at video levels unless it says otherwise
    colour = ColourTags(
        dpx=(colorimetric, transfer),
        video_levels=low != 0 if ycbcr else (low, high) == _video_levels(dpx.bits),
        label=label.decode("latin-1"),
    )
    found = _find_record(head)
    record = found[1].decode(errors="replace") if found else None
    header = Header(colour=colour, record=record, size=(dpx.width, dpx.height))
    header.decoder = "ycbcr" if ycbcr else None
    first, second = head[800], head[872] if int.from_bytes(head[770:772], dpx.endian) > 1 else 0
    if first in _REORDERED or second in _PLANES:
        header.refusal = "keeps its colour in separate or reordered planes. Save it as plain RGB."
    return header


def embed(file: BinaryIO, header: Header, name: str, orientation: int) -> None:
    """Give a file the colour and the record of `header`, and a new name, in place.

    OpenImageIO's writer mixes up two of the orientations, so that is stated again.
    """
    dpx = DpxHeader.parse(file.read(1024))
    assert dpx
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    head = _finished(file.read(dpx.start), size - dpx.start, header, name)
    head[_ORIENTATION] = _ORIENTATIONS[orientation].to_bytes(2, dpx.endian)
    moved = file.read() if len(head) > dpx.start else b""
    file.seek(0)
    file.writelines((head, moved))


def write_plain(output: BinaryIO, head: bytes, pixels: Image, header: Header, name: str) -> None:
    """Write 16-bit samples, less their low bits, under the header that `read_plain` returned."""
    output.write(_finished(head, 4 * pixels[..., 0].size, header, name))
    for start in range(0, len(pixels), _STRIP):
        codes = pixels[start : start + _STRIP] >> 6
        red, green, blue = (
            codes[..., channel].astype(np.uint32) << shift for channel, shift in enumerate(_SHIFTS)
        )
        output.write((red | green | blue).astype(red.dtype.newbyteorder(_ORDERS[head[:4]])).data)


class _Head(bytearray):
    """A header that is being changed."""

    def word(self, at: int) -> int:
        return int.from_bytes(self[at : at + 4], _ORDERS[bytes(self[:4])])

    def set_word(self, at: int, value: int) -> None:
        self[at : at + 4] = min(value, _UNDEFINED).to_bytes(4, _ORDERS[bytes(self[:4])])

    def set_text(self, place: slice, text: bytes) -> None:
        size = place.stop - place.start
        self[place] = text[: size - 1].ljust(size, b"\0")


def _finished(stored: bytes, samples_size: int, header: Header, name: str) -> _Head:
    head = _Head(stored)
    head.set_text(_NAME, os.fsencode(name))
    _state_colour(head, header.colour)
    _store_record(head, header.record)
    head.set_word(_SIZE, len(head) + samples_size)
    return head


def _video_levels(bits: int) -> tuple[int, int] | None:
    return (16 << (bits - 8), 235 << (bits - 8)) if 8 <= bits <= 16 else None


def _state_colour(head: _Head, colour: ColourTags) -> None:
    assert colour.dpx
    bits, codes = head[_CODES.stop], bytes(colour.dpx[::-1])
    video = _video_levels(bits)
    was_video = (head.word(_LOW), head.word(_HIGH)) == video
    if video and (head[_CODES] != codes or was_video != colour.video_levels):
        levels = video if colour.video_levels else (0, 2**bits - 1)
        for at, code in zip((_LOW, _HIGH), levels, strict=True):
            head.set_word(at, code)
            head.set_word(at + 4, _UNDEFINED)  # the quantity that the code stood for
    head[_CODES] = codes
    if colour.label or head[_DESCRIPTION].startswith(_LABEL):
        head.set_text(
            _DESCRIPTION, _LABEL + colour.label.encode("latin-1") if colour.label else b""
        )


def _find_record(head: bytes) -> re.Match[bytes] | None:
    return re.compile(re.escape(_RECORD) + b"([^\0]+)\0").search(head, _USER_START)


def _store_record(head: _Head, record: str | None) -> None:
    """Put the record in the spare bytes after any user data, so that no field changes."""
    block = _RECORD + record.encode() + b"\0" if record else b""
    found = _find_record(bytes(head))
    if block == (found[0] if found else b""):
        return
    if found:
        head[found.start() : found.end()] = bytes(len(found[0]))
    if not block:
        return
    old_size = len(head)
    if old_size < _USER_START:
        head[_GENERIC_SIZE:] = _undefined_industry_part()
        head.set_word(_INDUSTRY_SIZE, _USER_START - _GENERIC_SIZE)
    declared = head.word(_USER_SIZE) % _UNDEFINED
    at = _USER_START + max(
        min(declared, len(head) - _USER_START), len(head[_USER_START:].rstrip(b"\0\xff"))
    )
    head[at : at + len(block)] = block
    if len(head) > old_size:
        head += bytes(-len(head) % _ALIGNMENT)
        for place in (_START, *_ELEMENT_STARTS):
            if old_size <= head.word(place) < _UNDEFINED:
                head.set_word(place, head.word(place) + len(head) - old_size)


def _undefined_industry_part() -> bytes:
    """Text is undefined when empty, and numbers when all ones."""
    return bytes(48) + b"\xff" * 20 + bytes(188) + b"\xff" * 52 + bytes(76)
