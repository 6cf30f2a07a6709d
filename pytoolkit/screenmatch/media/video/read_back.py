"""Read a finished video back before it takes its name, since muxers drop things without a word."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import av
from av.stream import Disposition

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.colour_tags.cicp import UNTAGGED, display_of
from screenmatch.media.reading import Reading
from screenmatch.media.video.clock import Packet
from screenmatch.media.video.hdr.stated import ambient_of, hdr10_of
from screenmatch.media.video.opening import open_container
from screenmatch.media.video.plan import VideoPlan
from screenmatch.media.video.reader import Video
from screenmatch.spec.displays import DISPLAYS

__all__ = ["Contents", "check_contents", "check_tags"]

_ROUNDING = Fraction(2, 1000)  # seconds; Matroska and QuickTime's edit lists keep milliseconds


@dataclass
class _Extent:
    """What a stream's packets cover, in seconds."""

    channels: int  # 0 for pictures
    start: Fraction
    last: Fraction  # when the last packet starts
    end: Fraction
    packets: int = 0


class Contents:
    """An account of the picture and sound packets that went into a file, or came out of it."""

    def __init__(self) -> None:
        self._streams: dict[int, _Extent] = {}
        self.tracks = 0  # of sound, that the file was given; some may have no packet

    def add(self, packet: Packet) -> None:
        """Count a packet, unless it will not be seen or heard."""
        stream = packet.stream
        if stream.type not in ("video", "audio") or stream.disposition & Disposition.attached_pic:
            return
        sound = isinstance(stream, av.AudioStream)
        if not packet.size or packet.pts is None or (packet.is_discard and not sound):
            return
        time = packet.pts * packet.time_base
        end = time + (packet.duration or 0) * packet.time_base
        if stream.index not in self._streams:
            context = stream.codec_context
            channels = context.channels if isinstance(context, av.AudioCodecContext) else int(sound)
            self._streams[stream.index] = _Extent(channels, time, time, end)
        extent = self._streams[stream.index]
        extent.last, extent.end = max(extent.last, time), max(extent.end, end)
        extent.packets += 1

    def lacks(self, sent: "Contents", period: Fraction) -> str | None:
        """Say how these contents differ from those that were `sent`, if they do."""
        if not self._streams or self._streams[min(self._streams)].channels:
            return "no frames"
        (pictures, *tracks), (wanted, *others) = self._in_order(), sent._in_order()
        if pictures.packets != wanted.packets:
            return f"{pictures.packets} frames and not {wanted.packets}"
        offset = pictures.start - wanted.start  # Matroska moves everything to start at 0 or later
        if abs(pictures.last - offset - wanted.last) > period / 2 + _ROUNDING:
            return f"its last frame at {_seconds(pictures.last - offset, wanted.last)}"
        if [each.channels for each in tracks] != [each.channels for each in others]:
            return f"{_channels(tracks)} and not {_channels(others)}"
        for number, (track, other) in enumerate(zip(tracks, others, strict=True), 1):
            start, wanted_start = (
                max(track.start - offset, Fraction(0)),
                max(other.start, Fraction(0)),
            )
            if abs(start - wanted_start) > period + _ROUNDING:
                return f"sound track {number} starting at {_seconds(start, other.start)}"
            # Not every container keeps the length of a last packet.
            slack = max(period, track.end - track.last, other.end - other.last) + _ROUNDING
            if abs(track.end - offset - other.end) > slack:
                return f"sound track {number} ending at {_seconds(track.end - offset, other.end)}"
        return None

    def _in_order(self) -> list[_Extent]:
        return [self._streams[index] for index in sorted(self._streams)]


def check_contents(file: Path, name: Path, sent: Contents, rate: Fraction) -> None:
    """Refuse a file whose packets are not those that were `sent`. Nothing is decoded."""
    found = Contents()
    try:
        with open_container(file) as container:
            for packet in container.demux():
                found.add(packet)
            tracks = len(container.streams.audio)
    except (av.FFmpegError, ScreenmatchError) as error:
        raise _unsound(name, "nothing that FFmpeg can read") from error
    if tracks > sent.tracks:
        raise _unsound(name, "a damaged header")
    if fault := found.lacks(sent, 1 / rate):
        raise _unsound(name, fault)


def check_tags(file: Path, name: Path, plan: VideoPlan, timecode: str | None) -> None:
    """Name the tags that did not reach the file, and refuse colour tags that would mislead."""
    try:
        written = Video(file, Reading(DISPLAYS["rec709"], progressive=True), threads=1)
    except ScreenmatchError as error:
        raise _unsound(name, "a first frame that FFmpeg cannot read") from error
    hdr = hdr10_of(written.first_frame)
    if plan.metered and hdr.light != plan.hdr.light:
        raise _unsound(name, "the wrong HDR light levels")
    lost = {
        "pixel aspect": abs(written.sample_aspect / plan.sample_aspect - 1) > 0.001,
        "rotation": written.orientation != plan.orientation,
        "timecode": timecode and written.timecode != timecode,
        "HDR mastering display": plan.hdr.mastering and not hdr.mastering,
        "HDR content light levels": plan.hdr.light and not hdr.light,
        "ambient viewing environment": plan.ambient and not ambient_of(written.first_frame),
        "record of the settings": plan.record and written.record != plan.record,
    }
    for title in filter(lost.get, lost):
        warn(f"the {title} cannot be carried over.")
    display, found = display_of(*plan.tags), display_of(*written.tags[:2])
    if display and display != found:
        if found and not set(written.tags[:2]) & set(UNTAGGED):
            raise _unsound(name, f"the tags of {found.name} and not {display.name}")
        warn(f"this container has no tag for {display.name}; give --display when reading it back.")


def _seconds(found: Fraction, wanted: Fraction) -> str:
    return f"{float(found):.2f} s and not {float(wanted):.2f} s"


def _channels(tracks: list[_Extent]) -> str:
    return f"{' + '.join(str(each.channels) for each in tracks) or 'no'} channels of sound"


def _unsound(name: Path, fault: str) -> ScreenmatchError:
    return ScreenmatchError(
        f"{name}: when read back it had {fault}, so it was not kept. Check the free space, or "
        "choose another container or --codec."
    )
