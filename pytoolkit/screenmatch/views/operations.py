"""A colour transform reduced to its arithmetic, which needs no config and no file."""

import hashlib
import os
import re
import tempfile
import zlib
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Self

import numpy as np
import PyOpenColorIO as ocio

from screenmatch.errors import ScreenmatchError
from screenmatch.method.arrays import Image, full_scale

__all__ = ["Operations", "as_ctf", "load", "refusing"]

_BAND_PIXELS = 1 << 16  # few enough to stay in the cache from the copy to the last operation
_LARGEST = float(np.finfo(np.float16).max)  # tone curves turn infinity into NaN


@contextmanager
def refusing(subject: object, cure: str, *, hide: Path | None = None) -> Iterator[None]:
    """Turn OpenColorIO's errors into one line, which does not name the temporary file `hide`."""
    try:
        yield
    except (ocio.Exception, ocio.ExceptionMissingFile, UnicodeDecodeError) as error:
        reason = " ".join(str(error).split())
        if hide:
            reason = reason.replace(f"{hide.parent}{os.sep}", "")
            reason = re.sub(r"^.*? failed with: ", "", reason)
            reason = re.sub(r"^.*All formats have been tried.*", "it is in no known format", reason)
        reason = "".join(c if c.isprintable() else "?" for c in reason[:400]).rstrip(". ")
        raise ScreenmatchError(f"{subject}: {reason}. {cure}") from error


def load(
    data: bytes,
    name: str,
    subject: object,
    cure: str,
    correction: str | None = None,
    beside: Mapping[str, bytes] | None = None,
) -> ocio.Processor:
    """Return the processor of a LUT file's contents. OpenColorIO reads LUTs only from disk.

    `correction` chooses among CDLs, and `beside` holds the files that this one refers to.
    """
    level = ocio.GetLoggingLevel()
    with tempfile.TemporaryDirectory() as folder:
        for each, content in {name: data, **(beside or {})}.items():
            Path(folder, each).write_bytes(content)
        config, path = ocio.Config.CreateRaw(), Path(folder, name)
        config.addSearchPath(folder)
        transform = ocio.FileTransform(str(path), correction or "", ocio.INTERP_BEST)
        ocio.SetLoggingLevel(ocio.LOGGING_LEVEL_NONE)  # it would remark on the temporary file
        try:
            with refusing(subject, cure, hide=path):
                processor = config.getProcessor(transform)
        finally:
            ocio.SetLoggingLevel(level)
    ocio.ClearAllCaches()  # which would hold the table for ever, under a name that is gone
    return processor


def as_ctf(transform: ocio.Transform) -> str:
    """Return the text of a transform that refers to no config."""
    raw = ocio.Config.CreateRaw()
    with refusing("the transform", "Bake it into a LUT with ociobakelut, and give that."):
        group = raw.getProcessor(transform).createGroupTransform()
        return str(group.write("Color Transform Format", raw))


@dataclass(frozen=True)
class Operations:
    """The transform as a compressed CTF file.

    This machine runs the same text as a farm's workers are sent, so their pixels are the same.
    """

    packed: bytes = field(repr=False)
    sha256: str

    @classmethod
    def of(cls, transform: ocio.Transform) -> Self:
        """Reduce a transform that refers to no config."""
        text = as_ctf(transform)
        # The header's id differs between releases of OpenColorIO.
        body = text[text.index(">", text.index("<ProcessList")) :]
        return cls(zlib.compress(text.encode(), 1), hashlib.sha256(body.encode()).hexdigest())

    def apply(
        self, pixels: Image, *, premultiplied: bool = False, threads: int | None = 1
    ) -> Image:
        """Return H × W × 3 or 4 `pixels` transformed, as float32. Alpha is kept."""
        processor, scale = _processor(self.packed), np.float32(full_scale(pixels.dtype))
        height, width, channels = pixels.shape
        result = np.empty(pixels.shape, np.float32)
        rows = max(1, _BAND_PIXELS // width)

        def run(top: int) -> None:
            band = result[top : top + rows]
            band[...] = pixels[top : top + rows]
            if scale != 1:
                band /= scale
            colour = band if channels == 3 else np.ascontiguousarray(band[..., :3])
            # Light without cover, as in a glow, has no alpha to divide by.
            cover = np.where(band[..., 3:] > 0, band[..., 3:], 1) if premultiplied else None
            with np.errstate(all="ignore"):
                if cover is not None:
                    colour /= cover
                processor.applyRGB(np.clip(colour, -_LARGEST, _LARGEST, out=colour))
                if channels == 4:
                    band[..., :3] = colour if cover is None else colour * cover

        premultiplied = premultiplied and channels == 4
        tops = range(0, height, rows)
        with ThreadPoolExecutor(max(1, min(threads or os.cpu_count() or 1, len(tops)))) as pool:
            list(pool.map(run, tops))
        return result


@lru_cache(maxsize=4)
def _processor(packed: bytes) -> ocio.CPUProcessor:
    cure = "Install the same release of OpenColorIO on every machine."
    return load(zlib.decompress(packed), "lut.ctf", "the transform", cure).getDefaultCPUProcessor()
