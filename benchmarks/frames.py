"""The photograph that the engine is measured on."""

from functools import cache
from pathlib import Path

import cv2
import numpy as np
import skimage.data

from screenmatch.fast_engine import convert
from screenmatch.method.arrays import Image, from_float
from screenmatch.method.planar import Planar

# From Debian's lomiri-wallpapers-16.04.
PHOTOGRAPH = Path("/usr/share/backgrounds/seeding_by_Clements_Engelhardt.jpg")
SIZES = {"HD": (1920, 1080), "UHD": (3840, 2160), "8K": (7680, 4320)}


@cache
def _original() -> Image:
    if PHOTOGRAPH.exists():
        return cv2.imread(str(PHOTOGRAPH), cv2.IMREAD_COLOR_RGB)
    return skimage.data.stereo_motorcycle()[0]


def photograph_name() -> str:
    return PHOTOGRAPH.name if PHOTOGRAPH.exists() else "scikit-image's stereo_motorcycle, enlarged"


def photograph(size: tuple[int, int], dtype: str = "float32") -> Image:
    """Return the photograph as opaque RGBA, at a width and a height."""
    rgb = cv2.resize(_original().astype(np.float32) / 255, size)
    return from_float(np.pad(rgb, [(0, 0), (0, 0), (0, 1)], constant_values=1), dtype)


def in_planes(image: Image) -> Planar:
    """Return a picture of even sides as 10-bit 4:2:0 video."""
    height, width, _ = image.shape
    blue, red = np.empty((2, height // 2, width // 2), np.uint16)
    planes = np.empty((height, width), np.uint16), blue, red
    planar = Planar(planes, 10, (0.2126, 0.0722), full_range=False, reversible=True)
    convert(image, planar)
    return planar
