"""What the engine is measured against: a copy, a LUT, a blur between LUTs, another release."""

import subprocess
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache

import cv2
import numpy as np
import PyOpenColorIO as ocio

from screenmatch import Settings
from screenmatch.method import reference
from screenmatch.method.arrays import Floats, Image

Job = Callable[[], object]

LUT_SIZE = 33
WIDEST_BLUR = 4.0  # px; a wider Gaussian runs on a reduced picture, as a careful peer would run it
DEPTHS = {
    "uint8": ocio.BIT_DEPTH_UINT8,
    "uint16": ocio.BIT_DEPTH_UINT16,
    "float16": ocio.BIT_DEPTH_F16,
    "float32": ocio.BIT_DEPTH_F32,
}
# Corrects the frame once for each line that it reads, and answers with a line.
OTHER_RELEASE = """
import sys, numpy, screenmatch
image = numpy.load(sys.argv[1])
out, compensator = numpy.empty_like(image), screenmatch.Compensator(threads=int(sys.argv[2]))
for _ in sys.stdin:
    compensator(image, out=out)
    print(screenmatch.__version__, flush=True)
"""


@contextmanager
def other_release(python: str, image: Image, threads: int) -> Iterator[tuple[str, Job]]:
    """Yield the version that another interpreter has, and the job as that does it."""
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/frame.npy"
        np.save(path, image)
        command = [python, "-c", OTHER_RELEASE, path, str(threads)]
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        ) as child:

            def job() -> str:
                assert child.stdout is not None
                print(file=child.stdin, flush=True)
                return str(child.stdout.readline()).strip()

            yield job(), job


def copy(image: Image, out: Image, threads: int) -> Job:
    return _in_strips(lambda source, target: np.copyto(target, source), image, out, threads)


def one_lut(image: Image, out: Image, threads: int) -> Job:
    """OpenColorIO's CPU processor, applying the method's per-pixel part as one tetrahedral LUT."""
    settings = Settings.create(pivot=0.1)

    def look(rgb: Floats) -> Floats:
        return reference.decode(reference.encode(rgb, settings), 0.1, settings)

    return _lut(look, image, out, threads)


def pipeline(image: Image, out: Image, threads: int) -> Job:
    """OpenColorIO, OpenCV's Gaussians, OpenColorIO: with no protection."""
    settings = Settings.create()
    pivot, (height, width, _) = settings.fixed_pivot or 0.1, image.shape
    response = np.empty_like(image)
    encode = _lut(lambda rgb: reference.encode(rgb, settings), image, response, threads)
    decode = _lut(lambda j: reference.decode(j, pivot, settings), response, out, threads)
    gaussians = [_gaussians(settings, channel) for channel in range(3)]
    to_opponent = np.pad(reference.TO_OPPONENT, [(0, 0), (0, 1)]).astype(np.float32)
    from_opponent = np.pad(reference.FROM_OPPONENT, [(0, 1), (0, 0)]).astype(np.float32)

    def change(planes: Image, terms: list[tuple[float, float]]) -> Image:
        total = np.zeros_like(planes)
        for weight, heights in terms:
            sigma = heights * height
            shrink = max(int(sigma / WIDEST_BLUR), 1)
            small = cv2.resize(
                planes, (width // shrink, height // shrink), None, 0, 0, cv2.INTER_AREA
            )
            blurred = cv2.resize(cv2.GaussianBlur(small, (0, 0), sigma / shrink), (width, height))
            cv2.scaleAdd(blurred, weight, total, total)
        return total

    def run() -> None:
        cv2.setNumThreads(threads)
        encode()
        planes = cv2.split(cv2.transform(response, to_opponent))
        changes = [change(*each) for each in zip(planes, gaussians, strict=True)]
        cv2.add(response, cv2.transform(cv2.merge(changes), from_opponent), response)
        decode()

    return run


def _gaussians(settings: Settings, channel: int) -> list[tuple[float, float]]:
    """Return three weights, and widths in picture heights, that make a channel's gain less 1."""
    degrees = settings.model.channel_kernels[channel].sigmas[0]
    angles = [settings.source.angle, settings.target.angle, settings.target.angle / np.sqrt(2)]
    sigmas = degrees / np.array(angles)
    frequencies = np.linspace(0, 1 / sigmas[0], 200)
    curves = np.exp(-2 * (np.pi * np.outer(frequencies, sigmas)) ** 2)
    weights = np.linalg.lstsq(curves, settings.gains(frequencies)[:, channel] - 1)[0]
    return list(zip(weights.tolist(), sigmas.tolist(), strict=True))


def _lut(function: Callable[[Floats], Floats], image: Image, out: Image, threads: int) -> Job:
    lut = ocio.Lut3DTransform(gridSize=LUT_SIZE, interpolation=ocio.INTERP_TETRAHEDRAL)
    lut.setData(
        function(lut.getData().reshape(-1, 3).astype(np.float64)).astype(np.float32).ravel()
    )
    depth = DEPTHS[image.dtype.name]
    processor = ocio.Config.CreateRaw().getProcessor(lut)
    cpu = processor.getOptimizedCPUProcessor(depth, depth, ocio.OPTIMIZATION_DEFAULT)

    def describe(strip: Image) -> ocio.PackedImageDesc:
        height, width, channels = strip.shape
        return ocio.PackedImageDesc(strip, width, height, channels, depth, *strip.strides[::-1])

    return _in_strips(lambda a, b: cpu.apply(describe(a), describe(b)), image, out, threads)


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads)


def _in_strips(
    work: Callable[[Image, Image], object], image: Image, out: Image, threads: int
) -> Job:
    strips = np.array_split(image, threads), np.array_split(out, threads)
    return lambda: list(_pool(threads).map(work, *strips))
