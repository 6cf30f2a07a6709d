"""The encode and decode stages in the Academy/ASC Common LUT Format, version 3.

CLF has powers, logarithms, matrices and clamps, so only the Naka-Rushton curve and the EOTFs that
are no pure power need tables. Negative cone values pass through both stages as they are.
"""

import math

import numpy as np
import PyOpenColorIO as ocio

from screenmatch.luts.chain.cubes import show_table
from screenmatch.luts.formats.clf import fits_clf
from screenmatch.luts.steps import MIN_CURVE_SIZE, Steps
from screenmatch.luts.tables import Function
from screenmatch.method import colorimetry
from screenmatch.method.arrays import Floats
from screenmatch.spec.displays import HLG_PEAK
from screenmatch.views.lut_files import ShowLut

__all__ = ["decode_clf", "encode_clf"]

_HLG_GAMMA = 1.2 + 0.42 * math.log10(HLG_PEAK / 1000)  # the system gamma of ITU-R BT.2100
_MAX_POWER = 100.0  # that OpenColorIO takes
_SHAPER = 4.0  # the root of light that the inverse EOTFs are tabulated against

Nodes = list[ocio.Transform]


def encode_clf(steps: Steps, show: ShowLut | None = None) -> ocio.GroupTransform:
    """Steps 1 to 4, after the show LUT if there is one."""
    # Against this root of the cone value, the response starts as a cubic, whatever its exponent.
    power = min(3 / steps.settings.n_a, _MAX_POWER)
    highest = float(steps.ceiling.max()) ** (1 / power)
    return ocio.GroupTransform(
        [
            *(_show_nodes(show) if show else ()),
            _clamp(steps.top),
            *_eotf(steps),
            _matrix(steps.matrix),
            _power(1 / power),
            *_table(lambda u: steps.response(u**power), highest, lowest=_lowest_cone(steps)),
        ]
    )


def decode_clf(steps: Steps) -> ocio.GroupTransform:
    """Steps 7 and 8."""
    exponent = steps.settings.n_b
    return ocio.GroupTransform(
        [
            *_table(
                lambda j: steps.pivot**exponent * j / (1 - j),
                steps.top_response,
                lowest=_lowest_cone(steps),
                cells=steps.inverse_size,
            ),
            _power(1 / exponent),
            _matrix(np.diag(1 / steps.ceiling)),
            _clamp(1.0, lowest=-1.0),
            _matrix(np.linalg.inv(steps.matrix) * steps.ceiling),
            *_eotf_inverse(steps),
        ]
    )


def _show_nodes(show: ShowLut) -> Nodes:
    return list(show.transform) if fits_clf(show.transform) else [show_table(show).transform()]


def _eotf(steps: Steps) -> Nodes:
    match steps.display.transfer:
        case "linear":
            return []
        case "gamma":
            return [_power(steps.display.gamma)]
    gamma = _HLG_GAMMA if steps.mixes_channels else 1.0
    curve = _table(lambda code: (steps.light(code) / steps.white) ** (1 / gamma), steps.top)
    return [*curve, *_ootf(steps, gamma), _matrix(np.eye(3) * steps.white)]


def _eotf_inverse(steps: Steps) -> Nodes:
    match steps.display.transfer:
        case "linear":
            return [_clamp(1.0)]
        case "gamma":
            return [_clamp(1.0), _power(1 / steps.display.gamma)]
    gamma = _HLG_GAMMA if steps.mixes_channels else 1.0
    return [
        _matrix(np.eye(3) / steps.white),
        ocio.RangeTransform(minInValue=0.0, minOutValue=0.0),
        *_ootf(steps, 1 / gamma),
        _power(1 / _SHAPER),
        *_table(lambda u: steps.value(steps.white * u ** (_SHAPER * gamma)), 1.0),
    ]


def _ootf(steps: Steps, gamma: float) -> Nodes:
    """Multiply RGB by Y^(γ − 1). CLF has no product of channels, but in log R, Y, B it is a sum."""
    if gamma == 1:
        return []
    to_ryb, gain = np.eye(3), np.eye(3)
    to_ryb[1] = colorimetry.xyz_matrix(steps.display)[1]
    gain[:, 1] += gamma - 1
    return [
        _matrix(to_ryb),
        ocio.LogTransform(2.0),
        _matrix(gain),
        ocio.LogTransform(2.0, direction=ocio.TRANSFORM_DIR_INVERSE),
        _matrix(np.asarray(np.linalg.inv(to_ryb), np.float64)),
    ]


def _lowest_cone(steps: Steps) -> float:
    return float(np.minimum(steps.matrix, 0).sum(axis=1).min() * steps.white)


def _table(
    function: Function, highest: float, *, lowest: float = 0.0, cells: int = MIN_CURVE_SIZE
) -> Nodes:
    """Tabulate `function` from 0 to `highest`, and the identity from `lowest` to 0."""
    # Zero lies on an entry, so that black stays black and the kink there is kept.
    below = math.ceil(cells * lowest / (lowest - highest))
    inputs = np.arange(-below, cells - below + 1) * (highest / (cells - below))
    grey = np.repeat(np.maximum(inputs, 0)[:, None], 3, axis=1)
    table = ocio.Lut1DTransform(length=cells + 1)
    table.setData((function(grey) + np.minimum(inputs, 0)[:, None]).astype(np.float32).ravel())
    table.setFileOutputBitDepth(ocio.BIT_DEPTH_F32)
    return [ocio.RangeTransform(inputs[0], highest, 0.0, 1.0), table]


def _clamp(highest: float, *, lowest: float = 0.0) -> ocio.Transform:
    return ocio.RangeTransform(lowest, highest, lowest, highest)


def _power(exponent: float) -> ocio.Transform:
    return ocio.ExponentTransform([exponent] * 3 + [1.0], ocio.NEGATIVE_PASS_THRU)


def _matrix(matrix: Floats) -> ocio.Transform:
    padded = np.eye(4)
    # Rounded so that the file does not show one linear algebra library's last bits.
    padded[:3, :3] = np.round(matrix, 10) + 0.0
    return ocio.MatrixTransform(padded.ravel().tolist())
