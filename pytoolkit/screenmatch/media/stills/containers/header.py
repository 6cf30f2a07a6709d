"""What a picture file holds besides its samples."""

from dataclasses import dataclass, field
from typing import BinaryIO, Literal

from screenmatch.media.colour_tags.stated import ColourTags
from screenmatch.media.stills.metadata.credits import MAX_BLOCK, Credits
from screenmatch.media.stills.metadata.exif import Density

__all__ = ["ANIMATED", "CAMERA_RAW", "Header", "not_rgb", "read_block"]

ANIMATED = "is animated. Convert it to a video or a sequence."
CAMERA_RAW = "is camera raw, which is no picture until it is developed. Export a TIFF from it."


@dataclass
class Header:
    """What was read from a file without decoding it, or is to be written to one."""

    credits: Credits = field(default_factory=Credits)
    colour: ColourTags = field(default_factory=ColourTags)
    density: Density | None = None
    record: str | None = None  # the settings, where the format has a place for them outside XMP
    own: bytes = b""  # pieces that only the same format can take, as they were stored
    part: int = 0  # the page that holds the picture

    size: tuple[int, int] | None = None  # where a decoder would allocate before it told us
    refusal: str = ""  # why the file cannot be read, and the cure
    rarity: str = ""  # what about a sound file a decoder may fail on
    lost: list[str] = field(default_factory=list)  # what it holds that no output will
    # What a fourth channel is, where the decoder is mistaken. A doubtful one is padding if empty.
    alpha: Literal["padding", "doubtful", "premultiplied", "straight"] | None = None
    # Who decodes it, where OpenImageIO alone would fail or be wrong.
    decoder: Literal["pillow", "ycbcr", "xyb", "subsampled"] | None = None
    stand_in: bytes = b""  # what the decoder should read in the file's place


def not_rgb(model: str) -> str:
    """Return the refusal of a colour model."""
    return f"is {model}, which no screen shows. Convert it to RGB."


def read_block(file: BinaryIO, size: int) -> bytes:
    """Return a block of metadata. Raise EOFError if the file ends first."""
    if not 0 <= size <= MAX_BLOCK:
        raise OverflowError
    if len(data := file.read(size)) < size:
        raise EOFError
    return data
