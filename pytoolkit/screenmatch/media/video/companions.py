"""What travels beside a video's pictures: sound, subtitles, attachments, chapters and tags."""

from collections.abc import Callable, Iterator
from fractions import Fraction

import av
from av.container import InputContainer, OutputContainer
from av.stream import Discard, Disposition, Stream

from screenmatch.errors import warn
from screenmatch.media.video.clock import Clock, Packet
from screenmatch.media.video.plan import VideoPlan
from screenmatch.media.video.sound import Sound
from screenmatch.media.video.sound_plan import Route
from screenmatch.media.video.sound_survey import drift_limit, is_pcm
from screenmatch.media.video.text_tags import lasting_tags
from screenmatch.media.video.tracks import Copy, Text, Track, can_copy

__all__ = ["Companions"]

_INTERLEAVE = 2  # seconds by which one track may run ahead of another in a file
_TEXT_SUBTITLES = ("ass", "mov_text", "subrip", "text", "webvtt")
_COVERS = {"mjpeg": ("jpg", "image/jpeg"), "png": ("png", "image/png"), "bmp": ("bmp", "image/bmp")}


class Companions:
    """Takes packets from its own opening of the source, keeping pace with the pictures.

    `shift` is the time in the source that becomes 0, in seconds. `cut` says that only what lies
    beside the pictures is wanted. `send` writes a packet.
    """

    def __init__(
        self,
        source: InputContainer,
        clock: Clock,
        output: OutputContainer,
        plan: VideoPlan,
        send: Callable[[Packet], None],
        shift: Fraction,
        *,
        cut: bool,
    ) -> None:
        self._source, self._output, self._plan, self._send = source, output, plan, send
        self._shift, self._cut, self._muxer = shift, cut, plan.container.muxer
        self._tracks: dict[int, Track] = {}
        self._covers: dict[int, Stream] = {}
        self.has_cover = False
        output.metadata.update(lasting_tags(source.metadata))
        self._add_chapters()
        routes = {route.sources[0].index: route for route in plan.sound}
        for stream in source.streams:
            if stream.index in routes:
                self._add_sound(routes[stream.index])
            elif stream.index != clock.pictures and stream.type != "audio":
                self._add(stream)
        for stream in source.streams:
            needed = stream.index == clock.pictures and clock.jumps
            if not (needed or stream.index in self._tracks or stream.index in self._covers):
                stream.discard = Discard.all
        self._packets = self._read(clock)
        self._next: tuple[Fraction, Packet] | None = None

    def start(self) -> None:
        """Call this once the output's header is written."""
        self._next = next(self._packets, None)

    def copy_until(self, time: Fraction | None, *, last: bool = False) -> None:
        """Write what belongs before `time` in the output, or all that is left."""
        while self._next and (time is None or self._next[0] < time + _INTERLEAVE * last):
            if time is None or self._next[0] < time:
                packet = self._next[1]
                for each in self._tracks[packet.stream.index].take(packet):
                    self._send(each)
            self._next = next(self._packets, None)
            # Sound can come before the pictures, or outlast them, by any length.
            if time is None or (self._next and self._next[0] < time - _INTERLEAVE):
                self._release(time, last=False)
        self._release(time, last=last)

    def _release(self, until: Fraction | None, *, last: bool) -> None:
        for track in dict.fromkeys(self._tracks.values()):
            for packet in track.release(until, last=last):
                self._send(packet)

    def _add_chapters(self) -> None:
        chapters = self._source.chapters()
        if chapters and (self._cut or self._muxer == "mxf"):
            warn("the chapters cannot be carried over.")
        elif chapters:
            for each in chapters:
                ticks = round(self._shift / (each["time_base"] or 1))
                each["start"], each["end"] = (
                    max(each["start"] - ticks, 0),
                    max(each["end"] - ticks, 0),
                )
            self._output.set_chapters(chapters)

    def _add_sound(self, route: Route) -> None:
        survey, shift = route.sources[0], self._shift
        track: Track
        # Encoding PCM again loses nothing, and cuts within a packet.
        if route.copies and not (self._cut and is_pcm(survey.codec) and route.outlets):
            early = self._muxer == "matroska" and not self._cut
            delay = max(shift - survey.first, Fraction(0)) * early
            stream = self._source.streams[survey.index]
            track = Copy(stream, self._output, shift, cut=self._cut, delay=delay)
        else:
            # FFmpeg's MXF muxer drops the pictures that outlast the sound.
            drift, fills = drift_limit(self._plan.rate), self._muxer == "mxf"
            track = Sound(route, self._source, self._output, shift, drift, fills=fills)
        self._tracks.update(dict.fromkeys((each.index for each in route.sources), track))

    def _add(self, stream: Stream) -> None:
        name = stream.codec_context.codec.canonical_name if stream.codec_context else stream.name
        title = f"{stream.type} stream {stream.index}" + (f" ({name})" if name else "")
        output, subtitles = self._output, self._plan.container.subtitles
        if stream.type == "data" and (
            "timecode" in stream.metadata or (name == "bin_data" and self._source.chapters())
        ):
            return  # the muxer makes these tracks anew
        if stream.disposition & Disposition.attached_pic:
            self._add_cover(stream, name or "")
        elif stream.type == "attachment" and self._muxer == "matroska":
            output.add_stream_from_template(stream)
        elif stream.type == "subtitle" and subtitles and can_copy(stream, self._muxer):
            self._tracks[stream.index] = Copy(stream, output, self._shift, cut=self._cut)
        elif subtitles and name in _TEXT_SUBTITLES:
            self._tracks[stream.index] = Text(stream, output, subtitles, self._shift)
            warn(f"{title} is converted to {subtitles}, and may lose some styling.")
        else:
            warn(f"{title} cannot be carried over, and is left out.")

    def _add_cover(self, stream: Stream, codec: str) -> None:
        if codec not in _COVERS or self._muxer not in ("mp4", "matroska"):
            warn("the cover art cannot be carried over.")
            return
        self.has_cover = True
        if self._muxer == "mp4":
            cover = self._covers[stream.index] = self._output.add_stream_from_template(stream, True)
            cover.disposition = Disposition.attached_pic
            return
        suffix, kind = _COVERS[codec]
        with av.open(self._source.name, options=self._source.options) as again:
            data = bytes(next(again.demux(again.streams[stream.index])))
        self._output.add_attachment(stream.metadata.get("filename", f"cover.{suffix}"), kind, data)

    def _read(self, clock: Clock) -> Iterator[tuple[Fraction, Packet]]:
        """Yield packets with their times in the output."""
        streams = [self._source.streams[index] for index in (*self._tracks, *self._covers)]
        time = -self._shift
        for packet in clock.demux(self._source, streams):
            if packet.size and packet.stream.index in self._covers:
                packet.stream = self._covers[packet.stream.index]
                packet.pts = packet.dts = 0
                self._output.mux(packet)
            elif packet.size:
                time = time if packet.pts is None else packet.pts * packet.time_base - self._shift
                yield time, packet
