"""Listen through a video's sound tracks, so that what they need is known before rendering."""

from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

import av
from av.container import InputContainer
from av.stream import Discard

from screenmatch.media.video.channels import Channels, channels_of, covering
from screenmatch.media.video.clock import Clock, Packet

__all__ = ["Survey", "drift_limit", "is_pcm", "survey_sound"]

# Their packets are all of one length, so only some need be decoded.
_STEADY_CODECS = ("aac", "ac3", "eac3", "mp2", "mp3")
_STRIDE = 8
_MILLISECOND = Fraction(1, 1000)
_PAUSE = Fraction(1, 2)  # seconds of silence or of damage that count as long


def is_pcm(codec: str) -> bool:
    """Say whether a codec holds plain samples, with no framing around them."""
    return codec.startswith("pcm_") and codec not in ("pcm_bluray", "pcm_dvd")


def drift_limit(rate: Fraction) -> Fraction:
    """Return the seconds by which samples may stray from their timestamps: about half a frame."""
    return min(max(1 / (2 * rate), Fraction(1, 250)), Fraction(1, 50))


@dataclass
class Survey:
    """What one track holds. Times are in seconds, by the mended clock."""

    index: int
    codec: str
    channels: Channels = ()  # all that it ever has; none if it cannot be decoded
    rate: int = 0  # the highest
    sample_format: str = ""
    described: bool = False  # the file's header gives its format, which a copy needs
    packets: int = 0
    first: Fraction = Fraction(0)  # of the first packet, which an edit list may hide
    start: Fraction | None = None  # of the first that is heard
    end: Fraction = Fraction(0)
    changes: bool = False  # its channels or its rate
    broken: bool = False  # it has a gap or an overlap, which a copy would not keep in step
    edited: bool = False  # an edit list cuts something out of its middle
    overlap: Fraction = Fraction(0)  # the longest
    lost: Fraction | None = None  # where a long stretch begins that cannot be decoded
    resumes: dict[int, Fraction] = field(default_factory=dict)  # after a pause, by packet number


def survey_sound(container: InputContainer, clock: Clock, rate: Fraction) -> list[Survey]:
    """Read through the sound of a file whose frame rate is `rate`."""
    listeners = {each.index: _Listener(each, rate) for each in container.streams.audio}
    for stream in container.streams:
        if stream.index not in listeners and not (clock.jumps and stream.index == clock.pictures):
            stream.discard = Discard.all
    for packet in clock.demux(container, container.streams.audio):
        if packet.size:
            listeners[packet.stream.index].hear(packet)
    return [each.survey for each in listeners.values()]


class _Listener:
    def __init__(self, stream: av.AudioStream, rate: Fraction) -> None:
        self._context = context = stream.codec_context
        self.survey = Survey(stream.index, context.codec.canonical_name if context else "unknown")
        if context:  # so that a packet's length shows, whatever is trimmed from it
            context.flags2 |= av.codec.context.Flags2.skip_manual
            self.survey.described = bool(context.sample_rate and context.channels)
        self._largest = self._bytes = self._unread = 0  # of a packet; of all; of the last failures
        self._limit, self._period = drift_limit(rate), 1 / rate
        self._length = self._drift = Fraction(0)  # of the last packet; of all so far
        self._hiding = False  # a packet after the start has been hidden
        self._shape: tuple[Channels, int] | None = None

    def hear(self, packet: Packet) -> None:
        survey = self.survey
        if packet.is_discard and survey.start is not None:
            self._hiding, survey.packets = True, survey.packets + 1
            return
        survey.edited |= self._hiding
        time = survey.end if packet.pts is None else packet.pts * packet.time_base
        step = time - survey.end
        if not survey.packets:
            survey.first = time
        elif step:
            self._note_step(step)
        if step > _PAUSE or not survey.packets:
            survey.resumes[survey.packets] = time
        if survey.start is None and not packet.is_discard:
            survey.start = time
        usual = self._length and not self._unread and packet.size <= self._largest
        sparse = usual and survey.codec in _STEADY_CODECS and survey.packets % _STRIDE
        if self._context and not sparse:
            self._decode(packet)
        if not self._context or not self._length:
            self._length = (packet.duration or 0) * packet.time_base
        self._largest, self._bytes = max(self._largest, packet.size), self._bytes + packet.size
        if self._unread:
            self._note_failure(time)
        survey.packets, survey.end = survey.packets + 1, time + self._length

    def _note_step(self, step: Fraction) -> None:
        survey = self.survey
        self._drift += step
        survey.overlap = max(survey.overlap, -step)
        # Compressed packets keep their own times in any container. Samples are only counted.
        if is_pcm(survey.codec):
            survey.broken |= abs(self._drift) > self._limit
        else:
            stalls = step <= -self._length < -_MILLISECOND  # no muxer takes a time twice
            survey.broken |= abs(step) > max(self._period, self._limit) or stalls

    def _note_failure(self, time: Fraction) -> None:
        """Judge its length by its bytes, as the times of what cannot be parsed mean little."""
        seconds, read = time - self.survey.first, self._bytes - self._unread
        if self.survey.lost is None and self._unread * seconds > _PAUSE * read > 0:
            self.survey.lost = time

    def _decode(self, packet: Packet) -> None:
        survey = self.survey
        self._unread += packet.size
        with suppress(av.FFmpegError):  # damage is reported if the track is converted
            frames = self._context.decode(packet)
            self._unread = 0
            self._length = sum((Fraction(f.samples, f.rate) for f in frames), Fraction(0))
            for frame in frames[:1]:
                shape = channels_of(frame.layout), frame.rate
                if shape != self._shape:
                    survey.changes |= self._shape is not None
                    survey.channels = covering(survey.channels, shape[0])
                    survey.rate = max(survey.rate, frame.rate)
                    survey.sample_format, self._shape = frame.format.packed.name, shape
