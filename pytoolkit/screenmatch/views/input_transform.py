"""The show LUT and then the view, worked out for one input and applied to its pictures."""

import hashlib
import os
import threading
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import PyOpenColorIO as ocio

from screenmatch.errors import ScreenmatchError
from screenmatch.media.picture import TaggedPicture
from screenmatch.method.arrays import Image
from screenmatch.spec.displays import DISPLAYS, Display
from screenmatch.views import TransformOptions
from screenmatch.views.lut_files import chosen_lut
from screenmatch.views.operations import Operations
from screenmatch.views.rendering import Rendering

__all__ = ["InputTransform"]


@dataclass(frozen=True)
class _Settled:
    """A transform that knows its input. It is what a farm's workers get."""

    operations: Operations
    names: dict[str, str]
    display: Display
    peak: float | None
    display_note: str
    assumed: bool
    tags: str | None  # of the first picture, if they had a say
    threads: int | None

    def __call__(self, picture: TaggedPicture) -> TaggedPicture:
        if self.tags not in (None, _tags(picture)):
            raise ScreenmatchError(
                f"{picture.label}: is {_tags(picture)}, but the first frame is {self.tags}. "
                f"Replace it, or overrule the tags with "
                f"{'--ocio-input' if 'ocio' in self.names else '--display'}."
            )
        pixels = self.operations.apply(
            picture.pixels, premultiplied=picture.premultiplied, threads=self.threads
        )
        return self.tagged(picture, pixels)

    def tagged(self, picture: TaggedPicture, pixels: Image) -> TaggedPicture:
        return replace(
            picture,
            pixels=pixels,
            display=self.display,
            peak=self.peak,
            display_note=self.display_note,
            assumed=self.assumed,
            bits=None,
            colour_space=None,
        )

    def describe(self) -> dict[str, Any]:
        return {**self.names, "sha256": self.operations.sha256}


class InputTransform:
    """Checks the options at once, and settles what depends on tags at the first picture."""

    def __init__(
        self,
        source: Path,
        options: TransformOptions,
        display: Display | None,
        threads: int | None,
    ) -> None:
        self._source, self._options, self._display = source, options, display
        self._threads = threads
        self._lut = chosen_lut(options)
        renders = any(value is not None for key, value in options.items() if "ocio" in key)
        self._rendering = Rendering(options, display) if renders else None
        self._lock = threading.Lock()
        self._settled: _Settled | None = None
        self._first: tuple[bytes, TaggedPicture] | None = None

    def __call__(self, picture: TaggedPicture) -> TaggedPicture:
        """Return a new picture, in float32 and tagged for the display that it now refers to."""
        with self._lock:
            if self._settled is None:
                self._settled = self._settle(picture)
                if picture.number is not None:
                    self._first = _fingerprint(picture), self._settled(picture)
        # A film's first frame is read for the plan, and again for the output.
        if self._first and self._first[1].number == picture.number:
            fingerprint, rendered = self._first
            if fingerprint == _fingerprint(picture):
                return self._settled.tagged(picture, rendered.pixels.copy())
        return self._settled(picture)

    def __reduce__(self) -> tuple[Any, ...]:
        return replace, (self._ready(),)

    def describe(self) -> dict[str, Any]:
        """Return, ready for JSON, the names and a checksum of the arithmetic itself.

        So a record notices an edit to any LUT that the view uses, or another context variable.
        """
        return self._ready().describe()

    def arguments(self) -> list[str]:
        """Return the command-line words that ask for this transform."""
        options: dict[str, Any] = dict(self._options)
        given = {key: os.fspath(value) for key, value in options.items() if value is not None}
        return [word for key in given for word in (f"--{key.replace('_', '-')}", given[key])]

    def _ready(self) -> _Settled:
        assert self._settled, "read a picture first"
        return self._settled

    def _settle(self, picture: TaggedPicture) -> _Settled:
        steps, names, done, peak = [], {}, [], None
        if self._lut:
            steps.append(self._lut.transform)
            names["lut"] = self._lut.path.name
            if correction := self._options.get("lut_id"):
                names["lut_id"] = correction
            done.append(f"put through {self._lut.path.name}")
        if self._rendering:
            view = self._rendering.view(self._source, picture)
            steps.append(view.transform)
            peak = view.peak
            names |= view.names
            done.append(view.account)
            display, assumed, by_tags = view.display, view.assumed, view.by_tags
            why = "as given" if self._display else "from the OpenColorIO display"
        elif self._display:
            display, assumed, by_tags, why = self._display, False, False, "as given"
        else:
            # No file says what a LUT gives, and hardly any gives linear light.
            linear = picture.display.transfer == "linear"
            display = DISPLAYS["rec709"] if linear else picture.display
            assumed = by_tags = True
            why = "assumed for what the LUT gives: --display overrules that"
            if display.hdr or display.gamut.xyz_scale:  # which LUTs are often there to leave
                raise ScreenmatchError(
                    f"{picture.label}: is {display.name}, and nothing says whether the show LUT "
                    "keeps it so. Name what the LUT gives with --display."
                )
        note = f"Display: {display.name}, {why}. The input is first {', then '.join(done)}."
        tags = _tags(picture) if by_tags else None
        operations = Operations.of(ocio.GroupTransform(steps))
        return _Settled(operations, names, display, peak, note, assumed, tags, self._threads)


def _fingerprint(picture: TaggedPicture) -> bytes:
    return hashlib.sha256(np.ascontiguousarray(picture.pixels).data).digest()


def _tags(picture: TaggedPicture) -> str:
    return f"tagged {picture.colour_space!r}" if picture.colour_space else "untagged"
