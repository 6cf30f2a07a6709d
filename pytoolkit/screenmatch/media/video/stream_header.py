"""The parts of a stream's header that PyAV does not show, or cannot set.

FFmpeg is made to write the stream's header as Matroska, which has a place for each of them.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from itertools import starmap
from typing import Self

import av
from av.stream import Stream

from screenmatch.media.video import ebml
from screenmatch.media.video.planes import Siting

__all__ = ["StreamHeader", "delayed"]

# By Matroska's codes across and down, where 1 is on a luma sample and 2 between two.
_SITINGS = {(1, 2): Siting.LEFT, (2, 2): Siting.CENTRE, (1, 1): Siting.TOP_LEFT, (2, 1): Siting.TOP}
_DELAYED = (b"A_AAC", b"A_AC3", b"A_EAC3", b"A_MPEG/L2", b"A_MPEG/L3")
_DOLBY_RECORDS = (b"dvcC", b"dvvC", b"dvwC")


@dataclass(frozen=True)
class StreamHeader:
    """The defaults are those of a stream that says nothing."""

    crop: tuple[int, ...] = (0, 0, 0, 0)  # pixels to hide at the top, bottom, left and right
    siting: Siting = Siting.UNSTATED
    dolby: bool = False  # it has a Dolby Vision record
    dolby_only: int | None = None  # the Dolby Vision profile, if it has no ordinary base picture
    stereo: int = 0  # Matroska's code for how a frame holds a view for each eye

    @classmethod
    def of(cls, stream: av.VideoStream) -> Self:
        track = _matroska_track(stream)
        video = dict(ebml.children(track.get(ebml.VIDEO, b"")))
        colour = dict(ebml.children(video.get(ebml.COLOUR, b"")))
        across, down = (int.from_bytes(colour.get(name, b"")) for name in ebml.SITING)
        addition = dict(ebml.children(track.get(ebml.ADDITION, b"")))
        dolby_only = 5 if stream.codec_context.codec_tag in ("dvh1", "dvhe") else None
        if dolby := addition.get(ebml.ADDITION_TYPE) in _DOLBY_RECORDS:
            record = addition[ebml.ADDITION_DATA]
            profile, compatible_with = record[2] >> 1, record[4] >> 4
            # Profiles 4 and 7 have an ordinary base, even in files from before that field.
            dolby_only = None if compatible_with or profile in (4, 7) else profile
        return cls(
            tuple(int.from_bytes(video.get(name, b"")) for name in ebml.CROP),
            _SITINGS.get((across, down), Siting.UNSTATED),
            dolby,
            dolby_only,
            int.from_bytes(video.get(ebml.STEREO, b"")),
        )

    def crop_within(self, width: int, height: int) -> tuple[int, ...]:
        """Return the crop, less a line where it would leave an odd size that codecs refuse.

        >>> StreamHeader((0, 0, 9, 8)).crop_within(720, 576)
        (0, 0, 8, 8)
        """
        crop: list[int] = []
        for size, (before, after) in ((height, self.crop[:2]), (width, self.crop[2:])):
            if before + after >= size:
                before = after = 0
            elif size % 2 == 0 and (before + after) % 2:
                before, after = before - before % 2, after - after % 2
            crop += before, after
        return tuple(crop)


@contextmanager
def delayed(stream: Stream, delay: Fraction) -> Iterator[Stream]:
    """Yield a template of a sound stream whose first `delay` seconds are its encoder's run-up.

    Matroska has no times before 0. Unless it is told this, the pictures are all moved later.
    """
    track = _matroska_track(stream) if delay else {}
    codec = track.get(ebml.CODEC)
    # AAC from a transport stream gets its header later, and FFmpeg must leave room for that.
    suits = codec in _DELAYED and (codec != b"A_AAC" or ebml.CODEC_PRIVATE in track)
    if not suits or ebml.CODEC_DELAY in track:
        yield stream
        return
    track[ebml.CODEC_DELAY] = round(delay * 10**9).to_bytes(8)
    file = io.BytesIO(ebml.one_track_file(b"".join(starmap(ebml.element, track.items()))))
    with av.open(file, "r", "matroska") as container:
        yield container.streams[0]


def _matroska_track(stream: Stream) -> dict[int, bytes]:
    """Return the elements of the stream's track entry: none, if Matroska cannot hold it."""
    file = io.BytesIO()
    try:
        with av.open(file, "w", "matroska", container_options={"allow_raw_vfw": "1"}) as output:
            output.add_stream_from_template(stream, opaque=True)
            output.start_encoding()
    except (av.FFmpegError, ValueError):
        return {}
    head = file.getvalue()
    tracks = ebml.find(head, ebml.TRACKS, ebml.find(head, ebml.SEGMENT).start)
    entries = dict(ebml.children(head[tracks.start : tracks.stop]))
    return dict(ebml.children(entries.get(ebml.TRACK, b"")))
