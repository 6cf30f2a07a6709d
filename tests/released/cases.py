"""The requests whose answers release 0.1.0, commit fce6060, gave.

Each folder here holds one release's own work. Never make its files again to pass a test.
"""

import json
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio
import pytest
from PIL import Image

FILES = Path(__file__).parent / "0.1.0"
TEN_BIT_CODE = 1 / 1023

_SETTINGS = {
    "plain": {},
    "phone": {"target": "phone", "display": "srgb", "strength": 1.5},
    "larger": {"source": "mobile", "target": "monitor", "display": "gamma22"},
    "degrees": {"source": 30, "target": "55in@3m", "display": "display-p3", "pivot": 0.18},
    "median": {"display": "p3-dci", "pivot": "median", "protect": False},
    "matte": {"target": "tv", "display": "p3-d65", "matte": 2.39, "pixel_aspect": 1.2},
    "converted": {"display": "rec2020", "out_display": "rec709", "strength": 0.5},
    "pq": {"display": "rec2100-pq", "peak": 4000},
    "p3-pq": {"display": "p3-d65-pq"},
    "hlg": {"display": "rec2100-hlg"},
    "linear": {"display": "linear"},
}
RESULTS = {
    f"{model}_{name}": {"model": model, **options}
    for model in ("fitted", "paper")
    for name, options in _SETTINGS.items()
}

LUT_SETS = {
    "fitted": ["--model", "fitted", "--size", "9", "--format", "spi3d"],
    "paper": ["--model", "paper", "--size", "9", "--to", "tv", "--display", "p3-d65"],
}
LUT_PROBES = np.random.default_rng(0).random((48, 3)).astype(np.float32)

SEQUENCE = ["in/shot.####.png", "out/shot.####.png", "--model", "fitted", "--to", "phone"]
SEQUENCE += ["--display", "rec709"]

STUDIES = {
    "bars": [],
    "rings": ["--sets", "2"],
    "screen": ["--count", "4"],
    "natural": ["picture.png", "--model", "fitted"],
}


def lut_values(folder, probes):
    """Return what each LUT of a set makes of `probes`, by file name."""
    values = {}
    for path in sorted(folder.iterdir()):
        if path.suffix in (".cube", ".clf", ".spi3d"):
            values[path.name] = pixels = probes.copy()
            processor = ocio.Config.CreateRaw().getProcessor(ocio.FileTransform(str(path)))
            processor.getOptimizedCPUProcessor(ocio.OPTIMIZATION_NONE).applyRGB(pixels)
    return values


def stored(name):
    return json.loads((FILES / name).read_text(encoding="utf-8"))


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image).astype(np.float32) / 255


def assert_holds(new, old, where="", tolerance=1e-9):
    """A later release may add keys to a JSON file, but may change none."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{where}/{key} is gone"
            assert_holds(new[key], value, f"{where}/{key}", tolerance)
    else:
        assert new == (pytest.approx(old, abs=tolerance) if isinstance(old, float) else old), where
