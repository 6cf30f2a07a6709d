"""Recognise a display in an ICC profile, and describe one as a profile (ICC.1:2022).

A profile is judged by its colorants and curves, since names differ from maker to maker.
"""

import struct
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache, partial

import numpy as np

from screenmatch.media.colour_tags.cicp import display_codes, display_of
from screenmatch.method.arrays import Floats
from screenmatch.spec.displays import DISPLAYS, Display, Primaries, Transfer

__all__ = [
    "SRGB_CURVE",
    "Shaper",
    "colorants_of",
    "curve_of",
    "make_profile",
    "profile_cicp",
    "profile_display",
    "profile_model",
    "profile_name",
    "shaper_of",
]

Curve = Callable[[Floats], Floats]  # from codes to light

# g, a, b, c, d of: (a x + b)^g from d up, and c x below it.
SRGB_CURVE = (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)
_CAMERA_CURVE = (1 / 0.45, 1 / 1.099, 0.099 / 1.099, 1 / 4.5, 0.081)
_LIGHTNESS_CURVE = (3, 100 / 116, 16 / 116, 2700 / 24389, 0.08)  # CIE L*, over 100
_PLAIN: tuple[float, ...] = (1, 1, 0, 0, 0, 0, 0)  # what stands for parameters left out

_D50 = np.array([0.9642, 1.0, 0.8249])
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
_CODES = np.linspace(0, 1, 33)
_COLORANT_TOLERANCE = 0.005  # XYZ; the two P3 whites differ by 0.04
_CURVE_TOLERANCE = 0.006  # light; sRGB and gamma 2.2 differ by 0.0085
_MALFORMED = (LookupError, ValueError, TypeError, struct.error)


@dataclass(frozen=True)
class Shaper:
    """An encoding that is a curve for each channel, and then a matrix to XYZ under D50."""

    curves: tuple[Curve, ...]
    colorants: Floats

    def follows(self, curve: Curve) -> float:
        """Return how far its curves stray from another, in light."""
        return float(np.max([np.abs(each(_CODES) - curve(_CODES)) for each in self.curves]))

    def has(self, primaries: Primaries) -> bool:
        return bool(np.abs(self.colorants - colorants_of(primaries)).max() < _COLORANT_TOLERANCE)


def profile_name(profile: bytes) -> str:
    """Return a profile's description, or nothing."""
    try:
        tag = _tags(profile)[b"desc"]
        if tag[:4] == b"mluc":
            length, start = struct.unpack_from(">2I", tag, 20)
            name = tag[start : start + length].decode("utf-16-be", "replace")
        else:
            name = tag[12:].decode("latin-1")
    except _MALFORMED:
        return ""
    return " ".join(name.partition("\0")[0].split())[:80]


def profile_model(profile: bytes) -> str:
    """Return what a profile's device values are, such as RGB, GRAY or CMYK."""
    return profile[16:20].decode("latin-1").strip()


def profile_cicp(profile: bytes) -> tuple[int, int] | None:
    """Return the code points that a profile stands in for, if it names any."""
    try:
        primaries, transfer = _tags(profile)[b"cicp"][8:10]
    except _MALFORMED:
        return None
    return primaries, transfer


@lru_cache(maxsize=8)
def profile_display(profile: bytes) -> Display | None:
    """Return the display that a profile describes, if it is one of ours."""
    if (codes := profile_cicp(profile)) and (display := display_of(*codes)):
        return display
    if not (shaper := shaper_of(profile)):
        # The ICC's own version 4 sRGB profiles hold only tables.
        return DISPLAYS["srgb"] if profile_name(profile).startswith("sRGB") else None
    candidates = [(each, _parameters(each)) for each in DISPLAYS.values() if not each.hdr]
    # Some makers' video profiles hold the camera's curve, but mean the same screens.
    candidates += [(DISPLAYS[name], _CAMERA_CURVE) for name in ("rec709", "rec2020")]
    errors = [
        (shaper.follows(partial(_parametric, parameters)), display)
        for display, parameters in candidates
        if shaper.has(display.gamut)
    ]
    error, best = min(errors, key=lambda pair: pair[0], default=(1.0, None))
    return best if error < _CURVE_TOLERANCE else None


def shaper_of(profile: bytes) -> Shaper | None:
    """Return a profile's curves and matrix, unless it has tables, which go before them."""
    try:
        tags = _tags(profile)
        if tags.keys() & {b"A2B0", b"A2B1", b"D2B0", b"D2B1"}:
            return None
        if profile_model(profile) == "GRAY":
            stored = _curve(tags[b"kTRC"])

            def curve(codes: Floats) -> Floats:
                lightness = profile[20:24] == b"Lab "
                return _parametric(_LIGHTNESS_CURVE, stored(codes)) if lightness else stored(codes)

            shaper = Shaper((curve,) * 3, colorants_of(DISPLAYS["srgb"].gamut))
        else:
            channels = (b"r", b"g", b"b")
            shaper = Shaper(
                tuple(_curve(tags[each + b"TRC"]) for each in channels),
                np.array([_numbers(tags[each + b"XYZ"], 8, 3) for each in channels]).T,
            )
    except _MALFORMED:
        return None
    return shaper if np.isfinite(shaper.follows(np.asarray)) else None


@cache
def make_profile(display: Display, *, grey: bool = False) -> bytes:
    """Return a matrix and curve profile of a display, or one of its greys alone.

    An HDR profile's meaning is in its `cicp` tag; readers that ignore it see an SDR curve.
    """
    parameters = _parameters(display)
    curve = struct.pack(">4s4xH2x", b"para", 3 if len(parameters) > 1 else 0) + _fixed(parameters)
    # A made-up display may still bear the description of the one that it was copied from.
    named = DISPLAYS.get(display.name) == display
    tags = {
        b"desc": _text(display.description if named else _described(display)),
        b"cprt": _text("No copyright"),
        b"wtpt": b"XYZ \0\0\0\0" + _fixed(_D50),
        b"chad": b"sf32\0\0\0\0" + _fixed(_adaptation(display.gamut)),
    }
    if grey:
        tags[b"kTRC"] = curve
    else:
        for channel, xyz in zip((b"r", b"g", b"b"), colorants_of(display.gamut).T, strict=True):
            tags[channel + b"XYZ"] = b"XYZ \0\0\0\0" + _fixed(xyz)
            tags[channel + b"TRC"] = curve
    if (display.hdr or display.gamut.xyz_scale) and (codes := display_codes(display)):
        tags[b"cicp"] = b"cicp\0\0\0\0" + bytes((*codes, 0, 1))
    start = 132 + 12 * len(tags)
    table, data = struct.pack(">I", len(tags)), b""
    for signature, tag in tags.items():
        table += struct.pack(">4s2I", signature, start + len(data), len(tag))
        data += tag + bytes(-len(tag) % 4)
    kinds = b"mntrGRAYXYZ " if grey else b"mntrRGB XYZ "
    date = (2026, 1, 1, 0, 0, 0)  # fixed, so that equal pictures make equal files
    header = struct.pack(">I4xI12s6H4s28x", start + len(data), 0x04400000, kinds, *date, b"acsp")
    return (header + _fixed(_D50)).ljust(128, b"\0") + table + data


def curve_of(transfer: Transfer, gamma: float) -> Curve:
    """Return the curve of a transfer that is not HDR."""
    return partial(_parametric, _curve_parameters(transfer, gamma))


@cache
def colorants_of(primaries: Primaries) -> Floats:
    """Return the matrix from RGB light to XYZ under D50."""
    if primaries.xyz_scale:
        return _adaptation(primaries) * primaries.xyz_scale
    x, y = np.reshape(primaries.chromaticities[:6], (3, 2)).T
    xyz = np.array([x, y, 1 - x - y])
    return np.asarray(_adaptation(primaries) @ (xyz * np.linalg.solve(xyz, _white(primaries))))


def _white(primaries: Primaries) -> Floats:
    x, y = primaries.chromaticities[6:]
    return np.asarray(np.array([x, y, 1 - x - y]) / y)


def _adaptation(primaries: Primaries) -> Floats:
    """Return Bradford's adaptation to D50."""
    gains = np.diag((_BRADFORD @ _D50) / (_BRADFORD @ _white(primaries)))
    return np.asarray(np.linalg.inv(_BRADFORD) @ gains @ _BRADFORD)


def _described(display: Display) -> str:
    curve = f"gamma {display.gamma:g}" if display.transfer == "gamma" else display.transfer
    return f"{display.primaries} primaries, {curve}"


def _parameters(display: Display) -> tuple[float, ...]:
    return _curve_parameters(display.transfer, display.gamma)


def _curve_parameters(transfer: Transfer, gamma: float) -> tuple[float, ...]:
    return {"linear": (1.0,), "gamma": (gamma,)}.get(transfer, SRGB_CURVE)


def _tags(profile: bytes) -> dict[bytes, bytes]:
    (count,) = struct.unpack_from(">I", profile, 128)
    entries = struct.iter_unpack(">4s2I", profile[132 : 132 + 12 * min(count, 100)])
    return {signature: profile[start : start + size] for signature, start, size in entries}


def _curve(tag: bytes) -> Curve:
    if tag[:4] == b"curv":
        table = np.frombuffer(tag, ">u2", struct.unpack_from(">I", tag, 8)[0], 12)
        if len(table) < 2:
            return curve_of("gamma", table[0] / 256 if len(table) else 1.0)
        points, light = np.linspace(0, 1, len(table)), table / 65535
        return lambda codes: np.interp(codes, points, light)
    (kind,) = struct.unpack_from(">H", tag, 8)
    numbers = _numbers(tag, 12, (1, 3, 4, 5, 7)[kind])
    if kind == 2:  # whose last is an offset throughout
        numbers = (*numbers[:3], 0, 0, numbers[3], numbers[3])
    return partial(_parametric, numbers)


def _parametric(parameters: tuple[float, ...], codes: Floats) -> Floats:
    g, a, b, c, d, e, f = parameters + _PLAIN[len(parameters) :]
    with np.errstate(all="ignore"):
        return np.where(d <= codes, np.maximum(a * codes + b, 0) ** g + e, c * codes + f)


def _numbers(tag: bytes, start: int, count: int) -> tuple[float, ...]:
    return tuple(each / 65536 for each in struct.unpack_from(f">{count}i", tag, start))


def _fixed(values: Floats | tuple[float, ...]) -> bytes:
    return np.rint(np.multiply(values, 65536)).astype(">i4").tobytes()


def _text(text: str) -> bytes:
    encoded = text.encode("utf-16-be")
    return struct.pack(">4s4x2I4s2I", b"mluc", 1, 12, b"enUS", len(encoded), 28) + encoded
