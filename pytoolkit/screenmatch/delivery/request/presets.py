"""Options from a file: flat TOML, whose keys are the flags of `apply` without their dashes."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from screenmatch.delivery.request.options import OPTIONS
from screenmatch.delivery.request.request import Request, as_keywords
from screenmatch.errors import ScreenmatchError
from screenmatch.files import read_text
from screenmatch.method.model_file import BUILTIN_MODELS
from screenmatch.spec.toml_text import MAX_BYTES, parse_toml, respell, tidy

__all__ = ["read_preset"]

PRESET_FORMAT = 1
_CURE = 'Write one option a line, as to = "phone".'


def read_preset(path: Path) -> dict[str, Any]:
    """Return a preset's options as keywords of `apply`, each checked."""
    text = read_text(path, limit=MAX_BYTES)
    try:
        try:
            table = parse_toml(text, _CURE)
        except ScreenmatchError:
            if "=" not in text:
                raise
            table = parse_toml(tidy(text), _CURE)
        values = _keywords(table, path.parent)
        Request.create({}, values)  # so that a fault is laid at this file's door
    except ScreenmatchError as error:
        raise ScreenmatchError(f"{path}: {error}") from error
    return values


def _keywords(table: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    table = respell(table, ["format"])
    if table.pop("format", PRESET_FORMAT) != PRESET_FORMAT:
        raise ScreenmatchError("is from a later screenmatch, or is no preset. Check its format.")
    for key, value in table.items():
        if isinstance(value, dict):
            raise ScreenmatchError(f"[{key}] is a table, and a preset has none. {_CURE}")
    values = as_keywords(table)
    for name, row in OPTIONS.items():
        if name in values and not row.in_presets:
            raise ScreenmatchError(
                f"a preset cannot hold '{name}'. Give --{name} with the command."
            )
    if not values:
        raise ScreenmatchError(f"holds no options. {_CURE}")
    return {key: _beside(folder, key, value) for key, value in values.items()}


def _beside(folder: Path, key: str, name: object) -> object:
    """Return a file's name as the preset's folder sees it. Other values stay as they are."""
    if not isinstance(name, str) or not name or "://" in name:
        return name
    with suppress(OSError, RuntimeError):  # what is no path is refused by its reader
        path = folder / Path(name).expanduser()
        if key in OPTIONS and OPTIONS[key].is_path:
            return path
        if key in ("model", "ocio") and name not in BUILTIN_MODELS:
            return path if path.suffix or path.is_file() else name
    return name
