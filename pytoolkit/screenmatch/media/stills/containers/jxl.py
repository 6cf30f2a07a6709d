"""The parts of JPEG XL (ISO/IEC 18181) that OpenImageIO does not offer."""

import os
from itertools import product
from typing import BinaryIO

import numpy as np

from screenmatch.errors import warn
from screenmatch.media.colour_tags.conversion import matrix_between
from screenmatch.media.colour_tags.icc import make_profile
from screenmatch.media.colour_tags.stated import ColourTags
from screenmatch.media.stills.containers.boxes import box, boxes, exif_in
from screenmatch.media.stills.containers.header import ANIMATED, Header, not_rgb, read_block
from screenmatch.media.stills.metadata.credits import MAX_BLOCK, Credits
from screenmatch.method.arrays import Image, from_float
from screenmatch.spec.displays import DISPLAYS

__all__ = ["SIGNATURES", "as_codes", "check", "embed", "read"]

_STREAM = b"\xff\x0a"
_CONTAINER = b"\0\0\0\x0cJXL \r\n\x87\n"
SIGNATURES = (_STREAM, _CONTAINER)

_BLOCKS = (b"Exif", b"xml ", b"brob")  # the last is any other box, compressed
_LOST = {b"jhgm": "a gain map", b"jumb": "content credentials, which a change makes void"}
_RATIOS = ((1, 1), (12, 10), (4, 3), (3, 2), (16, 9), (5, 4), (2, 1))
_ALPHA, _SPOT, _BLACK, _MOSAIC = 0, 2, 4, 5  # kinds of extra channel
_SIDE = ((9, 1), (13, 1), (18, 1), (30, 1))
# Two ways to spell 32 bits of which 8 are the exponent, as values and their counts of bits.
_FLOATS = (((1, 1), (0, 2), (7, 4)), ((1, 1), (3, 2), (31, 6), (7, 4)))
_HEAD = 2048  # bytes of the stream that hold all that is read here
_SMALLEST = 128  # OpenImageIO takes a shorter file for a damaged one


def read(file: BinaryIO) -> Header:
    """Return all but the samples and their colour, without decoding as OpenImageIO would."""
    header, blocks = Header(), {}
    file.seek(0)
    stream, pieces = file.read(_HEAD), []
    if stream.startswith(_STREAM):
        pieces.append((0, file.seek(0, os.SEEK_END)))
    else:
        stream = b""
        for kind, size in boxes(file):
            if kind in (b"jxlc", b"jxlp"):
                counter = len(file.read(4 * (kind == b"jxlp")))
                pieces.append((file.tell(), max(size - counter, 0)))
                stream += file.read(min(pieces[-1][1], _HEAD))
            elif kind in _BLOCKS:
                body = read_block(file, size)
                kind, body = (body[:4], _inflated(body[4:])) if kind == b"brob" else (kind, body)
                blocks[kind] = body
            if kind in _LOST:
                header.lost.append(_LOST[kind])
    header.credits = Credits(exif_in(blocks.get(b"Exif", b"")), blocks.get(b"xml ", b""))
    if depth := _read_stream(_Bits(stream[len(_STREAM) : _HEAD]), header):
        whole = b"".join(_piece(file, *each) for each in pieces)
        header.stand_in = _with_boxes(_as_floats(whole, depth), box(b"free", bytes(_SMALLEST)))
        header.decoder = "xyb"
    elif file.seek(0, os.SEEK_END) < _SMALLEST:
        file.seek(0)
        header.stand_in = _with_boxes(file.read(), box(b"free", bytes(_SMALLEST)))
    return header


def check(file: BinaryIO) -> None:
    """Raise EOFError if a box of the stream is shorter than it says."""
    for kind, size in boxes(file) if file.read(len(_CONTAINER)) == _CONTAINER else ():
        file.seek(-8, os.SEEK_CUR)
        stated, mark = int.from_bytes(file.read(4)), file.read(4)
        if mark == kind and kind in (b"jxlc", b"jxlp") and stated > size + 8:
            raise EOFError


def embed(source: BinaryIO, output: BinaryIO, header: Header) -> None:
    """Copy `source` to `output`, with the credits of `header` and no others."""
    credits = header.credits
    added = box(b"Exif", bytes(4) + credits.exif) if credits.exif else b""
    added += box(b"xml ", credits.xmp) if credits.xmp else b""
    if not (data := source.read()).startswith(_STREAM):  # OpenImageIO adds blocks of its own
        kept = (box(kind, source.read(n)) for kind, n in boxes(source) if kind not in _BLOCKS)
        data = b"".join(kept)
    output.write(_with_boxes(data, added) if added else data)


def as_codes(light: Image, header: Header) -> Image:
    """Return 16-bit codes for what "xyb" decodes to: Rec. 709 light, and beyond it below 0.

    The picture's own profile lies packed in the stream, so the widest display stands in for it.
    """
    grey = light.shape[2] < 3
    display = DISPLAYS["gamma22" if grey else "rec2020"]
    colour = light[..., : 1 if grey else 3]
    if not grey:
        colour[...] = colour @ matrix_between(DISPLAYS["linear"], display).T.astype(np.float32)
    np.power(colour.clip(0, 1, out=colour), 1 / display.gamma, out=colour)
    header.colour = ColourTags(profile=make_profile(display, grey=grey))
    warn(f"lossy JPEG XL does not give its profile back, so it is decoded to {display.name}.")
    return from_float(light, "uint16")


def _piece(file: BinaryIO, start: int, length: int) -> bytes:
    file.seek(start)
    return file.read(length)


def _as_floats(stream: bytes, depth: range) -> bytes:
    """Return the stream with a claim of 32-bit floats in place of the bits at `depth`.

    The frames that follow start on a byte, so the size is spelt in a way that keeps them there.
    """
    head = stream[len(_STREAM) : _HEAD]
    bits = _Bits(head)
    width, height = bits.size()
    between = depth.start - bits.taken
    kept = (bits.take(between), between)
    bits.take(len(depth))
    rest = 8 * len(head) - depth.stop
    after = (bits.take(rest), rest)
    for down, across, floats in product(_sides(height), _sides(width), _FLOATS):
        value = length = 0
        for field, count in ((0, 1), down, (0, 3), across, kept, *floats, after):
            value, length = value | field << length, length + count
        if length % 8 == 0:
            return _STREAM + value.to_bytes(length // 8, "little") + stream[_HEAD:]
    raise NotImplementedError("a lossy JPEG XL of a rare size")


def _sides(side: int) -> list[tuple[int, int]]:
    """Return each way to spell a side, as a value and its count of bits."""
    ways = enumerate(count for count, _ in _SIDE)
    return [((side - 1) << 2 | way, count + 2) for way, count in ways if side <= 1 << count]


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
            return 8 * (self.take(5) + 1) if small else self.choose(*_SIDE)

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

    def skip_depth(self) -> bool:
        """Say whether it is that of floats."""
        floats = self.take(1)
        self.choose((0, 0), (0, 0), (0, 0), (6, 0))
        self.take(4 * floats)
        return bool(floats)


def _read_stream(bits: _Bits, header: Header) -> range | None:
    """Return where the depth is stated, if the picture is lossy and has a profile and integers.

    libjxl then gives Rec. 709 light, which OpenImageIO would clip and round to those integers.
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
    start, floats = bits.taken, bits.skip_depth()
    depth = range(start, bits.taken)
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
            bits.take(64 * (kind == _SPOT))  # its colour
            if kind == _MOSAIC:
                bits.choose((0, 1), (2, 0), (4, 3), (8, 19))
        elif bits.take(1):
            header.alpha = "premultiplied"
    if header.refusal:
        return None
    lossy, usual_colour, has_profile = (bits.take(1) for _ in range(3))
    return depth if lossy and has_profile and not (usual_colour or floats) else None
