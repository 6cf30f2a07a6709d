"""The displays that code values can refer to. `method.colorimetry` has their formulas."""

import re
from dataclasses import dataclass
from typing import Literal, get_args

from screenmatch.errors import ScreenmatchError
from screenmatch.spec.parsing import choose, look_up, number

__all__ = [
    "DISPLAYS",
    "DISPLAY_ROWS",
    "FROM_HOST_INDEX",
    "GAMMA_RANGE",
    "HDR_WHITE",
    "HLG_PEAK",
    "PRIMARIES",
    "TRANSFERS",
    "WHITE_LUMINANCE",
    "Display",
    "DisplayRow",
    "Primaries",
    "parse_display",
    "row_of",
]

WHITE_LUMINANCE = 100.0  # cd/m² of light 1.0
HDR_WHITE = 2.03  # the light of reference white in PQ and HLG, by ITU-R BT.2408
HLG_PEAK = 1000.0  # cd/m² of the BT.2100 reference display
GAMMA_RANGE = (0.1, 10.0)

Transfer = Literal["gamma", "srgb", "pq", "hlg", "linear"]
TRANSFERS: tuple[Transfer, ...] = get_args(Transfer)


@dataclass(frozen=True)
class Primaries:
    """CIE x and y of red, green, blue and white, in that order.

    With an `xyz_scale`, the three channels are CIE X, Y and Z over that scale. White, which has
    Y = 1, is then not three equal values.
    """

    chromaticities: tuple[float, ...]
    xyz_scale: float = 0.0


_D65 = (0.3127, 0.329)
_P3 = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06)

# Under their names in colour-science, to whose values a test holds them.
PRIMARIES = {
    "ITU-R BT.709": Primaries((0.64, 0.33, 0.3, 0.6, 0.15, 0.06, *_D65)),
    "P3-D65": Primaries((*_P3, *_D65)),
    "DCI-P3": Primaries((*_P3, 0.314, 0.351)),
    "ITU-R BT.2020": Primaries((0.708, 0.292, 0.17, 0.797, 0.131, 0.046, *_D65)),
    "Adobe RGB (1998)": Primaries((0.64, 0.33, 0.21, 0.71, 0.15, 0.06, *_D65)),
    # SMPTE ST 428-1: the top code is 52.37 cd/m², and white is 48.
    "DCDM XYZ": Primaries((1.0, 0.0, 0.0, 1.0, 0.0, 0.0, *_D65), xyz_scale=52.37 / 48),
}


@dataclass(frozen=True)
class Display:
    """An EOTF and a set of primaries, the latter under its name in colour-science."""

    name: str
    transfer: Transfer
    gamma: float  # 0 where the EOTF is no pure power
    primaries: str
    description: str

    @property
    def hdr(self) -> bool:
        return self.transfer in ("pq", "hlg")

    @property
    def gamut(self) -> Primaries:
        """The values of its primaries and its white."""
        return PRIMARIES.get(self.primaries) or _library_primaries(self.primaries)

    @property
    def encoding(self) -> tuple[Transfer, float, str]:
        """All that decides what a code value means, whatever the display is called."""
        power = self.transfer in ("gamma", "linear")
        return self.transfer, self.gamma if power else 0, self.primaries


@dataclass(frozen=True)
class DisplayRow:
    """A built-in display, and what menus, people and files call it."""

    display: Display
    index: int  # in the plugin's menu. Hosts save this and the label, so neither changes.
    label: str
    interop_id: str  # the Color Interop Forum's, which EXR carries as colorInteropID
    cicp: tuple[int, int] | None  # primaries and transfer, of ITU-T H.273
    dpx: tuple[int, int] | None  # colorimetric and transfer, of SMPTE ST 268
    spellings: tuple[str, ...] = ()


FROM_HOST_INDEX = 13  # the menu's entry that is no display

# H.273 has no plain gamma 2.6; 17, the curve of ST 428, stands for it.
# fmt: off
DISPLAY_ROWS = (
    DisplayRow(
        Display("rec709", "gamma", 2.4, "ITU-R BT.709", "Rec. 709, gamma 2.4 (BT.1886)"),
        0, "Rec.709", "g24_rec709_display", cicp=(1, 1), dpx=(6, 6),
        spellings=("709", "bt709", "itu-r bt709", "bt1886", "rec1886", "gamma24",
                   "Rec.709 Gamma 2.4", "Gamma 2.4 Rec.709", "Rec.1886 Rec.709", "Rec.709 BT.1886"),
    ),
    DisplayRow(
        Display("gamma22", "gamma", 2.2, "ITU-R BT.709", "Rec. 709 primaries, gamma 2.2"),
        1, "Gamma 2.2", "g22_rec709_display", cicp=(1, 4), dpx=None,
        spellings=("g22", "Rec.709 Gamma 2.2", "Gamma 2.2 Rec.709"),
    ),
    DisplayRow(
        Display("srgb", "srgb", 0, "ITU-R BT.709", "sRGB, with its piecewise curve"),
        2, "sRGB", "srgb_rec709_display", cicp=(1, 13), dpx=(6, 22),
    ),
    DisplayRow(
        Display("display-p3", "srgb", 0, "P3-D65", "P3 primaries, D65, the sRGB curve"),
        3, "Display P3", "srgb_p3d65_display", cicp=(12, 13), dpx=(15, 22),
        spellings=("p3-display", "P3-D65 sRGB"),
    ),
    DisplayRow(
        Display("p3-d65", "gamma", 2.6, "P3-D65", "P3 primaries, D65, gamma 2.6"),
        4, "P3-D65", "g26_p3d65_display", cicp=(12, 17), dpx=(15, 21),
        spellings=("P3-D65 Gamma 2.6", "Gamma 2.6 P3-D65"),
    ),
    DisplayRow(
        Display("p3-dci", "gamma", 2.6, "DCI-P3", "P3 primaries, DCI white, gamma 2.6"),
        5, "P3-DCI", "screenmatch:g26_p3dci_display", cicp=(11, 17), dpx=(16, 21),
        spellings=("dci-p3", "dci", "P3-DCI Gamma 2.6"),
    ),
    DisplayRow(
        Display("rec2020", "gamma", 2.4, "ITU-R BT.2020", "Rec. 2020, gamma 2.4"),
        6, "Rec.2020", "screenmatch:g24_rec2020_display", cicp=(9, 14), dpx=(14, 14),
        spellings=("2020", "bt2020", "itu-r bt2020", "Rec.2020 Gamma 2.4", "Rec.1886 Rec.2020"),
    ),
    DisplayRow(
        Display("rec2100-pq", "pq", 0, "ITU-R BT.2020", "Rec. 2100 PQ (ST 2084)"),
        7, "Rec.2100 PQ", "pq_rec2020_display", cicp=(9, 16), dpx=(14, 17),
        spellings=("pq", "bt2100-pq", "rec2020-pq", "bt2020-pq", "st2084", "hdr10",
                   "Rec.2100 ST2084", "Rec.2020 ST2084"),
    ),
    DisplayRow(
        Display("p3-d65-pq", "pq", 0, "P3-D65", "P3 primaries, D65, PQ (ST 2084)"),
        8, "P3-D65 PQ", "pq_p3d65_display", cicp=(12, 16), dpx=(15, 17),
        spellings=("p3-pq", "p3-d65-st2084", "ST2084-P3-D65"),
    ),
    DisplayRow(
        Display("rec2100-hlg", "hlg", 0, "ITU-R BT.2020", "Rec. 2100 HLG on a 1000 nit display"),
        9, "Rec.2100 HLG", "hlg_rec2020_display", cicp=(9, 18), dpx=(14, 19),
        spellings=("hlg", "bt2100-hlg", "rec2020-hlg", "bt2020-hlg"),
    ),
    DisplayRow(
        Display("linear", "linear", 2.4, "ITU-R BT.709", "Rec. 709 display light, white at 1"),
        10, "Linear", "lin_rec709_display", cicp=(1, 8), dpx=None,
    ),
    DisplayRow(
        Display("adobe-rgb", "gamma", 563 / 256, "Adobe RGB (1998)", "Adobe RGB (1998)"),
        11, "Adobe RGB", "g22_adobergb_display", cicp=None, dpx=None,
        spellings=("Adobe RGB (1998)",),
    ),
    DisplayRow(
        Display("dcdm", "gamma", 2.6, "DCDM XYZ", "A cinema master's X'Y'Z' (ST 428-1)"),
        12, "DCDM", "g26_xyzd65_display", cicp=(10, 17), dpx=None,
        spellings=("dcdm-d65", "dci-xyz", "xyz", "dcp"),
    ),
)
# fmt: on

DISPLAYS = {row.display.name: row.display for row in DISPLAY_ROWS}
_ALIASES = {
    name: row.display
    for row in DISPLAY_ROWS
    for name in (row.label, row.interop_id, *row.spellings)
}


def parse_display(display: str | Display) -> Display:
    """Read a display's name in any of its usual spellings, OpenColorIO's and Resolve's too.

    >>> [parse_display(name).name for name in ("BT.709", "sRGB - Display")]
    ['rec709', 'srgb']
    """
    if isinstance(display, Display):
        if display.transfer not in TRANSFERS:
            raise ScreenmatchError(
                f"unknown transfer {display.transfer!r}. Choose from {', '.join(TRANSFERS)}."
            )
        if display.transfer in ("gamma", "linear"):
            number(f"the gamma of {display.name}", display.gamma, *GAMMA_RANGE)
        display.gamut  # noqa: B018 (refuses unknown primaries)
        return display
    bare = re.sub(r"(?i)\s+-\s+display\s*$", "", display) if isinstance(display, str) else display
    return look_up(bare, _ALIASES) or choose("display", bare, DISPLAYS)


def row_of(display: Display) -> DisplayRow | None:
    """Return the built-in display that has the same values, if any. Its name plays no part."""
    return next((row for row in DISPLAY_ROWS if row.display.encoding == display.encoding), None)


def _library_primaries(name: str) -> Primaries:
    import colour  # slow, and needed only for a display that a program has made up

    if not isinstance(name, str) or name not in colour.RGB_COLOURSPACES:
        raise ScreenmatchError(
            f"unknown primaries {name!r}. Give the name of an RGB colourspace in colour-science, "
            "such as 'ITU-R BT.709'."
        )
    space = colour.RGB_COLOURSPACES[name]
    return Primaries(tuple(map(float, (*space.primaries.flat, *space.whitepoint))))
