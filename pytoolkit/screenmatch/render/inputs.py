"""What the names of inputs stand for: files, sequences, and what folders hold."""

import os
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Final, Literal, TypeAlias

import OpenImageIO as oiio

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.footage import locate
from screenmatch.media.frame_list import spread
from screenmatch.media.sequences import Pattern, patterns_in
from screenmatch.media.source import Kind
from screenmatch.media.stills.formats import PICTURE_SUFFIXES, RAW_SUFFIXES
from screenmatch.media.stills.reader import is_picture
from screenmatch.media.video.codecs import CONTAINERS

__all__ = ["PIPE", "Input", "Place", "find_input", "inputs_in"]

PIPE: Final = "-"  # as text. A file of that name is a Path.
Place: TypeAlias = Path | Pattern | Literal["-"]

_VIDEO_SUFFIXES = {
    *CONTAINERS,
    *(".3gp", ".avi", ".flv", ".ivf", ".m2ts", ".m4v", ".mpeg", ".mpg", ".mts", ".ogv", ".ts"),
    *(".webm", ".wmv"),
}
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")
# The Design rule for Camera File system: IMG_0042.JPG, DSC00042.JPG, P1000042.JPG.
_CAMERA_NAME = re.compile(r"(?=.*[A-Z])[A-Z_][A-Z0-9_]{3}[0-9]{4}\.(?i:jpe?g)")
_SIZE_SAMPLES = 8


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


def inputs_in(folder: Path, begun: Callable[[Pattern], bool], *, numbered: bool) -> list[Input]:
    """Return a folder's sequences, stills and clips. With `numbered`, a lone sequence is all.

    `begun` says whether pictures have already been rendered as a sequence, and so are one.
    """
    patterns = patterns_in(folder)
    if numbered and len(patterns) == 1:
        return [Input(patterns[0], "sequence")]
    with os.scandir(folder) as entries:
        shown = {each.name: each.is_dir() for each in entries if not each.name.startswith(".")}
    alike = Counter((each.prefix, each.suffix) for each in patterns)
    names, found = sorted(name for name, is_folder in shown.items() if not is_folder), []
    for pattern in patterns:
        start, end = pattern.prefix, pattern.suffix
        near = (name for name in names if name.startswith(start) and name.endswith(end))
        frames = [name for name in near if pattern.number(name) is not None]
        lone = len(patterns) == len(frames) == sum(map(_is_media, names)) == 1
        if lone or begun(pattern) or (alike[start, end] == 1 and _is_shot(folder, frames)):
            found.append(Input(pattern, "sequence"))
            names = sorted(set(names).difference(frames))
    found += [find_input(folder / name) for name in names if _is_media(name)]
    if not found:
        raise ScreenmatchError(
            f"{folder}: holds no numbered pictures, stills or videos. Name a file or a sequence."
        )
    others = [name for name in names if not _is_media(name) and name.lower() not in _SYSTEM_FILES]
    others += [name + os.sep for name, is_folder in sorted(shown.items()) if is_folder]
    if others and (len(found) > 1 or found[0].kind != "sequence"):
        listed = ", ".join(others[:4]) + (f" and {len(others) - 4} more" if others[4:] else "")
        warn(f"{folder}: only its pictures and videos are taken, so not {listed}.")
    return found


def _is_media(name: str) -> bool:
    """Camera raw counts, so that it is refused by name and not passed over."""
    suffix = Path(name).suffix.lower()
    return any(suffix in each for each in (PICTURE_SUFFIXES, RAW_SUFFIXES, _VIDEO_SUFFIXES))


def _is_shot(folder: Path, names: list[str]) -> bool:
    """Tell the frames of one shot from photographs that only happen to be numbered."""
    if len(names) < 2 or _CAMERA_NAME.fullmatch(names[0]):
        return False
    samples = (folder / names[index] for index in spread(len(names), _SIZE_SAMPLES))
    sizes = Counter(filter(None, map(_size, samples)))
    return not sizes or max(sizes.values()) > 0.75 * sizes.total()


def _size(path: Path) -> tuple[int, int] | None:
    with suppress(TypeError, UnicodeError):  # a name or a message that is not UTF-8
        if path.is_file() and (file := oiio.ImageInput.open(str(path))):
            spec = file.spec()
            file.close()
            return spec.full_width, spec.full_height
        oiio.geterror()
    return None
