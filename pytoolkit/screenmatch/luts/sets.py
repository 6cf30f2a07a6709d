"""From a user's request to folders, or one file, on disk."""

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Integral
from pathlib import Path
from typing import Any, Self, TypedDict, Unpack

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import check_output, write_text
from screenmatch.luts.baking import Subject, bake_one_look, bake_set, look_file, set_name
from screenmatch.luts.choices import DEFAULT_PIVOT, FORMATS, LEVELS, SIZE_RANGE, Form
from screenmatch.luts.folder import MANIFEST, check_folder, write_folder
from screenmatch.luts.look.shot import Shot, measure_shot
from screenmatch.media.reading import Reading
from screenmatch.method.options import Options, read_option
from screenmatch.method.settings import Settings
from screenmatch.spec.displays import Display
from screenmatch.spec.parsing import choose
from screenmatch.spec.screens import WIDE
from screenmatch.views import TransformOptions
from screenmatch.views.lut_files import read_lut

__all__ = ["Request", "SetOptions", "names_a_look", "write_look", "write_set"]

_EXTENSIONS = {name: name for name in ("cube", *FORMATS)}


class FileOptions(TypedDict, total=False):
    """What is written, and what it is fitted to. `Request.create` has the defaults."""

    size: int | None
    formats: str | Iterable[str]
    levels: str
    aspect: str | float | None
    footage: str | os.PathLike[str] | None
    frames: str | None
    overwrite: bool


class SetOptions(FileOptions, Options, TransformOptions, total=False):
    """Those, the method's options, and those that turn the footage into display values."""


@dataclass(frozen=True)
class Request:
    """What the sets of one command share, checked."""

    output: Path  # the folder that holds the sets, or the file of a look alone
    one_look: bool
    form: Form
    aspect: float | None
    footage: Shot | None
    overwrite: bool

    @classmethod
    def create(
        cls,
        output: str | os.PathLike[str],
        *,
        one_look: bool,
        reading: Reading,
        transform: TransformOptions,
        size: int | None = None,
        formats: str | Iterable[str] = (),
        levels: str = "full",
        aspect: str | float | None = None,
        footage: str | os.PathLike[str] | None = None,
        frames: str | None = None,
        overwrite: bool = False,
    ) -> Self:
        path, lut = Path(output), transform.get("lut")
        _check_footage_options(footage is not None, frames, reading, transform)
        form = Form(
            _read_size(size),
            _read_formats(formats),
            choose("levels", levels, {name: name for name in LEVELS}) == "legal",
            None if lut is None else read_lut(lut),
        )
        if one_look and (not names_a_look(path) or set(form.formats) - {_extension(path)}):
            raise ScreenmatchError(
                f"{path}: one look is one file, whose extension gives its format: "
                f"{', '.join(_EXTENSIONS)}. For several formats, write a set into a folder."
            )
        if _extension(path) == "clf" and not path.is_dir():
            warn(f"{path} will be a folder, since CLF is written only as part of a set.")
        shot = None if footage is None else Shot(Path(footage), frames, reading, transform)
        return cls(path, one_look, form, _read_aspect(aspect), shot, overwrite)

    def plan(self, variants: Iterable[Options]) -> dict[Path, Settings]:
        """Return each output's path and settings, having refused whatever can be refused early."""
        planned: dict[Path, Settings] = {}
        displays: dict[Display | None, Display] = {}
        for options in variants:
            settings = Settings.create(**(Options(matte="auto") | options))
            if self.footage:
                given = settings.display if "display" in options else None
                if given not in displays:
                    displays[given] = self.footage.announce(given, options.get("peak"))
                settings = settings.replace(display=displays[given])
            else:
                settings = _with_fixed_pivot(settings, is_given="pivot" in options)
                if self.form.show and "display" not in options:
                    name = settings.display.name
                    warn(f"the show LUT is taken to give {name}. If it does not, add --display.")
            self._check(settings)
            name = set_name(settings)
            path = self.output if self.one_look else self.output / name
            if planned.setdefault(path, settings).describe() != settings.describe():
                raise ScreenmatchError(
                    f"{path}: can hold only one look. Name a folder to get a set for each."
                    if self.one_look
                    else f"two of the sets would be named {name}. Leave one out."
                )
            if self.one_look:
                self._spare_inputs([path])
                check_output(path, overwrite=self.overwrite)
            else:
                check_folder(path, look_file(name), overwrite=self.overwrite)
        return planned

    def write(self, path: Path, settings: Settings) -> dict[str, Any]:
        """Write one planned output, warn of its cautions and return its manifest."""
        subject = self._subject(settings)
        if self.one_look:
            text, manifest = bake_one_look(subject, self.form, _extension(path))
            write_text(path, text, overwrite=self.overwrite)
        else:
            files = bake_set(subject, self.form)
            self._spare_inputs(path / name for name in files)
            write_folder(path, files, overwrite=self.overwrite)
            manifest = json.loads(files[MANIFEST])
        for caution in manifest["cautions"]:
            warn(f"{path.name}: {caution}")
        return manifest

    def _subject(self, settings: Settings) -> Subject:
        aspect = self.aspect or WIDE
        if not self.footage:
            return Subject(settings, settings.framed(aspect, 1), aspect, None)
        samples = measure_shot(
            self.footage, settings.framed(aspect, 1) if self.aspect else settings
        )
        unframed, framed = (replace(s, pivot=samples.pivot) for s in (settings, samples.settings))
        return Subject(unframed, framed, self.aspect or samples.aspect, samples)

    def _check(self, settings: Settings) -> None:
        display = settings.display
        if settings.output_display != display:
            raise ScreenmatchError(
                "a LUT set cannot change the display. Convert in the host, after the set."
            )
        if display.gamut.xyz_scale:
            raise ScreenmatchError(
                f"a LUT set cannot be made for {display.name}, whose greys are not three equal "
                "codes. Make it for p3-d65 and put it before the conversion to X'Y'Z', or use "
                "`screenmatch apply`."
            )
        if self.form.legal and display.transfer == "linear":
            raise ScreenmatchError("linear light has no video levels. Leave out --levels legal.")
        if self.aspect and settings.framing_in_use == "height":
            warn("--aspect changes nothing while the framing is by height. Add --framing fit.")

    def _spare_inputs(self, outputs: Iterable[Path]) -> None:
        show = self.form.show
        for path in outputs:
            if show and path.exists() and path.samefile(show.path):
                raise ScreenmatchError(f"{path}: is the show LUT itself. Write somewhere else.")


def names_a_look(path: Path) -> bool:
    """Say whether a name is that of one LUT file, rather than of a folder for sets."""
    return _extension(path) in _EXTENSIONS and not path.is_dir()


def write_set(directory: str | os.PathLike[str], **options: Unpack[SetOptions]) -> Path:
    """Write one LUT set in a folder of its own under `directory`, and return that folder.

    `options` are those of `screenmatch luts`, with `source`, `target` and `formats`. The
    pivot is the model's own; for a model without one it is 0.1, or is measured from `footage`.
    Where the set falls short of its limits, a `ScreenmatchWarning` gives the figure.
    """
    return _write(directory, dict(options), one_look=False)


def write_look(path: str | os.PathLike[str], **options: Unpack[SetOptions]) -> Path:
    """Write only the look, in the format that the extension names. Keywords as `write_set`."""
    return _write(path, dict(options), one_look=True)


def _write(output: str | os.PathLike[str], options: Any, *, one_look: bool) -> Path:
    def take(kind: type) -> Any:
        given = {key: options.pop(key, None) for key in kind.__annotations__}
        return {key: value for key, value in given.items() if value is not None}

    transform, files = take(TransformOptions), take(FileOptions)
    request = Request.create(
        output, one_look=one_look, reading=Reading(), transform=transform, **files
    )
    [(path, settings)] = request.plan([options]).items()
    request.write(path, settings)
    return path


def _with_fixed_pivot(settings: Settings, *, is_given: bool) -> Settings:
    pivot = settings.fixed_pivot or (None if is_given else DEFAULT_PIVOT)
    if pivot is None:
        raise ScreenmatchError(
            f"a LUT cannot measure the pivot '{settings.pivot}'. "
            "Give a number such as 0.1, or --footage to measure it from."
        )
    return replace(settings, pivot=pivot)


def _check_footage_options(
    has_footage: bool, frames: str | None, reading: Reading, transform: TransformOptions
) -> None:
    renders = bool(transform.keys() - {"lut"})
    if renders and "lut" in transform:
        raise ScreenmatchError(
            "a show LUT is baked in, but an OpenColorIO view cannot be, so the two do not go "
            "together here. Leave out --lut or the --ocio options."
        )
    if has_footage:
        return
    if renders:
        raise ScreenmatchError(
            "the --ocio options render the footage, and the set goes after that view. Add "
            "--footage, or bake the view with ociobakelut and give it to --lut."
        )
    if frames is not None:
        raise ScreenmatchError("--frames chooses frames of the footage. Add --footage.")
    if reading != Reading():
        raise ScreenmatchError(
            "--matrix, --range, --progressive, --start-frame and --layer describe the footage. "
            "Add --footage."
        )


def _read_size(size: object) -> int | None:
    low, high = SIZE_RANGE
    if size is None:
        return None
    if not isinstance(size, Integral) or not low <= int(size) <= high:
        raise ScreenmatchError(
            f"size must be a whole number from {low} to {high}, not {size!r}. "
            "17, 33 and 65 are usual."
        )
    return int(size)


def _read_formats(formats: str | Iterable[str]) -> tuple[str, ...]:
    listed = [formats] if isinstance(formats, str) else formats
    chosen = {choose("format", name, _EXTENSIONS) for text in listed for name in text.split(",")}
    return tuple(name for name in FORMATS if name in chosen)


def _read_aspect(aspect: str | float | None) -> float | None:
    if aspect is None:
        return None
    try:
        return float(read_option("matte", aspect))  # which is typed in the same ways
    except ValueError:
        raise ScreenmatchError(
            f"aspect must be the picture's width over its height, from 0.1 to 10, such as 2.39 "
            f"or 9:16, not {aspect!r}."
        ) from None


def _extension(path: Path) -> str:
    return path.suffix[1:].lower()
