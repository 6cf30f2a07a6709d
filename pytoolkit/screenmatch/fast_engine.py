"""`engine="fast"`: hands pictures of any layout to the native engine."""

import os
import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from screenmatch import _engine
from screenmatch.errors import ScreenmatchError
from screenmatch.method.arrays import Image
from screenmatch.method.frames import Frame, Stage
from screenmatch.method.matte import Area
from screenmatch.method.planar import Picture, Planar
from screenmatch.method.settings import Settings

__all__ = ["FastEngine", "available_cores", "convert", "thread_worker", "to_rgb"]

_local = threading.local()


def available_cores() -> int:
    """Return the number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_worker() -> _engine.Worker:
    """Return the calling thread's native engine, which keeps its scratch memory between frames."""
    try:
        isa = _engine.default_isa()
    except ValueError as error:
        raise ScreenmatchError(str(error)) from error
    if getattr(_local, "isa", None) != isa:
        _local.worker, _local.isa = _engine.Worker(isa), isa
    worker: _engine.Worker = _local.worker
    return worker


class FastEngine:
    """The native engine, bound to one `Settings`."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._native = _engine.Settings(settings)
        self._threads = settings.threads or available_cores()

    def __reduce__(self) -> tuple[type["FastEngine"], tuple[Settings]]:
        return FastEngine, (self._settings,)

    def pivot(self, frame: Frame) -> float:
        native = _native(frame, _readable(frame.pixels))
        return thread_worker().pivot(self._native, native, self._threads)

    def run(self, stage: Stage, frame: Frame, out: Picture) -> None:
        native_stage = _engine.Stage.__members__[stage]

        def fill(source: Picture, target: Picture) -> None:
            native = _native(frame, source, target)
            thread_worker().run(native_stage, self._native, native, target, self._threads)

        _through_engine(frame.pixels, out, fill)


def convert(source: Picture, out: Picture, threads: int = 1) -> None:
    """Fill `out` with a picture of the same size, in its own type or Y′CbCr.

    Nothing is clipped but to the range of an integer. A source with no alpha gives an alpha of 1.
    """

    def fill(ready: Picture, target: Picture) -> None:
        thread_worker().copy(ready, target, 0, 0, threads)

    _through_engine(source, out, fill)


def to_rgb(source: Picture, area: Area | None = None) -> Image:
    """Return a picture, or a part of it, as float32 RGB."""
    x, y, width, height = area or (0, 0, source.shape[1], source.shape[0])
    rgb = np.empty((height, width, 3), np.float32)
    thread_worker().copy(_readable(source), rgb, x, y, 1)
    return rgb


def _through_engine(given: Picture, out: Picture, fill: Callable[[Picture, Picture], None]) -> None:
    """Call `fill` with a source and a target that the engine takes, and so fill `out`."""
    if given.shape[:2] != out.shape[:2]:
        raise ScreenmatchError(f"out must be of size {given.shape[:2]}, not {out.shape[:2]}.")
    source = _readable(given)
    if _overlaps_partly(source, out):
        source = _copied(source)
    if isinstance(out, Planar) or (_is_native(out) and _rows_apart(out)):
        fill(source, out)
        return
    double = out.dtype.type is np.float64
    target = np.empty(out.shape, np.float32 if double else out.dtype.type)
    fill(source, target)
    if double and isinstance(given, np.ndarray) and given.dtype.type is np.float64:
        # What the engine left alone keeps its full precision.
        target = np.where((target == source) | np.isnan(target), given, target)
    out[...] = target


def _native(frame: Frame, source: Picture, target: Picture | None = None) -> _engine.Frame:
    mask = frame.mask
    if mask is not None:
        # A mask may be a channel of the picture that is being written.
        shared = target is not None and _overlaps(mask, target)
        mask = _packed(mask) if shared or not _is_native(mask) else mask
    return _engine.Frame(
        source, frame.area, frame.pixel_aspect, frame.premultiplied, mask, frame.invert_mask
    )


def _readable(picture: Picture) -> Picture:
    """Return the picture, copied if need be into a type and a layout that the engine reads."""
    if all(map(_is_native, _arrays(picture))):
        return picture
    if isinstance(picture, Planar) or picture.dtype.type is not np.float64:
        return _copied(picture)
    with np.errstate(over="ignore", invalid="ignore"):
        single = picture.astype(np.float32, order="C")
    # A finite value must not turn into an infinity, which would count as black.
    overflowed = np.isinf(single)
    if overflowed.any():
        limit = np.finfo(np.float32).max
        np.clip(single, -limit, limit, out=single, where=overflowed & np.isfinite(picture))
    return single


def _arrays(picture: Picture) -> tuple[Image, ...]:
    return picture.planes if isinstance(picture, Planar) else (picture,)


def _packed(array: Image) -> Image:
    return array.astype(array.dtype.type, order="C")


def _copied(picture: Picture) -> Picture:
    if isinstance(picture, Planar):
        luma, blue, red = map(_packed, picture.planes)
        return replace(picture, planes=(luma, blue, red))
    return _packed(picture)


def _is_native(array: Image) -> bool:
    row = (array.shape[2] * array.itemsize,) if array.ndim == 3 else ()
    packed = array.strides[1:] == (*row, array.itemsize)
    return packed and array.dtype.isnative and array.dtype.type is not np.float64


def _rows_apart(image: Image) -> bool:
    return bool(abs(image.strides[0]) >= image.shape[1] * image.strides[1])


def _overlaps(first: Picture, second: Picture) -> bool:
    return any(np.may_share_memory(a, b) for a in _arrays(first) for b in _arrays(second))


def _overlaps_partly(source: Picture, out: Picture) -> bool:
    """Whether the two share memory in a way that the engine cannot work in."""
    same = _layout(source) == _layout(out)
    return _overlaps(source, out) and not (same and _rows_stand_alone(source, out))


def _layout(picture: Picture) -> list[tuple[object, ...]]:
    return [(each.ctypes.data, each.shape, each.strides) for each in _arrays(picture)]


def _rows_stand_alone(*pictures: Picture) -> bool:
    """Whether no row of chroma is filtered with its neighbours, which may be written already."""
    planars = (each for each in pictures if isinstance(each, Planar))
    return all(each.reversible or len(each.planes[1]) == each.shape[0] for each in planars)
