"""Everything about a video output that is decided before its first frame is written."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.colour_tags.cicp import (
    UNSPECIFIED,
    UNTAGGED,
    code_points,
    display_codes,
    untagged_matrix,
)
from screenmatch.media.colour_tags.hdr10 import Hdr10
from screenmatch.media.colour_tags.scene import check_integers
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import MATRIX_CODES
from screenmatch.media.timecode import exact_rate
from screenmatch.media.video.codecs import (
    CONTAINERS,
    DITHERS,
    Codec,
    Container,
    Encoding,
    choose_codec,
)
from screenmatch.media.video.hdr.stated import ambient_of, hdr10_of
from screenmatch.media.video.hdr.writing import BLANKS
from screenmatch.media.video.pictures import DEFAULT_RATE, VideoSource
from screenmatch.media.video.planes import Sampling, Signal, Siting
from screenmatch.media.video.reader import Video
from screenmatch.media.video.side_data import note_side_data
from screenmatch.media.video.sound_plan import Route, plan_sound
from screenmatch.spec.displays import DISPLAYS, Display
from screenmatch.spec.parsing import choose
from screenmatch.spec.working_spaces import WorkingSpace

__all__ = ["VideoPlan", "plan_video"]

_AV1_LEAST = 4
_DNXHR_LEAST = (256, 120)
_MXF_RATES = (24, 25, 30, 48, 50, 60, 72, 75, 90, 96, 100, 120)
# What a codec can state, where that is not everything.
_LEFT = (Siting.UNSTATED, Siting.LEFT)
_SITINGS = {
    "prores": _LEFT,
    "dnxhd": _LEFT,
    "av1": (*_LEFT, Siting.TOP_LEFT),
    "rawvideo": (*_LEFT, Siting.CENTRE, Siting.TOP_LEFT),
}


@dataclass(frozen=True)
class VideoPlan:
    """Sizes and the pixel aspect are as stored, before the display matrix turns them."""

    container: Container
    codec: Codec
    crf: float | None
    width: int
    height: int
    orientation: int
    display_matrix: tuple[int, ...] | None
    sample_aspect: Fraction
    signal: Signal
    tags: tuple[int, int]  # primaries and transfer
    space: WorkingSpace | None  # for which those are blank
    hdr: Hdr10  # the source's
    metered: Display | None  # on which the output's light is measured, if its tags are to say
    active: float  # the share of a frame that MaxFALL is the mean of
    ambient: tuple[float, ...]  # the lux, x and y of the light that it is to be seen in
    stereo: int  # Matroska's code for how a frame holds two views, if it is to be written
    rate: Fraction
    time_base: Fraction
    reversible: bool  # chroma keeps the source's sampling, so it need not be filtered
    refills: bool  # the source's frames can take the results
    direct: bool  # the engine can go from the source's planes to the output's
    dither: bool
    record: str | None  # of the settings
    sound: tuple[Route, ...]

    def __str__(self) -> str:
        return f"{self.codec.name}, {self.signal.sampling.name}, {float(self.rate):.5g} fps"

    @property
    def first_hdr(self) -> Hdr10:
        """What is written before the output has been measured."""
        return replace(self.hdr, light=BLANKS) if self.metered else self.hdr

    @property
    def carried(self) -> list[str]:
        """The side data of the source's frames that the output keeps, or has no use for."""
        static = ["MASTERING_DISPLAY_METADATA", "CONTENT_LIGHT_LEVEL"]
        static += ["STEREO3D"] * bool(self.stereo)
        static += ["AMBIENT_VIEWING_ENVIRONMENT"] * bool(self.ambient)
        return static * (not self.container.bare) + ["A53_CC"] * self.codec.captions


def plan_video(
    path: Path,
    encoding: Encoding,
    first: TaggedPicture,
    display: Display,
    source: VideoSource | None,
    *,
    active: float = 1.0,
) -> VideoPlan:
    """Plan a video of frames like `first`, for `display`, keeping all that it can of `source`.

    `active` is the share of a frame that lies within the matte.
    Nothing is written, and all that can be refused beforehand is.
    """
    container, space = CONTAINERS[path.suffix.lower()], first.working_space
    check_integers(first, "video", was_float=False)
    have = (
        source.colour.signal.sampling
        if source
        else Sampling("rgb", first.depth, first.pixels.shape[2] == 4)
    )
    codec = choose_codec(
        path,
        encoding,
        source=f"{source.codec} {source.profile}" if source else "",
        bits=have.bits,
        full_chroma=have.alpha or bool(source and have.chroma in ("444", "rgb") and have.bits > 8),
        hdr=display.hdr,
    )
    height, width, _ = first.pixels.shape
    aspect = Fraction(first.pixel_aspect).limit_denominator(10000)
    orientation, matrix = (source.orientation, source.display_matrix) if source else (1, None)
    if matrix and not container.turns:
        kind = path.suffix[1:].upper()
        warn(f"{kind} has no rotation tag, so the pictures themselves are turned upright.")
        orientation, matrix = 1, None
    if orientation >= 5:
        width, height, aspect = height, width, 1 / aspect
    if codec.family == "prores" and codec.alpha and have.alpha:
        codec = replace(codec, encoder="prores_ks")  # the faster one writes opaque as 0.999
    same_codec = source is not None and source.codec == codec.family
    sampling = _sampling(
        path, codec, encoding, have, width, height, same_codec or display.hdr or bool(space)
    )
    colour = source.colour if source else None
    kept = colour if colour and colour.tags and colour.display == display else None
    signal = _signal(
        codec, sampling, DISPLAYS["rec709"] if space else display, kept.signal if kept else None
    )
    if (
        colour
        and sampling.chroma == have.chroma
        and colour.signal.siting in _SITINGS.get(codec.family, Siting)
    ):
        signal = replace(signal, siting=colour.signal.siting)
    if container.bare and source and _follows_size(signal, source, width, height):
        signal = replace(signal, matrix=untagged_matrix(width, height))
    # Through a view or a LUT, the pictures are no longer those that were mastered.
    master = source if source and not source.reading.transform and (kept or display.hdr) else None
    hdr = master.hdr10 if master and not space else Hdr10()
    measures = display.hdr and hdr and (container.quicktime or container.muxer == "matroska")
    rate, time_base = _timing(path, encoding, first, source, container)
    reversible = (
        source is not None
        and (width, height) == source.size
        and (signal.sampling.chroma, signal.siting) == (have.chroma, source.colour.signal.siting)
        and orientation == source.orientation
        and not any(each % 2 for each in source.crop[::2])
    )
    plan = VideoPlan(
        container,
        codec,
        codec.crf if encoding.crf is None else encoding.crf,
        width,
        height,
        orientation,
        matrix,
        aspect,
        signal,
        (UNSPECIFIED, UNSPECIFIED) if space else (kept and kept.tags) or _tags(display, container),
        space,
        hdr,
        display if measures else None,
        active,
        ambient_of(master.first_frame) if master and container.quicktime else (),
        source.header.stereo if isinstance(source, Video) and container.muxer == "matroska" else 0,
        rate,
        time_base,
        reversible=reversible,
        # Y4M's memory is Python's, which an encoder's threads could free only with its lock.
        refills=bool(
            source and source.intra_only and (container.bare or source.codec != "rawvideo")
        ),
        direct=source is not None and _is_direct(source, sampling, (width, height), reversible),
        dither=choose("dither", encoding.dither, {each: each == "auto" for each in DITHERS})
        and sampling.bits == 8,
        record=first.record,
        sound=plan_sound(path, container, source, drop_bad=encoding.drop_bad_audio)
        if isinstance(source, Video) and encoding.audio and not container.bare
        else (),
    )
    _note(plan, encoding, display, source)
    return plan


def _is_direct(
    source: VideoSource, wanted: Sampling, size: tuple[int, int], reversible: bool
) -> bool:
    have = source.colour.signal.sampling
    if source.reading.transform or have.alpha or "rgb" in (have.chroma, wanted.chroma):
        return False
    if size != source.size or any(each % 2 for each in source.crop):
        return False
    # Turning moves chroma off its sites, which matters unless it is only repeated.
    even = not any(each % 2 for each in size)
    return source.orientation == 1 or (reversible and even and have.chroma != "422")


def _tags(display: Display, container: Container) -> tuple[int, int]:
    if container.bare:
        return display_codes(display) or (UNSPECIFIED, UNSPECIFIED)
    return code_points(display)


def _note(
    plan: VideoPlan, encoding: Encoding, display: Display, source: VideoSource | None
) -> None:
    if display.transfer == "linear":
        warn("linear light bands in a video's integers. Consider --out-display rec709.")
    elif display.gamut.xyz_scale:
        warn("the video is X'Y'Z', which few players can show. Consider --out-display rec709.")
    if source:
        note_side_data(source, plan.carried)
    if not plan.container.bare:
        if source and plan.hdr and plan.hdr != hdr10_of(source.first_frame):
            warn(
                "the input's HDR10 values start late or change partway. The output has the widest "
                "and the highest of them throughout."
            )
        return
    if source and source.has_sound and encoding.audio:
        warn("Y4M has no sound or subtitles, so they are left out.")
    if not (source and _reads_like(source, plan, display)):
        warn(
            f"Y4M has no colour tags. Tell the next program that this is "
            f"{(plan.space or display).name}, as with FFmpeg's "
            f"-color_primaries {plan.tags[0]} -color_trc {plan.tags[1]} "
            f"-colorspace {plan.signal.matrix}."
        )


def _follows_size(signal: Signal, source: VideoSource, width: int, height: int) -> bool:
    """Say whether the source's matrix was assumed from its size, and this size implies another."""
    frame, (primaries, _, matrix) = source.first_frame, source.tags
    before = untagged_matrix(frame.width, frame.height)
    return (
        {primaries, matrix} <= set(UNTAGGED)
        and source.reading.matrix is None
        and signal.matrix != MATRIX_CODES["bt2020"]
        and source.colour.signal.matrix == before != untagged_matrix(width, height)
    )


def _reads_like(source: VideoSource, plan: VideoPlan, display: Display) -> bool:
    """Say whether the source had no tags either, and what reads it rightly will read the Y4M so."""
    frame, colour = source.first_frame, source.colour
    if source.codec != "rawvideo" or set(source.tags) - set(UNTAGGED) or colour.display != display:
        return False
    implied = untagged_matrix(plan.width, plan.height)
    as_before = implied == untagged_matrix(frame.width, frame.height)
    if source.reading.matrix is None and plan.signal.matrix == implied:
        return True
    return as_before and plan.signal.matrix == colour.signal.matrix


def _sampling(
    path: Path,
    codec: Codec,
    encoding: Encoding,
    have: Sampling,
    width: int,
    height: int,
    deep: bool,
) -> Sampling:
    """Return the pixel format. `deep` allows H.264 more than the 8 bits that every player takes."""
    chroma = codec.chroma or have.chroma
    if chroma == "rgb" and codec.family == "rawvideo":
        chroma = "444"
    bits = next((each for each in codec.depths if each >= have.bits), codec.depths[-1])
    if codec.crf is not None and have.chroma == "rgb":
        bits = min(bits, 10)
    bits = encoding.bits or (8 if codec.family == "h264" and not deep else bits)
    if codec.family == "av1" and (width % 2 or height % 2 or min(width, height) < _AV1_LEAST):
        raise ScreenmatchError(
            f"{path}: AV1 needs an even width and height, not {width} x {height}. "
            "Give --scale, or choose another --codec."
        )
    if codec.crf is not None and (width % 2 or height % 2):
        warn(f"{width} x {height} cannot be 4:2:0, so it is 4:4:4, which some players refuse.")
        chroma = "444"
    if codec.family == "prores" and width % 2:
        raise ScreenmatchError(f"{path}: ProRes needs an even width, not {width}. Write a .mkv.")
    if codec.family == "dnxhd" and (width < _DNXHR_LEAST[0] or height < _DNXHR_LEAST[1]):
        raise ScreenmatchError(f"{path}: DNxHR needs at least 256 x 120 pixels. Write a .mkv.")
    if have.alpha and not codec.alpha:
        warn(f"{codec.name} has no alpha, so it is left out.")
    if bits < have.bits and not encoding.bits:
        warn(f"{codec.name} is written at {bits} bits, fewer than the input has.")
    alpha = have.alpha and codec.alpha
    if alpha and bits == 12 and chroma != "rgb" and not encoding.bits:
        bits = 16  # FFmpeg 5 cannot read FFV1 with 12-bit Y'CbCr and alpha
    return Sampling("444" if alpha and bits == 12 and chroma == "420" else chroma, bits, alpha)


def _signal(codec: Codec, sampling: Sampling, display: Display, source: Signal | None) -> Signal:
    if sampling.chroma == "rgb":
        return Signal(sampling, 0, True)  # as most readers take it, whatever its tag
    matrix = MATRIX_CODES["bt2020" if display.hdr or "2020" in display.primaries else "bt709"]
    if source is None or source.sampling.chroma == "rgb":
        return Signal(sampling, matrix, False)
    # Readers take ProRes and DNxHR for limited range, and DNxHR has no flag for Rec. 601.
    limited = codec.family in ("prores", "dnxhd")
    keeps = codec.family != "dnxhd" or source.matrix in (1, 9)
    return Signal(sampling, source.matrix if keeps else matrix, source.full_range and not limited)


def _timing(
    path: Path,
    encoding: Encoding,
    first: TaggedPicture,
    source: VideoSource | None,
    container: Container,
) -> tuple[Fraction, Fraction]:
    """Return the frame rate, and a tick that divides both it and the source's timestamps."""
    if source:
        rate, ticks = source.rate, math.lcm(source.time_base.denominator, source.rate.numerator)
        time_base = Fraction(1, ticks) if ticks <= 240_000 else source.time_base
    else:
        rate = encoding.rate or (exact_rate(first.rate) if first.rate else DEFAULT_RATE)
        time_base = 1 / rate
        if not encoding.rate and not first.rate:
            warn(f"the frames do not say their rate, so it is {DEFAULT_RATE} a second. See --fps.")
    if container.muxer == "mxf" and not {rate, rate * Fraction(1001, 1000)} & set(_MXF_RATES):
        raise ScreenmatchError(
            f"{path}: MXF cannot hold a variable frame rate or an unusual one "
            f"({float(rate):.5g} a second). Write a .mov or a .mkv."
        )
    return rate, time_base
