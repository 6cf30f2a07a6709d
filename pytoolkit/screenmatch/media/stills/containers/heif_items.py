"""The items of a HEIF or AVIF file, and how they refer to each other (ISO/IEC 23008-12)."""

import io
import os
from dataclasses import dataclass, field
from typing import BinaryIO

from screenmatch.media.stills.containers.boxes import boxes
from screenmatch.media.stills.containers.header import read_block

__all__ = ["Cursor", "Item", "Items"]


class Cursor(io.BytesIO):
    """The fields of a box, most significant byte first."""

    def number(self, size: int, *, signed: bool = False) -> int:
        return int.from_bytes(read_block(self, size), signed=signed)

    def version(self) -> tuple[int, int]:
        """Read the version and the flags that many boxes start with."""
        return self.number(1), self.number(3)

    def boxes(self) -> list[tuple[bytes, bytes]]:
        """Read the boxes that fill the rest."""
        return [(kind, self.read(size)) for kind, size in boxes(self, self.tell())]


@dataclass
class Item:
    """A coded picture, one that is made from others, or a block of metadata."""

    kind: bytes
    hidden: bool
    description: bytes  # its name and, for a block, its media type
    extents: list[tuple[int, int]] = field(default_factory=list)  # offsets and lengths
    inline: bool = False  # its data lie among the boxes that describe it
    properties: list[tuple[bytes, bytes]] = field(default_factory=list)  # in their order
    references: dict[bytes, list[int]] = field(default_factory=dict)  # to other items, by kind

    def property(self, kind: bytes, start: bytes = b"") -> bytes:
        """Return the first property of a kind that has this start, less the start; or nothing."""
        bodies = (body for name, body in self.properties if name == kind)
        return next((body[len(start) :] for body in bodies if body.startswith(start)), b"")


class Items(dict[int, Item]):
    """A file's items, by number. What is malformed raises EOFError or LookupError."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._size = file, file.seek(0, os.SEEK_END)
        self.has_tracks, meta = False, {}
        for kind, size in boxes(file):
            self.has_tracks |= kind == b"moov"
            if kind == b"meta":
                meta = dict(Cursor(read_block(file, size)[4:]).boxes())
        if self.has_tracks and not meta:
            return
        self._inline = meta.get(b"idat", b"")
        self.primary = int.from_bytes(meta[b"pitm"][4:])
        self._read_kinds(Cursor(meta[b"iinf"]))
        self._read_places(Cursor(meta[b"iloc"]))
        self._read_references(Cursor(meta.get(b"iref", bytes(4))))
        self._read_properties(Cursor(meta[b"iprp"]).boxes())

    def data(self, item: Item) -> bytes:
        """Return an item's bytes."""
        file = io.BytesIO(self._inline) if item.inline else self._file
        size, pieces = len(self._inline) if item.inline else self._size, []
        if sum(length or size for _, length in item.extents) > size:
            raise EOFError
        for offset, length in item.extents:
            if offset + length > size:
                raise EOFError
            file.seek(offset)
            pieces.append(file.read(length or -1))
        return b"".join(pieces)

    def referring(self, kind: bytes, number: int) -> list[Item]:
        """Return the items that refer to one in this way."""
        return [item for item in self.values() if number in item.references.get(kind, ())]

    def _read_kinds(self, box: Cursor) -> None:
        box.number(4 if box.version()[0] else 2)
        for _, body in box.boxes():
            entry = Cursor(body)
            version, flags = entry.version()
            number, _ = entry.number(4 if version > 2 else 2), entry.number(2)
            self[number] = Item(entry.read(4), bool(flags & 1), entry.read())

    def _read_places(self, box: Cursor) -> None:
        version, _ = box.version()
        offset, length = divmod(box.number(1), 16)
        base, index = divmod(box.number(1), 16)
        wide = 4 if version > 1 else 2
        for _ in range(box.number(wide)):
            item = self[box.number(wide)]
            item.inline = bool(version and box.number(2) & 15)
            _, start, count = box.number(2), box.number(base), box.number(2)
            for _ in range(count if offset + length else 1):
                box.number(index if version else 0)
                item.extents.append((start + box.number(offset), box.number(length)))

    def _read_references(self, box: Cursor) -> None:
        wide = 4 if box.version()[0] else 2
        for kind, body in box.boxes():
            entry = Cursor(body)
            item, count = self[entry.number(wide)], entry.number(2)
            item.references.setdefault(kind, []).extend(entry.number(wide) for _ in range(count))

    def _read_properties(self, children: list[tuple[bytes, bytes]]) -> None:
        properties = Cursor(dict(children)[b"ipco"]).boxes()
        for box in (Cursor(body) for kind, body in children if kind == b"ipma"):
            version, flags = box.version()
            for _ in range(box.number(4)):
                item = self[box.number(4 if version else 2)]
                for _ in range(box.number(1)):
                    # The top bit says whether it is essential. Zero is no property.
                    if index := box.number(2) & 0x7FFF if flags & 1 else box.number(1) & 0x7F:
                        item.properties.append(properties[index - 1])
