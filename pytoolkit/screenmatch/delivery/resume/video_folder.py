"""What lies hidden beside a video: the claim of the job that writes it, and its segments."""

import os
import shutil
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from screenmatch.delivery.plan.tags import digest
from screenmatch.delivery.resume.claims import Claims
from screenmatch.errors import ScreenmatchError
from screenmatch.files import make_folder, remove_partials

__all__ = ["claim_video", "discard_segments", "make_segment_folder", "segment_folder"]

_LONGEST_NAME = 240  # bytes, which leaves room within the 255 that file systems allow


def segment_folder(video: Path) -> Path:
    name = video.name
    if len(os.fsencode(name)) > _LONGEST_NAME:
        name = digest(name)
    return video.with_name(f".{name}.screenmatch")


def make_segment_folder(video: Path) -> None:
    """Make it, closed to those who may not read the video that it is to replace."""
    make_folder(folder := segment_folder(video))
    with suppress(OSError):  # there is none, or its storage has no modes
        old, new = video.stat(), folder.stat()
        shares_group = old.st_mode & stat.S_IRGRP and old.st_gid == new.st_gid
        if not old.st_mode & stat.S_IROTH:
            folder.chmod(new.st_mode & ~stat.S_IRWXO & ~(0 if shares_group else stat.S_IRWXG))


def discard_segments(video: Path) -> None:
    shutil.rmtree(segment_folder(video), ignore_errors=True)


@contextmanager
def claim_video(video: Path) -> Iterator[Claims]:
    """Make a video this job's alone, or refuse."""
    claims = Claims(segment_folder(video).with_suffix(f".{Claims.NAME}"))
    with ExitStack() as stack:
        with claims.turn():
            if claims.others():
                raise ScreenmatchError(
                    f"{video}: another job is writing it. "
                    "Let that one end, or write somewhere else."
                )
            stack.enter_context(claims.hold("video"))
        # First, since what a killed job left may take the room that this one needs.
        remove_partials(video.parent, [video.name])
        yield claims
