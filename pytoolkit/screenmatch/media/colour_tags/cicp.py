"""Displays as the code points of ITU-T H.273, which video, PNG, JPEG XL and ICC all use."""

from screenmatch.errors import ScreenmatchError
from screenmatch.spec.displays import DISPLAYS, Display

__all__ = ["UNSPECIFIED", "code_points", "display_of", "not_display_referred"]

UNSPECIFIED = 2

# (primaries, transfer). H.273 has no plain gamma 2.6; 17, the curve of ST 428, stands for it.
_CODES = {
    "rec709": (1, 1),
    "gamma22": (1, 4),
    "srgb": (1, 13),
    "display-p3": (12, 13),
    "p3-d65": (12, 17),
    "p3-dci": (11, 17),
    "rec2020": (9, 14),
    "rec2100-pq": (9, 16),
    "p3-d65-pq": (12, 16),
    "rec2100-hlg": (9, 18),
    "linear": (1, 8),
}
_CAMERA_CURVES = (1, 6, 14, 15)  # one curve under four numbers, all shown with BT.1886


def code_points(display: Display) -> tuple[int, int]:
    """Return the colour primaries and the transfer characteristics of a display."""
    return _CODES[display.name]


def display_of(primaries: int, transfer: int) -> Display | None:
    """Return the display that two code points describe, if there is one.

    >>> display_of(9, 15).name
    'rec2020'
    """
    if transfer in _CAMERA_CURVES:
        transfer = 14 if primaries == 9 else 1
    found = (name for name, codes in _CODES.items() if codes == (primaries, transfer))
    return next((DISPLAYS[name] for name in found), None)


def not_display_referred(label: object, finding: str) -> ScreenmatchError:
    """Return the refusal of log, scene-linear or unknown colour."""
    return ScreenmatchError(
        f"{label}: {finding}, and the method needs display-referred pictures for a display that "
        "it knows. Convert it for one first, or say what the values mean with --display."
    )
