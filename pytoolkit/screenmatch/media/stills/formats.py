"""The picture formats that can be written, and what each can hold."""

from dataclasses import dataclass
from pathlib import Path

from screenmatch.errors import ScreenmatchError
from screenmatch.media.picture import TaggedPicture
from screenmatch.spec.displays import DISPLAYS, Display

__all__ = ["FORMATS", "PICTURE_SUFFIXES", "RAW_SUFFIXES", "Format", "default_display", "format_for"]


@dataclass(frozen=True)
class Format:
    """A file format, under its name in OpenImageIO."""

    name: str
    title: str
    suffixes: tuple[str, ...]
    types: tuple[str, ...]  # NumPy's names; the last is for any type that is not listed
    alpha: bool = True
    # Whether it holds Exif, XMP and a profile as they are. If not, it holds named attributes.
    blocks: bool = True
    max_side: int = 65536


FORMATS = {
    each.name: each
    for each in (
        Format("openexr", "EXR", (".exr", ".sxr"), ("float16", "float32"), blocks=False),
        Format("dpx", "DPX", (".dpx",), ("uint8", "uint16"), blocks=False),
        Format("tiff", "TIFF", (".tif", ".tiff"), ("uint8", "uint16", "float32")),
        Format("png", "PNG", (".png",), ("uint8", "uint16")),
        Format("jpeg", "JPEG", (".jpg", ".jpeg"), ("uint8",), alpha=False, max_side=65500),
        Format("webp", "WebP", (".webp",), ("uint8",), max_side=16383),
        Format("jpegxl", "JPEG XL", (".jxl",), ("uint8", "uint16", "float16", "float32")),
    )
}

_BY_SUFFIX = {suffix: each for each in FORMATS.values() for suffix in each.suffixes}
_READ_ONLY = (
    ".avif .bmp .cin .dds .hdr .heic .heif .hif .ico .iff .j2c .j2k .jp2 .pam .pbm .pfm .pgm .pic "
    ".pnm .ppm .psb .psd .rla .sgi .tga"
)
_RAW = (
    ".3fr .ari .arw .cr2 .cr3 .crw .dcr .dng .erf .iiq .mef .mos .mrw .nef .nrw .orf .pef .raf "
    ".rw2 .srw"
)
PICTURE_SUFFIXES = frozenset((*_BY_SUFFIX, *_READ_ONLY.split()))
RAW_SUFFIXES = frozenset(_RAW.split())


def default_display(picture: TaggedPicture, suffix: str) -> Display | None:
    """Return the display to convert to, where an output's few bits would band linear light.

    A suffix that is no picture's is a video's.
    """
    if picture.display.transfer != "linear" or picture.bits:
        return None
    if (form := _BY_SUFFIX.get(suffix.lower())) is None:
        return DISPLAYS["rec709"]
    return DISPLAYS["srgb"] if form.types == ("uint8",) else None


def format_for(path: Path, also: tuple[str, ...] = ()) -> Format:
    """Return the format that an output's name asks for. A refusal suggests `also` as well."""
    suffix = path.suffix.lower()
    if suffix not in _BY_SUFFIX:
        kind = f"'{suffix}' files" if suffix else "a file with no extension"
        known = ", ".join((*_BY_SUFFIX, *also))
        raise ScreenmatchError(f"{path}: cannot write {kind}. Choose from {known}.")
    return _BY_SUFFIX[suffix]
