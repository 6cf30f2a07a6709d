"""The Python interface: `compensate` for a picture, `Compensator` for many."""

import operator
import os
import warnings
from contextlib import suppress
from dataclasses import replace
from typing import TypedDict, Unpack, overload

import numpy as np

from screenmatch.errors import ScreenmatchError, ScreenmatchWarning
from screenmatch.fast_engine import FastEngine, convert
from screenmatch.method.arrays import Image, check_image, check_mask, full_scale
from screenmatch.method.frames import Engine, Frame, Stage
from screenmatch.method.matte import Area, aspect_area, find_area, matte_levels
from screenmatch.method.models import Model
from screenmatch.method.options import Options
from screenmatch.method.planar import Picture, Planar
from screenmatch.method.settings import Settings
from screenmatch.spec.displays import Display
from screenmatch.spec.parsing import number
from screenmatch.spec.screens import Screen
from screenmatch.spec.working_spaces import WorkingSpace

__all__ = ["Compensator", "compensate", "decode", "encode", "measure_pivot", "spatial"]

PIXEL_ASPECT_RANGE = (0.1, 10.0)


class FrameOptions(TypedDict, total=False):
    """What goes with each frame, for type checkers."""

    pixel_aspect: float
    premultiplied: bool
    area: Area | None
    mask: Image | None
    invert_mask: bool


class Compensator:
    """Applies one set of settings to any number of frames, reusing its memory.

    Give it a `Settings`, the options of `compensate`, or both. Threads may share one: each
    has its own scratch memory.

    >>> to_tv = Compensator(target="tv")
    >>> to_tv(np.zeros((9, 16, 3), np.uint8)).shape
    (9, 16, 3)
    """

    def __init__(self, settings: Settings | None = None, **options: Unpack[Options]) -> None:
        if settings is None:
            settings = Settings.create(**options)
        elif not isinstance(settings, Settings):
            raise ScreenmatchError(f"give options by keyword or as Settings, not {settings!r}.")
        elif options:
            settings = settings.replace(**options)
        self._settings = settings
        self._engine = _make_engine(settings)
        self._framed: tuple[object, Engine] = None, self._engine  # the last shape, and its engine

    @property
    def settings(self) -> Settings:
        return self._settings

    @overload
    def __call__(
        self, image: Picture, *, out: Image | None = None, **frame: Unpack[FrameOptions]
    ) -> Image: ...

    @overload
    def __call__(self, image: Picture, *, out: Planar, **frame: Unpack[FrameOptions]) -> Planar: ...

    def __call__(
        self,
        image: Picture,
        *,
        out: Picture | None = None,
        pixel_aspect: float = 1.0,
        premultiplied: bool = False,
        area: Area | None = None,
        mask: Image | None = None,
        invert_mask: bool = False,
    ) -> Picture:
        """Return the compensated frame. `area` is the active picture, in place of the matte.

        Either picture may be planes of Y′CbCr. The two then need only be of one size.
        """
        settings = self._settings
        frame = self._frame(image, pixel_aspect, premultiplied, area)
        if mask is not None:
            checked = check_mask(mask, *image.shape[:2])
            frame = replace(frame, mask=checked, invert_mask=bool(invert_mask))
        unbounded = settings.working_space or settings.display.transfer == "linear"
        if isinstance(image, np.ndarray) and image.dtype.kind == "f" and not unbounded:
            _warn_if_unscaled(image)
        if not isinstance(out, Planar):
            return self._run("whole", frame, out)
        self._engine_for(frame).run("whole", frame, out)
        return out

    def active_area(self, image: Picture, *, pixel_aspect: float = 1.0) -> Area:
        """Return the part of the frame that the matte leaves."""
        return self._frame(image, pixel_aspect).area

    def settings_for(
        self, image: Picture, *, pixel_aspect: float = 1.0, area: Area | None = None
    ) -> Settings:
        """Return the settings with the angles that this frame has on the two screens."""
        frame = self._frame(image, pixel_aspect, area=area)
        return self._settings.framed(image.shape[1], image.shape[0], frame.pixel_aspect, frame.area)

    def measure_pivot(
        self,
        image: Picture,
        *,
        pixel_aspect: float = 1.0,
        premultiplied: bool = False,
        area: Area | None = None,
    ) -> float:
        """Return the light level that this frame is compensated around."""
        return self._engine.pivot(self._frame(image, pixel_aspect, premultiplied, area))

    def encode(self, image: Image, *, pixel_aspect: float = 1.0) -> Image:
        """Steps 1 to 4: return the response of the whole frame, as floats with L, M, S in RGB."""
        if check_image(image).dtype != np.float64:
            image = np.divide(image, full_scale(image.dtype), dtype=np.float32)
        return self._run("encode", self._frame(image, pixel_aspect), None)

    def spatial(
        self,
        response: Image,
        *,
        out: Image | None = None,
        pixel_aspect: float = 1.0,
        premultiplied: bool = False,
        area: Area | None = None,
    ) -> Image:
        """Steps 5 and 6: return the filtered response."""
        return self._run("spatial", self._frame(response, pixel_aspect, premultiplied, area), out)

    def between(
        self,
        response: Image,
        *,
        out: Image | None = None,
        pixel_aspect: float = 1.0,
        premultiplied: bool = False,
        area: Area | None = None,
    ) -> Image:
        """As `spatial`, with protection: decoded, the result is that of the whole method."""
        self._need_fixed_pivot("between")
        if area is None and self._settings.matte == "auto":
            greys = np.array(matte_levels(self._settings.display)).repeat(3).reshape(1, 2, 3)
            self._engine.run("encode", Frame(greys, _whole(greys), 1.0, False), greys)
            black, bright = greys[0].max(axis=-1)
            area = find_area(check_image(response), (black, bright))
        return self._run("between", self._frame(response, pixel_aspect, premultiplied, area), out)

    def decode(self, response: Image, *, pixel_aspect: float = 1.0) -> Image:
        """Steps 7 and 8: return the code values of a response. The pivot must be a fixed one."""
        self._need_fixed_pivot("decode")
        return self._run("decode", self._frame(response, pixel_aspect), None)

    def _need_fixed_pivot(self, stage: Stage) -> None:
        if self._settings.fixed_pivot is None:
            raise ScreenmatchError(
                f"{stage} needs the pivot as a number, since a response does not carry it. "
                "Pass pivot=measure_pivot(image)."
            )

    def _frame(
        self,
        image: Picture,
        pixel_aspect: float = 1.0,
        premultiplied: bool = False,
        area: Area | None = None,
    ) -> Frame:
        height, width, _ = (image if isinstance(image, Planar) else check_image(image)).shape
        pixel_aspect = number("pixel aspect", pixel_aspect, *PIXEL_ASPECT_RANGE)
        matte = self._settings.matte
        if area is not None:
            area = _checked_area(area, width, height)
        elif matte == "auto":
            area = find_area(image, self._settings.input_space)
        elif matte == "none":
            area = _whole(image)
        else:
            area = aspect_area(width, height, float(matte), pixel_aspect)
        return Frame(image, area, pixel_aspect, bool(premultiplied))

    def _run(self, stage: Stage, frame: Frame, out: Image | None) -> Image:
        image = frame.pixels
        if stage != "whole" and (space := self._settings.working_space):
            raise ScreenmatchError(
                f"{stage} is a stage for a display's values. A picture in the working space "
                f"{space.name} needs the whole method: use compensate."
            )
        target = _blank(image) if out is None else _checked_out(out, image)
        engine = self._engine_for(frame)
        if stage in ("encode", "decode"):  # the matte decides the angles, but bars are coded too
            frame = replace(frame, area=_whole(image))
        engine.run(stage, frame, target)
        return target

    def _engine_for(self, frame: Frame) -> Engine:
        """Return an engine with the angles that this frame has on the screens."""
        if not self._settings.depends_on_shape:
            return self._engine
        height, width, _ = frame.pixels.shape
        shape = width, height, frame.pixel_aspect, frame.area
        known, engine = self._framed  # read once, since threads may share it
        if known != shape:
            engine = _make_engine(self._settings.framed(*shape))
            self._framed = shape, engine
        return engine


def compensate(
    image: Image,
    *,
    source: str | float | Screen = "cinema",
    target: str | float | Screen = "mobile",
    display: str | Display = "rec709",
    working_space: str | WorkingSpace | None = None,
    out_display: str | Display | None = None,
    peak: float = 1000.0,
    model: str | os.PathLike[str] | Model = "acuity",
    strength: float = 1.0,
    lightness: float = 1.0,
    colour: float = 1.0,
    tone: float = 1.0,
    framing: str | None = "auto",
    pivot: str | float = "auto",
    protect: bool = True,
    matte: str | float | None = "none",
    engine: str = "fast",
    threads: int | None = None,
    out: Image | None = None,
    pixel_aspect: float = 1.0,
    premultiplied: bool = False,
    mask: Image | None = None,
    invert_mask: bool = False,
) -> Image:
    """Return `image`, graded for the `source` screen, corrected to look the same on `target`.

    `image` holds a display's code values, or those of a `working_space`: H × W × 3 or × 4, in
    uint8, uint16, float16, float32 or float64, with any strides. The result has the same shape and
    type, and goes into `out` if that is given, which may be `image` itself. An H × W `mask` says
    how much of the change each pixel gets. Bad input raises `ScreenmatchError`.

    >>> compensate(np.full((9, 16, 3), 128, np.uint8), target="phone")[0, 0]
    array([128, 128, 128], dtype=uint8)
    """
    compensator = Compensator(
        source=source,
        target=target,
        display=display,
        working_space=working_space,
        out_display=out_display,
        peak=peak,
        model=model,
        strength=strength,
        lightness=lightness,
        colour=colour,
        tone=tone,
        framing=framing,
        pivot=pivot,
        protect=protect,
        matte=matte,
        engine=engine,
        threads=threads,
    )
    return compensator(
        image,
        out=out,
        pixel_aspect=pixel_aspect,
        premultiplied=premultiplied,
        mask=mask,
        invert_mask=invert_mask,
    )


def measure_pivot(image: Image, **options: Unpack[Options]) -> float:
    """Return the light level that `compensate` works around, given the same options."""
    return Compensator(**options).measure_pivot(image)


def encode(image: Image, **options: Unpack[Options]) -> Image:
    """Return the cone response of `image`; see `Compensator.encode`."""
    return Compensator(**options).encode(image)


def spatial(response: Image, *, pixel_aspect: float = 1.0, **options: Unpack[Options]) -> Image:
    """Return the filtered response; see `Compensator.spatial`."""
    return Compensator(**options).spatial(response, pixel_aspect=pixel_aspect)


def decode(response: Image, **options: Unpack[Options]) -> Image:
    """Return the code values of a response; see `Compensator.decode`."""
    return Compensator(**options).decode(response)


def _warn_if_unscaled(image: Image) -> None:
    """Values above white pass by, so floats that run to 255 would come back as they went in."""
    height, width, _ = image.shape
    with np.errstate(invalid="ignore"):
        beyond = image[:: height // 8 + 1, :: width // 8 + 1, :3] > 2
    if beyond.mean() > 0.5:
        message = "most of the image is far above white, and is left alone. Floats have white at 1."
        warnings.warn(message, ScreenmatchWarning, stacklevel=3)


def _blank(like: Picture) -> Image:
    return np.empty(like.shape, np.float32 if isinstance(like, Planar) else like.dtype)


def _checked_out(out: Image, image: Picture) -> Image:
    check_image(out, "out")
    if isinstance(image, np.ndarray) and (out.shape, out.dtype) != (image.shape, image.dtype):
        raise ScreenmatchError(
            f"out must match the image, {image.shape} {image.dtype}, not {out.shape} {out.dtype}."
        )
    if not out.flags.writeable:
        raise ScreenmatchError("out is read-only. Pass an array that can be written.")
    return out


def _checked_area(given: Area, width: int, height: int) -> Area:
    with suppress(TypeError):
        area = Area(*map(operator.index, given))
        if (
            0 <= area.x < area.x + area.width <= width
            and 0 <= area.y < area.y + area.height <= height
        ):
            return area
    raise ScreenmatchError(
        f"area must be x, y, width and height within the {width} x {height} frame, not {given!r}."
    )


def _whole(image: Picture) -> Area:
    return Area(0, 0, image.shape[1], image.shape[0])


def _make_engine(settings: Settings) -> Engine:
    if settings.engine == "fast":
        return FastEngine(settings)
    from screenmatch.method.reference_engine import ReferenceEngine  # slow to import

    return ReferenceEngine(settings, convert)
