"""The models on colour pictures, one channel at a time."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
from tqdm import tqdm

from screenmatch.errors import ScreenmatchError, ScreenmatchWarning
from screenmatch.method import colorimetry
from screenmatch.method.arrays import Floats, Image, check_image, to_float
from screenmatch.research.appearance.evolution import Solver
from screenmatch.research.appearance.grid import check_pixels
from screenmatch.research.appearance.models import Prediction, lhe, lhei, linear, linear_match
from screenmatch.research.appearance.parameter_file import default_parameters
from screenmatch.research.appearance.parameters import (
    LheiParameters,
    LheParameters,
    LinearParameters,
    Parameters,
)
from screenmatch.spec.displays import Display, parse_display
from screenmatch.spec.parsing import choose, number
from screenmatch.spec.screen_text import parse_screen
from screenmatch.spec.screens import Screen

__all__ = ["Appearance", "predict"]

_CHANNELS = {"rgb": "RGB", "cones": "LMS"}
_SLACK = 0.002  # half an 8-bit code


@dataclass(frozen=True, eq=False)
class Appearance:
    """What `predict` gives: H × W × 3 `pixels`, and each channel's prediction by its letter.

    `stimulus` is what the pixels compare with: the codes that came in, or, beside the responses
    of LHEI and M, the photoreceptors' response J₀.
    """

    pixels: Floats
    stimulus: Floats
    channels: dict[str, Prediction[Parameters]]


def predict(
    image: Image,
    model: str | Parameters = "lhei",
    *,
    source: str | float | Screen = "cinema",
    target: str | float | Screen | None = None,
    target_model: LinearParameters | None = None,
    display: str | Display = "rec709",
    channels: str = "rgb",
    pixel_aspect: float = 1.0,
    solver: Solver | None = None,
    progress: bool = False,
) -> Appearance:
    """Run a model on a picture of code values that fills the screen `source`. Alpha is ignored.

    LHE works on the codes, and the others on the light of each primary or CAT02 cone. With a
    `target` screen or a `target_model`, the result is the picture M_B⁻¹(M_A(I)), as codes.
    """
    check_pixels(*check_image(image).shape[:2])
    p = default_parameters(model) if isinstance(model, str) else model
    if not isinstance(p, Parameters):
        raise ScreenmatchError(f"model must be a name or parameters, not {model!r}.")
    display, letters = parse_display(display), choose("channel set", channels, _CHANNELS)
    matching = target is not None or target_model is not None
    if matching and not isinstance(p, LinearParameters):
        raise ScreenmatchError(f"{p.MODEL} has no inverse, so it takes no target. Use linear.")
    if matching and solver:
        raise ScreenmatchError("a match takes M's closed form. Leave out the solver's settings.")
    if isinstance(p, LheParameters) and letters != "RGB":
        raise ScreenmatchError("lhe works on the RGB code values, not on cones.")

    def density(screen: str | float | Screen) -> tuple[float, float]:
        down = len(image) / parse_screen(screen).angle
        return down, down / number("pixel aspect", pixel_aspect, 0.01, 100)

    values = to_float(image[..., :3])
    if not np.isfinite(values).all():
        raise ScreenmatchError("the picture holds NaN or infinity. Replace those pixels first.")
    if values.min() < -_SLACK or values.max() > 1 + _SLACK:
        message = "the picture holds values beyond 0 to 1, which the model sees clipped."
        warnings.warn(message, ScreenmatchWarning, stacklevel=2)
    code = np.clip(colorimetry.to_code(values, display), 0, 1)
    matrix = np.eye(3) if letters == "RGB" else colorimetry.cone_matrix(display)
    signed = code if isinstance(p, LheParameters) else colorimetry.eotf(code, display) @ matrix.T
    planes = np.moveaxis(np.maximum(signed, 0), -1, 0)

    found: dict[str, Prediction[Parameters]] = {}
    for letter, plane in zip(letters, planes, strict=True):
        if found and np.allclose(plane, planes[0], rtol=1e-12, atol=0):  # a grey picture
            found[letter] = found[letters[0]]
        else:
            found[letter] = _run(plane, density(source), p, solver, letter if progress else None)
    if matching:
        assert isinstance(p, LinearParameters)
        sizes = density(source), density(source if target is None else target)
        matched = np.dstack([linear_match(plane, *sizes, p, target_model) for plane in planes])
        light = np.maximum((matched + np.minimum(signed, 0)) @ np.linalg.inv(matrix).T, 0)
        shown = np.minimum(colorimetry.eotf_inverse(light, display), 1)
        return Appearance(colorimetry.from_code(shown, display), values, found)
    responses = np.dstack([each.response for each in found.values()])
    return Appearance(responses, np.dstack([each.start for each in found.values()]), found)


def _run(
    plane: Floats,
    density: tuple[float, float],
    p: Parameters,
    solver: Solver | None,
    label: str | None,
) -> Prediction[Parameters]:
    if isinstance(p, LinearParameters) and solver is None:
        return linear(plane, density, p)
    with _watched(solver or Solver(), label) as watched:
        if isinstance(p, LheParameters):
            return lhe(plane, density, p, solver=watched)
        if isinstance(p, LheiParameters):
            return lhei(plane, density, p, solver=watched)
        return linear(plane, density, p, solver=watched)


@contextmanager
def _watched(solver: Solver, label: str | None) -> Iterator[Solver]:
    with tqdm(desc=label, unit=" steps", leave=False, disable=None if label else True) as bar:

        def on_step(steps: int, residual: float, response: Floats) -> None:
            bar.set_postfix_str(f"residual {residual:.1e}", refresh=False)
            bar.update(steps - bar.n)
            if solver.on_step:
                solver.on_step(steps, residual, response)

        yield replace(solver, on_step=on_step)
