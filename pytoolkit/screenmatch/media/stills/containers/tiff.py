"""The fields of a TIFF page, but for those that say how its samples are stored."""

from contextlib import suppress
from typing import BinaryIO

from screenmatch.media.stills.containers.header import CAMERA_RAW, Header
from screenmatch.media.stills.metadata import exif
from screenmatch.media.stills.metadata.credits import IPTC, Credits, parse_resources
from screenmatch.media.stills.metadata.directories import (
    Directory,
    Field,
    Structure,
    detached,
    find,
)

__all__ = ["embed", "read"]

_KIND, _COMPRESSION, _PHOTOMETRIC, _SUB_PAGES = 254, 259, 262, 330
_WIDTH, _HEIGHT, _SAMPLES, _EXTRA_SAMPLES = 256, 257, 277, 338
_PALETTE = 3  # a photometric interpretation
_XMP, _IPTC, _RESOURCES, _LAYERS, _DNG = 700, 33723, 34377, 37724, 50706
_MOSAICS = (32803, 34892)  # photometric interpretations of a sensor's own samples
_USUAL_COMPRESSION = (*range(1, 9), 32773, 32809, 32946)
_STORAGE = frozenset(
    (
        *range(254, 269),  # size, depth, compression and the like
        *(273, 274, *range(277, 285), *range(286, 294), 296),  # strips, turn, density, place
        *(317, *range(320, 348), *range(512, 533)),  # palettes, tiles, inks, JPEG and Y'CbCr
        *(*range(32995, 32999), *range(33300, 33307), 34675),  # volumes, windows, ICC
    )
)
_BLOCKS = (_XMP, _IPTC, _RESOURCES, _LAYERS)
_POINTERS = (13, 18)  # types of field


def read(file: BinaryIO, page: int | None = None) -> Header:
    """Return the header of `page`, or else of the first that is no thumbnail."""
    structure, header = Structure(file), Header()
    fields = first = structure.page(0)
    count = len(structure.links()) - 1
    if page is None:
        full = (index for index in range(count) if not _is_reduced(structure.page(index)))
        page = next(full, 0) if _is_reduced(first) else 0
    if 0 < page < count:
        header.part, fields = page, structure.page(page)
    below = []
    for offset in find(first, _SUB_PAGES).numbers[:16]:
        with suppress(ValueError):
            below.append(structure.directory(int(offset)))
    if _DNG in first or any(exif.first(f, (_PHOTOMETRIC,)) in _MOSAICS for f in (fields, *below)):
        header.refusal = CAMERA_RAW
    elif _is_reduced(fields) and not all(map(_is_reduced, below)):
        header.refusal = "its pages are only thumbnails of its picture. Save it as a plain TIFF."
    elif below:
        header.lost.append("smaller copies or further pictures")
    if _LAYERS in fields:
        header.lost.append("Photoshop's layers")
    if (compression := exif.first(fields, (_COMPRESSION,)) or 1) not in _USUAL_COMPRESSION:
        header.rarity = f"a TIFF with the rare compression {compression:g}"
    samples = exif.first(fields, (_SAMPLES,))
    if samples == 4 and _EXTRA_SAMPLES not in fields:  # as OpenCV writes it
        header.alpha = "straight"
    if exif.first(fields, (_PHOTOMETRIC,)) == _PALETTE and samples > 1:
        header.alpha, header.decoder = "straight", "pillow"
        header.size = int(exif.first(fields, (_WIDTH,))), int(exif.first(fields, (_HEIGHT,)))
        if count > 1:
            header.refusal = "has a palette with alpha, and several pages. Save it as plain RGB."
    resources = parse_resources(_block(structure, fields, _RESOURCES))
    if iptc := _block(structure, fields, _IPTC):
        resources[IPTC] = (b"", iptc)
    header.density = exif.Density.in_fields(fields)
    header.credits = Credits(
        exif.pack(_descriptive(fields)),
        _block(structure, fields, _XMP).rstrip(b"\0"),
        resources=resources,
    )
    return header


def embed(file: BinaryIO, header: Header) -> None:
    """Give a page the metadata of `header` and no other, in place."""
    structure, credits = Structure(file), header.credits
    fields = {tag: each for tag, each in structure.page(header.part).items() if tag in _STORAGE}
    fields |= detached(_descriptive(exif.parse(credits.exif)))
    fields |= (header.density or exif.Density(1, 1, 1)).fields()  # which baseline TIFF requires
    if credits.xmp:
        fields[_XMP] = Field.block(credits.xmp)
    if credits.iptc:
        fields[_IPTC] = Field.block(credits.iptc, opaque=True)
    if credits.resources.keys() - {IPTC} and (block := credits.resource_block()):
        fields[_RESOURCES] = Field.block(block)
    structure.replace(header.part, fields)


def _is_reduced(fields: Directory) -> bool:
    return exif.first(fields, (_KIND,)) % 2 == 1


def _block(structure: Structure, fields: Directory, tag: int) -> bytes:
    found = find(fields, tag)
    if found.place and not found.data:
        raise OverflowError
    return structure.swapped(found.kind, found.data)  # Photoshop calls IPTC's bytes long words


def _descriptive(fields: Directory) -> Directory:
    return {
        tag: each
        for tag, each in fields.items()
        if tag not in _STORAGE and tag not in _BLOCKS
        if isinstance(each, dict) or each.kind not in _POINTERS
    }
