"""A still, a sequence or a video that says how much of the correction each pixel gets."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count, repeat
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from screenmatch.errors import ScreenmatchError, collecting_warnings
from screenmatch.media.footage import open_source
from screenmatch.media.frame_list import Frames, brief_frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import Reading
from screenmatch.media.source import Source, SourceFrame
from screenmatch.method.arrays import full_scale
from screenmatch.spec.displays import DISPLAYS

__all__ = ["Mask"]

Weights = NDArray[np.float32]  # H × W, from 0 to 1

SHAPE_TOLERANCE = 0.01
_AS_STORED = Reading(DISPLAYS["rec709"])
_SAMPLES = 4  # frames in which alpha is looked for


@dataclass(frozen=True)
class Mask:
    """Its values are taken as they are stored, whatever its colour tags say."""

    source: Source
    start: int  # the number of the picture's first frame
    offset: int  # from the number of a picture's frame to that of its mask
    in_alpha: bool
    invert: bool
    _still: dict[tuple[int, int], Weights] = field(default_factory=dict, compare=False)  # by size

    @classmethod
    def open(
        cls, path: Path, film: Source, first: TaggedPicture, numbers: Frames | None, *, invert: bool
    ) -> Self:
        """Open the mask of a film, and refuse it unless it fits those `numbers`, or else all."""
        with collecting_warnings():  # of colour, which a mask has none of
            source = open_source(path, _AS_STORED)
            _check_shape(source.first(), first, path)
            in_alpha = any(map(_has_transparency, source.samples(_SAMPLES)))
        if source.kind == "still":
            return cls(source, 0, 0, in_alpha, invert)
        if film.kind == "still":
            raise ScreenmatchError(f"{path}: moves, but the picture is a still. Name one frame.")
        own, others = _numbers(source), _numbers(film, first.number)
        # Two sequences go by their numbers, if they share any. All else starts together.
        alike = source.kind == film.kind and own[0] <= others[-1] and others[0] <= own[-1]
        mask = cls(source, others[0], 0 if alike else own[0] - others[0], in_alpha, invert)
        if numbers or film.kind != "pipe":
            mask._check_length(numbers or others, own)
        return mask

    def __getstate__(self) -> dict[str, Any]:
        """A farm's workers read a still for themselves."""
        source = self.source.path if self.source.kind == "still" else self.source
        return vars(self) | {"source": source, "_still": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(path := state["source"], Path):
            with collecting_warnings():
                vars(self)["source"] = open_source(path, _AS_STORED)

    def files(self, numbers: Iterable[int]) -> Iterable[Path]:
        """Return the files of a sequence that go with these frames, or with none given, all."""
        if self.source.kind != "sequence":
            return ()
        own = [each + self.offset for each in numbers]
        return self.source.files(own or _numbers(self.source))

    def frames(self, numbers: Frames | None) -> Iterator[SourceFrame]:
        """Yield the mask of each of a picture's frames: those `numbers`, or all."""
        if self.source.kind == "still":
            yield from repeat(SourceFrame(0))
        elif self.source.kind == "sequence":
            yield from (SourceFrame(each + self.offset) for each in numbers or count(self.start))
        else:
            yield from self.source.frames(numbers and self._shifted(numbers))
            raise ScreenmatchError(f"{self.source.path}: ends before the picture. Lengthen it.")

    def weights(self, frame: SourceFrame, picture: TaggedPicture) -> Weights:
        """Return a frame of the mask at the picture's size, on any thread. Do not change it."""
        if self.source.kind == "still":
            if picture.size not in self._still:
                _check_shape(self.source.first(), picture, self.source.path)
                self._still[picture.size] = self._weights(self.source.first(), picture.size)
            return self._still[picture.size]
        with collecting_warnings():
            mask = self.source.picture(frame)
        _check_shape(mask, picture, mask.label)
        return self._weights(mask, picture.size)

    def _weights(self, mask: TaggedPicture, size: tuple[int, int]) -> Weights:
        pixels = mask.pixels
        if self.in_alpha and pixels.shape[2] == 4:
            stored = pixels[..., 3]
        else:
            stored = np.maximum(np.maximum(pixels[..., 0], pixels[..., 1]), pixels[..., 2])
        weights = np.divide(stored, full_scale(pixels.dtype), dtype=np.float32)
        weights = np.fmin(np.fmax(weights, 0, out=weights), 1, out=weights)  # and NaN is 0
        if mask.size != size:
            import PIL.Image

            resized = PIL.Image.fromarray(weights).resize(size, PIL.Image.Resampling.BILINEAR)
            weights = np.array(resized)
        # Rounding on the way here must not let any of the correction through.
        weights = np.round(weights, 6, out=weights)
        return np.asarray(1 - weights if self.invert else weights, np.float32)

    def _shifted(self, numbers: Frames) -> Frames:
        shift = self.offset
        return Frames(range(run.start + shift, run.stop + shift, run.step) for run in numbers.runs)

    def _check_length(self, numbers: Frames, own: Frames) -> None:
        wanted = self._shifted(numbers)
        if absent := [number for number in wanted if number not in own]:
            raise ScreenmatchError(
                f"{self.source.path}: has no frame {brief_frames(absent)}, to go with the "
                f"picture's {brief_frames(n - self.offset for n in absent)}. "
                "Give a mask for every frame, or one still for all."
            )


def _numbers(source: Source, first: int | None = None) -> Frames:
    """Return a film's frames. Of a pipe, only the first is known."""
    if source.kind == "video":
        assert source.video
        return Frames(source.video.spans(3600))
    return source.select(None).numbers or Frames.of([first or 0])


def _has_transparency(picture: TaggedPicture) -> bool:
    alpha = picture.pixels[..., 3:]
    return bool((alpha < 0.999 * full_scale(alpha.dtype)).any())


def _check_shape(mask: TaggedPicture, picture: TaggedPicture, name: object) -> None:
    (across, down), (width, height) = mask.size, picture.size
    stored = across * height / (down * width)
    shown = stored * mask.pixel_aspect / picture.pixel_aspect
    if min(abs(stored - 1), abs(shown - 1)) > SHAPE_TOLERANCE:
        raise ScreenmatchError(
            f"{name}: is {across} x {down}, which is not the shape of the picture, "
            f"{width} x {height}. Make the mask of the whole frame, with any bars."
        )
