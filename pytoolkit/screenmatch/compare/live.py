"""What the comparison page needs in order to work the correction out for itself."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from screenmatch.compare.command import AMOUNTS, SCREEN_SETTINGS
from screenmatch.compare.comparison import MAP_TOP, map_colours
from screenmatch.media.web_pictures import KNEE, coded, tone_curve
from screenmatch.method import colorimetry
from screenmatch.method.record import command_words
from screenmatch.method.settings import Settings
from screenmatch.shaders.parts import constant
from screenmatch.shaders.web import web_shaders
from screenmatch.spec.displays import DISPLAYS, Display
from screenmatch.spec.screens import MAX_ANGLE, MIN_ANGLE, SCREEN_ROWS
from screenmatch.spec.settings import MAX_STEP, SETTINGS

__all__ = ["MAP_STEP", "method_data", "shader_data"]

MAP_STEP = 15  # the page interpolates between every 15th of the map's colours
# A browser converts a dropped still to sRGB, and hands over an HD clip's own codes.
_DROPPED = {"dropped still": DISPLAYS["srgb"], "dropped clip": DISPLAYS["rec709"]}


def method_data(settings: Settings) -> dict[str, Any]:
    """Return the model, the screens, and the controls with the values that they open on."""
    model = settings.model
    screens = {row.screen.name: (row.label, row.screen) for row in SCREEN_ROWS}
    values = {name: getattr(settings, name) for name in AMOUNTS}
    for name in SCREEN_SETTINGS:
        screen = getattr(settings, name)
        _, values[name] = command_words(SETTINGS[name], screen, "")
        screens.setdefault(values[name], (values[name], screen))
    fits = settings.framing_in_use == "fit"
    return {
        "model": {
            "name": model.name,
            "kind": model.kernels,
            "angle": model.source_angle,
            "scale": model.scale,
            "kernels": [asdict(kernel) for kernel in model.channel_kernels],
            "maxStep": MAX_STEP,
        },
        "screens": [
            {
                "name": name,
                "label": label,
                "angle": screen.angle,
                "shape": screen.shape if fits else None,
                "turns": screen.turns,
            }
            for name, (label, screen) in screens.items()
        ],
        "angleLimits": [MIN_ANGLE, MAX_ANGLE],
        "settings": values,
        "controls": [
            {
                key: getattr(SETTINGS[name], key)
                for key in ("name", "kind", "label", "hint", "slider")
            }
            for name in (*AMOUNTS, *SCREEN_SETTINGS)
        ],
    }


def shader_data(by_display: Mapping[str, Settings], monitor: Display) -> dict[str, Any]:
    """Return the shaders for the page's own pictures, and for those that may be dropped on it."""
    first = next(iter(by_display.values()))
    dropped = {
        key: replace(first, display=each, out_display=None) for key, each in _DROPPED.items()
    }
    return web_shaders(
        {
            key: (replace(each, display=coded(each.display)), _viewing(each, monitor))
            for key, each in {**by_display, **dropped}.items()
        }
    )


def _viewing(settings: Settings, monitor: Display) -> str:
    """Return the constants that take a display's light to the monitor, and to CIELAB."""
    output = settings.output_display
    curve, xyz = tone_curve(output, settings.peak), colorimetry.xyz_matrix(output)
    constants: dict[str, ArrayLike] = {
        "TO_OUTPUT": colorimetry.conversion_matrix(settings.display, output),
        "OUTPUT_WHITE": curve.top,
        "TO_MONITOR": curve.scale * colorimetry.conversion_matrix(output, monitor),
        "KNEE": KNEE,
        "ROLL_OFF": curve.roll_off,
        "TO_RELATIVE_XYZ": xyz / (xyz @ colorimetry.white_light(output))[:, np.newaxis],
        "MAP_TOP": MAP_TOP,
    }
    colours = constant("MAP_COLOURS", map_colours()[::MAP_STEP] / 255, array=True)
    return "\n".join([*(constant(*each) for each in constants.items()), colours])
