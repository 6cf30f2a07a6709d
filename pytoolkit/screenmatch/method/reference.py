"""The nine steps of the method in float64: the yardstick for the engine.

After Canham, Vazquez-Corral, Mathieu and Bertalmío (2021), "Matching visual induction effects on
screens of different size", Journal of Vision 21(6):10. docs/method.md gives each departure.

Arrays are finite H × W × 3; the per-pixel steps take any shape that ends in 3. Settings are framed
already.
"""

import numpy as np
from scipy import fft, special

from screenmatch.method import colorimetry
from screenmatch.method.arrays import Floats
from screenmatch.method.models import Update
from screenmatch.method.settings import EPSILON, Settings
from screenmatch.spec.displays import Display

__all__ = [
    "FROM_OPPONENT",
    "MAX_RESPONSE",
    "TO_OPPONENT",
    "before_decode",
    "before_encode",
    "between",
    "compensate",
    "cone_ceiling",
    "convert",
    "decode",
    "encode",
    "fade",
    "filtered",
    "finish",
    "frequencies",
    "inverse_response",
    "measure_pivot",
    "pointwise",
    "protect",
    "response",
    "spatial",
    "to_cones",
    "to_display",
    "update",
]

TO_OPPONENT = np.array([[1.0, 1.0, 1.0], [1.0, -1.0, 0.0], [-1.0, -1.0, 2.0]])
FROM_OPPONENT = np.linalg.inv(TO_OPPONENT)
MAX_RESPONSE = 1 - 1e-6


def compensate(code: Floats, settings: Settings, pixel_aspect: float = 1.0) -> Floats:
    """Steps 1 to 9."""
    c = np.maximum(to_cones(code, settings), 0)
    pivot = measure_pivot(c, settings.pivot_in_use)
    j = response(c, pivot, settings.n_a)
    j = update(j, filtered(j, settings, pixel_aspect), settings.model.update)
    return finish(code, j, pivot, settings)


def pointwise(code: Floats, pivot: float, settings: Settings) -> Floats:
    """The method without steps 5 and 6: what becomes of a flat area, and all that a LUT can do."""
    j = response(np.maximum(to_cones(code, settings), 0), pivot, settings.n_a)
    return finish(code, j, pivot, settings)


def finish(code: Floats, j: Floats, pivot: float, settings: Settings) -> Floats:
    """Steps 7 to 9: the result for pixels that came in as `code` and now have the response `j`."""
    display = settings.display
    top = colorimetry.top_code(display, settings.peak)
    x = np.clip(code, 0, top)
    light = colorimetry.eotf(x, display)
    negative = np.minimum(light @ colorimetry.cone_matrix(display).T, 0)
    if settings.protect:
        corrected = _to_light(_cones_of(j, pivot, settings.n_b) + negative, display)
        faded = fade(light, corrected, settings.white_level * colorimetry.white_light(display))
        untouched = (faded == light).all(axis=-1, keepdims=True)
        y = protect(x, np.where(untouched, x, _to_code(faded, settings)), top)
    else:
        y = to_display(inverse_response(j, pivot, settings) + negative, settings)
    return np.where(y == x, code, y + (code - x))


def to_cones(code: Floats, settings: Settings) -> Floats:
    """Steps 1 and 2: codes to light, and light to cone values, which can be negative."""
    x = np.clip(code, 0, colorimetry.top_code(settings.display, settings.peak))
    return colorimetry.eotf(x, settings.display) @ colorimetry.cone_matrix(settings.display).T


def measure_pivot(cone: Floats, mode: str | float) -> float:
    """Step 3: the semi-saturation level, one for all three cones and blind to black."""
    if not isinstance(mode, str):
        return max(mode, EPSILON)
    m = np.maximum(cone, 0).mean(axis=-1)
    if mode == "median":
        lit = m[m > EPSILON]
        return float(np.median(lit)) if lit.size else EPSILON
    weight = m / (m + EPSILON)
    if not weight.any():
        return EPSILON
    return max(float(np.exp(np.average(np.log(m + EPSILON), weights=weight))) - EPSILON, EPSILON)


def response(c: Floats, pivot: float, exponent: float) -> Floats:
    """Step 4: Naka-Rushton.

    >>> response(np.array([0.0, 0.1, 0.3]), pivot=0.1, exponent=1.0)
    array([0.  , 0.5 , 0.75])
    """
    power = c**exponent
    return np.asarray(power / (power + pivot**exponent))


def frequencies(height: int, width: int, pixel_aspect: float = 1.0) -> Floats:
    """Return the frequency of each 2-D DCT-II coefficient, in cycles per picture height."""
    i, j = np.arange(height)[:, None], np.arange(width)
    return np.asarray(0.5 * np.hypot(i, j * height / (width * pixel_aspect)))


def filtered(j: Floats, settings: Settings, pixel_aspect: float = 1.0) -> Floats:
    """Step 5: filter the opponent channels. The DCT mirrors the borders."""
    spectrum = fft.dctn(j @ TO_OPPONENT.T, axes=(0, 1))
    spectrum *= settings.gains(frequencies(j.shape[0], j.shape[1], pixel_aspect))
    return np.asarray(fft.idctn(spectrum, axes=(0, 1)) @ FROM_OPPONENT.T)


def update(j: Floats, f: Floats, kind: Update) -> Floats:
    """Step 6: move the response J towards the filtered response F."""
    if kind == "linear":
        return f
    # J g / (J g + 1 − J) with g = exp(4 (F − J)), in a form that cannot overflow.
    return np.asarray(special.expit(special.logit(j) + 4 * (f - j)))


def cone_ceiling(settings: Settings) -> Floats:
    """Return the most that each cone can get from the display."""
    display = settings.display
    white = colorimetry.eotf(np.full(3, colorimetry.top_code(display, settings.peak)), display)
    return np.asarray(np.maximum(colorimetry.cone_matrix(display), 0) @ white)


def inverse_response(j: Floats, pivot: float, settings: Settings) -> Floats:
    """Step 7, unprotected: the target screen's Naka-Rushton, inverted, up to the ceiling."""
    return np.minimum(_cones_of(j, pivot, settings.n_b), cone_ceiling(settings))


def to_display(cone: Floats, settings: Settings) -> Floats:
    """Step 8, unprotected: cone values to codes."""
    return _to_code(_to_light(cone, settings.display), settings)


def fade(light: Floats, corrected: Floats, white: Floats) -> Floats:
    """In step 8: fade the change of RGB light out towards `white`.

    The three channels share one factor, so a small light keeps its hue.

    >>> fade(np.array([1.0, 0.5, 0.2]), np.array([1.4, 0.8, 0.2]), white=np.ones(3))
    array([1. , 0.5, 0.2])
    """
    change = corrected - light
    room = np.maximum(1 - (light / white).max(axis=-1, keepdims=True), 0) ** 2
    length = np.hypot(room, np.abs(change / white).max(axis=-1, keepdims=True))
    return np.asarray(light + change * (room / np.where(length > 0, length, 1)))


def protect(x: Floats, y: Floats, top: float) -> Floats:
    """Step 9: ease the change from x to y so that it fades out at black and at the top code."""
    room = x * (top - x) / top
    change = y - x
    length = np.hypot(room, change)
    return np.asarray(x + room * change / np.where(length > 0, length, 1))


def encode(code: Floats, settings: Settings) -> Floats:
    """Steps 1 to 4. A negative cone value, whose response is 0, travels in the response's place."""
    cone = to_cones(code, settings)
    j = response(np.maximum(cone, 0), measure_pivot(cone, settings.pivot_in_use), settings.n_a)
    return np.asarray(j + np.minimum(cone, 0))


def spatial(encoded: Floats, settings: Settings, pixel_aspect: float = 1.0) -> Floats:
    """Steps 5 and 6. What lies outside 0 to 1 passes by."""
    j = np.clip(encoded, 0, 1)
    moved = update(j, filtered(j, settings, pixel_aspect), settings.model.update)
    return np.where(encoded < 0, encoded, np.maximum(moved, 0) + (encoded - j))


def decode(encoded: Floats, pivot: float, settings: Settings) -> Floats:
    """Steps 7 and 8."""
    return to_display(inverse_response(encoded, pivot, settings) + np.minimum(encoded, 0), settings)


def between(encoded: Floats, pivot: float, settings: Settings, pixel_aspect: float = 1.0) -> Floats:
    """The whole method between `encode` and `decode`: responses in, and responses out."""
    code = compensate(before_encode(encoded, pivot, settings), settings, pixel_aspect)
    return before_decode(code, pivot, settings)


def before_encode(encoded: Floats, pivot: float, settings: Settings) -> Floats:
    """Undo `encode`. Protection needs the original pixel."""
    return to_display(_cones_of(encoded, pivot, settings.n_a) + np.minimum(encoded, 0), settings)


def before_decode(code: Floats, pivot: float, settings: Settings) -> Floats:
    """Undo `decode`."""
    cone = to_cones(code, settings)
    return np.asarray(response(np.maximum(cone, 0), pivot, settings.n_b) + np.minimum(cone, 0))


def convert(code: Floats, settings: Settings) -> Floats:
    """After step 9: show the same colours on the output display, clipped to its gamut."""
    source, target = settings.display, settings.output_display
    x = np.clip(code, 0, 1)
    light = colorimetry.eotf(x, source) @ colorimetry.conversion_matrix(source, target).T
    y = np.minimum(colorimetry.eotf_inverse(np.maximum(light, 0), target), 1)
    return np.asarray(y + (code - x))


def _cones_of(j: Floats, pivot: float, exponent: float) -> Floats:
    j = np.clip(j, 0, MAX_RESPONSE)
    return np.asarray(pivot * (j / (1 - j)) ** (1 / exponent))


def _to_light(cone: Floats, display: Display) -> Floats:
    return np.asarray(cone @ np.linalg.inv(colorimetry.cone_matrix(display)).T)


def _to_code(light: Floats, settings: Settings) -> Floats:
    code = colorimetry.eotf_inverse(np.maximum(light, 0), settings.display)
    return np.minimum(code, colorimetry.top_code(settings.display, settings.peak))
