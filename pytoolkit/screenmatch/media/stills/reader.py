"""Read a picture file through OpenImageIO, with nothing converted on the way."""

import os
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from screenmatch.compensator import PIXEL_ASPECT_RANGE
from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.colour_tags.still_tags import decide_display, has_video_levels, text_of
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.stills.damage import check_file, check_picture_file, damaged, ends_early
from screenmatch.media.stills.dpx import DpxHeader
from screenmatch.media.stills.formats import FORMATS, PICTURE_SUFFIXES
from screenmatch.media.stills.jxl import read_metadata
from screenmatch.media.stills.layout import Layout, Part
from screenmatch.media.timecode import RATE_RANGE, unpack_timecode
from screenmatch.method.arrays import MAX_PIXELS, check_size
from screenmatch.spec.displays import Display, parse_display

__all__ = ["is_picture", "last_error", "native_name", "read_still"]

MAX_BYTES = MAX_PIXELS * 32  # in all parts and channels: eight floats for each pixel of the limit

_TYPES = ("uint8", "uint16", "half", "float", "double")
_COLOUR_NAMES = (("r", "g", "b"), ("red", "green", "blue"), ("y",))
_NOT_RGB = ("CMYK", "YCbCrK", "CIELAB", "ICCLAB", "ITULAB", "LOGL", "LOGLUV", "color separated")


def read_still(
    path: str | os.PathLike[str],
    display: str | Display | None = None,
    *,
    video_levels: bool | None = None,
) -> TaggedPicture:
    """Read a picture. `display` and `video_levels` overrule what the file says."""
    path = Path(path)
    given = None if display is None else parse_display(display)
    check_picture_file(path)
    file = _open(path)
    try:
        kind = file.format_name()
        specs = _specs(path, file)
        main, colour, alpha = _find_picture(path, kind, specs)
        spec = specs[main]
        sample = spec.channelformat(colour[0])
        floats = str(sample) in ("half", "float", "double")
        if given is None:
            given, reason = decide_display(path, kind, spec, floats)
        else:
            reason = "as given"
        header, parts = _read_dpx(path, file, specs) if kind == "dpx" else (b"", [])
        parts = parts or [_read_part(path, file, *each) for each in enumerate(specs)]
    finally:
        file.close()

    bits = min(max(spec.get_int_attribute("oiio:BitsPerSample", 64), 8), sample.size() * 8)
    if video_levels is None:
        video_levels = has_video_levels(spec, bits)
    video_levels = video_levels and not floats
    # libjxl turns the picture upright itself.
    orientation = 1 if kind == "jpegxl" else spec.get_int_attribute("Orientation", 1)
    orientation = orientation if 1 <= orientation <= 8 else 1
    layout = Layout(kind, parts, main, colour, alpha, orientation, bits, video_levels, given)
    layout.header = header
    if kind == "jpegxl":
        layout.boxes = read_metadata(path)
    aspect = _pixel_aspect(spec)
    straight = spec.get_int_attribute("oiio:UnassociatedAlpha") or kind not in ("openexr", "tiff")
    return TaggedPicture(
        layout.picture(),
        given,
        f"Display: {given.name}, {reason}{'; video levels' if video_levels else ''}.",
        pixel_aspect=1 / aspect if orientation >= 5 else aspect,
        premultiplied=alpha is not None and not straight,
        bits=None if floats else min(bits, 16),
        label=path.name,
        timecode=unpack_timecode(spec.getattribute("smpte:TimeCode")),
        rate=_rate(spec),
        layout=layout,
    )


def is_picture(path: Path) -> bool:
    """Say whether a file is a still, going by its extension or else by how it starts."""
    if path.suffix.lower() in PICTURE_SUFFIXES:
        return True
    check_file(path)
    name = native_name(path)
    return any(
        (reader := oiio.ImageInput.create(kind)) and reader.valid_file(name) for kind in FORMATS
    )


def _open(path: Path) -> oiio.ImageInput:
    config = oiio.ImageSpec()
    config.attribute("oiio:UnassociatedAlpha", 1)  # else straight alpha is multiplied in
    file = oiio.ImageInput.open(native_name(path), config)
    if file is not None:
        return file
    detail = last_error()
    if any(word in detail for word in ("exceed", "limit", "header claims")):
        raise ScreenmatchError(
            f"{path}: its header claims a size beyond the limit of 16384 x 16384 pixels in all, "
            "or beyond what the file can hold. Copy it again, or scale it down."
        )
    titles = ", ".join(each.title for each in FORMATS.values())
    if path.suffix.lower() in PICTURE_SUFFIXES:
        raise ScreenmatchError(
            f"{path}: not a picture, or one that is damaged or ends early. Copy it again."
        )
    raise ScreenmatchError(
        f"{path}: not a picture that can be read. Convert it to one of {titles}."
    )


def native_name(path: Path) -> str:
    """Return a path as OpenImageIO takes it."""
    try:
        return os.fsencode(path).decode()
    except UnicodeDecodeError:
        raise ScreenmatchError(f"{path}: the name is not UTF-8. Rename it.") from None


def last_error(file: oiio.ImageInput | oiio.ImageOutput | None = None) -> str:
    """Return and clear an error, which may quote bytes of a damaged file."""
    try:
        return oiio.geterror() if file is None else file.geterror()
    except UnicodeDecodeError as error:
        return error.object.decode(errors="replace")


def _specs(path: Path, file: oiio.ImageInput) -> list[oiio.ImageSpec]:
    specs: list[oiio.ImageSpec] = []
    total = 0
    while file.seek_subimage(len(specs), 0):
        spec = oiio.ImageSpec(file.spec())
        check_size(spec.width, spec.height, str(path))
        if file.format_name() == "openexr":
            check_size(spec.full_width, spec.full_height, f"the display window of {path}")
        if spec.deep or spec.depth > 1:
            raise ScreenmatchError(f"{path}: deep and volume images are not pictures. Flatten it.")
        if spec.get_int_attribute("oiio:Movie") and file.seek_subimage(1, 0):
            raise ScreenmatchError(f"{path}: is animated. Convert it to a video or a sequence.")
        total += spec.image_bytes()
        if total > MAX_BYTES:
            raise ScreenmatchError(
                f"{path}: its channels and parts take more than the limit of "
                f"{MAX_BYTES >> 30} GiB. Save the picture on its own."
            )
        specs.append(spec)
        if file.format_name() not in ("openexr", "tiff", "dpx"):
            break
    last_error(file)  # some readers count looking past the last part as one
    return specs


def _find_picture(
    path: Path, kind: str, specs: list[oiio.ImageSpec]
) -> tuple[int, list[int], int | None]:
    """Return the part that holds the picture, its colour channels and its alpha channel."""
    first = specs[0]
    model = text_of(first, "tiff:ColorSpace") or text_of(first, "jpeg:ColorSpace")
    if model in _NOT_RGB:
        raise ScreenmatchError(f"{path}: is {model}, which no screen shows. Convert it to RGB.")
    if kind != "openexr":
        colour = [0, 1, 2] if first.nchannels >= 3 and first.alpha_channel != 1 else [0]
        alpha = first.alpha_channel
        if first.nchannels == 2 and kind != "tiff":
            alpha = 1
        return 0, colour, alpha if len(colour) <= alpha < first.nchannels else None
    layers = [
        (index, name.lower().rpartition(".")[0])
        for index, spec in enumerate(specs)
        for name in spec.channelnames
    ]
    # The layer with no name comes first; failing that, the first that has colour.
    for index, layer in sorted(dict.fromkeys(layers), key=lambda pair: bool(pair[1])):
        prefix = f"{layer}." if layer else ""
        names = {name.lower(): at for at, name in enumerate(specs[index].channelnames)}
        for wanted in _COLOUR_NAMES[: 2 if layer else 3]:
            if all(prefix + each in names for each in wanted):
                opacity = names.get(prefix + "a", names.get(prefix + "alpha"))
                return index, [names[prefix + each] for each in wanted], opacity
    raise ScreenmatchError(f"{path}: has no R, G and B channels, nor Y. Name a picture that has.")


def _read_dpx(
    path: Path, file: oiio.ImageInput, specs: list[oiio.ImageSpec]
) -> tuple[bytes, list[Part]]:
    """Return the header, if the file is plain, and the elements."""
    with path.open("rb") as raw:
        dpx = DpxHeader.parse(raw.read(1024))
        assert dpx
        specs[0].attribute("oiio:Endian", dpx.endian)
        if dpx.plain:
            try:
                header, pixels = dpx.read_plain(raw)
            except EOFError:
                raise ends_early(path) from None
            return header, [Part(specs[0], pixels)]
    parts = [_read_part(path, file, *each) for each in enumerate(specs)]
    dpx.mend(path, parts[0].data)
    return b"", parts


def _read_part(path: Path, file: oiio.ImageInput, index: int, spec: oiio.ImageSpec) -> Part:
    sample = str(spec.format) if str(spec.format) in _TYPES else "double"
    if any(str(each) not in _TYPES for each in spec.channelformats):
        sample = "double"  # the one type that holds both floats and 32-bit identifiers
    data = file.read_image(index, 0, 0, spec.nchannels, sample)
    # The JPEG reader fills a short file with grey, and leaves only this message.
    detail = last_error(file)
    if data is None or (detail and "extraneous bytes" not in detail):
        raise damaged(path, detail)
    return Part(spec, np.reshape(data, (spec.height, spec.width, spec.nchannels)))


def _pixel_aspect(spec: oiio.ImageSpec) -> float:
    aspect = spec.get_float_attribute("PixelAspectRatio", 1.0) or 1.0
    if PIXEL_ASPECT_RANGE[0] <= aspect <= PIXEL_ASPECT_RANGE[1]:
        return aspect
    warn(f"a pixel aspect of {aspect:g} makes no sense, so pixels are taken to be square.")
    return 1.0


def _rate(spec: oiio.ImageSpec) -> float | None:
    low, high = RATE_RANGE
    names = ("FramesPerSecond", "dpx:FrameRate", "dpx:TemporalFrameRate")
    return next(
        (rate for name in names if low <= (rate := spec.get_float_attribute(name)) <= high), None
    )
