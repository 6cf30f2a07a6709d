"""The scene-referred spaces that a picture can be corrected in, and the view that stands in."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from screenmatch.spec.displays import DISPLAYS, PRIMARIES
from screenmatch.spec.parsing import choose, look_up

__all__ = [
    "MAX_SCENE",
    "VIEW_DISPLAY",
    "VIEW_EXPONENT",
    "VIEW_K",
    "WORKING_SPACES",
    "LogCurve",
    "WorkingSpace",
    "parse_working_space",
]

# The stand-in view: light = s^n / (s^n + k) in each channel of scene-linear Rec. 2020.
VIEW_DISPLAY = DISPLAYS["rec2020"]
VIEW_EXPONENT = 1.3
VIEW_K: float = 0.18**VIEW_EXPONENT * (1 / 0.12 - 1)  # takes mid-grey to 0.12
MAX_SCENE = 1e5  # a value beyond ± this is seen as this, and keeps the rest

_BLACK, _BRIGHT = 0.0006, 0.043  # scene light that the view shows as codes 0.02 and 0.2
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)


@dataclass(frozen=True)
class LogCurve:
    """`code = scale × log2(s + shift) + offset` above the `knee`, and its tangent below."""

    scale: float
    shift: float
    offset: float
    knee: float
    signed: bool = True  # whether it holds negative light

    @property
    def knee_code(self) -> float:
        return self.scale * math.log2(self.knee + self.shift) + self.offset

    @property
    def toe_slope(self) -> float:
        return self.scale / (math.log(2) * (self.knee + self.shift))

    def encode(self, scene: Any) -> NDArray[np.float64]:
        """Return the codes of scene-linear values."""
        logarithm = self.scale * np.log2(np.maximum(scene, self.knee) + self.shift) + self.offset
        return np.asarray(logarithm + self.toe_slope * np.minimum(scene - self.knee, 0))

    def decode(self, code: Any) -> NDArray[np.float64]:
        """Undo `encode`."""
        power = np.exp2((np.maximum(code, self.knee_code) - self.offset) / self.scale) - self.shift
        return np.asarray(power + np.minimum(code - self.knee_code, 0) / self.toe_slope)


@dataclass(frozen=True)
class WorkingSpace:
    """A scene-referred encoding, with mid-grey at 0.18, and what menus and people call it."""

    name: str
    index: int  # in the plugin's menu, where 0 is none. Hosts save this and the label.
    label: str
    interop_id: str  # the Color Interop Forum's, as OpenColorIO's studio config has it
    chromaticities: tuple[float, ...]  # CIE x and y of red, green, blue and white
    curve: LogCurve | None  # none if it is linear
    spellings: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        """All that it is called, with no regard to case or punctuation."""
        return self.name, self.label, self.interop_id, *self.spellings

    @property
    def black(self) -> float:
        """The highest value that counts as a matte's bar. Hosts fill bars with 0 in any space."""
        return max(float(self.curve.encode(_BLACK)), _BLACK) if self.curve else _BLACK

    @property
    def bright(self) -> float:
        """The value that a subtitle's strokes are above."""
        return float(self.curve.encode(_BRIGHT)) if self.curve else _BRIGHT

    @cached_property
    def matrix(self) -> NDArray[np.float64]:
        """From its linear RGB to Rec. 2020, with Bradford's adaptation between the whites."""
        own, wide = map(_bradford_cones, (self.chromaticities, VIEW_DISPLAY.gamut.chromaticities))
        return np.asarray(np.linalg.solve(wide, own), np.float64)


def _bradford_cones(chromaticities: tuple[float, ...]) -> NDArray[np.float64]:
    """Return the matrix from RGB to cones in which white is (1, 1, 1).

    colour-science has the parts, but takes too long to import for the fast engine.
    """
    x, y = np.reshape(chromaticities, (4, 2)).T
    cones = _BRADFORD @ np.array([x, y, 1 - x - y])
    primaries = cones[:, :3] / cones[:, 3:]
    return np.asarray(primaries * np.linalg.solve(primaries, np.ones(3)))


_ACES_WHITE = (0.32168, 0.33767)
_D65 = (0.3127, 0.329)
_AP0 = (0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077, *_ACES_WHITE)
_AP1 = (0.713, 0.293, 0.165, 0.83, 0.128, 0.044, *_ACES_WHITE)
_DAVINCI_WIDE = (0.8, 0.313, 0.1682, 0.9877, 0.079, -0.1155, *_D65)
_ARRI_WIDE_3 = (0.684, 0.313, 0.221, 0.848, 0.0861, -0.102, *_D65)
_ARRI_WIDE_4 = (0.7347, 0.2653, 0.1424, 0.8576, 0.0991, -0.0308, *_D65)

_ACESCCT = LogCurve(1 / 17.52, 0.0, 9.72 / 17.52, knee=2**-7)
# ACEScc's own toe is curved. This tangent gives 0 the same code, and is within 2e-6 of its light.
_ACESCC = LogCurve(1 / 17.52, 0.0, 9.72 / 17.52, knee=math.e * 2**-16, signed=False)
_INTERMEDIATE = LogCurve(0.07329248, 0.0075, 7 * 0.07329248, knee=0.00262409)
_LOGC3 = LogCurve(0.074411496, 0.00940901, 0.569625919, knee=0.010591)  # at EI 800
_LOGC4 = LogCurve(0.06479542, 0.028676067, 0.424876441, knee=-0.018056996)

# fmt: off
_ROWS = (
    WorkingSpace(
        "acescg", 1, "ACEScg", "lin_ap1_scene", _AP1, None,
        ("ACES - ACEScg", "lin_ap1", "ACES (AP1) Linear"),
    ),
    WorkingSpace(
        "aces2065-1", 2, "ACES2065-1", "lin_ap0_scene", _AP0, None,
        ("aces", "ACES - ACES2065-1", "lin_ap0", "ACES (AP0) Linear"),
    ),
    WorkingSpace(
        "acescct", 3, "ACEScct", "ocio:acescct_ap1_scene", _AP1, _ACESCCT,
        ("ACES - ACEScct", "acescct_ap1"),
    ),
    WorkingSpace(
        "acescc", 4, "ACEScc", "ocio:acescc_ap1_scene", _AP1, _ACESCC,
        ("ACES - ACEScc", "acescc_ap1"),
    ),
    WorkingSpace(
        "davinci-intermediate", 5, "DaVinci Intermediate", "ocio:davinci_dwg_scene",
        _DAVINCI_WIDE, _INTERMEDIATE,
        ("DaVinci Intermediate WideGamut", "DaVinci WG/Intermediate",
         "DaVinci Wide Gamut Intermediate", "DWG/Intermediate", "DWG/DI", "dwg"),
    ),
    WorkingSpace(
        "arri-logc3", 6, "ARRI LogC3", "ocio:arrilogc3_awg3_scene", _ARRI_WIDE_3, _LOGC3,
        ("logc3", "ARRI LogC3 (EI800)", "logc3ei800_alexawide",
         "Input - ARRI - V3 LogC (EI800) - Wide Gamut", "ARRI Wide Gamut 3/LogC3"),
    ),
    WorkingSpace(
        "arri-logc4", 7, "ARRI LogC4", "ocio:arrilogc4_awg4_scene", _ARRI_WIDE_4, _LOGC4,
        ("logc4", "ARRI Wide Gamut 4/LogC4"),
    ),
    WorkingSpace(
        "linear-rec709", 8, "Linear Rec.709", "lin_rec709_scene",
        PRIMARIES["ITU-R BT.709"].chromaticities, None,
        ("Linear Rec.709 (sRGB)", "lin_rec709_srgb", "lin_rec709", "lin_srgb", "linear-srgb",
         "Utility - Linear - sRGB", "Utility - Linear - Rec.709", "Rec.709 Linear", "sRGB Linear"),
    ),
    WorkingSpace(
        "linear-rec2020", 9, "Linear Rec.2020", "lin_rec2020_scene",
        PRIMARIES["ITU-R BT.2020"].chromaticities, None,
        ("lin_rec2020", "Utility - Linear - Rec.2020", "Rec.2020 Linear"),
    ),
)
# fmt: on

WORKING_SPACES = {row.name: row for row in _ROWS}
_ALIASES = {name: row for row in _ROWS for name in row.names}


def parse_working_space(space: str | WorkingSpace) -> WorkingSpace:
    """Read a working space's name in any of its usual spellings, OpenColorIO's and Resolve's too.

    >>> [parse_working_space(name).name for name in ("ACES - ACEScg", "DaVinci WG/Intermediate")]
    ['acescg', 'davinci-intermediate']
    """
    name = space.name if isinstance(space, WorkingSpace) else space
    return look_up(name, _ALIASES) or choose("working space", name, WORKING_SPACES)
