"""From a picture stream's packets to numbered, timed frames, noticing any that go missing."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path

import av
from av.container import InputContainer

from screenmatch.errors import ScreenmatchError
from screenmatch.media.stills.damage import damaged
from screenmatch.media.video.clock import Packet, is_broadcast
from screenmatch.media.video.opening import encrypted
from screenmatch.media.video.pictures import Decoded

__all__ = ["Decoder", "is_timed", "shows_frame"]

_TIMED = ("mov", "matroska", "mxf", "mpegts", "hls", "flv")
_IN_FILE_ORDER = ("avi", "asf")  # which time their packets, and not the frames that these show
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}  # FFmpeg's own leave WebM's alpha out
_BLANK = {"color_primaries": 2, "color_trc": 2, "colorspace": 2, "color_range": 0}
_SPLICE = 3  # packets, from one that is flagged at a splice to the key frame after it
_REWIND = Fraction(1, 2)  # seconds; a smaller step back is taken for a stray timestamp
_UNCODED = 8  # bytes at most, of an MPEG-4 packet that only repeats the last frame


def is_timed(container: InputContainer) -> bool:
    """Say whether the format gives each packet the time at which its frame is shown."""
    return container.format.name.startswith(_TIMED)


def shows_frame(packet: Packet, codec: str) -> bool:
    """Say whether a sound, undamaged packet of this codec yields a frame."""
    if not packet.size or packet.is_discard:
        return False
    data = memoryview(packet)
    if codec == "vp8":
        return bool(data[0] & 0x10)  # show_frame, in RFC 6386
    if codec == "vp9" and data[-1] & 0xE0 != 0xC0:  # a superframe ends so, and always shows one
        flags = data[0] << (data[0] & 0x30 == 0x30)  # profile 3 has one more bit
        return bool(flags & 0b1010)  # show_existing_frame or show_frame
    return codec != "mpeg4" or packet.size > _UNCODED


class Decoder:
    """Decodes the picture stream of one opening of a file. `period` is a frame's usual time."""

    def __init__(
        self, path: Path, stream: av.VideoStream, period: Fraction, threads: int | None
    ) -> None:
        container = stream.container
        assert isinstance(container, InputContainer)
        self._path, self._container, self._period = path, container, period
        self._tick = Fraction(stream.time_base or period)
        context = stream.codec_context
        self._codec = context.codec.canonical_name
        alpha = any(k.lower() == "alpha_mode" and v == "1" for k, v in stream.metadata.items())
        if alpha and self._codec in _ALPHA_DECODERS:
            context = av.CodecContext.create(_ALPHA_DECODERS[self._codec], "r")  # type: ignore[assignment]
        if is_broadcast(container):  # FFmpeg took these from the last frame that it probed
            for name, blank in _BLANK.items():
                setattr(context, name, blank)
        context.thread_count, context.thread_type = threads or 0, "AUTO"
        context.options["max_pixels"] = container.options["max_pixels"]
        self.intra_only = context.codec.intra_only
        context.options["err_detect"] = "crccheck+explode" if self.intra_only else "crccheck"
        self.context = context

    def frames(
        self,
        packets: Iterable[Packet],
        number: int,
        start: Fraction,
        wanted: Sequence[int] | None = None,
    ) -> Iterator[Decoded]:
        """Yield frames, counting from `number`. Some that are not `wanted` may be passed over.

        `start` is the time of the first, in case the file does not say.
        """
        queued: deque[int] = deque()
        if wanted is not None and self.intra_only:
            packets = self._select(packets, number, wanted, queued)
        tally = _Tally(self._period / self._tick)
        end, previous, aspect = start, None, None
        blanks: list[str] = []
        try:
            for frame, stamp in self._decode(packets, tally):
                if queued:
                    end += (queued[0] - number) * self._period
                    number = queued.popleft()
                if frame is None or frame.is_corrupt or tally.lost_before(frame):
                    raise damaged(self._path, f"{'near ' * (frame is None)}frame {number}")
                time = end if stamp is None else stamp * self._tick
                if previous is not None and time <= previous:
                    self._check_rewind(previous - time, number)
                    time = end
                # The decoder runs ahead, and fills blank tags from the frame that it has reached.
                # No change comes but at a key frame.
                if frame.key_frame:
                    aspect = self.context.sample_aspect_ratio
                    blanks = [name for name in _BLANK if getattr(frame, name) == _BLANK[name]]
                for name in blanks:
                    setattr(frame, name, _BLANK[name])
                duration = frame.duration * self._tick or self._period
                yield Decoded(number, frame, time, duration, aspect)
                number, previous, end = number + 1, time, time + duration
        except av.FFmpegError as error:
            number = queued[0] if queued else number
            raise damaged(self._path, f"near frame {number}: {error.strerror}") from error
        if tally.lost_before(None):
            raise damaged(self._path, f"near frame {number}")

    def _select(
        self, packets: Iterable[Packet], number: int, wanted: Sequence[int], queued: deque[int]
    ) -> Iterator[Packet]:
        """Where frames stand alone, a packet is a frame and can be passed over unread."""
        for packet in packets:
            if shows_frame(packet, self._codec):
                number += 1
                if number - 1 not in wanted:
                    continue
                queued.append(number - 1)
            yield packet

    def _decode(
        self, packets: Iterable[Packet], tally: "_Tally"
    ) -> Iterator[tuple[av.VideoFrame | None, int | None]]:
        """Yield each frame with its timestamp, or None for a packet that is known to be damaged."""
        timed, spliced = is_timed(self._container), is_broadcast(self._container)
        slots: deque[int] | None = (
            deque() if self._container.format.name in _IN_FILE_ORDER else None
        )
        grace = math.inf  # packets within which a key frame must come
        for packet in packets:
            if not packet.size and packet.pts is not None:
                continue  # Theora's way to hold a frame, which a decoder would take for the end
            if packet.has_sidedata("encryption_info"):
                raise encrypted(self._path)
            # Where two transport streams were joined, the first one's last packet is flagged.
            grace = math.inf if packet.is_keyframe else grace - 1
            if packet.is_corrupt:
                grace = min(grace, _SPLICE * spliced)
            if grace <= 0 or (grace < math.inf and not packet.size):
                yield None, None
            if timed and packet.pts is not None and shows_frame(packet, self._codec):
                tally.expect(packet.pts)
            if slots is not None and packet.dts is not None:
                packet.pts = packet.dts
                slots.append(packet.dts)
            for frame in self.context.decode(packet):
                yield (
                    frame,
                    frame.best_effort_timestamp if slots is None else self._slot(slots, frame),
                )

    def _slot(self, slots: deque[int], frame: av.VideoFrame) -> int | None:
        """Give a frame the earliest free time, but for those of packets that yielded nothing."""
        depth = self.context.reorder_depth
        while len(slots) > depth and frame.pts is not None and slots[depth] < frame.pts:
            slots.popleft()
        frame.duration = 0  # it is one tick, however many a frame lasts
        return slots.popleft() if slots else None

    def _check_rewind(self, step: Fraction, number: int) -> None:
        if step > _REWIND and self._container.streams.audio:
            raise ScreenmatchError(
                f"{self._path}: its clock runs back by {float(step):.1f} s at frame {number}, so "
                "its sound cannot be kept in step. Split it there."
            )


class _Tally:
    """Notices a packet that gave no frame.

    Some decoders pass over a damaged one, and PyAV hides an error in a stream's last frames.
    """

    def __init__(self, frame_ticks: Fraction) -> None:
        self._frame_ticks = frame_ticks
        self._waiting: set[int] = set()
        self._due = math.inf  # a stream may open with frames that need others which it lacks

    def expect(self, stamp: int) -> None:
        self._waiting.add(stamp)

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
