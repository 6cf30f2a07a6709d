"""PNG's chunks (W3C, third edition), but for the samples."""

import struct
import zlib
from collections.abc import Iterator
from fractions import Fraction
from typing import BinaryIO

from screenmatch.media.colour_tags.hdr10 import CODE_SCALES, Hdr10, Light
from screenmatch.media.colour_tags.stated import ColourTags
from screenmatch.media.stills.containers.header import ANIMATED, Header, read_block
from screenmatch.media.stills.metadata import exif
from screenmatch.media.stills.metadata.credits import (
    IPTC,
    MAX_BLOCK,
    Credits,
    field_text,
    parse_resources,
)

__all__ = ["SIGNATURE", "check", "embed", "read"]

SIGNATURE = b"\x89PNG\r\n\x1a\n"

_TEXTS = (b"tEXt", b"zTXt", b"iTXt")
_COLOUR = (b"cICP", b"iCCP", b"sRGB", b"gAMA", b"cHRM")
_HDR10 = (b"mDCV", b"cLLI", b"mDCv", b"cLLi")  # the last two are a draft's names
_SINGLE = (b"IHDR", b"acTL", b"pHYs", b"eXIf", *_COLOUR, *_HDR10)
_LOST = {b"gmAP": "a gain map", b"caBX": "content credentials, which a change makes void"}
_XMP = "XML:com.adobe.xmp"
_RAW = "Raw profile type "  # ImageMagick's and ExifTool's way to store a block, in hexadecimal
_SCALE = 100_000  # of gAMA and cHRM
_MASTERING = struct.Struct(">8H2I")
_PER_NIT = 10_000  # of cLLI
_BLOCK = 1 << 20


def read(file: BinaryIO) -> Header:
    """Return all but the samples."""
    header, single, texts = Header(), {}, []
    blocks: dict[str, bytes] = {}
    order = []  # of the still picture and an animation's frames
    for kind, size in _chunks(file):
        if kind in (b"IDAT", b"fcTL") and kind not in order:
            order.append(kind)
        if kind in _SINGLE:
            single[kind] = read_block(file, size)
        elif kind in _LOST:
            header.lost.append(_LOST[kind])
        elif kind in _TEXTS:
            keyword, text = _text(kind, data := read_block(file, size))
            if keyword == _XMP:
                blocks["xmp"] = text
            elif keyword.startswith(_RAW) and (block := _from_hex(text)):
                blocks.setdefault(keyword.removeprefix(_RAW).lower(), block)
            elif keyword:
                texts.append((keyword, field_text(text)))
                header.own += _chunk(kind, data)
        elif kind[3:].islower() and kind != b"gdAT":  # marked as safe to copy after an edit
            header.own += _chunk(kind, read_block(file, size))
    width, height = struct.unpack_from(">2I", single.get(b"IHDR", b""))
    header.size = (width, height)
    if int.from_bytes(single.get(b"acTL", b"")[:4]) > 1 or order == [b"IDAT", b"fcTL"]:
        header.refusal = ANIMATED
    if len(density := single.get(b"pHYs", b"")) == 9:
        x, y, metres = struct.unpack(">2I?", density)
        header.density = exif.Density.of(*((x / 100, y / 100, 3) if metres else (x, y, 1)))
    header.colour = _colour(single)
    iptc = blocks.get("iptc", b"")
    resources = parse_resources(blocks.get("8bim", b"")) | parse_resources(iptc)
    header.credits = Credits(
        (single.get(b"eXIf") or blocks.get("exif") or blocks.get("app1", b"")).removeprefix(
            exif.PREFIX
        ),
        blocks.get("xmp", b""),
        resources=resources | ({IPTC: (b"", iptc)} if iptc.startswith(b"\x1c") else {}),
        texts=tuple(texts),
    )
    return header


def check(file: BinaryIO) -> None:
    """Raise ValueError for a wrong checksum, of which libpng would complain in its own words."""
    for kind, left in _chunks(file):
        checksum = zlib.crc32(kind)
        while left and (block := file.read(min(left, _BLOCK))):
            checksum, left = zlib.crc32(block, checksum), left - len(block)
        # A capital marks a chunk that the picture cannot do without.
        needed = kind[:1].isupper() or kind in _COLOUR or not kind.isalpha()
        if struct.unpack(">I", file.read(4)) != (checksum,) and needed:
            raise ValueError("a checksum is wrong")


def embed(source: BinaryIO, output: BinaryIO, header: Header) -> None:
    """Copy the samples of `source` to `output`, with the metadata of `header` and no other."""
    output.write(SIGNATURE)
    for kind, size in _chunks(source):
        if kind[:1].isupper():
            output.write(struct.pack(">I4s", size, kind) + source.read(size + 4))
        if kind == b"IHDR":
            output.writelines(_chunk(*each) for each in _colour_chunks(header.colour))
            output.writelines(_chunk(*each) for each in _other_chunks(header))
            output.write(header.own)


def _chunks(file: BinaryIO) -> Iterator[tuple[bytes, int]]:
    """Yield each chunk's type and length, with the file at its data."""
    at, kind = len(SIGNATURE), b""
    while kind != b"IEND":
        file.seek(at)
        size, kind = struct.unpack(">I4s", file.read(8))
        yield kind, size
        at += size + 12


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I4s", len(data), kind) + data + zlib.crc32(kind + data).to_bytes(4)


def _inflated(data: bytes) -> bytes:
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(data, MAX_BLOCK)
    except zlib.error:
        return b""
    if inflater.unconsumed_tail:
        raise OverflowError
    return data


def _text(kind: bytes, data: bytes) -> tuple[str, bytes]:
    keyword, _, text = data.partition(b"\0")
    if kind == b"zTXt":
        text = _inflated(text[1:])
    elif kind == b"iTXt":  # a flag, a method, the language and the keyword in it come first
        packed, text = text.startswith(b"\1"), text[2:].split(b"\0", 2)[-1]
        text = _inflated(text) if packed else text
    return keyword.decode("latin-1"), text


def _from_hex(text: bytes) -> bytes:
    try:  # a name and a length come first
        return bytes.fromhex(text.lstrip(b"\n").split(b"\n", 2)[2].decode())
    except (IndexError, ValueError):
        return b""


def _colour(chunks: dict[bytes, bytes]) -> ColourTags:
    cicp, points = chunks.get(b"cICP", b""), chunks.get(b"cHRM", b"")
    gamma = int.from_bytes(chunks.get(b"gAMA", b"")[:4])
    white_first = [n / _SCALE for n in struct.unpack(">8I", points)] if len(points) == 32 else []
    return ColourTags(
        cicp=(cicp[0], cicp[1]) if len(cicp) == 4 else None,
        video_levels=len(cicp) == 4 and not cicp[3],
        profile=_inflated(chunks.get(b"iCCP", b"").partition(b"\0")[2][1:]),
        srgb=b"sRGB" in chunks,
        gamma=_SCALE / gamma if gamma else None,
        chromaticities=tuple(white_first[2:] + white_first[:2]) if any(white_first) else None,
        hdr10=_hdr10(chunks),
    )


def _hdr10(chunks: dict[bytes, bytes]) -> Hdr10:
    display = chunks.get(b"mDCV") or chunks.get(b"mDCv", b"")
    levels = chunks.get(b"cLLI") or chunks.get(b"cLLi", b"")
    *points, most, least = _MASTERING.unpack(display) if len(display) == 24 else (0,) * 10
    mastering = (a / b for a, b in zip((*points, least, most), CODE_SCALES, strict=True))
    light = struct.unpack(">2I", levels) if len(levels) == 8 else ()
    return Hdr10.stated(mastering, Light(*(n / _PER_NIT for n in light)) if light else None)


def _colour_chunks(tags: ColourTags) -> Iterator[tuple[bytes, bytes]]:
    if tags.cicp:
        yield b"cICP", bytes((*tags.cicp, 0, not tags.video_levels))
    if tags.profile:
        yield b"iCCP", b"ICC profile\0\0" + zlib.compress(tags.profile)
    elif tags.srgb:
        yield b"sRGB", b"\0"
    if tags.gamma:
        yield b"gAMA", round(_SCALE / tags.gamma).to_bytes(4)
    if points := tags.chromaticities:
        yield b"cHRM", struct.pack(">8I", *(round(n * _SCALE) for n in points[6:] + points[:6]))
    if codes := tags.hdr10.mastering_codes:
        yield b"mDCV", _MASTERING.pack(*codes[:8], codes[9], codes[8])
    if light := tags.hdr10.light:
        yield b"cLLI", struct.pack(">2I", *(round(n * _PER_NIT) for n in light))


def _density(density: exif.Density) -> tuple[int, int, bool]:
    """Return pixels per metre, or just their ratio where whole numbers would spoil it."""
    scale = {1: 1, 2: 100 / 2.54, 3: 100}[density.unit]
    x, y = round(density.x * scale), round(density.y * scale)
    if x and abs(y / x / density.pixel_aspect - 1) < 5e-4:
        return x, y, density.unit != 1
    ratio = Fraction(density.pixel_aspect).limit_denominator(10_000)
    return ratio.denominator, ratio.numerator, False


def _other_chunks(header: Header) -> Iterator[tuple[bytes, bytes]]:
    credits = header.credits
    if density := header.density:
        yield b"pHYs", struct.pack(">2I?", *_density(density))
    if credits.exif:
        yield b"eXIf", credits.exif
    if credits.xmp:
        yield b"iTXt", _XMP.encode() + bytes(5) + credits.xmp
    if block := credits.resource_block():
        lines = block.hex("\n", -36)
        text = f"\nIPTC profile\n{len(block):8}\n{lines}\n"
        yield b"zTXt", f"{_RAW}iptc\0\0".encode() + zlib.compress(text.encode())
    for keyword, text in () if header.own else credits.texts:
        name = keyword.encode("latin-1", "replace")[:79]
        yield (
            (b"tEXt", name + b"\0" + text.encode())
            if text.isascii()
            else (
                b"iTXt",
                name + bytes(5) + text.encode(),
            )
        )
