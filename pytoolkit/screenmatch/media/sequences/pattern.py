"""The names of a sequence's frames."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from screenmatch.media.stills.formats import PICTURE_SUFFIXES

__all__ = ["Pattern", "patterns_in"]

# The last mark counts, so that a name may hold such signs before it. fileseq is given it alone,
# since it would take the 2 of reel2####.exr for a frame, and find no mark in a@2x.####.png.
_MARKED = re.compile(r"(.*)((?<!#)#+|%(?:0\d)?d|\$F\d?(?=[._-]))(.*)", re.DOTALL)
# An @ is common in names (logo@2x.png), so it counts only before a separator.
_AT_MARKED = re.compile(r"(.*)(?<!@)(@+)([._-].*)", re.DOTALL)
_NUMBERED = re.compile(r"(.*?)([0-9]{1,12})([^0-9]*)", re.DOTALL)


@dataclass(frozen=True)
class Pattern:
    """The names of a sequence's frames. A minus sign counts towards the padding, as in printf.

    >>> Pattern.parse(Path("shot.%04d.exr")).path(12).name
    'shot.0012.exr'
    """

    folder: Path
    prefix: str
    padding: int
    suffix: str

    @classmethod
    def parse(cls, path: Path) -> Self | None:
        """Return the pattern that a name holds, if any."""
        match = _MARKED.fullmatch(path.name) or _AT_MARKED.fullmatch(path.name)
        if not match:
            return None
        from fileseq.constants import PAD_STYLE_HASH1  # slow to import
        from fileseq.filesequence import FileSequence

        padding = FileSequence.getPaddingNum(match[2], PAD_STYLE_HASH1)
        return cls(path.parent, match[1], padding, match[3])

    @property
    def name(self) -> str:
        return f"{self.prefix}{'#' * self.padding}{self.suffix}"

    def __str__(self) -> str:
        return str(self.folder / self.name)

    def path(self, number: int) -> Path:
        return self.folder / self._name_of(number)

    def number(self, name: str) -> int | None:
        """Return the frame that has this file name, if one has."""
        digits = name.removeprefix(self.prefix).removesuffix(self.suffix)
        plain = re.fullmatch("-?[0-9]{1,12}", digits)
        return int(digits) if plain and name == self._name_of(int(digits)) else None

    def existing(self) -> list[int]:
        """Return the frames that are on disk, in order."""
        numbers = map(self.number, _names(self.folder))
        return sorted(number for number in numbers if number is not None)

    def _name_of(self, number: int) -> str:
        return f"{self.prefix}{number:0{self.padding}}{self.suffix}"


def patterns_in(folder: Path) -> list[Pattern]:
    """Return a folder's sequences. Hidden files, such as macOS's ._ ones, are no frames."""
    numerals: dict[tuple[str, str], set[str]] = defaultdict(set)
    for name in _names(folder):
        stem, dot, extension = name.rpartition(".")
        match = _NUMBERED.fullmatch(stem)
        if match and not name.startswith(".") and dot + extension.lower() in PICTURE_SUFFIXES:
            numerals[match[1], match[3] + dot + extension].add(match[2])
    for prefix, suffix in sorted(numerals):
        # In shot-0001 the dash parts the name from the number, and in shot.-001 it is a sign.
        before = prefix.removesuffix("-")
        signed = (before, suffix) in numerals or before.endswith(".")
        if before != prefix and signed and all(map(int, numerals[prefix, suffix])):
            numerals[before, suffix] |= {f"-{each}" for each in numerals.pop((prefix, suffix))}
    return [
        Pattern(folder, prefix, padding, suffix)
        for (prefix, suffix), found in sorted(numerals.items())
        for padding in _paddings(found)
    ]


def _paddings(numerals: set[str]) -> list[int]:
    padded = {len(each) for each in numerals if str(int(each)) != each}
    return sorted(padded | {min(map(len, numerals))})


def _names(folder: Path) -> Iterator[str]:
    with suppress(FileNotFoundError, NotADirectoryError), os.scandir(folder) as entries:
        yield from (entry.name for entry in entries)
