"""Which input goes to which outputs. All names are settled before any picture is read."""

import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from screenmatch.delivery.plan.inputs import PIPE, Input, Place, find_input, inputs_in
from screenmatch.delivery.request.request import Request
from screenmatch.errors import ScreenmatchError
from screenmatch.media.sequences import Pattern
from screenmatch.media.stills.damage import check_file
from screenmatch.media.stills.formats import FORMATS, PICTURE_SUFFIXES, format_for
from screenmatch.media.video.codecs import CONTAINERS
from screenmatch.spec.screens import Screen

__all__ = ["Route", "find_routes", "is_video", "named_for"]

LADDER_MARK = "{to}"

_WRITABLE = {suffix for each in FORMATS.values() for suffix in each.suffixes}
# In a folder, for inputs of a kind that is only read.
_OTHER_STILLS, _OTHER_VIDEOS = ".tif", ".mp4"


@dataclass(frozen=True)
class Route:
    input: Input
    outputs: tuple[Place, ...]  # one for each rung
    into_folder: bool  # under the input's own name
    makes_folders: bool


def is_video(place: Place) -> bool:
    return place == PIPE or (isinstance(place, Path) and place.suffix.lower() in CONTAINERS)


def find_routes(sources: Sequence[str], output: str, request: Request) -> list[Route]:
    """Return a route for each input that `sources` name or hold."""
    if not (sources and all(sources) and output):  # as an unset variable leaves it
        raise ScreenmatchError("a name is empty. Give the input and the output.")
    if request.rungs[1:] and LADDER_MARK not in output:
        raise ScreenmatchError(
            f"{output}: is one name for {len(request.rungs)} screens. Put {LADDER_MARK} in it to "
            "make a version for each, or give one --to."
        )
    template, paths = Path(output), [Path(each) for each in sources]
    names = [_file_name(rung.target) for rung in request.rungs]
    is_folder = output.endswith(("/", "\\")) or all(_named(template, n).is_dir() for n in names)
    if PIPE in (*sources, output):
        return [_piped(sources, output, names, is_folder)]
    if len(paths) == 1 and not (paths[0].exists() or Pattern.parse(paths[0])):
        check_file(paths[0])  # or else the output's name might be blamed
    if len(paths) > 1 and not is_folder:
        if is_video(template) or template.suffix.lower() in PICTURE_SUFFIXES:
            raise ScreenmatchError(
                f"{output}: is not a folder, and several inputs need one. End with a folder, or "
                "name a sequence by its pattern, as 'shot.####.exr'."
            )
        is_folder = True
    elif not (template.suffix or Pattern.parse(template)):
        is_folder = is_folder or paths[0].is_dir() or find_input(paths[0]).kind == "sequence"
    routes, only_frames = [], request.frames is not None
    for path in paths:
        many = is_folder and path.is_dir()
        for each in inputs_in(path, only_frames=only_frames) if many else [find_input(path)]:
            outputs = (_output(each, template, name, is_folder) for name in names)
            makes = is_folder or LADDER_MARK in str(template.parent)
            routes.append(Route(each, tuple(outputs), is_folder, makes))
    return routes


def _piped(sources: Sequence[str], output: str, names: list[str], is_folder: bool) -> Route:
    if len(sources) > 1 or (is_folder and output != PIPE):
        raise ScreenmatchError(
            "a pipe, -, goes with one other name, and not with an output folder."
        )
    for name, stream, side in ((sources[0], sys.stdin, "input"), (output, sys.stdout, "output")):
        if name == PIPE and (stream is None or stream.isatty()):
            raise ScreenmatchError(
                f"- stands for Y4M on standard {side}, which is no pipe or file. "
                "Connect a program with |, or name a file."
            )
    source = Input(PIPE, "pipe") if sources[0] == PIPE else find_input(Path(sources[0]))
    if output == PIPE:
        return Route(source, (PIPE,), False, False)
    outputs = (_output(source, Path(output), name, is_folder=False) for name in names)
    return Route(source, tuple(outputs), False, LADDER_MARK in str(Path(output).parent))


def named_for(template: Path, screen: Screen) -> Path:
    """Return a path with a screen's name in place of the ladder's mark."""
    return _named(template, _file_name(screen))


def _file_name(screen: Screen) -> str:
    """Return a screen's name in signs that every file system takes."""
    return re.sub(r"[^\w.,@+-]", "_", screen.name.replace(":", "x"))


def _named(template: Path, name: str) -> Path:
    return Path(str(template).replace(LADDER_MARK, name))


def _output(source: Input, template: Path, name: str, is_folder: bool) -> Place:
    """Return the file or the sequence to write. Only what the user typed is searched for marks."""
    path, place = _named(template, name), source.place
    if is_folder and isinstance(place, Pattern):
        return replace(place, folder=path, suffix=_writable(place.suffix, source))
    if is_folder and isinstance(place, Path):
        return path / _writable(place.name, source)
    if source.kind != "still" and not is_video(path) and (pattern := Pattern.parse(template)):
        prefix, suffix = (e.replace(LADDER_MARK, name) for e in (pattern.prefix, pattern.suffix))
        format_for(path)
        return Pattern(path.parent, prefix, pattern.padding, suffix)
    if not is_video(path):
        format_for(path, also=() if source.kind == "still" else tuple(CONTAINERS))
    return path


def _writable(name: str, source: Input) -> str:
    """Return the end of a name as it is, or with an extension that can be written."""
    stem, dot, extension = name.rpartition(".")
    suffixes, other = (
        (CONTAINERS.keys(), _OTHER_VIDEOS) if source.kind == "video" else (_WRITABLE, _OTHER_STILLS)
    )
    if dot + extension.lower() in suffixes:
        return name
    return (stem if dot else name) + other
