"""One way in to a still, a sequence or a video."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from screenmatch.errors import ScreenmatchError
from screenmatch.media.film_matte import find_film_area
from screenmatch.media.frame_list import brief_frames, parse_frames
from screenmatch.media.reading import Reading
from screenmatch.media.sequences import Pattern, Sequence
from screenmatch.media.stills import TaggedPicture, read_still
from screenmatch.media.stills.reader import is_picture
from screenmatch.method.matte import Area, find_area
from screenmatch.spec.displays import Display, parse_display

if TYPE_CHECKING:
    from screenmatch.media.video.reader import Video

__all__ = ["Footage", "auto_area", "open_footage", "pick_frames", "sample_frames"]

MATTE_SAMPLES = 24

Footage: TypeAlias = "TaggedPicture | Sequence | Video"


def open_footage(path: Path, reading: Reading, threads: int | None = None) -> "Footage":
    """Open what `path` names. A file of that very name goes before a pattern."""
    if path.is_dir():
        return Sequence.in_folder(path, reading)
    if not path.exists() and (pattern := Pattern.parse(path)):
        return Sequence.open(pattern, reading)
    if is_picture(path):
        return read_still(path, reading.display, video_levels=reading.video_levels)
    from screenmatch.media.video.reader import Video

    return Video(path, reading, threads)


def sample_frames(
    source: str | os.PathLike[str],
    *,
    count: int = 8,
    frames: str | None = None,
    display: str | Display | None = None,
) -> Iterator[TaggedPicture]:
    """Yield up to `count` frames, evenly spread, or else just `frames`, such as "1001-1010x3"."""
    chosen = None if frames is None else parse_frames(frames)
    reading = Reading(None if display is None else parse_display(display))
    return pick_frames(open_footage(Path(source), reading), max(count, 1), chosen)


def pick_frames(
    footage: "Footage", count: int, numbers: list[int] | None
) -> Iterator[TaggedPicture]:
    """Yield the frames with these `numbers`, or else up to `count`, evenly spread."""
    if not isinstance(footage, TaggedPicture):
        return footage.samples(count) if numbers is None else _select_frames(footage, numbers)
    if numbers is not None:
        raise ScreenmatchError(f"{footage.label}: is one picture. Leave out --frames.")
    return iter([footage])


def auto_area(footage: "Footage", frame: TaggedPicture) -> Area:
    """Return what the auto matte leaves of `frame`. A film's is found from all of the film."""
    if isinstance(footage, TaggedPicture):
        return find_area(frame.pixels, frame.display)
    height, width, _ = shape = frame.pixels.shape
    alike = (each for each in footage.samples(MATTE_SAMPLES) if each.pixels.shape == shape)
    return find_film_area(alike) or Area(0, 0, width, height)


def _select_frames(footage: "Sequence | Video", numbers: list[int]) -> Iterator[TaggedPicture]:
    """Yield the frames with these numbers, all of which must be there."""
    if not isinstance(footage, Sequence):
        return map(footage.picture, footage.decode(numbers))
    if missing := footage.select(numbers)[1]:
        raise ScreenmatchError(
            f"{footage.pattern}: has no frame {brief_frames(missing)}. "
            f"Choose from {brief_frames(footage.numbers)}."
        )
    return map(footage.read, numbers)
