"""Read Y4M, from a pipe or a file alike.

FFmpeg's reader takes a frame that is cut short for the end, and refuses a mixed field order.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, count
from pathlib import Path
from typing import BinaryIO

import av

from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import spread
from screenmatch.media.reading import Reading
from screenmatch.media.video.pictures import Decoded, VideoSource
from screenmatch.media.video.y4m.buffers import frame_bytes, frame_over, new_memory, widen
from screenmatch.media.video.y4m.header import MAGIC, Header
from screenmatch.method.arrays import check_size

__all__ = ["Y4mFile", "is_y4m", "open_pipe"]

_LONGEST_LINE = 4096  # bytes that are read in search of a header's end


def is_y4m(path: Path) -> bool:
    """Say whether a file starts as Y4M does."""
    with path.open("rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def open_pipe(stream: BinaryIO, reading: Reading) -> VideoSource:
    """Read the header and the first frame. The frames can be decoded only once."""
    return _Pipe(stream, reading)


class _Y4m(VideoSource):
    codec = "rawvideo"
    _cure: str

    def _begin(self, stream: BinaryIO) -> Decoded:
        """Read the header, and return the first frame."""
        line = stream.readline(_LONGEST_LINE)
        if not (line.startswith(MAGIC) and line.endswith(b"\n")):
            raise ScreenmatchError(
                f"{self.path}: is {'not Y4M' if line else 'empty'}. Feed it as in "
                "ffmpeg -i IN -f yuv4mpegpipe -strict -1 - | screenmatch apply - OUT."
            )
        try:
            header = self._header = Header.parse(line)
        except ValueError as error:
            raise self._refusal(f"its Y4M header {error}") from None
        check_size(*header.size, str(self.path))
        self.rate, self.time_base = header.rate, 1 / header.rate
        self.sample_aspect = header.sample_aspect
        self.record = "settings unknown" if header.corrected else None
        self._start, self._length = len(line), frame_bytes(header.size, header.pixel_format)
        if (first := self._read(stream, self.reading.start_frame)) is None:
            raise self._refusal("has no frames")
        self._settle(first, (2, 2, 2), header.siting)
        return first

    def _reach(self, stream: BinaryIO, number: int) -> bool:
        """Read the line before a frame's samples, and say whether there is one."""
        if not (line := stream.readline(_LONGEST_LINE)):
            return False
        if not (line.startswith(b"FRAME") and line.endswith(b"\n")):
            raise self._broken(number)
        # Among mixed frames, the second letter of each one's I says whether its fields differ.
        mixed = self._header.fields == "m"
        whole = any(word[:1] + word[2:3] == b"Ip" for word in line.split())
        interlaced = self._header.fields in ("t", "b") or (mixed and not whole)
        if interlaced and not self.reading.progressive:
            raise self._interlaced(number, ", in a mixed field order" * mixed)
        return True

    def _read(self, stream: BinaryIO, number: int) -> Decoded | None:
        if not self._reach(stream, number):
            return None
        data = new_memory(self._length)
        room = data.data
        while room:  # a pipe gives only what it holds
            if not (length := stream.readinto(room)):  # type: ignore[attr-defined]
                raise self._broken(number)
            room = room[length:]
        frame = frame_over(data, self._header.size, self._header.pixel_format)
        frame.color_range = self._header.levels
        return Decoded(number, frame, self.time_of(number), 1 / self.rate)

    def _broken(self, number: int) -> ScreenmatchError:
        return self._refusal(f"frame {number} is damaged or ends early")

    def _refusal(self, cause: str) -> ScreenmatchError:
        return ScreenmatchError(f"{self.path}: {cause}. {self._cure}")


class _Pipe(_Y4m):
    _cure = "Check the program that feeds it."

    def __init__(self, stream: BinaryIO, reading: Reading) -> None:
        super().__init__(Path("standard input"), reading)
        widen(stream)
        self._stream = stream
        self._unread: Decoded | None = self._begin(stream)

    def decode(self, frames: Sequence[int] | None = None) -> Iterator[Decoded]:
        first, self._unread = self._unread, None
        assert first, "a pipe is read once"
        if frames is not None and frames[0] < first.number:
            raise self._absent(frames, None)
        last = first.number
        for decoded in chain([first], (self._read(self._stream, n) for n in count(last + 1))):
            if decoded is None:
                break
            last = decoded.number
            if frames is None or last in frames:
                yield decoded
            if frames is not None and last >= frames[-1]:
                return
        if frames is not None:
            raise self._absent(frames, last)


class Y4mFile(_Y4m):
    """A file, which is checked to its end when it is opened."""

    _cure = "Copy it again."

    def __init__(self, path: Path, reading: Reading) -> None:
        super().__init__(path, reading)
        with path.open("rb") as file:
            self._begin(file)
            self._places, size = [self._start, file.tell()], path.stat().st_size
            while self._reach(file, number := reading.start_frame + len(self._places) - 1):
                self._places.append(file.seek(self._length, 1))
                if self._places[-1] > size:
                    raise self._broken(number)
        self.estimated_count = len(self._places) - 1
        self._numbers = range(reading.start_frame, reading.start_frame + self.estimated_count)

    @cached_property
    def first_frame(self) -> av.VideoFrame:  # type: ignore[override]
        return next(self.decode()).frame

    def decode(self, frames: Sequence[int] | None = None) -> Iterator[Decoded]:
        numbers = self._numbers
        if frames is not None and frames[0] < numbers[0]:
            raise self._absent(frames, None)
        with self.path.open("rb") as file:
            for number in numbers if frames is None else frames:
                if frames is not None and number not in numbers:
                    raise self._absent(frames, numbers[-1])
                file.seek(self._places[number - numbers[0]])
                if (decoded := self._read(file, number)) is None:
                    raise self._broken(number)
                yield decoded

    def spans(self, seconds: float) -> list[range]:
        step = max(int(seconds * self.rate), 1)
        return [self._numbers[at : at + step] for at in range(0, len(self._numbers), step)]

    def _spread(self, count: int) -> Iterator[Decoded]:
        return self.decode([self._numbers[at] for at in spread(len(self._numbers), count)])
