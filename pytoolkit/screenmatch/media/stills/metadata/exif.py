"""Reading and changing an Exif block (CIPA DC-008)."""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from screenmatch.media.stills.metadata.directories import (
    EXIF,
    INTEROP,
    Directory,
    Field,
    Structure,
    detached,
    find,
)

__all__ = [
    "COLOUR_SPACE",
    "GAMMA",
    "HEIGHT",
    "INTEROP_INDEX",
    "MAKER_NOTE",
    "ORIENTATION",
    "PREFIX",
    "PRIMARIES",
    "TEXT_TAGS",
    "TRANSFER_TABLE",
    "WHITE",
    "WIDTH",
    "Changes",
    "Density",
    "first",
    "pack",
    "parse",
    "updated",
    "within",
]

PREFIX = b"Exif\0\0"  # which JPEG needs, and some programs write elsewhere too

ORIENTATION, TRANSFER_TABLE, WHITE, PRIMARIES = (274,), (301,), (318,), (319,)
COLOUR_SPACE, GAMMA, INTEROP_INDEX = (EXIF, 40961), (EXIF, 42240), (EXIF, INTEROP, 1)
WIDTH, HEIGHT, MAKER_NOTE = (EXIF, 40962), (EXIF, 40963), (EXIF, 37500)
# By PNG's keywords.
TEXT_TAGS = {"Title": 269, "Description": 270, "Software": 305, "Author": 315, "Copyright": 33432}

_X_DENSITY, _Y_DENSITY, _UNIT = 282, 283, 296
_EMPTY = b"II*\0\0\0\0\0"

Changes = Mapping[tuple[int, ...], Field | None]  # by path; None removes


@dataclass(frozen=True)
class Density:
    """Pixels per unit, across and down. The unit is 1 for none, 2 for inches or 3 for cm."""

    x: float
    y: float
    unit: int

    @classmethod
    def of(cls, x: float, y: float, unit: float) -> Self | None:
        """Return the density, unless the numbers make no sense."""
        known = int(unit) if unit in (2, 3) else 1
        return cls(x, y, known) if 0.001 < x < 1e6 and 0.001 < y < 1e6 else None

    @classmethod
    def in_fields(cls, fields: Directory) -> Self | None:
        x, y, unit = (first(fields, (tag,)) for tag in (_X_DENSITY, _Y_DENSITY, _UNIT))
        return cls.of(x, y, unit or 2)

    @property
    def pixel_aspect(self) -> float:
        """A pixel is the wider, the fewer there are to the inch."""
        return self.y / self.x

    def fields(self) -> dict[int, Field]:
        x, y = Field.ratio(self.x), Field.ratio(self.y)
        return {_X_DENSITY: x, _Y_DENSITY: y, _UNIT: Field.short(self.unit)}


def first(fields: Directory, path: tuple[int, ...]) -> float:
    """Return a field's first number, or 0."""
    return next(iter(find(fields, *path).numbers), 0)


def parse(block: bytes) -> Directory:
    """Return a block's fields: none if it is malformed."""
    try:
        return Structure(io.BytesIO(block)).page(0)
    except ValueError:
        return {}


def pack(fields: Directory) -> bytes:
    """Return a new block that holds just these fields."""
    file = io.BytesIO(_EMPTY)
    Structure(file).replace(0, detached(fields), last=True)
    return file.getvalue() if fields else b""


def updated(block: bytes, changes: Changes, *, thumbnail: bool) -> bytes:
    """Return the block with `changes`, and byte for byte as it was if they change nothing."""
    fields = parse(block)
    was_empty, changed = not fields, False
    for (*above, tag), value in changes.items():
        if find(fields, *above, tag).data == (value.data if value else b""):
            continue
        directory, changed = fields, True
        for each in above:
            below = directory.setdefault(each, {})
            assert isinstance(below, dict)
            directory = below
        if value:
            directory[tag] = value
        else:
            del directory[tag]
    if was_empty:
        return pack(fields) if changed else block
    file = io.BytesIO(block)
    structure = Structure(file)
    if changed or (not thumbnail and len(structure.links()) > 2):
        structure.replace(0, fields, last=not thumbnail)
    return file.getvalue()


def within(fields: Directory, room: int) -> Directory:
    """Return the fields less the largest, so that they pack into `room` bytes."""

    def up_to(directory: Directory, size: int) -> Directory:
        return {
            tag: up_to(each, size) if isinstance(each, dict) else each
            for tag, each in directory.items()
            if isinstance(each, dict) or len(each.data) <= size
        }

    choices = (up_to(fields, room >> halvings) for halvings in range(room.bit_length() + 1))
    return next(each for each in choices if len(pack(each)) <= room)
