"""Put a video's packets into a file, with all that travels beside them."""

import heapq
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
from av.container import OutputContainer

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import atomic_output
from screenmatch.media.colour_tags.hdr10 import Light
from screenmatch.media.video.aspect_tags import TITLE_PADDING, tag_matroska, tag_mxf
from screenmatch.media.video.clock import Packet
from screenmatch.media.video.companions import Companions
from screenmatch.media.video.encoder import check_steady, open_encoder
from screenmatch.media.video.hdr.stated import IN_STREAM
from screenmatch.media.video.hdr.writing import fill_blanks, template, whole_levels
from screenmatch.media.video.languages import respell_languages
from screenmatch.media.video.opening import open_container
from screenmatch.media.video.pictures import VideoSource
from screenmatch.media.video.plan import VideoPlan
from screenmatch.media.video.read_back import Contents, check_contents, check_tags
from screenmatch.media.video.reader import Video
from screenmatch.media.video.sound_plan import starting_time
from screenmatch.media.video.text_tags import RECORD, SPACE, lasting_tags, store_line

__all__ = ["Muxer", "open_muxer", "reporting"]

_REORDER = {"h264": 2, "hevc": 2}  # frames by which decoding may run ahead of showing
_HELD_BACK = 2  # seconds
_NOTICEABLE = Fraction(1, 10)  # seconds


class Muxer:
    """Takes the pictures' packets in order. The header waits for the first, which is the start."""

    def __init__(
        self,
        output: OutputContainer,
        stack: ExitStack,
        plan: VideoPlan,
        source: Video | None,
        *,
        cut: bool,
        threads: int | None,
    ) -> None:
        self._output, self._stack, self._plan, self._source = output, stack, plan, source
        self._cut, self._mxf = cut, plan.container.muxer == "mxf"
        self._stream = _add_stream(output, plan, threads)
        self._companions: Companions | None = None
        self._unused: list[int] = []  # a heap of times at which no packet has been decoded yet
        self._count = self._shift = 0
        self._end = Fraction(0)
        self.context: av.VideoCodecContext = self._stream.codec_context
        self.contents = Contents()
        self.timecode: str | None = None
        self.light = Light()  # for the caller to set, from what its encoders measured

    @property
    def has_cover(self) -> bool:
        return bool(self._companions and self._companions.has_cover)

    def add(self, packet: Packet, timecode: str | None) -> None:
        """Write a packet that is timed as in the source. `timecode` is the first frame's."""
        plan, duration = self._plan, packet.duration or 1
        assert packet.pts is not None
        if not self._count:
            self._begin(packet.pts, timecode)
            ahead = range(_REORDER.get(plan.codec.family, 0), 0, -1)
            self._unused = [packet.pts - self._shift - frames * duration for frames in ahead]
        packet.stream, packet.time_base = self._stream, plan.time_base
        packet.pts -= self._shift
        # Not the encoder's own, which would not run on from one segment to the next.
        packet.dts = heapq.heappushpop(self._unused, packet.pts)
        if self._mxf:
            check_steady(plan, self._count, packet.pts)
            packet.time_base, packet.duration = 1 / plan.rate, 1
            packet.pts = packet.dts = self._count
        self._count += 1
        self._end = max(self._end, (packet.pts + (packet.duration or 0)) * packet.time_base)
        self._send(packet)
        if self._companions:
            self._companions.copy_until(self._end)

    def finish(self) -> None:
        """Write the rest of the sound and subtitles."""
        if not self._count:
            raise ScreenmatchError("there are no frames to write. Choose some with --frames.")
        if self._companions:
            self._companions.copy_until(self._end if self._cut or self._mxf else None, last=True)
        if self._mxf and not self._cut:
            self._note_outlying_sound()

    def _send(self, packet: Packet) -> None:
        self.contents.add(packet)
        self._output.mux(packet)

    def _begin(self, pts: int, timecode: str | None) -> None:
        output, plan, source = self._output, self._plan, self._source
        muxer = plan.container.muxer
        self._shift, self.timecode = pts, timecode
        if source:
            cut = self._cut or self._mxf
            if not cut:
                self._shift = round(starting_time(source, plan.sound) / plan.time_base)
            container = self._stack.enter_context(open_container(source.path))
            shift = self._shift * plan.time_base
            self._companions = Companions(
                container, source.clock, output, plan, self._send, shift, cut=cut
            )
            self._stream.metadata.update(lasting_tags(source.metadata))
            respell_languages(output, muxer)
            if source.reel:
                output.metadata["reel_name"] = self._stream.metadata["reel_name"] = source.reel
        if timecode:
            output.metadata["timecode"] = self._stream.metadata["timecode"] = timecode
        if plan.record:
            store_line(output.metadata, muxer, RECORD + plan.record)
        if plan.space:
            store_line(output.metadata, muxer, SPACE + plan.space.interop_id)
        if muxer == "matroska":
            tags = self._stream.metadata
            tags["title"] = tags.get("title", "") + TITLE_PADDING
            if plan.stereo:
                tags["stereo_mode"] = str(plan.stereo)
            if plan.metered and plan.codec.family in IN_STREAM:  # whose packets are changed later
                output.container_options["write_crc32"] = "0"
        if plan.container.quicktime:
            # Without the last flag, QuickTime's own com.apple keys are dropped; with it, a cover.
            keyed = any("." in key for key in output.metadata)
            if keyed and self.has_cover:
                warn("the tags with dotted names cannot be carried over beside the cover art.")
            flags = "+write_colr" + "+faststart" * (muxer == "mp4")
            flags += "+use_metadata_tags" * (keyed and not self.has_cover)
            output.container_options["movflags"] = flags
        # While a track is silent FFmpeg holds the pictures back, by default for ten seconds.
        output.container_options["max_interleave_delta"] = str(_HELD_BACK * av.time_base)
        output.start_encoding()
        self.contents.tracks = len(output.streams.audio)
        if self._companions:
            self._companions.start()

    def _note_outlying_sound(self) -> None:
        start = self._shift * self._plan.time_base
        for survey in (each for route in self._plan.sound for each in route.sources):
            early, late = start - (survey.start or 0), survey.end - start - self._end
            if (lost := sum(each for each in (early, late) if each > 0)) > _NOTICEABLE:
                warn(
                    f"MXF holds sound only beside pictures, so {float(lost):.1f} s of audio "
                    f"stream {survey.index} is left out."
                )


@contextmanager
def open_muxer(
    path: Path,
    plan: VideoPlan,
    source: VideoSource | None,
    *,
    cut: bool,
    overwrite: bool,
    threads: int | None,
) -> Iterator[Muxer]:
    """Yield a muxer, whose file takes its name only once it has been read back."""
    file = source if isinstance(source, Video) else None
    with atomic_output(path, overwrite=overwrite) as partial, ExitStack() as stack:
        output = av.open(f"file:{partial}", "w", plan.container.muxer)
        try:
            with reporting(path, plan):
                muxer = Muxer(output, stack, plan, file, cut=cut, threads=threads)
                yield muxer
                muxer.finish()
                output.close()
        finally:
            with suppress(av.FFmpegError):
                output.close()
        if plan.metered:
            plan = _with_levels(plan, muxer.light)
            fill_blanks(partial, plan.hdr.light or Light(), plan.codec.family)
        aspect = plan.sample_aspect * plan.width / plan.height
        if plan.container.muxer == "matroska":
            tag_matroska(partial, aspect)
        elif plan.container.muxer == "mxf":
            tag_mxf(partial, aspect)
        check_contents(partial, path, muxer.contents, plan.rate)
        check_tags(partial, path, plan, muxer.timecode)


@contextmanager
def reporting(path: Path, plan: VideoPlan) -> Iterator[None]:
    """Turn what FFmpeg raises into a refusal. A full disk is left for `atomic_output` to name."""
    try:
        yield
    except av.FFmpegError as error:
        if isinstance(error, OSError):
            raise
        sound = " Or leave out the sound with --no-audio." * bool(plan.sound)
        raise ScreenmatchError(
            f"{path}: FFmpeg cannot write this as {plan}{' with its sound' * bool(sound)} "
            f"({error.strerror}). Choose another container or --codec.{sound}"
        ) from error


def _with_levels(plan: VideoPlan, measured: Light) -> VideoPlan:
    """Return the plan with the input's light levels, raised to those of the output."""
    stated = plan.hdr.light or Light()
    frame = min(measured.frame / plan.active, measured.pixel)
    light = whole_levels(stated.covering(Light(measured.pixel, frame)))
    for name, before, after in zip(("MaxCLL", "MaxFALL"), stated, light, strict=True):
        if 0 < before < after - 1:
            warn(f"{name} is raised from {before} to {after} nits, which the output measures.")
    return replace(plan, hdr=plan.hdr.holding(light))


def _add_stream(output: OutputContainer, plan: VideoPlan, threads: int | None) -> av.VideoStream:
    stream: Any
    # PyAV can make no AV1 encoder from a template, so there the stream alone holds them.
    if (plan.hdr or plan.ambient) and plan.codec.family != "av1":
        quicktime = plan.container.quicktime
        with template(plan.first_hdr, plan.ambient, plan.codec.family, quicktime=quicktime) as each:
            stream = output.add_stream_from_template(each)
    else:
        stream = output.add_stream(plan.codec.encoder, plan.rate)
    stream.time_base = 1 / plan.rate if plan.container.muxer == "mxf" else plan.time_base
    stream.set_display_matrix(plan.display_matrix)
    open_encoder(stream.codec_context, plan, threads)
    return stream  # type: ignore[no-any-return]
