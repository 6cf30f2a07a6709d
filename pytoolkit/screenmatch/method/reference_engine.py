"""The reference, applied to frames as users hold them: types, alpha, mattes and bad pixels."""

import numpy as np
from numpy.typing import NDArray

from screenmatch.method import colorimetry, reference
from screenmatch.method.arrays import Floats, Image, from_float, to_float
from screenmatch.method.frames import Frame, Stage
from screenmatch.method.settings import Settings

__all__ = ["ReferenceEngine"]


class ReferenceEngine:
    """`engine="reference"`."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def pivot(self, frame: Frame) -> float:
        value, _, _ = _unpack(frame)
        code = colorimetry.to_code(frame.area.of(value), self._settings.display)
        return reference.measure_pivot(
            reference.to_cones(code, self._settings), self._settings.pivot_in_use
        )

    def run(self, stage: Stage, frame: Frame, out: Image) -> None:
        settings = self._settings
        value, alpha, good = _unpack(frame)
        takes_code, gives_code = stage in ("whole", "encode"), stage in ("whole", "decode")
        before = colorimetry.to_code(value, settings.display) if takes_code else value
        after = before.copy()
        active = frame.area.of(after)
        active[...] = self._stage(stage, active, frame.pixel_aspect)

        converts = gives_code and settings.output_display.encoding != settings.display.encoding
        changed = good & (converts or takes_code != gives_code or after != before)
        if converts:
            after = reference.convert(after, settings)
        if gives_code:
            after = colorimetry.from_code(after, settings.output_display)
        result = frame.pixels.copy()
        np.copyto(result[..., :3], from_float(after * alpha, out.dtype), where=changed)
        out[...] = result

    def _stage(self, stage: Stage, values: Floats, pixel_aspect: float) -> Floats:
        settings = self._settings
        if stage == "encode":
            return reference.encode(values, settings)
        if stage == "decode":
            return reference.decode(values, float(settings.pivot_in_use), settings)
        if settings.largest_step == 0:
            return values
        if stage == "between":
            return reference.between(values, float(settings.pivot_in_use), settings, pixel_aspect)
        run = reference.spatial if stage == "spatial" else reference.compensate
        return run(values, settings, pixel_aspect)


def _unpack(frame: Frame) -> tuple[Floats, Floats | float, NDArray[np.bool_]]:
    """Return straight colour with bad pixels black, what it was divided by, and the good pixels."""
    pixels = to_float(frame.pixels)
    alpha = pixels[..., 3:] if frame.premultiplied and pixels.shape[2] == 4 else 1.0
    with np.errstate(all="ignore"):
        value = pixels[..., :3] / alpha
    good = np.isfinite(value).all(axis=-1, keepdims=True) & np.isfinite(alpha)
    return np.where(good, value, 0.0), np.where(good, alpha, 1.0), good
