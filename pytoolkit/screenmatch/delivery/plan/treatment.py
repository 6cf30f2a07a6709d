"""What is done to each picture on its way to one output."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from screenmatch.compensator import Compensator
from screenmatch.delivery.plan.tags import carried_tag, check_uncorrected
from screenmatch.errors import ScreenmatchError
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.scaling import Scale, resize
from screenmatch.method.arrays import Image
from screenmatch.method.matte import Area
from screenmatch.method.settings import Settings

__all__ = ["Treatment"]


@dataclass(frozen=True)
class Treatment:
    """The finished settings of some frames of one output."""

    settings: Settings
    area: Area | None = None  # the film's matte
    size: tuple[int, int] = (0, 0)  # the width and height that `area` is for
    scale: Scale | None = None
    name: str = ""  # a digest of all that decides a frame, but for the input
    tag: str | None = None  # for the output's metadata; None keeps the input's
    takes_corrected: bool = True  # pictures, since it is asked to or it changes nothing

    @cached_property
    def _compensator(self) -> Compensator:
        return Compensator(self.settings)

    def check(self, picture: TaggedPicture) -> None:
        """Refuse a frame that is not like the first, or that would be corrected twice."""
        if not self.takes_corrected:
            check_uncorrected(picture)
        settings = self.settings
        width, height = picture.size
        if picture.display != settings.display:
            raise ScreenmatchError(
                f"{picture.label}: is {picture.display.name}, but the first frame is "
                f"{settings.display.name}. Replace it, or overrule the tags with --display."
            )
        if self.area and (width, height) != self.size:
            raise ScreenmatchError(
                f"{picture.label}: is {width} x {height}, but the matte is for "
                f"{self.size[0]} x {self.size[1]}. Replace it, or pass --matte none."
            )

    def reduce(self, picture: TaggedPicture) -> TaggedPicture:
        """Return the picture at its new size, if that leaves fewer pixels to correct."""
        if self.scale is None:
            return picture
        width, height = picture.size
        size = self.scale.size_for(picture)
        return resize(picture, size) if size.width * size.height <= width * height else picture

    def correct(self, picture: TaggedPicture, out: Image | None = None) -> TaggedPicture:
        """Return the result for a reduced picture, whose pixels are spared if `out` is given."""
        pixels = self._compensator(
            picture.pixels,
            out=picture.pixels if out is None else out,
            pixel_aspect=picture.pixel_aspect,
            premultiplied=picture.premultiplied,
            area=self._area_of(picture),
        )
        result = replace(
            picture,
            pixels=pixels,
            display=self.settings.output_display,
            record=self.tag or carried_tag(picture.record),
        )
        return resize(result, self.scale.size_for(result)) if self.scale else result

    def stand_in(self, picture: TaggedPicture) -> TaggedPicture:
        """Return a blank with the size and the tag of the result, for planning an output."""
        picture = resize(picture, self.scale.size_for(picture)) if self.scale else picture
        blank = np.broadcast_to(np.zeros((), picture.pixels.dtype), picture.pixels.shape)
        record = self.tag or carried_tag(picture.record)
        return replace(picture, pixels=blank, layout=None, record=record)

    def framed(self, picture: TaggedPicture) -> Settings:
        """Return the settings with the angles that this picture has on the two screens."""
        return self.settings.framed(*picture.size, picture.pixel_aspect, self._active_area(picture))

    def active_share(self, picture: TaggedPicture) -> float:
        (width, height), area = picture.size, self._active_area(picture)
        return area.width * area.height / (width * height)

    def _active_area(self, picture: TaggedPicture) -> Area:
        return self._area_of(picture) or self._compensator.active_area(
            picture.pixels, pixel_aspect=picture.pixel_aspect
        )

    def _area_of(self, picture: TaggedPicture) -> Area | None:
        width, height = picture.size
        if self.area is None:  # with the matte on auto, no frame may look for bars of its own
            return Area(0, 0, width, height) if self.settings.matte == "auto" else None
        x, across = _scaled(self.area.x, self.area.width, width, self.size[0])
        y, down = _scaled(self.area.y, self.area.height, height, self.size[1])
        return Area(x, y, across, down)


def _scaled(start: int, length: int, new: int, old: int) -> tuple[int, int]:
    first = min(round(start * new / old), new - 1)
    return first, max(round((start + length) * new / old) - first, 1)
