"""What `apply` is asked to do, from the same keywords wherever they were given."""

import operator
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, Literal, Self, cast

import numpy as np

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.frame_list import Frames, parse_frames
from screenmatch.media.reading import LEVELS, MATRIX_CODES, START_RANGE, Reading
from screenmatch.media.scaling import Scale
from screenmatch.media.timecode import parse_rate
from screenmatch.media.video.codecs import DITHERS, Encoding
from screenmatch.method.options import Options, read_options
from screenmatch.spec.parsing import choose, look_up, typed_number
from screenmatch.spec.screen_text import parse_screen
from screenmatch.spec.screens import Screen
from screenmatch.spec.settings import SETTINGS
from screenmatch.views import TransformOptions

__all__ = ["RenderRequest", "Rung", "as_keywords"]

# Besides the method's settings, with what each is if it is not given.
KEYWORDS: dict[str, Any] = {
    "frames": None,
    "scale": None,
    "overwrite": False,
    "resume": False,
    "scheduler": None,
    "dry_run": False,
    "quiet": False,
    "codec": None,
    "bits": None,
    "crf": None,
    "fps": None,
    "dither": "auto",
    "audio": True,
    "matrix": None,
    "range": None,
    "progressive": False,
    "start_frame": 1,
    "layer": None,
    **dict.fromkeys(TransformOptions.__annotations__),
}
_NEGATIONS = {"no_protect": "protect", "no_audio": "audio"}
_SPELLINGS = {
    **{flag.removeprefix("--"): name for name, row in SETTINGS.items() for flag in row.flags},
    **{name: name for name in (*SETTINGS, *KEYWORDS)},
    **_NEGATIONS,
}


def as_keywords(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return options under their own names, from those or from their flags without the dashes.

    >>> as_keywords({"to": "tv", "Out-Display": "srgb", "no-audio": True})
    {'target': 'tv', 'out_display': 'srgb', 'audio': False}
    """
    values: dict[str, Any] = {}
    for key, value in given.items():
        name = choose("option", key, _SPELLINGS)
        if name in values:
            raise ScreenmatchError(f"'{key}' is given twice, in two spellings. Delete one.")
        values[name] = not _switch(key, given) if look_up(key, _NEGATIONS) else value
    return values


@dataclass(frozen=True)
class Rung:
    """One version of each input."""

    target: Screen
    scale: Scale | None = None


@dataclass(frozen=True)
class RenderRequest:
    """All that is asked but the names of the inputs and outputs, each thing checked alone."""

    options: Options  # those that were given, but for the target
    rungs: tuple[Rung, ...]
    transform: TransformOptions
    reading: Reading = field(default_factory=Reading)
    encoding: Encoding = field(default_factory=Encoding)
    frames: Frames | None = None
    overwrite: bool = False
    resume: bool = False
    scheduler: str | None = None
    dry_run: bool = False
    quiet: bool = False
    # Keywords that must have an effect. A preset's may serve other jobs than this one.
    insisted: frozenset[str] = frozenset()

    @property
    def threads(self) -> int | None:
        """None is every core. Dask runs a task on each of a worker's threads."""
        return self.options.get("threads") or (None if self.scheduler is None else 1)

    @classmethod
    def create(
        cls,
        given: Mapping[str, Any],
        preset: Mapping[str, Any],
        *,
        ladder: bool,
        preset_name: str = "the preset",
    ) -> Self:
        """Check keywords, which win over a preset's. `ladder` allows several targets."""
        given = as_keywords({key: _plain(each) for key, each in given.items() if each is not None})
        usual = {key: row.command_default for key, row in SETTINGS.items() if row.command_default}
        values = KEYWORDS | usual | dict(preset) | given
        method = {key: values[key] for key in SETTINGS if key in values and key != "target"}
        options = read_options(cast(Options, method))
        scheduler = values["scheduler"]
        return cls(
            options,
            _rungs(given, preset, preset_name, ladder),
            _transform(values),
            _reading(values, options),
            _encoding(values),
            _frames(values["frames"]),
            _switch("overwrite", values),
            _switch("resume", values),
            None if scheduler is None else str(scheduler),
            _switch("dry_run", values),
            _switch("quiet", values),
            frozenset(key for key in KEYWORDS if given.get(key, KEYWORDS[key]) != KEYWORDS[key]),
        )


def _plain(value: Any) -> Any:
    """Return NumPy's arrays and scalars as Python's own, which can be compared and stored."""
    if type(value) in (list, tuple):
        return type(value)(map(_plain, value))
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _targets(values: Mapping[str, Any]) -> list[Screen]:
    target = values.get("target", SETTINGS["target"].default)
    if targets := [parse_screen(each) for each in _listed(target)]:
        return targets
    raise ScreenmatchError("the list of screens to correct for is empty. Name one.")


def _scales(scale: Any) -> list[Scale | None]:
    listed = _listed(scale)
    if len(listed) == 2 and all(isinstance(each, Integral) for each in listed):
        listed = [tuple(listed)]
    return [None if each is None else Scale.parse(each) for each in listed]


def _rungs(
    given: Mapping[str, Any], preset: Mapping[str, Any], preset_name: str, ladder: bool
) -> tuple[Rung, ...]:
    values = {**preset, **given}
    targets, scales = _targets(values), _scales(values.get("scale"))
    if "target" in given and "scale" not in given and len(scales) > 1:
        # A screen that is picked from a preset's ladder keeps its size.
        sizes = dict(zip(_targets(preset), scales, strict=True))
        if all(each in sizes for each in targets):
            scales = [sizes[each] for each in targets]
        else:
            names = " and ".join(each.name for each in sizes)
            raise ScreenmatchError(
                f"{preset_name}: has a scale only for {names}. Give --scale with this --to."
            )
    if len(scales) not in (1, len(targets)):
        inherited = "scale" in given and "target" in preset and "target" not in given
        cause = f"{preset_name}: lists {len(targets)} for --to, so " * inherited
        raise ScreenmatchError(f"{cause}give --scale once, or once for each --to.")
    rungs = tuple(Rung(each, scales[n % len(scales)]) for n, each in enumerate(targets))
    if len(rungs) > 1 and not ladder:
        warn(
            f"only the last --to, {targets[-1].name}, is used. "
            "To make a version for each, put {to} in the output's name."
        )
    return rungs if ladder else rungs[-1:]


def _transform(values: Mapping[str, Any]) -> TransformOptions:
    given = {key: values[key] for key in TransformOptions.__annotations__}
    for key, value in given.items():
        is_bad = isinstance(value, str) and ("\0" in value or (key, value) == ("lut", ""))
        if is_bad or not isinstance(value, str | os.PathLike | None):
            raise ScreenmatchError(f"{key} must be a name, not {value!r}.")
    return cast(TransformOptions, given)


def _reading(values: Mapping[str, Any], options: Options) -> Reading:
    return Reading(
        cast(Any, options.get("display")),
        cast(Literal["limited", "full"], _word("range", values, LEVELS)),
        _word("matrix", values, MATRIX_CODES),
        _switch("progressive", values),
        cast(int, _whole("start_frame", values, *START_RANGE)),
        layer=None if values["layer"] is None else str(values["layer"]),
    )


def _encoding(values: Mapping[str, Any]) -> Encoding:
    codec, fps = values["codec"], values["fps"]
    return Encoding(
        None if codec is None else str(codec),
        _whole("bits", values, 8, 16),
        _whole("crf", values, 0, 63),
        None if fps is None else parse_rate(str(fps)),
        _switch("audio", values),
        cast(str, _word("dither", values, DITHERS)),
    )


def _frames(frames: Any) -> Frames | None:
    if frames is None:
        return None
    if not isinstance(frames, Iterable) or isinstance(frames, str):
        return parse_frames(str(frames))
    try:
        if isinstance(frames, range):
            runs = [frames[:: 1 if frames.step > 0 else -1]] if frames else []
        else:
            runs = [range(each, each + 1) for each in map(operator.index, frames)]
    except TypeError:
        runs = []
    if not runs:
        raise ScreenmatchError("frames must be whole numbers, or text such as '1001-1100'.")
    return Frames.union(runs)


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _switch(key: str, values: Mapping[str, Any]) -> bool:
    if values[key] not in (True, False):
        raise ScreenmatchError(f"{key} must be True or False, not {values[key]!r}.")
    return bool(values[key])


def _word(key: str, values: Mapping[str, Any], words: Iterable[str]) -> str | None:
    return None if values[key] is None else choose(key, values[key], {w: w for w in words})


def _whole(key: str, values: Mapping[str, Any], low: int, high: int) -> int | None:
    if values[key] is None:
        return None
    number = typed_number(key, values[key], low, high)
    if not number.is_integer():
        raise ScreenmatchError(f"{key} must be a whole number, not {values[key]!r}.")
    return int(number)
