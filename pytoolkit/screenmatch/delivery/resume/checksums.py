"""What an input holds, in brief, by which `--resume` knows a video or a segment to be stale.

File times are no part of it, so a copy looks like its original.
"""

import zlib
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from screenmatch.delivery.parallel import in_order
from screenmatch.media.frame_list import Frames
from screenmatch.media.source import Source

__all__ = ["Checksums"]

# A larger input is sampled in every frame, since reading it twice could double a job's time.
WHOLE_BYTES = 1 << 30
_SAMPLES = 32  # of each frame
_SAMPLE = 8192  # bytes: a row of HD
_BLOCK = 1 << 20
_READERS = 8  # files at once, which hides a network's delay


class Checksums:
    """Those of a job's frames, read once however many outputs ask. None is all frames."""

    def __init__(self, source: Source, numbers: Frames | None) -> None:
        self._source, self._numbers = source, numbers

    def of(self, numbers: Iterable[int]) -> list[str]:
        """Return what changes when one of these frames does. A video's frames share one."""
        return [self._by_file[path] for path in self._source.files(numbers)]

    @cached_property
    def _by_file(self) -> dict[Path, str]:
        from screenmatch.media.video.reader import Video  # only now, since PyAV is slow to import

        video = self._source.video
        if not isinstance(video, Video):
            paths = list(self._source.files(self._numbers or ()))
            samples = _SAMPLES if sum(map(_size, paths)) > WHOLE_BYTES else None
            found = in_order(lambda p: _checksum(p, range(_size(p)), samples), paths, _READERS)
            return dict(zip(paths, found, strict=True))
        if video.is_playlist:
            return {video.path: str(video.packet_checksum())}
        span, count = video.extent(self._numbers if _size(video.path) > WHOLE_BYTES else None)
        samples = _SAMPLES * count if count and len(span) > WHOLE_BYTES else None
        return {video.path: f"{_size(video.path)}:{_checksum(video.path, span, samples)}"}


def _size(path: Path) -> int:
    with suppress(OSError):
        return path.stat().st_size
    return 0


def _checksum(path: Path, span: range, samples: int | None) -> str:
    """Sum so many samples of a span of bytes, evenly spread, or else all of it."""
    if samples and samples * _SAMPLE < len(span):
        room = len(span) - _SAMPLE
        pieces = ((span.start + room * n // (samples - 1), _SAMPLE) for n in range(samples))
    else:
        pieces = ((start, min(_BLOCK, span.stop - start)) for start in span[::_BLOCK])
    found = 0
    try:
        with path.open("rb", buffering=0) as file:
            for start, length in pieces:
                file.seek(start)
                found = zlib.crc32(file.read(length), found)
    except OSError:
        return "unreadable"
    return f"{len(span)}:{found:08x}"
