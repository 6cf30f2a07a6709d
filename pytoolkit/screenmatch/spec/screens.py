"""A screen is the vertical angle that the picture subtends, in degrees."""

import math
import re
from dataclasses import dataclass
from numbers import Real

from screenmatch.errors import ScreenmatchError
from screenmatch.spec.parsing import look_up, suggestion

__all__ = ["MAX_ANGLE", "MIN_ANGLE", "SCREENS", "Screen", "parse_screen"]

MIN_ANGLE = 0.1
MAX_ANGLE = 170.0


@dataclass(frozen=True)
class Screen:
    """A viewing angle. `name` is text that `parse_screen` reads back."""

    name: str
    angle: float
    basis: str = ""

    def __post_init__(self) -> None:
        if not MIN_ANGLE <= self.angle <= MAX_ANGLE:
            raise ScreenmatchError(
                f"screen '{self.name}' subtends {self.angle:.4g} degrees. "
                f"Give an angle from {MIN_ANGLE:g} to {MAX_ANGLE:g} degrees."
            )


SCREENS = {
    screen.name: screen
    for screen in (
        Screen("large-format", 36.87, "1.5 picture heights (assumed)"),
        Screen("cinema", 18.92, "3 picture heights (Canham et al. 2021)"),
        Screen("laptop", 17.83, "16 in at 25 in (ColorVideoVDP preset)"),
        Screen("monitor", 17.76, "3.2 picture heights (ITU-R distance for HD)"),
        Screen("tablet", 16.51, "16:9 on a 12.9 in 4:3 screen at 20 in (ColorVideoVDP preset)"),
        Screen("phone", 10.67, "6 in at 0.4 m (ColorVideoVDP preset)"),
        Screen("tv", 10.39, "5.5 picture heights (median home, BBC WHP 287)"),
        Screen("mobile", 7.3788, "0.39 x cinema (Canham et al. 2021)"),
    )
}

_METRES = {"in": 0.0254, "ft": 0.3048, "mm": 0.001, "cm": 0.01, "m": 1.0}
_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*"
_LENGTH = _NUMBER + f"({'|'.join(_METRES)})"
_HEIGHT_PER_DIAGONAL = 9 / math.hypot(16, 9)


def parse_screen(screen: str | float | Screen) -> Screen:
    """Read a name, an angle, picture heights, or a 16:9 diagonal and a distance.

    >>> [round(parse_screen(text).angle, 2) for text in ("TV", "12deg", "3H", "55in@2.7m")]
    [10.39, 12.0, 18.92, 14.46]
    """
    if isinstance(screen, Screen):
        return screen
    if isinstance(screen, Real) and not isinstance(screen, bool):
        return Screen(f"{float(screen)!r}".removesuffix(".0") + "deg", float(screen))
    if named := look_up(screen, SCREENS):
        return named
    text = str(screen).strip().lower()
    name = "".join(text.split())
    if match := re.fullmatch(_NUMBER + "(?:deg|degrees?|°)", text):
        return Screen(f"{match[1]}deg", float(match[1]))
    if match := re.fullmatch(_NUMBER + "h", text):
        return Screen(name.upper(), _angle(1.0, float(match[1])))
    if match := re.fullmatch(rf"{_LENGTH}\s*@\s*{_LENGTH}", text):
        height = float(match[1]) * _METRES[match[2]] * _HEIGHT_PER_DIAGONAL
        return Screen(name, _angle(height, float(match[3]) * _METRES[match[4]]))
    raise ScreenmatchError(
        f"unknown screen {screen!r}. {suggestion(text, SCREENS)} "
        "An angle (12deg), picture heights (3H) or a size and distance (55in@2.7m) also works."
    )


def _angle(height: float, distance: float) -> float:
    return math.degrees(2 * math.atan2(height / 2, distance))
