"""The comparison page: one HTML file that holds its pictures, its style and its script."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any

from tqdm import tqdm

from screenmatch import __version__
from screenmatch.compare.command import page_options
from screenmatch.compare.comparison import MAP_TOP, compare_frame, map_colours
from screenmatch.compare.live import MAP_STEP, method_data, shader_data
from screenmatch.compensator import Compensator
from screenmatch.errors import ScreenmatchError, ScreenmatchWarning
from screenmatch.media.film_matte import find_film_matte
from screenmatch.media.footage import open_source, pick_frames
from screenmatch.media.frame_list import parse_frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import Reading
from screenmatch.media.source import Source
from screenmatch.media.web_page import single_page
from screenmatch.method import colorimetry
from screenmatch.method.matte import Area
from screenmatch.method.settings import Options, Settings
from screenmatch.shaders.web import web_obstacle
from screenmatch.spec.displays import DISPLAYS, parse_display
from screenmatch.views import STUDIO_CONFIG

__all__ = ["compare", "page_html"]

STRENGTHS = (0.25, 0.5, 1.0, 2.0)
MAX_STRENGTHS = 8
FRAMES = 4
MAX_FRAMES = 24
EXCERPT_SECONDS = 4.0
# Pictures shrink as their number grows, which keeps the file to a size that can be sent.
PAGE_PIXELS = 16_000_000
PICTURE_PIXELS = 1920 * 1080
_STYLES = [f"style/{name}.css" for name in ("compare", "panel", "stage", "tests", "phone")]


def compare(
    source: Path,
    options: Options,
    *,
    reading: Reading | None = None,
    strengths: Sequence[float] | None = None,
    frames: str | None = None,
    excerpt: float | None = None,
) -> dict[str, Any]:
    """Return, ready for JSON, all that the page shows of a still or of footage.

    Footage also gives an `excerpt` of so many seconds, from the first of `frames` or its start.
    """
    if space := Settings.create(working_space=options.get("working_space")).working_space:
        raise ScreenmatchError(
            f"a page shows pictures as a display does, and {space.name} is scene-referred. Leave "
            f"out --working-space, and render a view: --ocio {STUDIO_CONFIG} --ocio-input SPACE."
        )
    numbers = None if frames is None else parse_frames(frames)
    count = FRAMES if numbers is None else len(numbers)
    if count > MAX_FRAMES:
        raise ScreenmatchError(
            f"a page holds at most {MAX_FRAMES} frames, not {count}. "
            "Choose fewer, such as --frames 1001-1100x10."
        )
    display = parse_display(options["display"]) if "display" in options else None
    reading = replace(reading or Reading(), display=display)
    footage = open_source(source, reading, options.get("threads"))
    stills = pick_frames(footage, FRAMES, numbers)
    by_display: dict[str, Settings] = {}
    parts: list[dict[str, Any]] = []
    for still in tqdm(stills, total=count, unit="frame", leave=False, disable=None, delay=1):
        if (key := repr(still.display.encoding)) not in by_display:
            tagged: Options = {"peak": still.peak} if still.peak else {}
            by_display[key] = Settings.create(**(tagged | options | {"display": still.display}))
        settings = by_display[key]
        variants = _variants(settings, strengths)
        if not parts:  # a canvas keeps its colour space, so the first frame decides for all
            first, area_in = still, _matte(footage, still, settings)
            wide = settings.output_display.primaries != "ITU-R BT.709"
            monitor = DISPLAYS["display-p3" if wide else "srgb"]
            height, width, _ = still.pixels.shape
            framed = settings.framed(width, height, still.pixel_aspect, area_in(still))
            obstacle = web_obstacle(framed)
        pictures = (len(variants) + 1) * (1 if footage.kind == "still" else count)
        pixels = min(PICTURE_PIXELS, PAGE_PIXELS // pictures)
        with _no_warnings():
            part = compare_frame(
                still, area_in(still), variants, monitor, pixels=pixels, live=not obstacle
            )
        parts.append(part | {"display": key})
    if not parts:
        raise ScreenmatchError(f"{source}: holds no frames. Check the file.")
    clip = None
    if footage.kind != "still" and not obstacle:
        from screenmatch.compare.excerpt import make_excerpt  # PyAV is slow to import

        seconds = EXCERPT_SECONDS if excerpt is None else excerpt
        start = numbers[0] if numbers else None
        clip = make_excerpt(footage, first, area_in, start, seconds)
    to_srgb = colorimetry.conversion_matrix(monitor, DISPLAYS["srgb"])
    return method_data(settings) | {
        "name": footage.path.name,
        "version": __version__,
        "angles": [framed.source.angle, framed.target.angle],
        "options": page_options(settings, options, reading),
        "strengths": [variant.strength for variant in variants],
        "mapTop": MAP_TOP,
        "mapColours": ["#" + colour.tobytes().hex() for colour in map_colours()[::MAP_STEP]],
        "p3ToSrgb": to_srgb.ravel().tolist() if wide else None,
        "obstacle": obstacle,
        "shaders": None if obstacle else shader_data(by_display, monitor),
        "displayNote": first.display_note,
        "frames": parts,
        "excerpt": clip,
    }


def _matte(
    footage: Source, first: TaggedPicture, settings: Settings
) -> Callable[[TaggedPicture], Area]:
    """Return a function that gives what `apply` corrects of a frame."""
    if settings.matte == "auto":
        return find_film_matte(footage, first).area_in
    with _no_warnings():
        compensator = Compensator(settings)
    return lambda still: compensator.active_area(still.pixels, pixel_aspect=still.pixel_aspect)


def _variants(settings: Settings, strengths: Sequence[float] | None) -> list[Settings]:
    """Return the settings at each strength. A default one that is out of range is dropped."""
    wanted = sorted({settings.strength, *(STRENGTHS if strengths is None else strengths)})
    if len(wanted) > MAX_STRENGTHS:
        raise ScreenmatchError(
            f"a page holds at most {MAX_STRENGTHS} strengths, not {len(wanted)}. Give fewer."
        )
    variants = []
    for strength in wanted:
        with _no_warnings(), suppress(*([ScreenmatchError] if strengths is None else [])):
            variants.append(settings.replace(strength=strength))
    return variants


def _no_warnings() -> "warnings.catch_warnings[None]":
    """The page itself marks the strengths that are extrapolations."""
    return warnings.catch_warnings(action="ignore", category=ScreenmatchWarning)


def page_html(data: dict[str, Any]) -> str:
    """Return the page for what `compare` gave. With a "link" to a phone, it may call its server."""
    allowed = "connect-src 'self'" if "link" in data else ""
    return single_page(files(__package__) / "assets", "compare", _STYLES, data, allowed)
