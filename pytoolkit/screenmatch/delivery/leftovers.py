"""What a killed job leaves: the hidden halves of files, and a video's segments."""

import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from screenmatch.delivery.claims import Claims
from screenmatch.delivery.recipe import digest
from screenmatch.files import PARTIAL_SUFFIX

__all__ = ["discard_segments", "find_partials", "remove_files", "segment_folder"]

_PARTIAL = re.compile(rf"\.(.+)\.[0-9a-f]+{re.escape(PARTIAL_SUFFIX)}", re.DOTALL)
_LONGEST_NAME = 240  # bytes, which leaves room within the 255 that file systems allow


def find_partials(folder: Path, is_ours: Callable[[str], bool]) -> list[Path]:
    """Return a folder's unfinished files, given a test of their final names."""
    with os.scandir(folder) as entries:
        matches = (_PARTIAL.fullmatch(entry.name) for entry in entries)
        return [folder / match[0] for match in matches if match and is_ours(match[1])]


def remove_files(paths: Iterable[Path]) -> None:
    """Remove those that can be removed."""
    for path in paths:
        with suppress(OSError):
            path.unlink()


def segment_folder(video: Path) -> Path:
    name = video.name
    if len(os.fsencode(name)) > _LONGEST_NAME:
        name = digest(name)
    return video.with_name(f".{name}.screenmatch")


def discard_segments(video: Path) -> None:
    """Remove a video's segments and their folder, unless a job is at work on them."""
    folder = segment_folder(video)
    claims = Claims(folder / Claims.NAME)
    with suppress(OSError):
        with claims.turn():
            if claims.others():
                return
            remove_files(list(folder.iterdir()))
        folder.rmdir()
