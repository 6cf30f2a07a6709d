"""One value, checked once, that describes a job to every engine and command."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.method.arrays import Floats
from screenmatch.method.matte import Area
from screenmatch.method.models import Model
from screenmatch.method.options import DEFAULTS, Options, read_options
from screenmatch.method.record import command_words, record_entries
from screenmatch.spec.displays import DISPLAYS, HDR_WHITE, WHITE_LUMINANCE, Display
from screenmatch.spec.models import EPSILON
from screenmatch.spec.screens import Screen
from screenmatch.spec.settings import MAX_STEP, RESPONSE_EXPONENT_RANGE, SETTINGS
from screenmatch.spec.working_spaces import VIEW_DISPLAY, WorkingSpace

__all__ = ["DEFAULTS", "EPSILON", "Options", "Settings"]


@dataclass(frozen=True)
class Settings:
    """Checked settings. Make them with `Settings.create`, and vary them with `replace`.

    Until they are `framed`, the screens' angles are those of a 16:9 picture. With a
    `working_space`, `display` is that of the stand-in view, `rec2020`, and `protect` is on.

    >>> round(Settings.create(target="tv", strength=0.5).t, 3)
    0.318
    """

    source: Screen
    target: Screen
    display: Display
    working_space: WorkingSpace | None
    out_display: Display | None
    peak: float
    model: Model
    strength: float
    lightness: float
    colour: float
    tone: float
    framing: Literal["auto", "fit", "height"]
    pivot: Literal["auto", "mean", "median"] | float
    protect: bool
    matte: Literal["auto", "none"] | float
    engine: Literal["fast", "reference"]
    threads: int | None

    @classmethod
    def create(cls, **options: Unpack[Options]) -> Self:
        """Check `options` and fill in the defaults. Warns if the model is being extrapolated."""
        values: Any = read_options({**DEFAULTS, **options})
        settings = cls(**values)._for_working_space()
        settings._check_together()
        if not settings.depends_on_shape:  # or else `framed` has the true step to tell of
            settings._warn_if_extrapolated()
        return settings

    def replace(self, **options: Unpack[Options]) -> Self:
        """Return these settings with some changed, checked again."""
        current: Any = self._chosen()
        return self.create(**(current | options))

    def framed(
        self, width: float, height: float, pixel_aspect: float = 1.0, area: Area | None = None
    ) -> Self:
        """Return these settings with the angles that an upright frame's active `area` has.

        The screens of the result have no shape, so framing it again changes nothing.

        >>> scope = Settings.create(target="55in@2.7m", framing="fit").framed(2390, 1000)
        >>> round(scope.target.angle, 2)
        10.78
        """
        if not self.depends_on_shape:
            return self
        aspect, share = width * pixel_aspect / height, area.height / height if area else 1.0
        source, target = (
            Screen(screen.name, screen.angle_for(aspect, share), screen.basis)
            for screen in (self.source, self.target)
        )
        result = replace(self, source=source, target=target)
        if result.largest_step > MAX_STEP:
            # A strip of a picture is no mistake of the user's, so it gets the most that is allowed.
            ratio = (target.angle / source.angle) ** (MAX_STEP / result.largest_step)
            held = replace(result, target=replace(target, angle=source.angle * ratio))
            held._check_together()
            warn(
                f"for a picture of this shape, {result._step_text()}: an extrapolation that is "
                f"held at {MAX_STEP:g}, as if it were {held.target.angle:.2f} degrees high and "
                f"not {target.angle:.2f}."
            )
            return held
        result._check_together()
        result._warn_if_extrapolated()
        return result

    @property
    def framing_in_use(self) -> Literal["fit", "height"]:
        """The framing, with `auto` decided by the model's format."""
        if self.framing == "auto":
            return "height" if self.model.format == 1 else "fit"
        return self.framing

    @property
    def depends_on_shape(self) -> bool:
        """Whether the angles follow the picture's shape."""
        return self.framing_in_use == "fit" and bool(self.source.shape or self.target.shape)

    @property
    def pivot_in_use(self) -> Literal["mean", "median"] | float:
        """The pivot, with `auto` decided by the model."""
        return (self.model.pivot or "mean") if self.pivot == "auto" else self.pivot

    @property
    def fixed_pivot(self) -> float | None:
        """The pivot's light level, unless each frame is measured."""
        pivot = self.pivot_in_use
        return None if isinstance(pivot, str) else pivot

    @property
    def t(self) -> float:
        """The step: 0 is the identity, 1 the model's own screen pair, negative a larger screen."""
        position = self.model.position
        return self.strength * (position(self.target.angle) - position(self.source.angle))

    @property
    def largest_step(self) -> float:
        """The size of the step after the largest trim. At 0 nothing changes."""
        return abs(self.t) * max(abs(self.lightness), abs(self.colour), abs(self.tone))

    @property
    def n_a(self) -> float:
        """The exponent of the response on the source screen."""
        return self._exponent(self.model.position(self.source.angle))

    @property
    def n_b(self) -> float:
        """The exponent of the response on the target screen."""
        return self._exponent(self.model.position(self.source.angle) + self.t * self.tone)

    @property
    def output_display(self) -> Display:
        """The display that the result refers to."""
        return self.out_display or self.display

    @property
    def converts(self) -> bool:
        """Whether the result's values mean something else than the input's."""
        return self.output_display.encoding != self.display.encoding

    @property
    def input_space(self) -> Display | WorkingSpace:
        """What the picture's values are encoded in."""
        return self.working_space or self.display

    @property
    def white_level(self) -> float:
        """The light at and above which protection leaves a pixel as it was."""
        if self.display.transfer == "pq":
            return min(HDR_WHITE, self.peak / WHITE_LUMINANCE)
        return HDR_WHITE if self.display.hdr else 1.0

    def gains(self, cycles_per_height: ArrayLike) -> Floats:
        """Return the gains of L+M+S, L−M and 2S−(L+M), along a new last axis.

        >>> Settings.create(model="acuity").gains(2 * 18.92).round(2)
        array([1.12, 1.05, 1.3 ])
        """
        model, frequency = self.model, np.asarray(cycles_per_height, dtype=np.float64)
        gains = np.empty((*frequency.shape, 3))
        trims = self.lightness, self.colour, self.colour
        for channel, (kernel, trim) in enumerate(zip(model.channel_kernels, trims, strict=True)):
            if model.kernels == "step":
                gain = kernel.gain(frequency / model.source_angle) ** (self.t * trim)
            else:
                large, small = (
                    kernel.sensitivity(frequency / screen.angle)
                    for screen in (self.source, self.target)
                )
                gain = (large / small) ** (self.strength * trim)
            gains[..., channel] = gain
        return gains

    def describe(self) -> dict[str, Any]:
        """Return, ready for JSON, all that decides the result's pixels."""
        values = {name: getattr(self, name) for name in SETTINGS}
        values |= {"out_display": self.output_display, "framing": self.framing_in_use}
        record: dict[str, Any] = {}
        for name, row in SETTINGS.items():
            if row.changes_pixels and values[name] is not None:
                record |= record_entries(name, values[name])
        return record

    def arguments(self, model_file: str = "MODEL.toml") -> list[str]:
        """Return the command line's words for these settings, leaving out what goes without saying.

        `model_file` is the path to give for a model that is not built in.

        >>> Settings.create(target="tv", colour=0.5, matte="auto").arguments()
        ['--from', 'cinema', '--to', 'tv', '--display', 'rec709', '--colour', '0.5']
        """
        words = []
        for name, value in self._chosen().items():
            if SETTINGS[name].changes_pixels:
                words += command_words(SETTINGS[name], value, model_file)
        return words

    def _chosen(self) -> dict[str, Any]:
        """Return the settings by name, but for those that a working space decides."""
        decided = ("display", "protect") if self.working_space else ()
        return {name: getattr(self, name) for name in SETTINGS if name not in decided}

    def _for_working_space(self) -> Self:
        if self.working_space is None:
            return self
        unsaid = DISPLAYS[str(SETTINGS["display"].default)]
        other = self.display if self.display not in (unsaid, VIEW_DISPLAY) else self.out_display
        if other:
            raise ScreenmatchError(
                f"a picture in the working space {self.working_space.name} is scene-referred and "
                f"stays so, but {other.name} is a display. Leave out one or the other."
            )
        return replace(self, display=VIEW_DISPLAY, protect=True)

    def _exponent(self, position: float) -> float:
        model = self.model
        power = max(-100.0, min(position, 100.0))  # far past what is accepted, short of overflow
        return float(model.n_source * (model.n_target / model.n_source) ** power)

    def _check_together(self) -> None:
        if self.display.hdr != self.output_display.hdr:
            raise ScreenmatchError(
                f"going from {self.display.name} to {self.output_display.name} is tone mapping, "
                "which screenmatch does not do. Choose two SDR displays or two HDR ones."
            )
        if not (math.isfinite(self.t) and self.largest_step <= MAX_STEP + 1e-9):
            raise ScreenmatchError(
                f"{self._step_text()}; the limit is {MAX_STEP:g}. "
                "Lower the strength or choose closer screens."
            )
        low, high = RESPONSE_EXPONENT_RANGE
        if not (low <= self.n_a <= high and low <= self.n_b <= high):
            raise ScreenmatchError(
                f"on these screens the model's exponents are {self.n_a:.3g} and {self.n_b:.3g}, "
                f"outside {low:g} to {high:g}. Choose screens nearer to the model's own."
            )

    def _warn_if_extrapolated(self) -> None:
        if self.largest_step > 1 + 1e-9:
            start = self.model.source_angle
            own = f"{start:.4g} to {start * self.model.scale:.4g} degrees"
            warn(f"{self._step_text()} ({own}): an extrapolation that no observer has tested.")

    def _step_text(self) -> str:
        trimmed = "" if self.largest_step == abs(self.t) else ", with its trims,"
        return (
            f"{self.source.name} to {self.target.name} at strength {self.strength:g}{trimmed} is "
            f"{self.largest_step:.3g} times the step that the model was fitted to"
        )
