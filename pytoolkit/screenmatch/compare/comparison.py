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
    own_codes,
    resize,
    to_codes,
    to_light,
)
from screenmatch.method import colorimetry
from screenmatch.method.arrays import Image
from screenmatch.method.matte import Area
from screenmatch.method.settings import Settings
from screenmatch.spec.displays import Display

__all__ = ["MAP_TOP", "compare_frame", "data_url", "framing", "map_colours", "reduced_size"]

MAP_TOP = 8  # ΔE00; one scale for all maps, so that frames, strengths and pages compare
MAX_MEASURED = 960 * 540  # pixels of a frame whose ΔE00 is computed
MAX_WEBP_SIDE = 16383


def compare_frame(
    still: TaggedPicture,
    area: Area,
    variants: Sequence[Settings],
    monitor: Display,
    *,
    pixels: int,
    live: bool,
) -> dict[str, Any]:
    """Return a frame's part of the page, with pictures of at most about `pixels` pixels.

    Each of `variants` corrects all of `area`, as `apply` would; only the results are reduced.
    A `live` page also gets the picture in its own codes, to correct for itself.
    """
    settings = variants[0]
    display = settings.output_display
    width, height = reduced_size(area.width * still.pixel_aspect, area.height, pixels)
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
                "change": _webp(shown(corrected) - original_codes + np.uint8(128)),
                "map": _webp(map_colours()[levels], largest=(width, height)),
                "mean": float(delta_e.mean()),
                "p99": float(np.percentile(delta_e, 99)),
            }
        )
    notes = []
    if (area.height, area.width) != still.pixels.shape[:2]:
        notes.append(f"The matte leaves {area.width} × {area.height} pixels, which are shown.")
    if height < area.height:
        notes.append(
            f"Reduced in linear light from {area.width} × {area.height} to {width} × {height}."
        )
    part: dict[str, Any] = {
        "label": still.label,
        "number": still.number,
        "width": width,
        "height": height,
        "framing": framing(still, area),
        "original": _webp(original_codes),
        "results": results,
        "colourNotes": f"{still.display_note} {_conversion_note(display, monitor)}".strip(),
        "notes": " ".join(notes),
    }
    if live:
        active, own = area.of(still.pixels), settings.display
        codes = own_codes(active, own, width, height, premultiplied=still.premultiplied)
        part["codes"] = _stored(codes, own, original_codes)
    return part


def framing(still: TaggedPicture, area: Area) -> dict[str, float]:
    """Return what `Screen.angle_for` needs to know of a picture, and its active part's shape."""
    height, width, _ = still.pixels.shape
    return {
        "frame": width * still.pixel_aspect / height,
        "share": area.height / height,
        "active": area.width * still.pixel_aspect / area.height,
    }


def _stored(codes: NDArray[np.uint16], display: Display, shown: NDArray[np.uint8]) -> list[str]:
    """Return the top 8 bits, and 2 more where 8 would band. Nothing, if `shown` holds them."""
    if display.hdr or display.gamut.xyz_scale:
        ten = np.rint(codes * (1023 / 65535)).astype(np.uint16)
        return [_webp(part.astype(np.uint8)) for part in np.divmod(ten, 4)]
    eight = np.rint(codes / 257).astype(np.uint8)
    return [] if np.array_equal(eight, shown) else [_webp(eight)]


def map_colours() -> NDArray[np.uint8]:
    """Return the ΔE map's 256 colours, from 0 to `MAP_TOP`."""
    return np.asarray(matplotlib.colormaps["magma"](np.arange(256), bytes=True))[:, :3]


def reduced_size(width: float, height: int, pixels: int) -> tuple[int, int]:
    """Return a size of the same shape, with at most about `pixels` pixels."""
    scale = min(1, math.sqrt(pixels / (width * height)), MAX_WEBP_SIDE / max(width, height))
    return max(round(width * scale), 1), max(round(height * scale), 1)


def _conversion_note(display: Display, monitor: Display) -> str:
    if display == monitor:
        return ""
    note = f"Converted from {display.name} to {monitor.name} for the browser"
    if colorimetry.conversion_matrix(display, monitor).min() < -0.01:
        note += ", clipped to that gamut"
    if display.hdr:
        note += (
            f" and tone mapped, with highlights rolled off from {HDR_WHITE / 2:.0f} cd/m². "
            "This is a preview of HDR; ΔE is measured before the conversion"
        )
    return note + "."


def _webp(codes: NDArray[np.uint8], largest: tuple[int, int] | None = None) -> str:
    """Return WebP: lossless, since coding noise would pass for the correction, except for a map."""
    picture, data = PIL.Image.fromarray(codes), io.BytesIO()
    if largest:
        picture.thumbnail((max(largest),) * 2, PIL.Image.Resampling.BOX)
        picture.save(data, "webp", quality=85, method=2)
    else:
        picture.save(data, "webp", lossless=True, quality=25, method=1)
    return data_url("image/webp", data.getvalue())


def data_url(kind: str, data: bytes) -> str:
    """Return a file as the page holds it."""
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"
