"""Displays as the code points of ITU-T H.273, which video, PNG, JPEG XL, HEIF and ICC all use."""

from screenmatch.errors import ScreenmatchError
from screenmatch.spec.displays import DISPLAY_ROWS, PRIMARIES, Display, Primaries, Transfer, row_of
from screenmatch.spec.working_spaces import WORKING_SPACES

__all__ = [
    "HDR_TRANSFERS",
    "LOG_TRANSFERS",
    "LUMA_WEIGHTS",
    "UNSPECIFIED",
    "UNTAGGED",
    "NotDisplayReferredError",
    "code_points",
    "display_codes",
    "display_of",
    "meaning_of",
    "not_display_referred",
    "untagged_matrix",
]

UNSPECIFIED = 2
UNTAGGED = (0, UNSPECIFIED, 3)  # 0 and 3 are reserved, and written by mistake
LOG_TRANSFERS, HDR_TRANSFERS = (9, 10), (16, 18)

# Kr and Kb, by matrix.
LUMA_WEIGHTS = {
    1: (0.2126, 0.0722),
    4: (0.30, 0.11),
    5: (0.299, 0.114),
    6: (0.299, 0.114),
    7: (0.212, 0.087),
    9: (0.2627, 0.0593),
}

_CAMERA_CURVES = (1, 6, 14, 15)  # one curve under four numbers, all shown with BT.1886
_NAMED = {1: "ITU-R BT.709", 9: "ITU-R BT.2020", 10: "DCDM XYZ", 11: "DCI-P3", 12: "P3-D65"}
_SMPTE_C = Primaries((0.63, 0.34, 0.31, 0.595, 0.155, 0.07, 0.3127, 0.329))
_PRIMARIES = {code: PRIMARIES[name] for code, name in _NAMED.items()} | {
    4: Primaries((0.67, 0.33, 0.21, 0.71, 0.14, 0.08, 0.31, 0.316)),
    5: Primaries((0.64, 0.33, 0.29, 0.6, 0.15, 0.06, 0.3127, 0.329)),
    6: _SMPTE_C,
    7: _SMPTE_C,
    8: Primaries((0.681, 0.319, 0.243, 0.692, 0.145, 0.049, 0.31, 0.316)),
    10: Primaries((1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3)),  # the cinema's scale belongs to its curve
    22: Primaries((0.63, 0.34, 0.295, 0.605, 0.155, 0.077, 0.3127, 0.329)),
}
_TRANSFERS: dict[int, tuple[Transfer, float]] = {
    **dict.fromkeys((*_CAMERA_CURVES, 7, 11, 12), ("gamma", 2.4)),
    4: ("gamma", 2.2),
    5: ("gamma", 2.8),
    8: ("linear", 0),
    13: ("srgb", 0),
    16: ("pq", 0),
    17: ("gamma", 2.6),
    18: ("hlg", 0),
}


class NotDisplayReferredError(ScreenmatchError):
    """A file's tags name colour that is for no display, or for none that we know."""

    def __init__(
        self, label: str, finding: str, colour_space: str | None, scene: bool, otherwise: str
    ) -> None:
        super().__init__(label, finding, colour_space, scene, otherwise)  # so that it pickles
        self.label, self.finding, self.otherwise = label, finding, otherwise
        self.colour_space = colour_space  # as OpenColorIO's configs spell it
        self.scene = scene  # log or scene-linear, and not merely unknown

    def __str__(self) -> str:
        start = f"{self.label}: {self.finding}, and the method needs display-referred pictures"
        if self.scene:
            named = (row.name for row in WORKING_SPACES.values() if self.colour_space in row.names)
            return (
                f"{start}. Render it first with --ocio or --lut, or keep it as it is with "
                f"--working-space {next(named, 'NAME')}; {self.otherwise}."
            )
        return (
            f"{start} for a display that it knows. Convert it for one first, or say what the "
            "values mean with --display."
        )


def not_display_referred(
    label: object,
    finding: str,
    colour_space: str | None = None,
    *,
    scene: bool = False,
    otherwise: str = "give --display only if the tag is wrong",
) -> NotDisplayReferredError:
    """Return the refusal of log, scene-linear or unknown colour."""
    return NotDisplayReferredError(str(label), finding, colour_space, scene, otherwise)


def untagged_matrix(width: int, height: int) -> int:
    """Return the matrix that readers assume from a size: Rec. 601's for SD, else Rec. 709's."""
    return 6 if width <= 1024 and height <= 576 else 1


def display_codes(display: Display) -> tuple[int, int] | None:
    """Return the primaries and the transfer that say just what a display's values mean, if any."""
    if row := row_of(display):
        return row.cicp
    curve = (display.transfer, display.gamma if display.transfer == "gamma" else 0)
    primaries = [code for code, name in _NAMED.items() if name == display.primaries]
    transfers = [code for code, each in _TRANSFERS.items() if each == curve]
    if not primaries or not transfers or display.gamut.xyz_scale:
        return None
    return primaries[0], transfers[0]


def code_points(display: Display) -> tuple[int, int]:
    """Return `display_codes`, or refuse a display that has none."""
    if codes := display_codes(display):
        return codes
    raise ScreenmatchError(
        f"video has no tag for {display.name}. Convert it, as with --out-display rec709."
    )


def display_of(primaries: int, transfer: int) -> Display | None:
    """Return the display that two code points describe, if there is one.

    >>> display_of(9, 15).name
    'rec2020'
    """
    transfers = _CAMERA_CURVES if transfer in _CAMERA_CURVES else (transfer,)
    codes = [(primaries, each) for each in transfers]
    return next((row.display for row in DISPLAY_ROWS if row.cicp in codes), None)


def meaning_of(primaries: int, transfer: int) -> tuple[Primaries, Transfer, float] | None:
    """Return the primaries, the curve and its gamma, where both code points are for a display."""
    if primaries in _PRIMARIES and transfer in _TRANSFERS:
        return _PRIMARIES[primaries], *_TRANSFERS[transfer]
    return None
