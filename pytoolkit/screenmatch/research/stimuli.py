"""The patterns of Canham et al. (2021), sections 2.2, 4.1 and 4.2.

A stimulus is a black 16:9 picture with a pattern in its middle, so it shrinks with the screen as
any picture does. Lengths are degrees on the cinema screen. Each pixel takes the colour at its
centre: a picture is a map of regions and a palette, and holds no other colours.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from screenmatch.errors import ScreenmatchError
from screenmatch.method.arrays import Floats, check_size
from screenmatch.spec.displays import DISPLAYS, WHITE_LUMINANCE, Display, parse_display
from screenmatch.spec.parsing import number
from screenmatch.spec.screen_text import parse_screen
from screenmatch.spec.screens import SCREENS, Screen

__all__ = [
    "BARS",
    "PAPER_DISPLAY",
    "PIXELS_PER_DEGREE",
    "RING_SETS",
    "Bars",
    "Colour",
    "MonnierRings",
    "Rings",
    "Stimulus",
]

Colour = tuple[float, float, float]
Regions = NDArray[np.uint8]

PIXELS_PER_DEGREE = 51.0  # in the paper's laboratory
PIXELS_PER_DEGREE_RANGE = (1.0, 999.0)
# The paper names gamma 2.4, but the code values of its supplement give its figures at 2.2.
PAPER_DISPLAY = DISPLAYS["gamma22"]
MAX_HEIGHT = 4320

_PIXEL = 1 / PIXELS_PER_DEGREE
_CINEMA_HEIGHT = round(SCREENS["cinema"].angle * PIXELS_PER_DEGREE) * _PIXEL
_BLACK = (0.0, 0.0, 0.0)
# Keeps a pixel centre that lies exactly on an edge to one side of it, whatever the rounding.
_NUDGE = 1e-9


@dataclass(frozen=True, kw_only=True)
class Stimulus(ABC):
    """A pattern whose colours are code values, from 0 to 1, of `display`. Region 0 is black."""

    display: Display = PAPER_DISPLAY

    def __post_init__(self) -> None:
        object.__setattr__(self, "display", parse_display(self.display))

    @property
    @abstractmethod
    def name(self) -> str:
        """A short label, fit for a file name."""

    @property
    @abstractmethod
    def finest(self) -> float:
        """The width of the thinnest bar or ring."""

    @abstractmethod
    def palette(self) -> Floats:
        """Return the RGB code values of each region."""

    @abstractmethod
    def region_at(self, x: Floats, y: Floats) -> Regions:
        """Return the region at points right of and below the picture's centre."""

    def coordinates(
        self, pixels_per_degree: float = PIXELS_PER_DEGREE, screen: str | float | Screen = "cinema"
    ) -> tuple[Floats, Floats]:
        """Return x (1 × W) and y (H × 1) of the pixels of a picture that fills `screen`."""
        density = number("pixels per degree", pixels_per_degree, *PIXELS_PER_DEGREE_RANGE)
        screen = parse_screen(screen)
        height = round(screen.angle * density)
        width = round(height * 16 / 9)
        where = f"{self.name} on {screen.name} at {density:g} pixels per degree"
        check_size(width, height, where)
        if height > MAX_HEIGHT:
            raise ScreenmatchError(
                f"{where} is {height} pixels high; the limit is {MAX_HEIGHT}. "
                "Use fewer pixels per degree."
            )
        step = _CINEMA_HEIGHT / height
        if self.finest < step:
            raise ScreenmatchError(
                f"{where} has lines thinner than a pixel. Use more pixels per degree."
            )
        x, y = ((np.arange(count) + 0.5 - count / 2) * step + _NUDGE for count in (width, height))
        return x[None, :], y[:, None]

    def regions(
        self,
        pixels_per_degree: float = PIXELS_PER_DEGREE,
        screen: str | float | Screen = "cinema",
        *,
        crop: bool = False,
    ) -> Regions:
        """Return each pixel's region, in a picture that fills `screen`, or cropped to the pattern.

        >>> BARS[0].regions().shape, BARS[0].regions(screen="mobile").shape
        ((965, 1716), (376, 668))
        """
        regions = self.region_at(*self.coordinates(pixels_per_degree, screen))
        if crop:
            rows, columns = (np.flatnonzero(regions.any(axis=axis)) for axis in (1, 0))
            return regions[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        return regions

    def draw(
        self,
        pixels_per_degree: float = PIXELS_PER_DEGREE,
        screen: str | float | Screen = "cinema",
        *,
        crop: bool = False,
    ) -> NDArray[np.float32]:
        """Return the picture as H × W × 3 code values; the arguments are those of `regions`."""
        return self.palette().astype(np.float32)[self.regions(pixels_per_degree, screen, crop=crop)]

    def on_display(self, display: str | Display) -> Self:
        """Return the stimulus in the code values that give the same light on another display."""
        return replace(self, display=parse_display(display))


@dataclass(frozen=True, kw_only=True)
class Bars(Stimulus):
    """Helson's bars: grey between white inducers on the left, and between black on the right.

    `width`, of the grey bars, is drawn to the nearest 1/51 degree, the paper's pixel.
    Regions: 1 grey among white, 2 white, 3 grey among black, 4 black.
    """

    INDUCER_WIDTH: ClassVar[float] = 10 * _PIXEL
    SIDE_WIDTH: ClassVar[float] = 480 * _PIXEL  # each side holds the whole periods that fit
    HEIGHT: ClassVar[float] = 540 * _PIXEL
    WIDTH_RANGE: ClassVar[tuple[float, float]] = (0.02, 4.0)

    width: float
    grey: float = 0.412
    white: float = 0.8915
    black: float = 0.0059

    def __post_init__(self) -> None:
        super().__post_init__()
        width = number("bar width (degrees)", self.width, *self.WIDTH_RANGE)
        object.__setattr__(self, "width", round(width * PIXELS_PER_DEGREE) * _PIXEL)
        for key in ("grey", "white", "black"):
            object.__setattr__(self, key, number(key, getattr(self, key), 0, 1))

    @property
    def name(self) -> str:
        return f"bars-{self.width:.2f}"

    @property
    def finest(self) -> float:
        return min(self.width, self.INDUCER_WIDTH)

    @property
    def period(self) -> float:
        """The width of a grey bar and the inducer to its right."""
        return self.width + self.INDUCER_WIDTH

    @property
    def periods(self) -> int:
        """The number of grey bars on each side."""
        return int(self.SIDE_WIDTH / self.period + _NUDGE)

    def probe(self, surround: str) -> float:
        """Return x at the centre of the middle grey bar among `white` or `black`."""
        first = -self.periods if surround == "white" else 0
        return (first + self.periods // 2) * self.period + self.width / 2

    def palette(self) -> Floats:
        levels = [0.0, self.grey, self.white, self.grey, self.black]
        return np.repeat(np.array(levels)[:, None], 3, axis=1)

    def region_at(self, x: Floats, y: Floats) -> Regions:
        columns = 1 + (x % self.period >= self.width) + 2 * (x >= 0)
        columns = (columns * (np.abs(x) < self.periods * self.period)).astype(np.uint8)
        return np.asarray(columns * (np.abs(y) < self.HEIGHT / 2))

    def on_display(self, display: str | Display) -> Self:
        display = parse_display(display)
        _, grey, white, _, black = _convert(self, display)[:, 1]
        return replace(self, display=display, grey=grey, white=white, black=black)


@dataclass(frozen=True, kw_only=True)
class Rings(Stimulus):
    """A test ring with four inducing rings on each side, alternately `adjacent` and `second`.

    With `comparison`, the pattern moves left, and on the right a ring of the test colour lies in a
    plain `field`. Regions: 1 test, 2 adjacent, 3 second, 4 field, 5 comparison ring.
    """

    INNER_RADIUS: ClassVar[float] = 112.5 * _PIXEL
    OUTER_RADIUS: ClassVar[float] = 281.5 * _PIXEL
    SEPARATION: ClassVar[float] = 15.6  # from the pattern's centre to the comparison's
    ORDER: ClassVar[tuple[int, ...]] = (3, 2, 3, 2, 1, 2, 3, 2, 3)
    COMPARISON_ORDER: ClassVar[tuple[int, ...]] = (4, 4, 4, 4, 5, 4, 4, 4, 4)

    test: Colour
    adjacent: Colour
    second: Colour
    field: float = 0.2656
    comparison: bool = False
    label: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        for key in ("test", "adjacent", "second"):
            colour = getattr(self, key)
            if np.shape(colour) != (3,):
                raise ScreenmatchError(f"{key} must be three code values, not {colour!r}.")
            object.__setattr__(self, key, tuple(number(key, code, 0, 1) for code in colour))
        object.__setattr__(self, "field", number("field", self.field, 0, 1))

    @property
    def name(self) -> str:
        """`rings-` and the label, or else the three colours in hexadecimal."""
        colours = np.rint(self.palette()[1:4] * 255).astype(np.uint8)
        return "rings-" + (self.label or colours.tobytes().hex("-", 3))

    @property
    def finest(self) -> float:
        return (self.OUTER_RADIUS - self.INNER_RADIUS) / len(self.ORDER)

    def probe(self) -> float:
        """Return x in the middle of the test ring."""
        return (self.INNER_RADIUS + self.OUTER_RADIUS - self.SEPARATION * self.comparison) / 2

    def palette(self) -> Floats:
        field = (self.field,) * 3
        return np.array([_BLACK, self.test, self.adjacent, self.second, field, self.test])

    def region_at(self, x: Floats, y: Floats) -> Regions:
        shift = self.SEPARATION / 2 * self.comparison
        regions = _concentric(x + shift, y, self.INNER_RADIUS, self.finest, self.ORDER)
        if self.comparison:
            order = self.COMPARISON_ORDER
            regions += _concentric(x - shift, y, self.INNER_RADIUS, self.finest, order)
        return regions

    def on_display(self, display: str | Display) -> Self:
        display = parse_display(display)
        _, test, adjacent, second, field, _ = _convert(self, display)
        return replace(
            self, display=display, test=test, adjacent=adjacent, second=second, field=field[1]
        )


@dataclass(frozen=True, kw_only=True)
class MonnierRings(Stimulus):
    """After Monnier (2008): a test ring between eight purple and lime rings on each side.

    Colours differ only in s = S / (L + M), which is 1 for equal-energy white. `adjacent` names the
    rings that touch the test ring; `none` gives the comparison ring in its plain field.
    Regions: 1 test, 2 adjacent, 3 second. Canham et al. give only the number of rings and the two
    hues: every constant here is assumed, not confirmed from Monnier's paper.
    """

    INDUCERS: ClassVar[dict[str, tuple[float, float]]] = {
        "purple": (1.5, 0.5),
        "lime": (0.5, 1.5),
        "none": (1.0, 1.0),
    }
    TEST_LUMINANCE: ClassVar[float] = 20.0  # cd/m²
    INDUCER_LUMINANCE: ClassVar[float] = 15.0
    CYCLES_PER_DEGREE: ClassVar[float] = 3.3
    INNER_RADIUS: ClassVar[float] = 1.0
    ORDER: ClassVar[tuple[int, ...]] = (3, 2) * 4 + (1,) + (2, 3) * 4

    test_s: float
    adjacent: str = "purple"

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "test_s", number("test_s", self.test_s, 0, 4))
        if self.adjacent not in self.INDUCERS:
            raise ScreenmatchError(f"adjacent must be purple, lime or none, not {self.adjacent!r}.")

    @property
    def name(self) -> str:
        return f"monnier-{self.test_s:.2f}-{self.adjacent.replace('none', 'comparison')}"

    @property
    def finest(self) -> float:
        return 0.5 / self.CYCLES_PER_DEGREE

    def probe(self) -> float:
        """Return x in the middle of the test ring."""
        return self.INNER_RADIUS + self.finest * len(self.ORDER) / 2

    def s_values(self) -> Floats:
        """Return each region's s, and 0 for black. Index it by `regions()` for the s picture.

        >>> MonnierRings(test_s=0.25, adjacent="lime").s_values()
        array([0.  , 0.25, 0.5 , 1.5 ])
        """
        return np.array([0.0, self.test_s, *self.INDUCERS[self.adjacent]])

    def luminances(self) -> Floats:
        """Return each region's luminance in cd/m². Times s, it is the S cones' excitation."""
        return np.array([0.0, self.TEST_LUMINANCE, self.INDUCER_LUMINANCE, self.INDUCER_LUMINANCE])

    def palette(self) -> Floats:
        from screenmatch.method import colorimetry

        # Smith and Pokorny (1975): L = 0.15514 X + 0.54312 Y − 0.03286 Z, L + M = Y and S ∝ Z.
        # X keeps L / (L + M) at its value for equal-energy white, where X = Y = Z.
        s = self.s_values()
        xyz = np.stack([1 + 0.03286 / 0.15514 * (s - 1), np.ones_like(s), s], axis=-1)
        xyz *= self.luminances()[:, None] / WHITE_LUMINANCE
        return _encode(xyz @ np.linalg.inv(colorimetry.xyz_matrix(self.display)).T, self.display)

    def region_at(self, x: Floats, y: Floats) -> Regions:
        return _concentric(x, y, self.INNER_RADIUS, self.finest, self.ORDER)


def _concentric(
    x: Floats, y: Floats, inner: float, width: float, order: tuple[int, ...]
) -> Regions:
    ring = np.clip((np.hypot(x, y) - inner) / width + 1, 0, len(order) + 1).astype(np.uint8)
    return np.array([0, *order, 0], np.uint8)[ring]


def _convert(stimulus: Stimulus, display: Display) -> Floats:
    source = stimulus.display
    if display == source:
        return stimulus.palette()
    from screenmatch.method import colorimetry

    light = colorimetry.eotf(colorimetry.to_code(stimulus.palette(), source), source)
    return _encode(light @ colorimetry.conversion_matrix(source, display).T, display)


def _encode(light: Floats, display: Display) -> Floats:
    from screenmatch.method import colorimetry

    code = np.minimum(colorimetry.eotf_inverse(np.maximum(light, 0), display), 1)
    return colorimetry.from_code(code, display)


# The widths that were drawn, in pixels. The paper prints them as 0.19, 0.38, 0.54, 0.76 and 0.96°.
BARS = tuple(Bars(width=pixels * _PIXEL) for pixels in (10, 19, 27, 39, 48))

RING_SETS = tuple(
    Rings(label=str(index), test=test, adjacent=adjacent, second=second)
    for index, (test, adjacent, second) in enumerate(
        (
            ((0.0251, 0.3489, 0.4974), (0.5003, 0.2269, 0.0479), (0.3607, 0.2082, 0.5410)),
            ((0.0359, 0.3569, 0.1545), (0.2791, 0.2426, 0.4390), (0.3625, 0.2585, 0.0718)),
            ((0.3076, 0.2775, 0.0533), (0.6356, 0.1161, 0.6932), (0.9192, 0.0871, 0.2396)),
            ((0.1969, 0.2876, 0.2643), (0.5400, 0.1293, 0.8272), (0.9976, 0.0778, 0.1431)),
        ),
        start=1,
    )
)
