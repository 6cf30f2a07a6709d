"""Read the pictures of a video file through PyAV."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from itertools import dropwhile, islice
from pathlib import Path

import av
import numpy as np
from av.container import InputContainer
from av.stream import Disposition

from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import brief_frames, spread
from screenmatch.media.picture import TaggedPicture, upright_view
from screenmatch.media.reading import Reading
from screenmatch.media.stills.damage import check_video_file, damaged, ends_early
from screenmatch.media.timecode import advance_timecode
from screenmatch.media.video.planes import to_rgb
from screenmatch.media.video.tags import decide_colour, display_matrix, merge_tags, orientation_of
from screenmatch.method.arrays import MAX_PIXELS, Image, check_size

__all__ = ["DEFAULT_RATE", "Decoded", "Video", "open_container"]

DEFAULT_RATE = Fraction(24)

_TEXT_FORMATS = ("tty", "bin", "xbin", "adf", "idf")  # FFmpeg would draw a text file as a video


@dataclass
class Decoded:
    """A frame as the decoder gave it. Times are in seconds."""

    number: int
    frame: av.VideoFrame
    time: Fraction
    duration: Fraction


@contextmanager
def open_container(path: Path) -> Iterator[InputContainer]:
    """Open a local file, which may refer to nothing but other local files."""
    # FFmpeg counts a frame's padding towards its limit.
    options = {"protocol_whitelist": "file", "max_pixels": str(MAX_PIXELS + MAX_PIXELS // 16)}
    try:
        container = av.open(f"file:{path}", options=options, metadata_errors="replace")
    except av.FFmpegError as error:
        raise _not_video(path) from error
    with container:
        yield container


class Video:
    """A video file's main picture stream. Frames are numbered from `reading.start_frame`."""

    def __init__(self, path: Path, reading: Reading, threads: int | None = None) -> None:
        self.path, self.reading, self._threads = path, reading, threads or 0
        size = check_video_file(path)
        with open_container(path) as container:
            stream = _main_stream(path, container)
            context = stream.codec_context
            end = max((entry.pos + entry.size for entry in stream.index_entries[-2:]), default=0)
            if end > size:
                raise ends_early(path, size, end)
            self.index, self.codec = stream.index, context.codec.canonical_name
            self.profile = stream.profile
            self.time_base = Fraction(stream.time_base or 1 / DEFAULT_RATE)
            self.rate = Fraction(stream.guessed_rate or stream.average_rate or DEFAULT_RATE)
            self.sample_aspect = Fraction(stream.sample_aspect_ratio or 1)
            self.timecode = _tag(container, stream, "timecode")
            self.reel = _tag(container, stream, "reel_name")
            self.metadata = dict(stream.metadata)
            self.has_sound = bool(container.streams.audio or container.streams.subtitles)
            self._start = (stream.start_time or 0) * self.time_base
            seconds = (stream.duration or 0) * self.time_base or (container.duration or 0) / 1e6
            # An edit list hides frames, and many containers do not count theirs.
            self.estimated_count = stream.frames or round(seconds * self.rate)
            self._seconds = float(seconds)
            self._promised = self.estimated_count if container.format.name == "mxf" else 0
            stated = (context.color_primaries, context.color_trc, context.colorspace)
            first = next(self._decode(container), None)
        if first is None:
            raise damaged(path, "it has no frame that can be decoded")
        self.first_frame = first.frame
        self._check(first)
        # DNxHD's own flag says Rec. 709 unless an encoder troubled to set it.
        self.tags = merge_tags(first.frame, stated, trust_container=self.codec == "dnxhd")
        self.colour = decide_colour(path, first.frame, self.tags, reading)
        self.display_matrix = display_matrix(first.frame)
        self.orientation = orientation_of(self.display_matrix)

    def first(self) -> TaggedPicture:
        """Return the first frame. It stands for them all."""
        return self.picture(
            Decoded(self.reading.start_frame, self.first_frame, self._start, 1 / self.rate)
        )

    def time_of(self, number: int) -> Fraction:
        """Return when a frame would be shown if the rate were steady."""
        return self._start + (number - self.reading.start_frame) / self.rate

    def picture(
        self, decoded: Decoded, *, reversible: bool = False, out: Image | None = None
    ) -> TaggedPicture:
        """Return a frame as upright float RGB; see `planes.to_rgb`."""
        self._check(decoded)
        pixels = to_rgb(decoded.frame, self.colour.signal, reversible=reversible, out=out)
        elapsed = decoded.number - self.reading.start_frame
        return TaggedPicture(
            np.ascontiguousarray(upright_view(pixels, self.orientation)),
            self.colour.display,
            self.colour.note,
            pixel_aspect=float(self.sample_aspect ** (-1 if self.orientation >= 5 else 1)),
            bits=self.colour.signal.sampling.bits,
            label=f"{self.path.name}, frame {decoded.number}",
            number=decoded.number,
            timecode=advance_timecode(self.timecode, elapsed, float(self.rate)),
            rate=float(self.rate),
        )

    def decode(self, frames: list[int] | None = None) -> Iterator[Decoded]:
        """Yield the sorted `frames`, or all. Having yielded the others, refuse any not found."""
        last = self.reading.start_frame - 1
        if frames is None or frames[0] > last:
            with open_container(self.path) as container:
                for decoded in self._decode(container, frames):
                    last = decoded.number
                    if frames is None or _holds(frames, last):
                        yield decoded
                    if frames is not None and last >= frames[-1]:
                        return
        if frames is not None:
            first = self.reading.start_frame
            absent = brief_frames(each for each in frames if not first <= each <= last)
            raise ScreenmatchError(
                f"{self.path}: has no frame {absent}. Its frames count from {first}, "
                f"and there are about {self.estimated_count}."
            )

    def samples(self, count: int) -> Iterator[TaggedPicture]:
        """Yield up to `count` frames, evenly spread. A long video is sampled at key frames."""
        found = 0
        for decoded in (
            self._seek(count) if self.estimated_count > 20 * count else self._step(count)
        ):
            found += 1
            yield self.picture(decoded)
        if not found:
            yield self.first()

    def _step(self, count: int) -> Iterator[Decoded]:
        total = self.estimated_count or 20 * count
        wanted = [self.reading.start_frame + index for index in spread(total, count)]
        with open_container(self.path) as container:
            for decoded in self._decode(container, wanted):
                if decoded.number in wanted:
                    yield decoded
                if decoded.number >= wanted[-1]:
                    return

    def _seek(self, count: int) -> Iterator[Decoded]:
        seen = set()
        with open_container(self.path) as container:
            stream = container.streams[self.index]
            # An old x264 stream decodes only once the version in its first packet has been seen.
            next(self._decode(container), None)
            for part in range(count):
                time = self._start + Fraction(self._seconds * (part + 0.5) / count)
                try:
                    container.seek(int(time / self.time_base), stream=stream)
                    decoded = next(self._decode(container), None)
                except (av.FFmpegError, ScreenmatchError):
                    continue  # the frames that a job needs are checked when it reads them
                if decoded and decoded.time not in seen:
                    seen.add(decoded.time)
                    decoded.number += round((decoded.time - self._start) * self.rate)
                    yield decoded

    def _decode(
        self, container: InputContainer, wanted: list[int] | None = None
    ) -> Iterator[Decoded]:
        """Yield frames from where the file stands, skipping unwanted ones where that is safe."""
        stream = next(each for each in container.streams.video if each.index == self.index)
        context = stream.codec_context
        if not context.is_open:
            context.thread_count, context.thread_type = self._threads, "AUTO"
            context.options["max_pixels"] = container.options["max_pixels"]
            context.options["err_detect"] = (
                "crccheck+explode" if context.codec.intra_only else "crccheck"
            )
        # Where frames stand alone, a packet is a frame and can be passed over unread.
        skips = wanted is not None and context.codec.intra_only
        number = ahead = self.reading.start_frame
        queued: list[int] = []
        end, previous, tally = self._start, None, _Tally(container, 1 / self.rate / self.time_base)
        try:
            packets = container.demux(stream)
            if skips and wanted and (place := _jump(container, stream, wanted[0] - number)):
                packets = dropwhile(lambda packet: packet.pos != place, packets)
                number = ahead = wanted[0]
            for packet in packets:
                if packet.is_corrupt:
                    raise damaged(self.path, f"near frame {number}")
                if skips and wanted and packet.size and not packet.is_discard:
                    ahead += 1
                    if not _holds(wanted, ahead - 1):
                        continue
                    queued.append(ahead - 1)
                tally.expect(packet)
                for frame in packet.decode():
                    number = queued.pop(0) if queued else number
                    if frame.is_corrupt or tally.lost_before(frame):
                        raise damaged(self.path, f"frame {number}")
                    stamp = frame.best_effort_timestamp
                    time = end if stamp is None else stamp * self.time_base
                    time = end if previous is not None and time <= previous else time
                    duration = frame.duration * self.time_base or 1 / self.rate
                    yield Decoded(number, frame, time, duration)
                    number, previous, end = number + 1, time, time + duration
        except av.FFmpegError as error:
            raise damaged(self.path, f"near frame {number}: {error.strerror}") from error
        if tally.lost_before(None):
            raise damaged(self.path, f"near frame {number}")
        if end - self._start < (self._promised - 1) / self.rate and not skips:
            raise ends_early(self.path)

    def _check(self, decoded: Decoded) -> None:
        frame, first = decoded.frame, self.first_frame
        if frame.interlaced_frame and not self.reading.progressive:
            raise ScreenmatchError(
                f"{self.path}: is interlaced (frame {decoded.number}), and the method would mix "
                "its fields. Deinterlace it first, or pass --progressive if it is only flagged so."
            )
        shapes = [f"{each.width} x {each.height} {each.format.name}" for each in (first, frame)]
        if shapes[0] != shapes[1]:
            raise ScreenmatchError(
                f"{self.path}: changes from {shapes[0]} to {shapes[1]} by frame {decoded.number}. "
                "Split it there."
            )


class _Tally:
    """Notices a packet that gave no frame.

    Some decoders pass over a damaged one, and PyAV hides an error in a stream's last frames.
    """

    def __init__(self, container: InputContainer, frame_ticks: Fraction) -> None:
        # AVI and bare streams have no timestamps of their own to go by.
        self._timed = container.format.name.startswith(("mov", "matroska", "mxf", "mpegts"))
        self._frame_ticks = frame_ticks
        self._waiting: set[int] = set()
        self._due = math.inf  # a stream may open with frames that need others which it lacks

    def expect(self, packet: "av.Packet[av.VideoStream]") -> None:
        if self._timed and packet.size and packet.pts is not None and not packet.is_discard:
            self._waiting.add(packet.pts)

    def lost_before(self, frame: av.VideoFrame | None) -> bool:
        """Count a frame, or the end, and say whether another should have come first."""
        if frame is None:
            return any(each > self._due for each in self._waiting)
        if frame.pts is None:
            return False
        lost = any(self._due < each < frame.pts for each in self._waiting)
        self._waiting = {each for each in self._waiting if each > frame.pts}
        # A frame's second field can be a packet of its own, halfway to the next.
        self._due = frame.pts + 0.75 * (frame.duration or self._frame_ticks)
        return lost


def _jump(container: InputContainer, stream: av.VideoStream, frames: int) -> int | None:
    """Seek past some frames by QuickTime's index, and return the next one's place in the file.

    Without this, each chunk of a feature would read all that comes before it.
    """
    if frames < 1 or not container.format.name.startswith("mov"):
        return None
    shown = (entry for entry in stream.index_entries if not entry.is_discard)
    if (entry := next(islice(shown, frames, None), None)) is None:
        return None
    place = entry.pos
    container.seek(entry.timestamp, stream=stream)
    return place


def _holds(numbers: list[int], number: int) -> bool:
    index = bisect_left(numbers, number)
    return numbers[index : index + 1] == [number]


def _main_stream(path: Path, container: InputContainer) -> av.VideoStream:
    if container.format.name in _TEXT_FORMATS or not container.streams:
        raise _not_video(path)
    streams = [s for s in container.streams.video if not s.disposition & Disposition.attached_pic]
    if not streams:
        raise ScreenmatchError(f"{path}: has no pictures. Name a picture, a sequence or a video.")
    stream = streams[0]
    if stream.codec_context is None:
        raise ScreenmatchError(f"{path}: FFmpeg has no decoder for it. Export it as ProRes.")
    if stream.width or stream.height:
        check_size(stream.width, stream.height, str(path))
    return stream


def _not_video(path: Path) -> ScreenmatchError:
    return ScreenmatchError(
        f"{path}: not a picture or a video, or one that is damaged or ends early. Copy it again."
    )


def _tag(container: InputContainer, stream: av.VideoStream, name: str) -> str:
    """Return a tag that containers keep in different places and in either case."""
    places = (stream.metadata, container.metadata, *(s.metadata for s in container.streams.data))
    return next((text for tags in places for key, text in tags.items() if key.lower() == name), "")
