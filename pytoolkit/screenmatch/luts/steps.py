"""The per-pixel steps of the reference, on the values that a host holds, and their ranges."""

import numpy as np

from screenmatch.method import colorimetry, reference, scene
from screenmatch.method.arrays import Floats
from screenmatch.method.settings import Settings
from screenmatch.spec.displays import row_of
from screenmatch.views.cube import MAX_CURVE_SIZE

__all__ = ["Steps"]

MIN_CURVE_SIZE = 4096
# Entries between the brightest response and the inverse's pole at 1. The error at the bright
# end is then under 1 / (4 × 64²) of the light.
_POLE_CLEARANCE = 64
_VIEW_TOP = 0.99  # the stand-in view reaches 1 only at infinity


class Steps:
    """What the tables sample. A value is a code, light on `linear`, or a working space's own."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.display = display = settings.display
        self.pivot = float(settings.pivot)
        self.top = colorimetry.top_code(display, settings.peak)
        self.white = float(colorimetry.eotf(np.full(3, self.top), display)[0])
        self.matrix = colorimetry.cone_matrix(display)
        self.ceiling = reference.cone_ceiling(settings)
        self.mixes_channels = display.transfer == "hlg"
        # The plugin protects between the stages only for a display that is in its menu.
        self.chain_protects = settings.protect and row_of(display) is not None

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
        moved = reference.pointwise(self.codes(value), self.pivot, self.settings)
        if space := self.settings.working_space:
            return scene.from_view(moved, value, space)
        return colorimetry.from_code(moved, self.display)

    def codes(self, value: Floats) -> Floats:
        """The display's codes, or those of a working space's stand-in view."""
        if space := self.settings.working_space:
            return scene.to_view(value, space)
        return colorimetry.to_code(value, self.display)

    def shown_as(self, share: Floats) -> Floats:
        """The values that are shown at this share of the top code."""
        if space := self.settings.working_space:
            black = np.full_like(share, space.curve.encode(0.0) if space.curve else 0.0)
            # What lies outside a table's domain is not the table's error.
            return scene.from_view(share * _VIEW_TOP, black, space).clip(0, 1)
        return colorimetry.from_code(share * self.top, self.display)

    def difference(self, first: Floats, second: Floats) -> Floats:
        """CIEDE2000 between values, as they are shown."""
        if self.settings.working_space:
            first, second = self.codes(first), self.codes(second)
        return colorimetry.delta_e(first, second, self.display)
