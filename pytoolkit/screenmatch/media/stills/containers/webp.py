"""WebP's chunks (RFC 9649), and its writer."""

import struct
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from screenmatch.media.stills.containers.header import ANIMATED, Header, read_block
from screenmatch.media.stills.metadata import exif
from screenmatch.media.stills.metadata.credits import Credits
from screenmatch.method.arrays import Image

__all__ = ["read", "write"]


def read(file: BinaryIO) -> Header:
    """Return all but the samples."""
    header, chunks, frames = Header(), {}, 0
    file.seek(4)
    at, end = 12, 8 + int.from_bytes(file.read(4), "little")
    while at + 8 <= end:
        file.seek(at)
        kind, size = struct.unpack("<4sI", file.read(8))
        if kind in (b"ICCP", b"EXIF", b"XMP "):
            chunks[kind] = read_block(file, size)
        frames += kind == b"ANMF"
        at += 8 + size + size % 2
    header.refusal = ANIMATED if frames > 1 else ""
    header.colour = replace(header.colour, profile=chunks.get(b"ICCP", b""))
    header.credits = Credits(
        chunks.get(b"EXIF", b"").removeprefix(exif.PREFIX), chunks.get(b"XMP ", b"")
    )
    return header


def write(output: BinaryIO, pixels: Image, header: Header) -> None:
    """Write a lossless file. OpenImageIO's writer would change the colour under alpha 0."""
    from PIL import Image as Pillow

    Pillow.fromarray(np.ascontiguousarray(pixels)).save(
        output,
        "WEBP",
        lossless=True,
        quality=70,
        exact=True,
        icc_profile=header.colour.profile,
        exif=header.credits.exif,
        xmp=header.credits.xmp,
    )
