"""What each frame is made from, so that `--resume` keeps nothing stale.

A frame's origin is a checksum of its input, and of its file in a sequence of masks. A file's size
and times only spare taking that again, so a copy resumes as its original would.
"""

import secrets
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from itertools import chain
from pathlib import Path

import numpy as np
from xxhash import xxh3_64

from screenmatch.delivery.parallel import in_order
from screenmatch.delivery.plan.tags import digest, file_origin
from screenmatch.delivery.resume.record import Entry
from screenmatch.media.frame_list import Frames
from screenmatch.media.mask import Mask
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.source import Source

__all__ = ["Origins", "picture_origin"]

_READERS = 8  # files at once, which hides a network's delay


def picture_origin(picture: TaggedPicture) -> str:
    """For a video's frame, which has no file of its own."""
    found = xxh3_64(np.ascontiguousarray(picture.pixels).data)
    found.update(
        repr((picture.size, picture.pixel_aspect, picture.timecode, picture.rate)).encode()
    )
    return found.hexdigest()


class Origins:
    """Those of a job's frames, each found only if it is asked for, and once for all outputs.

    A video that becomes another is known by its whole file, sound included. One that becomes
    pictures is known `by_picture`, which costs a job no second reading.
    """

    def __init__(
        self, source: Source, numbers: Frames | None, mask: Mask | None, *, by_picture: bool
    ) -> None:
        self.source, self._mask, self._by_picture = source, mask, by_picture
        self._known: dict[int, str] = {}
        self._status, self._checksum = cache(self._status_of), cache(self._checksum_of)
        self.stamp(numbers or ())  # before any file is read, so that no later change is missed

    def stamp(self, numbers: Iterable[int], *, lasting: bool = False) -> str:
        """Return a digest of the sizes and times of some frames' files.

        A `lasting` one leaves out the time of the last change of status, which a copy renews.
        """
        masks = self._mask.files(numbers) if self._mask else ()
        statuses = map(self._status, chain(self.source.files(numbers), masks))
        return digest([each[:-1] if lasting else each for each in statuses])

    def of(self, numbers: Iterable[int]) -> dict[int, str]:
        """Return the origins of some frames, which are in order."""
        numbers = list(numbers)
        if unknown := [n for n in numbers if n not in self._known]:
            masks = in_order(file_origin, self._mask.files(unknown) if self._mask else (), _READERS)
            origins = (each + next(masks, "") for each in self._read(unknown))
            self._known.update(zip(unknown, origins, strict=True))
        return {n: self._known[n] for n in numbers}

    def learn(self, number: int, origin: str) -> None:
        self._known[number] = origin

    def recall(self, entries: Mapping[int, Entry], numbers: Iterable[int]) -> None:
        """Take from a record the origins of those frames whose files have not been touched."""
        for number in numbers:
            if (entry := entries.get(number)) and entry.stamp == self.stamp([number]):
                self._known[number] = entry.origin

    def _read(self, numbers: list[int]) -> Iterable[str]:
        source = self.source
        if source.kind == "sequence":
            return in_order(file_origin, source.files(numbers), _READERS)
        if source.video and self._by_picture:
            return map(picture_origin, map(source.picture, source.frames(Frames.of(numbers))))
        return [self._checksum(source.path)] * len(numbers)

    def _checksum_of(self, path: Path) -> str:
        video = self.source.video
        return str(video.packet_checksum()) if video and video.is_playlist else file_origin(path)

    def _status_of(self, path: Path) -> tuple[object, ...]:
        if not (self.source.video and self.source.video.is_playlist):  # whose parts can change
            with suppress(OSError):
                status = path.stat()
                return path.name, status.st_size, status.st_mtime_ns, status.st_ctime_ns
        return secrets.token_hex(8), None
