"""Pre-correct pictures so that they look the same on a screen of another size."""

import importlib
import os
from collections.abc import Iterable
from typing import Any

from screenmatch.compensator import Compensator, compensate, decode, encode, measure_pivot, spatial
from screenmatch.errors import ScreenmatchError, ScreenmatchWarning
from screenmatch.method.matte import Area
from screenmatch.method.model_file import load_model, model_to_toml
from screenmatch.method.models import Kernel, Model
from screenmatch.method.settings import Settings
from screenmatch.spec.displays import DISPLAYS, Display
from screenmatch.spec.screens import SCREENS, Screen

__version__ = "0.3.0"

__all__ = [
    "DISPLAYS",
    "SCREENS",
    "Area",
    "Compensator",
    "Display",
    "Kernel",
    "Model",
    "Screen",
    "ScreenmatchError",
    "ScreenmatchWarning",
    "Settings",
    "__version__",
    "apply",
    "compensate",
    "decode",
    "encode",
    "load_model",
    "measure_pivot",
    "model_to_toml",
    "spatial",
]


def apply(
    source: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    output: str | os.PathLike[str],
    /,
    **options: Any,
) -> dict[str, Any]:
    """Do what `screenmatch apply` does, and return the summary that `--json` prints.

    `source` is a picture, a sequence, a video or a folder, or a list of them. The options are the
    command's, with `source=` and `target=` for the screens; a list of targets makes a ladder.
    Nothing is printed. A bad frame of a sequence, or a bad input of a batch, makes the summary's
    "ok" False. Any other failure raises `ScreenmatchError`.
    """
    # Only now, since the media libraries are slow to import and every layer imports this module.
    delivery = importlib.import_module("screenmatch.delivery.apply")
    summary: dict[str, Any] = delivery.deliver_silently(source, output, options)
    return summary
