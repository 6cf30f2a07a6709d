"""Real photographs, and the measure that tests compare pictures with."""

from functools import cache
from pathlib import Path

import numpy as np
import skimage.data
from PIL import Image, ImageDraw, ImageFont

from screenmatch.method import colorimetry
from screenmatch.method.arrays import to_float
from screenmatch.spec.displays import parse_display

PHOTOGRAPHS = ("astronaut", "coffee", "chelsea", "rocket", "stereo_motorcycle")
STARTING_MODEL = Path(__file__).parent / "data" / "starting.toml"
EYE_MODEL = STARTING_MODEL.with_name("eye.toml")


@cache
def photograph(name, dtype=np.float32):
    """Return a read-only scikit-image photograph, as uint8 or as floats with white at 1."""
    pixels = getattr(skimage.data, name)()
    pixels = pixels[0] if isinstance(pixels, tuple) else pixels
    pixels = pixels if dtype == np.uint8 else (pixels / 255).astype(dtype)
    pixels.flags.writeable = False
    return pixels


def delta_e(first, second, display="rec709"):
    """Return CIEDE2000 per pixel, between pictures of any type."""
    first, second = to_float(first[..., :3]), to_float(second[..., :3])
    return colorimetry.delta_e(first, second, parse_display(display))


def mosaic(height, width):
    """Return a frame of any size, tiled from the photographs at their own resolution."""
    tiles = [photograph(name)[:300, :450] for name in PHOTOGRAPHS]
    rows, columns = -(-height // 300), -(-width // 450)
    strips = [np.hstack([tiles[(2 * y + x) % 5] for x in range(columns)]) for y in range(rows)]
    return np.ascontiguousarray(np.vstack(strips)[:height, :width])


def lettered(frame, text, y, *, size, x=None, fill="white", outline=None):
    """Return a uint8 frame with centred lines of text, whose middle is at row `y`."""
    image = Image.fromarray(frame)
    ImageDraw.Draw(image).text(
        (frame.shape[1] / 2 if x is None else x, y),
        text,
        fill,
        ImageFont.load_default(size),
        anchor="mm",
        align="center",
        stroke_width=max(size // 12, 1) if outline else 0,
        stroke_fill=outline,
    )
    return np.array(image)
