"""The video codecs and containers that can be written, and the choice among them."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from screenmatch.errors import ScreenmatchError
from screenmatch.spec.parsing import choose, look_up, number

__all__ = ["CODECS", "CONTAINERS", "DITHERS", "Codec", "Container", "Encoding", "choose_codec"]

DITHERS = ("auto", "none")


@dataclass(frozen=True)
class Encoding:
    """What the user asks of a video output. None leaves a thing to the source and the container."""

    codec: str | None = None
    bits: int | None = None
    crf: float | None = None
    rate: Fraction | None = None
    audio: bool = True
    dither: str = "auto"  # one of DITHERS
    drop_bad_audio: bool = False  # a track that cannot be carried is left out, and not refused


@dataclass(frozen=True)
class Codec:
    """An encoder and one of its profiles."""

    name: str
    family: str  # FFmpeg's name of the format
    encoder: str
    profile: str | None
    chroma: str | None  # None follows the source
    depths: tuple[int, ...]
    alpha: bool = False
    crf: int | None = None  # the default, where quality is set that way
    crf_range: tuple[int, int] = (0, 51)
    captions: bool = False


CODECS = {
    codec.name: codec
    for codec in (
        Codec("prores-proxy", "prores", "prores", "0", "422", (10,)),
        Codec("prores-lt", "prores", "prores", "1", "422", (10,)),
        Codec("prores-422", "prores", "prores", "2", "422", (10,)),
        Codec("prores-hq", "prores", "prores", "3", "422", (10,)),
        Codec("prores-4444", "prores", "prores", "4", "444", (10,), alpha=True),
        Codec("prores-4444xq", "prores", "prores", "5", "444", (10,), alpha=True),
        Codec("dnxhr-lb", "dnxhd", "dnxhd", "dnxhr_lb", "422", (8,)),
        Codec("dnxhr-sq", "dnxhd", "dnxhd", "dnxhr_sq", "422", (8,)),
        Codec("dnxhr-hq", "dnxhd", "dnxhd", "dnxhr_hq", "422", (8,)),
        Codec("dnxhr-hqx", "dnxhd", "dnxhd", "dnxhr_hqx", "422", (10,)),
        Codec("dnxhr-444", "dnxhd", "dnxhd", "dnxhr_444", "444", (10,)),
        Codec("ffv1", "ffv1", "ffv1", None, None, (8, 10, 12, 16), alpha=True),
        Codec("h264", "h264", "libx264", None, "420", (8, 10), crf=16, captions=True),
        Codec("hevc", "hevc", "libx265", None, "420", (8, 10, 12), crf=18, captions=True),
        Codec("av1", "av1", "libsvtav1", None, "420", (8, 10), crf=22, crf_range=(1, 63)),
        Codec("rawvideo", "rawvideo", "rawvideo", None, None, (8, 10, 12, 16)),
    )
}


@dataclass(frozen=True)
class Container:
    """A file format, under its muxer's name."""

    muxer: str
    families: tuple[str, ...]
    audio: str  # the encoder for sound that it cannot take as it is
    subtitles: str | None  # likewise for text
    turns: bool = True  # it has a tag for rotation

    @property
    def bare(self) -> bool:
        """Whether it holds pictures and nothing else."""
        return not self.audio

    @property
    def quicktime(self) -> bool:
        return self.muxer in ("mov", "mp4")


CONTAINERS = {
    ".mov": Container("mov", ("prores", "dnxhd", "h264", "hevc"), "pcm_s24le", "mov_text"),
    ".mxf": Container("mxf", ("dnxhd", "prores"), "pcm_s24le", None, turns=False),
    ".mkv": Container("matroska", ("ffv1", "prores", "h264", "hevc", "av1"), "pcm_s24le", "subrip"),
    ".mp4": Container("mp4", ("h264", "hevc", "av1"), "aac", "mov_text"),
    ".y4m": Container("yuv4mpegpipe", ("rawvideo",), "", None, turns=False),
}

_FAMILIES = {"prores": "prores", "dnxhr": "dnxhd", "dnxhd": "dnxhd", "avc": "h264", "h265": "hevc"}
# Other names for them, most of which are those of FFmpeg's encoders.
_SPELLINGS = {
    "h264": ("libx264", "x264"),
    "hevc": ("libx265", "x265"),
    "av1": ("libsvtav1", "svt-av1", "libaom-av1", "librav1e"),
    "prores": ("prores_ks", "prores_aw"),
    "rawvideo": ("y4m",),
}
_ALIASES = _FAMILIES | {alias: name for name, each in _SPELLINGS.items() for alias in each}


def choose_codec(
    path: Path, encoding: Encoding, *, source: str, bits: int, full_chroma: bool, hdr: bool
) -> Codec:
    """Return the codec asked for, or the one that suits the container and the source.

    `source` is the source's codec and profile, such as "prores XQ". `full_chroma` says that it has
    alpha, or is video with no subsampling.
    """
    container = CONTAINERS[path.suffix.lower()]
    bits = encoding.bits or bits
    name = container.families[0]
    if encoding.codec:
        known = {each: each for each in (*CODECS, *_FAMILIES)}
        name = look_up(encoding.codec, _ALIASES) or choose("codec", encoding.codec, known)
    elif name == "h264" and (hdr or source.startswith("hevc") or encoding.bits == 12):
        name = "hevc"
    if name == "prores":
        name += "-4444xq" if source == "prores XQ" else "-4444" if full_chroma else "-hq"
    elif name == "dnxhd":
        name = "dnxhr-hq" if bits == 8 else "dnxhr-444" if full_chroma else "dnxhr-hqx"
    codec = CODECS[name]
    if codec.family not in container.families:
        suits = " or ".join(
            key for key, each in CONTAINERS.items() if codec.family in each.families
        )
        raise ScreenmatchError(f"{path}: cannot hold {codec.name}. Write a {suits} file.")
    if encoding.bits and encoding.bits not in codec.depths:
        depths = " or ".join(map(str, codec.depths))
        raise ScreenmatchError(
            f"{codec.name} is written at {depths} bits, not {encoding.bits}. "
            "Leave out --bits, or choose another --codec."
        )
    if encoding.crf is not None and codec.crf is None:
        raise ScreenmatchError(f"--crf is for h264, hevc and av1, not {codec.name}. Leave it out.")
    if encoding.crf is not None:
        number(f"--crf for {codec.name}", encoding.crf, *codec.crf_range)
    return codec
