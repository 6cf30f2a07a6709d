"""Bring a picture's samples to a type and an alpha convention that a format has."""

import numpy as np

from screenmatch.errors import warn
from screenmatch.media.colour_tags.scene import check_integers
from screenmatch.media.picture import TaggedPicture, straight_pixels
from screenmatch.media.stills.formats import Format
from screenmatch.media.stills.layout import Layout, retyped
from screenmatch.method.arrays import Image, full_scale

__all__ = ["depth_of", "keeps_premultiplied", "note_clipping", "rounded", "samples_for"]


def keeps_premultiplied(still: TaggedPicture, form: Format) -> bool:
    """Say whether the file's colour will be multiplied by alpha."""
    return form.name == "openexr" or (form.name == "tiff" and still.premultiplied)


def depth_of(still: TaggedPicture, layout: Layout | None) -> int:
    """Return the bits of the source's integers, even if the picture has become floats since."""
    return _integer_bits(still, layout) or still.depth


def samples_for(still: TaggedPicture, layout: Layout | None, form: Format) -> Image:
    """Return the samples to write, and note what they lose."""
    pixels, target = still.pixels, _type_for(still, layout, form)
    if pixels.shape[2] == 4 and not form.alpha:
        warn(f"{form.title} has no alpha, so it is left out.")
        pixels = pixels[..., :3]
    elif pixels.shape[2] == 4 and not keeps_premultiplied(still, form):
        pixels = straight_pixels(still)
    elif pixels.shape[2] == 4 and not still.premultiplied:
        pixels = np.divide(pixels, full_scale(pixels.dtype), dtype=np.float32)
        pixels[..., :3] *= pixels[..., 3:]
    if target.startswith("uint"):
        check_integers(still, form.title, was_float=not _integer_bits(still, layout))
    if pixels.dtype != target and target.startswith("uint"):
        if still.display.transfer == "linear" and target == "uint8":
            warn(f"linear light bands in {form.title}'s integers. Consider --out-display srgb.")
        elif target == "uint8" and depth_of(still, layout) > 8:
            warn(f"{form.title} holds 8 bits, fewer than the input has.")
        note_clipping(pixels, form)
    return np.ascontiguousarray(retyped(pixels, target))


def note_clipping(pixels: Image, form: Format) -> None:
    """Warn if integers will not hold these values."""
    if pixels.dtype.kind == "f" and np.fmax.reduce(pixels, axis=None) > 1.02:
        warn(f"values above white are clipped in {form.title}; EXR keeps them.")


def rounded(data: Image, bits: int) -> Image:
    """Return 16-bit samples rounded to fewer bits, since writers just drop the low ones."""
    if data.dtype != np.uint16 or not 8 < bits < 16:
        return data
    spare, result = 16 - bits, np.empty_like(data)
    for start in range(0, len(data), 32):  # a few rows at a time stay in the cache
        source, rows = data[start : start + 32], result[start : start + 32]
        # From a scale of 65535 to one of (2^bits − 1) × 2^spare.
        np.subtract(source, source >> bits, out=rows)
        rows += 1 << (spare - 1)
        rows &= 0xFFFF >> spare << spare
        rows |= rows >> bits
    return result


def _stored_type(layout: Layout) -> str:
    return str(layout.spec.channelformat(layout.place.colour[0]))


def _integer_bits(still: TaggedPicture, layout: Layout | None) -> int | None:
    if still.bits is None and layout and "int" in _stored_type(layout):
        return min(layout.bits, 16)
    return still.bits


def _type_for(still: TaggedPicture, layout: Layout | None, form: Format) -> str:
    # Video and rendered pictures arrive as floats, but have no more precision than they had.
    source = still.pixels.dtype.name
    if still.is_scene_linear and _integer_bits(still, layout):
        source = "float32"
    elif bits := _integer_bits(still, layout):
        source = "uint8" if bits <= 8 else "uint16"
    elif layout and _stored_type(layout) == "half":
        source = "float16"
    if source == "uint8":  # 8-bit DPX is legal, but few programs expect it
        return {"openexr": "float16", "dpx": "uint16"}.get(form.name, source)
    return source if source in form.types else form.types[-1]
