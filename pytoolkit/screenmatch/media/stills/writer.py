"""Write a picture file through OpenImageIO, whole or not at all."""

import os
import shutil
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import atomic_output
from screenmatch.media.colour_tags.still_tags import erase, profile_of, tag_display, untag
from screenmatch.media.picture import TaggedPicture, straight_pixels
from screenmatch.media.stills.dpx import name_dpx, write_plain
from screenmatch.media.stills.formats import Format, format_for
from screenmatch.media.stills.jxl import add_metadata
from screenmatch.media.stills.layout import Layout, Part
from screenmatch.media.stills.reader import last_error, native_name
from screenmatch.media.stills.scratch import check_room, scratch_file
from screenmatch.media.timecode import exact_rate, pack_timecode
from screenmatch.method.arrays import Image, check_image, from_float, full_scale
from screenmatch.spec.displays import Display, parse_display

__all__ = ["write_picture", "write_still"]

_TYPE_NAMES = {"float16": "half", "float32": "float", "float64": "double"}
# What describes one format's storage, and would mislead another's writer.
_STORAGE_TAGS = (
    "(oiio|tiff|jpeg|jpegxl|png|webp|openexr|dpx):.*|compression|planarconfig|Orientation|"
    "[XY]Resolution|ResolutionUnit|PixelAspectRatio|screenWindow.*|name|type|version|chunkCount"
)


def write_picture(
    path: str | os.PathLike[str], pixels: Image, display: str | Display, *, overwrite: bool = False
) -> None:
    """Write a newly made picture, tagged with its display. Any alpha is straight."""
    write_still(
        Path(path), TaggedPicture(check_image(pixels), parse_display(display)), overwrite=overwrite
    )


def write_still(path: Path, still: TaggedPicture, *, overwrite: bool = False) -> None:
    """Write `still`. In the format that it came from, all else in the file is kept too."""
    form, layout = format_for(path), still.layout
    if max(still.pixels.shape[:2]) > form.max_side:
        raise ScreenmatchError(
            f"{path}: {form.title} holds at most {form.max_side} pixels on a side. Write a TIFF."
        )
    if layout and _can_restore(layout, still, form):
        parts = _restored(layout, still, form)
        if layout.header and still.display == layout.display:
            with atomic_output(path, overwrite=overwrite) as partial:
                write_plain(partial, layout.header, parts[0].data)
                name_dpx(partial, path.name)
            return
    else:
        parts = [_converted(still, form)]
    with atomic_output(path, overwrite=overwrite) as partial, scratch_file() as scratch:
        if form.name in ("jpeg", "webp"):  # whose writers would not live to tell
            check_room(scratch, 2 * parts[0].data.nbytes)
        _write(path, scratch, form, parts)
        check_room(scratch)
        if form.name == "dpx":
            name_dpx(scratch, path.name)
        elif form.name == "jpegxl" and layout and layout.boxes:
            add_metadata(scratch, layout.boxes)
        shutil.copyfile(scratch, partial)


def _can_restore(layout: Layout, still: TaggedPicture, form: Format) -> bool:
    if layout.kind != form.name:
        return False
    # OpenImageIO's DPX writer swaps the sides of a turned picture that its reader has swapped.
    if form.name == "dpx" and layout.orientation >= 5:
        return False
    # A grey file cannot take the RGB profile of a new display.
    return len(layout.colour) == 3 or still.display == layout.display or not form.icc


def _restored(layout: Layout, still: TaggedPicture, form: Format) -> list[Part]:
    layout.store(still.pixels)
    spec = layout.spec
    if still.display != layout.display:
        untag(spec)
        tag_display(spec, form, still.display)
    elif form.name == "dpx":
        spec.erase_attribute("oiio:ColorSpace")  # the reader's guess would replace dpx:Transfer
    erase(spec, "tiff:(ColorSpace|PhotometricInterpretation|BitsPerSample)")  # palettes
    spec.attribute("oiio:BitsPerSample", layout.bits)
    if form.name == "tiff" and spec.get_string_attribute("compression") not in ("none", "lzw"):
        spec.attribute("compression", "zip")
    _round_to_bits(layout.parts[layout.main].data, layout.bits)
    if len(layout.parts) > 1 or any("." in name for name in spec.channelnames):
        warn("only the file's main picture is compensated; other layers are copied as they are.")
    return layout.parts


def _converted(still: TaggedPicture, form: Format) -> Part:
    """Return the picture as it is seen, with the metadata that another format can take."""
    layout, pixels = still.layout, _pixels_for(still, form)
    height, width, channels = pixels.shape
    spec = oiio.ImageSpec(width, height, channels, _TYPE_NAMES.get(*[pixels.dtype.name] * 2))
    profile = b""
    if layout:
        spec.extra_attribs = layout.spec.extra_attribs
        erase(spec, _STORAGE_TAGS)
        untag(spec)
        if still.display == layout.display and len(layout.colour) == 3:
            profile = profile_of(layout.spec)
        kept = len(layout.colour) + (layout.alpha is not None)
        if len(layout.parts) > 1 or layout.spec.nchannels > kept:
            warn("extra channels and parts are kept only in the input's own format.")
        if (layout.kind == "jpegxl") != (form.name == "jpegxl"):
            warn("Exif and XMP are not carried between JPEG XL and other formats.")
        for name in ("XResolution", "YResolution", "ResolutionUnit"):
            if still.pixel_aspect == 1 and (value := layout.spec.getattribute(name)):
                spec.attribute(name, value)
    tag_display(spec, form, still.display, profile)
    if form.name == "dpx" and still.display.name != "rec709":
        warn(f"DPX has no tag for {still.display.name} that other programs read.")
    if still.pixel_aspect != 1:
        spec.attribute("PixelAspectRatio", float(still.pixel_aspect))
        if form.name in ("webp", "jpegxl"):
            warn(f"{form.title} cannot carry the pixel aspect of {still.pixel_aspect:.4g}.")
    if channels == 4 and form.name != "openexr" and not _keeps_premultiplied(still, form):
        spec.attribute("oiio:UnassociatedAlpha", 1)
    if form.name in ("dpx", "openexr"):
        _tag_time(spec, still)
    if form.name == "dpx":
        spec.attribute("oiio:Endian", "big")
        bits = next(each for each in (10, 12, 16) if each >= still.depth)
        spec.attribute("oiio:BitsPerSample", bits)
        pixels = pixels.copy()
        _round_to_bits(pixels, bits)
    return Part(spec, pixels)


def _keeps_premultiplied(still: TaggedPicture, form: Format) -> bool:
    return form.name == "openexr" or (form.name == "tiff" and still.premultiplied)


def _pixels_for(still: TaggedPicture, form: Format) -> Image:
    pixels = still.pixels
    # Video arrives as floats, but has no more precision than its integers had.
    source = pixels.dtype.name if still.bits is None else "uint8" if still.bits <= 8 else "uint16"
    target = source if source in form.types else form.types[-1]
    if source == "uint8":  # 8-bit DPX is legal, but few programs expect it
        target = {"openexr": "float16", "dpx": "uint16"}.get(form.name, target)
    if pixels.shape[2] == 4 and not form.alpha:
        warn(f"{form.title} has no alpha, so it is left out.")
        pixels = pixels[..., :3]
    elif pixels.shape[2] == 4 and not _keeps_premultiplied(still, form):
        pixels = straight_pixels(still)
    elif pixels.shape[2] == 4 and not still.premultiplied:
        pixels = np.divide(pixels, full_scale(pixels.dtype), dtype=np.float32)
        pixels[..., :3] *= pixels[..., 3:]
    if pixels.dtype != target:
        values = np.divide(pixels, full_scale(pixels.dtype), dtype=np.float32)
        if target.startswith("uint"):
            _note_losses(still, form, target, np.nan_to_num(values, copy=False))
        pixels = from_float(values, target)
    return np.ascontiguousarray(pixels)


def _note_losses(still: TaggedPicture, form: Format, target: str, values: Image) -> None:
    if still.display.transfer == "linear":
        warn(f"linear light bands in {form.title}'s integers. Consider --out-display srgb.")
    elif target == "uint8" and still.depth > 8:
        warn(f"{form.title} holds 8 bits, fewer than the input has.")
    if values.max() > 1.02:
        warn(f"values above white are clipped in {form.title}; EXR keeps them.")


def _tag_time(spec: oiio.ImageSpec, still: TaggedPicture) -> None:
    if still.timecode and (words := pack_timecode(still.timecode)):
        spec.attribute("smpte:TimeCode", oiio.TypeTimeCode, words)
    if still.rate:
        rate = exact_rate(still.rate)
        spec.attribute("FramesPerSecond", oiio.TypeRational, rate.as_integer_ratio())
        spec.attribute("dpx:FrameRate", float(rate))


def _round_to_bits(data: Image, bits: int) -> None:
    """Round 16-bit samples in place, since writers just drop the low bits."""
    if data.dtype != np.uint16 or not 8 < bits < 16:
        return
    spare = 16 - bits
    for start in range(0, len(data), 32):  # a few rows at a time stay in the cache
        rows = data[start : start + 32]
        rows -= rows >> bits  # from a scale of 65535 to one of (2^bits − 1) × 2^spare
        rows += 1 << (spare - 1)
        rows &= 0xFFFF >> spare << spare
        rows |= rows >> bits


def _write(path: Path, scratch: Path, form: Format, parts: list[Part]) -> None:
    file, name = oiio.ImageOutput.create(form.name), native_name(scratch)
    if file is None:
        raise ScreenmatchError(f"{path}: this OpenImageIO cannot write {form.title}. Try TIFF.")
    if form.compression:
        parts[0].spec.attribute("compression", form.compression)
    if form.name == "jpeg":
        parts[0].spec.attribute("jpeg:subsampling", "4:4:4")
    specs = tuple(part.spec for part in parts)
    good = file.open(name, specs) if len(specs) > 1 else file.open(name, specs[0])
    for index, part in enumerate(parts):
        good = good and (index == 0 or file.open(name, part.spec, "AppendSubimage"))
        good = good and file.write_image(part.data)
    good = file.close() and good
    detail = last_error(file).strip().partition("\n")[0].replace(str(scratch), path.name)
    if not good and form.name == "jpegxl" and (parts[0].data < 0).any():
        raise ScreenmatchError(
            f"{path}: libjxl cannot store these negative values without loss. Write an EXR."
        )
    if not good:
        raise ScreenmatchError(
            f"{path}: cannot write it ({detail}). Check the folder and its free space."
        )
