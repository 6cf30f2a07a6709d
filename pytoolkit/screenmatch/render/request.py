"""What `apply` is asked to do, from the same keywords wherever they were given."""

import operator
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, Literal, Self, cast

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
from screenmatch.transforms import TransformOptions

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
    def create(cls, given: Mapping[str, Any], preset: Mapping[str, Any], *, ladder: bool) -> Self:
        """Check keywords, which win over a preset's. `ladder` allows several targets."""
        given = as_keywords({key: value for key, value in given.items() if value is not None})
        usual = {key: row.command_default for key, row in SETTINGS.items() if row.command_default}
        values = KEYWORDS | usual | dict(preset) | given
        method = {key: values[key] for key in SETTINGS if key in values and key != "target"}
        options = read_options(cast(Options, method))
        scheduler = values["scheduler"]
        return cls(
            options,
            _rungs(values.get("target", SETTINGS["target"].default), values["scale"], ladder),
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


def _rungs(target: Any, scale: Any, ladder: bool) -> tuple[Rung, ...]:
    targets = [parse_screen(each) for each in _listed(target)]
    is_size = isinstance(scale, tuple) and all(isinstance(each, Integral) for each in scale)
    scales = [each and Scale.parse(each) for each in ([scale] if is_size else _listed(scale))]
    if not targets:
        raise ScreenmatchError("the list of screens to correct for is empty. Name one.")
    if len(scales) not in (1, len(targets)):
        raise ScreenmatchError("give --scale once, or once for each --to.")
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
        if not isinstance(value, str | os.PathLike | None):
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
