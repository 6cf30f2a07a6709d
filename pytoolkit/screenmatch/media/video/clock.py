"""Mend a clock that jumps, as in a transport stream that was spliced, or a playlist.

The pictures are made to run on without a break, and everything else moves with its pictures.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self, TypeAlias

import av
from av.container import InputContainer
from av.stream import Stream

__all__ = ["Clock", "Packet", "is_broadcast"]

Packet: TypeAlias = "av.Packet[Any]"

_DISCONTINUOUS = 0x200  # FFmpeg's AVFMT_TS_DISCONT
# In seconds.
_PAUSE = 1  # a longer wait for a frame is a jump, if the sound around it jumps too
_LONG_PAUSE = 10  # and this is one, unless sound plays through it
_SLACK = 0.5  # by which the sound of a stretch may begin before its pictures, or end after them
_SKEW = 2  # by which sound may lie behind its pictures in the file
_UNBROKEN = 0.05
_HELD = 2  # packets that the demuxer keeps until more of their stream come
_MOST_HELD = 500  # packets in which a picture's B-frames and their sound must have ended
_WRAP = Fraction(1 << 33, 90_000)  # seconds, after which MPEG's clock starts again
_SLOTS = 4  # a second, in which sound is noted as present


def is_broadcast(container: InputContainer) -> bool:
    """Say whether the format's clock may start anywhere and jump."""
    return bool(container.format.flags & _DISCONTINUOUS)


@dataclass
class _Stretch:
    """Pictures between two jumps. Times are in seconds, by the file's own clock."""

    packet: int  # how many of the picture stream's come before it
    start: Fraction
    end: Fraction
    offset: Fraction = Fraction(0)  # which mends its times


@dataclass(frozen=True)
class Clock:
    """The jumps in a file. Only a broadcast format is searched for them."""

    pictures: int  # the index of their stream
    stretches: tuple[_Stretch, ...] = ()
    hands_over: bool = False  # another stream of pictures begins partway, or as this one ends

    @classmethod
    def of(cls, container: InputContainer, pictures: av.VideoStream, period: Fraction) -> Self:
        """Read through the file's packets. `period` is the usual time of a frame."""
        found, heard, hands_over = _find_stretches(container, pictures, period)
        kept = found[:1]
        for stretch in found[1:]:
            last = kept[-1]
            if _is_jump(last.end, stretch.start, heard):
                stretch.offset = last.offset + last.end - stretch.start
                kept.append(stretch)
            else:
                last.end = max(last.end, stretch.end)
        return cls(pictures.index, tuple(kept), hands_over)

    @property
    def jumps(self) -> list[Fraction]:
        """The seconds by which the file's clock jumps, each time."""
        pairs = zip(self.stretches, self.stretches[1:], strict=False)
        steps = (before.offset - after.offset for before, after in pairs)
        return [(each + _WRAP / 2) % _WRAP - _WRAP / 2 for each in steps]

    @property
    def seconds(self) -> Fraction:
        """The length of the pictures once they are mended; 0 if the file was not searched."""
        return sum((each.end - each.start for each in self.stretches), Fraction(0))

    def demux(self, container: InputContainer, streams: Sequence[Stream]) -> Iterator[Packet]:
        """Yield the streams' packets with mended times. With jumps, start at the file's start."""
        if not self.jumps:
            yield from _demux(container, streams)
            return
        wanted = {each.index for each in streams}
        count = current = 0  # of the pictures' packets, and their stretch
        now = self.stretches[0].start
        places: dict[int, tuple[int, Fraction, Fraction]] = {}  # stretch, last time and its end
        for packet in _demux(container, [*streams, container.streams[self.pictures]]):
            index, stretch = packet.stream.index, current
            time = None if packet.pts is None else packet.pts * packet.time_base
            if index == self.pictures and packet.size:
                later = self.stretches[current + 1 : current + 2]
                stretch = current = current + bool(later and later[0].packet <= count)
                count += 1
                now = now if time is None else time + self.stretches[current].offset
            elif time is not None:
                stretch, last, end = places.get(index, (0, time, time - 1))
                if abs(time - end) > _UNBROKEN:
                    stretch = self._stretch_of(time, stretch, time < last, current, now)
                places[index] = stretch, time, time + (packet.duration or 0) * packet.time_base
            if index in wanted:
                if packet.size:
                    ticks = round(self.stretches[stretch].offset / packet.time_base)
                    packet.pts = None if packet.pts is None else packet.pts + ticks
                    packet.dts = None if packet.dts is None else packet.dts + ticks
                yield packet

    def _stretch_of(self, time: Fraction, own: int, back: bool, current: int, now: Fraction) -> int:
        """Place a packet that does not follow on from its stream's last, which was in `own`."""
        near = range(own, min(max(current, own) + 2, len(self.stretches)))
        for index in near[back:]:
            each = self.stretches[index]
            if each.start - _SLACK < time < each.end + _SLACK and time + each.offset > now - _SKEW:
                return index
        return min(near, key=lambda index: abs(time + self.stretches[index].offset - now))


def _demux(container: InputContainer, streams: Sequence[Stream]) -> Iterator[Packet]:
    # After the last packet, PyAV can trip over a stream that was not there at the start.
    with suppress(IndexError):
        packets = container.demux(streams) if streams else iter(())
        yield from _without_borrowed_times(packets) if container.format.name == "mpeg" else packets


def _without_borrowed_times(packets: Iterator[Packet]) -> Iterator[Packet]:
    """Show the last picture before a jump just after the others, and not beyond the jump.

    A program stream leaves some pictures untimed, and FFmpeg takes their time from the next.
    """
    held: list[Packet] = []  # that picture, and all that came since
    due = 0
    for packet in packets:
        dts = packet.dts if packet.stream.type == "video" else None
        if dts is not None and held:
            if abs(dts - due) * packet.time_base <= _PAUSE and len(held) < _MOST_HELD:
                due = dts + (packet.duration or 0)
            else:
                held[0].pts = due if dts == held[0].pts else held[0].pts
                yield from held
                held = []
        if held:
            held.append(packet)
        elif dts is not None and ((packet.pts or dts) - dts) * packet.time_base > _LONG_PAUSE:
            held, due = [packet], dts + (packet.duration or 0)
        else:
            yield packet
    yield from held


def _find_stretches(
    container: InputContainer, pictures: av.VideoStream, period: Fraction
) -> tuple[list[_Stretch], set[int], bool]:
    """Return the pictures, split wherever they go back or pause, and the slots that have sound.

    Last comes whether other pictures take over.
    """
    found: list[_Stretch] = []
    heard: set[int] = set()
    others: dict[int, int] = {}  # how many of these pictures come before each other stream's
    count, last = 0, None
    with suppress(av.FFmpegError):  # the frames that a job needs are checked when it reads them
        for packet in _demux(container, [*container.streams.video, *container.streams.audio]):
            if packet.stream is not pictures:
                if packet.stream.type == "video" and packet.size:
                    others.setdefault(packet.stream.index, count)
                elif packet.pts is not None:
                    heard.add(math.floor(packet.pts * packet.time_base * _SLOTS))
                continue
            count += bool(packet.size)
            if packet.pts is None:
                continue
            shown = packet.pts * packet.time_base
            decoded = shown if packet.dts is None else packet.dts * packet.time_base
            end = shown + ((packet.duration or 0) * packet.time_base or period)
            if last is None or not 0 <= decoded - last <= _PAUSE + period:
                found.append(_Stretch(count - 1, shown, end))
            found[-1].start, found[-1].end = min(found[-1].start, shown), max(found[-1].end, end)
            last = decoded
    late = min(math.ceil(_SKEW / period), max(count - _HELD, 1))
    return found, heard, any(each >= late for each in others.values())


def _is_jump(end: Fraction, start: Fraction, heard: set[int]) -> bool:
    """Tell a jump of the clock from a picture that is held."""
    before, middle, after = (math.floor(_SLOTS * each) for each in (end, (end + start) / 2, start))
    if start - end <= _PAUSE or middle in heard:
        return start < end
    return start - end > _LONG_PAUSE or {before - 1, after + 1} <= heard
