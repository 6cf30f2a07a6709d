"""What `apply` is asked to do. Keywords become values here, wherever they were given."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self, cast

import numpy as np

from screenmatch.delivery.request.options import OPTIONS, JobOptions, listed
from screenmatch.errors import ScreenmatchError
from screenmatch.media.scaling import Scale
from screenmatch.method.options import Options, read_options
from screenmatch.spec.parsing import choose, look_up
from screenmatch.spec.screen_text import parse_screen
from screenmatch.spec.screens import Screen
from screenmatch.spec.settings import SETTINGS

__all__ = ["Request", "Rung", "as_keywords"]

_NEGATIONS = {"no_protect": "protect", "no_audio": "audio"}
_SPELLINGS = {
    **{flag.removeprefix("--"): name for name, row in SETTINGS.items() for flag in row.flags},
    **{name: name for name in (*SETTINGS, *OPTIONS)},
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
        is_negated = look_up(key, _NEGATIONS) and value in (True, False)
        values[name] = not value if is_negated else value
    return values


@dataclass(frozen=True)
class Rung:
    """One version of each input."""

    target: Screen
    scale: Scale | None = None


@dataclass(frozen=True)
class Request(JobOptions):
    """All that is asked but the names of the inputs and outputs, each thing checked alone."""

    method: Options  # the settings that were given, but for the target
    rungs: tuple[Rung, ...]
    insisted: frozenset[str]  # options that must have an effect. A preset's may serve other jobs.

    @property
    def threads(self) -> int | None:
        """None is every core. Dask runs a task on each of a worker's threads."""
        return self.method.get("threads") or (None if self.scheduler is None else 1)

    @classmethod
    def create(
        cls, given: Mapping[str, Any], preset: Mapping[str, Any], preset_name: str = "the preset"
    ) -> Self:
        """Check keywords, which win over a preset's."""
        given = as_keywords({key: _plain(each) for key, each in given.items() if each is not None})
        usual = {key: row.command_default for key, row in SETTINGS.items() if row.command_default}
        values = usual | dict(preset) | given
        method = {key: values[key] for key in SETTINGS if key in values and key != "target"}
        own = {key: row.read(key, values[key]) for key, row in OPTIONS.items() if key in values}
        settings = read_options(cast(Options, method))
        rendering = [key for key in ("display", "ocio", "lut") if key in values]
        if settings.get("working_space") and rendering:
            raise ScreenmatchError(
                f"--working-space keeps a picture scene-referred, but "
                f"--{rendering[0].replace('_', '-')} is for a display. Leave out one of them."
            )
        return cls(
            settings,
            _rungs(given, preset, preset_name, own.get("scale", (None,))),
            frozenset(key for key in own if key in given and own[key] != OPTIONS[key].default),
            **own,
        )


def _plain(value: Any) -> Any:
    """Return NumPy's arrays and scalars as Python's own, which can be compared and stored."""
    if type(value) in (list, tuple):
        return type(value)(map(_plain, value))
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _targets(values: Mapping[str, Any]) -> list[Screen]:
    target = values.get("target", SETTINGS["target"].default)
    if targets := [parse_screen(each) for each in listed(target)]:
        return targets
    raise ScreenmatchError("the list of screens to correct for is empty. Name one.")


def _rungs(
    given: Mapping[str, Any],
    preset: Mapping[str, Any],
    preset_name: str,
    scales: tuple[Scale | None, ...],
) -> tuple[Rung, ...]:
    targets = _targets({**preset, **given})
    if "target" in given and "scale" not in given and len(scales) > 1:
        # A screen that is picked from a preset's ladder keeps its size.
        sizes = dict(zip(_targets(preset), scales, strict=True))
        if not all(each in sizes for each in targets):
            names = " and ".join(each.name for each in sizes)
            raise ScreenmatchError(
                f"{preset_name}: has a scale only for {names}. Give --scale with this --to."
            )
        scales = tuple(sizes[each] for each in targets)
    if len(scales) not in (1, len(targets)):
        inherited = "scale" in given and "target" in preset and "target" not in given
        cause = f"{preset_name}: lists {len(targets)} for --to, so " * inherited
        raise ScreenmatchError(f"{cause}give --scale once, or once for each --to.")
    return tuple(Rung(each, scales[n % len(scales)]) for n, each in enumerate(targets))
