"""Pictures of any display, as the 8-bit codes that a browser shows."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import PIL.Image
from numpy.typing import NDArray

from screenmatch.method import colorimetry
from screenmatch.method.arrays import Floats, Image, from_float, full_scale, to_float
from screenmatch.spec.displays import HLG_PEAK, WHITE_LUMINANCE, Display

__all__ = [
    "HDR_WHITE",
    "KNEE",
    "coded",
    "flatten",
    "light_table",
    "own_codes",
    "resize",
    "to_codes",
    "to_light",
    "tone_curve",
]

Light = NDArray[np.float32]  # H × W × 3, linear, with the monitor's white at 1

HDR_WHITE = 203.0  # cd/m², the reference white of ITU-R BT.2408
KNEE = 0.5  # of the monitor's white; HDR light below it is only scaled
_STRIP_PIXELS = 1 << 16
_TOP = 65535


class ToneCurve(NamedTuple):
    """How a display's light is brought on to an SDR monitor."""

    top: float  # the most light that counts
    scale: float
    roll_off: float  # 0 for none


def tone_curve(display: Display, peak: float) -> ToneCurve:
    """Return the curve that takes a display's `peak`, in cd/m², to white. SDR is left alone."""
    if not display.hdr:
        return ToneCurve(1, 1, 0)
    top = (HLG_PEAK if display.transfer == "hlg" else peak) / WHITE_LUMINANCE
    scale = WHITE_LUMINANCE / HDR_WHITE
    return ToneCurve(top, scale, 1 - 1 / max((top * scale - KNEE) / (1 - KNEE), 1))


def flatten(pixels: Image, *, premultiplied: bool) -> Floats:
    """Return RGB values over black, with white at 1. A pixel that is no number becomes black."""
    values = to_float(pixels)
    values[~np.isfinite(values[..., :3]).all(axis=-1)] = 0
    if values.shape[-1] == 4 and not premultiplied:
        return values[..., :3] * np.clip(np.nan_to_num(values[..., 3:]), 0, 1)
    return values[..., :3]


@cache
def light_table(display: Display, top: int = 255) -> Light:
    """Return the light of each grey code from 0 to `top`."""
    greys = np.repeat(np.linspace(0, 1, top + 1)[:, None], 3, axis=1)
    return _eotf(greys, display)[:, 0].astype(np.float32)


def to_light(
    pixels: Image, display: Display, monitor: Display, *, peak: float, premultiplied: bool
) -> Light:
    """Return the light with which an SDR `monitor` best shows what `display` does.

    Colours outside its gamut are clipped, and HDR is tone mapped from `peak`, in cd/m².
    """
    matrix = colorimetry.conversion_matrix(display, monitor).T.astype(np.float32)
    curve = tone_curve(display, peak)
    # HLG's EOTF mixes the channels, so no table holds it.
    tabled = pixels.dtype.kind == "u" and pixels.shape[2] == 3 and display.transfer != "hlg"
    result = np.empty((*pixels.shape[:2], 3), np.float32)
    rows = max(_STRIP_PIXELS // pixels.shape[1], 1)
    for start in range(0, len(pixels), rows):
        strip = pixels[start : start + rows]
        if tabled:
            light = light_table(display, full_scale(strip.dtype))[strip]
        else:
            light = _eotf(flatten(strip, premultiplied=premultiplied), display).astype(np.float32)
        light = np.minimum(light, curve.top) @ matrix
        result[start : start + rows] = _tone_map(light, curve) if display.hdr else light
    return np.clip(result, 0, 1, out=result)


def resize(light: Light, width: int, height: int) -> Light:
    """Return the picture at another size. It is light that is averaged, as the eye does."""
    if light.shape[:2] == (height, width):
        return light
    # Hamming's filter has no negative lobe to put dark rings round highlights, but enlarges badly.
    reduces = width <= light.shape[1] and height <= light.shape[0]
    kind = PIL.Image.Resampling.HAMMING if reduces else PIL.Image.Resampling.BICUBIC
    planes = (PIL.Image.fromarray(np.ascontiguousarray(light[..., i])) for i in range(3))
    return np.stack([np.asarray(plane.resize((width, height), kind)) for plane in planes], axis=-1)


def to_codes(light: Light | Floats, monitor: Display) -> NDArray[np.uint8]:
    """Return the 8-bit codes that come nearest to `light`."""
    codes = colorimetry.eotf_inverse(np.clip(light, 0, 1, dtype=np.float64), monitor)
    return from_float(codes, np.uint8)


def coded(display: Display) -> Display:
    """Return the display that `own_codes` refers to: linear light would band, so gets a curve."""
    return replace(display, transfer="gamma") if display.transfer == "linear" else display


def own_codes(
    pixels: Image, display: Display, width: int, height: int, *, premultiplied: bool
) -> NDArray[np.uint16]:
    """Return a picture over black, at another size, as 16-bit codes of its own display.

    It runs on every frame of an excerpt, so each curve is a table.
    """
    if pixels.dtype.kind != "u" or pixels.shape[2] == 4 or display.transfer == "linear":
        values = colorimetry.to_code(flatten(pixels, premultiplied=premultiplied), display)
        pixels = from_float(np.clip(values, 0, 1), np.uint16)
    top = full_scale(pixels.dtype)
    if pixels.shape[:2] == (height, width):
        return np.asarray(pixels, np.uint16) * np.uint16(_TOP // top)
    table = light_table(coded(display), top)
    light = resize((table / table[-1])[pixels], width, height).clip(0, 1)
    places = np.sqrt(np.sqrt(light, out=light), out=light) * _TOP + 0.5
    return np.asarray(_code_table(coded(display))[places.astype(np.uint16)])


@cache
def _code_table(display: Display) -> NDArray[np.uint16]:
    """Return codes by the fourth root of their share of the light, which spaces them evenly."""
    light = light_table(display, _TOP).astype(np.float64)
    codes = np.interp(np.linspace(0, 1, _TOP + 1) ** 4, light / light[-1], np.arange(_TOP + 1))
    return np.rint(codes).astype(np.uint16)


def _eotf(values: Floats, display: Display) -> Floats:
    return colorimetry.eotf(np.clip(colorimetry.to_code(values, display), 0, 1), display)


def _tone_map(light: Light, curve: ToneCurve) -> Light:
    """Roll highlights off above the knee, along a hyperbola of slope 1 there. Ratios are kept."""
    light = light * curve.scale
    brightest = np.maximum(light.max(axis=-1, keepdims=True), KNEE)
    excess = (brightest - KNEE) / (1 - KNEE)
    rolled = KNEE + (1 - KNEE) * excess / (1 + excess * curve.roll_off)
    return np.asarray(light * (rolled / brightest), np.float32)
