"""The displays that code values can refer to. `colorimetry` has their formulas."""

from dataclasses import dataclass
from typing import Literal

from screenmatch.spec.parsing import choose, look_up

__all__ = ["DISPLAYS", "HLG_PEAK", "WHITE_LUMINANCE", "Display", "parse_display"]

WHITE_LUMINANCE = 100.0  # cd/m² of light 1.0
HLG_PEAK = 1000.0  # cd/m² of the BT.2100 reference display


@dataclass(frozen=True)
class Display:
    """An EOTF and a set of primaries, the latter under its name in colour-science."""

    name: str
    transfer: Literal["gamma", "srgb", "pq", "hlg", "linear"]
    gamma: float  # 0 where the EOTF is no pure power
    primaries: Literal["ITU-R BT.709", "P3-D65", "DCI-P3", "ITU-R BT.2020"]
    description: str

    @property
    def hdr(self) -> bool:
        return self.transfer in ("pq", "hlg")


DISPLAYS = {
    display.name: display
    for display in (
        Display("rec709", "gamma", 2.4, "ITU-R BT.709", "Rec. 709, gamma 2.4 (BT.1886)"),
        Display("gamma22", "gamma", 2.2, "ITU-R BT.709", "Rec. 709 primaries, gamma 2.2"),
        Display("srgb", "srgb", 0, "ITU-R BT.709", "sRGB, with its piecewise curve"),
        Display("display-p3", "srgb", 0, "P3-D65", "P3 primaries, D65, the sRGB curve"),
        Display("p3-d65", "gamma", 2.6, "P3-D65", "P3 primaries, D65, gamma 2.6"),
        Display("p3-dci", "gamma", 2.6, "DCI-P3", "P3 primaries, DCI white, gamma 2.6"),
        Display("rec2020", "gamma", 2.4, "ITU-R BT.2020", "Rec. 2020, gamma 2.4"),
        Display("rec2100-pq", "pq", 0, "ITU-R BT.2020", "Rec. 2100 PQ (ST 2084)"),
        Display("p3-d65-pq", "pq", 0, "P3-D65", "P3 primaries, D65, PQ (ST 2084)"),
        Display("rec2100-hlg", "hlg", 0, "ITU-R BT.2020", "Rec. 2100 HLG on a 1000 nit display"),
        Display("linear", "linear", 2.4, "ITU-R BT.709", "Rec. 709 display light, white at 1"),
    )
}

_SPELLINGS = {
    "rec709": ("709", "bt709", "itu-r bt709", "bt1886", "rec1886", "gamma24"),
    "gamma22": ("g22",),
    "display-p3": ("p3-display",),
    "p3-dci": ("dci-p3", "dci"),
    "rec2020": ("2020", "bt2020", "itu-r bt2020"),
    "rec2100-pq": ("pq", "bt2100-pq", "rec2020-pq", "bt2020-pq", "st2084", "hdr10"),
    "p3-d65-pq": ("p3-pq", "p3-d65-st2084"),
    "rec2100-hlg": ("hlg", "bt2100-hlg", "rec2020-hlg", "bt2020-hlg"),
}
_ALIASES = {alias: DISPLAYS[name] for name, aliases in _SPELLINGS.items() for alias in aliases}


def parse_display(display: str | Display) -> Display:
    """Read a display's name in any of its usual spellings.

    >>> parse_display("BT.709").name
    'rec709'
    """
    if isinstance(display, Display):
        return display
    return look_up(display, _ALIASES) or choose("display", display, DISPLAYS)
