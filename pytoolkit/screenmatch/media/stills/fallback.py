"""Decode with Pillow the rare codings that OpenImageIO refuses or misreads."""

import warnings
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from screenmatch.media.stills.containers.header import Header
from screenmatch.method.arrays import Image

__all__ = ["decode_by_pillow"]


def decode_by_pillow(file: BinaryIO, header: Header) -> tuple[Image, int]:
    """Return an upright 8-bit picture, and its bits per sample. Any profile goes to `header`."""
    from PIL import Image as Pillow

    try:
        with warnings.catch_warnings(action="ignore"), Pillow.open(file) as picture:
            if profile := picture.info.get("icc_profile"):
                header.colour = replace(header.colour, profile=profile)
            mode = (
                picture.mode if picture.mode in ("L", "LA") else "RGB" + "A" * ("A" in picture.mode)
            )
            return np.atleast_3d(np.array(picture.convert(mode))), 8
    except OSError as error:
        raise ValueError(str(error)) from None
    except Pillow.DecompressionBombError:
        raise NotImplementedError("too large for its rare coding") from None
