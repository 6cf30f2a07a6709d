"""LUT sets as a host meets them: files on disk, read by OpenColorIO."""

import json
import warnings
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
import PyOpenColorIO as ocio

import screenmatch
from screenmatch.luts import write_set
from screenmatch.method import scene

ROOT = Path(__file__).parents[1]
SHIPPED = {
    f"{source}_to_{target}_{display}": {
        "source": source,
        "target": target,
        "display": display,
        "model": "acuity",
    }
    for source, target, display in [
        ("cinema", "mobile", "rec709"),
        ("cinema", "phone", "rec709"),
        ("cinema", "tv", "rec709"),
        ("monitor", "mobile", "rec709"),
        ("monitor", "phone", "rec709"),
        ("cinema", "mobile", "p3-d65"),
    ]
}
INTERPOLATIONS = (ocio.INTERP_TETRAHEDRAL, ocio.INTERP_LINEAR)


class LutSet:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.manifest = json.loads((self.folder / "manifest.json").read_text())

    @classmethod
    def make(cls, directory, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", screenmatch.ScreenmatchWarning)
            return cls(write_set(directory, **options))

    def paths(self, key):
        names = self.manifest[key]
        return [self.folder / name for name in ([names] if isinstance(names, str) else names)]

    def apply(self, key, pixels, interpolation=INTERPOLATIONS[0]):
        for path in self.paths(key):
            pixels = through_file(path, pixels, interpolation)
        return pixels

    def chain(self, suffix, pixels, interpolation=INTERPOLATIONS[0], stage="between", **options):
        """Return pixels after the .cube chain, or with the suffix _clf after the CLF files."""
        response = self.apply(f"encode{suffix}", pixels, interpolation)
        moved = getattr(screenmatch.Compensator(**options), stage)(response)
        return self.apply(f"decode{suffix}", moved, interpolation)


def through(processor, pixels):
    result = np.array(pixels, np.float32, order="C")
    processor.getDefaultCPUProcessor().applyRGB(result)
    return result


def through_file(path, pixels, interpolation=INTERPOLATIONS[0]):
    with Path(path).open("rb") as file:
        if b"LUT_1D_SIZE" in file.read(1024):  # OpenColorIO warns of tetrahedral on a curve
            interpolation = ocio.INTERP_LINEAR
    transform = ocio.FileTransform(str(path), interpolation=interpolation)
    return through(ocio.Config.CreateRaw().getProcessor(transform), pixels)


def through_ffmpeg(path, pixels, is_curve=False):
    # One row, of whole vectors: the filter runs past the end of any other that PyAV hands it.
    count, height = pixels.size // 3, 1
    width = -(-count // 64) * 64
    row = np.resize(pixels, (height, width, 3))
    graph = av.filter.Graph()
    source = graph.add_buffer(width=width, height=height, format="gbrpf32le", time_base=Fraction(1))
    lut = graph.add("lut1d" if is_curve else "lut3d", file=str(path))
    graph.link_nodes(source, lut, graph.add("buffersink")).configure()
    graph.push(av.VideoFrame.from_ndarray(row, format="gbrpf32le"))
    return graph.pull().to_ndarray()[0, :count].reshape(pixels.shape)


def uniform(side=128):
    return np.random.default_rng(side).random((side, side, 3), np.float32)


def grey_ramp(count=1025):
    return np.linspace(np.zeros((1, 3)), np.ones((1, 3)), count, axis=1, dtype=np.float32)


def scene_behind(codes, space):
    """Return the values in a working space that its stand-in view shows as these codes."""
    black = np.full(codes.shape, space.curve.encode(0.0) if space.curve else 0.0)
    return scene.from_view(codes.astype(np.float64), black, space).astype(np.float32)
