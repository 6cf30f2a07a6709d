"""From pictures to a video's packets."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import av
import numpy as np
from av.video.frame import PictureType

from screenmatch.errors import ScreenmatchError
from screenmatch.media.colour_tags.hdr10 import Light
from screenmatch.media.colour_tags.scene import check_integers
from screenmatch.media.picture import TaggedPicture, reorient, straight_pixels, upright_view
from screenmatch.media.video.clock import Packet
from screenmatch.media.video.hdr.meter import Meter
from screenmatch.media.video.hdr.writing import encoder_parameters
from screenmatch.media.video.pictures import Decoded, VideoSource
from screenmatch.media.video.plan import VideoPlan
from screenmatch.media.video.planes import Siting, as_planar, from_rgb, plane_views
from screenmatch.media.video.side_data import note_frame_data
from screenmatch.media.video.tags import FULL_RANGE, LIMITED_RANGE
from screenmatch.method.planar import Planar

__all__ = ["Encoder", "check_steady", "make_canvas", "make_frame", "open_encoder"]

_PROGRESSIVE = 1  # FFmpeg's AVFieldOrder
_PRORES_TAGS = slice(22, 24)  # the bytes of a frame that name the primaries and the transfer
_DNXHR_FLAGS = 0x2C  # the byte of a frame's header whose bits 1 and 2 name the matrix


@dataclass(frozen=True, kw_only=True)
class _Canvas(Planar):
    """Upright planes for the engine to fill: those of `frame`, unless that is stored turned."""

    frame: av.VideoFrame


def make_canvas(plan: VideoPlan, decoded: Decoded, *, reuse: bool) -> Planar:
    """Return where the result of a lent picture goes. See `make_frame`."""
    frame = _blank_frame(plan, decoded, reuse=reuse)
    planes = plane_views(frame)
    if plan.orientation != 1:
        planes = [np.empty_like(upright_view(each, plan.orientation), order="C") for each in planes]
    coded = as_planar(planes, plan.signal, reversible=plan.reversible, dither=plan.dither)
    return _Canvas(**vars(coded), frame=frame)


def make_frame(
    plan: VideoPlan, picture: TaggedPicture, decoded: Decoded | None, reuse: bool = True
) -> av.VideoFrame:
    """Return `picture`, which is RGB or a filled canvas, as a frame to encode.

    Any thread may call this. With `reuse`, the decoded frame may be overwritten.
    """
    if isinstance(canvas := picture.planes, _Canvas):
        frame = canvas.frame
        if plan.orientation != 1:
            for stored, upright in zip(plane_views(frame), canvas.planes, strict=True):
                upright_view(stored, plan.orientation)[...] = upright
    else:
        check_integers(picture, "video", was_float=picture.bits is None)
        frame = _blank_frame(plan, decoded, reuse=reuse)
        pixels = straight_pixels(picture) if plan.signal.sampling.alpha else picture.pixels
        stored = reorient(pixels, plan.orientation)
        from_rgb(stored, frame, plan.signal, reversible=plan.reversible, dither=plan.dither)
    _tag(frame, plan)
    frame.pict_type = PictureType.NONE  # else the encoder copies the source's choices
    return frame


def _blank_frame(plan: VideoPlan, decoded: Decoded | None, *, reuse: bool) -> av.VideoFrame:
    shape = plan.width, plan.height, plan.signal.sampling.name
    if decoded is None:
        return av.VideoFrame(*shape)
    old = decoded.frame
    note_frame_data(old, plan.carried)
    if "A53_CC" in old.side_data and plan.codec.captions:  # PyAV's only way to keep them
        frame = _progressive_copy(old).reformat(*shape)
    elif reuse and plan.refills and not (old.side_data or old.interlaced_frame):
        alike = (old.width, old.height, old.format.name) == shape
        frame = old if alike else av.VideoFrame(*shape)
    else:
        frame = av.VideoFrame(*shape)
    frame.make_writable()
    return frame


def _progressive_copy(frame: av.VideoFrame) -> av.VideoFrame:
    """Return a frame with the same side data. Only a filter can make one, or clear that flag."""
    graph = av.filter.Graph()
    source = graph.add_buffer(None, frame.width, frame.height, frame.format, None, Fraction(1))
    graph.link_nodes(source, graph.add("setfield", "prog"), graph.add("buffersink")).configure()
    graph.vpush(frame)
    return graph.vpull()


class Encoder:
    """Takes frames in order, and hands their packets to `send`, timed as in the source."""

    def __init__(
        self,
        context: av.VideoCodecContext,
        plan: VideoPlan,
        source: VideoSource | None,
        send: Callable[[Packet, str | None], None],
    ) -> None:
        self._context, self._plan, self._source, self._send = context, plan, source, send
        self._durations: dict[int, int] = {}  # of the frames that are in the encoder, by pts
        self._first = self._last = self._count = 0
        self._timecode: str | None = None  # of the first frame
        self._meter = plan.metered and Meter(context, plan.signal, plan.metered)

    @property
    def light(self) -> Light:
        """The levels of the frames so far, if the plan wants them measured."""
        return self._meter.light if self._meter else Light()

    def write(self, frame: av.VideoFrame, timecode: str | None, decoded: Decoded | None) -> None:
        """Encode the next frame. `decoded` gives its time, if it came from a video."""
        plan, source = self._plan, self._source
        time, duration = self._count / plan.rate, 1 / plan.rate
        if decoded and source:
            # Matroska rounds to milliseconds, which would make a steady rate look variable.
            regular, tick = source.time_of(decoded.number), source.time_base + source.jitter
            time = regular if abs(decoded.time - regular) < tick else decoded.time
            duration = duration if abs(decoded.duration - duration) < tick else decoded.duration
        pts = round(time / plan.time_base)
        if not self._count:
            self._first, self._timecode = pts, timecode
        self._last = max(pts, self._last + 1) if self._count else pts
        check_steady(plan, self._count, self._last - self._first)
        frame.pts, frame.time_base = self._last, plan.time_base
        frame.duration = self._durations[self._last] = max(round(duration / plan.time_base), 1)
        self._count += 1
        self._encode(frame)

    def finish(self) -> None:
        """Send what the encoder still holds."""
        self._encode(None)
        if self._durations:
            raise ScreenmatchError(
                f"the {self._plan.codec.name} encoder lost a frame. Choose another --codec."
            )

    def _encode(self, frame: av.VideoFrame | None) -> None:
        plan = self._plan
        packets = [each for each in self._context.encode(frame) if each.size]
        if self._meter:
            self._meter.add(frame, packets)
        for packet in packets:
            packet.duration = self._durations.pop(packet.pts or 0)
            if plan.codec.family == "dnxhd" and plan.signal.matrix == 9:
                # FFmpeg's encoder always says Rec. 709 here, and its decoder believes that.
                memoryview(packet)[_DNXHR_FLAGS] |= 1 << 1
            elif plan.codec.family == "prores":
                # Its encoder writes 0 for all but the commonest, and its filters refuse that.
                memoryview(packet)[_PRORES_TAGS] = bytes(plan.tags)
            self._send(packet, self._timecode)


def check_steady(plan: VideoPlan, frames: int, ticks: int) -> None:
    """Refuse, for MXF, that so many frames should have taken so long."""
    if plan.container.muxer == "mxf" and abs(ticks * plan.time_base * plan.rate - frames) > 0.5:
        raise ScreenmatchError("MXF cannot hold a variable frame rate. Write a .mov or a .mkv.")


def open_encoder(context: Any, plan: VideoPlan, threads: int | None) -> None:
    """Set up a new context of the plan's encoder."""
    codec = plan.codec
    context.width, context.height = plan.width, plan.height
    # FFV1 takes 8-bit RGB only packed; PyAV repacks the frames.
    name = plan.signal.sampling.name
    context.pix_fmt = {"gbrp": "bgr0", "gbrap": "bgra"}.get(name, name)
    context.framerate, context.sample_aspect_ratio = plan.rate, plan.sample_aspect
    context.time_base, context.field_order = plan.time_base, _PROGRESSIVE
    context.thread_count, context.thread_type = threads or 0, "AUTO"
    context.bit_rate = 0
    if plan.container.muxer != "mxf":
        context.flags |= av.codec.context.Flags.global_header
    context.options = _options(plan, threads)
    siting = plan.signal.siting or Siting.LEFT * (codec.crf is not None)
    if siting and plan.signal.sampling.chroma in ("420", "422"):
        context.options["chroma_sample_location"] = str(int(siting))
    _tag(context, plan)
    if codec.family == "hevc" and plan.container.muxer != "matroska":
        context.codec_tag = "hvc1"  # Apple's players refuse FFmpeg's default, hev1
    if codec.family == "av1":  # it has no other way to be kept from printing its settings
        os.environ.setdefault("SVT_LOG", "1")
    context.open()


def _options(plan: VideoPlan, threads: int | None) -> dict[str, str]:
    codec = plan.codec
    if codec.profile:
        return {"profile": codec.profile}
    if codec.family == "ffv1":  # as archives keep it: every frame alone, with checksums
        return {"level": "3", "g": "1", "slicecrc": "1"}
    parameters = encoder_parameters(plan.first_hdr, codec.family)
    if codec.family == "hevc":  # `info` would make the header differ from machine to machine
        parameters += ["log-level=none", "info=0"]
    elif codec.family == "av1" and threads:
        parameters.append(f"lp={min(threads, 6)}")
    name = f"{codec.encoder.removeprefix('lib')}-params"
    return {"crf": f"{plan.crf:g}", name: ":".join(parameters)} | (
        {"a53cc": "1"} if codec.captions else {}
    )


def _tag(target: av.VideoFrame | av.VideoCodecContext, plan: VideoPlan) -> None:
    """Frames need the tags as well as the stream, since ProRes takes them from there."""
    target.color_primaries, target.color_trc = plan.tags
    target.colorspace = plan.signal.matrix
    target.color_range = FULL_RANGE if plan.signal.full_range else LIMITED_RANGE
