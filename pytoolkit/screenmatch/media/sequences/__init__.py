"""Numbered picture files: shot.####.exr, shot.%04d.exr, or the one sequence in a folder."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import MAX_FRAMES, brief_frames, spread
from screenmatch.media.reading import Reading
from screenmatch.media.stills import TaggedPicture, read_still
from screenmatch.media.stills.formats import PICTURE_SUFFIXES

__all__ = ["Pattern", "Sequence", "read_frame"]

_PATTERN = re.compile(r"(.*?)(?:(#+)|%(0\d)?d)([^#%]*)", re.DOTALL)
_NUMBERED = re.compile(r"(.*?)([0-9]{1,12})([^0-9]*)", re.DOTALL)


@dataclass(frozen=True)
class Pattern:
    """The names of a sequence's frames.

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
        match = _PATTERN.fullmatch(path.name)
        if not match:
            return None
        return cls(path.parent, match[1], len(match[2] or "") or int(match[3] or 1), match[4])

    @property
    def name(self) -> str:
        return f"{self.prefix}{'#' * self.padding}{self.suffix}"

    def __str__(self) -> str:
        return str(self.folder / self.name)

    def path(self, number: int) -> Path:
        return self.folder / f"{self.prefix}{number:0{self.padding}}{self.suffix}"

    def number(self, name: str) -> int | None:
        """Return the frame that has this file name, if one has."""
        digits = name.removeprefix(self.prefix).removesuffix(self.suffix)
        if not re.fullmatch("-?[0-9]{1,12}", digits):
            return None
        return (
            int(digits)
            if name == f"{self.prefix}{int(digits):0{self.padding}}{self.suffix}"
            else None
        )

    def existing(self) -> list[int]:
        """Return the frames that are on disk, in order."""
        numbers = map(self.number, _names(self.folder))
        return sorted(number for number in numbers if number is not None)


@dataclass(frozen=True)
class Sequence:
    """A sequence on disk, and how to read it."""

    pattern: Pattern
    numbers: list[int]
    reading: Reading

    @classmethod
    def open(cls, pattern: Pattern, reading: Reading) -> Self:
        if numbers := pattern.existing():
            return cls(pattern, numbers, reading)
        others = _listing(_patterns_in(pattern.folder))
        cure = f"The folder holds {others}." if others else "Check the path."
        raise ScreenmatchError(f"{pattern}: no frames have such names. {cure}")

    @classmethod
    def in_folder(cls, folder: Path, reading: Reading) -> Self:
        patterns = _patterns_in(folder)
        if not patterns:
            raise ScreenmatchError(
                f"{folder}: holds no numbered pictures. Name a file or a sequence."
            )
        if len(patterns) > 1:
            raise ScreenmatchError(f"{folder}: holds {_listing(patterns)}. Name one of them.")
        return cls.open(patterns[0], reading)

    def read(self, number: int) -> TaggedPicture:
        return read_frame(self.pattern, number, self.reading)

    def first(self) -> TaggedPicture:
        """Return the first frame that can be read. It stands for them all."""
        middle = (self.numbers[index] for index in spread(len(self.numbers), 8))
        return next(self._readable([*self.numbers[:4], *middle]))

    def samples(self, count: int) -> Iterator[TaggedPicture]:
        """Yield up to `count` frames, evenly spread, passing over those that cannot be read."""
        return self._readable([self.numbers[index] for index in spread(len(self.numbers), count)])

    def select(self, frames: list[int] | None) -> tuple[list[int], list[int]]:
        """Return those of `frames` that are present, and the gaps. None stands for all."""
        first, last = self.numbers[0], self.numbers[-1]
        if frames is None and last - first >= MAX_FRAMES:
            return self.numbers, []  # dates or serial numbers, between which nothing is missing
        on_disk = set(self.numbers)
        wanted = range(first, last + 1) if frames is None else frames
        present = [number for number in wanted if number in on_disk]
        if not present:
            raise ScreenmatchError(
                f"{self.pattern}: has none of the frames {brief_frames(wanted)}. "
                f"Choose from {brief_frames(self.numbers)}."
            )
        return present, [number for number in wanted if number not in on_disk]

    def _readable(self, numbers: list[int]) -> Iterator[TaggedPicture]:
        errors = []
        for number in numbers:
            try:
                yield self.read(number)
            except ScreenmatchError as error:
                errors.append(str(error))
        if len(errors) == len(numbers):
            raise ScreenmatchError(errors[0])


def read_frame(pattern: Pattern, number: int, reading: Reading) -> TaggedPicture:
    """Read one frame of a sequence."""
    still = read_still(pattern.path(number), reading.display, video_levels=reading.video_levels)
    still.number = number
    return still


def _names(folder: Path) -> Iterator[str]:
    with suppress(FileNotFoundError, NotADirectoryError), os.scandir(folder) as entries:
        yield from (entry.name for entry in entries)


def _patterns_in(folder: Path) -> list[Pattern]:
    """Return a folder's sequences. Hidden files, such as macOS's ._ ones, are no frames."""
    widths: dict[tuple[str, str], set[tuple[int, bool]]] = defaultdict(set)
    for name in _names(folder):
        stem, dot, extension = name.rpartition(".")
        match = _NUMBERED.fullmatch(stem)
        if match and not name.startswith(".") and dot + extension.lower() in PICTURE_SUFFIXES:
            widths[match[1], match[3] + dot + extension].add((len(match[2]), match[2][0] == "0"))
    return [
        Pattern(folder, prefix, padding, suffix)
        for (prefix, suffix), found in sorted(widths.items())
        for padding in sorted({width for width, padded in found if padded} | {min(found)[0]})
    ]


def _listing(patterns: list[Pattern]) -> str:
    return ", ".join(each.name for each in patterns[:4]) + (" and more" if patterns[4:] else "")
