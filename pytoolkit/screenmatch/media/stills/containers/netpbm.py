"""Netpbm: its arbitrary map, which OpenImageIO lacks, and files of several pictures."""

import re
from typing import BinaryIO

import numpy as np

from screenmatch.media.stills.containers.header import Header, not_rgb
from screenmatch.method.arrays import MAX_PIXELS, Image, from_float

__all__ = ["decode_pam", "read_pam", "read_pnm"]


def read_pnm(file: BinaryIO) -> Header:
    """Say whether more pictures follow a binary grey or RGB one."""
    file.seek(0)
    field = rb"(?:\s|#[^\n]*\n)+(\d{1,9})"
    if found := re.match(rb"P([56])" + 3 * field + rb"\s", file.read(4096)):
        kind, width, height, top = map(int, found.groups())
        samples = min(width * height, MAX_PIXELS) * (3 if kind == 6 else 1)
        file.seek(found.end() + samples * (1 + (top > 255)))
        return Header(lost=_further(file.read(8)))
    return Header()


def read_pam(file: BinaryIO) -> Header:
    """Return the size of Netpbm's arbitrary map."""
    width, height, depth, _, kind = _pam_fields(file)
    header = Header(size=(width, height))
    if not 0 < depth <= 4 or kind.startswith(b"CMYK"):
        header.refusal = not_rgb("CMYK or multichannel")
    return header


def decode_pam(file: BinaryIO, header: Header) -> tuple[Image, int]:
    """Return the picture, and its bits per sample."""
    width, height, depth, top, _ = _pam_fields(file)
    if not 0 < top < 65536:
        raise ValueError("its largest value is out of range")
    word = np.dtype("u1" if top < 256 else ">u2")
    if len(data := file.read()) < width * height * depth * word.itemsize:
        raise EOFError
    codes = np.frombuffer(data, word, width * height * depth).reshape(height, width, depth)
    header.lost += _further(data[codes.nbytes : codes.nbytes + 8])
    return from_float(np.divide(codes, top, dtype=np.float32), word.name), top.bit_length()


def _pam_fields(file: BinaryIO) -> tuple[int, int, int, int, bytes]:
    """Read the header, and leave the file at the samples."""
    file.seek(0)
    text, end, _ = file.read(4096).partition(b"ENDHDR\n")
    if not end:
        raise EOFError
    file.seek(len(text + end))
    fields = dict(re.findall(rb"(?m)^\s*([A-Z]+)[ \t]+(\S+)", text))
    width, height, depth, top = (int(fields[n]) for n in (b"WIDTH", b"HEIGHT", b"DEPTH", b"MAXVAL"))
    return width, height, depth, top, fields.get(b"TUPLTYPE", b"")


def _further(rest: bytes) -> list[str]:
    return ["further pictures"] if re.match(rb"\s*P[1-7]\s", rest) else []
