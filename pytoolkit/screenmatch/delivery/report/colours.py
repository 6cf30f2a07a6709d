"""The little colorimetry that the report needs, in 32-bit floats.

`method.colorimetry` is the authority, and a test holds this to it. It is not used here because
importing colour-science would cost a short job, and each of a farm's workers, more than measuring.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from screenmatch.spec.displays import HLG_PEAK, WHITE_LUMINANCE, Display

__all__ = ["Planes", "delta_e", "in_primaries", "to_lab", "to_light"]

Planes = NDArray[np.float32]  # three channels along the first axis


def to_light(values: Planes, display: Display) -> Planes:
    """Return the RGB light that a display gives, with SDR white or 100 cd/m² at 1."""
    code = np.clip(values, 0, 1)
    match display.transfer:
        case "srgb":
            light = np.where(code <= 0.04045, code / 12.92, ((code + 0.055) / 1.055) ** 2.4)
        case "pq":  # SMPTE ST 2084
            root = code ** (32 / 2523)
            ratio = np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)
            light = ratio ** (8192 / 1305) * (10_000 / WHITE_LUMINANCE)
        case "hlg":  # ITU-R BT.2100
            upper = (np.exp((code - 0.55991073) / 0.17883277) + 0.28466892) / 12
            scene = np.where(code <= 0.5, code**2 / 3, upper)
            luminance = np.tensordot(_xyz_matrix(display)[1], scene, 1)
            light = scene * luminance**0.2 * (HLG_PEAK / WHITE_LUMINANCE)
        case "linear":
            light = code
        case _:
            light = code**display.gamma
    return np.asarray(light, np.float32)


def in_primaries(light: Planes, display: Display, other: Display) -> Planes:
    """Return the same colours in another display's primaries, with no change of white."""
    matrix = np.linalg.solve(_xyz_matrix(other), _xyz_matrix(display))
    return np.asarray(np.tensordot(matrix, light, 1), np.float32)


def to_lab(light: Planes, display: Display) -> Planes:
    """Return CIELAB, relative to the display's white at light 1."""
    matrix = _xyz_matrix(display) / _xyz(*display.gamut.chromaticities[6:])[:, None]
    ratios = np.tensordot(matrix, light, 1)
    x, y, z = np.where(ratios > (6 / 29) ** 3, np.cbrt(ratios), ratios * (841 / 108) + 4 / 29)
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def delta_e(first: Planes, second: Planes) -> Planes:
    """Return CIEDE2000 between two sets of CIELAB values (CIE 142-2001)."""
    lightness, a, b = np.stack([first, second], axis=1)
    a = a * (1.5 - _saturating(np.sqrt(a**2 + b**2).mean(axis=0)) / 2)
    chroma, hue = np.sqrt(a**2 + b**2), np.arctan2(b, a)
    turn = (hue[1] - hue[0] + np.pi) % (2 * np.pi) - np.pi
    mean_hue, mean_chroma = (hue[0] + turn / 2) % (2 * np.pi), chroma.mean(axis=0)
    terms = ((-0.17, 1, -30), (0.24, 2, 0), (0.32, 3, 6), (-0.2, 4, -63))
    by_hue = 1 + sum(size * np.cos(k * mean_hue + shift * np.pi / 180) for size, k, shift in terms)
    off_grey = (lightness.mean(axis=0) - 50) ** 2
    d_l = (lightness[1] - lightness[0]) / (1 + 0.015 * off_grey / np.sqrt(20 + off_grey))
    d_c = (chroma[1] - chroma[0]) / (1 + 0.045 * mean_chroma)
    d_h = 2 * np.sqrt(chroma[0] * chroma[1]) * np.sin(turn / 2) / (1 + 0.015 * mean_chroma * by_hue)
    blueness = np.exp(-np.minimum(((np.degrees(mean_hue) - 275) / 25) ** 2, 50))
    rotation = -2 * _saturating(mean_chroma) * np.sin(blueness * np.pi / 3)
    return np.asarray(np.sqrt(d_l**2 + d_c**2 + d_h**2 + rotation * d_c * d_h), np.float32)


def _saturating(chroma: Planes) -> Planes:
    power = (np.maximum(chroma, 0.01) / 25) ** 7
    return np.asarray(np.sqrt(power / (power + 1)), np.float32)


def _xyz(x: float, y: float) -> Planes:
    return np.array([x / y, 1, (1 - x - y) / y], np.float32)


@cache
def _xyz_matrix(display: Display) -> Planes:
    gamut = display.gamut
    if gamut.xyz_scale:
        return np.asarray(gamut.xyz_scale * np.eye(3), np.float32)
    x, y = np.reshape(gamut.chromaticities[:6], (3, 2)).T
    primaries = np.stack([x, y, 1 - x - y])
    scales = np.linalg.solve(primaries, _xyz(*gamut.chromaticities[6:]))
    return np.asarray(primaries * scales, np.float32)
