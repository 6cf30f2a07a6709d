"""All the ways in which a picture file can state its colour, as one value."""

from dataclasses import dataclass, field

from screenmatch.media.colour_tags.hdr10 import Hdr10

__all__ = ["ColourTags"]


@dataclass(frozen=True)
class ColourTags:
    """What one file says, or is to say. No format has a place for all of it."""

    cicp: tuple[int, int] | None = None  # primaries and transfer, of ITU-T H.273
    video_levels: bool = False
    profile: bytes = b""  # ICC
    srgb: bool = False  # PNG's chunk
    cinema: bool = False  # JPEG 2000's profile for digital cinema, which holds only X'Y'Z'
    gamma: float | None = None  # from code to light
    chromaticities: tuple[float, ...] | None = None  # x and y of red, green, blue and white
    exif_space: str | None = None  # the name of the display that a camera marks
    interop_id: str = ""  # EXR's colorInteropID
    dpx: tuple[int, int] | None = None  # colorimetric and transfer, of SMPTE ST 268
    label: str = ""  # our name for a display, in the description of a DPX that has no code for it
    hdr10: Hdr10 = field(default_factory=Hdr10)  # PNG's, which holds only with these tags
