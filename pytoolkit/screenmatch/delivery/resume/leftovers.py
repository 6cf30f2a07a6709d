"""The hidden folder in which a video's segments outlive a job."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from screenmatch.delivery.plan.tags import digest
from screenmatch.delivery.resume.claims import Claims

__all__ = ["discard_segments", "remove_files", "segment_folder"]

_LONGEST_NAME = 240  # bytes, which leaves room within the 255 that file systems allow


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
