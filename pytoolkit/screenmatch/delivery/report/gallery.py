"""The worst frames, before and after, small enough for the page."""

import base64
import io
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from screenmatch.delivery.report.colours import Planes, in_primaries, to_light
from screenmatch.delivery.report.measuring import samples_of
from screenmatch.media.picture import TaggedPicture
from screenmatch.spec.displays import DISPLAYS, HDR_WHITE

__all__ = ["GAIN", "Gallery", "Views", "pictures_of", "view"]

FRAMES = 4
APART = 48  # frames; one of these stands for the rest, unless the shot changes
SIDE = 720  # pixels, at most
GAIN = 8  # of the change, where that is shown alone
_KNEE = 0.5  # of the monitor's white, above which HDR is rolled off


class Views(NamedTuple):
    before: TaggedPicture
    after: TaggedPicture


class Gallery:
    """Picks the frames that changed most, no two from one moment, in whatever order they come."""

    def __init__(self) -> None:
        self._best: dict[Hashable, tuple[float, int, Views | None]] = {}

    def offer(self, number: int, shot: Hashable, size: float, views: Views | None = None) -> None:
        key, entry = (shot, number // APART), (size, -number, views)
        if size and (key not in self._best or entry[:2] > self._best[key][:2]):
            self._best[key] = entry
            self._best = dict(sorted(self._best.items(), key=lambda each: each[1][:2])[-FRAMES:])

    @property
    def frames(self) -> dict[int, Views | None]:
        """Their numbers, the worst first, and the views that came with them."""
        return {-number: views for _, number, views in reversed(self._best.values())}


def view(picture: TaggedPicture) -> TaggedPicture:
    """Return a small copy of a whole frame."""
    step = -(-max(picture.size) // SIDE)
    width, height = picture.size
    pixels = picture.pixels_at(*np.ogrid[:height:step, :width:step])
    return replace(picture, pixels=pixels, planes=None, layout=None)


def pictures_of(views: Views, limit: int) -> list[str]:
    """Return the frame before, after, and the change alone, as addresses of `limit` bytes each."""
    import PIL.Image

    before, after = _srgb(views.before), _srgb(views.after)
    codes = (before, after, np.clip(0.5 + GAIN * (after - before), 0, 1))
    images = [PIL.Image.fromarray(np.uint8(np.moveaxis(c, 0, -1) * 255 + 0.5)) for c in codes]
    width, height = images[0].size
    width = max(round(width * views.before.pixel_aspect), 1)
    while True:  # all alike, so that only the correction tells them apart
        addresses = []
        for image in images:
            file = io.BytesIO()
            image.resize((width, height)).save(file, "JPEG", quality=88, subsampling=0)
            addresses.append("data:image/jpeg;base64," + base64.b64encode(file.getvalue()).decode())
        if max(map(len, addresses)) <= limit or min(width, height) < 16:
            return addresses
        width, height = width * 4 // 5, height * 4 // 5


def _srgb(picture: TaggedPicture) -> Planes:
    samples = samples_of(picture)
    light = in_primaries(to_light(*samples), samples.display, DISPLAYS["srgb"])
    if samples.display.hdr:
        light /= HDR_WHITE
        top = np.maximum(light.max(axis=0), _KNEE)
        light *= (1 - (1 - _KNEE) ** 2 / (top + 1 - 2 * _KNEE)) / top
    light = np.clip(light, 0, 1)
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
