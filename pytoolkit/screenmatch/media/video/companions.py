"""What travels beside a video's pictures: sound, subtitles, attachments, chapters and tags."""

import io
from collections.abc import Iterator
from fractions import Fraction

import av
from av.container import InputContainer, OutputContainer
from av.stream import Discard, Stream

from screenmatch.errors import warn
from screenmatch.media.video.codecs import Container
from screenmatch.media.video.tracks import Packet, Sound, Text, Track, can_encode

__all__ = ["Companions", "lasting_tags"]

_BROADCAST_RATE = 48000  # Hz; the only one that FFmpeg puts in MXF
_INTERLEAVE = 2  # seconds by which one track may run ahead of another in a file
_RUN_UP = Fraction(1, 4)  # seconds that a sound decoder is given to settle before a cut
_TEXT_SUBTITLES = ("ass", "mov_text", "subrip", "text", "webvtt")
# Tags that describe the old file's encoding, or that the writer sets itself.
_STALE_TAGS = (
    *("encoder", "major_brand", "minor_version", "compatible_brands", "vendor_id", "timecode"),
    *("duration", "bps", "number_of_", "_statistics", "uid", "generation_uid", "material_package_"),
    *("file_package_", "operational_pattern", "product_", "toolkit_", "application_platform"),
)


def lasting_tags(tags: dict[str, str]) -> dict[str, str]:
    """Return the tags that stay true of a new encoding."""
    return {key: text for key, text in tags.items() if not key.lower().startswith(_STALE_TAGS)}


class Companions:
    """Copies packets from its own opening of the source, keeping pace with the pictures.

    `start` is the time of the first picture if the video is being cut, and `shift` is taken off
    every timestamp. Both are in seconds.
    """

    def __init__(
        self,
        source: InputContainer,
        pictures: int,
        output: OutputContainer,
        container: Container,
        start: Fraction | None,
        shift: Fraction,
    ) -> None:
        self._output, self._container, self._start, self._shift = output, container, start, shift
        self._tracks: dict[int, Track] = {}
        output.metadata.update(lasting_tags(source.metadata))
        if chapters := source.chapters():
            if shift or start is not None or container.muxer == "mxf":
                warn("the chapters cannot be carried over.")
            else:
                output.set_chapters(chapters)
        for stream in source.streams:
            if stream.index != pictures:
                self._add(stream, bool(chapters))
            if stream.index not in self._tracks:
                stream.discard = Discard.all
        self._packets = self._read(source)
        self._next = next(self._packets, None)

    def copy_until(self, time: Fraction | None, *, last: bool = False) -> None:
        """Write what belongs before `time` in the source, or all that is left."""
        while self._next and (time is None or self._next[0] < time + _INTERLEAVE * last):
            if time is None or self._next[0] < time:
                self._write(self._next[1])
            self._next = next(self._packets, None)
            if time is None:  # sound can outlast the pictures by any length
                self._release(None, last=False)
        self._release(None if time is None else time - self._shift, last=last)

    def _release(self, until: Fraction | None, *, last: bool) -> None:
        for track in self._tracks.values():
            self._output.mux(list(track.release(until, last=last)))

    def _add(self, stream: Stream, has_chapters: bool) -> None:
        name = stream.codec_context.codec.canonical_name if stream.codec_context else stream.name
        name = name or ""
        title = f"{stream.type} stream {stream.index}" + (f" ({name})" if name else "")
        if stream.type == "data" and (
            "timecode" in stream.metadata or (has_chapters and name == "bin_data")
        ):
            return  # the muxer makes these tracks anew
        fits, container = self._fits(stream, name), self._container
        track: Track
        if (
            isinstance(stream, av.AudioStream)
            and fits
            and self._start is not None
            and _is_pcm(name)
        ):
            track = self._sound(stream, name)  # which loses nothing, and cuts within a packet
        elif fits:
            track = Track(self._output.add_stream_from_template(stream))
        elif (
            isinstance(stream, av.AudioStream)
            and stream.codec_context
            and can_encode(stream, container.audio)
        ):
            track = self._sound(stream, container.audio)
            warn(f"{title} does not fit in this container, so it is encoded as {container.audio}.")
        elif container.subtitles and name in _TEXT_SUBTITLES:
            track = Text(stream, self._output, container.subtitles)
            warn(f"{title} is converted to {container.subtitles}, and may lose some styling.")
        else:
            warn(f"{title} cannot be carried over, and is left out.")
            return
        track.stream.metadata.update(lasting_tags(stream.metadata))
        track.stream.disposition = stream.disposition
        self._tracks[stream.index] = track

    def _fits(self, stream: Stream, name: str) -> bool:
        muxer = self._container.muxer
        if stream.type not in ("audio", "subtitle"):
            return stream.type == "attachment" and muxer == "matroska"
        if muxer == "mxf":
            linear = isinstance(stream, av.AudioStream) and name in ("pcm_s16le", "pcm_s24le")
            return linear and stream.sample_rate == _BROADCAST_RATE  # type: ignore[attr-defined]
        if muxer == "mp4" and _is_pcm(name):
            return False  # FFmpeg would write it, but few players read it
        try:
            with av.open(io.BytesIO(), "w", muxer) as trial:
                trial.add_stream_from_template(stream)
                trial.start_encoding()
        except (av.FFmpegError, ValueError):
            return False
        return True

    def _sound(self, stream: av.AudioStream, name: str) -> Sound:
        rate, rates = stream.sample_rate, av.Codec(name, "w").audio_rates
        if self._container.muxer == "mxf" or (rates and rate not in rates):
            rate = _BROADCAST_RATE
        return Sound(stream, self._output, name, rate, cut=self._start is not None)

    def _read(self, source: InputContainer) -> Iterator[tuple[Fraction, Packet]]:
        streams = [source.streams[index] for index in self._tracks]
        streams = [stream for stream in streams if stream.type != "attachment"]
        time = Fraction(0)
        for packet in source.demux(streams) if streams else ():
            if packet.size:
                time = time if packet.pts is None else packet.pts * packet.time_base
                end = time + (packet.duration or 0) * packet.time_base
                end += _RUN_UP * isinstance(self._tracks[packet.stream.index], Sound)
                if self._start is None or end > self._start:
                    yield time, packet

    def _write(self, packet: Packet) -> None:
        if packet.pts is not None:
            packet.pts -= round(self._shift / packet.time_base)
            if packet.stream.type == "subtitle" and packet.pts < 0:  # already showing at the cut
                packet.pts, packet.duration = 0, (packet.duration or 0) + packet.pts
        packet.dts = packet.pts
        self._output.mux(list(self._tracks[packet.stream.index].take(packet)))


def _is_pcm(codec: str) -> bool:
    return codec.startswith("pcm_")
