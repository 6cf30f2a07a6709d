"""A setting's value as a record holds it, and as a command line says it."""

from contextlib import suppress
from typing import Any

from screenmatch.errors import ScreenmatchError
from screenmatch.method.model_file import builtin_name, model_to_dict
from screenmatch.method.models import Model
from screenmatch.spec.displays import DISPLAYS, Display, row_of
from screenmatch.spec.screen_text import parse_screen
from screenmatch.spec.screens import Screen
from screenmatch.spec.settings import Setting
from screenmatch.spec.working_spaces import WorkingSpace

__all__ = ["command_words", "record_entries"]


def record_entries(name: str, value: object) -> dict[str, Any]:
    """Return what a JSON record says of one setting. Values go where a name would not be enough."""
    if isinstance(value, Screen):
        entries: dict[str, Any] = {name: value.name, f"{name}_angle": value.angle}
        named = _named(value)
        if value.shape and (not named or (named.shape, named.turns) != (value.shape, value.turns)):
            entries[f"{name}_shape"] = [value.shape, value.turns]
        return entries
    if isinstance(value, Display):
        if value.name in DISPLAYS and DISPLAYS[value.name].encoding == value.encoding:
            return {name: value.name}
        return {name: value.name, f"{name}_encoding": list(value.encoding)}
    if isinstance(value, WorkingSpace):
        return {name: value.name}
    return {name: model_to_dict(value) if isinstance(value, Model) else value}


def command_words(row: Setting, value: object, model_file: str) -> list[str]:
    """Return the words for one setting. The screens and the display are always said."""
    if isinstance(value, Screen):
        return [row.flags[0], value.name if _named(value) == value else f"{value.angle!r}deg"]
    if isinstance(value, Display):
        known = row_of(value)
        return [row.flags[0], (known.display if known else value).name]
    if isinstance(value, WorkingSpace):
        return [row.flags[0], value.name]
    if isinstance(value, Model):
        name = builtin_name(value)
        return [] if name == row.default else [row.flags[0], name or model_file]
    if value == (row.command_default or row.default):
        return []
    if row.kind == "switch":
        return [row.flags[0 if value else 1]]
    return [row.flags[0], str(value).removesuffix(".0")]


def _named(screen: Screen) -> Screen | None:
    with suppress(ScreenmatchError):
        return parse_screen(screen.name)
    return None
