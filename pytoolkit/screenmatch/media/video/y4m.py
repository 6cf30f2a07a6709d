"""YUV4MPEG2, the bare frames that decoders and encoders pass through pipes.

FFmpeg's reader is not used for a pipe: it takes a frame that is cut short for the end.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import chain, count
from pathlib import Path
from typing import BinaryIO

import av
import numpy as np

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.reading import Reading
from screenmatch.media.timecode import RATE_RANGE
from screenmatch.media.video.decoding import holds
from screenmatch.media.video.pictures import Decoded, VideoSource
from screenmatch.media.video.plan import VideoPlan
from screenmatch.media.video.planes import Siting, plane_views
from screenmatch.media.video.tags import FULL_RANGE, LIMITED_RANGE
from screenmatch.media.video.text_tags import Y4M_MARK, y4m_record
from screenmatch.method.arrays import check_size

__all__ = ["open_pipe", "write_pipe"]

_NAME = Path("standard input")
_MAGIC = b"YUV4MPEG2 "
_LONGEST_LINE = 4096  # bytes that are read in search of a header's end
_FFMPEG_LINE = 95  # the longest header that FFmpeg 5 reads
_SITINGS = {"420jpeg": Siting.CENTRE, "420mpeg2": Siting.LEFT, "420paldv": Siting.TOP_LEFT}
_RANGES = {"COLORRANGE=LIMITED": LIMITED_RANGE, "COLORRANGE=FULL": FULL_RANGE}
_CHROMA = re.compile(r"(420|422|444|411|mono)(?:jpeg|mpeg2|paldv|(alpha)|p?(9|10|12|14|16))?")


def open_pipe(stream: BinaryIO, reading: Reading) -> VideoSource:
    """Read the header and the first frame. The frames can be decoded only once."""
    return _Pipe(stream, reading)


class _Pipe(VideoSource):
    codec = "rawvideo"

    def __init__(self, stream: BinaryIO, reading: Reading) -> None:
        super().__init__(_NAME, reading)
        self._stream = stream
        line = stream.readline(_LONGEST_LINE)
        if not (line.startswith(_MAGIC) and line.endswith(b"\n")):
            raise ScreenmatchError(
                f"{_NAME}: is {'not Y4M' if line else 'empty'}. Feed it as in "
                "ffmpeg -i IN -f yuv4mpegpipe -strict -1 - | screenmatch apply - OUT."
            )
        words = line.decode("ascii", "replace").split()[1:]
        fields = {word[0]: word[1:] for word in words}
        extras = [word[1:] for word in words if word[0] == "X"]
        self._size = _whole(fields, "W"), _whole(fields, "H")
        check_size(*self._size, str(_NAME))
        self.rate = _ratio(fields, "F") or Fraction(25)  # as FFmpeg takes it
        if not 1 / RATE_RANGE[1] <= self.rate <= RATE_RANGE[1]:
            raise _bad_field(fields, "F")
        self.time_base, self.sample_aspect = 1 / self.rate, _ratio(fields, "A") or Fraction(1)
        self._format, self._bits = _pixel_format(fields)
        self._range = next((_RANGES[each] for each in extras if each in _RANGES), 0)
        self.record = y4m_record(line)
        if fields.get("I") in ("t", "b", "m") and not reading.progressive:
            raise self._interlaced(reading.start_frame)
        if (first := self._read(reading.start_frame)) is None:
            raise ScreenmatchError(f"{_NAME}: has no frames. Check the program that feeds it.")
        self._unread: Decoded | None = first
        self._settle(first, (2, 2, 2), _SITINGS.get(fields.get("C", "420jpeg"), Siting.UNSTATED))

    def decode(self, frames: Sequence[int] | None = None) -> Iterator[Decoded]:
        first, self._unread = self._unread, None
        assert first, "a pipe is read once"
        if frames is not None and frames[0] < first.number:
            raise self._absent(frames, None)
        last = first.number
        for decoded in chain([first], map(self._read, count(last + 1))):
            if decoded is None:
                break
            last = decoded.number
            if frames is None or holds(frames, last):
                yield decoded
            if frames is not None and last >= frames[-1]:
                return
        if frames is not None:
            raise self._absent(frames, last)

    def _read(self, number: int) -> Decoded | None:
        line = self._stream.readline(_LONGEST_LINE)
        if not line:
            return None
        if not (line.startswith(b"FRAME") and line.endswith(b"\n")):
            raise _broken(number)
        frame = av.VideoFrame(*self._size, self._format)
        for plane in plane_views(frame, self._bits):
            samples = plane if plane.flags.c_contiguous else np.empty_like(plane, order="C")
            room = samples.data.cast("B")
            while room:  # a pipe gives only what it holds
                if not (length := self._stream.readinto(room)):  # type: ignore[attr-defined]
                    raise _broken(number)
                room = room[length:]
            if samples is not plane:
                plane[:] = samples
        frame.color_range = self._range
        return Decoded(number, frame, self.time_of(number), 1 / self.rate)


class _Writer:
    def __init__(self, stream: BinaryIO, plan: VideoPlan) -> None:
        self._stream, self._plan = stream, plan
        self._due: Fraction | None = None  # the next frame's time, if the rate is steady
        self._put(_header(plan))

    def write(self, frame: av.VideoFrame, timecode: str | None, decoded: Decoded | None) -> None:
        if decoded:
            due = decoded.time if self._due is None else self._due
            if abs(decoded.time - due) * self._plan.rate > 0.5:
                warn("the video's rate varies, and Y4M cannot keep its timing.")
            self._due = due + 1 / self._plan.rate
        self._put(b"FRAME\n")
        for plane in plane_views(frame, self._plan.signal.sampling.bits):
            self._put(np.ascontiguousarray(plane).data)
        self._stream.flush()

    def _put(self, data: bytes | memoryview) -> None:
        rest = memoryview(data).cast("B")
        while rest:  # a stream with no buffer may take only a part
            rest = rest[self._stream.write(rest) :]


@contextmanager
def write_pipe(stream: BinaryIO, plan: VideoPlan) -> Iterator[_Writer]:
    """Yield a writer, whose frames go out at once."""
    yield _Writer(stream, plan)


def _header(plan: VideoPlan) -> bytes:
    sampling, rate, aspect = plan.signal.sampling, plan.rate, plan.sample_aspect
    chroma = sampling.chroma + (f"p{sampling.bits}" if sampling.bits > 8 else "")
    if chroma == "420":
        chroma = {siting: name for name, siting in _SITINGS.items()}[
            plan.signal.siting or Siting.LEFT
        ]
    line = (
        f"{_MAGIC.decode()}W{plan.width} H{plan.height} F{rate.numerator}:{rate.denominator} Ip "
        f"A{aspect.numerator}:{aspect.denominator} C{chroma} "
        f"XCOLORRANGE={'FULL' if plan.signal.full_range else 'LIMITED'}"
    )
    marked = f"{line} {Y4M_MARK}"
    return f"{marked if plan.record and len(marked) <= _FFMPEG_LINE else line}\n".encode()


def _pixel_format(fields: dict[str, str]) -> tuple[str, int]:
    match = _CHROMA.fullmatch(fields.get("C", "420"))
    if not match:
        raise _bad_field(fields, "C")
    chroma, alpha, bits = match.groups()
    name = "gray" if chroma == "mono" else f"yuv{'a' * bool(alpha)}{chroma}p"
    name += f"{bits}le" if bits else ""
    if name not in av.video.format.names:
        raise _bad_field(fields, "C")
    return name, int(bits or 8)


def _whole(fields: dict[str, str], key: str) -> int:
    if not re.fullmatch(r"0*[1-9]\d{0,8}", fields.get(key, "")):
        raise _bad_field(fields, key)
    return int(fields[key])


def _ratio(fields: dict[str, str], key: str) -> Fraction | None:
    """Return a field such as 30000:1001, or None if it is missing or 0:0, which is unknown."""
    match = re.fullmatch(r"(\d{1,9}):(\d{1,9})", fields.get(key, "0:0"))
    if not match:
        raise _bad_field(fields, key)
    above, below = map(int, match.groups())
    return Fraction(above, below) if above and below else None


def _bad_field(fields: dict[str, str], key: str) -> ScreenmatchError:
    found = f"has {key + fields[key][:20]!r}" if key in fields else f"lacks {key}"
    return ScreenmatchError(f"{_NAME}: its Y4M header {found}. Check the program that feeds it.")


def _broken(number: int) -> ScreenmatchError:
    return ScreenmatchError(
        f"{_NAME}: frame {number} is damaged or ends early. Check the program that feeds it."
    )
