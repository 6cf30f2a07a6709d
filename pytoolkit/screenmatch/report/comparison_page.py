"""The comparison page: one HTML file that holds its pictures, its style and its script."""

import base64
import hashlib
import html
import json
import os
import re
import shlex
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from tqdm import tqdm

from screenmatch import __version__
from screenmatch.compensator import Compensator
from screenmatch.errors import ScreenmatchError, ScreenmatchWarning
from screenmatch.media.footage import Footage, auto_area, open_footage, pick_frames
from screenmatch.media.frame_list import parse_frames
from screenmatch.media.reading import Reading
from screenmatch.media.stills import TaggedPicture
from screenmatch.method import colorimetry
from screenmatch.method.matte import Area
from screenmatch.method.settings import Options, Settings
from screenmatch.report.comparison import MAP_TOP, compare_frame, map_colours
from screenmatch.spec.displays import DISPLAYS, parse_display

__all__ = ["compare", "page_html"]

STRENGTHS = (0.25, 0.5, 1.0, 2.0)
MAX_STRENGTHS = 8
FRAMES = 4
MAX_FRAMES = 24
# Pictures shrink as their number grows, which keeps the file to a size that can be sent.
PAGE_PIXELS = 16_000_000
PICTURE_PIXELS = 1920 * 1080
_FREQUENCIES = np.geomspace(1, 1000, 181)  # cycles per picture height
_SCRIPTS = ("pictures.js", "gain_chart.js", "compare.js")  # each after those that it imports
_FLAGS = ("display", "out_display", "peak", "model", "pivot", "matte", "engine", "matrix", "range")


def compare(
    source: Path,
    options: Options,
    *,
    reading: Reading | None = None,
    strengths: Sequence[float] | None = None,
    frames: str | None = None,
) -> dict[str, Any]:
    """Return, ready for JSON, all that the page shows of a still or of frames of footage."""
    numbers = None if frames is None else parse_frames(frames)
    count = FRAMES if numbers is None else len(numbers)
    if count > MAX_FRAMES:
        raise ScreenmatchError(
            f"a page holds at most {MAX_FRAMES} frames, not {count}. "
            "Choose fewer, such as --frames 1001-1100x10."
        )
    display = parse_display(options["display"]) if "display" in options else None
    reading = replace(reading or Reading(), display=display)
    footage = open_footage(source, reading, options.get("threads"))
    stills = pick_frames(footage, FRAMES, numbers)
    areas: dict[tuple[int, ...], Area] = {}  # by frame size
    variants: list[Settings] = []
    parts: list[dict[str, Any]] = []
    for still in tqdm(stills, total=count, unit="frame", leave=False, disable=None, delay=1):
        if not variants or still.display != variants[0].display:
            settings = Settings.create(**(options | {"display": still.display}))
            variants = _variants(settings, strengths)
        if not parts:  # a canvas keeps its colour space, so the first frame decides for all
            wide = settings.output_display.primaries != "ITU-R BT.709"
            monitor = DISPLAYS["display-p3" if wide else "srgb"]
        pictures = (len(variants) + 1) * (1 if still.number is None else count)
        pixels = min(PICTURE_PIXELS, PAGE_PIXELS // pictures)
        if (shape := still.pixels.shape) not in areas:
            areas[shape] = _area(footage, still, settings)
        parts.append(compare_frame(still, areas[shape], variants, monitor, pixels=pixels))
    if not parts:
        raise ScreenmatchError(f"{source}: holds no frames. Check the file.")
    to_srgb = colorimetry.conversion_matrix(monitor, DISPLAYS["srgb"])
    return {
        "name": source.absolute().name,
        "source": {"name": settings.source.name, "angle": settings.source.angle},
        "target": {"name": settings.target.name, "angle": settings.target.angle},
        "model": settings.model.name,
        "version": __version__,
        "frequencies": _FREQUENCIES.round(4).tolist(),
        "strengths": [
            _strength(variant, _command(source, options, reading, variant)) for variant in variants
        ],
        "first": [variant.strength for variant in variants].index(settings.strength),
        "mapTop": MAP_TOP,
        "mapColours": ["#" + colour.tobytes().hex() for colour in map_colours()[::15]],
        "p3ToSrgb": to_srgb.ravel().tolist() if wide else None,
        "frames": parts,
    }


def _area(footage: Footage, still: TaggedPicture, settings: Settings) -> Area:
    """Return what `apply` corrects."""
    if settings.matte == "auto":
        return auto_area(footage, still)
    return Compensator(settings).active_area(still.pixels, pixel_aspect=still.pixel_aspect)


def _variants(settings: Settings, strengths: Sequence[float] | None) -> list[Settings]:
    """Return the settings at each strength. A default one that is out of range is dropped."""
    wanted = sorted({settings.strength, *(STRENGTHS if strengths is None else strengths)})
    if len(wanted) > MAX_STRENGTHS:
        raise ScreenmatchError(
            f"a page holds at most {MAX_STRENGTHS} strengths, not {len(wanted)}. Give fewer."
        )
    variants = []
    # The page itself marks the strengths that are extrapolations.
    with warnings.catch_warnings(action="ignore", category=ScreenmatchWarning):
        for strength in wanted:
            with suppress(*([ScreenmatchError] if strengths is None else [])):
                variants.append(settings.replace(strength=strength))
    return variants


def _strength(settings: Settings, command: str) -> dict[str, Any]:
    model = settings.model
    per_degree = _FREQUENCIES / model.source_angle
    return {
        "value": settings.strength,
        "step": settings.t,
        "achromatic": (model.achromatic.gain(per_degree) ** settings.t).round(4).tolist(),
        "chromatic": (model.chromatic.gain(per_degree) ** settings.t).round(4).tolist(),
        "command": command,
    }


def _command(source: Path, options: Options, reading: Reading, settings: Settings) -> str:
    """Return the `apply` command that gives these pixels, quoted for a POSIX shell."""
    name = os.fspath(source)
    prefix = re.sub(r"[^\w-]", "_", settings.target.name)
    words = [f"./{name}" if name.startswith("-") else name, f"{prefix}_{source.absolute().name}"]
    words += ["--from", settings.source.name, "--to", settings.target.name]
    words += ["--strength", _plain(settings.strength)]
    given: dict[str, Any] = {"matte": "none", **options}
    given |= {"matrix": reading.matrix, "range": reading.levels}
    for key in _FLAGS:
        if given.get(key) is not None and (key, given[key]) != ("matte", "auto"):
            words += ["--" + key.replace("_", "-"), _plain(given[key])]
    if not settings.protect:
        words.append("--no-protect")
    if reading.progressive:
        words.append("--progressive")
    return shlex.join(["screenmatch", "apply", *words])


def _plain(value: object) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def page_html(data: dict[str, Any]) -> str:
    """Return the page for what `compare` gave."""

    def asset(name: str) -> str:
        return (files(__package__) / "assets" / name).read_text(encoding="utf-8")

    def digest(text: str) -> str:
        return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()

    # A page in one file cannot import, so its modules are joined into one.
    script = re.sub(r"(?m)^import .*;\n", "", "\n".join(map(asset, _SCRIPTS)))
    style = asset("compare.css")
    text = json.dumps(data).replace("<", r"\u003c")  # so that no name can end the element
    return Template(asset("compare.html")).substitute(
        title=html.escape(data["name"].encode(errors="replace").decode()),
        policy=f"default-src 'none'; img-src data:; script-src '{digest(script)}'; "
        f"style-src '{digest(style)}'",
        style=f"<style>{style}</style>",
        data=f'<script id="data" type="application/json">{text}</script>',
        script=f'<script type="module">{script}</script>',
    )
