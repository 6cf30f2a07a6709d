"""Which frames a video has and where decoding can begin, found from its packets alone."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, pairwise
from typing import NamedTuple, Self

import av

from screenmatch.media.video.clock import Packet
from screenmatch.media.video.decoding import shows_frame

__all__ = ["FrameIndex", "Key"]

_REORDER = 32  # packets; no frame lies further than this from its turn
_INTRA_KEYS = 24  # frames from one noted key to the next, where every frame is one


class Key(NamedTuple):
    """A frame that decodes without those before it."""

    frame: int  # counted from 0
    pts: int
    dts: int


@dataclass(frozen=True)
class FrameIndex:
    """Times are in the stream's ticks."""

    times: Sequence[int]
    keys: Sequence[Key] = ()

    @classmethod
    def of_quicktime(cls, stream: av.VideoStream) -> Self:
        """Take an intra-only stream's frames from the file's own index, with nothing read."""
        times = array("q", (each.timestamp for each in stream.index_entries if not each.is_discard))
        return cls(times, [Key(n, times[n], times[n]) for n in range(0, len(times), _INTRA_KEYS)])

    @classmethod
    def of_packets(
        cls, packets: Iterable[Packet], codec: av.Codec, first: int, needed: int | None
    ) -> Self | None:
        """Index all frames, or at least the `needed` first. None if the times cannot be trusted.

        `first` is the time of the first frame that decodes, which not every file opens with.
        """
        stamps: list[int] = []
        keys = []
        name, step = codec.canonical_name, _INTRA_KEYS if codec.intra_only else 1
        shown = (each for each in packets if shows_frame(each, name))
        for packet in islice(shown, None if needed is None else needed + 2 * _REORDER):
            if packet.pts is None:
                return None
            if packet.pts >= first:
                if packet.is_keyframe and len(stamps) % step == 0:
                    keys.append((packet.pts, packet.pts if packet.dts is None else packet.dts))
                stamps.append(packet.pts)
        times = array("q", sorted(stamps))
        if any(a == b for a, b in pairwise(times)) or any(
            a > b for a, b in zip(stamps, stamps[_REORDER:], strict=False)
        ):
            return None
        return cls(times, [Key(bisect_left(times, pts), pts, dts) for pts, dts in sorted(keys)])

    def key_before(self, frame: int) -> Key | None:
        """Return the last key at or before a frame."""
        place = bisect_right(self.keys, frame, key=lambda key: key.frame)
        return self.keys[place - 1] if place else None

    def spans(self, ticks: Fraction) -> list[range]:
        """Divide the frames into runs of at most `ticks`, at key frames where any are near.

        >>> FrameIndex(range(0, 100, 4), [Key(8, 32, 32)]).spans(Fraction(40))
        [range(0, 8), range(8, 18), range(18, 25)]
        """
        spans, start, count = [], 0, len(self.times)
        while start < count:
            stop = max(bisect_left(self.times, self.times[start] + ticks), start + 1)
            key = self.key_before(stop)
            if stop < count and key and 2 * key.frame > start + stop:
                stop = key.frame
            spans.append(range(start, stop))
            start = stop
        return spans
