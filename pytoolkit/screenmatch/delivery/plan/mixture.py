"""A sequence that a stopped job left half replaced must not pass for one render."""

from collections import defaultdict
from contextlib import suppress

from screenmatch.delivery.plan.tags import read_tag
from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import Frames, brief_frames
from screenmatch.media.source import Source
from screenmatch.media.stills import read_record

__all__ = ["check_one_render"]


def check_one_render(source: Source, numbers: Frames) -> None:
    """Refuse frames whose own tags say that they were made with different settings."""
    # A master has no tags, and is spared a look at every frame.
    if not _renders(source, Frames.of(sorted({numbers[0], numbers[-1]}))):
        return
    first, *others = _renders(source, numbers).values()
    if others:
        raise ScreenmatchError(
            f"{source.path}: frames {brief_frames(sorted(n for each in others for n in each))} "
            f"were made with other settings than frame {first[0]}. Finish that render with "
            "--resume --overwrite, or take the frames as they are with --mixed."
        )


def _renders(source: Source, numbers: Frames) -> dict[str, list[int]]:
    """Return the frames of each render. Those that screenmatch did not write have no say."""
    renders = defaultdict(list)
    for number, path in zip(numbers, source.files(numbers), strict=True):
        with suppress(ScreenmatchError):  # which reading the frame will raise
            if tag := read_tag(read_record(path)):
                renders[str(tag.get("recipe"))].append(number)
    return renders
