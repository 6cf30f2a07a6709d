"""Show LUTs and scene-referred pictures, made by OpenColorIO from its own ACES config."""

from functools import cache

import numpy as np
import PyOpenColorIO as ocio

from lut_sets import through
from pictures import photograph

STUDIO = "ocio://studio-config-latest"
REC709 = "Rec.1886 Rec.709 - Display"


@cache
def studio():
    return ocio.Config.CreateFromFile(STUDIO)


def rendered(pixels, space, display=REC709, view=None):
    transform = ocio.DisplayViewTransform(space, display, view or studio().getDefaultView(display))
    return through(studio().getProcessor(transform), pixels)


def scene(space="ACEScg", name="coffee", step=5):
    """Return a photograph as a scene's light, with highlights well above 1."""
    light = 3 * photograph(name)[::step, ::step] ** 3
    return through(studio().getProcessor("Linear Rec.709 (sRGB)", space), light)


@cache
def show_lut(size=17, form="iridas_cube"):
    """Return the text of the ACES view from ACEScct to Rec. 709."""
    baker = ocio.Baker()
    baker.setConfig(studio())
    baker.setFormat(form)
    baker.setInputSpace("ACEScct")
    baker.setDisplayView(REC709, studio().getDefaultView(REC709))
    baker.setCubeSize(size)
    return baker.bake()


def saved(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    ocio.ClearAllCaches()
    return path


def probes():
    return np.random.default_rng(0).uniform(-0.1, 1.1, (8, 16, 3)).astype(np.float32)
