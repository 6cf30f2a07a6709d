"""The parts of JPEG XL (ISO/IEC 18181) that OpenImageIO does not offer."""

import os
from typing import BinaryIO

from screenmatch.media.stills.containers.boxes import box, boxes, exif_in
from screenmatch.media.stills.containers.header import ANIMATED, Header, not_rgb, read_block
from screenmatch.media.stills.metadata.credits import MAX_BLOCK, Credits

__all__ = ["SIGNATURES", "embed", "read"]

_STREAM = b"\xff\x0a"
_CONTAINER = b"\0\0\0\x0cJXL \r\n\x87\n"
SIGNATURES = (_STREAM, _CONTAINER)

_BLOCKS = (b"Exif", b"xml ", b"brob")  # the last is any other box, compressed
_LOST = {b"jhgm": "a gain map", b"jumb": "content credentials, which a change makes void"}
_RATIOS = ((1, 1), (12, 10), (4, 3), (3, 2), (16, 9), (5, 4), (2, 1))
_ALPHA, _BLACK = 0, 4  # kinds of extra channel
_HEAD = 2048  # bytes of the stream that hold all that is read here
_SMALLEST = 128  # OpenImageIO takes a shorter file for a damaged one


def read(file: BinaryIO) -> Header:
    """Return all but the samples and their colour, without decoding as OpenImageIO would."""
    header, blocks = Header(), {}
    file.seek(0)
    stream, start = file.read(_HEAD), 0
    if not stream.startswith(_STREAM):
        stream = b""
        for kind, size in boxes(file):
            if kind in (b"jxlc", b"jxlp"):
                start = start or file.tell() + 4 * (kind == b"jxlp")
                stream += file.read(min(size, _HEAD))[4 * (kind == b"jxlp") :]
            elif kind in _BLOCKS:
                body = read_block(file, size)
                kind, body = (body[:4], _inflated(body[4:])) if kind == b"brob" else (kind, body)
                blocks[kind] = body
            if kind in _LOST:
                header.lost.append(_LOST[kind])
    header.credits = Credits(exif_in(blocks.get(b"Exif", b"")), blocks.get(b"xml ", b""))
    depth_at = _read_stream(_Bits(stream[len(_STREAM) : _HEAD]), header)
    if depth_at is not None:
        file.seek(0)
        header.lost.append("any colour beyond Rec. 709, since lossy JPEG XL is decoded to that")
        header.stand_in = _deepened(file.read(), 8 * (start + len(_STREAM)) + depth_at)
    elif file.seek(0, os.SEEK_END) < _SMALLEST:
        file.seek(0)
        header.stand_in = _with_boxes(file.read(), box(b"free", bytes(_SMALLEST)))
    return header


def embed(source: BinaryIO, output: BinaryIO, header: Header) -> None:
    """Copy `source` to `output`, with the credits of `header` and no others."""
    credits = header.credits
    added = box(b"Exif", bytes(4) + credits.exif) if credits.exif else b""
    added += box(b"xml ", credits.xmp) if credits.xmp else b""
    if not (data := source.read()).startswith(_STREAM):  # OpenImageIO adds blocks of its own
        kept = (box(kind, source.read(n)) for kind, n in boxes(source) if kind not in _BLOCKS)
        data = b"".join(kept)
    output.write(_with_boxes(data, added) if added else data)


def _deepened(data: bytes, at: int) -> bytes:
    """Claim 12 bits in place of 8, in the field at that bit, which leaves all others in place."""
    place = slice(at // 8, at // 8 + 2)
    word = int.from_bytes(data[place], "little")
    if word >> at % 8 & 0b111:
        return data
    return data[: place.start] + (word | 0b100 << at % 8).to_bytes(2, "little") + data[place.stop :]


def _with_boxes(data: bytes, added: bytes) -> bytes:
    if data.startswith(_STREAM):
        data = _CONTAINER + box(b"ftyp", b"jxl \0\0\0\0jxl ") + box(b"jxlc", data)
    at = len(_CONTAINER) + int.from_bytes(data[len(_CONTAINER) :][:4])  # after ftyp
    if data[at + 4 : at + 8] == b"jxll":  # which must come next
        at += int.from_bytes(data[at : at + 4])
    return data[:at] + added + data[at:]


def _inflated(data: bytes) -> bytes:
    import brotli

    inflater = brotli.Decompressor()
    try:
        body: bytes = inflater.process(data, output_buffer_limit=MAX_BLOCK)
    except brotli.error:
        return b""
    if len(body) >= MAX_BLOCK:
        raise OverflowError
    return body


class _Bits:
    """The fields of a stream, least significant bit first."""

    def __init__(self, data: bytes) -> None:
        self._left = int.from_bytes(data, "little")
        self.taken = 0

    def take(self, count: int) -> int:
        self.taken += count
        self._left, value = divmod(self._left, 1 << count)
        return value

    def choose(self, *codings: tuple[int, int]) -> int:
        """Read a number in one of four codings, each a count of bits and an offset."""
        count, offset = codings[self.take(2)]
        return self.take(count) + offset

    def size(self) -> tuple[int, int]:
        small = self.take(1)

        def side() -> int:
            return (
                8 * (self.take(5) + 1) if small else self.choose((9, 1), (13, 1), (18, 1), (30, 1))
            )

        height = side()
        if not (ratio := self.take(3)):
            return side(), height
        across, down = _RATIOS[ratio - 1]
        return height * across // down, height

    def skip_preview(self) -> None:
        eighths = self.take(1)
        sides = ((0, 0), (0, 0), (5, 0), (9, 0)) if eighths else ((6, 0), (8, 0), (10, 0), (12, 0))
        self.choose(*sides)
        if not self.take(3):
            self.choose(*sides)

    def skip_depth(self) -> None:
        floats = self.take(1)
        self.choose((0, 0), (0, 0), (0, 0), (6, 0))
        self.take(4 * floats)


def _read_stream(bits: _Bits, header: Header) -> int | None:
    """Return where the depth is stated, if the picture is lossy and has a profile.

    libjxl then gives linear light, and OpenImageIO asks for that in as few as 8 bits.
    """
    header.size = bits.size()
    if bits.take(1):  # all is as usual
        return None
    if bits.take(1):
        bits.take(3)  # the orientation, which libjxl applies
        if bits.take(1):
            bits.size()
        if bits.take(1):
            bits.skip_preview()
        if bits.take(1):
            header.refusal = ANIMATED
            return None
    depth_at = bits.taken
    bits.skip_depth()
    bits.take(1)
    extra = bits.choose((0, 0), (0, 1), (4, 2), (12, 1))
    if extra > 1:
        header.refusal = "has several channels besides its colour. Save it as RGB or RGBA."
    elif extra and not bits.take(1):  # which is not plain alpha
        kind = bits.choose((0, 0), (0, 1), (4, 2), (6, 18))
        bits.skip_depth()
        bits.choose((0, 0), (0, 3), (0, 4), (3, 1))
        bits.take(8 * bits.choose((0, 0), (4, 0), (5, 16), (10, 48)))  # its name
        if kind == _BLACK:
            header.refusal = not_rgb("CMYK")
        elif kind != _ALPHA:
            header.alpha = "padding"
            header.lost.append("an extra channel")
        elif bits.take(1):
            header.alpha = "premultiplied"
    if header.refusal or header.alpha == "padding":
        return None
    lossy, usual_colour, has_profile = (bits.take(1) for _ in range(3))
    return depth_at if lossy and has_profile and not usual_colour else None
