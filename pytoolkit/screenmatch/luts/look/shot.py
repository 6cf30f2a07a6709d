"""What a set needs to know of its footage: the pivot, and pixels before and after the method."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from screenmatch.compensator import Compensator
from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.film_matte import find_film_matte
from screenmatch.media.footage import check_reading, locate, open_source, pick_frames
from screenmatch.media.frame_list import parse_frames, spread
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import Reading
from screenmatch.media.source import Source
from screenmatch.method.arrays import Floats, Image, full_scale
from screenmatch.method.matte import Area, black_level
from screenmatch.method.options import Options
from screenmatch.method.settings import EPSILON, Settings
from screenmatch.spec.displays import Display
from screenmatch.spec.working_spaces import WorkingSpace
from screenmatch.views import TransformOptions, make_transform

__all__ = ["Samples", "Shot", "measure_shot"]

FRAMES = 8
PIXELS = 80_000
THIN_BARS = 0.98  # of the height, that a few lines of blanking leave
PIVOT_DIGITS = 5  # few enough to type, and to be the same on every processor


@dataclass(frozen=True)
class Shot:
    """A still, a sequence or a video, or just its `frames`, such as "1001-1100"."""

    path: Path
    frames: str | None = None
    reading: Reading = field(default_factory=Reading)
    transform: TransformOptions = field(default_factory=lambda: TransformOptions())

    def open(self, space: Display | WorkingSpace | None) -> Source:
        """Return all of the footage, whatever `frames` says. None leaves `space` to the file."""
        place = locate(self.path)
        if isinstance(space, WorkingSpace):
            reading = replace(self.reading, working_space=space)
        else:
            named = place if isinstance(place, Path) else place.folder / place.name
            transform = make_transform(named, display=space, **self.transform)
            reading = replace(self.reading, display=space, transform=transform)
        source = open_source(place, reading)
        check_reading(source, self.reading)
        return source

    def announce(self, space: Display | WorkingSpace | None) -> Options:
        """Return the settings that the footage gives, having said what was left to the file."""
        first = next(self.stills(self.open(space), 1))
        if first.display_note and (space is None or first.assumed or self.transform):
            warn(first.display_note)
        stated = Options(peak=first.peak) if first.peak else Options()
        return stated if first.working_space else stated | Options(display=first.display)

    def stills(self, footage: Source, count: int) -> Iterator[TaggedPicture]:
        """Yield up to `count` of the shot's frames, evenly spread."""
        if self.frames is None:
            return pick_frames(footage, count, None)
        listed = parse_frames(self.frames)
        return pick_frames(footage, count, [listed[i] for i in spread(len(listed), count)])


@dataclass(frozen=True)
class Samples:
    """Pixels from all over the active picture of a few frames, as n × 3 colours from 0 to 1."""

    before: Floats
    after: Floats
    pivot: float
    frames: list[int]  # empty for a still
    area: Area  # the commonest
    aspect: float  # of that area, as it is shown
    mattes: set[float | None]  # the aspect that stands for each frame's bars, if it has any
    settings: Settings  # with the angles that it has on the two screens


def measure_shot(shot: Shot, settings: Settings) -> Samples:
    """Compensate a few frames as `screenmatch apply` would, holding one at a time."""
    compensator = Compensator(settings)
    pairs, pivots, numbers, areas = [], [], [], []
    for still, area in _matted(shot, compensator):
        # In floats, so that the result is not rounded to the file's depth.
        pixels = np.divide(still.pixels, full_scale(still.pixels.dtype), dtype=np.float32)
        pivots.append(
            compensator.measure_pivot(pixels, premultiplied=still.premultiplied, area=area)
        )
        before = _pick(area.of(pixels))
        compensator(
            pixels,
            out=pixels,
            pixel_aspect=still.pixel_aspect,
            premultiplied=still.premultiplied,
            area=area,
        )
        pairs.append(_straight(np.stack([before, _pick(area.of(pixels))], axis=1), still))
        numbers += [] if still.number is None else [still.number]
        areas.append(area)
    [(area, _)] = Counter(areas).most_common(1)
    pooled = np.concatenate(pairs)
    if not (pooled[:, 0] > black_level(settings.input_space)).any():
        raise ScreenmatchError(
            f"{shot.path}: is black wherever it was sampled, so there is nothing to measure. "
            "Choose other footage or other --frames."
        )
    pooled = pooled[_indices(len(pooled))]
    # The median, so that fades and flashes have no say.
    pivot = np.median([each for each in pivots if each > 1.001 * EPSILON] or EPSILON)
    return Samples(
        before=pooled[:, 0],
        after=pooled[:, 1],
        pivot=settings.fixed_pivot or float(f"{pivot:.{PIVOT_DIGITS}g}"),
        frames=numbers,
        area=area,
        aspect=area.width * still.pixel_aspect / area.height,
        mattes={_matte_of(still, each) for each in areas},
        settings=compensator.settings_for(pixels, pixel_aspect=still.pixel_aspect, area=area),
    )


def _matte_of(still: TaggedPicture, area: Area) -> float | None:
    """An aspect gives one pair of bars. Of two, the upper and lower count: they set the angle."""
    width, height = still.size
    if (area.width, area.height) == (width, height):
        return None
    kept = width if area.height < THIN_BARS * height else area.width
    return kept * still.pixel_aspect / area.height


def _matted(shot: Shot, compensator: Compensator) -> Iterator[tuple[TaggedPicture, Area]]:
    """Yield the frames, each with its active picture."""
    settings = compensator.settings
    footage = shot.open(settings.input_space)
    size, matte = None, None
    for still in shot.stills(footage, FRAMES):
        if size not in (None, still.size):
            raise ScreenmatchError(
                f"{still.label}: is {still.size[0]} x {still.size[1]}, unlike the frames before "
                "it. Replace it, or choose other --frames."
            )
        size = still.size
        if settings.matte == "auto":
            matte = matte or find_film_matte(footage, still)
            yield still, matte.area_in(still)
        else:
            yield still, compensator.active_area(still.pixels, pixel_aspect=still.pixel_aspect)


def _indices(total: int) -> Image:
    """Return one index from each of up to PIXELS equal runs, at offsets that form no pattern."""
    count = min(total, PIXELS)
    runs = np.arange(count)
    return np.asarray((runs + runs * (5**0.5 - 1) / 2 % 1) * (total / max(count, 1)), np.intp)


def _pick(picture: Image) -> Floats:
    height, width, _ = picture.shape
    return np.asarray(picture[np.divmod(_indices(height * width), width)], np.float64)


def _straight(pairs: Floats, still: TaggedPicture) -> Floats:
    """Return the colours of n × 2 pixels, without those that the method leaves as they came."""
    colours = pairs[..., :3]
    if still.premultiplied and pairs.shape[-1] == 4:
        with np.errstate(all="ignore"):
            colours = colours / pairs[..., 3:]
    return np.clip(colours[np.isfinite(colours).all(axis=(1, 2))], 0, 1)
