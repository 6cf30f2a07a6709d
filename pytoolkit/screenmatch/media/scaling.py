"""Pictures at another size, for delivery."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from screenmatch.compensator import PIXEL_ASPECT_RANGE
from screenmatch.errors import ScreenmatchError
from screenmatch.media.picture import TaggedPicture
from screenmatch.method.arrays import Image, check_size, full_scale

__all__ = ["Scale", "Size", "resize"]

_SIDE = r"([1-9]\d{0,8}|-[12]|)"  # FFmpeg's -1 and -2 leave a side to the picture's shape


class Size(NamedTuple):
    width: int
    height: int
    pixel_aspect: float


@dataclass(frozen=True)
class Scale:
    """A size as it is asked for. A side that is not given follows from the picture's shape."""

    width: int | None = None
    height: int | None = None
    shorter: int | None = None  # side, as in 720p

    @classmethod
    def parse(cls, text: object) -> Self:
        """Read 1280x720, 1280x, x720 or 720p.

        >>> Scale.parse("1280 × 720"), Scale.parse("720P").shorter
        (Scale(width=1280, height=720, shorter=None), 720)
        """
        if isinstance(text, tuple) and len(text) == 2:
            text = f"{text[0]}x{text[1]}"
        plain = "".join(str(text).lower().split())
        if match := re.fullmatch(r"([1-9]\d{0,8})p", plain, re.ASCII):
            return cls(shorter=int(match[1]))
        if match := re.fullmatch(f"{_SIDE}[x×:*]{_SIDE}", plain, re.ASCII):
            width, height = (int(side) if side.isdigit() else None for side in match.groups())
            if width or height:
                return cls(width, height)
        raise ScreenmatchError(
            f"cannot read the scale {text!r}. Write it as 1280x720, 720p, 1280x or x720."
        )

    def __str__(self) -> str:
        return f"{self.shorter}p" if self.shorter else f"{self.width or ''}x{self.height or ''}"

    def size_for(self, picture: TaggedPicture) -> Size:
        """Return the size for this picture. Its shape is kept, if need be by the pixel aspect."""
        rows, columns, _ = picture.pixels.shape
        shape = columns * picture.pixel_aspect / rows
        width, height = self.width, self.height
        if self.shorter:
            width, height = (None, self.shorter) if shape >= 1 else (self.shorter, None)
        if not (width and height):
            # A picture that has been brought to this size must keep it.
            if picture.pixel_aspect == 1 and (columns == width or rows == height):
                return Size(columns, rows, 1.0)
            across = width or _even(shape * (height or 0))
            size = Size(across, height or _even(across / shape), 1.0)
        else:
            square = abs(shape * height - width) <= max(1, shape)
            size = Size(width, height, 1.0 if square else shape * height / width)
        check_size(size.width, size.height, f"--scale {self}")
        if not PIXEL_ASPECT_RANGE[0] <= size.pixel_aspect <= PIXEL_ASPECT_RANGE[1]:
            raise ScreenmatchError(
                f"--scale {self} is far from the picture's shape, {shape:.2f}:1. "
                f"Give one side, as in {size.width}x."
            )
        return size


def resize(picture: TaggedPicture, size: Size) -> TaggedPicture:
    """Return the picture through a three-lobed Lanczos filter, as floats.

    Code values are filtered, as video scalers do, and colour is weighted by alpha. The ripple stops
    at black and white, or as far beyond them as the picture itself goes.
    """
    pixels = picture.pixels
    if pixels.shape[:2] == (size.height, size.width):
        return replace(picture, pixel_aspect=size.pixel_aspect)
    import PIL.Image

    planes = np.empty((pixels.shape[2], *pixels.shape[:2]), np.float32)
    np.divide(pixels.transpose(2, 0, 1), np.float32(full_scale(pixels.dtype)), out=planes)
    if picture.bits is None:  # a sample that is no number would spread
        np.nan_to_num(planes, copy=False, posinf=0, neginf=0)
    straight = len(planes) == 4 and not picture.premultiplied
    if straight:
        planes[:3] *= planes[3]
    result: Image = np.empty((size.height, size.width, len(planes)), np.float32)
    # A scene's highlights are so bright that Lanczos would ring them with black.
    kernel = PIL.Image.Resampling["BILINEAR" if picture.is_scene_linear else "LANCZOS"]
    for channel, plane in enumerate(planes):
        resized = PIL.Image.fromarray(plane).resize(size[:2], kernel)
        result[..., channel] = np.asarray(resized)
    colour, alpha = result[..., :3], result[..., 3:]
    if straight:
        np.divide(colour, alpha, out=colour, where=alpha > 1e-4)
    np.clip(colour, min(planes[:3].min(), 0), max(planes[:3].max(), 1), out=colour)
    np.clip(alpha, 0, 1, out=alpha)
    if (
        len(planes) == 4
        and not (straight or picture.working_space)
        and (planes[:3] <= planes[3]).all()
    ):
        np.minimum(colour, alpha, out=colour)  # which is white
    if pixels.dtype.kind == "f":
        result = result.astype(pixels.dtype, copy=False)
    bits = picture.bits if pixels.dtype.kind == "f" else picture.depth
    return replace(picture, pixels=result, pixel_aspect=size.pixel_aspect, bits=bits)


def _even(side: float) -> int:
    """Video with subsampled chroma needs even sides."""
    return max(2 * round(side / 2), 2)
