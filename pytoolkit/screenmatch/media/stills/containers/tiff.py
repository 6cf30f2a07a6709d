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
_WIDTH, _HEIGHT, _BITS, _SAMPLES, _EXTRA_SAMPLES, _FORMAT = 256, 257, 258, 277, 338, 339
_PALETTE, _JPEG, _STRAIGHT, _FLOAT = 3, 7, 2, 3  # values of those fields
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
    _check_samples(fields, count, header)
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


def _check_samples(fields: Directory, pages: int, header: Header) -> None:
    """Provide for the kinds of sample that OpenImageIO misreads."""

    def value(tag: int) -> int:
        return int(exif.first(fields, (tag,)))

    if value(_SAMPLES) == 4 and _EXTRA_SAMPLES not in fields:  # as OpenCV writes it
        header.alpha = "straight"
    palette_alpha = value(_PHOTOMETRIC) == _PALETTE and value(_SAMPLES) > 1
    if palette_alpha or (value(_COMPRESSION), value(_EXTRA_SAMPLES)) == (_JPEG, _STRAIGHT):
        header.alpha, header.decoder = "straight", "pillow"
        header.size = value(_WIDTH), value(_HEIGHT)
        if pages > 1:
            header.refusal = "has several pages, and alpha in a palette or JPEG. Save it plainly."
    if (value(_BITS), value(_FORMAT)) == (24, _FLOAT):
        header.refusal = "has 24-bit floats, which cannot be read. Save it with 16 or 32 bits."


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
