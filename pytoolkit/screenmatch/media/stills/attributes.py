"""Between our tags and blocks, and the named attributes that OpenImageIO gives and takes.

Its binding offers no Exif or XMP coder, so a JPEG of one pixel serves to translate.
"""

import io
import re
from dataclasses import replace
from functools import cache

import numpy as np
import OpenImageIO as oiio

from screenmatch.media.colour_tags.stated import ColourTags
from screenmatch.media.stills.containers import jpeg
from screenmatch.media.stills.containers.header import Header
from screenmatch.media.stills.library import erase, last_error, native_name, spec_for, text_of
from screenmatch.media.stills.metadata.credits import IPTC, Credits
from screenmatch.media.stills.scratch import check_room, scratch_file

__all__ = [
    "COLOUR",
    "RECORD",
    "STORAGE",
    "XMP",
    "add_credits",
    "colour_in",
    "credits_in",
    "state_colour",
]

RECORD, XMP = "screenmatch:Settings", "xmp"  # in EXR
# What describes one format's storage, and would mislead another's writer.
STORAGE = (
    "(oiio|tiff|jpeg|jpegxl|png|webp|openexr|dpx|cineon|bmp|dds|gif|ico|pnm|psd|rla|targa):.*|"
    "compression|planarconfig|Orientation|[XY]Resolution|ResolutionUnit|PixelAspectRatio|"
    "screenWindow.*|name|type|version|chunkCount|multiView|view|thumbnail_.*|cryptomatte/.*|"
    "textureformat|wrapmodes|fovcot"
)
COLOUR = (
    "ICCProfile.*|CICP|oiio:ColorSpace|oiio:Gamma|colorInteropID|chromaticities|adoptedNeutral|"
    "acesImageContainerFlag|Exif:ColorSpace|Exif:Gamma|photoshop:ICCProfile|mdcv_.*"
)

_IN_BLOCKS = (
    "(Exif|GPS|IPTC|photoshop|aux):.*|Artist|Copyright|ImageDescription|Make|Model|"
    "Software|DateTime|DocumentName|HostComputer|Keywords|ExposureTime|FNumber"
)
_KEYWORDS = {"Title": "DocumentName", "Description": "ImageDescription", "Author": "Artist"}
_IPTC_TWINS = {"Copyright": "IPTC:CopyrightNotice", "Artist": "IPTC:Creator"}
_UTF_8 = b"\x1c\x01\x5a\0\x03\x1b%G"  # without which IPTC is read as Latin-1
_ROOM = 10_000  # bytes of attributes; a segment that overflowed would end the process
_PIXEL = np.zeros((1, 1, 3), np.uint8)


def colour_in(kind: str, spec: oiio.ImageSpec, tags: ColourTags) -> ColourTags:
    """Return `tags` with what only OpenImageIO has read."""
    if kind == "openexr":
        points, aces = spec.getattribute("chromaticities"), "acesImageContainerFlag"
        name = "lin_ap0_scene" if spec.get_int_attribute(aces) else text_of(spec, "colorInteropID")
        return ColourTags(
            interop_id=name, chromaticities=points if isinstance(points, tuple) else None
        )
    if kind == "hdr":
        return ColourTags(interop_id="lin_rec709_scene")
    if kind == "cineon":  # which is printing density and nothing else
        return ColourTags(dpx=(1, 1))
    if kind in ("targa", "rla"):
        linear = text_of(spec, "oiio:ColorSpace").startswith("lin_")  # all that a gamma of 1 leaves
        return ColourTags(gamma=spec.get_float_attribute("oiio:Gamma", float(linear)) or None)
    if kind == "jpegxl" and (codes := spec.getattribute("CICP")):
        tags = replace(tags, cicp=codes[:2])
    profile = spec.getattribute("ICCProfile")
    return tags if profile is None or tags.profile else replace(tags, profile=bytes(profile))


def state_colour(kind: str, spec: oiio.ImageSpec, tags: ColourTags) -> None:
    """Replace the colour's attributes, in the formats where OpenImageIO writes them."""
    erase(spec, COLOUR)
    if kind == "openexr":
        spec.attribute("colorInteropID", tags.interop_id)
        spec.attribute("chromaticities", oiio.TypeDesc("float[8]"), tags.chromaticities)
    elif kind == "jpegxl" and tags.cicp and spec.nchannels >= 3:  # its codes are only for RGB
        spec.attribute("CICP", oiio.TypeDesc("int[4]"), (*tags.cicp, 0, 1))
    elif kind in ("tiff", "jpegxl") and tags.profile:
        data = np.frombuffer(tags.profile, np.uint8)
        spec.attribute("ICCProfile", oiio.TypeDesc(f"uint8[{len(data)}]"), data)


def credits_in(source: oiio.ImageSpec) -> Credits:
    """Return attributes as blocks, and as texts where no block has a place for them."""
    spec, coded = spec_for(_PIXEL), spec_for(_PIXEL)
    spec.extra_attribs = source.extra_attribs
    erase(spec, f"{STORAGE}|{COLOUR}|{RECORD}|{XMP}")
    texts, room = [], _ROOM
    for each in spec.extra_attribs:
        text = text_of(spec, each.name) if each.type == oiio.TypeString else ""
        size = 2 * len(each.name) + len(text.encode()) + each.type.size()
        if re.fullmatch(_IN_BLOCKS, each.name) and each.name.isascii() and size <= room:
            room -= size
            # EXR stores the three numbers of a latitude as a vector.
            kind = oiio.TypeDesc("float[3]") if each.type == oiio.TypeVector else each.type
            coded.attribute(each.name, kind, text if each.type == oiio.TypeString else each.value)
        elif text:
            texts.append((each.name, text))
    names = [each.name for each in coded.extra_attribs]
    blocks = jpeg.read(io.BytesIO(_jpeg_of(coded))).credits if names else Credits()
    has_iptc = blocks.iptc and any(re.fullmatch("IPTC:.*|Keywords", name) for name in names)
    return Credits(
        blocks.exif,
        text_of(source, XMP).encode() or blocks.xmp,
        resources={IPTC: (b"", _UTF_8 + blocks.iptc)} if has_iptc else {},
        texts=tuple(texts),
    )


def add_credits(spec: oiio.ImageSpec, credits: Credits) -> None:
    """Give `spec` the attributes that the blocks and texts amount to."""
    if credits.exif or credits.xmp or credits.iptc:
        with scratch_file(".jpg") as scratch:
            with scratch.open("wb") as output:
                jpeg.embed(io.BytesIO(_bare_jpeg()), output, Header(replace(credits, texts=())))
            if file := oiio.ImageInput.open(native_name(scratch)):
                spec.extra_attribs = file.spec().extra_attribs
                file.close()
            last_error()
        erase(spec, f"{COLOUR}|Exif:MakerNote|(?!(?:{_IN_BLOCKS})$).*")
        for name in [each.name for each in spec.extra_attribs if each.type == oiio.TypeString]:
            spec.attribute(name, text_of(spec, name))  # IPTC is often Latin-1
        for name, twin in _IPTC_TWINS.items():
            if text := text_of(spec, name) or text_of(spec, twin):
                spec.attribute(name, text)
    for keyword, text in credits.texts:
        name = _KEYWORDS.get(keyword, keyword)
        if not re.fullmatch(f"{STORAGE}|{COLOUR}", name, re.I) and name not in spec.extra_attribs:
            spec.attribute(name, text)


@cache
def _bare_jpeg() -> bytes:
    return _jpeg_of(spec_for(_PIXEL))


def _jpeg_of(spec: oiio.ImageSpec) -> bytes:
    with scratch_file() as scratch:
        check_room(scratch, 1 << 12)
        file = oiio.ImageOutput.create("jpeg")
        assert file
        if file.open(native_name(scratch), spec):
            file.write_image(_PIXEL)
        file.close()
        return scratch.read_bytes()
