"""What OpenImageIO overlooks in the formats that need little of our own."""

import re
import struct
from typing import BinaryIO

from screenmatch.media.colour_tags.stated import ColourTags
from screenmatch.media.stills.containers.boxes import boxes
from screenmatch.media.stills.containers.header import Header, not_rgb, read_block
from screenmatch.media.stills.metadata import exif
from screenmatch.media.stills.metadata.credits import IPTC, MAX_BLOCK, Credits, parse_resources

__all__ = [
    "JP2_SIGNATURES",
    "read_bmp",
    "read_exr",
    "read_gif",
    "read_jp2",
    "read_psd",
    "read_targa",
]

JP2_SIGNATURES = (b"\0\0\0\x0cjP  ", b"\xff\x4f\xff\x51")  # in boxes, and bare

_EXR_HEAD = 1 << 16  # bytes that are searched
_BMP_RUNS = (1, 2)  # its run-length codings
_PSD_MODELS = {4: "CMYK", 7: "multichannel", 8: "duotone", 9: "Lab"}
_PSD_VERSION, _PSD_EXIF, _PSD_XMP = 1057, 1058, 1060
_JP2_MODELS = {12: "CMYK", 14: "Lab"}
_JP2_SIZ = 43  # bytes of a stream, up to its first component's depth
_JP2_CINEMA = range(3, 8)  # profiles
_JP2_EXIF = b"JpgTiffExif->JP2"
_JP2_XMP = bytes.fromhex("be7acfcb97a942e89c71999491e3afac")
_JP2_IPTC = bytes.fromhex("33c7a4d2b81d4723a0baf1a3e097ad38")


def read_exr(file: BinaryIO) -> Header:
    """Return the size of an EXR's first part, and whether it has subsampled channels."""
    head, header = file.read(_EXR_HEAD), Header()
    if window := re.search(rb"(?s)dataWindow\0box2i\0.{4}(.{16})", head):
        left, top, right, bottom = struct.unpack("<4i", window[1])
        header.size = right - left + 1, bottom - top + 1
    # Each channel has a name, a type and flags, and then a step across and a step down.
    channels = re.search(rb"(?s)channels\0chlist\0.{4}((?:[^\0]+\0.{16})+)", head)
    steps = re.findall(rb"(?s)[^\0]+\0.{8}(.{8})", channels[1] if channels else b"")
    if any(struct.unpack("<2i", each) != (1, 1) for each in steps):
        header.decoder, header.rarity = "subsampled", "an EXR with subsampled channels"
    return header


def read_psd(file: BinaryIO) -> Header:
    """Return a Photoshop file's credits, and refuse one that holds no flat RGB picture."""
    file.seek(0)
    height, width, model, palette = struct.unpack(">14x2I2xHI", file.read(30))
    read_block(file, palette)
    resources = parse_resources(read_block(file, int.from_bytes(file.read(4))))
    data = {number: each[1] for number, each in resources.items()}
    credits = Credits(data.get(_PSD_EXIF, b""), data.get(_PSD_XMP, b""), resources=resources)
    header = Header(credits, size=(width, height))
    if model in _PSD_MODELS:
        header.refusal = not_rgb(_PSD_MODELS[model])
    elif data.get(_PSD_VERSION, b"")[4:5] == b"\0":  # its flat picture is blank
        header.refusal = "holds only layers. Flatten it, or save it with Maximize Compatibility."
    return header


def read_jp2(file: BinaryIO) -> Header:
    """Return a JPEG 2000 file's credits, and whether it is a cinema's frame."""
    header, blocks = Header(), {}
    stream = file.read(_JP2_SIZ)
    for kind, size in () if stream.startswith(JP2_SIGNATURES[1]) else boxes(file):
        stream = file.read(_JP2_SIZ) if kind == b"jp2c" else stream
        if kind in (b"uuid", b"jp2h"):
            body = read_block(file, size)
            blocks[body[:16]] = body[16:]
            space = re.search(rb"(?s)colr\x01..\0\0\0(.)", body) if kind == b"jp2h" else None
            if space and ord(space[1]) in _JP2_MODELS:
                header.refusal = not_rgb(_JP2_MODELS[ord(space[1])])
    if stream[40:42] == b"\0\2":  # components
        header.size = int.from_bytes(stream[8:12]), int.from_bytes(stream[12:16])
        header.rarity = "a grey JPEG 2000 with alpha and other than 8 bits"
        header.decoder = "pillow" if stream[42:] == b"\7" else None
    header.colour = ColourTags(cinema=int.from_bytes(stream[6:8]) in _JP2_CINEMA)
    header.credits = Credits(
        blocks.get(_JP2_EXIF, b"").removeprefix(exif.PREFIX),
        blocks.get(_JP2_XMP, b""),
        resources={IPTC: (b"", blocks[_JP2_IPTC])} if _JP2_IPTC in blocks else {},
    )
    return header


def read_bmp(file: BinaryIO) -> Header:
    """Return a bitmap's profile, and say whether a fourth byte is alpha."""
    file.seek(14)
    info = file.read(124).ljust(124, b"\0")
    (size,), header = struct.unpack_from("<I", info), Header()
    compression, x, y, alpha_mask = struct.unpack_from("<I4x2i20xI", info, 16)
    if size >= 40:
        header.density = exif.Density.of(x / 100, y / 100, 3)
    if size >= 40 and compression in _BMP_RUNS:
        width, height = struct.unpack_from("<2i", info, 4)
        header.decoder, header.size = "pillow", (width, abs(height))
    if not (alpha_mask and (size >= 56 or compression == 6)):
        header.alpha = "padding"
    if size >= 124 and info[56:60] == b"DEBM":  # an embedded profile
        offset, length = struct.unpack_from("<2I", info, 112)
        file.seek(14 + offset)
        header.colour = ColourTags(profile=read_block(file, length))
    return header


def read_targa(file: BinaryIO) -> Header:
    """Say what a Targa file's fourth channel is."""
    file.seek(17)
    alpha_bits = read_block(file, 1)[0] & 15
    size = file.seek(0, 2)
    file.seek(max(size - 26, 0))
    footer = file.read()
    offset = int.from_bytes(footer[:4], "little")
    if b"TRUEVISION-XFILE" in footer and 0 < offset < size - 495:
        file.seek(offset + 494)
        kind = file.read(1)[0]
        return Header(alpha="padding" if kind < 3 else "premultiplied" if kind == 4 else None)
    return Header(alpha=None if alpha_bits else "doubtful")


def read_gif(file: BinaryIO) -> Header:
    """Return the profile and the XMP that a GIF's extensions hold."""
    file.seek(0)
    data, header = file.read(MAX_BLOCK), Header()
    if packet := re.search(rb"(?s)!\xff\x0bXMP DataXMP(.*?)\x01\xff\xfe", data):
        header.credits = Credits(xmp=packet[1])
    if found := re.search(rb"!\xff\x0bICCRGBG1012", data):
        at, pieces = found.end(), []
        while size := data[at]:
            pieces.append(data[at + 1 : at + 1 + size])
            at += 1 + size
        header.colour = ColourTags(profile=b"".join(pieces))
    return header
