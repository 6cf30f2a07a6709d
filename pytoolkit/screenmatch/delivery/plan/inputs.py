"""What the names of inputs stand for: files, sequences, and what folders hold."""

import os
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Final, Literal, TypeAlias

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.footage import locate
from screenmatch.media.sequences import Pattern, patterns_in
from screenmatch.media.source import Kind
from screenmatch.media.stills.decoding import opened
from screenmatch.media.stills.formats import PICTURE_SUFFIXES, RAW_SUFFIXES
from screenmatch.media.stills.headers import kind_of, read_header
from screenmatch.media.stills.reader import is_picture
from screenmatch.media.video.codecs import CONTAINERS

__all__ = ["PIPE", "Input", "Place", "find_input", "inputs_in"]

PIPE: Final = "-"  # as text. A file of that name is a Path.
Place: TypeAlias = Path | Pattern | Literal["-"]

# Camera raw counts, so that it is refused by name and not passed over.
_MEDIA_SUFFIXES = {
    *PICTURE_SUFFIXES,
    *RAW_SUFFIXES,
    *CONTAINERS,
    *(".3gp", ".avi", ".flv", ".ivf", ".m2ts", ".m4v", ".mpeg", ".mpg", ".mts", ".ogv", ".ts"),
    *(".webm", ".wmv"),
}
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")
_TRAITS = (
    *("Orientation", "PixelAspectRatio", "oiio:BitsPerSample", "oiio:ColorSpace"),
    *("Exif:ColorSpace", "ICCProfile:profile_description", "chromaticities", "colorInteropID"),
)
_ICC_HEADER = 128  # bytes
_LISTED = 4  # names in a note


@dataclass(frozen=True)
class Input:
    place: Place
    kind: Kind


def find_input(path: Path) -> Input:
    """Return what a path names. A folder stands for its one sequence."""
    place = locate(path)
    if isinstance(place, Pattern):
        return Input(place, "sequence")
    with suppress(ScreenmatchError):  # opening it will say what is wrong
        if is_picture(place):
            return Input(place, "still")
    return Input(place, "video")


def inputs_in(folder: Path, *, only_frames: bool) -> list[Input]:
    """Return all of a folder's sequences, stills and clips.

    With `only_frames`, some frames are asked for by number, and a lone sequence is all.
    """
    with os.scandir(folder) as entries:
        shown = {each.name: each.is_dir() for each in entries if not each.name.startswith(".")}
    files = sorted(name for name, is_folder in shown.items() if not is_folder)
    media = [name for name in files if Path(name).suffix.lower() in _MEDIA_SUFFIXES]
    patterns = patterns_in(folder)
    paddings = Counter((each.prefix, each.suffix) for each in patterns)
    only_sequence = only_frames and len(patterns) == 1
    found, taken = [], set(_SYSTEM_FILES)
    for pattern in patterns:
        start, end = pattern.prefix, pattern.suffix
        near = (name for name in media if name.startswith(start) and name.endswith(end))
        frames = [name for name in near if pattern.number(name) is not None]
        is_series = paddings[start, end] == 1 and (len(frames) > 1 or frames == media)
        if only_sequence or (is_series and _are_alike(folder, frames)):
            found.append(Input(pattern, "sequence"))
            taken.update(frames)
    if not only_sequence:
        found += [find_input(folder / name) for name in media if name not in taken]
        taken.update(media)
    if not found:
        raise ScreenmatchError(
            f"{folder}: holds no numbered pictures, stills or videos. Name a file or a sequence."
        )
    others = [name for name in files if name not in taken and name.lower() not in taken]
    others += [name + os.sep for name, is_folder in sorted(shown.items()) if is_folder]
    if others:
        what = "sequence has such frames" if only_sequence else "pictures and videos are taken"
        more = len(others[_LISTED:])
        listed = ", ".join(others[:_LISTED]) + f" and {more} more" * bool(more)
        warn(f"{folder}: only its {what}, so not {listed}.")
    return found


def _are_alike(folder: Path, names: list[str]) -> bool:
    """Say whether pictures could be one shot's frames. A damaged one has no say."""
    found = filter(None, (_traits(folder / name) for name in names))
    first = next(found, None)
    return first is not None and all(each == first for each in found)


def _traits(path: Path) -> list[object] | None:
    """Return what a picture's header says of its size, its shape and its colour."""
    with suppress(ScreenmatchError, OSError, UnicodeError):
        header = read_header(path, kind := kind_of(path))
        with opened(path, kind, header) as file:
            spec = file.spec()
            stated = map(spec.getattribute, _TRAITS)
            # Each frame may have its own light levels, and its profile its own date.
            tags = header.colour
            hdr10 = replace(tags.hdr10, light=None)
            colour = replace(tags, profile=tags.profile[_ICC_HEADER:], hdr10=hdr10)
            return [spec.full_width, spec.full_height, str(spec.format), colour, *stated]
    return None
