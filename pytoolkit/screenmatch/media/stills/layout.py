"""Between a file's arrays and the picture as it is seen: channels, windows, turns and levels."""

from dataclasses import dataclass, field

import numpy as np
from OpenImageIO import ImageSpec

from screenmatch.media.picture import upright_view
from screenmatch.media.stills.containers.header import Header
from screenmatch.method.arrays import Image, from_float, full_scale, to_float
from screenmatch.spec.displays import Display

__all__ = ["Layout", "Part", "Place", "retyped"]


@dataclass
class Part:
    """One image of a file: an EXR part or a TIFF page, with all its channels."""

    spec: ImageSpec
    data: Image
    integers: dict[str, Image] = field(default_factory=dict)  # 32-bit channels among floats


@dataclass(frozen=True)
class Place:
    """Where the picture lies among a file's parts and channels."""

    part: int
    colour: list[int]  # red, green and blue, or grey
    alpha: int | None


@dataclass(frozen=True)
class Layout:
    """All of a picture file, and where the picture lies in it."""

    kind: str  # OpenImageIO's name of the format
    header: Header
    parts: list[Part]
    place: Place
    orientation: int
    bits: int
    video_levels: bool
    display: Display | None  # what the file's tags and samples together are for, if for any
    profile: bytes  # the file's own description of that display

    @property
    def spec(self) -> ImageSpec:
        return self.parts[self.place.part].spec

    @property
    def grey(self) -> bool:
        return len(self.place.colour) == 1

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the picture."""
        size = self._windows()[0]
        return (*(size[::-1] if self.orientation >= 5 else size), len(self._channels))

    @property
    def has_more(self) -> bool:
        """Whether the file holds samples besides the picture's."""
        padding = self.header.alpha in ("padding", "doubtful")
        spare = self.spec.nchannels > len(set(self._channels)) and not padding
        return len(self.parts) > 1 or spare

    @property
    def has_overscan(self) -> bool:
        data = self.parts[self.place.part].data
        return data[self._windows()[2]].shape != data.shape

    def picture(self) -> Image:
        """Return the picture. Where the file stores just that, it is the file's own array."""
        data, channels = self.parts[self.place.part].data, self._channels
        pixels = data if channels == list(range(data.shape[2])) else data[..., channels]
        size, in_picture, in_data = self._windows()
        if size != data.shape[:2] or self.has_overscan:
            window = np.zeros((*size, len(channels)), data.dtype)
            window[in_picture] = pixels[in_data]
            pixels = window
        if pixels.dtype == np.uint32:
            pixels = to_float(pixels)
        if self.video_levels:
            black, span = self._levels()
            pixels = np.divide(pixels, full_scale(pixels.dtype), dtype=np.float32)
            pixels[..., :3] = (pixels[..., :3] - black) / span
        return np.ascontiguousarray(upright_view(pixels, self.orientation))

    def with_picture(self, picture: Image, *, video_levels: bool) -> Image:
        """Return the samples of the picture's part, with its colour put back where it came from."""
        data = self.parts[self.place.part].data
        size, in_picture, in_data = self._windows()
        just_picture = self._channels == list(range(data.shape[2])) and not self.has_overscan
        as_stored = (self.orientation, video_levels, size) == (1, False, data.shape[:2])
        if just_picture and as_stored and picture.dtype == data.dtype:
            return np.ascontiguousarray(picture)
        stored = np.empty((*size, 3), picture.dtype)
        upright_view(stored, self.orientation)[...] = picture[..., :3]
        if video_levels:
            black, span = self._levels()
            stored = retyped(stored, "float32") * span + black
        data, colour = data.copy(), self.place.colour
        # A grey picture stays grey, so any one channel stands for all.
        data[in_data][..., colour] = retyped(
            stored[in_picture][..., : len(colour)], data.dtype.name
        )
        return data

    @property
    def _channels(self) -> list[int]:
        alpha = self.place.alpha
        return (self.place.colour * 3)[:3] + ([] if alpha is None else [alpha])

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


def retyped(pixels: Image, name: str) -> Image:
    """Return the same values in another type."""
    if pixels.dtype == name:
        return pixels
    exact = np.float64 if name in ("uint32", "float64") else np.float32
    values = np.divide(pixels, full_scale(pixels.dtype), dtype=exact)
    return from_float(np.nan_to_num(values, copy=False) if name.startswith("u") else values, name)


def _overlap(offset: int, length: int, window: int) -> tuple[slice, slice]:
    start, stop = max(offset, 0), min(offset + length, window)
    if stop <= start:
        return slice(0, 0), slice(0, 0)
    return slice(start, stop), slice(start - offset, stop - offset)
