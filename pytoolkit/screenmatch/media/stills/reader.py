"""Read a picture file: its samples, what they mean, and all that must be written back."""

import os
from dataclasses import replace
from pathlib import Path

import OpenImageIO as oiio

from screenmatch.compensator import PIXEL_ASPECT_RANGE
from screenmatch.errors import warn
from screenmatch.media.colour_tags.cicp import NotDisplayReferredError
from screenmatch.media.colour_tags.deciding import Decision, Subject, decide_display
from screenmatch.media.colour_tags.scene import check_display_light, note_other_space
from screenmatch.media.colour_tags.stated import ColourTags
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.stills.attributes import RECORD, colour_in
from screenmatch.media.stills.channels import find_picture, page_number
from screenmatch.media.stills.containers.header import Header
from screenmatch.media.stills.damage import ends_early
from screenmatch.media.stills.decoding import decode, opened
from screenmatch.media.stills.formats import FORMATS, PICTURE_SUFFIXES
from screenmatch.media.stills.headers import check_length, kind_of, read_header
from screenmatch.media.stills.layout import Layout, retyped
from screenmatch.media.stills.library import last_error, native_name, text_of
from screenmatch.media.stills.metadata import exif, xmp
from screenmatch.media.stills.metadata.directories import Directory, find
from screenmatch.media.timecode import RATE_RANGE, unpack_timecode
from screenmatch.spec.displays import DISPLAYS, Display, parse_display
from screenmatch.spec.working_spaces import VIEW_DISPLAY, WorkingSpace

__all__ = ["is_picture", "read_record", "read_still"]

_TURNED_BY_EXIF = ("png", "jpeg", "webp", "jpeg2000")
_TURNED_BY_DECODER = ("jpegxl", "heif")
_ADOBE_RGB = 2  # no value of the standard's, but one that cameras write


def read_still(
    path: str | os.PathLike[str],
    display: str | Display | None = None,
    *,
    video_levels: bool | None = None,
    layer: str | None = None,
    raw: bool = False,
    working_space: WorkingSpace | None = None,
) -> TaggedPicture:
    """Read a picture. `display` and `video_levels` overrule what the file says.

    `layer` names an EXR's layer or part, or counts a TIFF's pages from 1. With `raw`, colour is
    neither refused nor converted: the caller is to render it, from its `colour_space`. With a
    `working_space` it is to stay as it is.
    """
    path = Path(path)
    given = None if display is None else parse_display(display)
    kind = kind_of(path)
    header = read_header(path, kind, page_number(path, kind, layer))
    if header.decoder == "ycbcr" and video_levels is not None:
        header.colour = replace(header.colour, video_levels=video_levels)
    kind, parts = decode(path, kind, header)
    place = find_picture(path, kind, parts, header, layer, said=given is not None)
    spec, fields = parts[place.part].spec, exif.parse(header.credits.exif)
    sample = spec.channelformat(place.colour[0])
    floats = str(sample) in ("half", "float", "double")
    bits = min(max(spec.get_int_attribute("oiio:BitsPerSample", 64), 8), sample.size() * 8)

    header.colour = colour_in(kind, spec, header.colour)
    if space := xmp.value_of(header.credits.xmp, xmp.SPACE):
        header.colour = replace(header.colour, interop_id=space)
    if kind == "openexr" and header.colour == ColourTags():  # the first part speaks for all
        header.colour = colour_in(kind, parts[0].spec, header.colour)
    title = FORMATS[kind].title if kind in FORMATS else kind.upper()
    subject = Subject(str(path), title, bits, floats, grey=len(place.colour) == 1)
    tags = _with_exif(header.colour, fields)
    if working_space:
        decision, tagged = _in_space(tags, subject, working_space)
        says = f"Working space: {working_space.name}"
    else:
        decision, tagged = _decide(tags, subject, given, raw)
        says = f"Display: {decision.display.name}"
    if video_levels is None:
        video_levels = header.colour.video_levels
    video_levels = video_levels and not floats

    orientation = _orientation(kind, spec, fields)
    layout = Layout(
        kind, header, parts, place, orientation, bits, video_levels, tagged, decision.profile
    )
    straight = spec.get_int_attribute("oiio:UnassociatedAlpha") or kind not in ("openexr", "tiff")
    straight = header.alpha == "straight" or (straight and header.alpha != "premultiplied")
    premultiplied = place.alpha is not None and not straight
    pixels = layout.picture()
    if working_space and not working_space.curve and pixels.dtype.kind == "u":
        pixels = retyped(pixels, "float32")  # since a correction may lift it past 1
    if conversion := decision.conversion:
        pixels = conversion(pixels, premultiplied=premultiplied)
        beyond = "; colours beyond that are clipped" if conversion.clips else ""
        warn(f"the picture's colour is converted to {decision.display.name}{beyond}.")
    if floats and decision.display.transfer == "linear" and not raw and (given or decision.assumed):
        check_display_light(pixels, path, refuse=not given)
    header.density = header.density or exif.Density.in_fields(fields)
    aspect = _pixel_aspect(kind, spec, header)
    levels = "; video levels" if video_levels else ""
    return TaggedPicture(
        pixels,
        decision.display,
        f"{says}, {decision.reason}{levels}.",
        pixel_aspect=1 / aspect if orientation >= 5 else aspect,
        premultiplied=premultiplied,
        bits=None if floats else min(bits, 16),
        label=path.name,
        timecode=unpack_timecode(spec.getattribute("smpte:TimeCode")),
        rate=_rate(spec),
        layout=layout,
        assumed=decision.assumed,
        colour_space=decision.colour_space,
        nameless_colour=decision.nameless,
        record=_record(header) or text_of(spec, RECORD) or None,
        peak=None if raw else header.colour.hdr10.peak(decision.display),
        working_space=working_space,
    )


def read_record(path: str | os.PathLike[str]) -> str | None:
    """Return the settings stored in a picture without decoding it, unless it is cut short."""
    path = Path(path)
    header = read_header(path, kind := kind_of(path))
    if kind != "openexr":
        check_length(path, kind)
        return _record(header)
    with opened(path, kind, header) as file:
        part, record = 0, ""
        while file.seek_subimage(part, 0):
            record = record or text_of(file.spec(), RECORD)
            _check_last_row(path, file, part)
            part += 1
        last_error(file)
    return record or None


def _check_last_row(path: Path, file: oiio.ImageInput, part: int) -> None:
    spec = file.spec()
    right, bottom = spec.x + spec.width, spec.y + spec.height
    row = spec.y if spec.get_string_attribute("openexr:lineOrder") == "decreasingY" else bottom - 1
    if spec.tile_width:
        top = row - (row - spec.y) % spec.tile_height
        bottom = min(top + spec.tile_height, bottom)
        last = file.read_tiles(part, 0, spec.x, right, top, bottom, 0, 1, 0, 1)
    else:
        last = file.read_scanlines(part, 0, row, row + 1, 0, 0, 1)
    if last_error(file) or last is None:
        raise ends_early(path)


def is_picture(path: Path) -> bool:
    """Say whether a file is a still, going by its extension or else by how it starts."""
    if path.suffix.lower() in PICTURE_SUFFIXES:
        return True
    kind = kind_of(path)
    if kind == "gif" and (file := oiio.ImageInput.open(native_name(path))):
        moves = file.seek_subimage(1, 0)  # and so is read as a video
        last_error(file)
        return not moves
    last_error()
    return kind not in ("", "gif")


def _decide(
    tags: ColourTags, subject: Subject, given: Display | None, raw: bool
) -> tuple[Decision, Display | None]:
    """Return how the picture is to be read, and the display that the file's tags are true of."""
    try:
        own = decide_display(tags, subject)
    except NotDisplayReferredError as error:
        if not given and not raw:
            raise
        if given and given.transfer == "linear" and error.scene and not raw:
            warn(
                f"{error.finding}, but --display linear takes it for display light in Rec. 709, "
                "so the result is wrong unless the tag is. Render it with --ocio instead."
            )
        own = Decision(DISPLAYS["rec709"], "", True, error.colour_space, nameless=error.finding)
        tagged = None
    else:
        tagged = None if own.conversion or raw else own.display
    if given:
        own = replace(own, display=given, reason="as given", assumed=False, conversion=None)
    elif raw and (own.conversion or not own.reason):
        reason = "until it is rendered"
        own = replace(own, display=DISPLAYS["rec709"], reason=reason, assumed=True, conversion=None)
    return own, tagged


def _in_space(
    tags: ColourTags, subject: Subject, space: WorkingSpace
) -> tuple[Decision, Display | None]:
    """As `_decide`, where the stand-in view's display stands for a working space."""
    own, _ = _decide(tags, subject, None, raw=True)
    note_other_space(own.colour_space if own.nameless else None, space)
    tagged = VIEW_DISPLAY if tags.interop_id == space.interop_id else None
    return Decision(VIEW_DISPLAY, "as given", colour_space=space.interop_id), tagged


def _with_exif(tags: ColourTags, fields: Directory) -> ColourTags:
    """Add a camera's mark, or else the numbers that TIFF and Exif have for colour."""
    space = exif.first(fields, exif.COLOUR_SPACE)
    if space == 1:
        return replace(tags, exif_space="srgb")
    if space == _ADOBE_RGB or find(fields, *exif.INTEROP_INDEX).data.startswith(b"R03"):
        return replace(tags, exif_space="adobe-rgb")
    points = (*find(fields, *exif.PRIMARIES).numbers, *find(fields, *exif.WHITE).numbers)
    if len(points) == 8 and not (tags.gamma or tags.chromaticities):
        return replace(tags, chromaticities=points, gamma=exif.first(fields, exif.GAMMA) or None)
    return tags


def _orientation(kind: str, spec: oiio.ImageSpec, fields: Directory) -> int:
    if kind in _TURNED_BY_DECODER:
        return 1
    by_exif = kind in _TURNED_BY_EXIF
    value = (
        exif.first(fields, exif.ORIENTATION) if by_exif else spec.get_int_attribute("Orientation")
    )
    return int(value) if 1 <= value <= 8 else 1


def _pixel_aspect(kind: str, spec: oiio.ImageSpec, header: Header) -> float:
    aspect = spec.get_float_attribute("PixelAspectRatio", 1.0) or 1.0
    if header.density and (kind != "psd" or aspect == 1):  # Photoshop has a field for it
        aspect = header.density.pixel_aspect
    if PIXEL_ASPECT_RANGE[0] <= aspect <= PIXEL_ASPECT_RANGE[1]:
        return aspect
    warn(f"a pixel aspect of {aspect:g} makes no sense, so pixels are taken to be square.")
    return 1.0


def _record(header: Header) -> str | None:
    return header.record or xmp.record_in(header.credits.xmp)


def _rate(spec: oiio.ImageSpec) -> float | None:
    low, high = RATE_RANGE
    names = ("FramesPerSecond", "dpx:FrameRate", "dpx:TemporalFrameRate")
    return next(
        (rate for name in names if low <= (rate := spec.get_float_attribute(name)) <= high), None
    )
