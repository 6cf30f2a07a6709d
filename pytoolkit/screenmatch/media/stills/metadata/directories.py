"""The directories of tagged fields that TIFF files and Exif blocks are made of.

Pillow's reader of them guesses types and garbles UTF-8 as it writes; this copies bytes. A change
is appended, so that all else stays where it was: makers' notes hold offsets that only they know.
"""

import os
import struct
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import BinaryIO, Literal, Self, TypeAlias

import numpy as np

from screenmatch.media.stills.metadata.credits import MAX_BLOCK

__all__ = ["EXIF", "INTEROP", "SIGNATURES", "Directory", "Field", "Structure", "detached", "find"]

SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
EXIF, GPS, INTEROP = 34665, 34853, 40965  # fields that point to further directories

_BYTE, _TEXT, _SHORT, _LONG, _RATIO, _OPAQUE, _SIGNED_RATIO, _LONG8 = 1, 2, 3, 4, 5, 7, 10, 16
_WORDS = {1: "u1", 2: "u1", 3: "u2", 4: "u4", 5: "u4", 6: "i1", 7: "u1", 8: "i2", 9: "i4"}
_WORDS |= {10: "i4", 11: "f4", 12: "f8", 13: "u4", 16: "u8", 17: "i8", 18: "u8", 129: "u1"}
_UNICODE = b"UNICODE\0"  # starts an Exif comment in UTF-16, whose byte order is the file's
_MAX_FIELDS = 4096


@dataclass(frozen=True)
class Field:
    """A field's type and its values, most significant byte first."""

    kind: int
    data: bytes
    place: tuple[int, int] | None = field(default=None, compare=False)  # count and offset

    @classmethod
    def short(cls, value: int) -> Self:
        return cls(_SHORT, value.to_bytes(2))

    @classmethod
    def long(cls, value: int) -> Self:
        return cls(_LONG, value.to_bytes(4))

    @classmethod
    def text(cls, value: str) -> Self:
        return cls(_TEXT, value.encode() + b"\0")

    @classmethod
    def ratio(cls, value: float) -> Self:
        return cls(
            _RATIO, struct.pack(">2I", *Fraction(value).limit_denominator(1000).as_integer_ratio())
        )

    @classmethod
    def block(cls, data: bytes, *, opaque: bool = False) -> Self:
        return cls(_OPAQUE if opaque else _BYTE, data)

    @property
    def numbers(self) -> list[float]:
        words: list[float] = np.frombuffer(self.data, ">" + _WORDS[self.kind]).tolist()
        if self.kind in (_RATIO, _SIGNED_RATIO):
            return [a / b if b else 0 for a, b in zip(words[::2], words[1::2], strict=True)]
        return words


Directory: TypeAlias = "dict[int, Field | Directory]"


def find(directory: Directory, *tags: int) -> Field:
    """Return the field at the end of a path of tags. One that is absent is empty."""
    found: Field | Directory = directory
    for tag in tags:
        found = found.get(tag, {}) if isinstance(found, dict) else {}
    return found if isinstance(found, Field) else Field(_OPAQUE, b"")


def detached(directory: Directory) -> Directory:
    """Return a copy that can be written to another file."""
    return {
        tag: detached(each) if isinstance(each, dict) else replace(each, place=None)
        for tag, each in directory.items()
        if isinstance(each, dict) or each.data
    }


class Structure:
    """A TIFF file or an Exif block. What is malformed raises ValueError or struct.error."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._size = file.seek(0, os.SEEK_END)
        start = self._read(0, 4)
        if start not in SIGNATURES:
            raise ValueError("no TIFF header")
        self.order: Literal["little", "big"] = "little" if start[:2] == b"II" else "big"
        self._word = 8 if b"+" in start else 4  # BigTIFF's offsets are longer
        self._counter = 8 if b"+" in start else 2

    def links(self) -> list[int]:
        """Return where each page's offset is stored, and then the link that ends the chain."""
        links = {self._word: None}
        at = self._word
        while 0 < (offset := self._number(at, self._word)) < self._size:
            at = offset + self._counter + self._number(offset, self._counter) * self._entry
            if at in links:
                break
            links[at] = None
        return list(links)

    def page(self, index: int) -> Directory:
        """Return the directory of a page."""
        return self.directory(self._number(self.links()[index], self._word))

    def directory(self, offset: int, children: tuple[int, ...] = (EXIF, GPS)) -> Directory:
        """Return the directory at an offset. A field larger than `MAX_BLOCK` is left unread."""
        count = self._number(offset, self._counter)
        if not offset or count > _MAX_FIELDS:
            raise ValueError("no directory")
        fields: Directory = {}
        budget = min(2 * self._size, 4 * MAX_BLOCK)  # since fields can overlap
        for index in range(count):
            at = offset + self._counter + index * self._entry
            tag, kind = self._number(at, 2), self._number(at + 2, 2)
            if kind not in _WORDS:
                continue
            values, at = self._number(at + 4, self._word), at + 4 + self._word
            size, place = values * _width(kind), None
            if size > self._word:
                at = self._number(at, self._word)
                place = (values, at)
            if at + size > self._size:
                continue
            data = self._read(at, size) if size <= min(MAX_BLOCK, budget) else b""
            budget -= len(data)
            found = Field(kind, self.swapped(kind, data), place)
            if tag in children:
                with suppress(ValueError, IndexError, OverflowError):
                    below = (INTEROP,) if tag == EXIF else ()
                    fields[tag] = self.directory(int(found.numbers[0]), below)
            elif tag not in (EXIF, GPS, INTEROP):
                fields[tag] = found
        return fields

    def replace(self, index: int, directory: Directory, *, last: bool = False) -> None:
        """Append a page's new directory, and link it in. With `last`, no page follows it."""
        links = self.links()
        following = 0 if last else self._number(links[index + 1], self._word)
        offset = self._append_directory(directory, following)
        self._file.seek(links[index])
        self._file.write(offset.to_bytes(self._word, self.order))

    def swapped(self, kind: int, data: bytes) -> bytes:
        """Turn values from the file's byte order to that of a `Field`, or back."""
        if self.order == "big":
            return data
        if kind == _OPAQUE and data.startswith(_UNICODE) and not len(data) % 2:
            return _UNICODE + self.swapped(_SHORT, data[len(_UNICODE) :])
        return np.frombuffer(data, _WORDS[kind]).byteswap().tobytes()

    @property
    def _entry(self) -> int:
        return 4 + 2 * self._word

    def _append_directory(self, directory: Directory, following: int = 0) -> int:
        table = len(directory).to_bytes(self._counter, self.order)
        for tag, each in sorted(directory.items()):
            if isinstance(each, dict):
                offset = self._append_directory(each).to_bytes(self._word)
                each = Field(_LONG if self._word == 4 else _LONG8, offset)
            data, count = self.swapped(each.kind, each.data), len(each.data) // _width(each.kind)
            if each.place or len(data) > self._word:
                count, at = each.place or (count, self._append(data))
                data = at.to_bytes(self._word, self.order)
            table += tag.to_bytes(2, self.order) + each.kind.to_bytes(2, self.order)
            table += count.to_bytes(self._word, self.order) + data.ljust(self._word, b"\0")
        return self._append(table + following.to_bytes(self._word, self.order))

    def _append(self, data: bytes) -> int:
        end = self._file.seek(0, os.SEEK_END)
        self._size = end + self._file.write(bytes(end % 2) + data)
        return end + end % 2

    def _read(self, at: int, size: int) -> bytes:
        self._file.seek(min(at, self._size))
        return self._file.read(size)

    def _number(self, at: int, size: int) -> int:
        return int.from_bytes(self._read(at, size), self.order)


def _width(kind: int) -> int:
    return int(_WORDS[kind][1]) * (2 if kind in (_RATIO, _SIGNED_RATIO) else 1)
