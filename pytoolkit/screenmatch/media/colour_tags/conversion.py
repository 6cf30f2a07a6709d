"""Bring colour that is for some display, but for none of ours, to the nearest that holds it.

LittleCMS applies a profile's tables. Pillow lends it only at 8 bits, so curves and a matrix,
which are all that most profiles hold, are applied here in floating point.
"""

import io
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from screenmatch.media.colour_tags import icc
from screenmatch.method.arrays import Floats, Image, to_float
from screenmatch.spec.displays import DISPLAYS, Display, Primaries, Transfer

__all__ = ["Conversion", "from_profile", "from_values", "matrix_between"]

_HOMES = ("srgb", "display-p3", "adobe-rgb", "rec2020")  # from the smallest gamut up
_HDR_HOMES = {"pq": "rec2100-pq", "hlg": "rec2100-hlg"}
_SLACK = 0.004  # of light below zero that still counts as inside a gamut
_STRIP = 64  # rows at a time, so that the intermediate arrays stay small
_STEP = 5  # 8-bit codes between the points at which tables are sampled for a deeper picture


@dataclass(frozen=True)
class Conversion:
    """A way from a file's RGB to a display's codes."""

    display: Display
    function: Callable[[Image], Floats]
    clips: bool = False  # the file's gamut is the larger

    def __call__(self, pixels: Image, *, premultiplied: bool) -> Image:
        """Return the picture for `display`, as floats, with its alpha as it was."""
        result = np.empty(pixels.shape, np.float32)
        for start in range(0, len(pixels), _STRIP):
            rows, out = pixels[start : start + _STRIP], result[start : start + _STRIP]
            out[..., 3:] = alpha = to_float(rows[..., 3:])
            with np.errstate(all="ignore"):
                if premultiplied:
                    alpha = np.where(alpha > 0, alpha, 1)
                    out[..., :3] = self.function(to_float(rows[..., :3]) / alpha) * alpha
                else:
                    out[..., :3] = self.function(rows[..., :3])
        return result


@lru_cache(maxsize=4)
def from_profile(profile: bytes, *, floats: bool) -> Conversion | None:
    """Return the conversion from an RGB or grey profile, unless it is damaged."""
    if shaper := icc.shaper_of(profile):
        return _from_shaper(shaper, floats)
    from PIL import ImageCms

    try:
        return _from_tables(profile)
    except (ImageCms.PyCMSError, OSError):
        return None


def from_values(
    primaries: Primaries, transfer: Transfer, gamma: float, *, floats: bool
) -> Conversion:
    """Return the conversion from primaries and a curve."""
    if np.allclose(primaries.chromaticities, (1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3), atol=0.001):
        # Plain XYZ: equal energy is where its scales meet, and no white to adapt from.
        primaries = replace(DISPLAYS["dcdm"].gamut, xyz_scale=1)
    colorants = icc.colorants_of(primaries)
    if transfer not in _HDR_HOMES:
        return _from_shaper(icc.Shaper((icc.curve_of(transfer, gamma),) * 3, colorants), floats)
    from screenmatch.method.colorimetry import eotf, eotf_inverse

    display = DISPLAYS[_HDR_HOMES[transfer]]
    matrix = _matrix(colorants, display)

    def convert(pixels: Image) -> Floats:
        light = eotf(np.clip(to_float(pixels), 0, 1), display) @ matrix.T
        return eotf_inverse(np.maximum(light, 0), display)

    return Conversion(display, convert, matrix.min() < -_SLACK)


def matrix_between(source: Display, target: Display) -> Floats:
    """Return the matrix from one display's light to another's."""
    return _matrix(icc.colorants_of(source.gamut), target)


def _matrix(colorants: Floats, display: Display) -> Floats:
    return np.asarray(np.linalg.solve(icc.colorants_of(display.gamut), colorants), np.float64)


def _home(colorants: Floats) -> tuple[Display, bool]:
    """Return the first display that holds a gamut, or else the widest and that it does not."""
    for name in _HOMES:
        if _matrix(colorants, DISPLAYS[name]).min() >= -_SLACK:
            return DISPLAYS[name], False
    return DISPLAYS[_HOMES[-1]], True


def _from_shaper(shaper: icc.Shaper, floats: bool) -> Conversion:
    if floats and shaper.follows(np.asarray) < 0.001:  # which keeps all values, beyond 0 to 1 too
        rows = _matrix(shaper.colorants, DISPLAYS["linear"]).T
        return Conversion(DISPLAYS["linear"], lambda pixels: to_float(pixels) @ rows)
    display, clips = _home(shaper.colorants)
    return Conversion(display, partial(_through_shaper, shaper, display), clips)


def _through_shaper(shaper: icc.Shaper, display: Display, pixels: Image) -> Floats:
    codes = to_float(pixels)
    light = np.stack([curve(codes[..., at]) for at, curve in enumerate(shaper.curves)], axis=-1)
    light = np.clip(light @ _matrix(shaper.colorants, display).T, 0, None)
    if display.transfer == "gamma":
        return np.asarray(light ** (1 / display.gamma))
    g, a, b, c, d = icc.SRGB_CURVE
    return np.where(light < c * d, light / c, (light ** (1 / g) - b) / a)


def _from_tables(profile: bytes) -> Conversion:
    if icc.profile_model(profile) == "GRAY":
        display = DISPLAYS[_HOMES[0]]
        ramp = _littlecms(profile, display)(np.arange(256, dtype=np.uint8)[None])[0, :, 1]
        codes = np.linspace(0, 1, 256)
        return Conversion(display, lambda pixels: np.interp(to_float(pixels), codes, ramp))
    widest = DISPLAYS[_HOMES[-1]]
    corners = _littlecms(profile, widest)(255 * np.eye(3, dtype=np.uint8)[None])[0]
    display, _ = _home(icc.colorants_of(widest.gamut) @ corners.T**widest.gamma)
    transform = _littlecms(profile, display)
    points = np.arange(0, 256, _STEP, dtype=np.uint8)
    lattice = np.stack(np.meshgrid(points, points, points, indexing="ij"), axis=-1)
    table = transform(lattice.reshape(len(points), -1, 3)).reshape(lattice.shape)

    def convert(pixels: Image) -> Floats:
        if pixels.dtype == np.uint8:
            return transform(pixels)
        from scipy.ndimage import map_coordinates

        places = np.moveaxis(to_float(pixels), -1, 0) * (255 / _STEP)
        planes = [map_coordinates(table[..., c], places, order=1, mode="nearest") for c in range(3)]
        return np.stack(planes, axis=-1)

    return Conversion(display, convert, display == widest and not corners.all())


def _littlecms(profile: bytes, display: Display) -> Callable[[Image], Floats]:
    from PIL import Image as Pillow
    from PIL import ImageCms

    transform = ImageCms.buildTransform(
        io.BytesIO(profile),
        io.BytesIO(icc.make_profile(display)),
        "L" if icc.profile_model(profile) == "GRAY" else "RGB",
        "RGB",
        ImageCms.Intent.RELATIVE_COLORIMETRIC,
        ImageCms.Flags.NOOPTIMIZE,  # its short cuts miss by several codes near a gamut's edge
    )
    return lambda codes: np.asarray(transform.apply(Pillow.fromarray(codes))) / 255
