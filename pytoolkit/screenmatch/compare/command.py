"""The options from which the page writes its command and its preset. They follow from `spec`."""

import os
from dataclasses import fields
from pathlib import Path
from typing import Any

from screenmatch.media.reading import Reading
from screenmatch.method.model_file import builtin_name
from screenmatch.method.record import command_words
from screenmatch.method.settings import Options, Settings
from screenmatch.spec.settings import SETTINGS, TRIMS

__all__ = ["AMOUNTS", "SCREEN_SETTINGS", "page_options"]

# What the page's controls change.
SCREEN_SETTINGS = ("source", "target")
AMOUNTS = ("strength", *TRIMS)
# What says nothing of a file that is dropped on the page.
_OF_INPUT = ("display", "out_display", "matte")
_TAGGED = ("display", "peak")
_FILE_KEYS = {"lut", "ocio"}
_BUILT_IN_CONFIG = "ocio://"
_READING_KEYS = {"levels": "range"}  # where the flag is not the field's name
# The display is a setting, and a video's first number changes no pixel.
_NOT_READING = ("display", "transform", "start_frame")


def page_options(settings: Settings, given: Options, reading: Reading) -> list[dict[str, Any]]:
    """Return `apply`'s options for these pixels, each as its key in a preset and its value.

    One with a `setting` takes its value from the page's controls, and is left out at its `usual`.
    The page is made to be shared, so a file goes by its name alone.
    """
    model = given.get("model")
    model_file = Path(model).name if isinstance(model, str | os.PathLike) else "MODEL.toml"
    options: list[dict[str, Any]] = []
    for name, row in SETTINGS.items():
        key, value = row.flags[0].removeprefix("--"), getattr(settings, name)
        if name in (*SCREEN_SETTINGS, *AMOUNTS):
            usual = row.default if name in TRIMS else None
            options.append({"key": key, "setting": name, "usual": usual})
        elif name == "model":  # always, so that a preset outlives a change of the default
            options.append({"key": key, "value": builtin_name(value) or model_file})
        elif name in _TAGGED and name not in given:
            continue  # it would overrule the input's own tags
        elif name == "peak":  # even at its default, which must overrule them
            options.append({"key": key, "value": value, "ofInput": True})
        elif row.changes_pixels and (words := command_words(row, value, model_file)):
            typed = value if isinstance(value, bool | float) else words[-1]
            options.append({"key": key, "value": typed, "ofInput": name in _OF_INPUT})
    read = {
        _READING_KEYS.get(each.name, each.name.replace("_", "-")): getattr(reading, each.name)
        for each in fields(reading)
        if each.name not in _NOT_READING and getattr(reading, each.name) != each.default
    }
    words = reading.transform.arguments() if reading.transform else []
    read |= {
        flag.removeprefix("--"): text for flag, text in zip(words[::2], words[1::2], strict=True)
    }
    for key in read.keys() & _FILE_KEYS:
        if not read[key].startswith(_BUILT_IN_CONFIG):
            read[key] = Path(read[key]).name
    return options + [{"key": key, "value": value, "ofInput": True} for key, value in read.items()]
