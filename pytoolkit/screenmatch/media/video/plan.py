"""Everything about a video output that is decided before its first frame is written."""

import math
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.colour_tags.cicp import code_points
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import MATRIX_CODES
from screenmatch.media.timecode import exact_rate
from screenmatch.media.video.codecs import CONTAINERS, Codec, Container, Encoding, choose_codec
from screenmatch.media.video.hdr_metadata import HdrMetadata
from screenmatch.media.video.planes import Sampling, Signal
from screenmatch.media.video.reader import DEFAULT_RATE, Video
from screenmatch.spec.displays import Display

__all__ = ["VideoPlan", "note_side_data", "plan_video"]

_DNXHR_LEAST = (256, 120)
_MXF_RATES = (24, 25, 30, 48, 50, 60, 72, 75, 90, 96, 100, 120)
_SIDE_DATA = {
    "DOVI_METADATA": "Dolby Vision metadata",
    "DYNAMIC_HDR_PLUS": "HDR10+ metadata",
    "DYNAMIC_HDR_VIVID": "HDR Vivid metadata",
    "AMBIENT_VIEWING_ENVIRONMENT": "the ambient viewing environment",
    "A53_CC": "closed captions",
    "STEREO3D": "the stereo 3D tag",
    "SPHERICAL": "the spherical video tag",
    "ICC_PROFILE": "the ICC profile",
    "MASTERING_DISPLAY_METADATA": "the HDR mastering display",
    "CONTENT_LIGHT_LEVEL": "the HDR content light levels",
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
    hdr: HdrMetadata
    rate: Fraction
    time_base: Fraction
    reversible: bool  # chroma keeps the source's sampling, so it need not be filtered

    def __str__(self) -> str:
        return f"{self.codec.name}, {self.signal.sampling.name}, {float(self.rate):.5g} fps"


def plan_video(
    path: Path, encoding: Encoding, first: TaggedPicture, display: Display, source: Video | None
) -> VideoPlan:
    """Plan a video of frames like `first`, for `display`, keeping all that it can of `source`."""
    container = CONTAINERS[path.suffix.lower()]
    bits = first.depth
    have = (
        source.colour.signal.sampling
        if source
        else Sampling("rgb", bits, first.pixels.shape[2] == 4)
    )
    codec = choose_codec(
        path,
        encoding,
        source=f"{source.codec} {source.profile}" if source else "",
        bits=bits,
        full_chroma=have.alpha or bool(source and have.chroma in ("444", "rgb") and bits > 8),
        hdr=display.hdr,
    )
    height, width, _ = first.pixels.shape
    aspect = Fraction(first.pixel_aspect).limit_denominator(10000)
    orientation, matrix = (source.orientation, source.display_matrix) if source else (1, None)
    if container.muxer == "mxf" and matrix:
        warn("MXF has no rotation tag, so the pictures themselves are turned upright.")
        orientation, matrix = 1, None
    if orientation >= 5:
        width, height, aspect = height, width, 1 / aspect
    same_codec = source is not None and source.codec == codec.family
    sampling = _sampling(path, codec, encoding, have, width, height, same_codec or display.hdr)
    if display.transfer == "linear":
        warn("linear light bands in a video's integers. Consider --out-display rec709.")
    kept = source.colour if source and source.colour.display == display else None
    hdr = HdrMetadata.of(source.first_frame) if source else HdrMetadata()
    if source:
        carried = ["MASTERING_DISPLAY_METADATA", "CONTENT_LIGHT_LEVEL"]
        note_side_data(source, carried + ["A53_CC"] * (codec.crf is not None))
    rate, time_base = _timing(encoding, first, source, container)
    if container.muxer == "mxf" and not {rate, rate * Fraction(1001, 1000)} & set(_MXF_RATES):
        raise ScreenmatchError(
            f"{path}: MXF cannot hold a variable frame rate or an unusual one "
            f"({float(rate):.5g} a second). Write a .mov or a .mkv."
        )
    return VideoPlan(
        container,
        codec,
        codec.crf if encoding.crf is None else encoding.crf,
        width,
        height,
        orientation,
        matrix,
        aspect,
        _signal(codec, sampling, display, kept.signal if kept else None),
        kept.tags if kept else code_points(display),
        hdr,
        rate,
        time_base,
        reversible=source is not None
        and sampling.chroma == have.chroma
        and orientation == source.orientation,
    )


def note_side_data(source: Video, carried: list[str]) -> None:
    """Name what the source's frames have and the output will not."""
    for name, title in _SIDE_DATA.items():
        if name in source.first_frame.side_data and name not in carried:
            warn(f"{title} cannot be carried over.")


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
    bits = next((each for each in codec.depths if each >= have.bits), codec.depths[-1])
    if codec.crf is not None and have.chroma == "rgb":
        bits = min(bits, 10)
    bits = encoding.bits or (8 if codec.family == "h264" and not deep else bits)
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
        return Signal(sampling, 0, True)
    matrix = MATRIX_CODES["bt2020" if display.hdr or "2020" in display.primaries else "bt709"]
    if source is None or source.sampling.chroma == "rgb":
        return Signal(sampling, matrix, False)
    # Readers take ProRes and DNxHR for limited range, and DNxHR has no flag for Rec. 601.
    limited = codec.family in ("prores", "dnxhd")
    keeps = codec.family != "dnxhd" or source.matrix in (1, 9)
    return Signal(sampling, source.matrix if keeps else matrix, source.full_range and not limited)


def _timing(
    encoding: Encoding, first: TaggedPicture, source: Video | None, container: Container
) -> tuple[Fraction, Fraction]:
    """Return the frame rate, and a tick that divides both it and the source's timestamps."""
    if source:
        if container.muxer == "mxf":
            return source.rate, 1 / source.rate
        ticks = math.lcm(source.time_base.denominator, source.rate.numerator)
        return source.rate, Fraction(1, ticks) if ticks <= 240_000 else source.time_base
    rate = encoding.rate or (exact_rate(first.rate) if first.rate else DEFAULT_RATE)
    if not encoding.rate and not first.rate:
        warn(f"the frames do not say their rate, so it is {DEFAULT_RATE} a second. See --fps.")
    return rate, 1 / rate
