"""Between a file's arrays and the picture as it is seen: channels, windows, turns and levels."""

from dataclasses import dataclass

import numpy as np
from OpenImageIO import ImageSpec

from screenmatch.media.picture import upright_view
from screenmatch.method.arrays import Image, from_float, full_scale
from screenmatch.spec.displays import Display

__all__ = ["Layout", "Part"]


@dataclass
class Part:
    """One image of a file: an EXR part or a TIFF page, with all its channels."""

    spec: ImageSpec
    data: Image


@dataclass
class Layout:
    """All of a picture file, and where the picture lies in it."""

    kind: str  # OpenImageIO's name of the format
    parts: list[Part]
    main: int  # the part that holds the picture
    colour: list[int]  # its channels: red, green and blue, or grey
    alpha: int | None
    orientation: int
    bits: int
    video_levels: bool
    display: Display  # what the file was read as
    boxes: bytes = b""  # a JPEG XL file's Exif and XMP
    header: bytes = b""  # all of a plain DPX file's, with its user data

    @property
    def spec(self) -> ImageSpec:
        return self.parts[self.main].spec

    def picture(self) -> Image:
        """Return the picture. Where the file stores just that, it is the file's own array."""
        data = self.parts[self.main].data
        channels = (self.colour * 3)[:3] + ([] if self.alpha is None else [self.alpha])
        pixels = data if channels == list(range(data.shape[2])) else data[..., channels]
        size, in_picture, in_data = self._windows()
        if size != data.shape[:2] or pixels[in_data].shape != pixels.shape:
            window = np.zeros((*size, len(channels)), data.dtype)
            window[in_picture] = pixels[in_data]
            pixels = window
        if self.video_levels:
            black, span = self._levels()
            pixels = np.divide(pixels, full_scale(pixels.dtype), dtype=np.float32)
            pixels[..., :3] = (pixels[..., :3] - black) / span
        return np.ascontiguousarray(upright_view(pixels, self.orientation))

    def store(self, picture: Image) -> None:
        """Put the picture's colour back where it came from."""
        data = self.parts[self.main].data
        if np.may_share_memory(picture, data):
            return
        size, in_picture, in_data = self._windows()
        stored = np.empty((*size, 3), picture.dtype)
        upright_view(stored, self.orientation)[...] = picture[..., :3]
        if self.video_levels:
            black, span = self._levels()
            stored = from_float(stored * span + black, data.dtype)
        # A grey picture stays grey, so any one channel stands for all.
        data[in_data][..., self.colour] = stored[in_picture][..., : len(self.colour)]

    def _levels(self) -> tuple[float, float]:
        step = 2 ** (self.bits - 8) / (2**self.bits - 1)
        return 16 * step, 219 * step

    def _windows(self) -> tuple[tuple[int, int], tuple[slice, ...], tuple[slice, ...]]:
        """Return the display window's size, and its overlap with the data as slices of each."""
        spec = self.spec
        if self.kind != "openexr":  # elsewhere, offsets say only where a crop was taken from
            whole = (slice(None), slice(None))
            return (spec.height, spec.width), whole, whole
        rows = _overlap(spec.y - spec.full_y, spec.height, spec.full_height)
        columns = _overlap(spec.x - spec.full_x, spec.width, spec.full_width)
        return (spec.full_height, spec.full_width), (rows[0], columns[0]), (rows[1], columns[1])


def _overlap(offset: int, length: int, window: int) -> tuple[slice, slice]:
    start, stop = max(offset, 0), min(offset + length, window)
    if stop <= start:
        return slice(0, 0), slice(0, 0)
    return slice(start, stop), slice(start - offset, stop - offset)
