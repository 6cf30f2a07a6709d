"""The per-pixel steps of the reference, on the values that a host holds, and their ranges."""

import numpy as np

from screenmatch.method import colorimetry, reference
from screenmatch.method.arrays import Floats
from screenmatch.method.settings import Settings
from screenmatch.views.cube import MAX_CURVE_SIZE

__all__ = ["Steps"]

MIN_CURVE_SIZE = 4096
# Entries between the brightest response and the inverse's pole at 1. The error at the bright
# end is then under 1 / (4 × 64²) of the light.
_POLE_CLEARANCE = 64


class Steps:
    """What the tables sample. A value is a code, except on `linear`, where it is light."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.display = display = settings.display
        self.pivot = float(settings.pivot)
        self.top = colorimetry.top_code(display, settings.peak)
        self.white = float(colorimetry.eotf(np.full(3, self.top), display)[0])
        self.matrix = colorimetry.cone_matrix(display)
        self.ceiling = reference.cone_ceiling(settings)
        self.mixes_channels = display.transfer == "hlg"

    @property
    def top_response(self) -> float:
        """The response from which on every cone decodes to its ceiling."""
        highest = reference.response(self.ceiling, self.pivot, self.settings.n_b).max()
        return min(float(highest), reference.MAX_RESPONSE)

    @property
    def inverse_size(self) -> int:
        """The entries that a table of step 7 needs: a power of two."""
        wanted = 2 ** np.ceil(np.log2(_POLE_CLEARANCE / (1 - self.top_response)))
        return int(np.clip(wanted, MIN_CURVE_SIZE, MAX_CURVE_SIZE))

    def light(self, value: Floats) -> Floats:
        """Step 1."""
        code = np.clip(colorimetry.to_code(value, self.display), 0, self.top)
        return colorimetry.eotf(code, self.display)

    def value(self, light: Floats) -> Floats:
        """The end of step 8."""
        code = np.minimum(colorimetry.eotf_inverse(light, self.display), self.top)
        return colorimetry.from_code(code, self.display)

    def response(self, cone: Floats) -> Floats:
        """Step 4."""
        return reference.response(np.maximum(cone, 0), self.pivot, self.settings.n_a)

    def cone(self, response: Floats) -> Floats:
        """Step 7."""
        return reference.inverse_response(response, self.pivot, self.settings)

    def look(self, value: Floats) -> Floats:
        """The method without its spatial stage."""
        code = colorimetry.to_code(value, self.display)
        moved = reference.pointwise(code, self.pivot, self.settings)
        return colorimetry.from_code(moved, self.display)
