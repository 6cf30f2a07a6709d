"""Planar Y'CbCr for the tests, and its conversions in NumPy, straight from ITU-T H.273."""

import numpy as np

from screenmatch.method.planar import Planar

HALVED = {"444": (False, False), "422": (False, True), "420": (True, True)}  # down, and across


def blank(height, width, chroma="420", bits=10, full_range=False, **more):
    sides = zip((height, width), HALVED[chroma], strict=True)
    small = [(side + 1) // 2 if halved else side for side, halved in sides]
    dtype = np.uint8 if bits == 8 else np.uint16
    planes = tuple(np.zeros(shape, dtype) for shape in ((height, width), small, small))
    return Planar(planes, bits, more.pop("weights", (0.2126, 0.0722)), full_range, **more)


def noise(*size, **coding):
    """Return a picture of any codes at all, most of which lie outside the gamut."""
    picture, rng = blank(*size, **coding), np.random.default_rng(0)
    for plane in picture.planes:
        plane[...] = rng.integers(0, 2**picture.bits, plane.shape)
    return picture


def decoded(picture):
    black, span, neutral, chroma_span = picture.levels
    kr, kb = picture.weights
    luma = (picture.planes[0] - float(black)) / span
    cb, cr = ((_enlarged(each, picture) - neutral) / chroma_span for each in picture.planes[1:])
    red, blue = luma + 2 * (1 - kr) * cr, luma + 2 * (1 - kb) * cb
    return np.stack([red, (luma - kr * red - kb * blue) / (1 - kr - kb), blue], axis=-1)


def encoded(rgb, like):
    """Return the planes that `like` should get, before they are rounded."""
    black, span, neutral, chroma_span = like.levels
    kr, kb = like.weights
    luma = rgb @ [kr, 1 - kr - kb, kb]
    cb, cr = (rgb[..., 2] - luma) / (2 - 2 * kb), (rgb[..., 0] - luma) / (2 - 2 * kr)
    chroma = (neutral + chroma_span * _reduced(each, like) for each in (cb, cr))
    return [each.clip(0, 2**like.bits - 1) for each in (black + span * luma, *chroma)]


def _halved_axes(picture):
    sides = zip(picture.planes[0].shape, picture.planes[1].shape, strict=True)
    for axis, (full, small) in enumerate(sides):
        if small < full:
            yield axis, full, small, picture.centred[1 - axis]


def _enlarged(plane, picture):
    plane = plane.astype(float)
    for axis, full, _, centred in _halved_axes(picture):
        pixels = np.arange(full)
        place = pixels // 2 if picture.reversible else (pixels - centred / 2) / 2
        low = np.floor(place).astype(int)
        share = np.expand_dims(place - low, 1 - axis)
        first, second = (plane.take(at, axis, mode="clip") for at in (low, low + 1))
        plane = first + share * (second - first)
    return plane


def _reduced(plane, picture):
    for axis, _, small, centred in _halved_axes(picture):
        taps = {0: 0.5, 1: 0.5} if picture.reversible or centred else {-1: 0.25, 0: 0.5, 1: 0.25}
        even = 2 * np.arange(small)
        plane = sum(w * plane.take(even + step, axis, mode="clip") for step, w in taps.items())
    return plane
