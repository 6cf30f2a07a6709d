"""HEIC and AVIF stills. FFmpeg decodes each tile, and they are put together here.

OpenImageIO's wheel reads neither, and Pillow gives AVIF only at 8 bits and without its CICP tag.
"""

import struct
from dataclasses import dataclass, replace
from typing import BinaryIO

import numpy as np

from screenmatch.media.colour_tags.cicp import HDR_TRANSFERS, LUMA_WEIGHTS, UNTAGGED
from screenmatch.media.colour_tags.stated import ColourTags
from screenmatch.media.stills.containers.boxes import exif_in
from screenmatch.media.stills.containers.header import ANIMATED, Header
from screenmatch.media.stills.containers.heif_items import Cursor, Item, Items
from screenmatch.media.stills.metadata.credits import Credits
from screenmatch.media.stills.metadata.exif import Density
from screenmatch.method.arrays import Image, check_size, from_float

__all__ = ["decode", "is_heif", "read"]

_BRANDS = {b"mif1", b"mif2", b"msf1", b"heic", b"heix", b"avif", b"avis"}
_DECODERS = {b"hvc1": ("hevc", b"hvcC"), b"av01": ("libdav1d", b"av1C"), b"avc1": ("h264", b"avcC")}
_DERIVED = (b"grid", b"iden")
_ALPHA = (b"urn:mpeg:hevc:2015:auxid:1\0", b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha")
_RGB, _YCGCO, _BT601 = 0, 8, 6  # matrices
_WIDE_GAMUTS = (9, 11, 12)  # primaries
_MAX_DEPTH = 4  # of pictures made from others


@dataclass(frozen=True)
class _Coding:
    """What a picture's planes mean."""

    primaries: int
    transfer: int
    matrix: int
    full_range: bool
    bits: int


def is_heif(head: bytes) -> bool:
    """Say whether a file that starts so is HEIF, and not a video in the same kind of box."""
    brands = {head[at : at + 4] for at in range(8, min(int.from_bytes(head[:4]), len(head)), 4)}
    return head[4:8] == b"ftyp" and bool(brands & _BRANDS)


def read(file: BinaryIO) -> Header:
    """Return all but the samples."""
    items = Items(file)
    if items.has_tracks:
        return Header(refusal=ANIMATED)
    number = _base(items)
    picture, tile = items[number], _first_tile(items, items[number])
    header = Header(size=_size(picture), lost=_lost(items, number))
    if tile.kind not in _DECODERS:
        kind = tile.kind.decode("ascii", "replace")
        header.refusal = f"is a HEIF of the kind {kind!r}, which cannot be read. Export a TIFF."
    starts = [(item, start) for item in (picture, tile) for start in (b"prof", b"rICC")]
    profiles = (item.property(b"colr", start) for item, start in starts)
    header.colour = ColourTags(profile=next(filter(None, profiles), b""))
    if aspect := picture.property(b"pasp"):
        across, down = struct.unpack(">2I", aspect)
        turned = int.from_bytes(picture.property(b"irot")) % 2
        header.density = Density.of(*((across, down) if turned else (down, across)), 1)
    if b"prem" in picture.references:
        header.alpha = "premultiplied"
    blocks = items.referring(b"cdsc", number)
    exif = (exif_in(items.data(item)) for item in blocks if item.kind == b"Exif")
    xmp = (items.data(item) for item in blocks if b"application/rdf+xml" in item.description)
    header.credits = Credits(next(exif, b""), next(xmp, b""))
    return header


def decode(file: BinaryIO, header: Header) -> tuple[Image, int]:
    """Return the picture, upright, and its bits per sample. Complete the header's colour."""
    items = Items(file)
    number = _base(items)
    values, coding = _picture(items, items[number])
    # Phones leave video's usual codes in the tiles of an sRGB photograph.
    deliberate = coding.transfer in HDR_TRANSFERS or coding.primaries in _WIDE_GAMUTS
    if _nclx(items, items[number]) or (deliberate and not header.colour.profile):
        header.colour = replace(header.colour, cicp=(coding.primaries, coding.transfer))
    values = _as_seen(values, items[number])
    for item in items.referring(b"auxl", number):
        if _is_alpha(item):
            alpha = _picture(items, item)[0][..., :1]
            # Writers disagree on whether alpha repeats the picture's crop and turn.
            alpha = _as_seen(alpha, item if _changes(item) else items[number])
            values = np.dstack([values, _resized(alpha[..., 0], values.shape[:2])])
            break
    return from_float(values, np.uint8 if coding.bits <= 8 else np.uint16), coding.bits


def _base(items: Items) -> int:
    primary = items[items.primary]
    return primary.references[b"dimg"][0] if primary.kind == b"tmap" else items.primary


def _first_tile(items: Items, item: Item) -> Item:
    for _ in range(_MAX_DEPTH):
        item = items[item.references[b"dimg"][0]] if item.kind in _DERIVED else item
    return item


def _size(item: Item) -> tuple[int, int]:
    width, height = struct.unpack(">4x2I", item.property(b"ispe"))
    return width, height


def _is_alpha(item: Item) -> bool:
    return item.property(b"auxC")[4:].startswith(_ALPHA)


def _lost(items: Items, number: int) -> list[str]:
    parts = {each for item in items.values() for each in item.references.get(b"dimg", ())}
    others = [
        item
        for each, item in items.items()
        if each != number and item.property(b"ispe") and each not in parts
        if b"thmb" not in item.references and not _is_alpha(item)
    ]
    return ["a gain map, a depth map or a further picture"] if others else []


def _nclx(items: Items, item: Item) -> bytes:
    return item.property(b"colr", b"nclx") or _first_tile(items, item).property(b"colr", b"nclx")


def _picture(items: Items, item: Item, depth: int = 0) -> tuple[Image, _Coding]:
    """Return RGB or grey as floats, before the item's own crop and turn."""
    if depth > _MAX_DEPTH:
        raise ValueError("its pictures are made from each other")
    if item.kind == b"iden":
        source = items[item.references[b"dimg"][0]]
        values, coding = _picture(items, source, depth + 1)
        return _as_seen(values, source), coding
    planes, coding = _grid(items, item) if item.kind == b"grid" else _planes(items, item)
    if stated := _nclx(items, item):
        primaries, transfer, matrix, flags = struct.unpack(">3HB", stated)
        matrix = coding.matrix if matrix == 2 else matrix
        coding = _Coding(primaries, transfer, matrix, bool(flags >> 7), coding.bits)
    width, height = _size(item)
    if planes[0].shape[0] < height or planes[0].shape[1] < width:
        raise ValueError("its tiles do not cover it")
    return _to_rgb(planes[:1] if _is_alpha(item) else planes, coding)[:height, :width], coding


def _grid(items: Items, item: Item) -> tuple[list[Image], _Coding]:
    rows, columns = (each + 1 for each in struct.unpack_from("2x2B", items.data(item)))
    tiles = [items[number] for number in item.references[b"dimg"]]
    if len(tiles) != rows * columns:
        raise ValueError("tiles are missing")
    check_size(columns * max(_size(t)[0] for t in tiles), rows * max(_size(t)[1] for t in tiles))
    decoded = [_planes(items, tile) for tile in tiles]
    planes = [
        np.block(
            [[each[0][index] for each in decoded[row * columns :][:columns]] for row in range(rows)]
        )
        for index in range(len(decoded[0][0]))
    ]
    return planes, decoded[0][1]


def _planes(items: Items, item: Item) -> tuple[list[Image], _Coding]:
    import av

    name, configuration = _DECODERS[item.kind]
    width, height = _size(item)
    check_size(width, height)
    decoder = av.CodecContext.create(name, "r")
    assert isinstance(decoder, av.VideoCodecContext)
    decoder.extradata = item.property(configuration)
    decoder.options = {"err_detect": "explode", "max_pixels": str((width + 256) * (height + 256))}
    try:
        frame = (decoder.decode(av.Packet(items.data(item))) + decoder.decode(None))[-1]
    except (av.FFmpegError, IndexError) as error:
        raise ValueError("a tile cannot be decoded") from error
    bits = frame.format.components[0].bits
    word = np.dtype("u1" if bits <= 8 else "<u2")
    planes = [
        np.frombuffer(memoryview(plane), word).reshape(plane.height, -1)[:, : plane.width]
        for plane in frame.planes
    ]
    full = frame.color_range == 2 or frame.format.name.startswith("yuvj")
    return planes, _Coding(frame.color_primaries, frame.color_trc, frame.colorspace, full, bits)


def _to_rgb(planes: list[Image], coding: _Coding) -> Image:
    """Undo the range and the matrix, as in clause 8.3 of H.273."""
    step, top = 2 ** (coding.bits - 8), 2**coding.bits - 1
    black, span, colour_span = (
        (0, top, top) if coding.full_range else np.array([16, 219, 224]) * step
    )
    luma = (planes[0].astype(np.float32) - int(black)) / int(span)
    if len(planes) == 1:
        return luma[..., None]
    if coding.matrix == _RGB and planes[1].shape == luma.shape:
        blue, red = ((each.astype(np.float32) - int(black)) / int(span) for each in planes[1:3])
        return np.dstack([red, luma, blue])
    cb, cr = (
        _doubled((each.astype(np.float32) - 128 * step) / int(colour_span), luma.shape)
        for each in planes[1:3]
    )
    if coding.matrix == _YCGCO:
        return np.dstack([luma - cb + cr, luma + cb, luma - cb - cr])
    matrix = _BT601 if coding.matrix in UNTAGGED else coding.matrix
    if matrix not in LUMA_WEIGHTS:
        raise NotImplementedError(f"a HEIF with the rare matrix {matrix}")
    kr, kb = LUMA_WEIGHTS[matrix]
    red, blue = luma + 2 * (1 - kr) * cr, luma + 2 * (1 - kb) * cb
    return np.dstack([red, (luma - kr * red - kb * blue) / (1 - kr - kb), blue])


def _doubled(chroma: Image, shape: tuple[int, ...]) -> Image:
    """Bring subsampled chroma to `shape`. An odd side's last sample covers one pixel, not two."""
    height, width = (n if n == m else 2 * n for n, m in zip(chroma.shape, shape, strict=True))
    return _resized(chroma, (height, width))[: shape[0], : shape[1]]


def _resized(plane: Image, shape: tuple[int, ...]) -> Image:
    from PIL import Image as Pillow

    if plane.shape == shape:
        return plane
    picture = Pillow.fromarray(np.ascontiguousarray(plane))
    return np.asarray(picture.resize((shape[1], shape[0]), Pillow.Resampling.BILINEAR))


def _changes(item: Item) -> list[tuple[bytes, bytes]]:
    return [each for each in item.properties if each[0] in (b"clap", b"irot", b"imir")]


def _as_seen(values: Image, item: Item) -> Image:
    for kind, body in _changes(item):
        if kind == b"irot":
            values = np.rot90(values, body[0] & 3)
        elif kind == b"imir":
            values = np.flip(values, body[0] & 1)
        else:
            box = Cursor(body)
            width, height, right, down = (
                box.number(4, signed=True) / max(box.number(4), 1) for _ in range(4)
            )
            left = max(int(right + (values.shape[1] - width) / 2), 0)
            top = max(int(down + (values.shape[0] - height) / 2), 0)
            values = values[top : top + round(height), left : left + round(width)]
    return values
