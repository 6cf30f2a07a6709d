"""From a user's request to folders, or one file, on disk."""

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from numbers import Integral
from pathlib import Path
from typing import Any, Self, TypedDict, Unpack

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import check_output, write_text
from screenmatch.luts.baking import Subject, bake_one_file, bake_set, has_look, main_files, set_name
from screenmatch.luts.choices import DEFAULT_PIVOT, FORMATS, LEVELS, SIZE_RANGE, Form
from screenmatch.luts.folder import MANIFEST, check_folder, write_folder
from screenmatch.luts.look.shot import Shot, measure_shot
from screenmatch.media.reading import Reading
from screenmatch.method.options import Options, read_option
from screenmatch.method.settings import Settings
from screenmatch.shaders.dctl import dctl_obstacle
from screenmatch.shaders.filters import framed_for
from screenmatch.spec.parsing import choose
from screenmatch.spec.screens import WIDE
from screenmatch.spec.working_spaces import WorkingSpace
from screenmatch.views import TransformOptions
from screenmatch.views.lut_files import chosen_lut

__all__ = ["Request", "SetOptions", "names_a_file", "write_look", "write_set"]

_EXTENSIONS = {name: name for name in ("cube", *FORMATS)}
_ONE_FILE = ("dctl", *_EXTENSIONS)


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

    output: Path  # the folder that holds the sets, or one DCTL or look
    one_file: bool
    form: Form
    aspect: float | None
    footage: Shot | None
    overwrite: bool

    @classmethod
    def create(
        cls,
        output: str | os.PathLike[str],
        *,
        one_file: bool,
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
        path = Path(output)
        _check_footage_options(footage is not None, frames, reading, transform)
        form = Form(
            _read_size(size),
            _read_formats(formats),
            choose("levels", levels, {name: name for name in LEVELS}) == "legal",
            chosen_lut(transform),
        )
        if one_file and _extension(path) == "dctl":
            _check_dctl_options(form, aspect)
        if one_file and (not names_a_file(path) or set(form.formats) - {_extension(path)}):
            raise ScreenmatchError(
                f"{path}: is one file, whose extension gives its format: "
                f"{', '.join(_ONE_FILE)}. For several formats, write a set into a folder."
            )
        if _extension(path) == "clf" and not path.is_dir():
            warn(f"{path} will be a folder, since CLF is written only as part of a set.")
        shot = None if footage is None else Shot(Path(footage), frames, reading, transform)
        return cls(path, one_file, form, _read_aspect(aspect), shot, overwrite)

    def plan(self, variants: Iterable[Options]) -> dict[Path, Settings]:
        """Return each output's path and settings, having refused whatever can be refused early."""
        planned: dict[Path, Settings] = {}
        stated = cache(self.footage.announce) if self.footage else None
        for options in variants:
            settings = Settings.create(**(Options(matte="auto") | options))
            if settings.working_space:
                self._check_scene(settings.working_space, "display" in options)
            if stated:
                is_given = settings.working_space or "display" in options
                said = stated(settings.input_space if is_given else None)
                settings = settings.replace(**(said | options))
            else:
                settings = _with_fixed_pivot(settings, is_given="pivot" in options)
                if self.form.show and "display" not in options:
                    name = settings.display.name
                    warn(f"the show LUT is taken to give {name}. If it does not, add --display.")
            self._check(settings)
            name = set_name(settings)
            path = self.output if self.one_file else self.output / name
            if planned.setdefault(path, settings).describe() != settings.describe():
                raise ScreenmatchError(
                    f"{path}: can hold only one correction. Name a folder to get a set for each."
                    if self.one_file
                    else f"two of the sets would be named {name}. Leave one out."
                )
            if self.one_file:
                self._spare_inputs([path])
                check_output(path, overwrite=self.overwrite)
            else:
                check_folder(path, main_files(name), overwrite=self.overwrite)
        return planned

    def write(self, path: Path, settings: Settings) -> dict[str, Any]:
        """Write one planned output, warn of its cautions and return its manifest."""
        subject = self._subject(settings)
        if self.one_file:
            text, manifest = bake_one_file(subject, self.form, _extension(path))
            write_text(path, text, overwrite=self.overwrite)
        else:
            files = bake_set(subject, self.form)
            self._spare_inputs(path / name for name in files)
            write_folder(path, files, overwrite=self.overwrite)
            manifest = json.loads(files[MANIFEST])
        for caution in manifest["cautions"]:
            warn(f"{path.name}: {caution}")
        if "dctl" in manifest and subject.samples:
            if len(subject.samples.mattes) > 1:
                warn(
                    f"{path.name}: the footage's bars change, so the DCTL has no matte. "
                    "Give --matte or --frames, or set Matte aspect shot by shot."
                )
            elif (matte := subject.for_gpus.matte) != settings.matte:
                warn(f"{path.name}: the footage has bars, so the DCTL's matte is {matte:.3g}.")
        return manifest

    def _subject(self, settings: Settings) -> Subject:
        aspect = self.aspect or WIDE
        if not self.footage:
            shown = aspect if isinstance(settings.matte, str) else settings.matte
            return Subject(settings, framed_for(settings, aspect), shown, None)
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
        writes_dctl = self.one_file and _extension(self.output) == "dctl"
        if self.one_file and not writes_dctl and not has_look(settings):
            raise ScreenmatchError(
                f"no LUT can hold {settings.input_space.name}, whose light goes far beyond 1. "
                "Write a .dctl, or choose a log space such as acescct."
            )
        if writes_dctl or not has_look(settings):
            # A pivot that is to be measured from footage will be a number by then.
            if reason := dctl_obstacle(replace(settings, pivot=DEFAULT_PIVOT)):
                raise ScreenmatchError(f"cannot make a DCTL: {reason}.")
        elif display.gamut.xyz_scale:
            raise ScreenmatchError(
                f"a LUT set cannot be made for {display.name}, whose greys are not three equal "
                "codes. Make it for p3-d65 and put it before the conversion to X'Y'Z', or write "
                "a .dctl."
            )
        if self.form.legal and display.transfer == "linear":
            raise ScreenmatchError("linear light has no video levels. Leave out --levels legal.")
        if self.aspect and settings.framing_in_use == "height":
            warn("--aspect changes nothing while the framing is by height. Add --framing fit.")

    def _check_scene(self, space: WorkingSpace, has_display: bool) -> None:
        if has_display or self.form.show or (self.footage and self.footage.transform):
            raise ScreenmatchError(
                f"in the working space {space.name} the picture is scene-referred and stays so, "
                "but --display, --lut and the --ocio options are for display values. "
                "Leave out one or the other."
            )

    def _spare_inputs(self, outputs: Iterable[Path]) -> None:
        show = self.form.show
        for path in outputs:
            if show and path.exists() and path.samefile(show.path):
                raise ScreenmatchError(f"{path}: is the show LUT itself. Write somewhere else.")


def names_a_file(path: Path) -> bool:
    """Say whether a name is that of one DCTL or look, rather than of a folder for sets."""
    return _extension(path) in _ONE_FILE and not path.is_dir()


def write_set(directory: str | os.PathLike[str], **options: Unpack[SetOptions]) -> Path:
    """Write one LUT set in a folder of its own under `directory`, and return that folder.

    `options` are those of `screenmatch luts`, with `source`, `target` and `formats`. The
    pivot is the model's own; for a model without one it is 0.1, or is measured from `footage`.
    Where the set falls short of its limits, a `ScreenmatchWarning` gives the figure.
    """
    return _write(directory, dict(options), one_file=False)


def write_look(path: str | os.PathLike[str], **options: Unpack[SetOptions]) -> Path:
    """Write one file: a .dctl, or the look in its extension's format. Keywords as `write_set`."""
    return _write(path, dict(options), one_file=True)


def _write(output: str | os.PathLike[str], options: Any, *, one_file: bool) -> Path:
    def take(kind: type) -> Any:
        given = {key: options.pop(key, None) for key in kind.__annotations__}
        return {key: value for key, value in given.items() if value is not None}

    transform, files = take(TransformOptions), take(FileOptions)
    request = Request.create(
        output, one_file=one_file, reading=Reading(), transform=transform, **files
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


def _check_dctl_options(form: Form, aspect: object) -> None:
    if form.show:
        raise ScreenmatchError(
            "a DCTL cannot hold a show LUT. Leave out --lut, and load the DCTL after that LUT."
        )
    if form != Form():
        raise ScreenmatchError(
            "--size, --format and --levels are for LUTs, and a DCTL is none. Leave them out."
        )
    if aspect is not None:
        raise ScreenmatchError(
            "a DCTL takes the picture's shape from the timeline. Leave out --aspect, and if the "
            "picture has bars, give its shape to --matte."
        )


def _check_footage_options(
    has_footage: bool, frames: str | None, reading: Reading, transform: TransformOptions
) -> None:
    renders = any(key.startswith("ocio") for key in transform)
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
