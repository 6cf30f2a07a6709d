"""The arrays that hold pictures, and their conversion to and from floats."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from screenmatch.errors import ScreenmatchError

__all__ = [
    "MAX_PIXELS",
    "MAX_SIDE",
    "Floats",
    "Image",
    "check_image",
    "check_mask",
    "check_size",
    "from_float",
    "full_scale",
    "to_float",
]

Image = NDArray[Any]  # H × W × 3 or 4, of a type in _TYPES
Floats = NDArray[np.float64]

MAX_SIDE = 65536
MAX_PIXELS = 16384 * 16384

_TYPES = (np.uint8, np.uint16, np.float16, np.float32, np.float64)


def check_size(width: int, height: int, what: str = "the picture") -> None:
    """Refuse an empty picture, or one beyond the size limit."""
    if min(width, height) < 1:
        raise ScreenmatchError(f"{what} is empty ({width} x {height} pixels).")
    if max(width, height) > MAX_SIDE or width * height > MAX_PIXELS:
        raise ScreenmatchError(
            f"{what} is {width} x {height} pixels, beyond the limit of 16384 x 16384 pixels "
            f"in all and {MAX_SIDE} on a side. Scale it down first."
        )


def check_image(image: object, what: str = "the image") -> Image:
    """Return `image` if it is an array that the method takes."""
    if not isinstance(image, np.ndarray):
        raise ScreenmatchError(f"{what} must be a NumPy array, not {type(image).__name__}.")
    if image.ndim != 3 or image.shape[2] not in (3, 4):
        raise ScreenmatchError(f"{what} must be H x W x 3 or H x W x 4, not shape {image.shape}.")
    if image.dtype.type not in _TYPES:
        raise ScreenmatchError(
            f"{what} must be uint8, uint16, float16, float32 or float64, not {image.dtype}."
        )
    check_size(image.shape[1], image.shape[0], what)
    return image


def check_mask(mask: object, height: int, width: int) -> Image:
    """Return a mask as H × W, in a picture's type other than float64."""
    if not isinstance(mask, np.ndarray):
        raise ScreenmatchError(f"the mask must be a NumPy array, not {type(mask).__name__}.")
    size = height, width
    if mask.shape not in (size, (*size, 1)):
        raise ScreenmatchError(
            f"the mask must have one value for each pixel, in shape {size}, not {mask.shape}."
        )
    if mask.dtype.type not in (np.bool_, *_TYPES):
        raise ScreenmatchError(
            f"the mask must be bool, uint8, uint16, float16, float32 or float64, not {mask.dtype}."
        )
    values = mask.reshape(size)
    if mask.dtype.type is np.bool_:
        return values * np.uint8(255)
    return values.clip(0, 1).astype(np.float32) if mask.dtype.type is np.float64 else values


def full_scale(dtype: DTypeLike) -> int:
    """Return the stored value of code 1.0."""
    kind = np.dtype(dtype)
    return int(256**kind.itemsize - 1) if kind.kind == "u" else 1


def to_float(image: Image) -> Floats:
    """Return a float64 copy with white at 1."""
    with np.errstate(invalid="ignore"):  # signalling NaNs
        return np.divide(image, full_scale(image.dtype), dtype=np.float64)


def from_float(values: NDArray[np.floating[Any]], dtype: DTypeLike) -> Image:
    """Return code values in `dtype`, rounded and clipped if that is an integer."""
    if np.dtype(dtype).kind == "u":
        return np.asarray(np.rint(np.clip(values, 0, 1) * full_scale(dtype)), dtype)
    return values.astype(dtype, copy=False)
