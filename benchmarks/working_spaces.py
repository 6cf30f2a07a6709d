"""How much of the true correction a working space misses, seen through OpenColorIO's ACES views.

The truth is the correction of the viewed picture. Each scene is made from a photograph in two
ways: as its linear light, and as what the SDR view would show as that photograph.
"""

import sys
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from pictures import PHOTOGRAPHS, delta_e, photograph
from screenmatch import compensate
from screenmatch.method.arrays import Image

VIEWS = {
    "rec709": ("Rec.1886 Rec.709 - Display", "ACES 2.0 - SDR 100 nits (Rec.709)"),
    "rec2100-pq": ("Rec.2100-PQ - Display", "ACES 2.0 - HDR 1000 nits (P3 D65)"),
}
CONFIG = ocio.Config.CreateFromFile("ocio://studio-config-latest")
FORWARD, INVERSE = ocio.TRANSFORM_DIR_FORWARD, ocio.TRANSFORM_DIR_INVERSE


def through(pixels: Image, *steps: object) -> Image:
    result = np.array(pixels, np.float32, order="C")
    CONFIG.getProcessor(*steps).getDefaultCPUProcessor().applyRGB(result)
    return result


def errors(scene: Image, display: str) -> list[float]:
    """Return the mean ΔE00 from the truth of doing nothing, of each space, and of the sandwich."""
    view = VIEWS[display]
    shown = through(scene, "ACEScg", *view, FORWARD)
    true = compensate(shown, display=display)
    results = [shown]
    for space in ("ACEScg", "ACEScct"):
        corrected = compensate(through(scene, "ACEScg", space), working_space=space)
        results.append(through(corrected, space, *view, FORWARD))
    results.append(through(through(true, "ACEScg", *view, INVERSE), "ACEScg", *view, FORWARD))
    return [float(delta_e(each, true, display).mean()) for each in results]


def main() -> None:
    pictures = [photograph(name) for name in PHOTOGRAPHS]
    scenes = {
        "linear light": [through(p, "sRGB - Texture", "ACEScg") for p in pictures],
        "inverse view": [through(p, "ACEScg", *VIEWS["rec709"], INVERSE) for p in pictures],
    }
    print("Mean Delta E00 from the truth: uncorrected, ACEScg, ACEScct, sandwich; shares missed")
    for display in VIEWS:
        for kind, made in scenes.items():
            rows = np.array([errors(scene, display) for scene in made])
            means = " ".join(f"{each:.3f}" for each in rows.mean(axis=0))
            shares = " ".join(f"{each:.0%}" for each in rows[:, 1] / rows[:, 0])
            print(f"{display:11} {kind}  {means}  {shares}")


if __name__ == "__main__":
    main()
