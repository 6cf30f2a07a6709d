"""The simple ways in which a stream gets into the output: copied, or converted as text."""

import io
from abc import ABC, abstractmethod
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import av
from av.container import OutputContainer
from av.stream import Stream

from screenmatch.media.video.clock import Packet
from screenmatch.media.video.stream_header import delayed
from screenmatch.media.video.text_tags import lasting_tags

__all__ = ["Copy", "Text", "Track", "can_copy", "label_like"]

_MILLISECOND = Fraction(1, 1000)


class Track(ABC):
    """Takes packets of the source, and gives packets for the output."""

    @abstractmethod
    def take(self, packet: Packet) -> Iterator[Packet]:
        """Accept a packet, and yield any that are ready."""

    def release(self, until: Fraction | None, *, last: bool) -> Iterator[Packet]:
        """Yield what was held back, up to a time in the output, or all of it."""
        yield from ()


class Copy(Track):
    """Copies packets, `shift` seconds earlier. With `cut`, those that end by then are dropped.

    `delay` is the time by which the first comes before 0, for a container that must be told.
    """

    def __init__(
        self,
        source: Stream,
        output: OutputContainer,
        shift: Fraction,
        *,
        cut: bool,
        delay: Fraction = Fraction(0),
    ) -> None:
        with delayed(source, delay) as template:
            self._stream: Any = output.add_stream_from_template(template, opaque=True)
        label_like(self._stream, source)
        self._shift, self._cut, self._next = shift, cut, 0
        self._heard = False  # after which, what an edit list hides is no run-up

    def take(self, packet: Packet) -> Iterator[Packet]:
        hidden = packet.is_discard and self._heard
        self._heard |= not packet.is_discard
        if not hidden and _move(packet, self._next, self._shift, drops=self._cut):
            self._next = (packet.pts or 0) + (packet.duration or 0)
            packet.stream = self._stream
            yield packet


class Text(Track):
    """Converts text subtitles to another format."""

    def __init__(self, source: Any, output: OutputContainer, name: str, shift: Fraction) -> None:
        self._stream: Any = output.add_stream(name, time_base=_MILLISECOND)
        self._decoder, self._shift = source.codec_context, shift
        self._decoder.open(strict=False)
        encoder = self._stream.codec_context
        encoder.subtitle_header = self._decoder.subtitle_header  # type: ignore[union-attr]
        label_like(self._stream, source)

    def take(self, packet: Packet) -> Iterator[Packet]:
        if not _move(packet, 0, self._shift, drops=True):
            return
        cue = self._decoder.decode2(packet)
        if cue is not None and any(each.dialogue for each in cue):  # QuickTime has blanks between
            made = self._stream.codec_context.encode_subtitle(cue)
            made.stream, made.time_base = self._stream, packet.time_base
            made.pts, made.dts, made.duration = packet.pts, packet.pts, packet.duration
            yield made


def can_copy(stream: Stream, muxer: str) -> bool:
    """Say whether a container takes the stream as it is."""
    try:
        with av.open(io.BytesIO(), "w", muxer) as trial:
            trial.add_stream_from_template(stream, opaque=True)
            trial.start_encoding()
    except (av.FFmpegError, ValueError):
        return False
    return True


def label_like(stream: Stream, source: Stream) -> None:
    """Give a stream of the output the language, title and role of its source."""
    stream.metadata.update(lasting_tags(source.metadata))
    stream.disposition = source.disposition


def _move(packet: Packet, otherwise: int, shift: Fraction, *, drops: bool) -> bool:
    """Give a packet its time in the output, or `otherwise`. Say whether it belongs there."""
    pts = otherwise if packet.pts is None else packet.pts - round(shift / packet.time_base)
    text, end = packet.stream.type == "subtitle", pts + (packet.duration or 0)
    if pts < 0 and end <= 0 and (drops or text):
        return False
    if pts < 0 and text:  # already showing at the start
        pts, packet.duration = 0, end
    packet.pts = packet.dts = pts
    return True
