"""Recognise a display in an ICC profile, and describe one as a profile (ICC.1:2022).

A profile is judged by its colorants and curves, since names differ from maker to maker.
"""

import struct
from functools import cache, lru_cache

import numpy as np

from screenmatch.media.colour_tags.cicp import code_points, display_of
from screenmatch.method.arrays import Floats
from screenmatch.spec.displays import DISPLAYS, Display

__all__ = ["CHROMATICITIES", "make_profile", "profile_display", "profile_name"]

# x and y of red, green, blue and white. A test holds them to colour-science's.
CHROMATICITIES = {
    "ITU-R BT.709": (0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329),
    "P3-D65": (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329),
    "DCI-P3": (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.314, 0.351),
    "ITU-R BT.2020": (0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329),
}

_D50 = np.array([0.9642, 1.0, 0.8249])
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
# g, a, b, c, d of: (a x + b)^g from d up, and c x below it.
_SRGB_CURVE = (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)
_CAMERA_CURVE = (1 / 0.45, 1 / 1.099, 0.099 / 1.099, 1 / 4.5, 0.081)
_CODES = np.linspace(0, 1, 33)
_COLORANT_TOLERANCE = 0.005  # XYZ; the two P3 whites differ by 0.04
_CURVE_TOLERANCE = 0.006  # light; sRGB and gamma 2.2 differ by 0.0085


def profile_name(profile: bytes) -> str:
    """Return a profile's description, or nothing."""
    try:
        tag = _tags(profile)[b"desc"]
        if tag[:4] == b"mluc":
            length, start = struct.unpack_from(">2I", tag, 20)
            name = tag[start : start + length].decode("utf-16-be", "replace")
        else:
            name = tag[12:].decode("latin-1")
    except (KeyError, struct.error):
        return ""
    return name.partition("\0")[0].strip()[:80]


@lru_cache(maxsize=8)
def profile_display(profile: bytes) -> Display | None:
    """Return the display that a profile describes, if it is one of ours."""
    try:
        tags = _tags(profile)
        if b"cicp" in tags and (display := display_of(*tags[b"cicp"][8:10])):
            return display
        if profile[16:20] == b"GRAY":
            return _match(None, [_curve(tags[b"kTRC"])])
        if b"rXYZ" not in tags:
            # The ICC's own version 4 sRGB profiles hold only tables.
            return DISPLAYS["srgb"] if profile_name(profile).startswith("sRGB") else None
        colorants = np.array([_numbers(tags[c + b"XYZ"], 8, 3) for c in (b"r", b"g", b"b")]).T
        return _match(colorants, [_curve(tags[c + b"TRC"]) for c in (b"r", b"g", b"b")])
    except (LookupError, ValueError, TypeError, struct.error):
        return None


@cache
def make_profile(display: Display) -> bytes:
    """Return a matrix and curve profile of a display.

    An HDR profile's meaning is in its `cicp` tag; readers that ignore it see an SDR curve.
    """
    adaptation, colorants = _adapted(display.primaries)
    parameters = _parameters(display)
    curve = struct.pack(">4s4xH2x", b"para", 3 if len(parameters) > 1 else 0) + _fixed(parameters)
    tags = {
        b"desc": _text(display.description),
        b"cprt": _text("No copyright"),
        b"wtpt": b"XYZ \0\0\0\0" + _fixed(_D50),
        b"chad": b"sf32\0\0\0\0" + _fixed(adaptation),
    }
    for channel, colorant in zip((b"r", b"g", b"b"), colorants.T, strict=True):
        tags[channel + b"XYZ"] = b"XYZ \0\0\0\0" + _fixed(colorant)
        tags[channel + b"TRC"] = curve
    if display.hdr:
        tags[b"cicp"] = b"cicp\0\0\0\0" + bytes((*code_points(display), 0, 1))
    start = 132 + 12 * len(tags)
    table, data = struct.pack(">I", len(tags)), b""
    for signature, tag in tags.items():
        table += struct.pack(">4s2I", signature, start + len(data), len(tag))
        data += tag + bytes(-len(tag) % 4)
    date = (2026, 1, 1, 0, 0, 0)  # fixed, so that equal pictures make equal files
    header = struct.pack(
        ">I4xI12s6H4s28x", start + len(data), 0x04400000, b"mntrRGB XYZ ", *date, b"acsp"
    )
    return (header + _fixed(_D50)).ljust(128, b"\0") + table + data


def _match(colorants: Floats | None, curves: list[Floats]) -> Display | None:
    candidates = [(each, _parameters(each)) for each in DISPLAYS.values() if not each.hdr]
    # Some makers' video profiles hold the camera's curve, but mean the same screens.
    candidates += [(DISPLAYS[name], _CAMERA_CURVE) for name in ("rec709", "rec2020")]
    errors = [
        (float(np.abs(np.array(curves) - _parametric(*parameters)).max()), display)
        for display, parameters in candidates
        if colorants is None
        or np.abs(colorants - _adapted(display.primaries)[1]).max() < _COLORANT_TOLERANCE
    ]
    error, best = min(errors, key=lambda pair: pair[0], default=(1.0, None))
    return best if error < _CURVE_TOLERANCE else None


def _parameters(display: Display) -> tuple[float, ...]:
    if display.transfer == "linear":
        return (1.0,)
    return (display.gamma,) if display.transfer == "gamma" else _SRGB_CURVE


@cache
def _adapted(primaries: str) -> tuple[Floats, Floats]:
    """Return Bradford's adaptation to D50, and the matrix from RGB to XYZ under it."""
    x, y = np.reshape(CHROMATICITIES[primaries], (4, 2)).T
    xyz = np.array([x, y, 1 - x - y]) / y
    white = xyz[:, 3]
    gains = np.diag((_BRADFORD @ _D50) / (_BRADFORD @ white))
    adaptation = np.linalg.inv(_BRADFORD) @ gains @ _BRADFORD
    return adaptation, adaptation @ (xyz[:, :3] * np.linalg.solve(xyz[:, :3], white))


def _tags(profile: bytes) -> dict[bytes, bytes]:
    (count,) = struct.unpack_from(">I", profile, 128)
    entries = struct.iter_unpack(">4s2I", profile[132 : 132 + 12 * min(count, 100)])
    return {signature: profile[start : start + size] for signature, start, size in entries}


def _curve(tag: bytes) -> Floats:
    if tag[:4] == b"curv":
        table = np.frombuffer(tag, ">u2", struct.unpack_from(">I", tag, 8)[0], 12)
        if len(table) < 2:
            return _parametric(table[0] / 256 if len(table) else 1.0)
        return np.asarray(np.interp(_CODES, np.linspace(0, 1, len(table)), table / 65535))
    (kind,) = struct.unpack_from(">H", tag, 8)
    parameters = _numbers(tag, 12, (1, 3, 4, 5, 7)[kind])
    if kind == 2:
        return _parametric(*parameters[:3]) + parameters[3]
    return _parametric(*parameters)


def _parametric(
    g: float, a: float = 1, b: float = 0, c: float = 0, d: float = 0, e: float = 0, f: float = 0
) -> Floats:
    with np.errstate(all="ignore"):
        return np.where(d <= _CODES, np.maximum(a * _CODES + b, 0) ** g + e, c * _CODES + f)


def _numbers(tag: bytes, start: int, count: int) -> list[float]:
    return [each / 65536 for each in struct.unpack_from(f">{count}i", tag, start)]


def _fixed(values: Floats | tuple[float, ...]) -> bytes:
    return np.rint(np.multiply(values, 65536)).astype(">i4").tobytes()


def _text(text: str) -> bytes:
    encoded = text.encode("utf-16-be")
    return struct.pack(">4s4x2I4s2I", b"mluc", 1, 12, b"enUS", len(encoded), 28) + encoded
