"""How far a set's tables, applied by OpenColorIO, land from the float64 reference."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import TypedDict

import numpy as np
import PyOpenColorIO as ocio

from screenmatch.luts.steps import Steps
from screenmatch.luts.tables import INTERPOLATIONS, Function, Table, apply, chain, scatter
from screenmatch.method import colorimetry, reference
from screenmatch.method.arrays import Floats

__all__ = [
    "CLF_P99",
    "CUBE_MEAN",
    "CUBE_P99",
    "LOOK_P99",
    "SHOW_MEAN",
    "Errors",
    "Figures",
    "Yardstick",
    "figures",
    "is_accurate_chain",
    "worst",
]

# The limits in ΔE00, beyond which a set says that it falls short.
CUBE_MEAN = 0.1
CUBE_P99 = 0.3
CLF_P99 = 0.05
LOOK_P99 = 0.3
SHOW_MEAN = 0.15  # of a look with a show LUT baked in, against the two in a row

_SIDE = 128


class Figures(TypedDict):
    """CIEDE2000 over one chart."""

    mean: float
    p99: float
    max: float


Errors = dict[str, Figures]  # by chart


class Yardstick:
    """Three charts, and what the reference makes of them.

    Photographs hold more shadows and near-greys than uniform RGB does, and tables do worst there.
    With a `show` LUT the charts are what that takes, and the reference starts from what it gives.
    """

    def __init__(self, steps: Steps, show: ocio.Transform | None = None) -> None:
        self._steps, self._show = steps, show
        # A show LUT's two interpolations differ by more than anything that is measured here.
        self.interpolations = INTERPOLATIONS if show is None else INTERPOLATIONS[:1]
        uniform = scatter(_SIDE**2).reshape(_SIDE, _SIDE, 3)
        ramp = np.linspace(0, 1, _SIDE**2).reshape(_SIDE, _SIDE, 1)
        greys = np.clip(ramp + 0.15 * (uniform - 0.5), 0, 1)
        self._charts = {
            name: self._input(chart)
            for name, chart in {"uniform": uniform, "shadows": uniform / 4, "greys": greys}.items()
        }

    def stages(self, *pairs: tuple[ocio.Transform, ocio.Transform]) -> Errors:
        """Measure encode and decode transforms around the plugin's stage; the worst pair counts."""
        steps = self._steps

        def middle(response: Floats) -> Floats:
            if steps.chain_protects:
                return reference.between(response, steps.pivot, steps.settings)
            return reference.spatial(response, steps.settings)

        def run(chart: Floats) -> Iterable[Floats]:
            for encode, decode in pairs:
                yield apply(decode, middle(apply(encode, chart)))

        return self._errors(run, self._compensated)

    def cube_chain(self, encode: list[Table], decode: list[Table]) -> Errors:
        """Measure the .cube files, under the worse of the two interpolations that hosts use."""
        return self.stages(*((chain(encode, i), chain(decode, i)) for i in self.interpolations))

    def look(self, formula: Function, looks: list[ocio.Transform]) -> Errors:
        """Measure a look, as each host applies it, against its formula; the worst counts."""
        wanted = {name: formula(chart) for name, chart in self._charts.items()}
        return self._errors(lambda x: (apply(look, x) for look in looks), wanted)

    def grey_codes(self, encode: ocio.Transform, decode: ocio.Transform) -> float:
        """Return the stages' largest error on flat greys, in ten-bit codes.

        ΔE00 all but ignores the deepest shadows, which a waveform monitor does not.
        """
        steps = self._steps
        ramp = self._input(np.linspace(np.zeros(3), np.ones(3), 1024))
        code = self._codes(ramp)
        wanted = reference.decode(
            reference.encode(code, steps.settings), steps.pivot, steps.settings
        )
        result = apply(decode, apply(encode, ramp))
        return round(
            float(abs(colorimetry.to_code(result, steps.display) - wanted).max() * 1023), 1
        )

    @cached_property
    def _compensated(self) -> dict[str, Floats]:
        steps = self._steps
        settings = replace(steps.settings, protect=steps.chain_protects)
        codes = {name: np.clip(self._codes(x), 0, steps.top) for name, x in self._charts.items()}
        return {
            name: colorimetry.from_code(reference.compensate(code, settings), steps.display)
            for name, code in codes.items()
        }

    def _input(self, share: Floats) -> Floats:
        return self._steps.shown_as(share) if self._show is None else share

    def _codes(self, chart: Floats) -> Floats:
        return self._steps.codes(chart if self._show is None else apply(self._show, chart))

    def _errors(
        self, run: Callable[[Floats], Iterable[Floats]], wanted: dict[str, Floats]
    ) -> Errors:
        difference = self._steps.difference
        return {
            name: worst(figures(difference(y, wanted[name])) for y in run(chart))
            for name, chart in self._charts.items()
        }


def figures(delta_e: Floats) -> Figures:
    """Summarise colour differences, to the digits that every processor agrees on."""
    mean, p99, most = np.round([delta_e.mean(), *np.percentile(delta_e, [99, 100])], 3).tolist()
    return Figures(mean=mean, p99=p99, max=most)


def worst(several: Iterable[Figures]) -> Figures:
    """Return the highest of each figure."""
    mean, p99, most = np.max([(f["mean"], f["p99"], f["max"]) for f in several], axis=0).tolist()
    return Figures(mean=mean, p99=p99, max=most)


def is_accurate_chain(errors: Errors) -> bool:
    """Say whether the .cube files keep within their limits on every chart."""
    highest = worst(errors.values())
    return highest["mean"] <= CUBE_MEAN and highest["p99"] <= CUBE_P99
