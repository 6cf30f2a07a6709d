"""Read the pictures of a video file through PyAV."""

import re
import zlib
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from fractions import Fraction
from functools import cached_property
from itertools import chain, dropwhile
from pathlib import Path

import av
from av.container import InputContainer
from av.stream import Discard

from screenmatch.errors import ScreenmatchError
from screenmatch.media.colour_tags.hdr10 import Hdr10
from screenmatch.media.frame_list import spread
from screenmatch.media.reading import Reading
from screenmatch.media.stills.damage import damaged, ends_early
from screenmatch.media.timecode import exact_rate
from screenmatch.media.video.clock import Clock, Packet, is_broadcast
from screenmatch.media.video.decoding import Decoder, is_timed
from screenmatch.media.video.frame_index import FrameIndex, Key
from screenmatch.media.video.hdr.stated import IN_STREAM, statements
from screenmatch.media.video.opening import (
    check_video_file,
    count_streams,
    is_quicktime,
    main_stream,
    open_container,
)
from screenmatch.media.video.pictures import DEFAULT_RATE, Decoded, VideoSource
from screenmatch.media.video.pulldown import PULLDOWN_CODECS, film_rate
from screenmatch.media.video.stream_header import StreamHeader
from screenmatch.media.video.tags import is_dolby_only, own_tags
from screenmatch.media.video.text_tags import RECORD, SPACE, find_line, find_tag

__all__ = ["Video"]

_WORTH_SEEKING = 12  # frames
_PLAYLISTS = ("hls", "dash", "concat", "imf")
_FIELD_ORDERS = (2, 3, 4, 5)  # those of FFmpeg's AVFieldOrder that are interlaced


class Video(VideoSource):
    """A video file's main picture stream."""

    hides_sound = False  # a track begins too late in the file to be read

    def __init__(self, path: Path, reading: Reading, threads: int | None = None) -> None:
        super().__init__(path, reading)
        self._threads = threads
        self._index: FrameIndex | None = None
        size = check_video_file(path)
        with open_container(path) as container:
            stream = main_stream(path, container)
            end = max((entry.pos + entry.size for entry in stream.index_entries[-2:]), default=0)
            if end > size:
                raise ends_early(path, size, end)
            self._describe(container, stream)
            header = self.header = StreamHeader.of(stream)
            stated = (2, 2, 2) if self.broadcast else own_tags(stream.codec_context)[:3]
            if header.dolby_only:
                raise self._dolby_only(header.dolby_only)
            # The container may be alone in saying so. A broadcast one says nothing of its own.
            flagged = stream.codec_context.field_order in _FIELD_ORDERS and not self.broadcast
            if flagged and not self.jitter and not reading.progressive:
                raise self._interlaced(reading.start_frame)
            first = self._first(container)
        if is_dolby_only(first.frame):
            raise self._dolby_only(5)
        if self.broadcast:
            self.sample_aspect = first.coded_aspect or self.sample_aspect
            self._read_through()
        self.crop = header.crop_within(first.frame.width, first.frame.height)
        self._settle(first, stated, header.siting)

    @cached_property
    def first_frame(self) -> av.VideoFrame:  # type: ignore[override]
        with open_container(self.path) as container:
            return self._first(container).frame

    def decode(self, frames: Sequence[int] | None = None) -> Iterator[Decoded]:
        if frames is None:
            yield from self._from_start(None)
            return
        first = self.reading.start_frame
        if frames[0] < first:
            raise self._absent(frames, None)
        last = first - 1
        with closing(self._near(frames)) as found:
            for decoded in found:
                last = decoded.number
                if last in frames:
                    yield decoded
                if last >= frames[-1]:
                    return
        raise self._absent(frames, first + len(self._whole_index().times) - 1)

    def spans(self, seconds: float) -> list[range]:
        first = self.reading.start_frame
        spans = self._whole_index().spans(Fraction(seconds) / self.time_base)
        return [range(first + each.start, first + each.stop) for each in spans]

    def packet_checksum(self) -> int:
        found = 0
        with open_container(self.path) as container, suppress(av.FFmpegError):
            for packet in self.clock.demux(container, list(container.streams)):
                place = f"{packet.stream.index} {packet.pts} {packet.duration}".encode()
                found = zlib.crc32(packet, zlib.crc32(place, found)) if packet.size else found
        return found

    def _spread(self, count: int) -> Iterator[Decoded]:
        return self._step(count) if self.estimated_count <= 20 * count else self._leap(count)

    def _later_hdr10(self) -> Iterator[Hdr10]:
        if not self.colour.display.hdr or self.codec not in IN_STREAM:
            return
        with open_container(self.path) as container, suppress(av.FFmpegError):
            stream = self._stream(container)
            for each in container.streams:  # so that a file with an index is hardly read
                each.discard = Discard.nonkey if each is stream else Discard.all
            yield from statements(stream, self._packets(container))

    def _describe(self, container: InputContainer, stream: av.VideoStream) -> None:
        self.index, self.codec = stream.index, stream.codec_context.codec.canonical_name
        self.profile, self.intra_only = stream.profile, stream.codec_context.codec.intra_only
        self.time_base = Fraction(stream.time_base or 1 / DEFAULT_RATE)
        rate = Fraction(stream.guessed_rate or stream.average_rate or DEFAULT_RATE)
        meant = exact_rate(float(rate))  # Matroska's 59.94 is read as 19001/317
        self.rate = meant if abs(meant / rate - 1) < 1e-6 else rate
        self.sample_aspect = Fraction(stream.sample_aspect_ratio or 1)
        self.timecode = find_tag(container, stream, "timecode")
        self.reel = find_tag(container, stream, "reel_name")
        self.record = find_line(container.metadata, RECORD)
        self.named_space = find_line(container.metadata, SPACE)
        self.metadata = dict(stream.metadata)
        self.has_sound = bool(container.streams.audio or container.streams.subtitles)
        self.is_playlist = container.format.name in _PLAYLISTS
        self.broadcast, self.clock = is_broadcast(container), Clock(stream.index)
        if self.codec in PULLDOWN_CODECS:
            self._find_pulldown()
        self.start = (stream.start_time or 0) * self.time_base
        own = (stream.duration or 0) * self.time_base
        whole = Fraction(container.duration or 0, av.time_base)
        self._seconds: Fraction = own or min(whole, _tagged_seconds(stream) or whole)
        if _is_indexed(container, stream):  # whose own count includes what an edit list hides
            self.estimated_count = sum(not each.is_discard for each in stream.index_entries)
        else:
            self.estimated_count = round(self._seconds * self.rate) or stream.frames
        self._promised = self.estimated_count if container.format.name == "mxf" else 0

    def _find_pulldown(self) -> None:
        with open_container(self.path) as container, suppress(av.FFmpegError):
            if rate := film_rate(self._packets(container), self.time_base):
                self.rate, self.jitter = rate, Fraction(2, 5) / rate  # a field

    def _read_through(self) -> None:
        """Learn what the start of a broadcast file cannot tell."""
        counts = count_streams(self.path)
        with open_container(self.path) as container:
            self.clock = Clock.of(container, self._stream(container), 1 / self.rate)
            self.hides_sound = counts["audio"] > len(container.streams.audio)
            if self.clock.hands_over or counts["video"] > len(container.streams.video):
                raise ScreenmatchError(
                    f"{self.path}: its pictures go on in another stream, as where two recordings "
                    "were joined. Split it there."
                )
        self._seconds = self.clock.seconds or self._seconds
        self.estimated_count = round(self._seconds * self.rate)

    def _stream(self, container: InputContainer) -> av.VideoStream:
        return next(each for each in container.streams.video if each.index == self.index)

    def _packets(self, container: InputContainer) -> Iterator[Packet]:
        return self.clock.demux(container, [self._stream(container)])

    def _decoder(self, container: InputContainer, threads: int | None) -> Decoder:
        return Decoder(self.path, self._stream(container), 1 / self.rate, threads)

    def _first(self, container: InputContainer) -> Decoded:
        # On one thread, the decoder's state is that of this frame.
        decoder = self._decoder(container, 1)
        frames = decoder.frames(self._packets(container), self.reading.start_frame, self.start)
        if (first := next(frames, None)) is None:
            raise damaged(self.path, "it has no frame that can be decoded")
        return first

    def _from_start(self, wanted: Sequence[int] | None) -> Iterator[Decoded]:
        end = self.start
        with open_container(self.path) as container:
            decoder = self._decoder(container, self._threads)
            packets = self._packets(container)
            for decoded in decoder.frames(packets, self.reading.start_frame, self.start, wanted):
                end = decoded.time + decoded.duration
                yield decoded
        skipped = wanted is not None and decoder.intra_only
        if end - self.start < (self._promised - 1) / self.rate and not skipped:
            raise ends_early(self.path)

    def _near(self, wanted: Sequence[int]) -> Generator[Decoded]:
        """Yield frames from a key frame shortly before the wanted ones, or else from the start."""
        place = wanted[0] - self.reading.start_frame
        index = self._index or (self._scan(place) if place >= _WORTH_SEEKING else None)
        key = index.key_before(place) if index else None
        if key and key.frame:
            # Where seeking fails, the packets before the key are read but not decoded.
            for seek in (False,) if self.clock.jumps else (True, False):
                with open_container(self.path) as container:
                    if (frames := self._from_key(container, key, wanted, seek=seek)) is not None:
                        yield from frames
                        return
        yield from self._from_start(wanted)

    def _from_key(
        self, container: InputContainer, key: Key, wanted: Sequence[int], *, seek: bool
    ) -> Iterator[Decoded] | None:
        """Return the frames from `key` on, unless the file or the decoder cannot start there."""
        decoder, packets = self._decoder(container, self._threads), self._packets(container)
        number, time = self.reading.start_frame + key.frame, key.pts * self.time_base
        with suppress(av.FFmpegError, ScreenmatchError, StopIteration):
            if not decoder.intra_only:
                # An old x264 stream decodes only once the version in its first packet is seen.
                decoder.context.decode(next(packets))
                decoder.context.flush_buffers()
            if seek:
                container.seek(key.dts, stream=self._stream(container))
                packets = self._packets(container)
            # Frames that come after a key in the file but are shown before it need earlier ones.
            packets = dropwhile(lambda each: each.pts is None or each.pts < key.pts, packets)
            packets = (each for each in packets if each.pts is None or each.pts >= key.pts)
            packet = next(packets)
            if packet.pts == key.pts:
                rest = chain([packet], packets)
                if decoder.intra_only:
                    return decoder.frames(rest, number, time, wanted)
                frames = decoder.frames(rest, number, time)
                first = next(frames)
                if first.time == time and first.frame.pict_type == av.video.frame.PictureType.I:
                    return chain([first], frames)
        return None

    def _scan(self, needed: int | None) -> FrameIndex | None:
        """Index the frames from the packets, where one of those is sure to be one frame."""
        with open_container(self.path) as container, suppress(av.FFmpegError):
            stream = self._stream(container)
            codec = stream.codec_context.codec
            if codec.intra_only and _is_indexed(container, stream):
                return FrameIndex.of_quicktime(stream)
            # Each field of an interlaced frame can be a packet.
            if codec.intra_only or (is_timed(container) and not self.reading.progressive):
                first = round(self.start / self.time_base)
                return FrameIndex.of_packets(self._packets(container), codec, first, needed)
        return None

    def _whole_index(self) -> FrameIndex:
        if self._index is None:
            times = (round(each.time / self.time_base) for each in self._from_start(None))
            index = self._scan(None) or FrameIndex(list(times))
            if len(index.times) < self._promised - 1:
                raise ends_early(self.path)
            self._index = index
        return self._index

    def _step(self, count: int) -> Iterator[Decoded]:
        total = self.estimated_count or 20 * count
        wanted = [self.reading.start_frame + index for index in spread(total, count)]
        with suppress(ScreenmatchError):
            for decoded in self._from_start(wanted):
                if decoded.number in wanted:
                    yield decoded
                if decoded.number >= wanted[-1]:
                    return

    def _leap(self, count: int) -> Iterator[Decoded]:
        """Yield a frame from each of `count` equal parts: a key frame, where one is at hand."""
        length, number = self._seconds / count, self.reading.start_frame
        with open_container(self.path) as container, open_container(self.path) as scout:
            decoder, packets = self._decoder(container, self._threads), self._packets(container)
            frames, reached = decoder.frames(packets, number, self.start), self.start
            next(frames, None)  # for x264's version, as above
            for part in range(count):
                middle = self.start + (part + Fraction(1, 2)) * length
                with suppress(av.FFmpegError, ScreenmatchError, StopIteration):
                    key = middle if self.clock.jumps else self._key_near(scout, middle)
                    if key is not None and reached < key < middle + length / 2:
                        decoder.context.flush_buffers()
                        if not self.clock.jumps:
                            packets = self._from(container, middle)
                        ahead = _from_key_after(packets, key / self.time_base)
                        frames = decoder.frames(ahead, number, key)
                    decoded = next(frames)
                    if decoded.time < middle - length / 2 or not decoded.frame.key_frame:
                        decoded = next(e for e in chain([decoded], frames) if e.time >= middle)
                    reached = decoded.time
                    decoded.number = number + round((reached - self.start) * self.rate)
                    yield decoded

    def _from(self, container: InputContainer, time: Fraction) -> Iterator[Packet]:
        container.seek(int(time / self.time_base), stream=self._stream(container))
        return self._packets(container)

    def _key_near(self, container: InputContainer, time: Fraction) -> Fraction | None:
        """Return the time of the key frame that seeking leads to, which may come after `time`."""
        key = next((each for each in self._from(container, time) if each.is_keyframe), None)
        return None if key is None else (key.pts or 0) * self.time_base

    def _dolby_only(self, profile: int) -> ScreenmatchError:
        return ScreenmatchError(
            f"{self.path}: is Dolby Vision profile {profile}, whose colours only a Dolby decoder "
            "can read. Export it as HDR10, HLG or profile 8."
        )


def _tagged_seconds(stream: av.VideoStream) -> Fraction | None:
    """Matroska has a stream's length only in a tag. The file's own may be that of the sound."""
    tag = re.fullmatch(r"(\d{1,4}):(\d\d):(\d\d\.\d{1,9})", stream.metadata.get("DURATION", ""))
    return 3600 * int(tag[1]) + 60 * int(tag[2]) + Fraction(tag[3]) if tag else None


def _is_indexed(container: InputContainer, stream: av.VideoStream) -> bool:
    """Say whether QuickTime's index lists every frame. That of a fragmented file may not."""
    if not is_quicktime(container) or not (entries := stream.index_entries[-2:]):
        return False
    step = entries[-1].timestamp - entries[0].timestamp
    late = (1.5 + stream.codec_context.reorder_depth) * step  # it holds the times of decoding
    return entries[-1].timestamp + late >= (stream.start_time or 0) + (stream.duration or 0)


def _from_key_after(packets: Iterator[Packet], ticks: Fraction) -> Iterator[Packet]:
    return dropwhile(lambda each: not each.is_keyframe or (each.pts or 0) < ticks, packets)
