"""One matte for a whole sequence or video, so that no two frames are treated differently."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from screenmatch.media.picture import TaggedPicture
from screenmatch.method.arrays import Floats, full_scale
from screenmatch.method.matte import Area, black_level, find_area

__all__ = ["find_film_area"]

PICTURE_FILL = 0.4  # of an area that must be lit for it to be picture; titles light far less
BAR_FILL = 0.2  # of the bars that credits or subtitles may light


@dataclass(frozen=True)
class _Sample:
    rows: Floats  # the share of each that is lit
    columns: Floats
    area: Area

    @property
    def fill(self) -> float:
        """The share of its own area that is lit."""
        return float(self.rows.sum() * len(self.columns) / (self.area.width * self.area.height))


def find_film_area(frames: Iterable[TaggedPicture]) -> Area | None:
    """Return the active picture of these samples of a film, or None if it is the whole frame.

    A fade or a dark shot can only make the picture look smaller, so the largest wins. Text on
    black has no say. If any sample has picture in the bars, there are none: leaving picture
    uncorrected would show an edge, whereas correcting bars does little harm.
    """
    samples: list[_Sample] = []
    for frame in frames:
        samples.append(sample := _measure(frame))
        size = len(sample.rows), len(sample.columns)
        edges = (*sample.rows[[0, -1]], *sample.columns[[0, -1]])
        if size != (len(samples[0].rows), len(samples[0].columns)) or min(edges) > PICTURE_FILL:
            return None
    areas = [each.area for each in samples if each.fill >= PICTURE_FILL and any(each.area[:2])]
    if not areas:
        return None
    left, right = min(a.x for a in areas), max(a.x + a.width for a in areas)
    top, bottom = min(a.y for a in areas), max(a.y + a.height for a in areas)
    above = [_outside(each.rows, top, bottom) for each in samples]
    beside = [_outside(each.columns, left, right) for each in samples]
    if max(above) > BAR_FILL:
        top, bottom = 0, size[0]
    if max(beside) > BAR_FILL:
        left, right = 0, size[1]
    # A box with something around it most of the time was a logo in a dark film.
    logo = left and top and 2 * np.count_nonzero(np.add(above, beside)) > len(samples)
    return None if logo or not (left or top) else Area(left, top, right - left, bottom - top)


def _measure(frame: TaggedPicture) -> _Sample:
    pixels = frame.pixels
    above = pixels > np.float32(black_level(frame.display) * full_scale(pixels.dtype))
    lit = above[..., 0] | above[..., 1] | above[..., 2]
    rows = lit.mean(axis=1)
    # Subtitles and burnt-in timecode stand apart from the picture, which is the tallest lit band.
    bands = np.flatnonzero(np.diff(rows > 0, prepend=False, append=False)).reshape(-1, 2)
    if len(bands) > 1:
        start, stop = bands[np.diff(bands).argmax()]
        pixels = np.pad(pixels[start:stop], ((start, len(rows) - stop), (0, 0), (0, 0)))
    return _Sample(rows, lit.mean(axis=0), find_area(pixels, frame.display))


def _outside(shares: Floats, start: int, stop: int) -> float:
    bars = np.concatenate([shares[:start], shares[stop:]])
    return float(bars.mean()) if len(bars) else 0.0
