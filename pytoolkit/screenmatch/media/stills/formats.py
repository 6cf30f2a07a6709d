"""The picture formats that can be written, and what each can hold."""

from dataclasses import dataclass
from pathlib import Path

from screenmatch.errors import ScreenmatchError

__all__ = ["FORMATS", "PICTURE_SUFFIXES", "Format", "format_for"]


@dataclass(frozen=True)
class Format:
    """A file format, under its name in OpenImageIO."""

    name: str
    title: str
    suffixes: tuple[str, ...]
    types: tuple[str, ...]  # NumPy's names; the last is for any type that is not listed
    alpha: bool = True
    icc: bool = True
    compression: str = ""
    max_side: int = 65536


FORMATS = {
    each.name: each
    for each in (
        Format("openexr", "EXR", (".exr", ".sxr"), ("float16", "float32"), icc=False),
        Format("dpx", "DPX", (".dpx",), ("uint8", "uint16"), icc=False),
        Format("tiff", "TIFF", (".tif", ".tiff"), ("uint8", "uint16", "float32")),
        Format("png", "PNG", (".png",), ("uint8", "uint16")),
        Format("jpeg", "JPEG", (".jpg", ".jpeg"), ("uint8",), False, True, "jpeg:95", 65500),
        Format("webp", "WebP", (".webp",), ("uint8",), True, True, "lossless:70", 16383),
        Format("jpegxl", "JPEG XL", (".jxl",), ("uint8", "uint16", "float16", "float32")),
    )
}

_BY_SUFFIX = {suffix: each for each in FORMATS.values() for suffix in each.suffixes}
_READ_ONLY = (
    ".bmp",
    ".cin",
    ".hdr",
    ".j2c",
    ".j2k",
    ".jp2",
    ".pgm",
    ".ppm",
    ".psd",
    ".sgi",
    ".tga",
)
PICTURE_SUFFIXES = frozenset((*_BY_SUFFIX, *_READ_ONLY))


def format_for(path: Path, also: tuple[str, ...] = ()) -> Format:
    """Return the format that an output's name asks for. A refusal suggests `also` as well."""
    suffix = path.suffix.lower()
    if suffix not in _BY_SUFFIX:
        kind = f"'{suffix}' files" if suffix else "a file with no extension"
        known = ", ".join((*_BY_SUFFIX, *also))
        raise ScreenmatchError(f"{path}: cannot write {kind}. Choose from {known}.")
    return _BY_SUFFIX[suffix]
