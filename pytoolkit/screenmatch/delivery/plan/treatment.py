"""What is done to each picture on its way to one output."""

import math
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from screenmatch.compensator import Compensator
from screenmatch.delivery.plan.tags import carried_tag, check_uncorrected
from screenmatch.errors import ScreenmatchError, collecting_warnings
from screenmatch.media.film_matte import FilmMatte
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.scaling import Scale, resize
from screenmatch.method.arrays import Image
from screenmatch.method.matte import Area, aspect_area
from screenmatch.method.planar import Picture, Planar
from screenmatch.method.settings import Settings

__all__ = ["Found", "Treatment"]


class Found(NamedTuple):
    """A frame's own area, and the frame's size as it was read."""

    area: Area
    size: tuple[int, ...]


@dataclass(frozen=True)
class Treatment:
    """The finished settings of some frames of one output."""

    settings: Settings
    matte: FilmMatte | None = None  # if each frame finds its own area
    scale: Scale | None = None
    name: str = ""  # a digest of all that decides a frame, but for the input
    tag: str | None = None  # for the output's metadata; None keeps the input's
    takes_corrected: bool = True  # pictures, since it is asked to or it changes nothing
    quiet: bool = False  # the plan has warned of its step, for all the shots at once

    @property
    def bars(self) -> Area | None:
        """The area of most of the film, if that was found to have bars."""
        return self.matte.usual if self.matte and self.matte.usual != self.matte.whole else None

    @cached_property
    def _compensator(self) -> Compensator:
        return Compensator(self.settings)

    def check(self, picture: TaggedPicture) -> None:
        """Refuse a frame for another display than the first, or that would be corrected twice."""
        if not self.takes_corrected:
            check_uncorrected(picture)
        if picture.display != self.settings.display:
            raise ScreenmatchError(
                f"{picture.label}: is {picture.display.name}, but the first frame is "
                f"{self.settings.display.name}. Replace it, or overrule the tags with --display."
            )

    def reduce(self, picture: TaggedPicture) -> TaggedPicture:
        """Return the picture at its new size, if that leaves fewer pixels to correct."""
        if self.scale is None:
            return picture
        width, height = picture.size
        size = self.scale.size_for(picture)
        return resize(picture, size) if size.width * size.height <= width * height else picture

    def area_of(self, picture: TaggedPicture, found: Found | None = None) -> Area:
        """Return a picture's active part, given what the matte found, or else the usual one."""
        width, height = picture.size
        if self.matte:
            area, (columns, rows) = found or Found(self.matte.usual, self.matte.whole[2:])
            x, across = _scaled(area.x, area.width, width, columns)
            y, down = _scaled(area.y, area.height, height, rows)
            return Area(x, y, across, down)
        if isinstance(self.settings.matte, str):
            return Area(0, 0, width, height)
        return aspect_area(width, height, self.settings.matte, picture.pixel_aspect)

    def correct(
        self, picture: TaggedPicture, area: Area, mask: Image | None, out: Picture | None = None
    ) -> TaggedPicture:
        """Return the result for a reduced picture, whose pixels are spared if `out` is given."""
        out = picture.samples if out is None else out
        with collecting_warnings() if self.quiet else nullcontext():
            self._compensator(
                picture.samples,
                out=out,
                pixel_aspect=picture.pixel_aspect,
                premultiplied=picture.premultiplied,
                area=area,
                mask=mask,
            )
        record = self.tag or carried_tag(picture.record)
        result = replace(picture, display=self.settings.output_display, record=record)
        return (
            replace(result, planes=out) if isinstance(out, Planar) else replace(result, pixels=out)
        )

    def enlarge(self, picture: TaggedPicture) -> TaggedPicture:
        """Return a corrected picture at its new size, if `reduce` has not given it that."""
        return resize(picture, self.scale.size_for(picture)) if self.scale else picture

    def stand_in(self, picture: TaggedPicture) -> TaggedPicture:
        """Return a blank with the size and the tag of the result, for planning an output."""
        picture = self.enlarge(picture)
        blank = np.broadcast_to(np.zeros((), picture.pixels.dtype), picture.pixels.shape)
        record = self.tag or carried_tag(picture.record)
        return replace(picture, pixels=blank, layout=None, record=record)

    def framed(self, picture: TaggedPicture, area: Area | None = None) -> Settings:
        """Return the settings with the angles that this picture has on the two screens."""
        area = area or self.area_of(picture)
        return self.settings.framed(*picture.size, picture.pixel_aspect, area)

    def least_share(self, picture: TaggedPicture) -> float:
        """Return the smallest part of a frame that the matte is known to leave."""
        areas = (self.matte and self.matte.areas) or [self.area_of(picture)]
        return min(area.width * area.height for area in areas) / math.prod(picture.size)


def _scaled(start: int, length: int, new: int, old: int) -> tuple[int, int]:
    first = min(round(start * new / old), new - 1)
    return first, max(round((start + length) * new / old) - first, 1)
