"""Options from a file: flat TOML, whose keys are the flags of `apply` without their dashes."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from screenmatch.errors import ScreenmatchError
from screenmatch.files import read_text
from screenmatch.method.model_file import BUILTIN_MODELS
from screenmatch.render.request import KEYWORDS, Request
from screenmatch.spec.parsing import look_up, suggestion
from screenmatch.spec.settings import SETTINGS
from screenmatch.spec.toml_text import parse_toml, tidy

__all__ = ["read_preset"]

PRESET_FORMAT = 1
_LIMIT = 1 << 16  # bytes
# A file that is passed around must not replace files, or reach for a network, by itself.
_ONLY_FLAGS = ("overwrite", "scheduler")
_FILES = ("model", "lut", "ocio")
_NEGATIONS = {"no-protect": "protect", "no-audio": "audio"}
_SPELLINGS = {
    **{flag.removeprefix("--"): name for name, row in SETTINGS.items() for flag in row.flags},
    **{name.replace("_", "-"): name for name in (*SETTINGS, *KEYWORDS, "format")},
    **_NEGATIONS,
}
_CURE = 'Write one option a line, as to = "phone".'


def read_preset(path: Path) -> dict[str, Any]:
    """Return a preset's options as keywords of `apply`, each checked."""
    text = read_text(path, limit=_LIMIT)
    try:
        try:
            table = parse_toml(text, _CURE)
        except ScreenmatchError:
            if "=" not in text:
                raise
            table = parse_toml(tidy(text), _CURE)
        values = _keywords(table, path.parent)
        Request.create({}, values, ladder=True)  # so that a fault is laid at this file's door
    except ScreenmatchError as error:
        raise ScreenmatchError(f"{path}: {error}") from error
    return values


def _keywords(table: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value in table.items():
        name = look_up(key, _SPELLINGS)
        if isinstance(value, dict):
            raise ScreenmatchError(f"[{key}] is a table, and a preset has none. {_CURE}")
        if name is None:
            raise ScreenmatchError(f"unknown option '{key}'. {suggestion(key, _SPELLINGS)}")
        if name in _ONLY_FLAGS:
            raise ScreenmatchError(f"a preset cannot hold '{key}'. Give --{name} with the command.")
        if name in values:
            raise ScreenmatchError(f"'{key}' is given twice, in two spellings. Delete one.")
        negated = look_up(key, _NEGATIONS) and isinstance(value, bool)
        values[name] = not value if negated else value
        if look_up(key, _NEGATIONS) and not negated:
            raise ScreenmatchError(f"{key} must be true or false, not {value!r}.")
    if values.pop("format", PRESET_FORMAT) != PRESET_FORMAT:
        raise ScreenmatchError("is from a later screenmatch, or is no preset. Check its format.")
    if not values:
        raise ScreenmatchError(f"holds no options. {_CURE}")
    return values | {key: _beside(folder, values[key]) for key in _FILES if key in values}


def _beside(folder: Path, name: object) -> object:
    """Return a file's name as the preset's folder sees it. Other names stay as they are."""
    if not isinstance(name, str) or "://" in name or name in BUILTIN_MODELS:
        return name
    path = folder / os.path.expanduser(name)  # noqa: PTH111
    return path if path.suffix or os.path.isfile(path) else name  # noqa: PTH113
