"""JPEG's segments, but for the samples."""

import hashlib
import shutil
import struct
from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

from screenmatch.errors import warn
from screenmatch.media.stills.containers.header import Header, read_block
from screenmatch.media.stills.metadata import exif, xmp
from screenmatch.media.stills.metadata.credits import Credits, field_text, parse_resources

__all__ = ["COMMENT", "SIGNATURE", "embed", "is_whole", "read"]

SIGNATURE = b"\xff\xd8\xff"
COMMENT = "Comment"  # the keyword that a comment goes by

_APP0, _APP1, _APP2, _APP11, _APP13, _COM, _SCAN = 0xE0, 0xE1, 0xE2, 0xEB, 0xED, 0xFE, 0xDA
_JFIF, _ICC, _PHOTOSHOP = b"JFIF\0", b"ICC_PROFILE\0", b"Photoshop 3.0\0"
_XMP, _MORE_XMP = b"http://ns.adobe.com/xap/1.0/\0", b"http://ns.adobe.com/xmp/extension/\0"
_FRAMES = frozenset(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_PROGRESSIVE = 0xC2  # the last of the usual kinds of frame
_END = b"\xff\xd9"
_ROOM = 65533  # bytes in a segment
_PREVIEWS = (0x010001, 0x010002, 0x010003, 0x010004, 0x010005)  # among a camera's further pictures


def read(file: BinaryIO) -> Header:
    """Return all but the samples.

    The decoder is shown no metadata: given a gain map, it would return HDR light and not the
    picture that every other program shows.
    """
    header, plain = Header(), [SIGNATURE[:2]]
    found: dict[bytes, list[bytes]] = {
        name: [] for name in (exif.PREFIX, _XMP, _MORE_XMP, _ICC, _PHOTOSHOP)
    }
    comments = []
    for marker, data in _segments(file):
        if marker == _COM:
            comments.append((COMMENT, field_text(data.rstrip(b"\0"))))
        elif marker == _APP11 and data.startswith(b"JP"):
            header.lost.append("content credentials or an extension layer")
        elif marker in (_APP1, _APP2, _APP13):
            if name := next((name for name in found if data.startswith(name)), None):
                found[name].append(data[len(name) :])
            elif data.startswith(b"MPF\0") and _has_further_pictures(data[4:]):
                header.lost.append("a gain map or a further picture")
        else:
            plain.append(_segment(marker, data))
            if marker == _APP0 and data.startswith(_JFIF) and len(data) >= 12:
                header.density = _density(*struct.unpack_from(">B2H", data, 7))
                header.own = data[:12] + bytes(2)  # less its thumbnail
            elif marker in _FRAMES:
                bits, height, width = struct.unpack_from(">B2H", data)
                header.size = (width, height)
                if bits != 8 or marker > _PROGRESSIVE:
                    header.rarity = "a 12-bit, lossless or arithmetic JPEG"
    if _END not in (scans := file.read()):  # a progressive one would just come out blurred
        raise EOFError
    header.stand_in = b"".join([*plain, scans])
    profile = b"".join(each[2:] for each in sorted(found[_ICC]))
    header.colour = replace(header.colour, profile=profile)
    header.credits = Credits(
        b"".join(found[exif.PREFIX][:1]),
        b"".join(found[_XMP][:1]),
        b"".join(each[40:] for each in sorted(found[_MORE_XMP])),  # after a digest, size and offset
        parse_resources(b"".join(found[_PHOTOSHOP])),
        tuple(comments),
    )
    return header


def is_whole(data: bytes) -> bool:
    """Say whether these are the bytes of a JPEG in which FFmpeg finds every block."""
    import av

    decoder = av.CodecContext.create("mjpeg", "r")
    decoder.options["err_detect"] = "explode"
    try:
        return data.startswith(SIGNATURE) and bool(
            decoder.decode(av.Packet(data)) + decoder.decode(None)
        )
    except av.FFmpegError:
        return False


def embed(source: BinaryIO, output: BinaryIO, header: Header) -> None:
    """Copy the samples of `source` to `output`, with the metadata of `header` and no other."""
    output.write(SIGNATURE[:2])
    output.writelines(_segment(*each) for each in _metadata(header))
    output.writelines(_segment(*each) for each in _segments(source) if each[0] < _APP0)
    shutil.copyfileobj(source, output)


def _segments(file: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """Yield the markers and their data, up to and with the first scan's header."""
    file.seek(2)
    marker = 0
    while marker != _SCAN:
        previous, marker = 0, 0
        while previous != 0xFF or marker in (0, 0xFF):  # decoders pass over stray bytes too
            previous, marker = marker, read_block(file, 1)[0]
        if not 0xD0 <= marker <= 0xD9:  # which have no data
            yield marker, read_block(file, max(int.from_bytes(read_block(file, 2)) - 2, 0))


def _segment(marker: int, data: bytes) -> bytes:
    return struct.pack(">2BH", 0xFF, marker, len(data) + 2) + data


def _has_further_pictures(index: bytes) -> bool:
    entries = exif.parse(index).get(0xB002)
    data = b"" if entries is None or isinstance(entries, dict) else entries.data
    order = "<" if index.startswith(b"II") else ">"
    kinds = [struct.unpack_from(order + "I", data, at)[0] for at in range(16, len(data) - 3, 16)]
    return any(kind & 0xFFFFFF not in _PREVIEWS for kind in kinds)


def _density(unit: int, x: int, y: int) -> exif.Density | None:
    if unit:
        return exif.Density.of(x, y, unit + 1)
    # With no unit the numbers are the pixel's width and height, as libjpeg and FFmpeg have it.
    return None if x == y else exif.Density.of(y, x, 1)


def _jfif(density: exif.Density | None) -> bytes:
    unit, x, y = 0, 1.0, 1.0
    if density and (density.unit != 1 or density.x != density.y):
        # Programs disagree on which way round a ratio goes; dots per inch leave no doubt.
        scale = {1: 300 / density.x, 2: 1, 3: 2.54}[density.unit]
        scale = min(scale, 65535 / max(density.x, density.y))
        unit, x, y = 1, density.x * scale, density.y * scale
    return _JFIF + struct.pack(">3B2H2x", 1, 1, unit, max(round(x), 1), max(round(y), 1))


def _metadata(header: Header) -> Iterator[tuple[int, bytes]]:
    credits = header.credits
    yield _APP0, header.own or _jfif(header.density)
    if block := _fitting_exif(credits.exif):
        yield _APP1, exif.PREFIX + block
    yield from _xmp_segments(credits.xmp, credits.more_xmp)
    pieces = _split(header.colour.profile, _ROOM - len(_ICC) - 2)
    if len(pieces) > 255:
        raise OverflowError
    for number, piece in enumerate(pieces, 1):
        yield _APP2, _ICC + bytes((number, len(pieces))) + piece
    for piece in _split(credits.resource_block(), _ROOM - len(_PHOTOSHOP)):
        yield _APP13, _PHOTOSHOP + piece
    for _, text in credits.texts:
        yield from ((_COM, piece) for piece in _split(text.encode(), _ROOM))


def _fitting_exif(block: bytes) -> bytes:
    room = _ROOM - len(exif.PREFIX)
    if len(block) <= room:
        return block
    warn("JPEG holds 64 kB of Exif, so its thumbnail and its largest fields are left out.")
    return exif.pack(exif.within(exif.parse(block), room))


def _xmp_segments(packet: bytes, extension: bytes) -> Iterator[tuple[int, bytes]]:
    room = _ROOM - len(_XMP)
    if len(packet) > room:
        packet = xmp.unpadded(packet)
    if len(packet) > room:
        whole = xmp.merged(packet, extension)
        extension = xmp.unwrapped(xmp.with_record(whole, None))
        digest = hashlib.md5(extension, usedforsecurity=False).hexdigest().upper()
        packet = xmp.described(xmp.with_record(b"", xmp.record_in(whole)), xmp.EXTENSION, digest)
    if packet:
        yield _APP1, _XMP + packet
    name = (xmp.value_of(packet, xmp.EXTENSION) or "").encode()[:32].ljust(32, b"0")
    step = _ROOM - len(_MORE_XMP) - 40
    for index, piece in enumerate(_split(extension, step)):
        yield _APP1, _MORE_XMP + name + struct.pack(">2I", len(extension), index * step) + piece


def _split(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]
