"""From a user's request to folders on disk."""

import json
import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Integral
from pathlib import Path
from typing import Any, Self, Unpack

from screenmatch.errors import ScreenmatchError, ScreenmatchWarning
from screenmatch.luts.baking import bake, look_file, set_name
from screenmatch.luts.choices import DEFAULT_PIVOT, DEFAULT_SIZE, FORMATS, SIZE_RANGE
from screenmatch.luts.folder import MANIFEST, check_folder, write_folder
from screenmatch.luts.shot import Shot, measure_shot
from screenmatch.media.reading import Reading
from screenmatch.method.settings import Options, Settings
from screenmatch.spec.displays import Display
from screenmatch.spec.parsing import choose

__all__ = ["Request", "write_set"]


@dataclass(frozen=True)
class Request:
    """What the sets of one command share, checked."""

    directory: Path
    size: int
    formats: tuple[str, ...]  # of the look, besides .cube
    footage: Shot | None
    overwrite: bool

    @classmethod
    def create(
        cls,
        directory: str | os.PathLike[str],
        size: int,
        formats: str | Iterable[str],
        footage: str | os.PathLike[str] | None,
        frames: str | None,
        overwrite: bool,
        reading: Reading,
    ) -> Self:
        low, high = SIZE_RANGE
        if not isinstance(size, Integral) or not low <= size <= high:
            raise ScreenmatchError(
                f"size must be a whole number from {low} to {high}, not {size!r}. "
                "17, 33 and 65 are usual."
            )
        if frames is not None and footage is None:
            raise ScreenmatchError("--frames chooses frames of the footage. Add --footage.")
        if reading != Reading() and footage is None:
            raise ScreenmatchError(
                "--matrix, --range, --progressive and --start-frame describe the footage. "
                "Add --footage."
            )
        known = {name: name for name in ("cube", *FORMATS)}
        listed = [formats] if isinstance(formats, str) else formats
        chosen = {choose("format", name, known) for text in listed for name in text.split(",")}
        others = tuple(name for name in FORMATS if name in chosen)
        shot = None if footage is None else Shot(Path(footage), frames, reading)
        return cls(Path(directory), int(size), others, shot, overwrite)

    def plan(self, variants: Iterable[Options]) -> dict[Path, Settings]:
        """Return each set's folder and settings, having refused whatever can be refused early."""
        defaults: Options = {"matte": "auto", "pivot": "auto" if self.footage else DEFAULT_PIVOT}
        planned: dict[Path, Settings] = {}
        displays: dict[Display | None, Display] = {}
        for options in variants:
            settings = Settings.create(**(defaults | options))
            if self.footage:
                given = settings.display if "display" in options else None
                if given not in displays:
                    displays[given] = _announce(self.footage, given)
                settings = settings.replace(display=displays[given])
            if isinstance(settings.pivot, str) and not self.footage:
                raise ScreenmatchError(
                    f"a LUT cannot measure the pivot '{settings.pivot}'. "
                    "Give a number such as 0.1, or --footage to measure it from."
                )
            if settings.output_display != settings.display:
                raise ScreenmatchError(
                    "a LUT set cannot change the display. Convert in the host, after the set."
                )
            name = set_name(settings)
            folder = self.directory / name
            if planned.setdefault(folder, settings).describe() != settings.describe():
                raise ScreenmatchError(f"two of the sets would be named {name}. Leave one out.")
            check_folder(folder, look_file(name), overwrite=self.overwrite)
        return planned

    def write(self, folder: Path, settings: Settings) -> dict[str, Any]:
        """Write one planned set, warn of its cautions and return its manifest."""
        samples = None
        if self.footage:
            samples = measure_shot(self.footage, settings)
            settings = replace(settings, pivot=samples.pivot)
        files = bake(settings, self.size, self.formats, samples)
        write_folder(folder, files, overwrite=self.overwrite)
        manifest: dict[str, Any] = json.loads(files[MANIFEST])
        for caution in manifest["cautions"]:
            warnings.warn(f"{folder.name}: {caution}", ScreenmatchWarning, stacklevel=3)
        return manifest


def _announce(footage: Shot, display: Display | None) -> Display:
    """Return the footage's display, having said so if anything about it was left to the file."""
    still = next(footage.stills(footage.open(display), 1))
    if still.display_note and (display is None or "assumed" in still.display_note):
        warnings.warn(still.display_note, ScreenmatchWarning, stacklevel=3)
    return still.display


def write_set(
    directory: str | os.PathLike[str],
    *,
    size: int = DEFAULT_SIZE,
    formats: str | Iterable[str] = (),
    footage: str | os.PathLike[str] | None = None,
    frames: str | None = None,
    overwrite: bool = False,
    **options: Unpack[Options],
) -> Path:
    """Write one LUT set in a folder of its own under `directory`, and return that folder.

    `options` are those of `compensate`. The pivot is 0.1, or is measured from `footage`.
    Where the set falls short of its limits, a `ScreenmatchWarning` gives the figure.
    """
    request = Request.create(directory, size, formats, footage, frames, overwrite, Reading())
    [(folder, settings)] = request.plan([options]).items()
    request.write(folder, settings)
    return folder
