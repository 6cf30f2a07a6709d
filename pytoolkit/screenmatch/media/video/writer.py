"""Write a video file through PyAV, whole or not at all."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
from av.container import OutputContainer
from av.video.frame import PictureType

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import atomic_output
from screenmatch.media.colour_tags.cicp import display_of
from screenmatch.media.picture import TaggedPicture, reorient, straight_pixels
from screenmatch.media.reading import Reading
from screenmatch.media.video.aspect_tags import TITLE_PADDING, tag_matroska, tag_mxf
from screenmatch.media.video.companions import Companions, lasting_tags
from screenmatch.media.video.hdr_metadata import HdrMetadata
from screenmatch.media.video.plan import VideoPlan
from screenmatch.media.video.planes import from_rgb
from screenmatch.media.video.reader import Decoded, Video, open_container
from screenmatch.media.video.tags import FULL_RANGE, LIMITED_RANGE
from screenmatch.spec.displays import DISPLAYS

__all__ = ["VideoWriter", "make_frame", "write_video"]

_PROGRESSIVE = 1  # FFmpeg's AVFieldOrder
_PRORES_TRANSFER = 23  # the byte of a frame that names the transfer
_DNXHR_FLAGS = 0x2C  # the byte of a frame's header whose bits 1 and 2 name the matrix


def make_frame(plan: VideoPlan, still: TaggedPicture, decoded: Decoded | None) -> av.VideoFrame:
    """Return `still` as a frame to encode. Any thread may call this."""
    name = plan.signal.sampling.name
    old = decoded.frame if decoded else None
    # Refilling the old frame saves memory, and is PyAV's only way to keep captions.
    if old and ("A53_CC" in old.side_data or (old.format.name == name and not old.side_data)):
        frame = _progressive(old).reformat(plan.width, plan.height, name)
        frame.make_writable()
    else:
        frame = av.VideoFrame(plan.width, plan.height, name)
    pixels = straight_pixels(still) if plan.signal.sampling.alpha else still.pixels
    from_rgb(reorient(pixels, plan.orientation), frame, plan.signal, reversible=plan.reversible)
    _tag(frame, plan)
    frame.pict_type = PictureType.NONE  # else the encoder copies the source's choices
    return frame


def _progressive(frame: av.VideoFrame) -> av.VideoFrame:
    """Return the frame without a flag for interlacing, which only a filter can clear."""
    if not frame.interlaced_frame:
        return frame
    graph = av.filter.Graph()
    source = graph.add_buffer(None, frame.width, frame.height, frame.format, None, frame.time_base)
    graph.link_nodes(source, graph.add("setfield", "prog"), graph.add("buffersink")).configure()
    graph.vpush(frame)
    return graph.vpull()


class VideoWriter:
    """Takes frames in order. The file's header waits for the first, which gives its start."""

    def __init__(
        self,
        output: OutputContainer,
        stack: ExitStack,
        plan: VideoPlan,
        source: Video | None,
        cut: bool,
        threads: int | None,
    ) -> None:
        self._output, self._stack, self._plan = output, stack, plan
        self._source, self._cut = source, cut
        self._stream = _add_stream(output, plan, threads)
        self._companions: Companions | None = None
        self._durations: dict[int, int] = {}  # of the frames that are in the encoder, by pts
        self._count, self._last = 0, 0
        self.timecode: str | None = None
        self._shift = self._origin = self._end = Fraction(0)

    def write(self, frame: av.VideoFrame, timecode: str | None, decoded: Decoded | None) -> None:
        plan = self._plan
        time = decoded.time if decoded else self._count / plan.rate
        duration = decoded.duration if decoded else 1 / plan.rate
        if not self._count:
            self._begin(time, timecode)
        self._end = time + duration
        regular = self._origin + self._count / plan.rate
        # Matroska rounds to milliseconds, which would make a steady rate look variable elsewhere.
        tick = self._source.time_base if self._source else 0
        if plan.container.muxer == "mxf" and abs(time - regular) * plan.rate > 0.5:
            raise ScreenmatchError("MXF cannot hold a variable frame rate. Write a .mov or a .mkv.")
        if plan.container.muxer == "mxf" or abs(time - regular) < tick:
            time = regular
        if abs(duration - 1 / plan.rate) < tick:
            duration = 1 / plan.rate
        pts = round((time - self._shift) / plan.time_base)
        self._last = max(pts, self._last + 1) if self._count else pts
        frame.pts, frame.time_base = self._last, plan.time_base
        frame.duration = self._durations[self._last] = max(round(duration / plan.time_base), 1)
        self._count += 1
        self._encode(frame)
        if self._companions:
            self._companions.copy_until(self._end)

    def finish(self) -> None:
        self._encode(None)
        if self._companions:
            self._companions.copy_until(self._end if self._cut else None, last=True)

    def _begin(self, time: Fraction, timecode: str | None) -> None:
        output, source = self._output, self._source
        self._origin = time
        if source:
            container = self._stack.enter_context(open_container(source.path))
            if self._cut or self._plan.container.muxer == "mxf":
                self._shift = time
            elif container.format.name in ("mpegts", "mpeg"):  # their clocks start anywhere
                self._shift = min(Fraction(container.start_time or 0, av.time_base), time)
            start = time if self._cut or self._plan.container.muxer == "mxf" else None
            self._companions = Companions(
                container, source.index, output, self._plan.container, start, self._shift
            )
            self._stream.metadata.update(lasting_tags(source.metadata))
            if source.reel:
                output.metadata["reel_name"] = self._stream.metadata["reel_name"] = source.reel
        self.timecode = timecode
        if timecode:
            output.metadata["timecode"] = self._stream.metadata["timecode"] = timecode
        if self._plan.container.muxer == "matroska":
            tags = self._stream.metadata
            tags["title"] = tags.get("title", "") + TITLE_PADDING
        if self._plan.container.muxer in ("mov", "mp4"):
            # Without the last flag, QuickTime's own com.apple keys are dropped.
            keyed = any("." in key for key in output.metadata)
            flags = "+write_colr" + "+faststart" * (self._plan.container.muxer == "mp4")
            output.container_options["movflags"] = flags + "+use_metadata_tags" * keyed
        output.start_encoding()

    def _encode(self, frame: av.VideoFrame | None) -> None:
        for packet in self._stream.encode(frame):
            packet.duration = self._durations.pop(packet.pts or 0, packet.duration or 0)
            if frame is None and self._count <= 2:
                packet.dts = packet.pts  # x265 leaves it unset in so short a video
            if self._plan.codec.family == "dnxhd" and self._plan.signal.matrix == 9:
                # FFmpeg's encoder always says Rec. 709 here, and its decoder believes that.
                memoryview(packet)[_DNXHR_FLAGS] |= 1 << 1
            elif self._plan.codec.family == "prores":
                # Its encoder writes 0 for all but Rec. 709, PQ and HLG, which its filters refuse.
                memoryview(packet)[_PRORES_TRANSFER] = self._plan.tags[1]
            self._output.mux(packet)


@contextmanager
def write_video(
    path: Path,
    plan: VideoPlan,
    source: Video | None,
    *,
    cut: bool,
    overwrite: bool,
    threads: int | None,
) -> Iterator[VideoWriter]:
    """Yield a writer. `cut` says that only a part of `source` will be written."""
    with atomic_output(path, overwrite=overwrite) as partial, ExitStack() as stack:
        output = av.open(f"file:{partial}", "w", plan.container.muxer)
        try:
            writer = VideoWriter(output, stack, plan, source, cut, threads)
            yield writer
            writer.finish()
            output.close()
        except av.FFmpegError as error:
            if isinstance(error, OSError):
                raise
            raise ScreenmatchError(
                f"{path}: FFmpeg cannot write this as {plan} ({error.strerror}). "
                "Choose another container or --codec."
            ) from error
        finally:
            with suppress(av.FFmpegError):
                output.close()
        aspect = plan.sample_aspect * plan.width / plan.height
        if plan.container.muxer == "matroska":
            tag_matroska(partial, aspect)
        elif plan.container.muxer == "mxf":
            tag_mxf(partial, aspect)
        _check_carried(partial, plan, writer.timecode)


def _check_carried(path: Path, plan: VideoPlan, timecode: str | None) -> None:
    """Read the file back and name what is not in it, since muxers drop things without a word."""
    written = Video(path, Reading(DISPLAYS["rec709"], progressive=True), threads=1)
    hdr = HdrMetadata.of(written.first_frame)
    lost = {
        "pixel aspect": abs(written.sample_aspect / plan.sample_aspect - 1) > 0.001,
        "rotation": written.orientation != plan.orientation,
        "timecode": timecode and written.timecode != timecode,
        "HDR mastering display": plan.hdr.mastering and not hdr.mastering,
        "HDR content light levels": plan.hdr.light and not hdr.light,
    }
    for name in filter(lost.get, lost):
        warn(f"the {name} cannot be carried over.")
    if (display := display_of(*plan.tags)) and display != display_of(*written.tags[:2]):
        warn(f"this container has no tag for {display.name}; give --display when reading it back.")


def _add_stream(output: OutputContainer, plan: VideoPlan, threads: int | None) -> av.VideoStream:
    codec = plan.codec
    stream: Any
    if plan.hdr:
        with plan.hdr.template(codec.family) as template:
            stream = output.add_stream_from_template(template)
        if plan.container.muxer != "mxf":
            stream.codec_context.flags |= av.codec.context.Flags.global_header
    else:
        stream = output.add_stream(codec.encoder, plan.rate)
    context = stream.codec_context
    context.width, context.height = plan.width, plan.height
    # FFV1 takes 8-bit RGB only packed; PyAV repacks the frames.
    name = plan.signal.sampling.name
    context.pix_fmt = {"gbrp": "bgr0", "gbrap": "bgra"}.get(name, name)
    context.framerate, context.sample_aspect_ratio = plan.rate, plan.sample_aspect
    stream.time_base = context.time_base = plan.time_base
    context.field_order = _PROGRESSIVE
    context.thread_count, context.thread_type = threads or 0, "AUTO"
    context.options = _options(plan)
    _tag(context, plan)
    if codec.family == "hevc" and plan.container.muxer != "matroska":
        context.codec_tag = "hvc1"  # Apple's players refuse FFmpeg's default, hev1
    stream.set_display_matrix(plan.display_matrix)
    context.open()
    return stream  # type: ignore[no-any-return]


def _options(plan: VideoPlan) -> dict[str, str]:
    codec = plan.codec
    if codec.profile:
        return {"profile": codec.profile}
    if codec.family == "ffv1":  # as archives keep it: every frame alone, with checksums
        return {"level": "3", "g": "1", "slicecrc": "1"}
    parameters = plan.hdr.encoder_parameters(codec.family)
    if codec.family == "hevc":
        parameters.append("log-level=none")
    name = f"{codec.encoder.removeprefix('lib')}-params"
    return {"crf": f"{plan.crf:g}", "a53cc": "1", name: ":".join(parameters)}


def _tag(target: av.VideoFrame | av.VideoCodecContext, plan: VideoPlan) -> None:
    """Frames need the tags as well as the stream, since ProRes takes them from there."""
    target.color_primaries, target.color_trc = plan.tags
    target.colorspace = plan.signal.matrix
    target.color_range = FULL_RANGE if plan.signal.full_range else LIMITED_RANGE
