"""RGB from a DPX's Y'CbCr samples. OpenImageIO's own conversion swaps and misscales them."""

import numpy as np

from screenmatch.errors import warn
from screenmatch.media.colour_tags.cicp import LUMA_WEIGHTS, untagged_matrix
from screenmatch.media.colour_tags.stated import ColourTags
from screenmatch.media.reading import MATRIX_CODES
from screenmatch.media.stills.layout import Part
from screenmatch.media.stills.library import spec_for
from screenmatch.method.arrays import Image, from_float, full_scale

__all__ = ["as_rgb"]

_BT709, _BT601, _BT2020 = (MATRIX_CODES[name] for name in ("bt709", "bt601", "bt2020"))
_MATRICES = {5: _BT709, 6: _BT709, 14: _BT2020} | dict.fromkeys(range(7, 11), _BT601)


def as_rgb(part: Part, colour: ColourTags) -> Part:
    """Return the part as RGB, at the levels that its luma has."""
    assert colour.dpx
    values = np.divide(part.data, full_scale(part.data.dtype), dtype=np.float32)
    if part.spec.channelnames[0] == "Cb":
        blue, luma, red, *alpha = np.moveaxis(values, -1, 0)
    else:  # pixels take turns to hold Cb and Cr, both of which lie on the first of the two
        chroma, luma, *alpha = np.moveaxis(values, -1, 0)
        blue, red = (_doubled(chroma[:, start::2], luma.shape[1]) for start in (0, 1))
    top = 2 ** part.spec.get_int_attribute("oiio:BitsPerSample", 8) - 1
    neutral, scale = (top + 1) / 2 / top, 219 / 224 if colour.video_levels else 1
    kr, kb = LUMA_WEIGHTS[_MATRICES.get(colour.dpx[0]) or _assumed_matrix(luma)]
    blue, red = ((each - neutral) * (2 - 2 * k) * scale for each, k in ((blue, kb), (red, kr)))
    green = -(kr * red + kb * blue) / (1 - kr - kb)
    pixels = from_float(np.dstack([luma + red, luma + green, luma + blue, *alpha]), "uint16")
    spec = spec_for(pixels)
    spec.extra_attribs = part.spec.extra_attribs
    return Part(spec, pixels)


def _doubled(chroma: Image, width: int) -> Image:
    padded = np.pad(chroma, [(0, 0), (0, 2)], mode="edge")
    between = (padded[:, :-1] + padded[:, 1:]) / 2
    return np.dstack([padded[:, :-1], between]).reshape(len(chroma), -1)[:, :width]


def _assumed_matrix(luma: Image) -> int:
    height, width = luma.shape
    matrix = untagged_matrix(width, height)
    name = "601" if matrix == _BT601 else "709"
    warn(f"the header names no Y'CbCr matrix, so Rec. {name} is assumed.")
    return matrix
