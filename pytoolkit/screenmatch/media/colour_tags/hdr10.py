"""HDR10's static metadata: the mastering display (SMPTE ST 2086) and the content light levels."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from screenmatch.method.arrays import Image, full_scale
from screenmatch.spec.displays import WHITE_LUMINANCE, Display
from screenmatch.spec.settings import SETTINGS

__all__ = ["CODE_SCALES", "Hdr10", "Light", "measure_light"]

CODE_SCALES = (50_000,) * 8 + (10_000,) * 2

_STEPS = (1 << 14) - 1  # of the table of light; one is at most 0.07% of a highlight


class Light(NamedTuple):
    """MaxCLL and MaxFALL (CTA-861.3), in cd/m². 0 is unknown."""

    pixel: float = 0  # the brightest channel of any pixel
    frame: float = 0  # the highest mean of that over a frame

    def covering(self, other: "Light") -> "Light":
        return Light(*map(max, self, other))


@dataclass(frozen=True)
class Hdr10:
    """What a file states. Each part may be missing."""

    primaries: tuple[float, ...] = ()  # x and y of red, green, blue and white
    luminance: tuple[float, ...] = ()  # the least and the most, in cd/m²
    light: Light | None = None

    @classmethod
    def stated(cls, mastering: Iterable[float], light: Light | None) -> Self:
        """Take the primaries and then the luminance, where zeros stand for what is not known."""
        values = tuple(mastering)
        primaries, luminance = values[:8], values[8:]
        return cls(primaries * any(primaries), luminance * any(luminance[1:]), light)

    def __bool__(self) -> bool:
        return bool(self.primaries or self.luminance or self.light)

    @property
    def mastering(self) -> tuple[float, ...]:
        """The values as `stated` takes them; none if neither half is known."""
        if not self.primaries and not self.luminance:
            return ()
        return (self.primaries or (0,) * 8) + (self.luminance or (0, 0))

    @property
    def mastering_codes(self) -> list[int]:
        """The same in the whole numbers of H.265, which QuickTime and PNG use too."""
        return [round(a * b) for a, b in zip(self.mastering, CODE_SCALES, strict=False)]

    def peak(self, display: Display) -> float | None:
        """Return the master's peak, if it is stated, is plausible and means anything.

        MaxCLL is often wrong, so it serves only where it shows that the default is too low.
        """
        setting = SETTINGS["peak"]
        assert setting.limits
        assert isinstance(setting.default, float)
        least, most = setting.limits
        if display.transfer != "pq":
            return None
        if self.luminance and least <= self.luminance[1] <= most:
            return self.luminance[1]
        if self.light and setting.default < self.light.pixel <= most:
            return float(self.light.pixel)
        return None

    def covering(self, other: Self) -> Self:
        """Return what is true of a film that has both: the wider gamut, and the higher levels."""
        luminance = self.luminance or other.luminance
        if other.luminance:
            luminance = min(luminance[0], other.luminance[0]), max(luminance[1], other.luminance[1])
        primaries = max(self.primaries, other.primaries, key=_area)
        return replace(self, primaries=primaries, luminance=luminance).holding(other.light)

    def holding(self, light: Light | None) -> Self:
        """Return the same, with levels that are no lower than these."""
        return replace(self, light=light.covering(self.light or Light())) if light else self


def measure_light(strips: Iterable[Image], display: Display) -> Light:
    """Return the levels of one frame, given as strips of RGB codes.

    An HLG channel counts as it would in a grey, which is the most that it can give.
    """
    from screenmatch.media.web_pictures import light_table  # slow to import

    table, highest, total, count = WHITE_LUMINANCE * light_table(display, _STEPS), 0, 0.0, 0
    for rgb in strips:
        top = np.maximum(np.maximum(rgb[..., 0], rgb[..., 1]), rgb[..., 2]).astype(np.float32)
        top *= _STEPS / full_scale(rgb.dtype)
        top += 0.5
        steps = top.astype(np.intp)
        highest = max(highest, int(steps.max()))
        total += float(table.take(steps, mode="clip").sum())
        count += steps.size
    return Light(float(table[min(highest, _STEPS)]), total / count)


def _area(primaries: tuple[float, ...]) -> float:
    if not primaries:
        return -1
    red_x, red_y, green_x, green_y, blue_x, blue_y = primaries[:6]
    return abs((green_x - red_x) * (blue_y - red_y) - (blue_x - red_x) * (green_y - red_y))
