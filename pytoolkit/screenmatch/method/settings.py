"""One value, checked once, that describes a job to every engine and command."""

import os
import warnings
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any, Literal, Self, TypedDict, TypeVar, Unpack

from screenmatch.errors import ScreenmatchError, ScreenmatchWarning
from screenmatch.method.model_file import load_model, model_to_dict
from screenmatch.method.models import Model
from screenmatch.spec.displays import Display, parse_display
from screenmatch.spec.parsing import choose, look_up, number, suggestion
from screenmatch.spec.screens import Screen, parse_screen

__all__ = ["DEFAULTS", "EPSILON", "Options", "Settings", "parse_pivot"]

EPSILON = 0.001  # light; the pivot's floor
MAX_PIVOT = 100.0
MAX_STEP = 3.0
MAX_THREADS = 256
PEAK_RANGE = (100.0, 10000.0)
MATTE_RANGE = (0.1, 10.0)
RESPONSE_EXPONENT_RANGE = (0.02, 20.0)

Name = TypeVar("Name", bound=str)


class Options(TypedDict, total=False):
    """Settings as a user gives them."""

    source: str | float | Screen
    target: str | float | Screen
    display: str | Display
    out_display: str | Display | None
    peak: float
    model: str | os.PathLike[str] | Model
    strength: float
    pivot: str | float
    protect: bool
    matte: str | float | None
    engine: str
    threads: int | None


DEFAULTS: Options = {
    "source": "cinema",
    "target": "mobile",
    "display": "rec709",
    "out_display": None,
    "peak": 1000.0,
    "model": "fitted",
    "strength": 1.0,
    "pivot": "auto",
    "protect": True,
    "matte": "none",
    "engine": "fast",
    "threads": None,
}


@dataclass(frozen=True)
class Settings:
    """Checked settings. Make them with `Settings.create`, and vary them with `replace`.

    >>> round(Settings.create(target="tv", strength=0.5).t, 3)
    0.318
    """

    source: Screen
    target: Screen
    display: Display
    out_display: Display | None
    peak: float
    model: Model
    strength: float
    pivot: Literal["auto", "median"] | float
    protect: bool
    matte: Literal["auto", "none"] | float
    engine: Literal["fast", "reference"]
    threads: int | None

    @classmethod
    def create(cls, **options: Unpack[Options]) -> Self:
        """Check `options` and fill in the defaults. Warns if the model is being extrapolated."""
        for key in options:
            if key not in DEFAULTS:
                raise ScreenmatchError(f"unknown option '{key}'. {suggestion(key, DEFAULTS)}")
        given: Options = {**DEFAULTS, **options}
        out_display, matte = given["out_display"], given["matte"]
        engines: dict[str, Literal["fast", "reference"]]
        engines = {"fast": "fast", "reference": "reference"}
        if given["protect"] not in (True, False):
            raise ScreenmatchError(f"protect must be True or False, not {given['protect']!r}.")
        settings = cls(
            source=parse_screen(given["source"]),
            target=parse_screen(given["target"]),
            display=parse_display(given["display"]),
            out_display=None if out_display is None else parse_display(out_display),
            peak=number("peak (cd/m2)", given["peak"], *PEAK_RANGE),
            model=load_model(given["model"]),
            strength=number("strength", given["strength"]),
            pivot=parse_pivot(given["pivot"]),
            protect=bool(given["protect"]),
            matte="none" if matte is None else _parse_matte(matte),
            engine=choose("engine", given["engine"], engines),
            threads=_parse_threads(given["threads"]),
        )
        settings._check_together()
        return settings

    def replace(self, **options: Unpack[Options]) -> Self:
        """Return these settings with some changed, checked again."""
        current: Any = {each.name: getattr(self, each.name) for each in fields(self)}
        return self.create(**(current | options))

    @property
    def t(self) -> float:
        """The step: 0 is the identity, 1 the model's own screen pair, negative a larger screen."""
        position = self.model.position
        return self.strength * (position(self.target.angle) - position(self.source.angle))

    @property
    def n_a(self) -> float:
        """The exponent of the response on the source screen."""
        return self._exponent(self.model.position(self.source.angle))

    @property
    def n_b(self) -> float:
        """The exponent of the response on the target screen."""
        return self._exponent(self.model.position(self.source.angle) + self.t)

    @property
    def output_display(self) -> Display:
        """The display that the result refers to."""
        return self.out_display or self.display

    def describe(self) -> dict[str, Any]:
        """Return, ready for JSON, all that decides the result's pixels."""
        return {
            "source": self.source.name,
            "source_angle": self.source.angle,
            "target": self.target.name,
            "target_angle": self.target.angle,
            "display": self.display.name,
            "out_display": self.output_display.name,
            "peak": self.peak,
            "model": model_to_dict(self.model),
            "strength": self.strength,
            "pivot": self.pivot,
            "protect": self.protect,
            "matte": self.matte,
            "engine": self.engine,
        }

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
        step = (
            f"{self.source.name} to {self.target.name} at strength {self.strength:g} is "
            f"{abs(self.t):.3g} times the step that the model was fitted to"
        )
        if abs(self.t) > MAX_STEP + 1e-9:
            raise ScreenmatchError(
                f"{step}; the limit is {MAX_STEP:g}. Lower the strength or choose closer screens."
            )
        low, high = RESPONSE_EXPONENT_RANGE
        if not (low <= self.n_a <= high and low <= self.n_b <= high):
            raise ScreenmatchError(
                f"on these screens the model's exponents are {self.n_a:.3g} and {self.n_b:.3g}, "
                f"outside {low:g} to {high:g}. Choose screens nearer to the model's own."
            )
        if abs(self.t) > 1 + 1e-9:
            start = self.model.source_angle
            own = f"{start:.4g} to {start * self.model.scale:.4g} degrees"
            message = f"{step} ({own}): an extrapolation that no observer has tested."
            warnings.warn(message, ScreenmatchWarning, stacklevel=3)


def parse_pivot(pivot: object) -> Literal["auto", "median"] | float:
    """Read `auto`, `median` or a light level, which is raised to the floor if it lies below."""
    modes: dict[str, Literal["auto", "median"]] = {"auto": "auto", "median": "median"}
    level = _name_or_number("pivot", pivot, modes, "0.1")
    if isinstance(level, str):
        return level
    if not 0 < level <= MAX_PIVOT:
        raise ScreenmatchError(
            f"pivot must be a light level above 0 and at most {MAX_PIVOT:g}, not {pivot!r}."
        )
    return max(level, EPSILON)


def _parse_matte(matte: object) -> Literal["auto", "none"] | float:
    modes: dict[str, Literal["auto", "none"]] = {"auto": "auto", "none": "none"}
    if isinstance(matte, str) and ":" in matte:
        width, height = (number("each side of matte", s, 0.1, 1e5) for s in matte.split(":", 1))
        matte = width / height
    aspect = _name_or_number("matte", matte, modes, "2.39")
    return aspect if isinstance(aspect, str) else number("matte", aspect, *MATTE_RANGE)


def _name_or_number(what: str, value: object, names: dict[str, Name], example: str) -> Name | float:
    try:
        return look_up(value, names) or number(what, value)
    except ScreenmatchError:
        raise ScreenmatchError(
            f"unknown {what} {value!r}. {suggestion(str(value), names)} "
            f"A number such as {example} also works."
        ) from None


def _parse_threads(threads: object) -> int | None:
    if threads is None:
        return None
    if isinstance(threads, Integral) and not isinstance(threads, bool) and int(threads) >= 1:
        return min(int(threads), MAX_THREADS)
    raise ScreenmatchError(f"threads must be a whole number from 1 up, not {threads!r}.")
