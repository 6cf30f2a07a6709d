"""What a video file and a pipe have in common: frames that become pictures."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from pathlib import Path
from typing import Any

import av
import numpy as np

from screenmatch.errors import ScreenmatchError
from screenmatch.media.colour_tags.hdr10 import Hdr10
from screenmatch.media.picture import TaggedPicture, upright_view
from screenmatch.media.reading import Reading
from screenmatch.media.timecode import advance_timecode
from screenmatch.media.video.hdr.stated import hdr10_of
from screenmatch.media.video.planes import Siting, as_planar, planar, to_rgb
from screenmatch.media.video.tags import (
    Colour,
    decide_colour,
    display_matrix,
    merge_tags,
    orientation_of,
    own_tags,
)
from screenmatch.method.arrays import Image
from screenmatch.method.planar import Planar

__all__ = ["DEFAULT_RATE", "Decoded", "VideoSource"]

DEFAULT_RATE = Fraction(24)


@dataclass
class Decoded:
    """A frame as the decoder gave it. Times are in seconds."""

    number: int
    frame: av.VideoFrame
    time: Fraction
    duration: Fraction
    coded_aspect: Fraction | None = None  # the codec's own, which a container may overrule


class VideoSource(ABC):
    """Frames of one size and colour, numbered from `reading.start_frame`."""

    first_frame: av.VideoFrame
    codec: str
    rate: Fraction
    time_base: Fraction
    sample_aspect: Fraction
    start = Fraction(0)  # the time of the first frame
    crop: tuple[int, ...] = (0, 0, 0, 0)  # pixels to hide at the top, bottom, left and right
    estimated_count = 0
    has_sound = False
    intra_only = True  # no decoder keeps a frame, so one can be refilled
    is_playlist = False  # its packets are in other files
    jitter = Fraction(0)  # by which a frame's time may stray, beyond a tick, at a steady rate
    profile: str | None = None
    record: str | None = None
    named_space: str | None = None  # the working space, if screenmatch wrote it in one
    timecode = ""

    def __init__(self, path: Path, reading: Reading) -> None:
        self.path, self.reading = path, reading

    def __getstate__(self) -> dict[str, Any]:
        """A frame does not pickle, so a process that is sent a file reads the first one again."""
        return {name: value for name, value in vars(self).items() if name != "first_frame"}

    @abstractmethod
    def decode(self, frames: Sequence[int] | None = None) -> Iterator[Decoded]:
        """Yield the sorted `frames`, or all. Having yielded the others, refuse any not found."""

    @property
    def size(self) -> tuple[int, int]:
        """The width and height that the crop leaves, before the frames are turned upright."""
        top, bottom, left, right = self.crop
        return self.first_frame.width - left - right, self.first_frame.height - top - bottom

    @cached_property
    def hdr10(self) -> Hdr10:
        """The values that are true of all the frames, whichever are read."""
        return reduce(Hdr10.covering, self._later_hdr10(), hdr10_of(self.first_frame))

    def first(self) -> TaggedPicture:
        """Return the first frame. It stands for them all."""
        return self.picture(self._opening())

    def sample_frames(self, count: int) -> Iterator[Decoded]:
        """Yield up to `count` frames, evenly spread, and at least one.

        Bad frames are passed over: those that a job needs are checked when it reads them.
        """
        found = False
        for decoded in self._spread(count):
            try:
                self._check(decoded)
            except ScreenmatchError:
                continue
            found = True
            yield decoded
        if not found:
            yield self._opening()

    def spans(self, seconds: float) -> list[range]:
        """Divide all the frames of a file into runs of at most `seconds`, each quick to reach."""
        raise NotImplementedError

    def packet_checksum(self) -> int:
        """Return a checksum of a playlist's packets and times, wherever they are stored."""
        raise NotImplementedError

    def time_of(self, number: int) -> Fraction:
        """Return when a frame would be shown if the rate were steady."""
        return self.start + (number - self.reading.start_frame) / self.rate

    def picture(
        self, decoded: Decoded, *, reversible: bool = False, out: Image | None = None
    ) -> TaggedPicture:
        """Return a frame as cropped, upright float RGB; see `planes.to_rgb`."""
        self._check(decoded)
        whole = to_rgb(decoded.frame, self.colour.signal, reversible=reversible, out=out)
        return self._tagged(decoded, np.ascontiguousarray(self._shown(whole, decoded.frame)))

    def lend(self, decoded: Decoded, *, reversible: bool) -> TaggedPicture:
        """Return a frame as views of its own planes, for an output whose plan is `direct`."""
        self._check(decoded)
        frame, signal = decoded.frame, self.colour.signal
        if self.intra_only:  # so that refilling it cannot move the planes from under these views
            frame.make_writable()
        planes = [self._shown(each, frame) for each in planar(frame, signal.sampling)]
        blank = np.broadcast_to(np.float32(np.nan), (*planes[0].shape, 3))
        return self._tagged(decoded, blank, as_planar(planes, signal, reversible=reversible))

    def _shown(self, plane: Image, frame: av.VideoFrame) -> Image:
        """Return a view of what the crop leaves of pixels or of any plane, upright."""
        height, width = plane.shape[:2]
        top, bottom = (each >> (height < frame.height) for each in self.crop[:2])
        left, right = (each >> (width < frame.width) for each in self.crop[2:])
        return upright_view(plane[top : height - bottom, left : width - right], self.orientation)

    def _tagged(
        self, decoded: Decoded, pixels: Image, planes: Planar | None = None
    ) -> TaggedPicture:
        colour = self.colour
        elapsed = decoded.number - self.reading.start_frame
        return TaggedPicture(
            pixels,
            colour.display,
            colour.note,
            pixel_aspect=float(self.sample_aspect ** (-1 if self.orientation >= 5 else 1)),
            bits=colour.signal.sampling.bits,
            label=f"{self.path.name}, frame {decoded.number}",
            number=decoded.number,
            timecode=advance_timecode(self.timecode, elapsed, float(self.rate)),
            rate=float(self.rate),
            assumed=colour.assumed,
            colour_space=colour.space,
            nameless_colour=colour.nameless,
            record=self.record,
            peak=None if self.reading.transform else self.hdr10.peak(colour.display),
            working_space=self.reading.working_space,
            planes=planes,
        )

    def _opening(self) -> Decoded:
        return Decoded(self.reading.start_frame, self.first_frame, self.start, 1 / self.rate)

    def _spread(self, count: int) -> Iterator[Decoded]:
        return iter(())

    def _later_hdr10(self) -> Iterator[Hdr10]:
        return iter(())

    def _settle(self, first: Decoded, stated: tuple[int, ...], siting: Siting) -> None:
        """Take the first frame, and the container's colour tags, as the pattern for the rest."""
        frame = self.first_frame = first.frame
        self.start, self._stated, self._siting = first.time, stated, siting
        self._shape, self._own_tags = _shape(frame), own_tags(frame)
        self._coded_aspect = first.coded_aspect
        self.display_matrix = display_matrix(frame)
        self.orientation = orientation_of(self.display_matrix)
        self._check(first)
        self.tags, self.colour = self._colour_of(frame)

    def _colour_of(self, frame: av.VideoFrame) -> tuple[list[int], Colour]:
        # DNxHD's own flag says Rec. 709 unless an encoder troubled to set it.
        tags = merge_tags(frame, self._stated, trust_container=self.codec == "dnxhd")
        return tags, decide_colour(
            self.path, frame, self.codec, tags, self._siting, self.reading, self.named_space
        )

    def _check(self, decoded: Decoded) -> None:
        if decoded.frame.interlaced_frame and not self.reading.progressive:
            raise self._interlaced(decoded.number)
        if change := self._change(decoded):
            raise ScreenmatchError(
                f"{self.path}: changes from {change[0]} to {change[1]} by frame {decoded.number}. "
                "Split it there."
            )

    def _change(self, decoded: Decoded) -> tuple[str, str] | None:
        """Return how the first frame and this one are described, if they differ."""
        frame = decoded.frame
        if _shape(frame) != self._shape:
            return self._shape, _shape(frame)
        before, after = self._coded_aspect or Fraction(1), decoded.coded_aspect
        if after and abs(after / before - 1) > 0.005:
            return f"a pixel aspect of {float(before):.3g}", f"one of {float(after):.3g}"
        if (matrix := display_matrix(frame)) and orientation_of(matrix) != self.orientation:
            return "one rotation", "another"
        if own_tags(frame) != self._own_tags:
            try:
                meaning = self._colour_of(frame)[1].meaning
            except ScreenmatchError:
                meaning = "colour that screenmatch cannot read"
            if meaning != self.colour.meaning:
                return self.colour.meaning, meaning
        return None

    def _interlaced(self, number: int, detail: str = "") -> ScreenmatchError:
        return ScreenmatchError(
            f"{self.path}: is interlaced (frame {number}{detail}), and the method would mix its "
            "fields. Deinterlace it first, or pass --progressive if it is only flagged so."
        )

    def _absent(self, frames: Sequence[int], last: int | None) -> ScreenmatchError:
        """Return the refusal of `frames` that lie after the `last`, or else before the first."""
        first = self.reading.start_frame
        if last is None:
            start, stop, count = frames[0], frames[bisect_left(frames, first) - 1], ""
        else:
            start, stop = frames[bisect_left(frames, last + 1)], frames[-1]
            count = f" to {last}"
        return ScreenmatchError(
            f"{self.path}: has no frame {start}{f'-{stop}' * (stop > start)}. "
            f"Its frames count from {first}{count}."
        )


def _shape(frame: av.VideoFrame) -> str:
    return f"{frame.width} x {frame.height} {frame.format.name}"
