"""Tell a picture file's format, read its header, and refuse it before a decoder sees it.

Some decoders allocate as they open a file, print their own complaints, or return a thumbnail or
one frame and say nothing.
"""

import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from screenmatch.errors import ScreenmatchError
from screenmatch.media.stills.containers import (
    dpx,
    heif,
    jpeg,
    jxl,
    netpbm,
    others,
    png,
    tiff,
    webp,
)
from screenmatch.media.stills.containers.header import CAMERA_RAW, Header
from screenmatch.media.stills.damage import check_file, damaged, ends_early, unreadable
from screenmatch.media.stills.formats import RAW_SUFFIXES
from screenmatch.media.stills.metadata import directories
from screenmatch.media.stills.metadata.credits import MAX_BLOCK
from screenmatch.method.arrays import check_size

__all__ = ["check_length", "check_samples", "kind_of", "read_header", "refusing_damage"]

_RAW_STARTS = (b"IIRO", b"IIRS", b"MMOR", b"IIU\0", b"FUJIFILMCCD", b"FOVb", b"\0MRM")
_RAW_MARKS = {4: b"ftypcrx ", 6: b"HEAPCCDR", 8: b"CR\x02"}  # Canon's, by offset
_SIGNATURES: dict[str, bytes | tuple[bytes, ...]] = {
    "png": png.SIGNATURE,
    "jpeg": jpeg.SIGNATURE,
    "jpegxl": jxl.SIGNATURES,
    "tiff": directories.SIGNATURES,
    "dpx": dpx.SIGNATURES,
    "openexr": b"v/1\x01",
    "psd": b"8BPS",
    "jpeg2000": others.JP2_SIGNATURES,
    "bmp": b"BM",
    "pam": b"P7\n",
    "pnm": (b"P5\n", b"P5 ", b"P6\n", b"P6 "),
    "gif": (b"GIF87a", b"GIF89a"),
}
_READERS: dict[str, Callable[[BinaryIO], Header]] = {
    "png": png.read,
    "jpeg": jpeg.read,
    "jpegxl": jxl.read,
    "webp": webp.read,
    "heif": heif.read,
    "dpx": dpx.read,
    "openexr": others.read_exr,
    "psd": others.read_psd,
    "jpeg2000": others.read_jp2,
    "bmp": others.read_bmp,
    "pam": netpbm.read_pam,
    "pnm": netpbm.read_pnm,
    "gif": others.read_gif,
    "targa": others.read_targa,
}


def kind_of(path: Path) -> str:
    """Return the format, under OpenImageIO's name, or "raw"; or nothing if it is none of these."""
    check_file(path)
    with path.open("rb") as file:
        head = file.read(256)
    marked = any(head.startswith(mark, at) for at, mark in _RAW_MARKS.items())
    if marked or head.startswith(_RAW_STARTS):
        return "raw"
    if head.startswith(b"RIFF") and head.startswith(b"WEBP", 8):
        return "webp"
    if heif.is_heif(head):
        return "heif"
    if head.startswith(b"ftypmj", 16):  # Motion JPEG 2000 starts as the still does
        return ""
    kind = next((kind for kind, start in _SIGNATURES.items() if head.startswith(start)), "")
    if kind in ("tiff", "") and path.suffix.lower() in RAW_SUFFIXES:
        return "raw"
    return kind or ("targa" if path.suffix.lower() == ".tga" and len(head) >= 18 else "")


def read_header(path: Path, kind: str, page: int | None = None) -> Header:
    """Return all that lies around the samples, or refuse a file that cannot be read whole."""
    with refusing_damage(path) as file:
        if kind == "tiff":
            header = tiff.read(file, page)
        elif kind in _READERS:
            header = _READERS[kind](file)
        else:
            header = Header(refusal=CAMERA_RAW if kind == "raw" else "")
    if header.refusal:
        raise ScreenmatchError(f"{path}: {header.refusal}")
    if header.size:
        check_size(*header.size, str(path))
    return header


def check_samples(path: Path, kind: str) -> None:
    """Refuse a file whose samples are plainly cut short or damaged."""
    check_length(path, kind)
    if kind == "png":
        with refusing_damage(path) as file:
            png.check(file)


def check_length(path: Path, kind: str) -> None:
    """Refuse a file that is shorter than it says, where its header alone can still be read."""
    with refusing_damage(path) as file:
        if kind == "jpegxl":
            jxl.check(file)
        header = dpx.DpxHeader.parse(file.read(1024)) if kind == "dpx" else None
        if header and (size := path.stat().st_size) < header.least_size:
            raise ends_early(path, size, header.least_size)


@contextmanager
def refusing_damage(path: Path) -> Iterator[BinaryIO]:
    """Open a file, and turn what a parser of ours raises into a refusal."""
    try:
        with path.open("rb") as file:
            yield file
    except ScreenmatchError:
        raise
    except (EOFError, struct.error):
        raise ends_early(path) from None
    except OverflowError:
        raise ScreenmatchError(
            f"{path}: has a block of metadata beyond the limit of {MAX_BLOCK >> 20} MiB, or is "
            "damaged. Save it without that block."
        ) from None
    except NotImplementedError as error:
        raise unreadable(path, str(error)) from None
    except ValueError as error:
        raise damaged(path, str(error)) from None
    except LookupError:
        raise damaged(path, "a part of it is missing") from None
