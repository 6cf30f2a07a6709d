"""The reference, on frames as users hold them: types, alpha, mattes, masks and bad pixels."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from screenmatch.method import colorimetry, reference, scene
from screenmatch.method.arrays import Floats, Image, from_float, to_float
from screenmatch.method.frames import Frame, Stage
from screenmatch.method.planar import Picture, Planar
from screenmatch.method.settings import Settings

__all__ = ["ReferenceEngine"]


class ReferenceEngine:
    """`engine="reference"`."""

    def __init__(self, settings: Settings, convert: Callable[[Picture, Picture], None]) -> None:
        """`convert` fills its second picture from its first. Planes come and go through it."""
        self._settings, self._convert = settings, convert

    def pivot(self, frame: Frame) -> float:
        value, _, _ = _unpack(self._array(frame.pixels), frame.premultiplied)
        cones = reference.to_cones(self._to_code(frame.area.of(value)), self._settings)
        return reference.measure_pivot(cones, self._settings.pivot_in_use)

    def run(self, stage: Stage, frame: Frame, out: Picture) -> None:
        pixels = self._array(frame.pixels)
        value, alpha, good = _unpack(pixels, frame.premultiplied)
        after = self._whole(value, frame) if stage == "whole" else self._stage(stage, value, frame)
        result = to_float(pixels) if isinstance(out, Planar) else pixels.copy()
        changed = good & (after != value)
        np.copyto(result[..., :3], from_float(after * alpha, result.dtype), where=changed)
        if isinstance(out, Planar) or isinstance(frame.pixels, Planar):
            self._convert(result, out)
        else:
            out[...] = result

    def _array(self, picture: Picture) -> Image:
        if not isinstance(picture, Planar):
            return picture
        rgb = np.empty(picture.shape, np.float32)
        self._convert(picture, rgb)
        return rgb

    def _whole(self, value: Floats, frame: Frame) -> Floats:
        settings = self._settings
        before = self._to_code(value)
        after = self._in_area(reference.compensate, before, frame)
        if space := settings.working_space:
            moved = (after != before).any(axis=-1, keepdims=True)
            unchanged, corrected = (
                value,
                np.where(moved, scene.from_view(after, value, space), value),
            )
        elif settings.converts:
            unchanged, corrected = self._shown(before), self._shown(after)
        else:
            unchanged, corrected = value, np.where(after != before, self._shown(after), value)
        if frame.mask is None:
            return corrected
        share = _share(frame.mask, frame.invert_mask)
        return np.where(share < 1, unchanged + share * (corrected - unchanged), corrected)

    def _stage(self, stage: Stage, value: Floats, frame: Frame) -> Floats:
        settings = self._settings
        if stage == "encode":
            return reference.encode(self._to_code(value), settings)
        if stage == "spatial":
            return self._in_area(reference.spatial, value, frame)
        pivot = float(settings.pivot_in_use)
        if stage == "decode":
            return self._shown(reference.decode(value, pivot, settings))
        if settings.largest_step == 0:
            return value
        # Between the two, bars too need the response that decodes to what they were.
        code = reference.before_encode(value, pivot, settings)
        code = self._in_area(reference.compensate, code, frame)
        return reference.before_decode(code, pivot, settings)

    def _in_area(
        self, steps: Callable[[Floats, Settings, float], Floats], values: Floats, frame: Frame
    ) -> Floats:
        result = values.copy()
        if self._settings.largest_step != 0:
            active = frame.area.of(result)
            active[...] = steps(active, self._settings, frame.pixel_aspect)
        return result

    def _to_code(self, value: Floats) -> Floats:
        if space := self._settings.working_space:
            return scene.to_view(value, space)
        return colorimetry.to_code(value, self._settings.display)

    def _shown(self, code: Floats) -> Floats:
        """Return codes as the output display's values."""
        settings = self._settings
        converted = reference.convert(code, settings) if settings.converts else code
        return colorimetry.from_code(converted, settings.output_display)


def _share(mask: Image, invert: bool) -> Floats:
    """Return how much of the change each pixel gets. A mask's NaN counts as 0."""
    share: Floats = np.nan_to_num(to_float(mask)[..., None].clip(0, 1))
    return 1 - share if invert else share


def _unpack(image: Image, premultiplied: bool) -> tuple[Floats, Floats | float, NDArray[np.bool_]]:
    """Return straight colour with bad pixels black, what it was divided by, and the good pixels."""
    pixels = to_float(image)
    alpha = pixels[..., 3:] if premultiplied and pixels.shape[2] == 4 else 1.0
    with np.errstate(all="ignore"):
        value = pixels[..., :3] / alpha
    good = np.isfinite(value).all(axis=-1, keepdims=True) & np.isfinite(alpha)
    return np.where(good, value, 0.0), np.where(good, alpha, 1.0), good
