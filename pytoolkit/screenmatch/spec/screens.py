"""A screen is the vertical angle that the picture subtends, in degrees, and perhaps a shape."""

import math
from dataclasses import dataclass
from numbers import Real

from screenmatch.errors import ScreenmatchError

__all__ = [
    "CUSTOM_ANGLE_INDEX",
    "DIAGONAL_INDEX",
    "HANDHELD_DIAGONAL",
    "MAX_ANGLE",
    "MIN_ANGLE",
    "SCREENS",
    "SCREEN_ROWS",
    "SHAPE_RANGE",
    "WIDE",
    "Screen",
    "ScreenRow",
    "diagonal_screen",
    "subtended",
]

MIN_ANGLE = 0.1
MAX_ANGLE = 170.0
SHAPE_RANGE = (0.1, 10.0)
WIDE = 16 / 9
HANDHELD_DIAGONAL = 14 * 0.0254  # metres; a smaller screen is turned to suit the picture


@dataclass(frozen=True)
class Screen:
    """A viewing angle. `name` is text that `parse_screen` reads back.

    A device has a `shape`, its width over its height, and `angle` is that of a 16:9 picture on it.
    Without a shape, `angle` is that of any picture.
    """

    name: str
    angle: float
    basis: str = ""
    shape: float | None = None
    turns: bool = False  # it is held whichever way makes the picture larger

    def __post_init__(self) -> None:
        if not MIN_ANGLE <= self.angle <= MAX_ANGLE:
            raise ScreenmatchError(
                f"screen '{self.name}' subtends {self.angle:.4g} degrees. "
                f"Give an angle from {MIN_ANGLE:g} to {MAX_ANGLE:g} degrees."
            )
        low, high = SHAPE_RANGE
        shape = self.shape
        if shape is not None and not (isinstance(shape, Real) and low <= shape <= high):
            raise ScreenmatchError(
                f"screen '{self.name}' has the shape {shape!r}. "
                f"Give its width over its height, as a number from {low:g} to {high:g}."
            )

    def angle_for(self, aspect: float, share: float = 1.0) -> float:
        """Return the angle of a picture that has `share` of the height of a frame of `aspect`.

        >>> round(SCREENS["phone"].angle_for(9 / 16), 2)
        18.85
        """
        if self.shape is None:
            return self.angle
        heights = (_fitted_height(each, self.shape, self.turns) for each in (aspect, WIDE))
        ratio = share * next(heights) / next(heights)
        if abs(ratio - 1) < 1e-9:
            return self.angle
        angle = subtended(2 * math.tan(math.radians(self.angle / 2)) * ratio, 1)
        return min(max(angle, MIN_ANGLE), MAX_ANGLE)


@dataclass(frozen=True)
class ScreenRow:
    """A named screen, and what menus and people call it."""

    screen: Screen
    index: int  # in the plugin's menus. Hosts save this and the label, so neither changes.
    label: str
    spellings: tuple[str, ...] = ()


# The menus' entries that are no named screen.
CUSTOM_ANGLE_INDEX = 0
DIAGONAL_INDEX = 9

# fmt: off
SCREEN_ROWS = (
    ScreenRow(
        Screen("large-format", 36.87, "1.5 picture heights (assumed)"),
        1, "Large format", ("imax", "giant screen"),
    ),
    ScreenRow(
        Screen("cinema", 18.92, "3 picture heights (Canham et al. 2021)"),
        2, "Cinema", ("theatre", "theater", "theatrical", "movie theater"),
    ),
    ScreenRow(
        Screen("laptop", 17.83, "16 in at 25 in (ColorVideoVDP preset)", 16 / 10),
        3, "Laptop", ("notebook",),
    ),
    ScreenRow(
        Screen("monitor", 17.76, "3.2 picture heights (ITU-R distance for HD)", WIDE),
        4, "Monitor", ("grading monitor", "reference monitor"),
    ),
    ScreenRow(
        Screen("tablet", 16.51, "16:9 on a 12.9 in 4:3 screen at 20 in (ColorVideoVDP preset)",
               4 / 3, turns=True),
        5, "Tablet",
    ),
    ScreenRow(
        Screen("phone", 10.67, "6 in at 0.4 m (ColorVideoVDP preset)", WIDE, turns=True),
        6, "Phone", ("smartphone", "cell phone"),
    ),
    ScreenRow(
        Screen("tv", 10.39, "5.5 picture heights (median home, BBC WHP 287)", WIDE),
        7, "TV", ("television", "telly"),
    ),
    ScreenRow(
        Screen("mobile", 7.3788, "0.39 x cinema (Canham et al. 2021)"),
        8, "Mobile",
    ),
)
# fmt: on

SCREENS = {row.screen.name: row.screen for row in SCREEN_ROWS}


def diagonal_screen(name: str, diagonal: float, distance: float, shape: float = WIDE) -> Screen:
    """Return a device, given its diagonal and the viewer's distance in metres."""
    turns = diagonal < HANDHELD_DIAGONAL - 1e-9
    height = diagonal * (9 / math.hypot(9 * shape, 9)) * _fitted_height(WIDE, shape, turns)
    return Screen(name, subtended(height, distance), shape=shape, turns=turns)


def subtended(height: float, distance: float) -> float:
    """Return the angle, in degrees, of a height seen square on from a distance."""
    return math.degrees(2 * math.atan2(height / 2, distance))


def _fitted_height(aspect: float, shape: float, turns: bool) -> float:
    """Return the height of a frame fitted into a screen, in heights of that screen unturned."""
    unturned = min(1, shape / aspect)
    return max(unturned, min(shape, 1 / aspect)) if turns else unturned
