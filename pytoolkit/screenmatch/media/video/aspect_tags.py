"""Put the pixel aspect into a finished Matroska or MXF file.

FFmpeg's muxers for these take it from a field of the stream that PyAV cannot set.
"""

import re
import struct
import zlib
from collections.abc import Iterator
from fractions import Fraction
from itertools import starmap
from pathlib import Path

from screenmatch.media.video import ebml

__all__ = ["TITLE_PADDING", "tag_matroska", "tag_mxf"]

TITLE_PADDING = "~" * 48  # added to the track's title, to hold the room that the new elements need

_HEADER = 1 << 20  # bytes at the start of the file that are searched
_RATIO = 3  # among the units of Matroska's display size
# That size is one eye's. This is its aspect over the frame's, by the stereo mode.
_VIEWS = dict.fromkeys((1, 8, 9, 11), Fraction(1, 2)) | dict.fromkeys((2, 3, 6, 7), Fraction(2))
_MXF_ASPECT = re.compile(rb"\x32\x0e\x00\x08\x00...\x00...", re.DOTALL)  # SMPTE ST 377-1


def tag_mxf(path: Path, aspect: Fraction) -> None:
    """Set the picture descriptor's aspect ratio, which is that of the whole picture."""
    with path.open("r+b") as file:
        if match := _MXF_ASPECT.search(file.read(_HEADER)):
            file.seek(match.start() + 4)
            file.write(struct.pack(">2I", *aspect.limit_denominator(100_000).as_integer_ratio()))


def tag_matroska(path: Path, aspect: Fraction) -> None:
    """Rewrite the first track, within the same bytes, with this picture aspect (RFC 9559)."""
    with path.open("r+b") as file:
        head = file.read(_HEADER)
        segment = ebml.find(head, ebml.SEGMENT)
        tracks = ebml.find(head, ebml.TRACKS, segment.start)
        elements = list(ebml.children(head[tracks.start : tracks.stop]))
        kept = [(name, body) for name, body in elements if name != ebml.CRC]
        kept[0] = ebml.TRACK, b"".join(_track(kept[0][1], aspect))
        body = b"".join(ebml.element(*each) for each in kept)
        spare = len(tracks) - len(
            ebml.element(ebml.CRC, 0) + body + ebml.element(ebml.VOID, b"", 2)
        )
        if spare >= 0:
            body += ebml.element(ebml.VOID, bytes(spare), 2)
            file.seek(tracks.start)
            file.write(ebml.element(ebml.CRC, zlib.crc32(body).to_bytes(4, "little")) + body)


def _track(track: bytes, aspect: Fraction) -> Iterator[bytes]:
    for name, body in ebml.children(track):
        if name == ebml.NAME:
            body = body.removesuffix(TITLE_PADDING.encode())
        elif name == ebml.VIDEO:
            video = dict(ebml.children(body))
            view = aspect * _VIEWS.get(int.from_bytes(video.get(ebml.STEREO, b"")), 1)
            across, down = view.limit_denominator(100_000).as_integer_ratio()
            size = {
                ebml.DISPLAY_WIDTH: across,
                ebml.DISPLAY_HEIGHT: down,
                ebml.DISPLAY_UNIT: _RATIO,
            }
            body = b"".join(starmap(ebml.element, (video | size).items()))
        if body:
            yield ebml.element(name, body)
