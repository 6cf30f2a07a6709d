"""The line that starts a Y4M stream."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import av

from screenmatch.media.timecode import RATE_RANGE
from screenmatch.media.video.planes import Signal, Siting
from screenmatch.media.video.tags import FULL_RANGE, LIMITED_RANGE

__all__ = ["MAGIC", "Header", "header_line"]

MAGIC = b"YUV4MPEG2 "

_MARK = "XSCREENMATCH"  # there is no room for the settings themselves
_FFMPEG_LINE = 95  # the longest header that FFmpeg 5 reads
_NAMES = {Siting.CENTRE: "420jpeg", Siting.LEFT: "420mpeg2", Siting.TOP_LEFT: "420paldv"}
_SITINGS = {name: siting for siting, name in _NAMES.items()} | {"420": Siting.CENTRE}
_RANGES = {"LIMITED": LIMITED_RANGE, "FULL": FULL_RANGE}
_CHROMA = re.compile(r"(420|422|444|411|mono)(?:jpeg|mpeg2|paldv|(alpha)|p?(9|10|12|14|16))?")


@dataclass(frozen=True)
class Header:
    size: tuple[int, int]
    rate: Fraction
    sample_aspect: Fraction
    pixel_format: str  # FFmpeg's name
    siting: Siting
    levels: int  # FFmpeg's code of the range
    fields: str  # p, t or b; m if each frame says; ? if unknown
    corrected: bool  # screenmatch wrote it

    @classmethod
    def parse(cls, line: bytes) -> Self:
        """Raise ValueError, with a clause about the header, if a field cannot be read."""
        words = line.decode("ascii", "replace").split()[1:]
        fields = {word[0]: word[1:] for word in words}
        extras = dict(word[1:].partition("=")[::2] for word in words if word[0] == "X")
        # Old programs name the sampling in an extension alone.
        chroma = fields.setdefault("C", extras.get("YSCSS", "420").lower())
        rate = _ratio(fields, "F") or Fraction(25)  # as FFmpeg takes it
        if not 1 / RATE_RANGE[1] <= rate <= RATE_RANGE[1]:
            raise _bad_field(fields, "F")
        return cls(
            (_whole(fields, "W"), _whole(fields, "H")),
            rate,
            _ratio(fields, "A") or Fraction(1),
            _pixel_format(fields),
            _SITINGS.get(chroma, Siting.UNSTATED),
            _RANGES.get(extras.get("COLORRANGE", ""), 0),
            fields.get("I", "?"),
            _MARK in words,
        )


def header_line(
    size: tuple[int, int], rate: Fraction, aspect: Fraction, signal: Signal, *, corrected: bool
) -> bytes:
    """Return the header of progressive frames."""
    sampling = signal.sampling
    chroma = sampling.chroma + (f"p{sampling.bits}" if sampling.bits > 8 else "")
    if chroma == "420":
        chroma = _NAMES[signal.siting or Siting.LEFT]
    line = (
        f"{MAGIC.decode()}W{size[0]} H{size[1]} F{rate.numerator}:{rate.denominator} Ip "
        f"A{aspect.numerator}:{aspect.denominator} C{chroma} "
        f"XCOLORRANGE={'FULL' if signal.full_range else 'LIMITED'}"
    )
    marked = f"{line} {_MARK}"
    return f"{marked if corrected and len(marked) <= _FFMPEG_LINE else line}\n".encode()


def _pixel_format(fields: dict[str, str]) -> str:
    if match := _CHROMA.fullmatch(fields["C"]):
        chroma, alpha, bits = match.groups()
        name = "gray" if chroma == "mono" else f"yuv{'a' * bool(alpha)}{chroma}p"
        name += f"{bits}le" if bits else ""
        if name in av.video.format.names:
            return name
    raise _bad_field(fields, "C")


def _whole(fields: dict[str, str], key: str) -> int:
    if not re.fullmatch(r"0*[1-9]\d{0,8}", fields.get(key, "")):
        raise _bad_field(fields, key)
    return int(fields[key])


def _ratio(fields: dict[str, str], key: str) -> Fraction | None:
    """Return a field such as 30000:1001, or None if it is missing or 0:0, which is unknown."""
    match = re.fullmatch(r"(\d{1,9}):(\d{1,9})", fields.get(key, "0:0"))
    if not match:
        raise _bad_field(fields, key)
    above, below = map(int, match.groups())
    return Fraction(above, below) if above and below else None


def _bad_field(fields: dict[str, str], key: str) -> ValueError:
    return ValueError(f"has {key + fields[key][:20]!r}" if key in fields else f"lacks {key}")
