"""Transfer functions, matrices and colour differences, all taken from colour-science.

Importing colour-science takes over a second, so import this module only where it is used.
Light 1.0 is SDR white, or 100 cd/m² on HDR displays.
"""

import warnings
from functools import cache

import numpy as np

from screenmatch.method.arrays import Floats
from screenmatch.spec.displays import HLG_PEAK, WHITE_LUMINANCE, Display

with warnings.catch_warnings(), np.printoptions():
    # On import it warns about each optional package that is absent, and changes how arrays print.
    warnings.simplefilter("ignore")
    import colour

__all__ = [
    "cone_matrix",
    "conversion_matrix",
    "delta_e",
    "eotf",
    "eotf_inverse",
    "from_code",
    "lab_to_light",
    "light_to_lab",
    "to_code",
    "to_lab",
    "top_code",
    "white_light",
    "xyz_matrix",
]


def eotf(code: Floats, display: Display) -> Floats:
    """Return the light of RGB codes from 0 to 1. For `linear`, pass values through `to_code`."""
    match display.transfer:
        case "srgb":
            return np.asarray(colour.models.eotf_sRGB(code))
        case "pq":
            return np.asarray(colour.models.eotf_ST2084(code) / WHITE_LUMINANCE)
        case "hlg":
            return np.asarray(colour.models.eotf_BT2100_HLG(code, L_W=HLG_PEAK) / WHITE_LUMINANCE)
        case _:
            return np.asarray(colour.gamma_function(code, display.gamma))


def eotf_inverse(light: Floats, display: Display) -> Floats:
    """Return the RGB codes of light that is not negative."""
    match display.transfer:
        case "srgb":
            code = colour.models.eotf_inverse_sRGB(light)
        case "pq":
            code = colour.models.eotf_inverse_ST2084(light * WHITE_LUMINANCE)
        case "hlg":
            with np.errstate(divide="ignore", invalid="ignore"):
                code = colour.models.eotf_inverse_BT2100_HLG(light * WHITE_LUMINANCE, L_W=HLG_PEAK)
        case _:
            code = colour.gamma_function(light, 1 / display.gamma)
    # PQ's formula gives black a code of 7e-7.
    return np.where(light > 0, code, 0.0)


def to_code(value: Floats, display: Display) -> Floats:
    """Return the codes that the method works on: `linear` runs as rec709, mirrored below 0."""
    return _signed_power(value, 1 / display.gamma) if display.transfer == "linear" else value


def from_code(code: Floats, display: Display) -> Floats:
    """Undo `to_code`."""
    return _signed_power(code, display.gamma) if display.transfer == "linear" else code


def top_code(display: Display, peak: float) -> float:
    """Return the highest code that the display shows, given its peak in cd/m²."""
    return float(colour.models.eotf_inverse_ST2084(peak)) if display.transfer == "pq" else 1.0


@cache
def xyz_matrix(display: Display) -> Floats:
    """Return the matrix from RGB light to CIE XYZ."""
    gamut = display.gamut
    if gamut.xyz_scale:
        return gamut.xyz_scale * np.eye(3)
    points = np.reshape(gamut.chromaticities, (4, 2))
    return np.asarray(colour.normalised_primary_matrix(points[:3], points[3]))


def white_light(display: Display) -> Floats:
    """Return the RGB light of white: (1, 1, 1), unless the channels are X, Y and Z."""
    gamut = display.gamut
    if gamut.xyz_scale:
        return np.asarray(colour.xy_to_XYZ(gamut.chromaticities[6:]) / gamut.xyz_scale)
    return np.ones(3)


@cache
def cone_matrix(display: Display) -> Floats:
    """Return the matrix from RGB light to CAT02 cones, scaled so that white gives (1, 1, 1)."""
    matrix = colour.adaptation.CAT_CAT02 @ xyz_matrix(display)
    return np.asarray(matrix / (matrix * white_light(display)).sum(axis=1, keepdims=True))


def conversion_matrix(source: Display, target: Display) -> Floats:
    """Return the matrix between two displays' RGB light, with CAT02 adaptation between whites."""
    return np.asarray(np.linalg.solve(cone_matrix(target), cone_matrix(source)), np.float64)


def to_lab(value: Floats, display: Display) -> Floats:
    """Return CIELAB, relative to the display's white at light 1.0, of RGB with white at 1."""
    return light_to_lab(eotf(np.clip(to_code(value, display), 0, 1), display), display)


def light_to_lab(light: Floats, display: Display) -> Floats:
    """Return CIELAB of RGB light, which may lie outside the gamut."""
    return np.asarray(colour.XYZ_to_Lab(light @ xyz_matrix(display).T, _white_xy(display)))


def lab_to_light(lab: Floats, display: Display) -> Floats:
    """Undo `light_to_lab`."""
    xyz = colour.Lab_to_XYZ(lab, _white_xy(display))
    return np.asarray(xyz @ np.linalg.inv(xyz_matrix(display)).T)


def delta_e(first: Floats, second: Floats, display: Display) -> Floats:
    """Return CIEDE2000 between two RGB arrays, pixel by pixel."""
    labs = to_lab(first, display), to_lab(second, display)
    return np.asarray(colour.difference.delta_E_CIE2000(*labs))


def _white_xy(display: Display) -> Floats:
    return np.asarray(colour.XYZ_to_xy((xyz_matrix(display) * white_light(display)).sum(axis=1)))


def _signed_power(value: Floats, exponent: float) -> Floats:
    return np.asarray(np.copysign(np.abs(value) ** exponent, value))
