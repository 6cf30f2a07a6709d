"""What a model does to plain pictures that it should leave nearly alone, on its own two screens."""

import colorsys
from dataclasses import dataclass, replace
from itertools import product
from typing import Unpack

import numpy as np

from screenmatch.compensator import Compensator
from screenmatch.method import colorimetry
from screenmatch.method.arrays import Floats
from screenmatch.method.settings import Options, Settings
from screenmatch.research.published import POIRSON_WANDELL
from screenmatch.spec.screens import Screen

__all__ = ["PictureChecks", "check_pictures", "lamp_changes", "poirson_wandell_error"]

GLOW_PAIRS = 400
GLOW_DISTANCE = 0.5  # degrees from the edge, on the source screen
SKIN_SIZE = 2.0  # degrees
# Rec. 709 codes.
SKINS = ((0.76, 0.57, 0.47), (0.45, 0.32, 0.26))
WALLS = ((0.1, 0.2, 0.7), (0.1, 0.6, 0.2), (0.7, 0.1, 0.1), (0.8, 0.8, 0.1), (0.6, 0.1, 0.6))
LAMP_HUES = 24
LAMP_SATURATIONS = (0.3, 0.6, 0.9)  # and values, as HSV of the codes
LAMP_VALUES = (0.8, 0.95)
LAMP_SIZE = 5  # pixels across, in 540 rows
LAMP_GROUND = 0.05
_HEIGHT, _WIDTH = 360, 640


@dataclass(frozen=True)
class PictureChecks:
    """Harm to pictures, as ΔE00 unless it says otherwise. With no correction, each is 0."""

    glow: float  # away from an edge, for 99% of random pairs of colours
    worst_glow: float
    skin: float  # at the centre of a patch on a coloured wall
    hue: float  # degrees in CIELAB by which a small lamp turns
    pumping: float  # ten-bit codes a frame, far from a light that grows in a dark scene
    grey: float  # of a flat field


def check_pictures(**options: Unpack[Options]) -> PictureChecks:
    """Return the checks for these options, whose screens are the model's own unless given."""
    compensator = Compensator(_on_own_screens(options))
    glows = _glows(compensator)
    return PictureChecks(
        glow=float(np.percentile(glows, 99)),
        worst_glow=float(glows.max()),
        skin=_skin(compensator),
        hue=float(lamp_changes(**options)[0].max()),
        pumping=_pumping(compensator),
        grey=_grey(compensator),
    )


def lamp_changes(**options: Unpack[Options]) -> tuple[Floats, Floats]:
    """Return how small coloured lamps in the dark change, at their centres.

    That is each one's turn of hue in degrees, and the share of its saturation that it keeps.
    """
    settings = _on_own_screens(options)
    kinds = product(np.arange(LAMP_HUES) / LAMP_HUES, LAMP_SATURATIONS, LAMP_VALUES)
    lamps = np.array([colorsys.hsv_to_rgb(*kind) for kind in kinds]).reshape(9, -1, 3)
    cell = 540 // len(lamps)
    offsets = np.arange(cell) - cell // 2
    disc = np.hypot(offsets[:, None], offsets) <= LAMP_SIZE / 2
    lit = np.tile(disc, lamps.shape[:2])[..., None]
    frame = np.where(lit, lamps.repeat(cell, axis=0).repeat(cell, axis=1), LAMP_GROUND)
    shown = Compensator(settings)(frame)[cell // 2 :: cell, cell // 2 :: cell]
    before, after = (
        colorimetry.to_lab(each, settings.display) @ [0, 1, 1j] for each in (lamps, shown)
    )
    return np.abs(np.angle(after / before, deg=True)), _saturation(shown) / _saturation(lamps)


def poirson_wandell_error(**options: Unpack[Options]) -> float:
    """Return the RMS log error of the gains against Poirson and Wandell's colour matches.

    The picture is halved in size, so that bars of 1 and 2 cycles per degree become 2 and 4. The
    gain that they need is the ratio of the observer's two scale factors.
    """
    settings = _on_own_screens(options)
    angle = settings.source.angle
    # Unchecked: no picture is corrected, so the limit on a model's step has no say.
    halved = replace(settings, target=Screen("half", angle / 2))
    gains = halved.gains(np.array([1.0, 2.0]) * angle)
    needed = [np.divide(POIRSON_WANDELL[each], POIRSON_WANDELL[2 * each]) for each in (1, 2)]
    return float(np.sqrt(np.mean(np.log(gains / needed) ** 2)))


def _on_own_screens(options: Options) -> Settings:
    plain: Options = {"display": "rec709", "matte": "none", "framing": "height"}
    model = Settings.create(**(options | {"strength": 0})).model
    own: Options = {"source": model.source_angle, "target": model.source_angle * model.scale}
    return Settings.create(**(own | options | plain))


def _saturation(codes: Floats) -> Floats:
    return np.asarray(1 - codes.min(axis=-1) / codes.max(axis=-1))


def _degrees(count: int, settings: Settings) -> Floats:
    """Return how far each row or column lies from the middle."""
    return np.abs(np.arange(count) + 0.5 - count / 2) * settings.source.angle / _HEIGHT


def _glows(compensator: Compensator) -> Floats:
    """Return, for each pair, how far a colour near a straight edge is from itself further off."""
    settings = compensator.settings
    upper = (np.arange(_HEIGHT) < _HEIGHT // 2)[:, None, None]
    pairs = np.random.RandomState(0).uniform(0, 1, (GLOW_PAIRS, 2, 3))
    # The edge is level, so one column stands for the whole picture.
    columns = np.hstack([compensator(np.where(upper, *pair)) for pair in pairs])
    far = np.where(upper, columns[0], columns[-1])
    away = _degrees(_HEIGHT, settings) >= GLOW_DISTANCE
    return np.asarray(colorimetry.delta_e(columns[away], far[away], settings.display).max(axis=0))


def _skin(compensator: Compensator) -> float:
    settings = compensator.settings
    rows, columns = (_degrees(count, settings) < SKIN_SIZE / 2 for count in (_HEIGHT, _WIDTH))
    patch = np.outer(rows, columns)[..., None]
    centres = [
        [compensator(np.where(patch, skin, wall))[_HEIGHT // 2, _WIDTH // 2] for skin in SKINS]
        for wall in WALLS
    ]
    before = np.broadcast_to(SKINS, np.shape(centres))
    return float(colorimetry.delta_e(np.array(centres), before, settings.display).max())


def _pumping(compensator: Compensator) -> float:
    """Return the largest step of a small patch on black, as white spreads a column a frame."""
    frame = np.zeros((_HEIGHT // 2, _WIDTH // 2, 3), np.float32)
    frame[80:100, 290:310] = 0.6, 0.3, 0.2
    seen = []
    for edge in range(40):  # the first frames have the largest steps
        frame[:, :edge] = 0.95
        seen.append(compensator(frame)[90, 300])
    return float(1023 * np.abs(np.diff(seen, axis=0)).max())


def _grey(compensator: Compensator) -> float:
    greys = np.linspace(0, 1, 41)[:, None, None, None] * np.ones((1, 1, 3))
    results = np.array([compensator(grey) for grey in greys])
    return float(colorimetry.delta_e(results, greys, compensator.settings.display).max())
