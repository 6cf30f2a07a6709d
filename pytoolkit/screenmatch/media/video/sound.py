"""Encode sound anew, with each sample at the time that its packet gives it."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import av
import numpy as np
from av.container import InputContainer, OutputContainer
from numpy.typing import NDArray

from screenmatch.errors import warn
from screenmatch.media.video.channels import channels_of, layout_name, places
from screenmatch.media.video.clock import Packet
from screenmatch.media.video.sound_plan import Outlet, Route
from screenmatch.media.video.sound_survey import Survey
from screenmatch.media.video.tracks import Track, label_like

__all__ = ["Sound"]

Samples = NDArray[np.float64]  # samples × channels. Doubles hold any PCM exactly.

_AAC_BITS_PER_CHANNEL = 128_000  # a second
_RUN_UP = Fraction(1, 4)  # seconds that a decoder is given to settle before a cut


class Sound(Track):
    """Carries out a route. Its tracks start at `shift` in the source, to the sample.

    With `fills`, they run to the last time that they are given, however short the source is.
    """

    def __init__(
        self,
        route: Route,
        source: InputContainer,
        output: OutputContainer,
        shift: Fraction,
        drift: Fraction,
        *,
        fills: bool,
    ) -> None:
        self._route, self._fills, self._position = route, fills, 0
        self._feeds = {each.index: _Feed(each, route.rate, shift, drift) for each in route.sources}
        self._streams = [_add_stream(output, route, outlet) for outlet in route.outlets]
        for number, (stream, outlet) in enumerate(zip(self._streams, route.outlets, strict=True)):
            label_like(stream, source.streams[route.sources[0].index])
            if outlet.title:  # QuickTime's players show the second
                stream.metadata["title"] = stream.metadata["handler_name"] = outlet.title
            if number:
                stream.disposition &= ~av.stream.Disposition.default

    def take(self, packet: Packet) -> Iterator[Packet]:
        self._feeds[packet.stream.index].take(packet)
        yield from ()

    def release(self, until: Fraction | None, *, last: bool) -> Iterator[Packet]:
        rate, feeds = self._route.rate, self._feeds.values()
        for feed in feeds if last else ():
            feed.flush()
        stop = math.inf if last else min(feed.known for feed in feeds)
        if stop == math.inf and not (self._fills and until is not None):
            stop = max(feed.filled for feed in feeds)
            if last and until is not None and any(feed.known < math.inf for feed in feeds):
                stop = math.inf  # the cut ends in a gap
        stop = int(stop if until is None else min(stop, round(until * rate)))
        while self._position < stop:
            start, self._position = self._position, min(stop, self._position + rate)
            samples = np.hstack([feed.read(start, self._position) for feed in feeds])
            for stream, outlet in zip(self._streams, self._route.outlets, strict=True):
                row = samples.take(outlet.part.taken, 1).reshape(1, -1)
                frame = av.AudioFrame.from_ndarray(row, "dbl", stream.layout)
                frame.rate, frame.pts, frame.time_base = rate, start, Fraction(1, rate)
                yield from stream.encode(frame)
        for stream in self._streams if last else ():
            yield from stream.encode(None)


def _add_stream(output: OutputContainer, route: Route, outlet: Outlet) -> Any:
    rate, channels = route.rate, outlet.part.channels
    stream: Any = output.add_stream(
        outlet.codec, rate, layout=layout_name(channels), time_base=Fraction(1, rate)
    )
    if outlet.codec == "aac":
        stream.bit_rate = _AAC_BITS_PER_CHANNEL * len(channels)
    elif outlet.codec == "flac":
        stream.format = "s16" if route.sources[0].sample_format == "s16" else "s32"
    return stream


class _Feed:
    """One source track's samples, laid out in the output's time. Between them is silence."""

    def __init__(self, survey: Survey, rate: int, shift: Fraction, drift: Fraction) -> None:
        self._survey, self._rate, self._shift, self._drift = survey, rate, shift, drift
        self._held: list[tuple[int, Samples]] = []  # each with the position of its first sample
        self._converter: av.AudioResampler | None = None
        self._shape: tuple[str, str, int] | None = None  # of the frames that it takes
        self._places: list[int] = []
        self._due = Fraction(0)  # the time at which the next frame would follow on
        self._packets = 0
        self.filled = 0  # the position after the last sample

    @property
    def known(self) -> float:
        """The position up to which nothing more will come."""
        if self._packets >= self._survey.packets:
            return math.inf
        resumes = self._survey.resumes.get(self._packets)
        if resumes is None:
            return self.filled
        return max(self.filled, round((resumes - self._shift - _RUN_UP) * self._rate))

    def take(self, packet: Packet) -> None:
        self._packets += 1
        end = None if packet.pts is None else packet.pts + (packet.duration or 0)
        if end is None or end * packet.time_base + _RUN_UP > self._shift:
            finished = self._packets == self._survey.packets
            try:
                frames = packet.decode() + (packet.stream.decode(None) if finished else [])
            except av.FFmpegError:
                warn(
                    f"audio stream {packet.stream.index} is damaged in places, which are left out."
                )
                frames = []
            for frame in frames:
                self._place(frame, packet.time_base)
        if self._packets == self._survey.packets or self._packets in self._survey.resumes:
            self.flush()

    def flush(self) -> None:
        """Take what the converter still holds. The next frame starts afresh, at its own time."""
        if self._converter:
            self._convert(None)
        self._converter = self._shape = None

    def read(self, start: int, stop: int) -> Samples:
        """Return these positions, and forget all up to them. Of two samples, the later wins."""
        out = np.zeros((stop - start, len(self._survey.channels)))
        for position, samples in self._held:
            low, high = max(position, start), min(position + len(samples), stop)
            if low < high:
                out[low - start : high - start] = samples[low - position : high - position]
        self._held = [each for each in self._held if each[0] + len(each[1]) > stop]
        return out

    def _place(self, frame: Any, tick: Fraction) -> None:
        time = self._due if frame.pts is None else frame.pts * tick - self._shift
        shape = frame.format.name, frame.layout.name, frame.rate
        if shape != self._shape or abs(time - self._due) > self._drift:
            self.flush()
            self._converter, self._shape = av.AudioResampler("dbl", None, self._rate), shape
            self._places = places(channels_of(frame.layout), self._survey.channels)
            self._due, self.filled = time, round(time * self._rate)
        self._due += Fraction(frame.samples, frame.rate)
        frame.pts = None
        self._convert(frame)

    def _convert(self, frame: av.AudioFrame | None) -> None:
        assert self._converter
        count = len(self._survey.channels)
        for ready in self._converter.resample(frame):
            samples = np.zeros((ready.samples, max(count, len(self._places))))
            samples[:, self._places] = ready.to_ndarray().reshape(ready.samples, -1)
            if samples.shape[1] > count:
                warn(f"audio stream {self._survey.index} has more channels for a moment.")
            self._held.append((self.filled, samples[:, :count]))
            self.filled += ready.samples
