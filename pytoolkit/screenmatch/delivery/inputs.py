"""What the names of inputs stand for: files, sequences, and what folders hold."""

import os
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Final, Literal, NamedTuple, TypeAlias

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
_CAMERA_STEM = re.compile(r"(?=.*[A-Z])[A-Z_][A-Z0-9_]{3}[0-9]{4}")
# The last number is a day or a time of day: IMG_20240101_101500, 2024-01-01 at 10.15.00 (2).
_DATED_STEM = re.compile(
    r".*(?<!\d)(19|20)\d\d[-_.]?(0[1-9]|1[0-2])[-_.]?(0[1-9]|[12]\d|3[01])"
    r"(\D{0,5}([0-2]\d|\d\D)\D?[0-5]\d\D?[0-5]\d(\d{3})?)?\D*(\(\d+\))?"
)
_APP_STEM = re.compile(r"(PXL_\d{8}|IMG-\d{8}-WA|(?i:screen ?shot|whatsapp)).*")
_FILM_SUFFIXES = (".dpx", ".exr")  # frames, however they are numbered
_LOOK = ("Orientation", "oiio:ColorSpace", "Exif:ColorSpace", "ICCProfile:profile_description")
_SPARSE_STEP = 100
_SIZE_SAMPLES = 8
_LISTED = 4  # names in a note, and so the most files that a shot can stand for


@dataclass(frozen=True)
class Input:
    place: Place
    kind: Kind
    series: Pattern | None = None  # its folder's one pattern, if that was taken for stills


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

    A lone shot is also all if it has only a few files beside it, such as a reference movie.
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
        only = len(patterns) == 1
        lone = only and len(frames) == sum(map(_is_media, names)) == 1 and not _is_stamped(frames)
        is_shot = alike[start, end] == 1 and _is_shot(pattern, frames, only=only)
        if lone or is_shot or begun(pattern):
            found.append(Input(pattern, "sequence"))
            names = sorted(set(names).difference(frames))
            if only and _are_extras(beside := [*filter(_is_media, names)], len(frames)):
                if beside:
                    warn(
                        f"{folder}: stands for its shot, {pattern.name}, so not for "
                        f"{', '.join(beside)}. Name any other file to have it made too."
                    )
                return found
    files = [find_input(folder / name) for name in names if _is_media(name)]
    if len(patterns) == 1 and not found:
        files = [replace(each, series=patterns[0]) for each in files]
    found += files
    if not found:
        raise ScreenmatchError(
            f"{folder}: holds no numbered pictures, stills or videos. Name a file or a sequence."
        )
    others = [name for name in names if not _is_media(name) and name.lower() not in _SYSTEM_FILES]
    others += [name + os.sep for name, is_folder in sorted(shown.items()) if is_folder]
    if others and (len(found) > 1 or found[0].kind != "sequence"):
        more = len(others[_LISTED:])
        listed = ", ".join(others[:_LISTED]) + f" and {more} more" * bool(more)
        warn(f"{folder}: only its pictures and videos are taken, so not {listed}.")
    return found


def _is_media(name: str) -> bool:
    """Camera raw counts, so that it is refused by name and not passed over."""
    suffix = Path(name).suffix.lower()
    return any(suffix in each for each in (PICTURE_SUFFIXES, RAW_SUFFIXES, _VIDEO_SUFFIXES))


def _are_extras(names: list[str], frames: int) -> bool:
    """Tell what is kept beside a shot of so many frames from the rest of a batch."""
    taken = any(_CAMERA_STEM.fullmatch(Path(name).stem) or _is_stamped([name]) for name in names)
    return len(names) <= min(_LISTED, frames - 1) and not taken


def _is_stamped(names: list[str]) -> bool:
    """Say whether all were named by a phone or an app, or for when they were taken."""
    stems = (name.rpartition(".")[0] for name in names)
    return all(_APP_STEM.fullmatch(each) or _DATED_STEM.fullmatch(each) for each in stems)


def _is_shot(pattern: Pattern, names: list[str], *, only: bool) -> bool:
    """Tell the frames of one shot from photographs that only happen to be numbered.

    `only` says that the folder has no other numbered pictures.
    """
    if len(names) < 2:
        return False
    first = Path(names[0])
    if first.suffix.lower() not in _FILM_SUFFIXES:
        numbers = sorted(pattern.number(name) or 0 for name in names)
        steps = [after - before for before, after in pairwise(numbers)]
        is_camera = _CAMERA_STEM.fullmatch(first.stem) and first.suffix.lower() in (".jpg", ".jpeg")
        if is_camera or _is_stamped(names):  # only a time-lapse is a shot
            if not only or set(steps) != {1} or _APP_STEM.fullmatch(first.stem):
                return False
            return len({*filter(None, (_header(pattern.folder / name) for name in names))}) <= 1
        is_regular = len(steps) > 1 and len(set(steps)) == 1
        if median(steps) > _SPARSE_STEP and not is_regular:
            return False
    samples = (pattern.folder / names[index] for index in spread(len(names), _SIZE_SAMPLES))
    sizes = Counter(each.size for each in map(_header, samples) if each)
    return not sizes or max(sizes.values()) > 0.75 * sizes.total()


class _Header(NamedTuple):
    size: tuple[int, int]
    look: tuple[str, ...]  # its orientation and what it says of its colour


def _header(path: Path) -> _Header | None:
    with suppress(TypeError, UnicodeError):  # a name or a message that is not UTF-8
        if path.is_file() and (file := oiio.ImageInput.open(str(path))):
            spec = file.spec()
            file.close()
            look = tuple(str(spec.getattribute(each)) for each in _LOOK)
            return _Header((spec.full_width, spec.full_height), look)
        oiio.geterror()
    return None
