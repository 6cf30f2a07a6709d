"""Write a picture file, whole or not at all."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import atomic_output
from screenmatch.media.colour_tags.hdr10 import measure_light
from screenmatch.media.colour_tags.tagging import tags_for
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.stills import attributes
from screenmatch.media.stills.carrying import Outcome, carried_credits, has_blocks
from screenmatch.media.stills.containers.header import Header
from screenmatch.media.stills.encoding import encode
from screenmatch.media.stills.formats import Format, format_for
from screenmatch.media.stills.layout import Layout, Part
from screenmatch.media.stills.library import erase, spec_for, text_of
from screenmatch.media.stills.metadata import xmp
from screenmatch.media.stills.metadata.exif import Density
from screenmatch.media.stills.samples import (
    depth_of,
    keeps_premultiplied,
    note_clipping,
    rounded,
    samples_for,
)
from screenmatch.media.timecode import exact_rate, pack_timecode
from screenmatch.method.arrays import Image, check_image, full_scale
from screenmatch.spec.displays import DISPLAYS, Display, parse_display

__all__ = ["write_picture", "write_still"]

_HOW_TO_STORE = "oiio:(BitsPerSample|UnassociatedAlpha)|compression|planarconfig|Orientation"
_TIFF_MODEL = "tiff:(ColorSpace|PhotometricInterpretation|BitsPerSample|Compression)"
_DPX_STORAGE = "ImageDescriptor|Packing|Encoding|EndOf.*|(Low|High).*|Transfer|Colorimetric"
_LOSSY = ("dwa", "b44")  # among EXR's compressions
_GREY_TOLERANCE = 0.004  # between the channels of a pixel that still counts as grey


def write_picture(
    path: str | os.PathLike[str], pixels: Image, display: str | Display, *, overwrite: bool = False
) -> None:
    """Write a newly made picture, tagged with its display. Any alpha is straight."""
    write_still(
        Path(path), TaggedPicture(check_image(pixels), parse_display(display)), overwrite=overwrite
    )


def write_still(
    path: Path, still: TaggedPicture, *, overwrite: bool = False, tidy: bool = True
) -> None:
    """Write `still` and its record. In the format that it came from, all else is kept too.

    Its layout is left as it is, so that several versions can be written from one reading.
    `tidy` is that of `atomic_output`.
    """
    form = format_for(path)
    layout = still.layout if isinstance(still.layout, Layout) else None
    if max(still.pixels.shape[:2]) > form.max_side:
        raise ScreenmatchError(
            f"{path}: {form.title} holds at most {form.max_side} pixels on a side. Write a TIFF."
        )
    if layout and _can_restore(layout, still, form):
        parts, header = _restored(layout, still, form)
    else:
        parts, header = _converted(layout, still, form)
    if layout:
        _note_lost(layout)
    if form.blocks and (space := header.colour.interop_id):
        packet = xmp.described(xmp.without(header.credits.xmp, xmp.SPACE), xmp.SPACE, space)
        header.credits = replace(header.credits, xmp=packet)
    _store_record(parts[header.part].spec, header, form, still.record)
    with atomic_output(path, overwrite=overwrite, tidy=tidy) as partial:
        encode(partial, path, form, parts, header)


def _is_retagged(layout: Layout, still: TaggedPicture) -> bool:
    return not layout.display or layout.display.encoding != still.display.encoding


def _can_restore(layout: Layout, still: TaggedPicture, form: Format) -> bool:
    if layout.kind != form.name or layout.shape != still.pixels.shape or layout.header.alpha:
        return False
    # OpenImageIO's DPX writer swaps the sides of a turned picture that its reader has swapped,
    # and cannot go back to Y'CbCr.
    ycbcr = layout.header.decoder == "ycbcr"
    if form.name == "dpx" and (layout.orientation >= 5 or ycbcr):
        return False
    # Grey JPEG XL can be written with neither an HDR tag nor alpha.
    if form.name == "jpegxl" and layout.grey and (still.display.hdr or layout.place.alpha):
        return False
    if still.is_scene_linear and layout.parts[layout.place.part].data.dtype.kind == "u":
        return False
    if not _is_retagged(layout, still):
        return True
    if layout.has_overscan and not still.working_space:  # else it would not match the new tag
        warn("overscan is left out, since it is not converted to the new display.")
        return False
    return not layout.grey or _stays_grey(still, form)


def _stays_grey(still: TaggedPicture, form: Format) -> bool:
    # A grey profile says nothing of primaries.
    plain = still.display.primaries == DISPLAYS["srgb"].primaries and not still.display.hdr
    spread = np.ptp(still.pixels[..., :3], axis=-1).max() / full_scale(still.pixels.dtype)
    return (plain or not form.blocks) and bool(spread <= _GREY_TOLERANCE)


def _restored(layout: Layout, still: TaggedPicture, form: Format) -> tuple[list[Part], Header]:
    """Return the file as it was, but for its picture."""
    retagged, source = _is_retagged(layout, still), layout.header
    # Of the tags that a new display gets, only DPX's can say that levels are video's.
    levels = layout.video_levels and (form.name == "dpx" or not retagged)
    colour = tags_for(still.space, form.name, grey=layout.grey) if retagged else source.colour
    if colour.hdr10.light and still.display.hdr:
        light = measure_light([still.pixels], still.display)
        colour = replace(colour, hdr10=colour.hdr10.holding(light))
    header = Header(
        colour=replace(colour, video_levels=levels),
        density=source.density,
        own=source.own,
        part=layout.place.part,
    )
    parts = [replace(part, spec=oiio.ImageSpec(part.spec)) for part in layout.parts]
    main = parts[header.part]
    if retagged and main.data.dtype.kind == "u" and not levels:
        note_clipping(still.pixels, form)
    main.data = rounded(layout.with_picture(still.pixels, video_levels=levels), layout.bits)
    if form.blocks:
        outcome = Outcome(layout.orientation, None, still.display if retagged else None, None)
        header.credits = carried_credits(layout, form, outcome)
        keep = f"{_HOW_TO_STORE}|tiff:RowsPerStrip" if form.name == "tiff" else "oiio:Unassoc.*"
        erase(main.spec, f"(?!(?:{keep})$).*")
    for part in parts if form.name == "tiff" else ():
        _store_plainly(part)
    if retagged or form.name != "openexr":
        _state_colour(parts, header, form)
    if form.name in ("tiff", "dpx"):
        main.spec.attribute("oiio:BitsPerSample", layout.bits)
    if layout.has_more and (len(parts) > 1 or any("." in n for n in main.spec.channelnames)):
        converted = retagged and not still.working_space
        kept = "as they are, in their old encoding" if converted else "as they are"
        if any(text_of(each.spec, "compression").startswith(_LOSSY) for each in parts):
            kept += ", but for the loss of being compressed again"
        warn(f"only the file's main picture is compensated; other layers are copied {kept}.")
    return parts, header


def _store_plainly(page: Part) -> None:
    """Say how a TIFF page is held now that it is decoded: no palette, Y'CbCr or fax coding."""
    spec = page.spec
    erase(spec, _TIFF_MODEL)
    if not 8 <= spec.get_int_attribute("oiio:BitsPerSample") <= 8 * page.data.itemsize:
        spec.erase_attribute("oiio:BitsPerSample")
    if spec.get_string_attribute("compression") not in ("none", "lzw"):
        spec.attribute("compression", "zip")


def _converted(
    layout: Layout | None, still: TaggedPicture, form: Format
) -> tuple[list[Part], Header]:
    """Return the picture as it is seen, with the metadata that the format can take."""
    pixels = samples_for(still, layout, form)
    spec, header = spec_for(pixels), Header(density=_density(layout, still))
    profile = b""
    if layout:
        _carry(layout, still, form, spec, header)
        profile = b"" if _is_retagged(layout, still) or layout.grey else layout.profile
        if layout.has_more:
            warn("extra channels and parts are kept only in the input's own format and size.")
    header.colour = tags_for(still.space, form.name, profile=profile)
    if still.pixel_aspect != 1 and form.name in ("webp", "jpegxl"):
        warn(f"{form.title} cannot carry the pixel aspect of {still.pixel_aspect:.4g}.")
    if pixels.shape[2] == 4 and not keeps_premultiplied(still, form):
        spec.attribute("oiio:UnassociatedAlpha", 1)
    if not form.blocks:
        spec.attribute("PixelAspectRatio", float(still.pixel_aspect))
        _tag_time(spec, still)
    if form.name == "dpx":
        spec.attribute("oiio:Endian", "big")
        bits = next(each for each in (10, 12, 16) if each >= depth_of(still, layout))
        spec.attribute("oiio:BitsPerSample", bits)
        pixels = rounded(pixels, bits)
    parts = [Part(spec, pixels)]
    if form.name == "tiff":
        _store_plainly(parts[0])
    _state_colour(parts, header, form)
    return parts, header


def _carry(
    layout: Layout, still: TaggedPicture, form: Format, spec: oiio.ImageSpec, header: Header
) -> None:
    height, width = still.pixels.shape[:2]
    resized = (width, height) != (layout.spec.width, layout.spec.height)
    display = still.display if _is_retagged(layout, still) else None
    outcome = Outcome(1, (width, height) if resized else None, display, header.density)
    if form.blocks:
        header.credits = carried_credits(layout, form, outcome)
    elif has_blocks(layout):
        credits = carried_credits(layout, form, outcome)
        attributes.add_credits(spec, credits)
        if form.name == "openexr" and xmp.has_properties(credits.xmp):
            spec.attribute(attributes.XMP, credits.xmp.decode(errors="replace"))
    else:
        spec.extra_attribs = layout.spec.extra_attribs
        film = f"(?!dpx:(?!{_DPX_STORAGE}))" if layout.kind == form.name else ""
        erase(spec, f"{film}(?:{attributes.STORAGE})")
        if layout.header.colour.label:
            spec.erase_attribute("ImageDescription")
    if layout.kind == form.name and (compression := text_of(layout.spec, "compression")):
        spec.attribute("compression", compression)


def _density(layout: Layout | None, still: TaggedPicture) -> Density | None:
    """Return the source's density, with the pixel aspect that the picture has now."""
    stated = layout.header.density if layout else None
    if not layout or not stated:
        return None if still.pixel_aspect == 1 else Density(1, still.pixel_aspect, 1)
    across = stated.y if layout.orientation >= 5 else stated.x
    return Density(across, across * still.pixel_aspect, stated.unit)


def _state_colour(parts: list[Part], header: Header, form: Format) -> None:
    # All of an EXR's parts must have the same chromaticities.
    main, first_id = parts[header.part], text_of(parts[0].spec, "colorInteropID")
    for part in parts if form.name == "openexr" else [main]:
        own = text_of(part.spec, "colorInteropID") or first_id or "unknown"
        colour = header.colour if part is main else replace(header.colour, interop_id=own)
        attributes.state_colour(form.name, part.spec, colour)


def _store_record(spec: oiio.ImageSpec, header: Header, form: Format, record: str | None) -> None:
    header.record = record
    spec.erase_attribute(attributes.RECORD)
    if form.blocks:
        header.credits = replace(header.credits, xmp=xmp.with_record(header.credits.xmp, record))
        if xmp.record_in(header.credits.xmp) != record:
            warn("the settings are not recorded, since the picture's XMP is malformed.")
    elif record:
        spec.attribute(attributes.RECORD, record)


def _note_lost(layout: Layout) -> None:
    lost = layout.header.lost
    if not lost and xmp.mentions(layout.header.credits.xmp, xmp.FURTHER_PICTURES):
        lost = ["a gain map or a clip"]
    for each in dict.fromkeys(lost):
        warn(f"left out of the output: {each}.")


def _tag_time(spec: oiio.ImageSpec, still: TaggedPicture) -> None:
    if still.timecode and (words := pack_timecode(still.timecode)):
        spec.attribute("smpte:TimeCode", oiio.TypeTimeCode, words)
    if still.rate:
        rate = exact_rate(still.rate)
        spec.attribute("FramesPerSecond", oiio.TypeRational, rate.as_integer_ratio())
        spec.attribute("dpx:FrameRate", float(rate))
