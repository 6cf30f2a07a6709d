"""The ways in which a sound or subtitle stream gets into the output: copied, or encoded anew."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeAlias

import av
from av.container import OutputContainer

from screenmatch.errors import warn

__all__ = ["Packet", "Sound", "Text", "Track", "can_encode"]

Packet: TypeAlias = "av.Packet[Any]"

_AAC_BITS_PER_CHANNEL = 128_000  # a second
_MILLISECOND = Fraction(1, 1000)


class Track:
    """Copies packets as they are."""

    def __init__(self, stream: Any) -> None:
        self.stream = stream  # in the output

    def take(self, packet: Packet) -> Iterator[Packet]:
        """Accept a packet of the source, and yield any that are ready."""
        packet.stream = self.stream
        yield packet

    def release(self, until: Fraction | None, *, last: bool) -> Iterator[Packet]:
        """Yield what was held back, up to a time in the output, or all of it."""
        yield from ()


class Text(Track):
    """Converts text subtitles to another format."""

    def __init__(self, source: Any, output: OutputContainer, name: str) -> None:
        super().__init__(output.add_stream(name, time_base=_MILLISECOND))
        self._decoder = source.codec_context
        self._decoder.open(strict=False)
        self.stream.codec_context.subtitle_header = self._decoder.subtitle_header

    def take(self, packet: Packet) -> Iterator[Packet]:
        cue = self._decoder.decode2(packet)
        if cue is not None and any(each.dialogue for each in cue):  # QuickTime has blanks between
            made = self.stream.codec_context.encode_subtitle(cue)
            made.stream, made.time_base = self.stream, packet.time_base
            made.pts, made.dts, made.duration = packet.pts, packet.pts, packet.duration
            yield made


class Sound(Track):
    """Encodes sound anew. With `cut`, it is trimmed or padded to start at 0, to the sample."""

    def __init__(
        self, source: av.AudioStream, output: OutputContainer, name: str, rate: int, *, cut: bool
    ) -> None:
        layout = _layout(source)
        super().__init__(output.add_stream(name, rate, layout=layout, time_base=Fraction(1, rate)))
        if name == "aac":
            self.stream.bit_rate = _AAC_BITS_PER_CHANNEL * source.channels
        # `async` fills gaps of 20 ms with silence, since QuickTime and MXF cannot skip time.
        self._resampling = f"{rate}:async=1:min_hard_comp=0.02"
        self._resampling += ":min_comp=0.00001:first_pts=0" * cut
        self._graph: av.filter.Graph | None = None
        self._held = av.AudioFifo()
        self._position: int | None = None  # of the first sample that is held

    def take(self, packet: Packet) -> Iterator[Packet]:
        try:
            frames = packet.decode()
        except av.InvalidDataError:
            warn(f"audio stream {packet.stream.index} is damaged in places, which are left out.")
            frames = []
        for frame in frames:
            frame.time_base = packet.time_base
            self._filter(frame)
        yield from ()

    def release(self, until: Fraction | None, *, last: bool) -> Iterator[Packet]:
        if last:
            self._filter(None)
        if self._position is not None:
            count = self._held.samples
            if until is not None:
                count = min(count, round(until * self.stream.rate) - self._position)
            if count > 0 and (frame := self._held.read(count)):
                frame.pts, frame.time_base = self._position, Fraction(1, self.stream.rate)
                self._position += count
                yield from self.stream.encode(frame)
        if last:
            yield from self.stream.encode(None)

    def _filter(self, frame: Any) -> None:
        if self._graph is None:
            if frame is None:
                return
            self._graph = graph = av.filter.Graph()
            form = f"f={self.stream.format.name}:cl={self.stream.layout.name}"
            graph.link_nodes(
                graph.add_abuffer(
                    sample_rate=frame.rate,
                    format=frame.format.name,
                    layout=frame.layout.name,
                    time_base=frame.time_base,
                ),
                graph.add("aresample", self._resampling),
                graph.add("aformat", form),
                graph.add("abuffersink"),
            ).configure()
        self._graph.push(frame)
        while True:
            try:
                ready: Any = self._graph.pull()
            except (av.BlockingIOError, av.EOFError):
                return
            if self._position is None:
                self._position = ready.pts or 0
            ready.pts = None
            self._held.write(ready)


def can_encode(source: av.AudioStream, name: str) -> bool:
    """Say whether an encoder takes these channels. AAC has no place for a master's ten."""
    trial: Any = av.CodecContext.create(name, "w")
    trial.layout, trial.sample_rate = _layout(source), 48000
    trial.format = trial.codec.audio_formats[0]
    try:
        trial.open()
    except av.FFmpegError:
        return False
    return True


def _layout(stream: av.AudioStream) -> str:
    """Return the channels' layout: for a bare count, the usual one of that many if there is one."""
    if stream.layout.name.endswith("channels"):
        with suppress(ValueError):
            return av.AudioLayout(f"{stream.channels}c").name
    return stream.layout.name
