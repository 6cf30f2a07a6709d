"""Pictures for the plugin, and the tolerances that its results are held to."""

import numpy as np

from pictures import photograph
from screenmatch.method.arrays import from_float, to_float

DEPTHS = (np.uint8, np.uint16, np.float16, np.float32)
LARGE = (300, 450)  # worth three threads
PREMULTIPLIED = {"ImageEffectPropPreMultiplication": "OfxImageAlphaPremultiplied"}


def picture(dtype=np.float32, channels=3, name="chelsea"):
    pixels = photograph(name)[::2, ::2]
    alpha = np.broadcast_to(np.linspace(0, 1, pixels.shape[1]), pixels.shape[:2])
    return from_float(np.dstack([pixels, alpha])[..., :channels], dtype)


def assert_same(found, expected):
    """To 1e-5 in floats, and one code in integers and halves."""
    assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
    if found.dtype == np.float32:
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-5)
    elif found.dtype == np.float16:
        np.testing.assert_allclose(to_float(found), to_float(expected), rtol=2**-10, atol=1e-5)
    else:
        assert np.abs(found.astype(int) - expected).max() <= 1
