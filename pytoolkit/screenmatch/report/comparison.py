"""What the comparison page shows of a frame: its pictures, and how far the correction moves it."""

import base64
import io
import math
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
import PIL.Image
from numpy.typing import NDArray

from screenmatch.compensator import Compensator
from screenmatch.media.stills import TaggedPicture
from screenmatch.media.web_pictures import (
    HDR_WHITE,
    flatten,
    resize,
    to_codes,
    to_light,
)
from screenmatch.method import colorimetry
from screenmatch.method.arrays import Image
from screenmatch.method.matte import Area
from screenmatch.method.settings import Settings
from screenmatch.spec.displays import Display

__all__ = ["MAP_TOP", "compare_frame", "map_colours"]

MAP_TOP = 8  # ΔE00; one scale for all maps, so that frames, strengths and pages compare
MAX_MEASURED = 960 * 540  # pixels of a frame whose ΔE00 is computed
MAX_WEBP_SIDE = 16383


def compare_frame(
    still: TaggedPicture, area: Area, variants: Sequence[Settings], monitor: Display, *, pixels: int
) -> dict[str, Any]:
    """Return a frame's part of the page, with pictures of at most about `pixels` pixels.

    Each of `variants` corrects all of `area`, as `apply` would; only the results are reduced.
    """
    settings = variants[0]
    display = settings.output_display
    width, height = _reduced_size(area.width * still.pixel_aspect, area.height, pixels)
    stride = math.ceil(math.sqrt(area.width * area.height / MAX_MEASURED))

    def correct(variant: Settings) -> Image:
        return area.of(
            Compensator(variant)(
                still.pixels,
                pixel_aspect=still.pixel_aspect,
                premultiplied=still.premultiplied,
                area=area,
            )
        )

    def shown(image: Image) -> NDArray[np.uint8]:
        light = to_light(
            image, display, monitor, peak=settings.peak, premultiplied=still.premultiplied
        )
        return to_codes(resize(light, width, height), monitor)

    def sample(image: Image) -> Image:
        values = flatten(image[::stride, ::stride], premultiplied=still.premultiplied)
        return np.minimum(values, colorimetry.top_code(display, settings.peak))

    converted = display != settings.display
    original = correct(settings.replace(strength=0)) if converted else area.of(still.pixels)
    original_codes, original_sample = shown(original), sample(original)
    results = []
    for corrected in map(correct, variants):
        delta_e = colorimetry.delta_e(original_sample, sample(corrected), display)
        levels = np.minimum(np.rint(delta_e * (255 / MAP_TOP)), 255).astype(np.uint8)
        results.append(
            {
                # Modulo 256 about mid-grey: as exact as the picture itself, and half the size.
                "change": _data_url(shown(corrected) - original_codes + np.uint8(128)),
                "map": _data_url(map_colours()[levels], largest=(width, height)),
                "mean": float(delta_e.mean()),
                "p99": float(np.percentile(delta_e, 99)),
            }
        )
    notes = [_conversion_note(display, monitor)]
    if (area.height, area.width) != still.pixels.shape[:2]:
        notes.append(f"The matte leaves {area.width} × {area.height} pixels, which are shown.")
    if height < area.height:
        notes.append(
            f"Corrected at {area.width} × {area.height}, then reduced in linear light to "
            f"{width} × {height}."
        )
    if stride > 1:
        notes.append(f"ΔE is sampled at one pixel in {stride} each way.")
    return {
        "label": still.label,
        "number": still.number,
        "display": still.display_note,
        "width": width,
        "height": height,
        "original": _data_url(original_codes),
        "results": results,
        "notes": " ".join(filter(None, notes)),
    }


def map_colours() -> NDArray[np.uint8]:
    """Return the ΔE map's 256 colours, from 0 to `MAP_TOP`."""
    return np.asarray(matplotlib.colormaps["magma"](np.arange(256), bytes=True))[:, :3]


def _reduced_size(width: float, height: int, pixels: int) -> tuple[int, int]:
    scale = min(1, math.sqrt(pixels / (width * height)), MAX_WEBP_SIDE / max(width, height))
    return max(round(width * scale), 1), max(round(height * scale), 1)


def _conversion_note(display: Display, monitor: Display) -> str:
    if display == monitor:
        return ""
    note = f"Converted from {display.name} to {monitor.name} for the browser"
    if display.primaries == "ITU-R BT.2020":
        note += ", clipped to that gamut"
    if display.hdr:
        note += (
            f" and tone mapped, with highlights rolled off from {HDR_WHITE / 2:.0f} cd/m². "
            "This is a preview of HDR; ΔE is measured before the conversion"
        )
    return note + "."


def _data_url(codes: NDArray[np.uint8], largest: tuple[int, int] | None = None) -> str:
    """Return WebP: lossless, since coding noise would pass for the correction, except for a map."""
    picture, data = PIL.Image.fromarray(codes), io.BytesIO()
    if largest:
        picture.thumbnail((max(largest),) * 2, PIL.Image.Resampling.BOX)
        picture.save(data, "webp", quality=75, method=2)
    else:
        picture.save(data, "webp", lossless=True, quality=25, method=1)
    return "data:image/webp;base64," + base64.b64encode(data.getvalue()).decode()
