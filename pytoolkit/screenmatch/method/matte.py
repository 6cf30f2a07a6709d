"""The active picture inside letterbox or pillarbox bars."""

from typing import NamedTuple

import numpy as np

from screenmatch.method.arrays import Image, full_scale
from screenmatch.spec.displays import Display
from screenmatch.spec.working_spaces import WorkingSpace

__all__ = ["Area", "aspect_area", "black_level", "find_area"]

BLACK = 0.02  # the highest code that counts as bar, which allows for compression noise
EDGE_DEPTH = 16  # lines; a codec smears the bar's edge over one block at most
EDGE_SHARE = 0.25  # of a line that must be lit for it to be the picture's edge
MIN_ACTIVE = 0.2  # of the frame's side; 2.39:1 in an upright 9:16 frame has 0.235


class Area(NamedTuple):
    """A rectangle of pixels, counted from the array's first row and column."""

    x: int
    y: int
    width: int
    height: int

    def of(self, image: Image) -> Image:
        """Return a view of this part of `image`."""
        return image[self.y : self.y + self.height, self.x : self.x + self.width]


def aspect_area(width: int, height: int, aspect: float, pixel_aspect: float = 1.0) -> Area:
    """Return the largest centred area with the given aspect ratio.

    >>> aspect_area(1920, 1080, 2.39)
    Area(x=0, y=138, width=1920, height=804)
    """

    def bar(side: int, active: float) -> int:
        return max(0, min(int((side - active) / 2 + 0.5), (side - 1) // 2))

    x = bar(width, height * aspect / pixel_aspect)
    y = bar(height, width * pixel_aspect / aspect)
    return Area(x, y, width - 2 * x, height - 2 * y)


def black_level(space: Display | WorkingSpace) -> float:
    """Return the highest value, with white at 1, that counts as bar."""
    if isinstance(space, WorkingSpace):
        return space.black
    return BLACK**space.gamma if space.transfer == "linear" else BLACK


def find_area(image: Image, space: Display | WorkingSpace) -> Area:
    """Return what symmetric black bars leave of `image`: all of it, if there are none."""
    level = np.float32(black_level(space) * full_scale(image.dtype))
    colour = image[..., :3]
    top, bottom = _bars(colour, level)
    rows = colour[top : len(colour) - bottom]
    left, right = _bars(rows.swapaxes(0, 1), level)
    return Area(left, top, image.shape[1] - left - right, len(rows))


def _bars(lines: Image, level: np.float32) -> tuple[int, int]:
    def lit(index: int) -> float:
        return float((lines[index] > level).any(axis=-1).mean())

    count = len(lines)
    first = next((i for i in range(count) if lit(i)), 0)
    last = next((i for i in range(count) if lit(-1 - i)), 0) if first else 0
    # An odd remainder makes bars differ by a line; a larger difference is dark picture.
    if abs(first - last) > 1 or not last:
        first = last = min(first, last)
    active = count - first - last
    if not first or active < MIN_ACTIVE * count:
        return 0, 0
    # Bars end in a straight edge; titles and lone objects on black do not.
    depth = range(min(EDGE_DEPTH, active))
    straight = any(max(lit(first + i), lit(-1 - last - i)) >= EDGE_SHARE for i in depth)
    return (first, last) if straight else (0, 0)
