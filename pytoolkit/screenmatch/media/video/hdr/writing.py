"""Put HDR metadata into a video's container and into its stream.

The light levels are known only after the last frame, and are written before the first. So blanks
are written in their place, and are filled in when the file is whole.
"""

import io
import math
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import av

from screenmatch.media.colour_tags.hdr10 import Hdr10, Light
from screenmatch.media.stills.containers.boxes import box, boxes
from screenmatch.media.video import ebml
from screenmatch.media.video.ebml import element
from screenmatch.media.video.hdr.stated import IN_STREAM
from screenmatch.media.video.opening import open_container

__all__ = ["BLANKS", "encoder_parameters", "fill_blanks", "template", "whole_levels"]

BLANKS = Light(0xFEFD, 0xFCFB)

# What leads up to them in an SEI message, in AV1's metadata, in QuickTime and in Matroska.
_BLANKS = re.compile(rb"(\x90\x04|\x06\x01|clli|\x55\xbc\x82)\xfe\xfd(\x55\xbd\x82|)\xfc\xfb")
_REACH = 1 << 12  # bytes from the start of a packet, or of the tracks, within which they lie
_HEADER = 1 << 20
_FOURCC = {"prores": b"apch", "dnxhd": b"AVdn", "ffv1": b"FFV1", "h264": b"avc1", "hevc": b"hvc1"}
_PARAMETERS = {
    "h264": ("mastering-display", "cll"),
    "hevc": ("master-display", "max-cll"),
    "av1": ("mastering-display", "content-light"),
}


def encoder_parameters(hdr: Hdr10, family: str) -> list[str]:
    """Return what makes x264, x265 or SVT-AV1 write the values into the stream itself."""
    names, parameters = _PARAMETERS[family], []
    if hdr.mastering:
        values = hdr.mastering if family == "av1" else hdr.mastering_codes
        rx, ry, gx, gy, bx, by, wx, wy, least, most = values
        value = f"G({gx},{gy})B({bx},{by})R({rx},{ry})WP({wx},{wy})L({most},{least})"
        parameters.append(f"{names[0]}={value}")
    if hdr.light:
        parameters.append(f"{names[1]}={hdr.light.pixel},{hdr.light.frame}")
    return parameters


@contextmanager
def template(
    hdr: Hdr10, ambient: tuple[float, ...], family: str, *, quicktime: bool
) -> Iterator[av.VideoStream]:
    """Yield an empty stream that carries the values, to make an output stream from.

    PyAV has no call that sets them on a stream, but it copies them from a template. So this
    spells out the header of a file and has FFmpeg read it.
    """
    fourcc = _FOURCC[family]
    header = _quicktime(hdr, ambient, fourcc) if quicktime else _matroska(hdr, fourcc)
    with av.open(io.BytesIO(header), "r", "mov" if quicktime else "matroska") as container:
        yield container.streams.video[0]


def whole_levels(light: Light) -> Light:
    """Return levels that can fill the blanks. In H.264 and HEVC, 00 00 0x would need a byte more.

    >>> whole_levels(Light(1023.2, 2.5))
    Light(pixel=1025, frame=3)
    """
    pixel, frame = (min(math.ceil(each), 0xFFFF) for each in (max(light), light.frame))
    return Light(pixel + (pixel % 256 == 0 and frame <= 3), frame)


def fill_blanks(path: Path, light: Light, family: str) -> None:
    """Write `whole_levels` over the blanks of a finished file. Matroska's checksums go stale."""
    with path.open("r+b") as file:
        places = [_tracks_in(file)]
        if family in IN_STREAM:
            with open_container(path) as container:
                places += [each.pos for each in container.demux(video=0) if each.pos]
        pixel, frame = (int(each).to_bytes(2) for each in light)
        for place in places:
            file.seek(place)
            data, count = _BLANKS.subn(lambda m: m[1] + pixel + m[2] + frame, file.read(_REACH))
            if count:
                file.seek(place)
                file.write(data)


def _tracks_in(file: BinaryIO) -> int:
    """Return where the description of the pictures starts, or shortly before."""
    head = file.read(_HEADER)
    if head.startswith(ebml.HEADER.to_bytes(4)):
        return ebml.find(head, ebml.TRACKS, ebml.find(head, ebml.SEGMENT).start).start
    next(kind for kind, _ in boxes(file) if kind == b"moov")
    return file.tell()


def _matroska(hdr: Hdr10, fourcc: bytes) -> bytes:
    """RFC 9559, in which either half of the mastering display can stand alone."""
    values = [*enumerate(hdr.primaries, 1), *enumerate(reversed(hdr.luminance), 9)]
    floats = (element(ebml.MASTERING + at, struct.pack(">d", value)) for at, value in values)
    colour = b"".join(map(element, (ebml.MAX_CLL, ebml.MAX_FALL), map(int, hdr.light or ())))
    colour += element(ebml.MASTERING, b"".join(floats))
    video = element(ebml.WIDTH, 16) + element(ebml.HEIGHT, 16) + element(ebml.COLOUR, colour)
    return ebml.one_track_file(
        element(ebml.NUMBER, 1)
        + element(ebml.TYPE, 1)  # video
        + element(ebml.CODEC, b"V_MS/VFW/FOURCC")
        + element(ebml.CODEC_PRIVATE, struct.pack("<3I2H4s20x", 40, 16, 16, 1, 0, fourcc))
        + element(ebml.VIDEO, video)
    )


def _quicktime(hdr: Hdr10, ambient: tuple[float, ...], fourcc: bytes) -> bytes:
    """ISO/IEC 14496-12, which has a box for the ambient light too."""
    entry = struct.pack(">6xH16x2H46xHh", 1, 16, 16, 24, -1)
    if hdr.mastering:
        rx, ry, gx, gy, bx, by, wx, wy, least, most = hdr.mastering_codes
        entry += box(b"mdcv", struct.pack(">8H2I", gx, gy, bx, by, rx, ry, wx, wy, most, least))
    if hdr.light:
        entry += box(b"clli", struct.pack(">2H", *hdr.light))
    if ambient:
        codes = (round(a * b) for a, b in zip(ambient, (10000, 50000, 50000), strict=True))
        entry += box(b"amve", struct.pack(">I2H", *codes))
    descriptions = box(b"stsd", struct.pack(">4xI", 1) + box(fourcc, entry))
    media = box(b"hdlr", struct.pack("8x4s13x", b"vide")) + box(b"minf", box(b"stbl", descriptions))
    return box(b"moov", box(b"trak", box(b"mdia", media)))
