"""Each shot's own matte.

Samples give a film's few areas, and the usual one at each point. A frame whose edges show takes
the area that they mark; a dark one takes the usual area, if that holds its picture. So a frame's
area does not depend on which other frames a job makes, or in what order.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import TYPE_CHECKING, Any, Self

from screenmatch.media.frame_list import Frames
from screenmatch.media.outline import SLACK, Extent, Luma, Outline
from screenmatch.media.picture import TaggedPicture, upright_view
from screenmatch.media.source import Source, SourceFrame
from screenmatch.method.matte import Area, find_area

if TYPE_CHECKING:
    from screenmatch.media.video.pictures import Decoded, VideoSource

__all__ = ["FilmMatte", "find_film_matte"]

SAMPLES = (5, 24)  # the fewest and the most
SAMPLED = 12  # frames for each sample, so that a short job spends little on them
FREE_PIXELS = 10_000_000  # that are read in no time, however short the film
SETTLED = 12  # frames after which a pipe's new area is a change of aspect, and no insert
# The common shapes of pictures. Another, inside a film's own bars, is taken for a dark scene.
ASPECTS = (0.5625, 0.8, 1, 1.33, 1.37, 1.43, 1.5, 1.66, 1.78, 1.85, 1.9, 2, 2.37)
ASPECT_TOLERANCE = 0.015  # so that 2.37 stands for 2.35 to 2.40
ASPECT_RANGE = (0.4, 2.9)  # of any other shape
LEAST_BOXED = 1.25  # a narrower shape with bars on all four sides is a doorway


@dataclass(frozen=True)
class FilmMatte:
    """The areas of one source. `find_film_matte` makes it."""

    width: int
    height: int
    pixel_aspect: float = 1.0
    areas: tuple[Area, ...] = ()  # that the samples show, the commonest first
    stretches: tuple[tuple[range, Area], ...] = ()  # in order, where another area is the usual one

    @classmethod
    def of(cls, samples: Sequence[tuple[int, Outline]], pixel_aspect: float = 1.0) -> Self:
        """Return the matte of the film that has these numbered frames, which are of one size."""
        width, height, _, _ = samples[0][1]
        bare = cls(width, height, pixel_aspect)
        film = replace(bare, areas=bare._ranked([outline for _, outline in samples]))
        chosen = ((n, film._choose(outline, film.usual), outline) for n, outline in samples)
        shown = [(number, area) for number, area, outline in chosen if _marks(outline, area)]
        return replace(film, stretches=tuple(film._stretches(shown)))

    @property
    def whole(self) -> Area:
        return Area(0, 0, self.width, self.height)

    @property
    def usual(self) -> Area:
        """The commonest area."""
        return self.areas[0] if self.areas else self.whole

    def describe(self) -> dict[str, Any] | None:
        """Return, ready for JSON, all that decides a frame's area besides the frame itself."""
        if self._known == (self.whole,):
            return None
        stretches = [[frames.start, frames.stop, *area] for frames, area in self.stretches]
        return {"areas": [list(area) for area in self._known], "stretches": stretches}

    def frames(self, source: Source, numbers: Frames | None) -> Iterator[SourceFrame]:
        """Yield the source's frames. Those that `area_of` is asked about must come from here."""
        return source.frames(numbers)

    def area_of(self, source: Source, frame: SourceFrame, picture: TaggedPicture | None) -> Area:
        """Return a frame's active picture, on any thread. A video needs no `picture`."""
        if source.video and frame.decoded:
            return self.choose(frame.number, _video_outline(source.video, frame.decoded))
        assert picture
        return self.area_in(picture)

    def area_in(self, picture: TaggedPicture) -> Area:
        """Return the active picture of a frame that the source has made into a picture."""
        return self.choose(picture.number or 0, _picture_outline(picture))

    def choose(self, number: int, outline: Outline) -> Area:
        """Return the area of the frame that has this number and this outline."""
        if outline[:2] != (self.width, self.height):  # the film says nothing about it
            return FilmMatte.of([(number, outline)], self.pixel_aspect).usual
        return self._choose(outline, self.likeliest(number))

    def likeliest(self, number: int) -> Area:
        """Return the area that the samples suggest for a frame."""
        return next((area for frames, area in self.stretches if number in frames), self.usual)

    @property
    def _known(self) -> tuple[Area, ...]:
        return tuple(dict.fromkeys([*self.areas, self.whole]))

    def _choose(self, outline: Outline, usual: Area) -> Area:
        known = (usual, *self._known)
        if fitting := [area for area in known if _fits(area, outline)]:
            return min(fitting, key=lambda area: _misfit(area, outline))
        if (own := _own_area(outline)) and self._is_credible(own, outline, self.areas):
            return own
        return next(area for area in known if _holds(area, outline))

    def _is_credible(self, area: Area, outline: Outline, others: Iterable[Area]) -> bool:
        """Tell bars that the film is not known to have from the edges of a dark scene."""
        aspect = area.width * self.pixel_aspect / area.height
        tolerance = ASPECT_TOLERANCE + 1 / min(area.width, area.height)
        standard = any(abs(aspect / each - 1) <= tolerance for each in ASPECTS)
        clear = outline.rows.paired and outline.columns.paired
        around = [other for other in others if other != self.whole and _contains(other, area)]
        if area.x and area.y:  # as archive footage is set inside a film's own bars
            shared = any(min(area.x - each.x, area.y - each.y) <= SLACK for each in around)
            return shared and standard and clear and aspect > LEAST_BOXED
        if around:
            return standard and clear
        return standard or (clear and ASPECT_RANGE[0] < aspect < ASPECT_RANGE[1])

    def _ranked(self, outlines: Sequence[Outline]) -> tuple[Area, ...]:
        """Return the credible areas that these frames show, the commonest first."""
        shown = [(area, each) for each in outlines if (area := _own_area(each))]
        counts: Counter[Area] = Counter()
        for area, count in Counter(area for area, _ in shown).most_common():
            counts[next((each for each in counts if _is_near(each, area)), area)] += count
        found: list[Area] = []
        for area in sorted(counts, key=lambda area: -area.width * area.height):
            # The film itself may have any shape, even a windowbox.
            rivals = (count for other, count in counts.items() if other != area)
            main = counts[area] > max(len(outlines) / 3, *rivals, 0)
            main &= not (area.x and area.y) or set(found) <= {self.whole}
            own = (each for other, each in shown if other == area)
            if main or any(self._is_credible(area, each, found) for each in own):
                found.append(area)
        return tuple(sorted(found, key=lambda area: (-counts[area], area.width * area.height)))

    def _stretches(self, shown: list[tuple[int, Area]]) -> Iterator[tuple[range, Area]]:
        """Yield the frames between samples that agree on an area other than the commonest."""
        runs = [(area, [n for n, _ in run]) for area, run in groupby(shown, lambda each: each[1])]
        for index, (area, numbers) in enumerate(runs):
            if area != self.usual and numbers[1:]:
                # A long part at either end goes on into the black beyond it. A slate does not.
                spare = 2 * max(b - a for a, b in pairwise(numbers))
                spare *= 4 * len(numbers) >= len(shown)
                start = numbers[0] - spare * (index == 0)
                yield range(start, numbers[-1] + 1 + spare * (index == len(runs) - 1)), area


@dataclass(frozen=True)
class _StillMatte(FilmMatte):
    def area_in(self, picture: TaggedPicture) -> Area:
        return self.usual


@dataclass(frozen=True)
class _PipeMatte(FilmMatte):
    """A pipe cannot be sampled, so what is usual is learnt from all the frames that came before."""

    _chosen: dict[int, Area] = field(default_factory=dict, compare=False)  # until it is asked for

    def describe(self) -> dict[str, Any] | None:
        return {"areas": "learnt"}

    def frames(self, source: Source, numbers: Frames | None) -> Iterator[SourceFrame]:
        assert source.video
        start = source.video.reading.start_frame
        every = numbers and Frames([range(min(start, numbers[0]), numbers[-1] + 1)])
        counts = Counter(dict.fromkeys(self.areas, 0))
        last, run, settled = None, 0, None
        for frame in source.frames(every):
            assert frame.decoded
            outline = _video_outline(source.video, frame.decoded)
            film = replace(self, areas=tuple(area for area, _ in counts.most_common(SAMPLES[1])))
            area = film._choose(outline, settled or film.usual)
            if _marks(outline, area):
                counts[area] += 1
                last, run = area, run + 1 if area == last else 1
                settled = area if run >= SETTLED else settled
            if numbers is None or frame.number in numbers:
                self._chosen[frame.number] = area
                yield frame

    def area_of(self, source: Source, frame: SourceFrame, picture: TaggedPicture | None) -> Area:
        return self._chosen.pop(frame.number)


def find_film_matte(source: Source, first: TaggedPicture) -> FilmMatte:
    """Sample the whole source, whatever part of it is to be rendered."""
    height, width, _ = first.pixels.shape
    if source.kind == "still":
        outline = first.outline
        area = FilmMatte.of([(0, outline)]).usual if outline else None
        area = area or find_area(first.pixels, first.space)
        return _StillMatte(width, height, first.pixel_aspect, (area,))
    wanted = max(source.select(None).count // SAMPLED, FREE_PIXELS // (width * height))
    count = min(max(wanted, SAMPLES[0]), SAMPLES[1])
    if video := source.video:
        samples = [(f.number, _video_outline(video, f)) for f in video.sample_frames(count)]
    else:
        pictures = source.samples(count, as_read=True)
        samples = [(each.number or 0, _picture_outline(each)) for each in pictures]
    alike = [each for each in samples if each[1][:2] == (width, height)]
    film = FilmMatte.of(alike or [(0, _picture_outline(first))], first.pixel_aspect)
    if source.kind == "pipe":
        return _PipeMatte(width, height, first.pixel_aspect, film.areas)
    return film


def _picture_outline(picture: TaggedPicture) -> Outline:
    return picture.outline or Luma.of(picture.pixels, picture.space).outline()


def _video_outline(video: "VideoSource", decoded: "Decoded") -> Outline:
    from screenmatch.media.video.planes import planar  # PyAV is slow to import

    frame, signal = decoded.frame, video.colour.signal
    planes = planar(frame, signal.sampling)
    planes = [planes[2], *planes[:2]] if signal.sampling.chroma == "rgb" else planes[:1]
    top, bottom, left, right = video.crop
    shown = (plane[top : frame.height - bottom, left : frame.width - right] for plane in planes)
    black, span = signal.levels
    upright = [upright_view(plane, video.orientation) for plane in shown]
    raw = video.reading.transform is not None
    return Luma(
        upright, video.reading.working_space or video.colour.display, black, span, raw
    ).outline()


def _own_area(outline: Outline) -> Area | None:
    """Return the area that a frame alone shows. Bars on one axis leave the other whole."""
    rows, columns = outline.rows.bars, outline.columns.bars
    if not ((rows and columns) or any(rows or columns or ())):
        return None
    (top, bottom), (left, right) = rows or (0, 0), columns or (0, 0)
    return Area(left, top, outline.width - left - right, outline.height - top - bottom)


def _axes(area: Area, outline: Outline) -> list[tuple[Extent, int, int]]:
    """Return, for each axis, the frame's extent and the area's two bars."""
    return [
        (outline.rows, area.y, outline.height - area.y - area.height),
        (outline.columns, area.x, outline.width - area.x - area.width),
    ]


def _holds(area: Area, outline: Outline) -> bool:
    return all(min(bars) <= each.room + each.slack for each, *bars in _axes(area, outline))


def _misfit(area: Area, outline: Outline) -> int:
    """Return the most lines by which the edges that show miss the area's."""
    shown = [(each.bars, a, b) for each, a, b in _axes(area, outline) if each.bars]
    return max((max(abs(bars[0] - a), abs(bars[1] - b)) for bars, a, b in shown), default=0)


def _fits(area: Area, outline: Outline) -> bool:
    slack = max((each.slack for each in outline[2:] if each.bars), default=0)
    return _holds(area, outline) and _misfit(area, outline) <= slack


def _marks(outline: Outline, area: Area) -> bool:
    """Say whether the frame's own edges show this area."""
    return _own_area(outline) is not None and _fits(area, outline)


def _is_near(area: Area, other: Area) -> bool:
    return _contains(area, other) and _contains(other, area)


def _contains(outer: Area, inner: Area) -> bool:
    return outer.x <= inner.x + SLACK and outer.y <= inner.y + SLACK
